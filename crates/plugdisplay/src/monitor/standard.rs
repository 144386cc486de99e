//! Holds a measured mode to the standard mode that it is nearest to.

use super::history::Spell;
use super::identify::{Match, Search, is_testbench_clock, xga2_rates};
use super::measurement::MeasuredAxis;
use crate::finding::{Finding, Ledger, Place, rules};
use crate::report::ModeReport;
use crate::statistics::deviation;
use crate::timing::{Axis, ibm};
use crate::words::{counted, decimal, si};

rules! {
    OFF_STANDARD = Warning "timing/off-standard", "VESA DMT, CTA-861, IBM XGA §4",
        "A porch, a sync, the picture's size or the clock differs from the nearest standard mode's.",
        "many monitors cope, or shift the picture; `pnd mode show` prints the standard's constants";
    POLARITY = Warning "timing/polarity", "IBM XGA §4, Figure 4-3",
        "A sync pulse is high where the mode has it low, or the reverse.",
        "invert the sync; monitors use the polarities to tell modes of the same rate apart";
    UNKNOWN = Warning "timing/unknown", "VESA DMT, CTA-861, IBM XGA §4",
        "The timing is near no standard mode.",
        "a monitor shows it only if the rates are within its limits; `pnd mode list` has the standard modes";
    CLOCK_OFFSET = Note "timing/clock-offset", "VESA DMT, CTA-861",
        "The pixel clock is off the mode's by less than 1 %.",
        "monitors accept this";
    TESTBENCH_CLOCK = Note "timing/testbench-clock", "VESA DMT, CTA-861",
        "The clock looks like a testbench's round number, so the mode is matched by counts and rates are not judged.",
        "give the testbench the real clock to have the rates checked; if this is the real clock, it is wrong";
    VSYNC_PHASE = Note "timing/vsync-phase", "CTA-861 §4",
        "Vsync's edges do not coincide with Hsync's leading edge.",
        "nearly every monitor accepts this; to be exact, step the line counter at Hsync's leading edge";
    RESCALED = Note "timing/rescaled", "IBM XGA §4",
        "A VGA line has the mode's timing but another number of pixels.",
        "an analogue monitor sees only the times; a flat panel samples at the mode's own pixels and may blur edges";
}

/// Below this, a clock is the mode's own or its 1000/1001 form.
const SAME_CLOCK: f64 = 0.0015;

/// Judges one mode of the capture.
pub(super) fn judge(spell: &Spell, search: &Search, tick_s: f64, ledger: &mut Ledger) -> ModeReport {
    let (measured, place) = (&spell.measured, Place::since(spell.time_s.start));
    let found = search.nearest(measured, 0);
    let nominal_hz = found.map(|found| found.timing.pixel_clock_hz as f64);
    let real_clock = !is_testbench_clock(measured.pixel_clock_hz, nominal_hz, tick_s);
    let mut report = ModeReport::new(*measured, spell.time_s.start, real_clock, found.as_ref());
    let clock = si(measured.pixel_clock_hz, "Hz");
    let mut findings = Vec::new();
    if !real_clock {
        let nominal = nominal_hz.map_or("no real pixel clock".to_owned(), |hz| {
            format!("not the mode's {}; matched by counts", si(hz, "Hz"))
        });
        let help =
            format!("rates are not judged; if the hardware really runs at {clock}, no monitor will show it");
        findings.push(
            Finding::new(&TESTBENCH_CLOCK, place, format!("the clock is {clock}, {nominal}")).help(help),
        );
    }
    // IBM gives only the rates of these, so any porches are right unless another standard has the mode too.
    let by_rates = xga2_rates(measured).filter(|_| search.wanted.is_none());
    match (found, by_rates) {
        (found, Some(row))
            if found.is_none_or(|found| {
                deviation(measured.line_rate_hz(), found.timing.line_rate_hz()) > 0.01
            }) =>
        {
            report = ModeReport::new(*measured, spell.time_s.start, true, None);
            report.mode =
                Some(format!("IBM XGA-2 {}×{} at {} Hz", row.width, row.height, decimal(row.frame_rate_hz)));
            findings.clear();
        }
        (Some(found), _) => {
            compare(spell, &found, real_clock, search.blur, &mut findings);
            findings.extend(polarity(spell, &found, search));
        }

        (None, _) if search.dual_scan => {}
        (None, _) => {
            let size = measured
                .h
                .active
                .zip(measured.height())
                .map(|(width, height)| format!("{width}×{height} with "));
            let lines = measured.v.total.map(|lines| format!(" and {lines} lines")).unwrap_or_default();
            let line = measured.h.total.unwrap_or(0);
            let message =
                format!("{}{line} pixels a line{lines} is near no standard mode", size.unwrap_or_default());
            findings.push(Finding::new(&UNKNOWN, place, message));
        }
    }
    if let Some(pixels) = spell.vsync_after_hsync.filter(|&pixels| pixels > search.blur && !search.composite)
    {
        let before = measured.h.total.unwrap_or(0).saturating_sub(pixels);
        let (pixels, side) = if before < pixels { (before, "before") } else { (pixels, "after") };
        findings.push(Finding::new(
            &VSYNC_PHASE,
            place,
            format!("Vsync starts {} {side} Hsync does", counted(pixels, "pixel")),
        ));
    }
    findings.into_iter().for_each(|finding| ledger.push(finding));
    report
}

