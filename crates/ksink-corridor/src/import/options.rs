//! How map data is to be read.

use std::collections::BTreeMap;

use ksink_read::geodesy::{self, LonLat};
use ksink_read::map::MapOptions;
use ksink_read::table::usual::{self, CAPACITY, LAT, LON, NAME, PEOPLE, SIZE, SPEED, WIDTH};
use ksink_read::{Input, TableOptions};
use ksink_show::words::quoted;
use ksink_show::{Result, refuse};

const INPUTS: [&str; 3] = ["route", "people", "shelters"];

/// How map data is to be read.
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    pub(super) shelters: Option<Input>,
    pub(super) ends: Option<[LonLat; 2]>,
    pub(super) one_person_each: bool,
    pub(super) max_offset: Option<f64>,
    layers: BTreeMap<String, String>,
    map: MapOptions,
}

impl ImportOptions {
    /// Points where shelters exist already.
    #[must_use]
    pub fn shelters(self, shelters: impl Into<Input>) -> Self {
        Self { shelters: Some(shelters.into()), ..self }
    }

    /// Takes the shortest way between two points, each a longitude and a latitude, or local metres.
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

    /// The coordinate system of files that do not name their own, as `EPSG:32610`; or `local`, if all
    /// are in plain metres.
    #[must_use]
    pub fn crs(mut self, crs: &str) -> Self {
        self.map.crs = Some(crs.to_owned());
        self
    }

    /// How attributes are read, and any one capacity or speed for every link.
    #[must_use]
    pub fn table(mut self, table: &TableOptions) -> Self {
        self.map.table = table.clone();
        self
    }

    /// The layer of a GeoPackage to read for `route`, `people` or `shelters`.
    ///
    /// # Errors
    ///
    /// `input` is none of those.
    pub fn layer(mut self, input: &str, name: &str) -> Result<Self> {
        if !INPUTS.contains(&input) {
            refuse!("--layer: {} is not an input here. Use one of {}.", quoted(input), INPUTS.join(", "));
        }
        self.layers.insert(input.to_owned(), name.to_owned());
        Ok(self)
    }

    pub(super) fn for_input(&self, input: &str) -> MapOptions {
        // Columns that are addressed to no input are the route's and the people's.
        let table = if input == "shelters" { &self.map.table.without_columns() } else { &self.map.table };
        MapOptions {
            table: table.for_input(input),
            layer: self.layers.get(input).cloned(),
            ..self.map.clone()
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let table = &self.map.table;
        table.check_inputs(&INPUTS[..2 + usize::from(self.shelters.is_some())])?;
        table
            .check_columns(None, &usual::ALL)
            .map_err(|error| error.and("For the shelters, write shelters.COLUMN."))?;
        table.check_columns(Some("route"), &[CAPACITY, WIDTH, SPEED, NAME])?;
        table.check_columns(Some("people"), &[PEOPLE, NAME, LON, LAT])?;
        table.check_columns(Some("shelters"), &[SIZE, NAME, LON, LAT])?;
        if self.shelters.is_none() && self.layers.contains_key("shelters") {
            refuse!(
                "--layer is addressed to the shelters, but no such file is given. Name the file too, even if it is the same one."
            );
        }
        for (end, option) in self.ends.into_iter().flatten().zip(["--from", "--to"]) {
            if !self.map.is_local() && !geodesy::is_on_earth(end) {
                let hint = if geodesy::is_on_earth([end[1], end[0]]) {
                    "They look swapped: longitude comes first"
                } else {
                    "Give WGS84 degrees"
                };
                refuse!("{option}: {} is not a longitude and latitude. {hint}.", geodesy::describe(end));
            }
        }
        if self.max_offset.is_some_and(|metres| metres.is_nan() || metres < 0.0) {
            refuse!("--max-offset: it is negative. Give zero or more.");
        }
        Ok(())
    }
}
