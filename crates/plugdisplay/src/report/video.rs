//! The sections of a report that describe picture and sound.

use serde::Serialize;

use crate::monitor::Measurement;
use crate::monitor::identify::Match;
use crate::roles::Link;
use crate::timing::Timing;
use crate::words::si;

/// The link and what it carried.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Video {
    /// The form in which the capture holds it.
    pub link: Link,
    /// Whether it carries data islands.
    pub hdmi: bool,
    /// Whether it has HDMI's preambles and guard bands, with or without islands.
    pub hdmi_framing: bool,
    /// The number of whole pictures.
    pub frames: u64,
    /// Whether stereo sync is in use.
    pub stereo: bool,
    /// The bits of red, green and blue; 0 for a colour that has no signal.
    pub colour_bits: [u32; 3],
    /// The panel mapping that the pictures went through. The timing and `frames` are the link's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub panel: Option<crate::Panel>,
    /// Cycles of a VGA design's clock in a pixel, if not one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clocks_per_pixel: Option<f64>,
    /// From the clock's rising edge to bit 0 of each serial lane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lane_delay_bits: Option<[f64; 3]>,
    /// Bad TMDS words, for P&D §6.7.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_rate: Option<ErrorRate>,
    /// The mode that has the most fields.
    #[serde(flatten)]
    pub main: ModeReport,
    /// The other modes, if the mode changes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_modes: Vec<ModeReport>,
}

impl Video {
    /// The main mode and the first few `others`, in order of time.
    pub(crate) fn modes(&self, others: usize) -> Vec<&ModeReport> {
        let mut modes: Vec<&ModeReport> = self.other_modes.iter().take(others).chain([&self.main]).collect();
        modes.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        modes
    }
}

/// One mode as measured, beside the standard's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModeReport {
    /// The name of the nearest standard mode, if any is near.
    pub mode: Option<String>,
    /// That mode as `pnd mode show` takes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode_spec: Option<String>,
    /// When it began.
    pub start_s: f64,
    /// Lines a second.
    pub line_rate_hz: f64,
    /// Fields a second, if a whole field was seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field_rate_hz: Option<f64>,
    /// Whole pictures a second, if a whole field was seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_rate_hz: Option<f64>,
    /// False if the clock is only a testbench's, so that the rates mean nothing.
    pub real_clock: bool,
    /// What was measured.
    #[serde(flatten)]
    pub timing: Measurement,
    /// The nearest mode's timing, in the capture's pixels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard: Option<Timing>,
}

impl ModeReport {
    pub(crate) fn new(timing: Measurement, start_s: f64, real_clock: bool, found: Option<&Match>) -> Self {
        Self {
            mode: found.map(|found| found.mode.id.to_string()),
            mode_spec: found.map(|found| found.mode.id.spec().to_string()),
            start_s,
            line_rate_hz: timing.line_rate_hz(),
            field_rate_hz: timing.field_rate_hz(),
            frame_rate_hz: timing.frame_rate_hz(),
            real_clock,
            timing,
            standard: found.map(|found| found.timing),
        }
    }

    /// Whether all but the clock is as the standard has it.
    pub(crate) fn has_standard_counts(&self) -> bool {
        self.standard
            .is_some_and(|standard| self.timing.h == standard.h.into() && self.timing.v == standard.v.into())
    }

    /// The clock that the hardware would have: the mode's, if the capture's is a testbench's.
    pub(crate) fn real_clock_hz(&self) -> f64 {
        self.standard
            .filter(|_| !self.real_clock)
            .map_or(self.timing.pixel_clock_hz, |standard| standard.pixel_clock_hz as f64)
    }

    /// Size and rate, as far as they are known: `640×480 at 59.94 Hz`.
    pub fn title(&self) -> String {
        let scan = if self.timing.interlaced { "i" } else { "" };
        let size = match (self.timing.h.active, self.timing.height()) {
            (Some(width), Some(height)) => format!("{width}×{height}{scan}"),
            (Some(width), None) => format!("lines of {width} pixels"),
            _ => "lines with no picture".to_owned(),
        };
        let rate_hz = self
            .field_rate_hz
            .filter(|rate_hz| (1.0..1000.0).contains(rate_hz))
            .map(|rate_hz| (rate_hz * 100.0).round() / 100.0);
        match rate_hz.or(self.field_rate_hz) {
            Some(rate_hz) => format!("{size} at {}", si(rate_hz, "Hz")),
            None => format!("{size}, {} a line", si(1.0 / self.line_rate_hz, "s")),
        }
    }
}

/// How often a TMDS word was none that the code allows.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorRate {
    /// The count.
    pub bad_words: u64,
    /// The rate is below this with 95 % confidence. Unknown without a whole frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper_per_frame: Option<f64>,
}

/// HDMI's sound.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Audio {
    /// How many channels had samples.
    pub channels: u8,
    /// The samples of each channel.
    pub samples: u64,
    /// The rate that the channel status declares, or else the standard rate nearest to the measured one.
    pub sample_rate_hz: u32,
    /// The latest N.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<u32>,
    /// The latest CTS.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cts: Option<u32>,
}
