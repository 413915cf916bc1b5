//! Checks flows over time and the proofs that go with them.

mod bottleneck;
mod fault;
mod flows;
mod site_cuts;

#[cfg(test)]
pub use bottleneck::{bottleneck_safe, bottleneck_time};
pub use fault::SplitFault;
pub use flows::flows;
pub use site_cuts::{site_cuts_safe, site_cuts_time};
