//! A plan as map layers: its shelters, its streets and its places.

use ksink_show::{Result, json, refuse};
use serde_json::{Value, json};

use crate::plan::Plan;

/// Geometries, each with its properties.
type Features<'a> = Box<dyn Iterator<Item = (Value, Value)> + 'a>;

/// The numbers that every feature of a layer may lack, with their SQL types.
pub(super) const BLANK_NUMBERS: [(&str, &str); 6] = [
    ("size", "REAL"),
    ("room", "REAL"),
    ("time", "REAL"),
    ("queue_at", "REAL"),
    ("shelter", "INTEGER"),
    ("sign", "INTEGER"),
];

pub(super) fn of(plan: &Plan) -> Result<[(&'static str, Features<'_>); 3]> {
    let town = &plan.town;
    if town.coordinates().is_empty() {
        refuse!(
            "a map needs coordinates, and the places have none. Add lon and lat columns, or x and y in metres."
        );
    }
    let point = |place: usize| json!({"type": "Point", "coordinates": town.coordinates()[place]});
    let shelters = (1..).zip(plan.shelters()).map(move |(number, shelter)| {
        let mut properties = json!({"kind": "shelter", "shelter": number});
        if let (Some(all), Value::Object(own)) = (properties.as_object_mut(), json!(shelter)) {
            all.extend(own);
        }
        (point(shelter.place), properties)
    });
    let places = (0..town.place_count()).map(move |place| {
        let outcome = &plan.outcome().vertices[place];
        let mut properties = json!({
            "kind": "place", "shelter": shelter_of(plan, place), "place": place, "id": town.id(place), "name": town.name(place),
            "people": town.people()[place], "time": outcome.time, "sign": plan.signs().and_then(|signs| signs[place]),
        });
        if let Some(late) = plan.late().get(place) {
            properties["late"] = json!(late);
        }
        (point(place), properties)
    });
    let streets = (0..town.link_count()).filter_map(|link| street(plan, link));
    Ok([("shelters", Box::new(shelters)), ("streets", Box::new(streets)), ("places", Box::new(places))])
}

/// The number of the shelter that a place's way leads to.
fn shelter_of(plan: &Plan, place: usize) -> Option<usize> {
    Some(plan.shelter_at(plan.outcome().vertices[place].sink?)? + 1)
}

/// A link that has a sign or carries people, drawn the way that they go.
fn street(plan: &Plan, link: usize) -> Option<(Value, Value)> {
    let (town, edge, from) = (&plan.town, &plan.outcome().edges[link], plan.entry(link));
    let (to, is_signed) =
        (town.other_end(link, from), plan.signs().is_some_and(|signs| signs[from] == Some(link)));
    if !is_signed && edge.forward + edge.backward == 0.0 {
        return None;
    }
    let mut points = town.shape(link);
    if from != town.ends(link)[0] {
        points.reverse();
    }
    let line = if town.has_local_coordinates() {
        json!({"type": "LineString", "coordinates": points})
    } else {
        json::line(&points)?
    };
    let properties = json!({
        "kind": "street", "shelter": shelter_of(plan, to), "link": link, "name": town.link_name(link),
        "from": town.id(from), "to": town.id(to), "signed": is_signed,
        "people": edge.forward.max(edge.backward), "people_against": edge.forward.min(edge.backward),
        "capacity": town.capacities()[link], "queue": edge.longest_queue,
        "queue_at": (edge.longest_queue > 0.0).then_some(edge.longest_queue_at),
    });
    Some((line, properties))
}
