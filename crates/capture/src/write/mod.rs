//! Writes a flat list of signals in any format that can be written.

mod fst;
mod sigrok;
mod vcd;

use std::fmt;
use std::io::{self, Seek, Write};

use crate::{Format, SignalId};
pub use vcd::VcdWriter;

/// Writes changes in time order as VCD, FST or a sigrok session, holding little of them at a time.
///
/// ```
/// use plugdisplay_capture::{Capture, Format, Writer};
///
/// let mut file = std::io::Cursor::new(Vec::new());
/// let mut writer = Writer::new(Format::Fst, &mut file, 1e-9, "top", &[("count", 4)])?;
/// writer.change(10, 0, Some(5))?;
/// writer.finish(20)?;
///
/// file.set_position(0);
/// assert_eq!(Capture::from_reader("made", file)?.header().variables[0].path(), "top.count");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W: Write + Seek> {
    backend: Backend<W>,
    /// Each signal's value as last written, once it has been.
    values: Vec<Option<Option<u64>>>,
    time: u64,
}

enum Backend<W: Write + Seek> {
    Vcd(VcdWriter<W>),
    Fst(fst::Fst<W>),
    Sigrok(Box<sigrok::Session<W>>),
}

fn misuse(why: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, why.into())
}

/// The power of ten that a tick of VCD or FST is.
fn decades(tick_s: f64) -> io::Result<i32> {
    let decades = tick_s.log10().round();
    if !(-15.0..=2.0).contains(&decades) || (tick_s.log10() - decades).abs() > 1e-9 {
        return Err(misuse(format!("a tick is a power of ten from 1 fs to 100 s, not {tick_s:e} s")));
    }
    Ok(decades as i32)
}

impl<W: Write + Seek> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("time", &self.time).finish_non_exhaustive()
    }
}

impl<W: Write + Seek> Writer<W> {
    /// Declares `signals`, each a name and a width of 1 to 64 bits, within `scope`.
    ///
    /// For VCD and FST, `tick_s` is a power of ten. For sigrok it is the sample period; there the scope is
    /// dropped, a bus becomes the channels `name[0]`, `name[1]`…, and all signals together have at most 64
    /// bits. Only VCD is written without seeking.
    pub fn new(
        format: Format,
        output: W,
        tick_s: f64,
        scope: &str,
        signals: &[(&str, u32)],
    ) -> io::Result<Self> {
        if let Some((name, width)) = signals.iter().find(|(_, width)| !(1..=64).contains(width)) {
            return Err(misuse(format!("{name} has {width} bits; a signal has 1 to 64")));
        }
        let backend = match format {
            Format::Vcd => {
                let mut vcd = VcdWriter::new(output, tick_s)?;
                vcd.scope(&[scope])?;
                signals.iter().try_for_each(|&(name, width)| vcd.variable(name, width).map(drop))?;
                Backend::Vcd(vcd)
            }
            Format::Fst => Backend::Fst(fst::Fst::new(output, tick_s, scope, signals)?),
            Format::Sigrok => Backend::Sigrok(Box::new(sigrok::Session::new(output, tick_s, signals)?)),
            other => return Err(misuse(format!("{other} cannot be written"))),
        };
        Ok(Self { backend, values: vec![None; signals.len()], time: 0 })
    }

    /// Gives the signal with this index its value from `time` on. `None` is x, which sigrok cannot hold.
    pub fn change(&mut self, time: u64, signal: usize, value: Option<u64>) -> io::Result<()> {
        let known = self.values.get_mut(signal).ok_or_else(|| misuse("no such signal"))?;
        if time < self.time {
            return Err(misuse("time goes backwards"));
        }
        match (&mut self.backend, value) {
            _ if *known == Some(value) => Ok(()),
            (Backend::Vcd(vcd), Some(value)) => vcd.change(time, SignalId::from_index(signal), value),
            (Backend::Vcd(vcd), None) => vcd.unknown(time, SignalId::from_index(signal)),
            (Backend::Fst(fst), _) => fst.change(time, signal, value),
            (Backend::Sigrok(session), Some(value)) => session.change(time, signal, value),
            (Backend::Sigrok(_), None) => Err(misuse("a sigrok session cannot hold x; write VCD or FST")),
        }?;
        (self.time, *known) = (time, Some(value));
        Ok(())
    }

    /// Ends the waveform at `end_time`, or at its last change if that is later, and returns the flushed output.
    pub fn finish(self, end_time: u64) -> io::Result<W> {
        let end_time = end_time.max(self.time);
        let mut output = match self.backend {
            Backend::Vcd(vcd) => vcd.finish(end_time),
            Backend::Fst(fst) => fst.finish(end_time),
            Backend::Sigrok(session) => session.finish(end_time),
        }?;
        output.flush().map(|()| output)
    }
}
