//! FST, by way of the `fst-writer` crate.

use std::io::{self, Seek, Write};

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType,
};

/// A reader unpacks a block at a time, so small blocks keep its memory low too.
const BLOCK_BYTES: usize = 4 << 20;

pub(super) struct Fst<W: Write + Seek> {
    body: FstBodyWriter<W>,
    signals: Vec<(FstSignalId, u32)>,
    time: Option<u64>,
}

impl<W: Write + Seek> Fst<W> {
    pub fn new(output: W, tick_s: f64, scope: &str, signals: &[(&str, u32)]) -> io::Result<Self> {
        let (version, date) = ("plugdisplay".to_owned(), String::new());
        let info = FstInfo {
            start_time: 0,
            timescale_exponent: super::decades(tick_s)? as i8,
            version,
            date,
            file_type: FstFileType::Verilog,
        };
        let declare = || {
            let mut header = FstHeaderWriter::new(output, &info)?;
            header.scope(scope, "", FstScopeType::Module)?;
            let mut variable = |&(name, width): &(&str, u32)| {
                let name = if width > 1 { format!("{name} [{}:0]", width - 1) } else { name.to_owned() };
                let id = header.var(
                    name,
                    FstSignalType::bit_vec(width),
                    FstVarType::Wire,
                    FstVarDirection::Implicit,
                    None,
                );
                id.map(|id| (id, width))
            };
            let signals = signals.iter().map(&mut variable).collect::<Result<_, _>>()?;
            header.up_scope()?;
            header.finish().map(|body| Self { body, signals, time: None })
        };
        declare().map_err(io::Error::other)
    }

    pub fn change(&mut self, time: u64, signal: usize, value: Option<u64>) -> io::Result<()> {
        if self.time.replace(time) != Some(time) {
            if self.body.size() >= BLOCK_BYTES {
                self.body.flush().map_err(io::Error::other)?;
            }
            self.body.time_change(time).map_err(io::Error::other)?;
        }
        let (id, width) = self.signals[signal];
        let mut digits = [b'x'; 64];
        if let Some(value) = value {
            (0..width).for_each(|bit| digits[(width - 1 - bit) as usize] = b'0' + (value >> bit & 1) as u8);
        }
        self.body.signal_change(id, &digits[..width as usize]).map_err(io::Error::other)
    }

    pub fn finish(mut self, end_time: u64) -> io::Result<W> {
        self.body.time_change(end_time).and_then(|()| self.body.finish()).map_err(io::Error::other)
    }
}
