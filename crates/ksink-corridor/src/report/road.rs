//! The parts of the strip that are the same for every plan: people, road, rules and axis.

use std::fmt::Write;
use std::ops::Range;

use ksink_read::quantity::Unit;
use ksink_show::page::axis::{percent, round_step};
use ksink_show::page::labels::Layout;
use ksink_show::words::{counted, number, people, shortened};
use serde_json::{Value, json};

use crate::{Corridor, Site};

/// The strip is drawn in this many columns, each of which keeps its people and its narrowest link.
pub(super) const COLUMNS: usize = 2000;
/// Heights in pixels; the template has the rest.
pub(super) const BASELINE: f64 = 140.0;
pub(super) const TALLEST_BAR: f64 = 116.0;
const MIDDLE: f64 = 158.0;
const AXIS_LABELS: f64 = 281.0;
const MOST_TARGETS: usize = 160;
const MOST_LABELS: usize = 80;

/// The people of one column, drawn at its fullest place.
pub(super) struct Bar {
    pub place: usize,
    pub at: f64,
    pub height: f64,
    people: f64,
    places: Range<usize>,
}

pub(super) struct Road {
    pub bars: Vec<Bar>,
    /// The people of the tallest bar.
    pub tallest: f64,
    pub view: Value,
}

/// The x of a share, in the strip's stretched box.
pub(super) fn column(share: f64) -> f64 {
    (share * COLUMNS as f64 * 10.0).round() / 10.0
}

impl Road {
    /// Positions are written in `unit`.
    pub fn new(corridor: &Corridor, unit: Unit) -> Self {
        let mut bars: Vec<Bar> = corridor.bins(COLUMNS).filter_map(|places| bar(corridor, places)).collect();
        let most = bars.iter().map(|bar| bar.people).fold(0.0, f64::max);
        bars.iter_mut().for_each(|bar| bar.height = (bar.people / most * TALLEST_BAR).round().max(1.0));
        let capacities = narrowest(corridor);
        let blocked =
            capacities.iter().filter(|stretch| stretch.2 == 0.0).map(|stretch| stretch.0.midpoint(stretch.1));
        let mut crosses = Layout::default();
        let is_summed = bars.iter().any(|bar| bar.people > corridor.people()[bar.place]);
        let view = json!({
            "bar_width": match bars.len() { 0..=12 => 9.0, 13..=60 => 4.5, 61..=300 => 2.0, _ => 1.2 },
            "scale": match (most > 0.0, is_summed) {
                (false, _) => String::new(),
                (true, false) => format!("The tallest bar is {}.", people(most)),
                (true, true) => format!("A bar sums the places within {}; the tallest is {}.", corridor.show(corridor.span() / COLUMNS as f64), people(most)),
            },
            "outline": outline(&capacities),
            "blocked": blocked.filter_map(|at| crosses.badge(at, 0.0, 6.0)).take(200).collect::<Vec<_>>(),
            "forbidden": forbidden(corridor),
            "names": names(corridor, &bars),
            "ticks": ticks(corridor),
            "targets": targets(corridor, unit),
        });
        Self { bars, tallest: most, view }
    }
}

fn bar(corridor: &Corridor, places: Range<usize>) -> Option<Bar> {
    let all = corridor.people();
    let place =
        places.clone().max_by(|&a, &b| all[a].total_cmp(&all[b])).filter(|&place| all[place] > 0.0)?;
    Some(Bar {
        place,
        at: corridor.share_of(place),
        height: 0.0,
        people: all[places.clone()].iter().sum(),
        places,
    })
}

/// Stretches of road from one share to another, each with its least capacity.
fn narrowest(corridor: &Corridor) -> Vec<(f64, f64, f64)> {
    let (capacities, last) = (corridor.capacities(), corridor.place_count() - 1);
    let mut stretches: Vec<(f64, f64, f64)> = Vec::new();
    for places in corridor.bins(COLUMNS / 2).filter(|places| !places.is_empty()) {
        // The links within a column are one stretch, and the link that leaves it is another.
        for links in [places.start..places.end - 1, places.end - 1..places.end.min(last)] {
            let Some(least) = capacities[links.clone()].iter().copied().reduce(f64::min) else { continue };
            let (from, to) = (corridor.share_of(links.start), corridor.share_of(links.end));
            match stretches.last_mut() {
                Some(before)
                    if (before.2 == least && least > 0.0) || (to - before.0) * (COLUMNS as f64) < 2.5 =>
                {
                    *before = (before.0, to, before.2.min(least))
                }
                _ => stretches.push((from, to, least)),
            }
        }
    }
    stretches
}

/// The road as one shape, as thick as its capacity.
fn outline(stretches: &[(f64, f64, f64)]) -> String {
    let widest = stretches
        .iter()
        .map(|stretch| stretch.2)
        .filter(|capacity| capacity.is_finite())
        .fold(f64::MIN_POSITIVE, f64::max);
    let half = |capacity: f64| match capacity {
        0.0 => 0.0,
        f64::INFINITY => 8.0,
        _ => (capacity / widest * 12.0).round().max(1.0) / 2.0,
    };
    let mut path = format!("M{} {MIDDLE}", column(stretches.first().map_or(0.0, |stretch| stretch.0)));
    stretches
        .iter()
        .for_each(|&(_, to, capacity)| _ = write!(path, "V{}H{}", MIDDLE - half(capacity), column(to)));
    stretches
        .iter()
        .rev()
        .for_each(|&(from, _, capacity)| _ = write!(path, "V{}H{}", MIDDLE + half(capacity), column(from)));
    path + "Z"
}

