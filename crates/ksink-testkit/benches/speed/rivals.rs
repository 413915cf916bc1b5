//! The paper's algorithms and the dynamic programs, each run in a process that can be stopped.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ksink_core::{Algorithm, Family, Options};
use ksink_testkit::Instance;
use ksink_testkit::baselines::{general_program, uniform_program};
use serde_json::{Value, json};

use crate::{KS, assert_same_time, auto, command, race, solve};

/// Prints the seconds, the optimum and the peak memory of one run.
pub fn run_one(name: &str, family: &str, n: usize, k: usize) {
    let instance = Instance::of_family(crate::family(family), n);
    let with = |algorithm| solve(&instance, k, Options::default().algorithm(algorithm)).0.time;
    let start = Instant::now();
    let optimum = match name {
        "parametric" => with(Algorithm::Parametric),
        "sorted-matrix" => with(Algorithm::SortedMatrix),
        _ if ["uniform", "ties"].contains(&family) => uniform_program(&instance, k),
        _ => general_program(&instance, k),
    };
    let seconds = start.elapsed().as_secs_f64();
    println!("{}", json!({"seconds": seconds, "optimum": optimum, "peak_bytes": command::own_peak_memory()}));
}

/// Runs a rival for each k until it first takes over `limit` seconds. A run that is stopped has no
/// seconds, and is known to have taken longer than `limit`.
fn challenge(section: &str, name: &str, family: Family, n: usize, ks: &[usize], limit: u64) {
    let instance = Instance::of_family(family, n);
    let mut is_stopped = false;
    for &k in ks {
        let ([auto], (solution, _)) =
            (race([&mut auto(&instance, k)]), solve(&instance, k, Options::default()));
        // Sorted-matrix search does not slow down with k, so it always gets its turn.
        let run =
            if is_stopped && name != "sorted-matrix" { None } else { run_within(name, family, n, k, limit) };
        is_stopped = run.is_none();
        let run = run
            .inspect(|run| assert_same_time(solution.time, run["optimum"].as_f64().unwrap()))
            .unwrap_or_default();
        println!(
            "{}",
            json!({"section": section, "rival": name, "family": family.name(), "k": k, "auto": auto, "limit": limit,
                   "seconds": run["seconds"], "peak_bytes": run["peak_bytes"]})
        );
    }
}

fn run_within(name: &str, family: Family, n: usize, k: usize, limit: u64) -> Option<Value> {
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(["--rival", name, family.name(), &n.to_string(), &k.to_string()])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // The extra time covers making the input.
    let end = Instant::now() + Duration::from_secs(limit) + Duration::from_millis(100);
    while child.try_wait().unwrap().is_none() && Instant::now() < end {
        std::thread::sleep(Duration::from_millis(10));
    }
    let is_stopped = child.try_wait().unwrap().is_none() && child.kill().is_ok();
    let output = child.wait_with_output().unwrap();
    (!is_stopped).then(|| serde_json::from_slice(&output.stdout).expect("the rival failed"))
}

pub fn paper() {
    for &family in Family::ALL {
        for name in ["parametric", "sorted-matrix"] {
            challenge("paper", name, family, 1_000_000, &KS, 2);
        }
    }
}

pub fn programs() {
    for &family in Family::ALL {
        challenge("programs", "program", family, 100_000, &[100], 60);
    }
}

pub fn crossing() {
    for family in [Family::Random, Family::Uniform] {
        for name in ["parametric", "sorted-matrix", "program"] {
            challenge(
                "crossing",
                name,
                family,
                100_000,
                &[1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000],
                12,
            );
        }
    }
}
