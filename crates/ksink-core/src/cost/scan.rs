//! Costs by linear scan.

use std::ops::Range;

use super::{Reach, Side};
use crate::Path;
use crate::counters::{Operation, count};
use crate::numeric::{BLOCKED_CAPACITY, greater, lesser};

/// The most edges that [`slowest`] takes.
pub(super) const CHUNK: usize = 32;

/// The most edges that [`left_reach_among_few`] takes.
pub(super) const FEW: usize = 10;

/// What lies outside a range of edges, as seen by a flow through it.
#[derive(Clone, Copy)]
pub(super) struct Outside {
    /// The weight that comes from farther away.
    pub weight: f64,
    /// The length still to go.
    pub length: f64,
    /// The least capacity still to pass.
    pub capacity: f64,
}

impl Outside {
    pub const NOTHING: Self = Self { weight: 0.0, length: 0.0, capacity: f64::INFINITY };
}

/// The greatest cost of a vertex among at most [`CHUNK`] edges, and the outside as seen by the
/// next edges farther out (less their weight).
#[inline(always)]
pub(super) fn slowest(path: &Path, side: Side, edges: Range<usize>, outside: Outside) -> (f64, Outside) {
    let size = edges.len();
    count(Operation::Scan, size);
    let [weights, lengths, capacities] = path.lane(side, edges);
    let Outside { mut weight, mut length, mut capacity } = outside;
    let mut crowds = [0.0; CHUNK];
    let crowds = &mut crowds[..size];
    for step in 0..size {
        let at = side.inward(step, size);
        weight += weights[at];
        crowds[at] = weight;
    }
    let mut time = 0.0;
    for step in (0..size).rev() {
        let at = side.inward(step, size);
        length += lengths[at];
        capacity = lesser(capacity, capacities[at]);
        // Adding zero turns -0 into 0, which would otherwise divide to minus infinity.
        time = greater(time, length + crowds[at] / (capacity + 0.0));
    }
    (time, Outside { weight: 0.0, length, capacity })
}

/// The right side's reach: the running minimum of how much more weight fits. O(1) an edge.
#[inline]
pub(super) fn right_reach(path: &Path, edges: Range<usize>, budget: f64) -> usize {
    let [weights, lengths, capacities] = path.lane(Side::Right, edges.clone());
    let (mut distance, mut capacity, mut room) = (0.0, f64::INFINITY, f64::INFINITY);
    let mut taken = 0;
    while taken < weights.len() {
        distance += lengths[taken];
        capacity = lesser(capacity, capacities[taken]);
        // No time to spare at unlimited capacity gives NaN, which rightly limits nothing.
        room = lesser(room, (budget - distance) * capacity) - weights[taken];
        if room < 0.0 || distance > budget {
            break;
        }
        taken += 1;
    }
    count(Operation::Scan, taken + 1);
    edges.start + taken
}

/// The left side's reach, in amortised O(1) an edge.
///
/// The time to vertex `s` is `x_s` plus the greatest `W[start,h] / c_e − x_h` over `h ≤ e < s`.
/// Each `h` is a line in `1 / c_e`, and these are kept as an upper envelope. The greatest value
/// only grows, so a line that has been overtaken never matters again.
pub(super) fn left_reach(path: &Path, edges: Range<usize>, budget: f64) -> Reach {
    let mut lines: Vec<(f64, f64)> = Vec::with_capacity(CHUNK);
    let (mut head, mut weight, mut distance, mut lead) = (0, 0.0, 0.0, 0.0);
    for edge in edges.clone() {
        count(Operation::Scan, 1);
        weight += path.weights[edge];
        while let [.., (w0, x0), (w1, x1)] = lines[head..]
            && (x1 - x0) * (weight - w1) >= (distance - x1) * (w1 - w0)
        {
            lines.pop();
        }
        if lines.last().is_none_or(|&(last, _)| weight > last) {
            lines.push((weight, distance));
        }
        let capacity = path.capacities[edge] + 0.0;
        while let [(w0, x0), (w1, x1), ..] = lines[head..]
            && w1 - w0 >= (x1 - x0) * capacity
        {
            head += 1;
        }
        lead = greater(lead, lines[head].0 / capacity - lines[head].1);
        distance += path.lengths[edge];
        if distance + lead > budget {
            return Reach { vertex: edge, beyond: distance + lead };
        }
    }
    Reach { vertex: edges.end, beyond: f64::INFINITY }
}

/// The left side's reach by trying every pair of vertex and edge, which for a few edges is the
/// quickest way. `None` unless there are [`FEW`] edges and the reach ends among them.
#[inline(always)]
pub(super) fn left_reach_among_few(path: &Path, edges: Range<usize>, budget: f64) -> Option<Reach> {
    let [weights, lengths, capacities] = path.lane(Side::Left, edges.clone());
    let (weights, lengths, capacities) =
        (weights.first_chunk::<FEW>()?, lengths.first_chunk::<FEW>()?, capacities.first_chunk::<FEW>()?);
    let (mut crowds, mut distances) = ([0.0; FEW], [0.0; FEW]);
    let (mut weight, mut distance, mut lead) = (0.0, 0.0, 0.0);
    for edge in 0..FEW {
        count(Operation::Scan, 1);
        weight += weights[edge];
        (crowds[edge], distances[edge]) = (weight, distance);
        let pace = 1.0 / (capacities[edge] + 0.0);
        lead = greater(
            lead,
            (0..=edge).map(|vertex| crowds[vertex] * pace - distances[vertex]).fold(0.0, greater),
        );
        distance += lengths[edge];
        if distance + lead > budget {
            return Some(Reach { vertex: edges.start + edge, beyond: distance + lead });
        }
    }
    None
}

/// A vertex that the left side cannot pass within `budget`, and usually the one that it reaches.
///
/// This is [`left_reach`] without the envelope and its unpredictable branches: it weighs only the
/// vertex at each edge and the worst vertex for the narrowest edges so far.
#[inline]
pub(super) fn left_reach_at_most(path: &Path, edges: Range<usize>, budget: f64) -> usize {
    let [weights, lengths, capacities] = path.lane(Side::Left, edges.clone());
    let (mut weight, mut distance, mut slowest_pace, mut lead_at_slowest, mut lead) =
        (0.0, 0.0, 0.0, 0.0, 0.0);
    let mut taken = 0;
    while taken < weights.len() {
        weight += weights[taken];
        let pace = 1.0 / (capacities[taken] + BLOCKED_CAPACITY);
        slowest_pace = greater(slowest_pace, pace);
        lead_at_slowest = greater(lead_at_slowest, weight * slowest_pace - distance);
        let discounted = lead_at_slowest - weight * (slowest_pace - pace);
        lead = greater(lead, discounted);
        distance += lengths[taken];
        if distance + lead > budget {
            break;
        }
        taken += 1;
    }
    count(Operation::Scan, taken + 1);
    edges.start + taken
}
