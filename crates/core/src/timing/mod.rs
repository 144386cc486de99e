//! Display timings: the tables and formulas that define them.
//!
//! ```
//! use plugdisplay_core::timing::Mode;
//!
//! let mode: Mode = "640x480@60".parse()?;
//! assert_eq!(mode.id.to_string(), "DMT 0x04");
//! assert_eq!((mode.timing.h.total(), mode.timing.v.total()), (800, 525));
//! # Ok::<(), plugdisplay_core::timing::ModeError>(())
//! ```
//!
//! A [`Timing`] is the numbers, and a [`Mode`] is a timing with the name that a standard gives it.
//! The tables are [`dmt`], [`cta`], [`established`] and [`ibm`]; [`Formula`] is CVT and GTF.

pub mod cta;
mod cvt;
pub mod dmt;
mod error;
pub mod established;
mod formula;
mod gtf;
pub mod ibm;
mod link;
mod lookup;
mod mode;
mod modeline;
mod parse;
mod raster;
mod text;

pub use error::ModeError;
pub use formula::{Blanking, Formula, GtfCurve, ReducedV3, formula_modes};
pub use link::{ClockRange, LinkFigures};
pub use mode::{Mode, ModeId, Standard, catalogue};

/// The largest picture, either way, that is accepted from a user. DisplayID can describe no more.
const MAX_ACTIVE: u32 = 65_536;
/// The longest line or frame that is accepted from a user.
const MAX_TOTAL: u32 = 4 * MAX_ACTIVE;
/// The clocks that are accepted from a user. The fastest tabled mode is 5.94 GHz.
const CLOCKS_HZ: core::ops::RangeInclusive<u64> = 1_000..=100_000_000_000;

/// One direction of a raster, in pixels or lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Axis {
    /// The picture, without any border.
    pub active: u32,
    /// From the picture to the sync pulse, border included.
    pub front: u32,
    /// The sync pulse.
    pub sync: u32,
    /// From the sync pulse to the picture, border included.
    pub back: u32,
    /// The part of each porch, next to the picture, that may be lit.
    pub border: u32,
    /// Whether the sync pulse is high.
    pub positive: bool,
}

impl Axis {
    /// The whole period.
    pub const fn total(&self) -> u32 {
        self.active + self.front + self.sync + self.back
    }
}

/// How the lines of a frame are scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scan {
    /// Every line in every pass.
    Progressive,
    /// Two fields, each half a line longer than [`Timing::v`] says.
    Interlaced,
    /// Two fields of whole lines, as in CTA-861 VIC 39.
    InterlacedWholeLines,
}

/// A raster and its clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timing {
    /// The pixel clock.
    pub pixel_clock_hz: u64,
    /// Progressive or interlaced.
    pub scan: Scan,
    /// A line, in pixels.
    pub h: Axis,
    /// One field, in lines, with half lines dropped.
    pub v: Axis,
}

impl Timing {
    /// Whether a frame is two fields.
    pub const fn interlaced(&self) -> bool {
        !matches!(self.scan, Scan::Progressive)
    }

    /// The picture's width in pixels.
    pub const fn width(&self) -> u32 {
        self.h.active
    }

    /// The picture's height in lines, both fields together.
    pub const fn height(&self) -> u32 {
        self.v.active * self.fields_per_frame()
    }

    /// The lines of a frame, with blanking and half lines.
    pub const fn frame_lines(&self) -> u32 {
        self.v.total() * self.fields_per_frame() + matches!(self.scan, Scan::Interlaced) as u32
    }

    /// The rate of Hsync pulses.
    pub fn line_rate_hz(&self) -> f64 {
        self.pixel_clock_hz as f64 / f64::from(self.h.total())
    }

    /// The rate of Vsync pulses, which is the rate in a mode's name.
    pub fn field_rate_hz(&self) -> f64 {
        self.frame_rate_hz() * f64::from(self.fields_per_frame())
    }

    /// The rate of whole pictures.
    pub fn frame_rate_hz(&self) -> f64 {
        self.line_rate_hz() / f64::from(self.frame_lines())
    }

    const fn fields_per_frame(&self) -> u32 {
        1 + self.interlaced() as u32
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Timing {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut timing = serializer.serialize_struct("Timing", 4)?;
        timing.serialize_field("pixel_clock_hz", &self.pixel_clock_hz)?;
        timing.serialize_field("interlaced", &self.interlaced())?;
        timing.serialize_field("h", &self.h)?;
        timing.serialize_field("v", &self.v)?;
        timing.end()
    }
}

/// The shape of a picture on the screen, which differs from that of its raster if pixels are not square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Aspect {
    /// The 16 of 16:9.
    pub width: u16,
    /// The 9 of 16:9.
    pub height: u16,
}

impl core::fmt::Display for Aspect {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{}:{}", self.width, self.height)
    }
}
