//! Places are called by the points of people at them, or else by their streets.

use super::graph::Graph;
use super::people::Crowd;
use crate::town::data::AND;

/// A junction is called by this many of its streets.
const MOST_STREETS: usize = 3;
/// More names than this at one place are addresses, which its street sums up better.
const MOST_POINTS: usize = 3;

/// "School", or "Mill + Farm".
pub(super) fn of_crowds<'a>(crowds: impl Iterator<Item = &'a Crowd>) -> Option<String> {
    let mut names: Vec<&str> = crowds.filter_map(|crowd| crowd.name.as_deref()).collect();
    names.sort_unstable();
    names.dedup();
    (1..=MOST_POINTS).contains(&names.len()).then(|| names.join(AND))
}

/// Each node's name: "Broadway / Holladay Drive" at a junction, and "Broadway near Holladay Drive" along a
/// street. It is blank where the streets have none.
pub(super) fn of_nodes(graph: &Graph) -> Vec<String> {
    let incident = graph.incident();
    let streets: Vec<Vec<usize>> = incident
        .iter()
        .map(|edges| {
            let mut names: Vec<usize> =
                edges.iter().map(|&edge| graph.edges[edge].kind.name).filter(|&name| name > 0).collect();
            names.sort_unstable_by_key(|&name| &graph.names[name]);
            names.dedup();
            names
        })
        .collect();
    // The nearest crossing street, by the fewest steps from a junction along the street itself.
    let crossing = |node: usize, street: usize| streets[node].iter().copied().find(|&other| other != street);
    let mut near: Vec<Option<usize>> = vec![None; streets.len()];
    let mut queue: std::collections::VecDeque<usize> =
        (0..streets.len()).filter(|&node| streets[node].len() > 1).collect();
    while let Some(node) = queue.pop_front() {
        for edge in incident[node].iter().map(|&edge| &graph.edges[edge]) {
            let next = edge.ends[usize::from(edge.ends[0] == node)];
            if streets[next] == [edge.kind.name] && near[next].is_none() {
                near[next] = near[node].or_else(|| crossing(node, edge.kind.name));
                queue.push_back(next);
            }
        }
    }
    let name = |(streets, near): (&Vec<usize>, Option<usize>)| {
        let names: Vec<&str> =
            streets.iter().take(MOST_STREETS).map(|&name| graph.names[name].as_str()).collect();
        names.join(" / ") + &near.map_or(String::new(), |near| format!(" near {}", graph.names[near]))
    };
    streets.iter().zip(near).map(name).collect()
}
