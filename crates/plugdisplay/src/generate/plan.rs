//! Checks what was asked for, and settles all that holds for the whole signal.

use super::fault::{Fault, Faults, Injected, Site};
use super::{Content, Pattern, Signal};
use crate::monitor::standard;
use crate::receive::tmds::{control, decode};
use crate::timing::{Axis, Mode, Timing, catalogue};
use crate::{Error, Link, Picture, Rule, link, monitor};

const MAX_FRAMES: u32 = 1_000_000;
/// As many pixels as the monitor holds of a field.
const MAX_RASTER_PIXELS: u64 = 1 << 26;
/// Blanking for a data island of one packet, and for the control periods round it.
const HDMI_BLANK_PIXELS: u32 = 62;

/// A run of frames in one mode.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// The raster on the link.
    pub timing: Timing,
    pub frames: u32,
    pub vic: u8,
    /// For the left and the right eye; the same unless it is stereo.
    pub pictures: [Picture; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub signal: Signal,
    pub parts: Vec<Part>,
    pub faults: Faults,
}

fn refuse<T>(why: impl ToString) -> Result<T, Error> {
    Err(Error::generate(why))
}

impl Plan {
    pub fn new(signal: &Signal) -> Result<Self, Error> {
        let mut signal = signal.clone();
        let mut faults = Faults(
            signal.faults.iter().map(|fault| Injected { injection: fault.injection, site: None }).collect(),
        );
        signal.tone |= faults.has_group("hdmi/audio");
        signal.hdmi |= signal.tone || faults.has_group("hdmi/");
        signal.stereo |= signal.right.is_some() || faults.has_group("stereo/");
        let least_frames = faults.0.iter().map(|fault| fault.injection.least_frames).max().unwrap_or(1);
        let latest_frame = signal.faults.iter().filter_map(|fault| fault.place[0]).max().unwrap_or(0);
        let pictures = *signal.frames.get_or_insert(least_frames.max(2).max(latest_frame.saturating_add(1)));
        check_options(&signal, pictures)?;

        let mut parts = vec![Part::new(&signal, signal.mode, pictures, &faults)?];
        if faults.has(&monitor::conclusion::MODE_CHANGE) {
            let other = if signal.mode.timing.width() == 800 { "dmt:0x04" } else { "dmt:0x09" };
            parts.push(Part::new(&signal, other.parse().map_err(Error::generate)?, 3, &faults)?);
        }
        let mut seed = signal.seed;
        for (fault, Injected { site, .. }) in
            signal.faults.iter().zip(&mut faults.0).filter(|(fault, _)| fault.injection.placed)
        {
            *site = Some(choose_site(fault, &parts[0], &mut seed)?);
        }
        Ok(Self { signal, parts, faults })
    }
}

fn check_options(signal: &Signal, pictures: u32) -> Result<(), Error> {
    let debug = matches!(signal.content, Content::Pattern(Pattern::Debug(_)));
    let dual_scan = signal.panel.is_some_and(|panel| panel.is_dual_scan());
    let conflicts = [
        (!(1..=MAX_FRAMES).contains(&pictures), "give from 1 to 1,000,000 frames"),
        (!(1..=255).contains(&signal.panel_frames), "a grey level takes from 1 to 255 frames"),
        (
            signal.link == Link::Vga && (signal.hdmi || signal.panel.is_some() || debug),
            "HDMI, panel mappings and debug patterns need a TMDS link",
        ),
        (
            signal.hdmi && signal.stereo,
            "stereo sync travels on CTL3, which HDMI's preambles need; leave out one of them",
        ),
        (
            dual_scan && (signal.hdmi || signal.stereo || signal.mode.timing.interlaced()),
            "a dual-scan panel takes no HDMI, stereo or interlace",
        ),
        (
            debug && (signal.hdmi || signal.stereo || signal.panel.is_some() || !signal.faults.is_empty()),
            "a debug pattern is control words alone; it takes no HDMI, stereo, panel or fault",
        ),
    ];
    if let Some((_, why)) = conflicts.iter().find(|(holds, _)| *holds) {
        return refuse(*why);
    }
    for Fault { injection, .. } in &signal.faults {
        if !injection.links.contains(&signal.link) {
            return refuse(format!(
                "{} cannot happen on this link; use --link {}",
                injection.rule,
                injection.links[0].name()
            ));
        }
        let dvi_only = [&link::CONTROL_SIGNALS, &control::PLL_SYNC, &control::SYNC_SPACING, &decode::DE_HIGH];
        if signal.hdmi && dvi_only.iter().any(|rule| rule.id == injection.rule) {
            return refuse(format!(
                "{} would break HDMI's framing as well; leave out --hdmi",
                injection.rule
            ));
        }
        if pictures < injection.least_frames {
            return refuse(format!(
                "{} takes at least {} frames to show",
                injection.rule, injection.least_frames
            ));
        }
    }
    Ok(())
}

