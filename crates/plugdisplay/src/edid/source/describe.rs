//! From bytes to named fields.

use plugdisplay_core::edid::layout::{EXTENSION_COUNT, Extent, Field, Kind, Members, REPEAT, Size};
use plugdisplay_core::edid::{BLOCK_BYTES, Edid, Listing, Record};

use super::encode::{self, Encoded};
use super::values;
use super::{CUT, EXTENSION, FORMAT, FORMAT_KEY, OF_BLOCK, TYPE, UNKNOWN_BYTES, VALUE};
use crate::document::{Table, Value, table};

/// The fields of each block, as far as the bytes go.
pub(in crate::edid) fn blocks(edid: &Edid<'_>) -> Vec<Table> {
    let mut listings = Vec::new();
    edid.modes(|listing| listings.push(*listing));
    let extension =
        |block: Record<'_>| match edid.wraps_at().filter(|_| std::ptr::eq(block.layout(), &REPEAT)) {
            Some(period) => Table { title: REPEAT.title, ..Table::default() }
                .with(TYPE, REPEAT.name)
                .with(OF_BLOCK, block.offset() % period / BLOCK_BYTES),
            None => record(&block, true, None, &listings),
        };
    std::iter::once(record(&edid.base(), false, None, &listings))
        .chain(edid.extensions().map(extension))
        .collect()
}

/// All that is needed to get the very same bytes back.
pub(in crate::edid) fn document(edid: &Edid<'_>) -> Table {
    let whole = padded(edid);
    let mut extensions = blocks(&Edid::parse(&whole).unwrap_or(*edid));
    let mut document = Table::default().with(FORMAT_KEY, FORMAT).or(extensions.remove(0));
    let count = Value::from(super::assemble::own_blocks(extensions.iter()));
    document.entries.retain(|entry| entry.key != EXTENSION_COUNT.name || entry.value != count);
    let version = edid.version();
    if let Some(entry) = document
        .entries
        .iter_mut()
        .find(|entry| entry.key == "version" && version.major == 2 && !edid.is_structure_2())
    {
        // As text, it would choose the other structure.
        entry.value = values::raw(Value::Hex(u16::from_be_bytes([version.major, version.minor]).into(), 4));
    }
    if whole.len() != edid.bytes().len() {
        document.push(CUT, edid.bytes().len());
    }
    if !extensions.is_empty() {
        document.push(EXTENSION, extensions);
    }
    document
}

/// The bytes with their last block made whole, so that it can be described like any other.
fn padded(edid: &Edid<'_>) -> Vec<u8> {
    let mut bytes = edid.bytes().to_vec();
    let first_bytes = if edid.is_structure_2() { edid.declared_bytes() } else { BLOCK_BYTES };
    let length = bytes.len().next_multiple_of(BLOCK_BYTES).max(first_bytes);
    if length > bytes.len() {
        let start = if length == first_bytes { 0 } else { length - BLOCK_BYTES };
        bytes.resize(length, 0);
        bytes[length - 1] = plugdisplay_core::edid::checksum(&bytes[start..]);
    }
    bytes
}

/// A record's fields so far, and what of its bytes they account for.
struct Description<'a> {
    record: &'a Record<'a>,
    table: Table,
    /// The bits that are explained.
    covered: Vec<u8>,
    /// How long the record would be if it were built from the fields alone.
    implied_bytes: usize,
}

fn record(record: &Record<'_>, typed: bool, size: Option<Size>, listings: &[Listing]) -> Table {
    let (layout, bytes) = (record.layout(), record.bytes());
    let mut table = Table { title: layout.title, ..Table::default() };
    if typed {
        table.push(TYPE, layout.name);
    }
    if matches!(layout.name, "timing" | "formula" | "code") {
        table.remark =
            listings.iter().find(|listing| listing.offset == record.offset()).map(Listing::to_string);
    }
    let mut description =
        Description { record, table, covered: vec![0; bytes.len()], implied_bytes: layout.template.len() };
    for field in layout.fields.iter().filter(|field| record.has(field)) {
        description.field(field);
    }
    for members in record.groups() {
        description.group(members, listings);
    }
    description.checksums();
    match size {
        Some(Size::Headed { header, length }) => {
            length.write(&mut description.covered, u64::MAX);
            description.implied_bytes = description.implied_bytes.max(header);
        }
        Some(Size::Rest { .. }) => {}
        _ => description.implied_bytes = bytes.len(),
    }
    description.unknown_bytes();
    description.table
}

