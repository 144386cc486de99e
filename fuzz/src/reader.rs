//! The readers without the checks, which lets many more files through in the same time.
#![no_main]

use std::io::Cursor;

use plugdisplay::edid::Dump;
use plugdisplay_capture::analog::Waveforms;
use plugdisplay_capture::{Capture, Error, Network};

fn read_all(mut capture: Capture) -> Result<(), Error> {
    if !capture.header().analog_channels.is_empty() {
        capture.voltages().ok();
    }
    let signals: Vec<_> = capture.header().variables.iter().map(|variable| variable.signal).collect();
    let (mut changes, mut time) = (capture.stream(&signals)?, 0);
    while let Some(batch) = changes.next_batch()? {
        for change in batch {
            assert!(std::mem::replace(&mut time, change.time) <= change.time);
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    if Capture::from_reader("fuzzed", Cursor::new(content.to_vec())).and_then(read_all).is_err() {
        Network::parse("fuzzed", content).ok();
        Waveforms::parse("fuzzed", content).ok();
        Dump::from_reader("fuzzed", content).ok();
    }
});
