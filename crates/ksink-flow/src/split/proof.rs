//! Why no routing can do better, as plain data.

use serde::{Deserialize, Serialize};

/// A proof for given sinks, under any routing: the weight of `sources`, less the sizes of the `full`
/// sinks, must get to the other sinks. One static minimum-cost flow tells how much can by when.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bottleneck {
    /// Vertices, ascending.
    pub sources: Vec<usize>,
    /// Sinks, ascending.
    pub full: Vec<usize>,
}

/// A [`Bottleneck`] that holds with a sink at every candidate site but the `closed` ones.
/// So a plan that does better opens one of those.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteCut {
    /// What holds the plan up.
    pub bottleneck: Bottleneck,
    /// Candidate sites, ascending.
    pub closed: Vec<usize>,
}

/// A proof for a choice of sites, under any routing: no k sites include a closed site of every cut.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteCuts {
    pub(crate) cuts: Vec<SiteCut>,
}

impl From<Bottleneck> for SiteCuts {
    /// The proof for k = 0, where no site is a candidate.
    fn from(bottleneck: Bottleneck) -> Self {
        Self { cuts: vec![SiteCut { bottleneck, closed: Vec::new() }] }
    }
}
