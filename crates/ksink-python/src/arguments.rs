//! Python's arguments, as Rust's.

use std::collections::HashMap;
use std::path::PathBuf;

use ksink_corridor::{Algorithm, Corridor, Error, Input, Location, Settings, Site, TableOptions};
use ksink_read::saved::SavedJson;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{InputError, raise};

/// A NumPy array's own memory. Copying it would take longer than a solve for small k.
pub struct Floats {
    _owner: Py<PyArray1<f64>>,
    values: &'static [f64],
}

impl Floats {
    pub fn of(array: Bound<PyArray1<f64>>) -> PyResult<Self> {
        let view = array.try_readonly()?;
        let values = view.as_slice()?;
        // SAFETY: `_owner` keeps the array alive for as long as `values` can be reached, and NumPy
        // does not move the memory of an array that has other references. Nothing writes to it: the
        // package passes a private copy, unless the user has promised that with `copy=False`.
        #[allow(unsafe_code)]
        let values = unsafe { std::slice::from_raw_parts(values.as_ptr(), values.len()) };
        Ok(Self { _owner: array.clone().unbind(), values })
    }
}

impl AsRef<[f64]> for Floats {
    fn as_ref(&self) -> &[f64] {
        self.values
    }
}

/// A path, or a name and its content.
#[derive(FromPyObject)]
pub enum Source {
    Memory(String, PyBackedBytes),
    Path(PathBuf),
}

impl From<Source> for Input {
    fn from(source: Source) -> Self {
        match source {
            Source::Memory(name, bytes) => Self::Memory { name, bytes: bytes.to_vec() },
            Source::Path(path) => Self::Path(path),
        }
    }
}

/// How a table is to be read.
#[derive(FromPyObject)]
pub enum Reading {
    /// The values of the options by name, and the columns that were named.
    Chosen(Vec<(String, String)>, HashMap<String, String>),
    /// As a saved plan records, be it a corridor's or a network's.
    Recorded(Source),
}

impl Reading {
    pub fn corridor(self, table: Source) -> Result<Corridor, Error> {
        match self {
            Self::Recorded(plan) => match SavedJson::read(plan)? {
                json if json.is_for_network() => Corridor::read(table, &recorded_options(json)?),
                json => json.into_plan::<ksink_corridor::SavedPlan>()?.read_table(table),
            },
            chosen => Corridor::read(table, &chosen.options()?),
        }
    }

    pub fn options(self) -> Result<TableOptions, Error> {
        match self {
            Self::Chosen(values, named) => {
                let options = values
                    .iter()
                    .try_fold(TableOptions::default(), |options, (name, value)| options.set(name, value))?;
                named.iter().try_fold(options, |options, (column, header)| options.column(column, header))
            }
            Self::Recorded(plan) => recorded_options(SavedJson::read(plan)?),
        }
    }
}

fn recorded_options(json: SavedJson) -> Result<TableOptions, Error> {
    Ok(match json.is_for_network() {
        true => json.into_plan::<ksink_town::SavedPlan>()?.table_options().clone(),
        false => json.into_plan::<ksink_corridor::SavedPlan>()?.table_options().clone(),
    })
}

/// The headers that surely name a longitude.
#[pyfunction]
pub fn longitudes() -> Vec<&'static str> {
    ksink_read::table::usual::LON.synonyms()[0].split_whitespace().collect()
}

/// `at_places`, `delay`, `algorithm`, `single_threaded`, `size` and `split`.
#[derive(FromPyObject)]
pub struct Choices(bool, String, String, bool, Option<f64>, bool);

impl Choices {
    pub fn settings(&self) -> PyResult<Settings> {
        let Some(&algorithm) = Algorithm::ALL.iter().find(|algorithm| algorithm.name() == self.2) else {
            return Err(InputError::new_err(format!(
                "algorithm: {:?} is not one. Choose auto, parametric or sorted-matrix.",
                self.2
            )));
        };
        Ok(self
            .4
            .into_iter()
            .fold(Settings::default(), Settings::size)
            .split(self.5)
            .at_places(self.0)
            .delay(seconds("delay", &self.1)?)
            .algorithm(algorithm)
            .single_threaded(self.3))
    }
}

pub fn seconds(argument: &str, text: &str) -> PyResult<f64> {
    ksink_corridor::parse_duration(text).map_err(|error| InputError::new_err(format!("{argument}: {error}")))
}

pub fn sites(words: Option<Vec<String>>) -> PyResult<Vec<Site>> {
    words.iter().flatten().map(|word| ksink_corridor::parse_site(word).map_err(raise)).collect()
}

pub fn site_word(site: Site) -> &'static str {
    match site {
        Site::Existing => "existing",
        Site::Forbidden => "no",
        _ => "yes",
    }
}

#[derive(FromPyObject)]
pub enum Where {
    Text(String),
    Position(f64),
}

impl From<Where> for Location {
    fn from(place: Where) -> Self {
        match place {
            Where::Text(text) => Self::Text(text),
            Where::Position(position) => Self::Position(position),
        }
    }
}
