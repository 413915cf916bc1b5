//! How map layers are to become a town.

use std::collections::BTreeMap;
use std::str::FromStr;

use ksink_read::map::MapOptions;
use ksink_read::table::Column;
use ksink_read::table::usual::{CAPACITY, LAT, LON, NAME, PEOPLE, SIZE, SPEED, WIDTH};
use ksink_read::{Input, TableOptions};
use ksink_show::words::quoted;
use ksink_show::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use super::classes::{CLASS, LANES};
use super::tags::ONEWAY;

/// How people move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// On foot, either way along every street and path.
    #[default]
    Walk,
    /// By car, which needs an occupancy.
    Drive,
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "walk" => Ok(Self::Walk),
            "drive" => Ok(Self::Drive),
            _ => refuse!("--mode: {} is not a way to move. Write walk or drive.", quoted(text)),
        }
    }
}

const INPUTS: [&str; 5] = ["streets", "people", "shelters", "sites", "hazard"];

/// How map layers are to become a town. Serialising it keeps the settings and leaves out the files.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct ImportOptions {
    #[serde(skip)]
    pub(super) shelters: Option<Input>,
    #[serde(skip)]
    pub(super) sites: Option<Input>,
    #[serde(skip)]
    pub(super) hazard: Option<Input>,
    #[serde(skip)]
    pub(super) road_classes: Option<Input>,
    /// Which of those files an import had, so that a plan can ask for them again.
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<String>>,
    pub(super) mode: Mode,
    /// `None` is the default, which plans need not record.
    #[serde(skip_serializing_if = "Option::is_none")]
    build_in_hazard: Option<bool>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) one_person_each: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_offset: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crs: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    layers: BTreeMap<String, String>,
    pub(super) table: TableOptions,
}

impl ImportOptions {
    /// Points or polygons where shelters exist already, with any names and sizes.
    pub fn shelters(self, shelters: impl Into<Input>) -> Self {
        Self { shelters: Some(shelters.into()), ..self }
    }

    /// The only points or polygons where a shelter may be built, with any names and sizes.
    pub fn sites(self, sites: impl Into<Input>) -> Self {
        Self { sites: Some(sites.into()), ..self }
    }

    /// Polygons that people must leave.
    pub fn hazard(self, hazard: impl Into<Input>) -> Self {
        Self { hazard: Some(hazard.into()), ..self }
    }

    /// A table of road classes, whose values replace the usual ones.
    pub fn road_classes(self, road_classes: impl Into<Input>) -> Self {
        Self { road_classes: Some(road_classes.into()), ..self }
    }

    /// Whether people walk, as by default, or drive.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Whether new shelters may stand inside the hazard zone, as by default: towers do against a tsunami,
    /// and nothing does in a fire.
    pub fn build_in_hazard(self, build_in_hazard: bool) -> Self {
        Self { build_in_hazard: (!build_in_hazard).then_some(false), ..self }
    }

    /// Counts each point or polygon as one person.
    pub fn one_person_each(self, one_person_each: bool) -> Self {
        Self { one_person_each, ..self }
    }

    /// Leaves out people who are more than this many metres from a street.
    pub fn max_offset(self, metres: f64) -> Self {
        Self { max_offset: Some(metres).filter(|&metres| metres != f64::INFINITY), ..self }
    }

    /// The coordinate system of files that name none: `EPSG:32610`, or `local` for plain metres.
    pub fn crs(self, crs: &str) -> Self {
        Self { crs: Some(crs.to_owned()), ..self }
    }

    /// The layer of a GeoPackage for one `input`: `streets`, `people`, `shelters`, `sites` or `hazard`.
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

    /// How attributes are read, the people in a vehicle, and any one speed or capacity for every street.
    pub fn table(self, table: &TableOptions) -> Self {
        Self { table: table.clone(), ..self }
    }

    /// What [`table`](Self::table) was given.
    pub fn table_options(&self) -> &TableOptions {
        &self.table
    }

    pub(super) fn without_files(&self) -> Self {
        let all = [
            ("shelters", &self.shelters),
            ("sites", &self.sites),
            ("hazard", &self.hazard),
            ("road_classes", &self.road_classes),
        ];
        let files = Some(all.iter().filter(|file| file.1.is_some()).map(|file| file.0.to_owned()).collect());
        Self { shelters: None, sites: None, hazard: None, road_classes: None, files, ..self.clone() }
    }

    pub(super) fn builds_only_outside(&self) -> bool {
        self.build_in_hazard == Some(false)
    }

    pub(super) fn check(&self, has_people: bool) -> Result<()> {
        if self.max_offset.is_some_and(|metres| metres.is_nan() || metres < 0.0) {
            refuse!("--max-offset: it is negative. Give zero or more.");
        }
        let is_given =
            [true, has_people, self.shelters.is_some(), self.sites.is_some(), self.hazard.is_some()];
        let given: Vec<&str> =
            INPUTS.into_iter().zip(is_given).filter(|entry| entry.1).map(|entry| entry.0).collect();
        self.table.check_inputs(&given)?;
        if let Some(input) = self.layers.keys().find(|input| !given.contains(&input.as_str())) {
            refuse!(
                "--layer is addressed to {}, but no such file is given. Name the file too, even if it is the same one.",
                quoted(input)
            );
        }
        self.check_columns(&given)?;
        if self.builds_only_outside() && self.hazard.is_none() {
            refuse!("--build-in-hazard: no hazard zone is given. Name its file with --hazard.");
        }
        let drives = self.mode == Mode::Drive;
        if drives && !self.table.has_capacity() && self.table.people_per_vehicle().is_err() {
            refuse!("--mode drive counts vehicles. Say how many people each holds, as in --occupancy 2.");
        }
        if self.table.has_specific_flow() && (drives || self.table.has_capacity()) {
            refuse!(
                "--specific-flow: with --mode drive or --capacity, no capacity comes from a width. Leave it out."
            );
        }
        self.table.check()?;
        self.table.check_occupancy(drives).map_err(|error| error.and("For cars, pass --mode drive."))
    }

    fn check_columns(&self, given: &[&str]) -> Result<()> {
        for &input in given {
            let shared: &[Column] = match input {
                "streets" => &[NAME],
                "shelters" | "sites" => &[NAME, LON, LAT],
                _ => &[],
            };
            self.table.check_columns(Some(input), &[own_columns(input), shared].concat())?;
        }
        self.table
            .check_columns(None, &Vec::from_iter(given.iter().flat_map(|input| own_columns(input)).copied()))
    }

    /// How one of [`INPUTS`] is read.
    pub(super) fn of(&self, input: &str) -> Result<MapOptions> {
        let mut table = self.table.without_columns();
        for (column, header) in
            own_columns(input).iter().filter_map(|&column| Some((column, self.table.header_of(column)?)))
        {
            table = table.column(column.name, header)?;
        }
        Ok(MapOptions {
            crs: self.crs.clone(),
            layer: self.layers.get(input).cloned(),
            table: table.for_input(input),
        })
    }
}

/// The columns that go to `input` when they are addressed to none.
fn own_columns(input: &str) -> &'static [Column] {
    match input {
        "streets" => &[CAPACITY, WIDTH, SPEED, CLASS, LANES, ONEWAY],
        "people" => &[PEOPLE, NAME, LON, LAT],
        "shelters" | "sites" => &[SIZE],
        _ => &[],
    }
}
