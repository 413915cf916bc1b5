//! The streets nearest to a site, and the most that they bring to it if endless weight waits all around them.

use crate::bounds::proof::APPROACH_ARCS;
use crate::effort::Effort;
use crate::graph::{Graph, NONE};
use crate::question::{Question, Routing};

/// An arc between two of the quarter's vertices, of which the site is the first.
#[derive(Clone, Copy)]
pub(super) struct Street {
    pub tail: usize,
    pub head: usize,
    capacity: f64,
    /// The least time from its tail through it to the site.
    lag: f64,
}

/// A cut around the site: the weight inside, and the streets that lead in, by tail.
#[derive(Clone)]
pub(super) struct Fence {
    inside: f64,
    streets: Vec<Street>,
}

impl Street {
    pub fn passes(&self, time: f64) -> f64 {
        if self.lag < time { self.capacity * (time - self.lag) } else { 0.0 }
    }
}

impl Fence {
    /// It is convex in the time.
    pub fn intake(&self, time: f64, routing: Routing) -> f64 {
        let from_one_tail = |streets: &[Street]| {
            let amounts = streets.iter().map(|street| street.passes(time));
            if routing == Routing::Signs { amounts.fold(0.0, f64::max) } else { amounts.sum() }
        };
        self.inside + self.streets.chunk_by(|a, b| a.tail == b.tail).map(from_one_tail).sum::<f64>()
    }
}

/// An arc of the flow network. Its reverse is its neighbour.
#[derive(Clone, Copy)]
struct Pipe {
    head: u32,
    /// The one before it from the same node.
    earlier: u32,
    residual: f64,
}

pub(super) struct Quarter {
    /// Breadth first, as the checker lists them.
    pub streets: Vec<Street>,
    /// What waits at each vertex.
    pub weights: Vec<f64>,
    routing: Routing,
    time: f64,
    /// The streets by tail, the widest first.
    exits: Vec<usize>,
    pipes: Vec<Pipe>,
    /// Each node's last pipe. The nodes after the vertices are gates.
    lasts: Vec<u32>,
    /// Each street's pipe.
    slots: Vec<u32>,
    /// The pipe by which each node leads on to the site, if one does.
    onward: Vec<u32>,
}

impl Quarter {
    pub fn new(question: Question, site: usize, time: f64, effort: &mut Effort) -> Self {
        let (weights, streets) = nearest_streets(question.graph, site);
        let mut exits: Vec<usize> = (0..streets.len()).collect();
        let passes = |street: usize| streets[street].passes(time);
        exits.sort_by(|&a, &b| streets[a].tail.cmp(&streets[b].tail).then(passes(b).total_cmp(&passes(a))));
        effort.spend(10 * streets.len() as u64);
        let (pipes, lasts, slots, onward) = Default::default();
        Self { streets, weights, routing: question.routing, time, exits, pipes, lasts, slots, onward }
    }

    fn add_pipe(&mut self, tail: usize, head: usize, capacity: f64) -> u32 {
        for (from, to, residual) in [(tail, head, capacity), (head, tail, 0.0)] {
            let earlier = std::mem::replace(&mut self.lasts[from], self.pipes.len() as u32);
            self.pipes.push(Pipe { head: to as u32, earlier, residual });
        }
        self.pipes.len() as u32 - 2
    }

    /// Under signs a cut costs only the widest street that it takes from a vertex. Gates charge just that.
    fn lay_pipes(&mut self, is_barred: &[bool]) {
        self.pipes.clear();
        self.lasts = vec![NONE; self.weights.len()];
        self.slots = vec![NONE; self.streets.len()];
        let exits = std::mem::take(&mut self.exits);
        let mut open = exits
            .iter()
            .filter(|&&index| !is_barred[index])
            .map(|&index| (index, self.streets[index]))
            .collect::<Vec<_>>()
            .into_iter()
            .peekable();
        let (mut tail, mut node) = (usize::MAX, 0);
        while let Some((index, street)) = open.next() {
            if street.tail != tail {
                (tail, node) = (street.tail, street.tail);
            }
            let passes = street.passes(self.time);
            if self.routing == Routing::Signs && open.peek().is_some_and(|(_, next)| next.tail == tail) {
                self.lasts.push(NONE);
                self.add_pipe(node, self.lasts.len() - 1, passes);
                node = self.lasts.len() - 1;
            }
            self.slots[index] = self.add_pipe(node, street.head, passes);
        }
        self.exits = exits;
    }

