//! Verifies plans and proofs. It shares no code with the solvers but the [`Graph`](crate::Graph).

mod bounds;
mod flaw;
mod path;
mod plan;
mod signs;
mod split;

pub use bounds::{InvalidProof, safe_bound, time_bound};
pub use flaw::Flaw;
pub use plan::{Checked, plan};
pub use split::SplitFault;
#[cfg(test)]
pub(crate) use split::{bottleneck_safe, bottleneck_time, flows, site_cuts_safe, site_cuts_time};
