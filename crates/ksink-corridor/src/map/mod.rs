//! Makes a table from map data.
//!
//! Each file becomes a [`layer::Layer`] in WGS84. [`route`] finds one line in the route's layer,
//! [`points`] reads people and shelters from theirs, [`snap`] moves those onto the line, and
//! [`rows`] lists them with the line's bends.

mod crs;
mod geojson;
mod gpx;
mod junctions;
mod layer;
mod network;
mod points;
mod route;
mod rows;
mod shapefile;
mod snap;

use std::io::Write;

use crate::error::{Result, refuse};
use crate::geodesy::{self, LonLat};
use crate::{Corridor, Input, TableOptions};

/// How map data is to be read.
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    shelters: Option<Input>,
    ends: Option<[LonLat; 2]>,
    one_person_each: bool,
    max_offset: Option<f64>,
    crs: Option<String>,
    table: TableOptions,
}

impl ImportOptions {
    /// Points where shelters exist already.
    #[must_use]
    pub fn shelters(self, shelters: impl Into<Input>) -> Self {
        Self { shelters: Some(shelters.into()), ..self }
    }

    /// Takes the shortest way between two points, each a longitude and a latitude.
    #[must_use]
    pub fn between(self, from: [f64; 2], to: [f64; 2]) -> Self {
        Self { ends: Some([from, to]), ..self }
    }

    /// Counts each point or polygon as one person.
    #[must_use]
    pub fn one_person_each(self, one_person_each: bool) -> Self {
        Self { one_person_each, ..self }
    }

    /// Leaves out people and shelters more than this many metres from the route.
    #[must_use]
    pub fn max_offset(self, metres: f64) -> Self {
        Self { max_offset: Some(metres), ..self }
    }

    /// The coordinate system of files that do not name their own, as `EPSG:32610`.
    #[must_use]
    pub fn crs(self, crs: &str) -> Self {
        Self { crs: Some(crs.to_owned()), ..self }
    }

    /// How attributes are read, and any one capacity or speed for every link.
    #[must_use]
    pub fn table(self, table: &TableOptions) -> Self {
        Self { table: table.clone(), ..self }
    }
}

/// A table made from a route and the people along it.
#[derive(Clone, Debug)]
pub struct Import {
    rows: Vec<rows::Row>,
    notes: Vec<String>,
}

impl Import {
    /// Reads GeoJSON, shapefiles (zipped or not) or GPX, and for points also tables.
    ///
    /// # Errors
    ///
    /// A file cannot be read, the route has a gap or branches, or the layers do not fit together.
    pub fn new(route: impl Into<Input>, people: impl Into<Input>, options: &ImportOptions) -> Result<Self> {
        for (end, option) in options.ends.into_iter().flatten().zip(["--from", "--to"]) {
            if !geodesy::is_on_earth(end) {
                let hint = if geodesy::is_on_earth([end[1], end[0]]) {
                    "They look swapped: longitude comes first"
                } else {
                    "Give WGS84 degrees"
                };
                refuse!("{option}: {} is not a longitude and latitude. {hint}.", geodesy::describe(end));
            }
        }
        if options.max_offset.is_some_and(|metres| metres.is_nan() || metres < 0.0) {
            refuse!("--max-offset: it is negative. Give zero or more.");
        }
        let mut notes = Vec::new();
        let route = noting(&route.into(), &mut notes, |input, notes| route::read(input, options, notes))?;
        let index = snap::Index::new(&route);
        let mut stops = |input: &Input, what: points::What| {
            noting(input, &mut notes, |input, notes| {
                index.snap(points::read(input, what, options, notes)?, what, options.max_offset, notes)
            })
        };
        let mut all = stops(&people.into(), points::What::People)?;
        if let Some(shelters) = &options.shelters {
            all.extend(stops(shelters, points::What::Shelters)?);
        }
        let rows = rows::list(&route, all);
        notes.extend(rows::summary(&rows));
        Ok(Self { rows, notes })
    }

    /// What was found and inferred, one sentence each: how far people are from the route, and who
    /// was left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes the table as CSV.
    ///
    /// # Errors
    ///
    /// `out` fails.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        rows::write(out, &self.rows)
    }

    /// The corridor that reading the written table would give.
    ///
    /// # Errors
    ///
    /// Some link has no capacity.
    pub fn to_corridor(&self) -> Result<Corridor> {
        let mut table = Vec::new();
        self.write(&mut table)?;
        Corridor::from_reader("the imported table", &table[..], &TableOptions::default())
    }
}

/// Runs `read`, and puts the file's name before its notes and its error.
fn noting<T>(
    input: &Input,
    notes: &mut Vec<String>,
    read: impl FnOnce(&Input, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let mut own = Vec::new();
    let value = read(input, &mut own).map_err(|error| error.at(input.name()))?;
    notes.extend(
        own.iter().map(|note| crate::words::printable(&format!("{}: {note}", input.name())).into_owned()),
    );
    Ok(value)
}
