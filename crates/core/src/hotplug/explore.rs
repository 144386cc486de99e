//! Every order of events between a host and the monitors that are plugged into it, one after another.
//!
//! Time is left out: any running timer may expire at any moment. That includes every order that real time
//! allows. A task is two events, doing it and handing in the result, so that anything can come between.

use std::collections::{HashSet, VecDeque};

use super::timers::Timers;
use super::*;
use crate::ddc::{self, Responder};
use crate::edid::Edid;

const PLUS5V_MV: u32 = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Model {
    Digital,
    DigitalAfterEdid,
    Charging,
    ChargingAfterEdid,
    Analogue,
    StrappedDdc,
    StrappedPlain,
}

impl Model {
    const ALL: [Self; 7] = {
        use Model::*;
        [Digital, DigitalAfterEdid, Charging, ChargingAfterEdid, Analogue, StrappedDdc, StrappedPlain]
    };

    fn kind(self) -> MonitorKind {
        match self {
            Self::Digital | Self::Charging => MonitorKind::PndD,
            Self::DigitalAfterEdid | Self::ChargingAfterEdid => MonitorKind::PndDAfterEdid,
            Self::Analogue => MonitorKind::PndA,
            Self::StrappedDdc | Self::StrappedPlain => MonitorKind::Legacy,
        }
    }

    fn plug(self) -> Plug {
        if matches!(self.kind(), MonitorKind::PndA | MonitorKind::Legacy) { Plug::PndA } else { Plug::PndD }
    }

    /// An EDID with 640×480 at 60 Hz, if it has one at `address`.
    fn edid(self, address: u8) -> Option<Vec<u8>> {
        let mut bytes = match (self, address) {
            (Self::StrappedDdc, ddc::EDID) => {
                let mut bytes = vec![0; 128];
                bytes[1..7].fill(0xff);
                (bytes[18], bytes[24], bytes[35]) = (1, 0x08, 0x20);
                bytes
            }
            (_, ddc::EDID_PND) if self.kind() != MonitorKind::Legacy => {
                let mut bytes = vec![0; 256];
                let (connector, interface) = if self == Self::Analogue { (0x40, 0x10) } else { (0x50, 0x30) };
                (bytes[0], bytes[0x40], bytes[0x41], bytes[0x4a]) = (0x20, connector, interface, 0x10);
                bytes[0x7f..0x84].copy_from_slice(&[1 << 3, 24, 0, 133, 60]);
                bytes
            }
            _ => return None,
        };
        *bytes.last_mut()? = bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
        Some(bytes)
    }
}

