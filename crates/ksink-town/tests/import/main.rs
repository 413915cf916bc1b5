//! From map layers to a town's tables. Most maps here are in local metres, so that the right answers
//! can be worked out by hand.

mod hazard;
mod modes;
mod people;
mod topology;

use std::collections::HashMap;

use ksink_read::{Input, TableOptions};
use ksink_town::{Import, ImportOptions};
use serde_json::{Value, json};

fn memory(name: &str, text: &str) -> Input {
    Input::Memory { name: name.into(), bytes: text.into() }
}

/// Features of one kind, from a list of pairs of coordinates and properties.
fn layer(kind: &str, features: Value) -> Input {
    let feature = |pair: &Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": pair[0]}, "properties": pair[1]});
    let features: Vec<Value> = features.as_array().unwrap().iter().map(feature).collect();
    memory(kind, &json!({"type": "FeatureCollection", "features": features}).to_string())
}

fn streets(features: Value) -> Input {
    layer("LineString", features)
}

fn rectangle(west: f64, south: f64, east: f64, north: f64) -> Value {
    json!([[west, south], [east, south], [east, north], [west, north], [west, south]])
}

/// Local metres, walked at 1 m/s.
fn local() -> ImportOptions {
    ImportOptions::default().crs("local").table(&TableOptions::default().speed("1").unwrap())
}

fn refusal(streets: Input, people: Option<Input>, options: &ImportOptions) -> String {
    Import::new(streets, people, options).unwrap_err().to_string()
}

struct Row(HashMap<String, String>);

impl Row {
    fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }
}

/// The written tables, read back.
struct Written {
    import: Import,
    places: Vec<Row>,
    links: Vec<Row>,
}

impl Written {
    fn new(streets: Input, people: Option<Input>, options: &ImportOptions) -> Self {
        let import = Import::new(streets, people, options).unwrap();
        let [mut places, mut links] = [Vec::new(), Vec::new()];
        import.write_places(&mut places).unwrap();
        import.write_links(&mut links).unwrap();
        let rows = |table: Vec<u8>| {
            csv::Reader::from_reader(&table[..]).deserialize().map(|row| Row(row.unwrap())).collect()
        };
        Self { import, places: rows(places), links: rows(links) }
    }

    fn says(&self, words: &str) -> bool {
        self.import.notes().iter().chain(self.import.assumptions()).any(|sentence| sentence.contains(words))
    }

    fn people(&self) -> f64 {
        self.places.iter().map(|place| place.number("people")).sum()
    }

    fn length(&self) -> f64 {
        self.links.iter().map(|link| link.number("length")).sum()
    }

    fn at(&self, x: f64, y: f64) -> usize {
        let found =
            self.places.iter().position(|place| (place.number("x") - x).hypot(place.number("y") - y) < 0.01);
        found.unwrap_or_else(|| panic!("no place at {x},{y}"))
    }

    /// The seconds from each place to the nearest of `goals`, with no queues.
    fn times_to(&self, goals: &[usize]) -> Vec<f64> {
        let mut times = vec![f64::INFINITY; self.places.len()];
        goals.iter().for_each(|&goal| times[goal] = 0.0);
        let mut arcs = Vec::new();
        for link in &self.links {
            let [from, to] = ["from", "to"].map(|end| link.number(end) as usize);
            let seconds = link.number("length") / link.number("speed");
            arcs.push((from, to, seconds));
            arcs.extend((link.text("oneway") == "no").then_some((to, from, seconds)));
        }
        loop {
            let before = times.clone();
            arcs.iter().for_each(|&(from, to, seconds)| times[from] = times[from].min(times[to] + seconds));
            if times == before {
                return times;
            }
        }
    }

    fn time(&self, [x, y]: [f64; 2], to: [f64; 2]) -> f64 {
        self.times_to(&[self.at(to[0], to[1])])[self.at(x, y)]
    }

    /// When the last person reaches a shelter that exists, with no queues.
    fn last_arrival(&self) -> f64 {
        let shelters: Vec<usize> =
            (0..self.places.len()).filter(|&at| self.places[at].text("site") == "existing").collect();
        let inhabited = self
            .places
            .iter()
            .zip(self.times_to(&shelters))
            .filter(|(place, _)| place.number("people") > 0.0);
        inhabited.map(|(place, seconds)| place.number("start_delay") + seconds).fold(0.0, f64::max)
    }
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!(value == expected || (value - expected).abs() < 0.05, "{value} is not {expected}");
}

#[test]
fn seaside_keeps_its_people_and_gives_the_same_bytes_each_time() {
    let file = |name: &str| {
        Input::from(format!("{}/../../examples/seaside/{name}.geojson", env!("CARGO_MANIFEST_DIR")))
    };
    let import = || {
        Written::new(
            file("streets"),
            Some(file("residents")),
            &ImportOptions::default().shelters(file("shelters")),
        )
    };
    let (town, again) = (import(), import());
    assert_eq!(town.people(), 4502.0);
    assert!((2100.0..2900.0).contains(&town.last_arrival()), "{}", town.last_arrival());
    assert!(town.import.credit().unwrap().contains("OpenStreetMap"));
    let rows =
        |town: &Written| town.places.iter().chain(&town.links).map(|row| row.0.clone()).collect::<Vec<_>>();
    assert!(rows(&town) == rows(&again));
}

#[test]
fn settings_are_saved_without_the_files() {
    let given = local().shelters(memory("shelters", "x,y\n100,0")).max_offset(5.0).one_person_each(true);
    let saved: ImportOptions = serde_json::from_value(serde_json::to_value(&given).unwrap()).unwrap();
    let options = saved.shelters(memory("shelters", "x,y\n0,0"));
    let town = Written::new(
        streets(json!([[[[0, 0], [100, 0]]]])),
        Some(memory("people", "x,y\n30,0\n90,9")),
        &options,
    );
    assert_near(town.last_arrival(), 30.0);
}
