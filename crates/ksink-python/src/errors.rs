//! From Rust's failures to Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ksink_corridor::{Error, ErrorKind};
use pyo3::prelude::*;

pyo3::import_exception!(ksink._errors, KsinkError);
pyo3::import_exception!(ksink._errors, InputError);
pyo3::import_exception!(ksink._errors, NoPlanError);
pyo3::import_exception!(ksink._errors, VerificationError);

pub fn raise(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::NoPlan => NoPlanError::new_err(error.to_string()),
        ErrorKind::Rejected => VerificationError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// Runs `work` with the GIL released. Should it panic, Python gets an ordinary exception.
pub fn detached<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(result) => result.map_err(raise),
        Err(_) => Err(KsinkError::new_err(
            "ksink failed within. Unless an array given with copy=False has changed, this is a fault in ksink.",
        )),
    }
}
