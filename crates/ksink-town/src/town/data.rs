//! The columns that a town is made of.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::time::Duration;

use ksink_flow::Site;
use ksink_read::TableOptions;
use ksink_read::table::Names;

/// Longitude and latitude, or metres east and north.
pub(crate) type Point = [f64; 2];

/// Joins the names of several points that share a place. Each of them finds it.
pub(crate) const AND: &str = " + ";

/// The most places in a town.
pub(crate) const MOST_PLACES: usize = 5_000_000;
/// The most links in a town.
pub(crate) const MOST_LINKS: usize = 15_000_000;

/// Each column but `people` may be empty, if it was not given.
#[derive(Default)]
pub(crate) struct Places {
    pub ids: Names,
    pub names: Names,
    pub people: Vec<f64>,
    pub sites: Vec<Site>,
    /// NaN where none is given.
    pub sizes: Vec<f64>,
    pub delays: Vec<f64>,
    /// Whether a place is where a street leaves the hazard zone.
    pub exits: Vec<bool>,
    pub points: Vec<Point>,
    /// Whether the points are metres, and not degrees.
    pub is_local: bool,
}

/// Each column but `ends` may be empty, if it was not given.
#[derive(Default)]
pub(crate) struct Links {
    pub ends: Vec<[usize; 2]>,
    /// NaN where it is to come from the coordinates.
    pub lengths: Vec<f64>,
    /// Until the town is built, these are widths if `is_from_widths`.
    pub capacities: Vec<f64>,
    pub is_from_widths: bool,
    pub speeds: Vec<f64>,
    pub oneway: Vec<bool>,
    pub names: Names,
    /// Each runs from the link's first end to its second, or is empty.
    pub shapes: Vec<Vec<Point>>,
}

/// Where a town came from.
#[derive(Default)]
pub(crate) struct Origin {
    pub name: String,
    pub notes: Vec<String>,
    pub read_time: Duration,
    pub options: TableOptions,
    pub maps: Option<Maps>,
}

/// What an import from maps knows beyond its two tables.
pub(crate) struct Maps {
    /// Its options, as a plan records them.
    pub settings: serde_json::Value,
    pub assumptions: Vec<String>,
    pub credit: Option<String>,
    pub hazard: Vec<Vec<Point>>,
}

impl Maps {
    /// The optional files that an import with these settings had, if they say.
    pub fn files(settings: &serde_json::Value) -> Option<Vec<&str>> {
        Some(settings["files"].as_array()?.iter().filter_map(serde_json::Value::as_str).collect())
    }
}

pub(crate) struct Data {
    pub places: Places,
    pub links: Links,
    pub origin: Origin,
    /// The places of each id as it is, and of each name in lower case; gathered when first needed.
    pub by_word: OnceLock<[HashMap<String, Vec<usize>>; 2]>,
}
