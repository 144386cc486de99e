//! A link against a monitor's EDID, as findings.

use super::{Compatibility, Judgement, Monitors, Outcome, Signal};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::report::{ModeReport, Video};
use crate::statistics::deviation;
use crate::timing::{Axis, Mode, Scan, Timing};
use crate::{MeasuredAxis, Severity};

rules! {
    UNSUPPORTED = Error "edid/mode-unsupported", "E-EDID 1.4 §3.8 to §3.10",
        "The monitor neither lists the mode nor has range limits that hold it. For a folder: none of them does.",
        "choose a mode that it lists; `pnd edid show` has them";
    UNLISTED = Warning "edid/mode-unlisted", "E-EDID 1.4 §3.10.3.3",
        "The mode is within the monitor's range limits, but not listed. A note if the monitor promises to show such modes.",
        "most monitors show it, perhaps scaled or off centre";
    HDMI_TO_DVI = Error "edid/hdmi-to-dvi", "HDMI 1.4 §8.3.3",
        "HDMI is sent to a monitor whose EDID has no HDMI data block.",
        "send plain DVI, with no guard bands or data islands; this monitor may show them as stripes, or lose sync";
    INPUT = Warning "edid/input", "E-EDID 1.4 §3.6.1",
        "The link is digital and the EDID is that of an analogue input, or the other way round.",
        "a monitor has an EDID for each input; read the one of the connector that you use";
    NOT_JUDGED = Warning "edid/not-judged", "E-EDID 1.4 §3.8 to §3.10",
        "The capture does not show enough of the mode to hold it against the EDID.",
        "simulate at least two Vsync pulses, at the real pixel clock or in a standard mode";
}

/// Judges each mode of `video`, and gives the result for the main one.
pub(crate) fn judge_video(monitors: &Monitors, video: &Video, ledger: &mut Ledger) -> Option<Compatibility> {
    let signal = match video.link {
        link if !link.is_tmds() => Signal::Vga,
        _ if video.hdmi || video.hdmi_framing => Signal::Hdmi,
        _ => Signal::Dvi,
    };
    let mut judge = |mode: &ModeReport, signal: Option<Signal>| {
        let compatibility =
            timing_sent(mode, !video.link.is_tmds()).map(|timing| monitors.judge(&timing, signal));
        let unknown = || {
            vec![Finding::new(
                &NOT_JUDGED,
                Place::default(),
                format!("{} is too little to go on", mode.title()),
            )]
        };
        for finding in compatibility.as_ref().map_or_else(unknown, Compatibility::findings) {
            ledger.push(Finding { first: Place::since(mode.start_s), ..finding });
        }
        compatibility
    };
    let main = judge(&video.main, Some(signal));
    // A mode that lasted less than a field is the seam between two others.
    for mode in video.other_modes.iter().filter(|mode| mode.field_rate_hz.is_some()).take(8) {
        judge(mode, None);
    }
    main
}

/// The timing that the hardware would send, if the capture shows enough of it.
fn timing_sent(mode: &ModeReport, analogue: bool) -> Option<Timing> {
    let (measured, field_rate_hz) = (&mode.timing, mode.field_rate_hz?);
    let clock_hz = Some(mode.real_clock_hz()).filter(|_| mode.real_clock || mode.standard.is_some())?;
    // On VGA only time counts, so a design that has a mode's rates is that mode, however it draws it.
    let scale = clock_hz / measured.pixel_clock_hz;
    let same_rates = |known: &Timing| {
        deviation(mode.line_rate_hz * scale, known.line_rate_hz()) <= 0.01
            && deviation(field_rate_hz * scale, known.field_rate_hz()) <= 0.01
    };
    let named = mode.mode_spec.as_ref().and_then(|spec| spec.parse::<Mode>().ok()).map(|mode| mode.timing);
    if let Some(known) = named.filter(|known| analogue && same_rates(known)) {
        return Some(known);
    }
    let axis = |ours: &MeasuredAxis, theirs: Option<Axis>| {
        let total = ours.total?;
        let active = ours.active.or(theirs.map(|axis| axis.active))?.min(total);
        let sync = ours.sync.unwrap_or(0).min(total - active);
        let front = ours.front.unwrap_or(0).min(total - active - sync);
        Some(Axis {
            active,
            front,
            sync,
            back: total - active - sync - front,
            border: 0,
            positive: ours.positive == Some(true),
        })
    };
    let scan = match mode.standard.map(|standard| standard.scan) {
        _ if measured.interlaced => Scan::Interlaced,
        Some(Scan::InterlacedWholeLines) => Scan::InterlacedWholeLines,
        _ => Scan::Progressive,
    };
    let (h, v) = (mode.standard.map(|standard| standard.h), mode.standard.map(|standard| standard.v));
    Some(Timing {
        pixel_clock_hz: clock_hz.round() as u64,
        scan,
        h: axis(&measured.h, h)?,
        v: axis(&measured.v, v)?,
    })
}

impl Compatibility {
    /// What stands in the way. A folder gives a finding only if none of its monitors takes the mode.
    pub fn findings(&self) -> Vec<Finding> {
        let found = |rule, message: String| Finding::new(rule, Place::default(), message);
        let (mode, mut findings) = (&self.mode, Vec::new());
        if self.each.is_empty() && self.share.unsupported == self.share.monitors {
            findings.push(found(&UNSUPPORTED, format!("no monitor in {} takes {mode}", self.source)));
        }
        for Judgement { monitor, outcome, why, continuous, takes_input, better, .. } in &self.each {
            let name = monitor.title();
            let nearest =
                better.as_ref().map(|better| format!("the nearest mode that it lists is {}", better.words()));
            match outcome {
                Outcome::Listed => {}
                Outcome::InRange => {
                    let promise =
                        if *continuous { "" } else { ", and promises only the modes that it lists" };
                    let finding =
                        found(&UNLISTED, format!("{name} has {mode} only within its range limits{promise}"));
                    let help = nearest
                        .map_or(UNLISTED.help.to_owned(), |nearest| format!("{}; {nearest}", UNLISTED.help));
                    findings.push(
                        finding
                            .graded(if *continuous { Severity::Note } else { Severity::Warning })
                            .help(help),
                    );
                }
                Outcome::Unsupported => {
                    let message =
                        format!("{name} does not take {mode}: {}", why.as_deref().unwrap_or_default());
                    findings.push(
                        found(&UNSUPPORTED, message).help(nearest.unwrap_or(UNSUPPORTED.help.to_owned())),
                    );
                }
            }
            if !takes_input {
                let (link, input) = if self.signal == Some(Signal::Vga) {
                    ("analogue", "digital")
                } else {
                    ("digital", "analogue")
                };
                findings.push(found(
                    &INPUT,
                    format!("the link is {link}, but the EDID of {name} is for its {input} input"),
                ));
            } else if self.signal == Some(Signal::Hdmi) && !monitor.hdmi {
                findings.push(found(&HDMI_TO_DVI, format!("the link is HDMI, but {name} takes only DVI")));
            }
        }
        findings
    }
}
