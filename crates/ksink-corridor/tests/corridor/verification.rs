use ksink_corridor::{Corridor, Error, ErrorKind, Location, Plan, SavedPlan, Settings};
use serde_json::{Value, json};

use crate::{HARBOUR, assert_says, json_of, memory, read};

fn verify(corridor: &Corridor, plan: &Value) -> Result<Plan, Error> {
    SavedPlan::read(memory("plan.json", plan.to_string()))?.verify(corridor)
}

#[track_caller]
fn assert_rejected(corridor: &Corridor, plan: &Value, reason: &str) {
    let error = verify(corridor, plan).expect_err(reason);
    assert_says(&error, &[reason]);
    assert_eq!(error.kind(), ErrorKind::Rejected);
}

#[test]
fn every_edit_is_rejected_with_its_reason() {
    let corridor = read(HARBOUR);
    let plan = json_of(&corridor.solve(1, &Settings::default()).unwrap());
    for (field, value, reason) in [
        ("/time", json!(401.92), "claims a time of 401.92 s"),
        ("/shelters/0/time", json!(300), "claims a time"),
        ("/shelters/0/people", json!(499), "claims 499 people"),
        ("/shelters/0/position", json!(320), "moved"),
        ("/shelters/0/offset", json!(900), "moved"),
        ("/shelters/0/last", json!(1), "School is uncovered"),
        ("/shelters/0/last", json!(3), "out of range"),
        ("/shelters/0/link", json!(-1), "out of range"),
        ("/shelters/0/place", json!(0), "exactly one"),
        ("/shelters/0/existing", json!(true), "site rule"),
        ("/shelters", json!([]), "Harbour is uncovered"),
        ("/settings/at_places", json!(true), "site rule"),
        ("/settings/delay", json!(5), "claims a time"),
        ("/settings/k", json!(0), "was allowed 0"),
        ("/settings/k", json!(2.0), "2 witnesses"),
        ("/witnesses", json!([0, 1]), "not proven optimal"),
        ("/witnesses", json!([0]), "not proven optimal"),
        ("/witnesses", json!([2, 0]), "out of order"),
        ("/witnesses", json!([0, 1e30]), "out of range"),
        ("/witnesses", json!([]), "no witnesses"),
    ] {
        let mut edited = plan.clone();
        *edited.pointer_mut(field).unwrap() = value;
        assert_rejected(&corridor, &edited, reason);
    }
    assert_rejected(&read(HARBOUR.replace("2.6", "2.7")), &plan, "another table");
    assert_rejected(&read(format!("{HARBOUR}Hill,700,0,").replace("80,", "80,1")), &plan, "another table");
}

#[test]
fn a_valid_but_slower_plan_is_rejected() {
    let corridor = read(HARBOUR);
    let mut slower = json_of(&corridor.evaluate(&[Location::Position(200.0)], &Settings::default()).unwrap());
    assert_rejected(&corridor, &slower, "no witnesses");
    slower.as_object_mut().unwrap().remove("optimum");
    slower["witnesses"] = json!([0, 2]);
    assert_rejected(&corridor, &slower, "valid, but not proven optimal");
}

#[test]
fn a_deadline_needs_the_fewest_shelters() {
    let corridor = read(HARBOUR);
    let mut plan = json_of(&corridor.meet_deadline(400.0, &Settings::default()).unwrap());
    assert_eq!(verify(&corridor, &plan).unwrap().k(), 2);
    plan["settings"]["deadline"] = json!(402);
    assert_rejected(&corridor, &plan, "1 new shelter would miss");
    plan["settings"]["deadline"] = json!(10);
    assert_rejected(&corridor, &plan, "misses its deadline");
}

#[test]
fn the_fields_of_the_format_alone_are_enough() {
    let plan = json!({
        "format": "ksink-plan/1", "time": 401.923076923077, "witnesses": [0, 2],
        "shelters": [{"position": 309.615384615385, "place": null, "link": 0, "first": 0, "last": 2, "people": 500, "time": 401.923076923077, "existing": false}],
    });
    assert_eq!(verify(&read(HARBOUR), &plan).unwrap().k(), 1);
    for other in [json!({"format": "ksink-plan/2"}), json!([1]), json!({"format": "ksink-plan/1"})] {
        assert_eq!(verify(&read(HARBOUR), &other).unwrap_err().kind(), ErrorKind::BadInput);
    }
}

#[test]
fn a_shelter_stands_within_its_group_and_has_its_places_name() {
    let corridor = read("name,people,length,capacity\nA,5,10,1\nB,5,100,1\nC,5,10,1\nD,0,,");
    let plan = json_of(&corridor.solve(2, &Settings::default()).unwrap());
    let mut outside = plan.clone();
    outside["shelters"][1] =
        json!({"position": 111, "link": 2, "first": 2, "last": 2, "people": 5, "time": 6, "existing": false});
    assert_rejected(&corridor, &outside, "outside its group");
    let mut renamed = plan;
    renamed["shelters"][1]["name"] = json!("D");
    assert_rejected(&corridor, &renamed, "not the name");
}

#[test]
fn tolerances_do_not_add_up() {
    let corridor = read("people,length,capacity\n1,10,1\n1,,");
    let mut plan = json_of(&corridor.solve(1, &Settings::default()).unwrap());
    for field in ["/time", "/shelters/0/time"] {
        *plan.pointer_mut(field).unwrap() = json!(6.0 * (1.0 + 0.95e-9));
    }
    for field in ["position", "offset"] {
        plan["shelters"][0][field] = json!(5.0 + 6.0 * 1.9e-9);
    }
    assert_rejected(&corridor, &plan, "not proven optimal");
}
