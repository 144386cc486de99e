//! After the capture: which bus is the display's, and what its traffic amounts to.

use std::collections::BTreeMap;

use plugdisplay_core::ddc::Device;

use super::memory::{Copy, Memory};
use super::traffic::EDID_WRITE;
use super::watch::Bus;
use super::{CapturedEdid, Ddc, address_name, answers, commands, lines, memory};
use crate::discover::GUESSED;
use crate::edid::{self, Compatibility, Dump, Monitors, verdicts};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::report::Video;
use crate::roles::map_line;
use crate::words::listed;
use crate::{Role, Severity};

rules! {
    NO_EDID = Warning "ddc/no-edid", "P&D §3.1",
        "The capture holds no whole block of an EDID. A note if it has other traffic for a monitor, or video.",
        "hosts read the EDID when the monitor is plugged in, so record that";
    OTHER_BUS = Warning "ddc/other-bus", "P&D §4.2",
        "The capture holds I2C, but for no monitor. Its messages are listed, and not judged.",
        "DDC is on pins 15 (SCL) and 12 (SDA) of VGA, 6 and 7 of DVI, and 15 and 16 of HDMI";
}

const EDID_TRUNCATED: &str = "edid/truncated";

/// How sure it is that a bus is a display's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Other,
    /// Its addresses are a display's, but other chips have them too.
    Likely,
    Certain,
}

impl Bus {
    fn copies(&self) -> impl Iterator<Item = Copy> {
        self.heard.traffic.memories.values().flat_map(Memory::copies)
    }

    fn is_mapped(&self) -> bool {
        self.scl.mapped.or(self.sda.mapped).is_some()
    }

    /// Beside video it takes more, since a design has other buses: a codec's set-up, a board's own memory.
    fn kind(&self, beside_video: bool) -> Kind {
        let traffic = &self.heard.traffic;
        let calls = || traffic.answers.addresses().map(|(address, answered)| (Device::at(address), answered));
        let calls_monitor =
            calls().any(|(device, _)| !matches!(device, None | Some(Device::Segment | Device::Adapter)));
        let calls_others = calls().any(|(device, answered)| device.is_none() && (answered || beside_video));
        let is_other_memory = self.heard.ledger.get(&EDID_WRITE).is_some()
            || self.copies().any(|copy| copy.edid().is_none() && !copy.is_blank());
        match () {
            _ if traffic.commands.is_proven || self.copies().any(|copy| copy.edid().is_some()) => {
                Kind::Certain
            }
            _ if traffic.count == 0 => Kind::Certain,
            _ if calls_monitor && (self.is_mapped() || self.scl.named_ddc || self.sda.named_ddc) => {
                Kind::Certain
            }
            _ if !beside_video
                && !calls_others
                && (calls_monitor || calls().all(|(device, _)| device.is_some())) =>
            {
                Kind::Certain
            }
            _ if calls_monitor && !calls_others && !is_other_memory => Kind::Likely,
            _ => Kind::Other,
        }
    }

    fn signals(&self) -> [(Role, &str); 2] {
        [(Role::Scl, &self.scl.path), (Role::Sda, &self.sda.path)]
    }
}

/// The chosen bus, judged.
pub(crate) struct Outcome {
    pub kind: Kind,
    pub signals: [(Role, String); 2],
    pub is_swapped: bool,
    pub ddc: Ddc,
    pub ledger: Ledger,
    /// The EDID that the host was left with.
    monitor: Option<Dump>,
    /// An earlier one was another.
    monitor_changed: bool,
}

