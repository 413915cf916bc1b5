//! Decides whether k sites can meet all demands at one time, in short steps.
//!
//! Swaps look for such sites first, and each try that fails a new demand adds it. When they find
//! none, branching and cutting either does or proves that there are none.

use super::branching::divide;
use super::pool::Pool;
use super::row::{Choice, NEARLY, Origin, Row, SharedRow, choice_of};
use super::simplex::{Simplex, Status};
use super::swaps::satisfy;
use super::tree::Tree;
use crate::bounds::demands::{Finding, SignSearch};
use crate::bounds::proof::CoveringProof;
use crate::effort::Effort;

/// The swaps of one try: before branching, and in place of it.
const SWAPS: [usize; 2] = [150, 2000];
/// The most tries of swaps that demands of sets may refute before the branching starts.
const MOST_TRIES: usize = 30;
/// How often a case looks for new demands before it is divided: the first, and each other.
const ROUNDS: [usize; 2] = [60, 2];
const MOST_DEPTH: usize = 200;
/// The most rows in the simplex method, whose pivots cost the square of that.
const MOST_ROWS: usize = 1000;

pub(super) enum Verdict {
    /// These sites meet every demand that can be found.
    Met(Vec<usize>),
    Refuted(CoveringProof),
    /// The proof would be too large, or the arithmetic failed.
    OutOfReach,
}

/// A case that is still open.
struct Node {
    simplex: Simplex,
    assumptions: Vec<SharedRow>,
    rounds: usize,
    /// Calls of the simplex method, which bound it if it cycles.
    solves: usize,
    is_restarted: bool,
}

impl Node {
    fn root(pool: &Pool) -> Self {
        let simplex = Simplex::new(pool.vertex_count());
        Self { simplex, assumptions: Vec::new(), rounds: ROUNDS[0], solves: 0, is_restarted: false }
    }
}

pub(super) struct Probe<'a> {
    k: usize,
    /// The sites that the swaps have come to.
    pub sites: Vec<usize>,
    tries_left: usize,
    /// If so, it goes on swapping and never branches, so it can only find sites.
    pub only_swaps: bool,
    rng: fastrand::Rng,
    /// The next is last.
    open: Vec<Node>,
    tree: Tree,
    has_started_again: bool,
    /// A time that is known to be too short, if sites that meet all other demands are to be tried sign by sign.
    too_short: Option<f64>,
    /// The sites being tried that way.
    on_trial: Option<(Choice, SignSearch<'a>)>,
}

impl<'a> Probe<'a> {
    pub fn new(pool: &mut Pool, time: f64, k: usize, sites: Vec<usize>, too_short: Option<f64>) -> Self {
        pool.move_to(time);
        let tries_left = if pool.wants_sets { MOST_TRIES } else { pool.most_rows() };
        Self {
            k,
            sites,
            tries_left,
            only_swaps: false,
            rng: fastrand::Rng::with_seed(time.to_bits()),
            open: vec![Node::root(pool)],
            tree: Tree::default(),
            has_started_again: false,
            too_short,
            on_trial: None,
        }
    }

    /// Does a little work. After an interruption, [`Verdict::Met`] may be wrong; a proof never is.
    pub fn step(&mut self, pool: &mut Pool<'a>, effort: &mut Effort) -> Option<Verdict> {
        effort.spend(100);
        if pool.measure_next(effort) {
            return None;
        }
        if let Some((choice, search)) = &mut self.on_trial {
            let verdict = match search.step(effort)? {
                Finding::Demand(cases, shares) => {
                    (!pool.add_cases(cases, shares, choice)).then_some(Verdict::OutOfReach)
                }
                Finding::Nothing => Some(Verdict::Met(choice.iter().map(|&(site, _)| site).collect())),
                Finding::TooLarge => Some(Verdict::OutOfReach),
            };
            self.on_trial = None;
            return verdict;
        }
        if self.tries_left > 0 || self.only_swaps {
            return self.try_swaps(pool, effort);
        }
        let Some(mut node) = self.open.pop() else {
            let tree = std::mem::take(&mut self.tree);
            return Some(if tree.is_too_large(pool.vertex_count()) {
                Verdict::OutOfReach
            } else {
                Verdict::Refuted(tree.into_proof(pool))
            });
        };
        node.solves += 1;
        if self.tree.is_too_large(pool.vertex_count())
            || node.assumptions.len() > MOST_DEPTH
            || node.simplex.rows.len() > MOST_ROWS
            || node.solves > 5000
        {
            return Some(Verdict::OutOfReach);
        }
        match node.simplex.solve(self.k, 50, effort) {
            Status::Unfinished => self.open.push(node),
            Status::Solved => return self.tighten(node, pool, effort),
            Status::TooMany if self.tree.close(&node.simplex, self.k, pool, effort) => {}
            Status::TooMany => return self.restart(node),
        }
        None
    }

