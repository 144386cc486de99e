//! IBM's hosts and displays (IBM XGA §4). They have no DDC and no hot plugging: a host reads four ID pins when
//! it starts.

use core::fmt;

use super::Interface;
use crate::timing::ibm::{VGA_WIDTHS, Vga, XGA2_MAX_PIXEL_CLOCK_HZ, XGA2_RATES, interlaced_1024x768};
use crate::timing::{Mode, Timing};

/// IBM's tables round their rates.
const RATE_TOLERANCE: f64 = 0.01;

/// What a monitor ties an ID pin to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IdPin {
    /// Ground, which reads 0.
    Ground,
    /// Nothing, which reads 1.
    Open,
    /// Hsync.
    Hsync,
    /// Vsync.
    Vsync,
}

/// The ID pins, from bit 3 to bit 0. It displays as `1010`, with `H` and `V` for the syncs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MonitorId(pub [IdPin; 4]);

impl MonitorId {
    /// 1111: nothing is plugged in.
    pub const NONE: Self = Self([IdPin::Open; 4]);
    /// 1101.
    pub const MONOCHROME: Self = Self([IdPin::Open, IdPin::Open, IdPin::Ground, IdPin::Open]);
    /// 1110.
    pub const COLOUR: Self = Self([IdPin::Open, IdPin::Open, IdPin::Open, IdPin::Ground]);
    /// 1010: the 8514, and the monitors that imitate it.
    pub const IBM_8514: Self = Self([IdPin::Open, IdPin::Ground, IdPin::Open, IdPin::Ground]);

    /// Tells the four ties apart. `read` sets Hsync and Vsync to these levels, and gives the pins as bits.
    pub fn sense(mut read: impl FnMut(bool, bool) -> u8) -> Self {
        let (with_hsync, with_vsync) = (read(true, false), read(false, true));
        Self([3, 2, 1, 0].map(|bit| match (with_hsync >> bit & 1, with_vsync >> bit & 1) {
            (0, 0) => IdPin::Ground,
            (1, 0) => IdPin::Hsync,
            (0, 1) => IdPin::Vsync,
            _ => IdPin::Open,
        }))
    }

    /// The pins as bits, while the syncs have these levels.
    pub fn levels(self, hsync: bool, vsync: bool) -> u8 {
        let high = |pin| pin == IdPin::Open || pin == IdPin::Hsync && hsync || pin == IdPin::Vsync && vsync;
        self.0.into_iter().fold(0, |bits, pin| bits << 1 | u8::from(high(pin)))
    }

    /// The timing set that bit 2 asks for.
    pub const fn timing_set(self) -> u8 {
        match self.0[1] {
            IdPin::Ground | IdPin::Open => 1,
            IdPin::Vsync => 2,
            IdPin::Hsync => 3,
        }
    }

    /// What a host sends it.
    pub fn interface(self) -> Interface {
        if self == Self::MONOCHROME { Interface::Monochrome } else { Interface::Rgb }
    }
}

impl fmt::Display for MonitorId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&pin| f.write_str(["0", "1", "H", "V"][pin as usize]))
    }
}

/// A video subsystem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adapter {
    /// Timing set 1.
    Vga,
    /// That, and 1024×768 interlaced.
    Xga,
    /// Any timing up to 90 MHz.
    Xga2,
}

impl Adapter {
    /// The timing set of its VGA modes on this monitor.
    pub const fn timing_set(self, id: MonitorId) -> u8 {
        if matches!(self, Self::Xga2) { id.timing_set() } else { 1 }
    }

    /// The best mode that the ID promises.
    pub fn best_mode(self, id: MonitorId) -> Mode {
        let vga =
            Vga::new(self.timing_set(id), 3, 640).filter(|_| self == Self::Vga || id != MonitorId::IBM_8514);
        vga.map_or_else(interlaced_1024x768, Vga::mode)
    }

    /// Whether it can be made to send `timing`, whatever is attached.
    pub fn can_drive(self, timing: &Timing) -> bool {
        match self {
            Self::Vga => is_vga(timing, 1),
            Self::Xga => is_vga(timing, 1) || same_rates(timing, &interlaced_1024x768().timing),
            Self::Xga2 => timing.pixel_clock_hz <= XGA2_MAX_PIXEL_CLOCK_HZ,
        }
    }
}

