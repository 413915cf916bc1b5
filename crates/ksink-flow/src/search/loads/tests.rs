//! The loads that pivots keep up, against following each vertex's signs.

use fastrand::Rng;
use ksink_core::Site;

use super::forest::{Loads, Node, Tally};
use super::pivot::Pivots;
use super::sites::turns_of;
use super::terms::Terms;
use crate::evaluation::nearest_signs;
use crate::families::{Family, Regime};
use crate::graph::{Edge, Graph, NONE};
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
            Pivots::default().sweep(&mut loads, &terms, &turns, 500, temperature, &mut rng);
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
