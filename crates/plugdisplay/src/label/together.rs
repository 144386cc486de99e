//! What two labelled ends can do with each other.

use serde::Serialize;

use super::{Encoding, Label, Tmds};
use crate::Severity;
use crate::terminal::{BOLD, GOOD, of_severity};

/// What two ends have in common. It serialises as `pnd label --with --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Together {
    /// The two labels.
    pub ends: [Label; 2],
    /// What works.
    pub shared: Label,
    /// Whether they share a kind of video. With a bare `D` that still depends on the printed range.
    pub picture: bool,
    /// What one of them has and does not work, and why.
    pub lost: Vec<String>,
}

fn common<T: Copy + PartialEq>(ours: &[T], theirs: &[T]) -> Vec<T> {
    ours.iter().copied().filter(|member| theirs.contains(member)).collect()
}

impl Label {
    /// What works between this end and `other`. Audio and video input count from the host on both.
    pub fn with(&self, other: &Self) -> Together {
        let tmds = self.tmds.zip(other.tmds).and_then(|both| match both {
            (Tmds::Clocks { min_hz: a, max_hz: b }, Tmds::Clocks { min_hz: c, max_hz: d }) => {
                (a.max(c) <= b.min(d)).then_some(Tmds::Clocks { min_hz: a.max(c), max_hz: b.min(d) })
            }
            _ => Some(Tmds::Unstated),
        });
        let audio =
            self.audio.zip(other.audio).map(|(ours, theirs)| [0, 1].map(|way| ours[way].min(theirs[way])));
        let mut video_input = common(&self.video_input, &other.video_input);
        video_input.retain(|&encoding| self.composite == other.composite || encoding == Encoding::Luminance);
        let has_colour = video_input.iter().any(|&encoding| encoding != Encoding::Luminance);
        // A host shows what it cannot decode as luminance (P&D-A §4.6.5).
        if video_input.is_empty() && !self.video_input.is_empty() && !other.video_input.is_empty() {
            video_input.push(Encoding::Luminance);
        }
        let shared = Self {
            analog: common(&self.analog, &other.analog),
            tmds,
            audio: audio.filter(|&channels| channels != [0, 0]),
            video_input,
            composite: self.composite && has_colour,
            ieee1394: self.ieee1394 && other.ieee1394,
            usb: self.usb && other.usb,
        };
        type Has = fn(&Label) -> bool;
        let features: [(&str, Has, &str); 7] = [
            ("analogue video", |label| !label.analog.is_empty(), "they have no levels in common"),
            ("TMDS", |label| label.tmds.is_some(), "their ranges do not meet"),
            (
                "audio",
                |label| label.audio.is_some_and(|channels| channels != [0, 0]),
                "they have it in opposite directions",
            ),
            ("video input", |label| !label.video_input.is_empty(), ""),
            (
                "its colour",
                |label| label.video_input.iter().any(|&kind| kind != Encoding::Luminance),
                "their encodings differ",
            ),
            ("IEEE 1394", |label| label.ieee1394, ""),
            ("USB", |label| label.usb, ""),
        ];
        let loss = |(name, has, mismatch): (&str, Has, &str)| {
            let why = match (has(self), has(other)) {
                _ if has(&shared) || name == "its colour" && shared.video_input.is_empty() => return None,
                (false, false) => return None,
                (true, true) => mismatch,
                (true, false) => "only the first has it",
                (false, true) => "only the second has it",
            };
            Some(format!("{}: {why}", name.replace("its colour", "colour on the video input")))
        };
        let lost = features.into_iter().filter_map(loss).collect();
        Together {
            ends: [self.clone(), other.clone()],
            picture: shared.tmds.is_some() || !shared.analog.is_empty(),
            shared,
            lost,
        }
    }
}

impl Together {
    /// For a terminal, with ANSI styles.
    pub fn text(&self) -> String {
        let (bad, [first, second]) = (of_severity(Severity::Error), &self.ends);
        let mut text = format!("{BOLD}{first}{BOLD:#} with {BOLD}{second}{BOLD:#}\n\n");
        text.extend(
            self.shared.meanings().iter().map(|(_, meaning)| format!("  {GOOD}yes{GOOD:#}  {meaning}\n")),
        );
        text.extend(self.lost.iter().map(|loss| format!("  {bad}no{bad:#}   {loss}\n")));
        let is_only = |label: &Label, digital: bool| {
            label.tmds.is_some() == digital && label.analog.is_empty() == digital
        };
        text + &match self.shared.tmds {
            _ if [true, false]
                .into_iter()
                .any(|digital| is_only(first, digital) && is_only(second, !digital)) =>
            {
                format!("\n{bad}No picture{bad:#}: the plug does not even fit (P&D §12.2).\n")
            }
            _ if !self.picture => format!("\n{bad}No picture{bad:#}: they share no kind of video.\n"),
            Some(Tmds::Unstated) if self.shared.analog.is_empty() => {
                "\nA picture depends on the range that is printed on the cable (P&D §9.4.6).\n".to_owned()
            }
            _ => format!("\n{GOOD}There is a picture.{GOOD:#}\n"),
        }
    }
}
