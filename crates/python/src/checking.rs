//! Checks of files and of arrays.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use plugdisplay::report::Junit;
use plugdisplay::{Feed, Frame, Input, Picture, Progress, Sink};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use crate::options::Keywords;
use crate::{json, plain, refusal};

/// Taking the interpreter's lock may mean waiting for another thread.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The width, and then the pixels.
pub type Pixels<'py> = (u32, Bound<'py, PyByteArray>);

pub fn pixels<'py>(py: Python<'py>, picture: &Picture) -> Pixels<'py> {
    (picture.width(), PyByteArray::new(py, picture.pixels().as_flattened()))
}

struct Frames {
    kept: Vec<Frame>,
    room: usize,
    signals_checked: Instant,
}

impl Frames {
    fn new(most: Option<usize>) -> Self {
        Self { kept: Vec::new(), room: most.unwrap_or(usize::MAX), signals_checked: Instant::now() }
    }

    fn take<'py>(&mut self, py: Python<'py>) -> Vec<Pixels<'py>> {
        self.kept.drain(..).map(|frame| pixels(py, &frame.picture)).collect()
    }
}

impl Sink for Frames {
    fn frame(&mut self, frame: Frame) -> Result<(), plugdisplay::Error> {
        self.kept.extend((self.room > 0).then_some(frame));
        self.room = self.room.saturating_sub(1);
        Ok(())
    }

    /// Lets Ctrl-C through.
    fn progress(&mut self, _: Progress) -> Result<(), plugdisplay::Error> {
        if self.signals_checked.elapsed() > SIGNAL_INTERVAL {
            self.signals_checked = Instant::now();
            Python::attach(|py| py.check_signals())
                .map_err(|raised| plugdisplay::Error::Sink(Box::new(raised)))?;
        }
        Ok(())
    }
}

/// What Python raised, or else our own exception.
fn exception(error: plugdisplay::Error) -> PyErr {
    match error {
        plugdisplay::Error::Sink(raised) => raised.downcast::<PyErr>().map_or_else(refusal, |raised| *raised),
        other => refusal(other),
    }
}

#[pyclass(frozen, module = "plugdisplay._native")]
pub struct Report(plugdisplay::Report);

#[pymethods]
impl Report {
    fn json(&self) -> PyResult<String> {
        json(&self.0)
    }

    fn text(&self) -> String {
        plain(&self.0.text(100))
    }

    fn html(&self, py: Python) -> String {
        py.detach(|| self.0.html())
    }

    fn junit(&self) -> String {
        let mut junit = Junit::default();
        junit.add(&self.0);
        junit.xml()
    }
}

#[derive(FromPyObject)]
pub enum Source {
    Content(PyBackedBytes),
    Files(Vec<PathBuf>),
}

/// Of a file with several EDIDs, the report is that of the worst.
#[pyfunction]
pub fn check(
    py: Python<'_>,
    source: Source,
    keywords: Keywords,
    most_frames: Option<usize>,
) -> PyResult<(Report, Vec<Pixels<'_>>)> {
    let mut frames = Frames::new(most_frames);
    let reports = py.detach(|| {
        let (input, place) = match &source {
            Source::Content(bytes) => (Input::from_reader("bytes", Cursor::new(bytes.to_vec())), None),
            Source::Files(paths) => {
                (Input::join(paths).map_or_else(|| Input::open_group(paths), Ok), paths.first())
            }
        };
        let options = keywords.options(place.map_or(Path::new(""), PathBuf::as_path))?;
        input.and_then(|input| input.check(&options, &mut frames)).map_err(exception)
    })?;
    let worst = reports.into_iter().rev().max_by_key(|report| report.verdict);
    Ok((Report(worst.ok_or_else(|| refusal("there is nothing to check"))?), frames.take(py)))
}

#[pyclass(module = "plugdisplay._native")]
pub struct Monitor {
    /// Until it has finished. A class must be `Sync`, though only one thread at a time gets here.
    monitor: std::sync::Mutex<Option<plugdisplay::Monitor>>,
    frames: Frames,
}

impl Monitor {
    fn slot(&mut self) -> (&mut Option<plugdisplay::Monitor>, &mut Frames) {
        (self.monitor.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner), &mut self.frames)
    }

    fn push<'py>(&mut self, py: Python<'py>, feed: Feed) -> PyResult<Vec<Pixels<'py>>> {
        let (monitor, frames) = self.slot();
        let monitor = monitor.as_mut().ok_or_else(finished)?;
        py.detach(|| monitor.push(feed, frames)).map_err(exception)?;
        Ok(self.frames.take(py))
    }
}

fn finished() -> PyErr {
    refusal("this monitor has finished; take a new one")
}

pub fn words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair)).collect()
}

#[pymethods]
impl Monitor {
    #[new]
    fn new(clock_hz: f64, keywords: Keywords) -> PyResult<Self> {
        let monitor = plugdisplay::Monitor::new(clock_hz, keywords.options(Path::new(""))?);
        Ok(Self { monitor: Some(monitor).into(), frames: Frames::new(None) })
    }

    fn push_words<'py>(&mut self, py: Python<'py>, lanes: [PyBackedBytes; 3]) -> PyResult<Vec<Pixels<'py>>> {
        let lanes = lanes.map(|bytes| words(&bytes));
        self.push(py, Feed::Words(lanes.each_ref().map(Vec::as_slice)))
    }

    fn push_bits<'py>(&mut self, py: Python<'py>, lanes: [PyBackedBytes; 3]) -> PyResult<Vec<Pixels<'py>>> {
        self.push(py, Feed::Bits(lanes.each_ref().map(|bytes| &bytes[..])))
    }

    fn push_vga<'py>(
        &mut self,
        py: Python<'py>,
        colours: [PyBackedBytes; 3],
        colour_bits: [u32; 3],
        syncs: [PyBackedBytes; 2],
        de: Option<PyBackedBytes>,
    ) -> PyResult<Vec<Pixels<'py>>> {
        let levels = |bytes: PyBackedBytes| bytes.iter().map(|&level| level != 0).collect::<Vec<bool>>();
        let ([hsync, vsync], de, colours) =
            (syncs.map(levels), de.map(levels), colours.each_ref().map(|bytes| &bytes[..]));
        self.push(py, Feed::Vga { colours, colour_bits, hsync: &hsync, vsync: &vsync, de: de.as_deref() })
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<(Report, Vec<Pixels<'py>>)> {
        let (monitor, frames) = self.slot();
        let monitor = monitor.take().ok_or_else(finished)?;
        let report = py.detach(|| monitor.finish(frames)).map_err(exception)?;
        Ok((Report(report), self.frames.take(py)))
    }
}
