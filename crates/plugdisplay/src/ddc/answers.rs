//! Who answers and who does not. Hosts probe, so a refusal means little until the end of the capture.

use std::collections::BTreeMap;

use plugdisplay_core::ddc::Device;

use super::traffic::Ending;
use super::{Message, address_name};
use crate::Severity;
use crate::finding::{Finding, Ledger, Place, rules};
use crate::words::listed;

rules! {
    NO_ANSWER = Error "ddc/no-answer", "P&D §3.1, §4.2",
        "No address with an EDID ever answers. A warning if it stops answering, and a note for what a monitor need not have: DDC/CI, HDCP, SCDC.",
        "check the cable, the host's +5 V, which powers the monitor's EDID memory, and the pull-ups";
    REFUSED = Note "ddc/refused", "I2C-bus UM10204 §3.1.6",
        "An address is refused, and answers later. A warning if a device takes its address and refuses the byte after it.",
        "a monitor may be busy or still starting, so a host should try again";
}

#[derive(Clone, Copy, Default)]
struct Record {
    has_answered: bool,
    /// The refusals since its last answer: the time of the first, and how many.
    refusals: Option<(f64, u64)>,
}

#[derive(Default)]
pub(super) struct Answers(BTreeMap<u8, Record>);

impl Answers {
    pub fn take(&mut self, message: &Message, ending: Ending, ledger: &mut Ledger) {
        let record = self.0.entry(message.address).or_default();
        if !message.answered {
            record.refusals.get_or_insert((message.time_s, 0)).1 += 1;
            return;
        }
        record.has_answered = true;
        let refusals = record.refusals.take();
        if matches!(message.device, None | Some(Device::Segment)) {
            return;
        }
        if let Some((time_s, count)) = refusals {
            let text = format!("{} is refused before it answers", address_name(message.address));
            ledger.add(Finding::new(&REFUSED, Place::at(time_s), text).counting(count, "refusal"));
        }
        if let ([byte], false, false) = (&message.data[..], message.read, ending.last_acknowledged) {
            let text = format!(
                "{} answers, but refuses the byte {byte:02X}h after it",
                address_name(message.address)
            );
            let finding = Finding::new(&REFUSED, Place::at(message.time_s), text).counting(1, "refusal");
            ledger.add(
                finding
                    .graded(Severity::Warning)
                    .help("the device must acknowledge the offset too, or the host gives up"),
            );
        }
    }

    /// Each address that was called, and whether it ever answered.
    pub fn addresses(&self) -> impl Iterator<Item = (u8, bool)> {
        self.0.iter().map(|(&address, record)| (address, record.has_answered))
    }

    pub fn judge(&self, ledger: &mut Ledger) {
        let is_silent = !self.0.values().any(|record| record.has_answered);
        let mut has_fired = false;
        for device in [Device::Edid, Device::DdcCi, Device::Hdcp, Device::Scdc] {
            let records = || self.0.iter().filter(move |(address, _)| Device::at(**address) == Some(device));
            // A host tries A2h and A0h, and one answer is enough.
            if has_fired && is_silent || records().any(|(_, record)| record.refusals.is_none()) {
                continue;
            }
            let has_answered = records().any(|(_, record)| record.has_answered);
            let refusing = || records().filter(move |(_, record)| record.has_answered == has_answered);
            let refusals = refusing().filter_map(|(_, record)| record.refusals);
            let Some((time_s, count)) = refusals.reduce(|a, b| (a.0.min(b.0), a.1 + b.1)) else { continue };
            let addresses = listed(refusing().map(|(&address, _)| address_name(address)));
            let text = match has_answered {
                true => format!("the {} at {addresses} stops answering", device.title()),
                false => format!("nothing answers for {} at {addresses}", device.title()),
            };
            let finding = Finding::new(&NO_ANSWER, Place::at(time_s), text).counting(count, "refusal");
            ledger.push(match device {
                _ if has_answered => finding
                    .graded(Severity::Warning)
                    .help("the monitor was unplugged or switched off, or its bus has hung"),
                Device::Edid => finding,
                _ if is_silent => finding,
                _ => finding
                    .graded(Severity::Note)
                    .help("a monitor need not have it; some have a switch for it in their menu"),
            });
            has_fired = true;
        }
    }
}
