//! EDID 1.0 to 1.4 with their extensions, and the structure 2.0 of Plug & Display.
//!
//! ```
//! use plugdisplay_core::edid::{Edid, Support};
//! use plugdisplay_core::timing::Mode;
//!
//! // As little as a host can work with: the header, version 1.0, 640×480 at 60 Hz and a checksum.
//! let mut bytes = [0; 128];
//! bytes[1..7].fill(0xff);
//! (bytes[18], bytes[35], bytes[127]) = (1, 0x20, 0xe5);
//!
//! let edid = Edid::parse(&bytes)?;
//! let mode: Mode = "640x480@60".parse()?;
//! assert!(matches!(edid.support(&mode.timing), Support::Listed(_)));
//! edid.check(|flaw| assert_ne!(flaw.rule.id, "edid/checksum"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Edid`] is a view of the caller's bytes, and reads a broken EDID as far as it goes. It answers the
//! usual questions itself; [`Record`] gives every field. Nothing here panics on any bytes.
//!
//! Not decoded: the timing of CTA-861's OVT formula, whose modes have only a size and a rate, and
//! vendors' blocks other than HDMI's. Structure 2.0 is reconstructed from drivers.

mod base;
mod check;
mod codes;
mod cta;
mod descriptor;
mod detailed;
mod displayid;
mod displayid_timing;
mod extension;
mod field;
mod hdmi;
#[doc(hidden)]
pub mod layout;
mod limits;
mod listing;
mod record;
mod support;
mod v2;

use core::fmt;

pub use check::{Flaw, rules};
use layout::Layout;
pub use limits::RangeLimits;
pub use listing::{Listing, Source, Ycbcr420};
pub use record::Record;
pub use support::{Envelope, Obstacle, Support};

/// The length of the base block and of each extension.
pub const BLOCK_BYTES: usize = 128;

/// The byte that makes `bytes` sum to 0. Of a whole block with a right checksum, it is 0.
pub fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_sub(byte))
}

/// Why bytes cannot be read as an EDID at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotEdid {
    /// There are fewer bytes than a header has.
    #[error("too short for an EDID, which has at least 128 bytes")]
    TooShort,
    /// Every byte is 00h, or every byte is FFh.
    #[error("every byte is {0:02X}h: the memory is blank, or nothing answered")]
    Blank(u8),
    /// The bytes start like neither structure.
    #[error("not an EDID, which starts with 00 FF FF FF FF FF FF 00, or with 20 if it is structure 2.0")]
    NoHeader,
}

/// The version of the structure. It displays as `1.3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    /// The 1 of 1.3.
    pub major: u8,
    /// The 3 of 1.3.
    pub minor: u8,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Version {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The kind of video that the connector with this EDID takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Input {
    /// VGA and its relatives.
    Analog,
    /// DVI, HDMI, DisplayPort or a panel's own.
    Digital,
}

/// The bytes of an EDID, which may be broken.
#[derive(Clone, Copy, Debug)]
pub struct Edid<'a> {
    bytes: &'a [u8],
    layout: &'static Layout,
}

impl<'a> Edid<'a> {
    /// Takes `bytes` for an EDID if they start like one. What else is wrong is for [`Self::check`].
    pub fn parse(bytes: &'a [u8]) -> Result<Self, NotEdid> {
        let start = bytes.first_chunk::<8>().ok_or(NotEdid::TooShort)?;
        // Linux too repairs a header of which six bytes are right.
        let right = start.iter().zip(base::HEADER).filter(|&(&byte, wanted)| byte == wanted).count();
        if matches!(start[0], 0 | 0xff) && bytes.iter().all(|&byte| byte == start[0]) {
            Err(NotEdid::Blank(start[0]))
        } else if right >= 6 && *start != [0xff; 8] {
            Ok(Self { bytes, layout: &base::BASE })
        } else if v2::recognised(bytes) {
            Ok(Self { bytes, layout: &v2::STRUCTURE_2 })
        } else {
            Err(NotEdid::NoHeader)
        }
    }

    /// All the bytes that were given.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Whether this is the 256-byte structure of Plug & Display.
    pub fn is_structure_2(&self) -> bool {
        core::ptr::eq(self.layout, &v2::STRUCTURE_2)
    }

    /// The version that it declares.
    pub fn version(&self) -> Version {
        let byte = |at: usize| self.bytes.get(at).copied().unwrap_or(0);
        if self.is_structure_2() {
            Version { major: byte(0) >> 4, minor: byte(0) & 15 }
        } else {
            Version { major: byte(18), minor: byte(19) }
        }
    }

    /// The three letters of the manufacturer's ID. A code that is no letter gives one of `@[\]^_`.
    pub fn manufacturer(&self) -> [char; 3] {
        let id = self.base().get("manufacturer");
        [10, 5, 0].map(|shift| char::from(b'@' + (id >> shift & 31) as u8))
    }

    /// The manufacturer's code for the product.
    pub fn product(&self) -> u16 {
        self.base().get("product") as u16
    }

