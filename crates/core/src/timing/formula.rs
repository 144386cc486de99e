//! What can be asked of CVT and GTF, and how it is spelt.

use core::fmt::{self, Display};

use super::mode::Kind;
use super::text::{after, decimal, number, scaled, scan_letter};
use super::{Axis, CLOCKS_HZ, MAX_ACTIVE, MAX_TOTAL, Mode, ModeError, Scan, Timing, cvt, gtf};

/// A mode to be computed.
///
/// ```
/// use plugdisplay_core::timing::{Blanking, Formula};
///
/// let mode = Formula::new(Blanking::ReducedV1, 1920, 1080, 60_000).mode()?;
/// assert_eq!(mode.timing.pixel_clock_hz, 138_500_000);
/// # Ok::<(), plugdisplay_core::timing::ModeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Formula {
    /// The formula, with its own options.
    pub blanking: Blanking,
    /// The width. CVT rounds it down to a multiple of 8, except in RB v2; GTF takes the nearest.
    pub width: u32,
    /// The height, both fields together.
    pub height: u32,
    /// The rate of Vsync pulses, in thousandths of a hertz.
    pub field_rate_millihertz: u32,
    /// Whether a frame is two fields.
    pub interlaced: bool,
    /// Whether to add a border of 1.8 % on each side.
    pub margins: bool,
}

/// The formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blanking {
    /// CVT with the blanking that a CRT needs.
    Cvt,
    /// CVT reduced blanking, version 1.
    ReducedV1,
    /// CVT reduced blanking, version 2.
    ReducedV2 {
        /// Whether the clock is multiplied by 1000/1001.
        video_rate: bool,
    },
    /// CVT reduced blanking, version 3.
    ReducedV3(ReducedV3),
    /// GTF.
    Gtf {
        /// A monitor's secondary curve, which also swaps both polarities.
        secondary: Option<GtfCurve>,
    },
}

/// The options of CVT reduced blanking, version 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReducedV3 {
    /// Horizontal blanking: a multiple of 8 from 80 to 200.
    pub h_blank_pixels: u32,
    /// The least vertical blanking: 300 or more.
    pub v_blank_us: u32,
    /// Whether Vsync comes near the middle of blanking, and not at its end.
    pub early_vsync: bool,
}

impl ReducedV3 {
    /// The timing of version 2, but for the rounding of width and clock.
    pub const DEFAULT: Self = Self { h_blank_pixels: 80, v_blank_us: 460, early_vsync: false };
}

/// The curve that gives GTF's blanking, in the units of an EDID's range limits descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GtfCurve {
    /// The offset C, in halves of a percent.
    pub c_half_percent: u8,
    /// The gradient M, in percent times kilohertz.
    pub m: u16,
    /// The scaling factor K, in 256ths.
    pub k: u8,
    /// The weighting J, in halves of a percent.
    pub j_half_percent: u8,
}

impl GtfCurve {
    /// C = 40, M = 600, K = 128 and J = 20.
    pub const DEFAULT: Self = Self { c_half_percent: 80, m: 600, k: 128, j_half_percent: 40 };

    fn parse(text: &str) -> Option<Self> {
        let halves = |text| u8::try_from(scaled(text, 3).filter(|value| value % 500 == 0)? / 500).ok();
        let mut parts = text.split('/');
        let curve = Self {
            c_half_percent: halves(parts.next()?)?,
            m: number(parts.next()?)?.try_into().ok()?,
            k: number(parts.next()?)?.try_into().ok()?,
            j_half_percent: halves(parts.next()?)?,
        };
        parts.next().is_none().then_some(curve)
    }
}

impl Blanking {
    /// Each formula with its default options.
    pub const DEFAULTS: &[Self] = &[
        Self::Cvt,
        Self::ReducedV1,
        Self::ReducedV2 { video_rate: false },
        Self::ReducedV3(ReducedV3::DEFAULT),
        Self::Gtf { secondary: None },
    ];

    /// The formula's short name: `CVT-RB2`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Cvt => "CVT",
            Self::ReducedV1 => "CVT-RB1",
            Self::ReducedV2 { .. } => "CVT-RB2",
            Self::ReducedV3(_) => "CVT-RB3",
            Self::Gtf { .. } => "GTF",
        }
    }
}

/// A formula's result, before it is known to make sense. Both formulas work in exact fractions,
/// because several steps round a value that can be exactly whole.
pub(super) struct Draft {
    pub clock_hz: i128,
    /// Active, front, sync and back, without the margin.
    pub h: [i128; 4],
    pub v: [i128; 4],
    pub h_margin: i128,
    pub v_margin: i128,
    /// The polarity of Hsync. That of Vsync is always the opposite.
    pub h_positive: bool,
}

impl Formula {
    /// A progressive mode without margins.
    pub const fn new(blanking: Blanking, width: u32, height: u32, field_rate_millihertz: u32) -> Self {
        Self { blanking, width, height, field_rate_millihertz, interlaced: false, margins: false }
    }

