//! Large paths, where the checker and the other algorithms stand in for the oracle.

use ksink_core::{Algorithm, Family, Options, Solver};
use ksink_testkit::baselines::{general_program, uniform_program};
use ksink_testkit::{Instance, assert_close, hard};

use crate::assert_proven;

fn large_instances(n: usize) -> impl Iterator<Item = Instance> {
    let families = Family::ALL.iter().map(move |&family| Instance::of_family(family, n));
    families.chain((0..8).map(move |seed| Instance::random(seed, n)))
}

#[test]
fn all_algorithms_and_baselines_agree() {
    for (index, instance) in large_instances(10_000).enumerate() {
        let path = instance.path();
        for k in [3, [17, 200, 2500][index % 3]] {
            let solution = Solver::new(&path).solve(k).unwrap();
            assert_proven(&instance, &solution);
            for algorithm in [Algorithm::Parametric, Algorithm::SortedMatrix] {
                let other = Solver::with_options(&path, Options::default().algorithm(algorithm)).unwrap();
                assert_close!(
                    other.solve(k).unwrap().time,
                    solution.time,
                    "{algorithm:?}, instance {index}, k = {k}"
                );
            }
            if k <= 17 {
                assert_close!(general_program(&instance, k), solution.time, "instance {index}, k = {k}");
            }
            if k <= 200 && instance.capacities.windows(2).all(|pair| pair[0] == pair[1]) {
                assert_close!(uniform_program(&instance, k), solution.time, "instance {index}, k = {k}");
            }
        }
    }
}

#[test]
fn hard_inputs_and_site_rules_are_solved_with_proof() {
    let n = 6000;
    let instances = large_instances(n).chain(hard::NAMES.map(|name| hard::generate(name, n)));
    for (index, plain) in instances.enumerate() {
        let ruled = (0..4).map(|seed| plain.clone().with_random_rules(4 * index as u64 + seed));
        for instance in ruled.chain([plain.clone()]) {
            let solver = Solver::new(&instance.path());
            let curve = solver.curve(30);
            for k in [0, 1, 2, 9, 30, 700, 5000] {
                let solution = solver.solve(k).inspect(|solution| assert_proven(&instance, solution));
                if let Some(&time) = curve.get(k) {
                    assert_close!(
                        solution.map_or(f64::INFINITY, |solution| solution.time),
                        time,
                        "instance {index}, k = {k}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_second_thread_changes_nothing() {
    for instance in large_instances(150_000).step_by(2) {
        let path = instance.path();
        let (two, one) = (
            Solver::new(&path),
            Solver::with_options(&path, Options::default().single_threaded(true)).unwrap(),
        );
        assert_eq!(two.curve(12), one.curve(12));
        for k in [300, 9000] {
            let solution = two.solve(k).unwrap();
            assert_proven(&instance, &solution);
            assert!(one.solve(k).unwrap() == solution);
        }
    }
}
