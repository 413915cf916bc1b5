//! Parametric search (the paper's section 6, after Megiddo and Arumugam et al.).

use super::candidates::Candidates;
use crate::feasibility::Feasibility;

/// Runs the greedy sweep at a time just under the unknown optimum, with O(k log n) tests.
///
/// Each group ends at the last `r` whose OPT(first, r) is infeasible, found by binary search. That
/// sweep must fail, so the optimum is among the candidates that the binary searches turned down.
pub(crate) fn parametric(feasibility: &impl Feasibility, k: usize) -> f64 {
    let n = feasibility.vertex_count();
    let mut candidates = Candidates::new(feasibility, k);
    let mut first = 0;
    for _ in 0..k {
        if first == n || candidates.high == 0.0 {
            break;
        }
        let (mut served, mut unserved) = (first, n);
        while unserved - served > 1 {
            let last = served.midpoint(unserved);
            if candidates.is_enough(feasibility.candidate(first, last)) {
                unserved = last;
            } else {
                served = last;
            }
        }
        first = unserved;
    }
    candidates.high
}
