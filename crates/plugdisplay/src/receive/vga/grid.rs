//! Chooses how long a pixel lasts: the mode's own pixel if the edges allow it, else the design's.

use plugdisplay_core::timing::{Timing, catalogue};

use super::Edge;
use crate::statistics::{common_phase, deviation, gaps, off_whole, quantile, steady_value};
use crate::stream::Sample;

const MAX_LINE_PIXELS: u32 = 8192;
/// In a field whose pixels do not show. It is about the raster of 4096×2160.
const MAX_GUESSED_PIXELS: f64 = 12e6;
/// How far a line may be from a mode's and still be meant as that mode.
const NEAR_MISS: f64 = 0.03;

/// The lines from which their length is taken.
const MEASURED_LINES: usize = 128;

/// In clocks, or in ticks if there is no clock.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub pixel: f64,
    /// Where in a pixel to sample, from 0 to 1.
    pub sample_phase: f64,
    pub line: Option<f64>,
    /// Where the first line of that length starts. What comes before it is laid on its grid.
    pub first_start: Option<u64>,
    /// A line starts where Hsync rises, not where it falls.
    pub starts_rising: bool,
    /// How far edges wander because the capture was sampled out of step with the pixels.
    pub jitter: f64,
}

/// What the edges show of the raster.
struct Raster {
    clocked: bool,
    line: f64,
    line_s: f64,
    /// The share of the line that the sync pulse takes.
    sync_share: f64,
    field_lines: Option<f64>,
    /// The lines before the first Vsync, which are no more than a field has.
    opening_lines: f64,
    /// Each distance from the start of a line at which colour changes.
    offsets: Vec<f64>,
    starts_rising: bool,
    jitter: f64,
}

fn rises(edges: &[Edge], flag: u8) -> impl Iterator<Item = &Edge> {
    edges.windows(2).filter(move |pair| pair[1].rises_from(&pair[0], flag)).map(|pair| &pair[1])
}

/// Each high stretch of the Hsync wire: its start and its length.
fn high_stretches(edges: &[Edge]) -> Vec<(u64, u64)> {
    let level = |edge: &Edge| edge.sample.flags & Sample::HSYNC != 0;
    let changes: Vec<&Edge> =
        edges.windows(2).filter(|pair| level(&pair[0]) != level(&pair[1])).map(|pair| &pair[1]).collect();
    changes
        .windows(2)
        .filter(|pair| level(pair[0]))
        .map(|pair| (pair[0].position, pair[1].position - pair[0].position))
        .collect()
}

/// Where each vertical interval of composite sync starts.
fn broad_pulse_groups(edges: &[Edge]) -> Vec<u64> {
    let pulses = high_stretches(edges);
    let usual = quantile(pulses.iter().map(|pulse| pulse.1), 0.5).unwrap_or(0);
    let broad: Vec<usize> = (0..pulses.len()).filter(|&index| pulses[index].1 > 2 * usual).collect();
    broad.chunk_by(|a, b| b - a < 8).map(|group| pulses[group[0]].0).collect()
}

/// Whether composite sync has shown a whole field after start-up.
pub(super) fn has_fields(edges: &[Edge]) -> bool {
    broad_pulse_groups(edges).len() >= 3
}

impl Grid {
    pub fn choose(edges: &[Edge], clocked: bool, composite: bool, tick_s: f64) -> Self {
        let Some(raster) = Raster::measure(edges, clocked, composite, tick_s) else {
            let shortest = quantile(gaps(&edges.iter().map(|edge| edge.position).collect::<Vec<_>>()), 0.05);
            let span = edges.last().map_or(0, |last| last.position - edges[0].position);
            let pixel = if clocked {
                1
            } else {
                shortest.unwrap_or(1).clamp((span >> 22).max(1), (span >> 10).max(1))
            };
            return Self {
                pixel: pixel as f64,
                sample_phase: 0.5,
                line: None,
                first_start: None,
                starts_rising: true,
                jitter: 0.0,
            };
        };
        let pixel = raster.line / f64::from(raster.pixels_of_a_mode().unwrap_or_else(|| raster.own_pixels()));
        // Colour that comes up to half a pixel after sync is late, not early; sample in its middle.
        let is_early = |phase: f64| phase > 0.501 || phase > 0.499 && raster.is_half_a_pixel_early(pixel);
        let phase = raster.colour_phase(pixel).map_or(0.0, |(phase, _)| phase - f64::from(is_early(phase)));
        let sample_phase = if clocked && pixel <= 1.0 { 0.5 } else { (phase + 0.5).clamp(0.01, 0.99) };
        let starts =
            edges.windows(2).filter(|pair| pair[1].turns_from(&pair[0], Sample::HSYNC, raster.starts_rising));
        let starts: Vec<u64> = starts.map(|pair| pair[1].position).take(MEASURED_LINES).collect();
        let is_usual =
            |pair: &&[u64]| ((pair[1] - pair[0]) as f64 - raster.line).abs() <= raster.jitter + pixel / 8.0;
        Self {
            pixel,
            sample_phase,
            first_start: starts.windows(2).find(is_usual).map(|pair| pair[0]),
            line: Some(raster.line),
            starts_rising: raster.starts_rising,
            jitter: raster.jitter,
        }
    }
}

