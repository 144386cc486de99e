//! The pins at the host's receptacle, written as they change.

use std::io;
use std::path::Path;

use plugdisplay_capture::{Format, Writer};

use super::{Scenario, Simulation};
use crate::generate::FileFormat;
use crate::{Error, output};

/// Each edge on DDC is a whole number of these after the last.
const SAMPLE_NS: u64 = 2_500;
const TICK_NS: u64 = 100;
/// A sigrok session holds every sample, so its size follows the time.
const LONGEST_SESSION_NS: u64 = 600_000_000_000;

#[derive(Clone, Copy)]
pub(super) enum Pin {
    Plus5v,
    Hotplug,
    Scl,
    Sda,
    TmdsOn,
    DacOn,
    ChargeFull,
    Picture,
}

/// In the order of [`Pin`].
const NAMES: [&str; 8] = ["plus5v", "hotplug", "scl", "sda", "tmds_on", "dac_on", "charge_full", "picture"];

/// Takes a time in ns, a pin and its level, in order of time.
pub(super) type Probe<'a> = dyn FnMut(u64, Pin, bool) + 'a;

impl Scenario {
    /// The files that it was read from, which no output may replace.
    pub fn files(&self) -> &[std::path::PathBuf] {
        &self.inputs
    }

    /// Plays it, and writes the pins to `path` as VCD, FST or a sigrok session, as its suffix says.
    pub fn run_with_trace(&self, path: &Path) -> Result<Simulation, Error> {
        let refuse = |why: &str| Error::Output { path: path.to_owned(), source: io::Error::other(why) };
        let (format, tick_ns) = match FileFormat::of_path(path) {
            Some(FileFormat::Vcd) => (Format::Vcd, TICK_NS),
            Some(FileFormat::Fst) => (Format::Fst, TICK_NS),
            Some(FileFormat::Sigrok) if self.duration_ns <= LONGEST_SESSION_NS => (Format::Sigrok, SAMPLE_NS),
            Some(FileFormat::Sigrok) => {
                return Err(refuse("a sigrok session of over 10 min has too many samples; use .vcd or .fst"));
            }
            _ => return Err(refuse("the suffix names no format for a trace; use .vcd, .fst or .sr")),
        };
        let mut simulation = None;
        output::write_file(path, &self.inputs, |out| {
            let signals = NAMES.map(|name| (name, 1));
            let mut writer = Writer::new(format, out, tick_ns as f64 / 1e9, "link", &signals)?;
            let mut written = Ok(());
            simulation = Some(self.play(&mut |time_ns, pin, level| {
                if written.is_ok() {
                    written = writer.change(time_ns / tick_ns, pin as usize, Some(level.into()));
                }
            }));
            written.and_then(|()| writer.finish(self.duration_ns / tick_ns)).map(drop)
        })?;
        Ok(simulation.expect("a trace is written by playing"))
    }
}