/// `None` if there is no bus, or beside video none that is a display's.
pub(crate) fn conclude(
    mut buses: Vec<Bus>,
    file: &str,
    beside_video: bool,
    has_real_time: bool,
) -> Option<Outcome> {
    let merit = |bus: &Bus| {
        let answering = bus.heard.traffic.answers.addresses().filter(|(_, answered)| *answered).count();
        (bus.is_mapped(), bus.kind(beside_video), bus.copies().any(|copy| copy.blocks().is_some()), answering)
    };
    let best = (0..buses.len()).rev().max_by_key(|&index| merit(&buses[index]))?;
    let mut bus = buses.remove(best);
    let kind = bus.kind(beside_video);
    if kind == Kind::Other && beside_video && !bus.is_mapped() {
        return None;
    }
    let mut ledger = std::mem::take(&mut bus.heard.ledger);
    if !has_real_time {
        ledger.remove(&lines::CLOCK_RATE);
        ledger.remove(&commands::EARLY);
    }
    let mut monitors = Vec::new();
    if bus.is_swapped {
        ledger = Ledger::default();
        let finding = Finding::new(&NO_EDID, Place::since(0.0), "SCL and SDA are swapped");
        ledger.push(finding.help(swap_remedy(&bus.scl.path, &bus.sda.path)));
    } else if kind == Kind::Other {
        ledger = Ledger::default();
        let addresses: Vec<String> =
            bus.heard.traffic.answers.addresses().take(8).map(|(address, _)| address_name(address)).collect();
        ledger.push(Finding::new(
            &OTHER_BUS,
            Place::since(0.0),
            format!("this bus calls {}, and is no monitor's", listed(&addresses)),
        ));
    } else {
        bus.heard.traffic.answers.judge(&mut ledger);
        monitors = judge_edids(&bus, file, beside_video, &mut ledger);
    }
    if kind == Kind::Likely {
        ledger.soften(Severity::Warning);
    }
    let is_news =
        |copy: Copy| copy.blocks().is_some() && !bus.copies().any(|known| known.bytes == copy.bytes);
    if let Some(other) = buses.iter().find(|other| !bus.is_mapped() && other.copies().any(is_news)) {
        let finding = Finding::new(&GUESSED, Place::since(0.0), "a second DDC bus carries another EDID");
        ledger.push(finding.help(format!("to check that one: {}", map_line(other.signals()))));
    }
    let (signals, edids) = (bus.signals().map(|(role, path)| (role, path.to_owned())), captured(&bus, file));
    let ddc = Ddc {
        clock_hz: bus.heard.clock_hz.filter(|_| has_real_time),
        longest_stretch_s: bus.heard.longest_stretch_s.filter(|_| has_real_time),
        message_count: bus.heard.traffic.count,
        messages: bus.heard.traffic.messages,
        edids,
    };
    monitors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let last = monitors.pop();
    let monitor_changed =
        last.as_ref().is_some_and(|last| monitors.iter().any(|earlier| earlier.1 == last.1));
    Some(Outcome {
        kind,
        signals,
        is_swapped: bus.is_swapped,
        ddc,
        ledger,
        monitor: last.map(|last| last.2),
        monitor_changed,
    })
}

pub(super) fn swap_remedy(scl: &str, sda: &str) -> String {
    format!("they decode the other way round: {}", map_line([(Role::Scl, sda), (Role::Sda, scl)]))
}

fn dump(copy: &Copy, file: &str) -> Option<Dump> {
    Dump::new(file, copy.blocks()?.bytes().to_vec()).ok()
}

fn is_complete(dump: &Dump) -> bool {
    dump.edid().bytes().len() >= dump.edid().declared_bytes()
}

fn captured(bus: &Bus, file: &str) -> Vec<CapturedEdid> {
    let mut edids: Vec<CapturedEdid> = Vec::new();
    for (&address, memory) in &bus.heard.traffic.memories {
        for (time_s, dump) in memory.copies().iter().filter_map(|copy| Some((copy.time_s, dump(copy, file)?)))
        {
            let bytes = dump.edid().bytes().to_vec();
            if !edids.iter().any(|known| known.address == address && known.bytes == bytes) {
                edids.push(CapturedEdid {
                    time_s,
                    address,
                    bytes,
                    complete: is_complete(&dump),
                    identity: dump.identity(),
                });
            }
        }
    }
    edids.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    edids
}

