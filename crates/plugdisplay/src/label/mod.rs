//! The four-quadrant symbol on P&D's receptacles and plugs (P&D §9.4; P&D-A §3.2).
//!
//! ```
//! use plugdisplay::label::Label;
//!
//! let host: Label = "A4 D1 1394 USB".parse()?;
//! let monitor: Label = "D1 USB".parse()?;
//! let both = host.with(&monitor);
//! assert_eq!((both.picture, both.shared.to_string().as_str()), (true, "D1 USB"));
//! # Ok::<(), plugdisplay::Error>(())
//! ```

mod codes;
mod show;
mod together;

use serde::Serialize;
pub use together::Together;

use crate::bench::LevelStandard;
use crate::timing::ClockRange;

/// What a label says. It parses from and displays as its codes, such as `A4 D1 1394 USB`, and serialises as
/// `pnd label --json`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// Upper left: the levels of analogue video.
    pub analog: Vec<LevelStandard>,
    /// Upper right, on P&D.
    pub tmds: Option<Tmds>,
    /// Upper right, on P&D-A: the channels of audio to the host and from it, each from 0 to 2.
    pub audio: Option<[u8; 2]>,
    /// Below that: what the host's video input takes.
    pub video_input: Vec<Encoding>,
    /// Whether that input is composite, and not Y/C.
    pub composite: bool,
    /// Lower left.
    pub ieee1394: bool,
    /// Lower right.
    pub usb: bool,
}

/// The pixel clocks of a TMDS end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tmds {
    /// A range that its code or its figures state.
    Clocks {
        /// The slowest.
        min_hz: u64,
        /// The fastest.
        max_hz: u64,
    },
    /// A bare `D`: a range of its own, which should be printed on the cable (§9.4.6).
    Unstated,
}

impl Tmds {
    /// The standard's range that it is, if any.
    fn range(self) -> Option<ClockRange> {
        [ClockRange::D1, ClockRange::D2, ClockRange::D3].into_iter().find(|&range| self == range.into())
    }
}

impl From<ClockRange> for Tmds {
    fn from(range: ClockRange) -> Self {
        Self::Clocks { min_hz: *range.clocks_hz().start(), max_hz: *range.clocks_hz().end() }
    }
}

/// What a video input decodes (P&D-A §3.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Encoding {
    /// V1: black and white.
    Luminance,
    /// V2.
    Ntsc,
    /// V3.
    Pal,
    /// V4.
    Secam,
}

impl Encoding {
    /// Each under the name that users type, in the order of their codes.
    pub const NAMED: &[(&str, Self)] =
        &[("luminance", Self::Luminance), ("ntsc", Self::Ntsc), ("pal", Self::Pal), ("secam", Self::Secam)];
}

/// The numbers of audio channels, under the names that users type.
pub const AUDIO_CHANNELS: &[(&str, u8)] = &[("none", 0), ("mono", 1), ("stereo", 2)];
