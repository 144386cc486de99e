//! Slips on the command line lose nothing.

use std::fs;

use crate::shell::{passes, read, shell};

const MAKE: &str = "pnd generate --mode \"$SMALL\" --link vga -o a.vcd";

#[test]
fn an_output_replaces_no_data_and_no_other_output() {
    let folder = tempfile::tempdir().unwrap();
    let make = format!(
        "{MAKE}; mkdir m; printf \"name = 'M'\\nmodes = ['720p']\" >e; pnd edid build e -o m/e.hex; cp a.vcd b.vcd"
    );
    passes(folder.path(), &make);
    let before = ["a.vcd", "m/e.hex"].map(|name| read(folder.path(), name));
    for (options, why) in [
        ("--junit *.vcd", "write --junit NAME.xml"),
        ("--audio *.vcd", "write --audio NAME.wav"),
        ("a.vcd --edid m --html m/e.hex", "m/e.hex"),
        ("a.vcd --html x.png --frames ./x.png", "--html and --frames would both"),
    ] {
        let (status, said) = shell(folder.path(), &format!("pnd check {options}"));
        assert!(status == 2 && said.contains(why), "{options}: {said}");
    }
    let inputs = [folder.path().join("m")];
    assert!(plugdisplay::output::write_file(&inputs[0].join("e.hex"), &inputs, |_| Ok(())).is_err());
    assert_eq!(before, ["a.vcd", "m/e.hex"].map(|name| read(folder.path(), name)));
    passes(folder.path(), "for run in 1 2; do pnd check a.vcd --junit results --html page || exit; done");
}

#[test]
fn a_report_on_standard_output_joins_the_log() {
    let folder = tempfile::tempdir().unwrap();
    passes(folder.path(), &format!("{MAKE}; {{ echo before; pnd check a.vcd --junit /dev/stdout; }} >log"));
    let log = read(folder.path(), "log");
    assert!(log.starts_with("before\nVGA") && log.ends_with("</testsuites>\n"), "{log}");
}

#[test]
fn dumps_of_one_name_each_get_their_difference() {
    let folder = tempfile::tempdir().unwrap();
    let other = "pnd generate --mode \"$SMALL\" --link vga --pattern ramps -o x/a.vcd; cp x/a.vcd y";
    passes(folder.path(), &format!("set -e; {MAKE}; pnd check a.vcd --frames good.png; mkdir x y; {other}"));
    assert_eq!(shell(folder.path(), "pnd check ?/a.vcd --expect good.png").0, 1);
    assert!(["x", "y"].iter().all(|name| folder.path().join(name).join("a.vcd-difference.png").is_file()));
}

#[test]
fn absurd_tables_are_refused_for_what_is_wrong_with_them() {
    let folder = tempfile::tempdir().unwrap();
    let instants: String = (0..99).map(|row| format!("{row}e-300,0.{}\n", 1 + row % 2)).collect();
    let rows = instants.replace("e-300", "");
    for (content, why) in [
        (format!("Time [s],a\n0,{}\n", "1".repeat(100_000)), "line 2 is longer than 64 kB"),
        (format!("X,CH1,Start,Increment\nSequence,Volt,1e200,1e-9\n{rows}"), "from 1e200 s on"),
        (format!("time,d0\n{instants}"), "check the unit of its times"),
    ] {
        fs::write(folder.path().join("t.csv"), content).unwrap();
        let (status, said) = shell(folder.path(), "pnd check t.csv");
        assert!(status == 2 && said.contains(why), "{said}");
    }
}

#[test]
fn names_cannot_turn_or_drive_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    passes(folder.path(), MAKE);
    let dump = read(folder.path(), "a.vcd").replace("$scope module ", "$scope module \u{202e}\u{9b}");
    fs::write(folder.path().join("a.vcd"), dump).unwrap();
    assert!(passes(folder.path(), "pnd check a.vcd").contains(r"\u{202e}\u{9b}"));
    assert!(passes(folder.path(), "pnd check a.vcd --json").contains(r"\u009b"));
}

#[test]
fn a_file_that_standard_input_comes_from_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let (path, toml) = (folder.path().join("panel.txt"), "name = 'M'\nmodes = ['640x480@60']");
    std::fs::write(&path, toml).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_pnd"));
    command.args(["edid", "build", "-", "-o"]).arg(&path).stdin(std::fs::File::open(&path).unwrap());
    assert!(String::from_utf8_lossy(&command.output().unwrap().stderr).contains("it is an input"));
    assert_eq!(std::fs::read_to_string(path).unwrap(), toml);
}
