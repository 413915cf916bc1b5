use ksink_read::{Input, TableOptions};
use ksink_town::{ImportOptions, Mode};
use serde_json::json;

use crate::{Written, assert_near, layer, local, memory, rectangle, refusal, streets};

fn road() -> Input {
    streets(json!([[[[0, 0], [1000, 0]], {"name": "High Street"}]]))
}

fn people(rows: &str) -> Option<Input> {
    Some(memory("people", &format!("x,y,people\n{rows}")))
}

fn sheltered() -> ImportOptions {
    local().shelters(memory("shelters", "x,y\n1000,0"))
}

#[test]
fn the_walks_to_and_from_the_street_count() {
    for (rows, seconds) in [
        ("300,0,5", 700.0),
        ("300,10,5", 710.0),
        ("300,-400,5", 1100.0),
        ("-30,40,5", 1050.0),
        ("300,10,5\n0,90000,0", 710.0),
    ] {
        assert_near(Written::new(road(), people(rows), &sheltered()).last_arrival(), seconds);
    }
    let on_a_hill = local().shelters(memory("shelters", "x,y\n800,120"));
    assert_near(Written::new(road(), people("300,10,5"), &on_a_hill).last_arrival(), 630.0);
}

#[test]
fn sharing_places_keeps_everyone_and_never_shortens_the_longest_walk() {
    let mut rng = fastrand::Rng::with_seed(5);
    let homes: Vec<[f64; 2]> = (0..3000).map(|_| [rng.f64() * 1000.0, rng.f64().powi(4) * 200.0]).collect();
    let rows: String = homes.iter().map(|[x, y]| format!("{x},{y},0.5\n")).collect();
    let town = Written::new(road(), people(&rows), &sheltered());
    let longest = homes.iter().map(|[x, y]| y + 1000.0 - x).fold(0.0, f64::max);
    assert_eq!(town.people(), 1500.0);
    assert!((longest - 0.05..longest + 1.05).contains(&town.last_arrival()));
}

#[test]
fn a_polygons_people_are_spread_over_the_streets_within() {
    let zones = json!([
        [[rectangle(0.0, -50.0, 400.0, 50.0), rectangle(100.0, -9.0, 300.0, 9.0)], {"pop": 200}],
        [[rectangle(600.0, 0.0, 700.0, 80.0)], {"pop": 30}],
        [[rectangle(890.0, 10.0, 910.0, 30.0)], {"pop": 7}],
    ]);
    let town = Written::new(road(), Some(layer("Polygon", zones)), &sheltered());
    let at = |x: f64| {
        [town.places[town.at(x, 0.0)].number("people"), town.places[town.at(x, 0.0)].number("start_delay")]
    };
    assert_eq!(town.people(), 237.0);
    assert_eq!([at(50.0)[0], at(200.0)[0], at(350.0)[0], at(650.0)[0]], [50.0, 0.0, 50.0, 15.0]);
    assert_eq!(at(900.0), [7.0, 20.0]);
}

#[test]
fn whoever_is_left_out_is_counted() {
    let town = Written::new(road(), people("300,10,5\n300,60,2\n0,70,-9999"), &sheltered().max_offset(50.0));
    assert_eq!(town.people(), 5.0);
    assert!(town.says("left out 2 people more than 50 m"));
    assert!(refusal(road(), people("300,10,5\n300,60000,2"), &local()).starts_with("people: row 3: "));
}

#[test]
fn a_stray_piece_strands_nobody_silently() {
    let with_piece_at = |y: i32| {
        let lines = json!([[[[0, 0], [1000, 0]]], [[[300, y], [320, y]]]]);
        Written::new(streets(lines), people(&format!("300,{y},5")), &sheltered())
    };
    let (near, far) = (with_piece_at(100), with_piece_at(900));
    assert_near(near.last_arrival(), 800.0);
    assert!(near.says("1 stray piece") && near.says("took 5 people to a connected street"));
    assert_near(far.last_arrival(), f64::INFINITY);
    assert!(far.says("no street leads to a shelter or to safety for 5 people"));
}

#[test]
fn nobody_starts_on_a_one_way_street_that_leaves_the_map() {
    let lines = json!([[[[0, 0], [1000, 0]]], [[[0, 0], [0, 100]], {"oneway": "yes"}]]);
    let table = TableOptions::default().occupancy("2").unwrap().speed("10").unwrap();
    let town = Written::new(streets(lines), people("0,60,5"), &sheltered().mode(Mode::Drive).table(&table));
    assert_near(town.last_arrival(), 60.0 / 1.2 + 100.0);
}

#[test]
fn shelters_and_sites_keep_their_names_and_sizes() {
    let options = local()
        .shelters(memory("shelters", "name,x,y,capacity\nSchool,500,0,300\nGym,500,0,\n"))
        .sites(memory("sites", "name,x,y,size\nCar park,200,30,80"));
    let town = Written::new(road(), people("0,0,5"), &options);
    let usable = town.places.iter().filter(|place| place.text("site") != "no");
    let mut usable: Vec<_> =
        usable.map(|place| ["name", "site", "shelter_size"].map(|column| place.text(column))).collect();
    usable.sort();
    assert_eq!(usable, [["Car park", "yes", "80"], ["Gym", "existing", ""], ["School", "existing", "300"]]);
    let nameless = Written::new(streets(json!([[[[0, 0], [1000, 0]]]])), None, &sheltered());
    assert_eq!(nameless.places[nameless.at(1000.0, 0.0)].text("name"), "Refuge 1");
}

#[test]
fn what_lies_far_from_the_streets_is_named_with_the_cause() {
    let road = || streets(json!([[[[10.0, 50.0], [10.01, 50.0]]]]));
    let shelters = |rows: &str| {
        refusal(
            road(),
            None,
            &ImportOptions::default().shelters(memory("s", &format!("name,lon,lat\n{rows}"))),
        )
    };
    assert!(
        shelters("Hall,10,50\nSchool,10,50.01")
            .starts_with("s: row 3: \"School\", at 10.000000,50.010000, is 1.1 km from")
    );
    assert!(shelters("Hall,10,50\nSchool,50,10").contains("swapped"));
    let people = |rows: &str| {
        refusal(road(), Some(memory("p", &format!("lon,lat,people\n{rows}"))), &ImportOptions::default())
    };
    assert!(people("50,10,1\n50,10.01,1").contains("swapped"));
    assert!(people("20,50,1\n20,50.01,1").contains("do not overlap"));
}
