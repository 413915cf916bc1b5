//! The least time for a number of new sinks: the search and the bounds, side by side.

use ksink_core::Point;

use super::no_plan::{NoPlan, inhabited};
use super::pace::{Pace, finishing_steps};
use super::solution::{CLOSED, Solution};
use crate::bounds::proof::is_small;
use crate::bounds::{Bound, Proof, Prover, exhaustive};
use crate::effort::Effort;
use crate::graph::Corridor;
use crate::outcome::Outcome;
use crate::question::{Question, Routing};
use crate::routes::Routes;
use crate::search::{Goal, Plan, Search};
use crate::split;
use crate::stream::is_in_time;

/// On more vertices, flows over time take kilobytes each and rarely finish, so static ones give the bound.
pub(super) const MOST_FOR_CUTS: usize = 20_000;

/// One question about the time, and what is known about it.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub question: Question<'a>,
    pub seed: u64,
    /// A plan under signs for another number of sinks.
    pub warm: Option<&'a Plan>,
    /// The search ends once it is known whether this is met.
    pub deadline: Option<f64>,
}

pub(super) struct Found {
    /// Its time may be infinite.
    pub solution: Solution,
    /// The best plan under signs that was met on the way.
    pub plan: Option<Plan>,
}

pub(super) fn raise(bound: &mut Bound, other: &Bound) {
    if other.value > bound.value {
        bound.clone_from(other);
    }
}

pub(super) fn cut_bound(bound: split::TimeBound) -> Bound {
    Bound { value: bound.time, proof: Proof::Cuts(bound.proof.into()) }
}

/// Lets `search` lower the mean time, for a while that depends on the network alone.
pub(super) fn finish(question: Question, search: Search, effort: &mut Effort) -> Plan {
    // With no queues only the sites are left to settle.
    let is_easy = question.graph.is_distance_alone() && !is_small(question.graph);
    let steps = finishing_steps(question.graph) / if is_easy { 16 } else { 1 };
    if effort.time_left().is_some() {
        effort.within(steps, |effort| search.finish(effort))
    } else {
        effort.aside(steps, |effort| search.finish(effort))
    }
}

