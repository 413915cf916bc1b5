//! A town's plans and curves. Their parts cross as JSON, so each has one definition.

use ksink_town::{Curve, Plan, Routing};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::errors::detached;
use crate::writing::{Request, json};

#[pyclass(frozen, module = "ksink._native")]
pub struct NetworkPlan(pub Plan);

#[pymethods]
impl NetworkPlan {
    fn time(&self) -> Option<f64> {
        self.0.time()
    }

    fn lower_bound(&self) -> f64 {
        self.0.lower_bound()
    }

    fn is_optimal(&self) -> bool {
        self.0.is_optimal()
    }

    fn k(&self) -> usize {
        self.0.k()
    }

    fn routing(&self) -> &'static str {
        match self.0.routing() {
            Routing::Split => "split",
            Routing::Nearest => "nearest",
            _ => "signs",
        }
    }

    fn deadline(&self) -> Option<f64> {
        self.0.deadline()
    }

    fn safe(&self) -> Option<f64> {
        self.0.safe()
    }

    fn upper_bound(&self) -> Option<f64> {
        self.0.upper_bound()
    }

    fn least_k(&self) -> Option<usize> {
        self.0.least_k()
    }

    fn proof(&self) -> String {
        self.0.proof()
    }

    fn signs(&self) -> Option<Vec<Option<usize>>> {
        self.0.signs().map(Vec::from)
    }

    fn nearest_time(&self, py: Python) -> PyResult<Option<f64>> {
        detached(py, || Ok(self.0.nearest_time()))
    }

    fn first_come_time(&self, py: Python) -> PyResult<Option<f64>> {
        detached(py, || Ok(self.0.first_come_time()))
    }

    fn late<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(detached(py, || Ok(self.0.late().to_vec()))?.into_pyarray(py))
    }

    /// Each of the town's `links` forward, then backward.
    fn people_on_links<'py>(&self, py: Python<'py>, links: usize) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let people = || Ok((0..links).flat_map(|link| self.0.people_on(link)).collect::<Vec<_>>());
        Ok(detached(py, people)?.into_pyarray(py))
    }

    fn shelters(&self, py: Python) -> PyResult<String> {
        detached(py, || json(&self.0.shelters()))
    }

    fn shares(&self, py: Python) -> PyResult<String> {
        detached(py, || json(&self.0.assignments()))
    }

    fn queues(&self, py: Python) -> PyResult<String> {
        detached(py, || json(&self.0.queues()))
    }

    fn bottleneck(&self, py: Python) -> PyResult<String> {
        detached(py, || json(&self.0.bottleneck()))
    }

    fn arrivals(&self, py: Python, shelter: Option<usize>) -> PyResult<String> {
        detached(py, || {
            json(&shelter.map_or_else(|| Some(self.0.arrivals()), |shelter| self.0.arrivals_at(shelter)))
        })
    }

    fn write(&self, py: Python, request: Request) -> PyResult<String> {
        request.serve(py, &|out, format, options| self.0.write(out, format, options), &|out, format, _| {
            self.0.write_report(out, format)
        })
    }

    fn write_assignments(&self, py: Python, request: Request) -> PyResult<String> {
        request.deliver(py, |out, _| self.0.write_assignments(out))
    }
}

#[pyclass(frozen, module = "ksink._native")]
pub struct NetworkCurve(pub Curve);

#[pymethods]
impl NetworkCurve {
    fn points(&self) -> Vec<(usize, Option<f64>)> {
        self.0.points().iter().map(|point| (point.k, point.time)).collect()
    }

    fn plan(&self, k: usize) -> Option<NetworkPlan> {
        self.0.plan(k).cloned().map(NetworkPlan)
    }

    fn snapshot(&self, py: Python) -> PyResult<Vec<u8>> {
        detached(py, || self.0.snapshot())
    }

    fn write(&self, py: Python, request: Request) -> PyResult<String> {
        request.serve(py, &|out, format, options| self.0.write(out, format, options), &|out, format, _| {
            self.0.write_report(out, format)
        })
    }
}
