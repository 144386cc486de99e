//! The spellings of a mode.

use core::str::FromStr;

use super::lookup::{USUAL_RATE_MILLIHERTZ, choose, name_tolerance_hz, of_size};
use super::text::{after, before, leading_number, number, saturate, scaled};
use super::{Blanking, Formula, MAX_ACTIVE, Mode, ModeError, Standard, cta, established, ibm, modeline};

impl FromStr for Mode {
    type Err = ModeError;

    fn from_str(text: &str) -> Result<Self, ModeError> {
        let text = text.trim();
        if modeline::resembles(text) {
            return modeline::parse(text).map(Self::custom);
        }
        let Some((prefix, rest)) = text.split_once(':') else { return tabled(text) };
        let is = |known: &str| prefix.eq_ignore_ascii_case(known);
        let rest = rest.trim_start();
        if is("dmt") {
            code(rest).and_then(super::Mode::dmt).ok_or(ModeError::UnknownDmt)
        } else if is("vic") || is("cta") {
            television(rest, cta::by_vic)
        } else if is("hdmi-vic") {
            television(rest, cta::by_hdmi_vic)
        } else if is("est") {
            established_timing(rest).ok_or(ModeError::UnknownEstablished)
        } else if is("ibm") {
            ibm::parse(text)
        } else if is("cvt-rb") {
            computed(Blanking::ReducedV1, rest)
        } else {
            let blanking = Blanking::DEFAULTS.iter().find(|blanking| is(blanking.name()));
            computed(*blanking.ok_or(ModeError::Unrecognised)?, rest)
        }
    }
}

/// A byte in decimal, or in hexadecimal as `0x52` or `52h`.
fn code(text: &str) -> Option<u8> {
    match after("0x", text).or_else(|| before("h", text)) {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => number(text)?.try_into().ok(),
    }
}

fn rate_millihertz(text: &str) -> Option<u32> {
    scaled(before("hz", text).unwrap_or(text).trim(), 3).map(saturate)
}

fn tabled(text: &str) -> Result<Mode, ModeError> {
    let request = Request::parse(text)?;
    let Request { width, height, interlaced, rate_millihertz, .. } = request;
    let modes = of_size(width, height, interlaced);
    let formats = modes.clone().filter(|mode| request.television && mode.id.standard() == Standard::Cta);
    choose(formats, rate_millihertz).or_else(|| choose(modes, rate_millihertz)).ok_or(ModeError::NotTabled {
        width,
        height,
        interlaced,
        rate_millihertz,
    })
}

/// `16`, or `16@59.94` to choose between a format's two clocks.
fn television(text: &str, find: fn(u8) -> Option<&'static cta::Entry>) -> Result<Mode, ModeError> {
    let (name, rate) = text.split_once('@').map_or((text, None), |(name, rate)| (name, Some(rate)));
    let entry = code(name).and_then(find).ok_or(ModeError::UnknownVic)?;
    let Some(rate) = rate else { return Ok(entry.mode()) };
    let wanted_hz = f64::from(rate_millihertz(rate).ok_or(ModeError::Unrecognised)?) / 1000.0;
    let error_hz = |mode: &Mode| (mode.timing.field_rate_hz() - wanted_hz).abs();
    (core::iter::once(entry.mode()).chain(entry.alternate_mode()))
        .filter(|mode| error_hz(mode) <= name_tolerance_hz(wanted_hz))
        .min_by(|a, b| error_hz(a).total_cmp(&error_hz(b)))
        .ok_or(ModeError::VicRate { vic: entry.vic })
}

fn established_timing(text: &str) -> Option<Mode> {
    let request = Request::parse(text).ok()?;
    let listed = |mode: &Mode| {
        established::bits_i_and_ii().chain(established::bits_iii()).any(|bit| bit.mode == *mode)
    };
    choose(of_size(request.width, request.height, request.interlaced).filter(listed), request.rate_millihertz)
}

fn computed(blanking: Blanking, text: &str) -> Result<Mode, ModeError> {
    let mut parts = text.split(',').map(str::trim);
    let request = Request::parse(parts.next().unwrap_or_default())?;
    let rate_millihertz = request.rate_millihertz.unwrap_or(USUAL_RATE_MILLIHERTZ);
    let mut formula = Formula::new(blanking, request.width, request.height, rate_millihertz);
    formula.interlaced = request.interlaced;
    for option in parts {
        formula.set_option(option).ok_or(ModeError::UnknownOption(blanking))?;
    }
    formula.mode()
}

/// A size and perhaps a rate: `1920x1080i@60`, `1080p60`, `xga`.
#[derive(Clone, Copy)]
struct Request {
    width: u32,
    height: u32,
    interlaced: bool,
    rate_millihertz: Option<u32>,
    /// Whether the name is one that television uses, so that CTA-861 comes before DMT.
    television: bool,
}

const MONITOR_NAMES: [(&str, u32, u32); 6] = [
    ("vga", 640, 480),
    ("svga", 800, 600),
    ("xga", 1024, 768),
    ("sxga", 1280, 1024),
    ("uxga", 1600, 1200),
    ("wuxga", 1920, 1200),
];

const TELEVISION_NAMES: [(&str, u32, u32); 2] = [("4k", 3840, 2160), ("8k", 7680, 4320)];

/// The width on the wire that goes with a name such as `720p`.
fn television_width(height: u32, interlaced: bool) -> Option<u32> {
    match (height, interlaced) {
        (240 | 288, false) | (480 | 576, true) => Some(1440),
        (480 | 576, false) => Some(720),
        (720 | 1080 | 1440 | 2160 | 4320, _) => Some(height / 9 * 16),
        _ => None,
    }
}

impl Request {
    fn parse(text: &str) -> Result<Self, ModeError> {
        let request = Self::read(text).ok_or(ModeError::Unrecognised)?;
        if ![request.width, request.height].iter().all(|size| (1..=MAX_ACTIVE).contains(size)) {
            return Err(ModeError::SizeOutOfRange);
        }
        match request.rate_millihertz {
            Some(..1000 | 3_333_334..) => Err(ModeError::RateOutOfRange),
            _ => Ok(request),
        }
    }

    fn read(text: &str) -> Option<Self> {
        let named = |names: &[(&str, u32, u32)], television| {
            names.iter().find_map(|&(name, width, height)| {
                Some((Some(width), height, television, after(name, text)?))
            })
        };
        let (width, height, television, rest) =
            named(&MONITOR_NAMES, false).or_else(|| named(&TELEVISION_NAMES, true)).or_else(|| {
                let (first, rest) = leading_number(text)?;
                let Some(rest) = ["x", "×"].iter().find_map(|times| after(times, rest.trim_start())) else {
                    return Some((None, first, true, rest));
                };
                let (height, rest) = leading_number(rest.trim_start())?;
                Some((Some(first), height, false, rest))
            })?;

        let after_scan = after("i", rest).or_else(|| after("p", rest));
        let interlaced = after("i", rest).is_some();
        let width = width.or_else(|| after_scan.and(television_width(height, interlaced)))?;
        let rate_millihertz = match after_scan.unwrap_or(rest).trim_start() {
            "" => None,
            rate => Some(rate_millihertz(rate.strip_prefix(['@', '_']).unwrap_or(rate))?),
        };
        Some(Self { width, height, interlaced, rate_millihertz, television })
    }
}
