//! Why a mode could not be read or computed.

use core::fmt::{self, Display, Formatter};

use super::lookup::{USUAL_RATE_MILLIHERTZ, of_size};
use super::text::{decimal, rounded, scan_letter};
use super::{Blanking, MAX_ACTIVE, MAX_TOTAL, Mode, cta, established, ibm};

/// Why a mode could not be read or computed. It displays what is wrong and what is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModeError {
    /// The text is none of the spellings.
    Unrecognised,
    /// No table has this size at this rate.
    #[non_exhaustive]
    NotTabled {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
        /// Whether interlace was asked for.
        interlaced: bool,
        /// The rate asked for, if any.
        rate_millihertz: Option<u32>,
    },
    /// DMT has no such ID.
    UnknownDmt,
    /// CTA-861 or HDMI has no such VIC.
    UnknownVic,
    /// The format has no such rate.
    #[non_exhaustive]
    VicRate {
        /// The format.
        vic: u8,
    },
    /// EDID has no such established timing.
    UnknownEstablished,
    /// IBM has no such mode.
    UnknownIbm,
    /// The row of the XGA-2 table has no known porches.
    #[non_exhaustive]
    RatesOnly {
        /// See [`ibm::Xga2Rates::row`].
        row: u8,
    },
    /// This formula has no such option, or its value cannot be read.
    UnknownOption(Blanking),
    /// The options of RB v3 are outside its limits.
    BlankingOutOfRange,
    /// A size is zero or absurd.
    SizeOutOfRange,
    /// The rate is under 1 Hz, or leaves no time for the picture.
    RateOutOfRange,
    /// The pixel clock is absurd.
    ClockOutOfRange,
    /// The formula gives a porch or a pulse of zero or less.
    NoRoomForSync,
    /// A modeline does not have its nine numbers.
    ModelineNumbers,
    /// A modeline's numbers do not rise.
    ModelineOrder,
    /// A modeline has an unknown flag.
    ModelineFlag,
}

impl core::error::Error for ModeError {}

const SPELLINGS: &str = "not a mode; write one of
  640x480@60  1920x1080i@60  1080p59.94  720p    a size and a rate
  dmt:0x04  vic:16  ibm:set1-mode3               a mode of one standard
  cvt:1920x1080@60                               a formula; also cvt-rb1, cvt-rb2, cvt-rb3, gtf
  \"25.175 640 656 752 800 480 490 492 525\"       an X modeline";

