//! Will it work on that monitor?

use std::fs;

use plugdisplay::Severity::{self, Error, Note, Warning};
use plugdisplay::edid::{Dump, Form, Monitors, Signal};
use plugdisplay::timing::{Mode, Timing};
use plugdisplay::{Capture, Options, Report};

use crate::{built, television};

fn timing(mode: &str) -> Timing {
    mode.parse::<Mode>().unwrap().timing
}

fn panel() -> Dump {
    built("name = 'Panel'\nmodes = ['1024x768@60', '640x480@60']")
}

#[test]
fn each_obstacle_has_its_rule() {
    let continuous =
        built(&panel().toml().replace("continuous_frequency = false", "continuous_frequency = true"));
    let cases: [(_, _, _, &[(&str, Severity)]); 8] = [
        (panel(), "xga", Signal::Dvi, &[]),
        (panel(), "svga", Signal::Dvi, &[("edid/mode-unlisted", Warning)]),
        (continuous, "svga", Signal::Dvi, &[("edid/mode-unlisted", Note)]),
        (panel(), "720p", Signal::Dvi, &[("edid/mode-unsupported", Error)]),
        (panel(), "xga", Signal::Hdmi, &[("edid/hdmi-to-dvi", Error)]),
        (television(), "720p", Signal::Hdmi, &[]),
        (television(), "720p", Signal::Dvi, &[]),
        (panel(), "xga", Signal::Vga, &[("edid/input", Warning)]),
    ];
    for (dump, mode, signal, wanted) in cases {
        let findings = Monitors::from(vec![dump]).judge(&timing(mode), Some(signal)).findings();
        assert_eq!(
            findings.iter().map(|finding| (finding.rule, finding.severity)).collect::<Vec<_>>(),
            wanted,
            "{mode} {signal:?}"
        );
    }
}

#[test]
fn the_pnd_profile_wants_structure_2() {
    let mut options = Options::default();
    options.profile = plugdisplay::Profile::Pnd;
    assert_eq!(panel().check(&options).findings[0].rule, "edid/not-pnd");
    assert_eq!(built("name = 'Flat'\nversion = '2.0'\nmodes = ['xga']").check(&options).findings, []);
}

#[test]
fn an_unsupported_mode_comes_with_the_reason_and_the_nearest() {
    let finding = &Monitors::from(vec![panel()]).judge(&timing("1024x768@75"), None).findings()[0];
    assert_eq!(
        finding.message,
        "Panel does not take 1024×768 at 75.03 Hz: its field rate of 75.03 Hz is outside 59 to 61 Hz"
    );
    assert_eq!(finding.help, "the nearest mode that it lists is 1024×768 at 60 Hz (dmt:0x10)");
}

#[test]
fn a_folder_gives_shares_and_a_better_mode() {
    let folder = tempfile::tempdir().unwrap();
    let small = built("name = 'Small'\nmodes = ['svga', '640x480@60']");
    for (name, content) in [
        ("Digital/A/1", panel().to_form(Form::Hex)),
        ("Digital/A/2", panel().to_form(Form::Binary)),
        ("Digital/B/3", television().to_form(Form::Hex)),
        ("4", small.to_form(Form::C)),
        (".git/5", small.to_form(Form::Hex)),
        ("README", b"Some EDIDs".to_vec()),
    ] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, content)).unwrap();
    }
    let monitors = Monitors::open(folder.path()).unwrap();
    let answer = monitors.judge(&timing("cvt:1000x700@60"), Some(Signal::Hdmi));
    let share = answer.share;
    assert_eq!((share.monitors, share.listed, share.in_range, share.unsupported), (4, 0, 3, 1));
    assert_eq!(
        (answer.hdmi_monitors, answer.skipped_files, answer.obstacles["size"], answer.findings().len()),
        (1, Some(1), 1, 0)
    );
    assert!(answer.text().contains("75.0 %  have it in range"), "{}", answer.text());
    let better = answer.better.unwrap();
    assert_eq!((better.mode_spec.as_str(), better.share.unwrap().listed), ("dmt:0x10", 2));

    assert!(monitors.judge(&timing("640x480@60"), None).better.is_none());
    assert_eq!(monitors.judge(&timing("2160p60"), None).findings()[0].rule, "edid/mode-unsupported");
    assert!(
        Monitors::open(tempfile::tempdir().unwrap().path())
            .unwrap_err()
            .to_string()
            .contains("no file in this folder")
    );
}

/// Checks the built-in sample, which is 640×480, or that share of it.
fn sample_on(monitor: Dump, share: f64) -> Report {
    let mut vcd = Vec::new();
    plugdisplay::demo::write_sample(&mut vcd).unwrap();
    vcd.truncate((vcd.len() as f64 * share) as usize);
    let mut options = Options::default();
    options.edid = Some(vec![monitor].into());
    plugdisplay::check(Capture::from_reader("sample", std::io::Cursor::new(vcd)).unwrap(), &options, &mut ())
        .unwrap()
}

#[test]
fn a_measured_mode_is_judged_only_if_it_is_whole() {
    let rules = |report: &Report| {
        report
            .findings
            .iter()
            .map(|finding| finding.rule)
            .filter(|rule| rule.starts_with("edid/"))
            .collect::<Vec<_>>()
    };
    let listed = sample_on(panel(), 1.0);
    assert_eq!((rules(&listed).len(), listed.compatibility.as_ref().unwrap().share.listed), (0, 1));
    assert!(listed.text(100).contains("(established, byte 35)"));
    assert_eq!(rules(&sample_on(built("name = 'Fixed'\nmodes = ['xga']"), 1.0)), ["edid/mode-unsupported"]);
    assert_eq!(rules(&sample_on(panel(), 0.05)), ["edid/not-judged"]);
}
