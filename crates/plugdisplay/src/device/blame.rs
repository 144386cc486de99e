//! Which findings count against which item of a checklist.

use super::Kind;
use super::evidence::Checked;
use crate::{Finding, Severity};

/// Warnings that are a broken limit of the standard, though a monitor may put up with them.
const BREACHES: &[&str] = &[
    "analog/",
    "eye/",
    "hotplug/",
    "power/",
    "profile/",
    "tmds/skew",
    "tmds/clock-skew",
    "edid/not-pnd",
    "wiring/length",
];
/// The faults on DDC that are the monitor's doing.
const MONITORS_DDC: &[&str] = &["ddc/no-answer", "ddc/not-edid", "ddc/reads-differ"];
const TIMING: [&str; 4] = ["sync/", "timing/", "video/", "port/"];

fn is_among(rule: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| rule.starts_with(start))
}

impl Checked {
    /// The worst finding that counts against the item `id`.
    pub fn fault_against(&self, id: &str, kind: Kind) -> Option<&Finding> {
        let is_fault = |finding: &&Finding| match finding.severity {
            Severity::Error => true,
            Severity::Warning => is_among(finding.rule, BREACHES) && finding.rule != "power/not-blanked",
            Severity::Note => false,
        };
        self.report.findings.iter().filter(is_fault).find(|finding| self.is_against(id, kind, finding.rule))
    }

    /// Whether a finding of `rule` counts against the item `id`. The other end's faults do not.
    fn is_against(&self, id: &str, kind: Kind, rule: &str) -> bool {
        let among = |starts: &[&str]| is_among(rule, starts);
        match (id, kind) {
            _ if self.swept_item().is_some() => {
                self.swept_item() == Some(id) && (kind == Kind::Cable || self.contacts.is_some())
            }
            ("conductors", _) => rule == "wiring/resistance",
            ("wiring", _) => among(&["wiring/"]) && rule != "wiring/resistance",
            ("ddc2", Kind::Monitor) => among(MONITORS_DDC),
            ("edid", Kind::Monitor) => {
                among(&["edid/", "profile/digital"])
                    && !among(&["edid/mode-", "edid/hdmi-to-dvi", "edid/input"])
            }
            ("hot_plug", Kind::Monitor) => among(&["hotplug/without-5v", "power/charge"]),
            ("audio", _) => rule == "analog/audio",
            ("video_input", Kind::Monitor) => rule == "analog/video-input",
            (_, Kind::Monitor | Kind::Cable) => false,
            ("ddc2", _) => among(&["ddc/", "profile/address-order"]) && !among(MONITORS_DDC),
            ("plus5v", _) => among(&["power/5v", "hotplug/no-5v"]),
            ("edid", _) => {
                among(&["edid/mode-", "edid/input", "hotplug/video-before-edid", "hotplug/analog-monitor"])
            }
            ("coding", _) => among(&["tmds/", "profile/hdmi"]) || self.is_tmds() && among(&TIMING),
            ("eye", _) => among(&["eye/"]),
            ("transmitter_ac", _) => rule == "analog/setup-hold",
            ("levels" | "analog", _) => among(&[
                "analog/level",
                "analog/termination",
                "analog/sync-on-video",
                "analog/not-for-monitor",
            ]),
            ("sync", _) => {
                ["analog/sync", "analog/composite-sync"].contains(&rule) || !self.is_tmds() && among(&TIMING)
            }
            ("hot_plug", _) => among(&["hotplug/tmds-left-on", "hotplug/no-new-edid"]),
            ("pixel_clock", _) => rule == "analog/pixel-clock",
            ("stereo", _) => among(&["stereo/"]),
            _ => false,
        }
    }
}