impl Description<'_> {
    fn field(&mut self, field: &Field) {
        let (bytes, bits) = (self.record.bytes(), field.bits);
        let value = super::decode(field, self.record);
        let (end, unused) = match encode::encode(field, &value, self.record.revision()) {
            Ok(Encoded::Run(run)) => {
                self.covered[bits.range(bytes.len())].fill(0xff);
                (
                    bits.end().max(bits.start() + run.len()),
                    run.is_empty() && matches!(field.kind, Kind::Bytes),
                )
            }
            _ => {
                bits.write(&mut self.covered, u64::MAX);
                (bits.end(), field.rare && bits.read(bytes) == bits.read(self.record.layout().template))
            }
        };
        if !unused {
            self.table.push(if field.name.is_empty() { VALUE } else { field.name }, value);
            self.implied_bytes = self.implied_bytes.max(end);
        }
    }

    fn group(&mut self, mut members: Members<'_>, listings: &[Listing]) {
        let (group, start) = (members.group, members.at);
        let mut inner: Vec<Record<'_>> = members.by_ref().collect();
        if !inner.is_empty() {
            self.covered[start..members.at].fill(0xff);
            self.implied_bytes = self.implied_bytes.max(members.at);
        }
        let stated = match group.extent {
            Extent::Counted(field) => Some((field, inner.len())),
            Extent::Until(field) => Some((field, members.at)),
            Extent::Slots { filler, .. } => {
                let unused = |slot: &mut Record<'_>| {
                    slot.bytes().strip_prefix(filler).is_some_and(|rest| rest.iter().all(|&byte| byte == 0))
                };
                while inner.pop_if(unused).is_some() {}
                None
            }
            Extent::Rest => None,
        };
        // A count or an offset is shown only where it is not the one that building would work out.
        if let Some((field, natural)) = stated.filter(|(field, _)| self.record.has(field)) {
            field.bits.write(&mut self.covered, u64::MAX);
            if field.scaled(field.bits.read(self.record.bytes())) != natural as u64 {
                self.field(&field);
            }
        }
        let described = |member: &Record<'_>| {
            let mut table = record(member, group.layouts.len() > 1, Some(group.size), listings);
            match &table.entries[..] {
                [only] if only.key == VALUE => table.entries.remove(0).value,
                _ => table.into(),
            }
        };
        let plain = group.layouts[0].fields.first().is_some_and(|field| field.name.is_empty());
        if !inner.is_empty() || plain && matches!(group.extent, Extent::Slots { .. }) {
            self.table.push(group.name, Value::List(inner.iter().map(described).collect()));
        }
    }

    fn checksums(&mut self) {
        let bytes = self.record.bytes();
        for checksum in self.record.layout().checksums {
            let Some((at, due)) = checksum.due(bytes) else { continue };
            self.covered[at] = 0xff;
            if bytes[at] != due {
                let (value, crc) =
                    (Value::Hex(bytes[at].into(), 2), Value::Hex(crc32fast::hash(&bytes[..at]).into(), 8));
                self.table.push(checksum.name, table! { "value": value, "while_crc32": crc });
            }
        }
    }

    /// The runs of bytes in which an unexplained bit is not as the template has it.
    fn unknown_bytes(&mut self) {
        const LONGEST_GAP: usize = 8;
        let (bytes, template) = (self.record.bytes(), self.record.layout().template);
        let usual = |at: usize| template.get(at).copied().unwrap_or(0);
        let kept = |at: usize| bytes[at] & !self.covered[at] | usual(at) & self.covered[at];
        let sets_length = |at: usize| at + 1 == bytes.len() && self.implied_bytes < bytes.len();
        let odd: Vec<usize> =
            (0..bytes.len()).filter(|&at| kept(at) != usual(at) || sets_length(at)).collect();
        let mut runs = Table::default();
        for run in odd.chunk_by(|&a, &b| b - a <= LONGEST_GAP && !self.covered[a + 1..b].contains(&0xff)) {
            runs.push(&run[0].to_string(), Value::Bytes((run[0]..=run[run.len() - 1]).map(kept).collect()));
        }
        if !runs.entries.is_empty() {
            self.table.push(UNKNOWN_BYTES, runs);
        }
    }
}
