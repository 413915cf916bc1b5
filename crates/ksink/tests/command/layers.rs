//! Towns straight from map layers: what their places are called, and what users are told.

use crate::ksink;
use crate::towns::{DOORS, Town, assert_says};

const STREET: &str = r#"<osm version="0.6">
<node id="1" lon="10" lat="50"/><node id="2" lon="10.004" lat="50"/><node id="3" lon="10.008" lat="50"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="name" v="Long Lane"/></way>
</osm>"#;
const PEOPLE: &str =
    "name,lon,lat,people\nSchool,10,50,900\nMill,10.008,50,20\nFarm,10.008,50,5\nChurch,10.004,50.002,30\n";
const INPUT: &str = "people.csv --streets town.osm";

fn folder() -> Town {
    let folder = Town::new(DOORS);
    folder.write("town.osm", STREET);
    folder.write("people.csv", PEOPLE);
    folder.write("sites.csv", "name,lon,lat\nField,10.003,50\n");
    folder
}

#[test]
fn points_of_people_name_their_places() {
    let folder = folder();
    for (options, status, part) in [
        ("School", 0, "Where to build (latitude, longitude): shelter 1 at 50.00000, 10.00000."),
        ("Farm", 0, "Farm + Mill (new)"),
        ("Church", 2, "Church, which lies off the streets"),
        ("School --sites sites.csv", 2, "School, which is not among the --sites"),
        ("10.004,50.0", 2, "in a table for --sites"),
        ("School --speed 30km/h", 0, "too fast for people on foot"),
    ] {
        assert_says(&folder.run_line(&format!("evaluate {INPUT} --at {options}")), status, &[part]);
    }
}

#[test]
fn a_link_between_places_of_one_name_is_told_by_their_ids() {
    let town = Town::new([
        "id,name,people,site\n1,Quay near Mill Road,60,no\n2,Quay near Mill Road,0,existing\n",
        "from,to,length,capacity,name\n1,2,10,1,Quay\n",
    ]);
    assert_says(&town.run("evaluate"), 0, &["waiting for Quay near Mill Road, from place 1 to place 2"]);
}

#[test]
fn verify_asks_for_the_files_that_a_plan_was_made_from() {
    let folder = folder();
    for (line, status, part) in [
        ("solve INPUT -k 1 --sites sites.csv -o with.json", 0, ""),
        ("solve INPUT -k 1 -o without.json", 0, ""),
        ("solve INPUT -k 1 -o plan.gpkg", 0, ""),
        ("verify INPUT with.json --sites sites.csv", 0, "Verified"),
        ("verify INPUT with.json", 1, "made with --sites"),
        ("verify INPUT without.json --sites sites.csv", 1, "made without --sites"),
        ("verify INPUT plan.gpkg", 2, "not a plan's JSON"),
    ] {
        assert_says(&folder.run_line(&line.replace("INPUT", INPUT)), status, &[part]);
    }
}

#[test]
fn import_credits_openstreetmap() {
    let run = folder().run_line("import --streets town.osm -o places.csv --links links.csv");
    assert_says(&run, 0, &["© OpenStreetMap contributors"]);
}

#[test]
fn a_first_try_is_pointed_to_towns_and_to_corridors() {
    let run = folder().run_line("solve town.osm -k 1");
    assert_says(&run, 2, &["not a table. For a town", "PEOPLE --streets FILE. For a corridor"]);
    assert_eq!(run.err.matches("For a town").count(), 1);
    assert_says(&ksink(&["import"], ""), 2, &["--streets FILE", "--route FILE"]);
    assert!(!ksink(&["curve", "--help"], "").out.contains("gpkg"));
}
