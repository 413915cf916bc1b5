//! Measures ksink against its baselines, and prints one JSON line for each measurement.
//!
//! Arguments name the sections to run; with none, all run. `scripts/benchmark` turns the lines into
//! the performance page.

mod command;
mod rivals;
mod solver;

use std::hint::black_box;
use std::time::Instant;

use ksink_core::{Options, Solution, Solver};
use ksink_testkit::Instance;

const SECTIONS: [(&str, fn()); 9] = [
    ("grid", solver::grid),
    ("hard", solver::hard),
    ("growth", solver::growth),
    ("features", solver::features),
    ("paper", rivals::paper),
    ("programs", rivals::programs),
    ("crossing", rivals::crossing),
    ("command", command::whole_command),
    ("huge", solver::huge),
];

const KS: [usize; 6] = [1, 10, 100, 1000, 10_000, 100_000];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--rival", name, family, n, k] => {
            rivals::run_one(name, family, n.parse().unwrap(), k.parse().unwrap())
        }
        chosen => {
            for (name, section) in SECTIONS {
                if chosen.is_empty() || chosen.contains(&name) {
                    section();
                }
            }
        }
    }
}

/// Everything from the three arrays to the finished plan with its witnesses, and the tests made.
fn solve(instance: &Instance, k: usize, options: Options) -> (Solution, u64) {
    let solver = Solver::with_options(&instance.path(), options).unwrap();
    (solver.solve(k).unwrap(), solver.feasibility_tests())
}

/// The median seconds of up to 15 runs, or of as many as fit in 0.4 s, with the last result.
fn time<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut seconds = Vec::new();
    loop {
        let start = Instant::now();
        let result = black_box(work());
        seconds.push(start.elapsed().as_secs_f64());
        if seconds.len() == 15 || seconds.iter().sum::<f64>() > 0.4 {
            seconds.sort_by(f64::total_cmp);
            return (seconds[(seconds.len() - 1) / 2], result);
        }
    }
}

/// A baseline must find the same time, or beating it would mean nothing. The baselines subtract
/// prefix sums, so they are allowed more error than ksink is.
fn assert_same_time(ours: f64, theirs: f64) {
    assert!((ours - theirs).abs() <= 1e-6 * ours, "ksink found {ours} and the baseline {theirs}");
}
