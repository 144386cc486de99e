//! From named fields to bytes.

use plugdisplay_core::edid::layout::{
    BASE, EXTENSION_COUNT, EXTENSIONS, Extent, Field, Group, Kind, Layout, REPEAT, STRUCTURE_2, Size,
};
use plugdisplay_core::edid::{BLOCK_BYTES, Edid, Record};

use super::encode::{self, Encoded};
use super::{CUT, EXTENSION, MODE, OF_BLOCK, TYPE, UNKNOWN_BYTES, VALUE, compose};
use crate::document::{Entry, Fault, Table, Value};

/// More than any record has. A record is built in this much room, and then cut to its length.
const ROOM_BYTES: usize = 512;

/// What a record must know of those around it.
#[derive(Clone, Copy)]
struct Context {
    size: Size,
    revision: u8,
    options: u8,
}

/// How many of `extensions` are more than a repeat.
pub(super) fn own_blocks<'a>(extensions: impl Iterator<Item = &'a Table>) -> usize {
    extensions.filter(|block| block.get(OF_BLOCK).is_none()).count()
}

pub(super) fn is_structure_2(document: &Table) -> bool {
    let version = document.get("version").and_then(|version| version.value.word());
    version.is_some_and(|version| version.split('.').next() == Some("2"))
}

/// The keys that a record of this layout may have.
pub(super) fn keys(layout: &Layout) -> Vec<&'static str> {
    let fields = layout.fields.iter().map(|field| if field.name.is_empty() { VALUE } else { field.name });
    let stated = layout.groups.iter().filter_map(|group| match group.extent {
        Extent::Counted(field) | Extent::Until(field) => Some(field.name),
        _ => None,
    });
    let mode = (layout.name == "timing").then_some(MODE);
    let (groups, checksums) =
        (layout.groups.iter().map(|group| group.name), layout.checksums.iter().map(|checksum| checksum.name));
    mode.into_iter()
        .chain(fields)
        .chain(groups)
        .chain(stated)
        .chain(checksums)
        .chain([UNKNOWN_BYTES])
        .collect()
}

pub(super) fn document(mut document: Table) -> Result<Vec<u8>, Fault> {
    let (layout, length) =
        if is_structure_2(&document) { (&STRUCTURE_2, 2 * BLOCK_BYTES) } else { (&BASE, BLOCK_BYTES) };
    document.allow_only(&[keys(layout), vec![EXTENSION, CUT]].concat(), "the top level")?;
    let (cut, extensions) = (document.remove(CUT), document.remove(EXTENSION));
    let mut blocks = Vec::new();
    for entry in extensions.iter() {
        for member in entry.members()? {
            let Value::Table(block) = member else {
                return Err(entry.fault("start each block with [[extension]]"));
            };
            blocks.push(block);
        }
    }
    if length == BLOCK_BYTES {
        document =
            document.or(Table::default().with(EXTENSION_COUNT.name, own_blocks(blocks.iter().copied())));
    }
    let mut bytes = record(layout, document, Context { size: Size::Fixed(length), revision: 0, options: 0 })?;
    let revision = if length == BLOCK_BYTES { bytes[19] } else { 0 };
    for block in blocks {
        if block.get(TYPE).is_some_and(|kind| kind.value == REPEAT.name.into()) {
            block.allow_only(&[TYPE, OF_BLOCK], "a repeat")?;
            let last = bytes.len() / BLOCK_BYTES - 1;
            let original = block.get(OF_BLOCK).and_then(|entry| entry.value.whole(last as u64));
            let start = BLOCK_BYTES
                * original.ok_or_else(|| {
                    Fault::new(format!("a repeat needs `{OF_BLOCK}`, from 0 to {last}")).at(block.line)
                })? as usize;
            bytes.extend_from_within(start..start + BLOCK_BYTES);
        } else {
            bytes.extend(extension(block, revision)?);
        }
    }
    if let Some(cut) = cut {
        let length = cut
            .value
            .whole(bytes.len() as u64)
            .ok_or_else(|| cut.fault(format_args!("there are {} bytes to cut", bytes.len())))?;
        bytes.truncate(length as usize);
    }
    match Edid::parse(&bytes) {
        Ok(_) if bytes.len() > 512 * BLOCK_BYTES => Err(Fault::new("an EDID has at most 255 extensions")),
        Ok(_) => Ok(bytes),
        Err(error) => Err(Fault::new(format!("the result is {error}"))),
    }
}

pub(super) fn extension(block: &Table, revision: u8) -> Result<Vec<u8>, Fault> {
    member(EXTENSIONS, block.clone(), Context { size: Size::Fixed(BLOCK_BYTES), revision, options: 0 })
}

/// Whether `descriptor` can be written in the base block of EDID 1.`revision`.
pub(super) fn try_descriptor(descriptor: &Table, revision: u8) -> Result<(), Fault> {
    let slots = &BASE.groups[1];
    member(slots.layouts, descriptor.clone(), Context { size: slots.size, revision, options: 0 }).map(drop)
}

