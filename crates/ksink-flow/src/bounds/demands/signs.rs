//! Finds a demand that holds only because a vertex has one sign.
//!
//! A static flow may divide at one vertex and again at the next. So this takes a vertex where it
//! divides and assumes each of its signs in turn, until in every case some set is trapped. A site's
//! share of the whole demand is its greatest in any case.

use std::collections::{BTreeMap, BTreeSet};

use super::sets::Meter;
use super::streets::Streets;
use crate::bounds::proof::{Packed, Set, SignCases};
use crate::effort::Effort;
use crate::graph::NONE;
use crate::question::Question;

/// How many of the vertices that divide most are tried out.
const TRIALS: usize = 12;
const MOST_DEPTH: usize = 300;
const MOST_STEPS: usize = 6000;

pub(crate) enum Finding {
    /// The cases, and each site's share.
    Demand(SignCases, Vec<(u32, f64)>),
    /// The flow need not divide.
    Nothing,
    TooLarge,
}

/// Cases that cover all signs, given the signs assumed at `premises`.
#[derive(Default)]
struct Argument {
    /// As in [`SignCases`].
    tree: Vec<u32>,
    premises: BTreeSet<u32>,
    shares: BTreeMap<u32, f64>,
}

/// A vertex whose signs are being gone through.
struct Turn {
    vertex: usize,
    arc: usize,
    argument: Argument,
}

pub(crate) struct SignSearch<'a> {
    question: Question<'a>,
    meter: Meter<'a>,
    time: f64,
    sinks: Vec<u32>,
    /// The flow by `time`.
    streets: Streets<'a>,
    /// The flow by a time that is too short. What it loses tells a better sign from a worse.
    strained: Streets<'a>,
    /// About what that loses when the other starts to.
    breaking_loss: f64,
    turns: Vec<Turn>,
    sets: Vec<Set>,
    steps: usize,
}

impl<'a> SignSearch<'a> {
    /// For the open sinks and `sites`, which cannot meet `too_short`, a little before `time`.
    pub fn new(
        question: Question<'a>,
        sites: &[usize],
        time: f64,
        too_short: f64,
        effort: &mut Effort,
    ) -> Self {
        let graph = question.graph;
        let sinks = question.with_open(sites);
        let rooms: Vec<_> = sinks.iter().map(|&sink| (sink, graph.vertices()[sink].size)).collect();
        let mut meter = Meter::new(question);
        let limits = meter.limits(time, effort);
        let [streets, strained] = [time, too_short].map(|time| {
            let mut streets = Streets::new(question);
            streets.prepare(&rooms, |vertex| limits[vertex].0, |_, _| true, time, effort);
            streets
        });
        Self {
            question,
            meter,
            time,
            sinks: sinks.into_iter().map(|sink| sink as u32).collect(),
            streets,
            strained,
            breaking_loss: graph.total_weight() * (1.0 - too_short / time),
            turns: Vec::new(),
            sets: Vec::new(),
            steps: 0,
        }
    }

    /// Looks at one case.
    pub fn step(&mut self, effort: &mut Effort) -> Option<Finding> {
        self.steps += 1;
        if self.steps > MOST_STEPS || self.turns.len() > MOST_DEPTH {
            return Some(Finding::TooLarge);
        }
        if let Some(argument) = self.refute(effort) {
            return self.back_up(argument);
        }
        let Some(vertex) = self.most_telling(effort) else { return Some(Finding::Nothing) };
        self.meter.signs[vertex] = self.question.graph.arcs_from(vertex)[0].edge;
        self.turns.push(Turn {
            vertex,
            arc: 0,
            argument: Argument { tree: vec![2 * vertex as u32], ..Argument::default() },
        });
        None
    }

