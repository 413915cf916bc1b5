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
