//! The short form: a name and some modes.

use std::io::Write;
use std::process::{Command, Stdio};

use plugdisplay::edid::{self, Dump, Source, Support, findings};
use plugdisplay::timing::{Mode, catalogue};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::{built, refusal, seeded};

const WIDE_SYNC: &str = "200 1920 2000 3100 3200 1080 1083 1088 1100";

fn short(options: &str, modes: &[impl AsRef<str>]) -> String {
    let modes: Vec<&str> = modes.iter().map(AsRef::as_ref).collect();
    format!("name = 'Test'\n{options}\nmodes = {modes:?}")
}

fn source_of(dump: &Dump, mode: &str) -> Option<Source> {
    match dump.edid().support(&mode.parse::<Mode>().unwrap().timing) {
        Support::Listed(listing) => Some(listing.source),
        _ => None,
    }
}

#[test]
fn each_mode_goes_to_the_oldest_field_that_holds_it() {
    let wanted = [
        ("cvt-rb1:1080x1920@60", Source::Detailed),
        ("640x480@60", Source::Established),
        ("1280x1024@60", Source::Standard),
        ("720p24", Source::Vic),
        ("cvt-rb2:5120x1440@60", Source::DisplayId),
        ("cvt-rb2:2560x1440@165", Source::DisplayId),
        (WIDE_SYNC, Source::DisplayId),
    ];
    let result = edid::build("test.toml", short("", &wanted.map(|(mode, _)| mode)).as_bytes()).unwrap();
    assert_eq!(
        wanted.map(|(mode, _)| source_of(&result.dump, mode).unwrap()),
        wanted.map(|(_, source)| source)
    );
    assert_eq!(result.dump.edid().preferred_mode().unwrap().height, 1920);
    let reasons = ["`h_active = 5120`", "holds 0 to 655.35", "`h_sync = 1100`"];
    assert!(
        reasons.iter().zip(&result.notes).all(|(reason, remark)| remark.contains(reason))
            && result.notes.len() == 3
    );
}

#[test]
fn a_preferred_mode_that_needs_displayid_stays_preferred() {
    let result = edid::build("test.toml", short("", &["cvt-rb2:5120x1440@60"]).as_bytes()).unwrap();
    assert_eq!(result.dump.edid().preferred_mode().unwrap().width, 5120);
    assert!(result.notes[1].starts_with("\"640x480@60\" is added"), "{:?}", result.notes);
}

#[test]
fn fields_of_the_base_block_can_be_given() {
    let dump =
        built(&short("manufacturer = 'XYZ'\ninput = 'analog'\nserial = 'S1'\nwidth_cm = 30", &["xga"]));
    let edid = dump.edid();
    assert_eq!(
        (edid.manufacturer(), edid.input(), edid.serial()),
        (['X', 'Y', 'Z'], edid::Input::Analog, Some("S1"))
    );
    assert!(dump.toml().contains("width_mm = 300"));
}

#[test]
fn structure_2_is_built_with_codes_and_timings() {
    let dump = built(&short("version = '2.0'", &["xga", "svga", "720p"]));
    let sources = ["xga", "svga", "720p"].map(|mode| source_of(&dump, mode).unwrap());
    assert_eq!(sources, [Source::Detailed, Source::TimingCode, Source::Detailed]);
    let bytes = dump.edid().bytes();
    assert_eq!(
        (bytes.len(), bytes[0], &bytes[0x40..0x42], &bytes[0x7e..0x80]),
        (256, 0x20, &[0x50, 0x30][..], &[0x44, 0x0a][..])
    );
    assert_eq!(findings(&dump.edid()), []);
}