impl Attempt<'_> {
    pub fn run(self, effort: &mut Effort) -> Found {
        let Question { graph, open, k, routing } = self.question;
        effort.watch().show_nothing();
        let mut prover = Prover::new(self.question);
        match routing {
            Routing::Nearest => {
                let sinks = self.question.with_open(&prover.k_center(effort));
                let routes = Routes::nearest(graph, &sinks);
                let time = routes.time(graph, &sinks);
                Found { solution: Solution::new(sinks, routes, time, k, prover.bound().clone()), plan: None }
            }
            Routing::Split if self.question.candidates().is_empty() => Found {
                solution: split_solution(self.question, open.to_vec(), Bound::trivial(0.0), effort),
                plan: None,
            },
            Routing::Split => self.split(&mut prover, effort),
            Routing::Signs => {
                let (plan, bound) = self.signs(&mut prover, &mut Vec::new(), effort);
                let solution = Solution::new(
                    plan.sinks.clone(),
                    Routes::Signs(plan.signs.clone()),
                    plan.time(),
                    k,
                    bound,
                );
                Found { solution, plan: Some(plan) }
            }
        }
    }

    fn is_decided(self, time: f64, bound: f64) -> bool {
        bound >= time * (1.0 - CLOSED)
            || self.deadline.is_some_and(|limit| is_in_time(time, limit) || bound > limit)
    }

    /// The highest time that is worth proving.
    fn ceiling(self, time: f64) -> f64 {
        self.deadline.map_or(time, |limit| time.min(limit * (1.0 + 1e-6) + 1e-100))
    }

    /// Adds to `suggested` the sites that the prover has proposed.
    fn signs(
        self,
        prover: &mut Prover,
        suggested: &mut Vec<Vec<usize>>,
        effort: &mut Effort,
    ) -> (Plan, Bound) {
        let question = self.question;
        let mut bound = Bound::trivial(0.0);
        let mut search = if let Some((plan, proof)) = along_path(question, effort) {
            bound = Bound { value: plan.time() * (1.0 - CLOSED / 2.0), proof };
            Search::from_plan(question, Goal::Time, plan, self.seed)
        } else {
            let share = if question.graph.is_distance_alone() { 0.9 } else { 0.03 };
            let sites = effort.share(share, |effort| prover.k_center(effort));
            raise(&mut bound, prover.bound());
            effort.share(0.2, |effort| Search::new(question, Goal::Time, &sites, self.seed, effort))
        };
        if let Some(warm) = self.warm {
            effort.share(0.1, |effort| search.offer(warm.sinks.clone(), warm.signs.clone(), effort));
        }
        if is_small(question.graph) && !self.is_decided(search.best().time(), bound.value) {
            effort.within(finishing_steps(question.graph), |effort| search.round(0.0, bound.value, effort));
            let known = search.best().time();
            if let Some(optimum) = effort.share(0.7, |effort| exhaustive(question, None, known, effort)) {
                if let Some((sinks, signs)) = optimum.plan {
                    search.offer(sinks, signs, effort);
                }
                raise(&mut bound, &optimum.bound);
            }
        }
        // Split routing has an exact search of its own for a small network.
        if question.routing == Routing::Signs || !is_small(question.graph) {
            suggested.extend(self.contest(&mut search, prover, &mut bound, effort));
        }
        effort.watch().show_bound(bound.value);
        let plan =
            if self.deadline.is_some() { search.into_best(effort) } else { finish(question, search, effort) };
        (plan, bound)
    }

    /// Lowers the time and raises the bound until they meet or the effort ends. Returns the prover's sites.
    fn contest(
        self,
        search: &mut Search,
        prover: &mut Prover,
        bound: &mut Bound,
        effort: &mut Effort,
    ) -> Vec<Vec<usize>> {
        let Question { graph, open, .. } = self.question;
        let mut pace = Pace::new(graph, effort);
        // For given sinks, the time of split routing is the bound to try first.
        let mut wants_cut = !search.has_choice() && graph.vertex_count() <= MOST_FOR_CUTS;
        let (mut is_centering, mut suggested, mut idle_rounds) = (search.has_choice(), Vec::new(), 0);
        while !pace.is_over(effort) && !self.is_decided(search.best().time(), bound.value) {
            let (before, ceiling) = ((search.best().timing, bound.value), self.ceiling(search.best().time()));
            let enough = (bound.value / (1.0 - CLOSED)).max(self.deadline.unwrap_or(0.0));
            let is_proving = wants_cut || !prover.is_finished(ceiling);
            is_centering &= !search.is_crowded();
            let prove = |effort: &mut Effort| {
                if wants_cut {
                    return cut_bound(effort.overrun(8, |effort| split::time_bound(graph, open, effort)));
                }
                // Where distance decides, the exact k-center is both the best start and the best bound.
                if is_centering {
                    prover.k_center(effort);
                    is_centering = effort.is_over();
                }
                if !is_centering {
                    prover.advance(ceiling, effort);
                }
                prover.bound().clone()
            };
            if let Some(proved) = pace.round(search, enough, is_proving.then_some(prove), effort) {
                raise(bound, &proved);
            }
            wants_cut = false;
            effort.watch().show_bound(bound.value);
            let latest = effort.within(0, |effort| prover.k_center(effort));
            for sites in prover.take_suggestions().into_iter().chain([latest]) {
                if !sites.is_empty() && !suggested.contains(&sites) {
                    search.suggest(&sites);
                    suggested.push(sites);
                }
            }
            let now = search.best().timing;
            let is_idle =
                now.last == before.0.last && now.stranded == before.0.stranded && bound.value == before.1;
            idle_rounds = if is_idle { idle_rounds + 1 } else { 0 };
            if idle_rounds >= 6
                && !search.is_crowded()
                && effort.time_left().is_none()
                && !search.has_choice()
            {
                break;
            }
        }
        suggested
    }

    /// Chooses sites under signs, which is quick, and goes on from there under split routing.
    fn split(self, prover: &mut Prover, effort: &mut Effort) -> Found {
        let (question, mut suggested) = (self.question, Vec::new());
        let (plan, mut bound) = effort.share(0.5, |effort| self.signs(prover, &mut suggested, effort));
        let mut sinks = plan.sinks.clone();
        if !self.deadline.is_some_and(|limit| is_in_time(plan.time(), limit) || bound.value > limit) {
            let enough = (bound.value / (1.0 - CLOSED / 2.0)).max(self.deadline.unwrap_or(0.0));
            let choose = |effort: &mut Effort| {
                split::quickest_sites_among(question, &sinks, &suggested, enough, effort)
            };
            let chosen = if is_small(question.graph) {
                effort.share(0.85, choose)
            } else {
                effort.share(0.85, |effort| {
                    effort.beside(|effort| prover.advance(self.ceiling(plan.time()), effort), choose).1
                })
            };
            raise(&mut bound, prover.bound());
            if let Some((value, cuts)) = chosen.proof {
                raise(&mut bound, &Bound { value, proof: Proof::Cuts(cuts) });
            }
            sinks = chosen.sinks;
        }
        let mut solution = split_solution(question, sinks, bound, effort);
        // Flows that were cut short can be slower than the signs.
        if solution.time > plan.time() * (1.0 + CLOSED)
            && let Some((flows, time)) = split::flows_along(question.graph, &plan.sinks, &plan.signs)
        {
            (solution.sinks, solution.routes, solution.time) =
                (plan.sinks.clone(), Routes::Split(flows), time);
            solution.lower_bound = solution.lower_bound.min(time);
        }
        Found { solution, plan: Some(plan) }
    }
}

