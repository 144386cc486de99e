//! A stretch of the pixel stream, as a rule from one Vsync to the next.

use std::ops::Range;

use crate::finding::Place;
use crate::stream::Sample;

/// What a segment begins or ends with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Boundary {
    /// The start or end of the capture, or an interruption.
    Open,
    /// The leading edge of Vsync, which is high if `positive`.
    Vsync { positive: bool },
    /// The first pixel after a vertical blanking that had no Vsync.
    NextPicture,
    /// Nothing came for so long that the samples could not be held.
    Timeout,
}

impl Boundary {
    pub fn is_vsync(self) -> bool {
        matches!(self, Self::Vsync { .. })
    }

    /// Whether no picture runs across it.
    pub fn parts_pictures(self) -> bool {
        matches!(self, Self::Vsync { .. } | Self::NextPicture)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Segment {
    /// The index of its first sample in the stream.
    pub start: u64,
    pub len: usize,
    /// Its samples, and some of the next segment's so that a last line can be read to its end.
    pub samples: Vec<Sample>,
    /// Each index at which the flags change, with the new ones, so that edges are found without the samples.
    pub changes: Vec<(usize, u8)>,
    /// The flags of the sample before it.
    pub flags_before: Option<u8>,
    /// Stream index and time, rising.
    pub marks: Vec<(u64, f64)>,
    pub begins: Boundary,
    pub ends: Boundary,
    /// The length of the Vsync pulse that it begins with, if that has ended.
    pub vsync_len: Option<usize>,
    /// The first Vsync glitch, and how many there are.
    pub glitches: Option<(usize, u64)>,
}

impl Segment {
    pub fn new(start: u64, begins: Boundary) -> Self {
        Self {
            start,
            len: 0,
            samples: Vec::new(),
            changes: Vec::new(),
            flags_before: None,
            marks: Vec::new(),
            begins,
            ends: Boundary::Open,
            vsync_len: None,
            glitches: None,
        }
    }

    /// Ends the segment at `len`, and returns the one that follows.
    pub fn split(&mut self, len: usize, boundary: Boundary) -> Self {
        (self.len, self.ends) = (len, boundary);
        let start = self.start + len as u64;
        let later_marks = self.marks.partition_point(|&(index, _)| index <= start).saturating_sub(2);
        Self {
            samples: self.samples[len..].to_vec(),
            changes: self
                .changes
                .iter()
                .filter_map(|&(index, flags)| Some((index.checked_sub(len)?, flags)))
                .collect(),
            flags_before: len.checked_sub(1).map_or(self.flags_before, |last| Some(self.samples[last].flags)),
            marks: self.marks[later_marks..].to_vec(),
            ..Self::new(start, boundary)
        }
    }

    /// Each index at which `flag` changes, with its new level; the samples past the end included.
    pub fn edges(&self, flag: u8) -> impl Iterator<Item = (usize, bool)> {
        let mut last = self.flags_before;
        self.changes.iter().filter_map(move |&(index, now)| {
            ((last.replace(now)? ^ now) & flag != 0).then_some((index, now & flag != 0))
        })
    }

    /// The stretches that start in this segment and in which the flags satisfy `chosen`.
    pub fn stretches(&self, chosen: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
        let mut stretches = Vec::new();
        let mut inside = self.flags_before.is_some_and(&chosen);
        let mut start = None;
        for &(index, flags) in &self.changes {
            if chosen(flags) != inside {
                inside = !inside;
                stretches.extend(start.map(|start| start..index));
                start = (inside && index < self.len).then_some(index);
            }
        }
        stretches.extend(start.map(|start| start..self.samples.len()));
        stretches
    }

    pub fn time_s(&self, index: usize) -> f64 {
        let at = self.start + index as u64;
        let after =
            self.marks.partition_point(|&(marked, _)| marked <= at).clamp(1, self.marks.len().max(2) - 1);
        match (self.marks.get(after - 1), self.marks.get(after)) {
            (Some(&(from, from_s)), Some(&(to, to_s))) => {
                from_s + (to_s - from_s) * (at as f64 - from as f64) / (to - from) as f64
            }
            (only, _) => only.map_or(0.0, |&(_, time_s)| time_s),
        }
    }

    pub fn place(&self, index: usize) -> Place {
        Place::in_stream(self.time_s(index), self.start + index as u64)
    }
}
