//! Analogue video to pixels, as logic that the receiver takes.

use super::Raster;
use super::grid::Grid;
use super::levels::VideoLevels;
use super::lines::Lines;
use crate::bench::gauge::Sheet;
use crate::bench::logic::Signal;
use crate::bench::wave::Wave;
use crate::words::counted;
use crate::{Mapping, Options, Role};

/// The name of the clock that is made for the receiver.
const MADE_CLOCK: &str = "recovered_pixel_clock";
/// Two frames of 2048×1536, or twenty of 640×480. Each pixel takes about 100 bytes on its way.
const MOST_PIXELS: usize = 9_000_000;
/// Where the colour burst lies in a line of NTSC or PAL, with some room.
const BURST_S: std::ops::Range<f64> = 4.9e-6..8.4e-6;

/// The pixels as logic, and what was measured on the way.
pub(in crate::bench) struct Sampled {
    pub signals: Vec<Signal>,
    pub map: Vec<Mapping>,
    pub levels: VideoLevels,
    /// How far edges may be off, where the pixels are not resolved or their number is a guess.
    pub blur_pixels: u32,
    /// Where the signals end, if that is before the capture does.
    pub cut_s: Option<f64>,
}

/// Noise, and the tail of a bright pixel, would otherwise count as colour in the blanking.
fn blacken(pixels: &mut [f32], black_v: f32, noise_v: f32) {
    let mut tail_v = 0.0f32;
    for volts in pixels {
        let above_v = *volts - black_v;
        if above_v < 0.002 + 5.5 * noise_v + tail_v {
            *volts = 0.0;
        }
        tail_v = (0.9 * tail_v).max(0.08 * above_v);
    }
}

