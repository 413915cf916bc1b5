//! Searches for the latest time, or the most sinks, at which a probe finds a proof.

use super::pool::Pool;
use super::probe::{Probe, Verdict};
use crate::bounds::proof::{Bound, Case, CoveringProof, Demand, FOREVER, INSTANT, Packed, Proof, TIGHT};
use crate::effort::Effort;
use crate::question::{Question, Routing};

/// Each case of signs takes dozens of flows over the whole network, which on more vertices does not pay.
const MOST_FOR_SIGNS: usize = 20_000;

/// The allowance of one probe, until that no longer does.
fn first_patience(question: Question) -> u64 {
    20_000 * (question.graph.vertex_count() as u64).max(200)
}

/// An ever better lower bound on the time of one question.
///
/// It first knows only the demands of single vertices, which is the k-center problem, then those of
/// sets too, and at last those of signs. It can be resumed after any effort.
pub(crate) struct Prover<'a> {
    question: Question<'a>,
    pool: Option<Pool<'a>>,
    bound: Bound,
    /// No proof is to be had from this time on.
    ceiling: Ceiling,
    /// A probe at this time ran out of patience.
    stalled: f64,
    patience: u64,
    descent: Descent,
    /// The probe under way, and the work that it has had.
    probe: Option<(Probe<'a>, u64)>,
    /// The bound from which on signs are assumed one by one.
    signs_from: Option<f64>,
    /// The sites that met the demands at the soonest time.
    sites: Vec<usize>,
    suggestions: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Ceiling {
    time: f64,
    /// How near the bound has to come, as a share. [`TIGHT`] if the time may be the very optimum.
    precision: f64,
}

/// Swaps alone lower the k-center's ceiling after each stall. They find sites far sooner than branching does.
#[derive(Clone, Copy)]
struct Descent {
    is_on: bool,
    is_first: bool,
    /// The share by which the next try is below the ceiling.
    stride: f64,
}

const NO_CEILING: Ceiling = Ceiling { time: f64::INFINITY, precision: TIGHT };

/// The latest of `times`, and its vertex.
fn latest(times: &[f64]) -> (usize, f64) {
    times
        .iter()
        .copied()
        .enumerate()
        .fold((0, 0.0), |worst, next| if next.1 > worst.1 { next } else { worst })
}

impl<'a> Prover<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Self {
            question,
            pool: None,
            bound: Bound::trivial(0.0),
            ceiling: NO_CEILING,
            stalled: f64::INFINITY,
            patience: first_patience(question),
            descent: Descent { is_on: false, is_first: true, stride: 0.02 },
            probe: None,
            signs_from: None,
            sites: Vec::new(),
            suggestions: Vec::new(),
        }
    }

    pub fn bound(&self) -> &Bound {
        &self.bound
    }

    /// New sites that met every demand at some time, or nearly. Each is given once, the newest last.
    pub fn take_suggestions(&mut self) -> Vec<Vec<usize>> {
        std::mem::take(&mut self.suggestions)
    }

    /// The new sites that serve the worst served vertex soonest, if each vertex were alone.
    /// They are exact, and [`Self::bound`] is their time, unless the effort ends first.
    pub fn k_center(&mut self, effort: &mut Effort) -> Vec<usize> {
        if !self.start(effort).wants_sets {
            self.search(f64::INFINITY, effort);
            self.suggestions.clear();
        }
        self.sites.clone()
    }

    /// Raises the bound toward `best_time`, which some plan takes.
    pub fn advance(&mut self, best_time: f64, effort: &mut Effort) {
        if !self.start(effort).wants_sets && !self.question.graph.is_distance_alone() {
            self.start(effort).wants_sets = true;
            (self.ceiling, self.stalled, self.probe) = (NO_CEILING, f64::INFINITY, None);
            (self.descent.is_on, self.descent.is_first) = (false, false);
        }
        self.search(best_time, effort);
        if self.can_try_signs() && self.next_time(best_time).is_none() {
            self.signs_from = Some(self.bound.value);
            self.patience = 3 * first_patience(self.question);
            (self.ceiling, self.stalled, self.probe) = (NO_CEILING, f64::INFINITY, None);
            self.search(best_time, effort);
        }
    }

    fn can_try_signs(&self) -> bool {
        self.question.routing == Routing::Signs
            && self.signs_from.is_none()
            && self.question.graph.vertex_count() <= MOST_FOR_SIGNS
            && self.bound.value > 0.0
            && !self.question.graph.is_distance_alone()
    }

    /// Whether more effort would leave the bound as it is.
    pub fn is_finished(&self, best_time: f64) -> bool {
        let is_last_stage =
            self.pool.as_ref().is_some_and(|pool| pool.wants_sets || self.question.graph.is_distance_alone());
        self.bound.value >= best_time * (1.0 - 1.5 * TIGHT)
            || (is_last_stage && !self.can_try_signs() && self.next_time(best_time).is_none())
    }

    /// Does what is done whatever the effort: with no new sinks, that is the worst served vertex's bound.
    fn start(&mut self, effort: &mut Effort) -> &mut Pool<'a> {
        self.pool.get_or_insert_with(|| {
            let mut pool = Pool::new(self.question, effort);
            let (mut worst, mut radius) = latest(&pool.times_with(&[], effort));
            if self.question.k == 0 && radius > 0.0 {
                let cases = vec![Case::Short {
                    demands: Packed::from_weights([(0, 1)]),
                    assumptions: Packed::default(),
                }];
                let (time, demands) =
                    ((radius * (1.0 - TIGHT)).min(FOREVER), vec![Demand::Vertex(worst as u32)]);
                self.bound = bound_of(CoveringProof {
                    time,
                    approaches: Packed::default(),
                    entrances: Vec::new(),
                    demands,
                    cases,
                });
            }
            // Farthest first (Gonzalez) is within twice the optimum where ways are two-way and sites free.
            while self.sites.len() < self.question.k.min(50)
                && radius > 0.0
                && pool.is_candidate(worst)
                && !self.sites.contains(&worst)
                && !effort.is_over()
            {
                self.sites.push(worst);
                (worst, radius) = latest(&pool.times_with(&self.sites, effort));
            }
            self.ceiling.time = radius;
            pool
        })
    }

    fn next_time(&self, best_time: f64) -> Option<f64> {
        let low = self.bound.value;
        let Ceiling { time: high, precision } = if best_time < self.ceiling.time {
            Ceiling { time: best_time, precision: TIGHT }
        } else {
            self.ceiling
        };
        if low >= high * (1.0 - 1.5 * precision) || high <= INSTANT {
            return None;
        }
        if self.descent.is_on {
            return Some((high * (1.0 - self.descent.stride)).max((low + high) / 2.0));
        }
        let top = high.min(self.stalled);
        Some(if top.is_infinite() {
            FOREVER
        } else if top >= FOREVER {
            if low > 0.0 { (4.0 * low).min(FOREVER / 2.0 + low / 2.0) } else { 1.0 }
        } else if top == high && precision == TIGHT && low > 0.98 * high {
            high * (1.0 - TIGHT)
        } else {
            // With signs, a probe that aims too high takes all its patience, so the steps start small.
            let stride = self.signs_from.map_or(f64::INFINITY, |start| (low - start).max(0.012 * low));
            ((low + top) / 2.0).min(low + stride)
        })
    }

    fn search(&mut self, best_time: f64, effort: &mut Effort) {
        effort.watch().show_bound(self.bound.value);
        while !effort.is_over()
            && let Some(next) = self.next_time(best_time)
            && let Some(pool) = &mut self.pool
        {
            if pool.time >= best_time {
                self.probe = None;
            }
            pool.is_near = next < 1.25 * self.bound.value;
            let (probe, work) = self.probe.get_or_insert_with(|| {
                (
                    Probe::new(
                        pool,
                        next,
                        self.question.k,
                        self.sites.clone(),
                        self.signs_from.map(|time| 0.98 * time),
                    ),
                    0,
                )
            });
            probe.only_swaps = self.descent.is_on;
            let (time, before) = (pool.time, effort.spent());
            let verdict = probe.step(pool, effort);
            *work += effort.spent() - before;
            let Descent { is_on, is_first, stride } = self.descent;
            let allowed = self.patience
                / if is_on {
                    3
                } else if is_first {
                    16
                } else {
                    1
                };
            match verdict {
                None if *work < allowed => continue,
                None if is_on => {
                    self.descent =
                        Descent { is_on: stride > 0.01, is_first, stride: (stride / 3.0).max(1e-3) }
                }
                // The cases of signs grow too fast for more patience to pay.
                None if self.signs_from.is_some() => self.ceiling = Ceiling { time, precision: 1e-2 },
                None => {
                    self.stalled = if is_first { self.stalled } else { time };
                    let is_on = !pool.wants_sets && self.ceiling.time < FOREVER;
                    self.descent = Descent { is_on, is_first: false, stride };
                    self.suggestions.extend(pool.wants_sets.then(|| probe.sites.clone()));
                }
                Some(Verdict::Refuted(proof)) => {
                    self.bound = bound_of(proof);
                    effort.watch().show_bound(self.bound.value);
                }
                Some(_) if effort.is_interrupted() => {}
                Some(Verdict::Met(sites)) => {
                    let radius = latest(&pool.times_with(&sites, effort)).1;
                    let is_exact = !pool.wants_sets && radius <= time * (1.0 + TIGHT / 2.0);
                    self.ceiling = if is_exact {
                        Ceiling { time: radius, precision: TIGHT }
                    } else {
                        Ceiling { time, precision: 1e-3 }
                    };
                    self.suggestions.extend((sites != self.sites).then(|| sites.clone()));
                    self.sites = sites;
                }
                Some(Verdict::OutOfReach) => self.ceiling = Ceiling { time, precision: 2e-3 },
            }
            self.probe = None;
            self.descent.is_on &= self.ceiling.time > 1.002 * self.bound.value;
            if self.stalled <= 1.01 * self.bound.value || self.stalled == FOREVER {
                self.patience = self.patience.saturating_mul(3);
                self.stalled = if self.stalled == FOREVER { f64::INFINITY } else { 1.04 * self.bound.value };
            }
        }
    }
}

