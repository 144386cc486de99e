//! The order of +5 V, hot-plug, the EDID's reading and video.

use plugdisplay::hotplug::EventKind;
use plugdisplay::{Profile, Severity};

use crate::bus::{Bus, edid, edid_of};
use crate::source::*;

const MS_PS: u64 = 1_000_000_000;
const END_MS: u64 = 4000;
const ALWAYS: &[[u64; 2]] = &[[0, END_MS]];
/// Plugged in, pulled out, and plugged in again.
const TWICE: &[[u64; 2]] = &[[100, 500], [2000, END_MS]];

fn pin(dump: Dump, name: &str, spans_ms: &[[u64; 2]]) -> Dump {
    dump.signal(
        name,
        1,
        0,
        MS_PS,
        (0..END_MS).map(|ms| Some(spans_ms.iter().any(|span| (span[0]..span[1]).contains(&ms)).into())),
    )
}

/// Each read takes about 12 ms, and is counted from the end of the one before.
fn reading(edid: &[u8], waits_ms: &[u64]) -> Dump {
    waits_ms
        .iter()
        .fold(Bus::new(), |bus, wait_ms| bus.wait_us(1000 * wait_ms).edid(edid))
        .onto(Dump::default(), ["ddc_scl", "ddc_sda"])
}

fn bench(dump: Dump, [plus5v, hotplug, tmds]: [&[[u64; 2]]; 3], profile: Profile) -> Seen {
    pin(pin(pin(dump, "+5V", plus5v), "HPD", hotplug), "tmds_on", tmds)
        .check_with(|options| options.profile = profile)
}

fn found(seen: &Seen) -> Vec<(&'static str, Severity)> {
    seen.report
        .findings
        .iter()
        .filter(|finding| finding.rule.starts_with("hotplug/"))
        .map(|finding| (finding.rule, finding.severity))
        .collect()
}

