//! What a check found. It serialises as the JSON of `pnd check --json`, and [`Report::text`] is what a
//! terminal shows.

pub(crate) mod evidence;
pub(crate) mod html;
mod infoframe;
mod judged;
mod junit;
pub(crate) mod text;
mod video;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::bench::gauge::Sheet;
use crate::bench::{Eye, Gauge, VideoLevels};
use crate::cable::Cable;
use crate::connector::Harness;
use crate::ddc::Ddc;
use crate::device::Compliance;
use crate::edid::{Compatibility, Identity};
use crate::finding::{Finding, Ledger};
use crate::hotplug;
use crate::{Options, Picture, Profile, Role, Severity};
use evidence::Evidence;
pub use infoframe::InfoFrameReport;
pub use junit::Junit;
pub use video::{Audio, ErrorRate, ModeReport, Video};

/// The JSON Schema of a [`Report`].
pub const SCHEMA: &str = include_str!("../../schema/check.json");

/// The outcome of a check, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// No errors and no warnings.
    Pass,
    /// Warnings, but no errors.
    Warn,
    /// Errors; in a strict check, warnings too.
    Fail,
}

/// The result of checking one file. A section that does not apply is `None` or empty, and absent in JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON form. Keys are added within a version, and none is changed or removed.
    pub schema: u32,
    /// The file that was checked.
    pub file: String,
    /// The standard that it was held to.
    pub profile: Profile,
    /// The `pnd.toml` that was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settings: Option<String>,
    /// The outcome.
    pub verdict: Verdict,
    /// The signals that were used.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub signals: BTreeMap<Role, String>,
    /// The worst first.
    pub findings: Vec<Finding>,
    /// The link and its timing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub video: Option<Video>,
    /// The number of HDMI packets of each type. JSON writes a type as `"0x82"`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty", serialize_with = "infoframe::by_kind")]
    pub packets: BTreeMap<u8, u64>,
    /// The latest InfoFrame of each type.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub infoframes: Vec<InfoFrameReport>,
    /// HDMI's sound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audio: Option<Audio>,
    /// The traffic on the DDC bus.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ddc: Option<Ddc>,
    /// What happens on the pins of hot-plugging, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hotplug: Vec<hotplug::Event>,
    /// Whose EDID was checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edid: Option<Identity>,
    /// How the mode fares with the monitors that were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compatibility: Option<Compatibility>,
    /// The eye of each TMDS lane, by its role, or by its name if it has none.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub eye: BTreeMap<String, Eye>,
    /// The levels of analogue video.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<VideoLevels>,
    /// A cable or a connector.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cable: Option<Cable>,
    /// What a wiring list joins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wiring: Option<Harness>,
    /// A device against its standard's checklist.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compliance: Option<Compliance>,
    /// Each electrical measurement, with its limits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub measurements: Vec<Gauge>,
    /// Where the first frame that missed the expected picture differs from it, in red.
    #[serde(skip)]
    pub difference: Option<Picture>,
    #[serde(skip)]
    pub(crate) evidence: Evidence,
    /// The least severity that fails the check.
    #[serde(skip)]
    pub(crate) failing: Severity,
    /// Whether there was a picture to compare the frames with.
    #[serde(skip)]
    pub(crate) was_compared: bool,
}

impl Report {
    /// A report with these findings and their verdict, and no sections yet.
    pub(crate) fn new(file: String, mut ledger: Ledger, options: &Options) -> Self {
        ledger.allow(&options.allow);
        let findings = ledger.into_sorted();
        let verdict = match findings.first().map(|finding| finding.severity) {
            Some(Severity::Error) => Verdict::Fail,
            Some(Severity::Warning) if options.strict => Verdict::Fail,
            Some(Severity::Warning) => Verdict::Warn,
            _ => Verdict::Pass,
        };
        Self {
            schema: 1,
            file,
            profile: options.profile,
            verdict,
            signals: BTreeMap::new(),
            findings,
            video: None,
            packets: BTreeMap::new(),
            infoframes: Vec::new(),
            audio: None,
            ddc: None,
            hotplug: Vec::new(),
            edid: None,
            compatibility: None,
            eye: BTreeMap::new(),
            levels: None,
            cable: None,
            wiring: None,
            compliance: None,
            measurements: Vec::new(),
            difference: None,
            settings: options.settings.clone(),
            evidence: Evidence::default(),
            failing: if options.strict { Severity::Warning } else { Severity::Error },
            was_compared: options.expect.is_some(),
        }
    }

    /// Adds electrical measurements, and what was found in them.
    pub(crate) fn with(mut self, Sheet { gauges, mut ledger, .. }: Sheet, options: &Options) -> Self {
        self.findings.drain(..).for_each(|finding| ledger.push(finding));
        let Self { verdict, findings, .. } = Self::new(String::new(), ledger, options);
        Self { verdict, findings, measurements: gauges, ..self }
    }

    /// Moves every time to the file's own axis, on which its first tick lies at `start_s`.
    pub(crate) fn starting_at(mut self, start_s: f64) -> Self {
        let findings = self.findings.iter_mut().filter_map(|finding| finding.first.time_s.as_mut());
        let modes =
            self.video.iter_mut().flat_map(|video| video.other_modes.iter_mut().chain([&mut video.main]));
        let traffic = self.ddc.iter_mut().flat_map(Ddc::times_mut);
        findings
            .chain(modes.map(|mode| &mut mode.start_s))
            .chain(traffic)
            .chain(self.hotplug.iter_mut().map(|event| &mut event.time_s))
            .for_each(|time_s| *time_s += start_s);
        self
    }

    /// The report for a terminal `columns` wide, with ANSI styles.
    pub fn text(&self, columns: usize) -> String {
        text::report(self, columns)
    }

    /// The report as a page that works offline. It has pictures if the check had [`Options::illustrate`].
    pub fn html(&self) -> String {
        html::report(self)
    }
}
