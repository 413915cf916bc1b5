//! Making a town, and asking it questions.

use std::collections::HashMap;
use std::path::PathBuf;

use ksink_town::{Curve, Family, Files, Format, Regime, SavedPlan, Town, TownBuilder};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{Reading, Source, seconds, site_word, sites};
use crate::errors::{InputError, detached, raise};
use crate::network_answers::{NetworkCurve, NetworkPlan};
use crate::search::Search;

#[pyclass(frozen, module = "ksink._native")]
pub struct Network(Town);

#[pymethods]
impl Network {
    /// `source` and `target` hold whole numbers, and `oneway` 0 or 1.
    #[staticmethod]
    fn from_arrays(
        py: Python,
        arrays: HashMap<String, PyReadonlyArray1<f64>>,
        mut texts: HashMap<String, Vec<String>>,
        reading: Reading,
    ) -> PyResult<Self> {
        let column = |name: &str| arrays.get(name).map(|array| array.as_array().to_vec());
        let pairs = |names: [&str; 2]| -> Option<Vec<[f64; 2]>> {
            Some(column(names[0])?.into_iter().zip(column(names[1])?).map(Into::into).collect())
        };
        let ends = pairs(["source", "target"]).into_iter().flatten().map(|ends| ends.map(|end| end as usize));
        let mut text = |name: &str| texts.remove(name).unwrap_or_default();
        let mut builder = TownBuilder::new(column("people").unwrap_or_default(), ends.collect())
            .options(&reading.options().map_err(raise)?)
            .ids(text("id"))
            .names(text("name"))
            .link_names(text("link_name"))
            .sites(sites(Some(text("site")))?)
            .oneway(column("oneway").into_iter().flatten().map(|flag| flag != 0.0).collect());
        type Setter = fn(TownBuilder, Vec<f64>) -> TownBuilder;
        let setters: [(&str, Setter); 6] = [
            ("shelter_size", TownBuilder::shelter_sizes),
            ("start_delay", TownBuilder::start_delays),
            ("length", TownBuilder::lengths),
            ("capacity", TownBuilder::capacities),
            ("width", TownBuilder::widths),
            ("speed", TownBuilder::speeds),
        ];
        for (name, set) in setters {
            builder = column(name).into_iter().fold(builder, set);
        }
        builder = pairs(["lon", "lat"]).into_iter().fold(builder, TownBuilder::coordinates);
        builder = pairs(["x", "y"]).into_iter().fold(builder, TownBuilder::local_coordinates);
        detached(py, || builder.build()).map(Self)
    }

    #[staticmethod]
    fn read(py: Python, places: Source, links: Source, reading: Reading) -> PyResult<Self> {
        detached(py, || Town::read(places, links, &reading.options()?)).map(Self)
    }

    #[staticmethod]
    fn from_snapshot(py: Python, snapshot: &[u8]) -> PyResult<Self> {
        detached(py, || Town::from_snapshot(snapshot)).map(Self)
    }

