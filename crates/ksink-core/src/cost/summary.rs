//! What the default solver knows of a range of edges without reading it.

use super::scan::{CHUNK, Outside};
use super::{Side, Stretch};
use crate::Path;
use crate::numeric::{BLOCKED_CAPACITY, greater, lesser};

/// A range's totals and an upper bound on each side's time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub stretch: Stretch,
    /// The time that one unit of weight takes through the narrowest edge.
    pace: f64,
    /// At least each side's time if every edge were the narrowest; exactly that if every edge is.
    worst: [f64; 2],
}

fn pace_of(capacity: f64) -> f64 {
    1.0 / greater(BLOCKED_CAPACITY, capacity)
}

impl Summary {
    pub const EMPTY: Self = Self { stretch: Stretch::EMPTY, pace: 0.0, worst: [0.0; 2] };

    /// Reads the `block`-th run of [`CHUNK`] edges.
    #[inline]
    pub fn of_block(path: &Path, block: usize) -> Self {
        let edges = block * CHUNK..(block + 1) * CHUNK;
        let [from_left, lengths, capacities] = path.lane(Side::Left, edges.clone());
        let [from_right, ..] = path.lane(Side::Right, edges);
        let mut least = [f64::INFINITY; 8];
        for (at, &capacity) in capacities.iter().enumerate() {
            least[at % 8] = lesser(least[at % 8], capacity);
        }
        let capacity = least.into_iter().fold(f64::INFINITY, lesser);
        let pace = pace_of(capacity);
        let (mut weight, mut length, mut worst) = ([0.0; 2], 0.0, [0.0; 2]);
        for at in 0..CHUNK {
            weight = [weight[0] + from_left[at], weight[1] + from_right[at]];
            length += lengths[at];
            worst = [
                greater(worst[0], weight[0] * pace) + lengths[at],
                greater(worst[1], length) + from_right[at] * pace,
            ];
        }
        Self { stretch: Stretch { weight, length, capacity }, pace, worst }
    }

    pub fn merge(left: &Self, right: &Self) -> Self {
        let pace = greater(left.pace, right.pace);
        let worst = Side::BOTH.map(|side| {
            let [far, near] = side.far_first([left, right]);
            greater(
                far.worst_at(side, pace) + near.stretch.length,
                near.worst_at(side, pace) + far.stretch.weight[side as usize] * pace,
            )
        });
        Self { stretch: left.stretch.join(right.stretch), pace, worst }
    }

    /// No vertex of the range costs more than this.
    #[inline(always)]
    pub fn bound(&self, side: Side, outside: Outside) -> f64 {
        let pace = greater(self.pace, pace_of(outside.capacity));
        self.worst_at(side, pace) + outside.weight * pace + outside.length
    }

    #[inline(always)]
    fn worst_at(&self, side: Side, pace: f64) -> f64 {
        self.worst[side as usize] + self.stretch.weight[side as usize] * (pace - self.pace)
    }
}
