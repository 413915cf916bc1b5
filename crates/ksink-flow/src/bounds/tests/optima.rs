//! No bound is beyond the optimum, and those that should reach it do.

use ksink_core::Site;
use ksink_testkit::networks;

use super::{ask, checked_time, covering_bound, greatest_safe, is_tight, least_time, loss_bound};
use crate::bounds::{Prover, Screen, exhaustive, least_sinks};
use crate::check;
use crate::effort::{Effort, Watch};
use crate::families::{Family, Regime};
use crate::graph::{Edge, Graph, Vertex};
use crate::question::Routing;

#[test]
fn the_exhaustive_search_proves_every_exact_case() {
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (k, &optimum) in case.signs.iter().enumerate() {
            assert!(is_tight(least_time(&graph, k), optimum), "{} with {k}", case.name);
        }
        for (k, &optimum) in case.safe.iter().enumerate() {
            assert!(
                is_tight(optimum, greatest_safe(&graph, k, case.deadline.unwrap())),
                "{} with {k}",
                case.name
            );
        }
    }
}

#[test]
fn covering_is_never_above_an_exact_case_and_mostly_reaches_it() {
    let (mut tight, mut all) = (0, 0);
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (routing, optima) in [(Routing::Signs, &case.signs), (Routing::Split, &case.split)] {
            for (k, &optimum) in optima.iter().enumerate() {
                // With no target to stop it, a wrong bound would show.
                assert!(
                    covering_bound(&graph, k, routing, f64::INFINITY) <= optimum,
                    "{} with {k}",
                    case.name
                );
                tight += usize::from(is_tight(covering_bound(&graph, k, routing, optimum), optimum));
                all += 1;
            }
        }
    }
    assert!(10 * tight >= 8 * all, "{tight} of {all}");
}

#[test]
fn losses_never_exceed_an_exact_case_and_mostly_near_it() {
    let (mut near, mut all) = (0, 0);
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (k, &optimum) in case.safe.iter().enumerate() {
            let bound = loss_bound(&graph, k, case.deadline.unwrap(), 0.9 * optimum);
            assert!(bound >= optimum, "{} with {k}", case.name);
            near += usize::from(bound <= 1.05 * optimum + 1e-6);
            all += 1;
        }
    }
    assert!(10 * near >= 7 * all, "{near} of {all}");
}

#[test]
fn no_bound_beats_the_optimum_of_a_random_network() {
    for seed in 0..300 {
        let (graph, k) = (own!(networks::random(4 + seed as usize % 6, seed)), seed as usize % 4);
        let time = least_time(&graph, k);
        assert!(
            covering_bound(&graph, k, Routing::Signs, f64::INFINITY) <= time * (1.0 + 1e-9),
            "seed {seed}"
        );
        let deadline = (seed % 37) as f64;
        assert!(
            loss_bound(&graph, k, deadline, 0.0) >= greatest_safe(&graph, k, deadline) * (1.0 - 1e-9),
            "seed {seed}"
        );
    }
}

#[test]
fn without_queues_the_k_center_is_exact() {
    for seed in 0..60 {
        let (n, k) = (12 + seed as usize % 20, 1 + seed as usize % 3);
        let graph = own!(networks::random(n, seed));
        let vertices = graph.vertices().iter().map(|&vertex| Vertex { size: f64::INFINITY, ..vertex });
        let edges = graph.edges().iter().map(|&edge| Edge { capacity: f64::INFINITY, ..edge });
        let graph = Graph::new(vertices.collect(), edges.collect()).unwrap();
        let mut lengths = vec![vec![f64::INFINITY; n]; n];
        for (from, lengths) in lengths.iter_mut().enumerate() {
            lengths[from] = graph.vertices()[from].delay;
            for tail in (0..n).cycle().take(n * n) {
                for arc in graph.arcs_from(tail) {
                    lengths[arc.other as usize] =
                        lengths[arc.other as usize].min(lengths[tail] + arc.transit);
                }
            }
        }
        let radius = |sites: &[usize]| {
            let sinks = || graph.sites(Site::Existing).chain(sites.iter().copied());
            let nearest = |from: usize| sinks().map(|sink| lengths[from][sink]).fold(f64::INFINITY, f64::min);
            (0..n).filter(|&from| graph.vertices()[from].weight > 0.0).map(nearest).fold(0.0, f64::max)
        };
        let sites: Vec<usize> = graph.sites(Site::Allowed).collect();
        let choice = |code: usize| {
            (0..k as u32).map(|at| sites[code / sites.len().pow(at) % sites.len()]).collect::<Vec<_>>()
        };
        let optimum =
            (0..sites.len().pow(k as u32)).map(|code| radius(&choice(code))).fold(radius(&[]), f64::min);
        ask(&graph, k, Routing::Signs, |question, effort| {
            let mut prover = Prover::new(question);
            assert_eq!(radius(&prover.k_center(effort)), optimum, "seed {seed}");
            assert!(is_tight(checked_time(question, prover.bound()), optimum), "seed {seed}");
        });
    }
}

