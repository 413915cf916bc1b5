//! Lowers what a site can take in, by going through the signs around it. A flow divides a street over
//! several doors; signs give it to one.

use super::quarter::{Fence, Quarter};
use crate::bounds::proof::Packed;
use crate::effort::Effort;
use crate::question::Routing;

/// How many of the vertices that divide are tried out.
const TRIALS: usize = 3;
/// The times, relative to the one in hand, between which the intake is interpolated.
const TIMES: [f64; 7] = [0.6, 0.8, 0.93, 1.0, 1.07, 1.25, 1.6];

/// Cases that cover all signs around a site, and the most that it takes in under any.
pub(super) struct Cases {
    /// As in [`Entrance`](crate::bounds::proof::Entrance).
    pub tree: Packed,
    /// Times and intakes. Each case's intake is convex in the time, so their greatest lies below the chords.
    corners: [(f64, f64); TIMES.len()],
}

struct Case {
    is_barred: Vec<bool>,
    most: f64,
    fence: Fence,
    /// For the vertices that divide, the worst first: the street that takes most.
    forks: Vec<usize>,
    /// The street that divides it, and the first of its two cases.
    division: Option<(usize, usize)>,
}

impl Case {
    fn new(quarter: &mut Quarter, is_barred: Vec<bool>, effort: &mut Effort) -> Self {
        let most = quarter.most(&is_barred, effort);
        // For each vertex, what leaves it and its chief street.
        let mut leaving = vec![(0.0, 0.0, 0); quarter.weights.len()];
        for (index, street) in quarter.streets.iter().enumerate() {
            let ((all, chief, which), flow) = (&mut leaving[street.tail], quarter.flow(index));
            *all += flow;
            if flow > *chief {
                (*chief, *which) = (flow, index);
            }
        }
        // What divides near the site tells most.
        let aside = |(vertex, &(all, chief, street)): (usize, &(f64, f64, usize))| {
            (all - chief > 1e-3 * most).then(|| ((all - chief) / (4.0 + vertex as f64), street))
        };
        let mut forks: Vec<_> = leaving.iter().enumerate().filter_map(aside).collect();
        forks.sort_by(|a, b| b.0.total_cmp(&a.0));
        effort.spend(2 * is_barred.len() as u64);
        let forks = forks.into_iter().take(TRIALS).map(|(_, street)| street).collect();
        Self { is_barred, most, fence: quarter.fence(), forks, division: None }
    }

    /// That `street` is the sign at its tail, and that it is not.
    fn divided(&self, street: usize, quarter: &mut Quarter, effort: &mut Effort) -> [Self; 2] {
        [true, false].map(|is_sign| {
            let (mut is_barred, tail) = (self.is_barred.clone(), quarter.streets[street].tail);
            for (index, other) in quarter.streets.iter().enumerate() {
                is_barred[index] |= other.tail == tail && (index != street) == is_sign;
            }
            Self::new(quarter, is_barred, effort)
        })
    }
}

impl Cases {
    /// Divides the case that takes in most, up to `divisions` times. `None` if that gains next to nothing.
    pub fn find(mut quarter: Quarter, time: f64, divisions: usize, effort: &mut Effort) -> Option<Self> {
        let is_barred = vec![false; quarter.streets.len()];
        let (mut cases, mut leaves) = (vec![Case::new(&mut quarter, is_barred, effort)], vec![0]);
        let greatest = loop {
            // Of equal cases the latest, which is the nearest to an end.
            let place =
                (0..leaves.len()).max_by(|&a, &b| cases[leaves[a]].most.total_cmp(&cases[leaves[b]].most))?;
            let case = &cases[leaves[place]];
            if leaves.len() > divisions || case.forks.is_empty() || effort.is_interrupted() {
                break case.most;
            }
            let gain = |two: &[Case; 2]| two.iter().map(|new| 1.001 - new.most / case.most).product::<f64>();
            let tried =
                case.forks.iter().rev().map(|&street| (street, case.divided(street, &mut quarter, effort)));
            let (street, two) = tried.max_by(|a, b| gain(&a.1).total_cmp(&gain(&b.1)))?;
            let first = cases.len();
            cases[leaves.remove(place)].division = Some((street, first));
            leaves.extend([first + 1, first]);
            cases.extend(two);
        };
        // A case that is low enough as it stands need not be divided.
        let (mut tree, mut corners, mut stack) =
            (Vec::new(), TIMES.map(|share| (share * time, 0.0)), vec![0]);
        while let Some(case) = stack.pop().map(|index| &cases[index]) {
            if let Some((street, first)) = case.division.filter(|_| case.most > 1.003 * greatest) {
                tree.push(street as u32 + 1);
                stack.extend([first + 1, first]);
            } else {
                tree.push(0);
                corners
                    .iter_mut()
                    .for_each(|(time, most)| *most = case.fence.intake(*time, Routing::Signs).max(*most));
            }
        }
        (tree.len() > 1).then(|| Self { tree: Packed::from_numbers(tree), corners })
    }

    /// No case takes in more by `time`.
    pub fn intake(&self, time: f64) -> f64 {
        match self.corners.iter().position(|&(corner, _)| corner >= time) {
            None => f64::INFINITY,
            Some(0) => self.corners[0].1,
            Some(after) => {
                let [(start, low), (end, high)] = [self.corners[after - 1], self.corners[after]];
                low + (high - low) * (time - start) / (end - start)
            }
        }
    }
}
