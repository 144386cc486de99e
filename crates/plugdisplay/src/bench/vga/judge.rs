//! The levels and the syncs of analogue video, held to their limits.

use super::grid::Grid;
use super::levels::{self, SYNC_ON_VIDEO, VideoLevels};
use super::{Raster, clocks};
use crate::bench::gauge::Sheet;
use crate::bench::wave::Wave;
use crate::bench::{Channels, Point};
use crate::finding::{Finding, Place};
use crate::statistics::{median, rank};
use crate::{Options, Role};

/// The brightest level of one colour. A level stretch is free of overshoot, but thin text has none.
fn white_v(pixels: &[f32]) -> f64 {
    let all = || pixels.iter().map(|&volts| f64::from(volts));
    let top_v = rank(all(), 0.9995).unwrap_or(0.0);
    let is_level = |run: &&[f32]| run.iter().all(|volts| f64::from(volts - run[0]).abs() < 0.02 * top_v);
    let stretches = pixels.chunks(12).filter(is_level).map(|run| f64::from(run[run.len() / 2]));
    let top_v = stretches.reduce(f64::max).filter(|&level_v| level_v > 0.85 * top_v).unwrap_or(top_v);
    median(all().filter(|&volts| (volts - top_v).abs() <= 0.04 * top_v.abs())).unwrap_or(0.0)
}

impl Raster<'_> {
    pub(super) fn levels(&self, pixels: &[Vec<f32>], grid: &Grid, sheet: &mut Sheet) -> VideoLevels {
        let mut whites: Vec<(Role, f64)> =
            self.colours.iter().zip(pixels).map(|((role, _), volts)| (*role, white_v(volts))).collect();
        levels::take_misloaded(&mut whites, sheet);
        let white_v = whites.iter().map(|(_, white_v)| *white_v).fold(0.0, f64::max);
        // The middle of a line is picture in every mode, if the line has any.
        let total = grid.total as usize;
        let middles = pixels
            .iter()
            .flat_map(|volts| volts.chunks(total).skip(1))
            .map(|line| &line[total * 3 / 10..total * 9 / 10]);
        let lit = middles
            .filter(|middle| middle.iter().filter(|&&volts| volts > 0.03).count() * 10 > middle.len())
            .flatten()
            .map(|&volts| f64::from(volts));
        let darkest_v = rank(lit.clone(), 0.01)
            .and_then(|least_v| median(lit.filter(|&volts| volts < least_v + 0.02)))
            .unwrap_or(0.0);
        let green = self.colours.iter().find(|(role, _)| *role == Role::Green).unwrap_or(&self.colours[0]).1;
        VideoLevels::new(
            white_v,
            darkest_v,
            self.lines.blank_v(green),
            self.colours.iter().filter_map(|(_, wave)| self.tip_v(wave)).reduce(f64::min),
        )
    }

    fn tip_v(&self, wave: &Wave) -> Option<f64> {
        self.lines.tip_v(wave).filter(|&tip_v| tip_v < -0.12)
    }

    /// Judges the lines' sync, and the wire that the report has as the vertical one.
    pub fn judge_syncs(&self, channels: &Channels, report: &crate::Report, point: Point, sheet: &mut Sheet) {
        let role = if report.signals.contains_key(&Role::Csync) { "csync" } else { "hsync" };
        self.sync.iter().for_each(|wave| clocks::judge_sync(wave, role, point, sheet));
        let vsync = channels.waves.iter().filter(|wave| report.signals.get(&Role::Vsync) == Some(&wave.name));
        vsync.for_each(|wave| clocks::judge_sync(wave, "vsync", point, sheet));
    }

    pub(super) fn judge(&self, levels: &VideoLevels, grid: &Grid, options: &Options, sheet: &mut Sheet) {
        levels.judge(sheet);
        options.edid.iter().for_each(|monitors| levels.compare(monitors, self.sync.is_ok(), sheet));
        self.clock.iter().for_each(|(wave, _)| clocks::judge_pixel_clock(wave, &self.lines, grid, sheet));
        if let Some((role, _)) = self.colours.iter().find(|(role, wave)| {
            self.tip_v(wave).is_some() && (self.sync.is_ok() || matches!(role, Role::Red | Role::Blue))
        }) {
            let message = if self.sync.is_ok() {
                format!("{role} carries syncs beside the separate ones")
            } else {
                format!("{role} carries syncs, which only green may")
            };
            sheet.ledger.push(Finding::new(&SYNC_ON_VIDEO, Place::default(), message));
        }
        let has_broad_pulse = |wave: &&Wave| self.lines.has_broad_pulse(&wave.edges_of(wave.levels()));
        if levels.standard == levels::LevelStandard::Vesa && self.sync.as_ref().is_ok_and(has_broad_pulse) {
            let finding = Finding::new(
                &levels::COMPOSITE_SYNC,
                Place::default(),
                "one wire carries both syncs, beside VESA levels",
            );
            sheet.ledger.push(if options.profile.is_pnd() {
                finding.graded(crate::Severity::Error)
            } else {
                finding
            });
        }
        if !grid.is_resolved {
            sheet.withhold("the porches and the sync's width", "they need two samples a pixel");
        }
        if !grid.is_sure {
            sheet.withhold(
                "the pixel clock and the porches",
                &format!(
                    "the colours' steps do not show it, so a line is taken as {} pixels; --mode settles it",
                    grid.total
                ),
            );
        }
    }
}
