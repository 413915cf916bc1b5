//! Signs with the loads that follow them. What an edge cannot pass by the target spills, at its price.

use super::terms::Terms;
use crate::evaluation::Forest;
use crate::graph::{Graph, NONE};
use crate::question::Question;

/// A vertex and its sign.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// With no sign, the root that follows the last vertex.
    pub next: u32,
    pub edge: u32,
    /// The vertices whose signs lead here, and this one. It grows along the signs, which shows where two ways join.
    pub count: u32,
    /// What comes here without spilling, with its own weight.
    pub inflow: f32,
    /// The haste of all that comes here.
    pub haste: f32,
    /// Zero unless it is a sink.
    pub size: f32,
    pub room: f32,
    pub price: f32,
    pub transit: f32,
    /// To the first sink. It lags behind moves downstream, until the next [`Loads::refresh`].
    pub distance: f32,
}

/// Weight and its haste.
#[derive(Clone, Copy, Default)]
pub(super) struct Flow {
    pub weight: f32,
    pub haste: f32,
}

impl Node {
    /// What leaves along the sign if `flow` more comes here, and what the vertex then costs.
    #[inline]
    pub fn pass(&self, flow: Flow, tidiness: f32) -> (Flow, f32) {
        let leaving = (self.inflow + flow.weight - self.size).max(0.0);
        let weight = leaving.min(self.room);
        let haste = if self.size > 0.0 { 0.0 } else { self.haste + flow.haste };
        (
            Flow { weight, haste },
            self.price * (leaving - weight) + self.transit * (tidiness * leaving + haste),
        )
    }
}

/// How the signs stand against the target.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    pub energy: f32,
    pub spilled: f32,
    /// The time that the loads need. The true one is no less, unless sinks overflow.
    pub time: f32,
    /// The vertex whose sign needs longest.
    pub slowest: u32,
    pub is_stranding: bool,
}

#[derive(Clone)]
pub(super) struct Loads {
    pub nodes: Vec<Node>,
    /// The new sinks.
    pub built: Vec<usize>,
    pub standing: Standing,
}

/// What [`Loads::refresh`] works out on the way.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// Every vertex, each before the one that its sign leads to.
    pub order: Vec<u32>,
    /// What would leave each vertex if nothing spilled.
    pub loads: Vec<f32>,
    waiting: Vec<u32>,
}

impl Loads {
    pub fn new(question: Question, terms: &Terms, sinks: &[usize], signs: &[Option<usize>]) -> Self {
        let graph = question.graph;
        let root = graph.vertex_count() as u32;
        let forest = Forest::new(graph, sinks, signs);
        let signed = forest.nodes.iter().map(|node| match node.next {
            NONE => Node { next: root, edge: NONE, ..Node::default() },
            next => Node { next, edge: node.edge, ..Node::default() },
        });
        let nodes =
            signed.chain([Node { next: NONE, edge: NONE, count: u32::MAX, ..Node::default() }]).collect();
        let built = sinks.iter().copied().filter(|&sink| !question.is_open(sink)).collect();
        let mut loads = Self { nodes, built, standing: Standing::default() };
        sinks.iter().for_each(|&sink| loads.open(graph, terms, sink));
        loads
    }

    pub fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// Makes `sites` the new sinks. Follow it with [`refresh`](Self::refresh).
    pub fn rebuild(&mut self, graph: &Graph, terms: &Terms, sites: Vec<usize>) {
        self.built.iter().for_each(|&sink| self.nodes[sink].size = 0.0);
        sites.iter().for_each(|&sink| self.open(graph, terms, sink));
        self.built = sites;
    }

    fn open(&mut self, graph: &Graph, terms: &Terms, vertex: usize) {
        self.nodes[vertex].size = (graph.vertices()[vertex].size / terms.weight_unit) as f32;
    }

    pub fn signs(&self) -> Vec<Option<usize>> {
        let vertices = &self.nodes[..self.root() as usize];
        vertices.iter().map(|node| (node.edge != NONE).then_some(node.edge as usize)).collect()
    }

