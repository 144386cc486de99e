//! The generator: its files against their formats and a plain decoder, and its faults against the monitor.

use std::collections::BTreeSet;
use std::io::Cursor;
use std::process::Command;

use plugdisplay::generate::{Content, FileFormat, Generator, Injection, Pattern, Signal};
use plugdisplay::{Capture, Frame, Link, Options, Panel, Picture, Profile, Report, Severity};

/// No standard mode, but quick: 64×48 in 192×60, at 25 MHz.
const SMALL: &str = "25 64 120 144 192 48 51 53 60 -hsync -vsync";
const SMALL_INTERLACED: &str = "25 64 120 144 192 96 102 106 121 interlace -hsync -vsync";

fn signal(mode: &str, link: Link) -> Signal {
    Signal::new(mode.parse().unwrap(), link)
}

fn noise(width: u32, height: u32) -> Picture {
    Picture::from_fn(width, height, |x, y| {
        let [_, red, green, blue] =
            (x * 4099 + y + 1).wrapping_pow(5).wrapping_mul(2_654_435_761).to_le_bytes();
        [red, green, blue]
    })
}

fn bytes(signal: &Signal, format: FileFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    Generator::new(signal, format).unwrap().write(&mut file).unwrap();
    file.into_inner()
}

fn check(file: Vec<u8>, set: impl FnOnce(&mut Options)) -> (Report, Vec<Frame>) {
    let (mut options, mut frames) = (Options::default(), Vec::new());
    set(&mut options);
    (
        plugdisplay::check(
            Capture::from_reader("generated", Cursor::new(file)).unwrap(),
            &options,
            &mut frames,
        )
        .unwrap(),
        frames,
    )
}

fn faults(report: &Report) -> BTreeSet<&'static str> {
    let small = report.video.as_ref().is_some_and(|video| {
        video.other_modes.iter().chain([&video.main]).any(|mode| mode.timing.h.total < Some(400))
    });
    let grave = report.findings.iter().filter(|finding| finding.severity > Severity::Note);
    grave.map(|finding| finding.rule).filter(|rule| !(small && *rule == "timing/unknown")).collect()
}

#[test]
fn every_link_and_format_gives_exactly_its_pictures() {
    for (mode, height) in [(SMALL, 48), (SMALL_INTERLACED, 96)] {
        for (&link, format) in [Link::TmdsParallel, Link::TmdsSerial, Link::Vga].iter().flat_map(|link| {
            [FileFormat::Vcd, FileFormat::Fst, FileFormat::Sigrok].map(|format| (link, format))
        }) {
            for count in [1, 3] {
                let mut signal = signal(mode, link);
                (signal.content, signal.frames, signal.tone) =
                    (Content::Picture(noise(64, height)), Some(count), link != Link::Vga && count > 1);
                let (report, frames) = check(bytes(&signal, format), |_| {});
                let same: Vec<bool> = frames.iter().map(|frame| frame.picture == noise(64, height)).collect();
                assert!(
                    faults(&report).is_empty() && same == vec![true; count as usize],
                    "{format:?} {same:?}\n{}",
                    report.text(100)
                );
                assert_eq!(report.video.map(|video| (video.link, video.hdmi)), Some((link, signal.tone)));
            }
        }
    }
}

