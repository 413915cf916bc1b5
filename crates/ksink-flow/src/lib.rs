//! Evacuation times, sink locations and proven bounds on dynamic flow networks.
//!
//! Vertices hold weight, which may start late. Each edge takes a time to cross and admits so much
//! weight per unit of time; the rest queues. Sinks stand at vertices and may have a size. The problem
//! is to choose `k` sinks, and routes to them, so that the last weight is safe soonest. It is NP-hard,
//! so each plan comes with a lower bound and its proof.
//!
//! ```
//! use ksink_flow::{Edge, Graph, Options, Routing, Solver, Vertex, check};
//!
//! // A crowd with two ways to vertex 1: one short and narrow, one long and wide.
//! let edges = vec![Edge::new(0, 1, 10.0, 1.0), Edge::new(0, 1, 20.0, 2.0)];
//! let graph = Graph::new(vec![Vertex::new(60.0), Vertex::new(0.0)], edges)?;
//! let evaluate = |routing| Solver::new(&graph, Options::default().routing(routing)).evaluate(&[1], None);
//! assert_eq!(evaluate(Routing::Nearest)?.time, 70.0);
//!
//! let plan = evaluate(Routing::Signs)?;
//! assert!(plan.time == 50.0 && plan.is_optimal());
//! assert_eq!(check::plan(&graph, &plan.sinks, &plan.routes, None)?.time, 50.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Solver`] finds plans, [`Outcome`] tells what happens under one, and [`check`] verifies plans and
//! proofs with code of its own.
//!
//! # Accuracy
//!
//! A returned time is that of the returned plan, to 1 part in 10⁹. Arrivals that exceed a size, or
//! miss a deadline, by less than 1 part in 10¹¹ are taken to fit.

mod bounds;
pub mod check;
mod detour;
mod effort;
mod evaluation;
mod families;
mod graph;
mod outcome;
mod question;
mod routes;
mod search;
mod solver;
mod split;
mod stream;

pub use bounds::{CoveringProof, ExhaustiveProof, LossProof, Proof};
pub use detour::Detour;
pub use families::{Family, Generated, Regime};
pub use graph::{Edge, Graph, InvalidInput, Quantity, Vertex};
pub use ksink_core::Site;
pub use outcome::{Cause, Curve, EdgeOutcome, Outcome, Reason, Share, SinkOutcome, VertexOutcome};
pub use question::Routing;
pub use routes::Routes;
pub use solver::{NoPlan, Options, Progress, Solution, Solver};
pub use split::{Batch, EdgeFlow, Flows, SiteCuts};
