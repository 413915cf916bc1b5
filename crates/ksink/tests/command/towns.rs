//! Towns from two tables: what is read, and what is answered.

use ksink_testkit::assert_close;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{HARBOUR, Run, command, finish};

pub const DOORS: [&str; 2] = [
    "id,people,site\nHall,60,no\nSchool,0,existing\n",
    "from,to,length,capacity\nHall,School,10,1\nHall,School,20,2\n",
];

/// A folder with a town's two tables.
pub struct Town(pub TempDir);

impl Town {
    pub fn new([places, links]: [&str; 2]) -> Self {
        let town = Self(TempDir::new().unwrap());
        town.write("places.csv", places);
        town.write("links.csv", links);
        town
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run_line(&self, line: &str) -> Run {
        finish(command(&line.split(' ').collect::<Vec<_>>()).current_dir(&self.0), "")
    }

    /// `line` is a verb and its options.
    pub fn run(&self, line: &str) -> Run {
        let (verb, options) = line.split_once(' ').unwrap_or((line, ""));
        self.run_line(format!("{verb} places.csv --links links.csv {options}").trim_end())
    }

    pub fn json(&self, line: &str) -> Value {
        let run = self.run(&format!("{line} --format json"));
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        serde_json::from_str(&run.out).unwrap()
    }

    pub fn verify(&self, plan: &Value) -> Run {
        self.write("plan.json", &plan.to_string());
        self.run("verify plan.json")
    }

    /// The time of a plan that verifies.
    fn time(&self, line: &str) -> f64 {
        let plan = self.json(line);
        let run = self.verify(&plan);
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        plan["time"].as_f64().unwrap()
    }
}

#[track_caller]
pub fn assert_says(run: &Run, status: i32, parts: &[&str]) {
    let text = format!("{}{}", run.out, run.err);
    assert!(
        run.status == status && parts.iter().all(|part| text.contains(part)),
        "{}: {parts:?} in {text}",
        run.status
    );
}

#[test]
fn each_routing_has_its_own_time() {
    let town = Town::new(DOORS);
    assert_close!(town.time("evaluate --nearest"), 70.0);
    assert_close!(town.time("evaluate"), 50.0);
    assert!((town.time("evaluate --split") - 110.0 / 3.0).abs() < 1e-7);
    assert_close!(town.time("evaluate --delay 1min --speed 2"), 100.0);
    let plan = town.json("evaluate");
    assert_eq!(
        (&plan["format"], &plan["signs"], &plan["optimal"]),
        (&json!("ksink-network-plan/1"), &json!([1, null]), &json!(true))
    );
    assert_says(
        &town.run("evaluate"),
        0,
        &["Everyone is safe in 50 s", "1 min 10 s (70 s), 1.4 times", "A queue", "from Hall to School"],
    );
}

#[test]
fn the_tables_may_be_as_people_save_them() {
    let town = Town::new([
        "\u{feff}Node;Population;Site;Start delay (min);x;y\r\n007;60;no;0,5;0;0\r\n7;0;existing;;30;40\r\nsource;0;;;5;5\r\n",
        "Source\tTarget\tWidth (m)\tOne-way\tStreet\n7\t007\t9\tyes\tTotal\n7\t007\t1\t-1\t\nsource\t7\t1\t\t\n",
    ]);
    assert_close!(town.time("evaluate --specific-flow 2"), 30.0 + 50.0 + 30.0);
}

#[test]
fn an_id_may_have_spaces_and_a_total_need_have_none() {
    let links = "from,to,length,capacity\nMain Hall,Old School,10,1\n";
    let places = "id,name,people\nMain Hall,Total,60\nOld School,,20\n";
    for footer in ["", "Gesamtsumme,,80\n", "Grand total,,80\n", "\nFrom the last census,,\n"] {
        let plan = Town::new([&format!("{places}{footer}"), links]).json("solve -k 2");
        assert_eq!((&plan["people"], &plan["network"]["places"]), (&json!(80.0), &json!(2)), "{footer}");
    }
}

#[test]
fn faults_name_their_file_row_cause_and_remedy() {
    for (table, from, to, parts) in [
        (0, "School,0", "Hall,0", &["places.csv: row 3", "repeated from row 2"][..]),
        (0, "Hall,60", "Hall,-60", &["places.csv: row 2", "negative"]),
        (0, "Hall,60", ",60", &["places.csv: row 2", "id is missing"]),
        (0, "id,", "what,", &["places.csv", "--column id="]),
        (1, "School,20", "school,20", &["links.csv: row 3", "\"to\"", "not \"School\""]),
        (1, ",20,", ",,", &["links.csv: row 3", "length is missing"]),
        (1, ",20,2", ",20,", &["links.csv: row 3", "--capacity"]),
    ] {
        let mut tables = DOORS.map(String::from);
        tables[table] = tables[table].replace(from, to);
        assert_says(&Town::new([&tables[0], &tables[1]]).run("evaluate"), 2, parts);
    }
    let town = Town::new(DOORS);
    assert_says(&town.run("evaluate --at Hall"), 2, &["nothing may be built at Hall"]);
    assert_says(&town.run_line("solve places.csv -k 1"), 2, &["add --links"]);
    assert_says(&town.run("evaluate --column position=length"), 2, &["position is not read"]);
    assert_says(&town.run("evaluate --column places.length=people"), 2, &["not read from the places"]);
    assert_says(
        &crate::ksink(&["solve", "-", "-k", "1", "--column", "oneway=name"], HARBOUR),
        2,
        &["oneway is not read"],
    );
    assert_says(&town.run("evaluate --specific-flow 2"), 0, &["--specific-flow has no effect"]);
    assert_says(&town.run("evaluate --at Quay"), 2, &["--at", "\"Quay\""]);
    assert_says(&town.run("evaluate --close Hall:Hall"), 2, &["--close", "no link joins"]);
    assert_says(&town.run("evaluate --size -1"), 2, &["negative"]);
    assert_says(&town.run("evaluate -o links.csv"), 2, &["an input"]);
}

#[test]
fn people_without_a_way_or_room_are_counted() {
    let town = Town::new(DOORS);
    assert_says(&town.run("evaluate --close School:Hall"), 1, &["60 people at Hall can reach no shelter"]);
    assert_says(&town.run("solve -k 1 --ignore-existing --size 45"), 1, &["at most 45", "15 find none"]);
    assert_says(&town.run("solve -k 0 --ignore-existing"), 1, &["Pass -k 1"]);
    assert_eq!(town.json("curve --max-k 3")["curve"][3]["time"], 50.0);
    assert_says(&town.run("solve --deadline 40"), 1, &["from Hall cannot make the deadline", "50 s"]);
    let small = Town::new([
        &DOORS[0].replace("site", "site,shelter_size").replace("existing", "existing,45"),
        DOORS[1],
    ]);
    for routing in ["", " --split", " --nearest"] {
        let plan = small.json(&format!("evaluate --deadline 100{routing}"));
        assert_eq!(
            (&plan["time"], plan["safe"].as_f64().map(f64::round)),
            (&Value::Null, Some(45.0)),
            "{routing}"
        );
        let verdict = small.verify(&plan);
        assert_says(&verdict, 0, &["45 of 60 people (75%)"]);
        assert!(!verdict.out.contains("\n\n"), "{}", verdict.out);
    }
}

#[test]
fn a_deadline_says_who_is_left() {
    let town = Town::new(DOORS);
    assert_says(
        &town.run("evaluate --deadline 40 --assignments each.csv"),
        0,
        &["40 of 60 people", "20 people at Hall"],
    );
    assert!(
        town.read("each.csv").contains("\n0,Hall,,60,1,School,50,1,School,20"),
        "{}",
        town.read("each.csv")
    );
    let plan = town.json("solve -k 0 --deadline 25");
    assert_close!(plan["safe"].as_f64().unwrap(), 15.0);
    assert_eq!((&plan["signs"][0], &plan["optimal"]), (&json!(0), &json!(true)));
}

#[test]
fn a_corridor_and_its_network_take_the_same_time() {
    let town =
        Town::new(["id,people\n0,120\n1,300\n2,80\n", "from,to,length,capacity\n0,1,400,1.3\n1,2,250,2.6\n"]);
    let time = |line: &[&str], table: &str| {
        crate::json(&[&["solve", "-"], line].concat(), table)["time"].as_f64().unwrap()
    };
    let expected = time(&["-k", "1", "--at-places"], HARBOUR);
    assert_close!(town.time("solve -k 1"), expected);
    let late = HARBOUR.replace("capacity", "capacity,start_delay").replace("1.3", "1.3,100");
    town.write("late.csv", &late);
    assert_says(&town.run_line("solve late.csv -k 1 -o late.json"), 0, &["as a network"]);
    assert_says(&town.run_line("verify late.csv late.json"), 0, &["592.31 s"]);
    assert_close!(
        crate::json(&["solve", "-", "-k", "1", "--deadline", "100"], HARBOUR)["safe"].as_f64().unwrap(),
        300.0
    );
}

#[test]
fn a_corridor_that_is_answered_as_a_network_keeps_its_positions() {
    let evaluate = |at: &str| crate::ksink(&["evaluate", "-", "--at", at, "--deadline", "100"], HARBOUR);
    for at in ["Market", "400", "0.4km", "place:1"] {
        assert_says(&evaluate(at), 0, &["492.31 s"]);
    }
    assert_says(&evaluate("1"), 2, &["--at", "inside", "place:INDEX"]);
}

#[test]
fn no_option_is_ignored_in_silence() {
    let town = Town::new(DOORS);
    town.write("road.csv", HARBOUR);
    assert_says(&town.run_line("solve road.csv -k 1 -o road.json"), 0, &[]);
    for option in ["--hazard zone.json", "--sites sites.json", "--mode drive", "--road-classes classes.csv"] {
        let parts = [option.split(' ').next().unwrap(), "--streets"];
        assert_says(&town.run(&format!("evaluate {option}")), 2, &parts);
        assert_says(&town.run_line(&format!("import --route a.json --people b.json {option}")), 2, &parts);
    }
    for (line, status, part) in [
        ("verify road.csv road.json --speed 1", 0, "Verified"),
        ("verify road.csv road.json --speed 2", 1, "another table"),
        ("verify road.csv road.json --crs local", 2, "--crs is for map layers"),
        ("verify - -", 2, "only one input"),
        ("solve road.csv -k 1 --seed 2", 0, "no effect on a corridor"),
        ("solve road.csv -k 1 --stats --format csv", 0, "--stats has no effect"),
        ("solve road.csv -k 1 --deadline 99 --algorithm parametric", 2, "--algorithm"),
        ("import --streets a.json --to 1,1 -o p.csv --links l.csv", 2, "--to"),
        ("import --streets a.json --column length=L -o p.csv --links l.csv", 2, "length is not read"),
        (
            "import --streets a.json --specific-flow 2 --capacity 1 -o p.csv --links l.csv",
            2,
            "--specific-flow",
        ),
        ("import --route a.json --people b.json --layer shelters=halls", 2, "--layer"),
        (
            "evaluate places.csv --links links.csv --sheet places=A --sheet links=B",
            0,
            "--sheet has no effect",
        ),
    ] {
        assert_says(&town.run_line(line), status, &[part]);
    }
}

#[test]
fn a_generated_town_is_planned_the_same_on_any_number_of_threads() {
    let town = Town::new(DOORS);
    assert_says(&town.run_line("generate grid -n 9 --regime queues -o places.csv --links links.csv"), 0, &[]);
    assert_eq!(town.json("solve -k 2"), town.json("solve -k 2 --single-threaded"));
    let curve = town.json("curve --max-k 3");
    let times: Vec<f64> =
        curve["curve"].as_array().unwrap().iter().map(|point| point["time"].as_f64().unwrap()).collect();
    assert!(times.len() == 4 && times.iter().rev().is_sorted(), "{curve}");
    assert_close!(town.time("solve -k 2"), times[2]);
    assert_says(&town.run_line("generate grid -n 9 --links -"), 2, &["only one table"]);
    assert_says(&town.run_line("generate grid -n 9"), 2, &["--links"]);
}

#[test]
fn users_text_stays_text() {
    let town = Town::new([
        "id,name,people,site,lon,lat\n=1+1,Quay \u{1b}[31m,5,no,10,50\nb,@SUM(A1),0,existing,10.001,50\n",
        "from,to,capacity,geometry\n=1+1,b,1,\"LINESTRING (10.001 50, 10.0005 50.001, 10 50)\"\n",
    ]);
    assert!(!town.run("evaluate --assignments each.csv").out.contains('\u{1b}'));
    assert!(
        town.read("each.csv").contains(",'=1+1,") && town.run("evaluate --format csv").out.contains(",'@SUM")
    );
    let map: Value = serde_json::from_str(&town.run("evaluate --format geojson").out).unwrap();
    let street = &map["features"][1];
    assert_eq!(
        (&street["geometry"]["coordinates"][0], &street["properties"]["people"]),
        (&json!([10.0, 50.0]), &json!(5.0))
    );
    assert_says(&town.run("evaluate -o plan.gpkg"), 0, &[]);
}

#[test]
fn seaside_takes_its_known_time_with_no_plan() {
    for (name, speed, expected) in [("seaside", "1.2", 2268.33), ("seaside-cars", "10", 5409.64)] {
        let [places, links] = ["places", "links"]
            .map(|table| format!("{}/../../examples/{name}/{table}.csv", env!("CARGO_MANIFEST_DIR")));
        let plan = crate::json(
            &["evaluate", &places, "--links", &links, "--speed", speed, "--nearest", "--time-limit", "0.1"],
            "",
        );
        assert!((plan["time"].as_f64().unwrap() - expected).abs() < 0.005, "{name}: {}", plan["time"]);
    }
}

#[test]
fn an_id_that_a_link_names_is_no_total() {
    for id in ["Total Garage", "Total"] {
        let places = format!("id,people\nHall,60\nSchool,20\n{id},80\n");
        let links = format!("from,to,length,capacity\nHall,School,10,1\nSchool,{id},10,1\n");
        assert_eq!(Town::new([&places, &links]).json("solve -k 3")["people"], 160.0);
    }
}

#[test]
fn a_bound_is_not_worded_as_a_gain_that_is_not_there() {
    let town = Town::new(DOORS);
    let nearest = town.run("evaluate --nearest");
    assert_says(&nearest, 0, &["Leave out the option nearest"]);
    assert!(!nearest.out.contains("can beat"), "{}", nearest.out);
    assert_says(
        &town.run("solve -k 1 --deadline 10min --delay 15min"),
        0,
        &["has more people safe by then", "Nobody starts before the deadline"],
    );
}

#[test]
fn those_who_are_cut_off_are_named_and_no_others() {
    let town =
        Town::new(["id,people\nHall,60\nSchool,20\nMill,7\n", "from,to,length,capacity\nHall,School,10,1\n"]);
    let cause = "no way joins 7 people at Mill to the rest, so it takes at least 2 new shelters, not 1.";
    assert_says(&town.run("solve -k 1"), 1, &[cause, "Pass -k 2 or more"]);
    assert_says(&town.run("curve --max-k 2"), 0, &[cause, "Allow 2 or more"]);
    let remark = "cut off from the rest took 1 of the 2 new shelters, for 7 people at Mill.";
    assert_says(&town.run("solve -k 2 --report plan.html"), 0, &[remark]);
    assert!(town.read("plan.html").split("</header>").next().unwrap().contains(remark));
    assert!(!Town::new(DOORS).run("solve -k 1").out.contains("cut off"));
}

#[test]
fn widths_are_for_people_on_foot() {
    let town = Town::new([DOORS[0], &DOORS[1].replace("capacity", "width")]);
    assert_says(&town.run("evaluate --speed 5"), 0, &["5 m/s (18 km/h), which is too fast"]);
    assert_eq!(town.run("evaluate --speed 5km/h").err, "");
    assert_eq!(Town::new(DOORS).run("evaluate --speed 5").err, "");
}

#[test]
fn a_geopackage_types_the_numbers_that_no_feature_has() {
    let town = Town::new([
        "id,people,lon,lat\nHall,60,10,50\nSchool,0,10.001,50\n",
        "from,to,capacity\nHall,School,1\n",
    ]);
    assert_says(&town.run("solve -k 1 -o plan.gpkg"), 0, &[]);
    let file = std::fs::read(town.0.path().join("plan.gpkg")).unwrap();
    for column in [r#""size" REAL"#, r#""room" REAL"#, r#""sign" INTEGER"#] {
        assert!(String::from_utf8_lossy(&file).contains(column), "{column}");
    }
}

#[test]
fn one_way_links_are_not_mistaken_for_a_lack_of_room() {
    let links = "from,to,length,capacity,oneway\nHall,School,10,1,yes\nHall,Mill,10,1,yes\n";
    let town = Town::new(["id,people\nHall,60\nSchool,20\nMill,7\n", links]);
    assert_says(
        &town.run("solve -k 1"),
        1,
        &["one-way links leave 7 people at Mill with no way to a shelter."],
    );
}
