//! `pnd mode`, run as a user runs it.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::{Value, json};

fn pnd_mode(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_pnd")).arg("mode").args(arguments).env("NO_COLOR", "1").output().unwrap()
}

fn printed(arguments: &[&str]) -> String {
    let output = pnd_mode(arguments);
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn printed_json(arguments: &[&str]) -> Value {
    serde_json::from_str(&printed(&[arguments, &["--json"]].concat())).unwrap()
}

/// Compares words, whatever the columns' widths.
#[track_caller]
fn assert_shows(mode: &str, wanted: &[&str]) {
    let text = printed(&["show", mode]);
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for wanted in wanted {
        assert!(words.contains(wanted), "no `{wanted}` in\n{text}");
    }
}

/// The lines under one heading of `mode show`.
fn section(mode: &str, heading: &str) -> String {
    let text = printed(&["show", mode]);
    text.split("\n\n").find_map(|paragraph| paragraph.strip_prefix(heading)).unwrap().to_owned()
}

#[test]
fn the_manual_shows_what_is_printed() {
    let manual = include_str!("../../../../docs/modes.md");
    for arguments in [["show", "720p"], ["list", "720x400"]] {
        let example = format!("$ pnd mode {}\n{}```", arguments.join(" "), printed(&arguments));
        assert!(manual.contains(&example), "docs/modes.md should have\n{example}");
    }
}

#[test]
fn ibm_modes_show_the_printed_times_with_and_without_border() {
    let without_border = "µs 25.422 0.636 3.813 1.907 31.778";
    let with_border = ["µs 26.058 0.318 3.813 1.589 31.778", "ms 13.156 0.191 0.064 0.858 14.268"];
    assert_shows(
        "ibm:set1-mode2-720",
        &[without_border, with_border[0], with_border[1], "400 lines, which is right"],
    );
}

#[test]
fn surprises_are_pointed_out() {
    assert_shows("1080i", &["30 frames a second", "540 2 5 15 562.5", "one field"]);
    assert_shows("cvt:1366x768", &["rounds 1366×768 to 1360×768", "400 lines, not 768"]);
    assert_shows("1920x1200", &["Blanking is reduced", "Close to it: dmt:0x45"]);
    assert_shows("1600x1200", &["D3 ends at 160 MHz"]);
    assert_shows("cvt:640x480", &["D1 starts at 25 MHz"]);
    assert_shows("25.175 640 656 752 800 480 490 492 525", &["The same timing: dmt:0x04 and vic:1"]);
}

#[test]
fn xga2_rows_get_porches_only_from_dmt() {
    assert_shows("ibm:xga2-7", &["48.1 kHz", "DMT 0x0A", "800 56 120 64 1040"]);
    assert_shows("ibm:xga2-4", &["DMT does not have the mode", "ibm:set3-mode3 has these rates"]);
    let rates_only = printed_json(&["show", "ibm:xga2-15"]);
    assert_eq!(
        (&rates_only["pixel_clock_hz"], &rates_only["interlaced"]),
        (&json!(90_000_000), &json!(true))
    );
    assert_eq!((rates_only.get("h"), rates_only.get("dmt")), (None, None));
    assert_eq!(printed_json(&["show", "ibm:xga2-7"])["dmt"]["h"]["front"], 56);
}

#[test]
fn json_has_the_name_the_timing_and_the_link() {
    let mode = printed_json(&["show", "640x480@60"]);
    assert_eq!((&mode["name"], &mode["mode_spec"]), (&json!("DMT 0x04"), &json!("dmt:0x04")));
    assert_eq!((&mode["pixel_clock_hz"], &mode["interlaced"]), (&json!(25_175_000), &json!(false)));
    assert_eq!(
        mode["v"],
        json!({"active": 480, "front": 10, "sync": 2, "back": 33, "border": 8, "positive": false})
    );
    assert_eq!(mode["pnd"]["range"], "D1");
    assert_eq!(printed_json(&["show", mode["modeline"].as_str().unwrap()])["h"]["sync"], 96);
}

#[test]
fn the_list_is_filtered_by_every_word() {
    let count =
        |filter: &[&str]| printed_json(&[&["list"], filter].concat())["modes"].as_array().unwrap().len();
    assert_eq!(count(&[]), 88 + 154 + 5 + 37 + 15);
    assert_eq!(count(&["DMT"]), 88);
    assert_eq!(count(&["cta"]), 154);
    assert_eq!(count(&["xga2"]), 15);
    assert_eq!(count(&["ibm", "set2"]), 12);
    assert_eq!(count(&["dmt", "640×480@72"]), 1);
    assert_eq!(count(&["1080i50"]), 2);
}

#[test]
fn bad_input_gets_one_message_and_exit_2() {
    let refusals = [
        (["show", "1234x567"], "cvt:1234x567@60"),
        (["show", "\x1b[2Jnonsense"], "640x480@60"),
        (["list", "nonsense"], "filter by a standard"),
    ];
    for (arguments, wanted) in refusals {
        let output = pnd_mode(&arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert_eq!(message.matches("error:").count(), 1, "{message}");
        assert!(message.contains(wanted) && !message.contains('\x1b'), "{message}");
    }
}

#[test]
fn the_examples_in_the_help_work() {
    let help = [&["--help"][..], &["show", "--help"], &["list", "--help"]].map(printed).concat();
    let examples: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("  pnd mode ")).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let command = example.split("   ").next().unwrap();
        let arguments: Vec<_> = match command.split_once(" '") {
            Some((action, quoted)) => vec![action, quoted.trim_end_matches('\'')],
            None => command.split(' ').collect(),
        };
        assert!(!printed(&arguments).is_empty());
    }
}

