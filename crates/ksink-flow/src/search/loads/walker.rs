//! One long walk over signs and sites, toward a target just below its record.

use fastrand::Rng;

use super::forest::{Loads, Standing, Tally};
use super::pivot::{Pivots, Turn};
use super::prices::{RISE, learn_lags, reprice};
use super::sites::{AIMS, Sites, Swap, turns_of};
use super::terms::Terms;
use crate::bounds::Screen;
use crate::effort::Effort;
use crate::question::Question;
use crate::search::plan::{Goal, Plan};

/// In units of a vertex's mean weight, spilled at the least price.
const TEMPERATURE: f32 = 0.1;
/// The share of the weight that is let spill: at first, at last, and while a walk closes. More smooths the landscape.
const SPILLS: [f32; 3] = [0.03, 0.003, 0.0003];
/// The share of a walk after which it closes in on a plan, and of the search after which sites stay.
const CLOSING: f32 = 0.8;
const SITING: f64 = 0.9;
/// The sweeps that prices need before they say anything about sites.
const WARM: u32 = 40;
/// The swaps that are tried between two sweeps of all signs.
const SWAPS: usize = 4;
/// The stages of the descent after a swap: the districts that each works on, and its tries of each turn.
const STAGES: [(f64, usize); 5] = [(0.5, 3), (1.0, 3), (2.0, 3), (3.0, 6), (4.0, 9)];
/// The share of the swaps that go on after each stage.
const CLEARING: f32 = 0.4;
/// A swap must gain this much, since a descent alone gains a little.
const MARGIN: f32 = 0.5;

#[derive(Clone)]
pub(in crate::search) struct Walker<'a> {
    question: Question<'a>,
    goal: Goal,
    terms: Terms,
    loads: Loads,
    /// The least time that the loads have needed.
    record: f32,
    tally: Tally,
    pivots: Pivots,
    sites: Sites<'a>,
    /// For each aim and stage, how far behind a swap may be and still go on.
    hurdles: [[f32; STAGES.len()]; AIMS.len()],
    sweeps: u32,
    rng: Rng,
}

/// The best plan of a walk.
pub(in crate::search) struct Walked {
    pub plan: Plan,
    /// The time that its loads need.
    pub promised: f64,
    /// The vertices behind its slowest edge.
    pub delayed: Vec<u32>,
}

impl<'a> Walker<'a> {
    pub fn new(question: Question<'a>, goal: Goal, plan: &Plan, effort: &mut Effort) -> Self {
        let time = if let Goal::Safe(deadline) = goal { deadline } else { plan.timing.last };
        let terms = Terms::new(question.graph, time.max(1e-100));
        effort.spend(22 * question.graph.vertex_count() as u64);
        let mut walker = Self {
            question,
            goal,
            loads: Loads::new(question, &terms, &plan.sinks, &plan.signs),
            terms,
            record: f32::INFINITY,
            tally: Tally::default(),
            pivots: Pivots::default(),
            sites: Sites::new(question),
            hurdles: [[5.0; STAGES.len()]; AIMS.len()],
            sweeps: 0,
            rng: Rng::with_seed(0),
        };
        walker.refresh(effort);
        walker
    }

    /// Goes on from `plan`, with the prices as they are.
    pub fn adopt(&mut self, plan: &Plan, effort: &mut Effort) {
        self.loads = Loads::new(self.question, &self.terms, &plan.sinks, &plan.signs);
        self.refresh(effort);
    }

