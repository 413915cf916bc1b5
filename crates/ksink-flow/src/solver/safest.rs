//! The most weight safe by a deadline.

use super::pace::{Pace, finishing_steps};
use super::quickest::{Attempt, MOST_FOR_CUTS, finish};
use super::solution::{CLOSED, Solution};
use crate::bounds::proof::is_small;
use crate::bounds::{self, Bound, Proof, Prover, exhaustive};
use crate::effort::Effort;
use crate::question::{Question, Routing};
use crate::routes::Routes;
use crate::search::{Goal, Plan, Search};
use crate::split;
use crate::stream::is_in_time;

fn lower(upper: &mut Bound, other: Bound) {
    if other.value < upper.value {
        *upper = other;
    }
}

pub(super) fn safest(question: Question, deadline: f64, seed: u64, effort: &mut Effort) -> Solution {
    let Question { graph, k, routing, .. } = question;
    let (total, has_choice) = (graph.total_weight(), !question.candidates().is_empty());
    let mut upper = Bound::trivial(total);
    let mut prover = Prover::new(question);
    let sites = effort.share(0.1, |effort| prover.k_center(effort));
    let mut sinks = question.with_open(&sites);
    let mut plan = None;
    if routing == Routing::Signs || (routing == Routing::Split && has_choice) {
        let share = if routing == Routing::Signs { 1.0 } else { 0.5 };
        let found =
            effort.share(share, |effort| under_signs(question, deadline, &sites, seed, &mut upper, effort));
        sinks.clone_from(&found.sinks);
        plan = Some(found);
    }
    let routes = match (routing, &plan) {
        (Routing::Split, _) => {
            if has_choice {
                let chosen = effort.share(0.8, |effort| {
                    split::safest_sites(question, &sinks, deadline, upper.value, effort)
                });
                sinks = chosen.sinks;
                if let Some((value, cuts)) = chosen.proof {
                    lower(&mut upper, Bound { value, proof: Proof::Cuts(cuts) });
                }
            }
            let most = effort.aside(u64::MAX, |effort| split::most_safe(graph, &sinks, deadline, effort));
            if !has_choice {
                lower(&mut upper, Bound { value: most.upper_bound, proof: Proof::Cuts(most.proof.into()) });
            }
            let mut routes = Routes::Split(most.flows);
            // Flows that were cut short can save less than the signs.
            if let Some(plan) = plan.as_ref().filter(|plan| most.safe < (total - plan.late) * (1.0 - CLOSED))
                && let Some((flows, _)) = split::flows_along(graph, &plan.sinks, &plan.signs)
                && let along = Routes::Split(flows)
                && along.safe_by(graph, &plan.sinks, deadline) > most.safe
            {
                (sinks, routes) = (plan.sinks.clone(), along);
            }
            routes
        }
        (_, Some(plan)) => Routes::Signs(plan.signs.clone()),
        (_, None) => Routes::nearest(graph, &sinks),
    };
    let (time, mut safe) = (routes.time(graph, &sinks), routes.safe_by(graph, &sinks, deadline));
    let mut solution = Solution::new(sinks, routes, time, k, prover.bound().clone());
    if is_in_time(time, deadline) {
        // All are safe, so the rest of the effort goes to making that sooner.
        let quicker = Attempt { question, seed, warm: plan.as_ref(), deadline: None }.run(effort).solution;
        if quicker.time <= time {
            solution = quicker;
        }
        safe = total;
    }
    (solution.deadline, solution.safe) = (Some(deadline), Some(safe));
    (solution.upper_bound, solution.upper_proof) = (Some(upper.value.max(safe)), upper.proof);
    solution
}

fn under_signs(
    question: Question,
    deadline: f64,
    sites: &[usize],
    seed: u64,
    upper: &mut Bound,
    effort: &mut Effort,
) -> Plan {
    let (graph, goal, total) = (question.graph, Goal::Safe(deadline), question.graph.total_weight());
    let mut search = effort.share(0.1, |effort| Search::new(question, goal, sites, seed, effort));
    let least_late = |upper: &Bound| total - upper.value * (1.0 - CLOSED);
    if is_small(graph) {
        effort.within(finishing_steps(graph), |effort| search.round(0.0, 0.0, effort));
        let known = total - search.best().late;
        if let Some(optimum) = effort.share(0.7, |effort| exhaustive(question, Some(deadline), known, effort))
        {
            if let Some((sinks, signs)) = optimum.plan {
                search.offer(sinks, signs, effort);
            }
            lower(upper, optimum.bound);
        }
        // Split routing has an exact search of its own for a small network.
        if question.routing == Routing::Split {
            return search.into_best(effort);
        }
    }
    let mut pace = Pace::new(graph, effort);
    // The bound cannot be resumed, so it is tried briefly at first, and at length once the plan is good.
    let mut tries = [(0.0, 1), (0.5, 6)].into_iter().peekable();
    while !pace.is_over(effort) && search.best().late > least_late(upper) {
        let known = total - search.best().late;
        let prove = tries.next_if(|&(progress, _)| progress <= pace.progress()).map(|(_, rounds)| {
            move |effort: &mut Effort| {
                effort.overrun(rounds, |effort| upper_bound(question, deadline, known, effort))
            }
        });
        if let Some(proved) = pace.round(&mut search, least_late(upper), prove, effort) {
            lower(upper, proved);
        }
    }
    finish(question, search, effort)
}

fn upper_bound(question: Question, deadline: f64, known: f64, effort: &mut Effort) -> Bound {
    let mut upper = Bound::trivial(question.graph.total_weight());
    if question.candidates().is_empty() && question.graph.vertex_count() <= MOST_FOR_CUTS {
        let (value, cut) =
            effort.share(0.5, |effort| split::safe_bound(question.graph, question.open, deadline, effort));
        lower(&mut upper, Bound { value, proof: Proof::Cuts(cut.into()) });
    }
    lower(&mut upper, bounds::most_safe(question, deadline, known, effort));
    upper
}
