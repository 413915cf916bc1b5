//! Shelters of limited size and split places, from the table to every output.

use ksink_corridor::{
    Algorithm, Cause, Corridor, CorridorBuilder, ErrorKind, Format, Location, Plan, ReportFormat, SavedPlan,
    Settings, TableOptions,
};
use serde_json::{Value, json};

use crate::{HARBOUR, assert_says, json_of, memory, read, read_with, text_of, written};

const SIZED: &str = "name,position,people,capacity,site,shelter_size,lon,lat
Harbour,0,120,1,no,,0,0
Market,400,300,2,existing,200,0.004,0
Hall,500,0,2,existing,0,0.005,0
School,650,80,,,400,0.007,0
";

fn saved(json: &Value) -> SavedPlan {
    SavedPlan::read(memory("plan.json", json.to_string())).unwrap()
}

fn sized_plan() -> (Corridor, Plan) {
    let corridor = read(SIZED);
    let plan = corridor.solve(1, &Settings::default().at_places(true)).unwrap();
    (corridor, plan)
}

#[test]
fn every_case_is_solved_saved_and_verified() {
    for case in ksink_testkit::cases::sized() {
        let instance = case.instance;
        let lengths: Vec<f64> = instance.lengths.iter().map(|length| length * 1.3).collect();
        let builder = CorridorBuilder::new(instance.weights).lengths(lengths).capacities(instance.capacities);
        let builder = builder.sites(instance.sites).shelter_sizes(case.own_sizes);
        let corridor = builder.options(&TableOptions::default().speed("1.3").unwrap()).build().unwrap();
        let settings = Settings::default().at_places(instance.vertices_only).size(case.size).delay(30.0);
        for (k, optimum) in case.optima.into_iter().enumerate() {
            let Ok(plan) = corridor.solve(k, &settings) else {
                assert_eq!(optimum, f64::INFINITY, "{}", case.name);
                continue;
            };
            assert!((plan.time() / (optimum + 30.0) - 1.0).abs() < 1e-9, "{}", case.name);
            for plan in [corridor.meet_deadline(plan.time(), &settings).unwrap(), plan] {
                let json = json_of(&plan);
                let verified =
                    saved(&json).verify(&corridor).unwrap_or_else(|error| panic!("{error}: {json}"));
                assert_eq!((verified.shelters(), verified.divided()), (plan.shelters(), plan.divided()));
                for (place, &people) in corridor.people().iter().enumerate() {
                    let shared: f64 = plan.shares(place).map(|share| share.people).sum();
                    assert!((shared - people).abs() <= 1e-9 * people, "{json}");
                }
                if k == 3 {
                    written(|out| plan.write_report(out, ReportFormat::Svg));
                    assert_says(text_of(&plan, Format::Text), &["may divide"]);
                }
            }
        }
    }
}

