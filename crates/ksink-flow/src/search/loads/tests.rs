//! The loads that pivots keep up, against following each vertex's signs.

use fastrand::Rng;
use ksink_core::Site;

use super::forest::{Loads, Node, Tally};
use super::pivot::Pivots;
use super::sites::turns_of;
use super::terms::Terms;
use crate::effort::{Effort, Watch};
use crate::evaluation::nearest_signs;
use crate::families::{Family, Regime};
use crate::graph::{Edge, Graph, NONE, Vertex};
use crate::question::{Question, Routing};

/// What comes to `vertex` without spilling, and from how many vertices.
fn gathered(nodes: &[Node], terms: &Terms, vertex: usize) -> (f32, u32) {
    let behind = (0..terms.places.len()).filter(|&tail| nodes[tail].next as usize == vertex);
    behind.fold((terms.places[vertex].weight, 1), |(weight, count), tail| {
        let (coming, from) = gathered(nodes, terms, tail);
        (weight + coming.min(nodes[tail].room), count + from)
    })
}

#[test]
fn pivots_keep_the_loads_of_a_forest_and_a_descent_lowers_the_energy() {
    let watch = Watch::new(None, 1);
    let effort = &mut Effort::new(&watch, u64::MAX);
    for (seed, &family) in (0..20).zip(Family::ALL.iter().cycle()) {
        let town = family.generate(60, Regime::Queues, seed).unwrap().graph;
        // With no transit, what an edge passes does not depend on the signs downstream.
        let edges = town.edges().iter().map(|&edge| Edge { transit: 0.0, ..edge });
        let graph = Graph::new(town.vertices().to_vec(), edges.collect()).unwrap();
        let open: Vec<usize> = graph.sites(Site::Existing).collect();
        let question = Question { graph: &graph, open: &open, k: 0, routing: Routing::Signs };
        let terms = Terms::new(&graph, 1500.0);
        let mut loads = Loads::new(question, &terms, &open, &nearest_signs(&town, &open));
        let (mut tally, mut rng) = (Tally::default(), Rng::with_seed(seed));
        let turns: Vec<_> = turns_of(&graph, 0..60).collect();
        loads.refresh(&terms, &mut tally);
        for temperature in [3.0, 0.0, 0.3, 0.0] {
            let before = loads.standing.energy;
            Pivots::default().sweep(&mut loads, &terms, (&turns, 500), temperature, &mut rng, effort);
            for (vertex, node) in loads.nodes[..60].iter().enumerate() {
                let (weight, count) = gathered(&loads.nodes, &terms, vertex);
                assert!((node.inflow - weight).abs() < 0.02 && node.count == count, "seed {seed}");
                assert_eq!(node.edge == NONE, open.contains(&vertex), "seed {seed}");
            }
            assert_eq!(loads.upstream(open[0] as u32).len() as u32 + 1, loads.nodes[open[0]].count);
            loads.refresh(&terms, &mut tally);
            assert!(temperature > 0.0 || loads.standing.energy <= before + 0.01, "seed {seed}");
            assert!(loads.standing.spilled > 0.0, "seed {seed}");
        }
    }
}

#[test]
fn a_sweep_over_long_cycles_ends_with_its_effort() {
    let n = 4000;
    let rails = (2..n).map(|vertex| (vertex - 2, vertex));
    let edges = rails.chain((0..n).step_by(2).map(|vertex| (vertex, vertex + 1)));
    let edges = edges.map(|(from, to)| Edge::new(from, to, 1.0, 1.0)).collect();
    let ladder = Graph::new(vec![Vertex::new(1.0); n], edges).unwrap();
    let question = Question { graph: &ladder, open: &[0, 1], k: 0, routing: Routing::Signs };
    let terms = Terms::new(&ladder, 1e5);
    let mut loads = Loads::new(question, &terms, &[0, 1], &nearest_signs(&ladder, &[0, 1]));
    loads.refresh(&terms, &mut Tally::default());
    let turns: Vec<_> = turns_of(&ladder, 0..n as u32).collect();
    let watch = Watch::new(None, 1);
    let effort = &mut Effort::new(&watch, 100_000);
    Pivots::default().sweep(&mut loads, &terms, (&turns, turns.len()), 0.0, &mut Rng::with_seed(0), effort);
    assert!((100_000..120_000).contains(&effort.spent()), "{}", effort.spent());
}
