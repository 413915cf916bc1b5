//! One inequality over the sites: the chosen sites' shares add up to at least `need`.

use crate::bounds::demands::Need;

/// Sites, ascending, with how much of each is chosen.
pub(super) type Choice = Vec<(usize, f64)>;

/// The choice of `sites`, each whole.
pub(super) fn choice_of(sites: &[usize]) -> Choice {
    let mut choice: Choice = sites.iter().map(|&site| (site, 1.0)).collect();
    choice.sort_unstable_by_key(|&(site, _)| site);
    choice
}

pub(super) type SharedRow = std::sync::Arc<Row>;

/// Why a row holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It is this demand of the pool.
    Demand(usize),
    /// It is assumed at this depth of the tree.
    Assumption(usize),
    /// A site holds one sink.
    Site,
}

pub(super) struct Row {
    pub origin: Origin,
    pub need: f64,
    /// For every vertex.
    pub shares: Vec<f32>,
    /// Where the shares are not zero.
    pub sites: Vec<u32>,
    /// Whether some share is neither 0 nor ±1.
    pub is_graded: bool,
}

/// Whole sites may fall short of a row by this much.
pub(super) const NEARLY: f64 = 1e-6;

/// Smaller shares are raised to this, which keeps pivots sound.
const LEAST_SHARE: f32 = 1e-5;

/// A share after the mixed-integer rounding of a demand that is cut into `parts`.
pub(super) fn rounded(share: f64, parts: f64) -> f64 {
    let (held, last) = (share * parts, parts.fract());
    ((held.floor() + (held.fract() / last).min(1.0)) / parts.ceil()).min(1.0)
}

impl Row {
    /// Sites that each count `share`.
    pub fn uniform(origin: Origin, n: usize, sites: Vec<u32>, share: f32, need: f64) -> SharedRow {
        let mut shares = vec![0.0; n];
        sites.iter().for_each(|&site| shares[site as usize] = share);
        Self { origin, need, shares, sites, is_graded: false }.into()
    }

    /// Shares of 1 in all, each rounded up.
    pub fn graded(origin: Origin, n: usize, given: impl Iterator<Item = (u32, f64)>) -> SharedRow {
        let mut row = Self { origin, need: 1.0, shares: vec![0.0; n], sites: Vec::new(), is_graded: false };
        for (site, share) in given {
            let share = (share as f32).next_up().clamp(LEAST_SHARE, 1.0);
            row.shares[site as usize] = share;
            row.sites.push(site);
            row.is_graded |= share < 1.0;
        }
        row.into()
    }

    pub fn of_need(origin: Origin, n: usize, need: &Need) -> SharedRow {
        Self::graded(origin, n, need.relief.iter().map(|&(site, amount)| (site, amount / need.deficit)))
    }

    pub fn share(&self, site: usize) -> f64 {
        f64::from(self.shares[site])
    }

    /// By how much `choice` fails the row.
    pub fn shortfall(&self, choice: &[(usize, f64)]) -> f64 {
        self.need - choice.iter().map(|&(site, part)| part * self.share(site)).sum::<f64>()
    }

    /// Adds `factor` times each share, cut off at `most`, to `sums`. Returns the work done.
    pub fn add_to(&self, sums: &mut [f64], factor: f64, most: f32) -> u64 {
        let term = |share: f32| factor * f64::from(if share < most { share } else { most });
        if let (false, Some(&first)) = (self.is_graded, self.sites.first())
            && 2 * self.sites.len() < sums.len()
        {
            let each = term(self.shares[first as usize]);
            self.sites.iter().for_each(|&site| sums[site as usize] += each);
            self.sites.len() as u64 / 12 + 1
        } else if 3 * self.sites.len() < sums.len() {
            self.sites.iter().for_each(|&site| sums[site as usize] += term(self.shares[site as usize]));
            self.sites.len() as u64 / 8 + 1
        } else {
            sums.iter_mut().zip(&self.shares).for_each(|(sum, &share)| *sum += term(share));
            sums.len() as u64 / 24 + 1
        }
    }
}
