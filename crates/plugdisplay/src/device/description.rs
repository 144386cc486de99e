//! Reads a device description.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::figures::Limit;
use super::requirements::Requirement;
use super::{Kind, Subject, Unit};
use crate::bench::{LevelStandard, Point};
use crate::cable::Contacts;
use crate::document::{
    Entry, Fault, Table, Value, choice, description_text, each, flag, known_format, opening_keys, optional,
    required, text,
};
use crate::label::{AUDIO_CHANNELS, Encoding, Label};
use crate::{Error, Options, Profile, connector};

const KEYS: [&str; 7] = ["format", "device", "connector", "name", "label", "captures", "features"];
const CAPTURE_KEYS: [&str; 7] = ["file", "map", "mode", "point", "sample_rate", "ports", "connector"];
const MOST_FILES: usize = 100;
/// A first-order roll-off has this product of bandwidth and rise time (P&D Table 5-13).
const BANDWIDTH_BY_RISE: f64 = 0.35;

/// A file that is named as evidence.
#[derive(Clone, Debug)]
pub(super) struct Exhibit {
    pub name: String,
    pub path: PathBuf,
    pub line: usize,
    pub options: Options,
}

/// What someone says of their host, monitor or cable, and the files and figures that bear it out.
#[derive(Clone, Debug)]
pub struct Description {
    pub(super) file: String,
    pub(super) name: Option<String>,
    pub(super) subject: Subject,
    /// The label that it has now.
    pub(super) printed: Option<Label>,
    /// Whether it says that it has an item, by the item's id.
    pub(super) claims: BTreeMap<&'static str, bool>,
    /// The levels, range and so on that it claims.
    pub(super) features: Label,
    /// The samples of each figure, by the item's id and the figure's key.
    pub(super) figures: BTreeMap<(&'static str, &'static str), Vec<f64>>,
    pub(super) exhibits: Vec<Exhibit>,
}

/// The table that holds an item's figures. `connector` is a key already.
pub(super) fn table_name(id: &'static str) -> &'static str {
    if id == "connector" { "mating" } else { id }
}

/// The keys under `[features]` by which an item is claimed.
pub(super) fn feature_keys(requirement: &Requirement) -> Vec<&'static str> {
    match requirement.id {
        "audio" => vec!["audio_input", "audio_output"],
        "video_input" => vec!["video_input", "composite"],
        id if requirement.is_main() && id != "label" => vec![id],
        _ => Vec::new(),
    }
}

fn table_of(entry: &Entry) -> Result<&Table, Fault> {
    match &entry.value {
        Value::Table(table) => Ok(table),
        _ => Err(entry.fault(format!(
            "this is a table; write [{}] on a line of its own, and its keys below",
            entry.key
        ))),
    }
}

fn parsed<T: std::str::FromStr<Err: ToString>>(entry: &Entry) -> Result<T, Fault> {
    text(entry)?.parse().map_err(|error: T::Err| entry.fault(error.to_string()))
}

fn choices<T: Copy>(entry: &Entry, named: &[(&str, T)], kinds: &str) -> Result<Vec<T>, Fault> {
    each(entry).iter().map(|member| Ok(choice(member, named, kinds)?.1)).collect()
}

fn sample(entry: &Entry, limit: &Limit) -> Result<f64, Fault> {
    if limit.unit == Unit::Flag {
        return flag(entry).map(f64::from);
    }
    let written = entry.value.word().unwrap_or_default();
    let rise_s = || Unit::Second.parse(&written).filter(|&rise_s| limit.key == "bandwidth" && rise_s > 0.0);
    limit
        .unit
        .parse(&written)
        .or_else(|| Some(BANDWIDTH_BY_RISE / rise_s()?))
        .filter(|value| value.is_finite())
        .ok_or_else(|| {
            let example = limit.unit.show(limit.max.or(limit.min).unwrap_or(1.0));
            entry.fault(format!("give a number and its unit in quotes, such as \"{example}\""))
        })
}

