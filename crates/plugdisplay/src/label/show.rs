//! A label in words, as text, as SVG and as JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::codes::megahertz;
use super::{AUDIO_CHANNELS, Encoding, Label, Tmds};
use crate::svg::{Drawing, INK, Type, paint};
use crate::terminal::BOLD;
use crate::words::{listed, si};

impl Label {
    /// Each code with what it means.
    pub(super) fn meanings(&self) -> Vec<(String, String)> {
        let levels =
            self.analog.iter().map(|level| format!("{} ({})", level.title(), si(level.volts()[0], "V")));
        let analog =
            (!self.analog.is_empty()).then(|| format!("analogue video at the levels of {}", listed(levels)));
        let tmds = self.tmds.map(|tmds| match tmds {
            Tmds::Clocks { min_hz, max_hz } if min_hz == max_hz => {
                format!("TMDS at {} only", si(max_hz as f64, "Hz"))
            }
            Tmds::Clocks { min_hz, max_hz } => {
                format!("TMDS from {} MHz", megahertz(min_hz, max_hz, " to "))
            }
            Tmds::Unstated => "TMDS over a range of its own, which should be printed on the cable".to_owned(),
        });
        let channels = |count: u8| {
            AUDIO_CHANNELS.get(usize::from(count)).filter(|_| count > 0).map_or("no", |named| named.0)
        };
        let audio = self.audio.map(|[input, output]| {
            format!("{} audio to the host, {} audio from it", channels(input), channels(output))
        });
        let encodings = self.video_input.iter().map(|encoding| match encoding {
            Encoding::Luminance => "black-and-white".to_owned(),
            colour => format!("{colour:?}").to_uppercase(),
        });
        let form = match self.video_input[..] {
            [Encoding::Luminance] => "",
            _ if self.composite => ", composite",
            _ => ", as Y/C",
        };
        let video =
            (!self.video_input.is_empty()).then(|| format!("{} video to the host{form}", listed(encodings)));
        let buses = [(self.ieee1394, "IEEE 1394"), (self.usb, "the Universal Serial Bus")]
            .map(|(has, bus)| has.then(|| bus.to_owned()));
        self.quadrants()
            .concat()
            .into_iter()
            .zip([analog, tmds, audio, video].into_iter().chain(buses).flatten())
            .collect()
    }

    /// The symbol with each code's meaning beside it, with ANSI styles.
    pub fn text(&self) -> String {
        let quadrants = self.quadrants();
        let row = |left: usize, line: usize| {
            let cell = |quadrant: usize| quadrants[quadrant].get(line).map_or("", String::as_str);
            format!("│{BOLD}{:^8}{BOLD:#}│{BOLD}{:^8}{BOLD:#}│", cell(left), cell(left + 1))
        };
        let rule = |[left, middle, right]: [char; 3]| format!("{left}────────{middle}────────{right}");
        let mut lines = vec![rule(['┌', '┬', '┐'])];
        lines.extend((0..quadrants[1].len().max(1)).map(|line| row(0, line)));
        lines.extend([rule(['├', '┼', '┤']), row(2, 0), rule(['└', '┴', '┘'])]);
        lines.extend(self.own_clocks(" to ").map(|clocks| format!("{:^19}", clocks + " MHz")));
        let mut meanings =
            self.meanings().into_iter().map(|(code, meaning)| format!("   {BOLD}{code:6}{BOLD:#} {meaning}"));
        lines
            .iter()
            .map(|line| {
                format!("  {}\n", format!("{line}{}", meanings.next().unwrap_or_default()).trim_end())
            })
            .collect()
    }

    /// The symbol as SVG. The quadrants are the standard's, and the frame is ours.
    pub fn svg(&self) -> String {
        const SIDE: f64 = 240.0;
        const MARGIN: f64 = 12.0;
        let (mut drawing, middle, end) = (Drawing::default(), MARGIN + SIDE / 2.0, MARGIN + SIDE);
        drawing.rounded((MARGIN, MARGIN), (SIDE, SIDE), 26.0, &paint("none", INK, 7.0));
        drawing.path(&format!("M{middle} {MARGIN}V{end}M{MARGIN} {middle}H{end}"), &paint("none", INK, 4.0));
        for (index, lines) in self.quadrants().iter().enumerate() {
            let [x, y] = [index % 2, index / 2].map(|half| MARGIN + SIDE * (0.25 + 0.5 * half as f64));
            let longest = lines.iter().map(String::len).max().unwrap_or(0);
            let size = (144.0 / longest as f64).min(if lines.len() > 1 { 32.0 } else { 36.0 }).floor();
            for (number, line) in lines.iter().enumerate() {
                let down = (number as f64 - (lines.len() - 1) as f64 / 2.0) * 42.0;
                drawing.text((x, y + down), Type::new(size).centred().bold(), line);
            }
        }
        let caption = self.own_clocks(" to ").map(|clocks| clocks + " MHz");
        caption.iter().for_each(|caption| {
            drawing.text((middle, end + 28.0), Type::new(24.0).centred().bold(), caption)
        });
        drawing.finish(
            (end + MARGIN, end + MARGIN + if caption.is_some() { 40.0 } else { 0.0 }),
            &format!("P&D label: {self}"),
        )
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("codes", &self.to_string())?;
        map.serialize_entry("quadrants", &self.quadrants())?;
        map.serialize_entry("analog", &self.analog)?;
        map.serialize_entry("tmds", &self.tmds.is_some())?;
        if let Some(Tmds::Clocks { min_hz, max_hz }) = self.tmds {
            map.serialize_entry("min_clock_hz", &min_hz)?;
            map.serialize_entry("max_clock_hz", &max_hz)?;
        }
        if let Some([input, output]) = self.audio {
            map.serialize_entry("audio_input_channels", &input)?;
            map.serialize_entry("audio_output_channels", &output)?;
        }
        if !self.video_input.is_empty() {
            map.serialize_entry("video_input", &self.video_input)?;
            map.serialize_entry("composite", &self.composite)?;
        }
        map.serialize_entry("ieee1394", &self.ieee1394)?;
        map.serialize_entry("usb", &self.usb)?;
        map.end()
    }
}
