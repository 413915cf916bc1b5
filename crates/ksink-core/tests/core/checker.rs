use ksink_core::check::{Flaw, lower_bound, plan_times};
use ksink_core::{Path, Point, Sink, Site};
use ksink_testkit::oracle;

use crate::small_instances;

#[test]
fn no_choice_of_witnesses_proves_more_than_the_optimum() {
    for instance in small_instances(700).filter(|instance| instance.weights.len() <= 7) {
        let n = instance.weights.len();
        let optima = oracle::optima(&instance);
        for chosen in 1..1usize << n {
            let witnesses: Vec<usize> = (0..n).filter(|vertex| chosen >> vertex & 1 == 1).collect();
            for k in [witnesses.len() - 1, n] {
                let bound = lower_bound(&instance.path(), k, &witnesses).unwrap_or(0.0);
                assert!(bound <= optima[k] * (1.0 + 1e-12), "{witnesses:?} at {k} of {instance:?}");
            }
        }
    }
}

#[test]
fn each_flaw_is_named() {
    let sites = [Site::Allowed, Site::Allowed, Site::Forbidden, Site::Existing, Site::Allowed];
    let path = Path::new(&[1.0, 2.0, 3.0, 0.0, 0.0], &[1.0; 4], &[1.0, 1.0, 1.0, 0.0])
        .unwrap()
        .with_sites(&sites)
        .unwrap();
    let new = |vertex, vertices| Sink::new(Point::Vertex(vertex), vertices, false);
    let inside = |edge, offset| Sink::new(Point::Edge { edge, offset }, 0..3, false);
    let existing = |vertices| Sink::new(Point::Vertex(3), vertices, true);
    assert_eq!(plan_times(&path, &[new(1, 0..2), existing(2..5)]), Ok(vec![2.0, 4.0]));
    for (sinks, flaw) in [
        (vec![new(1, 0..9)], Flaw::OutOfRange(0)),
        (vec![inside(0, 1.5)], Flaw::OutOfRange(0)),
        (vec![new(1, 0..3), existing(2..4)], Flaw::Overlap(1)),
        (vec![new(1, 0..1), existing(1..4)], Flaw::OutsideGroup(0)),
        (vec![new(2, 0..3), existing(3..4)], Flaw::ForbiddenSite(0)),
        (vec![inside(1, 0.5), existing(3..4)], Flaw::ForbiddenSite(0)),
        (vec![new(3, 0..4)], Flaw::WronglyMarked(0)),
        (vec![new(4, 0..5)], Flaw::Blocked(0)),
        (vec![new(1, 0..4)], Flaw::MissingExisting(3)),
        (vec![new(1, 0..2), existing(3..4)], Flaw::Uncovered(2)),
    ] {
        assert_eq!(plan_times(&path, &sinks), Err(flaw));
    }
    assert_eq!(plan_times(&path.with_vertices_only(true), &[inside(0, 0.5)]), Err(Flaw::ForbiddenSite(0)));
    for witnesses in [[0, 9], [1, 1], [0, 3]] {
        assert_eq!(lower_bound(&path, 1, &witnesses), Err(Flaw::BadWitness(1)));
    }
    assert_eq!(lower_bound(&path, 2, &[0, 1]), Err(Flaw::WitnessCount));
}
