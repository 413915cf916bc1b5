//! Lanes that each walk on loads from round to round, polish what they find, and race one another.

use fastrand::Rng;

use super::chain::{Hurdles, Tier};
use super::lane::{Lane, Origin};
use super::loads::Walker;
use super::plan::{Goal, Plan};
use super::streams::fits_in_memory;
use crate::bounds::Screen;
use crate::effort::Effort;

/// The rounds after which a member must be level with the best to stay.
const RIPE: usize = 4;
/// Until this share of the effort, a free lane starts afresh even without suggested sites.
const FRESH: f64 = 0.3;
/// After this share, only the best plans are worked on.
const CLOSING: f64 = 0.75;
/// Where each lane screens its sites, between the bound and the best time. A time near the bound
/// rules out more sites, and may rule out the best.
const SCREENING: [f64; 4] = [0.7, 0.35, 0.6, 0.45];

#[derive(Clone)]
struct Member<'a> {
    walker: Walker<'a>,
    best: Plan,
    hurdles: Hurdles,
    /// Whether loads alone gave about the true time of its last walk.
    is_exact: bool,
    /// The rounds since it began, and since it was copied.
    age: usize,
    rounds: usize,
    /// If its last round gained nothing, the vertices that were held up longest.
    stuck: Vec<u32>,
}

enum Job<'a> {
    GoOn(Box<Member<'a>>),
    Begin(Vec<usize>),
}

#[derive(Default)]
pub(super) struct Team<'a> {
    members: Vec<Member<'a>>,
    /// One for each lane, where there are sites to choose for the least time.
    screens: Vec<Screen<'a>>,
    /// The least miss of any member at each age.
    marks: Vec<f64>,
    /// Sites that the bound could not rule out.
    pub hints: Vec<usize>,
}

impl<'a> Team<'a> {
    /// Frees the lanes of members that lag, and lets the first go on from `best`.
    pub fn select(&mut self, goal: Goal, count: usize, best: &Plan, effort: &mut Effort) {
        self.members.sort_by(|a, b| a.best.rank(&b.best));
        self.members.truncate(count);
        let Some(least) = self.members.first().map(|first| first.best.miss(goal)) else { return };
        let keeps_up = |member: &Member| {
            let (miss, mark) = (member.best.miss(goal), self.marks[member.age - 1]);
            (member.rounds < RIPE || miss <= 1.003 * least) && miss <= (1.0 + 0.04 / member.age as f64) * mark
        };
        let others = self.members.split_off(1);
        self.members.extend(others.into_iter().filter(keeps_up));
        if best.miss(goal) < least {
            self.members[0].walker.adopt(best, effort);
            self.members[0].best.clone_from(best);
        }
    }

    /// Spends `effort` on `count` lanes. Free ones begin at what `suggest` gives. Returns each lane's best plan.
    pub fn round(
        &mut self,
        lane: Lane<'a>,
        count: usize,
        progress: f64,
        mut suggest: impl FnMut() -> Option<Vec<usize>>,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Vec<Plan> {
        let first = self.members.first();
        let for_free_lane = |_| match (first, (progress < CLOSING).then(&mut suggest).flatten()) {
            (_, Some(sinks)) => Job::Begin(sinks),
            (Some(first), _) if progress >= FRESH => Job::GoOn(Member { rounds: 0, ..first.clone() }.into()),
            _ => Job::Begin(lane.question.open.to_vec()),
        };
        let fresh: Vec<Job> = (self.members.len()..count).map(for_free_lane).collect();
        let best_time = first.map(|first| first.best.timing.last);
        let is_screened =
            lane.goal == Goal::Time && lane.question.k > 0 && fits_in_memory(lane.question.graph);
        if is_screened && best_time.is_some() {
            self.screens.resize_with(count, || Screen::new(lane.question, effort));
        }
        let mut screens = self.screens.iter_mut();
        let jobs = self.members.drain(..).map(|member| Job::GoOn(member.into())).chain(fresh).enumerate();
        let jobs: Vec<_> = jobs.map(|(index, job)| (index, job, screens.next(), rng.fork())).collect();
        let work = |(index, job, mut screen, mut rng): (usize, _, Option<&mut Screen>, Rng),
                    effort: &mut Effort| {
            let mut member = match job {
                Job::GoOn(member) => *member,
                Job::Begin(sinks) => Member::new(lane, lane.filled(sinks, rng.fork(), effort), effort),
            };
            if let (Some(screen), Some(best)) = (&mut screen, best_time) {
                let above = SCREENING[index % SCREENING.len()] * (best - lane.enough).min(0.7 * lane.enough);
                screen.aim((lane.enough + above).max(0.5 * best), effort);
                // The first lane keeps to what is known, and the others try what is only guessed.
                if index > 0 && progress < 0.85 {
                    screen.suspect(std::mem::take(&mut member.stuck));
                }
            }
            member.work(lane, progress, screen, &self.hints, rng, effort);
            member
        };
        self.members = effort.map(jobs, effort.left() / count as u64, work);
        for member in &self.members {
            self.marks.resize(self.marks.len().max(member.age), f64::INFINITY);
            self.marks[member.age - 1] = self.marks[member.age - 1].min(member.best.miss(lane.goal));
        }
        self.members.iter().map(|member| member.best.clone()).collect()
    }
}

impl<'a> Member<'a> {
    fn new(lane: Lane<'a>, best: Plan, effort: &mut Effort) -> Self {
        let walker = Walker::new(lane.question, lane.goal, &best, effort);
        Self {
            walker,
            best,
            hurdles: Hurdles::default(),
            is_exact: true,
            age: 0,
            rounds: 0,
            stuck: Vec::new(),
        }
    }

    /// Walks on loads, and goes on with the finer models for what loads do not see.
    fn work(
        &mut self,
        lane: Lane,
        progress: f64,
        screen: Option<&mut Screen>,
        hints: &[usize],
        mut rng: Rng,
        effort: &mut Effort,
    ) {
        let steps = (if self.is_exact { 0.85 } else { 0.35 } * effort.left() as f64) as u64;
        let walked = effort.within(steps, |effort| {
            self.walker.walk(progress, lane.enough, screen, hints, rng.fork(), effort)
        });
        self.is_exact = walked.plan.timing.last < 1.01 * walked.promised;
        let (before, is_closing, is_odd) =
            (self.best.miss(lane.goal), progress >= CLOSING, self.rounds % 2 == 1);
        let is_promising = walked.plan.miss(lane.goal) < 1.1 * before && !(is_closing && is_odd);
        self.best.improve(&walked.plan);
        if self.best.miss(lane.goal) > lane.enough {
            let start = Origin::Plan(if is_promising { walked.plan } else { self.best.clone() });
            let found = if is_odd && !is_closing {
                let found = lane.explore(start, Tier::Sketches, 0.003, self.hurdles, rng, effort);
                self.hurdles = found.hurdles;
                found.best
            } else {
                lane.refine(start, if self.is_exact { 0.3 } else { 1.0 }, rng, effort).best
            };
            if self.best.improve(&found) {
                self.walker.adopt(&found, effort);
            }
        }
        self.stuck = if self.best.miss(lane.goal) > 0.997 * before { walked.delayed } else { Vec::new() };
        (self.age, self.rounds) = (self.age + 1, self.rounds + 1);
        effort.watch().show_time(self.best.time());
    }
}
