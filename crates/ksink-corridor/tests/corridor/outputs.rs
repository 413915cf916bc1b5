use ksink_corridor::{Format, Location, ReportFormat, Settings, WriteOptions};
use ksink_testkit::cases;
use serde_json::{Value, json};

use crate::{HARBOUR, assert_says, read, text_of, written};

const HOSTILE: &str = "name,position,people,capacity\n=1+1,0,120,1.3\n\"</script><b>\u{1b}[2J\",400,300,2.6\nA & 浦戸,650,80,\n";

#[test]
fn the_text_leads_with_the_answer_in_the_tables_unit() {
    let plan = read(HARBOUR.replace("position", "position (ft)")).solve(1, &Settings::default()).unwrap();
    let text = text_of(&plan, Format::Text);
    assert!(text.starts_with("Everyone is safe in 3 min 34 s (214.23 s) with 1 shelter.\n"), "{text}");
    assert_says(
        text,
        &[
            "at Market",
            "400 ft",
            "Harbour to School",
            "the link from Harbour to Market",
            "Proof.",
            "speed 1 m/s, the default",
        ],
    );
    assert_says(
        text_of(&read(HARBOUR).solve(7, &Settings::default()).unwrap(), Format::Text),
        &["3 shelters", "fewer than the 7 allowed"],
    );
}

#[test]
fn text_fits_the_terminal() {
    let corridor = read(HARBOUR);
    let (plan, curve) =
        (corridor.solve(2, &Settings::default()).unwrap(), corridor.curve(3, &Settings::default()).unwrap());
    for width in [36, 60, 100] {
        let options = WriteOptions::default().width(width).arrivals(true);
        let text = written(|out| plan.write(out, Format::Text, &options))
            + &written(|out| curve.write(out, Format::Text, &options));
        assert!(
            text.lines().all(|line| line.chars().count() <= width)
                && text.contains('▲')
                && text.contains('█'),
            "{text}"
        );
    }
}

#[test]
fn users_text_stays_text() {
    let plan = read(HOSTILE).solve(3, &Settings::default()).unwrap();
    assert!(!text_of(&plan, Format::Text).contains('\u{1b}'));
    for table in [text_of(&plan, Format::Csv), written(|out| plan.write_assignments(out))] {
        assert!(
            table.starts_with('\u{feff}')
                && table.contains(",'=1+1,")
                && !table.contains(",=")
                && table.contains("A & 浦戸"),
            "{table}"
        );
    }
    for format in [ReportFormat::Html, ReportFormat::Svg] {
        let report = written(|out| plan.write_report(out, format));
        assert!(
            !report.contains("</script><b>") && !report.contains('\u{1b}') && report.contains("A &amp; 浦戸")
        );
    }
}

#[test]
fn geojson_follows_the_road_and_is_cut_at_the_antimeridian() {
    let corridor = read("people,length,capacity,lon,lat\n1,100,1,179.9,0\n0,100,1,-179.9,1\n1,,,-179.7,0");
    let plan = corridor.evaluate(&[Location::Position(150.0)], &Settings::default()).unwrap();
    let map: Value = serde_json::from_str(&text_of(&plan, Format::GeoJson)).unwrap();
    let features = map["features"].as_array().unwrap();
    let kinds: Vec<&Value> = features.iter().map(|feature| &feature["properties"]["kind"]).collect();
    assert_eq!(json!(kinds), json!(["shelter", "stretch", "place", "place", "place"]));
    let [lon, lat] = [0, 1].map(|axis| features[0]["geometry"]["coordinates"][axis].as_f64().unwrap());
    assert!((lon + 179.8).abs() < 1e-9 && lat == 0.5);
    assert_eq!(features[1]["geometry"]["type"], "MultiLineString");
    assert_says(
        read(HARBOUR)
            .solve(1, &Settings::default())
            .unwrap()
            .write(&mut Vec::new(), Format::GeoJson, &WriteOptions::default())
            .unwrap_err(),
        &["lon and lat"],
    );
}

#[test]
fn every_kind_of_corridor_can_be_drawn() {
    let odd = cases::all()
        .into_iter()
        .filter(|case| !case.name.ends_with(|c: char| c.is_ascii_digit()) || case.name.ends_with('7'));
    for cases::Case { name, instance, .. } in odd {
        let coordinates = (0..instance.weights.len())
            .map(|place| [place as f64 / 100.0, (place % 2) as f64 / 100.0])
            .collect();
        let builder = ksink_corridor::CorridorBuilder::new(instance.weights)
            .lengths(instance.lengths)
            .capacities(instance.capacities);
        let corridor = builder.sites(instance.sites).coordinates(coordinates).build().unwrap();
        let Ok(plan) = corridor.solve(2, &Settings::default()) else { continue };
        let all = [ReportFormat::Html, ReportFormat::Svg]
            .map(|format| written(|out| plan.write_report(out, format)))
            .concat()
            + &text_of(&plan, Format::Text);
        for flaw in ["NaN", "\"none%", "\"None", "\"inf", " inf ", "-0 "] {
            assert!(
                !all.contains(flaw),
                "{flaw} in the report of {name}: {:?}",
                all.lines().find(|line| line.contains(flaw))
            );
        }
    }
}
