//! Files saved by a release must open, whole, in every later one. Never edit those in `saved/`.

use serde_json::Value;

use crate::{json, ksink};

fn saved(name: &str) -> String {
    format!("{}/tests/command/saved/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Today's JSON may have more fields, and must have all of the saved ones.
fn assert_includes(today: &Value, saved: &Value, at: &str) {
    match (today, saved) {
        (_, Value::Object(fields)) => {
            fields.iter().for_each(|(name, value)| assert_includes(today.get(name).expect(name), value, name))
        }
        (Value::Array(today), Value::Array(saved)) if today.len() == saved.len() => {
            today.iter().zip(saved).for_each(|(a, b)| assert_includes(a, b, at))
        }
        (Value::Number(a), Value::Number(b)) => {
            ksink_testkit::assert_close!(a.as_f64().unwrap(), b.as_f64().unwrap(), "{at}")
        }
        _ => assert_eq!(today, saved, "{at}"),
    }
}

#[test]
fn the_first_formats_still_open_and_are_still_written() {
    let table = saved("table-1.csv");
    for (name, arguments) in [
        (
            "plan-1.json",
            &[
                "solve",
                &table,
                "--deadline",
                "11min",
                "--delay",
                "30",
                "--specific-flow",
                "1.4",
                "--arrivals",
            ][..],
        ),
        ("curve-1.json", &["curve", &table, "--max-k", "4", "--at-places"]),
    ] {
        assert_includes(
            &json(arguments, ""),
            &serde_json::from_slice(&std::fs::read(saved(name)).unwrap()).unwrap(),
            name,
        );
    }
    let run = ksink(&["verify", &table, &saved("plan-1.json")], "");
    assert_eq!(run.status, 0, "{}", run.err);
}

#[test]
fn a_plan_verifies_though_a_header_of_its_table_has_since_been_learnt() {
    let run = ksink(&["verify", &saved("table-1-foreign.csv"), &saved("plan-1-foreign.json")], "");
    assert!(run.status == 0 && run.out.contains("401.92 s"), "{}{}", run.out, run.err);
}

#[test]
fn the_first_formats_of_towns_still_open_and_are_still_written() {
    let (places, links) = (saved("places-1.csv"), saved("links-1.csv"));
    for (name, question) in [
        ("network-plan-1-signs.json", "solve -k 1 --size 110 --delay 5"),
        ("network-plan-1-split.json", "solve --deadline 45 --split"),
        ("network-plan-1-safe.json", "solve -k 1 --deadline 20"),
        ("network-plan-1-nearest.json", "evaluate --at d --nearest --close e:a --deadline 60"),
        ("network-curve-1.json", "curve --max-k 2"),
    ] {
        let today = json(&question.split(' ').chain([&*places, "--links", &links]).collect::<Vec<_>>(), "");
        let then: Value = serde_json::from_slice(&std::fs::read(saved(name)).unwrap()).unwrap();
        // A later search may find another plan that is as good.
        for (field, value) in then.as_object().unwrap() {
            let is_fixed =
                ["format", "routing", "optimal", "people", "settings", "network"].contains(&field.as_str());
            assert!(today.get(field).is_some(), "{name} has {field}");
            if is_fixed {
                assert_includes(&today[field], value, name);
            }
        }
        if name.contains("plan") {
            let run = ksink(&["verify", &places, "--links", &links, &saved(name)], "");
            assert_eq!(run.status, 0, "{name}: {}", run.err);
        }
    }
}

#[test]
fn the_saved_proofs_of_a_real_town_still_hold() {
    let [places, links] = ["places", "links"]
        .map(|table| format!("{}/../../examples/seaside-cars/{table}.csv", env!("CARGO_MANIFEST_DIR")));
    for name in ["seaside-plan-1.json", "seaside-plan-1-safe.json", "seaside-plan-1-entrances.json"] {
        let run = ksink(&["verify", &places, "--links", &links, &saved(name)], "");
        assert_eq!(run.status, 0, "{name}: {}", run.err);
    }
}
