//! The structures of EDID as tables, so that reading, checking, showing and writing cannot disagree.
//!
//! This is public only for the `plugdisplay` crate, and may change in any release.

use core::ops::Range;

use super::Record;
pub use super::base::{BASE, EXTENSION_COUNT};
pub use super::codes::{standard_size, vic_of};
pub use super::extension::{EXTENSIONS, REPEAT};
use super::field::bits;
pub use super::field::{Bits, Field, Kind, leading_text};
use super::listing::Lister;
pub use super::record::Members;
pub use super::v2::STRUCTURE_2;

/// One kind of record: a block, a descriptor, a data block, or an entry of one of those.
#[derive(Debug)]
pub struct Layout {
    /// Its `type` in TOML and JSON.
    pub name: &'static str,
    /// What the standard calls it.
    pub title: &'static str,
    /// Its first bytes before any field is written. The rest are 0.
    pub template: &'static [u8],
    /// The bits of the template by which it is recognised.
    pub(super) signature: &'static [u8],
    /// Its values. A single field without a name makes the record a plain value.
    pub fields: &'static [Field],
    /// The records inside it.
    pub groups: &'static [Group],
    /// Its checksums, the innermost first.
    pub checksums: &'static [Checksum],
    /// Lists the modes that the record itself names.
    pub(super) list: Option<fn(&Record<'_>, &mut Lister<'_>)>,
}

impl Layout {
    pub(super) const BLANK: Self = Self {
        name: "",
        title: "",
        template: &[],
        signature: &[],
        fields: &[],
        groups: &[],
        checksums: &[],
        list: None,
    };

    fn recognises(&self, bytes: &[u8]) -> bool {
        let mut wanted = self.signature.iter().zip(self.template).zip(bytes);
        bytes.len() >= self.signature.len()
            && wanted.all(|((mask, wanted), byte)| (wanted ^ byte) & mask == 0)
    }

    /// The first of `layouts` that recognises `bytes`, or else the last.
    pub fn identify(layouts: &[&'static Self], bytes: &[u8]) -> &'static Self {
        layouts.iter().find(|layout| layout.recognises(bytes)).unwrap_or(&layouts[layouts.len() - 1])
    }
}

/// Bytes that must sum to 0, of which the last is there to make them.
#[derive(Debug)]
pub struct Checksum {
    /// The key under which TOML keeps a wrong one.
    pub name: &'static str,
    /// The bytes, given the record's.
    pub span: fn(&[u8]) -> Option<Range<usize>>,
}

impl Checksum {
    pub(super) const BLOCK: Self = Self { name: "wrong_checksum", span: |_| Some(0..super::BLOCK_BYTES) };

    /// Where in `record` the checksum lies and what it should be, if the record is all there.
    pub fn due(&self, record: &[u8]) -> Option<(usize, u8)> {
        let span = (self.span)(record)?;
        let (_, summed) = record.get(span.clone())?.split_last()?;
        Some((span.end - 1, super::checksum(summed)))
    }

    pub(super) fn holds(&self, record: &[u8]) -> bool {
        self.due(record).is_some_and(|(at, due)| record[at] == due)
    }
}

/// Records that lie back to back inside another.
#[derive(Debug)]
pub struct Group {
    /// Its key in TOML and JSON.
    pub name: &'static str,
    /// What a member can be. The last takes whatever the others do not recognise.
    pub layouts: &'static [&'static Layout],
    /// Where it starts, or `None` if it follows the group before it.
    pub start: Option<usize>,
    /// Where it must have ended.
    pub limit: usize,
    /// How long a member is.
    pub size: Size,
    /// How many members there are.
    pub extent: Extent,
    /// The bits of the outer record that its members need to know.
    pub options: Bits,
    /// Whether a member that is all zeros is the start of padding.
    pub ends_at_zeros: bool,
    /// Whether the outer record can have members at all.
    pub condition: Option<fn(&Record<'_>) -> bool>,
}

impl Group {
    /// Members of `size` bytes, from `start` to the end of the outer record.
    pub(super) const fn new(
        name: &'static str,
        layouts: &'static [&'static Layout],
        start: Option<usize>,
        size: usize,
    ) -> Self {
        Self {
            name,
            layouts,
            start,
            limit: usize::MAX,
            size: Size::Fixed(size),
            extent: Extent::Rest,
            options: bits(0, 0, 0),
            ends_at_zeros: false,
            condition: None,
        }
    }

    pub(super) const fn slots(self, count: usize, filler: &'static [u8]) -> Self {
        Self { extent: Extent::Slots { count, filler }, ..self }
    }

    pub(super) const fn counted(self, name: &'static str, bits: Bits) -> Self {
        Self { extent: Extent::Counted(super::field::number(name, bits)), ..self }
    }

    pub(super) const fn before(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    pub(super) const fn sized(self, options: Bits, size: fn(&[u8], u8) -> usize) -> Self {
        Self { options, size: Size::Computed(size), ..self }
    }
}

/// The length of a group's members.
#[derive(Clone, Copy, Debug)]
pub enum Size {
    /// This many bytes.
    Fixed(usize),
    /// A function of the member's first bytes and of the group's options.
    Computed(fn(&[u8], u8) -> usize),
    /// All the room that is left.
    Rest {
        /// The least that will do.
        least: usize,
    },
    /// A header that says how many bytes follow it.
    Headed {
        /// The header's own length.
        header: usize,
        /// Where it says so.
        length: Bits,
    },
}

impl Size {
    /// The length of the member that `bytes` start with.
    pub fn of(self, bytes: &[u8], options: u8) -> usize {
        match self {
            Self::Fixed(size) => size,
            Self::Computed(size) => size(bytes, options),
            Self::Rest { least } => bytes.len().max(least),
            Self::Headed { header, length } => header + length.read(bytes) as usize,
        }
    }
}

/// Where a group ends.
#[derive(Clone, Copy, Debug)]
pub enum Extent {
    /// After a fixed number of members.
    Slots {
        /// That number.
        count: usize,
        /// The first bytes of an unused one. The rest are 0.
        filler: &'static [u8],
    },
    /// After as many members as this field says.
    Counted(Field),
    /// At the offset that this field gives.
    Until(Field),
    /// With the outer record.
    Rest,
}
