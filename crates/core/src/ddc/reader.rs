//! The host's reading of an EDID.

use super::{Bus, BusError, EDID, Operation, Pointer, SEGMENT, SEGMENT_BYTES};
use crate::edid::{BLOCK_BYTES, Edid, checksum};

/// How often a block is asked for, if it is refused or fails its checksum.
const TRIES: usize = 3;

/// What a monitor gave. A broken EDID is a result too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading<'a> {
    /// The blocks that were read.
    pub bytes: &'a [u8],
    /// Why they are not a whole, sound EDID. Of two reasons, the one that ended the reading.
    pub shortfall: Option<Shortfall>,
}

/// Why a [`Reading`] is not a whole, sound EDID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// The first bytes are those of no EDID.
    #[error("what answered holds no EDID")]
    NotEdid,
    /// A block failed its checksum at every try.
    #[error("a block failed its checksum each time that it was read")]
    Checksum,
    /// The buffer is full.
    #[error("the EDID is longer than the buffer")]
    NoRoom,
    /// The monitor stopped answering, or refuses the segment pointer.
    #[error("the monitor refuses blocks that its EDID declares")]
    Refused,
    /// The monitor gives its first block again in place of its third.
    #[error("the monitor ignores the E-DDC segment pointer")]
    SegmentIgnored,
    /// The bus cannot select a segment.
    #[error("this bus cannot select an E-DDC segment, so it reaches only 256 bytes")]
    NoSegments,
}

/// Reads the EDID at `address` with all its extensions. [`MAX_EDID_BYTES`](super::MAX_EDID_BYTES) hold any,
/// and 512 nearly all.
///
/// It writes nothing but offsets and segments. A segment is written only for an EDID whose sound first
/// block declares more than 256 bytes, since on other buses that address locks memory modules.
///
/// # Errors
///
/// If the first block is refused three times running, or the controller fails. It never waits: P&D's 30 s
/// of retries (§3.1) are the caller's.
pub fn read_edid<'a, B: Bus>(
    bus: &mut B,
    address: u8,
    buffer: &'a mut [u8],
) -> Result<Reading<'a>, BusError<B::Error>> {
    // Structure 2.0 has one checksum for 256 bytes, so where it is expected they are read at once.
    let mut step = if address != EDID && buffer.len() >= SEGMENT_BYTES { SEGMENT_BYTES } else { BLOCK_BYTES };
    let (mut length, mut sound) = (0, true);
    let ending = loop {
        let Some((known, block)) = buffer.get_mut(..length + step).map(|bytes| bytes.split_at_mut(length))
        else {
            break Some(Shortfall::NoRoom);
        };
        match read_with_retries(bus, address, known, block) {
            Ok(adds_up) => sound &= adds_up,
            Err(BusError::NoAnswer) if length > 0 => break Some(Shortfall::Refused),
            Err(BusError::Unsupported) if length > 0 => break Some(Shortfall::NoSegments),
            Err(error) => return Err(error),
        }
        if length == SEGMENT_BYTES && known.starts_with(block) {
            break Some(Shortfall::SegmentIgnored);
        }
        (length, step) = (length + step, BLOCK_BYTES);
        let Ok(edid) = Edid::parse(&buffer[..length]) else { break Some(Shortfall::NotEdid) };
        if length >= edid.declared_bytes() {
            length = edid.declared_bytes();
            break (!sound).then_some(Shortfall::Checksum);
        }
        if length == SEGMENT_BYTES && checksum(&buffer[..BLOCK_BYTES]) != 0 {
            break Some(Shortfall::Checksum);
        }
        if length == SEGMENT_BYTES && address != EDID {
            break Some(Shortfall::Refused);
        }
    };
    Ok(Reading { bytes: &buffer[..length], shortfall: ending })
}

/// Reads the bytes after `known`, and says whether their checksum holds.
fn read_with_retries<B: Bus>(
    bus: &mut B,
    address: u8,
    known: &[u8],
    block: &mut [u8],
) -> Result<bool, BusError<B::Error>> {
    let Pointer { segment, offset } = Pointer::to(known.len());
    let mut outcome = Err(BusError::NoAnswer);
    for _ in 0..TRIES {
        let (segment, offset) = ([segment], [offset]);
        let mut operations = [
            Operation::Write(SEGMENT, &segment),
            Operation::Write(address, &offset),
            Operation::Read(address, block),
        ];
        // A monitor with at most two blocks may refuse even segment 0.
        outcome =
            bus.transfer(&mut operations[usize::from(segment == [0])..]).map(|()| adds_up(known, block));
        if !matches!(outcome, Ok(false) | Err(BusError::NoAnswer)) {
            break;
        }
    }
    outcome
}

fn adds_up(known: &[u8], block: &[u8]) -> bool {
    match Edid::parse(if known.is_empty() { block } else { known }) {
        Ok(edid) if edid.is_structure_2() => {
            known.len() + block.len() < SEGMENT_BYTES || checksum(known).wrapping_add(checksum(block)) == 0
        }
        Ok(edid) => {
            let declared = block.len().min(edid.declared_bytes());
            block[..declared].chunks(BLOCK_BYTES).all(|block| checksum(block) == 0)
        }
        Err(_) => false,
    }
}
