//! What is done to every word, in forms that run fast. The tests hold each to its plain form.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u16x32};
use plugdisplay_core::tmds::{CONTROL_WORDS, WORD_BITS, WORD_MASK};

use super::words::{Span, UNKNOWN};
use crate::stream::Sample;
use crate::vector::{fetch, vectorised};

/// The control words are two, and the same with the top bit changed.
#[inline(always)]
pub(super) fn is_control(word: u16) -> bool {
    let low = word & !0x200;
    (low == CONTROL_WORDS[1]) | (low == CONTROL_WORDS[2])
}

/// Whether ten bits, sent over and over, are as busy as only control words are, at any alignment: all but two
/// differ from the next.
#[inline(always)]
pub(super) fn is_busy(group: u16) -> bool {
    let without_lowest = |bits: u16| bits & bits.wrapping_sub(1);
    let second = without_lowest(!(group ^ (group >> 1 | group << (WORD_BITS - 1))) & WORD_MASK);
    (group & UNKNOWN == 0) & (second != 0) & (without_lowest(second) == 0)
}

/// Makes room for `count` more items, and gives them to be filled.
fn grow<T: Clone + Default>(items: &mut Vec<T>, count: usize) -> &mut [T] {
    let start = items.len();
    items.resize(start + count, T::default());
    &mut items[start..]
}

/// Adds the words that start `shift` bits into each of `groups`, but for the last if they reach past it.
pub(super) fn shift_words(groups: &[u16], shift: u32, inversion: u16, words: &mut Vec<u16>) {
    let later = groups.get(usize::from(shift > 0)..).unwrap_or_default();
    vectorised!(words.extend(groups.iter().zip(later).map(move |(&low, &high)| {
        let bits = (low >> shift | high << (WORD_BITS - shift)) & WORD_MASK ^ inversion;
        if (low | high) & UNKNOWN == 0 { bits } else { UNKNOWN }
    })))
}

/// For each lane, whether its words are those that the standard's encoder sends after blanking.
pub(super) fn follow_the_code(line: Span) -> [bool; 3] {
    line.lanes.map(|lane| {
        let ((blocks, rest), mut last) = (lane.as_chunks(), [0; 64]);
        last[..rest.len()].copy_from_slice(rest);
        vectorised!(simd => {
            let (mut half_disparity, mut strays) = (0, 0);
            for block in blocks {
                strays |= stray_words(simd, block, &mut half_disparity);
            }
            strays | stray_words(simd, &last, &mut half_disparity) & ((1 << rest.len()) - 1) == 0
        })
    })
}

/// A bit for each word that the encoder of DVI 1.0 §3.2.2 would not send. The words alone give the disparity before
/// each, as a running sum, so none has to wait for the verdict on the last.
#[inline(always)]
fn stray_words<S: Simd>(simd: S, words: &[u16; 64], half_disparity: &mut i8) -> u64 {
    let (early, late) = (u16x32::from_slice(simd, &words[..32]), u16x32::from_slice(simd, &words[32..]));
    let (low, top) = (early.narrow(late), (early >> 8).relaxed_narrow(late >> 8));
    let balance = low.count_ones().cast_signed() - 4;
    let step = balance + top.count_ones().cast_signed() - 1;
    let mut sum = step + step.shift_elements_right::<1>(0);
    sum += sum.shift_elements_right::<2>(0);
    sum += sum.shift_elements_right::<4>(0);
    sum += sum.shift_elements_right::<8>(0);
    sum += sum.shift_elements_right::<16>(0);
    sum += sum.shift_elements_right::<32>(0);
    let before = sum - step + *half_disparity;
    *half_disparity = half_disparity.wrapping_add(sum[63]);

    // The choice of XOR or XNOR leaves three transitions at most.
    let mischains = ((low ^ (low + low)) & 0xFE).count_ones().simd_gt(3);
    // With nothing to make up for, XNOR is inverted and XOR is not. Otherwise the byte leans against the disparity.
    let is_free = before.simd_eq(0) | balance.simd_eq(0);
    let misleans = is_free & (top - 1).simd_gt(1) | !is_free & (before ^ balance).simd_ge(0);
    (mischains | misleans | top.simd_gt(3)).to_bitmask()
}

/// Adds the pixels of a line. Lanes that are not `live` are black.
pub(super) fn decode(line: Span, live: [bool; 3], flags: u8, samples: &mut Vec<Sample>) {
    let kept = live.map(|live| if live { u16::MAX } else { 0 });
    let byte = |word: u16| {
        let chained = word ^ (word >> 9 & 1).wrapping_neg();
        (chained ^ chained << 1 ^ (word >> 8 & 1).wrapping_sub(1) << 1) & 0xFF
    };
    let (samples, [blues, greens, reds]) = (grow(samples, line.len()), line.lanes);
    vectorised!(for (sample, ((&blue, &green), &red)) in
        samples.iter_mut().zip(blues.iter().zip(greens).zip(reds))
    {
        let unknown = (blue & kept[0] | green & kept[1] | red & kept[2]) / UNKNOWN;
        let low = byte(red) & kept[2] | (byte(green) & kept[1]) << 8;
        let high =
            byte(blue) & kept[0] | (u16::from(flags) | (unknown * u16::from(Sample::UNKNOWN_COLOUR))) << 8;
        *sample = Sample::from_bits(u32::from(low) | u32::from(high) << 16);
    })
}