impl Description {
    /// Reads TOML. `name` stands for it in reports, and the files that it names are looked for in `folder`.
    pub fn parse(name: &str, content: &[u8], folder: &Path) -> Result<Self, Error> {
        let document = description_text(content).and_then(|text| Table::parse(&text));
        document
            .and_then(|document| Self::read(name, &document, folder))
            .map_err(|fault| fault.in_description(name))
    }

    /// Whether a file that begins with `text` is meant as one.
    pub(crate) fn may_start_with(text: &str) -> bool {
        let keys = opening_keys(text);
        let marks =
            ["device", "connector", "features", "captures"].iter().filter(|key| keys.contains(key)).count();
        let names_kind = |line: &str| {
            line.split_once('=').is_some_and(|(key, kind)| {
                Kind::NAMED
                    .iter()
                    .any(|(name, _)| kind.trim().trim_start_matches(['"', '\'']).starts_with(name))
                    && key.trim().starts_with("dev")
            })
        };
        marks >= 2 || !keys.is_empty() && text.lines().any(names_kind)
    }

    fn read(name: &str, document: &Table, folder: &Path) -> Result<Self, Fault> {
        known_format(document)?;
        let (_, kind) =
            choice(required(document, "device", "a description", "\"host\"")?, Kind::NAMED, "devices")?;
        let entry = required(document, "connector", "a description", "\"pnd-ad\"")?;
        let subject = connector::named(&text(entry)?).and_then(|connector| Subject::new(kind, connector));
        let subject = subject.map_err(|why| Fault::new(why).at(entry.line))?;
        let requirements = subject.requirements();
        let measured = requirements.iter().filter(|requirement| !subject.limits(requirement.id).is_empty());
        let own_file = subject.own_file();
        let keys: Vec<&str> = KEYS
            .into_iter()
            .chain(own_file)
            .chain(measured.clone().map(|item| table_name(item.id)))
            .collect();
        document.allow_only(&keys, &format!("a {} {}", subject.connector, kind.name()))?;

        let mut description = Self {
            file: name.to_owned(),
            name: optional(document, "name", text)?.filter(|name| !name.trim().is_empty()),
            subject,
            printed: optional(document, "label", parsed)?,
            claims: BTreeMap::new(),
            features: Label::default(),
            figures: BTreeMap::new(),
            exhibits: Vec::new(),
        };
        if let Some(entry) = document.get("features") {
            description.read_features(table_of(entry)?, &requirements)?;
        }
        for (id, entry) in measured.filter_map(|item| Some((item.id, document.get(table_name(item.id))?))) {
            description.read_figures(id, table_of(entry)?)?;
        }
        for entry in
            own_file.into_iter().chain(["captures"]).filter_map(|key| document.get(key)).flat_map(each)
        {
            if description.exhibits.len() == MOST_FILES {
                return Err(Fault::new(format!(
                    "there are over {MOST_FILES} files; name those that show most"
                ))
                .at(entry.line));
            }
            description.exhibits.push(subject.exhibit(&entry, folder)?);
        }
        Ok(description)
    }

    fn read_features(&mut self, table: &Table, requirements: &[Requirement]) -> Result<(), Fault> {
        table
            .allow_only(&requirements.iter().flat_map(feature_keys).collect::<Vec<_>>(), "[features] here")?;
        for requirement in requirements {
            for entry in feature_keys(requirement).into_iter().filter_map(|key| table.get(key)) {
                let claim = self.read_feature(entry)?;
                *self.claims.entry(requirement.id).or_default() |= claim;
            }
        }
        self.features = self
            .features
            .clone()
            .validated()
            .map_err(|error| Fault::new(error.to_string()).at(table.line))?;
        Ok(())
    }

