//! Lower bounds on the time: no k sites meet all the demands, shown by branching and cutting.

mod branching;
mod pool;
mod probe;
mod prover;
mod row;
mod screen;
mod simplex;
mod swaps;
mod tree;

pub(crate) use prover::{Prover, least_sinks};
pub(crate) use screen::Screen;
