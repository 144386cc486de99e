//! A label from its codes, and back.

use std::fmt;
use std::str::FromStr;

use super::{Encoding, Label, Tmds};
use crate::Error;
use crate::bench::LevelStandard;
use crate::timing::ClockRange;
use crate::words::{brief, decimal, guess};

const HELP: &str = "the codes are A1 to A4, D1 to D3, D with a range such as 25-112MHz, 1394 and USB; on P&D-A also \
    A0/0 to A2/2 for audio, and V1 to V4 or V2C to V4C";
const COMMON: [&str; 14] =
    ["A1", "A2", "A3", "A4", "D1", "D2", "D3", "1394", "USB", "A2/2", "V1", "V2", "V3", "V4"];

/// The members of `named` that digits from 1 up stand for.
fn numbered<T: Copy>(digits: &str, named: &[(&str, T)]) -> Option<Vec<T>> {
    let member = |digit: char| Some(named.get((digit.to_digit(10)? as usize).checked_sub(1)?)?.1);
    digits.chars().map(member).collect::<Option<Vec<T>>>().filter(|members| !members.is_empty())
}

/// `A23`, or nothing if there are no `members`.
fn code<T: PartialEq>(letter: char, members: &[T], named: &[(&str, T)]) -> String {
    let digits = (1..).zip(named).filter(|(_, (_, member))| members.contains(member));
    let digits: String = digits.map(|(number, _)| number.to_string()).collect();
    if digits.is_empty() { digits } else { format!("{letter}{digits}") }
}

/// `D1`, `D`, or clocks such as `25-112 MHz`.
impl FromStr for Tmds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let upper = text.to_uppercase().replace(' ', "").replace("TO", "-").replace('–', "-");
        let hz = |mhz: &str| {
            mhz.parse::<f64>()
                .ok()
                .filter(|mhz| (1.0..=1e3).contains(mhz))
                .map(|mhz| (mhz * 1e6).round() as u64)
        };
        let clocks = || {
            let (least, most) = upper.trim_start_matches('D').trim_end_matches("MHZ").split_once('-')?;
            hz(least)
                .zip(hz(most))
                .filter(|(least, most)| least <= most)
                .map(|(least, most)| Self::Clocks { min_hz: least, max_hz: most })
        };
        let span = |first: ClockRange, last: ClockRange| Self::Clocks {
            min_hz: *first.clocks_hz().start(),
            max_hz: *last.clocks_hz().end(),
        };
        use ClockRange::*;
        Ok(match upper.as_str() {
            "D" => Self::Unstated,
            "D1" => D1.into(),
            "D2" => D2.into(),
            "D3" => D3.into(),
            // Not the standard's, but the plain reading of P&D-A's `A23`.
            "D12" => span(D1, D2),
            "D23" => span(D2, D3),
            "D123" => span(D1, D3),
            _ => clocks().ok_or_else(|| {
                Error::connector(format!(
                    "`{}` is no TMDS range; write D1, D2, D3, or clocks such as 25-112MHz",
                    brief(text)
                ))
            })?,
        })
    }
}

/// `25 to 65 MHz`.
pub(super) fn megahertz(min_hz: u64, max_hz: u64, joint: &str) -> String {
    [min_hz, max_hz].map(|hz| decimal(hz as f64 / 1e6)).join(joint)
}

impl Label {
    /// Refuses what no symbol can show.
    pub fn validated(mut self) -> Result<Self, Error> {
        let has_colour = self.video_input.iter().any(|&encoding| encoding != Encoding::Luminance);
        if self.tmds.is_some() && (self.audio.is_some() || !self.video_input.is_empty()) {
            return Err(Error::connector(
                "TMDS shares its pins and its quadrant with audio and video input (P&D-A §3.2.2); give one or the other",
            ));
        } else if self.composite && !has_colour {
            return Err(Error::connector(
                "composite goes with an input for NTSC, PAL or SECAM: V2C to V4C (P&D-A §3.2.2)",
            ));
        } else if self.audio.is_some_and(|channels| channels.iter().any(|&count| count > 2)) {
            return Err(Error::connector("audio has 0, 1 or 2 channels each way (P&D-A §3.2.2)"));
        }
        self.analog = LevelStandard::NAMED
            .iter()
            .map(|named| named.1)
            .filter(|level| self.analog.contains(level))
            .collect();
        self.video_input = Encoding::NAMED
            .iter()
            .map(|named| named.1)
            .filter(|kind| self.video_input.contains(kind))
            .collect();
        Ok(self)
    }

