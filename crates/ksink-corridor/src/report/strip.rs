//! The parts of the strip that belong to one plan: groups, shelters and the bottleneck.

use std::fmt::Write;

use ksink_show::page::COLORS;
use ksink_show::page::axis::percent;
use ksink_show::page::labels::{Layout, TIERS, text_width};
use ksink_show::words::{duration, people};
use serde_json::{Value, json};

use super::road::{BASELINE, Road, column};
use crate::{Bottleneck, Plan};

/// No more shelters than this are drawn or listed.
pub(super) const MOST_SHELTERS: usize = 150;
/// The heights at which badges may stand: on the road, or stacked above it.
const BADGE_ROWS: [u32; 4] = [158, 134, 110, 86];
const GROUP_LABELS: f64 = 207.0;
const CALLOUT: f64 = 246.0;

/// The indices of the shelters to show, in order: all, or an even sample with the slowest.
pub(super) fn shown(plan: &Plan, bottleneck: Option<&Bottleneck>) -> Vec<usize> {
    let count = plan.sinks.len();
    let mut shown: Vec<usize> = (0..count)
        .step_by(count.div_ceil(MOST_SHELTERS).max(1))
        .chain(bottleneck.map(|found| found.shelter))
        .collect();
    shown.sort_unstable();
    shown.dedup();
    shown
}

/// The index of a place's shelter, or of the next one.
pub(super) fn group_of(plan: &Plan, place: usize) -> usize {
    plan.sinks.partition_point(|sink| sink.vertices.end <= place)
}

pub(super) fn view(plan: &Plan, road: &Road, bottleneck: Option<&Bottleneck>) -> Value {
    let shown = shown(plan, bottleneck);
    // With too many groups to tell apart, colours would only be noise.
    let is_colored = shown.len() == plan.sinks.len();
    let mut bars = vec![String::new(); COLORS];
    for bar in &road.bars {
        if is_colored && plan.shares(bar.place).nth(1).is_some() {
            // A divided place's bar is stacked in its shelters' colours.
            let mut base = BASELINE;
            for share in plan.shares(bar.place) {
                let height = bar.height * share.people / plan.corridor.people()[bar.place];
                _ = write!(bars[share.shelter % COLORS], "M{} {base:.1}v-{height:.1}", column(bar.at));
                base -= height;
            }
            continue;
        }
        let color = if is_colored { group_of(plan, bar.place) % COLORS } else { 0 };
        _ = write!(bars[color], "M{} {BASELINE}v-{}", column(bar.at), bar.height);
    }
    let mut shown: Vec<(usize, u32)> = shown.iter().copied().zip(badge_rows(plan, &shown)).collect();
    shown.sort_by_key(|&(index, _)| Some(index) != bottleneck.map(|found| found.shelter));
    let (mut badges, mut labels) = (Layout::default(), Layout::default());
    let mut groups: Vec<(usize, Value)> = shown
        .into_iter()
        .map(|(index, row)| (index, group(plan, index, row, &mut badges, &mut labels)))
        .collect();
    groups.sort_by_key(|group| group.0);
    json!({
        "road": road.view,
        "bars": bars,
        "groups": groups.into_iter().map(|group| group.1).collect::<Vec<_>>(),
        "callout": bottleneck.map(|found| callout(plan, found)),
        "has_new": plan.built() > 0,
        "has_existing": plan.built() < plan.sinks.len(),
    })
}

/// Shelters of limited size often stand together, where no zoom would part their badges.
fn badge_rows(plan: &Plan, shown: &[usize]) -> Vec<u32> {
    let mut ends = [f64::NEG_INFINITY; BADGE_ROWS.len()];
    let row = |&index: &usize| {
        let at = plan.corridor.share_of_shelter(&plan.shelters()[index]);
        let free = ends.iter().position(|end| (at - end) * TIERS[3] >= 32.0);
        let row = free.filter(|_| plan.has_sizes()).unwrap_or(0);
        ends[row] = at;
        BADGE_ROWS[row]
    };
    shown.iter().map(row).collect()
}

fn group(plan: &Plan, index: usize, row: u32, badges: &mut Layout, labels: &mut Layout) -> Value {
    let (corridor, shelter) = (&plan.corridor, &plan.shelters()[index]);
    let at = corridor.share_of_shelter(shelter);
    let [from, to] =
        [shelter.first, shelter.last].map(|place| place.map_or(at, |place| corridor.share_of(place)));
    let arrow = |far: f64| {
        let tier = TIERS.iter().position(|pixels| (at - far).abs() * pixels >= 22.0)?;
        Some(json!({"x": percent(at.midpoint(far)), "tier": tier, "is_rightward": far < at}))
    };
    let (number, time) = ((index + 1).to_string(), duration(shelter.time));
    let width = (text_width(&number) + 10.0).max(22.0);
    let kind = if shelter.existing { "Existing shelter" } else { "Shelter" };
    let full = shelter.size.map_or(String::new(), |_| format!(" ({})", shelter.how_full()));
    json!({
        "number": number,
        "color": index % COLORS,
        "x": percent(at),
        "from": percent(from.min(at)),
        "to": percent(to.max(at)),
        "existing": shelter.existing,
        "width": width.round(),
        "badge": badges.badge(at, f64::from(row), width),
        "y": row,
        "arrows": ([from, to].into_iter().filter_map(arrow).collect::<Vec<_>>()),
        "label": labels.text(at, GROUP_LABELS, &time),
        "time": time,
        "details": format!("{kind} {number}, {}, serves {}: {}{full} in {time}", plan.whereabouts(shelter), plan.served(shelter), people(plan.head_count(shelter.people))),
    })
}

fn callout(plan: &Plan, bottleneck: &Bottleneck) -> Value {
    let corridor = &plan.corridor;
    let [first, last] = [bottleneck.first, bottleneck.last].map(|place| corridor.share_of(place));
    let goal = corridor.share_of_shelter(&plan.shelters()[bottleneck.shelter]);
    // The queue stands where the stream enters the link.
    let at = bottleneck.link.map_or(if last < goal { last } else { first }, |link| {
        corridor.share_of(link + usize::from(first > goal))
    });
    let (long, short) = match bottleneck.is_mostly_queue() {
        true => (
            format!(
                "Bottleneck: a queue of {}, for {}",
                people(plan.head_count(bottleneck.people)),
                duration(bottleneck.queue_time)
            ),
            "Bottleneck: queue",
        ),
        false => (
            format!(
                "Slowest: {} of travel for {}",
                duration(bottleneck.travel_time),
                people(plan.head_count(bottleneck.people))
            ),
            "Slowest: distance",
        ),
    };
    let place =
        |text: &str| Layout::alone(at, CALLOUT, text).map(|label| json!({"label": label, "text": text}));
    json!({"x": percent(at), "from": percent(first.min(at)), "to": percent(last.max(at)), "long": place(&long), "short": place(short)})
}
