//! The monitor's end (P&D §1.5, §3.2, §13.5; P&D-A §6.2).

use super::timers::Timers;
use super::{MICROSECOND_NS, PRESENT_MV, SECOND_NS};
use crate::ddc::EDID_PND;
use crate::ddc::ci::{BRIGHTNESS, POWER_MODE, Packet, Reply, Request};
use crate::ddc::i2c::Event;

const MAX_BRIGHTNESS: u16 = 100;
const CAPABILITIES: &[u8] = b"(prot(monitor)cmds(01 02 03 E3 F3)vcp(10 D6(01 02 03 04))mccs_ver(2.0))";

// The timers, each with its length.
const ESTABLISHING: usize = 0;
const ESTABLISHED_NS: u64 = 60 * SECOND_NS;
const LOSING: usize = 1;
const LOST_NS: u64 = SECOND_NS;
const AWAITING_VIDEO: usize = 2;
const VIDEO_DUE_NS: u64 = 60 * SECOND_NS;
const LOCKING: usize = 3;
/// This and the next are the longest that Table 6-8 allows.
const LOCK_NS: u64 = 12 * MICROSECOND_NS;
const UNLOCKING: usize = 4;
const UNLOCK_NS: u64 = MICROSECOND_NS;
const NOTIFYING: usize = 5;
/// §3.2 leaves it open.
const NOTICE_NS: u64 = 10 * SECOND_NS;

/// Which rules a monitor follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MonitorKind {
    /// Digital. Its receiver is enabled by +5 V (P&D §3.2).
    PndD,
    /// Digital. Its receiver is enabled once all of its EDID is read, and disabled as soon as +5 V or the
    /// clock stops (P&D §13.5). It needs [`Monitor::observe`].
    PndDAfterEdid,
    /// Analogue, with charge power. Its picture does not depend on +5 V (P&D-A §6.2).
    PndA,
    /// Analogue and older than P&D: it follows its syncs, and nothing else.
    Legacy,
}

/// What arrives on the monitor's video input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Incoming {
    /// No TMDS clock, or no analogue video.
    Absent,
    /// Something that it cannot follow, such as a mode past its limits.
    Unusable,
    /// Something that it can follow. DPMS leaves out one sync or both.
    Syncs {
        /// Whether Hsync pulses.
        hsync: bool,
        /// Whether Vsync pulses.
        vsync: bool,
    },
}

impl Incoming {
    /// Video that it can show.
    pub const VIDEO: Self = Self::Syncs { hsync: true, vsync: true };
}

/// The state of the TMDS receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ReceiverState {
    /// It is off, or there is none.
    Disabled,
    /// It has no clock.
    Inactive,
    /// It has a clock, but has not locked to it, or cannot follow the data.
    Unsynchronised,
    /// It decodes.
    Synchronised,
}

/// The states of DPMS, with their values in [`POWER_MODE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Power {
    /// Both syncs pulse.
    On = 1,
    /// Hsync has stopped.
    Standby,
    /// Vsync has stopped.
    Suspend,
    /// Both have stopped.
    Off,
}

impl Power {
    /// All four, in the order of their values.
    pub const ALL: &[Self] = &[Self::On, Self::Standby, Self::Suspend, Self::Off];

    /// What a host sends to ask for it (P&D §1.3.4).
    pub const fn signal(self) -> Incoming {
        Incoming::Syncs {
            hsync: matches!(self, Self::On | Self::Suspend),
            vsync: matches!(self, Self::On | Self::Standby),
        }
    }
}

/// What a monitor tells its user, by a lamp or on its screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notice {
    /// +5 V has been gone for 1 s, after 60 s of it (§3.2).
    Unplugged,
    /// No video that it can show has come within 60 s of +5 V (§1.5).
    Incompatible,
}

