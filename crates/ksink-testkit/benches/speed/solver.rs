//! The default solver against plain bisection, the floor and itself.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use ksink_core::{Family, Options, Site, Solver};
use ksink_testkit::baselines::{plain_bisection, prefix_sums};
use ksink_testkit::{Instance, hard};
use serde_json::json;

use crate::{KS, assert_same_time, auto, command, race, solve};

const N: usize = 1_000_000;

fn against_bisection(section: &str, family: &str, instance: &Instance) {
    for k in KS {
        let ((solution, tests), mut optimum) = (solve(instance, k, Options::default()), f64::NAN);
        let [auto, one_thread, bisection] = race([
            &mut auto(instance, k),
            &mut || drop(black_box(solve(instance, k, Options::default().single_threaded(true)))),
            &mut || optimum = plain_bisection(instance, k),
        ]);
        // Prefix sums lose small crowds next to huge ones; there the checker vouches for ksink.
        if ["giant-crowd", "twelve-orders", "growing"].contains(&family) {
            let bound = ksink_core::check::lower_bound(&instance.path(), k, &solution.witnesses).unwrap();
            assert_same_time(solution.time, bound);
        } else {
            assert_same_time(solution.time, optimum);
        }
        println!(
            "{}",
            json!({"section": section, "family": family, "k": k, "auto": auto, "one_thread": one_thread,
                   "bisection": bisection, "tests": tests})
        );
    }
}

/// Prints the seconds of a process's first solve or first floor, which must touch fresh memory.
pub fn run_once(name: &str, family: &str, k: usize) {
    let instance = Instance::of_family(crate::family(family), N);
    let start = Instant::now();
    match name {
        "floor" => drop(black_box(prefix_sums(&instance, Default::default()))),
        _ => drop(black_box(solve(&instance, k, Options::default()))),
    }
    println!("{}", start.elapsed().as_secs_f64());
}

/// Most of the floor's time is the first touch of its two arrays, so it is measured both ways.
pub fn floor() {
    for family in Family::ALL {
        let fresh = |name: &str, k: usize| {
            let run = || {
                Command::new(std::env::current_exe().unwrap())
                    .args(["--once", name, family.name(), &k.to_string()])
                    .output()
                    .unwrap()
            };
            (0..7).map(|_| serde_json::from_slice(&run().stdout).unwrap()).fold(f64::INFINITY, f64::min)
        };
        let (instance, mut sums) = (Instance::of_family(*family, N), Default::default());
        for k in [1, 10] {
            let [reused, reused_floor] = race([&mut auto(&instance, k), &mut || {
                sums = black_box(prefix_sums(&instance, std::mem::take(&mut sums)))
            }]);
            println!(
                "{}",
                json!({"section": "floor", "family": family.name(), "k": k, "fresh": fresh("auto", k) / fresh("floor", 0),
                       "reused": reused / reused_floor})
            );
        }
    }
}

pub fn grid() {
    for &family in Family::ALL {
        against_bisection("grid", family.name(), &Instance::of_family(family, N));
    }
}

pub fn hard() {
    for name in hard::NAMES {
        against_bisection("hard", name, &hard::generate(name, N));
    }
}

pub fn growth() {
    for &family in Family::ALL {
        let [small, large] = [N, 10 * N].map(|n| Instance::of_family(family, n));
        for k in KS {
            let [small, large] = race([&mut auto(&small, k), &mut auto(&large, k)]);
            println!(
                "{}",
                json!({"section": "growth", "family": family.name(), "k": k, "small": small, "large": large})
            );
        }
    }
}

pub fn features() {
    for &family in Family::ALL {
        let plain = Instance::of_family(family, N);
        let [curve, solve] =
            race([&mut || drop(black_box(Solver::new(&plain.path()).curve(100))), &mut auto(&plain, 100)]);
        println!("{}", json!({"section": "curve", "family": family.name(), "curve": curve, "solve": solve}));

        let mut rng = fastrand::Rng::with_seed(1);
        let chosen: Vec<bool> = (0..N).map(|_| rng.u32(..10) == 0).collect();
        let with = |site: Site| Instance {
            sites: chosen.iter().map(|&is_chosen| if is_chosen { site } else { Site::Allowed }).collect(),
            ..plain.clone()
        };
        let (forbidden, existing) = (with(Site::Forbidden), with(Site::Existing));
        for k in KS {
            // An existing sink is a sink of the plan, so its twin without rules has as many in all.
            let as_many = k + chosen.iter().filter(|&&is_chosen| is_chosen).count();
            let [plain, forbidden, existing, as_many] = race([
                &mut auto(&plain, k),
                &mut auto(&forbidden, k),
                &mut auto(&existing, k),
                &mut auto(&plain, as_many),
            ]);
            println!(
                "{}",
                json!({"section": "rules", "family": family.name(), "k": k, "plain": plain, "forbidden": forbidden,
                       "existing": existing, "as_many": as_many})
            );
        }
    }
}

pub fn huge() {
    let instance = Instance::of_family(Family::Random, 100 * N);
    for k in [10, 100_000] {
        let [seconds] = race([&mut auto(&instance, k)]);
        println!(
            "{}",
            json!({"section": "huge", "n": 100 * N, "k": k, "seconds": seconds, "peak_bytes": command::own_peak_memory()})
        );
    }
}
