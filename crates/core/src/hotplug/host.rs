//! A host's software: the initialisation layer, which hands a [`Setup`] to the adapter layer (P&D §2.2.1).

use super::timers::Timers;
use super::{Cutoff, HostOptions, Interface, Loads, MILLISECOND_NS, Mismatch, Receptacle, Setup};
use crate::ddc::{EDID, EDID_PND};
use crate::edid::Edid;

// The standards give neither of these.
/// The wait for contacts to stop bouncing.
const SETTLE_NS: u64 = 100 * MILLISECOND_NS;
/// The wait between two tries at A2h.
const RETRY_NS: u64 = 500 * MILLISECOND_NS;

const PAUSE: usize = 0;
const PATIENCE: usize = 1;

/// What a [`Host`] needs done. It does nothing more until it has the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// Read the EDID at this 7-bit address, and call [`Host::edid_read`].
    ReadEdid(u8),
    /// Test the analogue outputs for 75 Ω, and call [`Host::loads_sensed`].
    SenseLoads,
}

/// What a host tells its operating system (P&D §3.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It is finding out what is attached.
    Detecting,
    /// It waits for charge power: the monitor is unplugged or switched off.
    Waiting,
    /// It sends video.
    Driving(Setup),
    /// It cannot drive this monitor, and waits for another (§13.4.2).
    Incompatible(Mismatch),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Reset,
    Settling,
    Due(Task),
    Doing(Task),
    Retrying,
    Done,
}

/// A P&D-A/D, P&D-D or P&D-A host. It supplies +5 V for as long as it exists.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Host {
    options: HostOptions,
    phase: Phase,
    status: Status,
    pub(super) timers: Timers<2>,
}

impl Host {
    /// A host that has just been switched on or reset.
    pub const fn new(options: HostOptions) -> Self {
        Self { options, phase: Phase::Reset, status: Status::Detecting, timers: Timers::STOPPED }
    }

    /// What it has found, as of the last call.
    pub const fn status(&self) -> Status {
        self.status
    }

    /// When to poll even if nothing changes. Poll after each answer too.
    pub fn poll_at_ns(&self) -> Option<u64> {
        self.timers.next_ns().filter(|_| !matches!(self.phase, Phase::Doing(_)))
    }

    /// Takes the interrupt and the time, and gives each task once.
    pub fn poll(&mut self, now_ns: u64, cutoff: &mut Cutoff) -> Option<Task> {
        self.timers.advance(now_ns);
        if matches!(self.phase, Phase::Doing(_)) {
            return None;
        }
        if cutoff.take_interrupt() || self.phase == Phase::Reset {
            cutoff.arm();
            (self.phase, self.status) = (Phase::Settling, Status::Detecting);
            self.timers.start(PAUSE, SETTLE_NS);
            self.timers.stop(PATIENCE);
        }
        self.timers.expired(PATIENCE);
        if self.timers.expired(PAUSE) {
            if self.phase == Phase::Settling {
                self.timers.start(PATIENCE, self.options.patience_ns);
            }
            self.phase = Phase::Due(Task::ReadEdid(EDID_PND));
        }
        let cut_off = matches!(self.status, Status::Driving(setup) if setup.interface == Interface::Tmds);
        // §13.4.1: a digital host looks at charge power first.
        let digital_only = self.options.receptacle == Receptacle::PndD && self.phase != Phase::Settling;
        if cut_off && !cutoff.tmds_on() || digital_only && !cutoff.is_present() {
            self.conclude(Status::Waiting);
        }
        let Phase::Due(task) = self.phase else { return None };
        cutoff.arm();
        self.phase = Phase::Doing(task);
        Some(task)
    }

    /// Answers [`Task::ReadEdid`]. `None` stands for no answer, and for an EDID that fails its checksum.
    pub fn edid_read(&mut self, now_ns: u64, edid: Option<&Edid<'_>>, cutoff: &mut Cutoff) {
        let Phase::Doing(Task::ReadEdid(address)) = self.phase else { return };
        self.timers.advance(now_ns);
        self.timers.expired(PATIENCE);
        let analogue = self.options.receptacle != Receptacle::PndD;
        match edid.map(|edid| Setup::from_edid(edid, address, &self.options)) {
            Some(Ok(setup)) => self.drive(setup, cutoff),
            Some(Err(mismatch)) => self.conclude(Status::Incompatible(mismatch)),
            None if address == EDID_PND && self.timers.is_running(PATIENCE) => {
                self.phase = Phase::Retrying;
                self.timers.start(PAUSE, RETRY_NS);
            }
            None if address == EDID_PND && (analogue || self.options.dvi) => {
                self.phase = Phase::Due(Task::ReadEdid(EDID));
            }
            None if analogue => self.phase = Phase::Due(Task::SenseLoads),
            None => self.conclude(Status::Incompatible(Mismatch::NoEdid)),
        }
    }

    /// Answers [`Task::SenseLoads`].
    pub fn loads_sensed(&mut self, loads: Loads, cutoff: &mut Cutoff) {
        if self.phase == Phase::Doing(Task::SenseLoads) {
            self.drive(Setup::from_loads(loads, self.options.receptacle), cutoff);
        }
    }

    fn drive(&mut self, setup: Setup, cutoff: &mut Cutoff) {
        let granted = match setup.interface {
            Interface::Tmds => cutoff.enable_tmds(),
            _ => (cutoff.is_present() || !setup.hot_plugs) && cutoff.enable_dac(),
        };
        self.conclude(if granted { Status::Driving(setup) } else { Status::Waiting });
    }

    fn conclude(&mut self, status: Status) {
        (self.phase, self.status, self.timers.left_ns) = (Phase::Done, status, [None; 2]);
    }
}