/// An ordinary mode, an interlaced one, and one whose clock in hertz needs more than 32 bits.
const HDL_CASES: [(&str, &str); 3] =
    [("vga", "25175 800 525 0"), ("1080i", "74250 2200 562 1"), ("vic:217", "5940000 11000 4500 1")];

fn run_in(folder: &Path, command: &str) -> String {
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_verilog_constants_compile() {
    for (mode, wanted) in HDL_CASES {
        let folder = tempfile::tempdir().unwrap();
        let source = format!(
            "module top; {}\ninitial $display(\"%0.0f %0d %0d %b\", PIXEL_CLOCK_MHZ * 1000, \
             H_ACTIVE + H_FRONT + H_SYNC + H_BACK, V_TOTAL, V_SYNC_LEVEL);\nendmodule\n",
            section(mode, "Verilog")
        );
        std::fs::write(folder.path().join("top.v"), source).unwrap();
        run_in(folder.path(), "iverilog -g2001 -Wall -o top top.v");
        assert_eq!(run_in(folder.path(), "vvp top").trim(), wanted);
    }
}

#[test]
#[ignore = "needs GHDL"]
fn the_vhdl_constants_compile() {
    for (mode, wanted) in HDL_CASES {
        let folder = tempfile::tempdir().unwrap();
        let source = format!(
            "library ieee; use ieee.std_logic_1164.all;
            entity top is end;
            architecture test of top is {} begin
              assert false report integer'image(integer(PIXEL_CLOCK_MHZ * 1000.0))
                & ' ' & integer'image(H_ACTIVE + H_FRONT + H_SYNC + H_BACK) & ' ' & integer'image(V_TOTAL)
                & ' ' & integer'image(bit'pos(to_bit(V_SYNC_LEVEL))) severity note;
            end;",
            section(mode, "VHDL")
        );
        std::fs::write(folder.path().join("top.vhd"), source).unwrap();
        run_in(folder.path(), "ghdl -a top.vhd");
        let report = run_in(folder.path(), "ghdl --elab-run top");
        assert!(report.trim().ends_with(wanted), "{report}");
    }
}
