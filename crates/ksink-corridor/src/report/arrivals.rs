//! The two line charts: people safe against time, and time against the number of shelters.

use ksink_core::Arrivals;
use serde_json::{Value, json};

use super::COLORS;
use super::axis::{line, percent, ticks, time_ticks};
use crate::words::duration;
use crate::{Curve, Plan};

const MOST_CORNERS: usize = 300;
/// Each shelter gets its own line if there are no more than this.
const MOST_LINES: usize = 8;

pub(super) fn view(plan: &Plan, safe: &Arrivals, deadline: Option<f64>) -> Option<Value> {
    let (total, delay) = (plan.corridor.total_people(), plan.settings.delay);
    // A deadline far beyond the plan would squeeze the curve into a corner.
    let deadline = deadline.filter(|&deadline| deadline <= 20.0 * plan.time());
    let end = 1.04 * plan.time().max(deadline.unwrap_or(0.0));
    if total == 0.0 || end == 0.0 {
        return None;
    }
    let draw = |curve: &Arrivals| {
        let all = curve.points();
        let sampled = (0..=MOST_CORNERS)
            .map(|step| all[all.len() - 1].0 * step as f64 / MOST_CORNERS as f64)
            .map(|time| (time, curve.weight_by(time)));
        let corners: Vec<(f64, f64)> = if all.len() <= MOST_CORNERS {
            all.to_vec()
        } else {
            all[..1].iter().copied().chain(sampled).collect()
        };
        let corners = corners.into_iter().map(|(time, people)| [(time + delay) / end, people / total]);
        line([[0.0, 0.0]].into_iter().chain(corners).chain([[1.0, all[all.len() - 1].1 / total]]))
    };
    let path = plan.corridor.path(false);
    let own_lines = plan.sinks.chunks(1).enumerate().filter(|_| (2..=MOST_LINES).contains(&plan.sinks.len()));
    let own_line = |(index, sink): (usize, &[ksink_core::Sink])| json!({"color": index % COLORS, "path": draw(&Arrivals::of(&path, sink))});
    // Lines that end close together share a label.
    let mut ends = vec![(1.0, "All".to_owned())];
    for (index, sink) in own_lines.clone() {
        let height = sink[0].weight / total;
        match ends.iter_mut().find(|end| (end.0 - height).abs() < 0.07) {
            Some(end) if end.1.len() < 5 => end.1 += &format!(",{}", index + 1),
            Some(end) => end.1 = end.1.trim_end_matches('…').to_owned() + "…",
            None => ends.push((height, (index + 1).to_string())),
        }
    }
    Some(json!({
        "all": draw(safe),
        "lines": own_lines.map(own_line).collect::<Vec<_>>(),
        "ends": ends.iter().map(|(height, text)| json!({"at": percent(*height), "text": text})).collect::<Vec<_>>(),
    "across": time_ticks(end, 5.0),
        "up": ticks(total, 5.0, ""),
        "finish": percent(plan.time() / end),
        "deadline": deadline.map(|deadline| json!({"at": percent(deadline / end), "text": format!("Deadline, {}", duration(deadline))})),
    }))
}

/// The whole curve, where it has more points than the page has plans.
pub(super) fn curve_line(curve: &Curve) -> Value {
    let points: Vec<(usize, f64)> = curve.points().iter().filter_map(|&(k, time)| Some((k, time?))).collect();
    let (most, longest) =
        (curve.max_k() as f64, points.iter().map(|point| point.1).fold(f64::MIN_POSITIVE, f64::max));
    let stride = points.len().div_ceil(MOST_CORNERS).max(1);
    let kept = points
        .iter()
        .enumerate()
        .filter(|&(index, _)| index < MOST_CORNERS || index % stride == 0 || index + 1 == points.len());
    json!({"all": line(kept.map(|(_, &(k, time))| [k as f64 / most, time / longest])), "across": ticks(most, 5.0, ""), "up": time_ticks(longest, 5.0)})
}
