//! What someone who builds an adapter should know, and why some cannot be built.

use super::{Adapter, Channel, Connector, Signal};
use crate::connector::copper::LONGEST_TMDS_M;
use crate::words::listed;

fn pictures(connector: Connector) -> String {
    let kinds = super::channels(connector.pins().iter().map(|pin| pin.signal()));
    listed(kinds.into_iter().filter(|channel| channel.is_picture()).map(Channel::title))
}

fn is_pnd(connector: Connector) -> bool {
    connector.has(Signal::ChargePower)
}

impl Adapter {
    pub(super) fn find_obstacle(&self, shares_colours: bool) -> Option<String> {
        let (host, display) = (self.host, self.display);
        if [host, display].contains(&Connector::Header) {
            let fits = |end: Connector| end.has(Signal::AudioOutLeft);
            return (!fits(host) || !fits(display)).then(|| {
                "the header carries no picture, and passes on only P&D-A's other signals (P&D-A §5)"
                    .to_owned()
            });
        }
        if self.carries.iter().any(|channel| channel.is_picture()) {
            None
        } else if shares_colours {
            let syncs =
                |end: Connector| if end.has(Signal::Vsync) { "separate syncs" } else { "composite sync" };
            Some(format!(
                "{host} sends only {}, and {display} takes only {}; that needs a circuit",
                syncs(host),
                syncs(display)
            ))
        } else {
            Some(format!(
                "{host} sends only {}, and {display} takes only {}; that needs a converter",
                pictures(host),
                pictures(display)
            ))
        }
    }

    /// What the wires alone do not say.
    pub fn notes(&self) -> Vec<&'static str> {
        if self.obstacle.is_some() {
            return Vec::new();
        }
        let (host, display) = (self.host, self.display);
        let carries = |channel| self.carries.contains(&channel);
        let straps = |signal| self.straps().any(|strap| strap.signals == [signal]);
        let either = |connector| host == connector || display == connector;
        let cases = [
            (
                straps(Signal::ChargePower),
                "The strap tells the host that a display is there (P&D §13.2). Unplug at the host, or it will not notice a change.",
            ),
            (straps(Signal::HotPlug), "Put 1 kΩ in the strap, as a monitor does."),
            (
                straps(Signal::Id0),
                "The strap gives ID 1110, a colour monitor. Ground ID 2 as well for an 8514's 1024×768.",
            ),
            (
                is_pnd(display) && !is_pnd(host) && host != Connector::Header,
                "Leave the display's charge power open: it may be 20 V (P&D §4.6), which a 5 V input does not survive.",
            ),
            (
                is_pnd(display) && !host.has(Signal::Plus5v) && host != Connector::Header,
                "This host has no +5 V, without which a P&D display may stay dark (P&D §3.2).",
            ),
            (
                is_pnd(host) && !carries(Channel::Ddc),
                "Without DDC the display is not P&D-compliant (P&D §1.4). The host tries for 30 s, senses the loads and sends VGA (§3.1).",
            ),
            (
                carries(Channel::Tmds) && is_pnd(host) && !is_pnd(display),
                "A host that keeps to P&D §3.1 sends TMDS only for an EDID 2.0 at A2h, which DVI and HDMI monitors lack. It also couples through capacitors (§6.3), which they need not accept.",
            ),
            (
                carries(Channel::Tmds) && !is_pnd(host) && is_pnd(display),
                "The host looks for an EDID at A0h. A display that keeps to P&D §3.1 may have one only at A2h.",
            ),
            (
                self.mates && host == Connector::PndAd && display.has(Signal::AudioOutLeft),
                "Plugged in directly, the display's audio and video pins meet TMDS. That does no damage but may be heard, so turn them off (P&D-A §2.3.1).",
            ),
            (
                carries(Channel::CompositeSync),
                "The syncs go as composite sync. The host must send that and the display accept it, and P&D forbids it with VESA levels (§4.5.3.2).",
            ),
            (
                carries(Channel::Television),
                "The host picks composite or Y/C by the loads, so terminate only C1, or only C2 and C4 (P&D-A §2.5.1).",
            ),
            (display == Connector::XgaMono, "Only green reaches a monochrome display."),
            (
                either(Connector::Microribbon)
                    && !(host.has(Signal::Plus5vReturn) && display.has(Signal::Plus5vReturn)),
                "Pins 13 and 32 of the microribbon get no wire, as in P&D Figure 10-3. +5 V returns through pin 11.",
            ),
            (
                either(Connector::Sgi13w3) || either(Connector::Sun13w3),
                "Makers wire 13W3 differently. Compare pins 1 to 10 with the manual.",
            ),
            (
                self.length_m.is_none() && carries(Channel::Usb),
                "USB and IEEE 1394 may be left out, and may not work beyond 5 m (P&D §1.2.2, §10.1).",
            ),
            (
                carries(Channel::Tmds) && self.length_m > Some(LONGEST_TMDS_M),
                "P&D takes TMDS no further than 10 m (§1.3.5).",
            ),
            (
                self.length_m.is_some(),
                "Each gauge is the thinnest that meets P&D §8 for resistance. Loss may call for thicker wire.",
            ),
            (!either(Connector::Header), "Join the shells with the cable's overall shield."),
        ];
        cases.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect()
    }
}
