//! The values of a scenario. Each refusal has the line, and says what is allowed there.

use crate::document::{Entry, Fault, Unit};
pub(super) use crate::document::{choice, flag, optional, plain, required};
use crate::words::listed;

pub(super) const SECOND_NS: u64 = 1_000_000_000;
pub(super) const TIMES_NS: &[(&str, f64)] =
    &[("s", 1e9), ("ms", 1e6), ("us", 1e3), ("ns", 1.0), ("min", 60e9), ("h", 3600e9)];

pub(in crate::simulate) fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name)
}

/// A number with one of `units`, from 0 to `most`.
pub(super) fn quantity(entry: &Entry, units: &[(&str, f64)], most: &str) -> Result<u64, Fault> {
    let read = |text: &str| {
        let text = text.trim().replace(['µ', 'μ'], "u");
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = &text[number.len()..];
        let (_, scale) = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit))?;
        Unit::number(number).map(|number| number * scale).filter(|value| value.is_finite())
    };
    match entry.value.word().and_then(|text| read(&text)) {
        Some(value) if value >= 0.0 && Some(value) <= read(most) => Ok(value.round() as u64),
        Some(_) => Err(entry.fault(format!("it must be from 0 to {most}"))),
        None => Err(entry.fault(format!(
            "give a number and its unit in quotes, such as \"1.5 {}\"\n  help: the units are {}",
            units[0].0,
            listed(units.iter().map(|(name, _)| name))
        ))),
    }
}

pub(super) fn time_ns(entry: &Entry) -> Result<u64, Fault> {
    quantity(entry, TIMES_NS, "24 h")
}
