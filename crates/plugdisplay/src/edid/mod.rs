//! EDIDs as people keep them: read from any form, shown, checked, edited and built.
//!
//! ```
//! use plugdisplay::edid::{self, Dump, Support};
//! use plugdisplay::timing::Mode;
//! use plugdisplay::{Options, Verdict};
//!
//! let toml = "name = 'Panel'\nmodes = ['1280x720@60', '640x480@60']";
//! let monitor = edid::build("example", toml.as_bytes())?.dump;
//! assert_eq!(monitor.check(&Options::default()).verdict, Verdict::Pass);
//!
//! let mode: Mode = "720p".parse()?;
//! assert!(matches!(monitor.edid().support(&mode.timing), Support::Listed(_)));
//!
//! let renamed = edid::build("edited", monitor.toml().replace("Panel", "Projector").as_bytes())?;
//! assert_eq!(renamed.dump.edid().name(), Some("Projector"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Dump`] owns the bytes, and [`Edid`] decodes them. [`Monitors`] says whether a mode will work on one
//! monitor, or on how many of a folder.

mod compatibility;
mod compatibility_text;
mod details;
mod forms;
mod json;
mod meaning;
mod monitors;
mod source;
mod text;
pub(crate) mod verdicts;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use compatibility::{Better, Compatibility, Judgement, Outcome, Share, Signal};
pub use forms::Form;
pub use json::Identity;
pub(crate) use meaning::Meaning;
pub use monitors::Monitors;
pub use plugdisplay_core::edid::{
    Edid, Flaw, Input, Listing, NotEdid, Obstacle, RangeLimits, Record, Source, Support, Version, Ycbcr420,
};

use crate::document::Fault;
use crate::finding::{Finding, Ledger, Place, rules};
use crate::{Capture, Error, Options, Profile, Report};

rules! {
    NOT_PND = Warning "edid/not-pnd", "P&D §3.1",
        "Under the pnd profile, a digital monitor's EDID is 1.x.",
        "a P&D host turns TMDS on only for structure 2.0 at A2h; serve that too, built with version = \"2.0\"";
}

/// More than any log needs. The rest of a longer file is not searched.
pub(crate) const LONGEST_FILE_BYTES: usize = 64 << 20;

/// The bytes of one monitor's EDID, and where they came from. It serialises as `pnd edid show --json`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dump {
    file: String,
    label: Option<String>,
    bytes: Vec<u8>,
}

impl Dump {
    /// Takes the bytes of an EDID, which may be broken. `name` stands for their source in reports.
    pub fn new(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        Edid::parse(&bytes).map_err(|error| Fault::new(error.to_string()).in_edid(name))?;
        Ok(Self { file: name.to_owned(), label: None, bytes })
    }

    /// Every EDID in a file, whatever its form, or those that are read in a capture of DDC. There is at least one.
    pub fn open(path: &Path) -> Result<Vec<Self>, Error> {
        let name = path.display().to_string();
        let file = || File::open(path).map_err(|error| Fault::unreadable(&name, &error).in_edid(&name));
        // A pipe cannot be read twice.
        if !path.is_file() && !path.is_dir() {
            return Self::from_reader(&name, file()?);
        }
        let found = file().and_then(|file| Self::at_least_one(&name, &read_all(&name, file)?));
        found.or_else(|error| Capture::open(path).map_or(Err(error), crate::ddc::edids))
    }

