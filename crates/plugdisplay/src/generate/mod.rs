//! A signal generator: a picture in any mode, sound or with exactly the faults that are asked for.
//!
//! ```
//! use plugdisplay::generate::{FileFormat, Generator, Signal};
//! use plugdisplay::{Capture, Link, Options};
//!
//! let mut signal = Signal::new("640x480@60".parse()?, Link::TmdsParallel);
//! signal.faults.push("tmds/invalid-symbol@1:240:320".parse()?);
//! let mut dump = Vec::new();
//! Generator::new(&signal, FileFormat::Vcd)?.stream(&mut dump)?;
//!
//! let capture = Capture::from_reader("generated", std::io::Cursor::new(dump))?;
//! let report = plugdisplay::check(capture, &Options::default(), &mut ())?;
//! assert_eq!((report.findings[0].rule, report.findings[0].first.line), ("tmds/invalid-symbol", Some(240)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analog;
mod fault;
mod file;
mod hdmi;
mod pattern;
mod plan;
mod raster;
mod wires;
mod words;

use std::io::{self, Seek, Write};

use plugdisplay_core::tmds::{CONTROL_WORDS, WORD_BITS};

use crate::monitor::conclusion::MODE_CHANGE;
use crate::monitor::{CLOCK_STOPPED, content};
use crate::timing::Mode;
use crate::words::{counted, si};
use crate::{Error, Link, Panel, Picture, Profile};
pub use analog::{Analog, Encoding};
pub use fault::{Fault, Injected, Injection, Site};
pub use file::FileFormat;
use file::{StepWriter, Unseekable};
pub use pattern::Pattern;
use plan::Plan;

const PAUSE_CLOCKS: u64 = 200;

/// What the pictures show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A pattern, drawn at the mode's size.
    Pattern(Pattern),
    /// A picture. One of another size is scaled to fit, between black bars.
    Picture(Picture),
}

/// What to generate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signal {
    /// The timing; for a dual-scan panel, its size, clock and blanking.
    pub mode: Mode,
    /// The form of the link.
    pub link: Link,
    /// What it shows.
    pub content: Content,
    /// The number of pictures. `None` is two, or as many as the faults need.
    pub frames: Option<u32>,
    /// HDMI's framing, with an AVI InfoFrame in each vertical blanking.
    pub hdmi: bool,
    /// HDMI with a 1 kHz tone at 48 kHz.
    pub tone: bool,
    /// Stereo sync, with fields for the left and the right eye in turn.
    pub stereo: bool,
    /// The right eye's picture. Without it, a pattern is shifted by 8 pixels.
    pub right: Option<Picture>,
    /// Decides where stereo sync changes: at Vsync for P&D-A, else where vertical blanking starts.
    pub profile: Profile,
    /// A panel mapping in place of DVI's 24 bits.
    pub panel: Option<Panel>,
    /// The frames over which a dual-scan panel makes its grey levels; each picture takes that many.
    pub panel_frames: u32,
    /// The rules to break.
    pub faults: Vec<Fault>,
    /// Decides the places of faults that state none, and noise and jitter.
    pub seed: u64,
    /// The voltages, if the link is an analogue one.
    pub analog: Analog,
}

impl Signal {
    /// A sound signal that shows the test card.
    pub fn new(mode: Mode, link: Link) -> Self {
        Self {
            mode,
            link,
            content: Content::Pattern(Pattern::Card),
            frames: None,
            hdmi: false,
            tone: false,
            stereo: false,
            right: None,
            profile: Profile::Auto,
            panel: None,
            panel_frames: crate::panel::DEFAULT_FRAMES,
            faults: Vec::new(),
            seed: 0,
            analog: Analog::default(),
        }
    }
}

/// A [`Signal`] that can be made, ready to be written. Memory follows the picture, not the file.
#[derive(Clone, Debug)]
pub struct Generator {
    plan: Plan,
    format: FileFormat,
    analog: Option<analog::Output>,
}

impl Generator {
    /// The error says what cannot be combined, and what to do about it.
    pub fn new(signal: &Signal, format: FileFormat) -> Result<Self, Error> {
        let logic = match signal.link {
            Link::TmdsAnalog => Link::TmdsSerial,
            Link::VgaAnalog => Link::Vga,
            link => link,
        };
        let plan = Plan::new(&Signal { link: logic, ..signal.clone() })?;
        let analog =
            (logic != signal.link).then(|| analog::Output::new(signal.link, &plan, format)).transpose()?;
        if analog.is_none() && matches!(format, FileFormat::Csv | FileFormat::Pwl) {
            return Err(Error::generate("this format holds voltages; give --link tmds-analog or vga-analog"));
        }
        let (dump, timed) =
            (matches!(format, FileFormat::Vcd | FileFormat::Fst), format.waveform().is_some());
        let lacking = [
            (&content::UNKNOWN_VALUE, dump, "x"),
            (&MODE_CHANGE, dump, "second clock"),
            (&CLOCK_STOPPED, timed, "time"),
        ];
        if let Some((rule, _, what)) = lacking.iter().find(|(rule, able, _)| plan.faults.has(rule) && !able) {
            return Err(Error::generate(format!(
                "this format has no {what}, which {} needs; write VCD or FST",
                rule.id
            )));
        }
        Ok(Self { plan, format, analog })
    }

