//! The answer.

use std::ops::Range;

use crate::Point;

/// One sink of a plan, with the vertices that it drains.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sink {
    /// Where it stands.
    pub point: Point,
    /// Its group. A sink that [`Solver::evaluate`](crate::Solver::evaluate) was given inside an
    /// edge may stand just outside its group, or have an empty one; every other stands within.
    pub vertices: Range<usize>,
    /// The group's weight.
    pub weight: f64,
    /// When the last of the group arrives.
    pub time: f64,
    /// Whether the sink was there already.
    pub existing: bool,
}

impl Sink {
    /// A sink for a plan made elsewhere, to be given to [`check::plan_times`](crate::check::plan_times).
    /// Its weight and time start at zero.
    pub fn new(point: Point, vertices: Range<usize>, existing: bool) -> Self {
        Self { point, vertices, weight: 0.0, time: 0.0, existing }
    }
}

/// A plan, with its proof if it is an optimum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The time of the slowest sink.
    pub time: f64,
    /// The number of new sinks that were allowed. The plan has fewer if fewer are as fast.
    pub k: usize,
    /// The sinks from left to right, every existing one among them.
    pub sinks: Vec<Sink>,
    /// Vertices that prove that `k` new sinks cannot be faster; see
    /// [`check::lower_bound`](crate::check::lower_bound). Empty if the time is zero or the sinks
    /// were given.
    pub witnesses: Vec<usize>,
    /// For a deadline, vertices that prove that `k - 1` new sinks would miss it.
    pub deadline_witnesses: Vec<usize>,
}

impl Solution {
    pub(crate) fn new(k: usize, sinks: Vec<Sink>, witnesses: Vec<usize>) -> Self {
        let time = sinks.iter().map(|sink| sink.time).fold(0.0, f64::max);
        Self { time, k, sinks, witnesses, deadline_witnesses: Vec::new() }
    }

    pub(crate) fn built(&self) -> usize {
        self.sinks.iter().filter(|sink| !sink.existing).count()
    }
}
