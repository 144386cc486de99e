//! Cuts the pixel stream into fields. Nothing is known of Vsync's polarity beforehand: its pulse is
//! whichever level lasts less long than the levels on both sides.

use super::segment::{Boundary, Segment};
use super::size::{MAX_FIELD_LINES, MAX_FIELD_SAMPLES};
use crate::stream::Sample;

const MAX_IDLE_SAMPLES: u64 = 1 << 22;
/// Longer than any Vsync pulse.
const LONG_LINES: u64 = 16;
/// Time marks closer than this add nothing.
const MARK_SAMPLES: u64 = 64;

/// The rising edges of a signal that comes once a line.
#[derive(Clone, Copy, Default)]
struct Beat {
    last: Option<u64>,
    gap: u64,
    /// The last gap that came twice in a row.
    steady_gap: u64,
    count: u64,
}

impl Beat {
    fn rise(&mut self, at: u64) {
        let gap = self.last.replace(at).map_or(0, |last| at - last);
        if gap == std::mem::replace(&mut self.gap, gap) {
            self.steady_gap = gap;
        }
        self.count += 1;
    }
}

/// A level of Vsync that may prove to be the pulse.
#[derive(Clone, Copy)]
struct Candidate {
    start: u64,
    end: u64,
    high: bool,
    follows_longer_level: bool,
}

pub(super) struct Splitter {
    segment: Segment,
    origin: u64,
    hsync: Beat,
    de: Beat,
    /// Vsync's level with glitches taken out, and where it began if that was at an edge.
    vsync_high: bool,
    vsync_since: Option<u64>,
    /// A change of level that has not yet lasted long enough to count.
    vsync_flipped: Option<u64>,
    vsync_edges: u64,
    previous_level_len: Option<u64>,
    candidate: Option<Candidate>,
    pulse_high: Option<bool>,
    /// The last pulse came among the picture's lines, so the blanking has none.
    pulse_in_picture: bool,
    /// The counts of the two beats at the last cut, and the picture lines in the field before it.
    counts_at_cut: (u64, u64),
    last_picture_lines: u64,
}

impl Splitter {
    pub fn new(start: u64) -> Self {
        Self {
            segment: Segment::new(start, Boundary::Open),
            origin: start,
            hsync: Beat::default(),
            de: Beat::default(),
            vsync_high: false,
            vsync_since: None,
            vsync_flipped: None,
            vsync_edges: 0,
            previous_level_len: None,
            candidate: None,
            pulse_high: None,
            pulse_in_picture: false,
            counts_at_cut: (0, 0),
            last_picture_lines: 0,
        }
    }

    pub fn position(&self) -> u64 {
        self.segment.start + self.segment.samples.len() as u64
    }

    /// Moves into the memory of a segment that is done with, which the processor's cache may still hold.
    pub fn reuse(&mut self, Segment { mut samples, .. }: Segment) {
        if samples.capacity() > self.segment.samples.capacity() {
            samples.clone_from(&self.segment.samples);
            self.segment.samples = samples;
        }
    }

    fn line(&self) -> u64 {
        if self.de.steady_gap > 0 && self.hsync.steady_gap == 0 {
            self.de.steady_gap
        } else {
            self.hsync.steady_gap
        }
    }

    pub fn mark(&mut self, time_s: f64) {
        let at = self.position();
        if self.segment.marks.last().is_none_or(|&(last, _)| at - last >= MARK_SAMPLES) {
            self.segment.marks.push((at, time_s));
        }
    }

    pub fn push(&mut self, mut samples: &[Sample], done: &mut Vec<Segment>) {
        while let Some(run @ [_, ..]) = samples.split_off(..Sample::count_alike(samples)) {
            let (at, flags) = (self.position(), run[0].flags);
            let before = self.segment.samples.last().map(|sample| sample.flags).or(self.segment.flags_before);
            match before {
                Some(before) => self.change(at, before ^ flags, flags, done),
                None => self.vsync_high = flags & Sample::VSYNC != 0,
            }
            if before != Some(flags) {
                self.segment.changes.push((self.segment.samples.len(), flags));
            }
            self.segment.samples.extend_from_slice(run);
            self.advance(done);
        }
    }

    fn change(&mut self, at: u64, changed: u8, flags: u8, done: &mut Vec<Segment>) {
        if changed & flags & Sample::HSYNC != 0 {
            self.hsync.rise(at);
        }
        if changed & Sample::VSYNC != 0 {
            if let Some(glitch) = self.vsync_flipped.take() {
                let index = glitch.saturating_sub(self.segment.start) as usize;
                self.segment.glitches.get_or_insert((index, 0)).1 += 1;
            } else {
                self.vsync_flipped = Some(at);
            }
        }
        if changed & flags & Sample::DE != 0 {
            if self.picture_restarts_without_vsync(at) {
                self.cut(at, Boundary::NextPicture, done);
            }
            self.de.rise(at);
        }
    }