    /// The same from standard input, memory or any other stream, of which the first 64 MB count.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Vec<Self>, Error> {
        let content = read_all(name, reader)?;
        Self::at_least_one(name, &content).or_else(|error| {
            Capture::from_reader(name, io::Cursor::new(content)).map_or(Err(error), crate::ddc::edids)
        })
    }

    fn at_least_one(name: &str, content: &[u8]) -> Result<Vec<Self>, Error> {
        let dumps = Self::find(name, content)?;
        let why = match content {
            _ if !dumps.is_empty() => return Ok(dumps),
            [] => {
                "it is empty\n  help: a connector under /sys/class/drm has an empty EDID while nothing is plugged in"
            }
            _ => {
                "there is no EDID in it; one starts with 00 FF FF FF FF FF FF 00, or with 20 if it is structure 2.0\n  \
                 help: give the bytes, a hex dump, Base64, Intel HEX, source code, a capture of DDC, or a log such as `xrandr --verbose` prints"
            }
        };
        Err(Fault::new(why).in_edid(name))
    }

    /// Every EDID in `content`, of which there may be none.
    pub(crate) fn find(name: &str, content: &[u8]) -> Result<Vec<Self>, Error> {
        let found = forms::find(content).map_err(|fault| fault.in_edid(name))?;
        Ok(found
            .into_iter()
            .map(|found| Self { file: name.to_owned(), label: found.label, bytes: found.bytes })
            .collect())
    }

    /// The decoded view.
    pub fn edid(&self) -> Edid<'_> {
        Edid::parse(&self.bytes).expect("a dump is made only from bytes that parse")
    }

    /// Whose it is.
    pub fn identity(&self) -> Identity {
        Identity::of(self)
    }

    /// All that it says, for a terminal `columns` wide, with ANSI styles.
    pub fn text(&self, columns: usize) -> String {
        text::sheet(self, columns)
    }

    pub(crate) fn meanings(&self) -> Vec<Meaning> {
        meaning::of_each_byte(&self.edid())
    }

    /// Named fields, from which [`build`] makes the very same bytes.
    pub fn toml(&self) -> String {
        source::toml(&source::document(&self.edid()))
    }

    /// The content of a file that holds it in `form`.
    pub fn to_form(&self, form: Form) -> Vec<u8> {
        form.write(&self.bytes)
    }

    /// Checks it. If `options` has a mode, that is judged against it too.
    pub fn check(&self, options: &Options) -> Report {
        let mut ledger = Ledger::default();
        findings(&self.edid()).into_iter().for_each(|finding| ledger.push(finding));
        if options.profile == Profile::Pnd
            && !self.edid().is_structure_2()
            && self.edid().input() == Input::Digital
        {
            let message = format!("this is EDID {}, and not structure 2.0", self.edid().version());
            ledger.push(Finding::new(&NOT_PND, Place::at_byte(18), message));
        }
        crate::profile::judge_edid(&self.edid(), options.profile, &mut ledger);
        let compatibility =
            options.mode.map(|mode| Monitors::from(vec![self.clone()]).judge(&mode.timing, None));
        compatibility.iter().flat_map(Compatibility::findings).for_each(|finding| ledger.push(finding));
        Report {
            edid: Some(Identity::of(self)),
            evidence: crate::report::evidence::Evidence {
                edid: options.illustrate.then(|| self.bytes.clone()),
                ..Default::default()
            },
            compatibility,
            ..Report::new(self.file.clone(), ledger, options)
        }
    }
}

/// What is wrong with `edid`, the worst first. Each rule comes once for each severity, with a count.
pub fn findings(edid: &Edid<'_>) -> Vec<Finding> {
    let mut ledger = Ledger::default();
    edid.check(|flaw| {
        let finding = Finding::new(flaw.rule, Place::at_byte(flaw.offset), flaw.message.to_string());
        let finding = finding.graded(flaw.severity).counting(1, "place");
        ledger.add(if edid.is_structure_2() {
            finding.citing("EDID version 3, structure 2.0")
        } else {
            finding
        });
    });
    ledger.into_sorted()
}

/// A new EDID.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// Its bytes.
    pub dump: Dump,
    /// What had to be decided on the way, such as a mode that needed DisplayID.
    pub notes: Vec<String>,
}

/// Builds an EDID from TOML: all of its fields, or just a name and some modes.
///
/// The result is what was asked for, even if that is broken; [`Dump::check`] tells.
pub fn build(name: &str, toml: impl Read) -> Result<Built, Error> {
    let content = read_all(name, toml)?;
    let (bytes, notes) = source::build(&plugdisplay_capture::decode_text(&content)).map_err(|fault| {
        let is_edid =
            forms::find(&content).is_ok_and(|found| !found.is_empty()) && fault.why.contains("not TOML");
        let mistaken =
            || Fault::new("this is an EDID, and not TOML\n  help: `pnd edid show --toml` turns it into TOML");
        if is_edid { mistaken() } else { fault }.in_edid(name)
    })?;
    Ok(Built { dump: Dump::new(name, bytes)?, notes })
}

fn read_all(name: &str, reader: impl Read) -> Result<Vec<u8>, Error> {
    // Room for a usual file, so that one read takes all of it.
    let mut content = Vec::with_capacity(16 << 10);
    reader
        .take(LONGEST_FILE_BYTES as u64)
        .read_to_end(&mut content)
        .map_err(|error| Fault::unreadable(name, &error).in_edid(name))?;
    Ok(content)
}
