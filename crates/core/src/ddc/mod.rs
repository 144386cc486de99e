//! The Display Data Channel: DDC2B, E-DDC's segments and DDC/CI, for both ends of the cable.
//!
//! ```
//! use plugdisplay_core::ddc::{self, Responder};
//!
//! let mut edid = [0; 128];
//! edid[1..7].fill(0xff);
//! (edid[18], edid[127]) = (1, 0x05);
//!
//! // A responder is a bus too, so a host can be tried on it. Real hardware goes in `ddc::Hal`.
//! let mut monitor = Responder::new().with_edid(&edid);
//! let mut buffer = [0; 512];
//! let reading = ddc::read_edid(&mut monitor, ddc::EDID, &mut buffer)?;
//! assert_eq!((reading.bytes, reading.shortfall), (&edid[..], None));
//! # Ok::<(), ddc::BusError<core::convert::Infallible>>(())
//! ```
//!
//! | Layer | Host | Monitor | Onlooker |
//! |---|---|---|---|
//! | Levels | [`i2c::Encoder`] | | [`i2c::Filter`], [`i2c::Decoder`] |
//! | Bytes | [`Bus`], [`Hal`] | [`Responder`] | [`Device`], [`Pointer`] |
//! | Content | [`read_edid`], [`ci`] | [`ci`] | [`ci`] |
//!
//! Addresses have 7 bits. The standards write them doubled: A0h is `0x50`. DDC1 and ACCESS.bus are left
//! out. The frames of DDC/CI follow open-source hosts, not the standard's text.

mod bus;
pub mod ci;
pub mod i2c;
mod lines;
mod reader;
mod responder;

pub use bus::{Bus, BusError, Hal, Operation};
pub use lines::LineResponder;
pub use reader::{Reading, Shortfall, read_edid};
pub use responder::Responder;

/// A0h: EDID 1.x.
pub const EDID: u8 = 0x50;
/// A2h: the EDID 2.0 of a P&D monitor (P&D §3.1).
pub const EDID_PND: u8 = 0x51;
/// A6h: the EDID 2.0 of an FPDI-2 panel.
pub const EDID_PANEL: u8 = 0x53;
/// 60h: E-DDC's segment pointer.
pub const SEGMENT: u8 = 0x30;
/// 6Eh: DDC/CI.
pub const CI: u8 = 0x37;

/// The fastest clock that a monitor must follow: I2C's standard mode.
pub const MAX_CLOCK_HZ: u32 = 100_000;
/// What an offset reaches without E-DDC.
pub const SEGMENT_BYTES: usize = 256;
/// The base block and 255 extensions.
pub const MAX_EDID_BYTES: usize = 128 * SEGMENT_BYTES;

/// What answers at an address of a display's bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Device {
    /// A memory with an EDID.
    Edid,
    /// E-DDC's segment pointer.
    Segment,
    /// The monitor's controls.
    DdcCi,
    /// An HDCP receiver.
    Hdcp,
    /// HDMI 2's status and control.
    Scdc,
    /// A DisplayPort dual-mode adapter.
    Adapter,
}

impl Device {
    /// `None` for an address that no display standard uses.
    pub const fn at(address: u8) -> Option<Self> {
        Some(match address {
            EDID | EDID_PND | EDID_PANEL => Self::Edid,
            SEGMENT => Self::Segment,
            CI => Self::DdcCi,
            // The second is that of a dual link.
            0x3a | 0x3b => Self::Hdcp,
            0x40 => Self::Adapter,
            0x54 => Self::Scdc,
            _ => return None,
        })
    }

    /// Its name for people.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Edid => "EDID",
            Self::Segment => "E-DDC",
            Self::DdcCi => "DDC/CI",
            Self::Hdcp => "HDCP",
            Self::Scdc => "SCDC",
            Self::Adapter => "adapter",
        }
    }
}

/// The place in an EDID that the next read starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pointer {
    /// Written to [`SEGMENT`]. It returns to 0 at each STOP.
    pub segment: u8,
    /// Written to the memory's own address. It stays from one message to the next.
    pub offset: u8,
}

impl Pointer {
    /// The pointer to a byte of the EDID, which must lie within 64 kB.
    pub(crate) const fn to(index: usize) -> Self {
        Self { segment: (index / SEGMENT_BYTES) as u8, offset: index as u8 }
    }

    /// The index of the byte that is read now. The offset moves on, and wraps within its segment.
    pub const fn advance(&mut self) -> usize {
        let index = self.segment as usize * SEGMENT_BYTES + self.offset as usize;
        self.offset = self.offset.wrapping_add(1);
        index
    }
}
