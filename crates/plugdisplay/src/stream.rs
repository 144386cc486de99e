//! The pixel stream: what every receiver makes and the one monitor takes.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u32x4};
use plugdisplay_core::hdmi::Avi;

use crate::finding::Ledger;
use crate::vector::{fetch, vectorised};

/// The link during one pixel clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(4))]
pub(crate) struct Sample {
    pub rgb: [u8; 3],
    pub flags: u8,
}

impl Sample {
    // Levels as on the wire: the monitor works out each polarity.
    pub const HSYNC: u8 = 1;
    pub const VSYNC: u8 = 1 << 1;
    pub const DE: u8 = 1 << 2;
    pub const STEREO: u8 = 1 << 3;
    /// A colour bit is x or z.
    pub const UNKNOWN_COLOUR: u8 = 1 << 4;
    /// A sync or DE is x or z, and is held at its last level.
    pub const UNKNOWN_TIMING: u8 = 1 << 5;

    /// HDMI's additions to blanking. An island's guard bands have both.
    pub const ISLAND: u8 = 1 << 6;
    pub const GUARD_BAND: u8 = 1 << 7;

    pub const fn blank(flags: u8) -> Self {
        Self { rgb: [0; 3], flags }
    }

    /// From red in the lowest byte to the flags in the highest.
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        let [red, green, blue, flags] = bits.to_le_bytes();
        Self { rgb: [red, green, blue], flags }
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        u32::from_le_bytes([self.rgb[0], self.rgb[1], self.rgb[2], self.flags])
    }

    /// How many of `samples` have the flags of the first.
    pub fn count_alike(samples: &[Self]) -> usize {
        const STRIDE: usize = 32;
        let Some(first) = samples.first() else { return 0 };
        let is_alike = |stride: &&[Self; STRIDE]| {
            stride.iter().fold(0, |any, sample| any | sample.bits() ^ first.bits()) >> 24 == 0
        };
        let alike = STRIDE * samples.as_chunks().0.iter().take_while(is_alike).count();
        alike + samples[alike..].iter().take_while(|sample| sample.flags == first.flags).count()
    }

    /// Fills `row` as far as there are `samples`, and returns the flags that any of those has.
    pub fn copy_colours(samples: &[Self], row: &mut [[u8; 3]]) -> u8 {
        let count = row.len().min(samples.len());
        // A vector writes four bytes past its four pixels, so the last few go by themselves.
        let (most, rest) = samples[..count].split_at(count.saturating_sub(2) / 4 * 4);
        let bytes = row.as_flattened_mut();
        fetch(most);
        let mut flags = vectorised!(simd => {
            let colours = u8x16::from_fn(simd, |byte| (byte + byte / 3).min(15) as u8);
            let mut any = u8x16::splat(simd, 0);
            for (index, &[a, b, c, d]) in most.as_chunks().0.iter().enumerate() {
                let four = [a.bits().to_le(), b.bits().to_le(), c.bits().to_le(), d.bits().to_le()];
                let four = u32x4::load_array(simd, four).to_bytes();
                four.swizzle_dyn_within_blocks(colours).store_slice(&mut bytes[12 * index..][..16]);
                any |= four;
            }
            any[3] | any[7] | any[11] | any[15]
        });
        for (pixel, sample) in row[most.len()..].iter_mut().zip(rest) {
            (*pixel, flags) = (sample.rgb, flags | sample.flags);
        }
        flags
    }

    pub fn is_lit(self) -> bool {
        self.rgb != [0; 3]
    }
}

/// Why the stream stops for a while.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interruption {
    Reset,
    ClockStopped,
}

/// Where a receiver sends its work.
pub(crate) trait Screen {
    /// Takes the next samples.
    fn show(&mut self, samples: &[Sample]);
    /// Takes the TMDS words from which the next samples will be made, one from each.
    fn show_words(&mut self, lanes: [&[u16]; 3]);
    /// Gives the time of the next sample. Samples between two marks are evenly spaced.
    fn mark(&mut self, time_s: f64);
    /// Says that what follows does not continue what came before.
    fn interrupt(&mut self, why: Interruption, time_s: f64);
    /// Says what the three colour values mean from now on.
    fn describe(&mut self, avi: Avi);
    /// Says by how many samples edges may be off from now on, because the capture was sampled out of step.
    fn blur(&mut self, samples: usize);
    /// The number of samples so far.
    fn position(&self) -> u64;
    /// Takes the receiver's findings, so that the monitor can place them in the picture.
    fn ledger(&mut self) -> &mut Ledger;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_copied_as_one_by_one_at_every_length() {
        let sample = |at: u8| Sample { rgb: [at, at + 100, at + 200], flags: 1 << (at / 3) };
        crate::vector::tried::at_every_level(|| {
            for (count, width) in (0..24).flat_map(|count| (0..24).map(move |width| (count, width))) {
                let (samples, mut row) = ((0..count).map(sample).collect::<Vec<_>>(), vec![[0; 3]; width]);
                let flags = Sample::copy_colours(&samples, &mut row);
                let plain = (0..width).map(|at| samples.get(at).map_or([0; 3], |sample| sample.rgb));
                assert_eq!(row, plain.collect::<Vec<_>>());
                assert_eq!(flags, samples.iter().take(width).fold(0, |any, sample| any | sample.flags));
            }
        });
    }
}
