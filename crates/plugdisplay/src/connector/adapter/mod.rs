//! The wiring between two connectors, derived from their signals.

mod diagram;
mod export;
mod remarks;
mod text;

use serde::Serialize;

use super::copper::{self, LONGEST_BUS_M};
use super::{CableType, Channel, Connector, Pin, Signal};

/// An end of a cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// Where the picture comes from.
    Host,
    /// Where it goes.
    Display,
}

/// Where a wire ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct End {
    /// On which connector.
    pub side: Side,
    /// On which of its pins.
    pub pin: &'static Pin,
}

/// One conductor. A strap has both ends at the host.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wire {
    /// The host's first.
    pub ends: [End; 2],
    /// What it carries: one signal, or the returns of several.
    pub signals: Vec<Signal>,
}

impl Wire {
    /// Whether it joins two pins of one connector.
    pub fn is_strap(&self) -> bool {
        self.ends[0].side == self.ends[1].side
    }

    /// The kind of wire that P&D §8 asks for.
    pub fn cable_type(&self) -> Option<CableType> {
        self.signals[0].cable_type()
    }

    /// The pair or coaxial wire that it belongs to, if that is just one.
    pub fn pair(&self) -> Option<&'static str> {
        self.signals[0].bundle().filter(|_| self.signals.len() == 1)
    }

    /// What it is for.
    pub fn name(&self) -> &'static str {
        match self.signals[..] {
            [Signal::Id0] if self.is_strap() => "Strap: a colour monitor's ID",
            [Signal::ChargePower] if self.is_strap() => "Strap: +5 V to charge power",
            [_] if self.is_strap() => "Strap: +5 V to hot-plug detect",
            [only] | [only, Signal::Ground] => only.title(),
            _ => self.ends[0].pin.label,
        }
    }
}

/// Something that one end has and that does not get through.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// What.
    pub channel: Channel,
    /// Why.
    pub why: String,
}

/// A passive adapter or cable. It serialises as `pnd adapter --json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Adapter {
    /// The host's connector.
    pub host: Connector,
    /// The display's.
    pub display: Connector,
    /// From end to end, if it was given.
    pub length_m: Option<f64>,
    /// Whether the display's plug fits the host as it is (P&D §12.2).
    pub mates: bool,
    /// Why no passive adapter can work. There are no wires then.
    pub obstacle: Option<String>,
    /// What gets through.
    pub carries: Vec<Channel>,
    /// What does not.
    pub lost: Vec<Loss>,
    /// Each pair before its shield, and straps last.
    pub wires: Vec<Wire>,
}

/// The wires of one pair or coaxial lead with their shield, or plain wires, each with its signal there.
struct Run<'a> {
    bundle: Option<&'static str>,
    wires: Vec<(Signal, &'a Wire)>,
}

/// Whether `signal` has to be wired for `channel` to work.
pub(super) fn serves(signal: Signal, channel: Channel) -> bool {
    signal.channel() == Some(channel)
        || channel == Channel::CompositeSync && matches!(signal, Signal::SyncReturn | Signal::Ground)
}

/// The channels of these signals, without counting returns.
fn channels(signals: impl Iterator<Item = Signal>) -> Vec<Channel> {
    let mut channels: Vec<Channel> =
        signals.filter(|signal| !signal.is_return()).filter_map(Signal::channel).collect();
    channels.sort();
    channels.dedup();
    channels
}

impl Adapter {
    /// Joins each signal that both connectors have.
    pub fn between(host: Connector, display: Connector) -> Self {
        Self::derive(host, display, None)
    }

    /// The same with a gauge for each wire, and without what cannot go that far.
    pub fn with_length(host: Connector, display: Connector, length_m: f64) -> Self {
        Self::derive(host, display, Some(length_m))
    }

    fn derive(host: Connector, display: Connector, length_m: Option<f64>) -> Self {
        use Channel::*;
        let shared = Signal::ALL.iter().copied().filter(|&signal| host.has(signal) && display.has(signal));
        let common = channels(shared.clone());
        let has = |channel| common.contains(&channel);
        let wanted = |channel: &Channel| match channel {
            Rgb => has(Sync) || has(CompositeSync),
            Television => !has(Rgb),
            Sync | PixelClock => has(Rgb) || has(Television),
            CompositeSync => has(Rgb) && !has(Sync),
            Usb | Ieee1394 => length_m.is_none_or(|length_m| length_m <= LONGEST_BUS_M),
            _ => true,
        };
        let carries: Vec<Channel> = common.iter().copied().filter(wanted).collect();
        let (wires, lost, mates) = (Vec::new(), Vec::new(), host.mates(display));
        let mut adapter = Self { host, display, length_m, mates, obstacle: None, carries, lost, wires };
        adapter.obstacle = adapter.find_obstacle(has(Rgb));
        if adapter.obstacle.is_some() {
            adapter.carries.clear();
            return adapter;
        }
        for signal in shared {
            if adapter.carries.iter().any(|&channel| serves(signal, channel)) {
                adapter.join(signal);
            }
        }
        adapter.strap();
        adapter.lost = adapter.find_losses(&common);
        adapter
    }

