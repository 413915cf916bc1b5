//! Puts a planner's questions to the solver.

use std::sync::Arc;
use std::time::Instant;

use ksink_flow::{Graph, NoPlan, Routing, Site, Solution};
use ksink_read::quantity::check_time;
use ksink_show::words::number;
use ksink_show::{Error, Result, refuse};

use super::curve::Curve;
use super::settings::Settings;
use super::{Plan, Proofs, Question, Stats, no_plan};
use crate::town::Town;
use crate::town::data::Maps;

/// The longest curve, in shelters.
const MOST_K: usize = 1000;
/// Flows over time take kilobytes for each place.
const MOST_SPLIT_PLACES: usize = 500_000;

/// Each of these fails with [`ErrorKind::NoPlan`](crate::ErrorKind::NoPlan), and says why, if there
/// is no plan; and with bad input if the settings do not fit the town.
impl Town {
    /// The fastest way found to the existing shelters and to new ones at the places `at`. With a
    /// deadline it also counts who is safe by then, and is an answer even if some never are.
    pub fn evaluate(&self, at: &[usize], deadline: Option<f64>, settings: &Settings) -> Result<Plan> {
        let asking = Asking::new(self, Question::Given(deadline), settings)?;
        for &place in at {
            if place >= self.place_count() {
                refuse!(
                    "--at: there is no place {place}. Places count from 0 to {}.",
                    self.place_count() - 1
                );
            }
            if self.site(place) == Site::Forbidden {
                refuse!("--at: nothing may be built at {}, {}.", self.label(place), why_forbidden(self));
            }
        }
        match (settings.solver(&asking.graph).evaluate(at, deadline), deadline) {
            (Err(_), Some(deadline)) => asking.plan(Ok(asking.safest_at(at, deadline)?), at.len()),
            (answer, _) => asking.plan(answer, at.len()),
        }
    }

    /// The fastest plan found with at most `k` new shelters.
    pub fn solve(&self, k: usize, settings: &Settings) -> Result<Plan> {
        let asking = Asking::new(self, Question::Fastest, settings)?;
        asking.plan(settings.solver(&asking.graph).solve(k), k)
    }

    /// A plan with the fewest new shelters found that have everyone safe by `deadline`.
    pub fn meet_deadline(&self, deadline: f64, settings: &Settings) -> Result<Plan> {
        let asking = Asking::new(self, Question::Fewest(deadline), settings)?;
        asking.plan(settings.solver(&asking.graph).meet_deadline(deadline), 0)
    }

    /// The plan found with at most `k` new shelters that has the most people safe by `deadline`.
    pub fn most_safe(&self, k: usize, deadline: f64, settings: &Settings) -> Result<Plan> {
        let asking = Asking::new(self, Question::MostSafe(deadline), settings)?;
        asking.plan(Ok(settings.solver(&asking.graph).most_safe(k, deadline)), k)
    }

    /// The best plan found for each number of new shelters up to `max_k`, which may be 1,000 at
    /// most. A number that has no plan is no error.
    pub fn curve(&self, max_k: usize, settings: &Settings) -> Result<Curve> {
        if max_k > MOST_K {
            refuse!("--max-k: {max_k} is past a town's limit of {MOST_K}. Give a smaller one.");
        }
        let asking = Asking { is_curve: true, ..Asking::new(self, Question::Fastest, settings)? };
        let has_existing = asking.graph.vertices().iter().any(|vertex| vertex.site == Site::Existing);
        let mut answers = settings.solver(&asking.graph).curve(max_k);
        // Past the number of sites, nothing changes.
        if let Some(last) = answers.last().cloned() {
            answers.resize(max_k + 1, last);
        }
        let answers = answers.into_iter().enumerate();
        let plans = answers
            .skip(usize::from(!has_existing && max_k > 0))
            .map(|(k, answer)| (k, asking.plan(answer, k)));
        Ok(Curve {
            town: self.clone(),
            settings: settings.unobserved(),
            plans: plans.collect(),
            stats: asking.stats(),
        })
    }
}