    /// Drops all cases if the sites that have been chosen turn out to take in less. Says whether they do.
    fn starts_again(&mut self, pool: &mut Pool, effort: &mut Effort) -> bool {
        let has_gained = pool.examine(effort);
        if has_gained {
            (self.open, self.tree, self.has_started_again) = (vec![Node::root(pool)], Tree::default(), true);
        }
        has_gained
    }

    fn restart(&mut self, node: Node) -> Option<Verdict> {
        if node.is_restarted {
            return Some(Verdict::OutOfReach);
        }
        self.open.push(Node { simplex: node.simplex.restarted(), is_restarted: true, ..node });
        None
    }

    fn try_swaps(&mut self, pool: &mut Pool<'a>, effort: &mut Effort) -> Option<Verdict> {
        self.tries_left = self.tries_left.saturating_sub(1);
        let swaps = if self.only_swaps { SWAPS[1] } else { SWAPS[0] };
        if !satisfy(&pool.rows, &mut self.sites, self.k, swaps, &mut self.rng, effort) {
            self.tries_left = 0;
            return None;
        }
        let choice = choice_of(&self.sites);
        if pool.separate(&choice, NEARLY, effort).is_empty() {
            self.accept(choice, pool, effort)
        } else {
            None
        }
    }

    /// Takes whole sites that meet every demand of a vertex or a set.
    fn accept(&mut self, choice: Choice, pool: &mut Pool<'a>, effort: &mut Effort) -> Option<Verdict> {
        if self.starts_again(pool, effort) {
            return None;
        }
        let sites: Vec<usize> = choice.iter().map(|&(site, _)| site).collect();
        let Some(too_short) = self.too_short else { return Some(Verdict::Met(sites)) };
        self.on_trial = Some((choice, SignSearch::new(pool.question, &sites, pool.time, too_short, effort)));
        None
    }

    /// Adds rows that the node's solution fails, or else divides the node.
    fn tighten(&mut self, mut node: Node, pool: &mut Pool<'a>, effort: &mut Effort) -> Option<Verdict> {
        let choice = node.simplex.choice();
        if node.simplex.rows.iter().any(|row| row.shortfall(&choice) > 1e-4) {
            return self.restart(node);
        }
        let is_whole = choice.iter().all(|&(_, part)| part == 1.0);
        let by = if is_whole { NEARLY } else { 2e-3 };
        let mut rows = known_rows(&node, &choice, by, pool, effort);
        if rows.is_empty() && (is_whole || node.rounds > 0) {
            node.rounds = node.rounds.saturating_sub(1);
            rows = pool.separate(&choice, by, effort);
        }
        if rows.is_empty() && is_whole {
            self.open.push(node);
            return self.accept(choice, pool, effort);
        }
        node.simplex.drop_slack_rows();
        if !rows.is_empty() {
            rows.into_iter().for_each(|row| node.simplex.add(row));
            self.open.push(node);
            return None;
        }
        node.simplex.rows.iter().for_each(|row| pool.mark_used(row));
        if node.assumptions.is_empty() && !self.has_started_again && self.starts_again(pool, effort) {
            return None;
        }
        let Some(division) = divide(&node.simplex, &choice, self.k, node.assumptions.len(), pool, effort)
        else {
            return Some(Verdict::OutOfReach);
        };
        self.tree.divide(&division.region, division.most);
        for row in division.rows.into_iter().rev() {
            let (mut simplex, mut assumptions) = (node.simplex.clone(), node.assumptions.clone());
            simplex.add(row.clone());
            assumptions.push(row);
            self.open.push(Node { simplex, assumptions, rounds: ROUNDS[1], solves: 0, is_restarted: false });
        }
        None
    }
}

/// Rows that `choice` fails by more than `by`, and that take no search of the network to find.
fn known_rows(
    node: &Node,
    choice: &[(usize, f64)],
    by: f64,
    pool: &mut Pool,
    effort: &mut Effort,
) -> Vec<SharedRow> {
    effort.spend((pool.rows.len() * (choice.len() + 2) / 2) as u64);
    let shortfalls = node.assumptions.iter().chain(&pool.rows).map(|row| (row.shortfall(choice), row));
    let is_failed = |&(shortfall, row): &(f64, &SharedRow)| {
        shortfall > by && !node.simplex.rows.iter().any(|held| SharedRow::ptr_eq(held, row))
    };
    let mut failed: Vec<_> = shortfalls.filter(is_failed).collect();
    failed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut rows: Vec<SharedRow> = failed.iter().take(10).map(|&(_, row)| row.clone()).collect();
    for &(site, _) in choice.iter().filter(|&&(_, part)| part > 1.0) {
        rows.push(Row::uniform(Origin::Site, pool.vertex_count(), vec![site as u32], -1.0, -1.0));
    }
    if rows.is_empty() && by > NEARLY && pool.wants_sets {
        effort.spend((node.simplex.rows.len() * choice.len().pow(2) / 4) as u64);
        rows.extend(node.simplex.rows.iter().filter_map(|row| pool.round(row, choice)).take(5));
        effort.spend((rows.len() * pool.vertex_count()) as u64);
    }
    rows
}
