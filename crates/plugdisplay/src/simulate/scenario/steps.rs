//! A scenario's steps.

use plugdisplay_core::hotplug::{Charge, Power};

use super::HostKind;
use super::models::Catalogue;
use super::plugging::{Make, Plugging};
use super::values::{choice, name_of, quantity, required, time_ns};
use crate::document::{Entry, Fault, Table, Value};
use crate::simulate::timeline::{mode_words, seconds};
use crate::timing::Mode;
use crate::words::{decimal, si};

pub(in crate::simulate) const POWERS: &[(&str, Power)] =
    &[("on", Power::On), ("standby", Power::Standby), ("suspend", Power::Suspend), ("off", Power::Off)];
const CHARGES: &[(&str, Charge)] = &[("trickle", Charge::Trickle), ("full", Charge::Full)];
#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Plug,
    Unplug,
    HostPower(bool),
    HostHang,
    HostReset,
    DisplayPower(bool),
    Mode,
    Dpms,
    PowerMode,
    Brightness,
    Capabilities,
    Charge,
    Load,
    MonoAudio,
}

/// Each with the keys that it takes beside `at` and `do`.
const VERBS: &[(&str, (Verb, &[&str]))] = &[
    ("plug", (Verb::Plug, &["display", "travel", "bounce", "order", "strap", "ad_hoc_adapter"])),
    ("unplug", (Verb::Unplug, &["display", "travel", "bounce", "order"])),
    ("host-on", (Verb::HostPower(true), &[])),
    ("host-off", (Verb::HostPower(false), &[])),
    ("host-hang", (Verb::HostHang, &[])),
    ("host-reset", (Verb::HostReset, &[])),
    ("display-on", (Verb::DisplayPower(true), &["display"])),
    ("display-off", (Verb::DisplayPower(false), &["display"])),
    ("mode", (Verb::Mode, &["mode"])),
    ("dpms", (Verb::Dpms, &["state"])),
    ("power-mode", (Verb::PowerMode, &["state"])),
    ("brightness", (Verb::Brightness, &["value"])),
    ("capabilities", (Verb::Capabilities, &[])),
    ("charge", (Verb::Charge, &["state"])),
    ("load", (Verb::Load, &["current"])),
    ("mono-audio", (Verb::MonoAudio, &[])),
];

/// What only the host's software can do.
#[derive(Clone, Copy, Debug)]
pub(in crate::simulate) enum Order {
    Mode(Mode),
    Dpms(Power),
    PowerMode(Power),
    Brightness(u16),
    Capabilities,
    Charge(Charge),
    MonoAudio,
}

#[derive(Clone, Debug)]
pub(in crate::simulate) enum Action {
    /// The step's own line in the timeline.
    Tell {
        name: &'static str,
        message: String,
        display: Option<usize>,
    },
    Plug(Plugging),
    Refuse(String),
    Contact {
        make: Make,
        made: bool,
        told: bool,
    },
    HostPower(bool),
    HostHang,
    HostReset,
    DisplayPower(usize, bool),
    /// In mA.
    Load(u32),
    Order(Order),
}

#[derive(Clone, Debug)]
pub(in crate::simulate) struct Step {
    pub at_ns: u64,
    pub action: Action,
}

pub(super) fn parse(
    entry: Option<&Entry>,
    host: HostKind,
    duration_ns: Option<u64>,
    catalogue: &mut Catalogue,
) -> Result<Vec<Step>, Fault> {
    let mut script =
        Script { host, catalogue, steps: Vec::new(), now_ns: 0, last: None, inside: false, still_ns: 0 };
    let shape = "steps are tables, each under its own [[step]]";
    for member in
        entry.map(|entry| entry.members().map_err(|_| entry.fault(shape))).transpose()?.unwrap_or_default()
    {
        let Value::Table(table) = member else {
            return Err(Fault::new(shape).at(entry.map_or(0, |entry| entry.line)));
        };
        script.step(table, duration_ns)?;
    }
    if script.last.is_none() {
        return Err(Fault::new(
            "no step plugs a display in\n  help: the least is\n    [[step]]\n    at = \"0 s\"\n    do = \"plug\"\n    display = \"pnd-d\"",
        ));
    }
    script.steps.sort_by_key(|step| step.at_ns);
    Ok(script.steps)
}

pub(super) struct Script<'a> {
    pub host: HostKind,
    pub catalogue: &'a mut Catalogue,
    pub steps: Vec<Step>,
    pub now_ns: u64,
    /// The display of the last `plug`, and whether its plug fitted.
    pub last: Option<(usize, bool)>,
    pub inside: bool,
    /// When the plug stops moving.
    pub still_ns: u64,
}

