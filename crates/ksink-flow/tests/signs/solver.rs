//! The questions, asked through the public solver and checked by the checkers.

use std::ops::ControlFlow;
use std::time::Duration;

use ksink_flow::{
    Family, Graph, NoPlan, Options, Outcome, Proof, Regime, Routing, Site, Solution, Solver, check,
};
use ksink_testkit::networks;

use crate::outcome::assert_adds_up;
use crate::support::{Plan, assert_near, changed, graph};

fn solver(graph: &Graph, routing: Routing) -> Solver<'_> {
    Solver::new(graph, Options::default().routing(routing).single_threaded(true))
}

fn existing(graph: &Graph) -> Vec<usize> {
    (0..graph.vertices().len()).filter(|&vertex| graph.vertices()[vertex].site == Site::Existing).collect()
}

/// Checks the plan and every proof of a solution for which sites were chosen.
#[track_caller]
fn verify(graph: &Graph, solution: &Solution, name: &str) {
    let (open, routing) = (existing(graph), solution.routes.routing());
    let checked = check::plan(graph, &solution.sinks, &solution.routes, solution.deadline).expect(name);
    assert_near(checked.time, solution.time, name);
    assert_near(checked.safe.unwrap_or(-1.0), solution.safe.unwrap_or(-1.0), name);
    assert!(solution.sinks.len() <= open.len() + solution.k, "{name}");
    let bound = check::time_bound(graph, &open, solution.k, routing, &solution.proof).expect(name);
    assert!(
        solution.lower_bound <= bound * (1.0 + 1e-10) && bound <= solution.time * (1.0 + 1e-10),
        "{name}"
    );
    if let (Some(deadline), Some(upper)) = (solution.deadline, solution.upper_bound) {
        let bound = check::safe_bound(graph, &open, solution.k, routing, deadline, &solution.upper_proof)
            .expect(name);
        assert_near(bound, upper, name);
    }
    if let (Some(deadline), Some(least @ 1..)) = (solution.deadline, solution.least_k) {
        assert!(
            check::time_bound(graph, &open, least - 1, routing, &solution.least_proof).expect(name)
                > deadline,
            "{name}"
        );
    }
}

#[test]
fn every_case_is_solved_to_proven_optimality() {
    for case in networks::cases() {
        for (routing, optima) in [(Routing::Signs, &case.signs), (Routing::Split, &case.split)] {
            for (k, &optimum) in optima.iter().enumerate() {
                let name = format!("{} {routing:?} {k}", case.name);
                let Ok(solution) = solver(&case.graph, routing).solve(k) else {
                    assert_eq!(optimum, f64::INFINITY, "{name}");
                    continue;
                };
                assert_near(solution.time, optimum, &name);
                assert!(solution.is_optimal(), "{name}");
                verify(&case.graph, &solution, &name);
            }
        }
    }
}

#[test]
fn every_case_gets_its_most_safe_weight() {
    for case in networks::cases() {
        for (k, &most) in case.safe.iter().enumerate() {
            let name = format!("{} {k}", case.name);
            let [signs, split] = [Routing::Signs, Routing::Split].map(|routing| {
                let solution = solver(&case.graph, routing).most_safe(k, case.deadline.unwrap());
                verify(&case.graph, &solution, &name);
                assert!(
                    solution.upper_bound.unwrap() <= solution.safe.unwrap() * (1.0 + 1e-9) + 1e-9,
                    "{name}"
                );
                solution.safe.unwrap()
            });
            assert_near(signs, most, &name);
            assert!(split >= signs * (1.0 - 1e-9), "{name}");
        }
    }
}

