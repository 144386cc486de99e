//! Text to lines, lines to cells, and cells to values.

use std::io;

use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::Damage;
use crate::input::{Bytes, Window};

const MAX_LINE_BYTES: usize = 64 << 10;

/// Lines with any ending, without it.
pub(super) struct Lines<'a> {
    window: Window<'a>,
    /// The length of the line that was given last, with its ending.
    given_bytes: usize,
    /// That line's number, from 1.
    pub number: u64,
    /// That line lacks its ending.
    pub is_unfinished: bool,
    is_too_long: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: Bytes<'a>) -> Self {
        Self {
            window: Window::new(text),
            given_bytes: 0,
            number: 0,
            is_unfinished: false,
            is_too_long: false,
        }
    }

    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        self.window.consume(std::mem::take(&mut self.given_bytes));
        let length = loop {
            let text = self.window.unread();
            let length = text.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len());
            self.is_too_long = length > MAX_LINE_BYTES;
            // A CR may be the first half of its ending.
            if self.is_too_long || !matches!(text[length..], [] | [b'\r']) || !self.window.read_more()? {
                break length;
            }
        };
        let text = self.window.unread();
        if text.is_empty() || self.is_too_long {
            return Ok(None);
        }
        self.number += 1;
        self.is_unfinished = length == text.len();
        self.given_bytes = text.len().min(length + if text[length..].starts_with(b"\r\n") { 2 } else { 1 });
        Ok(Some(&text[..length]))
    }

    /// After the last line: why there are no more, unless the text simply ended.
    pub fn damage(&mut self) -> Option<Damage> {
        let too_long = || Damage::corrupt(format!("line {} is longer than 64 kB", self.number + 1));
        self.is_too_long.then(too_long).or_else(|| self.window.gzip_damage.take())
    }
}

/// The cells of one line, without their quotes and the space around them.
pub(super) struct Cells {
    delimiter: u8,
    /// For lines with quotes. It takes longer to build than most headings take to read.
    parser: Option<csv_core::Reader>,
    text: Vec<u8>,
    ends: Vec<usize>,
    count: usize,
}

impl Cells {
    pub fn new(delimiter: u8) -> Self {
        Self { delimiter, parser: None, text: Vec::new(), ends: Vec::new(), count: 0 }
    }

    pub fn split(&mut self, line: &[u8]) {
        if self.ends.len() <= line.len() + 1 {
            self.text.resize(line.len() + 2, 0);
            self.ends.resize(line.len() + 2, 0);
        }
        if !line.is_empty() && !line.contains(&b'"') {
            let mut end = 0;
            for (column, cell) in line.split(|&byte| byte == self.delimiter).enumerate() {
                self.text[end..][..cell.len()].copy_from_slice(cell);
                end += cell.len();
                (self.ends[column], self.count) = (end, column + 1);
            }
            return;
        }
        let parser =
            self.parser.get_or_insert_with(|| ReaderBuilder::new().delimiter(self.delimiter).build());
        parser.reset();
        let (result, _, written, count) = parser.read_record(line, &mut self.text, &mut self.ends);
        self.count = count;
        if result == ReadRecordResult::InputEmpty {
            self.count += parser.read_record(&[], &mut self.text[written..], &mut self.ends[count..]).3;
        }
    }

    /// Empty past the last cell.
    pub fn get(&self, column: usize) -> &[u8] {
        let start = |column: usize| column.checked_sub(1).map_or(0, |before| self.ends[before]);
        if column < self.count { self.text[start(column)..self.ends[column]].trim_ascii() } else { &[] }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count).map(|column| self.get(column))
    }
}

/// UTF-8, or else Latin-1.
pub(super) fn text(bytes: &[u8]) -> String {
    crate::text::utf8_or_latin1(bytes.to_vec())
}

/// Whether the line has nothing in its cells.
pub(super) fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| b",;\"".contains(byte) || byte.is_ascii_whitespace())
}

/// The inner `None` is Saleae's `X`, for no data.
pub(super) fn level(cell: &[u8]) -> Option<Option<bool>> {
    match cell {
        b"0" | b"0.0" => Some(Some(false)),
        b"1" | b"1.0" => Some(Some(true)),
        b"X" | b"x" => Some(None),
        _ => None,
    }
}

/// A whole number, whose thousands a spreadsheet may have set apart.
pub(super) fn count(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?;
    let groups = || text.split(|c: char| ",.'".contains(c) || c.is_whitespace());
    let is_grouped = groups().count() > 1 && groups().skip(1).all(|group| group.len() == 3);
    if is_grouped { decimal(groups().collect::<String>().as_bytes()) } else { decimal(cell) }
}

/// A number with a decimal point or comma.
pub(super) fn decimal(cell: &[u8]) -> Option<f64> {
    crate::text::number(str::from_utf8(cell).ok()?)
}
