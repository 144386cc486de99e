//! Pins that are joined and should not be.

use super::nets::{Nets, pin_name, pin_title};
use crate::connector::{Adapter, Channel, Direction, End, Side, Signal};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::words::listed;

rules! {
    OVERVOLTAGE = Error "wiring/overvoltage", "P&D §3.1, §4.6",
        "Charge power, which may be 20 V, or 1394's bus power reaches a pin that is not made for it.",
        "do not plug it in; leave that pin open, and give a hot-plug input +5 V through 1 kΩ";
    POWER_SHORT = Error "wiring/power-short", "P&D §4.6; P&D-A §4.11",
        "+5 V or another supply is on a pin that is grounded, or that a monitor may ground.",
        "do not plug it in; pinouts of the same shell differ here, so compare with `pnd pinout`";
    TMDS_INTO_AUDIO = Error "wiring/tmds-into-audio", "P&D-A §1.8, §2.3.1",
        "TMDS pins are joined to P&D-A's audio, video input or reserved pins, which have the same numbers.",
        "leave pins 1 to 3, 11 to 15 and 21 to 23 open; the standard expects no damage, but it may be heard";
    SHORT = Error "wiring/short", "P&D §7.8",
        "Two signals, or a signal and a return, are joined.",
        "look for a wire on the next pin, or a solder bridge";
    SWAPPED_PAIR = Error "wiring/swapped-pair", "P&D §7.8",
        "Plus and minus of a pair change places.",
        "exchange the two at one end; P&D numbers plus first, and DVI minus";
    CROSSED = Error "wiring/crossed", "P&D §7.8",
        "A signal goes to the pin of another.",
        "the pinout may have been read from the wrong side, which mirrors it";
}

/// The worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clash {
    Overvoltage,
    PowerShort,
    TmdsIntoAudio,
    Short,
    SwappedPair,
    Crossed,
}

fn is_of(end: End, channels: &[Channel]) -> bool {
    end.pin.signal().channel().is_some_and(|channel| channels.contains(&channel))
}

fn is_id(end: End) -> bool {
    is_of(end, &[Channel::MonitorId, Channel::MonitorSense]) && !end.pin.signal().is_return()
}

/// Whether it may give far more than 5 V.
fn is_high(end: End) -> bool {
    matches!((end.side, end.pin.signal()), (Side::Display, Signal::ChargePower) | (_, Signal::Vp))
}

fn is_supply(end: End) -> bool {
    is_high(end) || (end.side, end.pin.signal()) == (Side::Host, Signal::Plus5v)
}

/// Whether two pins with different signals do no harm together. It is asked both ways round.
fn is_harmless(a: End, b: End) -> bool {
    let (first, second) = (a.pin.signal(), b.pin.signal());
    let is_sense = |end: End| {
        matches!((end.side, end.pin.signal()), (Side::Host, Signal::ChargePower) | (_, Signal::HotPlug))
    };
    // Another connector of the same shell may use the pin, so only its own counterpart may bring it power.
    first.direction() == Direction::None && !is_high(b) && (!is_supply(b) || a.pin.name == b.pin.name) || first.is_return() && second.is_return()
        || is_sense(a) && (is_sense(b) || second == Signal::Plus5v)
        // An ID is made by tying the host's pins to ground or to a sync, and DDC took over two of them.
        || is_id(a) && second.is_return()
        || matches!((first, second), (Signal::Id1, Signal::Sda) | (Signal::Id3, Signal::Scl))
        || (a.side, first) == (Side::Host, Signal::Id2) && is_of(b, &[Channel::Sync])
}

/// What `a` does to `b`, where `is_astray` says that a pin has not reached its own counterpart.
fn clash(a: End, b: End, is_astray: impl Fn(End) -> bool) -> Option<Clash> {
    use Channel::*;
    let (first, second) = (a.pin.signal(), b.pin.signal());
    if a.pin.signals.iter().any(|signal| b.pin.signals.contains(signal))
        || is_harmless(a, b)
        || is_harmless(b, a)
    {
        return None;
    }

    Some(match () {
        () if is_supply(a) && (second.is_return() || is_id(b)) => Clash::PowerShort,
        () if is_high(a) => Clash::Overvoltage,
        () if is_supply(a) && second.direction() == Direction::None => Clash::PowerShort,
        () if is_of(a, &[Tmds])
            && (is_of(b, &[AudioIn, AudioOut, VideoIn])
                || matches!(second, Signal::Reserved1 | Signal::Reserved2)) =>
        {
            Clash::TmdsIntoAudio
        }
        () if a.side == b.side || !is_astray(a) || !is_astray(b) => Clash::Short,
        () if first.partner() == Some(second) => Clash::SwappedPair,
        () => Clash::Crossed,
    })
}

/// Reports the worst clash of each net. Returns the pins whose missing wires those explain.
pub(super) fn judge(model: &Adapter, nets: &Nets, ledger: &mut Ledger) -> Vec<End> {
    let meant = Nets::of_model(model);
    let counterparts = |end: End| meant.at(end).iter().copied().filter(move |other| other.side != end.side);
    let is_astray = |end: End| !counterparts(end).any(|other| nets.join([end, other]));
    let (mut explained, mut found, mut swapped) = (Vec::new(), Vec::new(), Vec::new());
    for net in &nets.0 {
        let couples = net.ends.iter().flat_map(|&a| net.ends.iter().map(move |&b| (a, b)));
        let clashes = couples.filter_map(|(a, b)| Some((clash(a, b, is_astray)?, a, b)));
        if let Some((clash, a, b)) = clashes.min_by_key(|&(clash, a, b)| (clash, !net.has_wire(a, b))) {
            explained.extend(net.ends.iter().filter(|end| !end.pin.signal().is_return()));
            found.push((clash, a, b, net.place(a, b)));
        }
    }
    found.sort_by_key(|(clash, ..)| *clash);
    for (clash, a, b, place) in found {
        let (first, second) = (pin_title(model, a), pin_title(model, b));
        let (rule, message) = match clash {
            Clash::Overvoltage if a.pin.signal() == Signal::Vp => {
                (OVERVOLTAGE, format!("{first} puts bus power on {second}"))
            }
            Clash::Overvoltage => (OVERVOLTAGE, format!("{first} puts up to 20 V on {second}")),
            Clash::PowerShort if b.pin.signal().direction() == Direction::None => {
                (POWER_SHORT, format!("{first} is on {second}, which some devices ground"))
            }
            Clash::PowerShort => (POWER_SHORT, format!("{first} is shorted to ground by {second}")),
            Clash::TmdsIntoAudio => (TMDS_INTO_AUDIO, format!("{first} meets {second}")),
            Clash::Short => (SHORT, format!("{first} is joined to {second}")),
            Clash::SwappedPair if swapped.contains(&a.pin.signal().bundle()) => continue,
            Clash::SwappedPair => {
                swapped.push(a.pin.signal().bundle());
                (SWAPPED_PAIR, format!("{first} goes to {second}"))
            }
            Clash::Crossed => {
                let right = listed(counterparts(a).map(|end| pin_name(model, end)));
                (
                    CROSSED,
                    format!(
                        "{first} goes to {second}{}{right}",
                        if right.is_empty() { "" } else { ", and not to " }
                    ),
                )
            }
        };
        let finding =
            Finding::new(&rule, Place::default(), format!("{place}: {message}")).counting(1, "wire");
        // A cable that is wired pin to pin has a dozen of these, with one cause.
        if clash == Clash::TmdsIntoAudio { ledger.add(finding) } else { ledger.push(finding) }
    }
    explained
}
