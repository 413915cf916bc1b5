//! What the terms learn from the loads after each sweep. Both need a fresh tally.

use super::forest::{Loads, Tally};
use super::terms::{LATENESS, Terms};
use crate::graph::NONE;

/// What a price gains in each sweep that misses the target, and the share of its excess that it loses in any.
pub(super) const RISE: f32 = 0.1;
const DECAY: f32 = 0.01;
/// The share of a late way's cost that those upstream are made to feel, and how fast they learn it.
const HASTE: f32 = 0.3;
const HASTE_RATE: f32 = 0.05;
const LAG_RATE: f32 = 0.2;
/// How sharply the start of a queue is told from its first arrivals, over the whole target.
const SHARPNESS: f32 = 6.0;

/// Values that fade toward zero would become subnormal, which is slow.
fn flushed(value: f32) -> f32 {
    if value < 1e-9 { 0.0 } else { value }
}

/// Learns how long each busy edge idles before its queue forms, from the sum of `exp(-γ t)` over its stream.
pub(super) fn learn_lags(loads: &Loads, terms: &mut Terms, tally: &Tally) {
    let gamma = SHARPNESS / terms.target;
    // Close to exp(-x) where that matters.
    let fade = |x: f32| (1.0 + x * (1.0 + x * (0.5 + x * 0.25))).recip();
    let mut early = vec![0.0; loads.nodes.len()];
    for vertex in tally.order.iter().map(|&vertex| vertex as usize) {
        let (node, place, load) = (&loads.nodes[vertex], &mut terms.places[vertex], tally.loads[vertex]);
        let mut lag = 0.0;
        if let Some(street) = terms.streets.get(node.edge as usize) {
            let coming = (early[vertex] + place.weight * fade(gamma * place.delay)).min(load);
            let busy = gamma * load / street.capacity;
            let most = if busy > 0.01 { load * (1.0 - fade(busy)) / busy } else { load };
            if busy > 1.0 && coming < most {
                lag = ((most / coming).ln() / gamma - place.earliest).clamp(0.0, terms.target);
            }
            early[node.next as usize] += coming.min(most) * fade(gamma * street.transit);
        }
        place.lag = flushed(place.lag + LAG_RATE * (lag - place.lag));
    }
}

/// Raises the price of whatever misses the target by `rise`, and lets all sink back toward 1.
pub(super) fn reprice(loads: &Loads, terms: &mut Terms, tally: &Tally, rise: f32) {
    let decayed = |price: f32| 1.0 + (1.0 - DECAY) * (price - 1.0);
    terms.streets.iter_mut().for_each(|street| street.price = decayed(street.price));
    terms.highest = 1.0;
    for vertex in 0..terms.places.len() {
        let (node, load, place) = (&loads.nodes[vertex], tally.loads[vertex], terms.places[vertex]);
        let is_late = place.weight > 0.0 && place.delay + node.distance > terms.target;
        let mut haste = if is_late { terms.lateness(vertex) } else { 0.0 };
        if let Some(street) = terms.streets.get_mut(node.edge as usize).filter(|_| load > node.room) {
            street.price += rise;
            terms.highest = terms.highest.max(street.price);
            // A shorter way from here would give the street more time to pass its load.
            if node.inflow > node.room && node.room > 0.0 {
                haste += street.price * street.capacity.min(LATENESS * load);
            }
        }
        let misses = is_late || (node.edge == NONE && load > 0.0);
        let place = &mut terms.places[vertex];
        place.price = decayed(place.price) + if misses { rise } else { 0.0 };
        place.haste = flushed(place.haste + HASTE_RATE * (HASTE * haste - place.haste));
    }
}