    /// The vertices whose signs lead to `vertex`, and it, but for sinks.
    pub fn upstream(&self, vertex: u32) -> Vec<u32> {
        let (mut leads_there, mut way) = (vec![None; self.nodes.len()], Vec::new());
        (leads_there[self.root() as usize], leads_there[vertex as usize]) = (Some(false), Some(true));
        for mut at in 0..self.root() as usize {
            while leads_there[at].is_none() {
                way.push(at);
                at = self.nodes[at].next as usize;
            }
            let answer = leads_there[at];
            way.drain(..).for_each(|passed| leads_there[passed] = answer);
        }
        let is_wanted =
            |&at: &u32| leads_there[at as usize] == Some(true) && self.nodes[at as usize].size == 0.0;
        (0..self.root()).filter(is_wanted).collect()
    }

    /// Works out everything again from the signs, and takes the signs from sinks that have room.
    pub fn refresh(&mut self, terms: &Terms, tally: &mut Tally) {
        self.sort(terms, tally);
        let mut standing = Standing::default();
        for vertex in tally.order.iter().rev().map(|&vertex| vertex as usize) {
            let (mut node, place) = (self.nodes[vertex], &terms.places[vertex]);
            let load = tally.loads[vertex];
            (node.inflow, node.haste, node.count) = (place.weight, place.haste, 1);
            if node.edge == NONE {
                // Weight that is stuck where no sink stands must find a sign at any price.
                let price = if node.size > 0.0 { place.price } else { 2.0 * terms.highest };
                (node.transit, node.distance, node.room, node.price) = (0.0, 0.0, 0.0, price);
                standing.is_stranding |= load > 0.0;
            } else {
                let street = &terms.streets[node.edge as usize];
                let distance = street.transit + self.nodes[node.next as usize].distance;
                (node.transit, node.price) = (street.transit, street.price);
                node.room = terms.room(vertex as u32, node.edge, distance);
                node.distance = if node.size > 0.0 { 0.0 } else { distance };
                let time = place.start() + load / street.capacity + distance;
                if load > 0.0 && time > standing.time {
                    (standing.time, standing.slowest) = (time, vertex as u32);
                }
            }
            if place.weight > 0.0 {
                let alone = place.delay + node.distance;
                standing.time = standing.time.max(alone);
                standing.energy += terms.lateness(vertex) * (alone - terms.target).max(0.0);
            }
            self.nodes[vertex] = node;
        }
        for &vertex in &tally.order {
            let node = self.nodes[vertex as usize];
            let (flow, cost) = node.pass(Flow::default(), terms.tidiness);
            standing.energy += cost - node.transit * flow.haste;
            standing.spilled += (node.inflow - node.size).max(0.0) - flow.weight;
            let next = &mut self.nodes[node.next as usize];
            (next.inflow, next.haste) = (next.inflow + flow.weight, next.haste + flow.haste);
            next.count = next.count.saturating_add(node.count);
        }
        self.standing = standing;
    }

    fn sort(&mut self, terms: &Terms, Tally { order, loads, waiting }: &mut Tally) {
        let root = self.root();
        order.clear();
        loads.clear();
        loads.extend(terms.places.iter().map(|place| place.weight).chain([0.0]));
        waiting.clear();
        waiting.resize(self.nodes.len(), 0);
        self.nodes[..root as usize].iter().for_each(|node| waiting[node.next as usize] += 1);
        waiting[root as usize] = NONE;
        for start in 0..root {
            let mut vertex = start as usize;
            while waiting[vertex] == 0 {
                waiting[vertex] = NONE;
                order.push(vertex as u32);
                let node = &mut self.nodes[vertex];
                let (next, load) = (node.next as usize, (loads[vertex] - node.size).max(0.0));
                if node.size > 0.0 && load == 0.0 {
                    (node.next, node.edge) = (root, NONE);
                }
                loads[vertex] = load;
                loads[next] += load;
                waiting[next] -= 1;
                vertex = next;
            }
        }
    }
}