impl Raster {
    fn measure(edges: &[Edge], clocked: bool, composite: bool, tick_s: f64) -> Option<Self> {
        let line_flag =
            [Sample::HSYNC, Sample::DE].into_iter().find(|&flag| rises(edges, flag).nth(2).is_some())?;
        let highs: Vec<u64> =
            high_stretches(edges).iter().take(MEASURED_LINES).map(|pulse| pulse.1).collect();
        // Only the first mode counts, if there are several.
        let first_gaps = |of: fn(&Edge) -> u64| {
            gaps(&rises(edges, line_flag).take(MEASURED_LINES).map(of).collect::<Vec<_>>())
        };
        let lengths = first_gaps(|edge| edge.position);
        let ((line, _), (line_ticks, _)) =
            (steady_value(&lengths)?, steady_value(&first_gaps(|edge| edge.time))?);
        let high_share = steady_value(&highs).map_or(0.0, |(high, _)| high / line);
        let starts_rising = high_share < 0.5;
        let jitter = if clocked { 0.0 } else { jitter(&lengths, &highs, line) };
        let (offsets, mode_end) =
            colour_offsets(edges, line_flag, starts_rising, Flywheel::new(line, jitter));

        let mut field_starts = if composite {
            broad_pulse_groups(edges)
        } else {
            rises(edges, Sample::VSYNC).map(|edge| edge.position).collect()
        };
        field_starts.retain(|&start| start < mode_end && (start - edges[0].position) as f64 > 2.0 * line);
        let field_lines = gaps(&field_starts).into_iter().max().map(|field| field as f64 / line);
        let opening_lines =
            field_starts.first().map_or(0.0, |start| (start - edges[0].position) as f64 / line);
        let sync_share = high_share.min(1.0 - high_share);
        (line > 0.0).then_some(Self {
            clocked,
            line,
            line_s: line_ticks * tick_s,
            sync_share,
            field_lines,
            opening_lines,
            offsets,
            starts_rising,
            jitter,
        })
    }

    fn colour_phase(&self, pixel: f64) -> Option<(f64, f64)> {
        common_phase(self.offsets.iter().map(|offset| offset / pixel))
    }

    /// Whether the picture starts or ends half a pixel before a mode's, as when only the syncs pass a
    /// register at twice the pixel clock.
    fn is_half_a_pixel_early(&self, pixel: f64) -> bool {
        let is_before = |offset: Option<&f64>, edge: u32| {
            offset.is_some_and(|offset| (offset / pixel + 0.5 - f64::from(edge)).abs() < 0.01)
        };
        catalogue().filter(|mode| self.distance(&mode.timing).is_some()).map(|mode| mode.timing.h).any(|h| {
            deviation(self.line / pixel, f64::from(h.total())) < 1e-6
                && (is_before(self.offsets.first(), h.sync + h.back)
                    || is_before(self.offsets.last(), h.total() - h.front))
        })
    }

    /// Whether every edge lies on a grid of `pixels` to the line. `slack` is the share of a pixel by
    /// which they may miss it.
    fn fits(&self, pixels: u32, slack: f64) -> bool {
        let pixel = self.line / f64::from(pixels);
        if self.jitter > 2.0 * slack * pixel {
            return self.fits_blurred(pixel);
        }
        let on_clock =
            off_whole(pixel) < 1e-6 || off_whole(1.0 / pixel) < 1e-6 || (pixel > 3.0 && slack > 0.1);
        let tightness = (slack * std::f64::consts::TAU).cos();
        (!self.clocked || on_clock)
            && off_whole(self.sync_share * f64::from(pixels)) <= 2.0 * slack
            && self.colour_phase(pixel).is_none_or(|(_, agreement)| agreement >= tightness.max(0.85))
    }

