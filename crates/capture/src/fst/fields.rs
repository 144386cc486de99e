//! The numbers that an FST is framed with, and what makes a length believable.

use std::io::{self, Read, Seek, SeekFrom};

use crate::error::Failure;
use crate::input::Store;

/// No writer puts this much in one piece: they start a new block after some hundred megabytes.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// The most that deflate can shrink data. LZ4 and FastLZ reach a quarter of that.
const MAX_PACKING_RATIO: u64 = 1032;

pub(super) fn can_unpack_to(packed_bytes: u64, unpacked_bytes: u64) -> bool {
    unpacked_bytes <= packed_bytes.saturating_mul(MAX_PACKING_RATIO).min(MAX_UNPACKED_BYTES)
}

/// Why a piece of the file cannot be read.
#[derive(Debug)]
pub(super) enum Flaw {
    Corrupt,
    Io(io::Error),
}

impl Flaw {
    /// The system's failure, or else a refusal that gives this reason.
    pub fn or(self, why: &str) -> Failure {
        match self {
            Self::Corrupt => super::unreadable(why),
            Self::Io(error) => error.into(),
        }
    }
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

pub(super) fn ensure(holds: bool) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::Corrupt) }
}

/// Bytes of the file, read from the front.
pub(super) struct Fields {
    bytes: Vec<u8>,
    pub consumed: usize,
}

impl Fields {
    /// Up to `len` bytes from `offset` on.
    pub fn read(store: &Store, offset: u64, len: u64) -> io::Result<Self> {
        let mut view = store.view();
        view.seek(SeekFrom::Start(offset))?;
        let mut bytes =
            vec![0; len.min(store.len.saturating_sub(offset)).try_into().map_err(io::Error::other)?];
        view.read_exact(&mut bytes)?;
        Ok(Self { bytes, consumed: 0 })
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    pub fn is_empty(&self) -> bool {
        self.consumed == self.bytes.len()
    }

    pub fn byte(&mut self) -> Result<u8, Flaw> {
        let byte = *self.bytes.get(self.consumed).ok_or(Flaw::Corrupt)?;
        self.consumed += 1;
        Ok(byte)
    }

    /// Eight bytes, the most significant first.
    pub fn fixed(&mut self) -> Result<u64, Flaw> {
        (0..8).try_fold(0, |number, _| Ok(number << 8 | u64::from(self.byte()?)))
    }

    /// As [`take_number`] reads it.
    pub fn variable(&mut self) -> Result<u64, Flaw> {
        let mut rest = &self.bytes[self.consumed..];
        let number = take_number(&mut rest).ok_or(Flaw::Corrupt)?;
        self.consumed = self.bytes.len() - rest.len();
        Ok(number)
    }

    /// As [`variable`](Self::variable), in two's complement.
    pub fn signed_variable(&mut self) -> Result<i64, Flaw> {
        let start = self.consumed;
        let number = self.variable()? as i64;
        let unused_bits = 64usize.saturating_sub(7 * (self.consumed - start));
        Ok(number << unused_bits >> unused_bits)
    }
}

pub(super) const MAX_NUMBER_BYTES: usize = 10;

/// Seven bits a byte, the least significant first, while the top bit is set.
#[inline(always)]
pub(super) fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for (at, &byte) in bytes.iter().take(MAX_NUMBER_BYTES).enumerate() {
        number |= u64::from(byte & 0x7F) << (7 * at);
        if byte < 0x80 {
            *bytes = &bytes[at + 1..];
            return Some(number);
        }
    }
    None
}