    fn add(&mut self, word: &str) -> Option<()> {
        let upper = word.to_uppercase();
        match (upper.as_str(), upper.split_at_checked(1)?) {
            ("USB", _) => self.usb = true,
            ("1394" | "IEEE1394" | "IEEE-1394", _) => self.ieee1394 = true,
            ("MHZ" | "IEEE", _) => {}
            (_, ("A", rest)) => match rest.split_once('/') {
                Some((input, output)) => self.audio = Some([input.parse().ok()?, output.parse().ok()?]),
                None => self.analog.extend(numbered(rest, LevelStandard::NAMED)?),
            },
            (_, ("V", rest)) => {
                let (more, is_composite) =
                    (numbered(rest.trim_end_matches('C'), Encoding::NAMED)?, rest.ends_with('C'));
                let has_colour = |encodings: &[Encoding]| {
                    encodings.iter().any(|&encoding| encoding != Encoding::Luminance)
                };
                // One `C` stands for all of them.
                if has_colour(&self.video_input) && has_colour(&more) && self.composite != is_composite {
                    return None;
                }
                self.composite |= is_composite;
                self.video_input.extend(more);
            }
            _ => {
                self.tmds = Some(match (self.tmds, word.parse().ok()?) {
                    (Some(Tmds::Clocks { min_hz: a, max_hz: b }), Tmds::Clocks { min_hz: c, max_hz: d })
                        if a.max(c) <= b.min(d) =>
                    {
                        Tmds::Clocks { min_hz: a.min(c), max_hz: b.max(d) }
                    }
                    (Some(Tmds::Clocks { .. }), Tmds::Clocks { .. }) => return None,
                    (Some(known), Tmds::Unstated) => known,
                    (_, tmds) => tmds,
                });
            }
        }
        Some(())
    }

    /// The lines in the upper left, upper right, lower left and lower right quadrant.
    pub fn quadrants(&self) -> [Vec<String>; 4] {
        let tmds = self.tmds.map(|tmds| tmds.range().map_or("D".to_owned(), |range| range.to_string()));
        let audio = self.audio.map(|[input, output]| format!("A{input}/{output}"));
        let video = code('V', &self.video_input, Encoding::NAMED) + if self.composite { "C" } else { "" };
        let mark = |has: bool, name: &str| Vec::from_iter(has.then(|| name.to_owned()));
        let mut quadrants = [
            vec![code('A', &self.analog, LevelStandard::NAMED)],
            tmds.into_iter().chain(audio).chain([video]).collect(),
            mark(self.ieee1394, "1394"),
            mark(self.usb, "USB"),
        ];
        quadrants.iter_mut().for_each(|lines| lines.retain(|line| !line.is_empty()));
        quadrants
    }

    /// The clocks to print beside the symbol, if they are none of the standard's ranges (§9.4.6).
    pub(super) fn own_clocks(&self, joint: &str) -> Option<String> {
        match self.tmds.filter(|tmds| tmds.range().is_none())? {
            Tmds::Clocks { min_hz, max_hz } => Some(megahertz(min_hz, max_hz, joint)),
            Tmds::Unstated => None,
        }
    }
}

impl FromStr for Label {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut label = Self::default();
        for word in
            text.split(|c: char| c.is_whitespace() || ",;|".contains(c)).filter(|word| !word.is_empty())
        {
            label.add(word).ok_or_else(|| {
                Error::connector(format!(
                    "`{}` is no code that this label can have{}\n  help: {HELP}",
                    brief(word),
                    guess(word, COMMON.into_iter().filter(|code| *code != word))
                ))
            })?;
        }
        label.validated()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut quadrants = self.quadrants();
        quadrants[1].extend(self.own_clocks("-").map(|clocks| clocks + "MHz"));
        f.pad(&quadrants.concat().join(" "))
    }
}
