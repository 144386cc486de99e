//! Steps to a file.

use std::io::{self, Seek, Write};
use std::path::Path;

use plugdisplay_capture::{Format, Writer};

use super::wires::{Step, Wire};

/// The tick of VCD and FST. Each edge is rounded by itself, so the clock does not drift.
const TICK_S: f64 = 1e-12;

/// What a generated file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// A value change dump.
    Vcd,
    /// GTKWave's FST.
    Fst,
    /// A sigrok session, with two samples to a clock or one to a serial bit.
    Sigrok,
    /// Text for Verilog's `$readmemh`: a line of hex for each clock or serial bit.
    Readmemh,
    /// The same values as 32-bit words, low byte first.
    Raw,
    /// Times and voltages.
    Csv,
    /// SPICE's piecewise linear sources.
    Pwl,
}

impl FileFormat {
    /// Every format, with the suffixes that pick it.
    pub const SUFFIXES: &[(&str, Self)] = &[
        ("vcd", Self::Vcd),
        ("fst", Self::Fst),
        ("sr", Self::Sigrok),
        ("mem", Self::Readmemh),
        ("hex", Self::Readmemh),
        ("raw", Self::Raw),
        ("bin", Self::Raw),
        ("csv", Self::Csv),
        ("pwl", Self::Pwl),
    ];

    /// The format that a file's suffix picks.
    pub fn of_path(path: &Path) -> Option<Self> {
        let suffix = path.extension()?;
        Self::SUFFIXES.iter().find(|(known, _)| suffix.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
    }

    /// Whether it holds time, and not only a value for each step.
    pub(super) fn waveform(self) -> Option<Format> {
        match self {
            Self::Vcd => Some(Format::Vcd),
            Self::Fst => Some(Format::Fst),
            Self::Sigrok => Some(Format::Sigrok),
            Self::Readmemh | Self::Raw | Self::Csv | Self::Pwl => None,
        }
    }
}

enum Target<W: Write + Seek> {
    Waveform(Box<Writer<W>>),
    Values(W),
}

pub(super) struct StepWriter<W: Write + Seek> {
    target: Target<W>,
    format: FileFormat,
    wires: Vec<Wire>,
    /// A clock that rises in the middle of each step is added.
    clocked: bool,
    tick_s: f64,
    /// The time at which the rate last changed, and the steps since.
    origin_s: f64,
    step_s: f64,
    steps: u64,
}

impl<W: Write + Seek> StepWriter<W> {
    pub fn new(
        format: FileFormat,
        mut out: W,
        wires: Vec<Wire>,
        clocked: bool,
        step_s: f64,
    ) -> io::Result<Self> {
        let tick_s =
            if format == FileFormat::Sigrok { step_s / if clocked { 2.0 } else { 1.0 } } else { TICK_S };
        let signals: Vec<(&str, u32)> =
            wires.iter().map(|wire| (wire.name, wire.width)).chain(clocked.then_some(("clk", 1))).collect();
        let target = match format.waveform() {
            Some(format) => Target::Waveform(Box::new(Writer::new(format, out, tick_s, "link", &signals)?)),
            None => {
                if format == FileFormat::Readmemh {
                    let names: Vec<String> = wires
                        .iter()
                        .rev()
                        .map(|wire| format!("{}[{}:0]", wire.name, wire.width - 1).replace("[0:0]", ""))
                        .collect();
                    writeln!(out, "// {{{}}}", names.join(", "))?;
                }
                Target::Values(out)
            }
        };
        Ok(Self { target, format, wires, clocked, tick_s, origin_s: 0.0, step_s, steps: 0 })
    }

    fn tick(&self, part_of_step: f64) -> u64 {
        ((self.origin_s + (self.steps as f64 + part_of_step) * self.step_s) / self.tick_s).round() as u64
    }

    pub fn set_rate(&mut self, step_s: f64) {
        (self.origin_s, self.steps, self.step_s) =
            (self.origin_s + self.steps as f64 * self.step_s, 0, step_s);
    }

    pub fn pause(&mut self, steps: u64) {
        self.steps += steps;
    }

    pub fn write(&mut self, steps: &[Step]) -> io::Result<()> {
        let digits = self.wires.iter().map(|wire| wire.width).sum::<u32>().div_ceil(4) as usize;
        for step in steps {
            let (start, middle) = (self.tick(0.0), self.tick(0.5));
            self.steps += 1;
            match &mut self.target {
                Target::Values(out) if self.format == FileFormat::Raw => {
                    out.write_all(&step.value.to_le_bytes())?
                }
                Target::Values(out) => writeln!(out, "{:0digits$x}", step.value)?,
                Target::Waveform(writer) => {
                    let mut rest = u64::from(step.value);
                    for (index, wire) in self.wires.iter().enumerate() {
                        writer.change(
                            start,
                            index,
                            (!(step.unknown && wire.carries_pixels))
                                .then_some(rest & ((1 << wire.width) - 1)),
                        )?;
                        rest >>= wire.width;
                    }
                    if self.clocked {
                        writer.change(start, self.wires.len(), Some(0))?;
                        writer.change(middle, self.wires.len(), Some(1))?;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        let end = self.tick(0.0);
        match self.target {
            Target::Waveform(writer) => writer.finish(end).map(drop),
            Target::Values(mut out) => out.flush(),
        }
    }
}

/// Lets a pipe stand where only some formats would seek.
pub(super) struct Unseekable<W>(pub W);

impl<W: Write> Write for Unseekable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> Seek for Unseekable<W> {
    fn seek(&mut self, _: io::SeekFrom) -> io::Result<u64> {
        Err(io::Error::new(io::ErrorKind::NotSeekable, "FST and sigrok sessions need a file, not a pipe"))
    }
}
