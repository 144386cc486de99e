//! Lines to TMDS words, with the faults that lie in the code.

use plugdisplay_core::hdmi::VIDEO_GUARD;
use plugdisplay_core::tmds::{self, CONTROL_WORDS, Encoder, WORD_MASK};

use super::fault::Faults;
use super::raster::Line;
use crate::link;
use crate::receive::hdmi::framing;
use crate::receive::tmds::{lanes, lock};

/// The lane on which single words are spoilt.
const LANE: usize = 1;
/// No encoder sends it, and it is no control word.
const BAD_WORD: u16 = 0x155;

#[derive(Default)]
pub(super) struct Transmitter {
    encoders: [Encoder; 3],
}

impl Transmitter {
    pub fn encode(&mut self, line: &Line, faults: &Faults, words: &mut Vec<[u16; 3]>) {
        words.clear();
        words.extend(line.pixels.iter().map(|pixel| {
            let signals = [u8::from(pixel.hsync) | u8::from(pixel.vsync) << 1, pixel.ctl & 3, pixel.ctl >> 2];
            let mut word = |lane: usize| {
                let encoder = &mut self.encoders[lane];
                if pixel.de { encoder.data(pixel.rgb[2 - lane]) } else { encoder.control(signals[lane]) }
            };
            [word(0), word(1), word(2)]
        }));
        let (frame, row) = (line.frame, line.row);
        let width = line.pixels.iter().take_while(|pixel| pixel.de).count();
        let bad_columns = faults.columns(&lanes::INVALID_SYMBOL, frame, row).chain(faults.columns(
            &link::ERROR_RATE,
            frame,
            row,
        ));
        faults
            .columns(&lanes::ENCODING, frame, row)
            .filter(|&x| x < width)
            .for_each(|x| choose_otherwise(&mut words[..width], x));
        for x in faults.columns(&lanes::DISPARITY, frame, row) {
            words[..width]
                .iter_mut()
                .skip(x.min(width.saturating_sub(4)))
                .take(4)
                .for_each(|word| word[LANE] = WORD_MASK);
        }
        bad_columns.for_each(|x| words[x][LANE] = BAD_WORD);
        faults.columns(&lanes::DE_MISMATCH, frame, row).for_each(|x| words[x][LANE] = CONTROL_WORDS[0]);
        if faults.in_row(&framing::UNANNOUNCED_GUARD, line.next_frame, line.next_row) {
            words
                .iter_mut()
                .rev()
                .take(plugdisplay_core::hdmi::GUARD_WORDS)
                .for_each(|word| *word = VIDEO_GUARD);
        }
    }
}

/// Sends the other word for the first byte from `from` on that has one and keeps the balance with it. The
/// words after it follow from the disparity that this leaves.
fn choose_otherwise(words: &mut [[u16; 3]], from: usize) {
    let other = |word: u16| word ^ lanes::INVERSION;
    let mut disparity: i32 = words[..from].iter().map(|word| tmds::disparity(word[LANE])).sum();
    let mut pending = true;
    if !words[from..].iter().any(|word| tmds::is_data(other(word[LANE]))) {
        words[from][LANE] = tmds::word_for(1, disparity);
    }
    for word in words[from..].iter_mut().map(|word| &mut word[LANE]) {
        *word = tmds::word_for(tmds::decode(*word), disparity);
        if pending
            && tmds::is_data(other(*word))
            && (disparity + tmds::disparity(other(*word))).abs() <= lanes::BALANCED_DRIFT
        {
            (*word, pending) = (other(*word), false);
        }
        disparity += tmds::disparity(*word);
    }
}

/// Faults of the wiring between the encoders and the connector.
pub(super) fn miswire(words: &mut [[u16; 3]], faults: &Faults) {
    if faults.has(&lock::BIT_ORDER) {
        words.iter_mut().for_each(|word| *word = word.map(tmds::reversed));
    }
    if faults.has(&lock::SYNC_LANE) {
        words.iter_mut().for_each(|word| word.swap(0, 2));
    }
    if faults.has(&lock::INVERTED) {
        words.iter_mut().for_each(|word| word[2] ^= WORD_MASK);
    }
    if faults.has(&lock::DEAD_LANE) {
        words.iter_mut().for_each(|word| word[LANE] = 0);
    }
}