/// The cause and the remedy. On map layers, site rules come from the import and not from the user.
fn why_forbidden(town: &Town) -> &'static str {
    match town.origin().maps.as_ref().map(|maps| &maps.settings) {
        None => "says its site rule. Choose another site, or change the rule",
        Some(settings) if settings["build_in_hazard"] == false => {
            "which is in the hazard zone. Allow that with --build-in-hazard yes"
        }
        Some(settings) if Maps::files(settings).is_some_and(|files| files.contains(&"sites")) => {
            "which is not among the --sites. Choose one of those, or add it to them"
        }
        Some(_) => "which lies off the streets. Choose a place on a street, or name the point in --sites",
    }
}

/// A question that is under way.
struct Asking<'a> {
    town: &'a Town,
    question: Question,
    settings: &'a Settings,
    graph: Arc<Graph>,
    started: Instant,
    is_curve: bool,
}

impl<'a> Asking<'a> {
    fn new(town: &'a Town, question: Question, settings: &'a Settings) -> Result<Self> {
        check_time("--deadline", question.deadline().unwrap_or_default())?;
        if settings.routing == Routing::Nearest && !matches!(question, Question::Given(_)) {
            refuse!(
                "going to the nearest shelter is what happens with no plan. Evaluate given shelters that way."
            );
        }
        if settings.routing == Routing::Split && town.place_count() > MOST_SPLIT_PLACES {
            let most = number(MOST_SPLIT_PLACES as f64);
            refuse!(
                "--split: the town is past its limit of {most} places. Plan with signs, or cut the town down."
            );
        }
        let started = Instant::now();
        Ok(Self {
            town,
            question,
            settings,
            graph: Arc::new(settings.graph(town)?),
            started,
            is_curve: false,
        })
    }

    /// The best that given shelters can do by a deadline, where they cannot save everyone.
    fn safest_at(&self, at: &[usize], deadline: f64) -> Result<Solution> {
        let mut vertices = self.graph.vertices().to_vec();
        at.iter().for_each(|&place| vertices[place].site = Site::Existing);
        let opened = Graph::new(vertices, self.graph.edges().to_vec())
            .map_err(|error| Error::input(error.to_string()))?;
        Ok(self.settings.solver(&opened).most_safe(0, deadline))
    }

    fn stats(&self) -> Stats {
        Stats {
            read_seconds: self.town.origin().read_time.as_secs_f64(),
            solve_seconds: self.started.elapsed().as_secs_f64(),
        }
    }

    /// `k` new shelters were allowed or proposed.
    fn plan(&self, answer: std::result::Result<Solution, NoPlan>, k: usize) -> Result<Plan> {
        let found = answer
            .map_err(|why| no_plan::explain(self.town, &self.graph, &why, self.question, k, self.is_curve))?;
        let upper_bound = found.upper_bound.filter(|_| matches!(self.question, Question::MostSafe(_)));
        let mut plan = Plan {
            town: self.town.clone(),
            settings: self.settings.unobserved(),
            graph: self.graph.clone(),
            question: self.question,
            k,
            sinks: found.sinks,
            routes: found.routes,
            time: found.time,
            lower_bound: found.lower_bound,
            safe: found.safe,
            upper_bound,
            least_k: found.least_k,
            proofs: Proofs {
                lower_bound: found.proof,
                upper_bound: upper_bound.map(|_| found.upper_proof),
                least_k: found.least_k.map(|_| found.least_proof),
            },
            stats: Some(self.stats()),
            derived: Default::default(),
        };
        match self.question {
            Question::Given(_) => plan.k = plan.built(),
            Question::Fewest(_) => plan.k = found.k,
            Question::Fastest | Question::MostSafe(_) => {}
        }
        Ok(plan)
    }
}
