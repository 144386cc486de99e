//! The values of keys. Each refusal has the line, and says what is allowed there.

use super::{Entry, Fault, Table, Value};
use crate::words::{listed, nearest};

/// The one version of the files that users keep. Keys are added within it, and none is changed or removed.
const FORMAT: &str = "1";

/// Refuses a document that a later release has made.
pub(crate) fn known_format(document: &Table) -> Result<(), Fault> {
    match document.get("format").filter(|format| format.value.word().as_deref() != Some(FORMAT)) {
        Some(format) => {
            Err(format.fault(format!("this version reads format {FORMAT}\n  help: a newer pnd may read it")))
        }
        None => Ok(()),
    }
}

pub(crate) fn text(entry: &Entry) -> Result<String, Fault> {
    entry.value.word().ok_or_else(|| entry.fault("write text in quotes"))
}

/// Each member of a list as an entry of its own. Any other value is a list of one.
pub(crate) fn each(entry: &Entry) -> Vec<Entry> {
    let Value::List(members) = &entry.value else { return vec![entry.clone()] };
    let member = |(index, member): (usize, &Value)| Entry {
        key: entry.key.clone(),
        value: member.clone(),
        line: entry.member_lines.get(index).copied().unwrap_or(entry.line),
        member_lines: Vec::new(),
    };
    members.iter().enumerate().map(member).collect()
}

pub(crate) fn required<'a>(
    table: &'a Table,
    key: &str,
    place: &str,
    example: &str,
) -> Result<&'a Entry, Fault> {
    let missing =
        || Fault::new(format!("{place} needs `{key}`\n  help: such as {key} = {example}")).at(table.line);
    table.get(key).ok_or_else(missing)
}

pub(crate) fn optional<T>(
    table: &Table,
    key: &str,
    read: impl FnOnce(&Entry) -> Result<T, Fault>,
) -> Result<Option<T>, Fault> {
    table.get(key).map(read).transpose()
}

pub(crate) fn flag(entry: &Entry) -> Result<bool, Fault> {
    match entry.value {
        Value::Flag(flag) => Ok(flag),
        _ => Err(entry.fault("write true or false, without quotes")),
    }
}

/// A name as it is compared: capitals, spaces, underscores and American spelling make no difference.
pub(crate) fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-").replace("color", "colour")
}

/// One of `choices`, which are the `kinds` of a refusal.
pub(crate) fn choice<'a, T: Copy>(
    entry: &Entry,
    choices: &[(&'a str, T)],
    kinds: &str,
) -> Result<(&'a str, T), Fault> {
    let typed = plain(&entry.value.word().unwrap_or_default());
    choices.iter().copied().find(|(name, _)| plain(name) == typed).ok_or_else(|| {
        let names = choices.iter().map(|(name, _)| *name);
        let guess = nearest(&typed, names.clone()).first().map(|near| format!("; did you mean `{near}`?"));
        entry.fault(format!(
            "this name is not known{}\n  help: the {kinds} are {}",
            guess.unwrap_or_default(),
            listed(names)
        ))
    })
}
