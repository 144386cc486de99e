//! `pnd.toml`: the options that belong to a design.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::document::{
    self, Entry, Fault, LONGEST_DESCRIPTION_BYTES, Table, Value, choice, each, flag, optional, text,
};
use crate::edid::Monitors;
use crate::{Error, Mapping, Options, Panel, Picture, Profile};

const FILE_NAME: &str = "pnd.toml";
const KEYS: [&str; 9] = ["format", "mode", "profile", "panel", "allow", "strict", "expect", "edid", "map"];

/// What a `pnd.toml` says.
#[derive(Clone, Debug)]
pub struct Settings {
    options: Options,
    /// The file itself, then those that it names.
    files: Vec<PathBuf>,
}

impl Settings {
    /// The `pnd.toml` for `input`: in its folder or one above, up to the top of its repository, or else in the
    /// current folder.
    pub fn find(input: &Path) -> Option<PathBuf> {
        let input = input.canonicalize().unwrap_or_default();
        let mut is_inside = true;
        let folders = input
            .ancestors()
            .skip(1)
            .take_while(|folder| std::mem::replace(&mut is_inside, !folder.join(".git").exists()));
        let found = folders
            .map(|folder| folder.join(FILE_NAME))
            .chain([FILE_NAME.into()])
            .find(|path| path.is_file())?;
        let here = Path::new(".").canonicalize().unwrap_or_default();
        Some(found.strip_prefix(here).map_or(found.clone(), Path::to_owned))
    }

    /// Reads the file, and the picture and the EDIDs that it names.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (name, mut content) = (path.display().to_string(), Vec::new());
        let read = File::open(path)
            .and_then(|file| file.take(LONGEST_DESCRIPTION_BYTES as u64 + 1).read_to_end(&mut content));
        read.map_err(|error| Fault::unreadable(&name, &error).in_description(&name))?;
        let mut settings = Self::parse(&name, &content, path.parent().unwrap_or(Path::new("")))?;
        settings.files.insert(0, path.to_owned());
        Ok(settings)
    }

    /// The same from memory. `name` stands for it in reports, and the files that it names lie in `folder`.
    pub fn parse(name: &str, content: &[u8], folder: &Path) -> Result<Self, Error> {
        let read =
            document::description_text(content).and_then(|text| Self::read(&Table::parse(&text)?, folder));
        let mut settings = read.map_err(|fault| fault.in_description(name))?;
        settings.options.settings = Some(name.to_owned());
        Ok(settings)
    }

    fn read(document: &Table, folder: &Path) -> Result<Self, Fault> {
        document.allow_only(&KEYS, "in pnd.toml")?;
        document::known_format(document)?;
        let (mut options, mut files) = (Options::default(), Vec::new());
        options.mode =
            optional(document, "mode", |entry| text(entry)?.parse().map_err(|why| entry.fault(why)))?;
        let profiles: Vec<_> = Profile::ALL.iter().map(|&profile| (profile.name(), profile)).collect();
        options.profile = optional(document, "profile", |entry| Ok(choice(entry, &profiles, "profiles")?.1))?
            .unwrap_or_default();
        let panels: Vec<_> = Panel::ALL.iter().map(|&panel| (panel.name(), panel)).collect();
        options.panel = optional(document, "panel", |entry| Ok(choice(entry, &panels, "panels")?.1))?;
        options.strict = optional(document, "strict", flag)?.unwrap_or(false);
        for entry in document.get("allow").into_iter().flat_map(each) {
            options.allow.extend(crate::rules::find(&text(&entry)?).map_err(|why| entry.fault(why))?);
        }
        options.map = optional(document, "map", map)?.unwrap_or_default();
        let mut file = |entry: &Entry| Ok::<_, Fault>(files.push_mut(folder.join(text(entry)?)).clone());
        options.expect = optional(document, "expect", |entry| {
            Picture::open(&file(entry)?).map_err(|why| entry.fault(why))
        })?;
        options.edid = optional(document, "edid", |entry| {
            Monitors::open(&file(entry)?).map_err(|why| entry.fault(why))
        })?;
        Ok(Self { options, files })
    }

    /// The files that were read, which no output may replace.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// `given`, with what it leaves open taken from these settings. Allowed rules add up.
    /// [`Profile::Auto`] counts as left open, so whoever asked for it by name sets it again.
    pub fn under(&self, mut given: Options) -> Options {
        let kept = self.options.clone();
        let unmapped: Vec<Mapping> = kept
            .map
            .into_iter()
            .filter(|kept| given.map.iter().all(|given| given.role != kept.role))
            .collect();
        given.map.extend(unmapped);
        given.allow.extend(kept.allow);
        Options {
            mode: given.mode.or(kept.mode),
            profile: if given.profile == Profile::Auto { kept.profile } else { given.profile },
            panel: given.panel.or(kept.panel),
            strict: given.strict || kept.strict,
            expect: given.expect.or(kept.expect),
            edid: given.edid.or(kept.edid),
            settings: kept.settings,
            ..given
        }
    }
}

fn map(entry: &Entry) -> Result<Vec<Mapping>, Fault> {
    let Value::Table(roles) = &entry.value else {
        return Err(entry.fault("write [map], and under it a line for each role, such as hsync = \"tb.hs\""));
    };
    roles
        .entries
        .iter()
        .map(|role| format!("{}={}", role.key, text(role)?).parse().map_err(|why| role.fault(why)))
        .collect()
}
