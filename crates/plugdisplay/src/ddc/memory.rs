//! The EDID at one address, put together from reads of any size and order.

use plugdisplay_core::ddc::{Pointer, SEGMENT_BYTES};
use plugdisplay_core::edid::{BLOCK_BYTES, Edid, NotEdid};

use super::{address_name, some_bytes};
use crate::Severity;
use crate::finding::{Finding, Ledger, Place, rules};

rules! {
    READS_DIFFER = Error "ddc/reads-differ", "P&D §4.2; E-EDID 1.4 §3.11",
        "Two reads of the same EDID byte differ. A warning if the later one passes its checksum or breaks off, and a note if it is another monitor's.",
        "bits are being lost: try a shorter cable, stronger pull-ups or a slower clock";
    NOT_EDID = Error "ddc/not-edid", "E-EDID 1.4 §3.3",
        "An EDID's address answers, but not with an EDID.",
        "the memory is blank or overwritten, or the device sends its bits or bytes out of step";
    INCOMPLETE = Note "ddc/incomplete-edid", "E-EDID 1.4 §3.11",
        "Only a part of the EDID was read, so the rest is not checked.",
        "a DVI or VGA host may stop after the first block; otherwise record for longer";
}

/// Copies beyond these are counted, but not kept.
const MAX_COPIES: usize = 16;
/// So many bytes of FFh in a row are no lost bits.
const SILENT_BYTES: usize = 8;
/// Manufacturer, product and serial number, in EDID 1.x.
const IDENTITY: std::ops::Range<usize> = 8..16;

/// The bytes from offset 0 on, as they read for some time.
#[derive(Clone)]
pub(super) struct Copy {
    pub time_s: f64,
    pub bytes: Vec<u8>,
}

impl Copy {
    pub fn edid(&self) -> Option<Edid<'_>> {
        Edid::parse(&self.bytes).ok()
    }

    /// The declared blocks that it has whole. Structure 2.0 is one block.
    pub fn blocks(&self) -> Option<Edid<'_>> {
        let edid = self.edid()?;
        let length = self.bytes.len().min(edid.declared_bytes());
        Edid::parse(&self.bytes[..length - length % block_bytes(&edid)]).ok()
    }

    fn is_corrupt(&self) -> bool {
        let adds_up = |block: &[u8]| plugdisplay_core::edid::checksum(block) == 0;
        self.is_foreign()
            || self.blocks().is_some_and(|edid| !edid.bytes().chunks(block_bytes(&edid)).all(adds_up))
    }

    /// Whether it has enough bytes to show that it is no EDID. Structure 2.0 has no header, and needs more.
    pub fn is_foreign(&self) -> bool {
        let enough = if self.bytes.first().is_some_and(|first| first >> 4 == 2) { SEGMENT_BYTES } else { 8 };
        self.bytes.len() >= enough && self.edid().is_none()
    }

    /// Whether it is `whole` up to some bit, and from there on only the pull-up's ones.
    fn breaks_off(&self, whole: &Self) -> bool {
        let alike = self.bytes.iter().zip(&whole.bytes).take_while(|(a, b)| a == b).count();
        let rest = self.bytes.get(alike + 1..).unwrap_or_default();
        rest.len() >= SILENT_BYTES && rest.iter().all(|&byte| byte == 0xff)
    }

    pub fn is_blank(&self) -> bool {
        matches!(Edid::parse(&self.bytes), Err(NotEdid::Blank(_)))
    }
}

fn block_bytes(edid: &Edid<'_>) -> usize {
    if edid.is_structure_2() { SEGMENT_BYTES } else { BLOCK_BYTES }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    byte: Option<u8>,
    /// The pass in which it was read last.
    pass: u64,
}

#[derive(Default)]
pub(super) struct Memory {
    /// The monitor's own, while that can be known.
    pub offset: Option<u8>,
    cells: Vec<Cell>,
    /// When the present copy began, and when the present pass did: each read of byte 0 starts one.
    copy_start_s: Option<f64>,
    pass_start_s: f64,
    pass: u64,
    earlier: Vec<Copy>,
    /// The first difference in words, with its place, and how many there were.
    difference: Option<(String, Place, u64)>,
}

impl Memory {
    /// Files `data`, and gives the offset that it was read from, if that is known.
    pub fn read(&mut self, segment: u8, data: &[u8], time_s: f64) -> Option<u8> {
        // A monitor starts at offset 0, and some hosts rely on it.
        let offset = self.offset.or_else(|| Edid::parse(data).is_ok().then_some(0))?;
        let mut pointer = Pointer { segment, offset };
        self.copy_start_s.get_or_insert(time_s);
        for &byte in data {
            self.file(pointer.advance(), byte, time_s);
        }
        self.offset = Some(pointer.offset);
        Some(offset)
    }

    fn file(&mut self, index: usize, byte: u8, time_s: f64) {
        if index == 0 {
            (self.pass, self.pass_start_s) = (self.pass + 1, time_s);
        }
        self.cells.resize(self.cells.len().max(index + 1), Cell::default());
        // What lies past the end of an EDID is anything.
        if let Some(before) =
            self.cells[index].byte.filter(|&before| before != byte && index < self.declared_bytes())
        {
            let first = || {
                (
                    format!("reads {before:02X}h, and then {byte:02X}h"),
                    Place { byte: Some(index), ..Place::at(time_s) },
                    0,
                )
            };
            self.difference.get_or_insert_with(first).2 += 1;
            self.start_copy(index);
        }
        self.cells[index] = Cell { byte: Some(byte), pass: self.pass };
    }

