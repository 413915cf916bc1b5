//! Search in the sorted matrix of all OPT(l, r) (the paper's section 6.1, after Frederickson and
//! Johnson).

use super::candidates::Candidates;
use crate::feasibility::Feasibility;

/// A square of the matrix, named by its least corner, with its least and greatest entries.
#[derive(Clone, Copy)]
struct Square {
    row: usize,
    column: usize,
    corners: [f64; 2],
}

/// Evaluates O(n) entries and makes O(log n) tests.
///
/// Each round quarters the squares, then tests medians of their corners until few are undecided.
/// A square with no undecided corner is dropped unless it straddles the optimum, and only one
/// square on each diagonal can. So a round keeps O(squares along a side), which sums to O(n).
pub(crate) fn sorted_matrix(feasibility: &impl Feasibility, k: usize) -> f64 {
    let n = feasibility.vertex_count();
    let mut candidates = Candidates::new(feasibility, k);
    // Entries grow down and to the right. Padding repeats the last row and column.
    let entry = |row: usize, column: usize| {
        let (first, last) = ((n - 1).saturating_sub(row), column.min(n - 1));
        if first < last { feasibility.candidate(first, last) } else { 0.0 }
    };
    let side = n.next_power_of_two();
    let mut size = side;
    let mut squares = vec![Square { row: 0, column: 0, corners: [0.0, entry(n - 1, n - 1)] }];
    loop {
        let allowance = if size == 1 { 0 } else { side / size / 2 };
        let mut undecided: Vec<f64> = squares.iter().flat_map(|square| square.corners).collect();
        loop {
            undecided.retain(|&corner| candidates.is_undecided(corner));
            if undecided.len() <= allowance {
                break;
            }
            let middle = undecided.len() / 2;
            candidates.is_enough(*undecided.select_nth_unstable_by(middle, f64::total_cmp).1);
        }
        squares.retain(|square| square.corners[1] > candidates.low && square.corners[0] < candidates.high);
        if size == 1 || squares.is_empty() {
            return candidates.high;
        }
        size /= 2;
        squares = squares.iter().flat_map(|square| quarters(square, size, n, entry)).collect();
    }
}

/// The quarters, of side `size`, that hold more than padding.
fn quarters(
    square: &Square,
    size: usize,
    n: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> impl Iterator<Item = Square> {
    [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter_map(move |quarter| {
        let (row, column) = (square.row + quarter.0 * size, square.column + quarter.1 * size);
        if row >= n || column >= n {
            return None;
        }
        let corners = match (quarter, size) {
            ((0, 0), 1) => [square.corners[0]; 2],
            ((1, 1), 1) => [square.corners[1]; 2],
            (_, 1) => [entry(row, column); 2],
            ((0, 0), _) => [square.corners[0], entry(row + size - 1, column + size - 1)],
            ((1, 1), _) => [entry(row, column), square.corners[1]],
            _ => [entry(row, column), entry(row + size - 1, column + size - 1)],
        };
        Some(Square { row, column, corners })
    })
}