fn compare(spell: &Spell, found: &Match, real_clock: bool, blur: u32, findings: &mut Vec<Finding>) {
    let (measured, timing, place) = (&spell.measured, &found.timing, Place::since(spell.time_s.start));
    let cited = |rule, message: String| Finding::new(rule, place, message).citing(found.mode.id.clause());
    // A rescaled mode's edges fall between the design's pixels.
    let slack = if found.is_rescaled() { (timing.h.total() / 200).max(1) } else { 0 } + blur;
    let h = difference(&measured.h, timing.h, slack, ("Hsync", "line", "pixel"));
    let v = difference(
        &measured.v,
        timing.v,
        0,
        ("Vsync", if measured.interlaced { "field" } else { "frame" }, "line"),
    );
    let mut help = h.as_ref().and_then(|(_, help)| *help).or(v.as_ref().and_then(|(_, help)| *help));
    let mut parts: Vec<String> = h.into_iter().chain(v).map(|(text, _)| text).collect();
    if measured.v.total.is_some() && measured.interlaced != (timing.scan == crate::timing::Scan::Interlaced) {
        parts.push(format!("the scan is {}", if measured.interlaced { "interlaced" } else { "progressive" }));
    }

    let nominal_hz = timing.pixel_clock_hz as f64;
    let off = measured.pixel_clock_hz / nominal_hz - 1.0;
    let side = if off > 0.0 { "above" } else { "below" };
    let clock = format!("the clock is {:.1} % {side} the mode's {}", 100.0 * off.abs(), si(nominal_hz, "Hz"));
    if real_clock && off.abs() > 0.01 {
        help = help.or(parts
            .is_empty()
            .then_some("set the PLL to within 0.5 % of it, or choose a mode whose clock it can make"));
        parts.push(clock);
    } else if real_clock && off.abs() > SAME_CLOCK {
        findings.push(cited(&CLOCK_OFFSET, clock));
    }
    if !parts.is_empty() {
        let constants = format!("`pnd mode show {}` prints the standard's constants", found.mode.id.spec());
        findings.push(cited(&OFF_STANDARD, parts.join("; ")).help(help.map_or(constants, str::to_owned)));
    }
    if found.is_rescaled() {
        let message = format!(
            "the picture is drawn with {} pixels where the mode has {}",
            timing.h.active, found.mode.timing.h.active
        );
        findings.push(Finding::new(&RESCALED, place, message));
    }
}

