//! Vertices, edges and the arcs that weight can take.

use ksink_core::Site;

use super::invalid::{InvalidInput, MOST_ITEMS, Quantity, validate};

/// No vertex, edge or arc, where one is held in 32 bits.
pub(crate) const NONE: u32 = u32::MAX;

/// A vertex. Start from [`Vertex::new`] and set the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The weight that starts here.
    pub weight: f64,
    /// What may stand here.
    pub site: Site,
    /// The most weight that a sink here holds. It may be infinite.
    pub size: f64,
    /// When the weight moves off. It is safe no sooner, even in a sink at this vertex.
    pub delay: f64,
}

impl Vertex {
    /// A vertex with no delay, where a sink of any size may be built.
    pub fn new(weight: f64) -> Self {
        Self { weight, site: Site::Allowed, size: f64::INFINITY, delay: 0.0 }
    }
}

/// An edge. Start from [`Edge::new`] and set the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// One end.
    pub from: usize,
    /// The other end. An edge from a vertex to itself is never used.
    pub to: usize,
    /// The time that it takes to cross.
    pub transit: f64,
    /// The weight admitted per unit of time, in each direction. Zero blocks; infinity never queues.
    pub capacity: f64,
    /// Whether it leads only from `from` to `to`.
    pub oneway: bool,
}

impl Edge {
    /// A two-way edge.
    pub fn new(from: usize, to: usize, transit: f64, capacity: f64) -> Self {
        Self { from, to, transit, capacity, oneway: false }
    }

    /// The end that is not `vertex`.
    pub fn other_end(&self, vertex: usize) -> usize {
        if vertex == self.from { self.to } else { self.from }
    }

    /// Whether weight at `vertex` can leave by this edge.
    pub fn leads_from(&self, vertex: usize) -> bool {
        self.capacity > 0.0
            && self.from != self.to
            && (vertex == self.from || (vertex == self.to && !self.oneway))
    }
}

/// One usable direction of an edge, as seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    /// The far end: the head of an outgoing arc, the tail of an incoming one.
    pub other: u32,
    pub edge: u32,
    pub transit: f64,
    /// Positive, and possibly infinite.
    pub capacity: f64,
}

/// The arcs of every vertex, one vertex after another, each vertex's in the order of their edges.
#[derive(Clone, Debug)]
struct Adjacency {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    fn new(vertex_count: usize, edges: &[Edge], outgoing: bool) -> Self {
        let each = |visit: &mut dyn FnMut(usize, Arc)| {
            for (index, edge) in edges.iter().enumerate() {
                for (tail, head) in [(edge.from, edge.to), (edge.to, edge.from)] {
                    if edge.leads_from(tail) {
                        let (near, far) = if outgoing { (tail, head) } else { (head, tail) };
                        let Edge { transit, capacity, .. } = *edge;
                        visit(near, Arc { other: far as u32, edge: index as u32, transit, capacity });
                    }
                }
            }
        };
        let mut starts = vec![0; vertex_count + 1];
        each(&mut |vertex, _| starts[vertex + 1] += 1);
        for vertex in 0..vertex_count {
            starts[vertex + 1] += starts[vertex];
        }
        let mut next = starts.clone();
        let mut arcs = vec![Arc::default(); starts[vertex_count] as usize];
        each(&mut |vertex, arc| {
            arcs[next[vertex] as usize] = arc;
            next[vertex] += 1;
        });
        Self { starts, arcs }
    }

    #[inline]
    fn of(&self, vertex: usize) -> &[Arc] {
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

/// A dynamic flow network, with the rules on where sinks may stand.
#[derive(Clone, Debug)]
pub struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    outgoing: Adjacency,
    /// `None` when no edge is one-way, so that the incoming arcs mirror the outgoing ones.
    incoming: Option<Adjacency>,
    total_weight: f64,
}

impl Graph {
    /// A network of these vertices and edges. It may have parallel edges and several parts. Takes O(n + m).
    ///
    /// # Errors
    ///
    /// There must be from 1 to 2³⁰ vertices and at most 2³⁰ edges, whose ends are vertices. Each
    /// value must be zero or lie between 10⁻⁶⁰ and 10⁶⁰; only a size or a capacity may be infinite.
    pub fn new(vertices: Vec<Vertex>, edges: Vec<Edge>) -> Result<Self, InvalidInput> {
        let n = vertices.len();
        if n == 0 || n > MOST_ITEMS || edges.len() > MOST_ITEMS {
            return Err(InvalidInput::Shape);
        }
        for (index, vertex) in vertices.iter().enumerate() {
            validate(Quantity::Weight, index, vertex.weight)?;
            validate(Quantity::Size, index, vertex.size)?;
            validate(Quantity::Delay, index, vertex.delay)?;
        }
        for (index, edge) in edges.iter().enumerate() {
            if edge.from >= n || edge.to >= n {
                return Err(InvalidInput::End(index));
            }
            validate(Quantity::Transit, index, edge.transit)?;
            validate(Quantity::Capacity, index, edge.capacity)?;
        }
        let outgoing = Adjacency::new(n, &edges, true);
        let incoming = edges.iter().any(|edge| edge.oneway).then(|| Adjacency::new(n, &edges, false));
        let total_weight = vertices.iter().map(|vertex| vertex.weight).sum();
        Ok(Self { vertices, edges, outgoing, incoming, total_weight })
    }

    /// The vertices.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The edges.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The weight of all vertices.
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The vertices with this rule, ascending.
    pub(crate) fn sites(&self, site: Site) -> impl Iterator<Item = usize> + '_ {
        (0..self.vertex_count()).filter(move |&vertex| self.vertices[vertex].site == site)
    }

    /// The arcs that leave `vertex`. Blocked edges and loops have none.
    #[inline]
    pub(crate) fn arcs_from(&self, vertex: usize) -> &[Arc] {
        self.outgoing.of(vertex)
    }

    /// The arcs that enter `vertex`.
    #[inline]
    pub(crate) fn arcs_into(&self, vertex: usize) -> &[Arc] {
        self.incoming.as_ref().unwrap_or(&self.outgoing).of(vertex)
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.outgoing.arcs.len()
    }

    /// Whether nobody ever queues or is turned away, so that the k-center is the answer.
    pub(crate) fn is_distance_alone(&self) -> bool {
        self.edges().iter().all(|edge| edge.capacity == 0.0 || edge.capacity.is_infinite())
            && self.vertices().iter().all(|vertex| vertex.size.is_infinite())
    }

    pub(crate) fn has_oneway_edges(&self) -> bool {
        self.incoming.is_some()
    }
}
