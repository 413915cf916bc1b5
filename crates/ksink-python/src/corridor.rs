//! Making a corridor, and asking it questions.

use std::collections::HashMap;

use ksink_core::Family;
use ksink_corridor::{self as rust, CorridorBuilder, Import, ImportOptions, Location, SavedPlan};
use ksink_read::saved::SavedJson;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::answers::{Curve, Plan, Tree};
use crate::arguments::{self, Choices, Floats, Reading, Source, Where, seconds, site_word};
use crate::errors::{InputError, detached, raise};

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, module = "ksink._native")]
pub struct Corridor(pub rust::Corridor);

#[pymethods]
impl Corridor {
    #[staticmethod]
    fn from_arrays(
        py: Python,
        mut arrays: HashMap<String, Array>,
        sites: Option<Vec<String>>,
        names: Option<Vec<String>>,
        reading: Reading,
    ) -> PyResult<Self> {
        type Setter = fn(CorridorBuilder, Floats) -> CorridorBuilder;
        let mut take = |name: &str| arrays.remove(name).map(Floats::of).transpose();
        let people = take("people")?
            .ok_or_else(|| InputError::new_err("people: it is missing. Give one value for each place."))?;
        let mut builder = CorridorBuilder::new(people)
            .options(&reading.options().map_err(raise)?)
            .names(names.unwrap_or_default());
        let setters: [(&str, Setter); 5] = [
            ("position", CorridorBuilder::positions),
            ("length", CorridorBuilder::lengths),
            ("capacity", CorridorBuilder::capacities),
            ("width", CorridorBuilder::widths),
            ("speed", CorridorBuilder::speeds),
        ];
        for (name, set) in setters {
            builder = take(name)?.into_iter().fold(builder, set);
        }
        if let (Some(lon), Some(lat)) = (take("lon")?, take("lat")?) {
            builder = builder
                .coordinates(lon.as_ref().iter().zip(lat.as_ref()).map(|(&lon, &lat)| [lon, lat]).collect());
        }
        if let Some(sizes) = take("shelter_size")? {
            builder = builder.shelter_sizes(sizes.as_ref().to_vec());
        }
        if let Some(delays) = take("start_delay")? {
            builder = builder.start_delays(delays.as_ref().to_vec());
        }
        let sites = arguments::sites(sites)?;
        detached(py, || builder.sites(sites).build()).map(Self)
    }