impl Raster<'_> {
    /// The start of each line and of the next, with the parts of lines at both ends of the capture, as far as
    /// their pixels can be held.
    fn spans(&self, grid: &Grid) -> impl Iterator<Item = (f64, f64)> {
        let Lines { starts_s, period_s, .. } = &self.lines;
        let (first_s, last_s) = (starts_s[0], starts_s[starts_s.len() - 1]);
        [(first_s - period_s, first_s)]
            .into_iter()
            .chain(starts_s.windows(2).map(|pair| (pair[0], pair[1])))
            .chain([(last_s, last_s + period_s)])
            .take(MOST_PIXELS / grid.total as usize)
    }

    /// Each pixel's voltage above its own line's back porch, as a monitor's clamp has it.
    fn pixels(&self, wave: &Wave, grid: &Grid) -> Vec<f32> {
        // The mean over a cycle of the subcarrier leaves composite video's brightness.
        let cycle_s = self.lines.burst_v(wave).and(self.lines.subcarrier_s());
        let at = |start_s: f64, in_line_s: f64, blank_v: f64| {
            let time_s = start_s + in_line_s;
            let Some(cycle_s) = cycle_s else { return wave.at(time_s) - blank_v };
            let above_v = |share: f64| wave.at(time_s + share * cycle_s) - blank_v;
            // The mean would smear the picture into the porches.
            let is_blank =
                |side: f64| [0.0, 0.25, 0.5].into_iter().all(|share| above_v(side * share).abs() < 0.02);
            if BURST_S.contains(&in_line_s) || is_blank(1.0) || is_blank(-1.0) {
                0.0
            } else {
                [-0.375, -0.125, 0.125, 0.375].map(above_v).iter().sum::<f64>() / 4.0
            }
        };
        let (mut blank_v, mut volts) = (self.lines.blank_v(wave), Vec::new());
        for (start_s, end_s) in self.spans(grid) {
            // A broad pulse of the vertical sync has no porch.
            blank_v += self
                .lines
                .porch_v(wave, start_s)
                .map(|porch_v| porch_v - blank_v)
                .filter(|drift_v| drift_v.abs() < 0.12)
                .unwrap_or(0.0)
                * 0.25;
            let pixel_s = (end_s - start_s) / f64::from(grid.total);
            volts.extend(
                (0..grid.total)
                    .map(|pixel| at(start_s, (f64::from(pixel) + grid.middle) * pixel_s, blank_v) as f32),
            );
        }
        volts
    }

    /// `None` if no colour is analogue. `others` are all channels, sliced.
    pub fn sample(&self, mut others: Vec<Signal>, options: &Options, sheet: &mut Sheet) -> Option<Sampled> {
        let waves: Vec<&Wave> = self.colours.iter().map(|(_, wave)| *wave).collect();
        let (start_s, end_s) = waves.first().map(|wave| (wave.start_s, wave.end_s()))?;
        let of_clock = self.clock.map(|(_, period_s)| (self.lines.period_s / period_s).round() as u32);
        let grid =
            Grid::find(&waves, &self.lines, of_clock.or(options.mode.map(|mode| mode.timing.h.total())));
        let mut pixels: Vec<Vec<f32>> = waves.iter().map(|wave| self.pixels(wave, &grid)).collect();
        let levels = self.levels(&pixels, &grid, sheet);
        self.judge(&levels, &grid, options, sheet);
        waves
            .iter()
            .zip(&mut pixels)
            .for_each(|(wave, volts)| blacken(volts, levels.black_v as f32, self.lines.noise_v(wave) as f32));

        let mapping = |role: Role, name: &str| Mapping { role, signal: name.to_owned() };
        let mut map: Vec<Mapping> = self
            .colours
            .iter()
            .map(|(role, wave)| mapping(*role, &wave.name))
            .chain([mapping(Role::Clock, MADE_CLOCK)])
            .collect();
        others.retain(|signal| {
            !waves.iter().chain(self.clock.iter().map(|(wave, _)| wave)).any(|wave| wave.name == signal.name)
        });
        let sync = match &self.sync {
            Ok(wave) => {
                let edges = wave.edges_of(wave.levels());
                if !options.map.iter().any(|given| matches!(given.role, Role::Hsync | Role::Csync)) {
                    map.push(mapping(
                        if self.lines.has_broad_pulse(&edges) { Role::Csync } else { Role::Hsync },
                        &wave.name,
                    ));
                }
                Signal::of_edges(&wave.name, true, &edges)
            }
            Err((wave, edges)) => {
                map.push(mapping(Role::Csync, &format!("sync_on_{}", wave.name)));
                Signal::of_edges(&format!("sync_on_{}", wave.name), true, edges)
            }
        };
        others.retain(|signal| signal.name != sync.name);
        others.push(sync);

        let signal = |name: &str, width: u32| Signal { name: name.to_owned(), width, changes: Vec::new() };
        let (mut clock, mut colours) =
            (signal(MADE_CLOCK, 1), waves.iter().map(|wave| signal(&wave.name, 8)).collect::<Vec<_>>());
        let times = self.spans(&grid).flat_map(|(from_s, to_s)| {
            (0..grid.total).map(move |pixel| (from_s, (to_s - from_s) / f64::from(grid.total), pixel))
        });
        for (index, (from_s, pixel_s, pixel)) in times.enumerate() {
            let time_s = from_s + f64::from(pixel) * pixel_s;
            if time_s >= start_s && time_s + pixel_s <= end_s {
                // The clock rises half a pixel after the sync's edges, where they are steady.
                clock.set(time_s, 0);
                clock.set(time_s + pixel_s / 2.0, 1);
                colours
                    .iter_mut()
                    .zip(&pixels)
                    .for_each(|(colour, volts)| colour.set(time_s, levels.byte(volts[index].into())));
            }
        }
        let lines = self.spans(&grid).count();
        let cut_s = self.lines.starts_s.get(lines - 1).copied();
        if let Some(cut_s) = cut_s {
            let why = "no more are held in memory; export the rest by itself";
            sheet.withhold(&format!("what follows the first {}", counted(lines as u64, "line")), why);
            others.iter_mut().for_each(|signal| signal.changes.retain(|&(time_s, _)| time_s < cut_s));
        }
        Some(Sampled {
            cut_s,
            signals: others.into_iter().chain(colours).chain([clock]).collect(),
            map,
            levels,
            blur_pixels: if grid.is_sure && grid.is_resolved {
                0
            } else {
                1 + (waves[0].step_s * f64::from(grid.total) / self.lines.period_s) as u32
            },
        })
    }

    /// Names the real clock, or none, in place of the one that was made.
    pub fn name_clock(&self, report: &mut crate::Report) {
        report.signals.retain(|_, name| name != MADE_CLOCK);
        report.signals.extend(self.clock.map(|(wave, _)| (Role::Clock, wave.name.clone())));
    }
}
