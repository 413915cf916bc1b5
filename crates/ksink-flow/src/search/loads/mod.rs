//! A search for where queues decide. It counts only how much each edge carries, against what the edge
//! can pass by a target time. A move then touches one cycle of edges, and is many times cheaper than on streams.

mod forest;
mod pivot;
mod prices;
mod sites;
mod terms;
#[cfg(test)]
mod tests;
mod walker;

pub(super) use walker::Walker;
