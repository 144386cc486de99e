//! Every field of every block, in words. The names are those of the TOML, with their units moved behind.

use plugdisplay_core::edid::{BLOCK_BYTES, Edid};

use super::source::{self, TYPE, UNKNOWN_BYTES};
use super::text::beside;
use crate::document::{Table, Value};
use crate::terminal::BOLD;
use crate::terminal::flow;
use crate::words::printable;

const INDENT: usize = 24;

pub(super) fn blocks(edid: &Edid<'_>, columns: usize) -> String {
    let block = |(index, block): (usize, &Table)| {
        // Structure 2.0 takes the room of two blocks.
        let number = index + usize::from(edid.is_structure_2() && index > 0);
        let undeclared = if number * BLOCK_BYTES < edid.declared_bytes() {
            ""
        } else {
            "   not declared, so no host reads it"
        };
        let fields = flow(phrases(block, columns.saturating_sub(2)), " ", columns.saturating_sub(2));
        let fields: String = fields.iter().map(|line| format!("  {line}\n")).collect();
        format!(
            "{BOLD}Block {number}: {}{BOLD:#}{undeclared}\n{fields}{}",
            block.title,
            records(block, 1, columns)
        )
    };
    source::blocks(edid).iter().enumerate().map(block).collect::<Vec<_>>().join("\n")
}

fn records(outer: &Table, depth: usize, columns: usize) -> String {
    let room = columns.saturating_sub(INDENT);
    let inner = outer.entries.iter().filter_map(|entry| entry.value.records()).flatten();
    let record = |record: &Table| {
        let lines: Vec<String> =
            record.remark.iter().cloned().chain(flow(phrases(record, room), " ", room)).collect();
        beside(&format!("{}{}", "  ".repeat(depth), record.title), INDENT, &lines)
            + &records(record, depth + 1, columns)
    };
    inner.map(record).collect()
}

/// A record's own fields, with semicolons between. One that is longer than `room` comes word by word.
fn phrases(record: &Table, room: usize) -> Vec<String> {
    let own = record.entries.iter().filter(|entry| entry.key != TYPE && entry.value.records().is_none());
    let phrases: Vec<String> = own.filter_map(|entry| phrase(&entry.key, &entry.value)).collect();
    let punctuated = phrases
        .iter()
        .enumerate()
        .map(|(index, phrase)| printable(phrase) + if index + 1 < phrases.len() { ";" } else { "" });
    punctuated
        .flat_map(|phrase| {
            if phrase.chars().count() > room {
                phrase.split(' ').map(str::to_owned).collect()
            } else {
                vec![phrase]
            }
        })
        .collect()
}

pub(super) fn phrase(key: &str, value: &Value) -> Option<String> {
    const UNITS: [(&str, &str); 9] = [
        ("_mhz", " MHz"),
        ("_khz", " kHz"),
        ("_hz", " Hz"),
        ("_mm", " mm"),
        ("_cm", " cm"),
        ("_nits", " cd/m²"),
        ("_kbps", " kbit/s"),
        ("_percent", " % of the peak"),
        ("", ""),
    ];
    let (stem, unit) = UNITS.iter().find_map(|(suffix, unit)| Some((key.strip_suffix(suffix)?, unit)))?;
    let name = stem.replace('_', " ");
    Some(match value {
        Value::Flag(positive) if key.ends_with("_positive") => {
            format!("{} polarity {}", &key[..1], if *positive { '+' } else { '−' })
        }
        Value::Flag(false) => return None,
        Value::Text(text) if text.is_empty() => return None,
        Value::Flag(true) => name,
        // An empty 4:2:0 map stands for every format.
        Value::List(members) if members.is_empty() => return (key == "positions").then(|| "all".to_owned()),
        Value::Table(runs) if key == UNKNOWN_BYTES => {
            let runs = runs.entries.iter().map(|run| format!("from byte {}: {}", run.key, words(&run.value)));
            format!("not understood, {}", runs.collect::<Vec<_>>().join(", "))
        }
        Value::Table(_) if key.starts_with("wrong_") => name,
        _ if key == "text" => words(value),
        _ => format!("{name} {}{unit}", words(value)),
    })
}

fn words(value: &Value) -> String {
    match value {
        Value::Text(text) => text.clone(),
        Value::List(members) => members.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Table(table) => {
            let parts = table.entries.iter().map(|entry| format!("{} {}", entry.key, words(&entry.value)));
            parts.collect::<Vec<_>>().join(", ").trim_start_matches("ascii ").to_owned()
        }
        other => other.to_string().trim_matches('"').to_owned(),
    }
}
