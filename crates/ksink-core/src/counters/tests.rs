//! Operation counts against the stated bounds, over growing n and k.
//!
//! Each count is divided by its bound. The quotient must stay under a fixed constant, and must not
//! grow from the smallest n to the largest, as it would if a factor of log n crept in.

use ksink_testkit::{Instance, hard};

use super::{Operation, measure};
use crate::{Algorithm, Family, Options, Path, Point, Solver, Tree};

const LOGS: [u32; 3] = [7, 10, 14];

fn path_of(instance: &Instance) -> Path<'_> {
    Path::new(&instance.weights, &instance.lengths, &instance.capacities).unwrap()
}

/// `quotient` is given a path, its size and the logarithm of that.
fn assert_bounded(what: &str, families: &[Family], most: f64, quotient: impl Fn(&Path, usize, f64) -> f64) {
    for family in families {
        let quotients = LOGS.map(|log| {
            let n = (1 << log) - 3;
            quotient(&path_of(&Instance::from_rows(family.generate(n, 5))), n, f64::from(log))
        });
        let is_bounded = quotients.iter().all(|&quotient| quotient > 0.0 && quotient <= most);
        assert!(
            is_bounded && quotients[2] <= 1.6 * quotients[0].max(quotients[1]),
            "{what} on {family:?}: {quotients:?}"
        );
    }
}

const GENERAL: &[Family] = &[Family::Random, Family::Funnel, Family::Convex];
const UNIFORM: &[Family] = &[Family::Uniform, Family::Ties];

fn probes<T>(work: impl FnOnce() -> T) -> f64 {
    measure(Operation::Probe, work)
}

/// The most probes that `query` makes on a range, over a spread of long ranges.
fn worst_probes<T>(path: &Path, n: usize, query: impl Fn(&Tree, usize, usize) -> T) -> f64 {
    let tree = Tree::new(path).unwrap();
    (1..20).map(|step| probes(|| query(&tree, step * n / 97, n - step * n / 89))).fold(0.0, f64::max)
}

fn optimum(path: &Path, k: usize) -> f64 {
    Solver::new(path).solve(k).unwrap().time
}

#[test]
fn building() {
    assert_bounded("general", GENERAL, 4.0, |path, n, log| {
        probes(|| Tree::new(path).unwrap().is_uniform()) / (n as f64 * log)
    });
    assert_bounded("uniform", UNIFORM, 1.0, |path, n, _| {
        probes(|| Tree::new(path).unwrap().is_uniform()) / n as f64
    });
}

#[test]
fn side_tests() {
    let test = |tree: &Tree, start, end| tree.time_to(start..end, Point::Vertex(end - 1));
    assert_bounded("general", GENERAL, 1.5, |path, n, log| worst_probes(path, n, test) / log.powi(2));
    assert_bounded("uniform", UNIFORM, 4.0, |path, n, log| worst_probes(path, n, test) / log);
}

#[test]
fn single_sink() {
    let find = |tree: &Tree, start, end| tree.best_sink(start..end);
    assert_bounded("general", GENERAL, 2.0, |path, n, log| worst_probes(path, n, find) / log.powi(3));
    assert_bounded("uniform", UNIFORM, 12.0, |path, n, log| worst_probes(path, n, find) / log);
}

#[test]
fn feasibility() {
    for k in [1, 4, 16] {
        let each = |path: &Path| {
            let (tree, time) = (Tree::new(path).unwrap(), optimum(path, k));
            probes(|| assert!(tree.is_feasible(time, k))) / k as f64
        };
        assert_bounded("general", GENERAL, 2.0, |path, _, log| each(path) / log.powi(3));
        assert_bounded("uniform", UNIFORM, 6.0, |path, _, log| each(path) / log);
    }
}

/// The probes, entries and tests of one search.
fn search(path: &Path, algorithm: Algorithm, k: usize) -> [f64; 3] {
    let tree = Tree::new(path).unwrap();
    let mut entries = 0.0;
    let probes = probes(|| entries = measure(Operation::Entry, || tree.optimum(algorithm, k)));
    [probes, entries, tree.sweeps() as f64]
}

#[test]
fn parametric_search() {
    for k in [1, 4, 16] {
        let counts = |path: &Path| search(path, Algorithm::Parametric, k).map(|count| count / k as f64);
        assert_bounded("entries", Family::ALL, 1.0, |path, _, log| counts(path)[1] / log);
        assert_bounded("tests", Family::ALL, 1.2, |path, _, log| counts(path)[2] / log);
        assert_bounded("general", GENERAL, 3.0, |path, _, log| counts(path)[0] / (k as f64 * log.powi(4)));
        assert_bounded("uniform", UNIFORM, 12.0, |path, _, log| counts(path)[0] / (k as f64 * log.powi(2)));
    }
}

#[test]
fn sorted_matrix_search() {
    for share in [1.0, 0.05, 0.0] {
        let counts = |path: &Path, n: usize| {
            search(path, Algorithm::SortedMatrix, 1 + (n as f64 * share / 3.0) as usize)
        };
        let (families, general, uniform) = (&[Family::Random, Family::Ties], &GENERAL[..1], &UNIFORM[..1]);
        assert_bounded("tests", families, 3.0, |path, n, log| counts(path, n)[2] / log);
        // With one sink hardly any square survives, so only an upper limit makes sense.
        assert_bounded("entries", families, 9.0, |path, n, _| (counts(path, n)[1] / n as f64).max(1.0));
        assert_bounded("general", general, 2.5, |path, n, log| counts(path, n)[0] / (n as f64 * log.powi(3)));
        assert_bounded("uniform", uniform, 20.0, |path, n, log| counts(path, n)[0] / (n as f64 * log));
    }
}

#[test]
fn auto_makes_few_tests_and_each_is_linear() {
    let n = 20_000;
    for name in hard::NAMES {
        let instance = hard::generate(name, n);
        for k in [1, 7, 60, 320, 2000] {
            let solver =
                Solver::with_options(&path_of(&instance), Options::default().single_threaded(true)).unwrap();
            let read = measure(Operation::Scan, || solver.solve(k).unwrap());
            let tests = solver.feasibility_tests();
            // The second term is for placing sinks, a binary search where no bound dismisses a block.
            let allowed = n as f64 * (15.0 * tests as f64 + 2.0 * (n as f64).log2());
            assert!(tests <= 45 && read <= allowed, "{name}, k = {k}: {tests} tests read {read} edges");
        }
    }
}
