//! What the streets around a site let in, which is often much less than its own doors would.

mod cases;
mod quarter;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use self::cases::Cases;
use self::quarter::{Fence, Quarter};
use crate::bounds::proof::{APPROACH_ARCS, Entrance, FOREVER, rounding};
use crate::effort::Effort;
use crate::question::{Question, Routing};

/// Only so many sites are looked at, those with the widest doors.
const MOST_SITES: usize = 2500;
/// The most cases of the signs around one site, and around all.
const MOST_CASES: [usize; 2] = [200, 20_000];

/// A cut holds at every time, though it is the least only near the time that it was found for.
pub(crate) struct Approaches<'a> {
    question: Question<'a>,
    /// If not, a site takes in whatever its doors pass.
    pub are_wanted: bool,
    found_for: f64,
    fences: Vec<(usize, Fence)>,
    /// The sites that have ever had a fence.
    is_fenced: Vec<bool>,
    /// The sites whose signs were gone through, for what time, and the cases if they gained anything.
    examined: BTreeMap<usize, (f64, Option<Cases>)>,
}

impl<'a> Approaches<'a> {
    pub fn new(question: Question<'a>) -> Self {
        let is_fenced = vec![false; question.graph.vertex_count()];
        Self {
            question,
            are_wanted: true,
            found_for: 0.0,
            fences: Vec::new(),
            is_fenced,
            examined: BTreeMap::new(),
        }
    }

    /// The sites whose approaches a checker has to work out.
    pub fn sites(&self) -> Vec<u32> {
        (0..self.is_fenced.len() as u32).filter(|&site| self.is_fenced[site as usize]).collect()
    }

    fn cases(&self) -> impl Iterator<Item = (usize, &Cases)> {
        self.examined.iter().filter_map(|(&site, (_, cases))| Some((site, cases.as_ref()?)))
    }

    /// The sites whose signs it has to go through.
    pub fn entrances(&self) -> Vec<Entrance> {
        self.cases().map(|(site, cases)| Entrance { site: site as u32, tree: cases.tree.clone() }).collect()
    }

    /// The most that a sink at each vertex can keep by `time`.
    pub fn rooms(&self, time: f64) -> Vec<f64> {
        let Question { graph, routing, .. } = self.question;
        let generous = 1.0 + 2.0 * rounding(graph);
        let mut rooms: Vec<f64> = graph.vertices().iter().map(|vertex| vertex.size).collect();
        let fenced = self.fences.iter().map(|(site, fence)| (*site, fence.intake(time * generous, routing)));
        for (site, intake) in
            fenced.chain(self.cases().map(|(site, cases)| (site, cases.intake(time * generous))))
        {
            rooms[site] = rooms[site].min(intake * generous);
        }
        rooms
    }

    fn has_approaches(&self, site: usize) -> bool {
        (2..=APPROACH_ARCS).contains(&self.question.graph.arcs_into(site).len())
    }

    /// Finds the cuts anew, unless those at hand are for a similar time.
    pub fn renew(&mut self, time: f64, effort: &mut Effort) {
        if !self.are_wanted || time >= FOREVER || (0.4..2.5).contains(&(time / self.found_for)) {
            return;
        }
        let Question { graph, routing, .. } = self.question;
        let doors = |site: usize| graph.arcs_into(site).iter().map(|arc| arc.capacity).sum::<f64>();
        let mut sites = self.question.candidates();
        sites.retain(|&site| self.has_approaches(site));
        sites.sort_by(|&a, &b| doors(b).total_cmp(&doors(a)));
        (self.found_for, self.fences) = (time, Vec::new());
        for site in sites.into_iter().take(MOST_SITES) {
            if effort.is_interrupted() {
                break;
            }
            let mut quarter = Quarter::new(self.question, site, time, effort);
            quarter.most(&vec![false; quarter.streets.len()], effort);
            let fence = quarter.fence();
            let by_doors = graph
                .arcs_into(site)
                .iter()
                .map(|arc| if arc.transit < time { arc.capacity * (time - arc.transit) } else { 0.0 });
            if fence.intake(time, routing) < 0.999 * (graph.vertices()[site].weight + by_doors.sum::<f64>()) {
                self.is_fenced[site] = true;
                self.fences.push((site, fence));
            }
        }
    }

    /// Goes through the signs around those of `sites` for which that is yet to be done at about `time`.
    /// Says whether any then takes in less.
    pub fn examine(&mut self, sites: impl Iterator<Item = usize>, time: f64, effort: &mut Effort) -> bool {
        let mut has_gained = false;
        for site in sites.filter(|_| self.question.routing == Routing::Signs && time < FOREVER) {
            let is_known =
                self.examined.get(&site).is_some_and(|(then, _)| (0.75..1.33).contains(&(time / then)));
            let held: usize = self.cases().map(|(_, cases)| cases.tree.numbers().len() / 2).sum();
            if is_known || held > MOST_CASES[1] || !self.has_approaches(site) || effort.is_interrupted() {
                continue;
            }
            let cases =
                Cases::find(Quarter::new(self.question, site, time, effort), time, MOST_CASES[0], effort);
            has_gained |= cases.is_some();
            // Rows that rest on the cases which this replaces must be measured again too.
            has_gained |= self.examined.insert(site, (time, cases)).is_some_and(|(_, old)| old.is_some());
        }
        has_gained
    }
}
