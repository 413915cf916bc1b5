//! Better signs and better sites. The search proposes; only evaluation says what a plan costs.

mod anneal;
mod chain;
mod changes;
mod divert;
mod lane;
mod live;
mod loads;
mod model;
mod plan;
mod refine;
mod rounds;
mod sketch;
mod streams;
mod survey;
mod team;

pub(crate) use plan::{Goal, Plan};
pub(crate) use rounds::Search;
