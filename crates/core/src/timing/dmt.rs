//! VESA Display Monitor Timing (DMT) 1.13.

use super::mode::Kind;
use super::raster::{BORDER, INTERLACED, NN, NP, PN, PP, Raster};
use super::{Aspect, Mode};

/// One mode of the standard, with the codes by which an EDID names it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The DMT ID.
    pub id: u8,
    /// The picture's shape.
    pub aspect: Aspect,
    /// The version of reduced blanking, if the mode has it. 0x53, 0x54 and 0x56 do without being CVT.
    pub reduced_blanking: Option<u8>,
    /// The two bytes of an EDID standard timing, in their order there.
    pub standard_code: Option<[u8; 2]>,
    /// The three bytes of an EDID CVT code, in their order there.
    pub cvt_code: Option<[u8; 3]>,
    raster: Raster,
}

impl Entry {
    /// The mode itself.
    pub fn mode(&'static self) -> Mode {
        Mode::new(Kind::Dmt(self), self.raster.timing())
    }

    const fn reduced(self, version: u8) -> Self {
        Self { reduced_blanking: Some(version), ..self }
    }

    const fn standard(self, code: u16) -> Self {
        Self { standard_code: Some(code.to_be_bytes()), ..self }
    }

    const fn cvt(self, code: u32) -> Self {
        let [_, code @ ..] = code.to_be_bytes();
        Self { cvt_code: Some(code), ..self }
    }
}

/// The entry with this DMT ID.
pub fn by_id(id: u8) -> Option<&'static Entry> {
    TABLE.get(usize::from(id).checked_sub(1)?)
}

/// The entry that an EDID standard timing names. Other codes mean a GTF or CVT mode.
pub fn by_standard_code(code: [u8; 2]) -> Option<&'static Entry> {
    TABLE.iter().find(|entry| entry.standard_code == Some(code))
}

const fn row(id: u8, clock_khz: u32, h: [u16; 4], v: [u16; 4], flags: u8, aspect: (u16, u16)) -> Entry {
    Entry {
        id,
        aspect: Aspect { width: aspect.0, height: aspect.1 },
        reduced_blanking: None,
        standard_code: None,
        cvt_code: None,
        raster: Raster { clock_khz, h, v, flags },
    }
}

