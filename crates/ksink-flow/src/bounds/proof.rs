//! Proofs as plain data, and the constants that give them their meaning. `docs/proofs.md` says why they hold.

use serde::{Deserialize, Serialize};

pub(crate) use super::packed::Packed;
use crate::graph::Graph;
use crate::split::SiteCuts;

/// Later than any plan ends. What cannot be done by then cannot be done at all.
pub(crate) const FOREVER: f64 = 1e150;

/// Sooner than any plan ends that takes time at all.
pub(crate) const INSTANT: f64 = 1e-150;

/// The share by which a tight bound stays on the safe side of the optimum.
pub(crate) const TIGHT: f64 = 5e-10;

/// The weight in a [`LossProof`] that counts a demand once.
pub(crate) const WHOLE: u32 = 1 << 15;

/// How many arcs around a site count as its approaches.
pub(crate) const APPROACH_ARCS: usize = 150;

/// Whether an [`ExhaustiveProof`] may speak of this network.
pub(crate) fn is_small(graph: &Graph) -> bool {
    graph.vertex_count() <= 48 && graph.edges().len() <= 128
}

/// The most partial plans that the search behind an [`ExhaustiveProof`] may look at.
pub(crate) const MOST_PARTIAL_PLANS: u64 = 1_000_000;

/// The most that rounding can add to a sum over the vertices or along a way, as a share of it.
pub(crate) fn rounding(graph: &Graph) -> f64 {
    (graph.vertex_count() as f64 * f64::EPSILON / 2.0).max(1e-12)
}

/// Why no plan can do better than a bound. The functions of [`check`](crate::check) verify it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Proof {
    /// No time is negative, and no more weight is safe than there is.
    #[default]
    Trivial,
    /// No choice of sinks meets all of some demands in time.
    Covering(CoveringProof),
    /// Every choice of sinks leaves some weight out at the deadline.
    Losses(LossProof),
    /// Every choice of sinks and signs was tried.
    Exhaustive(ExhaustiveProof),
    /// Every choice of sinks has one of these bottlenecks, even under split routing.
    Cuts(SiteCuts),
    /// The network is a path, and some of these positions along it must share a sink under signs.
    #[non_exhaustive]
    Path {
        /// As for [`ksink_core::check::lower_bound`].
        witnesses: Vec<usize>,
    },
}

/// A bound and its proof.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound {
    pub value: f64,
    pub proof: Proof,
}

impl Bound {
    pub fn trivial(value: f64) -> Self {
        Self { value, proof: Proof::Trivial }
    }
}

/// Demands at one time, and a tree of cases in each of which they cannot all be met.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CoveringProof {
    pub(crate) time: f64,
    /// The sites whose intake is to be limited by the streets around them.
    pub(crate) approaches: Packed,
    /// The sites whose intake is to be limited by the signs around them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) entrances: Vec<Entrance>,
    pub(crate) demands: Vec<Demand>,
    /// In preorder.
    pub(crate) cases: Vec<Case>,
}

/// Cases that cover all signs on the approaches of a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entrance {
    pub site: u32,
    /// In preorder. 0 ends a case. i + 1 is followed by the case that the approaches' arc i is a sign,
    /// and by the case that it is not.
    pub tree: Packed,
}

/// Demands at the deadline, and how much each counts toward the weight that is left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LossProof {
    /// The weights of the demands of single vertices, out of [`WHOLE`].
    pub(crate) vertices: Packed,
    pub(crate) sets: Vec<(Set, u32)>,
}

/// What a search of all plans found that none of them does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExhaustiveProof {
    /// The time that none meets, or the weight that none exceeds by the deadline.
    pub(crate) limit: f64,
}

/// Something that the new sinks of every plan must provide between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Demand {
    /// A sink that all of this vertex's weight can reach.
    Vertex(u32),
    /// Intake for the weight of a set.
    Set(Set),
    /// An earlier demand, cut into so many parts, with each sink's share rounded to whole parts.
    Rounded { demand: u32, parts: f64 },
    /// The demand of one of several sets, depending on the signs.
    Signs(SignCases),
}

/// Cases that cover all signs, each with a set that its signs trap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SignCases {
    pub sets: Vec<Set>,
    /// In preorder. 2v is followed by a case for each arc from vertex v, and 2i + 1 is the set i.
    pub tree: Packed,
}

/// Vertices whose weight is too much for the open sinks and the exits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Set {
    pub members: Packed,
    /// Whatever leaves the members early enough to reach one of these is taken to be safe.
    pub havens: Packed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Case {
    /// Two cases follow: at most `most` new sinks stand in `region`, or more do.
    Either { region: Packed, most: u32 },
    /// With these weights on the demands, and on the assumptions by depth, the best sites fall short.
    Short { demands: Packed, assumptions: Packed },
}