#[test]
fn each_injected_fault_is_found_and_no_other() {
    let mut wrong = Vec::new();
    for (seed, injection) in (0..).zip(Injection::ALL) {
        // Only a standard mode can be off its standard, and the serial link's dumps of one are large.
        let of_the_mode = ["off-standard", "polarity", "unknown", "clock-offset", "rescaled"]
            .iter()
            .any(|name| injection.rule == format!("timing/{name}"));
        for &link in injection.links.iter().filter(|&&link| {
            link != Link::TmdsSerial || !of_the_mode && injection.rule != "timing/mode-change"
        }) {
            let mut signal = signal(if of_the_mode { "640x480@60" } else { SMALL }, link);
            (signal.faults, signal.seed) = (vec![injection.rule.parse().unwrap()], seed);
            signal.frames = injection.rule.contains("audio").then_some(24).or(of_the_mode.then_some(1));
            let generator = Generator::new(&signal, FileFormat::Vcd).unwrap();
            let (report, _) = check(bytes(&signal, FileFormat::Vcd), |options| {
                options.profile = injection.profile;
                options.expect = (injection.rule == "video/mismatch").then(|| generator.picture().clone());
            });
            let mut others = faults(&report);
            others.retain(|&rule| {
                rule != injection.rule && (injection.rule, rule) != ("tmds/error-rate", "tmds/invalid-symbol")
            });
            if !others.is_empty() || !report.findings.iter().any(|finding| finding.rule == injection.rule) {
                wrong.push(format!("{}{}", generator.summary(), report.text(100)));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_rule_about_a_stream_can_be_injected() {
    let about_stream = |id: &&str| {
        ["hdmi/", "stereo/", "sync/", "timing/", "tmds/", "video/", "power/dpms", "power/not-blanked"]
            .iter()
            .any(|group| id.starts_with(group))
    };
    let rules: Vec<&str> =
        plugdisplay::rules::all().iter().map(|rule| rule.id).filter(about_stream).collect();
    assert_eq!(Injection::ALL.iter().map(|injection| injection.rule).collect::<Vec<_>>(), rules);
}

#[test]
fn a_fault_lies_where_it_was_asked_for_or_where_the_seed_says() {
    let mut signal = signal(SMALL, Link::TmdsSerial);
    signal.faults =
        ["tmds/invalid-symbol@2:40:63", "tmds/de-mismatch"].map(|fault| fault.parse().unwrap()).into();
    let sites = |signal: &Signal| {
        Generator::new(signal, FileFormat::Vcd)
            .unwrap()
            .faults()
            .map(|fault| fault.site.unwrap())
            .collect::<Vec<_>>()
    };
    let (report, _) = check(bytes(&signal, FileFormat::Vcd), |_| {});
    for (rule, site) in ["tmds/invalid-symbol", "tmds/de-mismatch"].into_iter().zip(sites(&signal)) {
        let first = report.findings.iter().find(|finding| finding.rule == rule).unwrap().first;
        assert_eq!(
            (first.frame, first.line, first.pixel),
            (Some(site.frame.into()), Some(site.line), Some(site.pixel))
        );
    }
    let before = sites(&signal);
    signal.seed = 1;
    assert!(before[0].pixel == 63 && sites(&signal)[0] == before[0] && sites(&signal)[1] != before[1]);
}

#[test]
fn what_cannot_be_made_is_refused_with_a_remedy() {
    for (link, fault, frames, format, expected) in [
        (Link::Vga, "tmds/disparity", None, FileFormat::Vcd, "use --link tmds-parallel"),
        (Link::Vga, "sync/missing-vsync", Some(2), FileFormat::Vcd, "at least 4 frames"),
        (Link::Vga, "sync/glitch@0:48", None, FileFormat::Vcd, "no line 48; they run from 0 to 47"),
        (Link::Vga, "video/unknown-value", None, FileFormat::Sigrok, "write VCD or FST"),
    ] {
        let mut signal = signal(SMALL, link);
        (signal.faults, signal.frames) = (vec![fault.parse().unwrap()], frames);
        assert!(Generator::new(&signal, format).unwrap_err().to_string().contains(expected), "{expected}");
    }
    for (text, expected) in [
        ("tmds/skwe", "the nearest: tmds/skew"),
        ("tmds/skew@1", "has no place"),
        ("sync/glitch@a", "FRAME:LINE"),
    ] {
        assert!(
            text.parse::<plugdisplay::generate::Fault>().unwrap_err().to_string().contains(expected),
            "{expected}"
        );
    }
}

fn raw_words(signal: &Signal) -> Vec<u32> {
    bytes(signal, FileFormat::Raw)
        .chunks(4)
        .map(|word| u32::from_le_bytes(word.try_into().unwrap()))
        .collect()
}

#[test]
fn debug_patterns_are_the_bits_of_table_5_8() {
    for (signals, bits) in (0..).zip(["0010101011", "1101010100", "0010101010", "1101010101"]) {
        let mut signal = signal(SMALL, Link::TmdsSerial);
        signal.content = Content::Pattern(Pattern::Debug(signals));
        let expected: Vec<u32> = (0..)
            .zip(bits.bytes())
            .map(|(at, bit)| (u32::from(bit - b'0') * 0b111) | u32::from(at < 5) << 3)
            .collect();
        assert!(raw_words(&signal).chunks(10).all(|word| word == expected));
    }
}

#[test]
fn memory_files_hold_a_value_for_each_clock() {
    let mut signal = signal(SMALL, Link::Vga);
    (signal.content, signal.frames) = (Content::Pattern(Pattern::Bars), Some(1));
    let (words, text) =
        (raw_words(&signal), String::from_utf8(bytes(&signal, FileFormat::Readmemh)).unwrap());
    // Four lines and a vertical blanking lead in; then white, yellow, and at last Hsync.
    let first = 16 * 192;
    assert_eq!(
        (words.len(), words[first - 1], words[first], words[first + 8], words[first + 120]),
        (first + 60 * 192, 0x300_0000, 0x7FF_FFFF, 0x7FF_FF00, 0x200_0000)
    );
    assert_eq!(text.lines().next(), Some("// {de, vsync, hsync, red[7:0], green[7:0], blue[7:0]}"));
    assert!(text.lines().skip(1).map(|line| u32::from_str_radix(line, 16).unwrap()).eq(words));
}

#[test]
fn stereo_sends_the_left_eye_first_and_suits_its_profile() {
    for profile in [Profile::Pnd, Profile::PndA] {
        let mut signal = signal("25 64 120 144 192 40 50 52 60", Link::TmdsParallel);
        (signal.right, signal.frames, signal.profile) = (Some(noise(64, 40)), Some(4), profile);
        let (report, frames) = check(bytes(&signal, FileFormat::Vcd), |options| options.profile = profile);
        assert!(faults(&report).is_empty() && report.video.is_some_and(|video| video.stereo));
        assert_eq!(
            frames.iter().map(|frame| frame.picture == noise(64, 40)).collect::<Vec<_>>(),
            [false, true, false, true]
        );
        let words = raw_words(&signal);
        let before_first_pixel =
            words.iter().position(|word| ![0x354, 0x154].contains(&(word >> 20))).unwrap() - 1;
        assert_eq!(words[before_first_pixel] >> 20, 0x154, "CTL3 is high for the left eye");
    }
}

#[test]
fn a_panels_picture_comes_back_at_its_own_depth() {
    for (panel, cycle, slack, transfers, lines) in [
        (Panel::Tft24, 16, 0, 64, 48),
        (Panel::Tft18, 16, 3, 64, 48),
        (Panel::Dstn16, 16, 8, 24, 24),
        (Panel::Dstn24, 51, 2, 16, 24),
    ] {
        let mut signal = signal(SMALL, Link::TmdsParallel);
        (signal.content, signal.panel, signal.panel_frames) =
            (Content::Picture(noise(64, 48)), Some(panel), cycle);
        let (report, frames) = check(bytes(&signal, FileFormat::Vcd), |options| {
            (options.panel, options.panel_frames, options.expect) =
                (Some(panel), Some(cycle), Some(noise(64, 48)));
        });
        assert!(faults(&report).is_empty() && frames.len() == 2, "{}", report.text(100));
        let timing = report.video.unwrap().main.timing;
        assert_eq!((timing.h.active, timing.v.active), (Some(transfers), Some(lines)));
        let errors = frames[1]
            .picture
            .pixels()
            .as_flattened()
            .iter()
            .zip(noise(64, 48).pixels().as_flattened().to_vec())
            .map(|(shown, sent)| shown.abs_diff(sent));
        assert_eq!(errors.max(), Some(slack), "{panel:?}");
    }
}

#[test]
fn a_picture_of_another_size_is_scaled_between_bars() {
    let mut signal = signal(SMALL, Link::Vga);
    signal.content = Content::Picture(noise(12, 12));
    let expected = Picture::from_fn(64, 48, |x, y| {
        x.checked_sub(8).and_then(|x| noise(12, 12).pixel(x / 4, y / 4)).unwrap_or_default()
    });
    assert!(*Generator::new(&signal, FileFormat::Vcd).unwrap().picture() == expected);
}

#[test]
#[ignore = "needs fst2vcd and sigrok-cli"]
fn other_tools_read_the_files() {
    let folder = tempfile::tempdir().unwrap();
    let mut signal = signal(SMALL, Link::TmdsSerial);
    signal.content = Content::Picture(noise(64, 48));
    for (format, name, command) in [
        (FileFormat::Fst, "made.fst", "fst2vcd made.fst"),
        (FileFormat::Sigrok, "made.sr", "sigrok-cli -i made.sr -O vcd"),
    ] {
        std::fs::write(folder.path().join(name), bytes(&signal, format)).unwrap();
        let converted =
            Command::new("sh").args(["-c", command]).current_dir(&folder).output().unwrap().stdout;
        let (report, frames) = check(converted, |_| {});
        assert!(
            faults(&report).is_empty() && frames.len() == 2 && frames[0].picture == noise(64, 48),
            "{}",
            report.text(100)
        );
        assert!((report.video.unwrap().main.timing.pixel_clock_hz - 25e6).abs() < 1.0);
    }
}
