//! The demands found so far, and their rows at the time in question.

use std::collections::BTreeMap;

use super::row::{NEARLY, Origin, Row, SharedRow, rounded};
use crate::bounds::demands::{Approaches, Finder, Ways};
use crate::bounds::proof::{Demand, SignCases};
use crate::effort::Effort;
use crate::question::Question;

const MOST_ENTRIES: usize = 30_000_000;

/// The most demands of sets that are measured again at a new time.
const CARRIED_SETS: usize = 150;

struct Entry {
    demand: Demand,
    last_used: u64,
    /// For the demand of a vertex: a horizon, and when its weight can be at each vertex until then.
    times: (f64, Vec<(u32, f64)>),
}

pub(super) struct Pool<'a> {
    pub question: Question<'a>,
    pub time: f64,
    pub rows: Vec<SharedRow>,
    /// Whether to look for the demands of sets, or only for those of single vertices.
    pub wants_sets: bool,
    /// Whether the time is near enough to the bound to go through the signs around sites.
    pub is_near: bool,
    /// Sites that were chosen, in whole or in part, since that was last done.
    wanted: BTreeMap<usize, f64>,
    /// The most entries of all rows together, and of all lists of vertices that are kept.
    pub most_entries: usize,
    entries: Vec<Entry>,
    /// Entries that have yet to be measured at this time.
    waiting: Vec<usize>,
    clock: u64,
    ways: Ways<'a>,
    /// Made when it is first needed, and with the time that it was last moved to.
    finder: Option<(Finder<'a>, f64)>,
    pub approaches: Approaches<'a>,
    is_candidate: Vec<bool>,
    /// The vertices that each site serves in time.
    served: BTreeMap<usize, Vec<u32>>,
    /// How soon the open sinks serve each vertex; 0 if it has no weight.
    open_times: Vec<f64>,
}

impl<'a> Pool<'a> {
    pub fn new(question: Question<'a>, effort: &mut Effort) -> Self {
        let vertices = question.graph.vertices();
        let mut ways = Ways::new(question);
        let mut open_times: Vec<f64> =
            vertices.iter().map(|vertex| if vertex.weight > 0.0 { f64::INFINITY } else { 0.0 }).collect();
        for (vertex, time) in ways.times_to(question.open, f64::MAX, effort) {
            open_times[vertex as usize] = time;
        }
        Self {
            question,
            time: 0.0,
            rows: Vec::new(),
            wants_sets: false,
            is_near: false,
            wanted: BTreeMap::new(),
            most_entries: MOST_ENTRIES,
            entries: Vec::new(),
            waiting: Vec::new(),
            clock: 0,
            ways,
            finder: None,
            approaches: Approaches::new(question),
            is_candidate: (0..vertices.len()).map(|vertex| question.is_candidate(vertex)).collect(),
            served: BTreeMap::new(),
            open_times,
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.is_candidate.len()
    }

    pub fn is_candidate(&self, vertex: usize) -> bool {
        self.is_candidate[vertex]
    }

    pub fn demand(&self, id: usize) -> &Demand {
        &self.entries[id].demand
    }

    /// The most rows that are kept at once.
    pub fn most_rows(&self) -> usize {
        (self.most_entries / self.vertex_count()).clamp(30, 2000)
    }

    /// How soon `sites` and the open sinks serve each vertex, if it is alone; 0 if it has no weight.
    pub fn times_with(&mut self, sites: &[usize], effort: &mut Effort) -> Vec<f64> {
        let mut times = self.open_times.clone();
        for (vertex, time) in self.ways.times_to(sites, f64::MAX, effort) {
            times[vertex as usize] = time.min(times[vertex as usize]);
        }
        times
    }

    /// Moves to another time. [`Self::measure_next`] then brings back the rows that were of use.
    pub fn move_to(&mut self, time: f64) {
        if time != self.time {
            self.time = time;
            self.forget_rows();
        }
    }

    /// Goes through the signs around the sites that have been chosen. If any then takes in less,
    /// all rows are to be measured again, and it says so.
    pub fn examine(&mut self, effort: &mut Effort) -> bool {
        if !self.is_near || !self.wants_sets {
            return false;
        }
        let mut wanted: Vec<_> = std::mem::take(&mut self.wanted).into_iter().collect();
        wanted.retain(|&(_, parts)| parts > 0.3);
        wanted.sort_by(|a, b| b.1.total_cmp(&a.1));
        wanted.truncate(4 * self.question.k);
        let has_gained = self.approaches.examine(wanted.into_iter().map(|(site, _)| site), self.time, effort);
        if has_gained {
            self.forget_rows();
            self.finder.iter_mut().for_each(|(_, time)| *time = 0.0);
        }
        has_gained
    }

    fn forget_rows(&mut self) {
        self.rows.clear();
        self.served.clear();
        self.waiting = (0..self.entries.len()).collect();
        self.waiting.sort_by_key(|&id| std::cmp::Reverse(self.entries[id].last_used));
        let (mut kept, mut sets, most) = (0, 0, self.most_rows() * 3 / 4);
        self.waiting.retain(|&id| {
            let entry = &mut self.entries[id];
            sets += usize::from(matches!(entry.demand, Demand::Set(_)));
            let keep = match entry.demand {
                Demand::Vertex(_) => kept < most,
                Demand::Set(_) => kept < most && sets <= CARRIED_SETS,
                Demand::Rounded { .. } | Demand::Signs(_) => false,
            };
            kept += usize::from(keep);
            if !keep {
                entry.times = Default::default();
            }
            keep
        });
    }

    /// Measures one demand that waits. Says whether there was one.
    pub fn measure_next(&mut self, effort: &mut Effort) -> bool {
        let Some(id) = self.waiting.pop() else { return false };
        let row = match &self.entries[id].demand {
            Demand::Vertex(vertex) => self.vertex_row(id, *vertex as usize, effort),
            Demand::Set(set) => {
                let set = set.clone();
                let need = self.finder(effort).need(&set, effort);
                need.map(|need| Row::of_need(Origin::Demand(id), self.vertex_count(), &need))
            }
            Demand::Rounded { .. } | Demand::Signs(_) => None,
        };
        self.rows.extend(row);
        true
    }

    fn finder(&mut self, effort: &mut Effort) -> &mut Finder<'a> {
        let (finder, time) = self.finder.get_or_insert_with(|| (Finder::new(self.question), 0.0));
        if std::mem::replace(time, self.time) != self.time {
            self.approaches.renew(self.time, effort);
            finder.move_to(self.time, self.approaches.rooms(self.time), effort);
        }
        finder
    }

