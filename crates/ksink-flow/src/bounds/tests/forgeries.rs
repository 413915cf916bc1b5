//! Whatever is done to a proof, the checker refuses it or returns a bound that is true.

use ksink_core::Site;
use ksink_testkit::networks;
use serde_json::Value;

use super::{ask, is_tight};
use crate::bounds::packed::Packed;
use crate::bounds::{Proof, Prover, exhaustive, most_safe};
use crate::check::{self, InvalidProof};
use crate::graph::{Edge, Graph, Vertex};
use crate::question::Routing;

fn time_proofs(graph: &Graph, k: usize, optimum: f64) -> [Proof; 2] {
    ask(graph, k, Routing::Signs, |question, effort| {
        let mut prover = Prover::new(question);
        prover.advance(optimum, effort);
        [prover.bound().proof.clone(), exhaustive(question, None, optimum, effort).unwrap().bound.proof]
    })
}

/// Changes a few numbers, digits and items.
fn damage(value: &mut Value, rng: &mut fastrand::Rng) {
    let is_hit = rng.u8(..6) == 0;
    match value {
        Value::Object(fields) => {
            fields.iter_mut().filter(|(name, _)| *name != "kind").for_each(|(_, field)| damage(field, rng))
        }
        Value::Array(items) if is_hit && !items.is_empty() => {
            let item = items.remove(rng.usize(..items.len()));
            items.extend(vec![item; rng.usize(..3)]);
        }
        Value::Array(items) => items.iter_mut().for_each(|item| damage(item, rng)),
        Value::String(text) if is_hit => {
            let at = rng.usize(..=text.len());
            text.replace_range(
                at..text.len().min(at + rng.usize(..2)),
                ["A", "B", "C", "E", "______D", ""][rng.usize(..6)],
            );
        }
        Value::Number(number) if is_hit && number.is_u64() => {
            *value = [0, 1, 2, 3, u32::MAX][rng.usize(..5)].into()
        }
        Value::Number(number) if is_hit => *value = [-1.0, 0.0, 0.7, 1.5, 2.1, 1e300][rng.usize(..6)].into(),
        _ => {}
    }
}

fn damaged(proof: &Value, rng: &mut fastrand::Rng) -> Option<Proof> {
    let mut proof = proof.clone();
    damage(&mut proof, rng);
    serde_json::from_value(proof).ok()
}

#[test]
fn no_edit_proves_a_time_beyond_the_optimum() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (k, &optimum) in case.signs.iter().enumerate().filter(|(_, time)| time.is_normal()) {
            for proof in time_proofs(&graph, k, optimum) {
                for (routing, optima) in [(Routing::Signs, &case.signs), (Routing::Split, &case.split)] {
                    for (k, &optimum) in optima.iter().enumerate() {
                        let bound = check::time_bound(&graph, &[], k, routing, &proof);
                        assert!(bound.unwrap_or(0.0) <= optimum, "{} with {k}", case.name);
                    }
                }
                let mut raised = serde_json::to_value(&proof).unwrap();
                raised[if matches!(proof, Proof::Covering(_)) { "time" } else { "limit" }] = optimum.into();
                let undamaged = serde_json::from_value(raised.clone()).ok();
                for forgery in (0..6).filter_map(|_| damaged(&raised, &mut rng)).chain(undamaged) {
                    let bound = check::time_bound(&graph, &[], k, Routing::Signs, &forgery);
                    assert!(bound.unwrap_or(0.0) < optimum, "{} with {k}: {forgery:?}", case.name);
                    refused += usize::from(bound.is_err());
                }
            }
        }
    }
    assert!(refused > 3000, "{refused}");
}

#[test]
fn no_edit_proves_that_fewer_are_safe_than_can_be() {
    let mut rng = fastrand::Rng::with_seed(2);
    for case in networks::cases() {
        let graph = own!(case.graph);
        for (k, &optimum) in case.safe.iter().enumerate().filter(|(_, safe)| **safe > 0.0) {
            let deadline = case.deadline.unwrap();
            let check = |proof: &Proof| check::safe_bound(&graph, &[], k, Routing::Signs, deadline, proof);
            let lowered = serde_json::json!({"kind": "exhaustive", "limit": optimum * (1.0 - 1e-9)});
            assert_eq!(check(&serde_json::from_value(lowered).unwrap()), Err(InvalidProof::DoesNotHold));
            let bound = ask(&graph, k, Routing::Signs, |question, effort| {
                most_safe(question, deadline, optimum, effort)
            });
            let proof = serde_json::to_value(bound.proof).unwrap();
            for forgery in (0..10).filter_map(|_| damaged(&proof, &mut rng)) {
                assert!(check(&forgery).unwrap_or(optimum) >= optimum, "{} with {k}: {forgery:?}", case.name);
            }
        }
    }
}

#[test]
fn packed_numbers_come_back_and_damaged_ones_do_not() {
    let members = [0, 1, 2, 40, 1000, 1001, 3_000_000];
    let packed = Packed::try_from(String::from(Packed::from_set(&members))).unwrap();
    assert_eq!(packed.set(3_000_001), Some(members.to_vec()));
    assert_eq!(packed.set(3_000_000), None);
    for text in ["g", "A!", "______E", "_____________A"] {
        assert!(Packed::try_from(text.to_owned()).is_err(), "{text}");
    }
}

#[test]
fn the_signs_around_a_site_must_all_be_gone_through() {
    // Wide streets lead to a fork of narrow ones, of which a flow would use both.
    let mut vertices = vec![Vertex { site: Site::Forbidden, ..Vertex::new(0.0) }; 6];
    vertices[0].site = Site::Allowed;
    vertices[5].weight = 600.0;
    let streets = [(5, 4, 4.0), (4, 3, 4.0), (3, 1, 4.0), (3, 2, 4.0), (1, 0, 2.0), (2, 0, 2.0)];
    let edges = streets.map(|(from, to, capacity)| Edge::new(from, to, 0.0, capacity));
    (vertices[4].weight, vertices[3].weight) = (600.0, 600.0);
    ask(&Graph::new(vertices, edges.into()).unwrap(), 1, Routing::Signs, |question, effort| {
        let mut prover = Prover::new(question);
        prover.advance(880.0, effort);
        assert!(is_tight(prover.bound().value, 880.0));
        let Proof::Covering(proof) = &prover.bound().proof else { panic!("no covering") };
        let check = |routing, tree: &[u32]| {
            let mut proof = proof.clone();
            proof.entrances[0].tree = Packed::from_numbers(tree.to_vec());
            check::time_bound(question.graph, &[], 1, routing, &Proof::Covering(proof))
        };
        let tree = proof.entrances[0].tree.numbers();
        assert_eq!(check(Routing::Signs, tree), Ok(prover.bound().value));
        assert_eq!(check(Routing::Split, tree), Err(InvalidProof::WrongKind));
        assert_eq!(check(Routing::Signs, &tree[..tree.len() - 1]), Err(InvalidProof::DoesNotHold));
        assert_eq!(check(Routing::Signs, &[tree, &[0]].concat()), Err(InvalidProof::Malformed));
        assert_eq!(check(Routing::Signs, &[151, 0, 0]), Err(InvalidProof::Malformed));
    });
}
