//! Hot-plugging on someone else's hardware: the order of +5 V, the monitor's answer, the EDID's reading and
//! the video (P&D §3, Appendix D).

mod record;
pub(crate) mod sequence;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::roles::{Piece, Role};
use crate::terminal::{BOLD, DIM};
use crate::words::{counted, si};
pub(crate) use record::Recorder;

const MAX_ROWS: usize = 24;

/// One pin, as discovery found it.
#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub role: Role,
    pub path: String,
    pub piece: Piece,
    pub active_low: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pins {
    pub pins: Vec<Pin>,
    /// DDC was recorded, so that its silence means something.
    pub has_ddc_wires: bool,
}

impl Pins {
    pub fn name(&self, signals: &mut BTreeMap<Role, String>) {
        signals.extend(self.pins.iter().map(|pin| (pin.role, pin.path.clone())));
    }
}

/// What happens on the pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EventKind {
    /// The host supplies +5 V.
    Plus5vOn,
    /// It stops.
    Plus5vOff,
    /// The monitor raises hot-plug detect, or P&D's charge power.
    HotplugOn,
    /// It drops.
    HotplugOff,
    /// The host has read a block of the EDID since then.
    EdidRead,
    /// The video starts.
    VideoOn,
    /// It stops.
    VideoOff,
}

impl EventKind {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Plus5vOn => "+5 V on",
            Self::Plus5vOff => "+5 V off",
            Self::HotplugOn => "monitor plugged in",
            Self::HotplugOff => "monitor gone",
            Self::EdidRead => "EDID read",
            Self::VideoOn => "video on",
            Self::VideoOff => "video off",
        }
    }
}

/// An [`EventKind`] and its time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub time_s: f64,
    /// What.
    pub event: EventKind,
}

/// The events for a terminal.
pub(crate) fn text(events: &[Event]) -> String {
    let row = |Event { time_s, event }: &Event| {
        let words = event.words();
        let style = if matches!(event, EventKind::HotplugOn | EventKind::HotplugOff) {
            BOLD
        } else {
            anstyle::Style::new()
        };
        format!("  {DIM}{:>12}{DIM:#}  {style}{words}{style:#}\n", si(*time_s, "s"))
    };
    let more = events
        .len()
        .checked_sub(MAX_ROWS)
        .filter(|&more| more > 0)
        .map(|more| format!("  and {}\n", counted(more as u64, "more event")));
    events.iter().take(MAX_ROWS).map(row).chain(more).collect()
}