    /// Whether the sync is whole pixels, and the edges gather at one phase or at two that are close.
    fn fits_loosely(&self, pixel: f64) -> bool {
        let sync_fits = off_whole(self.sync_share * self.line / pixel) < 1e-6;
        sync_fits && self.colour_phase(pixel).is_none_or(|(_, agreement)| agreement >= 0.6)
    }

    /// The same for edges that sampling has spread evenly over the jitter, which blurs the grid by a known amount.
    fn fits_blurred(&self, pixel: f64) -> bool {
        let blur = std::f64::consts::PI * self.jitter / pixel;
        let by_chance = 4.0 / (self.offsets.len() as f64).sqrt();
        let needed = (0.5 * blur.sin() / blur).max(by_chance.min(0.7));
        pixel > 1.2 * self.jitter && self.colour_phase(pixel).is_none_or(|(_, agreement)| agreement >= needed)
    }

    /// How unlike a mode this raster is, if it could be meant as that mode at all.
    fn distance(&self, timing: &Timing) -> Option<f64> {
        let sync = (self.sync_share / (f64::from(timing.h.sync) / f64::from(timing.h.total())) - 1.0).abs();
        let rate = deviation(1.0 / self.line_s, timing.line_rate_hz());
        let Some(lines) = self.field_lines else {
            // Less than a field: the line rate has to tell, or else a sync of exactly the mode's share.
            return (rate < 0.02 && sync < 0.1 || sync < 1e-6).then_some(rate.min(0.02) + sync);
        };
        let lines = deviation(lines, timing.line_rate_hz() / timing.field_rate_hz());
        (lines < 0.015 && (sync < 0.25 || self.sync_share == 0.0))
            .then_some(10.0 * lines + sync.min(0.25) + rate.min(0.02))
    }

    fn pixels_of_a_mode(&self) -> Option<u32> {
        let mut modes: Vec<(f64, u32)> = catalogue()
            .filter_map(|mode| Some((self.distance(&mode.timing)?, mode.timing.h.total())))
            .collect();
        modes.sort_by_key(|&(distance, total)| ((distance * 1e4) as u32, total));
        let totals = || modes.iter().map(|&(_, total)| total);
        // With too little to go by, a clock that gives a mode's line is that mode's clock.
        let own = totals()
            .find(|&total| self.clocked && self.field_lines.is_none() && f64::from(total) == self.line);
        // Among the many fine grids near a wide mode's, one always fits by chance.
        let coarsest = totals().min()?;
        let near = |total: u32| {
            (1..=(f64::from(total) * NEAR_MISS) as u32).flat_map(move |miss| [total - miss, total + miss])
        };
        // A design that divides its clock may pass some colours through one more register than others.
        let divides = |total: u32| {
            let pixel = self.line / f64::from(total);
            self.clocked
                && total == coarsest
                && pixel > 1.0
                && off_whole(pixel) < 1e-6
                && self.fits_loosely(pixel)
        };
        own.or_else(|| totals().find(|&total| self.fits(total, 0.03)))
            .or_else(|| totals().find(|&total| divides(total)))
            .or_else(|| {
                totals()
                    .filter(|&total| total <= coarsest + coarsest / 5)
                    .flat_map(near)
                    .find(|&pixels| self.fits(pixels, 0.01))
            })
            .or_else(|| totals().find(|&total| self.fits(total, 0.15)))
    }

