//! What the paper's two searches know so far about the candidate values OPT(l, r).

use crate::feasibility::Feasibility;
use crate::numeric::admitting;

pub(super) struct Candidates<'a, F> {
    feasibility: &'a F,
    k: usize,
    /// The greatest candidate known to be too little time.
    pub low: f64,
    /// The least candidate known to be enough.
    pub high: f64,
}

impl<'a, F: Feasibility> Candidates<'a, F> {
    pub fn new(feasibility: &'a F, k: usize) -> Self {
        let mut candidates = Self { feasibility, k, low: f64::NEG_INFINITY, high: f64::INFINITY };
        candidates.is_enough(0.0);
        candidates
    }

    pub fn is_undecided(&self, candidate: f64) -> bool {
        self.low < candidate && candidate < self.high
    }

    /// Whether `candidate` is feasible. Tests it only if earlier tests do not tell.
    pub fn is_enough(&mut self, candidate: f64) -> bool {
        if self.is_undecided(candidate) {
            let sweep = self.feasibility.sweep(admitting(candidate), self.k, [None, None]);
            *(if sweep.is_feasible(self.k) { &mut self.high } else { &mut self.low }) = candidate;
        }
        candidate >= self.high
    }
}
