//! The search as a whole: rounds in which several lanes work side by side and then compare notes.

use fastrand::Rng;

use super::chain::{Hurdles, Tier};
use super::lane::{Lane, Origin, Yield};
use super::plan::{Goal, Plan};
use super::refine::Refiner;
use super::streams::fits_in_memory;
use super::survey::Survey;
use super::team::Team;
use crate::bounds::proof::is_small;
use crate::effort::Effort;
use crate::question::Question;

/// The lanes of a search that counts its work. They are as many for any number of threads.
const LANES: usize = 4;
/// Beyond two lanes, the vertices of all lanes together stay below this, which bounds the memory.
const MOST_VERTICES: usize = 1_000_000;
/// Up to this many vertices, sketches can anneal all signs afresh many times.
const MOST_FOR_SKETCHES: usize = 2000;
/// The share of the effort that goes to sites. The rest refines the signs of the best few.
const SITING: f64 = 0.75;

pub(crate) struct Search<'a> {
    lane: Lane<'a>,
    rng: Rng,
    best: Plan,
    has_choice: bool,
    /// Whether sinks overflow under the nearest signs. Signs that fit take long to find, and are not given up.
    is_full: bool,
    /// Plans with different sites, the most promising first.
    kept: Vec<Plan>,
    /// Sites from elsewhere that are yet to be tried, the most promising last.
    suggested: Vec<Vec<usize>>,
    hurdles: Hurdles,
    team: Team<'a>,
    rounds: usize,
}

impl<'a> Search<'a> {
    /// Starts from the new sinks `sites`, with more where the question allows them.
    pub fn new(question: Question<'a>, goal: Goal, sites: &[usize], seed: u64, effort: &mut Effort) -> Self {
        let lane = Lane { question, goal, is_crowded: false, enough: 0.0 };
        let plan = lane.filled(question.with_open(sites), Rng::with_seed(seed), effort);
        effort.watch().show_time(plan.time());
        Self::from_plan(question, goal, plan, seed)
    }

    pub fn from_plan(question: Question<'a>, goal: Goal, best: Plan, seed: u64) -> Self {
        Self {
            lane: Lane { question, goal, is_crowded: false, enough: 0.0 },
            rng: Rng::with_seed(seed),
            has_choice: !question.candidates().is_empty(),
            is_full: false,
            kept: vec![best.clone()],
            best,
            suggested: Vec::new(),
            hurdles: Hurdles::default(),
            team: Team::default(),
            rounds: 0,
        }
    }

    pub fn best(&self) -> &Plan {
        &self.best
    }

    /// Whether there are sites to choose, as well as signs.
    pub fn has_choice(&self) -> bool {
        self.has_choice
    }

    /// Whether queues or sizes have decided so far, rather than distance.
    pub fn is_crowded(&self) -> bool {
        self.lane.is_crowded
    }

    /// Takes a plan into account that may have been made for another goal or number of sinks.
    pub fn offer(&mut self, mut sinks: Vec<usize>, mut signs: Vec<Option<usize>>, effort: &mut Effort) {
        let Lane { question, goal, .. } = self.lane;
        let mut changer = self.lane.changer(self.rng.fork());
        let plan = loop {
            let plan = Plan::new(question.graph, goal, sinks, signs, effort);
            if plan.sinks.len() <= question.open.len() + question.k {
                break plan;
            } else if effort.is_over() {
                return;
            }
            let survey = Survey::new(question, &plan);
            signs = changer.draft(&plan, &survey, None, Some(survey.built[0])).signs;
            sinks = plan.sinks.into_iter().filter(|&sink| sink != survey.built[0]).collect();
        };
        self.best.improve(&plan);
        effort.watch().show_time(self.best.time());
        self.keep(plan);
    }

    /// Notes new sites to try. The latest are tried first.
    pub fn suggest(&mut self, sites: &[usize]) {
        self.suggested.push(sites.to_vec());
        self.team.hints.extend(sites);
    }

