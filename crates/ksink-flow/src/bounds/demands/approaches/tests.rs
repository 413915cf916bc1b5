//! The intake of a site, against all choices of signs around it.

use super::cases::Cases;
use super::quarter::Quarter;
use crate::effort::{Effort, Watch};
use crate::families::{Family, Regime};
use crate::question::{Question, Routing};

/// What comes to `vertex` by `time` if each vertex has the street in `signs`.
fn brought(quarter: &Quarter, signs: &[usize], vertex: usize, time: f64) -> f64 {
    let streets = signs.iter().map(|&sign| &quarter.streets[sign]).filter(|street| street.head == vertex);
    let passed = streets.map(|street| street.passes(time).min(brought(quarter, signs, street.tail, time)));
    quarter.weights[vertex] + passed.sum::<f64>()
}

fn most_under_any_signs(quarter: &Quarter, signs: &mut Vec<usize>, time: f64) -> f64 {
    if signs.len() + 1 == quarter.weights.len() {
        return brought(quarter, signs, 0, time);
    }
    let (tail, mut most) = (signs.len() + 1, 0.0_f64);
    for sign in (0..quarter.streets.len()).filter(|&sign| quarter.streets[sign].tail == tail) {
        signs.push(sign);
        most = most.max(most_under_any_signs(quarter, signs, time));
        signs.pop();
    }
    most
}

#[test]
fn no_signs_bring_more_than_the_cases_allow_and_some_bring_about_that() {
    let (watch, mut gains) = (Watch::new(None, 1), 0);
    let effort = &mut Effort::new(&watch, u64::MAX);
    for seed in 0..150 {
        let graph = Family::Grid.generate(9, Regime::Queues, seed).unwrap().graph;
        let question = Question { graph: &graph, open: &[], k: 1, routing: Routing::Signs };
        let (site, time) = (seed as usize % 9, 400.0 * (1 + seed % 4) as f64);
        let mut quarter = Quarter::new(question, site, time, effort);
        let as_flow = quarter.most(&vec![false; quarter.streets.len()], effort);
        let cases = Cases::find(Quarter::new(question, site, time, effort), time, 1000, effort);
        let allowed = cases.as_ref().map_or(as_flow, |cases| cases.intake(time));
        let most = most_under_any_signs(&quarter, &mut Vec::new(), time);
        assert!(
            most <= allowed * (1.0 + 1e-12) && allowed <= 1.02 * most,
            "{allowed} for {most}, seed {seed}"
        );
        for other in [0.5, 0.87, 1.1, 1.5].map(|share| share * time) {
            let most = most_under_any_signs(&quarter, &mut Vec::new(), other);
            assert!(cases.iter().all(|cases| most <= cases.intake(other) * (1.0 + 1e-12)), "seed {seed}");
        }
        gains += usize::from(allowed < 0.99 * as_flow);
    }
    assert!(gains >= 10, "{gains}");
}
