//! Flows over time, as plain data.

use serde::{Deserialize, Serialize};

use crate::graph::Graph;

/// How weight moves under split routing. What has reached a vertex and not left it waits there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flows {
    /// Each direction of an edge that is used, in the order of the edges.
    pub edges: Vec<EdgeFlow>,
    /// Every open sink, ascending, with the weight that it keeps.
    pub kept: Vec<(usize, f64)>,
}

impl Flows {
    /// Flows from saved parts. Only [`check::plan`](crate::check::plan) tells whether they are feasible.
    pub fn new(edges: Vec<EdgeFlow>, kept: Vec<(usize, f64)>) -> Self {
        Self { edges, kept }
    }
}

/// What enters one edge from one of its ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EdgeFlow {
    /// The edge.
    pub edge: usize,
    /// Whether the weight enters at the edge's `to` end.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reversed: bool,
    /// In order of time, without overlap.
    pub batches: Vec<Batch>,
}

impl EdgeFlow {
    /// A flow from saved parts.
    pub fn new(edge: usize, reversed: bool, batches: Vec<Batch>) -> Self {
        Self { edge, reversed, batches }
    }

    /// The vertex that the weight leaves, the one that it reaches, and the time between.
    pub(crate) fn ends(&self, graph: &Graph) -> (usize, usize, f64) {
        let edge = &graph.edges()[self.edge];
        if self.reversed { (edge.to, edge.from, edge.transit) } else { (edge.from, edge.to, edge.transit) }
    }

    /// All the weight that takes this direction.
    pub fn weight(&self) -> f64 {
        self.batches.iter().map(|batch| batch.weight).sum()
    }
}

/// Weight that enters an edge at an even rate, or all at once if `start == end`.
///
/// It is saved as `[start, end, weight]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 3]", into = "[f64; 3]")]
pub struct Batch {
    /// When the first of it enters.
    pub start: f64,
    /// When the last of it enters.
    pub end: f64,
    /// How much enters.
    pub weight: f64,
}

impl From<[f64; 3]> for Batch {
    fn from([start, end, weight]: [f64; 3]) -> Self {
        Self { start, end, weight }
    }
}

impl From<Batch> for [f64; 3] {
    fn from(batch: Batch) -> Self {
        [batch.start, batch.end, batch.weight]
    }
}
