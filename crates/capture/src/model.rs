//! The signal model that every format is read into.

use std::fmt;
use std::sync::Arc;

/// One stream of values. Ids are dense, from 0 to [`Header::signal_count`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SignalId(u32);

impl SignalId {
    /// The position of this signal in a table of all signals.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`index`](Self::index).
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(u32::try_from(index).unwrap_or(u32::MAX))
    }
}

/// A name for a signal of 1 to 64 logic bits.
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The scopes around it, outermost first. May be empty.
    pub scope: Arc<[String]>,
    /// The name without range or escape. An array element or a lone bit of a bus keeps its index: `tmds[0]`.
    pub name: String,
    /// The left and right bound as declared: `(9, 0)` for `[9:0]`. When present it spans `width` bits.
    pub range: Option<(i64, i64)>,
    /// The number of bits.
    pub width: u32,
    /// Its values. Aliases share one signal.
    pub signal: SignalId,
    /// Whether it is declared as a parameter, generic or constant.
    pub constant: bool,
}

impl Variable {
    /// The scopes and the name, joined by dots.
    pub fn path(&self) -> String {
        let parts: Vec<&str> = self.scope.iter().chain([&self.name]).map(String::as_str).collect();
        parts.join(".")
    }
}

/// The kind of a waveform file, whatever compression or text encoding is around it.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// Value change dump, IEEE 1364.
    Vcd,
    /// GTKWave's Fast Signal Trace.
    Fst,
    /// GHDL's own waveform format.
    Ghw,
    /// A sigrok session, `.sr`.
    Sigrok,
    /// A logic analyser's table of levels, as sigrok, Saleae and Kingst write it.
    Csv,
    /// Saleae Logic 2's binary export, a file for each channel.
    Saleae,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vcd => "VCD",
            Self::Fst => "FST",
            Self::Ghw => "GHW",
            Self::Sigrok => "sigrok session",
            Self::Csv => "CSV",
            Self::Saleae => "Saleae binary",
        })
    }
}

/// What a file declares before its first value.
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    /// The kind of file.
    pub format: Format,
    /// The unit of [`Change::time`].
    pub tick_s: f64,
    /// The file counts samples and does not give their rate, so `tick_s` is a stand-in of 1 µs.
    pub tick_is_assumed: bool,
    /// The time that the file's own viewer shows for tick 0. It is negative before a trigger.
    pub start_s: f64,
    /// The logic variables of up to 64 bits, in the order of declaration.
    pub variables: Vec<Variable>,
    /// The number of distinct signals behind the variables.
    pub signal_count: usize,
    /// The names of an analyser's analogue channels, which only [`Capture::voltages`](crate::Capture::voltages)
    /// reads.
    pub analog_channels: Vec<String>,
}

/// A signal takes a value. Bit 0 is the rightmost bit as written, whichever way the range runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// When, in ticks of [`Header::tick_s`].
    pub time: u64,
    /// The bits that are `1` or `H`.
    pub value: u64,
    /// The bits that are `x`, `z`, `U`, `W` or `-`. They are 0 in `value`.
    pub unknown: u64,
    /// Which signal.
    pub signal: SignalId,
}