impl Part {
    fn new(signal: &Signal, mode: Mode, pictures: u32, faults: &Faults) -> Result<Self, Error> {
        let mut timing = with_faults(mode.timing, signal.hdmi, faults);
        let (width, height) = (timing.width(), timing.height());
        if u64::from(timing.h.total()) * u64::from(timing.v.total()) > MAX_RASTER_PIXELS {
            return refuse(format!(
                "{width}×{height} is too large: a field may have 67 million pixels, blanking included"
            ));
        }
        let draw = |content: &Content, shift: u32| match content {
            _ if faults.has(&monitor::conclusion::BLACK) => Picture::from_fn(width, height, |_, _| [0; 3]),
            Content::Pattern(pattern) => {
                Picture::from_fn(width, height, |x, y| pattern.pixel((x + shift) % width, y, width, height))
            }
            Content::Picture(picture) => picture.fitted(width, height),
        };
        let left = draw(&signal.content, 0);
        let right = match &signal.right {
            Some(picture) => draw(&Content::Picture(picture.clone()), 0),
            None if signal.stereo => draw(&signal.content, 8),
            None => left.clone(),
        };
        let mut frames = pictures;
        if let Some(panel) = signal.panel.filter(|panel| panel.is_dual_scan()) {
            if panel.width(panel.transfers(width)) != width || height % 2 == 1 {
                return refuse(format!(
                    "{width}×{height} does not fill {}'s transfers; take a width that is a multiple of 8 and an even height",
                    panel.name()
                ));
            }
            (timing.h.active, timing.v.active) = (panel.transfers(width), height / 2);
            frames *= signal.panel_frames;
        }
        let blank_pixels = timing.h.total() - timing.h.active;
        if signal.hdmi && blank_pixels < HDMI_BLANK_PIXELS {
            return refuse(format!(
                "HDMI needs {HDMI_BLANK_PIXELS} pixels of horizontal blanking for a packet, and this mode has {blank_pixels}"
            ));
        }
        if !faults.0.is_empty() && (blank_pixels < 16 || timing.h.active < 32 || timing.v.active < 8) {
            return refuse("faults need a raster of at least 32×8, with 16 pixels of horizontal blanking");
        }
        if signal.tone && timing.line_rate_hz() < 13e3 {
            return refuse("the tone needs a line rate of at least 13 kHz");
        }
        Ok(Self { timing, frames, vic: video_code(mode), pictures: [left, right] })
    }
}

/// The mode's CTA-861 code, or that of a mode with the same timing, or 0.
fn video_code(mode: Mode) -> u8 {
    let plain = |timing: Timing| Timing {
        h: Axis { border: 0, ..timing.h },
        v: Axis { border: 0, ..timing.v },
        ..timing
    };
    let same = |other: &Mode| plain(other.timing) == plain(mode.timing);
    [mode]
        .into_iter()
        .chain(catalogue().filter(same))
        .find_map(|mode| mode.id.cta())
        .map_or(0, |entry| entry.vic)
}

fn with_faults(mut timing: Timing, hdmi: bool, faults: &Faults) -> Timing {
    let has = |rule: &Rule| faults.has(rule);
    let Timing { h, v, pixel_clock_hz: clock_hz, .. } = &mut timing;
    if has(&standard::OFF_STANDARD) {
        (h.front, h.back) = (h.front + 1, h.back.saturating_sub(1));
    }
    if has(&standard::UNKNOWN) {
        (h.back, v.back) = (h.back + h.total() / 2, v.back + v.total() / 2);
    }
    if has(&standard::RESCALED) {
        // An odd total keeps the new pixels off the mode's grid.
        let (total, scaled_total) = (h.total(), (h.total() * 5 / 8) | 1);
        let scaled = |pixels: u32| (pixels * scaled_total + total / 2) / total;
        let (active, sync, back) = (scaled(h.active), scaled(h.sync), scaled(h.back));
        *h = Axis { active, sync, back, front: scaled_total.saturating_sub(active + sync + back), ..*h };
        *clock_hz = *clock_hz * u64::from(scaled_total) / u64::from(total);
    }
    h.positive ^= has(&standard::POLARITY);
    // Not round numbers, which would pass for a testbench's.
    let out_of_range_hz = if *clock_hz < 100_000_000 {
        23_456_000
    } else if hdmi {
        351_234_000
    } else {
        171_234_000
    };
    let clocks_hz = [
        (&standard::CLOCK_OFFSET, *clock_hz + *clock_hz / 200),
        (&standard::TESTBENCH_CLOCK, 500_000_000),
        (&link::CLOCK_RANGE, out_of_range_hz),
        (&link::PEL_RATE, (*clock_hz).max(93_456_000)),
    ];
    *clock_hz = clocks_hz.into_iter().find(|(rule, _)| has(rule)).map_or(*clock_hz, |(_, clock_hz)| clock_hz);
    timing
}

/// SplitMix64, so that a seed gives the same places in every release.
pub(super) fn draw(seed: &mut u64, range: std::ops::Range<u32>) -> u32 {
    *seed = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)]
        .iter()
        .fold(*seed, |z, (shift, factor)| (z ^ z >> shift).wrapping_mul(*factor));
    range.start + (mixed % range.len().max(1) as u64) as u32
}

fn choose_site(fault: &Fault, part: &Part, seed: &mut u64) -> Result<Site, Error> {
    let (width, height) = (part.timing.width(), part.timing.height());
    // Drawn places keep clear of the edges, so that a fault's neighbours are sound.
    let drawn = [
        u32::from(part.frames > 1)..(part.frames - 1).max(u32::from(part.frames > 1) + 1),
        2..height / 2,
        4..width - 8,
    ]
    .map(|range| draw(seed, range));
    let mut place = [0; 3];
    for (index, (name, count)) in
        [("frame", part.frames), ("line", height), ("pixel", width)].into_iter().enumerate()
    {
        place[index] = fault.place[index].unwrap_or(drawn[index]);
        if place[index] >= count {
            return refuse(format!(
                "{}: there is no {name} {}; they run from 0 to {}",
                fault.injection.rule,
                place[index],
                count - 1
            ));
        }
    }
    Ok(Site { frame: place[0], line: place[1], pixel: place[2] })
}