    /// Where one end has more pins for a signal, they fan out from the other's last.
    fn join(&mut self, signal: Signal) {
        let [near, far] =
            [self.host, self.display].map(|connector| connector.pins_of(signal).collect::<Vec<_>>());
        for index in 0..near.len().max(far.len()) {
            let end = |side, pins: &[&'static Pin]| End { side, pin: pins[index.min(pins.len() - 1)] };
            let ends = [end(Side::Host, &near), end(Side::Display, &far)];
            match self.wires.iter_mut().find(|wire| wire.ends == ends) {
                Some(wire) => wire.signals.push(signal),
                None => self.wires.push(Wire { ends, signals: vec![signal] }),
            }
        }
    }

    /// Tells the host that a display is there, if the display has no way to (P&D §13.2).
    fn strap(&mut self) {
        use Signal::*;
        for (from, sense) in [(Plus5v, ChargePower), (Plus5v, HotPlug), (Ground, Id0)] {
            // Only IBM's hosts, which have all four ID pins, read them.
            let is_read = sense != Id0 || self.host.has(Id1);
            let is_needed = is_read && !self.display.has(sense) && self.display != Connector::Header;
            if let (true, Some(from), Some(to)) =
                (is_needed, self.host.pins_of(from).next(), self.host.pins_of(sense).next())
            {
                self.wires.push(Wire {
                    ends: [from, to].map(|pin| End { side: Side::Host, pin }),
                    signals: vec![sense],
                });
            }
        }
    }

    fn find_losses(&self, common: &[Channel]) -> Vec<Loss> {
        use Channel::*;
        let own = |connector: Connector| channels(connector.pins().iter().map(Pin::signal));
        let (at_host, mut either) = (own(self.host), [own(self.host), own(self.display)].concat());
        either.sort();
        either.dedup();
        let has = |channel| self.carries.contains(&channel);
        let is_missed = |channel: &Channel| match channel {
            Rgb => !has(Television),
            Sync => has(CompositeSync),
            // TMDS has stereo sync in its control signals (P&D §4.7).
            Stereo => !has(Tmds),
            MonitorId => self.host.has(Signal::Id1),
            CompositeSync | Reserved => false,
            _ => true,
        };
        let loss = |channel: Channel| {
            let why = match channel {
                Usb | Ieee1394 if common.contains(&channel) => {
                    "the cable is over 5 m (P&D §1.2.2)".to_owned()
                }
                _ => format!(
                    "{} has no pins for it",
                    if at_host.contains(&channel) { self.display } else { self.host }
                ),
            };
            Loss { channel, why }
        };
        either.into_iter().filter(|&channel| !has(channel)).filter(is_missed).map(loss).collect()
    }

    /// The connector at that end.
    pub fn connector(&self, side: Side) -> Connector {
        if side == Side::Host { self.host } else { self.display }
    }

    /// The thinnest usual gauge that keeps `wire` within P&D §8, if there is a length.
    pub fn awg(&self, wire: &Wire) -> Option<u8> {
        copper::thinnest_awg(wire.cable_type()?, self.length_m.filter(|_| !wire.is_strap())?)
    }

    /// The wires as they lie in the cable, without straps. A pin that several shields share comes once for each.
    fn runs(&self) -> Vec<Run<'_>> {
        let mut runs: Vec<Run<'_>> = Vec::new();
        for &signal in Signal::ALL {
            for wire in self.wires.iter().filter(|wire| !wire.is_strap() && wire.signals.contains(&signal)) {
                let bundle = signal.bundle();
                let is_listed = runs
                    .iter()
                    .any(|run| run.bundle.is_none() && run.wires.iter().any(|(_, listed)| *listed == wire));
                match runs.iter_mut().find(|run| run.bundle == bundle) {
                    _ if bundle.is_none() && is_listed => {}
                    Some(run) => run.wires.push((signal, wire)),
                    None => runs.push(Run { bundle, wires: vec![(signal, wire)] }),
                }
            }
        }
        runs.sort_by_key(|run| run.bundle.is_none());
        runs
    }

    fn straps(&self) -> impl Iterator<Item = &Wire> {
        self.wires.iter().filter(|wire| wire.is_strap())
    }

    fn title(&self) -> String {
        let length = self.length_m.map(|length_m| format!(", {}", crate::words::si(length_m, "m")));
        format!("{} host to {} display{}", self.host, self.display, length.unwrap_or_default())
    }
}
