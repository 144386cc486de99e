//! Decompression that tells a damaged stream from a failing disk.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use super::{Bytes, head};
use crate::Damage;
use crate::error::GzipError;

pub(crate) const MAGIC: [u8; 2] = [0x1F, 0x8B];

/// The decoder discards the output of the call in which it meets corruption, so calls are kept short.
const STEP_BYTES: usize = 32 << 10;

/// Decompresses `bytes` if they are gzip, and passes them through if not.
pub(super) fn unpack(mut bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let start = head(&mut bytes, MAGIC.len())?;
    let is_gzip = start == MAGIC;
    let whole = Cursor::new(start).chain(bytes);
    Ok(if is_gzip { Box::new(Gunzip::new(whole)) } else { Box::new(whole) })
}

pub(crate) struct Gunzip<R>(MultiGzDecoder<BufReader<R>>);

impl<R: Read> Gunzip<R> {
    pub fn new(packed: R) -> Self {
        Self(MultiGzDecoder::new(BufReader::with_capacity(STEP_BYTES, packed)))
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let step = buffer.len().min(STEP_BYTES);
        self.0.read(&mut buffer[..step]).map_err(|error| {
            let damage = match error.kind() {
                _ if error.raw_os_error().is_some() => return error,
                ErrorKind::UnexpectedEof => Damage::cut("the gzip stream ends early"),
                ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                    Damage::corrupt("the gzip stream is corrupt")
                }
                _ => return error,
            };
            io::Error::other(GzipError(damage))
        })
    }
}