    fn picture_restarts_without_vsync(&self, at: u64) -> bool {
        let Some(last) = self.de.last.filter(|_| self.de.steady_gap > 0) else { return false };
        let lines = self.de.count - self.counts_at_cut.1;
        let vsync_moved = self.vsync_flipped.or(self.vsync_since).is_some_and(|edge| edge >= last);
        2 * (at - last) > 5 * self.de.steady_gap
            && lines >= (self.last_picture_lines * 9 / 10).max(8)
            && !(vsync_moved || self.pulse_in_picture || self.candidate.is_some())
    }

    fn advance(&mut self, done: &mut Vec<Segment>) {
        let now = self.position();
        self.confirm_candidate(self.vsync_flipped.unwrap_or(now), done);
        if let Some(edge) = self.vsync_flipped.filter(|edge| now - edge > self.line() / 4) {
            self.end_level(edge);
            self.confirm_candidate(now, done);
        }
        let lines = (self.hsync.count - self.counts_at_cut.0).max(self.de.count - self.counts_at_cut.1);
        let last_beat = self.hsync.last.max(self.de.last).unwrap_or(0).max(self.segment.start);
        // A cut just after an edge of Vsync would lose the pulse before it is confirmed.
        let edge = self.vsync_flipped.or(self.vsync_since);
        let is_pending = edge.is_some_and(|edge| now - edge < 4 * LONG_LINES * self.line());
        let most = |limit: u64| if is_pending { limit + limit / 16 } else { limit };
        if lines > most(MAX_FIELD_LINES)
            || now - last_beat > MAX_IDLE_SAMPLES
            || now - self.segment.start > most(MAX_FIELD_SAMPLES)
        {
            self.cut(now, Boundary::Timeout, done);
        }
    }

    fn end_level(&mut self, edge: u64) {
        // A level that was passed over as a pulse says nothing about the next.
        let previous_len = self.previous_level_len.filter(|_| self.candidate.is_none());
        // Reset makes edges too, before any line has run.
        let start_up = self.hsync.count.max(self.de.count) < 2 && self.vsync_edges < 2;
        self.vsync_edges += 1;
        let start =
            self.vsync_since.filter(|&start| !start_up && previous_len.is_none_or(|len| edge - start <= len));
        self.candidate = start.map(|start| Candidate {
            start,
            end: edge,
            high: self.vsync_high,
            follows_longer_level: previous_len.is_some(),
        });
        if let Some(start) = start {
            self.pulse_in_picture =
                self.de.last.is_some_and(|rise| rise >= start) && edge - start < LONG_LINES * self.line();
        }
        self.previous_level_len = self.vsync_since.filter(|_| !start_up).map(|since| edge - since);
        (self.vsync_since, self.vsync_flipped, self.vsync_high) = (Some(edge), None, !self.vsync_high);
    }

    fn confirm_candidate(&mut self, idle_until: u64, done: &mut Vec<Segment>) {
        let Some(pulse) = self.candidate else { return };
        let idle = idle_until - pulse.end;
        let picture_follows = self.de.last.is_some_and(|rise| rise >= pulse.end);
        if idle > pulse.end - pulse.start
            && (pulse.follows_longer_level || picture_follows || idle > LONG_LINES * self.line())
        {
            self.accept(pulse.start, Some(pulse.end), pulse.high, done);
        }
    }

    fn accept(&mut self, start: u64, end: Option<u64>, high: bool, done: &mut Vec<Segment>) {
        (self.candidate, self.pulse_high) = (None, Some(high));
        if start >= self.segment.start {
            self.cut(start, Boundary::Vsync { positive: high }, done);
            self.segment.vsync_len = end.map(|end| (end - start) as usize);
        }
    }

    fn cut(&mut self, at: u64, boundary: Boundary, done: &mut Vec<Segment>) {
        let next = self.segment.split((at - self.segment.start) as usize, boundary);
        let later_lines = next.edges(Sample::DE).filter(|&(_, high)| high).count() as u64;
        let lines_before = self.de.count.saturating_sub(later_lines).max(self.counts_at_cut.1);
        if self.segment.begins.parts_pictures() {
            self.last_picture_lines = lines_before - self.counts_at_cut.1;
        }
        self.counts_at_cut = (self.hsync.count, lines_before);
        done.push(std::mem::replace(&mut self.segment, next));
    }

    /// Ends the stream. Simulations often stop in a Vsync pulse or just after it, so less evidence does.
    pub fn finish(mut self, done: &mut Vec<Segment>) {
        let (now, long) = (self.position(), LONG_LINES * self.line());
        if let Some(edge) = self.vsync_flipped {
            self.end_level(edge);
        }
        let is_pulse = |splitter: &Self, start: u64, end: u64, high: bool| match splitter.pulse_high {
            Some(pulse_high) => pulse_high == high && end - start <= 4 * long,
            None => {
                end - start <= long
                    && start - splitter.origin > long.min(4 * (end - start)).max(4 * splitter.line())
            }
        };
        if let Some(pulse) =
            self.candidate.filter(|pulse| is_pulse(&self, pulse.start, pulse.end, pulse.high))
        {
            self.accept(pulse.start, Some(pulse.end), pulse.high, done);
        } else if let Some(start) =
            self.vsync_since.filter(|&start| is_pulse(&self, start, now, self.vsync_high))
        {
            self.accept(start, None, self.vsync_high, done);
        }
        self.segment.len = self.segment.samples.len();
        done.push(self.segment);
    }
}
