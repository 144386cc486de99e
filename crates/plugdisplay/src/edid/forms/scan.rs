//! Rows of hex put together into EDIDs, wherever in a text they stand.

use plugdisplay_core::edid::{BLOCK_BYTES, Edid};

use super::rows::{self, Line, Row};
use super::{Fault, Found, LONGEST_BYTES};
use crate::words::printable;

const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
/// The header as `hexdump` and `od -x` show it, in little-endian words.
const SWAPPED_HEADER: [u8; 8] = [0xff, 0, 0xff, 0xff, 0xff, 0xff, 0, 0xff];
/// Up to the version. Less than this is text that only mentions the header.
pub(super) const SHORTEST_BYTES: usize = 20;
/// No line of a dump is longer, not even one that holds all of the largest EDID as C.
const LONGEST_LINE_BYTES: usize = 8 * LONGEST_BYTES;

pub(super) fn out_of_step(address: u64, due: u64) -> Fault {
    Fault::new(format!(
        "the address is {address:#x}, but {due:#x} is due\n  help: a row before this one is missing, cut or mistyped; copy the dump again"
    ))
}

/// Rows that belong together.
#[derive(Default)]
struct Run {
    bytes: Vec<u8>,
    label: Option<String>,
    /// The address of the first byte, read as hexadecimal and as octal, which is what `od` prints.
    starts: [Option<u64>; 2],
    addressed: bool,
    words_before: usize,
    last_row_bytes: usize,
    folded: bool,
    after_blank: bool,
    /// Where another monitor may start: after a blank line, or with a line that holds a whole EDID.
    breaks: Vec<usize>,
}

impl Run {
    fn start(row: Row<'_>, label: Option<String>) -> Self {
        let starts = [16, 8].map(|radix| u64::from_str_radix(row.address?, radix).ok());
        let addressed = row.address.is_some() && !row.bytes.is_empty();
        let (words_before, last_row_bytes) = (row.words_before, row.bytes.len());
        Self { bytes: row.bytes, label, starts, addressed, words_before, last_row_bytes, ..Self::default() }
    }

    /// Adds `row` if it goes on from the rows so far.
    fn extend(&mut self, row: &Row<'_>) -> bool {
        let follows = match row.address {
            Some(address) => self.reach(address),
            None if row.words_before == 0 => !self.addressed,
            None => row.words_before == self.words_before && row.bytes.len() == self.last_row_bytes,
        };
        if follows {
            if std::mem::take(&mut self.after_blank) || row.bytes.len() >= BLOCK_BYTES {
                self.breaks.push(self.bytes.len());
            }
            self.bytes.extend(&row.bytes);
            self.last_row_bytes = row.bytes.len();
        }
        follows
    }

    /// Whether `address` is that of the next byte, once a fold is filled in.
    fn reach(&mut self, address: &str) -> bool {
        let length = self.bytes.len() as u64;
        let offsets = [0, 1]
            .map(|index| u64::from_str_radix(address, [16, 8][index]).ok()?.checked_sub(self.starts[index]?));
        let folds = |offset: u64| {
            self.folded && self.last_row_bytes > 0 && (length..=2 * LONGEST_BYTES as u64).contains(&offset)
        };
        let fits = offsets.map(|offset| offset.filter(|&offset| offset == length || folds(offset)));
        let Some(offset) = fits[0].or(fits[1]) else { return false };
        self.starts = [0, 1].map(|index| fits[index].and(self.starts[index]));
        while (self.bytes.len() as u64) < offset {
            self.bytes.push(self.bytes[self.bytes.len() - self.last_row_bytes]);
        }
        self.folded = false;
        true
    }

    fn edid_start(&self) -> Option<usize> {
        let at_header = || self.bytes.windows(HEADER.len()).position(|bytes| bytes == HEADER);
        // An EDID's own damaged header counts only where nothing stands before it.
        if Edid::parse(&self.bytes).is_ok() && at_header().is_none_or(|at| at % BLOCK_BYTES == 0) {
            Some(0)
        } else {
            at_header()
        }
    }

    fn is_unfinished(&self) -> bool {
        let edid = self.edid_start().and_then(|start| Edid::parse(&self.bytes[start..]).ok());
        edid.is_some_and(|edid| {
            edid.bytes().len() > HEADER.len() && edid.bytes().len() < edid.declared_bytes()
        })
    }

    /// Whether `next` goes on within a block, with a row as narrow as the last. Such rows are too short for
    /// a mistyped one to be told by its looks.
    fn resumes_with(&self, next: &str) -> bool {
        let is_alike =
            |row: &Row<'_>| (row.words_before, row.bytes.len()) == (self.words_before, self.last_row_bytes);
        self.last_row_bytes < HEADER.len()
            && !self.bytes.len().is_multiple_of(BLOCK_BYTES)
            && next.len() <= LONGEST_LINE_BYTES
            && matches!(rows::parse(next, self.addressed), Line::Row(row) if is_alike(&row))
    }