    fn vertex_row(&mut self, id: usize, vertex: usize, effort: &mut Effort) -> Option<SharedRow> {
        let (end, n) = (self.ways.generous(self.time), self.vertex_count());
        if self.open_times[vertex] <= end {
            return None;
        }
        let (horizon, times) = &mut self.entries[id].times;
        if *horizon < end {
            *horizon = 1.25 * end;
            *times = self.ways.times_from(vertex, *horizon, effort);
            times.sort_unstable_by_key(|&(site, _)| site);
        }
        effort.spend((times.len() / 2 + n / 32) as u64);
        let sites = times.iter().filter(|&&(site, time)| time <= end && self.is_candidate[site as usize]);
        Some(Row::uniform(Origin::Demand(id), n, sites.map(|&(site, _)| site).collect(), 1.0, 1.0))
    }

    pub fn mark_used(&mut self, row: &Row) {
        self.clock += 1;
        let Origin::Demand(id) = row.origin else { return };
        self.entries[id].last_used = self.clock;
        if let Demand::Rounded { demand, .. } = self.entries[id].demand {
            self.entries[demand as usize].last_used = self.clock;
        }
    }

    fn enter(&mut self, demand: Demand) -> usize {
        self.clock += 1;
        self.entries.push(Entry { demand, last_used: self.clock, times: Default::default() });
        self.entries.len() - 1
    }

    fn keep(&mut self, rows: &[SharedRow]) {
        if self.rows.len() >= self.most_rows() {
            let last_used = |row: &SharedRow| match row.origin {
                Origin::Demand(id) => self.entries[id].last_used,
                _ => 0,
            };
            self.rows.sort_by_key(|row| std::cmp::Reverse(last_used(row)));
            for row in self.rows.split_off(self.most_rows() * 3 / 4) {
                if let Origin::Demand(id) = row.origin {
                    self.entries[id].times = Default::default();
                }
            }
        }
        self.rows.extend_from_slice(rows);
    }

