//! Summarises blocks of edges four at a time, one in each lane of a vector.
//!
//! A lane does the same arithmetic in the same order on every CPU, so the bits never differ.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

use super::Stretch;
use super::scan::CHUNK;
use super::summary::Summary;
use crate::Path;
use crate::numeric::BLOCKED_CAPACITY;

const LANES: usize = 4;

/// Fills `leaves` from the runs of [`CHUNK`] edges that begin with the `first`-th.
pub(super) fn summarise(level: Level, path: &Path, path_pace: f64, first: usize, leaves: &mut [Summary]) {
    let quarter = leaves.len().div_ceil(LANES);
    dispatch!(level, simd => {
        for step in 0..quarter {
            // Each lane reads its own quarter from end to end, which the CPU can fetch ahead.
            let (mut indices, mut starts) = ([0; LANES], [0; LANES]);
            for lane in 0..LANES {
                indices[lane] = (lane * quarter + step).min(leaves.len() - 1);
                starts[lane] = (first + indices[lane]) * CHUNK;
            }
            let lanes = Lanes::read(simd, path, path_pace, starts);
            for lane in 0..LANES {
                leaves[indices[lane]] = lanes.summary(lane);
            }
        }
    });
}

/// The fields of four summaries.
struct Lanes<S: Simd> {
    weight: [f64x4<S>; 2],
    length: f64x4<S>,
    capacity: f64x4<S>,
    pace: f64x4<S>,
    worst: [[f64x4<S>; 2]; 2],
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn read(simd: S, path: &Path, path_pace: f64, starts: [usize; LANES]) -> Self {
        let weights = rows(&path.weights[1..], starts);
        let (lengths, capacities) = (rows(path.lengths, starts), rows(path.capacities, starts));
        let mut least = [f64x4::splat(simd, f64::INFINITY); LANES];
        for at in (0..CHUNK).step_by(LANES) {
            for (least, part) in least.iter_mut().zip(parts(simd, capacities, at)) {
                *least = least.min(part);
            }
        }
        let [a, b, c, d] = transposed(least);
        let capacity = a.min(b).min(c.min(d));
        let paces = [f64x4::splat(simd, 1.0) / capacity.max(BLOCKED_CAPACITY), f64x4::splat(simd, path_pace)];

        let mut length = f64x4::splat(simd, 0.0);
        let [mut weight, mut left, mut right] = [[length; 2]; 3];
        let mut from_left = transposed(parts(simd, rows(path.weights, starts), 0))[0];
        for at in (0..CHUNK).step_by(LANES) {
            let edges = transposed(parts(simd, lengths, at));
            for (from_right, edge) in transposed(parts(simd, weights, at)).into_iter().zip(edges) {
                weight = [weight[0] + from_left, weight[1] + from_right];
                length += edge;
                for which in 0..2 {
                    left[which] = left[which].max(weight[0] * paces[which]) + edge;
                    right[which] = right[which].max(length) + from_right * paces[which];
                }
                from_left = from_right;
            }
        }
        Self { weight, length, capacity, pace: paces[0], worst: [left, right] }
    }

    #[inline(always)]
    fn summary(&self, lane: usize) -> Summary {
        let pair = |pair: &[f64x4<S>; 2]| [pair[0][lane], pair[1][lane]];
        Summary {
            stretch: Stretch {
                weight: pair(&self.weight),
                length: self.length[lane],
                capacity: self.capacity[lane],
            },
            pace: self.pace[lane],
            worst: [pair(&self.worst[0]), pair(&self.worst[1])],
        }
    }
}

// `map` is not always inlined, and what is not inlined loses the wide instructions.
#[inline(always)]
fn rows(values: &[f64], [a, b, c, d]: [usize; LANES]) -> [&[f64]; LANES] {
    [&values[a..][..CHUNK], &values[b..][..CHUNK], &values[c..][..CHUNK], &values[d..][..CHUNK]]
}

/// Four values of each row, from `at` on.
#[inline(always)]
fn parts<S: Simd>(simd: S, [a, b, c, d]: [&[f64]; LANES], at: usize) -> [f64x4<S>; LANES] {
    [
        f64x4::from_slice(simd, &a[at..at + LANES]),
        f64x4::from_slice(simd, &b[at..at + LANES]),
        f64x4::from_slice(simd, &c[at..at + LANES]),
        f64x4::from_slice(simd, &d[at..at + LANES]),
    ]
}

#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f64x4<S>; LANES]) -> [f64x4<S>; LANES] {
    let (even, odd) = (a.interleave(c), b.interleave(d));
    let (front, back) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
    [front.0, front.1, back.0, back.1]
}
