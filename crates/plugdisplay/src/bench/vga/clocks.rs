//! The electrical limits of the syncs (P&D §4.5.3.3) and the pixel clock (§4.5.4).

use super::grid::Grid;
use super::lines::Lines;
use crate::bench::Point;
use crate::bench::gauge::{Sheet, at_least, at_most};
use crate::bench::wave::{Wave, stay_s, times_of};
use crate::finding::rules;
use crate::statistics::common_phase;

/// A checklist looks for this among the verdicts that are withheld.
pub(crate) const CLOCK_SHAPE: &str = "the pixel clock's shape and phase";

rules! {
    SYNC = Warning "analog/sync", "P&D Table 4-3",
        "A sync must pass 2.0 and 0.8 V, or at point S 2.4 and 0.5 V, with edges under 10 ns.",
        "drive it from a 3.3 V or 5 V buffer with a small series resistor, and do not load it with 75 Ω";
    PIXEL_CLOCK = Warning "analog/pixel-clock", "P&D §4.5.4",
        "The pixel clock beside analogue video is outside a limit for its size, offset, edges, ringing or phase.",
        "drive it as a colour is driven, 0.7 V into 75 Ω, and let it rise in the middle of each pixel";
}

pub(super) fn judge_sync(wave: &Wave, label: &str, point: Point, sheet: &mut Sheet) {
    let levels = wave.levels();
    if wave.is_logic || levels.swing_v() < 0.3 {
        return;
    }
    let (high_v, low_v) = if point == Point::S { (2.4, 0.5) } else { (2.0, 0.8) };
    sheet.judge(&SYNC, format!("{label} high"), levels.high_v, "V", at_least(high_v));
    sheet.judge(&SYNC, format!("{label} low"), levels.low_v, "V", at_most(low_v));
    let edges = wave.edges_of(levels);
    let Some(slower_s) = [true, false]
        .into_iter()
        .filter_map(|rising| wave.transition_s(&edges, rising, levels, 0.2))
        .reduce(f64::max)
    else {
        return;
    };
    // Sampling adds up to a step to an edge, so only a slower edge than that is known to be slow.
    if (10e-9..10e-9 + wave.step_s).contains(&slower_s) {
        sheet.withhold(&format!("the edges of {label}"), "10 ns needs a higher sample rate");
    } else {
        sheet.judge(&SYNC, format!("{label} edge"), slower_s, "s", at_most(10e-9));
    }
}

pub(super) fn judge_pixel_clock(wave: &Wave, lines: &Lines, grid: &Grid, sheet: &mut Sheet) {
    let (levels, extremes, period_s) =
        (wave.levels(), wave.extremes(), lines.period_s / f64::from(grid.total));
    if wave.is_logic {
        return;
    }
    sheet.judge(&PIXEL_CLOCK, "clock amplitude", levels.swing_v(), "V", 0.6..=0.8);
    // The offset has no tolerance of its own, so it gets the amplitude's.
    sheet.judge(&PIXEL_CLOCK, "clock offset", levels.low_v, "V", -0.1..=0.1);
    if period_s < 10.0 * wave.step_s {
        return sheet.withhold(CLOCK_SHAPE, "it needs 10 samples a period");
    }
    let edges = wave.edges_of(levels);
    if let Some(rise_s) = wave.transition_s(&edges, true, levels, 0.1) {
        sheet.judge(&PIXEL_CLOCK, "clock rise", rise_s, "s", at_most(0.2 * period_s));
    }
    let low_s = stay_s(&wave.edges(0.1, 0.02), false).unwrap_or(0.0);
    sheet.judge(&PIXEL_CLOCK, "clock low time", 100.0 * low_s / period_s, "%", at_least(35.0));
    sheet.judge(
        &PIXEL_CLOCK,
        "clock ringing",
        (extremes.high_v - levels.high_v).max(levels.low_v - extremes.low_v),
        "V",
        at_most(0.15),
    );
    let places = times_of(&edges, true)
        .into_iter()
        .filter_map(|time_s| Some(lines.place(time_s)? * f64::from(grid.total)));
    if let Some((phase, _)) = common_phase(places) {
        let late = phase - grid.middle;
        sheet.judge(
            &PIXEL_CLOCK,
            "clock skew",
            (late - late.round()) * period_s,
            "s",
            -0.25 * period_s..=0.25 * period_s,
        );
    }
}
