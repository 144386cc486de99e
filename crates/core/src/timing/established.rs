//! The established timings of E-EDID: modes that a monitor lists with one bit each.

use super::mode::Kind;
use super::raster::{NN, NP, PP, Raster};
use super::{Aspect, Mode};

use Source::{Dmt, Own};

/// An established timing that is not in DMT.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The company whose mode it is.
    pub origin: &'static str,
    /// The rate by which EDID names it.
    pub nominal_rate_hz: u8,
    /// The picture's shape.
    pub aspect: Aspect,
    pub(super) raster: Raster,
}

impl Entry {
    /// The mode itself.
    pub fn mode(&'static self) -> Mode {
        Mode::new(Kind::Established(self), self.raster.timing())
    }
}

/// The bit that stands for a mode.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bit {
    /// The byte's offset.
    pub byte: u8,
    /// The bit's number, 0 for the least significant.
    pub bit: u8,
    /// The mode that the monitor lists by setting it.
    pub mode: Mode,
}

/// Established timings I and II, with offsets into the EDID's base block.
pub fn bits_i_and_ii() -> impl Iterator<Item = Bit> + Clone {
    bits(0x23, &I_AND_II)
}

/// Established timings III, with offsets into the descriptor of tag F7h.
pub fn bits_iii() -> impl Iterator<Item = Bit> + Clone {
    bits(6, &III)
}

fn bits(first_byte: u8, sources: &'static [Source]) -> impl Iterator<Item = Bit> + Clone {
    sources.iter().zip(0u8..).filter_map(move |(source, index)| {
        let mode = match *source {
            Dmt(id) => super::Mode::dmt(id)?,
            Own(row) => TABLE[usize::from(row)].mode(),
        };
        Some(Bit { byte: first_byte + index / 8, bit: 7 - index % 8, mode })
    })
}

enum Source {
    Dmt(u8),
    /// A row of [`TABLE`].
    Own(u8),
}

const fn row(
    origin: &'static str,
    nominal_rate_hz: u8,
    clock_khz: u32,
    h: [u16; 4],
    v: [u16; 4],
    flags: u8,
    aspect: (u16, u16),
) -> Entry {
    let aspect = Aspect { width: aspect.0, height: aspect.1 };
    Entry { origin, nominal_rate_hz, aspect, raster: Raster { clock_khz, h, v, flags } }
}

/// The established timings that are not in DMT.
#[rustfmt::skip]
pub static TABLE: &[Entry] = &[
    // origin, Hz, kHz, line and field as [active, front, sync, back], polarities, aspect
    row("IBM",   70,  28_320, [ 720, 18, 108,  54], [400, 21, 2, 26], NP, (9, 5)),
    row("IBM",   88,  35_500, [ 720, 18, 108,  54], [400, 12, 2, 35], NP, (9, 5)),
    row("Apple", 67,  30_240, [ 640, 64,  64,  96], [480,  3, 3, 39], NN, (4, 3)),
    row("Apple", 75,  57_284, [ 832, 32,  64, 224], [624,  1, 3, 39], NN, (4, 3)),
    row("Apple", 75, 100_000, [1152, 48, 128, 128], [870,  3, 3, 39], PP, (192, 145)),
];

/// A byte to a line, from bit 7 down.
#[rustfmt::skip]
static I_AND_II: [Source; 17] = [
    Own(0), Own(1), Dmt(0x04), Own(2), Dmt(0x05), Dmt(0x06), Dmt(0x08), Dmt(0x09),
    Dmt(0x0a), Dmt(0x0b), Own(3), Dmt(0x0f), Dmt(0x10), Dmt(0x11), Dmt(0x12), Dmt(0x24),
    Own(4),
];

#[rustfmt::skip]
static III: [Source; 44] = [
    Dmt(0x01), Dmt(0x02), Dmt(0x03), Dmt(0x07), Dmt(0x0e), Dmt(0x0c), Dmt(0x13), Dmt(0x15),
    Dmt(0x16), Dmt(0x17), Dmt(0x18), Dmt(0x19), Dmt(0x20), Dmt(0x21), Dmt(0x23), Dmt(0x25),
    Dmt(0x27), Dmt(0x2e), Dmt(0x2f), Dmt(0x30), Dmt(0x31), Dmt(0x29), Dmt(0x2a), Dmt(0x2b),
    Dmt(0x2c), Dmt(0x39), Dmt(0x3a), Dmt(0x3b), Dmt(0x3c), Dmt(0x33), Dmt(0x34), Dmt(0x35),
    Dmt(0x36), Dmt(0x37), Dmt(0x3e), Dmt(0x3f), Dmt(0x41), Dmt(0x42), Dmt(0x44), Dmt(0x45),
    Dmt(0x46), Dmt(0x47), Dmt(0x49), Dmt(0x4a),
];
