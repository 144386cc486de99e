//! The firmware on simulated pins, against a host that drives them a level at a time.

use std::cell::Cell;
use std::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use monitor_firmware::{EDID, Firmware, Pins};
use plugdisplay_core::hotplug::Incoming;

/// High only if both ends leave it so.
struct Wire {
    host: Cell<bool>,
    monitor: Cell<bool>,
}

impl Wire {
    fn new(host: bool, monitor: bool) -> Self {
        Self { host: host.into(), monitor: monitor.into() }
    }

    fn level(&self) -> bool {
        self.host.get() && self.monitor.get()
    }
}

impl ErrorType for &Wire {
    type Error = Infallible;
}

impl InputPin for &Wire {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.level())
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.level())
    }
}

impl OutputPin for &Wire {
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.monitor.set(true);
        Ok(())
    }

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.monitor.set(false);
        Ok(())
    }
}

struct Host<'a> {
    scl: &'a Wire,
    sda: &'a Wire,
    firmware: Firmware<&'a Wire, &'a Wire, &'a Wire>,
}

impl Host<'_> {
    fn drive(&mut self, levels: &[(bool, bool)]) -> bool {
        for &(scl, sda) in levels {
            self.scl.host.set(scl);
            self.sda.host.set(sda);
            self.firmware.poll(0, Incoming::Absent);
        }
        self.sda.level()
    }

    /// Nine clocks: the byte on the wire, and whether it was acknowledged.
    fn byte(&mut self, sent: u8, acknowledge: bool) -> (u8, bool) {
        let mut clock = |level: bool| self.drive(&[(false, level), (true, level)]);
        let byte = (0..8).rev().fold(0, |byte, bit| byte << 1 | u8::from(clock(sent >> bit & 1 == 1)));
        (byte, !clock(!acknowledge))
    }

    /// A START, then `written`; says whether all of it was acknowledged.
    fn write(&mut self, written: &[u8]) -> bool {
        self.drive(&[(false, true), (true, true), (true, false)]);
        written.iter().all(|&byte| self.byte(byte, false).1)
    }

    /// Reads `count` bytes, then sends a STOP.
    fn finish(&mut self, count: usize) -> Vec<u8> {
        let bytes = (1..=count).map(|number| self.byte(0xFF, number < count).0).collect();
        self.drive(&[(false, false), (true, false), (true, true)]);
        bytes
    }
}

#[test]
fn it_answers_5_v_serves_its_edid_and_obeys_ddc_ci() {
    let (scl, sda, plus5v) = (&Wire::new(true, true), &Wire::new(true, true), &Wire::new(false, true));
    let (hotplug, receiver) = (&Wire::new(true, false), &Wire::new(true, false));
    let mut host = Host { scl, sda, firmware: Firmware::new(Pins { scl, sda, plus5v, hotplug, receiver }) };
    host.drive(&[(true, true)]);
    assert!(!hotplug.level() && !receiver.level());
    plus5v.host.set(true);
    host.drive(&[(true, true)]);
    assert!(hotplug.level() && receiver.level());

    assert!(!host.write(&[0xA4]));
    host.finish(0);
    assert!(host.write(&[0xA0, 0]) && host.write(&[0xA1]));
    assert_eq!(host.finish(EDID.len()), EDID);

    // Brightness: 50 of 100.
    assert!(host.write(&[0x6E, 0x51, 0x82, 0x01, 0x10, 0xAC]));
    host.finish(0);
    assert!(host.write(&[0x6F]));
    assert_eq!(host.finish(11), [0x6E, 0x88, 0x02, 0x00, 0x10, 0x00, 0x00, 0x64, 0x00, 0x32, 0xF2]);
}

#[test]
fn the_edid_is_what_its_description_builds() {
    let built = plugdisplay::edid::build("edid.toml", &include_bytes!("../edid.toml")[..]).unwrap();
    assert_eq!(built.dump.edid().bytes(), EDID);
}
