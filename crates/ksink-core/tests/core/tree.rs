use ksink_core::{Path, Point, Solver, Tree};
use ksink_testkit::{Instance, assert_close, oracle};

#[test]
fn every_query_on_every_range() {
    for seed in 0..24 {
        let n = 1 + seed as usize * 5 % 13;
        let instance = Instance::random(seed, n);
        let tree = Tree::new(&instance.path()).unwrap();
        let inside = (0..n - 1).map(|edge| Point::Edge { edge, offset: instance.lengths[edge] / 4.0 });
        let points: Vec<Point> = (0..n).map(Point::Vertex).chain(inside).collect();
        for (first, last) in (0..n).flat_map(|first| (first..n).map(move |last| (first, last))) {
            for &point in &points {
                assert_close!(
                    tree.time_to(first..last + 1, point).time,
                    oracle::time_to(&instance, first, last, point)
                );
            }
            let best = tree.best_sink(first..last + 1);
            assert_close!(
                best.time,
                oracle::best_single(&instance, first, last),
                "{first}..={last} of {instance:?}"
            );
            // The critical vertex and those beyond it take as long alone.
            let (Point::Vertex(split) | Point::Edge { edge: split, .. }) = best.point;
            let alone = best.critical.map_or(0.0, |critical| match critical <= split {
                true => oracle::time_to(&instance, first, critical, best.point),
                false => oracle::time_to(&instance, critical, last, best.point),
            });
            assert_close!(alone, best.time);
        }
        for (k, optimum) in oracle::optima(&instance).into_iter().enumerate().skip(1) {
            assert!(
                tree.is_feasible(optimum, k)
                    && (optimum == 0.0 || !tree.is_feasible(optimum * (1.0 - 1e-9), k))
            );
        }
    }
}

/// The counter-examples of the manual's page on the algorithms.
#[test]
fn where_the_paper_must_not_be_followed_to_the_letter() {
    let time = |weights: &[f64], lengths: &[f64], capacities: &[f64], k| {
        let path = Path::new(weights, lengths, capacities).unwrap();
        let time = Solver::new(&path).solve(k).unwrap().time;
        assert!(Tree::new(&path).unwrap().is_feasible(time, k));
        time
    };
    assert_eq!(time(&[1.0, 1.0], &[10.0], &[1.0], 1), 6.0);
    assert_eq!(time(&[100.0, 1.0], &[1.0], &[1.0], 1), 2.0);
    assert_eq!(time(&[10.0, 10.0, 100.0], &[1.0, 1.0], &[10.0, 1.0], 1), 21.0);
    assert_eq!(time(&[1.0, 100.0, 1.0], &[1.0, 1.0], &[1.0, 1.0], 1), 2.0);
    assert_eq!(time(&[1.0, 1.0, 0.0], &[2.0, 100.0], &[1.0, 1.0], 1), 2.0);
}
