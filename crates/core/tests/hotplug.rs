//! The hot-plug machines against the standards' figures. Whole sequences are tested with the simulator.

use plugdisplay_core::ddc::ci::{BRIGHTNESS, POWER_MODE};
use plugdisplay_core::ddc::ci::{Reply, Request};
use plugdisplay_core::ddc::{Operation, Responder};
use plugdisplay_core::hotplug::ibm::{Adapter, DISPLAYS, Display, Excess, IdPin, MonitorId};
use plugdisplay_core::hotplug::*;
use plugdisplay_core::timing::{Mode, Timing};

const US: u64 = 1_000;
const S: u64 = 1_000_000_000;

fn timing(name: &str) -> Timing {
    name.parse::<Mode>().unwrap().timing
}

#[test]
fn plugs_mate_as_in_figure_12_2() {
    let row = |plug| [Receptacle::PndA, Receptacle::PndAd, Receptacle::PndD].map(|host| host.mates(plug));
    assert_eq!([row(Plug::PndA), row(Plug::PndD)], [[true, true, false], [false, true, true]]);
}

#[test]
fn the_cutoff_trips_under_2_volts_and_stays_off() {
    let mut cutoff = Cutoff::new();
    cutoff.sense(20_000);
    assert!(cutoff.take_interrupt() && !cutoff.enable_tmds());
    cutoff.arm();
    assert!(cutoff.enable_tmds());
    cutoff.sense(2_000);
    assert!(cutoff.tmds_on());
    cutoff.sense(1_999);
    assert!(!cutoff.tmds_on() && !cutoff.interrupt_pending());
    cutoff.sense(2_400);
    assert!(cutoff.interrupt_pending() && !cutoff.enable_tmds());
}

#[test]
fn a_host_tries_a2h_for_30_s_then_a0h_then_the_loads() {
    let (mut host, mut cutoff) = (Host::new(HostOptions::new(Receptacle::PndAd)), Cutoff::new());
    let (mut now_ns, mut tasks) = (0, Vec::new());
    while !cutoff.dac_on() {
        let Some(task) = host.poll(now_ns, &mut cutoff) else {
            now_ns = host.poll_at_ns().unwrap();
            continue;
        };
        tasks.push((now_ns, task));
        match task {
            Task::ReadEdid(_) => host.edid_read(now_ns, None, &mut cutoff),
            _ => host.loads_sensed(Interface::Rgb.loads(), &mut cutoff),
        }
    }
    let [tries @ .., (at_ns, Task::ReadEdid(0x50)), (_, Task::SenseLoads)] = &tasks[..] else {
        panic!("{tasks:?}")
    };
    assert!(tries.iter().all(|(_, task)| *task == Task::ReadEdid(0x51)));
    assert_eq!(at_ns - tries[0].0, 30 * S);
}

#[test]
fn loads_choose_the_video_as_in_pnd_a_2_5_1() {
    for (lines, on_pnd_a, on_pnd_ad) in [
        ("rgb", Some(Interface::Rgb), Some(Interface::Rgb)),
        ("g", Some(Interface::Monochrome), Some(Interface::Monochrome)),
        ("r", Some(Interface::Composite), None),
        ("gb", Some(Interface::Yc), None),
        ("rb", None, None),
        ("", None, None),
    ] {
        let loads = Loads { red: lines.contains('r'), green: lines.contains('g'), blue: lines.contains('b') };
        let found = [Receptacle::PndA, Receptacle::PndAd].map(|host| {
            let setup = Setup::from_loads(loads, host);
            (setup.basis == Basis::Loads).then_some(setup.interface)
        });
        assert_eq!(found, [on_pnd_a, on_pnd_ad], "{lines}");
    }
}

#[test]
fn mono_goes_out_on_both_channels_and_comes_in_on_the_left() {
    let [with, without] =
        [Receptacle::PndA, Receptacle::PndAd].map(|host| Setup::from_loads(Loads::default(), host));
    assert_eq!((with.mono_output(7), with.mono_input([3, 4])), (Some([7, 7]), Some(3)));
    assert_eq!((without.mono_output(7), without.mono_input([3, 4])), (None, None));
}

