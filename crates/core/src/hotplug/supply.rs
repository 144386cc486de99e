//! A monitor's supply for a host's batteries (P&D §4.6, P&D-A §4.8).

use super::timers::Timers;
use super::{MICROSECOND_NS, PRESENT_MV, SECOND_NS};

const ABSENT_MV: u32 = 800;
const TRICKLE_MA: u32 = 50;
const FULL_MA: u32 = 1_500;
const SURGE_MA: u32 = 5_000;

const SENSING: usize = 0;
const SENSE_NS: u64 = 10 * MICROSECOND_NS;
const SURGING: usize = 1;
const SURGE_NS: u64 = 2 * SECOND_NS;
const RESTING: usize = 2;
/// The standards do not say how soon a surge may follow another.
const REST_NS: u64 = 60 * SECOND_NS;

/// The states of a charging supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Charge {
    /// At most 50 mA.
    Trickle,
    /// At most 1.5 A, or 5 A for 2 s.
    Full,
}

/// A charging supply that has power. [`Charge::Full`] may outlast +5 V by 10 ms; polled on time, it takes 10 µs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Supply {
    host: bool,
    wanted: Charge,
    pub(super) timers: Timers<3>,
}

impl Default for Supply {
    fn default() -> Self {
        Self::new()
    }
}

impl Supply {
    /// The middle of the 18 to 20 V that it gives in either state.
    pub const OUTPUT_MV: u32 = 19_000;

    /// It starts at trickle.
    pub const fn new() -> Self {
        Self { host: false, wanted: Charge::Full, timers: Timers::STOPPED }
    }

    /// When to poll even if nothing changes.
    pub fn poll_at_ns(&self) -> Option<u64> {
        self.timers.next_ns()
    }

    /// Takes the level of the +5 V line and what the load would draw, and gives the current limit in mA.
    pub fn poll(&mut self, now_ns: u64, plus5v_mv: u32, demand_ma: u32) -> u32 {
        self.timers.advance(now_ns);
        if self.timers.expired(SENSING) {
            (self.host, self.wanted) = (!self.host, Charge::Full);
        }
        self.timers.expired(RESTING);
        if self.timers.expired(SURGING) {
            self.timers.start(RESTING, REST_NS);
        }
        let contrary = if self.host { plus5v_mv < ABSENT_MV } else { plus5v_mv > PRESENT_MV };
        self.timers.run_while(SENSING, SENSE_NS, contrary);
        match self.charge() {
            Charge::Trickle => TRICKLE_MA,
            Charge::Full if self.timers.is_running(RESTING) => FULL_MA,
            Charge::Full => {
                let surging = demand_ma > FULL_MA || self.timers.is_running(SURGING);
                self.timers.run_while(SURGING, SURGE_NS, surging);
                SURGE_MA
            }
        }
    }

    /// Its state.
    pub const fn charge(&self) -> Charge {
        if self.host { self.wanted } else { Charge::Trickle }
    }

    /// Takes the host's command, for which no code was ever published. It lasts while that host's +5 V does.
    pub const fn command(&mut self, charge: Charge) {
        self.wanted = charge;
    }
}
