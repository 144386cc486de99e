//! Which rules a report has put to the test. One that had nothing to go on is not among them.

use super::{Report, Video};
use crate::{Link, Profile, Role, Rule};

impl Report {
    /// The rules that this check could have found broken, or did, sorted by id.
    pub(crate) fn judged(&self) -> Vec<Rule> {
        let mut ids = self.video.as_ref().map(|video| self.of_video(video)).unwrap_or_default();
        ids.extend(self.of_bus().into_iter().chain(self.of_others()));
        ids.extend(self.findings.iter().map(|finding| finding.rule));
        ids.extend(self.measurements.iter().filter_map(|gauge| gauge.rule));
        let mut rules = crate::rules::all();
        let is_of_edid =
            |rule: &Rule| self.has_edid() && plugdisplay_core::edid::rules().any(|own| own.id == rule.id);
        rules.retain(|rule| ids.contains(&rule.id) || is_of_edid(rule));
        rules
    }

    fn has_edid(&self) -> bool {
        self.edid.is_some() || self.ddc.as_ref().is_some_and(|ddc| !ddc.edids.is_empty())
    }

    fn has(&self, role: Role) -> bool {
        self.signals.contains_key(&role)
    }

    fn of_video(&self, video: &Video) -> Vec<&'static str> {
        let (mode, is_pnd) = (&video.main, self.profile.is_pnd());
        let is_tmds = video.link.is_tmds();
        chosen(&[
            (
                true,
                "capture/short timing/unknown timing/unstable sync/missing-hsync sync/glitch sync/in-picture video/unknown-value",
            ),
            (mode.timing.v.total.is_some(), "sync/missing-vsync power/not-blanked"),
            (mode.standard.is_some(), "timing/off-standard timing/polarity"),
            (self.has(Role::Clock), "timing/clock-stopped"),
            (self.was_compared, "video/mismatch"),
            (video.stereo, "stereo/edge stereo/duty"),
            (!is_tmds && video.colour_bits != [0; 3], "video/in-blanking"),
            (!is_tmds && mode.real_clock && self.profile == Profile::Xga, "timing/pel-rate"),
            (
                is_tmds,
                "tmds/invalid-symbol tmds/disparity tmds/encoding tmds/de-mismatch tmds/de-low tmds/de-high tmds/bit-order tmds/inverted",
            ),
            (is_tmds, "tmds/sync-lane tmds/dead-lane tmds/skew tmds/guard-band tmds/sync-spacing"),
            (is_tmds && mode.real_clock, "tmds/clock-range"),
            (is_tmds && video.link != Link::TmdsParallel, "tmds/lock-lost"),
            (is_tmds && is_pnd, "tmds/pll-sync profile/hdmi"),
            (video.hdmi_framing, "hdmi/guard-band hdmi/control-period hdmi/preamble hdmi/framing"),
            (video.hdmi_framing && video.frames >= 2, "hdmi/no-avi"),
            (video.hdmi, "hdmi/ecc"),
            (!self.infoframes.is_empty(), "hdmi/checksum"),
            (self.packets.contains_key(&plugdisplay_core::hdmi::PacketKind::AVI.0), "hdmi/avi-mode"),
            (self.audio.is_some(), "hdmi/audio-parity hdmi/audio-clock"),
        ])
    }

    fn of_bus(&self) -> Vec<&'static str> {
        let ddc = self.ddc.as_ref();
        let is_asked =
            |device| ddc.is_some_and(|ddc| ddc.messages.iter().any(|message| message.device == Some(device)));
        let is_plugged = self.has(Role::Hotplug) && !self.hotplug.is_empty();
        let has_video = self.video.is_some() || self.has(Role::TmdsOn);
        chosen(&[
            (ddc.is_some(), "ddc/stuck ddc/glitch ddc/framing ddc/no-answer ddc/refused ddc/read-end"),
            (ddc.is_some_and(|ddc| ddc.clock_hz.is_some()), "ddc/clock-rate"),
            (
                is_asked(crate::ddc::Device::Edid),
                "ddc/edid-write ddc/reads-differ ddc/not-edid ddc/incomplete-edid",
            ),
            (is_asked(crate::ddc::Device::Segment), "ddc/segment"),
            (is_asked(crate::ddc::Device::DdcCi), "ddc/ci-checksum ddc/ci-frame ddc/ci-early"),
            (is_plugged && self.has(Role::Plus5v), "hotplug/without-5v"),
            (is_plugged && has_video, "hotplug/tmds-left-on"),
            (is_plugged && has_video && ddc.is_some(), "hotplug/video-before-edid hotplug/no-new-edid"),
        ])
    }

    fn of_others(&self) -> Vec<&'static str> {
        let signal = self.compatibility.as_ref().and_then(|found| found.signal);
        chosen(&[
            (self.compatibility.is_some(), "edid/mode-unsupported edid/mode-unlisted"),
            (signal.is_some(), "edid/input"),
            (signal == Some(crate::edid::Signal::Hdmi), "edid/hdmi-to-dvi"),
            (!self.eye.is_empty(), "eye/mask"),
            (self.levels.is_some(), "analog/termination analog/sync-on-video"),
            (self.cable.is_some(), "cable/open"),
            (
                self.wiring.is_some(),
                "wiring/impossible wiring/missing wiring/crossed wiring/short wiring/swapped-pair wiring/no-return",
            ),
            (
                self.wiring.is_some(),
                "wiring/no-strap wiring/overvoltage wiring/power-short wiring/tmds-into-audio",
            ),
            (self.compliance.is_some(), "device/failed device/only-declared device/no-evidence"),
        ])
    }
}

/// The ids whose condition holds.
fn chosen(rows: &[(bool, &'static str)]) -> Vec<&'static str> {
    debug_assert!(rows.iter().flat_map(|(_, ids)| ids.split(' ')).all(|id| crate::rules::find(id).is_ok()));
    rows.iter().filter(|(holds, _)| *holds).flat_map(|(_, ids)| ids.split(' ')).collect()
}