/// A mistake in the way that the machines are joined, which the search must catch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Defect {
    CutoffInSoftware,
    ArmsAfterReading,
    /// As P&D §4.6 has it, by a misprint.
    SupplySensesPin8,
    SupplyIgnoresMonitor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Breach {
    TmdsWithoutChargePower,
    TmdsWithoutEdid,
    FullWithoutHost,
    NoPicture,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Work {
    Asked(Task),
    /// What was read, and whether it is from the monitor that is there now.
    Read(Option<(Model, u8)>, bool),
    Sensed(Loads),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct World {
    receptacle: Receptacle,
    defect: Option<Defect>,
    host: Option<(Host, Cutoff)>,
    hung: bool,
    work: Option<Work>,
    /// Whether the host has taken in an EDID of this monitor since it was plugged in.
    known: bool,
    model: Model,
    monitor: Option<Monitor>,
    supply: Option<Supply>,
    /// The third make of Table 7-2, which has DDC and TMDS; then pins 8 and 28, in either order.
    contacts: [bool; 3],
}

impl World {
    fn plus5v_mv(&self) -> u32 {
        PLUS5V_MV * u32::from(self.host.is_some() && self.contacts[2])
    }

    fn charge_power_mv(&self) -> u32 {
        let outputs = self.monitor.as_ref().map(Monitor::outputs);
        let may_charge = outputs.is_some_and(|outputs| outputs.may_charge)
            || self.defect == Some(Defect::SupplyIgnoresMonitor);
        match () {
            () if !self.contacts[1] => 0,
            () if self.model.kind() == MonitorKind::Legacy => self.plus5v_mv(),
            () if self.supply.is_some() && may_charge => Supply::OUTPUT_MV,
            () => CHARGE_POWER_MV * u32::from(outputs.is_some_and(|outputs| outputs.charge_power)),
        }
    }

    fn cutoff(&self) -> Cutoff {
        self.host.as_ref().map(|(_, cutoff)| *cutoff).unwrap_or_default()
    }

    /// Lets the wires and the hardware follow. The host's software runs as an event of its own.
    fn settle(&mut self, now_ns: u64) {
        for _ in 0..2 {
            let sent = match self.model.plug() {
                Plug::PndD => self.cutoff().tmds_on() && self.contacts[0],
                Plug::PndA => self.cutoff().dac_on() && self.contacts[1],
            };
            let plus5v_mv = self.plus5v_mv();
            if let Some(monitor) = &mut self.monitor {
                monitor.poll(now_ns, plus5v_mv, if sent { Incoming::VIDEO } else { Incoming::Absent });
            }
            if let Some(supply) = &mut self.supply {
                let misled = self.defect == Some(Defect::SupplySensesPin8);
                supply.poll(now_ns, if misled { Supply::OUTPUT_MV } else { plus5v_mv }, 0);
            }
            let charge_power_mv = self.charge_power_mv();
            if let Some((_, cutoff)) = &mut self.host
                && !(self.hung && self.defect == Some(Defect::CutoffInSoftware))
            {
                cutoff.sense(charge_power_mv);
            }
        }
    }

    fn run_software(&mut self, now_ns: u64) {
        let answers = self.contacts[0] && (self.monitor.is_some() || self.plus5v_mv() > 0);
        let Some((host, cutoff)) = self.host.as_mut().filter(|_| !self.hung) else { return };
        self.work = match self.work.take() {
            None => host.poll(now_ns, cutoff).map(Work::Asked),
            Some(Work::Asked(Task::ReadEdid(address))) => {
                let edid = self.model.edid(address).filter(|_| answers);
                if let (Some(edid), Some(monitor)) = (&edid, &mut self.monitor) {
                    let mut read =
                        [ddc::Operation::Write(address, &[0]), ddc::Operation::Read(address, &mut [0; 256])];
                    let mut memory = Responder::new().with_edid(edid).with_pnd_edid(edid);
                    memory.answer(&mut read, |event| monitor.observe(event)).unwrap();
                }
                Some(Work::Read(edid.is_some().then_some((self.model, address)), edid.is_some()))
            }
            Some(Work::Asked(Task::SenseLoads)) => {
                let loaded = self.contacts[1] && self.model.plug() == Plug::PndA;
                Some(Work::Sensed(if loaded { Interface::Rgb } else { Interface::Tmds }.loads()))
            }
            Some(Work::Read(source, fresh)) => {
                if self.defect == Some(Defect::ArmsAfterReading) {
                    cutoff.arm();
                }
                let bytes = source.and_then(|(model, address)| model.edid(address));
                host.edid_read(
                    now_ns,
                    bytes.as_ref().map(|bytes| Edid::parse(bytes).unwrap()).as_ref(),
                    cutoff,
                );
                self.known |= fresh;
                None
            }
            Some(Work::Sensed(loads)) => {
                host.loads_sensed(loads, cutoff);
                None
            }
        };
    }

    fn switch_monitor(&mut self, on: bool) {
        self.monitor = on.then(|| Monitor::new(self.model.kind()));
        self.supply =
            (on && matches!(self.model, Model::Charging | Model::ChargingAfterEdid)).then(Supply::new);
    }

    fn start_host(&mut self, on: bool) {
        self.host = on.then(|| (Host::new(HostOptions::new(self.receptacle)), Cutoff::new()));
        (self.hung, self.work) = (false, None);
    }

    fn successors(&self) -> Vec<Self> {
        let mut next = Vec::new();
        let mut event = |change: &dyn Fn(&mut Self)| {
            let mut world = self.clone();
            change(&mut world);
            world.settle(0);
            next.push(world);
        };
        event(&|world| world.run_software(0));
        event(&|world| world.start_host(true));
        event(&|world| world.start_host(false));
        event(&|world| world.hung = world.host.is_some());
        event(&|world| world.switch_monitor(world.monitor.is_none()));
        if self.contacts[0] {
            event(&|world| world.contacts[1] ^= true);
            event(&|world| world.contacts[2] ^= true);
        }
        if self.contacts[1..] == [false; 2] {
            event(&|world| {
                (world.contacts[0], world.known) = (!world.contacts[0], false);
                if let Some(Work::Read(_, fresh)) = &mut world.work {
                    *fresh = false;
                }
            });
        }
        for model in Model::ALL.into_iter().filter(|_| !self.contacts[0]) {
            event(&|world| {
                world.model = model;
                world.switch_monitor(false);
            });
        }
        for charge in [Charge::Trickle, Charge::Full] {
            event(&|world| world.supply.iter_mut().for_each(|supply| supply.command(charge)));
        }
        for timer in 0..6 {
            event(&|world| expire(world.host.as_mut().map(|(host, _)| &mut host.timers), timer));
            event(&|world| expire(world.monitor.as_mut().map(|monitor| &mut monitor.timers), timer));
            event(&|world| expire(world.supply.as_mut().map(|supply| &mut supply.timers), timer));
        }
        next
    }

    fn breach(&self) -> Option<Breach> {
        let tmds_on = self.cutoff().tmds_on();
        let stays_full = |supply: &Supply| {
            let mut later = self.clone();
            later.settle(supply.poll_at_ns().unwrap_or(u64::MAX).min(10 * super::MILLISECOND_NS));
            later.supply.is_some_and(|supply| supply.charge() == Charge::Full)
        };
        let joined =
            self.contacts == [true; 3] && self.host.is_some() && !self.hung && self.monitor.is_some();
        if tmds_on && self.charge_power_mv() < PRESENT_MV {
            Some(Breach::TmdsWithoutChargePower)
        } else if tmds_on && !self.known {
            Some(Breach::TmdsWithoutEdid)
        } else if self.plus5v_mv() == 0 && self.supply.as_ref().is_some_and(stays_full) {
            Some(Breach::FullWithoutHost)
        } else if joined && self.receptacle.mates(self.model.plug()) && !self.clone().ends_with_picture() {
            Some(Breach::NoPicture)
        } else {
            None
        }
    }

    /// Left alone in real time, it shows a picture within 32 s, and still does when no timer is left.
    fn ends_with_picture(mut self) -> bool {
        let mut now_ns = 0;
        loop {
            // Software runs until it has nothing more to do at this time.
            let mut before = None;
            while before.replace(self.clone()).as_ref() != Some(&self) {
                self.run_software(now_ns);
                self.settle(now_ns);
            }
            let (host, monitor) = (&self.host.as_ref().unwrap().0, self.monitor.as_ref().unwrap());
            let picture = monitor.outputs().picture;
            match host.poll_at_ns().into_iter().chain(monitor.poll_at_ns()).min() {
                Some(next_ns) if picture || next_ns <= 32 * SECOND_NS => now_ns = next_ns,
                _ => return picture,
            }
            self.settle(now_ns);
        }
    }
}

fn expire<const N: usize>(timers: Option<&mut Timers<N>>, timer: usize) {
    if let Some(Some(left_ns)) = timers.and_then(|timers| timers.left_ns.get_mut(timer)) {
        *left_ns = 0;
    }
}

/// The number of states that can be reached, or the first of them that breaks a property.
fn explore(receptacle: Receptacle, defect: Option<Defect>) -> Result<usize, (Breach, Box<World>)> {
    let start = World {
        receptacle,
        defect,
        host: None,
        hung: false,
        work: None,
        known: false,
        model: Model::Digital,
        monitor: None,
        supply: None,
        contacts: [false; 3],
    };
    let (mut seen, mut queue) = (HashSet::from([start.clone()]), VecDeque::from([start]));
    while let Some(world) = queue.pop_front() {
        if let Some(breach) = world.breach() {
            return Err((breach, Box::new(world)));
        }
        let new = |next: &World| *next != world && !seen.contains(next) && seen.insert(next.clone());
        queue.extend(world.successors().into_iter().filter(new));
    }
    Ok(seen.len())
}

#[test]
fn no_order_of_events_breaks_a_property() {
    let states =
        [Receptacle::PndAd, Receptacle::PndD, Receptacle::PndA].map(|host| explore(host, None).unwrap());
    // The manual quotes these.
    assert_eq!(states, [77_045, 55_551, 66_611]);
}

#[test]
fn each_property_catches_a_broken_machine() {
    for (defect, breach) in [
        (Defect::CutoffInSoftware, Breach::TmdsWithoutChargePower),
        (Defect::ArmsAfterReading, Breach::TmdsWithoutEdid),
        (Defect::SupplySensesPin8, Breach::FullWithoutHost),
        (Defect::SupplyIgnoresMonitor, Breach::NoPicture),
    ] {
        assert_eq!(
            explore(Receptacle::PndD, Some(defect)).map_err(|(found, _)| found),
            Err(breach),
            "{defect:?}"
        );
    }
}