    /// Spends `effort`, as the part of the whole search from `progress` on. It ends early once a plan misses
    /// the goal by only `enough`.
    pub fn walk(
        &mut self,
        progress: f64,
        enough: f64,
        mut screen: Option<&mut Screen>,
        hints: &[usize],
        rng: Rng,
        effort: &mut Effort,
    ) -> Walked {
        let (graph, steps) = (self.question.graph, effort.left().max(1));
        self.rng = rng;
        let has_passed = screen.as_mut().is_some_and(|screen| self.mend(screen, effort));
        let turns: Vec<Turn> = turns_of(graph, 0..graph.vertex_count() as u32).collect();
        let spill = SPILLS[0] * (SPILLS[1] / SPILLS[0]).powf(progress as f32);
        let (mut lowest, mut is_measured) = (self.loads.clone(), false);
        // What it starts from is known already.
        lowest.standing = Standing { spilled: f32::INFINITY, is_stranding: true, ..lowest.standing };
        'walk: while !effort.is_over() {
            let is_closing = 1.0 - effort.left() as f32 / steps as f32 > CLOSING;
            for _ in 0..2 {
                self.sweep(&turns, if is_closing { SPILLS[2] } else { spill }, effort);
                if self.miss(&self.loads) < self.miss(&lowest) {
                    lowest.clone_from(&self.loads);
                    if self.promise(&lowest) <= enough && self.plan(&lowest, effort).miss(self.goal) <= enough
                    {
                        break 'walk;
                    }
                }
            }
            let stays = self.sweeps < WARM || self.loads.built.is_empty() || is_closing || progress > SITING;
            if stays || effort.is_over() {
                continue;
            }
            if !std::mem::replace(&mut is_measured, true) {
                self.sites.measure(&self.terms);
            }
            self.change_site(screen.as_deref_mut(), has_passed, hints, effort);
        }
        Walked {
            plan: self.plan(&lowest, effort),
            promised: f64::from(lowest.standing.time) * self.terms.time_unit,
            delayed: lowest.upstream(lowest.standing.slowest),
        }
    }

    fn plan(&self, loads: &Loads, effort: &mut Effort) -> Plan {
        let sinks = self.question.with_open(&loads.built);
        Plan::new(self.question.graph, self.goal, sinks, loads.signs(), effort)
    }

    /// What [`Plan::miss`] would be if loads told all.
    fn promise(&self, loads: &Loads) -> f64 {
        match self.goal {
            Goal::Time => f64::from(loads.standing.time) * self.terms.time_unit,
            Goal::Safe(_) => f64::from(loads.standing.spilled) * self.terms.weight_unit,
        }
    }

    /// What the goal wants least of.
    fn miss(&self, loads: &Loads) -> (bool, f32) {
        let Standing { is_stranding, spilled, time, .. } = loads.standing;
        if self.goal == Goal::Time && !is_stranding { (false, time) } else { (true, spilled) }
    }

    fn refresh(&mut self, effort: &mut Effort) {
        self.loads.refresh(&self.terms, &mut self.tally);
        effort.spend(3 * self.loads.nodes.len() as u64);
    }

    /// Moves to sites that pass `screen`, and says whether it found any.
    fn mend(&mut self, screen: &mut Screen, effort: &mut Effort) -> bool {
        let mended = effort.share(0.3, |effort| screen.mend(&self.loads.built, &mut self.rng, effort));
        let Some(sites) = mended else { return false };
        if sites != self.loads.built {
            self.loads.rebuild(self.question.graph, &self.terms, sites);
            self.refresh(effort);
            self.sweeps = self.sweeps.min(WARM * 5 / 8);
        }
        true
    }

    /// Moves the target to where about the share `spill` of the weight spills.
    fn aim(&mut self, spill: f32) {
        let Standing { spilled, time, is_stranding, .. } = self.loads.standing;
        let pace = (2.0 / self.sweeps as f32).clamp(0.005, 0.1);
        let is_loose = spilled < spill * self.terms.places.len() as f32;
        let mut target = self.terms.target * if is_loose { 1.0 - pace } else { 1.0 + pace };
        if !is_stranding {
            self.record = self.record.min(time);
        }
        // Far below the record, a lone bottleneck would be lost among all else that spills.
        if self.record.is_finite() && self.sweeps > WARM * 3 / 2 {
            target = target.max(0.95 * self.record);
        }
        self.terms.aim_at(target.min(0.99 * self.record));
    }

    /// Learns from the loads, and anneals all signs for a while.
    fn sweep(&mut self, turns: &[Turn], spill: f32, effort: &mut Effort) {
        self.sweeps += 1;
        if self.goal == Goal::Time {
            self.aim(spill);
        }
        learn_lags(&self.loads, &mut self.terms, &self.tally);
        // At a deadline all spilled weight counts the same.
        reprice(&self.loads, &mut self.terms, &self.tally, if self.goal == Goal::Time { RISE } else { 0.0 });
        self.refresh(effort);
        effort.spend(self.terms.places.len() as u64);
        let tries = (turns, turns.len() * 6 / 5);
        self.pivots.sweep(&mut self.loads, &self.terms, tries, TEMPERATURE, &mut self.rng, effort);
        self.refresh(effort);
    }

    /// Makes the first of a few swaps that gains. Sites that have passed `screen` go on doing so.
    fn change_site(
        &mut self,
        mut screen: Option<&mut Screen>,
        has_passed: bool,
        hints: &[usize],
        effort: &mut Effort,
    ) {
        self.sites.survey(&self.loads, &self.terms, &self.tally);
        for _ in 0..SWAPS {
            let propose = |_| self.sites.propose(&self.loads, screen.as_deref(), hints, &mut self.rng);
            let Some(swap) = (0..8).find_map(propose) else { break };
            if let Some(tried) = self.descend(swap, effort)
                && screen.as_mut().is_none_or(|screen| !has_passed || screen.passes(&tried.built, effort))
            {
                self.loads = tried;
                break;
            }
        }
        self.refresh(effort);
        effort.spend(std::mem::take(&mut self.sites.steps));
    }

    /// The loads after `swap` and a descent, if they have less energy. Most give up early.
    fn descend(&mut self, swap: Swap, effort: &mut Effort) -> Option<Loads> {
        let (mut tried, mut built) = (self.loads.clone(), self.loads.built.clone());
        let closed = std::mem::replace(&mut built[swap.close], swap.open);
        tried.rebuild(self.question.graph, &self.terms, built);
        let refreshing = 3 * tried.nodes.len() as u64;
        tried.refresh(&self.terms, &mut self.tally);
        effort.spend(refreshing);
        for (stage, (districts, tries)) in STAGES.into_iter().enumerate() {
            let size = (districts * self.sites.district() as f64) as usize;
            let turns = self.sites.turns_near(&[closed, swap.open], size.max(20));
            let tries = (&turns[..], tries * turns.len());
            self.pivots.sweep(&mut tried, &self.terms, tries, 1.2 * TEMPERATURE, &mut self.rng, effort);
            tried.refresh(&self.terms, &mut self.tally);
            effort.spend(refreshing);
            let behind = tried.standing.energy - self.loads.standing.energy + MARGIN;
            if behind < 0.0 && stage > 0 {
                return Some(tried);
            }
            let hurdle = &mut self.hurdles[swap.aim as usize][stage];
            let is_cleared = behind < *hurdle;
            *hurdle = (*hurdle * (0.3 * (CLEARING - f32::from(is_cleared))).exp()).clamp(0.1, 1e9);
            if !is_cleared || effort.is_over() {
                break;
            }
        }
        None
    }
}