    /// Returns whether the entry says that the device has it.
    fn read_feature(&mut self, entry: &Entry) -> Result<bool, Fault> {
        let features = &mut self.features;
        Ok(match (entry.key.as_str(), &entry.value) {
            ("audio_input" | "audio_output", _) => {
                let (_, channels) = choice(entry, AUDIO_CHANNELS, "kinds of audio")?;
                features.audio.get_or_insert_default()[usize::from(entry.key == "audio_output")] = channels;
                channels > 0
            }
            ("composite", _) => {
                features.composite = flag(entry)?;
                false
            }
            ("analog", Value::Text(_) | Value::List(_)) => {
                features.analog = choices(entry, LevelStandard::NAMED, "levels")?;
                !features.analog.is_empty()
            }
            ("video_input", Value::Text(_) | Value::List(_)) => {
                features.video_input = choices(entry, Encoding::NAMED, "encodings")?;
                !features.video_input.is_empty()
            }
            ("tmds", Value::Text(_)) => {
                features.tmds = Some(parsed(entry)?);
                true
            }
            _ => flag(entry)?,
        })
    }

    fn read_figures(&mut self, id: &'static str, table: &Table) -> Result<(), Fault> {
        let limits = self.subject.limits(id);
        let keys: Vec<&str> = limits.iter().map(|limit| limit.key).chain(["declared"]).collect();
        table.allow_only(&keys, &format!("[{}]", table_name(id)))?;
        if optional(table, "declared", flag)? == Some(true) {
            self.claims.entry(id).or_insert(true);
        }
        for (limit, entry) in limits.iter().filter_map(|limit| Some((limit, table.get(limit.key)?))) {
            let samples = each(entry).iter().map(|member| sample(member, limit)).collect::<Result<_, _>>()?;
            self.figures.insert((id, limit.key), samples);
        }
        Ok(())
    }
}

impl Subject {
    /// The key of the file that only this kind of device has.
    pub(super) fn own_file(self) -> Option<&'static str> {
        match self.kind {
            Kind::Host => None,
            Kind::Monitor => Some("edid"),
            Kind::Cable => Some("wiring"),
        }
    }

    pub(super) fn profile(self) -> Profile {
        if self.is_pnd_a() { Profile::PndA } else { Profile::Pnd }
    }

    fn exhibit(self, entry: &Entry, folder: &Path) -> Result<Exhibit, Fault> {
        let point = if self.kind == Kind::Host { Point::S } else { Point::R };
        let mut options = Options { profile: self.profile(), point, ..Options::default() };
        let mut file = entry;
        if let Value::Table(table) = &entry.value {
            table.allow_only(&CAPTURE_KEYS, "a capture")?;
            file = required(table, "file", "a capture", "\"scope.csv\"")?;
            let members = |key| table.get(key).into_iter().flat_map(each);
            options.map = members("map").map(|member| parsed(&member)).collect::<Result<_, _>>()?;
            options.ports = members("ports").map(|member| parsed(&member)).collect::<Result<_, _>>()?;
            options.mode = optional(table, "mode", parsed)?;
            options.connector =
                optional(table, "connector", |entry| Ok(choice(entry, Contacts::NAMED, "contacts")?.1))?;
            options.point = optional(table, "point", |entry| Ok(choice(entry, Point::NAMED, "points")?.1))?
                .unwrap_or(point);
            options.sample_rate_hz = optional(table, "sample_rate", |entry| {
                let rate_hz = Unit::Hertz
                    .parse(&format!(
                        "{}Hz",
                        text(entry)?
                            .trim()
                            .trim_end_matches("Sa/s")
                            .trim_end_matches("S/s")
                            .trim_end_matches(['H', 'h', 'Z', 'z'])
                    ))
                    .filter(|hz| (1.0..1e15).contains(hz));
                rate_hz.ok_or_else(|| entry.fault("write a rate such as \"2.5 GS/s\""))
            })?;
        }
        let name = text(file)?;
        Ok(Exhibit { path: folder.join(&name), name, line: file.line, options })
    }
}
