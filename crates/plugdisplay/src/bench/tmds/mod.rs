//! TMDS waveforms: their beat and their bits.

pub(super) mod judge;

use super::beat::Beat;
use super::logic::Signal;
use super::pairs::{Kind, Pair};
use super::wave::{Levels, times_of};
use crate::statistics::common_phase;

pub(super) struct Lanes<'a> {
    pub pairs: Vec<Pair<'a>>,
    beat: Beat,
    /// The pair that the beat is from, if that is a clock.
    clock: Option<usize>,
}

impl<'a> Lanes<'a> {
    pub fn new(mut pairs: Vec<Pair<'a>>) -> Option<Self> {
        // Coarse sampling can hide the beat of data, but not that of a clock.
        let clock = pairs.iter().position(|pair| matches!(pair.kind, Kind::Clock { .. }));
        let source =
            &pairs[clock.or(pairs.iter().position(|pair| matches!(pair.kind, Kind::Data { .. })))?];
        // The first edges of a simulation are those of a line that is still settling.
        let beat = match source.kind {
            Kind::Ragged => None,
            Kind::Clock { period_s } => Beat::of(&times_of(&source.edges[4..], true), period_s / 10.0, 10.0),
            Kind::Data { bit_s } => {
                Beat::of(&source.edges[16..].iter().map(|edge| edge.time_s).collect::<Vec<_>>(), bit_s, 1.0)
            }
        }?;
        for pair in pairs.iter_mut().filter(|pair| pair.is_one_wire()) {
            pair.difference.double_about(pair.levels.at(0.5));
            pair.levels = Levels { low_v: -pair.levels.swing_v(), high_v: pair.levels.swing_v() };
        }
        Some(Self { pairs, beat, clock })
    }

    /// Where each crossing lies in bits from the beat, and the mean of that within a bit.
    fn crossings(&self, pair: &Pair) -> (Vec<f64>, f64) {
        let places: Vec<f64> = pair.edges.iter().filter_map(|edge| self.beat.bits(edge.time_s)).collect();
        let phase = common_phase(places.iter().copied()).map_or(0.0, |(phase, _)| phase);
        (places, phase - phase.round())
    }

    fn bit_starts_s(&self, pair: &Pair) -> Vec<f64> {
        let late_s = self.crossings(pair).1 * self.beat.bit_s;
        self.beat.starts_s[..self.beat.starts_s.len() - 1].iter().map(|start_s| start_s + late_s).collect()
    }

    /// The time that the bits cover.
    pub fn span_s(&self) -> (f64, f64) {
        (self.beat.starts_s[0], self.beat.starts_s[self.beat.starts_s.len() - 1])
    }

    /// Each pair sampled in the middle of its bits, which keeps its skew and drops its jitter.
    pub fn signals(&self) -> Vec<Signal> {
        let retimed = |pair: &Pair| {
            let mut signal = Signal { name: pair.difference.name.clone(), width: 1, changes: Vec::new() };
            for start_s in self.bit_starts_s(pair) {
                signal.set(start_s, u64::from(pair.difference.at(start_s + 0.5 * self.beat.bit_s) > 0.0));
            }
            signal
        };
        self.pairs.iter().map(retimed).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.pairs
            .iter()
            .any(|pair| pair.difference.name == name || pair.wires.iter().any(|wire| wire.name == name))
    }
}
