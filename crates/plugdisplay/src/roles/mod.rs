//! Which signals of a capture are which wires of the link.

mod wiring;

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::words::{nearest, shell_word};
pub(crate) use wiring::{Piece, Probe, Roles};

/// The form in which a capture holds the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Link {
    /// Three lanes of 10-bit words.
    TmdsParallel,
    /// Three lanes of bits.
    TmdsSerial,
    /// Syncs and digital colour.
    Vga,
    /// The voltages of TMDS pairs.
    TmdsAnalog,
    /// The voltages of colours and syncs.
    VgaAnalog,
}

impl Link {
    /// Every form.
    pub const ALL: &[Self] =
        &[Self::TmdsParallel, Self::TmdsSerial, Self::Vga, Self::TmdsAnalog, Self::VgaAnalog];

    /// The name that users type.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TmdsParallel => "tmds-parallel",
            Self::TmdsSerial => "tmds-serial",
            Self::Vga => "vga",
            Self::TmdsAnalog => "tmds-analog",
            Self::VgaAnalog => "vga-analog",
        }
    }

    /// Whether it is DVI or HDMI, and not VGA.
    pub const fn is_tmds(self) -> bool {
        !matches!(self, Self::Vga | Self::VgaAnalog)
    }
}

/// What a signal does on the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// The pixel clock, or the clock lane.
    Clock,
    /// TMDS lane 0: blue and the syncs.
    D0,
    /// TMDS lane 1: green.
    D1,
    /// TMDS lane 2: red.
    D2,
    /// Horizontal sync, of either polarity.
    Hsync,
    /// Vertical sync, of either polarity.
    Vsync,
    /// Both syncs on one wire.
    Csync,
    /// Data enable or blank, of either polarity.
    De,
    /// Red.
    Red,
    /// Green.
    Green,
    /// Blue.
    Blue,
    /// Brightness alone.
    Mono,
    /// All colours on one bus; for eight bits that hold the syncs too, Tiny Tapeout's order.
    Packed,
    /// Stereo sync.
    Stereo,
    /// The design's reset, of either polarity.
    Reset,
    /// DDC's clock.
    Scl,
    /// DDC's data.
    Sda,
    /// The host's +5 V.
    #[serde(rename = "plus5v")]
    Plus5v,
    /// Hot-plug detect, or P&D's charge power.
    Hotplug,
    /// High while TMDS is sent; it stands for the lanes in a capture that is too long to hold them.
    #[serde(rename = "tmds_on")]
    TmdsOn,
    /// An audio line's voltage.
    Audio,
    /// The voltage of a video input's Y, or of composite video on that pin.
    Luma,
    /// The voltage of a video input's C.
    Chroma,
}

impl Role {
    const NAMED: [(Self, &str); 23] = [
        (Self::Clock, "clock"),
        (Self::D0, "d0"),
        (Self::D1, "d1"),
        (Self::D2, "d2"),
        (Self::Hsync, "hsync"),
        (Self::Vsync, "vsync"),
        (Self::Csync, "csync"),
        (Self::De, "de"),
        (Self::Red, "red"),
        (Self::Green, "green"),
        (Self::Blue, "blue"),
        (Self::Mono, "mono"),
        (Self::Packed, "packed"),
        (Self::Stereo, "stereo"),
        (Self::Reset, "reset"),
        (Self::Scl, "scl"),
        (Self::Sda, "sda"),
        (Self::Plus5v, "plus5v"),
        (Self::Hotplug, "hotplug"),
        (Self::TmdsOn, "tmds_on"),
        (Self::Audio, "audio"),
        (Self::Luma, "luma"),
        (Self::Chroma, "chroma"),
    ];
    pub(crate) const LANES: [Self; 3] = [Self::D0, Self::D1, Self::D2];
    pub(crate) const DDC: [Self; 2] = [Self::Scl, Self::Sda];
    pub(crate) const HOTPLUG: [Self; 3] = [Self::Plus5v, Self::Hotplug, Self::TmdsOn];
    pub(crate) const ANALOGUE: [Self; 3] = [Self::Audio, Self::Luma, Self::Chroma];
    pub(crate) const COLOURS: [Self; 3] = [Self::Red, Self::Green, Self::Blue];

    pub(crate) fn is_of_video(self) -> bool {
        !Self::DDC.contains(&self) && !Self::HOTPLUG.contains(&self) && !Self::ANALOGUE.contains(&self)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMED.iter().find(|(role, _)| role == self).map_or("", |(_, name)| name))
    }
}

/// A role given to a signal by hand, written `ROLE=SIGNAL`.
///
/// The signal is a dotted path or its end, a slice (`bus[5:4]`), several joined with the high bits first
/// (`{r1,r0}`), or `none` to leave the role empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mapping {
    /// The role.
    pub role: Role,
    /// The signal, as typed.
    pub signal: String,
}

/// Why some text is not a [`Mapping`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct MappingError(String);

impl FromStr for Mapping {
    type Err = MappingError;

    fn from_str(text: &str) -> Result<Self, MappingError> {
        let (name, signal) = text
            .split_once('=')
            .map(|(name, signal)| (name.trim(), signal.trim()))
            .filter(|(_, signal)| !signal.is_empty())
            .ok_or_else(|| MappingError("write ROLE=SIGNAL, such as hsync=tb.vga_hs".to_owned()))?;
        let names = Role::NAMED.map(|(_, name)| name);
        match Role::NAMED.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)) {
            Some(&(role, _)) => Ok(Self { role, signal: signal.to_owned() }),
            None => {
                let guess = nearest(name, names)
                    .first()
                    .map(|near| format!(" (perhaps `{near}`)"))
                    .unwrap_or_default();
                Err(MappingError(format!("`{name}` is no role{guess}; the roles are {}", names.join(", "))))
            }
        }
    }
}

/// The options that would choose these signals, ready to paste into a shell.
pub(crate) fn map_line<'a>(signals: impl IntoIterator<Item = (Role, &'a str)>) -> String {
    let option = |(role, name): (Role, &str)| format!("--map {}", shell_word(&format!("{role}={name}")));
    signals.into_iter().map(option).collect::<Vec<_>>().join(" ")
}