    /// Keeps the present copy, and starts another from what this pass has read before `index`.
    fn start_copy(&mut self, index: usize) {
        let copy = self.present();
        if self.earlier.len() < MAX_COPIES && !self.earlier.iter().any(|known| known.bytes == copy.bytes) {
            self.earlier.push(copy);
        }
        self.cells.truncate(index + 1);
        self.cells.iter_mut().filter(|cell| cell.pass != self.pass).for_each(|cell| cell.byte = None);
        self.copy_start_s = Some(self.pass_start_s);
    }

    /// Forgets bytes that the host has written, since they may differ now.
    pub fn overwritten(&mut self, segment: u8, offset: u8, count: usize, was_taken: bool) {
        let mut pointer = Pointer { segment, offset };
        let indices: Vec<usize> = (0..count.min(SEGMENT_BYTES)).map(|_| pointer.advance()).collect();
        if let Some(&lowest) = indices.iter().min().filter(|&&lowest| was_taken && lowest < self.cells.len())
        {
            self.start_copy(lowest);
            self.cells.truncate(lowest);
        }
        self.offset = Some(pointer.offset);
    }

    fn prefix(&self, most: usize) -> Vec<u8> {
        self.cells.iter().take(most).map_while(|cell| cell.byte).collect()
    }

    fn present(&self) -> Copy {
        Copy { time_s: self.copy_start_s.unwrap_or(0.0), bytes: self.prefix(usize::MAX) }
    }

    fn declared_bytes(&self) -> usize {
        Edid::parse(&self.prefix(SEGMENT_BYTES)).map_or(BLOCK_BYTES, |edid| edid.declared_bytes())
    }

    pub fn needs_segments(&self) -> bool {
        self.declared_bytes() > SEGMENT_BYTES
    }

    /// Whether `data` is what segment 0 is known to hold at the offset.
    pub fn agrees_with_first_segment(&self, data: &[u8]) -> bool {
        let cells = self.cells.iter().take(SEGMENT_BYTES).skip(usize::from(self.offset.unwrap_or(0)));
        cells.zip(data).all(|(cell, &byte)| cell.byte.is_none_or(|known| known == byte))
    }

    /// Each different content that was read, in order. One that another only extends is left out.
    pub fn copies(&self) -> Vec<Copy> {
        let mut copies: Vec<Copy> = Vec::new();
        for copy in self.earlier.iter().cloned().chain([self.present()]) {
            if !copy.bytes.is_empty() && !copies.iter().any(|known| known.bytes.starts_with(&copy.bytes)) {
                copies.retain(|known| !copy.bytes.starts_with(&known.bytes));
                copies.push(copy);
            }
        }
        copies
    }

    /// Reports how the reading went, and gives the copies that are worth checking. One that was spoilt on
    /// the wire is not, if there is a sound one.
    pub fn judge(&self, address: u8, ledger: &mut Ledger) -> Vec<Copy> {
        let (name, mut copies, present) = (address_name(address), self.copies(), self.present());
        let is_sound = |copy: &Copy| copy.blocks().is_some() && !copy.is_corrupt();
        if let Some((how, place, count)) = &self.difference {
            let text = format!("byte {} of the EDID at {name} {how}", place.byte.unwrap_or(0));
            let finding = Finding::new(&READS_DIFFER, *place, text).counting(*count, "read");
            let is_same_monitor =
                copies.windows(2).all(|pair| pair[0].bytes.get(IDENTITY) == pair[1].bytes.get(IDENTITY));
            ledger.push(match (copies.iter().all(is_sound), is_same_monitor) {
                (true, false) => finding.graded(Severity::Note).help("each read passes its checksum, so another monitor was plugged in"),
                (true, true) => finding.graded(Severity::Warning).help("each read passes its checksum, so the monitor changed its EDID; it must pulse hot-plug when it does"),
                _ if copies.iter().any(|copy| is_sound(copy) && present.breaks_off(copy)) => finding.graded(Severity::Warning).help("the rest reads FFh, so the monitor was unplugged or lost its power during the read"),
                _ if present.is_corrupt() => finding,
                _ => finding.graded(Severity::Warning),
            });
        }
        if copies.iter().any(is_sound) {
            copies.retain(is_sound);
        } else {
            let fullest = copies.into_iter().max_by_key(|copy| (copy.blocks().is_some(), copy.bytes.len()));
            copies = Vec::from_iter(fullest);
        }
        for copy in &copies {
            let (place, length) = (Place::at(copy.time_s), copy.bytes.len());
            if copy.is_foreign() {
                let found = if copy.is_blank() {
                    format!("only {:02X}h", copy.bytes[0])
                } else {
                    some_bytes(&copy.bytes[..8])
                };
                ledger.add(Finding::new(
                    &NOT_EDID,
                    place,
                    format!("{name} gives {found}, where an EDID starts with 00 FF FF FF FF FF FF 00"),
                ));
            } else if let Some(declared) =
                copy.blocks().map(|edid| edid.declared_bytes()).filter(|&declared| length < declared)
            {
                ledger.add(Finding::new(
                    &INCOMPLETE,
                    place,
                    format!("{length} of the {declared} bytes at {name} were read"),
                ));
            }
        }
        copies
    }
}
