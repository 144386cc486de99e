//! Random access to a file that several passes share.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use super::{read_some, temporary_file_failed};
use crate::Damage;

/// A copy that is larger than this goes to an unnamed temporary file.
const IN_MEMORY_BYTES: usize = 4 << 20;
const MAX_SPOOLED_BYTES: u64 = 16 << 30;

trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

#[derive(Clone)]
pub(crate) struct Store {
    file: Arc<Mutex<dyn Seekable>>,
    pub len: u64,
    /// Why decompression stopped before the end, if it did.
    pub damage: Option<Damage>,
}

impl Store {
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self { len: file.metadata()?.len(), file: Arc::new(Mutex::new(file)), damage: None })
    }

    /// Copies all that `reader` has.
    pub fn spool(mut reader: impl Read) -> io::Result<Self> {
        let mut copy = SpooledTempFile::new(IN_MEMORY_BYTES);
        let mut buffer = vec![0; 64 << 10];
        let mut len = 0;
        let damage = loop {
            let count = match read_some(&mut reader, &mut buffer) {
                Ok(0) => break None,
                Ok(count) => count,
                Err(error) => break Some(Damage::from_gzip(&error).ok_or(error)?),
            };
            len += count as u64;
            if len > MAX_SPOOLED_BYTES {
                return Err(io::Error::other(
                    "it needs a temporary copy of over 16 GB; give an unpacked file",
                ));
            }
            copy.write_all(&buffer[..count]).map_err(temporary_file_failed)?;
        };
        Ok(Self { file: Arc::new(Mutex::new(copy)), len, damage })
    }

    pub fn view(&self) -> View {
        self.spliced(self.len, Vec::new())
    }

    /// The first `kept` bytes, followed by `tail` in place of the rest.
    pub fn spliced(&self, kept: u64, tail: Vec<u8>) -> View {
        View { store: self.clone(), kept, tail, position: 0 }
    }
}

/// A reader with its own position, which can show a repaired version of the file.
pub(crate) struct View {
    store: Store,
    kept: u64,
    tail: Vec<u8>,
    position: u64,
}

impl Read for View {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.position;
        let count = if let Some(into_tail) = start.checked_sub(self.kept) {
            (&self.tail[into_tail.min(self.tail.len() as u64) as usize..]).read(buffer)?
        } else {
            let mut file = self.store.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(start))?;
            read_some(&mut (&mut *file).take(self.kept - start), buffer)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for View {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => (self.kept + self.tail.len() as u64).checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