    #[staticmethod]
    fn read(py: Python, source: Source, reading: Reading) -> PyResult<Self> {
        detached(py, || reading.corridor(source)).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.place_count()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn column<'py>(&self, py: Python<'py>, name: &str) -> Array<'py> {
        let Self(corridor) = self;
        let (places, links) = (0..corridor.place_count(), 0..corridor.place_count() - 1);
        let values: Vec<f64> = match name {
            "people" => corridor.people().to_vec(),
            "position" => places.map(|place| corridor.position(place)).collect(),
            "length" => links.map(|link| corridor.length(link)).collect(),
            "capacity" => corridor.capacities().to_vec(),
            "shelter_size" => corridor.shelter_sizes().to_vec(),
            "start_delay" => corridor.start_delays().to_vec(),
            "speed" => links.map(|link| corridor.speed(link)).collect(),
            _ => corridor.coordinates().iter().map(|point| point[usize::from(name == "lat")]).collect(),
        };
        values.into_pyarray(py)
    }

    fn names(&self) -> Vec<Option<&str>> {
        (0..self.0.place_count()).map(|place| self.0.name(place)).collect()
    }

    fn sites(&self) -> Vec<&'static str> {
        (0..self.0.place_count()).map(|place| site_word(self.0.site(place))).collect()
    }

    fn solve(&self, py: Python, k: usize, choices: Choices) -> PyResult<Plan> {
        let settings = choices.settings()?;
        detached(py, || self.0.solve(k, &settings)).map(Plan)
    }

    fn meet_deadline(&self, py: Python, deadline: &str, choices: Choices) -> PyResult<Plan> {
        let (deadline, settings) = (seconds("deadline", deadline)?, choices.settings()?);
        detached(py, || self.0.meet_deadline(deadline, &settings)).map(Plan)
    }

    fn evaluate(&self, py: Python, at: Vec<Where>, choices: Choices) -> PyResult<Plan> {
        let (locations, settings): (Vec<Location>, _) =
            (at.into_iter().map(Into::into).collect(), choices.settings()?);
        detached(py, || self.0.evaluate(&locations, &settings)).map(Plan)
    }

    fn curve(&self, py: Python, max_k: usize, choices: Choices) -> PyResult<Curve> {
        let settings = choices.settings()?;
        detached(py, || self.0.curve(max_k, &settings)).map(Curve)
    }

    fn verify(&self, py: Python, plan: Source) -> PyResult<Plan> {
        let json = detached(py, || SavedJson::read(plan))?;
        if json.is_for_network() {
            return Err(InputError::new_err(
                "the plan is a network's. Give its links or streets too; or, if a corridor was planned as a network, \
                 verify it with corridor.to_network().verify(plan).",
            ));
        }
        detached(py, || json.into_plan::<SavedPlan>()?.verify(&self.0)).map(Plan)
    }

    fn restore(&self, py: Python, plan: Source) -> PyResult<Plan> {
        detached(py, || SavedPlan::read(plan)?.restore(&self.0)).map(Plan)
    }

    fn tree(&self, py: Python) -> PyResult<Tree> {
        detached(py, || rust::Tree::new(&self.0)).map(Tree)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct MapChoices {
    shelters: Option<Source>,
    ends: Option<[[f64; 2]; 2]>,
    one_person_each: bool,
    max_offset: Option<String>,
    crs: Option<String>,
    layers: HashMap<String, String>,
}

/// The table as CSV, and the notes on making it.
#[pyfunction]
pub fn import_table(
    py: Python,
    route: Source,
    people: Source,
    choices: MapChoices,
    reading: Reading,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let mut options = ImportOptions::default()
        .table(&reading.options().map_err(raise)?)
        .one_person_each(choices.one_person_each);
    options = choices.shelters.into_iter().fold(options, ImportOptions::shelters);
    options = choices.ends.into_iter().fold(options, |options, [from, to]| options.between(from, to));
    options = choices.crs.as_deref().into_iter().fold(options, ImportOptions::crs);
    detached(py, || {
        let options =
            choices.layers.iter().try_fold(options, |options, (input, name)| options.layer(input, name))?;
        let max_offset = choices.max_offset.as_deref().map(rust::parse_distance).transpose()?;
        let (import, mut table) = (
            Import::new(route, people, &max_offset.into_iter().fold(options, ImportOptions::max_offset))?,
            Vec::new(),
        );
        import.write(&mut table)?;
        Ok((table, import.notes().to_vec()))
    })
}

/// Each place's people, length and capacity, one after another.
#[pyfunction]
pub fn generate<'py>(py: Python<'py>, family: &str, n: usize, seed: u64) -> PyResult<Array<'py>> {
    let Some(family) = Family::ALL.iter().find(|known| known.name() == family) else {
        let towns = ksink_town::Family::ALL.iter().map(|family| family.name());
        let known: Vec<&str> = Family::ALL.iter().map(|family| family.name()).chain(towns).collect();
        return Err(InputError::new_err(format!(
            "family: {family:?} is not one. Choose among {}.",
            known.join(", ")
        )));
    };
    if !(1..=200_000_000).contains(&n) {
        return Err(InputError::new_err("n: it is out of range. Give from 1 to 200 million places."));
    }
    Ok(detached(py, || Ok(family.generate(n, seed).flatten().collect::<Vec<_>>()))?.into_pyarray(py))
}
