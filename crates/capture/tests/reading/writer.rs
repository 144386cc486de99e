//! What the writer writes, both readers read.

use std::io::ErrorKind;

use plugdisplay_capture::{Change, Format, SignalId, VcdWriter, Writer};
use proptest::prelude::*;

use crate::common::{Dump, seeded, settle};
use crate::oracle::assert_matches_wellen;

#[test]
fn scopes_and_every_tick_come_back() {
    for decades in -15..=2 {
        let tick_s = format!("1e{decades}").parse().unwrap();
        let mut writer = VcdWriter::new(Vec::new(), tick_s).unwrap();
        for scope in [&["tb", "dut"][..], &["tb", "monitor"], &["tb"], &[]] {
            writer.scope(scope).unwrap();
            writer.variable("clk", 1).unwrap();
        }
        let dump = Dump::bytes(writer.finish(9).unwrap());
        assert_eq!(dump.paths(), ["tb.dut.clk", "tb.monitor.clk", "tb.clk", "clk"]);
        assert_eq!((dump.header.tick_s, dump.end_time, dump.damage), (tick_s, 9, None));
    }
}

#[test]
fn ten_thousand_signals_keep_their_own_values() {
    let mut writer = VcdWriter::new(Vec::new(), 1e-9).unwrap();
    let signals: Vec<_> = (0..10_000).map(|n| writer.variable(&format!("v{n}"), 16).unwrap()).collect();
    let changes =
        signals.iter().map(|&signal| Change { time: 1, value: signal.index() as u64, unknown: 0, signal });
    let changes: Vec<_> = changes.collect();
    changes.iter().for_each(|change| writer.write(change).unwrap());
    assert_eq!(Dump::bytes(writer.finish(0).unwrap()).changes, changes);
}

#[test]
fn misuse_is_refused() {
    let mut writer = VcdWriter::new(Vec::new(), 1e-9).unwrap();
    let mut refusals = vec![
        VcdWriter::new(Vec::new(), 2e-9).map(drop),
        VcdWriter::new(Vec::new(), f64::NAN).map(drop),
        writer.variable("two words", 1).map(drop),
        writer.variable("wide", 65).map(drop),
        writer.scope(&[""]),
        writer.change(0, SignalId::from_index(0), 0),
    ];
    let clk = writer.variable("clk", 1).unwrap();
    writer.change(5, clk, 1).unwrap();
    refusals.extend([writer.change(4, clk, 0), writer.variable("late", 1).map(drop)]);
    for refusal in refusals {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_changes_come_back(
        widths in prop::collection::vec(prop_oneof![Just(1), 1..=64u32], 1..5),
        moves in prop::collection::vec(
            (prop_oneof![0..3u64, 0..1u64 << 50], any::<(prop::sample::Index, u64, Option<u64>)>(), 0..64),
            1..50,
        ),
    ) {
        let mut writer = VcdWriter::new(Vec::new(), 1e-12).unwrap();
        let declare = |(n, &width)| writer.variable(&format!("v{n}"), width).unwrap();
        let signals: Vec<_> = widths.iter().enumerate().map(declare).collect();
        let mut written = vec![Vec::new(); signals.len()];
        let mut time = 0;
        for (delay, (which, value, unknown), leading_zeros) in moves {
            time += delay;
            let signal = *which.get(&signals);
            let (value, unknown) = (value >> leading_zeros, unknown.unwrap_or(0) >> leading_zeros);
            writer.write(&Change { time, value, unknown, signal }).unwrap();
            let mask = u64::MAX >> (64 - widths[signal.index()]);
            written[signal.index()].push((time, value & !unknown & mask, unknown & mask));
        }
        let text = writer.finish(time + 1).unwrap();

        let dump = Dump::bytes(&text);
        for (signal, steps) in signals.into_iter().zip(written) {
            prop_assert_eq!(dump.signal_steps(signal), settle(steps.into_iter()));
        }
        assert_matches_wellen(&dump, text);
    }
}

#[test]
fn a_change_that_is_refused_is_refused_again() {
    let session =
        |tick_s| Writer::new(Format::Sigrok, std::io::Cursor::new(Vec::new()), tick_s, "top", &[("a", 1)]);
    assert!([0.0, -1e-6, 5.0, f64::NAN].into_iter().all(|tick_s| session(tick_s).is_err()));
    let mut writer = session(1e-6).unwrap();
    writer.change(10, 0, Some(1)).unwrap();
    for (time, value) in [(5, Some(0)), (5, Some(0)), (20, None), (20, None)] {
        assert_eq!(writer.change(time, 0, value).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert!(writer.finish(20).unwrap().into_inner().starts_with(b"PK"));
}
