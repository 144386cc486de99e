//! Writes a VCD as it goes.

use std::io::{self, Write};

use super::{decades, misuse};
use crate::logic::{MAX_WIDTH, mask};
use crate::vcd::TIME_UNITS;
use crate::{Change, SignalId};

const FLUSH_BYTES: usize = 64 << 10;

/// Writes a value change dump: first the variables, then their changes in time order.
///
/// A value that a signal already has is not written again. Output is buffered, so call
/// [`finish`](Self::finish). Misuse, such as time going backwards, is an [`io::ErrorKind::InvalidInput`].
///
/// ```
/// use plugdisplay_capture::VcdWriter;
///
/// let mut vcd = VcdWriter::new(Vec::new(), 1e-12)?;
/// vcd.scope(&["tb"])?;
/// let count = vcd.variable("count", 4)?;
/// vcd.unknown(0, count)?;
/// vcd.change(500, count, 5)?;
/// let text = vcd.finish(1000)?;
/// assert!(text.ends_with(b"#0\nbxxxx !\n#500\nb101 !\n#1000\n"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct VcdWriter<W: Write> {
    output: W,
    text: Vec<u8>,
    scope: Vec<String>,
    signals: Vec<Signal>,
    /// The last time stamp written; `None` while declaring.
    stamped: Option<u64>,
    latest_time: u64,
}

#[derive(Debug)]
struct Signal {
    code: String,
    width: u32,
    /// Value and unknown bits as last written.
    written: Option<(u64, u64)>,
}

impl<W: Write> VcdWriter<W> {
    /// Starts a dump whose times count `tick_s`, a power of ten from `1e-15` to `100`.
    pub fn new(output: W, tick_s: f64) -> io::Result<Self> {
        let decades = decades(tick_s)?;
        let count = 10u32.pow(decades.rem_euclid(3) as u32);
        let unit = TIME_UNITS[decades.div_euclid(3).unsigned_abs() as usize];
        let text = format!("$version plugdisplay $end\n$timescale {count} {unit} $end\n").into_bytes();
        Ok(Self { output, text, scope: Vec::new(), signals: Vec::new(), stamped: None, latest_time: 0 })
    }

    /// Puts the variables that follow in this scope, given from the top: `&["tb", "dut"]`.
    pub fn scope(&mut self, path: &[&str]) -> io::Result<()> {
        self.check_declaration(path)?;
        let shared = self.scope.iter().zip(path).take_while(|(open, wanted)| open == *wanted).count();
        for _ in self.scope.drain(shared..) {
            writeln!(self.text, "$upscope $end")?;
        }
        for &name in &path[shared..] {
            writeln!(self.text, "$scope module {name} $end")?;
            self.scope.push(name.to_owned());
        }
        Ok(())
    }

    /// Declares a variable of 1 to 64 bits. A bus gets the range `[width-1:0]`.
    pub fn variable(&mut self, name: &str, width: u32) -> io::Result<SignalId> {
        self.check_declaration(&[name])?;
        if !(1..=MAX_WIDTH).contains(&width) {
            return Err(misuse(format!("{name} has {width} bits; a variable has 1 to {MAX_WIDTH}")));
        }
        let code = identifier_code(self.signals.len());
        let range = if width > 1 { format!(" [{}:0]", width - 1) } else { String::new() };
        writeln!(self.text, "$var wire {width} {code} {name}{range} $end")?;
        self.signals.push(Signal { code, width, written: None });
        Ok(SignalId::from_index(self.signals.len() - 1))
    }

    /// Sets a signal. Bits beyond its width are ignored.
    pub fn change(&mut self, time: u64, signal: SignalId, value: u64) -> io::Result<()> {
        self.write(&Change { time, value, unknown: 0, signal })
    }

    /// Sets every bit of a signal to `x`.
    pub fn unknown(&mut self, time: u64, signal: SignalId) -> io::Result<()> {
        self.write(&Change { time, value: 0, unknown: u64::MAX, signal })
    }

    /// Sets a signal, with `x` in the bits that the change marks unknown.
    pub fn write(&mut self, change: &Change) -> io::Result<()> {
        let index = change.signal.index();
        let signal =
            self.signals.get_mut(index).ok_or_else(|| misuse(format!("no signal is numbered {index}")))?;
        if change.time < self.latest_time {
            return Err(misuse(format!("time goes back from {} to {}", self.latest_time, change.time)));
        }
        self.latest_time = change.time;
        let unknown = change.unknown & mask(signal.width);
        let value = change.value & mask(signal.width) & !unknown;
        if signal.written.replace((value, unknown)) == Some((value, unknown)) {
            return Ok(());
        }
        self.stamp(change.time)?;

        let Signal { code, width, .. } = &self.signals[index];
        let character =
            |bit: u32| if unknown >> bit & 1 == 1 { b'x' } else { b'0' + (value >> bit & 1) as u8 };
        if *width == 1 {
            self.text.push(character(0));
        } else {
            // Leading zeros are implied, except before an x.
            let shown = if unknown == 0 { (value | 1).ilog2() + 1 } else { *width };
            self.text.push(b'b');
            self.text.extend((0..shown).rev().map(character));
            self.text.push(b' ');
        }
        self.text.extend_from_slice(code.as_bytes());
        self.text.push(b'\n');
        if self.text.len() >= FLUSH_BYTES {
            self.output.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    /// Ends the dump at `end_time`, or at its last change if that is later, and returns the flushed output.
    pub fn finish(mut self, end_time: u64) -> io::Result<W> {
        self.stamp(end_time.max(self.latest_time))?;
        self.output.write_all(&self.text)?;
        self.output.flush()?;
        Ok(self.output)
    }

    fn stamp(&mut self, time: u64) -> io::Result<()> {
        if self.stamped.is_none() {
            self.scope(&[])?;
            writeln!(self.text, "$enddefinitions $end")?;
        }
        if self.stamped.replace(time) != Some(time) {
            writeln!(self.text, "#{time}")?;
        }
        Ok(())
    }

    fn check_declaration(&self, names: &[&str]) -> io::Result<()> {
        if self.stamped.is_some() {
            return Err(misuse("declarations must come before the first change"));
        }
        let is_unfit =
            |name: &str| name.is_empty() || name.starts_with('$') || name.bytes().any(|byte| byte <= b' ');
        match names.iter().find(|name| is_unfit(name)) {
            Some(name) => {
                Err(misuse(format!("{name:?} is no VCD name: one word that does not start with $")))
            }
            None => Ok(()),
        }
    }
}

/// Counts in the 94 printable characters.
fn identifier_code(mut index: usize) -> String {
    let mut code = String::new();
    loop {
        code.push(char::from(b'!' + (index % 94) as u8));
        index /= 94;
        if index == 0 {
            return code;
        }
    }
}