impl Script<'_> {
    fn step(&mut self, table: &Table, duration_ns: Option<u64>) -> Result<(), Fault> {
        if table.get("at").is_none() || table.get("do").is_none() {
            let keys = VERBS.iter().flat_map(|(_, (_, keys))| keys.iter().copied());
            table.allow_only(&["at", "do"].into_iter().chain(keys).collect::<Vec<_>>(), "a step")?;
        }
        let deed = required(table, "do", "a step", "\"plug\"")?;
        let (name, (verb, keys)) = choice(deed, VERBS, "steps")?;
        let place = format!("the step `{name}`");
        table.allow_only(&[&["at", "do"], keys].concat(), &place)?;
        let at = required(table, "at", "a step", "\"10 s\"")?;
        let at_ns = time_ns(at)?;
        if at_ns < self.now_ns {
            return Err(at.fault(format!(
                "the step before it is at {}; keep them in order of time",
                words(self.now_ns)
            )));
        } else if let Some(end_ns) = duration_ns.filter(|&end_ns| at_ns >= end_ns) {
            return Err(
                at.fault(format!("the simulation ends at {}; give a longer `duration`", words(end_ns)))
            );
        }
        self.now_ns = at_ns;
        let over_ddc = matches!(verb, Verb::PowerMode | Verb::Brightness | Verb::Capabilities | Verb::Charge);
        if matches!(self.host, HostKind::Ibm(_)) && (over_ddc || matches!(verb, Verb::Load | Verb::MonoAudio))
        {
            return Err(deed.fault("an IBM host has no DDC, charge power or audio; take a P&D host"));
        }
        let need = |key, example| required(table, key, &place, example);
        let power = || choice(need("state", "\"standby\"")?, POWERS, "states");
        let (action, message) = match verb {
            Verb::Plug => return self.plug(table, deed, need("display", "\"pnd-d\"")?),
            Verb::Unplug => return self.unplug(table, deed),
            Verb::DisplayPower(on) => {
                let index = match (table.get("display"), self.last) {
                    (None, Some((index, _))) => index,
                    _ => self.catalogue.find(need("display", "\"pnd-d\"")?)?,
                };
                self.tell(name, index, if on { "is switched on" } else { "is switched off" });
                self.push(0, Action::DisplayPower(index, on));
                return Ok(());
            }
            Verb::HostPower(true) => (Action::HostPower(true), "the host is switched on".to_owned()),
            Verb::HostPower(false) => (Action::HostPower(false), "the host is switched off".to_owned()),
            Verb::HostHang => (Action::HostHang, "the host's software hangs".to_owned()),
            Verb::HostReset => (Action::HostReset, "the host restarts, and stays powered".to_owned()),
            Verb::Mode => {
                let entry = need("mode", "\"1024x768@60\"")?;
                let mode =
                    entry.value.word().unwrap_or_default().parse().map_err(|error| entry.fault(error))?;
                (Action::Order(Order::Mode(mode)), format!("the user forces {}", mode_words(&mode)))
            }
            Verb::Dpms => {
                let (state, power) = power()?;
                (Action::Order(Order::Dpms(power)), format!("the syncs ask for the state {state}"))
            }
            Verb::PowerMode => {
                let (state, power) = power()?;
                (Action::Order(Order::PowerMode(power)), format!("DDC/CI asks for the state {state}"))
            }
            Verb::Brightness => {
                let entry = need("value", "80")?;
                let value = entry
                    .value
                    .whole(100)
                    .ok_or_else(|| entry.fault("give a whole number from 0 to 100, without quotes"))?;
                (Action::Order(Order::Brightness(value as u16)), format!("DDC/CI sets brightness to {value}"))
            }
            Verb::Capabilities => {
                (Action::Order(Order::Capabilities), "DDC/CI asks for the controls".to_owned())
            }
            Verb::Charge => {
                let (_, charge) = choice(need("state", "\"trickle\"")?, CHARGES, "states")?;
                (
                    Action::Order(Order::Charge(charge)),
                    format!("the host asks for {} charge", name_of(CHARGES, charge)),
                )
            }
            Verb::Load => {
                let demand_ma =
                    quantity(need("current", "\"1.5 A\"")?, &[("A", 1e3), ("mA", 1.0)], "1000 A")?;
                (
                    Action::Load(demand_ma as u32),
                    format!("the host's battery asks for {}", si(demand_ma as f64 / 1e3, "A")),
                )
            }
            Verb::MonoAudio => {
                (Action::Order(Order::MonoAudio), "the host plays and records in mono".to_owned())
            }
        };
        self.push(0, Action::Tell { name, message, display: None });
        self.push(0, action);
        Ok(())
    }

    pub fn push(&mut self, after_ns: u64, action: Action) {
        self.steps.push(Step { at_ns: self.now_ns + after_ns, action });
    }

    pub fn tell(&mut self, name: &'static str, index: usize, words: &str) {
        let message = format!("{} {words}", self.catalogue.used[index].name);
        self.push(0, Action::Tell { name, message, display: Some(index) });
    }
}

pub(super) fn words(time_ns: u64) -> String {
    if time_ns < super::SECOND_NS {
        si(seconds(time_ns), "s")
    } else {
        format!("{} s", decimal(seconds(time_ns)))
    }
}
