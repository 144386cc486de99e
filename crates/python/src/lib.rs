//! `plugdisplay._native`. Arrays cross as bytes and records as JSON; the Python beside it gives them types.

mod checking;
mod generating;
mod options;
mod standards;

use pyo3::prelude::*;

pyo3::create_exception!(
    plugdisplay,
    Error,
    pyo3::exceptions::PyException,
    "The work could not be done. A link with faults is no error: that is a report."
);

fn refusal(why: impl ToString) -> PyErr {
    Error::new_err(why.to_string())
}

fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(refusal)
}

fn plain(styled: &str) -> String {
    anstream::adapter::strip_str(styled).to_string()
}

/// The value that has this name, in any case.
fn named<T>(what: &str, typed: &str, known: impl IntoIterator<Item = (&'static str, T)>) -> PyResult<T> {
    let mut known: Vec<_> = known.into_iter().collect();
    match known.iter().position(|(name, _)| name.eq_ignore_ascii_case(typed)) {
        Some(index) => Ok(known.swap_remove(index).1),
        None => {
            let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
            Err(refusal(format!("there is no {what} {typed:?}; take one of {}", names.join(", "))))
        }
    }
}

/// Runs `pnd`, and gives its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| plugdisplay_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Error,
        checking::{Monitor, Report, check},
        generating::generate,
        main,
        standards::{DdcResponder, edid_build, edid_find, mode, modes, tmds_decode, tmds_encode},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const CONTROL_WORDS: [u16; 4] = plugdisplay_core::tmds::CONTROL_WORDS;
}
