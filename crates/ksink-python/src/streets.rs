//! A town from map layers.

use std::collections::HashMap;

use ksink_town::{Import, ImportOptions, SavedPlan};
use pyo3::prelude::*;

use crate::arguments::{Reading, Source};
use crate::errors::detached;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Layers {
    streets: Source,
    people: Option<Source>,
    shelters: Option<Source>,
    sites: Option<Source>,
    hazard: Option<Source>,
    road_classes: Option<Source>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct StreetChoices {
    mode: String,
    build_in_hazard: bool,
    one_person_each: bool,
    max_offset: Option<String>,
    crs: Option<String>,
    layers: HashMap<String, String>,
    reading: Reading,
}

/// How the layers are to be read: as the user chose, or as a saved plan records.
#[derive(FromPyObject)]
pub enum How {
    Chosen(StreetChoices),
    Recorded(Source),
}

impl How {
    fn options(self, py: Python) -> PyResult<ImportOptions> {
        let choices = match self {
            Self::Recorded(plan) => {
                return detached(py, || Ok(SavedPlan::read(plan)?.import_options().clone()));
            }
            Self::Chosen(choices) => choices,
        };
        detached(py, || {
            let mut options = ImportOptions::default()
                .table(&choices.reading.options()?)
                .mode(choices.mode.parse()?)
                .build_in_hazard(choices.build_in_hazard)
                .one_person_each(choices.one_person_each);
            options = choices.crs.as_deref().into_iter().fold(options, ImportOptions::crs);
            let max_offset = choices.max_offset.as_deref().map(ksink_corridor::parse_distance).transpose()?;
            options = max_offset.into_iter().fold(options, ImportOptions::max_offset);
            choices.layers.iter().try_fold(options, |options, (input, name)| options.layer(input, name))
        })
    }
}

/// The town, as a snapshot that needs the layers no more.
#[pyfunction]
pub fn import_streets(py: Python, layers: Layers, how: How) -> PyResult<Vec<u8>> {
    let mut options = how.options(py)?;
    options = layers.shelters.into_iter().fold(options, ImportOptions::shelters);
    options = layers.sites.into_iter().fold(options, ImportOptions::sites);
    options = layers.hazard.into_iter().fold(options, ImportOptions::hazard);
    options = layers.road_classes.into_iter().fold(options, ImportOptions::road_classes);
    detached(py, || Import::new(layers.streets, layers.people.map(Into::into), &options)?.snapshot())
}
