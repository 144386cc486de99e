//! An EDID as named fields that a person can edit, and back.
//!
//! ```text
//! bytes ─ describe ─▶ tree ─ print ─▶ TOML ─ parse ─▶ tree ─ (compose) ─ assemble ─▶ bytes
//! ```
//!
//! Both directions follow core's tables. Bits that no field explains are kept beside the fields and
//! written first, so any bytes come back as they were, and an edit always takes effect.

mod assemble;
mod compose;
mod compose_1;
mod compose_2;
mod decode;
mod describe;
mod encode;
mod print;
mod values;

pub(super) use compose::alike;
pub(super) use decode::decode;
pub(super) use describe::{blocks, document};
pub(super) use print::toml;

use crate::document::{Fault, Table};

/// The version of the TOML form. Keys are added within a version, and none is changed or removed.
const FORMAT: f64 = 1.0;

// The keys that are no field of an EDID.
const FORMAT_KEY: &str = "format";
pub(super) const TYPE: &str = "type";
pub(super) const UNKNOWN_BYTES: &str = "unknown_bytes";
const EXTENSION: &str = "extension";
const CUT: &str = "cut_to_bytes";
const OF_BLOCK: &str = "of_block";
const MODE: &str = "mode";
/// The key of a plain value, where that must be a table.
const VALUE: &str = "value";

/// The bytes that `text` describes, and what had to be decided on the way.
pub(super) fn build(text: &str) -> Result<(Vec<u8>, Vec<String>), Fault> {
    let mut document = Table::parse(text)?;
    crate::document::known_format(&document)?;
    document.remove(FORMAT_KEY);
    if document.get("modes").is_some() || document.get("version").is_none() {
        compose::compose(document)
    } else {
        Ok((assemble::document(document)?, Vec::new()))
    }
}
