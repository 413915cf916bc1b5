//! What a plan is like, beyond its time.

use ksink_core::{Bottleneck, NoPlan, Path, Point, Site, Solver, check};
use ksink_testkit::{Instance, assert_close, oracle};

use crate::small_instances;

#[test]
fn each_sink_is_best_for_its_group_and_no_boundary_could_be_much_better() {
    for instance in small_instances(1000) {
        for solution in (1..4).filter_map(|k| Solver::new(&instance.path()).solve(k).ok()) {
            for sink in &solution.sinks {
                assert_close!(
                    sink.time,
                    oracle::best_single(&instance, sink.vertices.start, sink.vertices.end - 1),
                    "{instance:?}"
                );
            }
            for pair in solution.sinks.windows(2).filter(|_| instance.is_unrestricted()) {
                let (first, last) = (pair[0].vertices.start, pair[1].vertices.end - 1);
                for split in first..last {
                    let other = oracle::best_single(&instance, first, split).max(oracle::best_single(
                        &instance,
                        split + 1,
                        last,
                    ));
                    assert!(
                        other >= 0.999_999 * pair[0].time.max(pair[1].time),
                        "{solution:?} of {instance:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_sink_takes_a_better_site_in_the_gap_between_two_groups() {
    use Site::{Allowed, Forbidden};
    let path = Path::new(&[9.0, 1.0, 9.0, 0.0, 9.0, 1.0], &[2.0, 20.0, 20.0, 2.0, 7.0], &[1.0; 5]).unwrap();
    let path = path.with_sites(&[Forbidden, Forbidden, Allowed, Allowed, Forbidden, Allowed]).unwrap();
    let solution = Solver::new(&path).solve(2).unwrap();
    assert_eq!(
        solution.sinks.iter().map(|sink| (sink.point, sink.time)).collect::<Vec<_>>(),
        [(Point::Vertex(2), 31.0), (Point::Vertex(3), 12.0)]
    );
}

#[test]
fn nobody_walks_far_to_a_sink_whose_other_side_is_the_slow_one() {
    // Vertex 2 could join the first group without changing any group's time.
    let path = Path::new(&[90.0, 500.0, 1.0, 500.0], &[10.0, 50.0, 1.0], &[1.0; 3]).unwrap();
    let solution = Solver::new(&path).solve(2).unwrap();
    assert_eq!(
        solution.sinks.iter().map(|sink| (sink.vertices.clone(), sink.time)).collect::<Vec<_>>(),
        [(0..2, 100.0), (2..4, 2.0)]
    );
}

#[test]
fn given_sinks_get_the_best_of_all_assignments() {
    let mut rng = fastrand::Rng::with_seed(2);
    for mut instance in small_instances(900) {
        let n = instance.weights.len();
        instance.vertices_only = false;
        instance
            .sites
            .iter_mut()
            .filter(|site| **site == Site::Forbidden)
            .for_each(|site| *site = Site::Allowed);
        let mut point = || match rng.usize(..n) {
            edge if edge + 1 < n && rng.bool() => {
                Point::Edge { edge, offset: instance.lengths[edge] * rng.f64() }
            }
            vertex => Point::Vertex(vertex),
        };
        let proposed = [point(), point(), point()];
        let existing = (0..n).filter(|&vertex| instance.site(vertex) == Site::Existing).map(Point::Vertex);
        let mut points: Vec<Point> = existing.chain(proposed).collect();
        let key = |point: &Point| match *point {
            Point::Vertex(vertex) => (vertex, -1.0),
            Point::Edge { edge, offset } => (edge, offset),
        };
        points.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap());
        // best[m]: the best time for the first m vertices, over every way to share them out in order.
        let mut best: Vec<f64> = (0..=n)
            .map(|end| if instance.weights[..end].iter().any(|&w| w > 0.0) { f64::INFINITY } else { 0.0 })
            .collect();
        for &point in &points {
            let (before, offset) = key(&point);
            let touches =
                |first: usize, end: usize| before < end && first <= before + usize::from(offset >= 0.0);
            let with = |end: usize| {
                (0..end)
                    .filter(|&first| touches(first, end))
                    .map(|first| best[first].max(oracle::time_to(&instance, first, end - 1, point)))
                    .fold(best[end], f64::min)
            };
            best = (0..=n).map(with).collect();
        }
        match Solver::new(&instance.path()).evaluate(&proposed) {
            Ok(solution) => {
                assert_close!(solution.time, best[n], "{points:?} on {instance:?}");
                for (sink, time) in
                    solution.sinks.iter().zip(check::plan_times(&instance.path(), &solution.sinks).unwrap())
                {
                    assert_close!(sink.time, time);
                }
            }
            Err(why) => {
                assert!(best[n] == f64::INFINITY && matches!(why, NoPlan::CutOff(runs) if !runs.is_empty()))
            }
        }
    }
}

#[test]
fn the_bottleneck_explains_the_time_and_what_its_edge_costs() {
    for instance in small_instances(800) {
        let Ok(solution) = Solver::new(&instance.path()).solve(2) else { continue };
        let Some(bottleneck) = Bottleneck::of(&instance.path(), &solution.sinks) else {
            assert_eq!(solution.time, 0.0);
            continue;
        };
        assert_close!(bottleneck.travel + bottleneck.queue, solution.time);
        assert_close!(bottleneck.weight, instance.weights[bottleneck.vertices.clone()].iter().sum());
        let mut widened: Instance = instance.clone();
        if let Some(edge) = bottleneck.edge {
            assert_close!(bottleneck.queue, bottleneck.weight / instance.capacities[edge]);
            widened.capacities[edge] = f64::INFINITY;
        }
        let times = check::plan_times(&widened.path(), &solution.sinks).unwrap();
        assert_close!(bottleneck.relieved_time, times.into_iter().fold(0.0, f64::max), "{instance:?}");
    }
}
