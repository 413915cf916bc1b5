//! What the default solver knows of a range of edges without reading it.
//!
//! Were every edge to pass one unit of weight in time `pace`, a side's time would be a convex
//! function of that pace. A summary keeps it at the two paces that most often decide, the range's
//! own slowest and the whole path's slowest, and the chord between them bounds the rest.

use super::scan::Outside;
use super::{Side, Stretch};
use crate::numeric::{BLOCKED_CAPACITY, greater, lesser};

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub stretch: Stretch,
    /// The pace of the range's narrowest edge.
    pub pace: f64,
    /// For each side, at least its time at the range's own pace and at the path's.
    pub worst: [[f64; 2]; 2],
}

#[inline(always)]
pub(super) fn pace_of(capacity: f64) -> f64 {
    1.0 / greater(BLOCKED_CAPACITY, capacity)
}

impl Summary {
    pub const EMPTY: Self = Self { stretch: Stretch::EMPTY, pace: 0.0, worst: [[0.0; 2]; 2] };

    #[inline]
    pub fn merge(left: &Self, right: &Self, path_pace: f64) -> Self {
        let pace = greater(left.pace, right.pace);
        let worst = |side: Side| {
            let [far, near] = side.far_first([left, right]);
            let join = |far_time: f64, near_time: f64, pace: f64| {
                greater(far_time + near.stretch.length, near_time + far.stretch.weight[side as usize] * pace)
            };
            [
                join(far.worst_at(side, pace, path_pace), near.worst_at(side, pace, path_pace), pace),
                join(far.worst[side as usize][1], near.worst[side as usize][1], path_pace),
            ]
        };
        Self {
            stretch: left.stretch.join(right.stretch),
            pace,
            worst: [worst(Side::Left), worst(Side::Right)],
        }
    }

    /// No vertex of the range costs more than this.
    #[inline(always)]
    pub fn bound(&self, side: Side, outside: Outside, path_pace: f64) -> f64 {
        let pace = greater(self.pace, pace_of(outside.capacity));
        self.worst_at(side, pace, path_pace) + outside.weight * pace + outside.length
    }

    #[inline(always)]
    fn worst_at(&self, side: Side, pace: f64, path_pace: f64) -> f64 {
        let [own, slowest] = self.worst[side as usize];
        // The path's pace leaves out blocked edges, and past it only the total weight is a bound.
        let slope = if pace <= path_pace { (slowest - own) / (path_pace - self.pace) } else { f64::INFINITY };
        own + greater(0.0, lesser(self.stretch.weight[side as usize], slope)) * (pace - self.pace)
    }
}
