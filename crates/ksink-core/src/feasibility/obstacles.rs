//! Why no time is enough.

use super::Terrain;
use crate::NoPlan;

/// Explains a path that has no plan, part by part between its blocked edges. O(n).
pub(crate) fn obstacle(terrain: &Terrain) -> NoPlan {
    let (mut cut_off, mut in_need) = (Vec::new(), Vec::new());
    let blocked = (0..terrain.len() - 1).filter(|&edge| terrain.path.capacities[edge] == 0.0);
    let mut start = 0;
    for end in blocked.map(|edge| edge + 1).chain([terrain.len()]) {
        let part = std::mem::replace(&mut start, end)..end;
        let is_served = terrain.next_existing(part.start).is_some_and(|existing| existing < end);
        if let Some((first, last)) = terrain.trim(part.clone()).filter(|_| !is_served) {
            if terrain.first_usable(part).is_some() { &mut in_need } else { &mut cut_off }.push(first..=last);
        }
    }
    if cut_off.is_empty() { NoPlan::TooFewSinks(in_need) } else { NoPlan::CutOff(cut_off) }
}
