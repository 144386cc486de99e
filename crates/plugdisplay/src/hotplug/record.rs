//! When each pin is on, and when the video runs.

use std::ops::Range;

use plugdisplay_capture::{Change, SignalId};

use super::Pins;
use crate::roles::{Piece, Role, Roles};

/// Past this many, a pin is only noise, and its later spans are joined.
const MAX_SPANS: usize = 1 << 16;
/// Some lines of any mode.
const VIDEO_PAUSE_S: f64 = 0.5e-3;

/// The times at which something is on, in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Spans(pub Vec<Range<f64>>);

impl Spans {
    /// The parts of `within` that no span covers.
    pub fn gaps(&self, within: &Range<f64>) -> Vec<Range<f64>> {
        let first = self.0.partition_point(|span| span.end <= within.start);
        let overlapping = || self.0[first..].iter().take_while(|span| span.start < within.end);
        let starts = [within.start].into_iter().chain(overlapping().map(|span| span.end));
        let ends = overlapping().map(|span| span.start).chain([within.end]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
    }

    /// The same, with no gap shorter than `least_s`.
    pub fn bridged(&self, least_s: f64) -> Self {
        Self(
            self.0
                .chunk_by(|a, b| b.start - a.end < least_s)
                .map(|run| run[0].start..run[run.len() - 1].end)
                .collect(),
        )
    }
}

/// What a capture shows. A pin that it does not have is `None`.
pub(super) struct Record {
    pub plus5v: Option<Spans>,
    pub hotplug: Option<Spans>,
    pub video: Option<Spans>,
    pub is_tmds: bool,
    pub has_ddc_wires: bool,
    pub end_s: f64,
}

pub(crate) struct Recorder {
    pins: Pins,
    /// For each pin; a span that is still open ends at `u64::MAX`.
    spans: Vec<Vec<Range<u64>>>,
    /// The wire that moves on every line, and when it did.
    video_wire: Option<(Piece, Option<u64>)>,
    video: Vec<Range<u64>>,
    is_tmds: bool,
    tick_s: f64,
}

impl Recorder {
    pub fn new(pins: Pins, video: Option<&Roles>, tick_s: f64) -> Self {
        let wire = |roles: &Roles| {
            [Role::D0, Role::Hsync, Role::Csync]
                .into_iter()
                .find_map(|role| roles.probe(role)?.0.first().copied())
        };
        Self {
            spans: vec![Vec::new(); pins.pins.len()],
            pins,
            video_wire: video.and_then(wire).map(|piece| (piece, None)),
            video: Vec::new(),
            is_tmds: video.is_none_or(|roles| roles.link.is_tmds()),
            tick_s,
        }
    }

    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    pub fn signals(&self) -> impl Iterator<Item = SignalId> {
        self.pins.pins.iter().map(|pin| pin.piece.signal)
    }

    pub fn record(&mut self, batch: &[Change]) {
        let pause = (VIDEO_PAUSE_S / self.tick_s) as u64;
        // A dump with no such pins pays nothing.
        for change in batch.iter().take_while(|_| !self.pins.pins.is_empty()) {
            let bits = |piece: Piece| {
                (change.unknown >> piece.low_bit & piece.mask() == 0)
                    .then_some(change.value >> piece.low_bit & piece.mask())
            };
            for (pin, spans) in self
                .pins
                .pins
                .iter()
                .zip(&mut self.spans)
                .filter(|(pin, _)| pin.piece.signal == change.signal)
            {
                // A pin that nothing drives is pulled to off.
                let (on, full) =
                    (bits(pin.piece) == Some(u64::from(!pin.active_low)), spans.len() >= MAX_SPANS);
                match spans.last_mut() {
                    Some(last) if last.end == u64::MAX => last.end = if on { u64::MAX } else { change.time },
                    Some(last) if on && (full || last.end == change.time) => last.end = u64::MAX,
                    _ => spans.extend(on.then_some(change.time..u64::MAX)),
                }
            }
            if let Some((piece, value)) =
                self.video_wire.as_mut().filter(|(piece, _)| piece.signal == change.signal)
                && std::mem::replace(value, bits(*piece)) != *value
            {
                let full = self.video.len() >= MAX_SPANS;
                match self.video.last_mut() {
                    Some(last) if change.time - last.end <= pause || full => last.end = change.time,
                    _ => self.video.push(change.time..change.time),
                }
            }
        }
    }

    pub(super) fn finish(&self, end_time: u64) -> Record {
        let seconds = |time: u64| time.min(end_time) as f64 * self.tick_s;
        let in_seconds = |spans: &[Range<u64>]| {
            Spans(
                spans
                    .iter()
                    .map(|span| seconds(span.start)..seconds(span.end))
                    .filter(|span| !span.is_empty())
                    .collect(),
            )
        };
        let of = |role| {
            self.pins.pins.iter().position(|pin| pin.role == role).map(|index| in_seconds(&self.spans[index]))
        };
        // A few edges are a reset or a first value, and no video.
        let running = self.video_wire.map(|_| {
            let mut spans = in_seconds(&self.video);
            spans.0.retain(|span| span.end - span.start > VIDEO_PAUSE_S / 4.0);
            spans
                .0
                .last_mut()
                .into_iter()
                .filter(|last| seconds(end_time) - last.end < VIDEO_PAUSE_S)
                .for_each(|last| last.end = seconds(end_time));
            spans
        });
        Record {
            plus5v: of(Role::Plus5v),
            hotplug: of(Role::Hotplug),
            is_tmds: self.is_tmds || of(Role::TmdsOn).is_some(),
            video: of(Role::TmdsOn).or(running),
            has_ddc_wires: self.pins.has_ddc_wires,
            end_s: seconds(end_time),
        }
    }
}