/// How a mode goes past a display's limits. IBM warns that this may damage it over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Excess {
    /// The PEL rate is over this many Hz.
    #[error("its PEL rate is over the display's {} MHz", (*.0 / 10_000) as f64 / 100.0)]
    PixelClock(u64),
    /// A line has more than this many PELs.
    #[error("it is wider than the display's {0} PELs")]
    Width(u32),
    /// The display does not scan at these rates.
    #[error("the display does not scan at its rates")]
    Rates,
}

/// A display without an EDID, and what it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Display {
    /// IBM's number for it.
    pub model: u16,
    /// Its ID pins, which also give its timing set.
    pub id: MonitorId,
    /// The widest line of display modes 1 to 3.
    pub max_width: u32,
    /// The fastest clock of those modes.
    pub max_pixel_clock_hz: u64,
    /// The rows of [`XGA2_RATES`] that it takes besides.
    xga2_rows: &'static [u8],
}

const fn display(model: u16, id: MonitorId, max_width: u32, khz: u64, xga2_rows: &'static [u8]) -> Display {
    Display { model, id, max_width, max_pixel_clock_hz: khz * 1000, xga2_rows }
}

/// The displays of IBM's tables. Those give no IDs, so all that take 1024×768 answer as an 8514 here; and no
/// limits for the 8507 and 7554, which have the least that VGA needs.
pub const DISPLAYS: &[Display] = &[
    display(8503, MonitorId::MONOCHROME, 720, 28_320, &[]),
    display(8504, MonitorId::MONOCHROME, 720, 28_320, &[]),
    display(8507, MonitorId::IBM_8514, 720, 28_320, &[9]),
    display(8512, MonitorId::COLOUR, 720, 28_320, &[]),
    display(8513, MonitorId::COLOUR, 720, 28_320, &[]),
    display(8514, MonitorId::IBM_8514, 720, 46_500, &[9]),
    display(8515, MonitorId::IBM_8514, 1188, 46_500, &[9]),
    display(8516, MonitorId::IBM_8514, 1188, 46_500, &[9]),
    display(8517, MonitorId::IBM_8514, 1188, 46_500, &[9, 11]),
    display(8518, MonitorId::COLOUR, 720, 28_320, &[]),
    display(7554, MonitorId::IBM_8514, 720, 28_320, &[9]),
];

impl Display {
    /// The least that a monitor with this ID takes: 720 PELs in its timing set, and what an 8514 does if it
    /// answers as one. Its model is 0.
    pub fn implied_by(id: MonitorId) -> Self {
        let widest = Vga::new(id.timing_set(), 2, 720).map_or(0, |vga| vga.mode().timing.pixel_clock_hz);
        let xga2_rows: &[u8] = if id == MonitorId::IBM_8514 { &[9] } else { &[] };
        Self { model: 0, id, max_width: 720, max_pixel_clock_hz: widest, xga2_rows }
    }

    /// What it has against `timing`, if anything.
    pub fn excess(&self, timing: &Timing) -> Option<Excess> {
        let clock_hz = timing.pixel_clock_hz as f64;
        let listed = XGA2_RATES.iter().filter(|rates| self.xga2_rows.contains(&rates.row)).any(|rates| {
            (rates.width, rates.height, rates.interlaced)
                == (timing.width(), timing.height(), timing.interlaced())
                && near(timing.line_rate_hz(), rates.line_rate_hz)
                && near(timing.frame_rate_hz(), rates.frame_rate_hz)
                && clock_hz <= rates.pixel_clock_hz as f64 * (1.0 + RATE_TOLERANCE)
        });
        if listed {
            None
        } else if clock_hz > self.max_pixel_clock_hz as f64 * (1.0 + RATE_TOLERANCE) {
            Some(Excess::PixelClock(self.max_pixel_clock_hz))
        } else if !is_vga(timing, 1) && !is_vga(timing, self.id.timing_set()) {
            Some(Excess::Rates)
        } else {
            (timing.width() > self.max_width).then_some(Excess::Width(self.max_width))
        }
    }
}

fn near(found_hz: f64, tabled_hz: f64) -> bool {
    (found_hz - tabled_hz).abs() <= RATE_TOLERANCE * tabled_hz
}

fn same_rates(a: &Timing, b: &Timing) -> bool {
    (a.width(), a.height(), a.interlaced()) == (b.width(), b.height(), b.interlaced())
        && near(a.line_rate_hz(), b.line_rate_hz())
        && near(a.field_rate_hz(), b.field_rate_hz())
}

fn is_vga(timing: &Timing, set: u8) -> bool {
    let modes = (1..=3).flat_map(|number| VGA_WIDTHS.map(|width| Vga::new(set, number, width)));
    modes.flatten().any(|vga| same_rates(timing, &vga.mode().timing))
}
