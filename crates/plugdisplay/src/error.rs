//! Why a check could not be made. A link with faults is no error: that is a [`Report`](crate::Report).

use std::io;
use std::path::PathBuf;

/// Each message names the file, and says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The capture cannot be read.
    #[error(transparent)]
    Capture(#[from] plugdisplay_capture::Error),
    /// The capture holds nothing that could be checked.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    NoVideo {
        /// The capture.
        name: String,
        /// What was seen instead.
        why: String,
    },
    /// The link's fields are larger than the monitor holds.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    TooLarge {
        /// The capture.
        name: String,
        /// Their size, the limit and the likely cause.
        why: String,
    },
    /// A signal that was named by hand is not there, or does not fit its role.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    Mapping {
        /// The capture.
        name: String,
        /// Which mapping, and what is wrong with it.
        why: String,
    },
    /// A file is of no kind that can be checked.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    UnknownInput {
        /// The file.
        name: String,
        /// What it is not.
        why: String,
    },
    /// An EDID cannot be read from a file, or built from one.
    #[error("{name}{}: {why}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Edid {
        /// The file.
        name: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong.
        why: String,
    },
    /// A scenario cannot be read.
    #[error("{name}{}: {why}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Scenario {
        /// The file.
        name: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong, and what is allowed there.
        why: String,
    },
    /// A wiring list, a device description or a `pnd.toml` cannot be read.
    #[error("{name}{}: {why}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Description {
        /// The file.
        name: String,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong, and what is allowed there.
        why: String,
    },
    /// A connector, a pin or a label is not known, or cannot be drawn.
    #[error("{why}")]
    #[non_exhaustive]
    Connector {
        /// What was asked for, and what there is.
        why: String,
    },
    /// A waveform or a network analyser's file lacks something that a check needs.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    Bench {
        /// The file.
        name: String,
        /// What is missing, and the option that settles it.
        why: String,
    },
    /// A rule id is not in the catalogue.
    #[error("there is no rule `{id}`; {remedy}")]
    #[non_exhaustive]
    UnknownRule {
        /// The id as typed.
        id: String,
        /// The nearest ids, or where to find them all.
        remedy: String,
    },
    /// A picture cannot be read.
    #[error("{}: {why}\n  help: give a PNG, JPEG, BMP or PNM picture", path.display())]
    #[non_exhaustive]
    Picture {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        why: String,
    },
    /// The signal that was asked for cannot be made.
    #[error("{why}")]
    #[non_exhaustive]
    Generate {
        /// What cannot be combined, and what to do about it.
        why: String,
    },
    /// An option does not fit the link that was found.
    #[error("{name}: {why}")]
    #[non_exhaustive]
    Options {
        /// The capture.
        name: String,
        /// Which option, and what to do.
        why: String,
    },
    /// An output cannot be written.
    #[error("{}: cannot write: {source}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What went wrong.
        source: io::Error,
    },
    /// A [`Sink`](crate::Sink) of the caller's ended the check.
    #[error(transparent)]
    Sink(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    pub(crate) fn connector(why: impl Into<String>) -> Self {
        Self::Connector { why: why.into() }
    }

    pub(crate) fn generate(why: impl ToString) -> Self {
        Self::Generate { why: why.to_string() }
    }
}