    fn finish(mut self, found: &mut Vec<Found>, may_split: bool) {
        if self.bytes.starts_with(&SWAPPED_HEADER) {
            self.bytes.as_chunks_mut::<2>().0.iter_mut().for_each(|word| word.reverse());
        }
        let Some(mut start) = self.edid_start() else { return };
        let mut add = |bytes: &[u8]| {
            if bytes.len() >= SHORTEST_BYTES && Edid::parse(bytes).is_ok() {
                found.push(Found {
                    label: self.label.take(),
                    bytes: bytes[..bytes.len().min(2 * LONGEST_BYTES)].to_vec(),
                });
            }
        };
        for &at in self.breaks.iter().filter(|_| may_split) {
            let (current, next) = (&self.bytes[start..at.max(start)], &self.bytes[at..]);
            let wraps = next.get(..BLOCK_BYTES) == current.get(..BLOCK_BYTES);
            if !current.is_empty() && next.starts_with(&HEADER) && !wraps {
                add(current);
                start = at;
            }
        }
        add(&self.bytes[start..]);
    }
}

/// The connector that `xrandr` or X.Org names, or the device in a Windows registry key.
fn label(line: &str) -> Option<&str> {
    let xrandr = || {
        line.split_once(" connected").map(|(name, _)| name).filter(|name| !name.contains(char::is_whitespace))
    };
    let windows = || line.split_once("\\DISPLAY\\")?.1.split('\\').next();
    line.split_once("EDID for output ").map(|(_, name)| name.trim()).or_else(xrandr).or_else(windows)
}

/// Whether a line that is not a row was meant as one.
fn is_mostly_hex(line: &str) -> bool {
    let digits = line.bytes().filter(u8::is_ascii_hexdigit).count();
    digits >= 8 && 5 * digits >= 4 * line.replace("0x", "").chars().filter(|c| c.is_alphanumeric()).count()
}

/// Every EDID that `text` holds in hex.
pub(super) fn hex(text: &str) -> Result<Vec<Found>, Fault> {
    let (mut found, mut run, mut pending_label) = (Vec::new(), None::<Run>, None);
    // edid-decode prints one EDID, a rule, and then indented prose that may quote blocks of it in hex.
    let (mut from_decoder, mut in_prose) = (false, false);
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        if in_prose && line.starts_with("  ") || line.len() > LONGEST_LINE_BYTES {
            continue;
        }
        let parsed = rows::parse(line, run.as_ref().is_some_and(|run| run.addressed));
        if let Some(current) = &mut run {
            match &parsed {
                Line::Blank => current.after_blank = true,
                Line::Fold => current.folded = true,
                Line::Row(row) if current.extend(row) => {}
                _ => {
                    let starts_another = matches!(&parsed, Line::Row(row) if row.bytes.starts_with(&HEADER));
                    let was_row = is_mostly_hex(line)
                        || lines.peek().is_some_and(|(next, _)| current.resumes_with(next));
                    if !starts_another && was_row && current.is_unfinished() {
                        return Err(broken(current, &parsed).at(number));
                    }
                    let before = found.len();
                    run.take().into_iter().for_each(|run| run.finish(&mut found, !from_decoder));
                    pending_label = pending_label.filter(|_| found.len() == before);
                }
            }
        }
        match parsed {
            Line::Row(row) if run.is_none() => run = Some(Run::start(row, pending_label.clone())),
            Line::Prose if line.trim_end().ends_with("(hex):") => (from_decoder, in_prose) = (true, false),
            Line::Prose if from_decoder && line.starts_with("----") => {
                (from_decoder, in_prose) = (false, true)
            }
            _ => {}
        }
        if let Some(name) = label(line) {
            pending_label = Some(printable(name).chars().take(64).collect());
        }
    }
    run.into_iter().for_each(|run| run.finish(&mut found, !from_decoder));
    Ok(found)
}

fn broken(run: &Run, line: &Line<'_>) -> Fault {
    let address = if let Line::Row(Row { address: Some(address), .. }) = line {
        u64::from_str_radix(address, 16).ok()
    } else {
        None
    };
    match address.zip(run.starts[0]) {
        Some((address, start)) => out_of_step(address, start + run.bytes.len() as u64),
        None => Fault::new(format!(
            "the EDID breaks off here, after {} bytes\n  help: every byte must be two hex digits; look for a typo or a lost digit",
            run.bytes.len()
        )),
    }
}