/// What a monitor's firmware is to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outputs {
    /// Whether it waits for a host, with its receiver off.
    pub quiescent: bool,
    /// Whether to put [`CHARGE_POWER_MV`](super::CHARGE_POWER_MV) on the charge power line.
    pub charge_power: bool,
    /// Whether a charging supply may drive that line. A monitor that has forgotten the host's read must let
    /// it fall, or the host would never read again.
    pub may_charge: bool,
    /// The receiver is to be enabled unless this is [`ReceiverState::Disabled`].
    pub receiver_state: ReceiverState,
    /// The lower of what the syncs and the command layer ask for.
    pub power: Power,
    /// Whether it shows the host's video.
    pub picture: bool,
    /// From 0 to 100.
    pub brightness: u16,
    /// What to tell the user.
    pub notice: Option<Notice>,
}

/// The bytes at A2h that the host has read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Reads {
    /// Whether the present message reads, if it is for A2h.
    reading: Option<bool>,
    offset: u8,
    seen: [u32; 8],
}

/// A monitor that has power.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monitor {
    kind: MonitorKind,
    plus5v: bool,
    awake: bool,
    established: bool,
    notice: Option<Notice>,
    input: Incoming,
    /// What is behind the PLL, which lags the input.
    received: Incoming,
    reads: Reads,
    commanded: Power,
    brightness: u16,
    pub(super) timers: Timers<6>,
}

impl Monitor {
    /// A monitor that has just been switched on: quiescent, at half brightness.
    pub fn new(kind: MonitorKind) -> Self {
        Self {
            kind,
            plus5v: false,
            awake: false,
            established: false,
            notice: None,
            input: Incoming::Absent,
            received: Incoming::Absent,
            reads: Reads::default(),
            commanded: Power::On,
            brightness: MAX_BRIGHTNESS / 2,
            timers: Timers::STOPPED,
        }
    }

    /// When to poll even if nothing changes.
    pub fn poll_at_ns(&self) -> Option<u64> {
        self.timers.next_ns()
    }

    /// Takes the level of the +5 V line and the video, as they are from `now_ns` on.
    pub fn poll(&mut self, now_ns: u64, plus5v_mv: u32, signal: Incoming) -> Outputs {
        self.timers.advance(now_ns);
        self.take_timeouts();
        self.sense_host(plus5v_mv >= PRESENT_MV && self.kind != MonitorKind::Legacy);
        self.receive(signal);
        if self.received == Incoming::VIDEO {
            self.timers.stop(AWAITING_VIDEO);
            self.notice.take_if(|notice| *notice == Notice::Incompatible);
        }
        self.outputs()
    }

    /// What the last poll gave, with any command since.
    pub fn outputs(&self) -> Outputs {
        let by_syncs = Power::ALL.iter().copied().find(|power| power.signal() == self.received);
        let power = by_syncs.unwrap_or(Power::Off).max(self.commanded);
        Outputs {
            quiescent: !self.awake && self.notice.is_none() && power == Power::Off,
            charge_power: self.plus5v,
            may_charge: self.plus5v || self.kind != MonitorKind::PndDAfterEdid,
            receiver_state: match (self.received, self.input) {
                _ if !self.receiver_on() => ReceiverState::Disabled,
                (Incoming::Syncs { .. }, _) => ReceiverState::Synchronised,
                (Incoming::Absent, Incoming::Absent) => ReceiverState::Inactive,
                _ => ReceiverState::Unsynchronised,
            },
            power,
            picture: power == Power::On,
            brightness: self.brightness,
            notice: self.notice,
        }
    }

    /// Takes the traffic on DDC, to know when all 256 bytes at A2h are read. Poll afterwards.
    pub fn observe(&mut self, event: Event) {
        if self.kind != MonitorKind::PndDAfterEdid {
            return;
        }
        let Reads { reading, offset, seen } = &mut self.reads;
        match (event, *reading) {
            (Event::Address { address: EDID_PND, read, acknowledged: true }, _) => *reading = Some(read),
            (Event::Data { byte, .. }, Some(false)) => (*offset, *reading) = (byte, None),
            (Event::Data { .. }, Some(true)) => {
                seen[usize::from(*offset / 32)] |= 1 << (*offset % 32);
                *offset = offset.wrapping_add(1);
            }
            _ => *reading = None,
        }
    }

