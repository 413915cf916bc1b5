//! Split routing: weight divides over the edges in any way, and differently over time.

mod arcs;
mod circle;
mod deadline;
mod export;
mod flows;
mod grain;
mod labels;
mod outflow;
mod pool;
mod preflow;
mod proof;
mod quickest;
mod retry;
mod shares;
mod sites;
mod steps;
mod stocks;
mod trial;
mod wave;

pub(crate) use deadline::{most_safe, safe_bound};
pub use flows::{Batch, EdgeFlow, Flows};
pub use proof::{Bottleneck, SiteCuts};
pub(crate) use quickest::{TimeBound, flows_along, quickest, time_bound};
pub(crate) use shares::{Share, shares};
pub(crate) use sites::{quickest_sites_among, safest_sites};
pub(crate) use stocks::{Stock, stocks};

#[cfg(test)]
mod tests;