    #[staticmethod]
    fn generate(py: Python, family: &str, n: usize, regime: &str, seed: u64) -> PyResult<Self> {
        let Some(&family) = Family::ALL.iter().find(|known| known.name() == family) else {
            return Err(InputError::new_err(format!("family: {family:?} is not one of towns.")));
        };
        let regime = match regime {
            "distance" => Regime::Distance,
            "queues" => Regime::Queues,
            _ => {
                return Err(InputError::new_err(format!(
                    "regime: {regime:?} is not one. Choose distance or queues."
                )));
            }
        };
        detached(py, || Town::generate(family, n, regime, seed)).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.place_count()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    /// Coordinates of the kind that the town lacks are empty.
    fn column<'py>(&self, py: Python<'py>, name: &str) -> Bound<'py, PyArray1<f64>> {
        let Self(town) = self;
        let (places, links) = (0..town.place_count(), 0..town.link_count());
        let values: Vec<f64> = match name {
            "people" => town.people().to_vec(),
            "shelter_size" => places.map(|place| town.shelter_size(place).unwrap_or(f64::NAN)).collect(),
            "start_delay" => places.map(|place| town.start_delay(place)).collect(),
            "zone_exit" => places.map(|place| town.is_zone_exit(place).into()).collect(),
            "source" | "target" => {
                links.map(|link| town.ends(link)[usize::from(name == "target")] as f64).collect()
            }
            "length" => town.lengths().to_vec(),
            "capacity" => town.capacities().to_vec(),
            "speed" => links.map(|link| town.speed(link)).collect(),
            "oneway" => links.map(|link| town.is_oneway(link).into()).collect(),
            _ if matches!(name, "x" | "y") != town.has_local_coordinates() => Vec::new(),
            _ => town
                .coordinates()
                .iter()
                .map(|point| point[usize::from(matches!(name, "lat" | "y"))])
                .collect(),
        };
        values.into_pyarray(py)
    }

    fn ids(&self) -> Vec<&str> {
        (0..self.0.place_count()).map(|place| self.0.id(place)).collect()
    }

    fn names(&self) -> Vec<Option<&str>> {
        (0..self.0.place_count()).map(|place| self.0.name(place)).collect()
    }

    fn link_names(&self) -> Vec<Option<&str>> {
        (0..self.0.link_count()).map(|link| self.0.link_name(link)).collect()
    }

    fn sites(&self) -> Vec<&'static str> {
        (0..self.0.place_count()).map(|place| site_word(self.0.site(place))).collect()
    }

    fn find(&self, argument: &str, word: &str) -> PyResult<usize> {
        self.0.find(word).map_err(|error| raise(error.at(argument)))
    }

    fn find_all(&self, text: &str) -> PyResult<Vec<usize>> {
        self.0.find_all(text).map_err(|error| raise(error.at("at")))
    }

    fn find_links(&self, text: &str) -> PyResult<Vec<usize>> {
        self.0.find_links(text).map_err(|error| raise(error.at("close")))
    }

    fn links_csv(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut table = Vec::new();
        detached(py, || self.0.write_links(&mut table))?;
        Ok(table)
    }

    fn save(&self, py: Python, places: PathBuf, links: PathBuf, spared: Vec<PathBuf>) -> PyResult<()> {
        detached(py, || {
            let mut files = Files::sparing(spared);
            [&places, &links].into_iter().try_for_each(|path| Format::check_table_path(path))?;
            files.stage(&places, |out| self.0.write_places(out))?;
            files.stage(&links, |out| self.0.write_links(out))?;
            files.commit()
        })
    }

    fn solve(
        &self,
        py: Python,
        k: Option<usize>,
        deadline: Option<&str>,
        search: Search,
        report: Option<Py<PyAny>>,
    ) -> PyResult<NetworkPlan> {
        let plan = match (k, deadline.map(|deadline| seconds("deadline", deadline)).transpose()?) {
            (Some(k), None) => search.run(py, report, |settings| self.0.solve(k, settings)),
            (None, Some(deadline)) => {
                search.run(py, report, |settings| self.0.meet_deadline(deadline, settings))
            }
            (Some(k), Some(deadline)) => {
                search.run(py, report, |settings| self.0.most_safe(k, deadline, settings))
            }
            (None, None) => Err(InputError::new_err("give k, deadline or both.")),
        };
        plan.map(NetworkPlan)
    }

    fn evaluate(
        &self,
        py: Python,
        at: Vec<usize>,
        deadline: Option<&str>,
        search: Search,
        report: Option<Py<PyAny>>,
    ) -> PyResult<NetworkPlan> {
        let deadline = deadline.map(|deadline| seconds("deadline", deadline)).transpose()?;
        search.run(py, report, |settings| self.0.evaluate(&at, deadline, settings)).map(NetworkPlan)
    }

    fn curve(
        &self,
        py: Python,
        max_k: usize,
        search: Search,
        report: Option<Py<PyAny>>,
    ) -> PyResult<NetworkCurve> {
        search.run(py, report, |settings| self.0.curve(max_k, settings)).map(NetworkCurve)
    }

    fn verify(&self, py: Python, plan: Source) -> PyResult<NetworkPlan> {
        detached(py, || SavedPlan::read(plan)?.verify(&self.0)).map(NetworkPlan)
    }

    fn restore(&self, py: Python, plan: Source) -> PyResult<NetworkPlan> {
        detached(py, || SavedPlan::read(plan)?.restore(&self.0)).map(NetworkPlan)
    }

    fn restore_curve(&self, py: Python, snapshot: &[u8], search: Search) -> PyResult<NetworkCurve> {
        let settings = search.settings()?;
        detached(py, || Curve::from_snapshot(snapshot, &self.0, settings)).map(NetworkCurve)
    }
}

#[pyfunction]
pub fn town_families() -> Vec<&'static str> {
    Family::ALL.iter().map(|family| family.name()).collect()
}
