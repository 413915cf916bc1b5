//! Verifies that no k sites meet all the demands, case by case.

use std::collections::BTreeMap;

use super::approach::Approach;
use super::claim::{Claim, InvalidProof};
use super::demands;
use crate::bounds::proof::{Case, CoveringProof, Demand, FOREVER, Packed, Set, SignCases};

/// The most shares that are held, for demands and for regions.
const MOST_SHARES: usize = 100_000_000;

/// In every plan, the shares of the new sinks add up to at least `need`.
struct Inequality {
    shares: Vec<f64>,
    need: f64,
}

impl Inequality {
    fn of_sites(n: usize, sites: impl IntoIterator<Item = usize>, share: f64, need: f64) -> Self {
        let mut shares = vec![0.0; n];
        sites.into_iter().for_each(|site| shares[site] = share);
        Self { shares, need }
    }
}

fn shares(
    claim: &Claim,
    set: &Set,
    signs: &BTreeMap<usize, u32>,
    time: f64,
) -> Result<Vec<f64>, InvalidProof> {
    let demand = demands::of_set(claim, set, signs, time)?;
    let shares = demand.intakes.iter().map(|intake| (intake / demand.deficit).min(1.0));
    if demand.deficit > 0.0 { Ok(shares.collect()) } else { Err(InvalidProof::DoesNotHold) }
}

/// Every plan is in one of the cases, since a vertex with no sign may be taken to have any.
fn greatest_shares(claim: &Claim, cases: &SignCases, time: f64) -> Result<Vec<f64>, InvalidProof> {
    let graph = claim.graph;
    let mut greatest = vec![0.0; graph.vertex_count()];
    // The vertices on the way down, each with the signs that it has yet to take.
    let (mut signs, mut turns) = (BTreeMap::new(), Vec::new());
    let mut numbers = cases.tree.numbers().iter().map(|&number| number as usize);
    while let Some(number) = numbers.next() {
        let (index, is_leaf) = (number / 2, number % 2 == 1);
        if is_leaf {
            let shares = shares(claim, cases.sets.get(index).ok_or(InvalidProof::Malformed)?, &signs, time)?;
            greatest.iter_mut().zip(shares).for_each(|(greatest, share)| *greatest = share.max(*greatest));
        } else if index < greatest.len() && !graph.arcs_from(index).is_empty() && !signs.contains_key(&index)
        {
            turns.push((index, graph.arcs_from(index).iter()));
        } else {
            return Err(InvalidProof::Malformed);
        }
        while let Some((vertex, _)) = turns.pop_if(|(_, arcs)| arcs.as_slice().is_empty()) {
            signs.remove(&vertex);
        }
        let Some((vertex, arcs)) = turns.last_mut() else {
            return if numbers.next().is_none() { Ok(greatest) } else { Err(InvalidProof::Malformed) };
        };
        signs.extend(arcs.next().map(|arc| (*vertex, arc.edge)));
    }
    Err(InvalidProof::DoesNotHold)
}

fn inequality(
    claim: &Claim,
    demand: &Demand,
    time: f64,
    earlier: &[Inequality],
) -> Result<Inequality, InvalidProof> {
    let n = claim.graph.vertex_count();
    match demand {
        &Demand::Vertex(vertex) => {
            let start = claim.graph.vertices().get(vertex as usize).ok_or(InvalidProof::Malformed)?;
            let reach = demands::within_reach(claim, vertex as usize, time)?;
            if start.weight == 0.0 || reach.iter().any(|&sink| claim.is_open[sink]) {
                return Err(InvalidProof::DoesNotHold);
            }
            Ok(Inequality::of_sites(n, reach, 1.0, 1.0))
        }
        Demand::Set(set) => Ok(Inequality { shares: shares(claim, set, &BTreeMap::new(), time)?, need: 1.0 }),
        Demand::Signs(_) if !claim.has_signs => Err(InvalidProof::WrongKind),
        Demand::Signs(cases) => Ok(Inequality { shares: greatest_shares(claim, cases, time)?, need: 1.0 }),
        &Demand::Rounded { demand, parts } => {
            let whole = earlier.get(demand as usize).ok_or(InvalidProof::Malformed)?;
            let last = parts - parts.floor();
            if !((0.01..1000.0).contains(&parts) && last >= 0.01) {
                return Err(InvalidProof::Malformed);
            }
            let round = |share: &f64| {
                let held = share * parts;
                let count = held.floor() + ((held - held.floor()) / last).min(1.0);
                (count / (parts.floor() + 1.0) * (1.0 + 1e-10)).min(1.0)
            };
            Ok(Inequality { shares: whole.shares.iter().map(round).collect(), need: 1.0 })
        }
    }
}