/// Every entry, in the order of their IDs.
#[rustfmt::skip]
pub static TABLE: &[Entry] = &[
    // ID, kHz, line and field as [active, front, sync, back], polarities, aspect
    row(0x01,  31_500, [ 640,  32,  64,  96], [ 350, 32, 3,  60], PN, (64, 35)),
    row(0x02,  31_500, [ 640,  32,  64,  96], [ 400,  1, 3,  41], NP, (16, 10)).standard(0x3119),
    row(0x03,  35_500, [ 720,  36,  72, 108], [ 400,  1, 3,  42], NP, (9, 5)),
    row(0x04,  25_175, [ 640,  16,  96,  48], [ 480, 10, 2,  33], NN | BORDER, (4, 3)).standard(0x3140),
    row(0x05,  31_500, [ 640,  24,  40, 128], [ 480,  9, 3,  28], NN | BORDER, (4, 3)).standard(0x314c),
    row(0x06,  31_500, [ 640,  16,  64, 120], [ 480,  1, 3,  16], NN, (4, 3)).standard(0x314f),
    row(0x07,  36_000, [ 640,  56,  56,  80], [ 480,  1, 3,  25], NN, (4, 3)).standard(0x3159),
    row(0x08,  36_000, [ 800,  24,  72, 128], [ 600,  1, 2,  22], PP, (4, 3)),
    row(0x09,  40_000, [ 800,  40, 128,  88], [ 600,  1, 4,  23], PP, (4, 3)).standard(0x4540),
    row(0x0a,  50_000, [ 800,  56, 120,  64], [ 600, 37, 6,  23], PP, (4, 3)).standard(0x454c),
    row(0x0b,  49_500, [ 800,  16,  80, 160], [ 600,  1, 3,  21], PP, (4, 3)).standard(0x454f),
    row(0x0c,  56_250, [ 800,  32,  64, 152], [ 600,  1, 3,  27], PP, (4, 3)).standard(0x4559),
    row(0x0d,  73_250, [ 800,  48,  32,  80], [ 600,  3, 4,  29], PN, (4, 3)).reduced(1),
    row(0x0e,  33_750, [ 848,  16, 112, 112], [ 480,  6, 8,  23], PP, (16, 9)),
    row(0x0f,  44_900, [1024,   8, 176,  56], [ 384,  0, 4,  20], PP | INTERLACED, (4, 3)),
    row(0x10,  65_000, [1024,  24, 136, 160], [ 768,  3, 6,  29], NN, (4, 3)).standard(0x6140),
    row(0x11,  75_000, [1024,  24, 136, 144], [ 768,  3, 6,  29], NN, (4, 3)).standard(0x614a),
    row(0x12,  78_750, [1024,  16,  96, 176], [ 768,  1, 3,  28], PP, (4, 3)).standard(0x614f),
    row(0x13,  94_500, [1024,  48,  96, 208], [ 768,  1, 3,  36], PP, (4, 3)).standard(0x6159),
    row(0x14, 115_500, [1024,  48,  32,  80], [ 768,  3, 4,  38], PN, (4, 3)).reduced(1),
    row(0x15, 108_000, [1152,  64, 128, 256], [ 864,  1, 3,  32], PP, (4, 3)).standard(0x714f),
    row(0x16,  68_250, [1280,  48,  32,  80], [ 768,  3, 7,  12], PN, (5, 3)).reduced(1).cvt(0x7f1c21),
    row(0x17,  79_500, [1280,  64, 128, 192], [ 768,  3, 7,  20], NP, (5, 3)).cvt(0x7f1c28),
    row(0x18, 102_250, [1280,  80, 128, 208], [ 768,  3, 7,  27], NP, (5, 3)).cvt(0x7f1c44),
    row(0x19, 117_500, [1280,  80, 136, 216], [ 768,  3, 7,  31], NP, (5, 3)).cvt(0x7f1c62),
    row(0x1a, 140_250, [1280,  48,  32,  80], [ 768,  3, 7,  35], PN, (5, 3)).reduced(1),
    row(0x1b,  71_000, [1280,  48,  32,  80], [ 800,  3, 6,  14], PN, (16, 10)).reduced(1).cvt(0x8f1821),
    row(0x1c,  83_500, [1280,  72, 128, 200], [ 800,  3, 6,  22], NP, (16, 10)).standard(0x8100).cvt(0x8f1828),
    row(0x1d, 106_500, [1280,  80, 128, 208], [ 800,  3, 6,  29], NP, (16, 10)).standard(0x810f).cvt(0x8f1844),
    row(0x1e, 122_500, [1280,  80, 136, 216], [ 800,  3, 6,  34], NP, (16, 10)).standard(0x8119).cvt(0x8f1862),
    row(0x1f, 146_250, [1280,  48,  32,  80], [ 800,  3, 6,  38], PN, (16, 10)).reduced(1),
    row(0x20, 108_000, [1280,  96, 112, 312], [ 960,  1, 3,  36], PP, (4, 3)).standard(0x8140),
    row(0x21, 148_500, [1280,  64, 160, 224], [ 960,  1, 3,  47], PP, (4, 3)).standard(0x8159),
    row(0x22, 175_500, [1280,  48,  32,  80], [ 960,  3, 4,  50], PN, (4, 3)).reduced(1),
    row(0x23, 108_000, [1280,  48, 112, 248], [1024,  1, 3,  38], PP, (5, 4)).standard(0x8180),
    row(0x24, 135_000, [1280,  16, 144, 248], [1024,  1, 3,  38], PP, (5, 4)).standard(0x818f),
    row(0x25, 157_500, [1280,  64, 160, 224], [1024,  1, 3,  44], PP, (5, 4)).standard(0x8199),
    row(0x26, 187_250, [1280,  48,  32,  80], [1024,  3, 7,  50], PN, (5, 4)).reduced(1),
    row(0x27,  85_500, [1360,  64, 112, 256], [ 768,  3, 6,  18], PP, (85, 48)),
    row(0x28, 148_250, [1360,  48,  32,  80], [ 768,  3, 5,  37], PN, (85, 48)).reduced(1),
    row(0x29, 101_000, [1400,  48,  32,  80], [1050,  3, 4,  23], PN, (4, 3)).reduced(1).cvt(0x0c2021),
    row(0x2a, 121_750, [1400,  88, 144, 232], [1050,  3, 4,  32], NP, (4, 3)).standard(0x9040).cvt(0x0c2028),
    row(0x2b, 156_000, [1400, 104, 144, 248], [1050,  3, 4,  42], NP, (4, 3)).standard(0x904f).cvt(0x0c2044),
    row(0x2c, 179_500, [1400, 104, 152, 256], [1050,  3, 4,  48], NP, (4, 3)).standard(0x9059).cvt(0x0c2062),
    row(0x2d, 208_000, [1400,  48,  32,  80], [1050,  3, 4,  55], PN, (4, 3)).reduced(1),
    row(0x2e,  88_750, [1440,  48,  32,  80], [ 900,  3, 6,  17], PN, (16, 10)).reduced(1).cvt(0xc11821),
    row(0x2f, 106_500, [1440,  80, 152, 232], [ 900,  3, 6,  25], NP, (16, 10)).standard(0x9500).cvt(0xc11828),
    row(0x30, 136_750, [1440,  96, 152, 248], [ 900,  3, 6,  33], NP, (16, 10)).standard(0x950f).cvt(0xc11844),
    row(0x31, 157_000, [1440, 104, 152, 256], [ 900,  3, 6,  39], NP, (16, 10)).standard(0x9519).cvt(0xc11868),
    row(0x32, 182_750, [1440,  48,  32,  80], [ 900,  3, 6,  44], PN, (16, 10)).reduced(1),
    row(0x33, 162_000, [1600,  64, 192, 304], [1200,  1, 3,  46], PP, (4, 3)).standard(0xa940),
    row(0x34, 175_500, [1600,  64, 192, 304], [1200,  1, 3,  46], PP, (4, 3)).standard(0xa945),
    row(0x35, 189_000, [1600,  64, 192, 304], [1200,  1, 3,  46], PP, (4, 3)).standard(0xa94a),
    row(0x36, 202_500, [1600,  64, 192, 304], [1200,  1, 3,  46], PP, (4, 3)).standard(0xa94f),
    row(0x37, 229_500, [1600,  64, 192, 304], [1200,  1, 3,  46], PP, (4, 3)).standard(0xa959),
    row(0x38, 268_250, [1600,  48,  32,  80], [1200,  3, 4,  64], PN, (4, 3)).reduced(1),
    row(0x39, 119_000, [1680,  48,  32,  80], [1050,  3, 6,  21], PN, (16, 10)).reduced(1).cvt(0x0c2821),
    row(0x3a, 146_250, [1680, 104, 176, 280], [1050,  3, 6,  30], NP, (16, 10)).standard(0xb300).cvt(0x0c2828),
    row(0x3b, 187_000, [1680, 120, 176, 296], [1050,  3, 6,  40], NP, (16, 10)).standard(0xb30f).cvt(0x0c2844),
    row(0x3c, 214_750, [1680, 128, 176, 304], [1050,  3, 6,  46], NP, (16, 10)).standard(0xb319).cvt(0x0c2868),
    row(0x3d, 245_500, [1680,  48,  32,  80], [1050,  3, 6,  53], PN, (16, 10)).reduced(1),
    row(0x3e, 204_750, [1792, 128, 200, 328], [1344,  1, 3,  46], NP, (4, 3)).standard(0xc140),
    row(0x3f, 261_000, [1792,  96, 216, 352], [1344,  1, 3,  69], NP, (4, 3)).standard(0xc14f),
    row(0x40, 333_250, [1792,  48,  32,  80], [1344,  3, 4,  72], PN, (4, 3)).reduced(1),
    row(0x41, 218_250, [1856,  96, 224, 352], [1392,  1, 3,  43], NP, (4, 3)).standard(0xc940),
    row(0x42, 288_000, [1856, 128, 224, 352], [1392,  1, 3, 104], NP, (4, 3)).standard(0xc94f),
    row(0x43, 356_500, [1856,  48,  32,  80], [1392,  3, 4,  75], PN, (4, 3)).reduced(1),
    row(0x44, 154_000, [1920,  48,  32,  80], [1200,  3, 6,  26], PN, (16, 10)).reduced(1).cvt(0x572821),
    row(0x45, 193_250, [1920, 136, 200, 336], [1200,  3, 6,  36], NP, (16, 10)).standard(0xd100).cvt(0x572828),
    row(0x46, 245_250, [1920, 136, 208, 344], [1200,  3, 6,  46], NP, (16, 10)).standard(0xd10f).cvt(0x572844),
    row(0x47, 281_250, [1920, 144, 208, 352], [1200,  3, 6,  53], NP, (16, 10)).standard(0xd119).cvt(0x572862),
    row(0x48, 317_000, [1920,  48,  32,  80], [1200,  3, 6,  62], PN, (16, 10)).reduced(1),
    row(0x49, 234_000, [1920, 128, 208, 344], [1440,  1, 3,  56], NP, (4, 3)).standard(0xd140),
    row(0x4a, 297_000, [1920, 144, 224, 352], [1440,  1, 3,  56], NP, (4, 3)).standard(0xd14f),
    row(0x4b, 380_500, [1920,  48,  32,  80], [1440,  3, 4,  78], PN, (4, 3)).reduced(1),
    row(0x4c, 268_500, [2560,  48,  32,  80], [1600,  3, 6,  37], PN, (16, 10)).reduced(1).cvt(0x1f3821),
    row(0x4d, 348_500, [2560, 192, 280, 472], [1600,  3, 6,  49], NP, (16, 10)).cvt(0x1f3828),
    row(0x4e, 443_250, [2560, 208, 280, 488], [1600,  3, 6,  63], NP, (16, 10)).cvt(0x1f3844),
    row(0x4f, 505_250, [2560, 208, 280, 488], [1600,  3, 6,  73], NP, (16, 10)).cvt(0x1f3862),
    row(0x50, 552_750, [2560,  48,  32,  80], [1600,  3, 6,  85], PN, (16, 10)).reduced(1),
    row(0x51,  85_500, [1366,  70, 143, 213], [ 768,  3, 3,  24], PP, (85, 48)),
    row(0x52, 148_500, [1920,  88,  44, 148], [1080,  4, 5,  36], PP, (16, 9)).standard(0xd1c0),
    row(0x53, 108_000, [1600,  24,  80,  96], [ 900,  1, 3,  96], PP, (16, 9)).reduced(1).standard(0xa9c0),
    row(0x54, 162_000, [2048,  26,  80,  96], [1152,  1, 3,  44], PP, (16, 9)).reduced(1).standard(0xe1c0),
    row(0x55,  74_250, [1280, 110,  40, 220], [ 720,  5, 5,  20], PP, (16, 9)).standard(0x81c0),
    row(0x56,  72_000, [1366,  14,  56,  64], [ 768,  1, 3,  28], PP, (85, 48)).reduced(1),
    row(0x57, 556_744, [4096,   8,  32,  40], [2160, 48, 8,   6], PN, (256, 135)).reduced(2),
    row(0x58, 556_188, [4096,   8,  32,  40], [2160, 48, 8,   6], PN, (256, 135)).reduced(2),
];
