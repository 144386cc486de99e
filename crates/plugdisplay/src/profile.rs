//! What today's links do freely, and one of the three standards has no place for.

use plugdisplay_core::ddc::EDID_PND;

use crate::bench::{LevelStandard, VideoLevels};
use crate::ddc::{Ddc, Device};
use crate::edid::{Edid, Input};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::hotplug::{Event, EventKind};
use crate::{Profile, Severity};

rules! {
    ADDRESS_ORDER = Error "profile/address-order", "P&D §3.1; P&D-A §6.1",
        "Under P&D's profiles, a host that has just come on asks A0h for the EDID before A2h.",
        "try A2h for up to 30 s, and only then A0h; a P&D monitor's EDID is at A2h";
    DIGITAL = Warning "profile/digital", "P&D-A §1.8; IBM XGA §4",
        "Under the pnd-a or xga profile, the link or the EDID is digital. A note for TMDS under pnd-a, which P&D-A/D may send.",
        "these connectors have no pins for TMDS; check it under pnd or auto";
    HDMI = Error "profile/hdmi", "P&D §5.2",
        "Under P&D's profiles, the link has HDMI's guard bands or data islands.",
        "a P&D receiver knows four control words, and shows any other as pixels: send plain DVI";
    LEVELS = Warning "profile/levels", "IBM XGA §4",
        "Under the xga profile, video has RS-170's 1 V, or carries the syncs.",
        "IBM's displays take 0 to 0.7 V, with Hsync and Vsync on their own pins";
}

pub(crate) fn judge_tmds(is_hdmi: bool, start: Place, profile: Profile, ledger: &mut Ledger) {
    if matches!(profile, Profile::PndA | Profile::Xga) {
        let finding =
            Finding::new(&DIGITAL, start, format!("this is TMDS, and {} is analogue", profile.name()));
        ledger.push(if profile == Profile::PndA { finding.graded(Severity::Note) } else { finding });
    }
    if is_hdmi && profile.is_pnd() {
        ledger.push(Finding::new(&HDMI, start, "the link has HDMI's words, which P&D's code lacks"));
    }
}

pub(crate) fn judge_edid(edid: &Edid<'_>, profile: Profile, ledger: &mut Ledger) {
    if matches!(profile, Profile::PndA | Profile::Xga) && !edid.takes(Input::Analog) {
        let message = format!("this monitor takes only digital video, and {} is analogue", profile.name());
        ledger.push(Finding::new(&DIGITAL, Place::default(), message));
    }
}

/// Only a capture that shows +5 V coming on holds the host's first try.
pub(crate) fn judge_addresses(events: &[Event], ddc: Option<&Ddc>, profile: Profile, ledger: &mut Ledger) {
    let Some(ddc) = ddc.filter(|_| profile.is_pnd()) else { return };
    for start in events.iter().filter(|event| event.event == EventKind::Plus5vOn && event.time_s > 0.0) {
        let later = &ddc.messages[ddc.messages.partition_point(|message| message.time_s < start.time_s)..];
        let first = later.iter().find(|message| message.device == Some(Device::Edid));
        if let Some(first) = first.filter(|first| first.address != EDID_PND) {
            let message = format!(
                "the host's first try for an EDID is at {}, and not at A2h",
                crate::ddc::address_name(first.address)
            );
            return ledger.push(Finding::new(&ADDRESS_ORDER, Place::at(first.time_s), message));
        }
    }
}

pub(crate) fn judge_levels(levels: &VideoLevels, profile: Profile, ledger: &mut Ledger) {
    let message = match levels {
        _ if profile != Profile::Xga => return,
        VideoLevels { standard: LevelStandard::Rs170, .. } => "the levels are RS-170's, with white at 1 V",
        VideoLevels { sync_tip_v: Some(_), .. } => "a colour carries the syncs",
        _ => return,
    };
    ledger.push(Finding::new(&LEVELS, Place::default(), message));
}
