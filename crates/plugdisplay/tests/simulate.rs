//! Scenarios against the sequences of P&D's Appendices B and D, each rule, and the mistakes that users make.

use std::fs;
use std::path::{Path, PathBuf};

use plugdisplay::simulate::{Scenario, Simulation};
use plugdisplay::{Capture, Options, Profile, Verdict};
use serde_json::{Value, json};

fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/scenarios")
}

/// Steps are `SECONDS DO KEY=VALUE...`, with commas between them. A word alone is the display.
fn toml(head: &str, steps: &str) -> String {
    let step = |step: &str| {
        let words: Vec<&str> = step.split_whitespace().collect();
        let keys = words[2..].iter().map(|word| match word.split_once('=') {
            Some((key, value @ ("true" | "false" | "80"))) => format!("{key} = {value}\n"),
            pair => {
                pair.or(Some(("display", word))).map(|(key, value)| format!("{key} = '{value}'\n")).unwrap()
            }
        });
        format!("[[step]]\nat = '{} s'\ndo = '{}'\n{}", words[0], words[1], keys.collect::<String>())
    };
    format!("{head}\n{}", steps.split(',').map(step).collect::<String>())
}

fn play(head: &str, steps: &str) -> Simulation {
    Scenario::from_reader("test", toml(head, steps).as_bytes()).unwrap().run()
}

/// Plays a display that is made from these lines of an EDID's TOML.
fn play_edid(head: &str, edid: &str) -> Simulation {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("edid.toml"), format!("name = 'Own'\n{edid}")).unwrap();
    let path = folder.path().join("scenario.toml");
    fs::write(&path, toml(&format!("{head}\n[display.own]\nedid = 'edid.toml'"), "0 plug own")).unwrap();
    Scenario::open(&path).unwrap().run()
}

fn rules(simulation: &Simulation) -> Vec<&'static str> {
    simulation.findings.iter().map(|finding| finding.rule).collect()
}

fn events(simulation: &Simulation, name: &str) -> Vec<Value> {
    simulation.timeline.iter().filter(|event| event.event == name).map(|event| json!(event)).collect()
}

/// Each example with its findings, and with every event of the kinds named here, at its whole second.
#[rustfmt::skip]
const EXAMPLES: &[(&str, &[&str], &str)] = &[
    ("b1-host-starts-second", &[], "5 plus5v-on, 5 edid-read, 5 tmds-on, 5 picture, 5 reply"),
    ("b2-monitor-starts-second", &[], "0 edid-read, 0 waiting, 0 no-reply, 20 interrupt, 20 edid-read, 20 tmds-on, 20 picture, 20 reply"),
    ("b3-host-restarts", &[], "0 plus5v-on, 0 edid-read, 0 picture, 10 tmds-off, 10 link-inactive, 10 edid-read, 10 picture"),
    ("charging", &["supply/overload"], "0 charge-trickle, 1 charge-full, 5 current, 7 current, 10 charge-trickle, 10 current, 15 charge-full, 15 current, 20 current, 20 charge-trickle"),
    ("command-layer", &[], "0 picture, 1 reply, 2 reply, 3 power-saving, 3 picture-off, 3 reply, 4 picture, 4 reply"),
    ("d1-digital-on-ad-host", &[], "0 interrupt, 0 edid-read, 0 tmds-on, 70 tmds-off, 71 unplugged, 71 receiver-off, 81 quiescent, 90 interrupt, 90 edid-read, 90 tmds-on"),
    ("d2-analogue-on-ad-host", &[], "0 edid-read, 0 dac-on, 0 picture, 90 dac-off, 90 edid-read, 90 tmds-on, 90 picture"),
    ("d3-older-monitors-on-ad-host", &[], "30 edid-read, 30 picture, 50 dac-off, 80 load-sensed, 80 picture, 100 dac-off, 130 load-sensed, 130 picture"),
    ("d4-digital-on-d-host", &[], "0 waiting, 5 edid-read, 5 tmds-on, 70 tmds-off, 90 edid-read, 90 tmds-on"),
    ("d5-analogue-on-d-host", &["simulate/no-mate", "simulate/incompatible"], "0 refused, 5 incompatible, 65 incompatible, 90 tmds-on, 90 picture"),
    ("d6-monitor-waits-for-edid", &[], "0 receiver-on, 0 picture, 10 power-saving, 15 picture, 20 receiver-off, 20 receiver-on, 20 picture, 30 receiver-off"),
    ("ibm-override", &["simulate/past-limits"], "0 id-read, 0 picture, 5 past-limits, 5 picture-off"),
    ("missing-strap", &["simulate/no-strap", "simulate/unnoticed", "simulate/past-limits"], "0 interrupt, 30 picture, 50 unnoticed, 90 picture"),
    ("own-monitor", &["simulate/lost-channels"], "0 edid-read, 0 lost-channels, 0 picture"),
    ("slow-and-corrupt-edid", &["simulate/bad-edid"], "0 edid-failed, 5 edid-failed, 5 edid-read, 5 picture"),
    ("television", &[], "1 load-sensed, 1 picture, 5 audio, 12 load-sensed, 12 picture"),
    ("worn-connector", &["simulate/live-contacts"], "1 interrupt, 1 interrupt, 1 interrupt, 1 edid-read, 1 tmds-on, 10 live-contacts, 10 tmds-off"),
];

