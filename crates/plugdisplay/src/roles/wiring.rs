//! The wires that discovery hands to a receiver.

use plugdisplay_capture::SignalId;

use super::{Link, Role, map_line};
use crate::finding::Finding;

/// Adjacent bits of one signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    pub signal: SignalId,
    pub low_bit: u32,
    pub width: u32,
}

impl Piece {
    pub fn mask(self) -> u64 {
        u64::MAX >> (u64::BITS - self.width)
    }
}

/// A value of up to 64 bits put together from signals, low bits first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Probe(pub Vec<Piece>);

impl Probe {
    pub fn width(&self) -> u32 {
        self.0.iter().map(|piece| piece.width).sum()
    }

    /// Each piece with the bit of the value at which it starts.
    pub fn placed(&self) -> impl Iterator<Item = (u32, Piece)> {
        self.0.iter().scan(0, |next, &piece| Some((std::mem::replace(next, *next + piece.width), piece)))
    }

    pub fn slice(&self, low_bit: u32, width: u32) -> Self {
        let overlap = |(start, piece): (u32, Piece)| {
            let (from, to) = (start.max(low_bit), (start + piece.width).min(low_bit + width));
            (from < to).then(|| Piece { low_bit: piece.low_bit + from - start, width: to - from, ..piece })
        };
        Self(self.placed().filter_map(overlap).collect())
    }
}

/// All that a receiver needs to know to listen to a capture.
#[derive(Clone, Debug)]
pub(crate) struct Roles {
    pub link: Link,
    /// What was chosen, as users know it.
    pub names: Vec<(Role, String)>,
    /// The wires themselves: packed and monochrome colour are taken apart.
    pub probes: Vec<(Role, Probe)>,
    /// The roles whose signal is low when it is asserted: DE, reset and composite sync.
    pub active_low: Vec<Role>,
    /// How long a TMDS word or bit lasts, when there is no clock to say.
    pub unclocked_period_ticks: Option<f64>,
    /// The serial clock is the link's own lane, so its phase can be judged.
    pub clock_is_lane: bool,
    /// The words are declared `[0:9]`, which does not say which end is sent first.
    pub either_bit_order: bool,
    /// The port feeds a panel, a transmitter or a scaler, which ignores colour while DE is low.
    pub sink_blanks: bool,
    /// What discovery has to say.
    pub remarks: Vec<Finding>,
}

impl Roles {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            names: Vec::new(),
            probes: Vec::new(),
            active_low: Vec::new(),
            unclocked_period_ticks: None,
            clock_is_lane: false,
            either_bit_order: false,
            sink_blanks: false,
            remarks: Vec::new(),
        }
    }

    pub fn probe(&self, role: Role) -> Option<&Probe> {
        self.probes.iter().find(|(known, _)| *known == role).map(|(_, probe)| probe)
    }

    pub fn has(&self, role: Role) -> bool {
        self.probe(role).is_some()
    }

    /// The bits of red, green and blue that reach the picture.
    pub fn colour_bits(&self) -> [u32; 3] {
        let bits = |role| self.probe(role).map_or(0, |probe| probe.width().min(8));
        if self.link.is_tmds() { [8; 3] } else { Role::COLOURS.map(bits) }
    }

    pub fn signals(&self) -> Vec<SignalId> {
        let mut signals: Vec<_> =
            self.probes.iter().flat_map(|(_, probe)| &probe.0).map(|piece| piece.signal).collect();
        signals.sort_unstable();
        signals.dedup();
        signals
    }

    pub fn map_line(&self) -> String {
        map_line(self.names.iter().map(|(role, name)| (*role, name.as_str())))
    }
}
