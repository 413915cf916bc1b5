//! What the search and the bounds are asked.

use ksink_core::Site;
use serde::{Deserialize, Serialize};

use crate::graph::Graph;

/// How weight finds its way to the sinks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Routing {
    /// All that leaves a vertex takes one edge, its sign: a confluent flow.
    #[default]
    Signs,
    /// Weight divides over the edges in any way, and differently over time.
    Split,
    /// Weight takes the shortest way to the nearest sink, and goes on from there if that is full.
    Nearest,
}

/// The plans in question: those that open `open` and at most `k` candidates, under `routing`.
/// An evaluation is the case `k == 0`, with the given sinks among `open`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question<'a> {
    pub graph: &'a Graph,
    /// Ascending, and with every existing sink.
    pub open: &'a [usize],
    pub k: usize,
    pub routing: Routing,
}

impl Question<'_> {
    pub fn is_open(&self, vertex: usize) -> bool {
        self.open.binary_search(&vertex).is_ok()
    }

    /// Whether one of the `k` new sinks may stand at `vertex`.
    pub fn is_candidate(&self, vertex: usize) -> bool {
        self.k > 0 && self.graph.vertices()[vertex].site == Site::Allowed && !self.is_open(vertex)
    }

    /// Where the `k` new sinks may stand, ascending.
    pub fn candidates(&self) -> Vec<usize> {
        (0..self.graph.vertex_count()).filter(|&vertex| self.is_candidate(vertex)).collect()
    }

    /// The open sinks and `sites`, ascending.
    pub fn with_open(&self, sites: &[usize]) -> Vec<usize> {
        let mut sinks = [self.open, sites].concat();
        sinks.sort_unstable();
        sinks.dedup();
        sinks
    }
}
