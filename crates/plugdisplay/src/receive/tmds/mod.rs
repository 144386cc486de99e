//! The TMDS receiver (P&D §5). Wires become groups of ten bits ([`slice`]), those become aligned words
//! ([`align`], with what [`lock`] finds), and words become pixels and syncs ([`decode`]).

pub(crate) mod align;
pub(crate) mod control;
pub(crate) mod decode;
pub(crate) mod kernels;
pub(crate) mod lanes;
pub(crate) mod lock;
mod sampler;
mod slice;
pub(crate) mod words;

use super::Reception;
use super::hdmi::AudioFrame;
use super::wires::Step;
use crate::Profile;
use crate::finding::Ledger;
use crate::roles::Roles;
use crate::stream::{Interruption, Screen};
use align::Aligner;
use decode::Decoder;
use slice::{Sliced, Slicer};
use words::{Span, UNKNOWN, Word, Words};

/// `lane 1 (green)`.
fn lane_name(lane: usize) -> String {
    format!("lane {lane} ({})", ["blue", "green", "red"][lane])
}

/// The names of the lanes for which `chosen` holds.
fn lane_names(chosen: [bool; 3]) -> String {
    match chosen {
        [true, true, true] => "every lane".to_owned(),
        _ => crate::words::listed((0..3).filter(|&lane| chosen[lane]).map(lane_name)),
    }
}

pub(super) struct Receiver {
    slicer: Slicer,
    aligner: Aligner,
    decoder: Decoder,
    tick_s: f64,
}

impl Receiver {
    pub fn new(roles: &Roles, tick_s: f64, profile: Profile) -> Self {
        Self {
            slicer: Slicer::new(roles),
            aligner: Aligner::new(roles, tick_s, profile),
            decoder: Decoder::new(tick_s, profile),
            tick_s,
        }
    }

    pub fn push(&mut self, steps: &[Step], screen: &mut dyn Screen) {
        self.slice(steps, false, screen);
    }

    /// Takes groups of ten bits that were sliced elsewhere.
    pub fn push_groups(&mut self, add: impl FnOnce(&mut Words), screen: &mut dyn Screen) {
        self.aligner.push(add, [0.0; 3], &mut self.decoder, screen);
    }

    /// Sends on all that is held back, and starts afresh.
    pub fn flush(&mut self, screen: &mut dyn Screen) {
        self.slice(&[], true, screen);
        self.aligner.flush(&mut self.decoder, screen);
    }

    fn slice(&mut self, steps: &[Step], last: bool, screen: &mut dyn Screen) {
        let Self { slicer, aligner, decoder, tick_s } = self;
        slicer.push(steps, last, &mut |sliced| match sliced {
            Sliced::Groups(groups, edge_phase_bits) => {
                aligner.push(|held| held.extend(groups), edge_phase_bits, decoder, screen)
            }
            Sliced::ClockStopped(time) => {
                aligner.flush(decoder, screen);
                screen.interrupt(Interruption::ClockStopped, time as f64 * *tick_s);
            }
        });
    }

    pub fn take_audio(&mut self) -> Vec<AudioFrame> {
        self.decoder.take_audio()
    }

    pub fn finish(self, ledger: &mut Ledger) -> Reception {
        Reception { lane_delay_bits: self.aligner.lane_delay_bits(), ..self.decoder.finish(ledger) }
    }
}
