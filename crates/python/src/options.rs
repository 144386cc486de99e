//! Python's keywords as the library's options.

use std::path::{Path, PathBuf};

use plugdisplay::bench::Point;
use plugdisplay::edid::{Dump, Monitors};
use plugdisplay::{Options, Panel, Picture, Profile, Settings};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::{named, refusal};

#[derive(FromPyObject)]
pub enum GivenPicture {
    /// The width, and then the pixels.
    Pixels(u32, PyBackedBytes),
    File(PathBuf),
}

impl GivenPicture {
    pub fn read(&self) -> PyResult<Picture> {
        match self {
            Self::File(path) => Picture::open(path).map_err(refusal),
            Self::Pixels(width, bytes) => {
                let (pixels, row) = (bytes.as_chunks().0, (*width).max(1) as usize);
                Ok(Picture::from_fn(*width, (pixels.len() / row) as u32, |x, y| {
                    pixels[y as usize * row + x as usize]
                }))
            }
        }
    }
}

#[derive(FromPyObject)]
enum GivenEdid {
    Bytes(PyBackedBytes),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum GivenSettings {
    Sought(bool),
    File(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Keywords {
    map: Vec<String>,
    mode: Option<String>,
    profile: Option<String>,
    allow: Vec<String>,
    strict: bool,
    expect: Option<GivenPicture>,
    edid: Option<GivenEdid>,
    panel: Option<String>,
    point: String,
    sample_rate_hz: Option<f64>,
    settings: GivenSettings,
}

impl Keywords {
    /// `input` is where `pnd.toml` is sought from.
    pub fn options(&self, input: &Path) -> PyResult<Options> {
        let mut options = Options::default();
        (options.strict, options.sample_rate_hz, options.illustrate) =
            (self.strict, self.sample_rate_hz, true);
        options.map =
            self.map.iter().map(|mapping| mapping.parse().map_err(refusal)).collect::<PyResult<_>>()?;
        options.mode = self.mode.as_deref().map(str::parse).transpose().map_err(refusal)?;
        let profiles = || Profile::ALL.iter().map(|&profile| (profile.name(), profile));
        let profile = self.profile.as_deref().map(|name| named("profile", name, profiles())).transpose()?;
        let panels = || Panel::ALL.iter().map(|&panel| (panel.name(), panel));
        options.panel = self.panel.as_deref().map(|name| named("panel", name, panels())).transpose()?;
        options.point = named("point", &self.point, Point::NAMED.iter().copied())?;
        for id in &self.allow {
            options.allow.extend(plugdisplay::rules::find(id).map_err(refusal)?);
        }
        options.expect = self.expect.as_ref().map(GivenPicture::read).transpose()?;
        let monitors = |given: &GivenEdid| match given {
            GivenEdid::Bytes(bytes) => Dump::from_reader("the EDID", &bytes[..]).map(Monitors::from),
            GivenEdid::File(path) => Monitors::open(path),
        };
        options.edid = self.edid.as_ref().map(monitors).transpose().map_err(refusal)?;
        let settings = match &self.settings {
            GivenSettings::Sought(is_sought) => is_sought.then(|| Settings::find(input)).flatten(),
            GivenSettings::File(path) => Some(path.clone()),
        };
        if let Some(path) = settings {
            options = Settings::open(&path).map_err(refusal)?.under(options);
        }
        options.profile = profile.unwrap_or(options.profile);
        Ok(options)
    }
}