#[test]
fn what_cannot_be_built_is_refused() {
    let many: Vec<String> = (1..9).map(|step| format!("cvt:{}x600@60", 800 + 8 * step)).collect();
    for (toml, wanted) in [
        (
            short("version = '2.0'", &["cvt-rb2:5120x1440@60"]),
            ":3: \"cvt-rb2:5120x1440@60\" does not fit structure 2.0",
        ),
        (short("version = '2.0'", &many), "the modes need 152 bytes"),
        (short("version = '1.3'", &["cvt-rb2:1920x1080@360"]), "build version \"1.4\""),
        (short("version = '1.2'", &["xga"]), ":2: `version = \"1.2\"`: the short form builds"),
        (short("hdmi = true", &["2160p120"]), "600 MHz"),
        (short("hdmi = true\nversion = '1.4'", &["xga"]), "prescribes \"1.3\""),
        (short("colur = 'rgb'", &["xga"]), ":2: `colur` is not a key"),
        (short("", &["1000x700@60"]), ":3: \"1000x700@60\": no table has"),
        (short("", &["25 640 640 736 800 480 490 492 525"]), "a porch of 0"),
        (short("", &[""; 0]), "give from 1 to"),
        (
            "name = 'A name too long'\nmodes = ['xga']".to_owned(),
            ":1: `name = \"A name too long\"`: there is room for 13",
        ),
        ("name = 'No modes'".to_owned(), "needs a `name` and its `modes`"),
    ] {
        assert!(refusal(&toml).contains(wanted), "{}", refusal(&toml));
    }
}

/// Options, and modes from the tables and from CVT at any size and shape.
fn any_request() -> impl Strategy<Value = (&'static str, Vec<String>)> {
    let tabled = prop::sample::select(catalogue().map(|mode| mode.id.spec().to_string()).collect::<Vec<_>>());
    let computed = (640..6000u32, 480..4400u32, 24..145u32)
        .prop_map(|(width, height, rate)| format!("cvt-rb2:{width}x{height}@{rate}"));
    let options = ["", "version = '1.3'", "input = 'analog'", "hdmi = true\naudio = true\nserial = '1'"];
    (
        prop::sample::select(options.to_vec()),
        prop::collection::vec(prop_oneof![6 => tabled, 1 => computed], 1..24),
    )
        .prop_map(|(options, mut modes)| {
            // Version 1.3 has no room for the fastest.
            let fits = |mode: &String| {
                mode.parse::<Mode>().is_ok_and(|mode| {
                    mode.timing.line_rate_hz() < 254e3
                        && mode.timing.pixel_clock_hz <= 600_000_000
                        && mode.timing.field_rate_hz() < 254.0
                })
            };
            modes.retain(|mode| options.is_empty() || fits(mode));
            modes.push("svga".to_owned());
            (options, modes)
        })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_modes_are_listed_by_an_edid_without_findings((options, modes) in any_request()) {
        let dump = built(&short(options, &modes));
        prop_assert_eq!(findings(&dump.edid()), []);
        prop_assert!(modes.iter().all(|mode| source_of(&dump, mode).is_some()));
    }
}

#[test]
#[ignore = "needs edid-decode"]
fn edid_decode_passes_what_is_built_and_finds_its_modes() {
    let mut runner = TestRunner::new(seeded(1));
    let awkward = ["cvt-rb2:5120x1440@60", "cvt-rb1:1080x1920@60", WIDE_SYNC, "cvt-rb2:2560x1440@165"];
    let random = (0..400).map(|_| any_request().new_tree(&mut runner).unwrap().current());
    for (options, modes) in awkward.map(|mode| ("", vec![mode.to_owned()])).into_iter().chain(random) {
        let toml = short(options, &modes);
        let mut child = Command::new("edid-decode")
            .arg("--check")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(built(&toml).edid().bytes()).unwrap();
        let report = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
        assert!(report.contains("EDID conformity: PASS"), "{toml}\n{report}");
        for timing in modes.iter().map(|mode| mode.parse::<Mode>().unwrap().timing) {
            let size = format!(
                "{}x{}{}",
                timing.width(),
                timing.height(),
                if timing.interlaced() { "i" } else { "" }
            );
            let mut rates = report.lines().filter_map(|line| {
                line.split_whitespace().skip_while(|&word| word != size).nth(1)?.parse::<f64>().ok()
            });
            assert!(
                rates.any(|hz| (hz / timing.field_rate_hz() - 1.0).abs() < 0.002),
                "no {size} in\n{toml}\n{report}"
            );
        }
    }
}
