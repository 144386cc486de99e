//! Waveform files as one streaming signal model. This crate does not know what a display is.
//!
//! ```
//! use plugdisplay_capture::Capture;
//!
//! let dump = "$timescale 1 ns $end $var wire 4 ! count [3:0] $end $enddefinitions $end
//!             #0 bx ! #10 b101 ! #20\n";
//! let capture = Capture::from_reader("example", dump.as_bytes())?;
//! let count = capture.header().variables[0].signal;
//!
//! let mut changes = capture.stream(&[count])?;
//! let mut seen = Vec::new();
//! while let Some(batch) = changes.next_batch()? {
//!     seen.extend(batch.iter().map(|change| (change.time, change.value, change.unknown)));
//! }
//! assert_eq!(seen, [(0, 0, 0b1111), (10, 5, 0)]);
//! assert_eq!((changes.end_time(), changes.damage()), (20, None));
//! # Ok::<(), plugdisplay_capture::Error>(())
//! ```
//!
//! [`Capture`] reads simulators' VCD, FST and GHW and the logic channels of sigrok and Saleae files, plain
//! or gzipped, from files and pipes. [`VcdWriter`] writes VCD
//! with any hierarchy, and [`Writer`] a flat list of signals as VCD, FST or a sigrok session.
//!
//! Bad input never panics. What cannot be opened is an [`Error`]; data that stops early is delivered as
//! far as it goes and then described by a [`Damage`]. The crate that decodes GHW does panic on
//! damaged files, so this one catches that: it needs `panic = "unwind"`, and on first use it wraps the
//! panic hook to keep those panics, and no others, off standard error.

pub mod analog;
mod capture;
mod changes;
mod channels;
mod declare;
mod detect;
mod error;
mod fst;
#[cfg(feature = "ghw")]
mod ghw;
mod input;
mod logic;
mod model;
mod name;
#[cfg(feature = "ghw")]
mod panics;
mod saleae;
mod sigrok;
mod table;
mod text;
mod touchstone;
mod vcd;
mod worker;
mod write;

pub use capture::Capture;
pub use changes::Changes;
pub use error::{Damage, Error, ErrorKind};
pub use model::{Change, Format, Header, SignalId, Variable};
#[doc(hidden)]
pub use text::decode_text;
pub use touchstone::Network;
pub use write::{VcdWriter, Writer};
