//! The paper's critical cluster tree, as a structure to query.

use std::ops::Range;

use crate::cost::{ClusterTree, Critical, Side, Stretch, UniformTree};
use crate::feasibility::{Feasibility, Greedy, Terrain};
use crate::numeric::admitting;
use crate::search::{parametric, sorted_matrix};
use crate::{Algorithm, InvalidInput, Path, Point};

/// How long some vertices take to reach a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evacuation {
    /// The point.
    pub point: Point,
    /// When the last weight arrives.
    pub time: f64,
    /// The vertex whose term in the cost formula is the greatest; `None` if no weight moves.
    pub critical: Option<usize>,
}

/// The paper's critical cluster tree: built once, it answers questions about any run of vertices.
///
/// Each cost below is for general capacities, followed by the cost when all are equal, where the
/// tree takes a simpler form.
#[derive(Debug)]
pub struct Tree<'a>(Form<'a>);

#[derive(Debug)]
enum Form<'a> {
    General(Greedy<'a, ClusterTree>),
    Uniform(Greedy<'a, UniformTree>),
}

/// Evaluates an expression on whichever form the tree has.
macro_rules! either_form {
    ($tree:expr, $greedy:ident => $expression:expr) => {
        match &$tree.0 {
            Form::General($greedy) => $expression,
            Form::Uniform($greedy) => $expression,
        }
    };
}

impl<'a> Tree<'a> {
    /// Builds the tree in O(n log n) time and space; O(n).
    ///
    /// # Errors
    ///
    /// The path must have no site rule and no blocked edge.
    pub fn new(path: &Path<'a>) -> Result<Self, InvalidInput> {
        if !path.is_unrestricted() {
            return Err(InvalidInput::NeedsAuto);
        }
        let terrain = Terrain::new(path);
        Ok(Self(match UniformTree::new(path) {
            Some(uniform) => Form::Uniform(Greedy::new(terrain, uniform)),
            None => Form::General(Greedy::new(terrain, ClusterTree::new(path))),
        }))
    }

    /// Whether all capacities are equal, so that the tree has its uniform form.
    pub fn is_uniform(&self) -> bool {
        matches!(self.0, Form::Uniform(_))
    }

    /// How long the weight of `vertices`, and no other, takes to reach `point`, which may lie
    /// outside them. These are the paper's L-test and R-test. O(log² n); O(log n).
    ///
    /// ```
    /// use ksink_core::{Path, Point, Tree};
    ///
    /// let path = Path::new(&[4.0, 6.0, 9.0], &[3.0, 5.0], &[4.0, 2.0])?;
    /// let evacuation = Tree::new(&path)?.time_to(0..2, Point::Vertex(2));
    /// assert_eq!((evacuation.time, evacuation.critical), (5.0 + 10.0 / 2.0, Some(1)));
    /// # Ok::<(), ksink_core::InvalidInput>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If `vertices` or `point` is not on the path.
    pub fn time_to(&self, vertices: Range<usize>, point: Point) -> Evacuation {
        let terrain = self.terrain_holding(&vertices);
        assert!(terrain.path.contains(point), "the point is not on the path");
        let left = terrain.trim(vertices.start..vertices.end.min(point.ceil()).max(vertices.start));
        let right = terrain.trim(vertices.start.max(point.floor() + 1).min(vertices.end)..vertices.end);
        let slowest = [(Side::Left, left), (Side::Right, right)]
            .into_iter()
            .filter_map(|(side, ends)| Some(self.side_to(side, ends?, point)))
            .reduce(Critical::slower);
        Evacuation {
            point,
            time: slowest.map_or(0.0, |side| side.time),
            critical: slowest.map(|side| side.vertex),
        }
    }

    /// The best single sink for `vertices`: the paper's Find-1sink. O(log³ n); O(log n).
    ///
    /// ```
    /// use ksink_core::{Path, Point, Tree};
    ///
    /// let path = Path::new(&[1.0, 100.0, 2.0, 7.0], &[1.0; 3], &[1.0; 3])?;
    /// let best = Tree::new(&path)?.best_sink(0..3);
    /// assert_eq!((best.point, best.time, best.critical), (Point::Vertex(1), 3.0, Some(2)));
    /// # Ok::<(), ksink_core::InvalidInput>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If `vertices` is empty or not on the path.
    pub fn best_sink(&self, vertices: Range<usize>) -> Evacuation {
        assert!(!vertices.is_empty(), "a sink needs at least one vertex to stand at");
        let (first, last) = self
            .terrain_holding(&vertices)
            .trim(vertices.clone())
            .unwrap_or((vertices.start, vertices.start));
        self.time_to(vertices, either_form!(self, greedy => greedy.best_point(first, last, first)).point)
    }

    /// Whether `k` sinks can drain the whole path within `time`: the paper's (t, k)-feasibility.
    /// A time equal to the optimum is enough. O(k log³ n); O(k log n).
    ///
    /// ```
    /// use ksink_core::{Path, Tree};
    ///
    /// let tree = Tree::new(&Path::new(&[1.0, 1.0], &[10.0], &[1.0])?)?;
    /// assert!(tree.is_feasible(6.0, 1) && !tree.is_feasible(5.9, 1) && tree.is_feasible(0.0, 2));
    /// # Ok::<(), ksink_core::InvalidInput>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If `time` is negative or NaN.
    pub fn is_feasible(&self, time: f64, k: usize) -> bool {
        assert!(time >= 0.0, "a time must be zero or more");
        either_form!(self, greedy => greedy.sweep(admitting(time), k, [None, None])).is_feasible(k)
    }

    pub(crate) fn optimum(&self, algorithm: Algorithm, k: usize) -> f64 {
        match algorithm {
            Algorithm::SortedMatrix => either_form!(self, greedy => sorted_matrix(greedy, k)),
            _ => either_form!(self, greedy => parametric(greedy, k)),
        }
    }

    pub(crate) fn sweeps(&self) -> u64 {
        either_form!(self, greedy => greedy.sweeps())
    }

    fn terrain_holding(&self, vertices: &Range<usize>) -> &Terrain<'a> {
        let terrain = either_form!(self, greedy => &greedy.terrain);
        assert!(
            vertices.start <= vertices.end && vertices.end <= terrain.len(),
            "the vertices are not on the path"
        );
        terrain
    }

    fn stretch(&self, edges: Range<usize>) -> Stretch {
        either_form!(self, greedy => greedy.cost.stretch(edges))
    }

    /// The slowest of the inhabited `first..=last`, which all lie on one side of `point`.
    fn side_to(&self, side: Side, (first, last): (usize, usize), point: Point) -> Critical {
        let path = &either_form!(self, greedy => &greedy.terrain).path;
        let (near, mut ahead) = match side {
            Side::Left => (last, self.stretch(last..point.floor())),
            Side::Right => (first, self.stretch(point.ceil()..first)),
        };
        if let Point::Edge { edge, offset } = point {
            let length = [offset, path.lengths[edge] - offset][side as usize];
            ahead = ahead.join(Stretch { length, ..Stretch::of_edge(path, edge) });
        }
        let behind = match &self.0 {
            Form::General(greedy) => greedy.cost.critical(side, first..last, ahead.capacity),
            Form::Uniform(greedy) => greedy.cost.critical(side, first..last),
        };
        let weight = self.stretch(first..last).weight[side as usize] + path.weights[near];
        Critical { time: weight / ahead.capacity, vertex: near }.slower(behind).later_by(ahead.length)
    }
}
