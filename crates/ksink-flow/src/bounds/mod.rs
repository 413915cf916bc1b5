//! Why nothing can be faster. Each kind of bound yields a proof as plain data.
//!
//! [`demands`] finds sets of vertices that cannot be emptied in time without new sinks.
//! [`covering`] shows that no k sinks meet them all, and [`losses`] how much they must leave
//! unmet. [`exhaustive`] tries every plan of a small network.

mod covering;
mod demands;
mod exhaustive;
mod losses;
mod packed;
pub(crate) mod proof;
#[cfg(test)]
mod tests;

pub(crate) use covering::{Prover, Screen, least_sinks};
pub(crate) use exhaustive::exhaustive;
pub(crate) use losses::most_safe;
pub(crate) use proof::Bound;
pub use proof::{CoveringProof, ExhaustiveProof, LossProof, Proof};
