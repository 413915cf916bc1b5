//! Annealing on loads. A move adds one arc to the forest, and drops one from the cycle that it closes.

use fastrand::Rng;

use super::forest::{Flow, Loads, Node};
use super::terms::Terms;
use crate::effort::Effort;
use crate::graph::NONE;

/// An edge that a vertex may take as its sign.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub tail: u32,
    pub head: u32,
    pub edge: u32,
}

/// No move loads its new edge with more than this share of what the edge passes in the whole time.
const MOST_LOAD: f32 = 1.3;
/// The steps between two looks at the effort. One cycle may be as long as the network.
const BATCH: usize = 5000;

#[derive(Clone, Default)]
pub(super) struct Pivots {
    /// The vertices whose signs turn, from the new arc's tail on, as they will be.
    turned: Vec<(u32, Node)>,
    /// What changes at the vertices downstream, in weight and in count.
    changes: Vec<(u32, Flow, u32)>,
}

impl Pivots {
    /// Tries `tries` of `turns`, drawn at random, or as many as `effort` allows.
    pub fn sweep(
        &mut self,
        loads: &mut Loads,
        terms: &Terms,
        (turns, tries): (&[Turn], usize),
        temperature: f32,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let (nodes, mut steps) = (&mut loads.nodes[..], 0);
        for _ in 0..if turns.is_empty() { 0 } else { tries } {
            if steps > BATCH && !effort.spend(std::mem::take(&mut steps) as u64) {
                return;
            }
            steps += 1;
            let turn = turns[rng.u32(..turns.len() as u32) as usize];
            if !self.plan(nodes, terms, turn, rng, &mut steps) {
                continue;
            }
            let rise = self.rise(nodes, terms.tidiness);
            steps += 6 + 2 * self.turned.len() + self.changes.len();
            if rise <= 0.0 || (rise < 12.0 * temperature && rise < -temperature * rng.f32().ln()) {
                for &(vertex, flow, count) in &self.changes {
                    let node = &mut nodes[vertex as usize];
                    (node.inflow, node.haste) = (node.inflow + flow.weight, node.haste + flow.haste);
                    node.count = node.count.wrapping_add(count);
                }
                self.turned.iter().for_each(|&(vertex, node)| nodes[vertex as usize] = node);
            }
        }
        effort.spend(steps as u64);
    }

    /// Fills `turned` with the signs of a move, unless none is worth trying.
    #[inline]
    fn plan(&mut self, nodes: &[Node], terms: &Terms, turn: Turn, rng: &mut Rng, steps: &mut usize) -> bool {
        let (first, head) = (&nodes[turn.tail as usize], &nodes[turn.head as usize]);
        if first.edge == turn.edge
            || head.edge == turn.edge
            || (first.size > 0.0 && first.inflow <= first.size)
        {
            return false;
        }
        let most = MOST_LOAD * terms.streets[turn.edge as usize].capacity * terms.target;
        if first.inflow - first.size > most && first.edge != NONE {
            return false;
        }
        self.turned.clear();
        let (mut turn, mut distance) = (turn, head.distance);
        let go_on = if rng.bool() { 0.6 } else { 0.9 };
        let last = loop {
            let (old, street) = (&nodes[turn.tail as usize], &terms.streets[turn.edge as usize]);
            distance += street.transit;
            let room = terms.room(turn.tail, turn.edge, distance);
            distance = if old.size > 0.0 { 0.0 } else { distance };
            let (transit, price) = (street.transit, street.price);
            self.turned.push((
                turn.tail,
                Node { next: turn.head, edge: turn.edge, room, price, transit, distance, ..*old },
            ));
            let next = &nodes[old.next as usize];
            let is_fixed = old.edge == NONE
                || next.size == f32::INFINITY
                || next.inflow - next.size > most
                || terms.streets[old.edge as usize].is_oneway;
            if is_fixed || rng.f32() >= go_on {
                break turn.tail;
            }
            turn = Turn { tail: old.next, head: turn.tail, edge: old.edge };
        };
        // The new way must not lead back to what moves.
        let (mut at, count) = (self.turned[0].1.next, nodes[last as usize].count);
        let mut passed = 0;
        while nodes[at as usize].count < count {
            (at, passed) = (nodes[at as usize].next, passed + 1);
        }
        *steps += passed / 4;
        at != last
    }

    /// What the move would add to the energy. Completes `turned` and fills `changes`.
    #[inline]
    fn rise(&mut self, nodes: &[Node], tidiness: f32) -> f32 {
        let now = |node: &Node| node.pass(Flow::default(), tidiness);
        let last = &nodes[self.turned[self.turned.len() - 1].0 as usize];
        let (mut gained, mut rise) = (Flow::default(), 0.0);
        for index in (0..self.turned.len()).rev() {
            let before = index.checked_sub(1).map(|before| &nodes[self.turned[before].0 as usize]);
            let (gone, behind) = before.map_or((Flow::default(), 0), |before| (now(before).0, before.count));
            let (vertex, node) = &mut self.turned[index];
            node.inflow += gained.weight - gone.weight;
            node.haste += gained.haste - gone.haste;
            node.count = last.count - behind;
            let (flow, cost) = now(node);
            (gained, rise) = (flow, rise + cost - now(&nodes[*vertex as usize]).1);
        }
        self.changes.clear();
        let mut follow = |(at, change): &mut (u32, Flow), count: u32| {
            let node = &nodes[*at as usize];
            let ((old, old_cost), (new, new_cost)) = (now(node), node.pass(*change, tidiness));
            self.changes.push((*at, *change, count));
            rise += new_cost - old_cost;
            (*at, *change) =
                (node.next, Flow { weight: new.weight - old.weight, haste: new.haste - old.haste });
        };
        let left = now(last).0;
        let mut old = (last.next, Flow { weight: -left.weight, haste: -left.haste });
        let mut new = (self.turned[0].1.next, gained);
        while new.0 != old.0 {
            if nodes[new.0 as usize].count < nodes[old.0 as usize].count {
                follow(&mut new, last.count);
            } else {
                follow(&mut old, last.count.wrapping_neg());
            }
        }
        // Past the join only what spills or stays differently is left.
        new.1 = Flow { weight: new.1.weight + old.1.weight, haste: 0.0 };
        while new.1.weight.abs() > 1e-3 && nodes[new.0 as usize].next != NONE {
            follow(&mut new, 0);
        }
        rise
    }
}