#[test]
fn every_output_shows_sizes_and_shares() {
    let (_, plan) = sized_plan();
    let json = json_of(&plan);
    assert_eq!((&json["format"], &json["time"]), (&json!("ksink-plan/2"), &json!(520.0)));
    assert_eq!(
        json["divided"],
        json!([{"place": 1, "shelter": 0, "people": 80.0}, {"place": 1, "shelter": 2, "people": 220.0}])
    );
    assert_eq!(
        (&json["shelters"][2]["fullness"], &json["shelters"][1]["first"]),
        (&json!(0.75), &Value::Null)
    );
    let divided = "Market: 80 to shelter 1 and 220 to shelter 3";
    assert_says(
        text_of(&plan, Format::Text),
        &["100% of 200", "75% of 400", "Harbour to Market (part)", divided],
    );
    assert_says(text_of(&plan, Format::Csv), &["lat,size,fullness", ",400,0.75"]);
    assert_says(
        written(|out| plan.write_assignments(out)),
        &["distance,share", "1,Market,400,80,1,400,0,", "1,Market,400,220,3,650,250,"],
    );
    assert_says(
        text_of(&plan, Format::GeoJson),
        &[r#""shares":[{"shelter":1,"people":80.0},{"shelter":3,"people":220.0}]"#],
    );
    assert_says(written(|out| plan.write_report(out, ReportFormat::Html)), &[divided, "75% of 400"]);
    assert_eq!(plan.assignments().collect::<Vec<_>>(), [Some(0), Some(2), Some(2), Some(2)]);
    assert_eq!(plan.arrivals_at(2).unwrap().points.last(), Some(&(360.0, 300.0)));
    assert_eq!(plan.arrivals().points.last(), Some(&(520.0, 500.0)));
}

#[test]
fn size_is_blamed_only_where_it_costs_time() {
    assert_eq!(sized_plan().1.bottleneck().unwrap().cause, Cause::Distance);
    let plan = read(HARBOUR).solve(3, &Settings::default().size(200.0)).unwrap();
    let bottleneck = plan.bottleneck().unwrap();
    assert_eq!((bottleneck.cause, bottleneck.unlimited_time), (Cause::Size, Some(0.0)));
    assert_says(
        text_of(&plan, Format::Text),
        &["Shelter size: with no limit", "each new shelter holds 200 people"],
    );
}

#[test]
fn too_little_room_says_how_much() {
    let (harbour, settings) = (read(HARBOUR), Settings::default().size(200.0));
    let error = harbour.solve(2, &settings).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoPlan);
    assert_says(error, &["at least 3 new shelters", "room for 100 people is missing", "-k 3"]);
    assert_says(harbour.solve(9, &settings.size(0.0)).unwrap_err(), &["room for 500 people is missing"]);
    let market = Location::Text("Market".to_owned());
    assert_says(
        harbour.evaluate(&[market.clone(), market.clone()], &settings).unwrap_err(),
        &["room for 100 people", "--at"],
    );
    assert_eq!(harbour.evaluate(&vec![market; 3], &settings).unwrap().shelters().len(), 3);
    assert_eq!(
        harbour.curve(4, &settings).unwrap().points()[1..]
            .iter()
            .map(|point| point.1.is_some())
            .collect::<Vec<_>>(),
        [false, true, true]
    );
}

#[test]
fn bad_sizes_are_bad_input() {
    for size in [-1.0, f64::NAN, 1e-9, 1e99] {
        let error = read(HARBOUR).solve(1, &Settings::default().size(size)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadInput);
        assert_says(error, &["--size"]);
    }
    for cell in ["-5", "big"] {
        assert_says(
            read_with(SIZED.replace(",200,", &format!(",{cell},")), &TableOptions::default()).unwrap_err(),
            &["row 3", "shelter_size"],
        );
    }
    let settings = Settings::default().split(true).algorithm(Algorithm::Parametric);
    assert_says(read(HARBOUR).solve(1, &settings).unwrap_err(), &["--algorithm auto"]);
}

#[test]
fn false_claims_are_rejected() {
    let (corridor, plan) = sized_plan();
    let rejection = |pointer: &str, value: Value| {
        let mut json = json_of(&plan);
        *json.pointer_mut(pointer).unwrap() = value;
        let error = saved(&json).verify(&corridor).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rejected, "{error}");
        error
    };
    assert_says(rejection("/divided/1/people", json!(200)), &["Market", "do not add up"]);
    assert_says(rejection("/divided/0/people", json!(90)), &["shelter 1", "more people than it holds"]);
    assert_says(rejection("/divided/0/place", json!(3)), &["divides place 3"]);
    assert_says(rejection("/shelters/0/size", json!(900)), &["size", "100% of 200"]);
    assert_says(rejection("/shelters/2/people", json!(100)), &["claims 100 people"]);
    assert_says(rejection("/time", json!(500)), &["claims a time"]);
    assert_says(
        saved(&json_of(&plan)).verify(&read(SIZED.replace(",400,0.007", ",401,0.007"))).unwrap_err(),
        &["shelter sizes"],
    );

    let (harbour, settings) = (read(HARBOUR), Settings::default().size(200.0));
    let mut json = json_of(&harbour.solve(3, &settings).unwrap());
    json["settings"]["k"] = json!(4);
    assert_says(saved(&json).verify(&harbour).unwrap_err(), &["not optimal", "can be faster"]);
    json = json_of(&harbour.meet_deadline(0.0, &settings).unwrap());
    json["settings"]["deadline"] = json!(1000);
    assert_says(saved(&json).verify(&harbour).unwrap_err(), &["3 new shelters would meet the deadline"]);
}

