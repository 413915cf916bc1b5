//! The parts of a town that no open link joins.

use ksink_flow::{Graph, Site};
use petgraph::unionfind::UnionFind;

/// For each place, whether it is cut off: its part has no existing shelter, and another has more people.
pub(super) fn cut_off(graph: &Graph) -> Vec<bool> {
    let count = graph.vertices().len();
    let mut sets = UnionFind::new(count);
    let open = graph.edges().iter().filter(|edge| edge.capacity > 0.0);
    open.for_each(|edge| _ = sets.union(edge.from, edge.to));
    let (parts, mut people, mut is_served) = (sets.into_labeling(), vec![0.0; count], vec![false; count]);
    for (vertex, &part) in graph.vertices().iter().zip(&parts) {
        people[part] += vertex.weight;
        is_served[part] |= vertex.site == Site::Existing;
    }
    let main = (0..count).max_by(|&a, &b| f64::total_cmp(&people[a], &people[b]));
    parts.iter().map(|&part| Some(part) != main && !is_served[part]).collect()
}
