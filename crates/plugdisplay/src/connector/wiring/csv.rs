//! A wiring list as a spreadsheet saves it.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::row::{self, Make, PROPERTIES, Parsed, Property};
use crate::connector::{Connector, Side, named, names};
use crate::document::{Fault, plain};
use crate::words::{brief, listed, nearest};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A title and notes may stand above the heading.
const ROWS_ABOVE_HEADING: usize = 20;

struct Record {
    line: usize,
    cells: Vec<String>,
}

/// The rows that hold anything, but for comments.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let mut reader = ReaderBuilder::new().delimiter(delimiter).build();
    let (mut rest, mut field, mut filled) = (text.as_bytes(), vec![0; text.len() + 1], 0);
    let all = std::iter::from_fn(move || {
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        let mut record = Record { line: reader.line() as usize + blank_lines, cells: Vec::new() };
        loop {
            let (result, read, written) = reader.read_field(rest, &mut field[filled..]);
            (rest, filled) = (&rest[read..], filled + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::End | ReadFieldResult::OutputFull => return None,
                ReadFieldResult::Field { record_end } => {
                    let cell = String::from_utf8_lossy(&field[..std::mem::take(&mut filled)]);
                    record.cells.push(cell.trim().trim_matches(['"', '\'']).replace('\u{a0}', " "));
                    if record_end {
                        return Some(record);
                    }
                }
            }
        }
    });
    all.filter(|record| {
        // Markdown has a row of dashes under the heading.
        let is_rule = record.cells.iter().any(|cell| cell.contains("--"))
            && record.cells.iter().all(|cell| cell.trim_matches(['-', ':']).is_empty());
        record.cells.iter().any(|cell| !cell.is_empty()) && !is_rule && !record.cells[0].starts_with("# ")
    })
}

/// What a cell of the heading says of an end: `pnd-ad`, `host pnd-ad`, `VGA pin`, `from`.
struct EndTitle {
    column: usize,
    side: Option<Side>,
    /// Empty if the cells name it.
    connector: String,
}

impl EndTitle {
    fn new(column: usize, cell: &str) -> Self {
        let (mut side, mut connector) = (None, Vec::new());
        for word in brief(cell).to_lowercase().split([' ', '(', ')', ':', '_', '=']) {
            match word {
                // Alone, it opens a line of an oscilloscope's settings.
                "source" if plain(cell) == word => {}
                "host" | "from" | "source" | "pc" | "computer" | "laptop" => side = Some(Side::Host),
                "display" | "monitor" | "to" | "projector" | "sink" | "screen" | "tv" => {
                    side = Some(Side::Display)
                }
                "" | "pin" | "pins" | "#" | "no" | "no." | "nr" | "number" | "contact" | "end" | "side" => {}
                "plug" | "socket" | "receptacle" | "jack" | "connector" | "port" | "male" | "female" => {}
                _ => connector.push(word.to_owned()),
            }
        }
        Self { column, side, connector: connector.join("-") }
    }

    fn is_sure(&self) -> bool {
        Connector::named(&self.connector).is_some() || self.side.is_some() && self.connector.is_empty()
    }

    fn is_near(&self) -> bool {
        names().any(|name| strsim::jaro_winkler(&self.connector, name) > 0.85)
    }
}

/// The connector that a cell such as `vga:6` names.
fn prefix(cell: &str) -> Option<&str> {
    cell.split_once(':')
        .map(|(prefix, _)| prefix)
        .filter(|prefix| !["host", "display", "monitor"].contains(&plain(prefix).as_str()))
}

struct Heading {
    delimiter: u8,
    /// The records before the first wire.
    skipped: usize,
    record: Record,
    /// The host's first.
    ends: [EndTitle; 2],
}

fn end_titles(cells: &[String]) -> Option<[EndTitle; 2]> {
    let titles = cells.iter().take(32).enumerate().map(|(column, cell)| EndTitle::new(column, cell));
    let (mut sure, others): (Vec<_>, Vec<_>) = titles.partition(EndTitle::is_sure);
    // An oscilloscope's channel may be called `vga`, but not `pnd-ad`: beside that, any title is a misspelt end.
    if let [only] = &sure[..] {
        let is_pnd = ["pnd", "p&d", "m1-"].iter().any(|start| only.connector.starts_with(start));
        let other = others.iter().position(EndTitle::is_near).or(is_pnd.then_some(0))?;
        sure.extend(others.into_iter().nth(other));
    }
    sure.sort_by_key(|title| title.column);
    let mut ends: [EndTitle; 2] = sure.into_iter().take(2).collect::<Vec<_>>().try_into().ok()?;
    if ends[0].side == Some(Side::Display) || ends[1].side == Some(Side::Host) {
        ends.reverse();
    }
    Some(ends)
}

