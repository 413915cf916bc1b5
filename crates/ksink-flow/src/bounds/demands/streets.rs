//! Finds the sets that narrow arcs hold back, by a static flow in which an arc is open from when
//! weight can first be there until it is too late to reach a sink.

use super::min_cut::MinCut;
use crate::effort::Effort;
use crate::graph::{Arc, Dijkstra, Direction, Visit};
use crate::question::{Question, Routing};

pub(crate) struct Streets<'a> {
    question: Question<'a>,
    network: MinCut,

    /// The network's first arcs are the graph's, with their tails.
    arcs: Vec<(u32, Arc)>,
    /// Each further arc leads to a range of those, and passes as much as the best of them.
    gates: Vec<std::ops::Range<usize>>,
    to_sink: Dijkstra,
    /// Of the graph's arcs.
    capacities: Vec<f64>,
    balances: Vec<f64>,
}

impl<'a> Streets<'a> {
    /// Under signs a vertex uses one arc, so a cut costs only the widest arc that it takes from
    /// each. A chain of gates before ever narrower arcs charges just that.
    pub fn new(question: Question<'a>) -> Self {
        let graph = question.graph;
        let mut node_count = graph.vertex_count();
        let (mut arcs, mut ends, mut gates, mut gate_ends) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for tail in 0..graph.vertex_count() as u32 {
            let mut leaving = graph.arcs_from(tail as usize).to_vec();
            leaving.sort_by(|a, b| b.capacity.total_cmp(&a.capacity));
            let (mut node, end) = (tail, arcs.len() + leaving.len());
            for alike in leaving.chunk_by(|a, b| a.capacity == b.capacity) {
                if question.routing == Routing::Signs && end - arcs.len() > 1 {
                    gates.push(arcs.len()..end);
                    gate_ends.push((node, node_count as u32));
                    node = node_count as u32;
                    node_count += 1;
                }
                arcs.extend(alike.iter().map(|&arc| (tail, arc)));
                ends.extend(alike.iter().map(|arc| (node, arc.other)));
            }
        }
        ends.extend(gate_ends);
        let network = MinCut::new(node_count, &ends);
        let (capacities, balances) = (Vec::new(), vec![0.0; node_count]);
        Self { question, network, arcs, gates, to_sink: Dijkstra::new(graph), capacities, balances }
    }

    /// Sets out a flow by `time` into sinks with this much room. The way on from an arc to a sink
    /// takes only arcs that `is_usable(tail, edge)` allows.
    pub fn prepare(
        &mut self,
        rooms: &[(usize, f64)],
        earliest: impl Fn(usize) -> f64,
        is_usable: impl Fn(usize, u32) -> bool,
        time: f64,
        effort: &mut Effort,
    ) {
        let graph = self.question.graph;
        let sinks = rooms.iter().map(|&(sink, _)| (sink, 0.0));
        let length =
            |_, arc: &Arc| if is_usable(arc.other as usize, arc.edge) { arc.transit } else { f64::INFINITY };
        let work = self.to_sink.run_with(graph, Direction::To, sinks, length, |_, _| Visit::Expand);
        effort.spend(work + self.arcs.len() as u64);
        let capacity = |&(tail, arc): &(u32, Arc)| {
            let span =
                time - earliest(tail as usize) - arc.transit - self.to_sink.distance(arc.other as usize);
            if span > 0.0 { arc.capacity * span } else { 0.0 }
        };
        self.capacities = self.arcs.iter().map(capacity).collect();
        self.balances.fill(0.0);
        self.balances.iter_mut().zip(graph.vertices()).for_each(|(balance, vertex)| *balance = vertex.weight);
        rooms.iter().for_each(|&(sink, room)| self.balances[sink] -= room);
    }

    /// The weight that this flow cannot move, over the arcs that `is_usable(tail, edge)` allows.
    pub fn lost(&mut self, is_usable: impl Fn(usize, u32) -> bool, effort: &mut Effort) -> f64 {
        let mut capacities = Vec::with_capacity(self.arcs.len() + self.gates.len());
        let usable = |(&(tail, arc), &capacity): (&(u32, Arc), &f64)| {
            if is_usable(tail as usize, arc.edge) { capacity } else { 0.0 }
        };
        capacities.extend(self.arcs.iter().zip(&self.capacities).map(usable));
        capacities.resize(self.arcs.len() + self.gates.len(), 0.0);
        // The gates of one vertex end together, so each takes in the one after it.
        let (mut after, mut best) = (0..0, 0.0);
        for (at, gate) in self.gates.iter().enumerate().rev() {
            let (end, known) = if gate.end == after.end { (after.start, best) } else { (gate.end, 0.0) };
            (after, best) = (gate.clone(), capacities[gate.start..end].iter().copied().fold(known, f64::max));
            capacities[self.arcs.len() + at] = best;
        }
        effort.spend(capacities.len() as u64);
        self.network.solve(&capacities, self.balances.clone(), self.question.graph.total_weight(), effort)
    }

    /// The vertices from which the flow takes several arcs, by how much does not take the chief one.
    pub fn dividing(&self) -> Vec<usize> {
        let graph = self.question.graph;
        let mut net = vec![0.0; graph.edges().len()];
        let direction = |tail: u32, arc: &Arc| if tail < arc.other { 1.0 } else { -1.0 };
        for (at, (tail, arc)) in self.arcs.iter().enumerate() {
            net[arc.edge as usize] += direction(*tail, arc) * self.network.flow(at);
        }
        let aside = |tail: usize| {
            let flows = graph
                .arcs_from(tail)
                .iter()
                .map(|arc| (direction(tail as u32, arc) * net[arc.edge as usize]).max(0.0));
            (flows.clone().sum::<f64>() - flows.fold(0.0, f64::max), tail)
        };
        let mut dividing: Vec<_> = (0..graph.vertex_count())
            .map(aside)
            .filter(|&(aside, _)| aside > 1e-11 * graph.total_weight())
            .collect();
        dividing.sort_by(|a, b| b.0.total_cmp(&a.0));
        dividing.into_iter().map(|(_, vertex)| vertex).collect()
    }

    /// The sets in which that weight was trapped, the worst first.
    pub fn trapped(&self) -> Vec<Vec<u32>> {
        let (mut parts, n) = (self.network.trapped(), self.question.graph.vertex_count());
        parts.iter_mut().for_each(|part| part.retain(|&node| (node as usize) < n));
        parts
    }
}
