use ksink_read::{Input, TableOptions};
use ksink_town::{ImportOptions, Mode};
use serde_json::{Value, json};

use crate::{Written, assert_near, layer, local, memory, rectangle, refusal, streets};

fn road(tags: Value) -> Input {
    streets(json!([[[[0, 0], [1000, 0]], tags]]))
}

/// Polygons across the road, each from one x to another.
fn zone(spans: &[[f64; 2]]) -> ImportOptions {
    let polygons = spans.iter().map(|&[west, east]| json!([[rectangle(west, -100.0, east, 100.0)]]));
    local().hazard(layer("Polygon", polygons.collect()))
}

fn people(rows: &str) -> Option<Input> {
    Some(memory("people", &format!("x,y,people\n{rows}")))
}

fn exits(town: &Written) -> Vec<f64> {
    town.places
        .iter()
        .filter(|place| place.text("zone_exit") == "yes")
        .map(|place| place.number("x"))
        .collect()
}

#[test]
fn only_people_inside_move_and_only_to_the_edge() {
    let town = Written::new(
        road(json!({"name": "Hill Road"})),
        people("100,20,5\n700,0,3\n100,150,1"),
        &zone(&[[-50.0, 600.0]]),
    );
    assert_eq!((town.people(), exits(&town)), (5.0, vec![600.0]));
    assert_near(town.last_arrival(), 520.0);
    assert_near(town.length(), 600.0);
    let exit = &town.places[town.at(600.0, 0.0)];
    assert_eq!(
        ["name", "site", "shelter_size"].map(|column| exit.text(column)),
        ["Edge of the hazard zone at Hill Road", "existing", ""]
    );
    assert!(town.says("left out 4 people outside the hazard zone"));
}

#[test]
fn polygons_that_touch_or_overlap_are_one_zone_and_a_hole_is_safe() {
    for second in [250.0, 300.0, 300.4] {
        assert_eq!(
            exits(&Written::new(road(json!({})), None, &zone(&[[-50.0, 300.0], [second, 600.0]]))),
            [600.0]
        );
    }
    let holed = json!([[[rectangle(-50.0, -100.0, 1100.0, 100.0), rectangle(400.0, -9.0, 500.0, 9.0)]]]);
    let town = Written::new(road(json!({})), None, &local().hazard(layer("Polygon", holed)));
    assert_eq!(exits(&town), [400.0, 500.0]);
    let imported: serde_json::Value = serde_json::from_slice(&town.import.snapshot().unwrap()).unwrap();
    let rings = &imported["hazard"];
    assert_eq!(json!([rings[0][1], rings[1][1]]), json!([[1100.0, -100.0], [400.0, 9.0]]));
}

#[test]
fn a_street_may_leave_at_a_vertex() {
    let lines = json!([[[[0, 0], [600, 0]], {"width": 2}], [[[600, 0], [1000, 0]]]]);
    assert_eq!(exits(&Written::new(streets(lines), None, &zone(&[[-50.0, 600.0]]))), [600.0]);
}

#[test]
fn a_one_way_street_into_the_zone_is_no_way_out() {
    let options =
        zone(&[[200.0, 600.0]]).mode(Mode::Drive).table(&TableOptions::default().occupancy("1").unwrap());
    assert_eq!(exits(&Written::new(road(json!({"oneway": "yes"})), None, &options)), [600.0]);
}

#[test]
fn a_polygon_keeps_the_share_of_its_people_that_is_inside() {
    let block = layer("Polygon", json!([[[rectangle(500.0, -50.0, 900.0, 50.0)], {"people": 80}]]));
    assert_near(Written::new(road(json!({})), Some(block), &zone(&[[-50.0, 600.0]])).people(), 20.0);
}

#[test]
fn people_whose_street_is_outside_are_safe_on_reaching_it() {
    let lines = json!([[[[0, 0], [1000, 0]]], [[[0, 110], [1000, 110]]]]);
    let town = Written::new(streets(lines), people("100,95,5"), &zone(&[[-50.0, 600.0]]));
    assert_eq!(town.people(), 5.0);
    assert_near(town.last_arrival(), 15.0);
}

#[test]
fn building_inside_is_an_option() {
    let sites = |options: ImportOptions| {
        Written::new(road(json!({})), None, &options)
            .places
            .iter()
            .filter(|place| place.text("site") == "yes")
            .count()
    };
    let listed = || zone(&[[-50.0, 600.0]]).sites(memory("sites", "x,y\n100,0\n100,150\n900,0"));
    assert_eq!(
        [sites(zone(&[[-50.0, 600.0]])), sites(zone(&[[-50.0, 600.0]]).build_in_hazard(false))],
        [12, 0]
    );
    assert_eq!([sites(listed()), sites(listed().build_in_hazard(false))], [2, 1]);
}

#[test]
fn a_zone_that_misses_the_streets_or_the_people_is_refused() {
    assert!(refusal(road(json!({})), None, &zone(&[[5000.0, 6000.0]])).contains("do not overlap"));
    assert!(
        refusal(road(json!({})), people("900,0,5"), &zone(&[[0.0, 600.0]])).contains("none of its 5 people")
    );
    assert!(refusal(road(json!({})), None, &local().hazard(road(json!({})))).contains("no polygon"));
}