/// Where nothing may be built: each `no` place and the links on both sides of it. Where a column
/// holds many places, it counts only if all of them are `no`.
fn forbidden(corridor: &Corridor) -> Vec<Value> {
    let mut stretches: Vec<[f64; 2]> = Vec::new();
    let is_forbidden = |places: &Range<usize>| {
        !places.is_empty() && places.clone().all(|place| corridor.site(place) == Site::Forbidden)
    };
    for places in corridor.bins(COLUMNS / 4).filter(is_forbidden) {
        let [from, to] = [places.start.saturating_sub(1), places.end.min(corridor.place_count() - 1)]
            .map(|place| corridor.share_of(place));
        match stretches.last_mut() {
            Some(before) if from <= before[1] => before[1] = to,
            _ => stretches.push([from, to]),
        }
    }
    stretches
        .iter()
        .map(|[from, to]| json!({"x": percent(*from), "width": percent(to - from).max(0.2)}))
        .collect()
}

/// Names over the bars, the fullest first.
fn names(corridor: &Corridor, bars: &[Bar]) -> Vec<Value> {
    let mut layout = Layout::default();
    bars.iter().for_each(|bar| layout.block(bar.at, 0.0, [BASELINE - bar.height, BASELINE]));
    let mut fullest: Vec<&Bar> = bars.iter().collect();
    fullest.sort_by(|a, b| b.people.total_cmp(&a.people));
    let label = |(rank, bar): (usize, &&Bar)| {
        let text = match (corridor.name(bar.place), rank) {
            (Some(_), 0) if bar.places.len() == 1 => {
                format!("{}, {}", shortened(&corridor.label(bar.place), 24), number(bar.people))
            }
            (Some(_), _) => shortened(&corridor.label(bar.place), 24).into_owned(),
            (None, 0..3) => people(bar.people),
            (None, _) => return None,
        };
        Some(json!({"label": layout.text(bar.at, BASELINE - bar.height - 5.0, &text)?, "text": text}))
    };
    fullest.iter().take(MOST_LABELS).enumerate().filter_map(label).collect()
}

/// Round positions, coarse ones first, so that finer ones appear as the strip widens.
fn ticks(corridor: &Corridor) -> Vec<Value> {
    let (span, start) = (corridor.span(), corridor.position(0));
    if span == 0.0 {
        return Vec::new();
    }
    let unit = corridor.origin().unit.fit_for(span);
    let size = unit.to_base(1.0);
    let [low, high] = [start, start + corridor.direction() * span].map(|metres| metres / size);
    let (low, high) = (low.min(high), low.max(high));
    let (mut layout, mut ticks) = (Layout::default(), Vec::new());
    let mut step = round_step((high - low) / 3.0);
    for least_tier in [0, 2, 4, 6] {
        for value in (0..200)
            .map(|count| ((low / step).ceil() + f64::from(count)) * step)
            .take_while(|&value| value <= high)
        {
            let text = format!("{} {}", ksink_show::words::grouped(value, 3), unit.symbol);
            if let Some(mut label) =
                layout.text(corridor.distance_to(value * size) / span, AXIS_LABELS, &text)
            {
                label.tier = label.tier.max(least_tier);
                ticks.push(json!({"label": label, "text": text}));
            }
        }
        // The next step must divide this one.
        step /= if round_step(step / 2.01) < step / 1.99 { 2.0 } else { 5.0 };
    }
    ticks
}

/// Areas that give details on hover or focus, each reaching halfway to its neighbours.
fn targets(corridor: &Corridor, unit: Unit) -> Vec<Value> {
    let n = corridor.place_count();
    let groups: Vec<Range<usize>> = corridor
        .bins(if n <= MOST_TARGETS { COLUMNS } else { MOST_TARGETS })
        .filter(|places| !places.is_empty())
        .collect();
    let border = |place: usize| match place {
        0 => 0.0,
        _ if place == n => 1.0,
        _ => corridor.share_of(place - 1).midpoint(corridor.share_of(place)),
    };
    let target = |places: &Range<usize>| {
        let (first, crowd) = (places.start, corridor.people()[places.clone()].iter().sum());
        let what = match places.len() {
            1 => corridor.label(first),
            count => format!("{} ({})", corridor.run_label(first..=places.end - 1), counted(count, "place")),
        };
        let onward = match corridor.capacities()[first.min(n - 1)..places.end.min(n - 1)]
            .iter()
            .copied()
            .reduce(f64::min)
        {
            None => String::new(),
            Some(0.0) => "; blocked onward".to_owned(),
            Some(f64::INFINITY) => "; no limit onward".to_owned(),
            Some(capacity) => format!("; {}/s onward", people(capacity)),
        };
        let rule = if places.len() == 1 && corridor.site(first) == Site::Forbidden {
            "; nothing may be built"
        } else {
            ""
        };
        let text =
            format!("{what}, at {}: {}{onward}{rule}", unit.show(corridor.position(first)), people(crowd));
        json!({"x": percent(border(first)), "width": percent(border(places.end) - border(first)), "text": text})
    };
    groups.iter().map(target).collect()
}
