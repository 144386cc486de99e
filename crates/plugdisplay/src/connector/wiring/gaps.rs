//! Pins that should be joined and are not.

use super::nets::{Nets, pin_name};
use crate::Severity;
use crate::connector::adapter::serves;
use crate::connector::{Adapter, CableType, Channel, Direction, End, Side, Signal, Wire};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::words::listed;

rules! {
    MISSING = Error "wiring/missing", "P&D §7.8, §10",
        "A signal does not reach its pin. A warning if a second wire carries it, or the display works without it.",
        "add the wire; `pnd adapter HOST DISPLAY` lists them all";
    NO_RETURN = Error "wiring/no-return", "P&D §5.1.2, §7.8",
        "A return or shield does not reach its pin. A warning if another ground can stand in for it.",
        "give each pair and coaxial wire its own shield, joined at both ends; the shell is no return";
    NO_STRAP = Error "wiring/no-strap", "P&D §13.2",
        "Nothing tells the host that a display is there. A warning on other hosts that send analogue video, or if a hot-plug pin stands in for charge power; a note if the display's own pin does it otherwise.",
        "join the two pins inside the host's plug";
    NOT_CARRIED = Note "wiring/not-carried", "P&D §10.1",
        "Something optional that both connectors have is left out whole, such as USB.",
        "nothing is wrong if that was meant";
}

struct Gaps<'a> {
    model: &'a Adapter,
    nets: &'a Nets,
    /// The channels that have any wire.
    present: Vec<Channel>,
}

fn is_for(wire: &Wire, channel: Channel) -> bool {
    !wire.is_strap() && wire.signals.iter().any(|&signal| serves(signal, channel))
}

/// Reports what is missing, but for the `explained` pins. Returns the channels that have any wire.
pub(super) fn judge(model: &Adapter, nets: &Nets, explained: &[End], ledger: &mut Ledger) -> Vec<Channel> {
    let mut gaps = Gaps { model, nets, present: Vec::new() };
    // A strap leaves a pin joined to its own connector only.
    let leaves = |end: &End| nets.at(*end).iter().any(|other| other.side != end.side);
    let is_present = |&channel: &Channel| gaps.live_wires(channel).flat_map(|wire| &wire.ends).any(leaves);
    gaps.present = model.carries.iter().copied().filter(is_present).collect();

    let mut left_out = Vec::new();
    for &channel in model.carries.iter().filter(|channel| !gaps.present.contains(channel)) {
        let wires: Vec<String> = gaps.live_wires(channel).map(|wire| gaps.route(wire)).collect();
        let severity = match gaps.need(channel) {
            Severity::Note if wires.len() > 1 => {
                left_out.push(channel.title());
                continue;
            }
            // One wire left out on purpose looks just like one that broke.
            need => need.max(Severity::Warning),
        };
        let such_as = if wires.len() > 3 {
            format!("{} wires, such as {}", wires.len(), wires[0])
        } else {
            listed(wires)
        };
        ledger.push(
            Finding::new(
                &MISSING,
                Place::default(),
                format!("there is no wire for {}: it takes {such_as}", channel.title()),
            )
            .graded(severity),
        );
    }
    if !left_out.is_empty() {
        ledger.push(Finding::new(
            &NOT_CARRIED,
            Place::default(),
            format!("it leaves out {}", listed(left_out)),
        ));
    }
    for wire in model.wires.iter().filter(|wire| !nets.join(wire.ends)) {
        if wire.is_strap() {
            ledger.push(gaps.strap(wire));
        } else if !gaps.present.iter().any(|&channel| is_for(wire, channel)) {
        } else if wire.signals[0].is_return() {
            ledger.push(gaps.lost_return(wire));
        } else if !wire.ends.iter().any(|end| explained.contains(end)) {
            ledger.push(gaps.lost_signal(wire));
        }
    }
    gaps.present
}

