//! The generator.

use std::path::PathBuf;

use plugdisplay::generate::{Content, FileFormat, Generator, Pattern, Signal};
use plugdisplay::{Link, output};
use pyo3::prelude::*;

use crate::checking::{Pixels, pixels};
use crate::options::GivenPicture;
use crate::{named, refusal};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wanted {
    mode: String,
    link: String,
    pattern: String,
    picture: Option<GivenPicture>,
    frames: Option<u32>,
    hdmi: bool,
    tone: bool,
    faults: Vec<String>,
    seed: u64,
}

impl Wanted {
    fn generator(&self, format: FileFormat) -> PyResult<Generator> {
        let link = named("link", &self.link, Link::ALL.iter().map(|&link| (link.name(), link)))?;
        let mut signal = Signal::new(self.mode.parse().map_err(refusal)?, link);
        signal.content = match &self.picture {
            Some(picture) => Content::Picture(picture.read()?),
            None => Content::Pattern(named("pattern", &self.pattern, Pattern::NAMED.iter().copied())?),
        };
        (signal.frames, signal.hdmi, signal.tone, signal.seed) =
            (self.frames, self.hdmi, self.tone, self.seed);
        signal.faults =
            self.faults.iter().map(|fault| fault.parse().map_err(refusal)).collect::<PyResult<_>>()?;
        Generator::new(&signal, format).map_err(refusal)
    }
}

/// The picture, the pixel clock, and the values as a `.raw` file has them, unless they go to `path`.
#[pyfunction]
pub fn generate(
    py: Python<'_>,
    wanted: Wanted,
    path: Option<PathBuf>,
) -> PyResult<(Pixels<'_>, u64, Vec<u8>)> {
    let (generator, raw) = py.detach(|| {
        let Some(path) = &path else {
            let (generator, mut raw) = (wanted.generator(FileFormat::Raw)?, Vec::new());
            return generator.stream(&mut raw).map(|()| (generator, raw)).map_err(refusal);
        };
        let suffix = path.extension().unwrap_or_default().to_string_lossy();
        let generator = wanted.generator(named("suffix", &suffix, FileFormat::SUFFIXES.iter().copied())?)?;
        let inputs = if let Some(GivenPicture::File(picture)) = &wanted.picture {
            std::slice::from_ref(picture)
        } else {
            &[]
        };
        output::write_file(path, inputs, |out| generator.write(out)).map_err(refusal)?;
        Ok((generator, Vec::new()))
    })?;
    Ok((pixels(py, generator.picture()), generator.pixel_clock_hz(), raw))
}
