//! 394 small paths with exact optima, from brute force over rationals.

use ksink_core::Site;
use serde::Deserialize;

use crate::Instance;

pub struct Case {
    pub name: String,
    pub instance: Instance,
    /// The best time for each k from 0; infinite where no plan exists.
    pub optima: Vec<f64>,
}

#[derive(Deserialize)]
struct Line {
    name: String,
    people: Vec<f64>,
    length: Vec<f64>,
    capacity: Vec<Option<f64>>,
    #[serde(default)]
    site: Vec<String>,
    #[serde(default)]
    at_places: bool,
    optimum: Vec<String>,
}

pub fn all() -> Vec<Case> {
    let site = |word: &String| match word.as_str() {
        "existing" => Site::Existing,
        "no" => Site::Forbidden,
        _ => Site::Allowed,
    };
    let fraction = |text: &String| {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
    };
    let case = |line: Line| Case {
        name: line.name,
        optima: line.optimum.iter().map(fraction).collect(),
        instance: Instance {
            weights: line.people,
            lengths: line.length,
            capacities: line.capacity.iter().map(|capacity| capacity.unwrap_or(f64::INFINITY)).collect(),
            sites: line.site.iter().map(site).collect(),
            vertices_only: line.at_places,
        },
    };
    let cases: Vec<Case> = include_str!("../data/exact.jsonl")
        .lines()
        .map(|line| case(serde_json::from_str(line).unwrap()))
        .collect();
    assert_eq!(cases.len(), 394);
    cases
}