#[test]
fn the_pll_locks_in_12_us_and_unlocks_in_1() {
    let mut monitor = Monitor::new(MonitorKind::PndD);
    let quiet = monitor.poll(0, 1_999, Incoming::VIDEO);
    assert!(quiet.quiescent && !quiet.charge_power && quiet.receiver_state == ReceiverState::Disabled);
    let links = [
        (S, Incoming::Absent, ReceiverState::Inactive),
        (2 * S, Incoming::VIDEO, ReceiverState::Unsynchronised),
        (2 * S + 12 * US - 1, Incoming::VIDEO, ReceiverState::Unsynchronised),
        (2 * S + 12 * US, Incoming::VIDEO, ReceiverState::Synchronised),
        (3 * S, Incoming::Absent, ReceiverState::Synchronised),
        (3 * S + US - 1, Incoming::Absent, ReceiverState::Synchronised),
        (3 * S + US, Incoming::Absent, ReceiverState::Inactive),
        (4 * S, Incoming::Unusable, ReceiverState::Unsynchronised),
        (5 * S, Incoming::Unusable, ReceiverState::Unsynchronised),
    ];
    for (now_ns, signal, link) in links {
        assert_eq!(monitor.poll(now_ns, 2_000, signal).receiver_state, link, "at {now_ns} ns");
    }
}

#[test]
fn an_unplug_takes_1_s_without_5_volts_after_60_s_with() {
    let after = |present_ns, absent_ns| {
        let mut monitor = Monitor::new(MonitorKind::PndD);
        monitor.poll(0, 5_000, Incoming::VIDEO);
        monitor.poll(present_ns, 0, Incoming::Absent);
        let outputs = monitor.poll(present_ns + absent_ns, 0, Incoming::Absent);
        (outputs.notice, outputs.receiver_state, monitor.poll(200 * S, 0, Incoming::Absent).quiescent)
    };
    assert_eq!(after(60 * S, S), (Some(Notice::Unplugged), ReceiverState::Disabled, true));
    assert_eq!(after(60 * S, S - 1).1, ReceiverState::Inactive);
    assert_eq!(after(60 * S - 1, 5 * S), (None, ReceiverState::Inactive, false));
}

#[test]
fn sixty_seconds_without_video_is_an_incompatibility() {
    let mut monitor = Monitor::new(MonitorKind::PndA);
    monitor.poll(0, 5_000, Incoming::Unusable);
    assert_eq!(monitor.poll(60 * S - 1, 5_000, Incoming::Unusable).notice, None);
    assert_eq!(monitor.poll(60 * S, 5_000, Incoming::Unusable).notice, Some(Notice::Incompatible));
    assert_eq!(monitor.poll(61 * S, 5_000, Incoming::VIDEO).notice, None);
}

#[test]
fn dpms_follows_the_syncs() {
    let mut monitor = Monitor::new(MonitorKind::PndA);
    let powers = [(true, true), (false, true), (true, false), (false, false)]
        .map(|(hsync, vsync)| monitor.poll(0, 0, Incoming::Syncs { hsync, vsync }).power);
    assert_eq!(powers, [Power::On, Power::Standby, Power::Suspend, Power::Off]);
}

#[test]
fn appendix_d_waits_for_all_256_bytes() {
    let (mut monitor, edid) = (Monitor::new(MonitorKind::PndDAfterEdid), [0; 256]);
    monitor.poll(0, 5_000, Incoming::Absent);
    let links = [(0, 255), (0, 255), (255, 1)].map(|(offset, length)| {
        let mut read = [Operation::Write(0x51, &[offset]), Operation::Read(0x51, &mut vec![0; length])];
        Responder::new().with_pnd_edid(&edid).answer(&mut read, |event| monitor.observe(event)).unwrap();
        monitor.poll(0, 5_000, Incoming::Absent).receiver_state
    });
    assert_eq!(links, [ReceiverState::Disabled, ReceiverState::Disabled, ReceiverState::Inactive]);
    monitor.poll(S, 5_000, Incoming::VIDEO);
    assert_eq!(monitor.poll(2 * S, 5_000, Incoming::Absent).receiver_state, ReceiverState::Disabled);
}

#[test]
fn commands_set_brightness_and_power() {
    let mut monitor = Monitor::new(MonitorKind::PndA);
    monitor.poll(0, 5_000, Incoming::VIDEO);
    for (code, set, read) in
        [(BRIGHTNESS, 80, 80), (BRIGHTNESS, 101, 100), (POWER_MODE, 9, 1), (POWER_MODE, 3, 3)]
    {
        assert_eq!(monitor.command(&Request::Set { code, value: set }.to_packet()), None);
        let reply = monitor.command(&Request::Get { code }.to_packet()).unwrap();
        assert!(matches!(Reply::parse(&reply), Some(Reply::Value { value, .. }) if value == read));
    }
    assert!(!monitor.outputs().picture);
    let reply = monitor.command(&Request::Get { code: 0x12 }.to_packet()).unwrap();
    assert_eq!(Reply::parse(&reply), Some(Reply::Unsupported { code: 0x12 }));
    let reply = monitor.command(&Request::Capabilities { offset: 999 }.to_packet()).unwrap();
    assert_eq!(Reply::parse(&reply), Some(Reply::Capabilities { offset: 999, text: &[] }));
}

