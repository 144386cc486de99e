//! A damaged VCD gives what came before the damage, and never a value that was not written whole.

use plugdisplay_capture::analog::Waveforms;
use plugdisplay_capture::{Capture, ErrorKind};
use proptest::prelude::*;

use crate::common::{Dump, gzip, in_pieces, sample_bytes, seeded};

/// Five lines.
const START: &str =
    "$var wire 1 ! a $end $var wire 1 !! b $end $var wire 4 % c $end\n$enddefinitions $end\n#0\n1!\n#90\n";

#[test]
fn a_half_written_last_statement_is_a_cut() {
    for (ending, inside) in [
        ("b10", "a value"),
        ("b10 ", "a value"),
        ("0", "a value"),
        ("0!", "a value"),
        ("#10", "a time stamp"),
        ("#", "a time stamp"),
        ("$dump", "a keyword"),
        ("$dumpall ", "a list of all values"),
        ("$comment so", "a comment"),
    ] {
        let dump = Dump::bytes(format!("{START}{ending}"));
        let damage = dump.damage.expect(ending);
        assert_eq!(damage.detail, format!("the file ends in the middle of {inside} at line 6"));
        assert_eq!((damage.cut, dump.changes.len(), dump.end_time), (true, 1, 90), "{ending}");
    }
}

#[test]
fn a_whole_last_statement_needs_no_newline() {
    for ending in ["b10 %", "0!!", "#100", "$dumpall 0! $end", "$comment so $end"] {
        let dump = Dump::bytes(format!("{START}{ending}"));
        assert_eq!(dump.damage, None, "{ending}");
        assert_eq!(dump, Dump::bytes(format!("{START}{ending}\n")));
    }
}

#[test]
fn corruption_stops_the_data_and_is_quoted() {
    for (line, complaint) in [
        ("#80", "time goes back from #90 to `#80` at line 6"),
        ("#9x", "line 6 has `#9x`, which is neither"),
        ("#99999999999999999999", "line 6 has `#99999999999999999999`"),
        ("b102 %", "line 6 has `b102 %`"),
        ("b %", "line 6 has `b %`"),
        ("1?", "line 6 has `1?`, a value for no declared variable"),
        ("0!\0", "line 6 has `0!\\x00`"),
        ("\x1B[2J", "line 6 has `\\x1b[2J`"),
        ("$finish called", "line 6 has `$finish called`"),
    ] {
        let dump = Dump::bytes(format!("{START}{line}\n#200\n0!\n"));
        let damage = dump.damage.expect(line);
        assert!(damage.detail.starts_with(complaint), "{damage}");
        assert_eq!((damage.cut, dump.changes.len(), dump.end_time), (false, 1, 90), "{line}");
    }
}

#[test]
fn an_endless_word_is_not_kept_in_memory() {
    let endless = std::io::Read::chain(START.as_bytes(), std::io::repeat(b'1'));
    let dump = Dump::read(Capture::from_reader("endless", endless).unwrap()).unwrap();
    assert_eq!(dump.damage.unwrap().detail, "line 6 has a word of more than 4 MB");
}

#[test]
fn every_cut_gives_a_refusal_or_a_prefix() {
    let text = sample_bytes("icarus.vcd");
    let whole = Dump::bytes(&text);
    let header_bytes = str::from_utf8(&text).unwrap().find("$enddefinitions $end").unwrap() + 20;
    for len in "$date".len()..text.len() {
        match Dump::try_bytes(&text[..len]) {
            Err(error) => {
                assert!(len < header_bytes && error.kind() == ErrorKind::Malformed, "{len}: {error}");
                assert!(error.to_string().starts_with("dump: the file ends at line"), "{error}");
            }
            Ok(dump) => {
                assert!(whole.changes.starts_with(&dump.changes), "{len}");
                let at_line_end = text[len - 1] == b'\n' || text[len] == b'\n';
                assert!(dump.damage.map_or(at_line_end, |damage| damage.cut), "{len}");
            }
        }
    }
}

#[test]
fn every_cut_of_a_gzip_is_noticed() {
    let packed = gzip(&sample_bytes("icarus.vcd"));
    let whole = Dump::bytes(&packed);
    for len in 2..packed.len() {
        match Dump::try_bytes(&packed[..len]) {
            Err(error) => assert!(error.to_string().contains("the gzip stream ends early"), "{len}: {error}"),
            Ok(dump) => {
                assert!(whole.changes.starts_with(&dump.changes) && dump.damage.unwrap().cut, "{len}")
            }
        }
    }
    assert_eq!(Dump::bytes(&packed[..packed.len() - 8]).changes, whole.changes);
}

#[test]
fn a_wrong_gzip_checksum_is_corruption() {
    let mut packed = gzip(&sample_bytes("icarus.vcd"));
    let checksum_offset = packed.len() - 8;
    packed[checksum_offset] ^= 1;
    let damage = Dump::bytes(packed).damage.unwrap();
    assert!(!damage.cut && damage.detail.starts_with("the gzip stream is corrupt"), "{damage}");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_changed_byte_reads_the_same_in_any_pieces(
        place: prop::sample::Index,
        byte: u8,
        sizes in prop::collection::vec(1..60usize, 1..5),
    ) {
        let mut text = sample_bytes("icarus.vcd");
        *place.get_mut(&mut text) = byte;
        let at_once = Dump::try_bytes(&text).map_err(|error| error.to_string());
        let pieces = Capture::from_reader("dump", in_pieces(text, sizes)).and_then(Dump::read);
        prop_assert_eq!(pieces.map_err(|error| error.to_string()), at_once);
    }
}

#[test]
fn a_header_that_never_ends_is_refused_as_a_vcd() {
    let endless = format!("$comment {}", "12345678901234567890123456789012345678901 ".repeat(110_000));
    for bytes in [gzip(endless.as_bytes()), endless.into_bytes()] {
        assert!(!Waveforms::may_start_with(&bytes));
        let error = Capture::from_reader("endless", std::io::Cursor::new(bytes)).unwrap_err();
        assert!(error.to_string().contains("has run for 4 MB"), "{error}");
    }
    assert!(Waveforms::may_start_with(&gzip(b"time,a\n0.1,0.5\n0.2,0.7\n")));
}