/// Adds the groups of ten bits in `bytes`, whose lowest bit was sent first. Five bytes make four.
pub(crate) fn unpack(bytes: &[[u8; 5]], groups: &mut Vec<u16>) {
    let (groups, bytes) = (grow(groups, 4 * bytes.len()), bytes.as_flattened());
    fetch(bytes);
    // Each quarter of a vector takes 16 bytes and uses 10, so the last few go by themselves.
    let vectors = bytes.len().saturating_sub(6) / 40;
    let (most, rest) = groups.split_at_mut(32 * vectors);
    vectorised!(simd => {
        let pairs = u16x32::from_fn(simd, |group| (group % 8 * 10 / 8) as u16 * 0x101 + 0x100).to_bytes();
        let lifts = u16x32::from_fn(simd, |group| 1 << (6 - 10 * group % 8));
        for (groups, bytes) in most.as_chunks_mut().0.iter_mut().zip(bytes.array_windows::<46>().step_by(40)) {
            let early = u8x16::from_slice(simd, &bytes[..16]).combine(u8x16::from_slice(simd, &bytes[10..26]));
            let late = u8x16::from_slice(simd, &bytes[20..36]).combine(u8x16::from_slice(simd, &bytes[30..]));
            let pairs = u16x32::from_bytes(early.combine(late).swizzle_dyn_within_blocks(pairs));
            ((pairs * lifts) >> 6).store_array(groups);
        }
    });
    for (group, bit) in rest.iter_mut().zip((320 * vectors..).step_by(10)) {
        *group = u16::from_le_bytes([bytes[bit / 8], bytes[bit / 8 + 1]]) >> (bit % 8) & WORD_MASK;
    }
}

#[cfg(test)]
mod tests {
    use plugdisplay_core::tmds::{self, Encoder};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::words::{Word, Words};
    use super::*;
    use crate::vector::tried::at_every_level;

    #[test]
    fn every_word_is_classed_as_the_plain_tests_do() {
        for word in 0..=UNKNOWN {
            let changes = (0..10).filter(|bit| (word >> bit ^ word >> ((bit + 1) % 10)) & 1 == 1).count();
            assert_eq!(
                (is_control(word), is_busy(word)),
                (tmds::control_signals(word).is_some(), changes == 8)
            );
        }
    }

    #[test]
    fn every_word_is_judged_at_every_disparity_as_the_encoder_does() {
        let mut openings = std::collections::BTreeMap::new();
        for bytes in (0..=u16::MAX).map(u16::to_le_bytes) {
            let mut encoder = Encoder::new();
            let words = bytes.map(|byte| encoder.data(byte));
            openings.insert(encoder.disparity(), words);
        }
        assert_eq!(openings.len(), 9);
        at_every_level(|| {
            for (&disparity, &[first, second]) in &openings {
                for word in 0..=UNKNOWN {
                    let words = [first, second, word];
                    let line = Span { lanes: [&words; 3], times: &[0; 3] };
                    let is_due = tmds::word_for(tmds::decode(word), disparity) == word;
                    assert_eq!(follow_the_code(line), [is_due; 3], "{word:#x} at {disparity}");
                }
            }
        });
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn lines_are_judged_and_decoded_as_word_by_word(
            pixels in prop::collection::vec(any::<[u8; 3]>(), 1..200),
            faults in prop::collection::vec((0..200_usize, 0..3_usize, 0..=UNKNOWN), 0..3),
            live in any::<[bool; 3]>(),
        ) {
            let (mut line, mut encoders) = (Words::default(), [Encoder::new(); 3]);
            for pixel in &pixels {
                line.push(Word { lanes: [0, 1, 2].map(|lane| encoders[lane].data(pixel[lane])), time: 0 });
            }
            faults.into_iter().for_each(|(at, lane, word)| line.lanes[lane][at % pixels.len()] = word);
            let follows = line.lanes.each_ref().map(|lane| {
                let mut encoder = Encoder::new();
                lane.iter().all(|&word| encoder.data(tmds::decode(word)) == word)
            });
            let plain = |Word { lanes, .. }| Sample {
                rgb: [2, 1, 0].map(|lane| if live[lane] { tmds::decode(lanes[lane]) } else { 0 }),
                flags: Sample::DE + Sample::UNKNOWN_COLOUR * u8::from((0..3).any(|lane| live[lane] && lanes[lane] == UNKNOWN)),
            };
            let line = line.span();
            at_every_level(|| {
                let mut samples = Vec::new();
                decode(line, live, Sample::DE, &mut samples);
                assert_eq!(samples, line.iter().map(plain).collect::<Vec<_>>());
                assert_eq!(follow_the_code(line), follows);
                let stops = |lanes: [u16; 3]| lanes[1] > 1015;
                assert_eq!(line.count_until(stops), line.iter().take_while(|word| !stops(word.lanes)).count());
                assert_eq!(line.count_through_last(stops), line.iter().rposition(|word| stops(word.lanes)).map_or(0, |last| last + 1));
            });
        }

        #[test]
        fn words_are_cut_from_bytes_as_bit_by_bit(bytes in prop::collection::vec(any::<[u8; 5]>(), 0..40), shift in 0..10_usize) {
            let bits: Vec<u16> = bytes.as_flattened().iter().flat_map(|byte| (0..8).map(move |bit| u16::from(byte >> bit & 1))).collect();
            let plain = bits.get(shift..).unwrap_or_default().chunks_exact(10).map(|ten| ten.iter().rev().fold(0, |word, bit| word << 1 | bit));
            at_every_level(|| {
                let (mut groups, mut words) = (Vec::new(), Vec::new());
                unpack(&bytes, &mut groups);
                shift_words(&groups, shift as u32, 0, &mut words);
                assert_eq!(words, plain.clone().collect::<Vec<_>>());
            });
        }
    }
}