#[test]
fn the_supply_needs_10_us_past_each_threshold() {
    let mut supply = Supply::new();
    for (now_us, plus5v_mv, limit_ma) in [
        (0, 2_000, 50),
        (100, 2_001, 50),
        (109, 0, 50),
        (200, 2_001, 50),
        (210, 800, 5_000),
        (300, 799, 5_000),
        (309, 5_000, 5_000),
        (400, 799, 5_000),
        (410, 799, 50),
    ] {
        assert_eq!(supply.poll(now_us * US, plus5v_mv, 0), limit_ma, "at {now_us} µs");
    }
    supply.command(Charge::Full);
    assert_eq!(supply.charge(), Charge::Trickle);
}

#[test]
fn the_supply_surges_for_2_s_and_obeys_its_host() {
    let mut supply = Supply::new();
    let limits = [0, S, 3 * S - 1, 3 * S, 50 * S].map(|now_ns| supply.poll(now_ns, 5_000, 99_000));
    assert_eq!(limits, [50, 5_000, 5_000, 1_500, 1_500]);
    supply.command(Charge::Trickle);
    assert_eq!(supply.poll(51 * S, 5_000, 99_000), 50);
}

#[test]
fn id_bit_2_chooses_the_timing_set_on_xga_2_alone() {
    for (pin, set) in [(IdPin::Ground, 1), (IdPin::Open, 1), (IdPin::Vsync, 2), (IdPin::Hsync, 3)] {
        let wired = MonitorId([IdPin::Open, pin, IdPin::Open, IdPin::Ground]);
        let id = MonitorId::sense(|hsync, vsync| wired.levels(hsync, vsync));
        assert_eq!(id, wired);
        assert_eq!([Adapter::Vga, Adapter::Xga, Adapter::Xga2].map(|host| host.timing_set(id)), [1, 1, set]);
        assert_eq!(Display::implied_by(id).excess(&Adapter::Xga2.best_mode(id).timing), None);
    }
    assert_eq!(MonitorId::IBM_8514.to_string(), "1010");
}

#[test]
fn ibm_displays_take_what_the_tables_say() {
    let taking = |timing: Timing| -> Vec<u16> {
        DISPLAYS
            .iter()
            .filter(|display| display.excess(&timing).is_none())
            .map(|display| display.model)
            .collect()
    };
    assert_eq!(taking(timing("ibm:set1-mode2-720")).len(), DISPLAYS.len());
    assert_eq!(taking(timing("ibm:set1-mode3-1188")), [8515, 8516, 8517]);
    assert_eq!(taking(timing("ibm:1024x768i")), [8507, 8514, 8515, 8516, 8517, 7554]);
    assert_eq!(taking(timing("78 1024 1048 1184 1368 768 771 777 814 -hsync -vsync")), [8517]);
    let ibm_8514 = DISPLAYS.iter().find(|display| display.model == 8514).unwrap();
    let excesses =
        ["ibm:set1-mode3-1056", "800x600@60", "1024x768@60"].map(|name| ibm_8514.excess(&timing(name)));
    assert_eq!(excesses, [Excess::Width(720), Excess::Rates, Excess::PixelClock(46_500_000)].map(Some));
}

#[test]
fn each_ibm_adapter_drives_more_than_the_last() {
    let modes = ["640x480@60", "ibm:1024x768i", "1024x768@75", "1280x1024@60"].map(timing);
    let driven = [Adapter::Vga, Adapter::Xga, Adapter::Xga2]
        .map(|host| modes.iter().take_while(|mode| host.can_drive(mode)).count());
    assert_eq!(driven, [1, 2, 3]);
}

#[test]
fn a_host_does_not_choose_a_mode_that_is_only_for_420() {
    // A digital 640×480 monitor, whose CTA block lists VIC 97 in a YCbCr 4:2:0 video data block.
    let mut bytes = [0; 256];
    bytes[1..7].fill(0xff);
    (bytes[18], bytes[19], bytes[20], bytes[35], bytes[126]) = (1, 3, 0x80, 0x20, 1);
    bytes[128..135].copy_from_slice(&[2, 3, 7, 0, 0xe2, 0x0e, 97]);
    let (edid, mut options) =
        (plugdisplay_core::edid::Edid::parse(&bytes).unwrap(), HostOptions::new(Receptacle::PndD));
    (options.dvi, options.max_pixel_clock_hz) = (true, 600_000_000);
    let mut widths = Vec::new();
    edid.modes(|listing| widths.push(listing.width));
    assert_eq!(
        (widths, Setup::from_edid(&edid, 0x50, &options).unwrap().mode.timing.width()),
        (vec![640, 3840], 640)
    );
}
