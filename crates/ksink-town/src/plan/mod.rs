//! Plans and curves: the questions, the answers, and their saved form.

mod answers;
mod curve;
pub(crate) mod gap;
mod no_plan;
mod parts;
mod proof;
mod questions;
mod record;
mod sentences;
mod settings;
mod verify;
mod ways;

use std::sync::{Arc, OnceLock};

pub use answers::{Assignment, Bottleneck, Cause, Queue, Shelter};
pub use curve::{Curve, CurvePoint};
use ksink_flow::{Graph, Outcome, Proof, Routes, Routing, Site};
use serde::{Deserialize, Serialize};
pub use settings::{Progress, Settings};
pub use verify::SavedPlan;

use crate::town::Town;

/// What a plan is the answer to, with any deadline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    /// How long the user's own shelters take.
    Given(Option<f64>),
    Fastest,
    Fewest(f64),
    MostSafe(f64),
}

impl Question {
    fn deadline(self) -> Option<f64> {
        match self {
            Self::Given(deadline) => deadline,
            Self::Fastest => None,
            Self::Fewest(deadline) | Self::MostSafe(deadline) => Some(deadline),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Stats {
    pub read_seconds: f64,
    pub solve_seconds: f64,
}

/// The proof of each bound that a plan states.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Proofs {
    #[serde(default)]
    lower_bound: Proof,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<Proof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    least_k: Option<Proof>,
}

/// What is worked out from the routes when it is first needed.
#[derive(Clone, Debug, Default)]
struct Derived {
    outcome: OnceLock<Outcome>,
    late: OnceLock<Vec<f64>>,
    nearest_time: OnceLock<f64>,
}

/// Where the shelters stand, how people get there, and how close to the best that is proved to be.
/// All its times include the delays.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) town: Town,
    pub(crate) settings: Settings,
    pub(crate) graph: Arc<Graph>,
    pub(crate) question: Question,
    k: usize,
    /// The shelters' places, in order.
    pub(crate) sinks: Vec<usize>,
    pub(crate) routes: Routes,
    time: f64,
    lower_bound: f64,
    safe: Option<f64>,
    upper_bound: Option<f64>,
    least_k: Option<usize>,
    proofs: Proofs,
    pub(crate) stats: Option<Stats>,
    derived: Derived,
}

fn finite(time: f64) -> Option<f64> {
    time.is_finite().then_some(time)
}

impl Plan {
    /// When the last person is safe, in seconds. Under a deadline, `None` says that some never are.
    pub fn time(&self) -> Option<f64> {
        finite(self.time)
    }

    /// A time that no plan with `k` new shelters, or with the evaluated ones, can beat. It is
    /// infinite if no such plan gets everyone to shelter.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Whether the bound reaches the time, to 1 part in 10⁹. Where the question was the most people
    /// safe, whether the upper bound reaches those.
    pub fn is_optimal(&self) -> bool {
        match (self.question, self.upper_bound.zip(self.safe)) {
            (Question::MostSafe(_), Some((most, safe))) => gap::is_closed(most, safe),
            _ => self.time.is_finite() && gap::is_closed(self.time, self.lower_bound),
        }
    }

    /// The number of new shelters that were allowed, needed for the deadline, or proposed.
    pub fn k(&self) -> usize {
        self.k
    }

    /// How people find their way.
    pub fn routing(&self) -> Routing {
        self.settings.routing
    }

    /// The deadline, if the question had one.
    pub fn deadline(&self) -> Option<f64> {
        self.question.deadline()
    }

    /// The people who are safe by the deadline.
    pub fn safe(&self) -> Option<f64> {
        self.safe
    }

    /// The most people that any plan could have safe by the deadline, where that is known.
    pub fn upper_bound(&self) -> Option<f64> {
        self.upper_bound
    }

    /// Where the fewest shelters were asked for: a number below which none meets the deadline.
    pub fn least_k(&self) -> Option<usize> {
        self.least_k
    }

    /// The link that each place's sign points along; `None` under split routing.
    pub fn signs(&self) -> Option<&[Option<usize>]> {
        self.routes.signs()
    }

    /// The people of each place who are not safe by the deadline; empty if there is none.
    pub fn late(&self) -> &[f64] {
        self.derived.late.get_or_init(|| match self.deadline() {
            Some(deadline) if gap::is_closed(self.time, deadline) => vec![0.0; self.town.place_count()],
            Some(deadline) => Outcome::late(&self.graph, &self.sinks, &self.routes, deadline),
            None => Vec::new(),
        })
    }

    /// The time if shelters fill first come, first served; `None` if some then find no room.
    pub fn first_come_time(&self) -> Option<f64> {
        finite(self.outcome().first_come_time)
    }

    /// The time of these shelters if everyone goes to the nearest; `None` if some then find none.
    pub fn nearest_time(&self) -> Option<f64> {
        let time = || Routes::nearest(&self.graph, &self.sinks).time(&self.graph, &self.sinks);
        finite(*self.derived.nearest_time.get_or_init(time))
    }

    pub(crate) fn outcome(&self) -> &Outcome {
        self.derived.outcome.get_or_init(|| Outcome::of(&self.graph, &self.sinks, &self.routes))
    }

    /// The places of the new shelters.
    pub(crate) fn new_places(&self) -> impl Iterator<Item = usize> {
        self.sinks.iter().copied().filter(|&place| self.graph.vertices()[place].site != Site::Existing)
    }

    pub(crate) fn built(&self) -> usize {
        self.new_places().count()
    }
}
