//! Changes of one site that the prices suggest.

use fastrand::Rng;

use super::forest::{Loads, Tally};
use super::pivot::Turn;
use super::terms::Terms;
use crate::bounds::Screen;
use crate::graph::{Graph, NONE};
use crate::question::Question;

/// What a swap sets out to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// A better site nearby.
    Shift,
    /// A site with wide streets, anywhere.
    Jump,
    /// A site near where prices are high.
    Relieve,
    /// A site that the bound could not rule out.
    Hint,
}

pub(super) const AIMS: [Aim; 4] = [Aim::Shift, Aim::Jump, Aim::Relieve, Aim::Hint];

#[derive(Clone, Copy)]
pub(super) struct Swap {
    pub aim: Aim,
    /// Among [`Loads::built`].
    pub close: usize,
    pub open: usize,
}

#[derive(Clone)]
pub(super) struct Sites<'a> {
    question: Question<'a>,
    /// About what a sink at each vertex could take in; negative where none may stand.
    intakes: Vec<f32>,
    /// How dear the way from each vertex is.
    pressures: Vec<f32>,
    is_near: Vec<bool>,
    near: Vec<u32>,
    pub steps: u64,
}

/// What a sink at `site` could take in by the target. Each neighbour has one sign, and must be fed from beyond.
fn intake(graph: &Graph, terms: &Terms, site: usize) -> f32 {
    let doors = &graph.arcs_into(site)[..graph.arcs_into(site).len().min(16)];
    let passed = |edge: u32| terms.streets[edge as usize].capacity * terms.target;
    let mut amounts: Vec<(u32, f32)> = Vec::new();
    for door in doors {
        let feeders =
            graph.arcs_into(door.other as usize).iter().take(8).filter(|arc| arc.other as usize != site);
        let share = |feeder: u32| if doors.iter().any(|door| door.other == feeder) { 0.3 } else { 1.0 };
        let fed: f32 = feeders.map(|arc| share(arc.other) * passed(arc.edge)).sum();
        amounts.push((door.other, passed(door.edge).min(terms.places[door.other as usize].weight + fed)));
    }
    amounts.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    amounts.dedup_by_key(|amount| amount.0);
    let all = terms.places[site].weight + amounts.iter().map(|amount| amount.1).sum::<f32>();
    all.min((graph.vertices()[site].size / terms.weight_unit) as f32)
}

/// A number from 1 to `most`, with every order of magnitude as likely.
fn any_magnitude(most: usize, rng: &mut Rng) -> usize {
    (most.max(1) as f64).powf(rng.f64()) as usize
}

impl<'a> Sites<'a> {
    pub fn new(question: Question<'a>) -> Self {
        let n = question.graph.vertex_count();
        let (intakes, pressures) = (vec![-1.0; n], vec![0.0; n + 1]);
        Self { question, intakes, pressures, is_near: vec![false; n], near: Vec::new(), steps: 0 }
    }

    /// Judges the sites again, for the present target.
    pub fn measure(&mut self, terms: &Terms) {
        for site in self.question.candidates() {
            self.intakes[site] = intake(self.question.graph, terms, site);
            self.steps += 30;
        }
    }

    /// Notes where prices are high. Needs a fresh tally.
    pub fn survey(&mut self, loads: &Loads, terms: &Terms, tally: &Tally) {
        for vertex in tally.order.iter().rev().map(|&vertex| vertex as usize) {
            let (node, load) = (&loads.nodes[vertex], tally.loads[vertex]);
            let fullness = if node.edge == NONE {
                (node.inflow / node.size).min(1.0)
            } else {
                (load / node.room).min(1.0)
            };
            let own = if node.inflow > 0.0 { node.price * fullness.powi(4) } else { 0.0 };
            self.pressures[vertex] = self.pressures[node.next as usize].max(own);
        }
        for (pressure, place) in self.pressures.iter_mut().zip(&terms.places) {
            *pressure = pressure.max(place.price - 1.0);
        }
        self.steps += tally.order.len() as u64;
    }

    /// The vertices of one sink, about.
    pub fn district(&self) -> usize {
        self.intakes.len() / (self.question.k + self.question.open.len())
    }

