//! Shares the sweep's slack between neighbouring sinks.
//!
//! The sweep fills every group but the last. Two moves undo that: a boundary shifts, with both
//! sinks placed anew, if the slower of the two gains; and it shifts between the sinks as they stand
//! if the slower of the two facing sides gains. A third gives a sink a better site that its
//! neighbour has left. Each move lowers the sorted list of all side times, so they end, and the
//! plan's time never rises.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Group, Planner, serve, time_to_point};
use crate::cost::{Seek, Side};
use crate::numeric::exceeds;

/// A move must gain this share of a time for each vertex of the path, up to [`GREATEST_GAIN`].
/// On a long path, smaller gains would creep along for thousands of passes.
const GAIN_PER_VERTEX: f64 = 1e-8;
const GREATEST_GAIN: f64 = 0.01;
/// The visits allowed are this many for each group, and [`SPARE_WORK`] / n more.
const VISITS_EACH: usize = 3;
const SPARE_WORK: usize = 20_000_000;

/// Evens out `groups`, which may spread over `room`, starting at the given neighbouring pairs.
pub(super) fn even_out(planner: &Planner, groups: &mut [Group], room: Range<usize>, pairs: Range<usize>) {
    let mut is_waiting = vec![false; groups.len()];
    is_waiting[pairs.clone()].fill(true);
    // Slack collects at the right end, so it is passed on from there.
    let mut waiting: VecDeque<usize> = pairs.rev().collect();
    let n = planner.terrain.len();
    let worthwhile = 1.0 - (GAIN_PER_VERTEX * n as f64).min(GREATEST_GAIN);
    for _ in 0..VISITS_EACH * groups.len() + SPARE_WORK / n {
        let Some(pair) = waiting.pop_front() else { return };
        is_waiting[pair] = false;
        let start = pair.checked_sub(1).map_or(room.start, |before| groups[before].last + 1);
        let end = groups.get(pair + 2).map_or(room.end, |after| after.first);
        let neighbours =
            Neighbours { planner, groups: [groups[pair], groups[pair + 1]], room: start..end, worthwhile };
        let better = neighbours.take_free_site().or_else(|| neighbours.relieve_slower_sink());
        let Some(better) = better.or_else(|| neighbours.relieve_slower_side()) else { continue };
        groups[pair..pair + 2].copy_from_slice(&better);
        let affected = pair.saturating_sub(1)..(pair + 2).min(groups.len() - 1);
        for (pair, is_waiting) in affected.clone().zip(&mut is_waiting[affected]) {
            if !std::mem::replace(is_waiting, true) {
                waiting.push_back(pair);
            }
        }
    }
}

struct Neighbours<'a> {
    planner: &'a Planner<'a>,
    groups: [Group; 2],
    room: Range<usize>,
    /// A move must bring a time down to this share of it.
    worthwhile: f64,
}

impl Neighbours<'_> {
    /// One of the groups (0 or 1), with its best sink, if the right one started at `split`.
    #[inline]
    fn regrouped(&self, which: usize, split: usize) -> Group {
        let Group { existing, sink, .. } = self.groups[which];
        let room = if which == 0 { self.room.start..split } else { split..self.room.end };
        serve(self.planner, room, existing, sink.point.floor())
    }

    /// A group that ends where nothing may be built can have its best site in the gap beyond.
    fn take_free_site(&self) -> Option<[Group; 2]> {
        let [left, right] = &self.groups;
        let mut sides = [(0, left.last, right.first), (1, right.first, left.last + 1)].into_iter();
        sides.find_map(|(which, end, split)| {
            if left.last + 1 == right.first || self.planner.terrain.is_usable(end) {
                return None;
            }
            let mut groups = self.groups;
            groups[which] = self.regrouped(which, split);
            exceeds(self.groups[which].time(), groups[which].time()).then_some(groups)
        })
    }

    fn relieve_slower_sink(&self) -> Option<[Group; 2]> {
        let slow = usize::from(self.groups[1].time() > self.groups[0].time());
        let (giver, taker) = (&self.groups[slow], &self.groups[1 - slow]);
        let mut to_beat = self.worthwhile * giver.time();
        if taker.time() >= to_beat || slow == 1 && taker.is_full {
            return None;
        }
        // The giver keeps its sink if that cannot move, and otherwise some of its weight.
        let (first, last) = match giver.existing {
            true => (giver.sink.point.floor(), giver.sink.point.floor()),
            false => self.planner.terrain.trim(giver.first..giver.last + 1)?,
        };
        let spare = if slow == 0 { giver.last - first } else { last - giver.first };
        let size = (giver.last - giver.first + 1) as f64;
        let steps = |slower: f64, faster: f64| size * (slower - faster).abs() / (slower + faster);
        let mut seek = Seek::new(0..=spare, steps(giver.time(), taker.time()) as usize);
        let mut best = None;
        while let Some(moved) = seek.probe() {
            let split = if slow == 0 { giver.last + 1 - moved } else { giver.first + moved };
            let longer = self.regrouped(1 - slow, split);
            if longer.time() >= to_beat {
                seek.record(false, steps(longer.time(), to_beat));
                continue;
            }
            let shorter = self.regrouped(slow, split);
            if shorter.time() < to_beat {
                to_beat = shorter.time().max(longer.time());
                best = Some(if slow == 0 { [shorter, longer] } else { [longer, shorter] });
            }
            seek.record(longer.time() < shorter.time(), steps(shorter.time(), longer.time()));
        }
        best
    }

    fn relieve_slower_side(&self) -> Option<[Group; 2]> {
        let [left, right] = &self.groups;
        let facing = [left.sink.sides[Side::Right as usize], right.sink.sides[Side::Left as usize]];
        let to_beat = self.worthwhile * facing[0].max(facing[1]);
        let time_to = |side, point, far| time_to_point(self.planner, side, point, far);
        // Most often the faster side cannot take even one more vertex.
        let can_take_one = match facing {
            [slow, fast] if fast < to_beat && fast < slow => {
                time_to(Side::Left, right.sink.point, left.last) < to_beat
            }
            [fast, _] if fast < to_beat && !left.is_full => {
                time_to(Side::Right, left.sink.point, right.first) < to_beat
            }
            _ => false,
        };
        if !can_take_one {
            return None;
        }
        let (split, times) =
            self.planner.divide([Some(left.sink.point), Some(right.sink.point)], right.first, time_to);
        (times[0].max(times[1]) < to_beat).then(|| [0, 1].map(|which| self.regrouped(which, split)))
    }
}