    /// Computes the mode. Small, slow and very fast ones may not exist.
    pub fn mode(&self) -> Result<Mode, ModeError> {
        if ![self.width, self.height].iter().all(|size| (1..=MAX_ACTIVE).contains(size)) {
            return Err(ModeError::SizeOutOfRange);
        }
        if self.field_rate_millihertz < 1000 {
            return Err(ModeError::RateOutOfRange);
        }
        let draft = match self.blanking {
            Blanking::Cvt => cvt::standard(self),
            Blanking::ReducedV1 => cvt::reduced_v1(self),
            Blanking::ReducedV2 { video_rate } => cvt::reduced_v2(self, video_rate),
            Blanking::ReducedV3(options) => cvt::reduced_v3(self, options),
            Blanking::Gtf { secondary } => gtf::compute(self, secondary),
        }?;
        let h = axis(draft.h, draft.h_margin, draft.h_positive)?;
        let v = axis(draft.v, draft.v_margin, !draft.h_positive)?;
        let clock_hz = u64::try_from(draft.clock_hz).ok().filter(|hz| CLOCKS_HZ.contains(hz));
        let pixel_clock_hz = clock_hz.ok_or(ModeError::ClockOutOfRange)?;
        let scan = if self.interlaced { Scan::Interlaced } else { Scan::Progressive };
        Ok(Mode::new(Kind::Formula(*self), Timing { pixel_clock_hz, scan, h, v }))
    }

    /// The microseconds that a field has left after `blank_us`, times the rate in millihertz.
    pub(super) fn time_left(&self, blank_us: i128) -> Result<i128, ModeError> {
        let left = 1_000_000_000 - blank_us * i128::from(self.field_rate_millihertz);
        if left > 0 { Ok(left) } else { Err(ModeError::RateOutOfRange) }
    }

    /// Applies one of the options that [`Self::write_request`] writes.
    pub(super) fn set_option(&mut self, option: &str) -> Option<()> {
        let is = |word: &str| option.eq_ignore_ascii_case(word);
        match &mut self.blanking {
            _ if is("margins") => self.margins = true,
            Blanking::ReducedV2 { video_rate } if is("1000/1001") => *video_rate = true,
            Blanking::ReducedV3(options) if is("early-vsync") => options.early_vsync = true,
            Blanking::ReducedV3(options) => match after("hblank=", option) {
                Some(pixels) => options.h_blank_pixels = number(pixels)?,
                None => options.v_blank_us = number(after("vblank=", option)?)?,
            },
            Blanking::Gtf { secondary } => *secondary = Some(GtfCurve::parse(after("curve=", option)?)?),
            _ => return None,
        }
        Some(())
    }

    pub(super) fn write_spec(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.blanking.name().chars().try_for_each(|letter| write!(f, "{}", letter.to_ascii_lowercase()))?;
        f.write_str(":")?;
        self.write_request(f, 'x')
    }

    fn write_request(&self, f: &mut fmt::Formatter<'_>, times: char) -> fmt::Result {
        let rate = decimal(self.field_rate_millihertz.into(), 3);
        write!(f, "{}{times}{}{}@{rate}", self.width, self.height, scan_letter(self.interlaced))?;
        if self.margins {
            f.write_str(",margins")?;
        }
        match self.blanking {
            Blanking::ReducedV2 { video_rate: true } => f.write_str(",1000/1001")?,
            Blanking::ReducedV3(options) => {
                if options.h_blank_pixels != ReducedV3::DEFAULT.h_blank_pixels {
                    write!(f, ",hblank={}", options.h_blank_pixels)?;
                }
                if options.v_blank_us != ReducedV3::DEFAULT.v_blank_us {
                    write!(f, ",vblank={}", options.v_blank_us)?;
                }
                if options.early_vsync {
                    f.write_str(",early-vsync")?;
                }
            }
            Blanking::Gtf { secondary: Some(curve) } => {
                let [c, j] =
                    [curve.c_half_percent, curve.j_half_percent].map(|n| decimal(u64::from(n) * 5, 1));
                write!(f, ",curve={c}/{}/{}/{j}", curve.m, curve.k)?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.blanking.name())?;
        self.write_request(f, '×')
    }
}

fn axis(lengths: [i128; 4], margin: i128, positive: bool) -> Result<Axis, ModeError> {
    if lengths.iter().any(|length| *length <= 0) {
        return Err(ModeError::NoRoomForSync);
    }
    if lengths.iter().sum::<i128>() + 2 * margin > i128::from(MAX_TOTAL) {
        return Err(ModeError::SizeOutOfRange);
    }
    let ([active, front, sync, back], border) = (lengths.map(|length| length as u32), margin as u32);
    Ok(Axis { active, front: front + border, sync, back: back + border, border, positive })
}

/// CVT, its reduced-blanking forms and GTF with default options: those that exist for the input.
///
/// A mode's width may be rounded; see [`Formula::width`].
#[doc(hidden)]
pub fn formula_modes(
    width: u32,
    height: u32,
    field_rate_hz: u32,
    interlaced: bool,
) -> impl Iterator<Item = Mode> + Clone {
    Blanking::DEFAULTS.iter().filter_map(move |&blanking| {
        let progressive = Formula::new(blanking, width, height, field_rate_hz.checked_mul(1000)?);
        Formula { interlaced, ..progressive }.mode().ok()
    })
}
