//! A virtual monitor. It takes a waveform of a DVI, HDMI or VGA link, with no set-up, and gives the
//! picture, the timing, and every fault with its cause and clause.
//!
//! ```
//! use plugdisplay::{Capture, Frame, Options, Verdict};
//!
//! // `Capture::open` reads a file; this is the built-in sample.
//! let mut dump = Vec::new();
//! plugdisplay::demo::write_sample(&mut dump)?;
//! let capture = Capture::from_reader("sample", std::io::Cursor::new(dump))?;
//!
//! let mut frames: Vec<Frame> = Vec::new();
//! let report = plugdisplay::check(capture, &Options::default(), &mut frames)?;
//! assert_eq!(report.verdict, Verdict::Fail);
//! assert_eq!(report.findings[0].rule, "tmds/disparity");
//! assert_eq!((frames[0].picture.width(), frames[0].picture.height()), (640, 480));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Data flows one way, in batches, and memory follows the frame and not the file:
//!
//! ```text
//! file ─▶ signals ─▶ roles ─▶ pixel stream ─▶ frames, timing ─▶ findings ─▶ report
//!        capture    discover  receive         monitor           rules
//! ```

pub mod bench;
pub mod cable;
mod check;
pub mod connector;
pub mod ddc;
pub mod demo;
pub mod device;
mod discover;
mod document;
pub mod edid;
mod error;
mod expect;
mod finding;
pub mod generate;
pub mod hotplug;
mod input;
pub mod label;
mod link;
pub mod mode;
mod monitor;
pub mod output;
mod panel;
mod picture;
mod profile;
mod receive;
pub mod report;
mod roles;
pub mod rules;
mod settings;
pub mod simulate;
mod statistics;
mod stream;
mod svg;
mod terminal;
mod vector;
mod words;

pub use check::{Feed, Monitor, Options, Progress, Sink, check};
pub use error::Error;
pub use finding::{Finding, Place};
pub use input::Input;
pub use monitor::{MeasuredAxis, Measurement};
pub use picture::{Frame, Picture};
pub use plugdisplay_capture::{self as capture, Capture};
pub use plugdisplay_core::panel::Panel;
pub use plugdisplay_core::rule::{Profile, Rule, Severity};
pub use plugdisplay_core::timing;
pub use report::{Report, Verdict};
pub use roles::{Link, Mapping, MappingError, Role};
pub use settings::Settings;
pub use words::printable;
