//! What the files that people write have in common, be they EDIDs, scenarios or descriptions: TOML as a tree,
//! quantities, and mistakes that know their line.

mod tree;
mod unit;
mod values;

use std::io;
use std::path::Path;

pub(crate) use tree::{Entry, Table, Value, table};
pub(crate) use unit::NEWTONS_PER_KGF;
pub use unit::Unit;
pub(crate) use values::{choice, each, flag, known_format, optional, plain, required, text};

use crate::Error;

/// Far more than any wiring list or device description needs.
pub(crate) const LONGEST_DESCRIPTION_BYTES: usize = 256 << 10;

/// What is wrong with a file, before it is known which file that is.
#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    /// 0 if it is no line in particular.
    pub line: usize,
    pub why: String,
}

impl Fault {
    pub fn new(why: impl Into<String>) -> Self {
        Self { line: 0, why: why.into() }
    }

    pub fn at(self, line: usize) -> Self {
        Self { line, ..self }
    }

    pub fn unreadable(name: &str, error: &io::Error) -> Self {
        Self::new(match error.kind() {
            io::ErrorKind::NotFound => "there is no such file; check the path".to_owned(),
            // Not every system says so itself.
            _ if Path::new(name).is_dir() => "this is a directory; name a file inside it".to_owned(),
            _ => format!("cannot be read: {error}"),
        })
    }

    fn known_line(&self) -> Option<usize> {
        (self.line > 0).then_some(self.line)
    }

    pub fn in_description(self, name: &str) -> Error {
        Error::Description { name: name.to_owned(), line: self.known_line(), why: self.why }
    }

    pub fn in_edid(self, name: &str) -> Error {
        Error::Edid { name: name.to_owned(), line: self.known_line(), why: self.why }
    }

    pub fn in_scenario(self, name: &str) -> Error {
        Error::Scenario { name: name.to_owned(), line: self.known_line(), why: self.why }
    }
}

/// The text of a wiring list or a device description.
pub(crate) fn description_text(content: &[u8]) -> Result<String, Fault> {
    if content.len() > LONGEST_DESCRIPTION_BYTES {
        return Err(Fault::new(
            "this is over 256 kB, too long for a wiring list or a device description; keep to one cable or device",
        ));
    }
    Ok(plugdisplay_capture::decode_text(content))
}

/// The keys and table headings that lines begin with, if `text` opens as TOML does. It may be cut off.
pub(crate) fn opening_keys(text: &str) -> Vec<&str> {
    fn key(line: &str) -> Option<&str> {
        let key = match line.strip_prefix('[') {
            Some(heading) => heading.trim_start_matches('[').split_once(']')?.0,
            None => line.split_once('=')?.0,
        };
        Some(key.trim().trim_matches('"'))
            .filter(|key| key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)))
    }
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .next()
        .and_then(key)
        .map(|first| [first].into_iter().chain(lines.filter_map(key)).collect())
        .unwrap_or_default()
}
