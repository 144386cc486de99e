//! How the wires are made: their pairing, type, resistance and length.

use super::row::Conductor;
use crate::Severity;
use crate::bench::gauge::{Sheet, at_most, citing};
use crate::connector::copper::{self, LONGEST_BUS_M, LONGEST_TMDS_M};
use crate::connector::{Adapter, CableType, Channel, Signal};
use crate::finding::{Finding, Ledger, Place, rules};

rules! {
    SPLIT_PAIR = Error "wiring/split-pair", "P&D §8.1",
        "Plus and minus run in different pairs of the cable. A warning if only a shield is another's.",
        "such a cable passes a continuity test and fails at speed: put both wires and their shield in one pair";
    WIRE_TYPE = Warning "wiring/wire-type", "P&D §8.7, §8.8",
        "A signal that needs a shielded pair or coaxial wire is on another kind.",
        "use the type that `pnd pinout` gives; only a few centimetres do without";
    RESISTANCE = Error "wiring/resistance", "P&D §8.1 to §8.4",
        "A conductor has more DC resistance than its type may.",
        "use thicker wire or a shorter cable; `pnd adapter HOST DISPLAY --length` gives the gauges";
    LENGTH = Warning "wiring/length", "P&D §1.2.2, §1.3.5",
        "USB or IEEE 1394 runs for over 5 m, or TMDS for over 10 m.",
        "shorten the cable, or leave the buses out";
}

/// Returns whether every wire that §8 limits has a resistance.
pub(super) fn judge(model: &Adapter, conductors: &[Conductor], sheet: &mut Sheet) -> bool {
    let signal = |conductor: &Conductor| {
        let meant = model.wires.iter().find(|wire| wire.ends == conductor.ends);
        meant.map_or(conductor.ends[0].pin.signal(), |wire| wire.signals[0])
    };
    let runs_through = |conductor: &&Conductor| conductor.ends[0].side != conductor.ends[1].side;
    let wires: Vec<(Signal, &Conductor)> =
        conductors.iter().filter(runs_through).map(|conductor| (signal(conductor), conductor)).collect();
    pairs(model, &wires, &mut sheet.ledger);
    types(&wires, &mut sheet.ledger);
    lengths(&wires, sheet);
    resistances(&wires, sheet)
}

fn pairs(model: &Adapter, wires: &[(Signal, &Conductor)], ledger: &mut Ledger) {
    let called =
        |wire: &Conductor| wire.make.pair.as_ref().map_or("no pair".to_owned(), |pair| format!("`{pair}`"));
    let first = |wanted: Signal| wires.iter().find(|(signal, _)| *signal == wanted).map(|(_, wire)| *wire);
    for &signal in Signal::ALL {
        let leader = Signal::ALL
            .iter()
            .copied()
            .find(|leader| signal.bundle().is_some() && leader.bundle() == signal.bundle());
        let Some((leader, (lead, wire))) =
            leader.and_then(|leader| Some((leader, first(leader).zip(first(signal))?)))
        else {
            continue;
        };
        // A return that several shields share belongs to no one of them.
        let is_own = model.wires.iter().any(|meant| meant.ends == wire.ends && meant.pair().is_some());
        let severity = match signal.partner() {
            Some(_) => Severity::Error,
            None if signal.is_return() && is_own && lead.make.pair.is_some() && wire.make.pair.is_some() => {
                Severity::Warning
            }
            None => continue,
        };
        if lead.make.pair != wire.make.pair {
            let message = format!(
                "line {}: {} runs in {}, and {} in {}",
                wire.line,
                signal.title(),
                called(wire),
                leader.title(),
                called(lead)
            );
            ledger.push(Finding::new(&SPLIT_PAIR, Place::default(), message).graded(severity));
        }
    }
}

fn types(wires: &[(Signal, &Conductor)], ledger: &mut Ledger) {
    let is_pair = |cable| matches!(cable, CableType::At | CableType::Usb | CableType::Ieee1394);
    for (signal, wire) in wires.iter().filter(|(signal, _)| signal.bundle().is_some() && !signal.is_return())
    {
        if let Some((needed, given)) = signal.cable_type().zip(wire.make.cable)
            && needed != given
            && !(is_pair(needed) && is_pair(given))
        {
            ledger.tally(&WIRE_TYPE, 1, "wire", || {
                (
                    Place::default(),
                    format!(
                        "line {}: {} is on {}, and needs {}",
                        wire.line,
                        signal.title(),
                        given.title(),
                        needed.title()
                    ),
                )
            });
        }
    }
}

fn lengths(wires: &[(Signal, &Conductor)], sheet: &mut Sheet) {
    for (channel, most_m, clause) in [
        (Channel::Tmds, LONGEST_TMDS_M, "P&D §1.3.5"),
        (Channel::Usb, LONGEST_BUS_M, "P&D §1.2.2"),
        (Channel::Ieee1394, LONGEST_BUS_M, "P&D §1.2.2"),
    ] {
        let own = wires.iter().filter(|(signal, _)| signal.channel() == Some(channel) && !signal.is_return());
        if let Some(length_m) = own.filter_map(|(_, wire)| wire.make.length_m).reduce(f64::max) {
            sheet.judge(
                &citing(LENGTH, clause),
                format!("length of {}", channel.title()),
                length_m,
                "m",
                at_most(most_m),
            );
        }
    }
}

/// Judges the worst wire of each type.
fn resistances(wires: &[(Signal, &Conductor)], sheet: &mut Sheet) -> bool {
    let mut all_known = true;
    for (cable, most_ohm, clause) in
        CableType::ALL.iter().filter_map(|&cable| Some((cable, cable.max_resistance_ohm()?, cable.clause()?)))
    {
        let own = wires.iter().filter(|(signal, _)| signal.cable_type() == Some(cable));
        all_known &= own.clone().all(|(_, wire)| wire.make.resistance_ohm().is_some());
        let known = own.filter_map(|(signal, wire)| Some((wire.make.resistance_ohm()?, signal, wire)));
        let Some((ohm, signal, wire)) = known.clone().rev().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        let name = format!("type {} wire of {}", cable.code(), signal.title());
        sheet.compare(clause, &name, ohm, "Ω", at_most(most_ohm));
        if ohm > most_ohm {
            let count = known.filter(|(ohm, ..)| *ohm > most_ohm).count() as u64;
            let others =
                if count > 1 { format!("; {count} wires of its type are over") } else { String::new() };
            let message =
                format!("line {}: the {name} has {ohm:.2} Ω, and may have {most_ohm} Ω{others}", wire.line);
            let finding =
                Finding::new(&citing(RESISTANCE, clause), Place::default(), message).counting(count, "wire");
            let thicker = wire
                .make
                .length_m
                .filter(|_| wire.make.measured_ohm.is_none())
                .and_then(|length_m| copper::thinnest_awg(cable, length_m));
            sheet.ledger.push(match thicker {
                Some(awg) => finding.help(format!("at this length it takes AWG {awg} or thicker")),
                None => finding,
            });
        }
    }
    all_known
}