#[test]
fn every_example_follows_its_sequence() {
    let files = fs::read_dir(examples()).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_file());
    assert_eq!(files.count(), EXAMPLES.len());
    let manual = fs::read_to_string(examples().join("../../docs/simulate.md")).unwrap();
    for (name, findings, sequence) in EXAMPLES {
        let simulation = Scenario::open(&examples().join(format!("{name}.toml"))).unwrap().run();
        let named = simulation
            .timeline
            .iter()
            .filter(|event| sequence.split([' ', ',']).any(|word| word == event.event));
        let found: Vec<String> =
            named.map(|event| format!("{} {}", event.time_s.floor(), event.event)).collect();
        assert_eq!((&rules(&simulation)[..], found.join(", ").as_str()), (*findings, *sequence), "{name}");
        for event in &simulation.timeline {
            assert!(manual.contains(&format!("`{}`", event.event)), "the manual lacks {}", event.event);
            assert!(event.event != "picture" || event.message.ends_with("every pixel as sent"), "{event:?}");
        }
    }
}

const QUICK: &str = "host = 'pnd-ad'\npatience = '0 s'";

/// Those that no example shows. The examples without findings keep each of them quiet.
const FAULTS: &[(&str, &str, &str)] = &[
    ("simulate/mode-refused", "host = 'xga'", "0 plug vga-colour, 1 mode mode=800x600@60"),
    ("simulate/mode-refused", QUICK, "0 plug pnd-d, 1 mode mode=vic:6, 2 mode mode=2160p"),
    ("simulate/no-picture", "host = 'pnd-ad'\nduration = '20 s'", "0 plug vga-colour"),
    ("simulate/no-picture", "host = 'pnd-d'\nduration = '9 s'", "0 host-hang, 1 plug pnd-d"),
    ("simulate/no-picture", "host = 'pnd-d'", "0 plug pnd-d, 0 display-off"),
    ("simulate/no-reply", QUICK, "0 plug ddc-vga, 1 brightness value=80"),
    ("simulate/no-reply", QUICK, "0 plug ddc-vga, 1 host-hang, 2 dpms state=off"),
    ("simulate/incompatible", "host = 'pnd-d'", "0 host-hang, 1 plug pnd-d"),
    ("simulate/incompatible", "host = 'pnd-a'", "0 plug pnd-d ad_hoc_adapter=true"),
    ("simulate/incompatible", "host = 'pnd-d'", "0 plug ddc-vga ad_hoc_adapter=true"),
    ("simulate/lost-channels", QUICK, "0 plug ddc-vga, 1 mono-audio"),
    ("simulate/no-mate", "host = 'xga'", "0 plug pnd-d, 1 unplug bounce=1ms"),
    ("simulate/unnoticed", "host = 'vga'", "1 plug ibm-8513"),
];

#[test]
fn every_rule_fires() {
    for (rule, head, steps) in FAULTS {
        assert!(rules(&play(head, steps)).contains(rule), "{rule}: {steps}");
    }
    for rule in ["simulate", "supply"].map(|group| plugdisplay::rules::find(group).unwrap()).concat() {
        let in_example = EXAMPLES.iter().any(|(_, findings, _)| findings.contains(&rule.id));
        assert!(in_example || FAULTS.iter().any(|(id, ..)| *id == rule.id), "{} has no case", rule.id);
    }
}

#[test]
fn near_misses_are_no_faults() {
    for (head, steps) in [
        ("host = 'xga'", "0 plug ibm-8515, 1 mode mode=ibm:set1-mode3-1188"),
        ("host = 'pnd-a'", "0 plug pnd-a, 1 mono-audio, 2 dpms state=off"),
        ("host = 'pnd-d'", "0 plug pnd-d travel=1s bounce=9ms, 5 unplug travel=1s bounce=9ms"),
        (
            "host = 'pnd-d'\n[display.x]\nlike = 'pnd-d'\nsupply = true",
            "0 plug x, 1 load current=5A, 2.9 load current=1.5A",
        ),
    ] {
        assert_eq!(rules(&play(head, steps)), [""; 0], "{steps}");
    }
}

