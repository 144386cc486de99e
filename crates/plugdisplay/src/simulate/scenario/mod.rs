//! A scenario's file: the host here, the displays in `models`, and the steps in `steps`.

mod models;
mod plugging;
mod steps;
mod values;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use plugdisplay_core::hotplug::ibm::Adapter;
use plugdisplay_core::hotplug::{HostOptions, Receptacle};

use crate::Error;
use crate::document::{Fault, Table};
pub(super) use models::Model;
pub(super) use plugging::{Make, Plugging};
pub(super) use steps::{Action, Order, POWERS, Step};
pub(super) use values::name_of;
use values::{SECOND_NS, choice, flag, optional, quantity, required, time_ns};

const LONGEST_FILE_BYTES: u64 = 1 << 20;
/// After the last step, long enough for every timer of the standards.
const USUAL_TAIL_NS: u64 = 70 * SECOND_NS;

const KEYS: [&str; 5] = ["format", "host", "duration", "display", "step"];
const PND_KEYS: [&str; 4] = ["max_pixel_clock", "patience", "dvi", "command_layer"];
const HOSTS: &[(&str, HostKind)] = &[
    ("pnd-ad", HostKind::Pnd(HostOptions::new(Receptacle::PndAd))),
    ("pnd-d", HostKind::Pnd(HostOptions::new(Receptacle::PndD))),
    ("pnd-a", HostKind::Pnd(HostOptions::new(Receptacle::PndA))),
    ("vga", HostKind::Ibm(Adapter::Vga)),
    ("xga", HostKind::Ibm(Adapter::Xga)),
    ("xga2", HostKind::Ibm(Adapter::Xga2)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HostKind {
    Pnd(HostOptions),
    Ibm(Adapter),
}

/// A host, some displays, and what is done to them when.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(super) name: String,
    pub(super) host_name: &'static str,
    pub(super) host: HostKind,
    pub(super) command_layer: bool,
    pub(super) duration_ns: u64,
    pub(super) displays: Vec<Model>,
    /// In order of time.
    pub(super) steps: Vec<Step>,
    /// The files that a trace must not replace.
    pub(super) inputs: Vec<PathBuf>,
}

impl Scenario {
    /// Reads a scenario. The EDID files that it names are looked for beside it.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Fault::unreadable(&name, &error).in_scenario(&name))?;
        let mut scenario = Self::read(&name, file, path.parent().unwrap_or(Path::new("")))?;
        scenario.inputs.push(path.to_owned());
        Ok(scenario)
    }

    /// The same from any stream, with EDID files in the working directory. `name` stands for it in reports.
    pub fn from_reader(name: &str, toml: impl Read) -> Result<Self, Error> {
        Self::read(name, toml, Path::new(""))
    }

    fn read(name: &str, toml: impl Read, folder: &Path) -> Result<Self, Error> {
        let mut content = Vec::new();
        let parsed = match toml.take(LONGEST_FILE_BYTES + 1).read_to_end(&mut content) {
            Err(error) => Err(Fault::unreadable(name, &error)),
            Ok(length) if length as u64 > LONGEST_FILE_BYTES => {
                Err(Fault::new("this is over 1 MB, and so no scenario; a trace goes to `pnd check`"))
            }
            Ok(_) => Table::parse(&plugdisplay_capture::decode_text(&content)),
        };
        parsed
            .and_then(|document| Self::parse(name, &document, folder))
            .map_err(|fault| fault.in_scenario(name))
    }

    fn parse(name: &str, document: &Table, folder: &Path) -> Result<Self, Fault> {
        crate::document::known_format(document)?;
        document.allow_only(&[&KEYS[..], &PND_KEYS].concat(), "a scenario")?;
        let (host_name, mut host) =
            choice(required(document, "host", "a scenario", "\"pnd-ad\"")?, HOSTS, "hosts")?;
        match &mut host {
            HostKind::Pnd(options) => configure(options, document)?,
            HostKind::Ibm(_) => document.allow_only(&KEYS, "a scenario with an IBM host")?,
        }
        let mut catalogue = models::Catalogue::new(document.get("display"), folder)?;
        let duration_ns = optional(document, "duration", time_ns)?;
        let steps = steps::parse(document.get("step"), host, duration_ns, &mut catalogue)?;
        Ok(Self {
            name: name.to_owned(),
            host_name,
            host,
            command_layer: optional(document, "command_layer", flag)?.unwrap_or(false),
            duration_ns: duration_ns.unwrap_or(steps.last().map_or(0, |step| step.at_ns) + USUAL_TAIL_NS),
            displays: catalogue.used,
            steps,
            inputs: catalogue.files,
        })
    }
}

fn configure(options: &mut HostOptions, document: &Table) -> Result<(), Fault> {
    if let Some(entry) = document.get("max_pixel_clock") {
        options.max_pixel_clock_hz = quantity(entry, &[("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)], "600 MHz")?;
    }
    if let Some(entry) = document.get("patience") {
        options.patience_ns = quantity(entry, values::TIMES_NS, "30 s")?;
    }
    options.dvi = optional(document, "dvi", flag)?.unwrap_or(false);
    Ok(())
}