#[test]
fn the_least_number_of_sinks_is_proved_and_never_too_high() {
    let mut proved = 0;
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (enough, &deadline) in case.signs.iter().enumerate().filter(|(_, time)| time.is_finite()) {
            ask(&graph, 5, Routing::Signs, |question, effort| {
                let (least, proof) = least_sinks(question, deadline, effort);
                assert!(least <= enough, "{}", case.name);
                if least > 0 {
                    assert!(
                        check::time_bound(&graph, question.open, least - 1, Routing::Signs, &proof).unwrap()
                            > deadline
                    );
                    proved += usize::from(least == enough);
                }
            });
        }
    }
    assert!(proved > 400, "{proved}");
}

#[test]
fn no_bound_beats_the_optimum_of_a_generated_town() {
    for (seed, &family) in (0..10).zip(Family::ALL.iter().cycle()) {
        let (graph, k) = (family.generate(14, Regime::Queues, seed).unwrap().graph, seed as usize % 3);
        let (bound, time) = (covering_bound(&graph, k, Routing::Signs, f64::INFINITY), least_time(&graph, k));
        assert!(bound <= time * (1.0 + 1e-9) && bound >= 0.85 * time, "{bound} for {time} with seed {seed}");
    }
}

#[test]
fn a_wide_street_cannot_feed_two_narrow_ones() {
    // Two streets of 3 lead to three exits of 2. Each can fork to the middle exit at another vertex.
    let mut vertices = vec![Vertex { site: Site::Forbidden, ..Vertex::new(0.0) }; 8];
    (vertices[0].weight, vertices[1].weight, vertices[7].site) = (600.0, 600.0, Site::Existing);
    let streets = [
        (0, 2, 3.0),
        (1, 3, 3.0),
        (2, 4, 3.0),
        (3, 5, 3.0),
        (2, 6, 3.0),
        (3, 6, 3.0),
        (4, 7, 2.0),
        (5, 7, 2.0),
        (6, 7, 2.0),
    ];
    let graph =
        Graph::new(vertices, streets.map(|(from, to, capacity)| Edge::new(from, to, 0.0, capacity)).into())
            .unwrap();
    assert!(is_tight(covering_bound(&graph, 0, Routing::Signs, 300.0), 300.0));
    assert!(is_tight(covering_bound(&graph, 0, Routing::Split, 200.0), 200.0));
}

#[test]
fn effort_in_small_parts_gives_the_same_proof() {
    let graph = Family::Grid.generate(80, Regime::Queues, 1).unwrap().graph;
    let bounds = [1000, u64::MAX].map(|steps| {
        ask(&graph, 3, Routing::Split, |question, _| {
            let mut prover = Prover::new(question);
            prover.k_center(&mut Effort::new(&Watch::new(None, 1), u64::MAX));
            while !prover.is_finished(1e6) {
                prover.advance(1e6, &mut Effort::new(&Watch::new(None, 1), steps));
            }
            checked_time(question, prover.bound());
            prover.bound().clone()
        })
    });
    assert_eq!(bounds[0], bounds[1]);
}

#[test]
fn a_screen_passes_the_best_sites_until_their_time_is_too_short() {
    let (mut stopped, mut all) = (0, 0);
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (k, &optimum) in case.signs.iter().enumerate().skip(1).filter(|(_, time)| time.is_normal()) {
            ask(&graph, k, Routing::Signs, |question, effort| {
                let (mut sites, _) = exhaustive(question, None, f64::INFINITY, effort).unwrap().plan.unwrap();
                sites.retain(|&site| !question.is_open(site));
                let mut screen = Screen::new(question, effort);
                screen.aim(0.5 * optimum, effort);
                stopped += usize::from(!screen.passes(&sites, effort));
                screen.aim(optimum, effort);
                assert!(screen.passes(&sites, effort), "{} with {k}", case.name);
                assert!((0..sites.len()).all(|at| screen.vacancy(&sites, at, &mut 0).suits(sites[at])));
                all += 1;
            });
        }
    }
    assert!(10 * stopped >= 9 * all, "{stopped} of {all}");
}