fn bound_of(proof: CoveringProof) -> Bound {
    Bound {
        value: if proof.time >= FOREVER { f64::INFINITY } else { proof.time },
        proof: Proof::Covering(proof),
    }
}

/// The fewest new sinks that can meet `deadline` are at least this many, up to `question.k + 1`.
/// The proof is of a time after the deadline, for one sink less.
pub(crate) fn least_sinks(question: Question, deadline: f64, effort: &mut Effort) -> (usize, Proof) {
    let time = (deadline * (1.0 + 2.0 * TIGHT)).clamp(INSTANT, FOREVER);
    let mut pool = Pool::new(question, effort);
    pool.wants_sets = !question.graph.is_distance_alone();
    let (mut least, mut proof, mut sites) = (0, Proof::Trivial, Vec::new());
    let mut enough = question.k.min(question.graph.vertex_count()) + 1;
    while least < enough && !effort.is_over() {
        let k = (least + enough - 1) / 2;
        let mut probe = Probe::new(&mut pool, time, k, sites, None);
        let share = if enough - least > 1 { effort.left() / 2 } else { effort.left() };
        let verdict = effort.within(share, |effort| {
            std::iter::from_fn(|| (!effort.is_over()).then(|| probe.step(&mut pool, effort))).flatten().next()
        });
        match verdict {
            Some(Verdict::Refuted(refutation)) => (least, proof) = (k + 1, Proof::Covering(refutation)),
            Some(Verdict::Met(met)) => enough = met.len().min(k),
            _ => enough = k,
        }
        sites = probe.sites;
    }
    (least, proof)
}
