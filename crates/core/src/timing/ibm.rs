//! The display timings of the IBM XGA Technical Reference (1992), section 4.
//!
//! IBM prints times. The counts here are the whole PELs (pixels) and lines that give those times.

use core::fmt::{self, Display};

use super::mode::Kind;
use super::raster::{INTERLACED, PP, Raster};
use super::text::{after, leading_number, number};
use super::{Axis, Mode, ModeError, Scan, Timing};

/// The widths, in PELs, for which IBM gives a PEL frequency.
pub(crate) const VGA_WIDTHS: [u32; 4] = [640, 720, 1056, 1188];

/// The PEL clocks of timing sets 1 to 3 at 640 PELs. The sets differ in nothing else.
const SET_CLOCKS_HZ: [u64; 3] = [25_175_000, 30_250_000, 31_500_000];

/// The polarity of Hsync and the field of display modes 1 to 3.
const DISPLAY_MODES: [(bool, Axis); 3] = [
    (true, Axis { active: 350, front: 38, sync: 2, back: 59, border: 6, positive: false }),
    (false, Axis { active: 400, front: 13, sync: 2, back: 34, border: 7, positive: true }),
    (false, Axis { active: 480, front: 11, sync: 2, back: 32, border: 8, positive: false }),
];

/// One of the VGA modes: a timing set, a display mode and a width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Vga {
    set: u8,
    number: u8,
    width: u32,
}

impl Vga {
    /// `None` unless the set and the mode's number are 1 to 3 and the width is 640, 720, 1056 or 1188.
    pub fn new(set: u8, number: u8, width: u32) -> Option<Self> {
        let defined = (1..=3).contains(&set) && (1..=3).contains(&number) && VGA_WIDTHS.contains(&width);
        defined.then_some(Self { set, number, width })
    }

    /// The timing set, which the monitor's ID bit 2 chooses. Only XGA-2 drives sets 2 and 3.
    pub const fn set(self) -> u8 {
        self.set
    }

    /// The display mode: 1 for 350 lines, 2 for 400 and 3 for 480.
    pub const fn number(self) -> u8 {
        self.number
    }

    /// The PELs of a line, without the border.
    pub const fn width(self) -> u32 {
        self.width
    }

    /// The mode itself. IBM's "border" and "no border" columns are the same raster, so one mode is
    /// both: [`Axis::border`] is the part of each porch that the first counts as active.
    pub fn mode(self) -> Mode {
        let (positive, v) = DISPLAY_MODES[usize::from(self.number - 1)];
        // A wider line lasts as long. Edges are rounded, not lengths, so that the total is exact.
        let edge = |pels_of_640: u32| (pels_of_640 * self.width + 320) / 640;
        let (sync_start, sync_end, line_end) = (edge(16), edge(112), edge(160));
        let h = Axis {
            active: self.width,
            front: sync_start,
            sync: sync_end - sync_start,
            back: line_end - sync_end,
            border: edge(8),
            positive,
        };
        let pixel_clock_hz = SET_CLOCKS_HZ[usize::from(self.set - 1)] * u64::from(self.width) / 640;
        Mode::new(Kind::IbmVga(self), Timing { pixel_clock_hz, scan: Scan::Progressive, h, v })
    }
}

/// The Extended Graphics mode: 1024×768 at 43.5 frames a second.
pub fn interlaced_1024x768() -> Mode {
    let raster =
        Raster { clock_khz: 44_900, h: [1024, 8, 176, 56], v: [384, 0, 4, 20], flags: PP | INTERLACED };
    Mode::new(Kind::IbmInterlaced, raster.timing())
}

pub(super) fn modes() -> impl Iterator<Item = Mode> + Clone {
    (1..=3)
        .flat_map(|set| (1..=3).map(move |number| (set, number)))
        .flat_map(|(set, number)| VGA_WIDTHS.into_iter().map(move |width| Vga { set, number, width }.mode()))
        .chain([interlaced_1024x768()])
}

/// Figure 4-3: the lines (350, 400, 480) that a monitor infers from the polarities; `None` for mode 4.
pub fn lines_for_polarity(h_positive: bool, v_positive: bool) -> Option<u32> {
    let signalled = DISPLAY_MODES.iter().find(|(h, v)| (*h, v.positive) == (h_positive, v_positive));
    signalled.map(|(_, v)| v.active)
}

/// The fastest PEL clock of XGA-2, which is otherwise free to drive any timing.
pub const XGA2_MAX_PIXEL_CLOCK_HZ: u64 = 90_000_000;

