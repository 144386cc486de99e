//! A tree as TOML that is pleasant to edit.

use std::fmt::Write;

use crate::document::{Table, Value};

const COLUMNS: usize = 100;

/// The whole file.
pub(in crate::edid) fn toml(document: &Table) -> String {
    let mut text =
        "# An EDID. After editing, `pnd edid build` works out its lengths, counts and checksums.\n"
            .to_owned();
    write_table(&mut text, document, "");
    text
}

fn write_table(text: &mut String, table: &Table, path: &str) {
    for entry in table.entries.iter().filter(|entry| entry.value.records().is_none()) {
        let _ = writeln!(text, "{} = {}", entry.key, folded(&entry.value, entry.key.len() + 3));
    }
    for entry in &table.entries {
        for record in entry.value.records().unwrap_or_default() {
            let remark = record
                .remark
                .as_ref()
                .map(|remark| format!("  # {}", remark.replace('×', "x")))
                .unwrap_or_default();
            let _ = writeln!(text, "\n[[{path}{}]]{remark}", entry.key);
            write_table(text, record, &format!("{path}{}.", entry.key));
        }
    }
}

fn folded(value: &Value, used_columns: usize) -> String {
    let one_line = value.to_string();
    match value {
        _ if used_columns + one_line.len() <= COLUMNS => one_line,
        Value::Bytes(bytes) => {
            let rows = bytes
                .chunks(16)
                .map(|row| format!("  {}\n", Value::Bytes(row.to_vec()).to_string().trim_matches('"')));
            format!("\"\"\"\n{}\"\"\"", rows.collect::<String>())
        }
        Value::List(members) => {
            let members = members.iter().map(|member| format!("{member},"));
            let rows = crate::terminal::flow(members, " ", COLUMNS - 2);
            format!("[\n{}]", rows.iter().map(|row| format!("  {row}\n")).collect::<String>())
        }
        _ => one_line,
    }
}
