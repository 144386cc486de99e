//! The modes: whether each can exist, and whether the monitor's own limits hold it.

use super::{Report, flaw};
use crate::edid::detailed::{self, Detailed, SLOWEST_USUAL_CLOCK_HZ};
use crate::edid::support::Ranges;
use crate::edid::{Edid, Obstacle, RangeLimits, Record, Source, Ycbcr420, cta, displayid_timing, hdmi};
use crate::rule::Rule;
use crate::rule::Severity::{Error, Note, Warning};

const TIMING: Rule = Rule::new(
    "edid/timing",
    Error,
    "E-EDID 1.4 §3.10.2",
    "A detailed timing cannot exist. A warning if it is not the preferred one or only too slow, a note for a porch of 0.",
    "a number has probably overflowed its field; `pnd edid build` refuses that, or moves the mode to DisplayID",
);
const IMAGE_SIZE: Rule = Rule::new(
    "edid/image-size",
    Note,
    "E-EDID 1.4 §3.10.2",
    "A timing's picture is larger than the screen.",
    "desktops scale text by this size; the base block gives it in cm and a timing in mm",
);
const RANGE: Rule = Rule::new(
    "edid/range-limits",
    Warning,
    "E-EDID 1.4 §3.10.3.3",
    "The range limits hold no mode at all.",
    "a host that applies them may reject every mode; rates over 255 need EDID 1.4",
);
const OUT_OF_RANGE: Rule = Rule::new(
    "edid/out-of-range",
    Note,
    "E-EDID 1.4 §3.10.3.3",
    "A listed mode lies outside the monitor's own limits. A warning if it is the preferred one.",
    "some hosts drop such a mode; widen the limits if the monitor does show it",
);
const NO_MODES: Rule = Rule::new(
    "edid/no-modes",
    Error,
    "E-EDID 1.4 §3.8 to §3.10",
    "The EDID lists no mode. A warning if it has range limits to work from.",
    "hosts fall back on a guess, or show nothing",
);
const NO_VGA: Rule = Rule::new(
    "edid/no-640x480",
    Note,
    "CTA-861 §3.1",
    "A monitor with a CTA-861 extension does not list 640×480 at 60 Hz.",
    "every such monitor must show it; list it among the established timings or as VIC 1",
);
pub const RULES: &[Rule] = &[TIMING, IMAGE_SIZE, RANGE, OUT_OF_RANGE, NO_MODES, NO_VGA];

/// The limits seen so far, over all blocks.
#[derive(Default)]
pub struct Limits {
    ranges: Ranges,
    max_tmds_hz: u64,
    /// Fixed rate link carries what TMDS cannot.
    has_frl: bool,
    cta_at: Option<usize>,
}

impl Limits {
    pub fn check(&mut self, edid: &Edid<'_>, record: &Record<'_>, report: &mut Report<'_>) {
        if record.layout.fields.len() < 2 {
            return;
        }
        if record.is(&detailed::TIMING)
            || record.is(&detailed::TIMING_2)
            || displayid_timing::is_detailed(record)
        {
            timing(edid, record, report);
        } else if let Some(limits) = RangeLimits::of(record) {
            if limits.are_empty() {
                flaw!(
                    report,
                    RANGE,
                    record.offset,
                    "a maximum of the range limits is 0, or under its minimum"
                );
            }
            self.ranges.add(limits);
        } else if record.is(&cta::CTA) {
            self.cta_at.get_or_insert(record.offset);
        } else {
            self.max_tmds_hz = self.max_tmds_hz.max(hdmi::max_tmds_hz(record));
            self.has_frl |= hdmi::is_forum(record) && record.get("frl") > 0;
        }
    }