    /// The monitor's name, as far as it is printable ASCII.
    pub fn name(&self) -> Option<&'a str> {
        let name = if self.is_structure_2() {
            // The manufacturer's name comes first, and then a tab.
            self.base().text("name")?.rsplit('\t').next()
        } else {
            let product = || self.find(&[&displayid::PRODUCT, &displayid::PRODUCT_2])?.text("name");
            self.find(&[&descriptor::NAME]).and_then(|name| name.text("text")).or_else(product)
        };
        name.filter(|name| !name.is_empty())
    }

    /// The serial number that is given as text.
    pub fn serial(&self) -> Option<&'a str> {
        let serial = self.base().text("serial").or_else(|| self.find(&[&descriptor::SERIAL])?.text("text"));
        serial.filter(|serial| !serial.is_empty())
    }

    /// What the monitor takes. In structure 2.0 this is its default interface.
    pub fn input(&self) -> Input {
        let base = self.base();
        let digital =
            if self.is_structure_2() { v2::interface(&base, false) > 2 } else { base.byte(20) >= 0x80 };
        if digital { Input::Digital } else { Input::Analog }
    }

    /// Whether the monitor takes `input`, on either interface if it is structure 2.0.
    pub fn takes(&self, input: Input) -> bool {
        let secondary = if self.is_structure_2() { v2::interface(&self.base(), true) } else { 0 };
        self.input() == input || secondary != 0 && (secondary > 2) == (input == Input::Digital)
    }

    /// Whether it has HDMI's data block, without which a source must send DVI (HDMI 1.4 §8.3.3).
    pub fn is_hdmi(&self) -> bool {
        self.find(&[&hdmi::HDMI]).is_some()
    }

    /// How many bytes a host reads. The first block is enough to tell, unless HDMI's override of the
    /// count is in the second: ask again with each block that is added.
    pub fn declared_bytes(&self) -> usize {
        if self.is_structure_2() {
            return v2::LENGTH;
        }
        let extensions = match (self.base().byte(126), self.bytes.get(BLOCK_BYTES..)) {
            (1.., Some(&[0x02, 3..=255, 7..=255, _, 0xe2..=0xff, 0x78, count @ 1..=255, ..])) => count,
            (count, _) => count,
        };
        BLOCK_BYTES * (1 + usize::from(extensions))
    }

    /// The offset at which the bytes start over, as they do when a read runs past the end of the memory.
    pub fn wraps_at(&self) -> Option<usize> {
        let first = self.bytes.get(..BLOCK_BYTES)?;
        let mut starts = (self.base().bytes.len()..self.bytes.len()).step_by(BLOCK_BYTES);
        starts.find(|&start| self.bytes[start..].starts_with(first))
    }

    /// The base block, or all of structure 2.0.
    pub fn base(&self) -> Record<'a> {
        let (length, revision) =
            if self.is_structure_2() { (v2::LENGTH, 0) } else { (BLOCK_BYTES, self.version().minor) };
        Record::detached(self.layout, &self.bytes[..length.min(self.bytes.len())], revision, 0)
    }

    /// Every block after the base block, declared or not. Those that only repeat are of type `repeat`.
    pub fn extensions(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        let (all, base, period) = (self.bytes, self.base(), self.wraps_at());
        all[base.bytes.len()..].chunks(BLOCK_BYTES).enumerate().map(move |(index, bytes)| {
            let offset = base.bytes.len() + BLOCK_BYTES * index;
            let repeats =
                period.is_some_and(|period| offset >= period && all[offset % period..].starts_with(bytes));
            let layout =
                if repeats { &extension::REPEAT } else { Layout::identify(extension::EXTENSIONS, bytes) };
            Record { layout, offset, bytes, ..base }
        })
    }

    /// The blocks that a host reads.
    fn blocks(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        let declared = self.declared_bytes();
        core::iter::once(self.base())
            .chain(self.extensions().take_while(move |block| block.offset < declared))
    }

    /// Visits every record of the blocks that a host reads, each before those inside it.
    pub fn records(&self, mut visit: impl FnMut(&Record<'a>)) {
        self.blocks().for_each(|block| block.walk(&mut visit));
    }

    /// Visits the descriptors and data blocks, which is quicker than visiting their entries too.
    fn sections(&self, mut visit: impl FnMut(&Record<'a>)) {
        let structure_2 = self.is_structure_2();
        let groups = self.blocks().flat_map(|block| block.groups());
        for section in groups.filter(|members| structure_2 || members.group.layouts.len() > 1).flatten() {
            visit(&section);
            if section.is(&displayid::CTA) {
                section.children().for_each(|inner| visit(&inner));
            }
        }
    }

    fn find(&self, layouts: &[&Layout]) -> Option<Record<'a>> {
        let mut found = None;
        self.sections(|record| {
            if found.is_none() && layouts.iter().any(|layout| record.is(layout)) {
                found = Some(*record);
            }
        });
        found
    }
}