impl Display for ModeError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unrecognised => f.write_str(SPELLINGS),
            Self::NotTabled { width, height, interlaced, rate_millihertz } => {
                not_tabled(f, width, height, interlaced, rate_millihertz)
            }
            Self::UnknownDmt => f.write_str("DMT's IDs are dmt:0x01 to dmt:0x58"),
            Self::UnknownVic => f.write_str(
                "the VICs are vic:1 to vic:127 and vic:193 to vic:219, and HDMI's hdmi-vic:1 to hdmi-vic:4",
            ),
            Self::VicRate { vic } => {
                let modes = cta::by_vic(vic).into_iter().flat_map(|entry| [Some(entry.mode()), entry.alternate_mode()]);
                write!(f, "VIC {vic} runs only at {} Hz", rates(modes.flatten(), 3))
            }
            Self::UnknownEstablished => {
                f.write_str("not an established timing; those outside DMT are")?;
                established::TABLE.iter().try_for_each(|entry| write!(f, " {}", entry.mode().id.spec()))
            }
            Self::UnknownIbm => write!(
                f,
                "not one of IBM's modes; write one of
  ibm:set1-mode3        timing set 1 to 3 and display mode 1 to 3, 640 PELs wide
  ibm:set1-mode2-720    the same at 720, 1056 or 1188 PELs
  ibm:1024x768i         the interlaced mode
  ibm:xga2-1            row 1 to {} of the XGA-2 table",
                ibm::XGA2_RATES.len()
            ),
            Self::RatesOnly { row } => write!(
                f,
                "IBM gives rates but no porches for row {row} of the XGA-2 table, and DMT does not have the mode\n  \
                 help: give the whole timing as an X modeline"
            ),
            Self::UnknownOption(blanking) => {
                let own = match blanking {
                    Blanking::Cvt | Blanking::ReducedV1 => "",
                    Blanking::ReducedV2 { .. } => " and `,1000/1001`",
                    Blanking::ReducedV3(_) => ", `,hblank=PIXELS`, `,vblank=MICROSECONDS` and `,early-vsync`",
                    Blanking::Gtf { .. } => " and `,curve=C/M/K/J`, such as `,curve=40/600/128/20`",
                };
                write!(f, "bad option; {} takes `,margins`{own}", blanking.name())
            }
            Self::BlankingOutOfRange => f.write_str(
                "hblank must be a multiple of 8 from 80 to 200 pixels, and vblank at least 300 µs",
            ),
            Self::SizeOutOfRange => write!(
                f,
                "the width and the height must be from 1 to {MAX_ACTIVE}, and at most {MAX_TOTAL} with blanking"
            ),
            Self::RateOutOfRange => f.write_str(
                "the rate must be at least 1 Hz, and low enough that a field outlasts its vertical blanking",
            ),
            Self::ClockOutOfRange => {
                f.write_str("the pixel clock must be from 1 kHz to 100 GHz; a modeline gives it in MHz")
            }
            Self::NoRoomForSync => f.write_str(
                "the formula leaves no room for a porch or a sync pulse in this mode\n  \
                 help: try a larger size, a higher rate, or cvt-rb2, whose porches are fixed",
            ),
            Self::ModelineNumbers => f.write_str(
                "a modeline has nine numbers: the clock in MHz, then active, sync start, sync end and total\n  \
                 for the line and for the frame\n  \
                 help: 640x480@60 is \"25.175 640 656 752 800 480 490 492 525 -hsync -vsync\"",
            ),
            Self::ModelineOrder => f.write_str(
                "a modeline gives positions, not lengths: active ≤ sync start < sync end ≤ total\n  \
                 help: 640 pixels with porches of 16 and 48 and a sync of 96 are 640 656 752 800",
            ),
            Self::ModelineFlag => f.write_str(
                "unknown flag; a modeline may have ±hsync, ±vsync, interlace, doublescan, composite and ±csync",
            ),
        }
    }
}

fn not_tabled(
    f: &mut Formatter<'_>,
    width: u32,
    height: u32,
    interlaced: bool,
    rate_millihertz: Option<u32>,
) -> fmt::Result {
    let scan = scan_letter(interlaced);
    let rate = decimal(rate_millihertz.unwrap_or(USUAL_RATE_MILLIHERTZ).into(), 3);
    let modes = of_size(width, height, interlaced);
    write!(f, "no table has {width}×{height}{scan}")?;
    if modes.clone().next().is_some() {
        write!(f, " at {rate} Hz, only at {} Hz", rates(modes, 0))?;
    }
    if interlaced && width == 720 && matches!(height, 480 | 576) {
        write!(f, "\n  help: television sends each pixel twice, 1440 to a line; that mode is {height}i")?;
    }
    let request = format_args!("{width}x{height}{scan}@{rate}");
    write!(f, "\n  help: compute it with cvt:{request}, or with cvt-rb2:{request} for a slower clock")
}

/// The field rates of `modes` to `places` decimals, each once and rising: `50, 60 or 75`.
fn rates(modes: impl Iterator<Item = Mode> + Clone, places: u32) -> impl Display {
    let unit = f64::from(10u32.pow(places));
    let steps = modes.map(move |mode| (mode.timing.field_rate_hz() * unit + 0.5) as u32);
    fmt::from_fn(move |f| {
        let above = |floor: &u32| steps.clone().filter(|step| step > floor).min();
        for (index, step) in core::iter::successors(above(&0), above).enumerate() {
            let joint = match (index, above(&step)) {
                (0, _) => "",
                (_, Some(_)) => ", ",
                (_, None) => " or ",
            };
            write!(f, "{joint}{}", rounded(f64::from(step) / unit, places))?;
        }
        Ok(())
    })
}
