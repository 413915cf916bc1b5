//! Measures ksink against its baselines, and prints one JSON line for each measurement.
//!
//! Arguments name the sections to run; with none, all run. `scripts/benchmark` turns the lines into
//! the performance page.

mod command;
mod rivals;
mod solver;

use std::hint::black_box;
use std::time::Instant;

use ksink_core::{Family, Options, Solution, Solver};
use ksink_testkit::Instance;

const SECTIONS: [(&str, fn()); 10] = [
    ("floor", solver::floor),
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
        ["--once", name, family, k] => solver::run_once(name, family, k.parse().unwrap()),
        ["--auto", name, k] => println!(
            "{}",
            solver::auto_seconds(&Instance::of_family(family(name), 1_000_000), k.parse().unwrap())
        ),
        chosen => {
            for (name, section) in SECTIONS {
                if chosen.is_empty() || chosen.contains(&name) {
                    section();
                }
            }
        }
    }
}

fn family(name: &str) -> Family {
    *Family::ALL.iter().find(|family| family.name() == name).unwrap()
}

/// Everything from the three arrays to the finished plan with its witnesses, and the tests made.
fn solve(instance: &Instance, k: usize, options: Options) -> (Solution, u64) {
    let solver = Solver::with_options(&instance.path(), options).unwrap();
    (solver.solve(k).unwrap(), solver.feasibility_tests())
}

/// The best seconds of up to 15 runs, or of as many as start within a second, with the last
/// result. On a shared machine, noise only ever adds time.
fn time<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    for run in 1.. {
        let start = Instant::now();
        let result = black_box(work());
        best = best.min(start.elapsed().as_secs_f64());
        if run == 15 || began.elapsed().as_secs_f64() > 1.0 {
            return (best, result);
        }
    }
    unreachable!()
}

/// A baseline must find the same time, or beating it would mean nothing. The baselines subtract
/// prefix sums, so they are allowed more error than ksink is.
fn assert_same_time(ours: f64, theirs: f64) {
    assert!((ours - theirs).abs() <= 1e-6 * ours, "ksink found {ours} and the baseline {theirs}");
}
