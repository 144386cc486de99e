//! The rules of the sequence. P&D's are "shall"s. Today's monitors bear more, so under other profiles the
//! same faults are warnings, with more time.

use std::collections::BTreeMap;
use std::ops::Range;

use plugdisplay_core::ddc::{EDID_PND, SEGMENT_BYTES};
use plugdisplay_core::edid::{BLOCK_BYTES, Edid};

use super::record::{Record, Spans};
use super::{Event, EventKind, Recorder};
use crate::ddc::{Ddc, Device};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::monitor::{CLOCK_STOPPED, content, power};
use crate::receive::tmds::decode::DE_HIGH;
use crate::words::si;
use crate::{Profile, Rule, Severity};

rules! {
    VIDEO_BEFORE_EDID = Warning "hotplug/video-before-edid", "P&D §3.1",
        "TMDS starts before the monitor's EDID has been read. An error under P&D's profiles.",
        "wait for hot-plug, read the EDID, choose a mode from it, and only then enable the transmitter";
    NO_NEW_EDID = Warning "hotplug/no-new-edid", "P&D §3.1, §13.3.1",
        "Video goes to a monitor that was plugged in again, without a new read of its EDID. An error for TMDS under P&D's profiles.",
        "it may be another monitor: forget the EDID when hot-plug drops, and read it again when it returns";
    LEFT_ON = Warning "hotplug/tmds-left-on", "P&D §3.1, §13.1",
        "TMDS runs for over 1 s with no monitor there. Under P&D's profiles an error, after 1 ms.",
        "gate the transmitter with the hot-plug pin in hardware, so that it stops even if the software hangs";
    WITHOUT_5V = Warning "hotplug/without-5v", "P&D §3.2",
        "The monitor raises hot-plug with no +5 V from the host, or holds it for over 1 s after that has gone.",
        "make hot-plug from the host's +5 V, not from the monitor's own supply";
    NO_5V = Error "hotplug/no-5v", "P&D §13.1",
        "The host sends TMDS or reads DDC without supplying +5 V.",
        "a monitor powers its EDID from +5 V and waits for it before it enables its receiver: connect that pin";
    ANALOGUE_MONITOR = Warning "hotplug/analog-monitor", "P&D §3.1, §13.4.2",
        "TMDS is enabled towards a monitor whose EDID asks for analogue video. An error under P&D's profiles.",
        "enable TMDS only if the EDID's input is digital";
    BOUNCE = Note "hotplug/bounce", "P&D §7.8.1",
        "Hot-plug drops for less than 100 ms.",
        "contacts bounce as a plug goes in; a monitor that wants its EDID read again holds the pin low for 100 ms or more";
}

/// HDMI 1.4 §8.5: the shortest drop that asks for a new read.
const SHORTEST_DROP_S: f64 = 0.1;
/// Two pins that change together are recorded this far apart at most.
const TOGETHER_S: f64 = 10e-3;
/// P&D §3.2, with a tenth for the monitor's timer.
const LOSS_OF_5V_S: f64 = 1.1;
/// P&D §3.2: a monitor takes +5 V as lost only after it has been there for this long.
const SETTLED_5V_S: f64 = 60.0;
/// How long a host may take to read the EDID while its video runs on.
const READ_DUE_S: f64 = 1.0;

struct Judge<'a> {
    record: &'a Record,
    ddc: Option<&'a Ddc>,
    profile: Profile,
    ledger: &'a mut Ledger,
}

/// Judges the sequence, and returns its events if there are any pins.
pub(crate) fn judge(
    recorder: &Recorder,
    end_time: u64,
    ddc: Option<&Ddc>,
    profile: Profile,
    ledger: &mut Ledger,
) -> Vec<Event> {
    if recorder.pins().pins.is_empty() {
        return Vec::new();
    }
    let record = recorder.finish(end_time);
    let mut judge = Judge { record: &record, ddc, profile, ledger };
    let mut events = Vec::new();
    if let Some(hotplug) = &record.hotplug {
        let visits = hotplug.bridged(if profile.is_pnd() { 0.0 } else { SHORTEST_DROP_S });
        judge.drops(hotplug, &visits);
        for (number, visit) in visits.0.iter().enumerate() {
            let read_s = judge.read_s(visit);
            judge.visit(visit, number > 0, read_s);
            events.extend(read_s.map(|time_s| Event { time_s, event: EventKind::EdidRead }));
        }
    }
    judge.supply();
    let pins = [
        (&record.plus5v, EventKind::Plus5vOn, EventKind::Plus5vOff),
        (&record.hotplug, EventKind::HotplugOn, EventKind::HotplugOff),
        (&record.video, EventKind::VideoOn, EventKind::VideoOff),
    ];
    for (spans, on, off) in pins {
        for span in spans.iter().flat_map(|spans| &spans.0) {
            events.push(Event { time_s: span.start, event: on });
            events.extend((span.end < record.end_s).then_some(Event { time_s: span.end, event: off }));
        }
    }
    events.sort_by(|a, b| a.time_s.total_cmp(&b.time_s).then(a.event.cmp(&b.event)));
    crate::profile::judge_addresses(&events, ddc, profile, ledger);
    events
}

