//! A sigrok session of version 2, which PulseView opens.

use std::io::{self, Seek, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// As sigrok's own chunks are.
const CHUNK_BYTES: usize = 4 << 20;

pub(super) struct Session<W: Write + Seek> {
    archive: ZipWriter<W>,
    /// Each signal's lowest channel, and the mask of its width.
    places: Vec<(u32, u64)>,
    sample_bytes: usize,
    sample: u64,
    written_samples: u64,
    chunk: Vec<u8>,
    chunks: u32,
}

impl<W: Write + Seek> Session<W> {
    pub fn new(output: W, period_s: f64, signals: &[(&str, u32)]) -> io::Result<Self> {
        let (mut channels, mut places) = (Vec::new(), Vec::new());
        for &(name, width) in signals {
            places.push((channels.len() as u32, u64::MAX >> (64 - width)));
            channels.extend(
                (0..width).map(|bit| if width > 1 { format!("{name}[{bit}]") } else { name.to_owned() }),
            );
        }
        if !(1..=64).contains(&channels.len()) || channels.iter().any(|name| name.contains(char::is_control))
        {
            return Err(super::misuse("a sigrok session has 1 to 64 channels, with plain names"));
        }
        if !(1e-15..=1.0).contains(&period_s) {
            return Err(super::misuse(format!("a sigrok sample lasts from 1 fs to 1 s, not {period_s:e} s")));
        }
        let sample_bytes = channels.len().div_ceil(8);
        let probes: String =
            (1..).zip(&channels).map(|(number, name)| format!("probe{number}={name}\n")).collect();
        let metadata = format!(
            "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes={}\nsamplerate={:.0} Hz\n\
             total analog=0\n{probes}unitsize={sample_bytes}\n",
            channels.len(),
            1.0 / period_s,
        );
        let archive = ZipWriter::new(output);
        let mut session = Self {
            archive,
            places,
            sample_bytes,
            sample: 0,
            written_samples: 0,
            chunk: Vec::new(),
            chunks: 0,
        };
        add_member(&mut session.archive, "version", b"2")?;
        add_member(&mut session.archive, "metadata", metadata.as_bytes())?;
        Ok(session)
    }

    pub fn change(&mut self, time: u64, signal: usize, value: u64) -> io::Result<()> {
        self.fill_until(time)?;
        let (shift, mask) = self.places[signal];
        self.sample = self.sample & !(mask << shift) | (value & mask) << shift;
        Ok(())
    }

    fn fill_until(&mut self, time: u64) -> io::Result<()> {
        while self.written_samples < time {
            self.chunk.extend_from_slice(&self.sample.to_le_bytes()[..self.sample_bytes]);
            self.written_samples += 1;
            if self.chunk.len() >= CHUNK_BYTES {
                self.write_chunk()?;
            }
        }
        Ok(())
    }

    fn write_chunk(&mut self) -> io::Result<()> {
        self.chunks += 1;
        add_member(&mut self.archive, &format!("logic-1-{}", self.chunks), &self.chunk)?;
        self.chunk.clear();
        Ok(())
    }

    pub fn finish(mut self, end_time: u64) -> io::Result<W> {
        // The last values need a sample of their own.
        self.fill_until(end_time.max(self.written_samples + 1))?;
        if !self.chunk.is_empty() {
            self.write_chunk()?;
        }
        Ok(self.archive.finish()?)
    }
}

fn add_member<W: Write + Seek>(archive: &mut ZipWriter<W>, name: &str, content: &[u8]) -> io::Result<()> {
    archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1)))?;
    archive.write_all(content)
}