    /// Finds and keeps new rows that `choice` fails by more than `by`.
    pub fn separate(&mut self, choice: &[(usize, f64)], by: f64, effort: &mut Effort) -> Vec<SharedRow> {
        if self.is_near {
            choice.iter().for_each(|&(site, part)| *self.wanted.entry(site).or_default() += part);
        }
        let mut rows = self.unserved(choice, by, effort);
        if rows.is_empty() && self.wants_sets {
            for (set, need) in self.finder(effort).unmet(choice, 1.0 - by, effort) {
                let row = Row::of_need(Origin::Demand(self.entries.len()), self.vertex_count(), &need);
                if row.shortfall(choice) > by {
                    self.enter(Demand::Set(set));
                    rows.push(row);
                }
            }
        }
        self.keep(&rows);
        rows
    }

    /// The rows of a few of the worst served vertices, which lie apart.
    fn unserved(&mut self, choice: &[(usize, f64)], by: f64, effort: &mut Effort) -> Vec<SharedRow> {
        let (end, n) = (self.ways.generous(self.time), self.vertex_count());
        let mut cover = vec![0.0; n];
        if choice.iter().any(|&(_, part)| part != 1.0) {
            if self.served.values().map(Vec::len).sum::<usize>() > self.most_entries {
                self.served.clear();
            }
            for &(site, part) in choice {
                if effort.is_interrupted() {
                    return Vec::new();
                }
                let find =
                    || self.ways.times_to(&[site], end, effort).iter().map(|&(vertex, _)| vertex).collect();
                let served = self.served.entry(site).or_insert_with(find);
                served.iter().for_each(|&vertex| cover[vertex as usize] += part);
                effort.spend(served.len() as u64 / 8);
            }
            if (0..n).all(|vertex| self.open_times[vertex] <= end || cover[vertex] >= 1.0 - by) {
                return Vec::new();
            }
        }
        let whole: Vec<usize> =
            choice.iter().filter(|&&(_, part)| part >= 0.5).map(|&(site, _)| site).collect();
        let times = self.times_with(&whole, effort);
        if choice.iter().all(|&(_, part)| part == 1.0) {
            cover.iter_mut().zip(&times).for_each(|(cover, &time)| *cover = f64::from(time <= end));
        }
        let mut worst: Vec<usize> =
            (0..n).filter(|&vertex| self.open_times[vertex] > end && cover[vertex] < 1.0 - by).collect();
        let mut rows = Vec::new();
        let order =
            |a: &usize, b: &usize| cover[*a].total_cmp(&cover[*b]).then(times[*b].total_cmp(&times[*a]));
        while rows.len() < 4
            && let Some(vertex) = worst.iter().copied().min_by(order)
        {
            let id = self.enter(Demand::Vertex(vertex as u32));
            // Searches from the two ends of a way may round differently.
            let Some(row) = self.vertex_row(id, vertex, effort).filter(|row| row.shortfall(choice) > by)
            else {
                break;
            };
            worst.retain(|&other| other != vertex && row.shares[other] == 0.0);
            rows.push(row);
        }
        rows
    }

    /// Keeps the demand of `cases`, if `choice` fails it. Says whether it does.
    pub fn add_cases(&mut self, cases: SignCases, shares: Vec<(u32, f64)>, choice: &[(usize, f64)]) -> bool {
        let row = Row::graded(Origin::Demand(self.entries.len()), self.vertex_count(), shares.into_iter());
        let is_failed = row.shortfall(choice) > NEARLY;
        if is_failed {
            self.enter(Demand::Signs(cases));
            self.keep(&[row]);
        }
        is_failed
    }

    /// Keeps and returns the rounding of `row` that `choice` fails most, if it clearly fails one.
    pub fn round(&mut self, row: &Row, choice: &[(usize, f64)]) -> Option<SharedRow> {
        let Origin::Demand(id) = row.origin else { return None };
        if !row.is_graded || !matches!(self.entries[id].demand, Demand::Set(_)) {
            return None;
        }
        let met =
            |parts| choice.iter().map(|&(site, part)| part * rounded(row.share(site), parts)).sum::<f64>();
        let cuts = choice.iter().map(|&(site, _)| 1.0 / row.share(site));
        let cuts = cuts.filter(|&parts| parts < 40.0 && parts.fract() > 0.02);
        let (parts, _) = cuts
            .map(|parts| (parts, met(parts)))
            .filter(|&(_, met)| met < 0.99)
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        let origin = Origin::Demand(self.enter(Demand::Rounded { demand: id as u32, parts }));
        let shares = row.sites.iter().map(|&site| (site, rounded(row.share(site as usize), parts)));
        let row = Row::graded(origin, self.vertex_count(), shares);
        self.keep(std::slice::from_ref(&row));
        Some(row)
    }
}