    /// Spends `effort`, as the part of the whole from `progress` on. It ends early once a plan
    /// misses the goal by only `enough`.
    pub fn round(&mut self, progress: f64, enough: f64, effort: &mut Effort) {
        let graph = self.lane.question.graph;
        if graph.total_weight() == 0.0 {
            return;
        }
        self.lane.enough = enough;
        self.judge_crowding(effort);
        let count = if effort.time_left().is_some() { effort.threads() } else { LANES };
        let count = count.min(2.max(MOST_VERTICES / graph.vertex_count()));
        if self.is_turn_of_loads() {
            return self.walk(count, progress, effort);
        }
        // With given sinks, the middle of the effort goes to dealing their ways afresh.
        let redeals = self.lane.is_crowded && !self.is_full && (0.1..0.8).contains(&progress);
        let yields = if (self.has_choice && progress < SITING) || redeals {
            self.explore(count, (progress / SITING).min(1.0), effort)
        } else {
            self.refine(
                count,
                if self.has_choice { (progress - SITING) / (1.0 - SITING) } else { progress },
                effort,
            )
        };
        for Yield { best, next, .. } in yields {
            self.best.improve(&best);
            self.keep(best);
            self.keep(next);
        }
        self.rounds += 1;
    }

    /// It is crowded if the nearest signs to the best sinks take clearly longer than the longest walk.
    fn judge_crowding(&mut self, effort: &mut Effort) {
        let question = self.lane.question;
        let nearest = Plan::nearest(question.graph, self.lane.goal, self.best.sinks.clone(), effort);
        let ways = Survey::new(question, &nearest).ways;
        let alone = ways
            .iter()
            .zip(question.graph.vertices())
            .filter(|(way, vertex)| vertex.weight > 0.0 && way.walk.is_finite());
        let longest = alone.map(|(way, vertex)| way.walk + vertex.delay).fold(0.0, f64::max);
        self.is_full = nearest.timing.stranded > 0.0
            && nearest.sinks.iter().any(|&sink| question.graph.vertices()[sink].size.is_finite());
        self.lane.is_crowded = self.is_full || nearest.timing.last > 1.1 * longest;
    }

    /// Sites that are yet to be tried, the latest suggestion first.
    fn take_suggestion(&mut self) -> Option<Origin> {
        let sinks =
            std::iter::from_fn(|| self.suggested.pop()).map(|sites| self.lane.question.with_open(&sites));
        sinks.into_iter().find(|sinks| self.kept.iter().all(|plan| plan.sinks != *sinks)).map(Origin::Sinks)
    }

    /// Loads do not see when weight overflows, and only roughly how much of it is late. With given sinks
    /// they miss patterns of signs that sketches find, so there they only help on a large network.
    fn is_turn_of_loads(&self) -> bool {
        let Lane { question, goal, is_crowded, .. } = self.lane;
        let is_large = question.graph.vertex_count() > MOST_FOR_SKETCHES;
        let shares = (self.has_choice || is_large) && self.rounds.is_multiple_of(2);
        is_crowded && !self.is_full && (shares || (self.has_choice && goal == Goal::Time))
    }

    fn walk(&mut self, count: usize, progress: f64, effort: &mut Effort) {
        let (lane, suggested) = (self.lane, &mut self.suggested);
        self.team.select(lane.goal, count, &self.best, effort);
        let suggest = || suggested.pop().map(|sites| lane.question.with_open(&sites));
        for plan in self.team.round(lane, count, progress, suggest, &mut self.rng, effort) {
            self.best.improve(&plan);
            self.keep(plan);
        }
        self.rounds += 1;
    }

    fn explore(&mut self, count: usize, progress: f64, effort: &mut Effort) -> Vec<Yield> {
        let (lane, hurdles) = (self.lane, self.hurdles);
        let temperature = match lane.goal {
            Goal::Time if lane.is_crowded => 0.01 * 0.2_f64.powf(progress),
            _ => 0.002 * 0.1_f64.powf(progress),
        };
        // The field narrows from one plan a lane to the best alone.
        let field = (count.max(2) as f64 * (1.0 - progress)).ceil() as usize;
        let job = |index: usize| {
            let turn = self.rounds * count + index;
            let tier = match (lane.goal, lane.is_crowded) {
                (Goal::Time, true) => Tier::Sketches,
                (Goal::Safe(_), true) if turn % 2 == 1 && progress < 0.5 => Tier::Sketches,
                (_, false) if turn % 4 != 3 && progress < 0.7 => Tier::Nearest,
                _ if fits_in_memory(lane.question.graph) => Tier::Streams,
                _ => Tier::Sketches,
            };
            let is_free =
                (count == 1 && turn % 2 == 1) || (index > 0 && 2 * index >= count) || progress < 0.3;
            let origin = match if is_free { self.take_suggestion() } else { None } {
                Some(origin) => origin,
                None if self.rounds == 0 && index > 0 && lane.is_crowded => {
                    Origin::Sinks(lane.question.open.to_vec())
                }
                // Other signs for the same sinks have other trunks to move.
                None if (self.rounds == 0 && self.kept.len() == 1) || (!self.has_choice && turn % 2 == 1) => {
                    Origin::Sinks(self.best.sinks.clone())
                }
                None => Origin::Plan(self.kept[turn % field.clamp(1, self.kept.len())].clone()),
            };
            (origin, tier, self.rng.fork())
        };
        let jobs: Vec<_> = (0..count).map(job).collect();
        let yields = effort.map(jobs, effort.left() / count as u64, |(origin, tier, rng), effort| {
            lane.explore(origin, tier, temperature, hurdles, rng, effort)
        });
        self.hurdles = yields[0].hurdles;
        yields
    }

