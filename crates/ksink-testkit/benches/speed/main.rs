//! Measures ksink against its baselines, and prints one JSON line for each measurement.
//!
//! Arguments name the sections to run; with none, all run. `scripts/benchmark` turns the lines into
//! the performance page.

mod command;
mod rivals;
mod solver;

use std::hint::black_box;
use std::time::{Duration, Instant};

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
        ["--auto", name, k] => {
            let instance = Instance::of_family(family(name), 1_000_000);
            println!("{}", race([&mut auto(&instance, k.parse().unwrap())])[0]);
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

fn family(name: &str) -> Family {
    *Family::ALL.iter().find(|family| family.name() == name).unwrap()
}

/// Everything from the three arrays to the finished plan with its witnesses, and the tests made.
fn solve(instance: &Instance, k: usize, options: Options) -> (Solution, u64) {
    let solver = Solver::with_options(&instance.path(), options).unwrap();
    (solver.solve(k).unwrap(), solver.feasibility_tests())
}

/// The best seconds of each contender. They take turns for at least four rounds and a second each,
/// so that all meet the same machine: on a shared one, noise comes in spells and only adds time.
fn race<const N: usize>(mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (began, mut best, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while rounds < 4 || began.elapsed() < Duration::from_secs(N as u64) {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let turn = Instant::now();
            while turn.elapsed() < Duration::from_millis(80) {
                let start = Instant::now();
                contender();
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        rounds += 1;
    }
    best
}

/// A default solve, as a contender.
fn auto(instance: &Instance, k: usize) -> impl FnMut() {
    move || drop(black_box(solve(instance, k, Options::default())))
}

/// A baseline must find the same time, or beating it would mean nothing. The baselines subtract
/// prefix sums, so they are allowed more error than ksink is.
fn assert_same_time(ours: f64, theirs: f64) {
    assert!((ours - theirs).abs() <= 1e-6 * ours, "ksink found {ours} and the baseline {theirs}");
}
