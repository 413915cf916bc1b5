//! The demands, put to the use of a search: sites that fail one need not be tried.

use fastrand::Rng;

use super::pool::Pool;
use super::row::{Origin, Row, SharedRow, choice_of};
use super::swaps::satisfy;
use crate::bounds::proof::{FOREVER, INSTANT};
use crate::effort::Effort;
use crate::question::Question;

/// Sites may fall short of a demand by this share and still pass.
const LEEWAY: f64 = 1e-3;
/// How often mended sites may fail a demand that was not yet known.
const MOST_TRIES: usize = 30;
const SWAPS: usize = 60;
const MOST_HUNCHES: usize = 4;

/// Demands that every plan meets which ends by some time. It learns them from the sites that it is shown.
pub(crate) struct Screen<'a> {
    pool: Pool<'a>,
    /// Demands that are only guessed, the latest last.
    hunches: Vec<SharedRow>,
}

/// What a site must provide to take the place of one that closes.
#[derive(Default)]
pub(crate) struct Vacancy(Vec<(SharedRow, f32)>);

impl Vacancy {
    pub fn suits(&self, site: usize) -> bool {
        self.0.iter().all(|(row, lack)| row.shares[site] >= *lack)
    }
}

impl<'a> Screen<'a> {
    pub fn new(question: Question<'a>, effort: &mut Effort) -> Self {
        let mut pool = Pool::new(question, effort);
        (pool.wants_sets, pool.approaches.are_wanted) = (true, false);
        // Each lane of the search has one.
        pool.most_entries /= 8;
        Self { pool, hunches: Vec::new() }
    }

    /// Takes the demands of about `time`.
    pub fn aim(&mut self, time: f64, effort: &mut Effort) {
        let time = time.clamp(INSTANT, FOREVER);
        if !(0.985..1.03).contains(&(time / self.pool.time)) {
            self.pool.move_to(time);
            while !effort.is_interrupted() && self.pool.measure_next(effort) {}
        }
    }

    /// Takes it for a demand that one of `sites` is chosen, for as long as that can be met.
    pub fn suspect(&mut self, mut sites: Vec<u32>) {
        sites.retain(|&site| self.pool.is_candidate(site as usize));
        if !sites.is_empty() {
            self.hunches.push(Row::uniform(Origin::Site, self.pool.vertex_count(), sites, 1.0, 1.0));
        }
        if self.hunches.len() > MOST_HUNCHES {
            self.hunches.remove(0);
        }
    }

    fn rows(&self) -> impl Iterator<Item = &SharedRow> {
        self.pool.rows.iter().chain(&self.hunches)
    }

    /// Looks for a demand that `sites` fail, and says whether there is none.
    pub fn passes(&mut self, sites: &[usize], effort: &mut Effort) -> bool {
        let choice = choice_of(sites);
        effort.spend((self.pool.rows.len() * sites.len() / 2) as u64);
        self.rows().all(|row| row.shortfall(&choice) <= LEEWAY)
            && self.pool.separate(&choice, LEEWAY, effort).is_empty()
    }

    /// Sites that pass, found by swaps from `sites`.
    pub fn mend(&mut self, sites: &[usize], rng: &mut Rng, effort: &mut Effort) -> Option<Vec<usize>> {
        let mut mended = sites.to_vec();
        for tries in 0..MOST_TRIES {
            let rows: Vec<SharedRow> = self.rows().cloned().collect();
            if tries > 0 && !satisfy(&rows, &mut mended, sites.len(), SWAPS, rng, effort) {
                if self.hunches.is_empty() {
                    return None;
                }
                self.hunches.remove(0);
                mended = sites.to_vec();
            }
            if self.passes(&mended, effort) {
                return Some(mended);
            } else if effort.is_over() {
                break;
            }
        }
        None
    }

    /// What is left to do if `sites[close]` closes. No demand is to be met less than before, where that counts.
    pub fn vacancy(&self, sites: &[usize], close: usize, steps: &mut u64) -> Vacancy {
        *steps += self.pool.rows.len() as u64;
        let lacking = self.rows().filter(|row| row.shares[sites[close]] > 0.0).filter_map(|row| {
            let (all, own) =
                (sites.iter().map(|&site| row.share(site)).sum::<f64>(), row.share(sites[close]));
            let lack = own - (all - 1.0).max(0.0) - LEEWAY;
            (lack > 0.0).then(|| (row.clone(), lack as f32))
        });
        Vacancy(lacking.collect())
    }
}
