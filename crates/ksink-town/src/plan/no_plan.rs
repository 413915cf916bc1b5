//! Why no plan exists, in the planner's terms.

use ksink_flow::{Graph, NoPlan, Site};
use ksink_show::saved::no_plan;
use ksink_show::words::{counted, exact_duration, list, number, people};
use ksink_show::{Error, ErrorKind};

use super::{Question, parts};
use crate::town::Town;

/// `k` new shelters were allowed or proposed, and `is_curve` says that the user did not choose that number.
pub(super) fn explain(
    town: &Town,
    graph: &Graph,
    why: &NoPlan,
    question: Question,
    k: usize,
    is_curve: bool,
) -> Error {
    let crowd =
        |places: &[usize]| town.crowd_label(places.iter().map(|&place| (place, town.people()[place])));
    let names = |places: &[usize]| list(places.iter().map(|&place| town.label(place)), 6);
    let is_given = matches!(question, Question::Given(_));
    let has_existing = graph.vertices().iter().any(|vertex| vertex.site == Site::Existing);
    let (has_none, join) = (k == 0 && !has_existing, town.way_remedy());
    let allow = |least: usize| format!("{} {least} or more", if is_curve { "Allow" } else { "Pass -k" });
    let more = match question {
        Question::Given(_) => "Add shelters with --at",
        Question::Fewest(_) => "Allow more sites",
        _ if is_curve => "Allow more shelters",
        _ => "Allow more shelters with -k",
    };
    let (reason, is_proved) = match why {
        NoPlan::CutOff { vertices, .. } | NoPlan::TooFewSinks { vertices, .. } if is_given && has_none => {
            (format!("there is no shelter for {}. Propose some with --at.", crowd(vertices)), true)
        }
        NoPlan::CutOff { vertices, .. } | NoPlan::TooFewSinks { vertices, .. } if is_given => {
            (format!("{} can reach no shelter. Add one there with --at, or {join}.", crowd(vertices)), true)
        }
        NoPlan::CutOff { vertices, .. } if has_none && question == Question::Fastest => {
            (format!("there is no shelter yet for {}. {}.", crowd(vertices), allow(1)), true)
        }
        NoPlan::CutOff { vertices, .. } if k == 0 && question == Question::Fastest => {
            (format!("{} can reach no existing shelter. {}, or {join}.", crowd(vertices), allow(1)), true)
        }
        NoPlan::CutOff { vertices, .. } => (
            format!(
                "{} can reach no shelter, nor any site where one may be built. Allow a site there, or {join}.",
                crowd(vertices)
            ),
            true,
        ),
        NoPlan::TooFewSinks { vertices, least: 1, .. } if !has_existing => {
            (format!("there is no shelter yet for {}. {}.", crowd(vertices), allow(1)), true)
        }
        NoPlan::TooFewSinks { vertices, least, .. } => {
            let cause = if has_existing {
                format!("{} can reach no existing shelter", crowd(vertices))
            } else {
                let is_cut_off = parts::cut_off(graph);
                let apart: Vec<usize> = vertices.iter().copied().filter(|&place| is_cut_off[place]).collect();
                format!("no way joins {} to the rest", crowd(&apart))
            };
            let needed = counted(*least, "new shelter");
            (format!("{cause}, so it takes at least {needed}, not {k}. {}, or {join}.", allow(*least)), true)
        }
        NoPlan::TooLittleRoom { vertices, weight, room, .. } => (
            format!(
                "the shelters have room for at most {} of the {}, so {} find none. {more}, or larger ones.",
                number(*room),
                crowd(vertices),
                number(weight - room)
            ),
            true,
        ),
        // With room for all, larger shelters and split routing would not help.
        NoPlan::Stranded { vertices, proved, .. }
            if graph.vertices().iter().all(|vertex| vertex.size.is_infinite())
                && graph.edges().iter().any(|edge| edge.oneway) =>
        {
            (
                format!(
                    "one-way links leave {} with no way to a shelter. {more}, or {join}.",
                    crowd(vertices)
                ),
                *proved,
            )
        }
        NoPlan::Stranded { vertices, weight, proved, .. } => (
            format!(
                "{} from {} reach no shelter that has room. {more}, or larger ones, or {join}; under signs, --split may help too.",
                people(*weight),
                names(vertices)
            ),
            *proved,
        ),
        NoPlan::TooSlow { vertices, weight, best, proved, .. } => {
            let mut late = vertices.clone();
            late.sort_by(|a, b| b.1.total_cmp(&a.1));
            let late: Vec<usize> = late.iter().map(|late| late.0).collect();
            let waits = |place: &usize| Some(graph.vertices()[*place].delay) > question.deadline();
            let (cause, remedy) = match late.iter().all(waits) {
                true => ("they do not start until it has passed", "shorten the delay"),
                false => (
                    "every site with room is too far, or behind too long a queue",
                    "allow a site nearer to them",
                ),
            };
            let reason = format!(
                "{} from {} cannot make the deadline, whatever is built: {cause}. It takes {}. Allow that long or {remedy}, or add -k to save the most by then.",
                people(*weight),
                names(&late),
                exact_duration(*best)
            );
            (reason, *proved)
        }
        other => (format!("{other}."), true),
    };
    match is_proved {
        true => no_plan(reason),
        false => Error::new(
            ErrorKind::NoPlan,
            format!("no plan was found, though none is ruled out. In the best that was tried, {reason}"),
        ),
    }
}
