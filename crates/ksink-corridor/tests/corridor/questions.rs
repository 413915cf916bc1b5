use ksink_corridor::{Algorithm, Corridor, CorridorBuilder, ErrorKind, Location, SavedPlan, Settings};
use ksink_testkit::{Instance, assert_close, cases};

use crate::{HARBOUR, assert_says, json_of, memory, read};

fn as_table(instance: &Instance) -> String {
    let row = |place: usize| {
        let link = |values: &[f64]| values.get(place).map_or(String::new(), f64::to_string);
        let site = ["yes", "no", "existing"][instance.site(place) as usize];
        format!(
            "{},{},{},{site}\n",
            instance.weights[place],
            link(&instance.lengths),
            link(&instance.capacities)
        )
    };
    format!("people,length,capacity,site\n{}", (0..instance.weights.len()).map(row).collect::<String>())
}

#[test]
fn the_exact_cases_through_solve_deadline_curve_and_verify() {
    for (index, case) in cases::all().into_iter().enumerate() {
        let corridor = read(as_table(&case.instance));
        let delay = [0.0, 0.1, 1e7 / 3.0][index % 3];
        let settings = Settings::default().at_places(case.instance.vertices_only).delay(delay);
        for &(k, time) in corridor.curve(case.optima.len() - 1, &settings).unwrap().points() {
            assert_close!(time.unwrap_or(f64::INFINITY), case.optima[k] + delay, "{} at {k}", case.name);
        }
        for (k, &optimum) in case.optima.iter().enumerate() {
            let plan = match corridor.solve(k, &settings) {
                Ok(plan) => plan,
                Err(error) => {
                    assert_eq!((error.kind(), optimum), (ErrorKind::NoPlan, f64::INFINITY));
                    continue;
                }
            };
            assert_close!(plan.time(), optimum + delay, "{} at {k}", case.name);
            let in_time = corridor.meet_deadline(optimum + delay, &settings).unwrap();
            assert_eq!(
                Some(in_time.k()),
                case.optima.iter().position(|&other| other == optimum),
                "{} at {k}",
                case.name
            );
            for plan in [plan, in_time] {
                let saved = SavedPlan::read(memory("plan", json_of(&plan).to_string())).unwrap();
                assert_eq!(
                    saved
                        .verify(&corridor)
                        .unwrap_or_else(|error| panic!("{} at {k}: {error}", case.name))
                        .shelters(),
                    plan.shelters()
                );
            }
        }
    }
}

#[test]
fn no_plan_is_explained_in_the_planners_terms() {
    let corridor =
        read("name,people,length,capacity,site\nQuay,5,10,0,\nMill,6,10,1,\nFen,7,10,0,no\nFarm,8,,,");
    let plain = Settings::default();
    let at_quay = [Location::Text("quay".into())];
    for (answer, parts) in [
        (corridor.solve(2, &plain), &["at least 3 new shelters", "Quay, Mill to Fen and Farm"][..]),
        (corridor.meet_deadline(15.0, &plain.delay(3.0)), &["Fen cannot make the deadline", "20 s at best"]),
        (corridor.meet_deadline(2.0, &plain.delay(3.0)), &["before the delay"]),
        (corridor.evaluate(&at_quay, &plain), &["Mill to Farm (21 people) cut off"]),
        (
            read("name,people,length,capacity,site\nQuay,5,10,0,no\nMill,6,,,").solve(9, &plain),
            &["Quay (5 people) cut off"],
        ),
        (read(HARBOUR).solve(0, &plain), &["at least 1"]),
    ] {
        let error = answer.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoPlan);
        assert_says(error, parts);
    }
    assert_says(
        corridor.solve(3, &plain.algorithm(Algorithm::Parametric)).unwrap_err(),
        &["--algorithm auto"],
    );
}

#[test]
fn a_curve_held_up_by_a_site_rule_is_exactly_level() {
    let curve = read(include_str!("../../../../examples/tunnel.csv")).curve(8, &Settings::default()).unwrap();
    assert!(curve.points()[2..].iter().all(|point| point.1 == curve.points()[8].1), "{curve:?}");
}

#[test]
fn shelters_are_proposed_by_name_position_or_index() {
    let corridor = read(
        "name,position (km),people,capacity,site\n\"Quay, north\",2,5,1,\nDoor,1,6,1,\nDoor,1,0,1,\nFen,0.5,7,1,no\nFarm,0,8,,",
    );
    let at = |list: &str| corridor.evaluate(&Location::list(list, &corridor), &Settings::default());
    let plan = at("farm,Quay, north,1.25km,place:2").unwrap();
    let spots: Vec<_> =
        plan.shelters().iter().map(|shelter| (shelter.position, shelter.place, shelter.offset)).collect();
    assert_eq!(
        spots,
        [(2000.0, Some(0), None), (1250.0, None, Some(750.0)), (1000.0, Some(2), None), (0.0, Some(4), None)]
    );
    assert_eq!(plan.optimum(), Some(507.0));
    for (list, reason) in [
        ("Door", "place:1 and place:2"),
        ("1km", "place:1 and place:2"),
        ("3km", "off the corridor"),
        ("Fen", "nothing may be built"),
        ("1.5", "Write 1.5km or 1.5m"),
        ("250m", "nothing may be built"),
        ("Qauy", "neither"),
        ("place:5", "0 to 4"),
    ] {
        assert_says(at(list).unwrap_err(), &[reason]);
    }
}

#[test]
fn arrays_are_checked_like_tables() {
    let two = || CorridorBuilder::new([1.0, 2.0]);
    let cases: [(Result<Corridor, _>, &str); 5] = [
        (two().lengths([1.0, 2.0]).capacities([1.0]).build(), "length: there are 2 values for 2 places"),
        (two().lengths([f64::NAN]).capacities([1.0]).build(), "index 0"),
        (two().lengths([1.0]).build(), "capacity is missing"),
        (two().lengths([1.0]).capacities([1.0]).speeds([-1.0]).build(), "speed is -1"),
        (
            CorridorBuilder::new([1.0; 3]).positions([0.0, 5.0, 4.0]).capacities([1.0; 2]).build(),
            "index 2: position 4 is out of order",
        ),
    ];
    for (built, reason) in cases {
        assert_says(built.unwrap_err(), &[reason]);
    }
}

#[test]
fn positions_are_the_sums_of_lengths() {
    let corridor = CorridorBuilder::new([1.0; 129])
        .lengths((0..128).map(f64::from).collect::<Vec<_>>())
        .capacities([1.0; 128])
        .build()
        .unwrap();
    assert!((0..129).all(|place| corridor.position(place) == (0..place).sum::<usize>() as f64));
}

#[test]
fn a_position_a_rounding_past_the_end_is_the_last_place() {
    let corridor = read("people,length,capacity\n1,0.9999999999997,1\n1,,");
    let plan = corridor.evaluate(&[Location::Position(1.000_000_000_000_7)], &Settings::default()).unwrap();
    assert_eq!(plan.shelters()[0].place, Some(1));
}