impl Gaps<'_> {
    fn live_wires(&self, channel: Channel) -> impl Iterator<Item = &Wire> {
        self.model.wires.iter().filter(move |wire| is_for(wire, channel) && !wire.signals[0].is_return())
    }

    fn route(&self, wire: &Wire) -> String {
        wire.ends.map(|end| pin_name(self.model, end)).join(" to ")
    }

    fn ends_with(&self, signal: Signal) -> impl Iterator<Item = [End; 2]> {
        self.model.wires.iter().filter(move |wire| wire.signals.contains(&signal)).map(|wire| wire.ends)
    }

    /// Whether the syncs go by composite sync's own pin, which 13W3 has beside the separate ones.
    fn is_composite(&self) -> bool {
        let Adapter { host, display, .. } = self.model;
        let pins = host.pins_of(Signal::Csync).zip(display.pins_of(Signal::Csync));
        let mut own =
            pins.filter(|(near, far)| near.signal() == Signal::Csync || far.signal() == Signal::Csync);
        own.any(|(near, far)| {
            self.nets.join([End { side: Side::Host, pin: near }, End { side: Side::Display, pin: far }])
        })
    }

    /// How bad it is to be wholly without `channel`.
    fn need(&self, channel: Channel) -> Severity {
        use Channel::*;
        let has = |channel| self.present.contains(&channel);
        let is_pnd = [self.model.host, self.model.display].iter().any(|end| end.has(Signal::ChargePower));
        let is_strapped = || {
            self.live_wires(channel)
                .any(|wire| self.nets.at(wire.ends[0]).iter().any(|end| end.pin.signal() == Signal::Plus5v))
        };
        match channel {
            Tmds | Rgb | Television if !self.present.iter().any(|other| other.is_picture()) => {
                Severity::Error
            }
            Sync if self.is_composite() => Severity::Warning,
            Sync | CompositeSync if has(Rgb) => Severity::Error,
            ChargePower | HotPlug if !is_strapped() => Severity::Error,
            Ddc | Plus5v if is_pnd || has(Tmds) => Severity::Error,
            Ddc | Plus5v | ChargePower | HotPlug => Severity::Warning,
            _ => Severity::Note,
        }
    }

    fn lost_signal(&self, wire: &Wire) -> Finding {
        use Channel::*;
        let signal = wire.signals[0];
        let is_doubled = self.ends_with(signal).any(|ends| self.nets.join(ends));
        let is_minor = matches!(
            signal.channel(),
            Some(
                AudioIn
                    | AudioOut
                    | VideoIn
                    | MonitorId
                    | MonitorSense
                    | Reserved
                    | Stereo
                    | PixelClock
                    | Cec
            )
        ) || signal.channel() == Some(Sync) && self.is_composite();
        let is_idle = |end: &&End| end.pin.signal().direction() == Direction::None;
        let stray = wire.ends.iter().flat_map(|&end| self.nets.at(end)).find(is_idle);
        let stray = stray.map(|&end| format!("; it goes to {}, which is unused", pin_name(self.model, end)));
        let message =
            format!("{} has no wire from {}{}", signal.title(), self.route(wire), stray.unwrap_or_default());
        Finding::new(&MISSING, Place::default(), message).graded(if is_doubled || is_minor {
            Severity::Warning
        } else {
            Severity::Error
        })
    }

    fn lost_return(&self, wire: &Wire) -> Finding {
        use Signal::*;
        let is_grounded = |end: End| {
            self.nets.at(end).iter().any(|other| {
                other.side != end.side && other.pin.signal().is_return() && other.pin.signal() != Shield
            })
        };
        let reaches =
            |signal| [0, 1].iter().all(|&side| self.ends_with(signal).any(|ends| is_grounded(ends[side])));
        // These are all the logic ground in both devices (P&D-A §2.3.1, note 6).
        let has_logic_ground = self.model.wires.iter().any(|wire| {
            wire.signals[0].is_return()
                && wire.cable_type() == Some(CableType::C)
                && wire.ends.iter().any(|&end| is_grounded(end))
        });
        let is_covered = match wire.signals[0] {
            SyncReturn | DdcReturn | Ground | SenseReturn | Plus5vReturn | ChargeReturn | UsbReturn
            | TpaReturn | TpbReturn => has_logic_ground,
            signal => reaches(signal),
        };
        Finding::new(
            &NO_RETURN,
            Place::default(),
            format!("{} has no wire from {}", wire.name(), self.route(wire)),
        )
        .graded(if is_covered { Severity::Warning } else { Severity::Error })
    }

    fn strap(&self, strap: &Wire) -> Finding {
        let (sense, route) = (strap.ends[1], self.route(strap));
        let stands_in = |end: &&End| match strap.signals[0] {
            Signal::Id0 => end.pin.signal().is_return(),
            _ => end.side != sense.side && end.pin.signal() == Signal::HotPlug,
        };
        if let Some(&other) = self.nets.at(sense).iter().find(stands_in) {
            let message =
                format!("there is no strap from {route}, but {} does its work", pin_name(self.model, other));
            let finding = Finding::new(&NO_STRAP, Place::default(), message);
            // Most P&D sockets are on projectors, and a list may name either end first.
            let (host, display) = (self.model.host, self.model.display);
            let reversed = format!(
                "this holds only with the {host} end at the host; on a {host} display that wire puts up to 20 V on the {display} source"
            );
            return if sense.pin.signal() == Signal::ChargePower {
                finding.graded(Severity::Warning).help(reversed)
            } else {
                finding.graded(Severity::Note)
            };
        }
        let is_needed = strap.signals[0] == Signal::ChargePower || self.present.contains(&Channel::Tmds);
        Finding::new(
            &NO_STRAP,
            Place::default(),
            format!("there is no strap from {route}, so the host cannot tell that a display is there"),
        )
        .graded(if is_needed { Severity::Error } else { Severity::Warning })
    }
}
