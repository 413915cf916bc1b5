//! Operation counts for the complexity tests. Outside those tests, counting compiles to nothing.

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    /// One line added to an envelope or compared in it, or one O(1) merge.
    Probe,
    /// One candidate value OPT(l, r) evaluated by a search.
    Entry,
    /// One edge read by the default solver's cost structure.
    Scan,
}

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn count(_: Operation, _times: usize) {}

#[cfg(test)]
thread_local!(static COUNTS: [std::cell::Cell<usize>; 3] = Default::default());

#[cfg(test)]
pub(crate) fn count(operation: Operation, times: usize) {
    COUNTS.with(|counts| counts[operation as usize].update(|count| count + times));
}

/// How often `work` performs `operation` on this thread.
#[cfg(test)]
pub(crate) fn measure<T>(operation: Operation, work: impl FnOnce() -> T) -> f64 {
    let read = || COUNTS.with(|counts| counts[operation as usize].get());
    let before = read();
    work();
    (read() - before) as f64
}

#[cfg(test)]
mod tests;
