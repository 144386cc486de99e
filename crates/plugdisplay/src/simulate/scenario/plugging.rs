//! The movements of contacts that plugging and unplugging are made of.

use plugdisplay_core::hotplug::{MonitorKind, Plug, Receptacle};

use super::HostKind;
use super::steps::{Action, Script, words};
use super::values::{choice, flag, optional, time_ns};
use crate::document::{Entry, Fault, Table};

const SEQUENCES: &[(&str, [Make; 4])] = &[
    ("table-7-2", [Make::Shell, Make::Ground, Make::Signals, Make::Power]),
    ("power-first", [Make::Shell, Make::Ground, Make::Power, Make::Signals]),
];
/// When a bouncing contact changes, in eighths of its time. It ends as it began.
const BOUNCES: [u64; 5] = [0, 1, 3, 7, 8];

/// The groups of contacts, in the order in which they make (P&D Table 7-2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::simulate) enum Make {
    Shell,
    Ground,
    Signals,
    Power,
}

impl Make {
    pub fn pins(self) -> &'static str {
        [
            "the shell",
            "analogue ground (C5)",
            "TMDS, DDC and the syncs",
            "+5 V, charge power and analogue video",
        ][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::simulate) struct Plugging {
    pub display: usize,
    /// If the display gives no charge power of its own: whether +5 V is strapped to that line.
    pub strap: Option<bool>,
}

impl Script<'_> {
    pub fn plug(&mut self, table: &Table, deed: &Entry, display: &Entry) -> Result<(), Fault> {
        let index = self.catalogue.find(display)?;
        if let Some((other, true)) = self.last.filter(|_| self.inside) {
            return Err(deed
                .fault(format!("{} is still plugged in; unplug it first", self.catalogue.used[other].name)));
        }
        let model = &self.catalogue.used[index];
        let ad_hoc = optional(table, "ad_hoc_adapter", flag)?.unwrap_or(false);
        // VGA's plug reaches a P&D host through an adapter that has a P&D-A plug (P&D §1.4.1).
        let plug = model.plug().unwrap_or(Plug::PndA);
        let (fits, receptacle, adapted) = match self.host {
            HostKind::Pnd(options) => {
                let name = if options.receptacle == Receptacle::PndD { "P&D-D" } else { "P&D-A" };
                (options.receptacle.mates(plug), name, model.plug().is_none())
            }
            HostKind::Ibm(_) => (plug == Plug::PndA, "VGA", model.plug().is_some()),
        };
        let can_strap = matches!(self.host, HostKind::Pnd(_)) && model.kind == MonitorKind::Legacy;
        if let Some(strap) = table.get("strap").filter(|_| !can_strap) {
            return Err(strap.fault(
                "a strap is only for a display without charge power on a P&D host; leave the key out",
            ));
        }
        let strap = can_strap.then_some(optional(table, "strap", flag)?.unwrap_or(true));
        let way = match (ad_hoc, adapted, strap) {
            _ if !fits && !ad_hoc => "is offered to the host",
            (true, ..) => "is plugged in through an ad-hoc adapter",
            (_, _, Some(false)) => "is plugged in, with no strap from +5 V",
            (_, true, _) => "is plugged in through an adapter",
            _ => "is plugged in",
        };
        self.tell("plug", index, way);
        (self.last, self.inside) = (Some((index, fits || ad_hoc)), true);
        let first = self.steps.len();
        self.push(0, Action::Plug(Plugging { display: index, strap }));
        self.move_plug(table, deed, true)?;
        if !fits && !ad_hoc {
            let plug = if plug == Plug::PndD { "a P&D-D" } else { "an analogue" };
            self.steps.truncate(first);
            self.push(0, Action::Refuse(format!("{plug} plug does not fit a {receptacle} receptacle")));
            self.still_ns = self.now_ns;
        }
        Ok(())
    }

    pub fn unplug(&mut self, table: &Table, deed: &Entry) -> Result<(), Fault> {
        let Some((index, fitted)) = self.last.filter(|_| self.inside) else {
            return Err(deed.fault("nothing is plugged in at this time; a `plug` step must come first"));
        };
        if let Some(display) = table.get("display")
            && self.catalogue.find(display)? != index
        {
            return Err(
                display.fault(format!("it is {} that is plugged in", self.catalogue.used[index].name))
            );
        }
        self.tell("unplug", index, "is unplugged");
        self.inside = false;
        if fitted { self.move_plug(table, deed, false) } else { Ok(()) }
    }

    /// The four groups make or break evenly over `travel`, and the power contacts bounce.
    fn move_plug(&mut self, table: &Table, deed: &Entry, inward: bool) -> Result<(), Fault> {
        if self.now_ns < self.still_ns {
            return Err(deed.fault(format!(
                "the plug is still moving until {}; give a later `at`",
                words(self.still_ns)
            )));
        }
        let travel_ns = optional(table, "travel", time_ns)?.unwrap_or(0);
        let bounce_ns = optional(table, "bounce", time_ns)?.unwrap_or(0);
        let sequence = optional(table, "order", |entry| choice(entry, SEQUENCES, "orders"))?;
        let (_, mut makes) = sequence.unwrap_or(SEQUENCES[0]);
        if !inward {
            makes.reverse();
        }
        let mut bounced_ns = 0;
        for (place, make) in (0..).zip(makes) {
            let bounces = make == Make::Power && bounce_ns > 0;
            for (count, eighths) in
                BOUNCES.into_iter().take(if bounces { BOUNCES.len() } else { 1 }).enumerate()
            {
                let contact = Action::Contact {
                    make,
                    made: inward == (count % 2 == 0),
                    told: bounces || travel_ns > 0,
                };
                self.push(travel_ns * place / 3 + bounced_ns + bounce_ns * eighths / 8, contact);
            }
            bounced_ns += if bounces { bounce_ns } else { 0 };
        }
        self.still_ns = self.now_ns + travel_ns + bounce_ns;
        Ok(())
    }
}
