//! One line from a layer of lines, with each segment's length, capacity and speed.

use ksink_read::geodesy::{self, LonLat};
use ksink_read::map::junctions::JOIN;
use ksink_read::map::{self, Content, Layer, Shape};
use ksink_read::table::usual::{CAPACITY, SPEED, WIDTH};
use ksink_read::table::{Column, Schema};
use ksink_show::words::{counted, grouped, number};
use ksink_show::{Result, refuse};

use super::frame::Frame;
use super::network::{Network, Piece, Trace};
use super::options::ImportOptions;
use super::street_names::{STREET, StreetNames};
use crate::{Input, TableOptions};

pub(super) struct Route {
    pub points: Vec<LonLat>,
    /// Each point's ground metres from the start.
    pub positions: Vec<f64>,
    /// Each segment's capacity and speed, where known.
    pub links: Vec<[Option<f64>; 2]>,
    pub streets: StreetNames,
    pub frame: Frame,
}

pub(super) fn read(input: &Input, options: &ImportOptions, notes: &mut Vec<String>) -> Result<Route> {
    let map = options.for_input("route");
    let Content::Layer(mut layer) = map::open(input, true, &map, notes)? else {
        refuse!(
            "this is not a map of lines. Give the route as GeoJSON, a shapefile, a GeoPackage or GPX; a table with lon and lat can go straight to ksink solve."
        );
    };
    let shapes = layer.features.iter_mut().flat_map(|feature| &mut feature.shapes);
    let frame = if map.is_local() {
        Frame::around(shapes.flat_map(Shape::positions_mut).collect())?
    } else {
        Frame::Globe
    };
    let mut pieces = Vec::new();
    for (feature, shapes) in layer.features.iter().map(|feature| &feature.shapes).enumerate() {
        pieces.extend(shapes.iter().filter_map(|shape| match shape {
            Shape::Line(points) if points.windows(2).any(|pair| pair[0] != pair[1]) => {
                Some(Piece { points, feature })
            }
            _ => None,
        }));
    }
    if pieces.is_empty() {
        refuse!(
            "it has {} and no line. Give the road as lines; points and polygons go to --people.",
            counted(layer.features.len(), "feature")
        );
    }
    let trace = match (options.ends, in_given_order(&pieces)) {
        (Some(ends), _) => {
            Network::new(&pieces, frame).shortest_way(ends.map(|end| frame.to_globe(end)), notes)?
        }
        (None, Some(trace)) => trace,
        (None, None) => Network::new(&pieces, frame).only_line()?,
    };
    let mut positions = vec![0.0];
    for pair in trace.points.windows(2) {
        positions.push(positions[positions.len() - 1] + geodesy::distance(pair[0], pair[1]));
    }
    let [start, end] = [trace.points[0], trace.points[trace.points.len() - 1]];
    let (length, ends) =
        (positions[positions.len() - 1], [start, end].map(|end| frame.describe(end)).join(" to "));
    notes.push(format!("the route runs {} km, from {ends}", grouped(length / 1000.0, 2)));
    if geodesy::distance(start, end) < (length / 100.0).min(50.0) {
        notes.push(
            "the route ends where it starts, but nobody is taken to cross from one end to the other; to plan on the whole ring, give it with --streets"
                .to_owned(),
        );
    }
    let streets = StreetNames::new(&layer, &trace, &positions, &map.table)?;
    let schema = Schema::attributes().optional(CAPACITY).optional(WIDTH).optional(SPEED);
    let schema = if streets.is_empty() { schema } else { schema.optional(STREET) };
    let links = links(&layer, &trace.features, &schema, &map.table, notes)?;
    Ok(Route { links, streets, frame, points: trace.points, positions })
}

/// The pieces as they stand, if each starts where the last ended. Such a line may cross itself.
fn in_given_order(pieces: &[Piece]) -> Option<Trace> {
    let mut trace =
        Trace { points: vec![pieces[0].points[0]], features: Vec::new(), side_streets: Vec::new() };
    for (index, piece) in pieces.iter().enumerate() {
        let doubles_back = index > 0 && piece.points.iter().rev().eq(pieces[index - 1].points);
        if doubles_back || geodesy::distance(*trace.points.last()?, piece.points[0]) > JOIN {
            return None;
        }
        for &point in &piece.points[1..] {
            if trace.points.last() != Some(&point) {
                trace.points.push(point);
                trace.features.push(vec![piece.feature]);
            }
        }
    }
    Some(trace)
}

/// Only the features on the route are read, so a fault elsewhere in a street map does no harm.
fn links(
    layer: &Layer,
    features: &[Vec<usize>],
    schema: &Schema,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<[Option<f64>; 2]>> {
    let mut used = features.concat();
    used.sort_unstable();
    used.dedup();
    let mut columns = layer.columns(&used, schema, options)?;
    options.check_occupancy(columns.counts_vehicles)?;
    notes.append(&mut columns.notes);
    let (capacity, flow) = (options.capacity_in_people()?, options.flow_per_metre());
    if columns.has(WIDTH) {
        notes.push(format!(
            "where a piece has a width and no capacity, it passes {} people/m/s",
            number(flow)
        ));
    }
    let link = |feature: &usize| {
        let entry = used.partition_point(|other| other < feature);
        let value =
            |column: Column| columns.values(column).get(entry).copied().filter(|value| !value.is_nan());
        [
            capacity.or(value(CAPACITY)).or(value(WIDTH).map(|width| width * flow)),
            options.common_speed().or(value(SPEED)),
        ]
    };
    let mut disputed = 0;
    let least = |features: &Vec<usize>| {
        let values = |which: usize| features.iter().filter_map(move |feature| link(feature)[which]);
        let least = [0, 1].map(|which| values(which).reduce(f64::min));
        disputed += usize::from((0..2).any(|which| values(which).any(|value| Some(value) != least[which])));
        least
    };
    let links = features.iter().map(least).collect();
    if disputed > 0 {
        notes.push(format!(
            "overlapping pieces disagree on {}; took the least capacity and speed",
            counted(disputed, "segment")
        ));
    }
    Ok(links)
}