    /// A set that the assumed signs trap.
    fn refute(&mut self, effort: &mut Effort) -> Option<Argument> {
        if self.streets.lost(following(&self.meter.signs), effort) == 0.0 {
            return None;
        }
        let members = self.streets.trapped().into_iter().next()?;
        let is_outside = |vertex: &u32| members.binary_search(vertex).is_err();
        let havens: Vec<u32> = self.sinks.iter().copied().filter(is_outside).collect();
        let set = Set { members: Packed::from_set(&members), havens: Packed::from_set(&havens) };
        let need = self.meter.need(&set, self.time, effort)?;
        let bars_an_exit = |&&member: &&u32| {
            let (sign, mut arcs) =
                (self.meter.signs[member as usize], self.question.graph.arcs_from(member as usize).iter());
            sign != NONE && arcs.any(|arc| arc.edge != sign && is_outside(&arc.other))
        };
        let place = self.sets.iter().position(|known| *known == set).unwrap_or_else(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        effort.spend(4 * need.relief.len() as u64);
        Some(Argument {
            tree: vec![2 * place as u32 + 1],
            premises: members.iter().filter(bars_an_exit).copied().collect(),
            shares: need.relief.iter().map(|&(site, amount)| (site, amount / need.deficit)).collect(),
        })
    }

    /// Moves on to the next case. An argument that does not rest on a turn's sign settles the whole turn.
    fn back_up(&mut self, mut argument: Argument) -> Option<Finding> {
        while let Some(mut turn) = self.turns.pop() {
            self.meter.signs[turn.vertex] = NONE;
            if !argument.premises.remove(&(turn.vertex as u32)) {
                continue;
            }
            turn.argument.tree.extend(argument.tree);
            turn.argument.premises.extend(argument.premises);
            for (site, share) in argument.shares {
                turn.argument
                    .shares
                    .entry(site)
                    .and_modify(|known| *known = share.max(*known))
                    .or_insert(share);
            }
            turn.arc += 1;
            if let Some(arc) = self.question.graph.arcs_from(turn.vertex).get(turn.arc) {
                self.meter.signs[turn.vertex] = arc.edge;
                self.turns.push(turn);
                return None;
            }
            argument = turn.argument;
        }
        let (mut sets, mut places) = (Vec::new(), BTreeMap::new());
        for leaf in argument.tree.iter_mut().filter(|number| **number % 2 == 1) {
            *leaf = *places.entry(*leaf).or_insert_with(|| {
                sets.push(self.sets[*leaf as usize / 2].clone());
                2 * sets.len() as u32 - 1
            });
        }
        Some(Finding::Demand(
            SignCases { sets, tree: Packed::from_numbers(argument.tree) },
            argument.shares.into_iter().collect(),
        ))
    }

    /// The vertex whose signs leave the least to search, judged by what each makes the strained flow lose.
    fn most_telling(&mut self, effort: &mut Effort) -> Option<usize> {
        let graph = self.question.graph;
        let signs = &mut self.meter.signs;
        let loss = self.strained.lost(following(signs), effort);
        let mut dividing = self.strained.dividing();
        if dividing.is_empty() {
            dividing = self.streets.dividing();
        }
        let room = (self.breaking_loss - loss).max(0.2 * self.breaking_loss);
        let mut best = (f64::INFINITY, None);
        for &vertex in dividing.iter().take(TRIALS) {
            let mut left = 0.0;
            for arc in graph.arcs_from(vertex) {
                signs[vertex] = arc.edge;
                let more = self.strained.lost(following(signs), effort) - loss;
                left += (1.0 - more / room).clamp(0.0, 1.0).powi(3);
                if left >= best.0 {
                    break;
                }
            }
            signs[vertex] = NONE;
            if left < best.0 - 1e-9 {
                best = (left, Some(vertex));
            }
            if left == 0.0 || effort.is_interrupted() {
                break;
            }
        }
        best.1
    }
}

/// Whether an edge may be used from a vertex, given the assumed `signs`.
fn following(signs: &[u32]) -> impl Fn(usize, u32) -> bool {
    |tail, edge| signs[tail] == NONE || signs[tail] == edge
}