#[test]
fn a_swap_in_the_middle_of_a_read_is_read_again() {
    let simulation = play("host = 'pnd-ad'", "0 plug pnd-d, 0.11 unplug, 0.111 plug pnd-a");
    assert_eq!((events(&simulation, "tmds-on").len(), events(&simulation, "picture").len()), (0, 1));
    assert!(events(&simulation, "dac-on")[0]["time_s"].as_f64().unwrap() > 0.211);
}

#[test]
fn the_host_takes_all_that_it_sends_from_the_edid() {
    let simulation = Scenario::open(&examples().join("own-monitor.toml")).unwrap().run();
    let sent = &events(&simulation, "dac-on")[0];
    let found =
        json!(["interface", "white_v", "pixel_clock", "stereo", "pixel_clock_hz"].map(|key| &sent[key]));
    assert_eq!(found, json!(["rgb", 0.714, true, "left-when-high", 36_000_000]));

    let modes = "version = '2.0'\nmodes = ['1280x1024@60', '640x480@60', '640x480@75', '1024x768@60']";
    let slow = play_edid("host = 'pnd-d'\nmax_pixel_clock = '60 MHz'", modes);
    assert_eq!(events(&slow, "tmds-on")[0]["mode_spec"], "dmt:0x06");
    assert_eq!(
        rules(&play_edid("host = 'pnd-d'\nmax_pixel_clock = '25 MHz'", modes)),
        ["simulate/incompatible"]
    );
}

#[test]
fn a_dvi_monitor_needs_a_dvi_host() {
    let simulations =
        [false, true].map(|dvi| play_edid(&format!("{QUICK}\ndvi = {dvi}"), "modes = ['640x480@60']"));
    assert_eq!(simulations.each_ref().map(|simulation| simulation.verdict), [Verdict::Fail, Verdict::Pass]);
    assert!(simulations[0].findings[0].help.contains("dvi = true"));
}

#[test]
fn id_bit_2_picks_the_timing_set() {
    for (host, mode) in [("xga", "ibm:set1-mode3"), ("xga2", "ibm:set3-mode3")] {
        let simulation =
            play(&format!("host = '{host}'\n[display.x]\nlike = 'vga-colour'\nid = '1H10'"), "0 plug x");
        assert_eq!(
            (&events(&simulation, "picture")[0]["mode_spec"], simulation.verdict),
            (&json!(mode), Verdict::Pass)
        );
    }
}

#[test]
fn traces_pass_the_check_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let text =
        toml("host = 'pnd-ad'\nduration = '3 s'", "0 plug pnd-d, 1 unplug, 2 plug pnd-d, 2.5 capabilities");
    let scenario = Scenario::from_reader("test", text.as_bytes()).unwrap();
    for path in ["pins.vcd", "pins.fst", "pins.sr"].map(|name| folder.path().join(name)) {
        scenario.run_with_trace(&path).unwrap();
        let mut options = Options::default();
        options.profile = Profile::Pnd;
        let report = plugdisplay::check(Capture::open(&path).unwrap(), &options, &mut ()).unwrap();
        assert_eq!(report.verdict, Verdict::Pass, "{}", report.text(100));
        let edid = &json!(report)["ddc"]["edids"][0];
        assert_eq!((&edid["address"], edid["hex"].as_str().unwrap().len()), (&json!(0x51), 512));
    }
    let refusal = scenario.run_with_trace(&folder.path().join("pins.mem")).unwrap_err();
    assert!(refusal.to_string().contains(".vcd, .fst or .sr"));
}

fn check_trace(scenario: &Scenario) -> Result<plugdisplay::Report, plugdisplay::Error> {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut options) = (folder.path().join("pins.vcd"), Options::default());
    options.profile = Profile::Pnd;
    scenario.run_with_trace(&path).unwrap();
    plugdisplay::check(Capture::open(&path).unwrap(), &options, &mut ())
}

#[test]
fn a_trace_is_judged_by_its_pins_alone() {
    let example = |name: &str| check_trace(&Scenario::open(&examples().join(name)).unwrap());
    let television = example("television.toml").unwrap();
    assert_eq!(Vec::from_iter(television.findings.iter().map(|finding| finding.rule)), ["ddc/no-answer"]);
    assert!(television.text(100).contains(" 11.100010 s"), "{}", television.text(100));
    assert!(example("ibm-override.toml").unwrap_err().to_string().contains("nothing to check"));

    // The bounce starts a read, and the signal contacts part during it.
    let text = toml("host = 'pnd-ad'\nduration = '3 s'", "0 plug pnd-d, 1 unplug travel=300ms bounce=20ms");
    let report = check_trace(&Scenario::from_reader("test", text.as_bytes()).unwrap()).unwrap();
    let differ = report.findings.iter().find(|finding| finding.rule == "ddc/reads-differ").unwrap();
    assert_eq!((differ.severity, report.verdict), (plugdisplay::Severity::Warning, Verdict::Warn));
}

