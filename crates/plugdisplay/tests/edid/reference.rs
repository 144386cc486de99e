//! Real EDIDs from linuxhw/EDID, against what edid-decode 1.33 made of them.

use std::fs;
use std::path::{Path, PathBuf};

use plugdisplay::Severity;
use plugdisplay::edid::{Dump, Listing, Source, findings};
use serde_json::Value;

use crate::built;

fn shared(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("PND_SHARED").expect("PND_SHARED names the folder of reference data"))
        .join(path)
}

fn with_dump(record: Value) -> (Value, Dump) {
    let dump = Dump::from_reader("corpus", record["hex"].as_str().unwrap().as_bytes()).unwrap().remove(0);
    (record, dump)
}

fn corpus() -> Vec<(Value, Dump)> {
    let text = fs::read_to_string(shared("data/edid/corpus.jsonl")).unwrap();
    let records = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let corpus: Vec<_> = records.map(with_dump).collect();
    assert_eq!(corpus.len(), 2000);
    corpus
}

#[test]
#[ignore = "needs the reference data in PND_SHARED"]
fn every_edid_is_rebuilt_byte_for_byte() {
    for (record, dump) in corpus() {
        assert_eq!(
            serde_json::to_value(built(&dump.toml())).unwrap()["hex"],
            record["hex"],
            "{}",
            record["id"]
        );
    }
}

#[test]
#[ignore = "needs the reference data in PND_SHARED"]
fn verdicts_agree_with_edid_decode() {
    for (record, dump) in corpus() {
        let findings = findings(&dump.edid());
        let theirs = |category: &str| record["fails"].as_array().unwrap().contains(&category.into());
        let ours = |rule| findings.iter().any(|finding| finding.rule == rule);
        assert_eq!(ours("edid/checksum"), theirs("checksum"), "{}", record["id"]);
        assert_eq!(ours("edid/no-640x480"), theirs("cta_640x480_missing"), "{}", record["id"]);
        assert!(
            record["check"] == "fail" || findings.iter().all(|finding| finding.severity < Severity::Error),
            "{}",
            record["id"]
        );
    }
}

/// Whether a listing is the oracle's mode: exactly, down to the porches of a progressive detailed timing.
fn is_same(ours: &Listing, theirs: &Value) -> bool {
    let number = |index: usize| theirs[index].as_f64().unwrap_or(0.0);
    let size = [ours.width, ours.height, ours.interlaced.into()].map(f64::from) == [3, 4, 5].map(number);
    let Some(timing) =
        ours.mode.map(|mode| mode.timing).filter(|_| theirs[1] != "std" && theirs[1] != "cvt3")
    else {
        // For a code outside DMT the oracle lists both GTF and CVT.
        return size && (ours.refresh_hz / number(6) - 1.0).abs() < 0.01;
    };
    let porches = [("h", timing.h), ("v", timing.v)].into_iter().all(|(key, axis)| {
        let stated = [0, 1, 2].map(|index| theirs[8][key][index].as_i64().unwrap_or(-1));
        let ours = [axis.front, axis.sync, axis.back].map(i64::from);
        stated[2] < 0
            || timing.interlaced()
            || stated == [ours[0] - i64::from(axis.border), ours[1], ours[2] - i64::from(axis.border)]
    });
    size && porches
        && timing.pixel_clock_hz as f64 == 1000.0 * number(7)
        && (ours.refresh_hz - number(6)).abs() < 0.001
}

#[test]
#[ignore = "needs the reference data in PND_SHARED"]
fn modes_agree_with_edid_decode() {
    let mut compared = 0;
    for (record, dump) in corpus() {
        let edid = dump.edid();
        // Each reads junk in its own way.
        if findings(&edid)
            .iter()
            .any(|finding| matches!(finding.rule, "edid/timing" | "edid/structure" | "edid/checksum"))
        {
            continue;
        }
        let mut ours = Vec::new();
        edid.modes(|listing| ours.push(*listing));
        let declared = |mode: &&Value| mode[0].as_u64().unwrap() < edid.declared_bytes() as u64 / 128;
        let theirs: Vec<&Value> = record["modes"].as_array().unwrap().iter().filter(declared).collect();
        // The oracle has the standard codes of 1024×768 at 70 and 72 Hz mixed up.
        let mixed_up = |listing: &Listing| {
            listing.source == Source::Standard && edid.bytes()[listing.offset..].starts_with(&[0x61, 0x4c])
        };
        for mode in theirs.iter().filter(|mode| mode[1] != "std" || mode[2] != "dmt:17") {
            assert!(ours.iter().any(|listing| is_same(listing, mode)), "{}: we lack {mode}", record["id"]);
        }
        for listing in ours.iter().filter(|listing| !mixed_up(listing)) {
            assert!(
                theirs.iter().any(|mode| is_same(listing, mode)),
                "{}: they lack {listing:?}",
                record["id"]
            );
        }
        compared += 1;
    }
    assert!(compared > 1850, "{compared}");
}

#[test]
#[ignore = "needs the reference data in PND_SHARED"]
fn every_form_gives_the_same_bytes() {
    let raw = fs::read(shared("data/edid/forms/raw.bin")).unwrap();
    for entry in fs::read_dir(shared("data/edid/forms")).unwrap() {
        let dumps = Dump::open(&entry.unwrap().path()).unwrap();
        assert_eq!(dumps.iter().map(|dump| dump.edid().bytes()).collect::<Vec<_>>(), [&raw]);
    }
}

#[test]
#[ignore = "needs the reference data in PND_SHARED"]
fn the_worked_example_of_structure_2() {
    let dump = Dump::open(&shared("spec/edid-2.0.md")).unwrap().remove(0);
    let toml = dump.toml();
    for line in [
        "manufacturer = \"TST\"",
        "year = 1998",
        "name = \"Example\\tXGA panel\"",
        "connector = \"pnd-d\"",
        "interface = \"tmds\"",
        "max_luminance_nits = 200",
        "min_v_hz = 56",
        "max_h_khz = 49",
        "[[code]]  # 800x600 at 60.32 Hz",
        "[[timing]]  # 1024x768 at 60 Hz",
    ] {
        assert!(toml.lines().any(|ours| ours == line), "no {line} in\n{toml}");
    }
    assert!(!toml.contains("unknown_bytes"));
    assert_eq!((built(&toml).edid().bytes(), findings(&dump.edid())), (dump.edid().bytes(), vec![]));
}