/// Checks the EDIDs, and gives each with its time and address.
fn judge_edids(bus: &Bus, file: &str, beside_video: bool, ledger: &mut Ledger) -> Vec<(f64, u8, Dump)> {
    let (traffic, mut monitors, mut most_bytes) = (&bus.heard.traffic, Vec::new(), 0);
    let are_several = bus.copies().nth(1).is_some();
    for (&address, memory) in &traffic.memories {
        for copy in memory.judge(address, ledger) {
            most_bytes = most_bytes.max(copy.bytes.len());
            let Some(dump) = dump(&copy, file) else { continue };
            for mut finding in edid::findings(&dump.edid()) {
                // What the host did not read is no fault of the monitor's.
                if finding.rule != EDID_TRUNCATED || finding.first.byte != Some(dump.edid().bytes().len()) {
                    // The time is shown only where it tells EDIDs apart.
                    (finding.first.time_s, finding.first.lasting) = (Some(copy.time_s), !are_several);
                    ledger.add(finding);
                }
            }
            monitors.push((copy.time_s, address, dump));
        }
    }
    let is_cause = |rule| ledger.get(rule).is_some_and(|finding| finding.severity == Severity::Error);
    if monitors.is_empty()
        && ![&answers::NO_ANSWER, &lines::STUCK, &memory::NOT_EDID].into_iter().any(is_cause)
    {
        let text = match most_bytes {
            _ if traffic.count == 0 => {
                format!("there is no I2C message on {} and {}", bus.scl.path, bus.sda.path)
            }
            0 => "no EDID is read from its start".to_owned(),
            1 => "only the first byte of the EDID is read".to_owned(),
            count => format!("only the first {count} bytes of the EDID are read"),
        };
        let has_other_traffic = traffic
            .answers
            .addresses()
            .any(|(address, answered)| answered && Device::at(address) != Some(Device::Edid));
        let is_note = traffic.count > 0 && (beside_video || has_other_traffic);
        ledger.push(Finding::new(&NO_EDID, Place::since(0.0), text).graded(if is_note {
            Severity::Note
        } else {
            Severity::Warning
        }));
    }
    monitors
}

impl Outcome {
    /// Adds its signals and findings to a report's, and gives its section.
    pub fn deliver(self, signals: &mut BTreeMap<Role, String>, ledger: &mut Ledger) -> Ddc {
        signals.extend(self.signals);
        self.ledger.into_sorted().into_iter().for_each(|finding| ledger.push(finding));
        self.ddc
    }

    pub fn monitors(&self) -> Option<Monitors> {
        self.monitor.clone().map(|dump| Monitors::from(vec![dump]))
    }

    /// Holds the video against the EDID that its own host read.
    pub fn judge_video(&mut self, video: &Video) -> Option<Compatibility> {
        let mut ledger = Ledger::default();
        // Earlier modes may have been meant for the earlier monitor.
        let last_mode = video.modes(usize::MAX).pop();
        let only_last = last_mode.filter(|_| self.monitor_changed).map(|last| Video {
            main: last.clone(),
            other_modes: Vec::new(),
            ..video.clone()
        });
        let compatibility =
            verdicts::judge_video(&self.monitors()?, only_last.as_ref().unwrap_or(video), &mut ledger);
        self.keep(ledger.into_sorted());
        compatibility
    }

    /// Adds findings that rest on the EDID. Blocks that were not read could prove them wrong.
    pub fn keep(&mut self, findings: Vec<Finding>) {
        let is_whole = self.monitor.as_ref().is_some_and(is_complete);
        for mut finding in findings {
            if !is_whole && finding.severity == Severity::Error {
                finding.message += ", as far as its EDID was read";
                finding.severity = Severity::Warning;
            }
            self.ledger.push(finding);
        }
    }
}
