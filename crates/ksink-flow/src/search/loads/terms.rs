//! What loads are held to: a target time, and a price on each way of missing it.

use crate::graph::{Dijkstra, Direction, Graph, Visit};

/// Scaled times and capacities stay below this, so that their products are finite in single precision.
const HUGE: f64 = 1e12;
/// A way that is too long by the whole target costs as much as spilling its weight this many times.
pub(super) const LATENESS: f32 = 10.0;
/// The cost of a unit of weight that is on its way until the target.
const TIDINESS: f32 = 0.4;

#[derive(Clone, Copy)]
pub(super) struct Street {
    pub capacity: f32,
    pub transit: f32,
    /// Of a unit of weight that it cannot pass in time. It rises while there is any, and sinks back to 1.
    pub price: f32,
    pub is_oneway: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub weight: f32,
    pub delay: f32,
    /// How soon any weight can be here.
    pub earliest: f32,
    /// How much later than that a queue here has lately begun, in effect.
    pub lag: f32,
    /// The same as a street's, for weight that is stuck here or whose way from here is too long.
    pub price: f32,
    /// What a longer way from here has lately cost, for each unit of time.
    pub haste: f32,
}

impl Place {
    /// When a queue here can be taken to begin.
    #[inline]
    pub fn start(&self) -> f32 {
        self.earliest + self.lag
    }
}

/// The network in units of the mean weight of a vertex and of about the plan's time.
#[derive(Clone)]
pub(super) struct Terms {
    pub streets: Vec<Street>,
    pub places: Vec<Place>,
    pub target: f32,
    /// The cost of a unit of weight on its way for a unit of time, which keeps ways short.
    pub tidiness: f32,
    /// The highest price of a street that is overloaded.
    pub highest: f32,
    pub weight_unit: f64,
    pub time_unit: f64,
}

impl Terms {
    pub fn new(graph: &Graph, time_unit: f64) -> Self {
        let weight_unit = graph.total_weight() / graph.vertex_count() as f64;
        let time = |time: f64| (time / time_unit).min(HUGE) as f32;
        let mut search = Dijkstra::new(graph);
        let inhabited = graph.vertices().iter().enumerate().filter(|(_, vertex)| vertex.weight > 0.0);
        let starts = inhabited.map(|(index, vertex)| (index, vertex.delay));
        search.run_with(graph, Direction::From, starts, |_, arc| arc.transit, |_, _| Visit::Expand);
        let streets = graph.edges().iter().map(|edge| Street {
            capacity: (edge.capacity / weight_unit * time_unit).min(HUGE) as f32,
            transit: time(edge.transit),
            price: 1.0,
            is_oneway: edge.oneway,
        });
        let places = graph.vertices().iter().enumerate().map(|(index, vertex)| Place {
            weight: (vertex.weight / weight_unit) as f32,
            delay: time(vertex.delay),
            earliest: time(search.distance(index)),
            lag: 0.0,
            price: 1.0,
            haste: 0.0,
        });
        Self {
            streets: streets.collect(),
            places: places.collect(),
            target: 1.0,
            tidiness: TIDINESS,
            highest: 1.0,
            weight_unit,
            time_unit,
        }
    }

    pub fn aim_at(&mut self, target: f32) {
        self.target = target.clamp(1e-6, 1e6);
        self.tidiness = TIDINESS / self.target;
    }

    /// The cost of each unit of time by which the way from `vertex` is too long.
    pub fn lateness(&self, vertex: usize) -> f32 {
        let place = &self.places[vertex];
        LATENESS * place.price * place.weight.max(1.0) / self.target
    }

    /// What `edge` can pass in time from `tail`, which is `distance` from its sink.
    #[inline]
    pub fn room(&self, tail: u32, edge: u32, distance: f32) -> f32 {
        let span = self.target - self.places[tail as usize].start() - distance;
        self.streets[edge as usize].capacity * span.max(0.0)
    }
}