fn heading(text: &str) -> Option<Heading> {
    let with = |delimiter: u8| {
        records(text, delimiter).take(ROWS_ABOVE_HEADING).enumerate().find_map(|(index, mut record)| {
            let is_pin = |cell: &String| prefix(cell).and_then(Connector::named).is_some();
            if record.cells.len() >= 2 && record.cells[..2].iter().all(is_pin) {
                record.cells.clear();
                return Some(Heading {
                    delimiter,
                    skipped: index,
                    record,
                    ends: [0, 1].map(|column| EndTitle::new(column, "")),
                });
            }
            // Samples have a column of times, and wires have none.
            let is_timed = record.cells.iter().any(|cell| cell.to_lowercase().starts_with("time"));
            Some(Heading {
                delimiter,
                skipped: index + 1,
                ends: end_titles(&record.cells).filter(|_| !is_timed)?,
                record,
            })
        })
    };
    DELIMITERS.into_iter().filter(|&delimiter| text.contains(char::from(delimiter))).find_map(with)
}

pub(super) fn is_meant(text: &str) -> bool {
    // A VCD's names may stand between commas or tabs, which are among its codes and spaces.
    !text.trim_start().starts_with('$') && heading(text).is_some()
}

/// Columns with other titles are the user's own, unless they look like a slip.
fn properties(heading: &Heading) -> Result<Vec<(usize, Property)>, Fault> {
    let mut found = Vec::new();
    let is_end = |column| heading.ends.iter().any(|end| end.column == column);
    for (column, title) in heading.record.cells.iter().enumerate().filter(|(column, _)| !is_end(*column)) {
        let lower = brief(title).to_lowercase().replace('²', "2").replace('ω', "ohm");
        let words =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "wire", "cable"].contains(word));
        let words = words.map(|word| match word {
            "metre" | "metres" | "meter" | "meters" => "m",
            "foot" | "feet" => "ft",
            "inch" | "inches" => "in",
            "ohms" => "ohm",
            _ => word,
        });
        let key = words.collect::<Vec<_>>().join("_").replace("gauge_awg", "awg");
        let judged =
            PROPERTIES.iter().filter(|(_, property)| *property != Property::Remark).map(|(name, _)| *name);
        let is_slip = |near: &&str| {
            key.starts_with("length") || strsim::damerau_levenshtein(&key, near) <= near.len().div_ceil(5)
        };
        if let Some((_, property)) = PROPERTIES.iter().find(|(name, _)| *name == key) {
            found.push((column, *property));
        } else if let Some(near) = nearest(&key, judged).into_iter().find(is_slip) {
            let known = listed(PROPERTIES.iter().map(|(name, _)| name));
            let why = format!(
                "`{}` is not a column of a wiring list; did you mean `{near}`?\n  help: the columns are {known}",
                brief(title)
            );
            return Err(Fault::new(why).at(heading.record.line));
        }
    }
    Ok(found)
}

fn cell(record: &Record, column: usize) -> &str {
    record.cells.get(column).map_or("", String::as_str)
}

/// The connector in a column's title, or else the first in its cells that is not the `other` end's.
fn connector(
    heading: &Heading,
    end: &EndTitle,
    rows: &[Record],
    other: Option<Connector>,
) -> Result<Connector, Fault> {
    let at = |line: usize| move |why: String| Fault::new(why).at(line);
    if !end.connector.is_empty() {
        return named(&end.connector).map_err(at(heading.record.line));
    }
    let mut found = None;
    for (name, line) in rows.iter().filter_map(|row| Some((prefix(cell(row, end.column))?, row.line))) {
        found = Some(named(name).map_err(at(line))?);
        if found != other {
            break;
        }
    }
    let why =
        "the connectors are not named\n  help: title the two columns with them, the host's first: pnd-ad,vga";
    found.ok_or_else(|| Fault::new(why).at(heading.record.line))
}

pub(super) fn read(text: &str) -> Result<Parsed, Fault> {
    let heading = heading(text).ok_or_else(|| {
        Fault::new("there is no heading\n  help: title two columns with the connectors, the host's first: pnd-ad,vga")
    })?;
    let rows: Vec<Record> = records(text, heading.delimiter).skip(heading.skipped).collect();
    let host = connector(&heading, &heading.ends[0], &rows, None)?;
    let mut parsed = ([host, connector(&heading, &heading.ends[1], &rows, Some(host))?], Vec::new());
    let properties = properties(&heading)?;
    let width = heading.record.cells.len();
    for record in
        rows.iter().filter(|record| !record.cells[0].starts_with('#') && record.cells != heading.record.cells)
    {
        let fault = |why: String| Fault::new(why).at(record.line);
        if width > 0 && record.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(fault(
                "this row has more cells than the heading\n  help: put a cell that holds a comma in quotes"
                    .to_owned(),
            ));
        }
        let mut make = Make::default();
        properties
            .iter()
            .try_for_each(|&(column, property)| make.set(property, cell(record, column)))
            .map_err(fault)?;
        row::add(
            &mut parsed,
            heading.ends.each_ref().map(|end| cell(record, end.column)),
            &make,
            record.line,
        )?;
    }
    // A length that is given once, or always the same, is the cable's.
    let lengths_m: Vec<f64> = parsed.1.iter().filter_map(|wire| wire.make.length_m).collect();
    if let Some(&length_m) = lengths_m.first().filter(|first| lengths_m.iter().all(|other| other == *first)) {
        parsed.1.iter_mut().for_each(|wire| wire.make.length_m = Some(length_m));
    }
    row::at_least_one(parsed)
}
