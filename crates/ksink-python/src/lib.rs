//! `ksink._native`: the calls that the Python package is built on. It converts, and nothing more.

mod answers;
mod arguments;
mod corridor;
mod errors;
mod network;
mod network_answers;
mod search;
mod streets;
mod writing;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::answers::{Curve, Plan, Tree};
    #[pymodule_export]
    use super::arguments::longitudes;
    #[pymodule_export]
    use super::corridor::{Corridor, generate, import_table};
    #[pymodule_export]
    use super::network::{Network, town_families};
    #[pymodule_export]
    use super::network_answers::{NetworkCurve, NetworkPlan};
    #[pymodule_export]
    use super::streets::import_streets;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
