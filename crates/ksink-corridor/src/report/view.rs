//! Everything that the templates show of one plan.

use ksink_show::page::COLORS;
use ksink_show::words::{capitalised, decimal, duration, number};
use serde_json::{Value, json};

use super::road::Road;
use super::{arrivals, map, playback, strip};
use crate::Plan;

/// For the strip alone, which is drawn at one width.
pub(super) fn picture(plan: &Plan, road: &Road) -> Value {
    json!({
        "headline": plan.headline(duration),
        "summary": plan.corridor.summary(plan.position_unit()),
        "assumed": capitalised(&plan.settings.assumptions(&plan.corridor).join("; ")),
        "strip": strip::view(plan, road, plan.bottleneck().as_ref()),
        "widest_tier": 3,
    })
}

/// `deadline` is the user's, which other plans than the chosen one are held against too.
pub(super) fn page(plan: &Plan, road: &Road, deadline: Option<f64>) -> Value {
    let (corridor, bottleneck) = (&plan.corridor, plan.bottleneck());
    let safe = plan.arrivals_of(0..plan.sinks.len());
    let against_deadline = deadline.filter(|_| plan.deadline().is_none()).map(|deadline| {
        format!(
            "That {} the deadline of {}.",
            if plan.time() > deadline * (1.0 + 1e-9) { "misses" } else { "meets" },
            duration(deadline)
        )
    });
    let row = |index: usize| {
        let shelter = &plan.shelters()[index];
        json!({
            "number": index + 1,
            "color": index % COLORS,
            "existing": shelter.existing,
            "whereabouts": capitalised(&plan.whereabouts(shelter)),
            "position": plan.position_unit().show(shelter.position),
            "serves": plan.served(shelter),
            "people": number(plan.head_count(shelter.people)),
            "full": plan.has_sizes().then(|| shelter.how_full()),
            "time": duration(shelter.time),
            "seconds": decimal(shelter.time, 2),
            "is_slowest": shelter.time >= plan.time() * (1.0 - 1e-9) && plan.sinks.len() > 1,
        })
    };
    let divisions = plan.divisions();
    let shown = strip::shown(plan, bottleneck.as_ref());
    json!({
        "headline": plan.headline(duration),
        "time": duration(plan.time()),
        "seconds": decimal(plan.time(), 2),
        "remarks": plan.remark().into_iter().chain(against_deadline).chain(plan.about_wardens()).collect::<Vec<_>>(),
        "summary": corridor.summary(plan.position_unit()),
        "assumptions": plan.settings.assumptions(corridor).iter().map(|assumption| capitalised(assumption)).collect::<Vec<_>>(),
        "explanation": plan.explanation(),
        "more_divisions": divisions.len().saturating_sub(strip::MOST_SHELTERS),
        "divisions": divisions[..divisions.len().min(strip::MOST_SHELTERS)],
        "proof": plan.proof(),
        "strip": strip::view(plan, road, bottleneck.as_ref()),
        "widest_tier": 99,
        "playback": bottleneck.as_ref().map(|_| playback::view(plan, road, &safe).to_string()),
        "map": map::view(plan, road, bottleneck.as_ref()),
        "chart": arrivals::view(plan, &safe, deadline),
        "arrivals": crate::plan::arrivals(&safe, plan.settings.delay).sentence(),
        "left_out": (shown.len() < plan.sinks.len()).then(|| format!("{} of {}", shown.len(), number(plan.sinks.len() as f64))),
        "rows": shown.into_iter().map(row).collect::<Vec<_>>(),
    })
}
