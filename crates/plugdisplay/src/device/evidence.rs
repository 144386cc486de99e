//! What the report on a file proves of an item, for it or against it.

use plugdisplay_core::ddc::EDID_PND;

use super::description::Exhibit;
use super::{Description, Kind};
use crate::bench::Gauge;
use crate::cable::Contacts;
use crate::connector::Channel;
use crate::ddc::Device;
use crate::document::Fault;
use crate::edid::Input as VideoInput;
use crate::hotplug::EventKind;
use crate::label::Tmds;
use crate::words::{counted, si};
use crate::{Error, Input, Report, Role, Severity};

use super::figures::DISABLES_RECEIVER;

/// A file that has been checked.
pub(super) struct Checked {
    pub name: String,
    pub report: Report,
    /// What it is a sweep of, if not of a cable.
    pub contacts: Option<Contacts>,
}

/// `Ok` with what shows that an item is met, or `Err` with what shows that it is not.
pub(super) type Proof = Result<String, String>;

impl Exhibit {
    pub(super) fn check(&self, description: &str) -> Result<Vec<Checked>, Error> {
        let options = &self.options;
        let reports = Input::open(&self.path).and_then(|input| match input {
            Input::Device(_) => {
                Err(Fault::new("this is a description too; name captures, sweeps, EDIDs or wiring lists")
                    .in_description(&self.name))
            }
            input => input.check(options, &mut ()),
        });
        let reports = reports
            .map_err(|error| Fault::new(error.to_string()).at(self.line).in_description(description))?;
        Ok(reports
            .into_iter()
            .map(|report| Checked { name: self.name.clone(), report, contacts: options.connector })
            .collect())
    }
}

impl Checked {
    pub fn is_tmds(&self) -> bool {
        self.report.video.as_ref().is_some_and(|video| video.link.is_tmds())
    }

    fn has_gauges(&self, clause: &str, least: usize) -> bool {
        let is_of = |gauge: &&Gauge| gauge.clause.is_some_and(|cited| cited.contains(clause));
        self.report.measurements.iter().filter(is_of).count() >= least
    }

    /// Whether no verdict was withheld on anything that mentions `topic`.
    fn has_judged(&self, topic: &str) -> bool {
        !self
            .report
            .findings
            .iter()
            .any(|finding| finding.rule == "capture/not-judged" && finding.message.contains(topic))
    }

    /// Whether `steps` happen in this order.
    fn shows(&self, steps: &[EventKind]) -> bool {
        let mut events = self.report.hotplug.iter();
        steps.iter().all(|step| events.any(|event| event.event == *step))
    }

