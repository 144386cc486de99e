//! What the first lines of a table say: its delimiter, its channels and its time base.

use super::cells::{self, Cells, Lines};
use super::clock::{Clock, TimeTitle};
use crate::error::{Failure, quote};
use crate::{Format, Header, channels, sigrok};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Lines that are looked at: comments, titles, and the rows that show which columns hold levels.
const FIRST_LINES: usize = 256;

/// Where the rows keep what.
#[derive(Clone)]
pub(super) struct Layout {
    pub delimiter: u8,
    /// The lines before the first row.
    pub heading_lines: u64,
    pub clock: Clock,
    /// The column of each signal.
    pub columns: Vec<usize>,
    /// The names that sigrok gives the columns in a comment, and the rate if each row is a sample.
    pub channel_names: Vec<String>,
    pub row_rate_hz: Option<u64>,
}

pub(super) struct Heading {
    delimiter: u8,
    titles: Vec<String>,
    /// From sigrok's comments.
    channel_names: Vec<String>,
    rate_hz: Option<u64>,
    heading_lines: usize,
    rows: Vec<Vec<u8>>,
    /// Why the lines stopped, if not at the end.
    damage: Option<String>,
}

impl Heading {
    /// `None` if the text is no logic analyser's table.
    pub fn find(mut text: Lines) -> Result<Option<Self>, Failure> {
        let mut lines = Vec::new();
        while lines.len() < FIRST_LINES
            && let Some(line) = text.next()?
        {
            lines.push(line.to_vec());
        }
        let damage = text.damage().map(|damage| damage.detail);
        let (mut channel_names, mut rate_hz) = (Vec::new(), None);
        for (index, line) in lines.iter().enumerate() {
            if cells::is_blank(line) || is_comment(line) {
                read_comment(&cells::text(line), &mut channel_names, &mut rate_hz);
                continue;
            }
            // After sigrok's comments the titles may be the channels' names, or missing.
            let is_announced = !channel_names.is_empty();
            let (delimiter, mut titles) = split(line);
            let is_row = is_announced
                && titles.iter().all(|cell| cells::decimal(cell.as_bytes()).is_some())
                && titles != channel_names;
            if is_row {
                titles = vec![String::new(); titles.len()];
                if titles.len() > channel_names.len() {
                    titles[0] = "time".to_owned();
                }
            }
            let mut heading_lines = index + usize::from(!is_row);
            // A row of units may follow the titles.
            let has_no_digit = |line: &Vec<u8>| !line.iter().any(u8::is_ascii_digit);
            heading_lines += usize::from(lines.get(heading_lines).is_some_and(has_no_digit));
            let rows = lines[heading_lines..].iter().filter(|line| !cells::is_blank(line)).cloned().collect();
            let heading = Self {
                delimiter,
                titles,
                channel_names: channel_names.clone(),
                rate_hz,
                heading_lines,
                rows,
                damage: damage.clone(),
            };
            if heading.is_from_an_analyser() || is_announced && (is_row || heading.names_the_channels()) {
                return Ok(Some(heading));
            }
        }
        let no_table = "this CSV of sigrok's has no table of levels; give the .sr itself";
        if channel_names.is_empty() { Ok(None) } else { Err(Failure::unsupported(no_table)) }
    }

    fn has_title(&self, wanted: &str) -> bool {
        self.titles.iter().any(|title| title.eq_ignore_ascii_case(wanted))
    }

    fn times(&self) -> impl Iterator<Item = (usize, TimeTitle)> {
        self.titles.iter().enumerate().filter_map(|(column, title)| Some((column, TimeTitle::parse(title)?)))
    }

    fn names_the_channels(&self) -> bool {
        self.channel_names.iter().any(|name| self.has_title(name))
    }

    fn is_decoded(&self) -> bool {
        self.has_title("packet id")
            || self.has_title("analyzer name")
            || self.has_title("start_time") && self.has_title("type")
    }

    fn is_from_an_analyser(&self) -> bool {
        let is_timed = self.titles.len() > 1
            && self.times().any(|(_, title)| title != TimeTitle::NoUnit || !self.level_columns().is_empty());
        let is_sigroks = self.titles.len() > 1 || !self.channel_names.is_empty();
        is_timed || self.is_decoded() || is_sigroks && self.has_title("logic")
    }

    /// The columns that hold levels. One damaged row does not disqualify a column; it is reported later.
    fn level_columns(&self) -> Vec<usize> {
        let (mut levels, mut cells) = (vec![0; self.titles.len()], Cells::new(self.delimiter));
        for row in &self.rows {
            cells.split(row);
            levels
                .iter_mut()
                .zip(cells.iter())
                .for_each(|(count, cell)| *count += usize::from(cells::level(cell).is_some()));
        }
        // sigrok titles an analogue column with its unit.
        let is_labelled = self.has_title("logic");
        let is_level = |column: &usize| {
            let title = &self.titles[*column];
            let mostly =
                levels[*column] >= self.rows.len() - self.rows.len().div_ceil(8) && levels[*column] > 0;
            if is_labelled {
                title.eq_ignore_ascii_case("logic")
            } else {
                mostly && TimeTitle::parse(title).is_none()
            }
        };
        (0..self.titles.len()).filter(is_level).collect()
    }

