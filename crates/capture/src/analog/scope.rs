//! Oscilloscopes' CSV. Their headings differ and their data does not: rows of numbers to the end of the file.

use super::{Channel, MAX_SAMPLES, Times, too_large};
use crate::error::Failure;
use crate::text::number;

const LEAST_ROWS: usize = 8;

struct Dialect {
    /// `None` for runs of spaces.
    separator: Option<char>,
    /// The columns that hold data; a Tektronix TBS has its settings in the others.
    columns: Vec<usize>,
    /// Other columns hold words.
    has_words: bool,
}

impl Dialect {
    fn cells<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let Some(separator) = self.separator else { return line.split_whitespace().collect() };
        let mut quoted = false;
        let is_separator = |c: char| {
            quoted ^= c == '"';
            c == separator && !quoted
        };
        line.split(is_separator).map(|cell| cell.trim().trim_matches('"').trim()).collect()
    }

    fn row(&self, cells: &[&str]) -> Option<Vec<f64>> {
        self.columns.iter().map(|&column| number(cells.get(column)?)).collect()
    }

    /// From a row near the end, which is data in every dialect. The very last may be cut.
    fn of(lines: &[&str]) -> Option<Self> {
        let late: Vec<&str> = lines
            .iter()
            .rev()
            .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
            .skip(1)
            .take(LEAST_ROWS - 2)
            .copied()
            .collect();
        let separator = [';', '\t', '|', ',']
            .into_iter()
            .find(|&separator| late.iter().all(|line| line.contains(separator)));
        let mut dialect = Self { separator, columns: Vec::new(), has_words: false };
        let cells = dialect.cells(late.first()?);
        dialect.columns = (0..cells.len()).filter(|&column| number(cells[column]).is_some()).collect();
        dialect.has_words = cells.iter().filter(|cell| !cell.is_empty()).count() > dialect.columns.len();
        ((separator.is_some() || !dialect.has_words)
            && !dialect.columns.is_empty()
            && late.iter().all(|line| dialect.row(&dialect.cells(line)).is_some()))
        .then_some(dialect)
    }

    /// The index of the first line of data, and the columns from there on.
    fn data(&self, lines: &[&str]) -> Result<(usize, Vec<Vec<f64>>), Failure> {
        let last = lines.iter().rposition(|line| line.contains(|c: char| c.is_ascii_digit())).unwrap_or(0);
        let (mut first, mut columns) = (0, vec![Vec::new(); self.columns.len()]);
        for (index, line) in lines.iter().enumerate() {
            let cells = self.cells(line);
            let cell = |column: &usize| cells.get(*column).copied().unwrap_or_default();
            let is_early = columns[0].len() < LEAST_ROWS;
            match self.row(&cells) {
                Some(row) => columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value)),
                None if index >= last || cells.iter().all(|cell| cell.is_empty()) => {}
                None if is_early && number(cell(&self.columns[0])).is_none() => {
                    columns.iter_mut().for_each(Vec::clear);
                    first = index + 1;
                }
                // Agilent's first points have a time and no value.
                None if is_early && self.columns[1..].iter().all(|column| cell(column).is_empty()) => {}
                None => {
                    let why = format!(
                        "line {} is not {} numbers as the others are; mend or delete it",
                        index + 1,
                        columns.len()
                    );
                    return Err(Failure::malformed(why));
                }
            }
        }
        Ok((first, columns))
    }
}

/// The factor that a heading such as `(mV)` or `Time [us]` gives its column.
fn scale(heading: &str) -> Option<f64> {
    let unit = heading.rsplit(['(', '[']).next()?.trim_end_matches([')', ']']).trim().to_lowercase();
    match unit.as_str() {
        "s" | "v" | "second" | "seconds" | "volt" | "volts" | "sequence" => Some(1.0),
        "ms" | "mv" => Some(1e-3),
        "us" | "µs" | "μs" | "uv" | "µv" => Some(1e-6),
        "ns" => Some(1e-9),
        "ps" => Some(1e-12),
        _ => None,
    }
}