/// A row of the table of XGA-2 resolutions, which gives rates and no porches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Xga2Rates {
    /// The row's place in the table, from 1.
    pub row: u8,
    /// The picture's width in PELs.
    pub width: u32,
    /// The picture's height in lines, both fields together.
    pub height: u32,
    /// The rate of whole pictures.
    pub frame_rate_hz: f64,
    /// The rate of Hsync pulses.
    pub line_rate_hz: f64,
    /// The PEL rate.
    pub pixel_clock_hz: u64,
    /// Whether a frame is two fields.
    pub interlaced: bool,
    /// The most colours that XGA-2 shows at this resolution.
    pub colours: u32,
    /// The DMT mode with this size and these rates, if there is one.
    pub dmt_id: Option<u8>,
}

impl Xga2Rates {
    /// The row that `text` names, in the spelling of [`Self::spec`].
    pub fn named(text: &str) -> Option<&'static Self> {
        let row = number(after("xga2-", after("ibm:", text.trim())?.trim_start())?)?;
        XGA2_RATES.iter().find(|rates| u32::from(rates.row) == row)
    }

    /// What to type for this row: `ibm:xga2-8`.
    pub fn spec(&self) -> impl Display + use<> {
        let row = self.row;
        fmt::from_fn(move |f| write!(f, "ibm:xga2-{row}"))
    }

    /// The whole timing, where DMT has the mode.
    pub fn mode(&self) -> Option<Mode> {
        self.dmt_id.and_then(super::Mode::dmt)
    }

    const fn dmt(self, id: u8) -> Self {
        Self { dmt_id: Some(id), ..self }
    }

    const fn in_two_fields(self) -> Self {
        Self { interlaced: true, ..self }
    }
}

const fn rates(
    row: u8,
    size: [u32; 2],
    frame_hz: f64,
    line_hz: u32,
    clock_khz: u64,
    colours: u32,
) -> Xga2Rates {
    Xga2Rates {
        row,
        width: size[0],
        height: size[1],
        frame_rate_hz: frame_hz,
        line_rate_hz: line_hz as f64,
        pixel_clock_hz: clock_khz * 1000,
        interlaced: false,
        colours,
        dmt_id: None,
    }
}

/// IBM's examples of what XGA-2 drives, in IBM's order.
#[rustfmt::skip]
pub const XGA2_RATES: &[Xga2Rates] = &[
    rates( 1, [ 640,  480], 60.0, 31_600, 25_250, 65_536).dmt(0x04),
    rates( 2, [ 640,  480], 72.0, 37_900, 31_500, 65_536).dmt(0x05),
    rates( 3, [ 640,  480], 72.0, 37_800, 30_250, 65_536),
    rates( 4, [ 640,  480], 75.0, 39_400, 31_500, 65_536),
    rates( 5, [ 800,  600], 56.0, 35_200, 36_000, 65_536).dmt(0x08),
    rates( 6, [ 800,  600], 60.0, 37_900, 40_000, 65_536).dmt(0x09),
    rates( 7, [ 800,  600], 72.0, 48_100, 50_000,    256).dmt(0x0a),
    rates( 8, [ 800,  600], 75.0, 50_000, 52_000,    256),
    rates( 9, [1024,  768], 43.5, 35_600, 45_000,    256).dmt(0x0f).in_two_fields(),
    rates(10, [1024,  768], 60.0, 48_400, 65_000,    256).dmt(0x10),
    rates(11, [1024,  768], 70.0, 57_000, 78_000,    256),
    rates(12, [1024,  768], 70.0, 56_500, 75_000,    256).dmt(0x11),
    rates(13, [1024,  768], 72.0, 58_100, 80_000,    256),
    rates(14, [1024,  768], 75.0, 61_100, 86_000,    256),
    rates(15, [1280, 1024], 50.0, 53_400, 90_000,     16).in_two_fields(),
];

/// Reads a name that starts with `ibm:`.
pub(super) fn parse(text: &str) -> Result<Mode, ModeError> {
    if let Some(rates) = Xga2Rates::named(text) {
        return rates.mode().ok_or(ModeError::RatesOnly { row: rates.row });
    }
    let name = after("ibm:", text).ok_or(ModeError::UnknownIbm)?.trim_start();
    if ["1024x768i", "1024×768i"].iter().any(|known| name.eq_ignore_ascii_case(known)) {
        return Ok(interlaced_1024x768());
    }
    parse_vga(name).map(Vga::mode).ok_or(ModeError::UnknownIbm)
}

fn parse_vga(name: &str) -> Option<Vga> {
    let (set, rest) = leading_number(after("set", name)?)?;
    let (mode, rest) = leading_number(after("-mode", rest)?)?;
    let width = if rest.is_empty() { VGA_WIDTHS[0] } else { number(after("-", rest)?)? };
    Vga::new(set.try_into().ok()?, mode.try_into().ok()?, width)
}
