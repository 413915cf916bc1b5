//! The table of links.

use std::collections::HashMap;

use ksink_read::table::usual::{CAPACITY, LENGTH, SPEED, WIDTH};
use ksink_read::table::{Column, Columns};
use ksink_read::{geodesy, wkt};
use ksink_show::words::{decimal, quoted};
use ksink_show::{Error, Result};

use super::schema::{Direction, FROM, GEOMETRY, ONEWAY, STREET, TO};
use crate::town::data::{Links, Places, Point};
use crate::town::distance;

/// Lengths are compared with the coordinates on about this many links.
const SAMPLE: usize = 200;

/// The id at each end of each link.
pub(super) fn ids(columns: &Columns) -> impl Iterator<Item = &str> {
    (0..columns.count).flat_map(|link| [FROM, TO].map(|end| columns.text(end, link))).flatten()
}

/// Takes the values out of `columns`, which can still name their cells.
pub(super) fn take(columns: &mut Columns, places: &Places, index: &HashMap<&str, usize>) -> Result<Links> {
    let end = |link: usize, column: Column| match columns.text(column, link) {
        Some(id) => index.get(id).copied().ok_or_else(|| columns.fault(link, column, unknown(id, places))),
        None => Err(columns.fault(link, column, "the id is missing. Give both ends of every link.")),
    };
    let mut ends: Vec<[usize; 2]> =
        (0..columns.count).map(|link| Ok([end(link, FROM)?, end(link, TO)?])).collect::<Result<_>>()?;
    let directions = columns.choices(ONEWAY, &[Direction::Both, Direction::Forward, Direction::Backward]);
    for (ends, _) in ends.iter_mut().zip(&directions).filter(|pair| *pair.1 == Direction::Backward) {
        ends.reverse();
    }
    let flow = if columns.has(WIDTH) { WIDTH } else { CAPACITY };
    if columns.has(flow) {
        let remedy = "Give a value for the link (a capacity of inf is unlimited, 0 is blocked), or one for all with --capacity.";
        columns.require(flow, 0..columns.count, remedy)?;
    }
    let has_speeds = columns.values(SPEED).iter().any(|speed| !speed.is_nan());
    if has_speeds {
        columns.require(SPEED, 0..columns.count, "Give the link's speed, or one for all with --speed.")?;
    }
    let links = Links {
        shapes: shapes(columns, places, &ends)?,
        ends,
        lengths: columns.take(LENGTH),
        capacities: columns.take(flow),
        is_from_widths: flow == WIDTH,
        speeds: if has_speeds { columns.take(SPEED) } else { Vec::new() },
        oneway: directions.iter().map(|&direction| direction != Direction::Both).collect(),
        names: columns.take_texts(STREET),
    };
    columns.notes.extend(doubt_about_lengths(&links, places));
    Ok(links)
}

/// Ids are text, so say if another spelling of the same number or word is known.
fn unknown(id: &str, places: &Places) -> String {
    let is_alike = |other: &&str| {
        other.eq_ignore_ascii_case(id) || id.parse::<f64>().is_ok_and(|number| other.parse() == Ok(number))
    };
    let remedy = match (0..places.ids.len()).filter_map(|place| places.ids.get(place)).find(is_alike) {
        Some(other) => {
            format!("Ids are text, so it is not {}; write it the same way in both tables", quoted(other))
        }
        None => "Add it to the places, or correct it".to_owned(),
    };
    format!("no place has the id {}. {remedy}.", quoted(id))
}

fn shapes(columns: &Columns, places: &Places, ends: &[[usize; 2]]) -> Result<Vec<Vec<Point>>> {
    if !columns.has(GEOMETRY) {
        return Ok(Vec::new());
    }
    let shape = |link: usize| {
        let mut line = columns.text(GEOMETRY, link).map_or(Ok(Vec::new()), wkt::line)?;
        if !places.is_local && !line.iter().all(|&point| geodesy::is_on_earth(point)) {
            return Err(Error::input(
                "the line is not in degrees. Give it in the places' lon and lat, or give them x and y in its metres, or leave it out with --column geometry=",
            ));
        }
        if let (Some(&start), Some(&first), Some(&last)) =
            (places.points.get(ends[link][0]), line.first(), line.last())
        {
            let apart = |point: Point| (point[0] - start[0]).hypot(point[1] - start[1]);
            if apart(last) < apart(first) {
                line.reverse();
            }
        }
        Ok(line)
    };
    let located = |link: usize| shape(link).map_err(|error| columns.fault(link, GEOMETRY, error.to_string()));
    (0..ends.len()).map(located).collect()
}

/// Lengths in the wrong unit are far from the distances between their ends, all by one factor.
fn doubt_about_lengths(links: &Links, places: &Places) -> Option<String> {
    let sample = links.lengths.iter().zip(&links.ends).step_by(links.lengths.len().div_ceil(SAMPLE).max(1));
    let ratio = |(length, ends): (&f64, &[usize; 2])| {
        Some(length / distance(*places.points.get(ends[0])?, *places.points.get(ends[1])?, places.is_local))
    };
    let mut ratios: Vec<f64> = sample.filter_map(ratio).filter(|ratio| ratio.is_normal()).collect();
    ratios.sort_by(f64::total_cmp);
    let usual = *ratios.get(ratios.len() / 2).filter(|usual| !(0.5..=2.5).contains(*usual))?;
    Some(format!(
        "the lengths disagree with the coordinates: a link is usually {} times the straight line between its ends. \
         If the lengths are not metres, name their unit in the header, as in length (km) or length (ft)",
        decimal(usual, 2)
    ))
}