/// The quickest flows to `sinks`. If there are none, the solution's time is infinite and its routes are nearest.
pub(super) fn split_solution(
    question: Question,
    sinks: Vec<usize>,
    mut bound: Bound,
    effort: &mut Effort,
) -> Solution {
    let (routes, time, cut) =
        match effort.aside(u64::MAX, |effort| split::quickest(question.graph, &sinks, effort)) {
            Ok(quickest) => (Routes::Split(quickest.flows), quickest.time, quickest.bound),
            Err(proof) => (
                Routes::nearest(question.graph, &sinks),
                f64::INFINITY,
                split::TimeBound { time: f64::INFINITY, proof },
            ),
        };
    if question.candidates().is_empty() {
        raise(&mut bound, &cut_bound(cut));
    }
    Solution::new(sinks, routes, time, question.k, bound)
}

/// The exact answer under signs, if the network is a path.
fn along_path(question: Question, effort: &mut Effort) -> Option<(Plan, Proof)> {
    let corridor =
        Corridor::of(question.graph, question.open).filter(|_| question.routing == Routing::Signs)?;
    let options = ksink_core::Options::default().single_threaded(effort.threads() == 1);
    let solution =
        ksink_core::Solver::with_options(&corridor.path()?, options).ok()?.solve(question.k).ok()?;
    let (mut sinks, mut signs) = (Vec::new(), vec![None; corridor.vertices.len()]);
    for sink in &solution.sinks {
        let Point::Vertex(at) = sink.point else { return None };
        sinks.push(corridor.vertices[at]);
        for position in sink.vertices.clone().filter(|&position| position != at) {
            signs[corridor.vertices[position]] = corridor.edges[position - usize::from(position > at)];
        }
    }
    sinks.sort_unstable();
    Some((
        Plan::new(question.graph, Goal::Time, sinks, signs, effort),
        Proof::Path { witnesses: solution.witnesses },
    ))
}

/// The solution, unless it leaves weight behind.
pub(super) fn complete(question: Question, solution: Solution) -> Result<Solution, NoPlan> {
    let graph = question.graph;
    if solution.time.is_finite() {
        return Ok(solution);
    }
    let proved = solution.lower_bound.is_infinite();
    if let Proof::Cuts(proof) = &solution.proof
        && let [cut] = &proof.cuts[..]
        && proved
        && question.candidates().is_empty()
    {
        let (vertices, weight) = inhabited(graph, cut.bottleneck.sources.iter().copied());
        let room = cut.bottleneck.full.iter().map(|&sink| graph.vertices()[sink].size).sum();
        return Err(NoPlan::TooLittleRoom { vertices, weight, room });
    }
    let outcome = Outcome::of(graph, &solution.sinks, &solution.routes);
    let is_stranded = |&vertex: &usize| outcome.vertices[vertex].time == Some(f64::INFINITY);
    let vertices = (0..graph.vertex_count()).filter(is_stranded).collect();
    Err(NoPlan::Stranded { vertices, weight: outcome.stranded, proved })
}