    /// The command layer (§2.2.1): obeys a DDC/CI command, and gives its reply if it has one.
    pub fn command(&mut self, packet: &Packet) -> Option<Packet> {
        let value = |code, maximum, value| Reply::Value { code, momentary: false, maximum, value };
        let reply = match Request::parse(packet)? {
            Request::Get { code: BRIGHTNESS } => value(BRIGHTNESS, MAX_BRIGHTNESS, self.brightness),
            Request::Get { code: POWER_MODE } => {
                value(POWER_MODE, Power::Off as u16, self.outputs().power as u16)
            }
            Request::Get { code } => Reply::Unsupported { code },
            Request::Capabilities { offset } => {
                Reply::Capabilities { offset, text: CAPABILITIES.get(offset.into()..).unwrap_or_default() }
            }
            Request::Set { code: BRIGHTNESS, value } => {
                self.brightness = value.min(MAX_BRIGHTNESS);
                return None;
            }
            Request::Set { code: POWER_MODE, value } => {
                self.commanded = Power::ALL.iter().copied().find(|&power| power as u16 == value)?;
                return None;
            }
            Request::Set { .. } | Request::Save => return None,
        };
        Some(reply.to_packet())
    }

    fn receiver_on(&self) -> bool {
        match self.kind {
            MonitorKind::PndD => self.awake,
            MonitorKind::PndDAfterEdid => self.plus5v && self.reads.seen == [u32::MAX; 8],
            MonitorKind::PndA | MonitorKind::Legacy => false,
        }
    }

    fn take_timeouts(&mut self) {
        self.established |= self.timers.expired(ESTABLISHING);
        if self.timers.expired(LOCKING) | self.timers.expired(UNLOCKING) {
            self.received = self.input;
        }
        if self.timers.expired(AWAITING_VIDEO) {
            self.notice = Some(Notice::Incompatible);
        }
        if self.timers.expired(NOTIFYING) {
            self.notice = None;
        }
        if self.timers.expired(LOSING) {
            (self.awake, self.established, self.notice) = (false, false, Some(Notice::Unplugged));
            self.timers.start(NOTIFYING, NOTICE_NS);
        }
    }

    fn sense_host(&mut self, plus5v: bool) {
        if core::mem::replace(&mut self.plus5v, plus5v) != plus5v {
            // It may be another host, which knows nothing of the last one's commands.
            (self.notice, self.commanded, self.reads.seen) = (None, Power::On, [0; 8]);
            self.awake = plus5v || self.awake && self.kind != MonitorKind::PndDAfterEdid;
            self.timers.stop(NOTIFYING);
            self.timers.run_while(AWAITING_VIDEO, VIDEO_DUE_NS, plus5v);
        }
        self.timers.run_while(ESTABLISHING, ESTABLISHED_NS, plus5v && !self.established);
        self.timers.run_while(LOSING, LOST_NS, !plus5v && self.established);
    }

    fn receive(&mut self, signal: Incoming) {
        let clock = signal != Incoming::Absent;
        if core::mem::replace(&mut self.input, signal) != Incoming::Absent && !clock {
            self.reads.seen = [0; 8];
        }
        let (enabled, locked) = (self.receiver_on(), self.received != Incoming::Absent);
        if matches!(self.kind, MonitorKind::PndA | MonitorKind::Legacy) || enabled && locked && clock {
            self.received = signal;
        } else if !enabled {
            self.received = Incoming::Absent;
        }
        self.timers.run_while(LOCKING, LOCK_NS, enabled && clock && !locked);
        self.timers.run_while(UNLOCKING, UNLOCK_NS, enabled && !clock && locked);
    }
}