/// Structure 2.0 has one checksum for its 256 bytes, and a monitor may wait for all of them (P&D §13.5).
fn block_bytes(ddc: &Ddc, address: u8) -> usize {
    let seen =
        ddc.edids.iter().find(|edid| edid.address == address).and_then(|edid| Edid::parse(&edid.bytes).ok());
    if seen.map_or(address == EDID_PND, |edid| edid.is_structure_2()) { SEGMENT_BYTES } else { BLOCK_BYTES }
}

impl Judge<'_> {
    fn report(&mut self, rule: &Rule, time_s: f64, message: String) {
        let is_shall =
            self.profile.is_pnd() && self.record.is_tmds && ![WITHOUT_5V.id, BOUNCE.id].contains(&rule.id);
        self.ledger.add(Finding::new(rule, Place::at(time_s), message).graded(if is_shall {
            Severity::Error
        } else {
            rule.severity
        }));
    }

    fn video(&self) -> impl Iterator<Item = &Range<f64>> {
        self.record.video.iter().flat_map(|spans| &spans.0)
    }

    /// When a block's worth of the EDID has been read during a monitor's `visit`.
    fn read_s(&self, visit: &Range<f64>) -> Option<f64> {
        let ddc = self.ddc?;
        let later = &ddc.messages
            [ddc.messages.partition_point(|message| message.time_s < visit.start - TOGETHER_S)..];
        let reads = later
            .iter()
            .take_while(|message| message.time_s < visit.end)
            .filter(|message| message.read && message.device == Some(Device::Edid));
        let mut missing = BTreeMap::new();
        for message in reads {
            let missing = missing.entry(message.address).or_insert_with(|| block_bytes(ddc, message.address));
            if message.data.len() >= *missing {
                // Nine clocks a byte, less the last one's, which the host may overlap with its next step.
                let lasts_s = ddc.clock_hz.map_or(0.0, |clock_hz| 9.0 * *missing as f64 / clock_hz);
                return Some(message.time_s + lasts_s).filter(|&read_s| read_s < visit.end);
            }
            *missing -= message.data.len();
        }
        None
    }

    /// The times with no monitor, and what the video does in them.
    fn drops(&mut self, hotplug: &Spans, visits: &Spans) {
        for pair in hotplug.0.windows(2).filter(|pair| pair[1].start - pair[0].end < SHORTEST_DROP_S) {
            self.report(
                &BOUNCE,
                pair[0].end,
                format!("hot-plug drops for {}", si(pair[1].start - pair[0].end, "s")),
            );
        }
        let allowed_s = if self.profile.is_pnd() { 1e-3 } else { 1.0 };
        let unwatched: Vec<Range<f64>> = self.video().flat_map(|span| visits.gaps(span)).collect();
        for span in unwatched.iter().filter(|span| self.record.is_tmds && span.end - span.start > allowed_s) {
            let when = if hotplug.0.first().is_some_and(|first| first.start < span.start) {
                "after hot-plug has dropped"
            } else {
                "before any monitor is there"
            };
            self.report(
                &LEFT_ON,
                span.start,
                format!("TMDS runs for {} {when}", si(span.end - span.start, "s")),
            );
        }
        // A link that stops because its monitor has gone is no fault of the video.
        let gone = hotplug
            .gaps(&(hotplug.0.first().map_or(self.record.end_s, |first| first.start)..self.record.end_s));
        for rule in [&CLOCK_STOPPED, &DE_HIGH, &content::UNKNOWN_VALUE, &power::NOT_BLANKED] {
            let first_s = self.ledger.get(rule).and_then(|finding| finding.first.time_s);
            if first_s.is_some_and(|first_s| {
                gone.iter().any(|span| (span.start - 1e-3..=span.end).contains(&first_s))
            }) {
                self.ledger.remove(rule);
            }
        }
    }

    fn visit(&mut self, visit: &Range<f64>, is_return: bool, read_s: Option<f64>) {
        let Some(video) =
            self.video().find(|span| span.end > visit.start + 1e-3 && span.start < visit.end).cloned()
        else {
            return;
        };
        let analogue = self
            .ddc
            .iter()
            .flat_map(|ddc| &ddc.edids)
            .rfind(|edid| visit.contains(&edid.time_s) && edid.time_s < video.end);
        if self.record.is_tmds
            && analogue.is_some_and(|edid| edid.identity.input == plugdisplay_core::edid::Input::Analog)
        {
            self.report(
                &ANALOGUE_MONITOR,
                video.start.max(visit.start),
                "TMDS is on, but the EDID says that the monitor is analogue".to_owned(),
            );
        }
        // What happened before the capture began, or on wires that it lacks, cannot be judged.
        let heard =
            self.ddc.map_or(self.record.has_ddc_wires, |ddc| ddc.messages.len() as u64 == ddc.message_count);
        let seen_to_begin = visit.start > 0.0 || video.start > 0.0 && read_s.is_some();
        let runs_on = video.start < visit.start;
        let is_early = match read_s {
            Some(read_s) if runs_on => read_s > visit.start + READ_DUE_S,
            Some(read_s) => video.start < read_s,
            None => !runs_on || video.end.min(visit.end) > visit.start + READ_DUE_S,
        };
        let start_s = video.start.max(visit.start);
        let read = read_s.map_or("and the EDID is not read".to_owned(), |read_s| {
            format!("{} before the EDID has been read", si(read_s - start_s, "s"))
        });
        match (heard && seen_to_begin && is_early, is_return) {
            (true, true) => self.report(
                &NO_NEW_EDID,
                start_s,
                format!("the monitor is plugged in again and gets video, {read}"),
            ),
            // A VGA monitor need not have an EDID at all.
            (true, false) if self.record.is_tmds => {
                self.report(&VIDEO_BEFORE_EDID, start_s, format!("the monitor gets TMDS, {read}"))
            }
            _ => {}
        }
    }

    fn supply(&mut self) {
        let Some(plus5v) = &self.record.plus5v else { return };
        for visit in self.record.hotplug.iter().flat_map(|spans| &spans.0) {
            for gap in plus5v.gaps(visit) {
                let supply = plus5v.0[..plus5v.0.partition_point(|span| span.end <= gap.start)]
                    .last()
                    .filter(|_| gap.start > visit.start);
                let may_stay = supply
                    .is_some_and(|supply| self.profile.is_pnd() && supply.end - supply.start < SETTLED_5V_S);
                let (allowed_s, when) = if supply.is_some() {
                    (LOSS_OF_5V_S, "after +5 V has gone")
                } else {
                    (TOGETHER_S, "before there is +5 V")
                };
                if gap.end - gap.start > allowed_s && !may_stay {
                    self.report(
                        &WITHOUT_5V,
                        gap.start,
                        format!("hot-plug is high for {} {when}", si(gap.end - gap.start, "s")),
                    );
                }
            }
        }
        let unpowered = self
            .video()
            .flat_map(|span| plus5v.gaps(span))
            .find(|gap| self.record.is_tmds && gap.end - gap.start > TOGETHER_S);
        let is_unpowered = |time_s: &f64| {
            plus5v.gaps(&(*time_s..time_s + TOGETHER_S)).iter().map(|gap| gap.end - gap.start).sum::<f64>()
                > 0.99 * TOGETHER_S
        };
        let message_s = self
            .ddc
            .iter()
            .flat_map(|ddc| &ddc.messages)
            .filter(|message| message.device.is_some())
            .map(|message| message.time_s)
            .find(is_unpowered);
        if let Some(gap) = unpowered {
            self.report(
                &NO_5V,
                gap.start,
                format!("TMDS runs for {} with no +5 V", si(gap.end - gap.start, "s")),
            );
        } else if let Some(time_s) = message_s {
            self.report(&NO_5V, time_s, "the host uses DDC with no +5 V".to_owned());
        }
    }
}