    /// A swap to try, unless this draw finds none.
    pub fn propose(
        &mut self,
        loads: &Loads,
        screen: Option<&Screen>,
        hints: &[usize],
        rng: &mut Rng,
    ) -> Option<Swap> {
        let (aim, n, district) = (*rng.choice(&AIMS)?, self.intakes.len(), self.district());
        let mut close = rng.choice(0..loads.built.len())?;
        let rival = rng.usize(..loads.built.len());
        if aim != Aim::Shift && self.worth(loads, loads.built[rival]) < self.worth(loads, loads.built[close])
        {
            close = rival;
        }
        let vacancy = |close, steps: &mut u64| {
            screen.map(|screen| screen.vacancy(&loads.built, close, steps)).unwrap_or_default()
        };
        let count = match aim {
            Aim::Shift => self.find_near(&[loads.built[close]], 2 + any_magnitude(2 * district, rng)),
            Aim::Jump => n,
            Aim::Hint => {
                let open = *rng.choice(hints).filter(|&&site| loads.nodes[site].size == 0.0)?;
                let count = self.find_near(&[open], district);
                let nearest = self.near[..count]
                    .iter()
                    .find_map(|&at| loads.built.iter().position(|&sink| sink == at as usize));
                let close = nearest.filter(|_| rng.bool()).unwrap_or(close);
                return vacancy(close, &mut self.steps).suits(open).then_some(Swap { aim, close, open });
            }
            Aim::Relieve => {
                let draws = any_magnitude(n, rng);
                self.steps += draws as u64;
                let drawn = (0..draws).map(|_| rng.usize(..n));
                let dearest = drawn.max_by(|&a, &b| self.pressures[a].total_cmp(&self.pressures[b]))?;
                self.find_near(&[dearest], 2 + any_magnitude(district, rng))
            }
        };
        let draws = 1 + (count as f64 / 2.0).powf(rng.f64().sqrt()) as usize;
        self.steps += 2 * draws as u64;
        let vacancy = vacancy(close, &mut self.steps);
        let drawn = (0..draws).map(|_| rng.usize(..count));
        let sites = drawn.map(|at| if aim == Aim::Jump { at } else { self.near[at] as usize });
        let promise = |site: usize| {
            self.intakes[site] * if aim == Aim::Jump { (self.pressures[site] + 0.3).sqrt() } else { 1.0 }
        };
        let free = sites
            .filter(|&site| self.intakes[site] > 0.0 && loads.nodes[site].size == 0.0 && vacancy.suits(site));
        Some(Swap { aim, close, open: free.max_by(|&a, &b| promise(a).total_cmp(&promise(b)))? })
    }

    /// What `sink` takes in, at the prices of the ways that bring it.
    fn worth(&self, loads: &Loads, sink: usize) -> f32 {
        let doors = self.question.graph.arcs_into(sink).iter();
        let used = doors.filter(|arc| loads.nodes[arc.other as usize].edge == arc.edge);
        used.map(|arc| loads.nodes[arc.other as usize].inflow * (self.pressures[arc.other as usize] + 0.3))
            .sum()
    }

    /// Lists the about `size` vertices fewest edges from `centres`, and returns how many there are.
    fn find_near(&mut self, centres: &[usize], size: usize) -> usize {
        let (graph, Self { is_near, near, .. }) = (self.question.graph, self);
        near.drain(..).for_each(|vertex| is_near[vertex as usize] = false);
        near.extend(centres.iter().map(|&centre| centre as u32));
        centres.iter().for_each(|&centre| is_near[centre] = true);
        let mut next = 0;
        while next < near.len() && near.len() < size {
            let vertex = near[next] as usize;
            let both = [graph.arcs_from(vertex), graph.arcs_into(vertex)];
            for arc in both[..1 + usize::from(graph.has_oneway_edges())].iter().copied().flatten() {
                if !std::mem::replace(&mut is_near[arc.other as usize], true) {
                    near.push(arc.other);
                }
            }
            next += 1;
        }
        near.len()
    }

    /// The turns of the about `size` vertices fewest edges from `centres`.
    pub fn turns_near(&mut self, centres: &[usize], size: usize) -> Vec<Turn> {
        self.steps += 3 * self.find_near(centres, size) as u64;
        turns_of(self.question.graph, self.near.iter().copied()).collect()
    }
}

/// Every sign that `vertices` could have.
pub(super) fn turns_of(graph: &Graph, vertices: impl Iterator<Item = u32>) -> impl Iterator<Item = Turn> {
    vertices.flat_map(|tail| {
        graph.arcs_from(tail as usize).iter().map(move |arc| Turn { tail, head: arc.other, edge: arc.edge })
    })
}
