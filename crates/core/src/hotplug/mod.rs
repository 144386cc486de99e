//! Both ends of a hot-plugged link as state machines (P&D §3, §4.6, Appendices B and D; P&D-A §2.5, §6).
//!
//! ```
//! use plugdisplay_core::hotplug::{ReceiverState, Monitor, MonitorKind, Incoming};
//!
//! let mut monitor = Monitor::new(MonitorKind::PndD);
//! assert!(!monitor.poll(0, 0, Incoming::Absent).charge_power);
//!
//! // The host's +5 V arrives after 1 ms, and its video after 2 ms.
//! assert!(monitor.poll(1_000_000, 5_000, Incoming::Absent).charge_power);
//! assert_eq!(monitor.poll(2_000_000, 5_000, Incoming::VIDEO).receiver_state, ReceiverState::Unsynchronised);
//!
//! let locked_ns = monitor.poll_at_ns().unwrap();
//! assert_eq!(locked_ns, 2_012_000);
//! assert!(monitor.poll(locked_ns, 5_000, Incoming::VIDEO).picture);
//! ```
//!
//! | End | Machine | Takes | Gives |
//! |---|---|---|---|
//! | Host's hardware | [`Cutoff`] | Charge power | TMDS and DAC enables, the interrupt |
//! | Host's software | [`Host`] | EDIDs, loads | A [`Setup`], or why there is none |
//! | IBM host | [`ibm::Adapter`] | Monitor ID pins | A timing set and a mode |
//! | Monitor | [`Monitor`] | +5 V, video, DDC/CI | Charge power, receiver enable, power state, warnings |
//! | Charging supply | [`Supply`] | +5 V, the load | Trickle or full, and the current limit |
//!
//! Times are nanoseconds from any start. Call a machine's `poll` whenever an input changes, and at its
//! `poll_at_ns`. A machine that loses power is dropped, and made anew.

mod cutoff;
#[cfg(test)]
mod explore;
mod host;
pub mod ibm;
mod monitor;
mod setup;
mod supply;
mod timers;

pub use cutoff::Cutoff;
pub use host::{Host, Status, Task};
pub use monitor::{Incoming, Monitor, MonitorKind, Notice, Outputs, Power, ReceiverState};
pub use setup::{Basis, HostOptions, Interface, Level, Loads, Mismatch, Plug, Receptacle, Setup, Stereo};
pub use supply::{Charge, Supply};

/// The level from which a host takes charge power as present, and a monitor +5 V (P&D §3.1, §3.2).
pub const PRESENT_MV: u32 = 2_000;
/// The least that a monitor puts on the charge power line (P&D §4.6.1).
pub const CHARGE_POWER_MV: u32 = 2_400;

const MICROSECOND_NS: u64 = 1_000;
const MILLISECOND_NS: u64 = 1_000_000;
const SECOND_NS: u64 = 1_000_000_000;
