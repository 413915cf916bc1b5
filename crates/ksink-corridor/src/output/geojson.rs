//! A plan as an RFC 7946 feature collection.

use std::io::Write;

use serde_json::{Value, json};

use crate::error::{Result, refuse};
use crate::geodesy::{self, LonLat};
use crate::{Plan, Shelter};

pub(super) fn write(out: &mut dyn Write, plan: &Plan) -> Result<()> {
    let corridor = &plan.corridor;
    if corridor.coordinates().is_empty() {
        refuse!(
            "GeoJSON needs coordinates, and the table has none. Add lon and lat columns, or make the table with ksink import."
        );
    }
    let numbered = || (1..).zip(plan.shelters());
    let shelters = numbered().map(|(number, shelter)| {
        let mut properties = json!({"kind": "shelter", "shelter": number});
        if let (Some(all), Value::Object(own)) = (properties.as_object_mut(), json!(shelter)) {
            all.extend(own);
        }
        (json!({"type": "Point", "coordinates": [shelter.lon, shelter.lat]}), properties)
    });
    let stretches = numbered().filter_map(|(number, shelter)| {
        let properties = json!({"kind": "stretch", "shelter": number, "first": shelter.first, "last": shelter.last, "people": shelter.people, "time": shelter.time});
        Some((line(&stretch(plan, shelter))?, properties))
    });
    let places = plan.assignments().enumerate().map(|(place, shelter)| {
        let properties = json!({
            "kind": "place", "shelter": shelter.map(|index| index + 1), "place": place, "name": corridor.name(place),
            "position": corridor.position(place), "people": corridor.people()[place],
        });
        (json!({"type": "Point", "coordinates": corridor.coordinates()[place]}), properties)
    });
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (index, (geometry, properties)) in shelters.chain(stretches).chain(places).enumerate() {
        write!(
            out,
            "{}\n{}",
            if index > 0 { "," } else { "" },
            json!({"type": "Feature", "geometry": geometry, "properties": properties})
        )?;
    }
    Ok(writeln!(out, "\n]}}")?)
}

/// The road from a group's first place to its last, through its shelter.
fn stretch(plan: &Plan, shelter: &Shelter) -> Vec<LonLat> {
    let (Some(first), Some(last)) = (shelter.first, shelter.last) else { return Vec::new() };
    let mut points = plan.corridor.coordinates()[first..=last].to_vec();
    if let (Some(link), Some(lon), Some(lat)) = (shelter.link, shelter.lon, shelter.lat) {
        points.insert(link + 1 - first, [lon, lat]);
    }
    points.dedup();
    points
}

/// A line's geometry, cut where it crosses the antimeridian; `None` for a single point.
fn line(points: &[LonLat]) -> Option<Value> {
    let mut parts = vec![vec![*points.first().filter(|_| points.len() > 1)?]];
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        if (to[0] - from[0]).abs() > 180.0 {
            let edge = 180.0_f64.copysign(from[0]);
            let share = (edge - from[0]) / geodesy::wrapped(to[0] - from[0]);
            let latitude = if share.is_finite() { geodesy::between(from, to, share)[1] } else { from[1] };
            parts.last_mut()?.push([edge, latitude]);
            parts.push(vec![[-edge, latitude]]);
        }
        parts.last_mut()?.push(to);
    }
    Some(match &parts[..] {
        [only] => json!({"type": "LineString", "coordinates": only}),
        _ => json!({"type": "MultiLineString", "coordinates": parts}),
    })
}
