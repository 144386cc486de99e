//! A receiver and the monitor behind it, from the first sample to the report.

use std::collections::BTreeMap;

use super::pictures::{Pictures, colour_bits};
use super::{Options, Sink};
use crate::ddc::verdicts::Outcome;
use crate::edid::verdicts;
use crate::monitor::identify::Search;
use crate::monitor::{self, Observation, Observer, Setup};
use crate::receive::{Receiver, Reception};
use crate::report::{InfoFrameReport, Report, Video};
use crate::roles::{Role, Roles};
use crate::stream::Screen;
use crate::{Error, Panel, Picture, link};

pub(super) struct Session {
    name: String,
    roles: Roles,
    pub receiver: Receiver,
    pub observer: Observer,
    pictures: Pictures,
    tick_s: f64,
}

/// What a session ends with.
pub(super) struct Ended {
    name: String,
    roles: Roles,
    reception: Reception,
    pub seen: Observation,
    difference: Option<Picture>,
}

impl Session {
    pub fn new(
        name: String,
        roles: Roles,
        tick_s: f64,
        options: &Options,
        sink: &dyn Sink,
    ) -> Result<Self, Error> {
        let analogue = !roles.link.is_tmds();
        if analogue && options.panel.is_some() {
            let why = "panel mappings lie on TMDS, and this is VGA; leave out --panel".to_owned();
            return Err(Error::Options { name, why });
        }
        let observer = Observer::new(Setup {
            search: Search {
                profile: options.profile,
                analogue,
                composite: roles.has(Role::Csync),
                dual_scan: options.panel.is_some_and(Panel::is_dual_scan),
                blur: options.blur_pixels,
                wanted: options.mode,
            },
            has_de: !analogue || roles.has(Role::De),
            has_colour: roles.colour_bits() != [0; 3],
            stereo_in_doubt: !analogue && !options.profile.is_pnd(),
            illustrate: options.illustrate,
            wants_frames: sink.wants_frames()
                || options.illustrate
                || options.expect.is_some()
                || options.panel.is_some(),
            tick_s,
        });

        let (receiver, pictures) =
            (Receiver::new(&roles, tick_s, options.profile), Pictures::new(&roles, options));
        Ok(Self { name, roles, receiver, observer, pictures, tick_s })
    }

    /// Hands on the pictures and the sound that have come since the last call.
    pub fn deliver(&mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        let frames =
            self.observer.take_frames().map_err(|why| Error::TooLarge { name: self.name.clone(), why })?;
        self.pictures.take(frames, sink)?;
        sink.audio(&self.receiver.take_audio())
    }

    /// `remedy` is for a link that has shown no line.
    pub fn end(mut self, end_time: u64, remedy: &str, sink: &mut dyn Sink) -> Result<Ended, Error> {
        self.receiver.end(end_time, &mut self.observer);
        self.deliver(sink)?;
        let Self { name, mut roles, receiver, mut observer, mut pictures, tick_s } = self;
        let reception = receiver.finish(&mut observer);
        roles.remarks.drain(..).for_each(|remark| observer.ledger().push(remark));
        let mut seen = observer
            .finish(end_time as f64 * tick_s)
            .map_err(|why| Error::TooLarge { name: name.clone(), why })?;
        pictures.take(std::mem::take(&mut seen.last_frames), sink)?;
        if seen.modes.is_empty() && !seen.ledger.has_error() {
            let signals: Vec<&str> = roles.names.iter().map(|(_, name)| name.as_str()).collect();
            let place =
                if signals.is_empty() { String::new() } else { format!(" on {}", signals.join(", ")) };
            let why = format!("no line of video{place}\n  help: {remedy}");
            return Err(Error::NoVideo { name, why });
        }

        let difference = pictures.finish(&mut seen, sink)?;
        Ok(Ended { name, roles, reception, seen, difference })
    }
}

impl Ended {
    pub fn report(self, mut bus: Option<Outcome>, options: &Options) -> Report {
        let Self { name, roles, reception, seen, difference } = self;
        let Observation { modes, frames, stereo, mut ledger, evidence, .. } = seen;
        // The mode with the most fields stands for the capture; of equals, the last.
        let main = modes.iter().enumerate().max_by_key(|(_, (_, fields))| *fields).map(|(index, _)| index);
        let mut modes: Vec<_> = modes.into_iter().map(|(mode, _)| mode).collect();
        let error_rate = if !roles.link.is_tmds() {
            link::judge_vga(&modes, roles.sink_blanks, options.profile, &mut ledger);
            None
        } else {
            Some(link::judge_tmds(&modes, &reception, stereo, frames, options.profile, &mut ledger))
        };
        let audio =
            modes.last().and_then(|mode| reception.hdmi.sound.finish(mode.real_clock_hz(), &mut ledger));
        let video = main.map(|main| Video {
            link: roles.link,
            hdmi: !reception.hdmi.packets.is_empty(),
            hdmi_framing: reception.hdmi.framed,
            frames,
            stereo,
            colour_bits: colour_bits(&roles, options),
            panel: options.panel,
            clocks_per_pixel: reception.clocks_per_pixel,
            lane_delay_bits: reception.lane_delay_bits,
            error_rate,
            main: modes.remove(main),
            other_modes: modes,
        });
        let judged = options.edid.as_ref().zip(video.as_ref());
        let compatibility =
            judged.and_then(|(monitors, video)| verdicts::judge_video(monitors, video, &mut ledger));
        let with_own_edid = bus.as_mut().zip(video.as_ref()).and_then(|(bus, video)| bus.judge_video(video));
        // Reset is no part of the link, so it is named only if it was given or made a difference.
        let reset_matters = ledger.get(&monitor::RESET).is_some()
            || options.map.iter().any(|mapping| mapping.role == Role::Reset);
        let mut signals: BTreeMap<Role, String> =
            roles.names.iter().filter(|(role, _)| *role != Role::Reset || reset_matters).cloned().collect();
        ledger.iter_mut().for_each(|finding| evidence.mark(&mut finding.first));
        let ddc = bus.map(|bus| bus.deliver(&mut signals, &mut ledger));
        Report {
            signals,
            video,
            ddc,
            compatibility: compatibility.or(with_own_edid),
            audio,
            packets: reception.hdmi.packets.iter().map(|(kind, count)| (kind.0, *count)).collect(),
            infoframes: reception
                .hdmi
                .infoframes
                .values()
                .map(|(frame, _)| InfoFrameReport::new(frame))
                .collect(),
            difference,
            evidence,
            ..Report::new(name, ledger, options)
        }
    }
}