    pub fn finish(self, edid: &Edid<'_>, report: &mut Report<'_>) {
        let ranged = self.ranges.first().is_some();
        // Panels with variable refresh give the line rate of their fastest mode as both limits.
        let line_rates = self.ranges.first().and_then(|limits| limits.line_rate_hz.as_ref());
        let one_line_rate = line_rates.is_some_and(|rates| rates.start() == rates.end());
        let (mut any, mut vga) = (false, false);
        edid.modes(|listing| {
            any = true;
            vga |= (listing.width, listing.height) == (640, 480) && (listing.refresh_hz - 60.0).abs() < 1.0;
            let Some(timing) = listing.mode.map(|mode| mode.timing) else { return };
            let halved_hz = timing.pixel_clock_hz / 2;
            let link_hz = if listing.ycbcr420 == Ycbcr420::No { timing.pixel_clock_hz } else { halved_hz };
            let over_tmds = self.max_tmds_hz > 0 && !self.has_frl && link_hz > self.max_tmds_hz;
            let mut obstacle = self.ranges.obstacle(&timing).filter(|_| ranged);
            if let Some(Obstacle::ClockTooFast { max_hz, .. }) = obstacle {
                obstacle = obstacle.filter(|_| link_hz > max_hz);
            }
            // DisplayID lists what the base block has no room for, and its limits often have none either.
            let customary = listing.source == Source::DisplayId || one_line_rate;
            let severity = if listing.preferred && !customary { Warning } else { Note };
            if let Some(obstacle) = obstacle {
                flaw!(
                    report,
                    OUT_OF_RANGE as severity,
                    listing.offset,
                    "{listing} is listed, but {obstacle}"
                );
            } else if over_tmds {
                let obstacle = Obstacle::ClockTooFast { hz: link_hz, max_hz: self.max_tmds_hz };
                flaw!(
                    report,
                    OUT_OF_RANGE as severity,
                    listing.offset,
                    "{listing} is listed, but {obstacle}, HDMI's limit here"
                );
            }
        });
        if !any && edid.bytes.len() >= edid.declared_bytes() {
            let severity = if ranged { Warning } else { Error };
            flaw!(
                report,
                NO_MODES as severity,
                if edid.is_structure_2() { 0x7e } else { 35 },
                "no mode is listed"
            );
        } else if let Some(at) = self.cta_at.filter(|_| !vga) {
            flaw!(report, NO_VGA, at, "640×480 at 60 Hz is not listed");
        }
    }
}

fn timing(edid: &Edid<'_>, record: &Record<'_>, report: &mut Report<'_>) {
    let (detailed, offset) = (Detailed::of(record), record.offset);
    let in_descriptor = record.is(&detailed::TIMING);
    if in_descriptor && detailed::is_filler(record) {
        return flaw!(
            report,
            TIMING as Warning,
            offset,
            "a descriptor filled with {:02X}h reads as a timing",
            record.byte(0)
        );
    }
    let (width, height) = (detailed.h.active, detailed.v.active);
    let severity = || match edid.preferred_mode() {
        Some(preferred) if preferred.offset != offset => Warning,
        _ => Error,
    };
    for (axis, name, unit) in [(detailed.h, "horizontal", "pixels"), (detailed.v, "vertical", "lines")] {
        if axis.active == 0 || detailed.pixel_clock_hz == 0 {
            return flaw!(
                report,
                TIMING as severity(),
                offset,
                "a timing of {width}×{height} has no picture or no clock"
            );
        } else if axis.sync == 0 {
            return flaw!(report, TIMING as severity(), offset, "{width}×{height} has no {name} sync pulse");
        } else if axis.back() < 0 {
            let over = -axis.back();
            return flaw!(
                report,
                TIMING as severity(),
                offset,
                "the {name} sync of {width}×{height} ends {over} {unit} after its blanking"
            );
        } else if axis.back() == 0 || axis.front == 0 && !detailed.interlaced {
            flaw!(report, TIMING as Note, offset, "{width}×{height} has a {name} porch of 0");
        }
    }
    if !in_descriptor {
        return;
    }
    if detailed.pixel_clock_hz < SLOWEST_USUAL_CLOCK_HZ {
        flaw!(
            report,
            TIMING as Warning,
            offset,
            "{width}×{height} has a clock under 10 MHz, which some take for filler"
        );
    }
    let base = edid.base();
    let (screen_mm, picture_mm) = (
        [21, 22].map(|at| 10 * u64::from(base.byte(at))),
        ["width_mm", "height_mm"].map(|name| record.get(name)),
    );
    if !screen_mm.contains(&0) && (0..2).any(|axis| picture_mm[axis] >= screen_mm[axis] + 10) {
        let ([across, down], [screen_across, screen_down]) = (picture_mm, screen_mm);
        flaw!(
            report,
            IMAGE_SIZE,
            offset + 12,
            "a picture of {across}×{down} mm lies on a screen of {screen_across}×{screen_down} mm"
        );
    }
}
