//! The monitors that a mode is judged against: those in one file, or a whole folder of them.

use std::fs::File;
use std::io;
use std::path::Path;

use super::{Dump, Fault, forms, read_all};
use crate::Error;

/// In a folder, a larger file is taken for something else, such as the index of a collection.
const LONGEST_MEMBER_BYTES: u64 = 1 << 20;

/// The EDIDs of one or many monitors.
#[derive(Clone, Debug)]
pub struct Monitors {
    pub(super) source: String,
    pub(super) dumps: Vec<Dump>,
    /// For a folder, how many of its files hold no EDID.
    pub(super) skipped_files: Option<u64>,
}

impl Monitors {
    /// The byte that gives the levels and syncs of the one monitor's analogue input (E-EDID 1.4 §3.6.1).
    pub(crate) fn analogue_input(&self) -> Option<u8> {
        let [Dump { bytes, .. }] = &self.dumps[..] else { return None };
        if bytes.first()? >> 4 != 2 {
            return bytes.get(0x14).copied().filter(|input| input & 0x80 == 0);
        }
        // EDID 2.0 has two interfaces, of which types 1 and 2 are analogue.
        let kinds = *bytes.get(0x41)?;
        [(kinds >> 4, 0x42), (kinds & 15, 0x46)]
            .into_iter()
            .find(|(kind, _)| matches!(kind, 1 | 2))
            .and_then(|(_, at)| bytes.get(at).copied())
    }

    /// Reads a file in any form, or every file under a folder but hidden ones.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if !path.is_dir() {
            return Dump::open(path).map(Self::from);
        }
        let source = path.display().to_string();
        let (mut folders, mut dumps, mut skipped) = (vec![path.to_owned()], Vec::new(), 0);
        while let Some(folder) = folders.pop() {
            let entries = folder.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>);
            let name = folder.display().to_string();
            for entry in entries.map_err(|error| Fault::unreadable(&name, &error).in_edid(&name))? {
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                // A link to a folder is not followed, since it may lead back up.
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push(entry.path());
                    continue;
                }
                let found = member(&entry.path()).unwrap_or_default();
                skipped += u64::from(found.is_empty());
                // Only shares are reported, so the names would be dead weight.
                dumps.extend(found.into_iter().map(|bytes| Dump { file: String::new(), label: None, bytes }));
            }
        }
        if dumps.is_empty() {
            let why =
                "no file in this folder holds an EDID\n  help: `pnd edid show FILE` says why one is not read";
            return Err(Fault::new(why).in_edid(&source));
        }
        Ok(Self { source, dumps, skipped_files: Some(skipped) })
    }
}

/// The EDIDs in one file of a folder. A pipe or a device is never opened.
fn member(path: &Path) -> Option<Vec<Vec<u8>>> {
    path.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() <= LONGEST_MEMBER_BYTES)?;
    let content = read_all("", File::open(path).ok()?).ok()?;
    Some(forms::find(&content).ok()?.into_iter().map(|found| found.bytes).collect())
}

/// Monitors that are judged each by its name.
impl From<Vec<Dump>> for Monitors {
    fn from(dumps: Vec<Dump>) -> Self {
        Self {
            source: dumps.first().map(|dump| dump.file.clone()).unwrap_or_default(),
            dumps,
            skipped_files: None,
        }
    }
}