pub(crate) fn read(text: &str) -> Result<Vec<Channel>, Failure> {
    // A line's place takes the room of four samples.
    let rows = text.bytes().filter(|&byte| byte == b'\n').count();
    if rows > MAX_SAMPLES / 4 {
        return Err(too_large());
    }
    let lines: Vec<&str> = text.lines().collect();
    let Some(mut dialect) = Dialect::of(&lines) else { return Ok(Vec::new()) };
    if rows.saturating_mul(dialect.columns.len()) > MAX_SAMPLES {
        return Err(too_large());
    }
    let (first, mut columns) = match dialect.data(&lines) {
        Err(_) if dialect.has_words => return Ok(Vec::new()),
        data => data?,
    };
    // Whole numbers alone are a dump of bytes or words, not of volts.
    if columns[0].len() < LEAST_ROWS || columns.iter().flatten().all(|value| value.fract() == 0.0) {
        return Ok(Vec::new());
    }

    let heading: Vec<Vec<&str>> = lines[..first]
        .iter()
        .filter(|line| !line.trim().is_empty())
        .take(256)
        .map(|line| dialect.cells(line))
        .filter(|cells| cells.iter().any(|cell| !cell.is_empty()))
        .collect();
    let settings: Vec<Vec<&str>> = lines.iter().take(64).map(|line| dialect.cells(line)).collect();
    let setting = |key: &str| {
        settings
            .iter()
            .find(|cells| cells.first().is_some_and(|cell| cell.eq_ignore_ascii_case(key)))?
            .get(1)?
            .rsplit(':')
            .next()
    };
    // The last two rows of the heading name the columns and their units, in either order.
    let above = |column: usize| {
        heading
            .iter()
            .rev()
            .take(2)
            .filter_map(move |cells| cells.get(column).copied())
            .filter(|cell| !cell.is_empty())
    };
    for (values, &column) in columns.iter_mut().zip(&dialect.columns) {
        let factor = above(column).find_map(scale).unwrap_or(1.0);
        values.iter_mut().for_each(|value| *value *= factor);
    }

    let rises = |at: &usize| {
        columns.len() > 1 && columns[*at].is_sorted() && columns[*at].first() < columns[*at].last()
    };
    let is_titled =
        |at: &usize| above(dialect.columns[*at]).any(|title| title.to_lowercase().starts_with("time"));
    let times = match (0..columns.len()).filter(is_titled).chain([0]).find(rises) {
        Some(at) => {
            dialect.columns.remove(at);
            time_base(columns.remove(at), &heading, setting("Sample Interval").and_then(number))
        }
        None if dialect.has_words => return Ok(Vec::new()),
        None => Times::Unknown,
    };
    let count = columns.len();
    let channel = |(number, (values, &column)): (usize, (Vec<f64>, &usize))| {
        let is_name = |cell: &&str| {
            !cell.contains(':')
                && cell.contains(char::is_alphanumeric)
                && (scale(cell).is_none() || cell.trim_start_matches(['(', '[']).contains(['(', '[']))
        };
        let named = above(column).find(is_name).and_then(|cell| cell.split(['(', '[']).next()).map(str::trim);
        let name = setting("Source")
            .filter(|source| count == 1 && !source.is_empty())
            .or(named)
            .map_or(format!("{}", number + 1), str::to_owned);
        let name = if name.parse::<u8>().is_ok() { format!("CH{name}") } else { name };
        Channel {
            name,
            times: times.clone(),
            volts: values.into_iter().map(|value| value as f32).collect(),
            is_logic: false,
        }
    };
    Ok(columns.into_iter().zip(&dialect.columns).enumerate().map(channel).collect())
}

fn time_base(times: Vec<f64>, heading: &[Vec<&str>], stated_step_s: Option<f64>) -> Times {
    // Rigol counts rows, and gives the time base beside the units.
    let beside = |key: &str| {
        heading.windows(2).find_map(|rows| {
            number(rows[1].get(rows[0].iter().position(|cell| cell.eq_ignore_ascii_case(key))?)?)
        })
    };
    if let (Some(start_s), Some(step_s)) = (beside("Start"), beside("Increment")) {
        return Times::Even { start_s: start_s + times[0] * step_s, step_s };
    }
    let (start_s, mean_step_s) = (times[0], (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64);
    // Times are printed with few digits, so they stray from an even step, or even repeat.
    let slack_s = (0.26 * mean_step_s).max(1e-5 * start_s.abs().max(times[times.len() - 1].abs()));
    if times
        .iter()
        .enumerate()
        .any(|(row, time_s)| (time_s - start_s - row as f64 * mean_step_s).abs() > slack_s)
    {
        return Times::Listed(times.into());
    }
    Times::Even {
        start_s,
        step_s: stated_step_s
            .filter(|step_s| (step_s / mean_step_s - 1.0).abs() < 1e-3)
            .unwrap_or(mean_step_s),
    }
}
