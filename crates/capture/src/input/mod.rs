//! Bytes that can be read more than once, wherever they come from and however they are packed.

mod gzip;
mod replay;
mod store;
mod utf16;
mod window;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

pub(crate) use gzip::{Gunzip, MAGIC as GZIP_MAGIC};
use replay::Replay;
pub(crate) use store::{Store, View};
use utf16::Utf16;
pub(crate) use window::{MAX_WORD_BYTES, Window};

use crate::ErrorKind;
use crate::error::Failure;

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

pub(crate) enum Input {
    File(File),
    Pipe(Replay),
}

impl Input {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        if path.is_dir() {
            return Err(Failure::new(ErrorKind::Io, "this is a directory; name the dump file inside it"));
        }
        let file = File::open(path)?;
        Ok(if file.metadata()?.is_file() { Self::File(file) } else { Self::pipe(file) })
    }

    pub fn pipe(reader: impl Read + Send + 'static) -> Self {
        Self::Pipe(Replay::new(Box::new(reader)))
    }

    /// The content from its start, decompressed.
    pub fn read_again(&mut self) -> io::Result<Bytes<'_>> {
        self.rewind()?;
        gzip::unpack(Box::new(self))
    }

    /// As [`read_again`](Self::read_again), but keeps nothing for another pass.
    pub fn read_once(mut self) -> io::Result<Bytes<'static>> {
        self.rewind()?;
        if let Self::Pipe(replay) = &mut self {
            replay.stop_recording();
        }
        gzip::unpack(Box::new(self))
    }

    /// The decompressed content, for a format that is not read front to back.
    pub fn into_store(mut self) -> io::Result<Store> {
        self.rewind()?;
        let is_gzip = head(&mut self, gzip::MAGIC.len())? == gzip::MAGIC;
        match self {
            Self::File(file) if !is_gzip => Store::new(file),
            other => Store::spool(other.read_once()?),
        }
    }

    fn rewind(&mut self) -> io::Result<()> {
        match self {
            Self::File(file) => file.rewind(),
            Self::Pipe(replay) => replay.rewind(),
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => read_some(file, buffer),
            Self::Pipe(replay) => replay.read(buffer),
        }
    }
}

/// Text without its byte-order mark, and in UTF-8 if it was UTF-16.
pub(crate) fn text(mut bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let start = head(&mut bytes, 3)?;
    let from = |skipped: usize| Cursor::new(start[skipped..].to_vec()).chain(bytes);
    Ok(match start[..] {
        [0xEF, 0xBB, 0xBF] => Box::new(from(3)),
        [0xFF, 0xFE, ..] => Box::new(Utf16::new(from(2), u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => Box::new(Utf16::new(from(2), u16::from_be_bytes)),
        [1..=0x7F, 0, 1..=0x7F] => Box::new(Utf16::new(from(0), u16::from_le_bytes)),
        [0, 1..=0x7F, 0] => Box::new(Utf16::new(from(0), u16::from_be_bytes)),
        _ => Box::new(from(0)),
    })
}

/// The first `count` bytes, or all if there are fewer.
pub(crate) fn head(reader: impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    reader.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// One read, repeated if a signal interrupts it.
fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Says that it is the temporary file that failed, which the user would not guess.
fn temporary_file_failed(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    io::Error::other(format!(
        "no temporary copy can be kept in {}: {error}; set {variable}",
        folder.display()
    ))
}
