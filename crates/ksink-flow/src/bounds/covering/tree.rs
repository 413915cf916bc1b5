//! The cases that have been closed so far, which become the proof.

use std::collections::BTreeMap;

use super::pool::Pool;
use super::row::Origin;
use super::simplex::Simplex;
use crate::bounds::proof::{Case, CoveringProof, Demand, Packed, Set};
use crate::effort::Effort;

/// A proof stays within this many numbers, which is some 300 kB.
const MOST_NUMBERS: usize = 150_000;

/// And within this many shares for the checker to hold, and to add up.
const MOST_HELD: usize = 60_000_000;
const MOST_ADDED: usize = 2_000_000_000;

/// Measuring a set is as much work as adding up this many rows.
const MEASURING: usize = 100;

#[derive(Default)]
pub(super) struct Tree {
    cases: Vec<Case>,
    demands: Vec<Demand>,
    /// Where each demand of the pool stands among those.
    places: BTreeMap<usize, u32>,
    numbers: usize,
    terms: usize,
}

impl Tree {
    pub fn is_too_large(&self, n: usize) -> bool {
        self.numbers > MOST_NUMBERS || self.demands.len() * n > MOST_HELD || self.terms * n > MOST_ADDED
    }

    pub fn divide(&mut self, region: &[u32], most: u32) {
        let region = Packed::from_set(region);
        self.numbers += 20 + region.numbers().len() / 2;
        self.cases.push(Case::Either { region, most });
    }

    fn place(&mut self, id: usize, pool: &Pool) -> u32 {
        if let Some(&place) = self.places.get(&id) {
            return place;
        }
        let mut demand = pool.demand(id).clone();
        let size = |set: &Set| (set.members.numbers().len() + set.havens.numbers().len()) / 2;
        match &mut demand {
            Demand::Rounded { demand, .. } => *demand = self.place(*demand as usize, pool),
            Demand::Set(set) => self.numbers += size(set),
            Demand::Signs(cases) => {
                self.numbers +=
                    cases.tree.numbers().len() + cases.sets.iter().map(|set| 20 + size(set)).sum::<usize>();
                self.terms += MEASURING * cases.tree.numbers().len();
            }
            Demand::Vertex(_) => {}
        }
        self.numbers += 20;
        self.places.insert(id, self.demands.len() as u32);
        self.demands.push(demand);
        self.demands.len() as u32 - 1
    }

    /// Closes a case with the weights of `simplex`, in as few digits as do. Says whether any did.
    pub fn close(&mut self, simplex: &Simplex, k: usize, pool: &mut Pool, effort: &mut Effort) -> bool {
        let rows = || simplex.rows.iter().zip(&simplex.weights).filter(|(row, _)| row.origin != Origin::Site);
        let heaviest = rows().map(|(_, &weight)| weight).fold(0.0, f64::max);
        for scale in [31.0, 1023.0, 1_048_575.0, 1_073_741_823.0] {
            let whole = rows().map(|(row, weight)| (row, (weight / heaviest * scale).round() as u32));
            let terms: Vec<_> = whole.filter(|&(_, weight)| weight > 0).collect();
            let (mut scores, mut need) = (vec![0.0; pool.vertex_count()], 0.0);
            for &(row, weight) in &terms {
                effort.spend(row.add_to(&mut scores, f64::from(weight), 1.0));
                need += f64::from(weight) * row.need;
            }
            effort.spend(scores.len() as u64 / 2);
            scores.retain(|&score| score > 0.0);
            if k < scores.len() {
                scores.select_nth_unstable_by(k, |a, b| b.total_cmp(a));
            }
            let slack =
                1e-8 * terms.iter().map(|&(_, weight)| f64::from(weight)).sum::<f64>() * (k + 1) as f64;
            if scores.iter().take(k).sum::<f64>() + slack >= need {
                continue;
            }
            let (mut demands, mut assumptions) = (BTreeMap::new(), BTreeMap::new());
            for &(row, weight) in &terms {
                pool.mark_used(row);
                match row.origin {
                    Origin::Demand(id) => *demands.entry(self.place(id, pool)).or_default() += weight,
                    Origin::Assumption(depth) => *assumptions.entry(depth as u32).or_default() += weight,
                    Origin::Site => {}
                }
            }
            self.terms += terms.len() + 2;
            self.numbers += 20 + 2 * terms.len();
            let [demands, assumptions] = [demands, assumptions].map(Packed::from_weights);
            self.cases.push(Case::Short { demands, assumptions });
            return true;
        }
        false
    }

    pub fn into_proof(self, pool: &Pool) -> CoveringProof {
        let has_sets = self.demands.iter().any(|demand| matches!(demand, Demand::Set(_)));
        let (sites, entrances) = if has_sets {
            (pool.approaches.sites(), pool.approaches.entrances())
        } else {
            Default::default()
        };
        CoveringProof {
            time: pool.time,
            approaches: Packed::from_set(&sites),
            entrances,
            demands: self.demands,
            cases: self.cases,
        }
    }
}
