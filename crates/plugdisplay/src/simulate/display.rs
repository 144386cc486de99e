//! One display on the bench: its machines, its end of DDC, and what is seen of it.

use plugdisplay_core::ddc::i2c::Event;
use plugdisplay_core::ddc::{self, Responder};
use plugdisplay_core::hotplug::{
    CHARGE_POWER_MV, Charge, Incoming, Monitor, Notice, Outputs, Power, ReceiverState, Supply,
};

use super::frame::Video;
use super::scenario::{Model, POWERS, name_of};
use super::timeline::{self, Log, Source};
use super::{INCOMPATIBLE, OVERLOAD};
use crate::words::si;

pub(super) const PLUS5V_MV: u32 = 5_000;
/// Where in a read a corrupt one has its flipped bit: past the header, so that only the checksum tells.
const CORRUPT_BYTE: usize = 0x20;

pub(super) struct Display<'a> {
    pub model: &'a Model,
    pub responder: Responder<'a>,
    pub monitor: Option<Monitor>,
    pub supply: Option<Supply>,
    /// What is on its screen.
    pub shown: Option<Video>,
    pub signal: Incoming,
    plus5v_since_ns: Option<u64>,
    corrupt_reads: u64,
    /// The bytes to go until the corrupt one.
    corrupt_in: Option<usize>,
    /// These are what the timeline has told so far.
    outputs: Option<Outputs>,
    charge: Option<Charge>,
    current_ma: u32,
    is_limited: bool,
}

impl<'a> Display<'a> {
    pub fn new(model: &'a Model) -> Self {
        let responder = match model.edid() {
            Some(edid) if edid.is_structure_2() => Responder::new().with_pnd_edid(edid.bytes()),
            Some(edid) => Responder::new().with_edid(edid.bytes()),
            None => Responder::new(),
        };
        let mut display = Self {
            model,
            responder: if model.ddc_ci { responder.with_ci() } else { responder },
            monitor: None,
            supply: None,
            shown: None,
            signal: Incoming::Absent,
            plus5v_since_ns: None,
            corrupt_reads: model.corrupt_reads,
            corrupt_in: None,
            outputs: None,
            charge: None,
            current_ma: 0,
            is_limited: false,
        };
        display.switch(true);
        display
    }

    pub fn switch(&mut self, on: bool) {
        if on != self.monitor.is_some() {
            self.monitor = on.then(|| Monitor::new(self.model.kind));
            self.supply = (on && self.model.supply).then(Supply::new);
            (self.outputs, self.charge) = (self.monitor.as_ref().map(Monitor::outputs), None);
        }
    }

    pub fn poll_at_ns(&self) -> Option<u64> {
        let monitor = self.monitor.as_ref().and_then(Monitor::poll_at_ns);
        monitor.into_iter().chain(self.supply.as_ref().and_then(Supply::poll_at_ns)).min()
    }

    pub fn charge_power_mv(&self) -> u32 {
        match self.outputs {
            Some(outputs) if outputs.may_charge && self.supply.is_some() => Supply::OUTPUT_MV,
            Some(outputs) if outputs.charge_power => CHARGE_POWER_MV,
            _ => 0,
        }
    }

    pub fn is_charging_fully(&self) -> bool {
        self.charge == Some(Charge::Full)
    }

    /// Its EDID lives on the host's +5 V, so it answers while the display is off (P&D §11.1.2).
    pub fn has_ddc_power(&self) -> bool {
        self.plus5v_since_ns.is_some() || self.monitor.is_some()
    }

    pub fn address(&mut self, address: u8, read: bool, now_ns: u64) -> bool {
        let awake_ns = self.plus5v_since_ns.map_or(0, |since_ns| now_ns - since_ns);
        let is_ready =
            if address == ddc::CI { self.monitor.is_some() } else { awake_ns >= self.model.edid_delay_ns };
        let acknowledged = is_ready && self.responder.address(address, read);
        let is_corrupt = acknowledged && read && address != ddc::CI && self.corrupt_reads > 0;
        self.corrupt_reads -= u64::from(is_corrupt);
        self.corrupt_in = is_corrupt.then_some(CORRUPT_BYTE);
        acknowledged
    }

    pub fn read(&mut self) -> u8 {
        let flipped = self.corrupt_in == Some(0);
        self.corrupt_in = self.corrupt_in.and_then(|bytes| bytes.checked_sub(1));
        self.responder.read() ^ u8::from(flipped)
    }

    pub fn observe(&mut self, event: Event) {
        self.monitor.iter_mut().for_each(|monitor| monitor.observe(event));
    }

    pub fn stop(&mut self) {
        self.responder.stop();
        let request = self.responder.take_request().zip(self.monitor.as_mut());
        if let Some(reply) = request.and_then(|(request, monitor)| monitor.command(&request)) {
            self.responder.set_reply(reply);
        }
    }