    /// The columns of numbers that are not all whole.
    fn analogue_columns(&self) -> Vec<usize> {
        let (mut has_fraction, mut cells) = (vec![false; self.titles.len()], Cells::new(self.delimiter));
        for row in &self.rows {
            cells.split(row);
            for (has_fraction, cell) in has_fraction.iter_mut().zip(cells.iter()) {
                *has_fraction |= cells::decimal(cell).is_some_and(|number| number.fract() != 0.0);
            }
        }
        (0..self.titles.len())
            .filter(|&column| has_fraction[column] && TimeTitle::parse(&self.titles[column]).is_none())
            .collect()
    }

    pub fn interpret(&self) -> Result<(Header, Layout), Failure> {
        let refuse = |why: &str| Err(Failure::unsupported(why));
        if self.is_decoded() {
            return refuse(
                "this is a protocol analyser's table of bytes, not a waveform; export the channels themselves with Export Data, as CSV or binary",
            );
        }
        if self.times().count() > 1 {
            return refuse(
                "each channel has its own column of times; export it again with one row for each change",
            );
        }
        if self.titles.iter().any(|title| title.to_lowercase().starts_with("data[")) {
            return refuse("all channels are packed into one number; export it again with a column for each");
        }
        let Some(first_row) = self.rows.first() else {
            let why = self
                .damage
                .clone()
                .unwrap_or_else(|| format!("there are no rows after line {}", self.heading_lines));
            return Err(Failure::malformed(format!("{why}; export it again")));
        };
        let columns = self.level_columns();
        if columns.is_empty() {
            return refuse("this table holds no logic channel; analogue ones need 8 rows or more");
        }
        let clock = self.clock(first_row)?;
        let name = |&column: &usize| {
            let channel = column - usize::from(clock.column().is_some_and(|time| time < column));
            let title = Some(&self.titles[column]).filter(|title| {
                !["", "logic", "v", "v dc"].iter().any(|unit| title.eq_ignore_ascii_case(unit))
            });
            title.or(self.channel_names.get(channel)).cloned().unwrap_or_else(|| format!("D{channel}"))
        };
        let header = channels::header(
            Format::Csv,
            columns.iter().map(name),
            clock.tick_s(self.rate_hz),
            clock.start_s(),
        )?;
        let header = Header { analog_channels: self.analogue_columns().iter().map(name).collect(), ..header };
        let row_rate_hz = self.rate_hz.filter(|_| !matches!(clock, Clock::Timed { .. }));
        Ok((
            header,
            Layout {
                channel_names: self.channel_names.clone(),
                row_rate_hz,
                delimiter: self.delimiter,
                heading_lines: self.heading_lines as u64,
                clock,
                columns,
            },
        ))
    }

    fn clock(&self, first_row: &[u8]) -> Result<Clock, Failure> {
        let Some((column, title)) = self.times().next() else { return Ok(Clock::Rows) };
        let mut cells = Cells::new(self.delimiter);
        cells.split(first_row);
        let first = cells::decimal(cells.get(column)).ok_or_else(|| {
            let (time, line) = (quote(cells.get(column)), self.heading_lines);
            Failure::malformed(format!(
                "the first time after line {line} is {time}; times must be plain numbers, not dates or text"
            ))
        })?;
        Clock::of_column(column, title, first, self.rate_hz).ok_or_else(|| {
            let line = self.heading_lines;
            Failure::malformed(format!(
                "the times have no unit; in line {line}, title them `Time [s]`, `[ms]`, `[us]` or `[ns]`"
            ))
        })
    }
}

fn is_comment(line: &[u8]) -> bool {
    let text = cells::text(line);
    let text = text.trim_start_matches(|c: char| c == '"' || c.is_whitespace());
    text.starts_with('#') || text.strip_prefix(';').is_some_and(|rest| rest.starts_with(char::is_whitespace))
}

/// The delimiter that gives the most cells, and those cells.
fn split(line: &[u8]) -> (u8, Vec<String>) {
    let with = |delimiter| {
        let mut cells = Cells::new(delimiter);
        cells.split(line);
        (
            delimiter,
            cells
                .iter()
                .map(|cell| cells::text(cell).trim_matches('"').trim().to_owned())
                .collect::<Vec<_>>(),
        )
    };
    DELIMITERS
        .map(with)
        .into_iter()
        .reduce(|best, other| if other.1.len() > best.1.len() { other } else { best })
        .unwrap_or_default()
}

/// Takes `; Channels (2/8): scl, sda` and `; Samplerate: 1 MHz`, also after a spreadsheet has made cells
/// of them.
fn read_comment(comment: &str, channel_names: &mut Vec<String>, rate_hz: &mut Option<u64>) {
    let Some((key, value)) = comment.split_once(':') else { return };
    let key = key.trim_start_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    let mut values = value
        .split(DELIMITERS.map(char::from))
        .map(|value| value.trim_matches('"').trim())
        .filter(|value| !value.is_empty());
    if key.starts_with("channels") && key.contains('/') {
        *channel_names = values.map(str::to_owned).collect();
    } else if key == "samplerate" {
        *rate_hz = values.next().and_then(sigrok::rate_hz).filter(|&rate_hz| rate_hz > 0);
    }
}