#[test]
fn a_swap_during_the_read_is_told_as_one() {
    let simulation = play("host = 'pnd-ad'\nduration = '1 s'", "0 plug pnd-d, 0.11 unplug, 0.115 plug pnd-a");
    assert!(events(&simulation, "waiting")[0]["message"].as_str().unwrap().contains("starts again"));
    assert_eq!(events(&simulation, "picture")[0]["display"], "pnd-a");
}

#[test]
fn a_mistake_gets_its_line_and_what_is_allowed() {
    let display = |keys: &str| format!("host = 'pnd-d'\n[display.x]\n{keys}");
    for (head, steps, line, words) in [
        ("host = 'pnd-x'", "0 plug pnd-d", 1, "pnd-ad, pnd-d, pnd-a, vga, xga and xga2"),
        ("format = 2\nhost = 'vga'", "0 plug pnd-d", 1, "reads format 1"),
        ("host = 'vga'\nlength = '1 s'", "0 plug pnd-d", 2, "format, host, duration"),
        ("host = 'vga'\ndvi = true", "0 plug pnd-d", 2, "an IBM host"),
        ("host = 'vga'\nduration = 120", "0 plug pnd-d", 2, "s, ms, us, ns, min and h"),
        (
            "host = 'vga'\nduration = 00:02:00",
            "0 plug pnd-d",
            2,
            "`duration = 00:02:00`: give a number and its unit",
        ),
        ("host = 'vga'\nduration = inf", "0 plug pnd-d", 2, "`duration = inf`: give a number and its unit"),
        ("host = 'vga'\nduration = '1,500 s'", "0 plug pnd-d", 2, "\"1.5 s\""),
        ("host = 'vga'\nduration = '1e9 h'", "0 plug pnd-d", 2, "from 0 to 24 h"),
        ("host = 'vga'\nduration = '5 s'", "5 plug pnd-d", 4, "longer `duration`"),
        ("host = 'vga'", "0 plugg pnd-d", 4, "did you mean `plug`"),
        ("host = 'vga'", "0 plug ibm-8500", 5, "ibm-8503, ibm-8504"),
        ("host = 'vga'", "0 plug", 2, "needs `display`"),
        ("host = 'vga'", "0 host-off bounce=1ms", 5, "the keys are at and do"),
        ("host = 'vga'", "0 unplug", 4, "nothing is plugged in"),
        ("host = 'vga'", "0 capabilities", 4, "no DDC"),
        ("host = 'vga'", "0 mode mode=huge", 5, "mode"),
        ("host = 'vga'", "5 plug vga-mono, 4 unplug", 7, "in order of time"),
        ("host = 'vga'", "0 plug vga-mono, 4 plug vga-mono", 8, "unplug it first"),
        ("host = 'vga'", "0 plug vga-mono travel=2s, 1 unplug", 9, "still moving until 2 s"),
        ("host = 'pnd-d'", "0 plug pnd-d strap=false", 6, "leave the key out"),
        (&display("supply = true"), "0 plug x", 2, "either `like` or `edid`"),
        (&display("edid = 'none.bin'"), "0 plug x", 3, "no such file"),
        (&display("like = 'vga-mono'\nedid_delay = '1 s'"), "0 plug x", 4, "has no EDID"),
        (&display("like = 'vga-mono'\nid = '12'"), "0 plug x", 4, "H or V"),
        (&display("like = 'pnd-d'"), "0 plug y", 7, "are x, pnd-d"),
    ] {
        let error = Scenario::from_reader("s.toml", toml(head, steps).as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(&format!("s.toml:{line}: ")) && error.contains(words), "{error}");
    }
    let error = Scenario::from_reader("s.toml", &b"host = 'vga'"[..]).unwrap_err();
    assert!(error.to_string().contains("no step plugs a display in"));
}

#[test]
fn names_and_units_may_be_spelt_loosely() {
    let text = "\u{feff}host = 'XGA'\r\nduration='1min'\r\n[step]\r\nat = '500 µs'\r\ndo = 'Plug'\r\ndisplay = 'VGA_color'";
    let simulation = Scenario::from_reader("test", text.as_bytes()).unwrap().run();
    assert_eq!(
        (simulation.duration_s, simulation.timeline[0].time_s, simulation.verdict),
        (60.0, 0.0005, Verdict::Pass)
    );
}
