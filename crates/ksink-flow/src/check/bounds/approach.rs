//! The most that can get to a site through the streets just around it.

use super::claim::{Claim, InvalidProof};
use super::static_flow::{SOURCE, StaticFlow, TARGET, shortest};
use crate::bounds::proof::{APPROACH_ARCS, rounding};

/// Follows weight from where it last comes near a site, as if all of it waited at each way in.
pub(super) struct Approach {
    /// What waits at each vertex. The first is the site.
    weights: Vec<f64>,
    /// Tails, heads, and what each passes in time.
    arcs: Vec<(usize, usize, f64)>,
}

impl Approach {
    pub fn new(claim: &Claim, site: usize, time: f64) -> Result<Self, InvalidProof> {
        let graph = claim.graph;
        claim.spend(30_000)?;
        // Breadth first. The first `inner` vertices have all their incoming arcs listed.
        let (mut vertices, mut inner, mut arcs) = (vec![site], 0, Vec::new());
        while inner < vertices.len() && arcs.len() + graph.arcs_into(vertices[inner]).len() <= APPROACH_ARCS {
            for arc in graph.arcs_into(vertices[inner]) {
                let tail = vertices.iter().take_while(|&&vertex| vertex != arc.other as usize).count();
                if tail == vertices.len() {
                    vertices.push(arc.other as usize);
                }
                arcs.push((tail, inner, arc));
            }
            inner += 1;
        }
        let mut to_site = vec![f64::INFINITY; vertices.len()];
        to_site[0] = 0.0;
        let steps: Vec<_> = arcs.iter().map(|&(tail, head, arc)| (head, tail, arc.transit)).collect();
        let to_site = shortest(to_site, &steps);
        let arcs = arcs.into_iter().map(|(tail, head, arc)| {
            let span = claim.just_after(time) - (arc.transit + to_site[head]);
            (tail, head, if span > 0.0 { arc.capacity * span } else { 0.0 })
        });
        let weight =
            |at: usize| if at < inner { graph.vertices()[vertices[at]].weight } else { graph.total_weight() };
        Ok(Self { weights: (0..vertices.len()).map(weight).collect(), arcs: arcs.collect() })
    }

    /// The most that the site takes in, in any of the cases of an [`Entrance`](crate::bounds::proof::Entrance).
    pub fn intake(&self, claim: &Claim, tree: &[u32]) -> Result<f64, InvalidProof> {
        // The arcs on the way down, each with whether it is taken to be a sign.
        let (mut assumed, mut greatest): (Vec<(usize, bool)>, f64) = (Vec::new(), 0.0);
        for (at, &number) in tree.iter().enumerate() {
            if let Some(arc) = (number as usize).checked_sub(1) {
                if arc >= self.arcs.len() || assumed.len() > self.arcs.len() {
                    return Err(InvalidProof::Malformed);
                }
                assumed.push((arc, true));
                continue;
            }
            greatest = greatest.max(self.intake_if(claim, &assumed)?);
            while assumed.pop_if(|(_, is_sign)| !*is_sign).is_some() {}
            match assumed.last_mut() {
                Some((_, is_sign)) => *is_sign = false,
                None if at + 1 == tree.len() => return Ok(greatest),
                None => return Err(InvalidProof::Malformed),
            }
        }
        Err(InvalidProof::DoesNotHold)
    }

    fn intake_if(&self, claim: &Claim, assumed: &[(usize, bool)]) -> Result<f64, InvalidProof> {
        let node = |at: usize| at + 2;
        let mut exits = vec![Vec::new(); self.weights.len()];
        for (index, &(tail, head, amount)) in self.arcs.iter().enumerate() {
            let allows =
                |&(arc, is_sign): &(usize, bool)| self.arcs[arc].0 != tail || (arc == index) == is_sign;
            exits[tail].extend(assumed.iter().all(allows).then_some((amount, node(head))));
        }
        let mut flow = StaticFlow::new(node(self.weights.len()));
        flow.add_arc(node(0), TARGET, f64::INFINITY);
        for (at, exits) in exits.into_iter().enumerate() {
            flow.add_arc(SOURCE, node(at), self.weights[at]);
            flow.add_exits(node(at), exits, claim.has_signs);
        }
        let (most, work) = flow.most();
        claim.spend(10 * work + 20_000 + self.arcs.len() * assumed.len())?;
        Ok(most * (1.0 + rounding(claim.graph)))
    }
}