#[test]
fn a_sound_replug_gives_its_events_and_no_finding() {
    for profile in [Profile::Auto, Profile::Pnd] {
        let seen =
            bench(reading(&edid(), &[110, 1900]), [ALWAYS, TWICE, &[[200, 500], [2100, END_MS]]], profile);
        assert_eq!(found(&seen), []);
        let visit = [EventKind::HotplugOn, EventKind::EdidRead, EventKind::VideoOn];
        let expected =
            [&[EventKind::Plus5vOn][..], &visit, &[EventKind::HotplugOff, EventKind::VideoOff], &visit]
                .concat();
        assert_eq!(seen.report.hotplug.iter().map(|event| event.event).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn each_fault_of_the_sequence_is_found_alone() {
    use Severity::{Error, Note, Warning};
    let (twice, once): (&[u64], &[u64]) = (&[110, 1900], &[110]);
    let sound: &[[u64; 2]] = &[[200, 500], [2100, END_MS]];
    let cases = [
        (
            "video-before-edid",
            twice,
            [ALWAYS, TWICE, &[[105, 500], [2100, END_MS]]],
            [Some(Warning), Some(Error)],
        ),
        ("no-new-edid", once, [ALWAYS, TWICE, sound], [Some(Warning), Some(Error)]),
        ("no-new-edid", twice, [ALWAYS, TWICE, &[[200, 500], [2010, END_MS]]], [Some(Warning), Some(Error)]),
        ("tmds-left-on", twice, [ALWAYS, TWICE, &[[200, 510], [2100, END_MS]]], [None, Some(Error)]),
        ("tmds-left-on", twice, [ALWAYS, TWICE, &[[200, END_MS]]], [Some(Warning), Some(Error)]),
        (
            "without-5v",
            twice,
            [&[[90, END_MS]], &[[20, 500], [2000, END_MS]], sound],
            [Some(Warning), Some(Warning)],
        ),
        ("without-5v", once, [&[[0, 600]], &[[100, END_MS]], &[[200, 600]]], [Some(Warning), None]),
        ("no-5v", once, [&[[0, 3900]], &[[100, END_MS]], &[[200, END_MS]]], [Some(Error), Some(Error)]),
        ("bounce", once, [ALWAYS, &[[90, 92], [95, END_MS]], &[[200, END_MS]]], [Some(Note), Some(Note)]),
    ];
    let mut tested = vec!["hotplug/analog-monitor".to_owned()];
    for (name, reads, pins, severities) in cases {
        tested.push(format!("hotplug/{name}"));
        for (profile, severity) in [Profile::Auto, Profile::Pnd].into_iter().zip(severities) {
            let seen = bench(reading(&edid(), reads), pins, profile);
            assert_eq!(
                found(&seen),
                Vec::from_iter(severity.map(|severity| (tested[tested.len() - 1].as_str(), severity))),
                "{}",
                seen.report.text(100)
            );
        }
    }
    assert!(
        plugdisplay::rules::find("hotplug").unwrap().iter().all(|rule| tested.iter().any(|id| id == rule.id))
    );
    let analogue = bench(
        reading(&edid_of("Tube", "input = 'analog'\nmodes = ['640x480@60']"), once),
        [ALWAYS, &[[100, END_MS]], &[[200, END_MS]]],
        Profile::Pnd,
    );
    assert_eq!(found(&analogue), [("hotplug/analog-monitor", Error)]);
}

#[test]
fn a_read_counts_once_its_first_checksum_has_come_from_the_monitor() {
    let structure_2 = edid_of("Panel", "version = '2.0'\nmodes = ['640x480@60']");
    let read = |length: usize, hotplug, tmds| {
        let bus = Bus::new().wait_us(110_000).read_at(0x51, 0, &structure_2[..length]);
        bench(bus.onto(Dump::default(), ["ddc_scl", "ddc_sda"]), [ALWAYS, hotplug, tmds], Profile::Pnd)
    };
    let early = [("hotplug/video-before-edid", Severity::Error)];
    assert_eq!(found(&read(256, &[[100, END_MS]], &[[135, END_MS]])), []);
    assert_eq!(found(&read(256, &[[100, END_MS]], &[[125, END_MS]])), early);
    assert_eq!(found(&read(128, &[[100, END_MS]], &[[200, END_MS]])), early);
    let unplugged = read(256, &[[100, 120]], &[]);
    assert!(unplugged.report.hotplug.iter().all(|event| event.event != EventKind::EdidRead));
}

#[test]
fn a_silent_bus_counts_only_if_it_was_recorded() {
    let pins = [ALWAYS, &[[100, END_MS]], &[[200, END_MS]]];
    assert_eq!(found(&bench(Dump::default(), pins, Profile::Pnd)), []);
    let silent = pin(pin(Dump::default(), "scl", ALWAYS), "sda", ALWAYS);
    assert_eq!(found(&bench(silent, pins, Profile::Pnd)), [("hotplug/video-before-edid", Severity::Error)]);
}

#[test]
fn pins_on_which_nothing_happens_are_no_pass() {
    assert!(check_text(pin(pin(Dump::default(), "hpd", ALWAYS), "plus5v", ALWAYS).text(), |_| {}).is_err());
}

#[test]
fn real_lanes_stand_for_tmds_on() {
    let words = encode(&SMALL.frames(12, noise));
    let unplugged_at = |ms: u64| {
        parallel(&words).signal("tb.hdmi_hpd", 1, 0, MS_PS, (0..5).map(move |now| Some((now < ms).into())))
    };
    let under_pnd = |dump: Dump| dump.check_with(|options| options.profile = Profile::Pnd);
    assert_eq!(found(&under_pnd(unplugged_at(2))), [("hotplug/tmds-left-on", Severity::Error)]);
    assert_eq!(found(&under_pnd(unplugged_at(9))), []);
    // The lanes stop when the monitor goes, while the clock runs on.
    let stopped = [&words[..50_000], &[[0; 3]; 75_000]].concat();
    under_pnd(parallel(&stopped).signal("tb.hpd", 1, 0, MS_PS, [1, 1, 0].map(Some))).has_faults(&[]);
}
