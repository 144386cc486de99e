//! Voltages over time, from oscilloscopes, mixed-signal analysers and SPICE. These files are read whole.

pub(crate) mod held;
pub(crate) mod scope;
mod spice;

use std::io::Read;
use std::sync::Arc;

use crate::Error;
use crate::error::Failure;
use crate::input::{GZIP_MAGIC, Gunzip};

/// The most samples of all channels together, which take 2 GB.
pub(crate) const MAX_SAMPLES: usize = 1 << 29;

/// When each sample was taken.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Times {
    /// At a steady rate.
    Even {
        /// The first.
        start_s: f64,
        /// From each to the next.
        step_s: f64,
    },
    /// At these times, which never go back.
    Listed(Arc<[f64]>),
    /// The file does not say.
    Unknown,
}

/// One probe's voltages.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// As the file has it.
    pub name: String,
    /// One for each of `volts`.
    pub times: Times,
    /// Finite, and at least two.
    pub volts: Vec<f32>,
    /// It is a logic channel beside analogue ones, and `volts` are 0 and 1.
    pub is_logic: bool,
}

/// The channels of one capture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waveforms {
    /// The path or name that it was read with.
    pub name: String,
    /// At least one.
    pub channels: Vec<Channel>,
}

impl Waveforms {
    /// Reads an oscilloscope's CSV or an ngspice raw file. `None` says that `bytes` are neither. An analyser's
    /// analogue channels come from [`Capture::voltages`](crate::Capture::voltages).
    ///
    /// # Errors
    ///
    /// If they are one of those, but damaged or too large.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Option<Self>, Error> {
        let unpacked = bytes.starts_with(&GZIP_MAGIC).then(|| read_whole(Gunzip::new(bytes))).transpose();
        let unpacked = unpacked.map_err(|failure| failure.in_file(name))?;
        let channels = match unpacked.as_deref().unwrap_or(bytes) {
            bytes if bytes.starts_with(b"Title:") && bytes.windows(7).any(|word| word == b"Binary:") => {
                spice::read(bytes)
            }
            bytes => match crate::decode_text(bytes) {
                text if text.starts_with("Title:") => spice::read(text.as_bytes()),
                text => scope::read(&text),
            },
        };
        let channels = channels.and_then(checked).map_err(|failure| failure.in_file(name))?;
        Ok((!channels.is_empty()).then(|| Self { name: name.to_owned(), channels }))
    }

    /// Whether it is worth reading the rest of a file that starts so: it has SPICE's mark or many digits, and is
    /// no VCD, whose own fault should be told at once.
    #[doc(hidden)]
    pub fn may_start_with(start: &[u8]) -> bool {
        const UNPACKED_BYTES: u64 = 1 << 20;
        let mut unpacked = Vec::new();
        let start = if start.starts_with(&GZIP_MAGIC) {
            // What comes before any damage is enough to tell.
            Gunzip::new(start).take(UNPACKED_BYTES).read_to_end(&mut unpacked).ok();
            &unpacked
        } else {
            start
        };
        let has_digits = start.iter().filter(|byte| byte.is_ascii_digit()).count() * 16 > start.len();
        start.starts_with(b"Title:") || has_digits && !crate::vcd::is_vcd(Box::new(start)).unwrap_or(false)
    }

    /// One capture of several of one channel each, recorded together. If names repeat, each channel takes its file's.
    #[doc(hidden)]
    pub fn joined(parts: Vec<Self>) -> Self {
        let name = parts.iter().map(|part| part.name.as_str()).collect::<Vec<_>>().join(" + ");
        let names: Vec<&str> =
            parts.iter().flat_map(|part| &part.channels).map(|channel| channel.name.as_str()).collect();
        let repeats = (1..names.len()).any(|at| names[..at].contains(&names[at]));
        let mut channels = Vec::new();
        for part in parts {
            let stem = std::path::Path::new(&part.name).file_stem().unwrap_or_default().to_string_lossy();
            channels.extend(part.channels.into_iter().map(|channel| {
                if repeats { Channel { name: stem.to_string(), ..channel } } else { channel }
            }));
        }
        Self { name, channels }
    }
}

pub(crate) fn checked(channels: Vec<Channel>) -> Result<Vec<Channel>, Failure> {
    for Channel { name, times, volts, .. } in &channels {
        let sound_times = match times {
            Times::Even { start_s, step_s } => start_s.is_finite() && step_s.is_finite() && *step_s > 0.0,
            Times::Listed(times) => {
                times.iter().all(|time| time.is_finite()) && times.is_sorted() && times.first() < times.last()
            }
            Times::Unknown => true,
        };
        if volts.len() < 2 || !sound_times || !volts.iter().all(|volts| volts.is_finite()) {
            return Err(Failure::malformed(format!(
                "channel {name} has too few samples, or times or values that cannot be; export it again"
            )));
        }
    }
    Ok(channels)
}

pub(crate) fn too_large() -> Failure {
    Failure::unsupported("it holds over 500 million samples; export a shorter part")
}

pub(crate) fn floats(bytes: &[u8]) -> impl Iterator<Item = f32> {
    bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes))
}

/// All of a file, if it is no longer than the most samples are.
pub(crate) fn read_whole(bytes: impl Read) -> Result<Vec<u8>, Failure> {
    let mut whole = Vec::new();
    bytes.take(4 * MAX_SAMPLES as u64 + 1).read_to_end(&mut whole)?;
    if whole.len() > 4 * MAX_SAMPLES { Err(too_large()) } else { Ok(whole) }
}
