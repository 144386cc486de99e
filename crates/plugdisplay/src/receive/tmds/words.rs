//! Words of the three lanes. Each lane is kept apart, so that a loop over one can use vector instructions.

use std::ops::{Bound, RangeBounds};

use crate::vector::vectorised;

/// The words that are tested at once, with no branch between them.
const STRIDE: usize = 32;

/// Stands for a word with a bit that is x or z. It is neither data nor control.
pub(crate) const UNKNOWN: u16 = 1 << 10;

/// The three lanes during one pixel clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub lanes: [u16; 3],
    pub time: u64,
}

/// All four lists are equally long.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    pub lanes: [Vec<u16>; 3],
    pub times: Vec<u64>,
}

impl Words {
    pub fn undriven(count: usize) -> Self {
        Self { lanes: [(); 3].map(|()| vec![UNKNOWN; count]), times: vec![0; count] }
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    pub fn span(&self) -> Span<'_> {
        Span { lanes: self.lanes.each_ref().map(Vec::as_slice), times: &self.times }
    }

    #[inline]
    pub fn push(&mut self, word: Word) {
        self.lanes.iter_mut().zip(word.lanes).for_each(|(lane, word)| lane.push(word));
        self.times.push(word.time);
    }

    pub fn extend(&mut self, more: Span) {
        self.lanes.iter_mut().zip(more.lanes).for_each(|(lane, more)| lane.extend_from_slice(more));
        self.times.extend_from_slice(more.times);
    }

    pub fn truncate(&mut self, count: usize) {
        self.lanes.iter_mut().for_each(|lane| lane.truncate(count));
        self.times.truncate(count);
    }

    pub fn drop_first(&mut self, count: usize) {
        self.lanes.iter_mut().for_each(|lane| drop(lane.drain(..count)));
        self.times.drain(..count);
    }
}

/// Some of [`Words`].
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub lanes: [&'a [u16]; 3],
    pub times: &'a [u64],
}

impl Span<'_> {
    pub fn len(&self) -> usize {
        self.times.len()
    }

    #[inline]
    pub fn at(&self, index: usize) -> Word {
        Word {
            lanes: [self.lanes[0][index], self.lanes[1][index], self.lanes[2][index]],
            time: self.times[index],
        }
    }

    pub fn first(&self) -> Option<Word> {
        self.iter().next()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        (0..self.len()).map(|index| self.at(index))
    }

    #[inline]
    pub fn part(self, range: impl RangeBounds<usize>) -> Self {
        let range: (Bound<usize>, Bound<usize>) = (range.start_bound().cloned(), range.end_bound().cloned());
        let [a, b, c] = self.lanes;
        Self { lanes: [&a[range], &b[range], &c[range]], times: &self.times[range] }
    }

    /// How many words come before the first that passes `test`, which should not branch.
    pub fn count_until(&self, test: impl Fn([u16; 3]) -> bool) -> usize {
        let clear = STRIDE * self.first_stride((0..self.len() / STRIDE).map(|stride| stride * STRIDE), &test);
        (clear..self.len()).find(|&index| test(self.at(index).lanes)).unwrap_or(self.len())
    }

    /// How many words there are up to and with the last that passes `test`.
    pub fn count_through_last(&self, test: impl Fn([u16; 3]) -> bool) -> usize {
        let clear = STRIDE
            * self.first_stride((1..=self.len() / STRIDE).map(|stride| self.len() - stride * STRIDE), &test);
        (0..self.len() - clear).rfind(|&index| test(self.at(index).lanes)).map_or(0, |index| index + 1)
    }

    /// How many of the strides with these `starts` come before one in which a word passes `test`.
    fn first_stride(&self, starts: impl Iterator<Item = usize>, test: &impl Fn([u16; 3]) -> bool) -> usize {
        vectorised!({
            let ([a, b, c], mut count) = (self.lanes, 0);
            for start in starts {
                let (a, b, c) =
                    (&a[start..start + STRIDE], &b[start..start + STRIDE], &c[start..start + STRIDE]);
                let mut any = 0;
                for at in 0..STRIDE {
                    any |= u16::from(test([a[at], b[at], c[at]]));
                }
                if any != 0 {
                    break;
                }
                count += 1;
            }
            count
        })
    }
}
