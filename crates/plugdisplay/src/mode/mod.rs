//! Modes as text and JSON: what `pnd mode` prints.
//!
//! ```
//! use plugdisplay::mode::{self, Entry};
//!
//! let entry: Entry = "720p".parse()?;
//! assert!(entry.text().contains("74.25 MHz"));
//! assert_eq!(mode::list("832x624").len(), 1);
//! # Ok::<(), plugdisplay::timing::ModeError>(())
//! ```

mod constants;
mod list;
mod sheet;

use std::str::FromStr;

use plugdisplay_core::timing::ibm::Xga2Rates;
use plugdisplay_core::timing::{LinkFigures, Mode, ModeError, Standard, Timing};
use serde::{Serialize, Serializer};

pub use constants::{modeline, verilog, vhdl};
pub use list::{list, list_text};

/// Something that can be shown or listed. It serialises as `pnd mode show --json` prints it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// A mode with all of its timing.
    Mode(Mode),
    /// A row of IBM's XGA-2 table, which has rates and no porches.
    Xga2(&'static Xga2Rates),
}

impl Entry {
    /// All that is known about the mode, with ANSI styles.
    pub fn text(&self) -> String {
        match self {
            Self::Mode(mode) => sheet::of_mode(mode),
            Self::Xga2(rates) => sheet::of_xga2(rates),
        }
    }

    fn summary(&self) -> Summary {
        match *self {
            Self::Mode(Mode { id, timing, .. }) => Summary {
                name: id.to_string(),
                spec: id.spec().to_string(),
                standard: id.standard(),
                clause: id.clause().to_string(),
                width: timing.width(),
                height: timing.height(),
                aspect: id.aspect().map(|aspect| aspect.to_string()),
                line_rate_hz: timing.line_rate_hz(),
                field_rate_hz: timing.field_rate_hz(),
                frame_rate_hz: timing.frame_rate_hz(),
                raster: Raster::Whole(timing),
            },
            Self::Xga2(rates) => Summary {
                name: format!("IBM XGA-2 row {}", rates.row),
                spec: rates.spec().to_string(),
                standard: Standard::Ibm,
                clause: "IBM XGA §4".to_owned(),
                width: rates.width,
                height: rates.height,
                aspect: None,
                line_rate_hz: rates.line_rate_hz,
                field_rate_hz: rates.frame_rate_hz * if rates.interlaced { 2.0 } else { 1.0 },
                frame_rate_hz: rates.frame_rate_hz,
                raster: Raster::ClockOnly {
                    pixel_clock_hz: rates.pixel_clock_hz,
                    interlaced: rates.interlaced,
                },
            },
        }
    }
}

impl FromStr for Entry {
    type Err = ModeError;

    fn from_str(text: &str) -> Result<Self, ModeError> {
        Xga2Rates::named(text).map_or_else(|| text.parse().map(Self::Mode), |rates| Ok(Self::Xga2(rates)))
    }
}

impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json {
            #[serde(flatten)]
            summary: Summary,
            #[serde(skip_serializing_if = "Option::is_none")]
            modeline: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            dmt: Option<Box<Entry>>,
            pnd: LinkFigures,
        }

        let summary = self.summary();
        let (modeline, dmt) = match self {
            Self::Mode(mode) => (Some(modeline(&mode.timing)), None),
            Self::Xga2(rates) => (None, rates.mode().map(|mode| Box::new(Self::Mode(mode)))),
        };
        Json { pnd: LinkFigures::of(summary.pixel_clock_hz()), summary, modeline, dmt }.serialize(serializer)
    }
}

/// What every entry has.
#[derive(Serialize)]
struct Summary {
    name: String,
    #[serde(rename = "mode_spec")]
    spec: String,
    standard: Standard,
    clause: String,
    width: u32,
    height: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    aspect: Option<String>,
    line_rate_hz: f64,
    field_rate_hz: f64,
    frame_rate_hz: f64,
    #[serde(flatten)]
    raster: Raster,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Raster {
    Whole(Timing),
    ClockOnly { pixel_clock_hz: u64, interlaced: bool },
}

impl Summary {
    fn pixel_clock_hz(&self) -> u64 {
        let (Raster::Whole(Timing { pixel_clock_hz, .. }) | Raster::ClockOnly { pixel_clock_hz, .. }) =
            self.raster;
        pixel_clock_hz
    }

    fn interlaced(&self) -> bool {
        match self.raster {
            Raster::Whole(timing) => timing.interlaced(),
            Raster::ClockOnly { interlaced, .. } => interlaced,
        }
    }

    /// `1920×1080i`.
    fn size(&self) -> String {
        format!("{}×{}{}", self.width, self.height, if self.interlaced() { "i" } else { "" })
    }
}

/// A sync polarity as one character.
fn sign(positive: bool) -> char {
    if positive { '+' } else { '−' }
}