    /// The coarsest grid that loses nothing and leaves pixels no wider than they are tall.
    fn own_pixels(&self) -> u32 {
        let lines = self.field_lines.unwrap_or(self.opening_lines);
        let most = ((MAX_GUESSED_PIXELS / lines) as u32).clamp(1024, MAX_LINE_PIXELS);
        let least = ((lines * 1.2) as u32).clamp(16, most);
        if !self.clocked {
            // If no pixel clock shows, the analyser's own samples have to do.
            let samples =
                Some(self.line / self.jitter).filter(|samples| *samples < f64::from(MAX_LINE_PIXELS));
            let fallback = samples.map_or((2 * least).clamp(1024, most), |samples| samples.round() as u32);
            let enough = samples.is_none() || self.offsets.len() >= 64;
            let Some(first) = (least..=MAX_LINE_PIXELS).find(|&pixels| enough && self.fits(pixels, 0.02))
            else {
                return fallback;
            };
            // Edges in only a part of the line fit the grids next to the true one as well.
            let agreement = |pixels: &u32| {
                self.colour_phase(self.line / f64::from(*pixels))
                    .map_or(0, |(_, agreement)| (agreement * 1e3) as u32)
            };
            return (first..=first + first / 100).rev().max_by_key(agreement).unwrap_or(first);
        }
        let clocks = (self.line.round() as u32).max(1);
        // A few broad bars fit a coarse grid by chance.
        let detailed = self.offsets.len() >= 32 && self.field_lines.is_some();
        let coarser = (2..=16)
            .rev()
            .filter(|divisor| detailed && clocks.is_multiple_of(*divisor))
            .map(|divisor| clocks / divisor);
        coarser.into_iter().find(|&pixels| pixels >= least && self.fits(pixels, 0.01)).unwrap_or(clocks)
    }
}

/// How far the lengths of lines and pulses spread, if they do so all along and only a little.
fn jitter(lengths: &[u64], highs: &[u64], line: f64) -> f64 {
    let spread = |values: &[u64]| {
        let usual = quantile(values.iter().copied(), 0.5)?;
        let close: Vec<u64> =
            values.iter().copied().filter(|value| (value.abs_diff(usual) as f64) < line / 100.0).collect();
        // One odd line is a fault of the design.
        let share = (2.5 / close.len() as f64).min(0.34);
        Some(quantile(close.iter().copied(), 1.0 - share)? - quantile(close, share)?)
    };
    spread(lengths).max(spread(highs)).unwrap_or(0) as f64
}

/// The distances from the start of a line at which the picture changes, and where the first mode ends.
fn colour_offsets(
    edges: &[Edge],
    line_flag: u8,
    starts_rising: bool,
    mut flywheel: Flywheel,
) -> (Vec<f64>, u64) {
    let (mut offsets, mut pending, mut strange_lines, mut mode_end) = (Vec::new(), Vec::new(), 0, u64::MAX);
    for pair in edges.windows(2) {
        let position = pair[1].position;
        if pair[1].turns_from(&pair[0], line_flag, starts_rising) {
            let usual = flywheel.sync(position);
            offsets.extend(pending.drain(..).filter(|_| usual));
            strange_lines = if usual { 0 } else { strange_lines + 1 };
            if strange_lines > 32 {
                mode_end = position;
                break;
            }
        }
        let picture = |edge: &Edge| (edge.sample.rgb, edge.sample.flags & Sample::DE);
        pending.extend(flywheel.since_start(position).filter(|_| picture(&pair[0]) != picture(&pair[1])));
    }
    offsets.sort_unstable_by(f64::total_cmp);
    offsets.dedup();
    let stride = offsets.len().div_ceil(2048).max(1);
    (offsets.into_iter().step_by(stride).collect(), mode_end)
}

/// Keeps the start of each line. Where sync edges wander, it follows them only slowly, as a monitor's PLL does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flywheel {
    line: f64,
    jitter: f64,
    /// The last sync edge, and how far after it the line is taken to start.
    start: Option<(u64, f64)>,
}

impl Flywheel {
    pub fn new(line: f64, jitter: f64) -> Self {
        Self { line, jitter, start: None }
    }

    pub fn since_start(&self, position: u64) -> Option<f64> {
        self.start.map(|(edge, lag)| (position - edge) as f64 - lag)
    }

    /// Starts a line at a sync edge, and says whether the line before it had the usual length.
    pub fn sync(&mut self, position: u64) -> bool {
        const GAIN: f64 = 0.15;
        let late = self.since_start(position).map(|length| length - self.line);
        let usual = late.filter(|late| late.abs() <= 1.5 * self.jitter + self.line * 1e-5);
        let lag = usual.filter(|_| self.jitter > 0.0).map_or(0.0, |late| -late * (1.0 - GAIN));
        self.line += usual.unwrap_or(0.0) * GAIN * GAIN / 4.0;
        self.start = Some((position, lag));
        usual.is_some()
    }
}