    /// The item that it is a sweep for.
    pub fn swept_item(&self) -> Option<&'static str> {
        Some(match (self.contacts, self.report.cable.as_ref()?.differential) {
            (None, true) => "tmds",
            (None, false) => "analog",
            (Some(Contacts::SingleEnded), _) => "group_fp_single",
            (Some(_), true) => "group_fp_pair",
            (Some(_), false) => "group_fp_coax",
        })
    }

    /// What it proves of the item `id`, if anything.
    pub fn proof(&self, id: &str, description: &Description) -> Option<Proof> {
        let kind = description.subject.kind;
        let proof = self
            .fault_against(id, kind)
            .map(|fault| Err(format!("{} ({})", fault.message, fault.rule)))
            .or_else(|| match kind {
                _ if id.starts_with("group_fp") => self.of_contacts(id).map(Ok),
                Kind::Host => self.of_host(id, description),
                Kind::Monitor => self.of_monitor(id, description),
                Kind::Cable => self.of_cable(id, description),
            })?;
        let named = |text: String| format!("{}: {text}", self.name);
        Some(proof.map(named).map_err(named))
    }

    fn of_contacts(&self, id: &str) -> Option<String> {
        // Crosstalk takes two lines, and single-ended ones have no limit for it.
        let has_crosstalk = self.report.measurements.iter().any(|gauge| gauge.name.contains("crosstalk"));
        let is_whole = self.has_judged("") && (has_crosstalk || id == "group_fp_single");
        (is_whole && self.swept_item() == Some(id)).then(|| "the sweep is within every limit".to_owned())
    }

    fn of_ddc(&self) -> Option<String> {
        let messages = &self.report.ddc.as_ref()?.messages;
        let reads = messages
            .iter()
            .filter(|message| message.read && message.answered && message.device == Some(Device::Edid));
        let bytes = reads.map(|message| message.data.len() as u64).sum::<u64>();
        (bytes >= 128).then(|| format!("{} of EDID are read", counted(bytes, "byte")))
    }

    fn of_host(&self, id: &str, description: &Description) -> Option<Proof> {
        let (report, video) = (&self.report, self.report.video.as_ref());
        let said = |is_shown: bool, words: &str| is_shown.then(|| words.to_owned());
        let mode =
            || video.map(|video| format!("{}, {}", video.main.title(), si(video.main.real_clock_hz(), "Hz")));
        let is_pnd_a = description.subject.is_pnd_a();
        let shown = match id {
            "ddc2" => self.of_ddc(),
            "plus5v" => said(!is_pnd_a && self.has_gauges("§4.2.2", 1), "within 5 %"),
            "edid" => {
                let edids = &report.ddc.as_ref()?.edids;
                let read = edids.iter().find(|edid| {
                    edid.complete && edid.address == EDID_PND && edid.identity.version.major == 2
                })?;
                let follows = video.is_some_and(|video| video.main.start_s > read.time_s)
                    || self.shows(&[EventKind::EdidRead, EventKind::VideoOn]);
                said(follows, "video follows a read of EDID 2.0 at A2h")
            }
            "coding" => mode().filter(|_| self.is_tmds() && video.is_some_and(|video| video.frames > 0)),
            "eye" => said(
                report.eye.keys().filter(|lane| *lane != "clock").count() >= 3,
                "three lanes clear the mask",
            ),
            "levels" | "analog" if (id == "analog") == is_pnd_a => {
                let (levels, claimed) = (report.levels.as_ref()?, &description.features.analog);
                let found = format!(
                    "{} levels, with white at {}",
                    levels.standard.title(),
                    si((levels.white_v * 1e3).round() / 1e3, "V")
                );
                let is_claimed = claimed.is_empty() || claimed.contains(&levels.standard);
                return Some(if is_claimed {
                    Ok(found)
                } else {
                    Err(format!("{found}, which are not among those declared"))
                });
            }
            "sync" => {
                // Each wire has its high level, its low level and its edge.
                let wires = if report.signals.contains_key(&Role::Csync) && !is_pnd_a { 1 } else { 2 };
                said(self.has_gauges("Table 4-3", 3 * wires), "levels and edges")
            }
            "speed" => mode().filter(|_| {
                !self.is_tmds()
                    && video.is_some_and(|video| {
                        video.main.real_clock && video.main.timing.pixel_clock_hz >= 150e6
                    })
            }),
            "hot_plug" => said(
                self.shows(&[
                    EventKind::VideoOn,
                    EventKind::HotplugOff,
                    EventKind::HotplugOn,
                    EventKind::EdidRead,
                ]) && (is_pnd_a
                    || self.shows(&[EventKind::HotplugOff, EventKind::VideoOff, EventKind::HotplugOn])),
                "it follows a monitor that is unplugged and plugged in again",
            ),
            "pixel_clock" => said(
                self.has_gauges("§4.5.4", 1) && self.has_judged(crate::bench::CLOCK_SHAPE),
                "size, edges and phase",
            ),
            "stereo" => said(video.is_some_and(|video| video.stereo), "it changes once a field"),
            _ => None,
        };
        shown.map(Ok)
    }

    fn of_monitor(&self, id: &str, description: &Description) -> Option<Proof> {
        let is_pnd_a = description.subject.is_pnd_a();
        match id {
            "ddc2" => self.of_ddc().map(Ok),
            "edid" => {
                let captured = self
                    .report
                    .ddc
                    .iter()
                    .flat_map(|ddc| &ddc.edids)
                    .filter(|edid| edid.complete && (is_pnd_a || edid.address == EDID_PND));
                let edid = self.report.edid.as_ref().or(captured.map(|edid| &edid.identity).next())?;
                let found = format!("EDID {}", edid.version);
                Some(match edid.input {
                    _ if !is_pnd_a && edid.version.major != 2 => {
                        Err(format!("{found}, and not structure 2.0"))
                    }
                    VideoInput::Analog if !is_pnd_a => {
                        Err(format!("{found} asks for analogue video, and not for TMDS"))
                    }
                    _ => Ok(format!("{found}, without errors")),
                })
            }
            "hot_plug" => {
                // Logic cannot show the 2.4 V of §4.6.1.
                let is_shown =
                    self.shows(&[EventKind::Plus5vOn, EventKind::HotplugOn]) && self.has_gauges("§4.6", 1);
                // Nor can the pins show that the receiver is disabled (§3.2).
                let is_shown = is_shown
                    && (is_pnd_a || description.figures.contains_key(&("hot_plug", DISABLES_RECEIVER)));
                is_shown.then(|| Ok("it answers +5 V with 2.4 V or more".to_owned()))
            }
            _ => None,
        }
    }

    fn of_cable(&self, id: &str, description: &Description) -> Option<Proof> {
        let wiring = self.report.wiring.as_ref();
        let channels: &[Channel] = match id {
            "wiring" => {
                let (wiring, own) = (wiring?, description.subject.connector);
                let found = format!(
                    "{} from {} to {}",
                    counted(wiring.wire_count, "wire"),
                    wiring.host,
                    wiring.display
                );
                return Some(if [wiring.host, wiring.display].contains(&own) {
                    Ok(found)
                } else {
                    Err(format!("{found}, and neither end is {own}"))
                });
            }
            "conductors" => {
                return wiring?
                    .resistances_known
                    .then(|| Ok("every wire is within its type's limit".to_owned()));
            }
            "tmds" => {
                let good_hz = self.report.cable.as_ref()?.good_to_clock_hz?;
                let found = format!("good for clocks up to {}", si(good_hz, "Hz"));
                return match description.features.tmds {
                    Some(Tmds::Clocks { max_hz, .. }) if max_hz as f64 > good_hz && good_hz < 112e6 => {
                        Some(Err(format!("only {found}")))
                    }
                    // §8.1 has no limits for faster clocks.
                    Some(Tmds::Clocks { max_hz, .. }) if max_hz as f64 > good_hz => {
                        Some(Ok(format!("{found}, where P&D's limits end")))
                    }
                    _ => Some(Ok(found)),
                };
            }
            "analog" => {
                return (self.swept_item() == Some(id) && self.has_judged(""))
                    .then(|| Ok("loss and impedance".to_owned()));
            }
            "usb" => &[Channel::Usb],
            "ieee1394" => &[Channel::Ieee1394],
            "audio" => &[Channel::AudioIn, Channel::AudioOut],
            "video_input" => &[Channel::VideoIn],
            _ => return None,
        };
        if wiring?.carries.iter().any(|channel| channels.contains(channel)) {
            let is_sound = self.report.findings.iter().all(|finding| finding.severity < Severity::Error);
            is_sound.then(|| Ok("it has the wires".to_owned()))
        } else {
            (description.claims.get(id) == Some(&true)).then(|| Err("it has no wires for it".to_owned()))
        }
    }
}

/// The file that would show an item, in words.
pub(super) fn wanted(id: &str, kind: Kind) -> Option<&'static str> {
    Some(match (id, kind) {
        ("ddc2", _) => "a capture of an EDID being read",
        ("edid", Kind::Host) => "a capture of EDID 2.0 being read at A2h, and of the video after it",
        ("edid", _) => "the EDID",
        ("coding", _) => "a capture of a whole frame of TMDS",
        ("eye", _) => "voltages of the three lanes",
        ("levels", _) | ("analog", Kind::Host) => "voltages of a colour and a sync",
        ("sync", _) => "voltages of both syncs, with their edges",
        ("hot_plug", Kind::Host) => {
            "a capture of hot-plug, DDC and video while a monitor is unplugged and plugged in again"
        }
        ("hot_plug", _) => "voltages of +5 V and pin 8, and on P&D `disables_receiver`",
        ("pixel_clock", Kind::Host) => "voltages of the clock and green",
        ("stereo", Kind::Host) => "a capture with stereo sync",
        ("wiring", _) => "a wiring list",
        ("conductors", _) => "a wiring list with lengths and gauges",
        ("tmds" | "analog", Kind::Cable) => "a Touchstone file",
        _ => return None,
    })
}