    fn refine(&mut self, count: usize, progress: f64, effort: &mut Effort) -> Vec<Yield> {
        let lane = self.lane;
        let field = (count.max(2) as f64 * (1.0 - 1.5 * progress)).ceil() as usize;
        let job = |index: usize| {
            let turn = self.rounds * count + index;
            let plan = if turn.is_multiple_of(count.max(2)) {
                &self.best
            } else {
                &self.kept[(turn + 1) % field.clamp(1, self.kept.len())]
            };
            // Signs settle into one of a few patterns, so starting again can find a better one.
            let is_fresh = lane.is_crowded
                && (self.rounds == 0
                    || (!self.is_full && (turn % 4 == 3 || (!self.has_choice && progress < 0.15))));
            let origin = if is_fresh && progress < 0.7 {
                Origin::Sinks(plan.sinks.clone())
            } else {
                Origin::Plan(plan.clone())
            };
            let origin = if index + 1 == count && progress < 0.7 {
                self.take_suggestion().unwrap_or(origin)
            } else {
                origin
            };
            let range: f64 = if matches!(origin, Origin::Sinks(_)) || (self.is_full && progress < 0.8) {
                0.25
            } else {
                0.03
            };
            (origin, 4.0 * range.powf(self.rng.f64()), self.rng.fork())
        };
        let jobs: Vec<_> = (0..count).map(job).collect();
        effort.map(jobs, effort.left() / count as u64, |(origin, heat, rng), effort| {
            lane.refine(origin, heat, rng, effort)
        })
    }

    fn score(&self, plan: &Plan) -> f64 {
        let stranded = plan.timing.stranded / self.lane.question.graph.total_weight();
        match self.lane.goal {
            Goal::Time if stranded > 0.5 => f64::INFINITY,
            Goal::Time => plan.timing.last * (1.0 + 100.0 * stranded),
            Goal::Safe(_) => plan.late,
        }
    }

    fn keep(&mut self, plan: Plan) {
        let place = self.kept.partition_point(|kept| self.score(kept) < self.score(&plan));
        if self.kept[..place].iter().all(|kept| kept.sinks != plan.sinks) {
            self.kept.retain(|kept| kept.sinks != plan.sinks);
            self.kept.insert(place, plan);
            self.kept.truncate(2 * LANES);
        }
    }

    /// The best plan, with its mean time lowered where that costs nothing, and no sink that gains nothing.
    pub fn finish(mut self, effort: &mut Effort) -> Plan {
        let Lane { question, goal, .. } = self.lane;
        self.kept.clear();
        self.best.improve(&Plan::nearest(question.graph, goal, self.best.sinks.clone(), effort));
        if self.best.time() > 0.0 {
            if self.has_choice {
                effort.share(0.5, |effort| self.lane.settle_sites(&mut self.best, self.rng.fork(), effort));
            }
            // With no queues the nearest signs are already the best.
            if question.graph.is_distance_alone() && !is_small(question.graph) {
                self.best.improve(&Plan::nearest(question.graph, goal, self.best.sinks.clone(), effort));
            } else {
                let mut refiner = Refiner::new(question.graph, goal, self.best, 0.0, self.rng);
                refiner.settle(effort);
                self.best = refiner.best;
            }
        }
        self.best.tidied(question, goal, effort)
    }

    /// The best plan as it stands, but tidied.
    pub fn into_best(self, effort: &mut Effort) -> Plan {
        self.best.tidied(self.lane.question, self.lane.goal, effort)
    }
}