/// Whether the weighted sum of some inequalities needs more than any k sites give.
fn is_short(claim: &Claim, weighted: [(&Packed, &[Inequality]); 2]) -> Result<bool, InvalidProof> {
    let mut scores = vec![0.0; claim.graph.vertex_count()];
    let (mut need, mut all_weights) = (0.0, 0.0);
    for (weights, inequalities) in weighted {
        claim.spend(4 * scores.len())?;
        for (at, weight) in weights.weights(inequalities.len()).ok_or(InvalidProof::Malformed)? {
            claim.spend(scores.len())?;
            let (inequality, weight) = (&inequalities[at as usize], f64::from(weight));
            scores.iter_mut().zip(&inequality.shares).for_each(|(score, share)| *score += weight * share);
            need += weight * inequality.need;
            all_weights += weight;
        }
    }
    Ok(claim.best_sites(&scores) + 1e-9 * all_weights * ((claim.k + 1) as f64) < need)
}

pub(super) fn verify(claim: &mut Claim, proof: &CoveringProof) -> Result<(), InvalidProof> {
    let n = claim.graph.vertex_count();
    if !(0.0..=FOREVER).contains(&proof.time) {
        return Err(InvalidProof::Malformed);
    }
    let has_room =
        |count: usize| if count > (MOST_SHARES / n).max(1) { Err(InvalidProof::TooLarge) } else { Ok(()) };
    has_room(proof.demands.len())?;
    if !claim.has_signs && !proof.entrances.is_empty() {
        return Err(InvalidProof::WrongKind);
    }
    let in_one_case =
        proof.approaches.set(n).ok_or(InvalidProof::Malformed)?.into_iter().map(|site| (site, &[0][..]));
    for (site, tree) in
        in_one_case.chain(proof.entrances.iter().map(|entrance| (entrance.site, entrance.tree.numbers())))
    {
        let site = Some(site as usize).filter(|&site| site < n).ok_or(InvalidProof::Malformed)?;
        claim.rooms[site] =
            claim.rooms[site].min(Approach::new(claim, site, proof.time)?.intake(claim, tree)?);
    }
    let mut demands = Vec::new();
    for demand in &proof.demands {
        demands.push(inequality(claim, demand, proof.time, &demands)?);
    }
    // Those with a positive need are in their second case.
    let mut assumptions: Vec<Inequality> = Vec::new();
    for (at, case) in proof.cases.iter().enumerate() {
        match case {
            Case::Either { region, most } => {
                claim.spend(4 * n)?;
                has_room(demands.len() + assumptions.len() + 1)?;
                let region = region.set(n).filter(|_| *most as usize <= n).ok_or(InvalidProof::Malformed)?;
                assumptions.push(Inequality::of_sites(
                    n,
                    region.iter().map(|&site| site as usize),
                    -1.0,
                    -f64::from(*most),
                ));
            }
            Case::Short { demands: on_demands, assumptions: on_assumptions } => {
                if !is_short(claim, [(on_demands, &demands), (on_assumptions, &assumptions)])? {
                    return Err(InvalidProof::DoesNotHold);
                }
                while assumptions.pop_if(|last| last.need > 0.0).is_some() {}
                let Some(last) = assumptions.last_mut() else {
                    return if at + 1 == proof.cases.len() { Ok(()) } else { Err(InvalidProof::Malformed) };
                };
                last.shares.iter_mut().for_each(|share| *share = -*share);
                last.need = 1.0 - last.need;
            }
        }
    }
    Err(InvalidProof::DoesNotHold)
}
