//! The TMDS code, modes, EDID and DDC.

use std::path::PathBuf;

use plugdisplay::edid::{self, Dump};
use plugdisplay_core::ddc::i2c::Lines;
use plugdisplay_core::ddc::{LineResponder, Responder};
use plugdisplay_core::tmds;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::checking::words;
use crate::{json, plain, refusal};

#[pyfunction]
pub fn tmds_encode(py: Python, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = tmds::Encoder::new();
    py.detach(|| bytes.iter().flat_map(|&byte| encoder.data(byte).to_ne_bytes()).collect())
}

/// For each word, its byte and whether it is one that is sent for pixels.
#[pyfunction]
pub fn tmds_decode(py: Python, bytes: &[u8]) -> Vec<u8> {
    py.detach(|| {
        words(bytes).into_iter().flat_map(|word| [tmds::decode(word), tmds::is_data(word).into()]).collect()
    })
}

#[pyfunction]
pub fn mode(spec: &str) -> PyResult<String> {
    json(&plugdisplay::mode::Entry::Mode(spec.parse().map_err(refusal)?))
}

#[pyfunction]
pub fn modes(filter: &str) -> PyResult<String> {
    let mut entries = plugdisplay::mode::list(filter);
    entries.retain(|entry| matches!(entry, plugdisplay::mode::Entry::Mode(_)));
    json(&entries)
}

/// JSON, text and TOML.
type Forms = (String, String, String);

fn forms(dump: &Dump) -> PyResult<Forms> {
    Ok((json(dump)?, plain(&dump.text(100)), dump.toml()))
}

#[derive(FromPyObject)]
pub enum Source {
    Content(PyBackedBytes),
    File(PathBuf),
}

#[pyfunction]
pub fn edid_find(py: Python, source: Source) -> PyResult<Vec<Forms>> {
    let dumps = py.detach(|| match &source {
        Source::Content(bytes) => Dump::from_reader("bytes", &bytes[..]),
        Source::File(path) => Dump::open(path),
    });
    dumps.map_err(refusal)?.iter().map(forms).collect()
}

#[pyfunction]
pub fn edid_build(toml: &str) -> PyResult<Forms> {
    forms(&edid::build("the TOML", toml.as_bytes()).map_err(refusal)?.dump)
}

#[pyclass(module = "plugdisplay._native")]
pub struct DdcResponder(LineResponder<'static>);

#[pymethods]
impl DdcResponder {
    /// The responder borrows its EDIDs, as firmware wants it, so their few bytes are never freed.
    #[new]
    fn new(edid: Vec<u8>, pnd_edid: Vec<u8>) -> Self {
        Self(LineResponder::new(Responder::new().with_edid(edid.leak()).with_pnd_edid(pnd_edid.leak())))
    }

    fn update(&mut self, scl: bool, sda: bool) -> Option<bool> {
        self.0.update(Lines { scl, sda })
    }
}