    /// Each fault, with its place if it has one.
    pub fn faults(&self) -> impl Iterator<Item = Injected> {
        self.plan.faults.0.iter().copied()
    }

    /// The first picture as it is sent, before any panel mapping.
    pub fn picture(&self) -> &Picture {
        &self.plan.parts[0].pictures[0]
    }

    /// The pixel clock of the first mode, which a fault may have moved.
    pub fn pixel_clock_hz(&self) -> u64 {
        self.plan.parts[0].timing.pixel_clock_hz
    }

    /// What the signal is, and where its faults are, in a few lines.
    pub fn summary(&self) -> String {
        let (Plan { signal, parts, .. }, picture) = (&self.plan, self.picture());
        let kind = if signal.hdmi { "HDMI on " } else { "" };
        let (scan, clock) =
            (if parts[0].timing.interlaced() { "i" } else { "" }, si(self.pixel_clock_hz() as f64, "Hz"));
        let (frames, link) = match &self.analog {
            Some(analog) => (
                counted(analog.lines, "line"),
                format!("{} at {}", analog.link.name(), si(1.0 / analog.sample_s, "S/s")),
            ),
            None => (counted(signal.frames.unwrap_or(0), "frame"), signal.link.name().to_owned()),
        };
        let mut text =
            format!("{frames} of {}×{}{scan} at {clock}, {kind}{link}\n", picture.width(), picture.height());
        if let Content::Picture(given) = &signal.content
            && (given.width(), given.height()) != (picture.width(), picture.height())
        {
            text +=
                &format!("  the picture is {}×{}, and was scaled to fit\n", given.width(), given.height());
        }
        for Injected { injection, site } in self.faults() {
            let place = site
                .map(|Site { frame, line, pixel }| format!(" at frame {frame}, line {line}, pixel {pixel}"))
                .unwrap_or_default();
            let profile = if injection.profile == Profile::Auto {
                String::new()
            } else {
                format!(" (check with --profile {})", injection.profile.name())
            };
            text += &format!("  {}{place}: {}{profile}\n", injection.rule, injection.sends);
        }
        text
    }

    /// Writes to a pipe or the like. FST and sigrok sessions need [`write`](Self::write).
    pub fn stream(&self, out: impl Write) -> io::Result<()> {
        let mut out = Unseekable(out);
        if matches!(self.format, FileFormat::Fst | FileFormat::Sigrok) {
            out.rewind()?;
        }
        self.write(out)
    }

    /// Writes the signal. It opens with a vertical blanking, so that a receiver locks before the first
    /// picture, and ends with one.
    pub fn write(&self, out: impl Write + Seek) -> io::Result<()> {
        let plan = &self.plan;
        if let Some(analog) = &self.analog {
            let (mut kept, mut left) = (Vec::new(), analog.lines);
            let whole = left >= plan.parts[0].timing.frame_lines();
            // An error is the only way to end a scan early.
            let _ = self.scan(|_, line, steps| {
                if whole || line.next_frame >= 0 && line.next_row.is_some() || !kept.is_empty() {
                    kept.extend_from_slice(steps);
                    left -= 1;
                }
                if left == 0 { Err(()) } else { Ok(()) }
            });
            return analog.write(plan, &kept, self.format, out);
        }
        let serial = plan.signal.link == Link::TmdsSerial;
        let steps_per_clock = if serial { u64::from(WORD_BITS) } else { 1 };
        let step_s = |part: usize| 1.0 / (plan.parts[part].timing.pixel_clock_hz * steps_per_clock) as f64;
        let (mut writer, mut last_part) =
            (StepWriter::new(self.format, out, wires::layout(plan), !serial, step_s(0))?, 0);
        self.scan(|part, line, steps| {
            if std::mem::replace(&mut last_part, part) != part {
                writer.set_rate(step_s(part));
            }
            writer.write(steps)?;
            if plan.faults.in_row(&CLOCK_STOPPED, line.frame, line.row) {
                writer.pause(PAUSE_CLOCKS * steps_per_clock);
            }
            io::Result::Ok(())
        })?;
        writer.finish()
    }

    /// Calls `send` with each line, the number of its part, and its steps on the wires.
    fn scan<E>(
        &self,
        mut send: impl FnMut(usize, &raster::Line, &[wires::Step]) -> Result<(), E>,
    ) -> Result<(), E> {
        let plan = &self.plan;
        let (mut transmitter, mut lanes) = (words::Transmitter::default(), wires::Lanes::new(plan));
        let (mut words, mut steps) = (Vec::new(), Vec::new());
        for (number, part) in plan.parts.iter().enumerate() {
            let mut framer = plan.signal.hdmi.then(|| hdmi::Framer::new(plan, part));
            raster::scan(plan, part, number + 1 == plan.parts.len(), |line| {
                steps.clear();
                if plan.signal.link == Link::Vga {
                    wires::vga(line, &mut steps);
                } else {
                    transmitter.encode(line, &plan.faults, &mut words);
                    if let Content::Pattern(Pattern::Debug(signals)) = plan.signal.content {
                        words.fill([CONTROL_WORDS[usize::from(signals & 3)]; 3]);
                    }
                    framer.iter_mut().for_each(|framer| framer.frame(line, &mut words));
                    words::miswire(&mut words, &plan.faults);
                    lanes.send(line, &words, &mut steps);
                }
                send(number, line, &steps)
            })?;
        }
        Ok(())
    }
}
