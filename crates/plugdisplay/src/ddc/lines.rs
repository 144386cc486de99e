//! The two lines in time: the clock's rate, stretching, and lines that stay low.

use plugdisplay_core::ddc::MAX_CLOCK_HZ;
use plugdisplay_core::ddc::i2c::Lines;

use crate::Severity;
use crate::finding::{Finding, Ledger, Place, rules};
use crate::statistics::quantile;
use crate::words::si;

rules! {
    CLOCK_RATE = Warning "ddc/clock-rate", "P&D §4.2.2; I2C-bus UM10204 §6.1",
        "SCL runs faster than DDC's 100 kHz. An error above the 400 kHz of I2C's fast mode, which few monitors follow.",
        "set the host's I2C controller to 100 kHz or less; in a simulation, check the divider and the time scale";
    STUCK = Error "ddc/stuck", "I2C-bus UM10204 §3.1.16",
        "SCL or SDA stays low. A warning if the bus comes free again, or if SCL only rests low between messages.",
        "look for a short, a missing pull-up or +5 V, or a device that was reset in mid-byte; nine clocks free SDA";
}

/// I2C sets no limit. This is where SMBus devices give up.
const STUCK_S: f64 = 25e-3;
/// At the end of a capture, SDA low under a resting SCL needs less: nothing waits in that state.
const STUCK_AT_END_S: f64 = 1e-3;
const FAST_MODE_HZ: f64 = 400e3;
/// No mode of I2C is faster, so the time scale is in doubt.
const HIGH_SPEED_MODE_HZ: f64 = 3.4e6;
/// One sample in the eight periods of a byte, at five samples a period, and some for the host's oscillator.
const RATE_TOLERANCE: f64 = 1.05;
const KEPT_BYTES: usize = 1 << 14;

/// Times each byte from its first rise of SCL to its ninth.
#[derive(Default)]
pub(super) struct Pace {
    byte_start: u64,
    in_message: Vec<u64>,
    in_all: Vec<u64>,
    longest_low: u64,
}

impl Pace {
    pub fn clock_rises(&mut self, time: u64, bits_before: u8, low_ticks: u64) {
        self.longest_low = self.longest_low.max(low_ticks);
        if bits_before == 0 {
            self.byte_start = time;
        } else if bits_before == 8 && self.in_message.len() < KEPT_BYTES {
            self.in_message.push(time - self.byte_start);
        }
    }

    /// Only messages for a display are held to DDC's rate: the bus may serve faster chips too.
    pub fn end_message(&mut self, place: Place, is_for_display: bool, tick_s: f64, ledger: &mut Ledger) {
        let limit_hz = f64::from(MAX_CLOCK_HZ);
        if let Some(rate_hz) =
            rate_hz(&self.in_message, tick_s).filter(|&hz| is_for_display && hz > limit_hz * RATE_TOLERANCE)
        {
            let message =
                format!("SCL runs at {}; DDC allows {}", si(rounded(rate_hz), "Hz"), si(limit_hz, "Hz"));
            let is_fatal = (FAST_MODE_HZ * RATE_TOLERANCE..HIGH_SPEED_MODE_HZ).contains(&rate_hz);
            let severity = if is_fatal { Severity::Error } else { Severity::Warning };
            ledger.add(Finding::new(&CLOCK_RATE, place, message).graded(severity).counting(1, "message"));
        }
        let room = KEPT_BYTES - self.in_all.len();
        self.in_all.extend(self.in_message.drain(..).take(room));
    }

    pub fn clock_hz(&self, tick_s: f64) -> Option<f64> {
        rate_hz(&self.in_all, tick_s)
    }

    pub fn longest_stretch_s(&self, tick_s: f64) -> Option<f64> {
        let longest_s = self.longest_low as f64 * tick_s;
        (longest_s * self.clock_hz(tick_s)? > 4.0).then_some(longest_s)
    }
}

fn rate_hz(byte_ticks: &[u64], tick_s: f64) -> Option<f64> {
    quantile(byte_ticks.iter().copied(), 0.5).map(|ticks| 8.0 / (ticks as f64 * tick_s))
}

/// Three digits, which is all that a byte's worth of samples can show.
pub(super) fn rounded(value: f64) -> f64 {
    crate::words::significant(value, 3)
}

/// A time in which neither line moved.
pub(super) struct Rest {
    pub lines: Lines,
    pub start_s: f64,
    pub length_s: f64,
    /// SCL has run since a START, and there has been no STOP.
    pub in_message: bool,
    pub after_traffic: bool,
    /// Whether SCL and SDA have ever been high.
    pub was_high: Lines,
    pub is_last: bool,
}

impl Rest {
    pub fn judge(&self, ledger: &mut Ledger) {
        let never_high =
            Lines { scl: self.is_last && !self.was_high.scl, sda: self.is_last && !self.was_high.sda };
        let is_long = self.length_s >= STUCK_S;
        let (which, severity) = match (self.lines.scl, self.lines.sda) {
            _ if never_high.scl && never_high.sda => ("SCL and SDA are", Severity::Error),
            _ if never_high.scl || never_high.sda => {
                (if never_high.scl { "SCL is" } else { "SDA is" }, Severity::Error)
            }
            // Before any traffic the lines may still be coming out of reset.
            _ if !self.is_last && !self.after_traffic => return,
            (true, false) if self.is_last && self.length_s >= STUCK_AT_END_S => ("SDA is", Severity::Error),
            (true, false) if is_long => ("SDA is", Severity::Warning),
            (false, _) if is_long && self.in_message => {
                ("SCL is", if self.is_last { Severity::Error } else { Severity::Warning })
            }
            (false, true) if is_long => ("SCL is", Severity::Warning),
            // Both lines fall when the pull-ups lose their supply, as on unplugging.
            _ => return,
        };
        let length = si(rounded(self.length_s), "s");
        let (place, how_long) = match (never_high.scl || never_high.sda, self.is_last) {
            (true, _) => (Place::since(0.0), "throughout the capture".to_owned()),
            (_, true) => (Place::at(self.start_s), format!("for the last {length} of the capture")),
            _ => (Place::at(self.start_s), format!("for {length}")),
        };
        ledger.add(Finding::new(&STUCK, place, format!("{which} low {how_long}")).graded(severity));
    }
}
