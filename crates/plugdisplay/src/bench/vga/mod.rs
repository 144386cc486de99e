//! Analogue video (P&D §4.5, P&D-A §4): finds its channels, to be sampled by [`sample`] and judged by [`judge`].

pub(super) mod clocks;
mod grid;
mod judge;
pub(super) mod levels;
mod lines;
mod sample;

use super::Channels;
use super::wave::{Edge, Wave, clock_period_s};
use crate::Role;
use lines::Lines;

/// An unloaded colour stays below this, and logic goes above it.
const LOGIC_V: f64 = 2.2;

pub(super) struct Raster<'a> {
    lines: Lines,
    /// The wire with the lines' syncs, or else the colour that carries them, with their edges.
    sync: Result<&'a Wave, (&'a Wave, Vec<Edge>)>,
    colours: Vec<(Role, &'a Wave)>,
    /// With its period.
    clock: Option<(&'a Wave, f64)>,
}

fn is_small(wave: &Wave) -> bool {
    !wave.is_logic && wave.levels().swing_v() < LOGIC_V && wave.extremes().swing_v() < 1.5 * LOGIC_V
}

fn moves(wave: &Wave) -> bool {
    wave.span_v() > 0.12
}

impl<'a> Raster<'a> {
    pub fn find(channels: &'a Channels) -> Option<Self> {
        let named_sync = [Role::Hsync, Role::Csync].into_iter().filter_map(|role| channels.of(role));
        let wired = named_sync
            .chain(channels.nameless().filter(|wave| !is_small(wave)))
            .find_map(|wave| Some((Lines::of(&wave.edges_of(wave.levels()))?, Ok(wave))));
        let carriers = [Role::Green, Role::Mono, Role::Luma].into_iter().filter_map(|role| channels.of(role));
        let on_video = || {
            carriers
                .chain(channels.nameless())
                .filter(|wave| !wave.is_logic)
                .find_map(|wave| Lines::on_video(wave).map(|(lines, edges)| (lines, Err((wave, edges)))))
        };
        // A sync that is too weak is still larger than a colour, and shorter than a blanking.
        let weak = || {
            channels.nameless().filter(|wave| wave.levels().swing_v() > 1.1).find_map(|wave| {
                Some((Lines::of(&wave.edges_of(wave.levels())).filter(Lines::has_short_sync)?, Ok(wave)))
            })
        };
        let (lines, sync) = wired.or_else(on_video).or_else(weak)?;

        // A pattern of single pixels ticks too, but stops for the blanking.
        let ticking = |wave: &'a Wave| {
            let edges = wave.edges_of(wave.levels());
            let period_s = clock_period_s(&edges)
                .filter(|period_s| (100.0..8000.0).contains(&(lines.period_s / period_s)))?;
            let mean_s = 2.0 * (edges[edges.len() - 1].time_s - edges[0].time_s) / (edges.len() - 1) as f64;
            (mean_s < 1.05 * period_s).then_some((wave, mean_s))
        };
        let clock = channels.of(Role::Clock).into_iter().chain(channels.nameless()).find_map(ticking);
        let mut colours: Vec<(Role, &Wave)> =
            Role::COLOURS.into_iter().filter_map(|role| Some((role, channels.of(role)?))).collect();
        if colours.is_empty() {
            colours
                .extend(channels.of(Role::Mono).or(channels.of(Role::Luma)).map(|wave| (Role::Mono, wave)));
        }
        if colours.is_empty() {
            let is_other = |wave: &&Wave| {
                is_small(wave)
                    && !sync.as_ref().is_ok_and(|sync| sync.name == wave.name)
                    && wave.levels().low_v < LOGIC_V
                    && clock.is_none_or(|(clock, _)| clock.name != wave.name)
            };
            let mut small: Vec<&Wave> = channels.nameless().filter(is_other).collect();
            // A colour may be black throughout, so a still channel stays if it makes the third.
            if small.len() != 3 {
                small.retain(|wave| moves(wave));
            }
            colours = match (&small[..], &sync) {
                ([_, _, _, ..], _) | ([_, _], Ok(_)) => Role::COLOURS.into_iter().zip(small).collect(),
                (_, Err((carrier, _))) => vec![(Role::Mono, *carrier)],
                _ => small.into_iter().map(|wave| (Role::Mono, wave)).collect(),
            };
        }
        // Colours at logic levels are those before the DAC.
        colours.retain(|(_, wave)| !wave.is_logic && (sync.is_err() || is_small(wave)));
        Some(Self { lines, sync, colours, clock })
    }

    /// The size of the colour burst on a channel, and whether the lines are NTSC's.
    pub fn burst_v(&self, wave: &Wave) -> Option<(f64, bool)> {
        Some((self.lines.burst_v(wave)?, self.lines.period_s < 63.8e-6))
    }

    pub fn has_analogue_sync(&self) -> bool {
        self.sync.as_ref().is_ok_and(|wave| !wave.is_logic)
    }
}