#[test]
fn every_case_gets_its_fewest_sinks() {
    for (index, case) in networks::cases().iter().enumerate() {
        for (routing, optima) in [(Routing::Signs, &case.signs), (Routing::Split, &case.split)] {
            let optimum = optima[index % optima.len()];
            for deadline in [optimum, 0.99 * optimum].into_iter().filter(|deadline| deadline.is_finite()) {
                let name = format!("{} {routing:?} {deadline}", case.name);
                let fewest = optima.iter().position(|&time| time <= deadline);
                match solver(&case.graph, routing).meet_deadline(deadline) {
                    Ok(solution) => {
                        verify(&case.graph, &solution, &name);
                        assert!(solution.time <= deadline * (1.0 + 1e-9), "{name}");
                        assert_eq!(
                            solution.least_k,
                            Some(solution.sinks.len() - existing(&case.graph).len()),
                            "{name}"
                        );
                        assert_eq!(fewest, solution.least_k.filter(|&least| least < optima.len()), "{name}");
                    }
                    Err(no_plan) => assert!(
                        fewest.is_none() && matches!(no_plan, NoPlan::TooSlow { proved: true, .. }),
                        "{name}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_curve_never_rises_and_split_is_never_slower() {
    for seed in 0..40 {
        let graph = networks::random(8, seed);
        let [signs, split] = [Routing::Signs, Routing::Split].map(|routing| {
            let curve = solver(&graph, routing).curve(3);
            for solution in curve.iter().flatten() {
                verify(&graph, solution, &format!("{seed}"));
                let plan = Plan {
                    graph: graph.clone(),
                    sinks: solution.sinks.clone(),
                    routes: solution.routes.clone(),
                };
                assert_adds_up(&plan, 0.6 * solution.time, seed);
            }
            let figures = |point: &Result<Solution, _>| {
                point.as_ref().map_or([f64::INFINITY; 2], |s| [s.time, s.lower_bound])
            };
            let figures: Vec<_> = curve.iter().map(figures).collect();
            assert!(figures.is_sorted_by(|a, b| a[0] >= b[0] && a[1] >= b[1]), "{seed}");
            figures
        });
        assert!(signs.iter().zip(&split).all(|(signs, split)| split[0] <= signs[0] * (1.0 + 1e-9)), "{seed}");
    }
}

#[test]
fn a_path_gets_the_corridor_s_time_and_its_proof() {
    for (seed, family) in ksink_core::Family::ALL.iter().enumerate() {
        let rows: Vec<[f64; 3]> = family.generate(70, seed as u64).collect();
        let [weights, lengths, capacities] =
            [0, 1, 2].map(|column| rows.iter().map(|row| row[column]).collect::<Vec<_>>());
        let path = ksink_core::Path::new(&weights, &lengths[..69], &capacities[..69])
            .unwrap()
            .with_vertices_only(true);
        // The vertices are numbered from the middle, so that their order has to be found.
        let number = |position: usize| (position + 35) % 70;
        let edges: Vec<_> =
            (0..69).map(|at| (number(at + 1), number(at), lengths[at], capacities[at])).collect();
        let graph = graph(&[&weights[35..], &weights[..35]].concat(), &edges);
        for k in [1, 5] {
            let solution = solver(&graph, Routing::Signs).solve(k).unwrap();
            assert_near(solution.time, ksink_core::Solver::new(&path).solve(k).unwrap().time, family);
            assert!(solution.is_optimal() && matches!(solution.proof, Proof::Path { .. }));
            verify(&graph, &solution, family.name());
        }
    }
}

#[test]
fn networks_too_large_to_go_through_get_plans_that_verify() {
    let mut planned = 0;
    for seed in 0..8 {
        let graph = changed(&networks::random(55, seed), |vertices, _| {
            vertices.iter_mut().skip(seed as usize % 4 * 15).for_each(|vertex| vertex.size = f64::INFINITY);
        });
        let solver = Solver::new(&graph, Options::default());
        if let Ok(solution) = solver.solve(3 + seed as usize) {
            verify(&graph, &solution, &format!("{seed}"));
            planned += 1;
        }
    }
    assert!(planned >= 4, "{planned}");
}

#[test]
fn the_result_is_the_same_for_any_number_of_threads() {
    let graph = Family::Grid.generate(50, Regime::Queues, 3).unwrap().graph;
    let solution = solver(&graph, Routing::Signs).solve(2).unwrap();
    assert_eq!(solution, Solver::new(&graph, Options::default()).solve(2).unwrap());
    verify(&graph, &solution, "grid");
}

#[test]
fn signs_are_never_slower_than_nearest_even_with_no_time() {
    for &family in Family::ALL {
        let graph = family.generate(200, Regime::Queues, 0).unwrap().graph;
        let nearest = solver(&graph, Routing::Nearest).evaluate(&[7], None).unwrap();
        let hurried = Solver::new(&graph, Options::default().time_limit(Some(Duration::ZERO)));
        assert!(hurried.evaluate(&[7], None).unwrap().time <= nearest.time);
        for solution in
            [hurried.solve(3), Ok(hurried.most_safe(2, 100.0)), hurried.meet_deadline(nearest.time / 2.0)]
        {
            verify(&graph, &solution.unwrap(), family.name());
        }
    }
}

#[test]
fn an_observer_stops_the_search_and_gets_the_best_so_far() {
    let graph = Family::Grid.generate(500, Regime::Queues, 0).unwrap().graph;
    let mut seen = f64::INFINITY;
    let solver = Solver::new(&graph, Options::default().time_limit(Some(Duration::from_secs(3600)))).observe(
        |progress| {
            seen = progress.time;
            if seen.is_finite() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    let solution = solver.solve(4).unwrap();
    drop(solver);
    assert!(solution.stopped && solution.time <= seen);
    verify(&graph, &solution, "stopped");
}

#[test]
fn ties_go_to_the_lower_mean_and_no_sink_is_idle() {
    // The delay at 0 sets the time whatever is built, so the second sink goes to the crowd.
    let edges = [(0, 1, 10.0, 9.0), (1, 2, 10.0, 9.0), (1, 3, 10.0, 9.0), (3, 4, 1.0, 9.0)];
    let graph = changed(&graph(&[1.0, 0.0, 2.0, 50.0, 0.0], &edges), |vertices, _| vertices[0].delay = 100.0);
    for (k, sinks) in [(2, &[0, 3][..]), (5, &[0, 2, 3])] {
        let solution = solver(&graph, Routing::Signs).solve(k).unwrap();
        assert_eq!((solution.time, &solution.sinks[..]), (100.0, sinks));
        assert!(
            Outcome::of(&graph, sinks, &solution.routes).vertices.iter().all(|vertex| vertex.sink.is_some())
        );
    }
}

#[test]
fn each_obstacle_is_named() {
    let star = graph(&[100.0, 0.0, 0.0, 5.0], &[(0, 1, 1.0, 1.0), (0, 2, 1.0, 1.0)]);
    let star = changed(&star, |vertices, _| {
        vertices[0].site = Site::Forbidden;
        vertices.iter_mut().for_each(|vertex| vertex.size = 60.0);
    });
    let signs = solver(&star, Routing::Signs);
    assert_eq!(signs.evaluate(&[0], None), Err(NoPlan::BadSite(0)));
    assert!(
        matches!(signs.evaluate(&[1], None), Err(NoPlan::CutOff { vertices, weight: 5.0, .. }) if vertices == [3])
    );
    assert!(matches!(signs.solve(1), Err(NoPlan::TooFewSinks { least: 2, .. })));
    assert!(matches!(
        signs.evaluate(&[1, 3], None),
        Err(NoPlan::TooLittleRoom { weight: 100.0, room: 60.0, .. })
    ));
    assert!(
        matches!(signs.solve(3), Err(NoPlan::Stranded { weight: 40.0, proved: true, vertices, .. }) if vertices == [0])
    );
    let split = solver(&star, Routing::Split);
    assert_near(split.solve(3).unwrap().time, 51.0, "split");
    assert!(
        matches!(split.meet_deadline(20.0), Err(NoPlan::TooSlow { vertices, proved: true, .. }) if vertices[0].0 == 0)
    );
}
