//! The pins of hot-plugging. They move too seldom for behaviour to tell them, so names have to.

use super::names;
use super::pinned::Pinned;
use super::tap::Tap;
use crate::hotplug::{Pin, Pins};
use crate::roles::Role;

fn role(tap: &Tap) -> Option<Role> {
    // What is left of the name without the words that only say where the pin is.
    const PLACES: &[&str] =
        &["hdmi", "dvi", "vga", "ddc", "gpdi", "tx", "rx", "i", "o", "in", "out", "pin", "pad", "n", "dc"];
    let name: String = tap.words.iter().map(String::as_str).filter(|word| !PLACES.contains(word)).collect();
    pin_role(&name)
}

/// The pin that has this name, in lower case and without separators.
pub(crate) fn pin_role(name: &str) -> Option<Role> {
    match name {
        "hpd" | "hpa" | "hotplug" | "hotplugdetect" | "chargepower" => Some(Role::Hotplug),
        "5v" | "5vdc" | "p5v" | "plus5v" | "vcc5" | "pwr5v" | "power5v" => Some(Role::Plus5v),
        "tmdson" | "tmdsen" | "tmdsenable" | "tmdsoe" => Some(Role::TmdsOn),
        _ => None,
    }
}

pub(super) fn pins(taps: &[Tap], pinned: &Pinned) -> Pins {
    let wires = || taps.iter().filter(|tap| tap.width() == 1);
    let pin = |wanted: Role| {
        let outermost = || {
            wires()
                .filter(|tap| role(tap) == Some(wanted))
                .min_by_key(|tap| (tap.depth(), tap.order))
                .cloned()
        };
        let tap = pinned.or_find(wanted, outermost)?;
        Some(Pin {
            role: wanted,
            piece: tap.probe.0[0],
            active_low: names::is_negative(&tap),
            path: tap.path,
        })
    };
    let has_line = |role| {
        pinned
            .get(role)
            .map_or_else(|| wires().any(|tap| names::i2c_role(tap) == Some(role)), |tap| tap.is_some())
    };
    let mut pins: Vec<Pin> = Role::HOTPLUG.into_iter().filter_map(pin).collect();
    // By itself, an enable says nothing of hot-plugging.
    if pins.iter().all(|pin| pin.role == Role::TmdsOn) {
        pins.clear();
    }
    Pins { pins, has_ddc_wires: Role::DDC.into_iter().all(has_line) }
}