/// A record of the one of `layouts` that its `type` names.
fn member(layouts: &[&'static Layout], mut table: Table, context: Context) -> Result<Vec<u8>, Fault> {
    let line = table.line;
    let layout = match (layouts, table.remove(TYPE)) {
        ([only], None) => only,
        (_, kind) => {
            let named =
                |layout: &&&Layout| kind.as_ref().is_some_and(|kind| kind.value == layout.name.into());
            layouts.iter().find(named).ok_or_else(|| {
                let types = layouts
                    .iter()
                    .map(|layout| format!("\"{}\"", layout.name))
                    .collect::<Vec<_>>()
                    .join(", ");
                match &kind {
                    Some(kind) => kind.fault(format_args!("the types here are {types}")),
                    None => Fault::new(format!("this table needs a `type`: one of {types}")).at(line),
                }
            })?
        }
    };
    let bytes = record(layout, table, context)?;
    // Only its clock tells a detailed timing from another descriptor.
    if layout.name == "timing" && !std::ptr::eq(Layout::identify(layouts, &bytes), *layout) {
        return Err(Fault::new("a timing needs `mode`, or `pixel_clock_mhz` and the other numbers").at(line));
    }
    Ok(bytes)
}

/// A record while it is written.
struct Draft {
    layout: &'static Layout,
    context: Context,
    bytes: [u8; ROOM_BYTES],
    /// How many bytes have been written to.
    used: usize,
}

fn record(layout: &'static Layout, mut table: Table, context: Context) -> Result<Vec<u8>, Fault> {
    table.allow_only(&keys(layout), &format!("\"{}\"", layout.title))?;
    if let Some(mode) = table.remove(MODE) {
        let timing = compose::mode(&mode.value).map_err(|why| mode.fault(why))?.timing;
        let mut numbers =
            compose::timing_fields(&timing, &layout.fields[0], keys(layout).contains(&"h_border"));
        numbers.entries.iter_mut().for_each(|entry| entry.line = mode.line);
        table = table.or(numbers);
    }
    if let [Field { name, kind: Kind::Text, .. }] = layout.fields
        && table.get(name).is_none()
    {
        return Err(Fault::new(format!("\"{}\" needs `{name}`", layout.title)).at(table.line));
    }
    let mut draft = Draft { layout, context, bytes: [0; ROOM_BYTES], used: layout.template.len() };
    draft.bytes[..draft.used].copy_from_slice(layout.template);
    if let Some(entry) = table.get(UNKNOWN_BYTES) {
        draft.unknown_bytes(entry)?;
    }
    draft.fields(&table)?;
    let mut next = 0;
    for group in layout.groups {
        next = draft.group(group, &table, group.start.unwrap_or(next))?;
    }
    draft.finish(&table)
}

impl Draft {
    fn view(&self) -> Record<'_> {
        Record::detached(self.layout, &self.bytes, self.context.revision, self.context.options)
    }

    fn put(&mut self, at: usize, bytes: &[u8]) -> Result<(), String> {
        let end = at.saturating_add(bytes.len());
        self.bytes.get_mut(at..end).ok_or("there is no room for this")?.copy_from_slice(bytes);
        self.used = self.used.max(end);
        Ok(())
    }

    fn unknown_bytes(&mut self, entry: &Entry) -> Result<(), Fault> {
        let why = "this must be offsets and their bytes, such as { 7 = \"0a 20\" }";
        let Value::Table(runs) = &entry.value else { return Err(entry.fault(why)) };
        runs.entries.iter().try_for_each(|run| {
            let at = run.key.parse().map_err(|_| entry.fault(why))?;
            encode::bytes_of(&run.value).and_then(|bytes| self.put(at, &bytes)).map_err(|why| run.fault(why))
        })
    }

    fn write(&mut self, field: &Field, entry: &Entry) -> Result<(), Fault> {
        match encode::encode(field, &entry.value, self.context.revision).map_err(|why| entry.fault(why))? {
            Encoded::Bits(bits) => field.bits.write(&mut self.bytes, bits),
            Encoded::Run(run) => self.put(field.bits.start(), &run).map_err(|why| entry.fault(why))?,
        }
        self.used = self.used.max(field.bits.end());
        Ok(())
    }

    fn fields(&mut self, table: &Table) -> Result<(), Fault> {
        let fields = self.layout.fields;
        for field in fields.iter().filter(|field| field.condition.is_none()) {
            if let Some(entry) = table.get(if field.name.is_empty() { VALUE } else { field.name }) {
                self.write(field, entry)?;
            }
        }
        if std::ptr::eq(self.layout, &BASE) {
            self.context.revision = self.bytes[19];
        }
        for entry in &table.entries {
            let mut named =
                fields.iter().filter(|field| field.condition.is_some() && field.name == entry.key).peekable();
            if named.peek().is_some() {
                let field =
                    named.find(|field| field.applies(&self.view())).ok_or_else(|| self.misplaced(entry))?;
                self.write(field, entry)?;
            }
        }
        Ok(())
    }

    fn misplaced(&self, entry: &Entry) -> Fault {
        let conditional = self
            .layout
            .fields
            .iter()
            .filter(|field| field.condition.is_some() && field.applies(&self.view()));
        let others = conditional.map(|field| field.name).collect::<Vec<_>>().join(", ");
        let others = if others.is_empty() { others } else { format!("; those that do are {others}") };
        entry.fault(format_args!(
            "this key does not go with the version, input or type that is given\n  help: remove it{others}"
        ))
    }

    /// Writes a group's members from `start` on, and gives where the next group starts.
    fn group(&mut self, group: &Group, table: &Table, start: usize) -> Result<usize, Fault> {
        let context =
            Context { size: group.size, options: group.options.read(&self.bytes) as u8, ..self.context };
        let (mut at, mut count) = (start, 0);
        if let Some(entry) = table.get(group.name) {
            if group.condition.is_some_and(|holds| !holds(&self.view())) {
                return Err(self.misplaced(entry));
            }
            for value in entry.members()? {
                let (inner, plain) = match value {
                    Value::Table(inner) if inner.get("raw").is_none() => (inner.clone(), false),
                    plain => {
                        (Table { line: entry.line, ..Table::default() }.with(VALUE, plain.clone()), true)
                    }
                };
                let line = inner.line;
                let rename = |fault: Fault| {
                    if plain {
                        Fault { why: fault.why.replacen(VALUE, group.name, 1), ..fault }
                    } else {
                        fault
                    }
                };
                let bytes = member(group.layouts, inner, context).map_err(rename)?;
                count += 1;
                let slots = if let Extent::Slots { count, .. } = group.extent { count } else { usize::MAX };
                if count > slots || at + bytes.len() > group.limit || self.put(at, &bytes).is_err() {
                    let why = format!(
                        "there is room here for only {} of `{}`\n  help: remove one, or move it to another block",
                        count - 1,
                        group.name
                    );
                    return Err(Fault::new(why).at(line));
                }
                at += bytes.len();
            }
        }
        match group.extent {
            Extent::Slots { count: slots, filler } => {
                let size = group.size.of(&[], 0);
                for slot in self.bytes[at..start + slots * size].chunks_mut(size) {
                    slot.fill(0);
                    slot[..filler.len()].copy_from_slice(filler);
                }
                Ok(start + slots * size)
            }
            Extent::Counted(field) => self.state(&field, table, count, count > 0).map(|_| at),
            Extent::Until(field) => self.state(&field, table, at, count > 0),
            Extent::Rest => Ok(at),
        }
    }

    /// Writes a count or an offset. One that the file gives is kept, unless the members have outgrown it.
    fn state(
        &mut self,
        field: &Field,
        table: &Table,
        natural: usize,
        has_members: bool,
    ) -> Result<usize, Fault> {
        let given = table
            .get(field.name)
            .filter(|given| !has_members || given.value.number().is_none_or(|given| given > natural as f64));
        let worked_out = Entry {
            member_lines: Vec::new(),
            key: field.name.to_owned(),
            value: natural.into(),
            line: table.line,
        };
        if given.is_some() || natural > 0 {
            self.write(field, given.unwrap_or(&worked_out))?;
        }
        Ok(field.scaled(field.bits.read(&self.bytes)) as usize)
    }

    fn finish(mut self, table: &Table) -> Result<Vec<u8>, Fault> {
        let (length, most) = match self.context.size {
            Size::Headed { header, length } => {
                length.write(&mut self.bytes, self.used.saturating_sub(header) as u64);
                (self.used.max(header), header + (1 << length.width()) - 1)
            }
            Size::Rest { .. } => (self.used, ROOM_BYTES),
            size => [size.of(&self.bytes, self.context.options); 2].into(),
        };
        if self.used > most {
            let why = format!(
                "\"{}\" comes to {} bytes, and can have {most}\n  help: shorten it, or split it in two",
                self.layout.title, self.used
            );
            return Err(Fault::new(why).at(table.line));
        }
        for checksum in self.layout.checksums {
            let Some((at, due)) = checksum.due(&self.bytes[..length]) else { continue };
            let wrong =
                table.get(checksum.name).map(|entry| wrong_checksum(entry, &self.bytes[..at])).transpose()?;
            self.bytes[at] = wrong.flatten().unwrap_or(due);
        }
        Ok(self.bytes[..length].to_vec())
    }
}

/// The wrong checksum that a block came with, for as long as the bytes before it are unchanged.
fn wrong_checksum(entry: &Entry, before: &[u8]) -> Result<Option<u8>, Fault> {
    let why =
        || entry.fault("this must be { value = …, while_crc32 = … }; remove it to get the right checksum");
    let Value::Table(table) = &entry.value else { return Err(why()) };
    let number = |key, most: u32| {
        table
            .get(key)
            .and_then(|entry| entry.value.whole(most.into()))
            .filter(|_| table.entries.len() == 2)
            .ok_or_else(why)
    };
    let (value, crc) = (number("value", 0xff)?, number("while_crc32", u32::MAX)?);
    Ok((crc == u64::from(crc32fast::hash(before))).then_some(value as u8))
}