    /// The most that gets to the site over the streets that are not barred, by shortest augmenting paths.
    pub fn most(&mut self, is_barred: &[bool], effort: &mut Effort) -> f64 {
        self.lay_pipes(is_barred);
        let (mut left, mut queue) = (self.weights.clone(), Vec::new());
        let mut total = std::mem::take(&mut left[0]);
        loop {
            effort.spend(self.pipes.len() as u64 / 2 + 20);
            self.onward.clear();
            self.onward.resize(self.lasts.len(), NONE);
            queue.clear();
            queue.push(0);
            let mut next = 0;
            while let Some(&node) = queue.get(next) {
                next += 1;
                let mut back = self.lasts[node as usize];
                while let Some(&Pipe { head: tail, earlier, .. }) = self.pipes.get(back as usize) {
                    if tail != 0
                        && self.onward[tail as usize] == NONE
                        && self.pipes[back as usize ^ 1].residual > 0.0
                    {
                        self.onward[tail as usize] = back ^ 1;
                        queue.push(tail);
                    }
                    back = earlier;
                }
            }
            let before = total;
            for &node in &queue {
                if let Some(left) = left.get_mut(node as usize).filter(|left| **left > 0.0) {
                    let amount = self.send(node, *left);
                    (*left, total) = (*left - amount, total + amount);
                }
            }
            if total == before {
                return total;
            }
        }
    }

    /// Sends up to `amount` from `node` to the site, and returns how much.
    fn send(&mut self, node: u32, mut amount: f64) -> f64 {
        let mut at = node;
        while at != 0 && amount > 0.0 {
            let pipe = &self.pipes[self.onward[at as usize] as usize];
            (at, amount) = (pipe.head, amount.min(pipe.residual));
        }
        at = node;
        while at != 0 && amount > 0.0 {
            let pipe = self.onward[at as usize] as usize;
            self.pipes[pipe].residual -= amount;
            self.pipes[pipe ^ 1].residual += amount;
            at = self.pipes[pipe].head;
        }
        amount
    }

    /// What the last flow sends along `street`.
    pub fn flow(&self, street: usize) -> f64 {
        self.pipes.get(self.slots[street] as usize ^ 1).map_or(0.0, |pipe| pipe.residual)
    }

    /// The cut that holds the last flow back.
    pub fn fence(&self) -> Fence {
        let is_inside = |vertex: usize| vertex == 0 || self.onward[vertex] != NONE;
        let open =
            self.exits.iter().filter(|&&index| self.slots[index] != NONE).map(|&index| self.streets[index]);
        Fence {
            inside: (0..self.weights.len()).filter(|&at| is_inside(at)).map(|at| self.weights[at]).sum(),
            streets: open.filter(|street| !is_inside(street.tail) && is_inside(street.head)).collect(),
        }
    }
}

/// The weights of the vertices nearest to `site`, and the streets into the inner ones. Each outer one has all the weight.
fn nearest_streets(graph: &Graph, site: usize) -> (Vec<f64>, Vec<Street>) {
    let (mut near, mut streets, mut inner) = (vec![site as u32], Vec::new(), 0);
    while let Some(arcs) = near.get(inner).map(|&head| graph.arcs_into(head as usize))
        && streets.len() + arcs.len() <= APPROACH_ARCS
    {
        for arc in arcs {
            let tail = near.iter().position(|&vertex| vertex == arc.other).unwrap_or_else(|| {
                near.push(arc.other);
                near.len() - 1
            });
            streets.push(Street { tail, head: inner, capacity: arc.capacity, lag: arc.transit });
        }
        inner += 1;
    }
    let mut to_site = vec![f64::INFINITY; near.len()];
    to_site[0] = 0.0;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for street in &streets {
            if to_site[street.head] + street.lag < to_site[street.tail] {
                (to_site[street.tail], has_changed) = (to_site[street.head] + street.lag, true);
            }
        }
    }
    streets.iter_mut().for_each(|street| street.lag += to_site[street.head]);
    let weight = |at: usize| {
        if at < inner { graph.vertices()[near[at] as usize].weight } else { graph.total_weight() }
    };
    ((0..near.len()).map(weight).collect(), streets)
}