    pub fn note<'l>(&self, log: &'l mut Log, event: &'static str, message: &str) -> &'l mut timeline::Event {
        log.note(Source::Display, event, message).with("display", &self.model.name)
    }

    /// Runs the monitor on [`Self::signal`], and notes what changes.
    pub fn poll(&mut self, plus5v: bool, log: &mut Log) {
        self.plus5v_since_ns = plus5v.then(|| self.plus5v_since_ns.unwrap_or(log.now_ns));
        let Some(monitor) = &mut self.monitor else { return };
        let now = monitor.poll(log.now_ns, PLUS5V_MV * u32::from(plus5v), self.signal);
        let Some(before) = self.outputs.replace(now).filter(|before| *before != now) else { return };
        let name = &self.model.name;
        match (before.charge_power, now.charge_power) {
            (false, true) => _ = self.note(log, "plus5v-on", &format!("{name} senses a host")),
            (true, false) => _ = self.note(log, "plus5v-off", &format!("{name} has lost +5 V")),
            _ => {}
        }
        match now.notice.filter(|_| now.notice != before.notice) {
            Some(Notice::Unplugged) => {
                _ = self.note(log, "unplugged", &format!("{name} has had no +5 V for 1 s, and says so"))
            }
            Some(Notice::Incompatible) => {
                let message = format!("{name} warns that it has had no video to show for 60 s");
                if log.ledger.get(&INCOMPATIBLE).is_none() {
                    log.find(&INCOMPATIBLE, &message);
                }
                self.note(log, "incompatible", &message).with("rule", INCOMPATIBLE.id);
            }
            _ => {}
        }
        let link = match (before.receiver_state, now.receiver_state) {
            (before, now) if before == now => None,
            (_, ReceiverState::Disabled) => Some(("receiver-off", "the TMDS receiver is disabled")),
            (ReceiverState::Disabled, ReceiverState::Inactive) => {
                Some(("receiver-on", "the TMDS receiver waits for a clock"))
            }
            (_, ReceiverState::Inactive) => Some(("link-inactive", "the clock has stopped")),
            (_, ReceiverState::Unsynchronised) => {
                Some(("link-unsynchronised", "there is a clock, and no lock"))
            }
            (_, ReceiverState::Synchronised) => Some(("link-synchronised", "the PLL has locked")),
        };
        if (before.receiver_state, now.receiver_state)
            == (ReceiverState::Disabled, ReceiverState::Unsynchronised)
        {
            self.note(log, "receiver-on", "the TMDS receiver is enabled");
        }
        if let Some((event, message)) = link {
            self.note(log, event, message);
        }
        let was_asked =
            matches!(self.signal, Incoming::Syncs { .. }) && now.receiver_state == before.receiver_state;
        if now.power != before.power && now.power != Power::On && was_asked {
            let state = name_of(POWERS, now.power);
            self.note(log, "power-saving", &format!("{name} enters the state {state}")).with("state", state);
        }
        if now.quiescent && !before.quiescent && before.notice.is_some() {
            self.note(log, "quiescent", &format!("{name} waits for a host"));
        }
    }

    pub fn poll_supply(&mut self, plus5v: bool, demand_ma: u32, log: &mut Log) {
        let Some(supply) = &mut self.supply else { return };
        let limit_ma = supply.poll(log.now_ns, PLUS5V_MV * u32::from(plus5v), demand_ma);
        let (charge, current_ma) = (supply.charge(), demand_ma.min(limit_ma));
        if self.charge.replace(charge) != Some(charge) {
            let (event, message) = match charge {
                Charge::Trickle => ("charge-trickle", "19 V, at most 50 mA"),
                Charge::Full => ("charge-full", "19 V, at most 1.5 A, or 5 A for 2 s"),
            };
            log.note(Source::Supply, event, message).with("display", &self.model.name);
        }
        // Trickle is there to limit a battery that would take more, so that is no overload.
        let is_limited = demand_ma > limit_ma && charge == Charge::Full;
        if (self.current_ma, self.is_limited) != (current_ma, is_limited) {
            (self.current_ma, self.is_limited) = (current_ma, is_limited);
            let [given, asked] = [current_ma, demand_ma].map(|ma| si(f64::from(ma) / 1e3, "A"));
            let event = if is_limited {
                let message = format!("the load asks for {asked}, and is held to {given}");
                log.fault(Source::Supply, "current", &OVERLOAD, message)
            } else {
                log.note(Source::Supply, "current", format!("the load takes {given}"))
            };
            event.with("current_a", f64::from(current_ma) / 1e3).with("display", &self.model.name);
        }
    }
}