#[test]
fn released_tables_and_plans_keep_their_meaning() {
    let with = |header: &str, cell: &str| {
        let rows = HARBOUR.lines().skip(1).map(|row| format!("{row},{cell}\n"));
        format!("name,position,people,capacity,{header}\n{}", rows.collect::<String>())
    };
    let solve = |table: &str| json_of(&read(table).solve(1, &Settings::default()).unwrap());
    let first = solve(HARBOUR);
    assert_eq!(first["format"], "ksink-plan/1");
    for (header, cell) in [("size", "9"), ("delay", "9"), ("shelter_size", ""), ("start_delay", "0")] {
        assert_eq!(solve(&with(header, cell)), first, "{header}");
    }
    let plan = saved(&first);
    for table in [with("shelter_size,start_delay", "9,9"), with("shelter_size,start_delay", "big,soon")] {
        plan.verify(&read_with(table, plan.table_options()).unwrap()).unwrap();
    }
    let delayed = read(with("shelter_size,start_delay (min)", "9,2"));
    assert_eq!(
        text_of(&plan.verify(&delayed).unwrap(), Format::Csv),
        text_of(&plan.verify(&read(HARBOUR)).unwrap(), Format::Csv)
    );
    assert_eq!(delayed.start_delays(), [120.0; 3]);
    assert_says(delayed.solve(1, &Settings::default()).unwrap_err(), &["start_delay", "network", "--links"]);
}

#[test]
fn a_ring_is_pointed_out() {
    let ring = read("name,length,people,capacity\nA,5,1,1\nB,5,1,1\nC,5,1,1\nA,,0,\n");
    assert_says(ring.notes().join(" "), &["ring road", "--links", "--streets"]);
}

#[test]
fn a_plan_says_where_it_needs_wardens() {
    let plan = |people: u32| {
        let rows = format!("0,{people},1,no,\n100,0,1,existing,50\n200,0,,existing,\n");
        let corridor = read(format!("position,people,capacity,site,shelter_size\n{rows}"));
        corridor.solve(0, &Settings::default()).unwrap()
    };
    let (crowded, warning) = (plan(80), "needs wardens, to send people on from shelter 1.");
    assert_says(text_of(&crowded, Format::Text), &[warning]);
    let page = written(|out| crowded.write_report(out, ReportFormat::Html));
    assert!(page.contains(warning) && !page.contains("how many people a shelter holds"));
    assert!(!text_of(&plan(40), Format::Text).contains("wardens"));
}

#[test]
fn shelters_that_stand_together_are_all_shown_with_whole_people() {
    let corridor = read("position,people,capacity,lon,lat\n0,0,1,0,0\n5000,201,1,0.045,0\n10000,0,,0.09,0\n");
    let plan = corridor.solve(2, &Settings::default().size(120.25)).unwrap();
    let page = written(|out| plan.write_report(out, ReportFormat::Html));
    let divided = "120 to shelter 1 and 81 to shelter 2";
    assert_says(
        &page,
        &[divided, "<small>5 km</small>", "along 10 km", r#"x="50.0%" y="134""#, "translate(-23.0)"],
    );
    assert_says(text_of(&plan, Format::Text), &[divided]);
}
