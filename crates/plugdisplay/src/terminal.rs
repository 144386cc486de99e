//! The styles and the layout of text for a terminal.

use anstyle::{AnsiColor, Style};

use crate::Severity;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();

pub(crate) const fn of_severity(severity: Severity) -> Style {
    match severity {
        Severity::Error => AnsiColor::Red.on_default().bold(),
        Severity::Warning => AnsiColor::Yellow.on_default().bold(),
        Severity::Note => AnsiColor::Cyan.on_default(),
    }
}

/// Lays out `rows` under a dim heading. `sides` has `<` or `>` for each column: where its cells lean.
pub(crate) fn table<const N: usize>(
    indent: &str,
    sides: &str,
    heading: [&str; N],
    rows: &[[String; N]],
) -> String {
    let heading = heading.map(str::to_owned);
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().chain([&heading]).map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).zip(sides.chars()).map(|((cell, width), side)| match side {
            '>' => format!("{cell:>width$}"),
            _ => format!("{cell:<width$}"),
        });
        cells.collect::<Vec<_>>().join("   ").trim_end().to_owned()
    };
    let head = format!("{indent}{DIM}{}{DIM:#}\n", line(&heading));
    rows.iter().fold(head, |text, row| text + indent + &line(row) + "\n")
}

/// The words of `text` in lines of at most `columns`.
pub(crate) fn folded(text: &str, columns: usize) -> Vec<String> {
    flow(text.split(' '), " ", columns)
}

/// Lines of at most `columns`, with `joint` between the items of each. No item is broken.
pub(crate) fn flow(
    items: impl IntoIterator<Item = impl Into<String>>,
    joint: &str,
    columns: usize,
) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items.into_iter().map(Into::into) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + joint.len() + item.chars().count() <= columns => {
                line.extend([joint, &item])
            }
            _ => lines.push(item),
        }
    }
    lines
}

/// A styled label and the text after it, folded between words. A line of options stays whole, to be pasted.
pub(crate) fn wrapped(label: &str, style: Style, text: &str, columns: usize) -> String {
    const INDENT: &str = "    ";
    let (prose, options) =
        text.split_once(": --map ").map_or((text, None), |(prose, options)| (prose, Some(options)));
    let (mut out, mut used) = (format!("{style}{label}{style:#}"), label.chars().count());
    for (number, word) in prose.split(' ').enumerate() {
        let length = word.chars().count();
        if number > 0 && used + 1 + length > columns {
            out += "\n";
            out += INDENT;
            used = INDENT.len();
        } else if number > 0 {
            out += " ";
            used += 1;
        }
        out += word;
        used += length;
    }
    out.extend(options.map(|options| format!(":\n{INDENT}--map {options}")));
    out + "\n"
}