fn polarity(spell: &Spell, found: &Match, search: &Search) -> Option<Finding> {
    let (measured, timing) = (&spell.measured, &found.timing);
    let sign = |positive: bool| if positive { "positive" } else { "negative" };
    let flipped =
        [("Hsync", &measured.h, timing.h), ("Vsync", &measured.v, timing.v)].map(|(name, ours, theirs)| {
            (ours.positive == Some(!theirs.positive))
                .then(|| format!("{name} is {}, not {}", sign(!theirs.positive), sign(theirs.positive)))
        });
    (flipped.iter().any(Option::is_some) && !search.composite).then(|| {
        let message = match &flipped {
            [Some(_), Some(_)] if timing.h.positive == timing.v.positive => {
                format!("both syncs are {}, not {}", sign(!timing.h.positive), sign(timing.h.positive))
            }
            _ => flipped.iter().flatten().cloned().collect::<Vec<_>>().join("; "),
        };
        let told =
            measured.h.positive.zip(measured.v.positive).and_then(|(h, v)| ibm::lines_for_polarity(h, v));
        let help = match told.filter(|&lines| timing.v.active <= 480 && lines != timing.v.active) {
            _ if !search.analogue && flipped[1].is_none() => {
                "invert Hsync; if blue is wrong too, the + and − wires of lane 0 are swapped".to_owned()
            }
            Some(lines) => {
                format!("invert the sync: these polarities tell a VGA monitor to expect {lines} lines")
            }
            None => POLARITY.help.to_owned(),
        };
        Finding::new(&POLARITY, Place::since(spell.time_s.start), message)
            .citing(found.mode.id.clause())
            .help(help)
    })
}

/// How one axis differs from the standard's, with the cause if the difference has a usual one.
fn difference(
    ours: &MeasuredAxis,
    standard: Axis,
    slack: u32,
    words: (&str, &str, &str),
) -> Option<(String, Option<&'static str>)> {
    let (sync_name, period, unit) = words;
    let differing: Vec<_> =
        ours.beside(&standard.into()).filter(|(_, ours, theirs)| ours.abs_diff(*theirs) > slack).collect();
    let help = match differing[..] {
        [] => return None,
        [("front porch", front, usual), ("back porch", back, usual_back)]
            if front + back == usual + usual_back =>
        {
            let (when, by) = (if front > usual { "late" } else { "early" }, front.abs_diff(usual));
            let help = match (unit, by, when) {
                ("pixel", ..=4, "late") => {
                    Some("sync probably passes more registers than colour, or its comparison is off by one")
                }
                ("pixel", ..=4, _) => {
                    Some("colour probably passes more registers than sync: delay the syncs to match")
                }
                (_, 1, _) => Some("the comparison that makes Vsync is probably off by one"),
                _ => None,
            };
            return Some((format!("{sync_name} is {} {when} against the picture", counted(by, unit)), help));
        }
        [.., ("total", total, usual)] if total == usual + 1 => {
            Some("a counter runs one too far: it must wrap after the total less one")
        }
        _ => None,
    };
    let (totals, parts): (Vec<_>, Vec<_>) = differing.into_iter().partition(|(part, ..)| *part == "total");
    let text = if let [(_, total, usual)] = totals[..] {
        let by = |(part, ours, theirs): &(&str, u32, u32)| {
            format!("{part} {:+}", i64::from(*ours) - i64::from(*theirs))
        };
        let shares = if parts.is_empty() {
            String::new()
        } else {
            format!(" ({})", parts.iter().map(by).collect::<Vec<_>>().join(", "))
        };
        format!("a {period} has {}, not {usual}{shares}", counted(total, unit))
    } else {
        let each = |(part, ours, theirs): &(&str, u32, u32)| {
            format!("the {period}'s {part} is {}, not {theirs}", counted(*ours, unit))
        };
        parts.iter().map(each).collect::<Vec<_>>().join("; ")
    };
    Some((text, help))
}
