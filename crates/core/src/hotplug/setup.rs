//! What a host makes of an EDID or of the loads on its outputs.

use super::SECOND_NS;
use crate::ddc::EDID_PND;
use crate::edid::{Edid, Input, Listing, Ycbcr420};
use crate::timing::ibm::Vga;
use crate::timing::{ClockRange, Mode};

/// A host's connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Receptacle {
    /// Analogue and digital.
    PndAd,
    /// Digital only.
    PndD,
    /// Analogue only, with audio and a video input. It was first named EVC.
    PndA,
}

/// A monitor's connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Plug {
    /// Digital.
    PndD,
    /// Analogue.
    PndA,
}

impl Receptacle {
    /// Whether the shells fit (P&D §12.2).
    pub const fn mates(self, plug: Plug) -> bool {
        !matches!((self, plug), (Self::PndD, Plug::PndA) | (Self::PndA, Plug::PndD))
    }
}

/// What a host can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct HostOptions {
    /// Its connector.
    pub receptacle: Receptacle,
    /// Its fastest pixel clock.
    pub max_pixel_clock_hz: u64,
    /// How long it tries A2h.
    pub patience_ns: u64,
    /// Whether it also sends TMDS for a digital EDID at A0h, as DVI hosts came to do.
    pub dvi: bool,
}

impl HostOptions {
    /// A host as P&D has it: 160 MHz (§9.4.2), and 30 s at A2h (§3.1).
    pub const fn new(receptacle: Receptacle) -> Self {
        Self {
            receptacle,
            max_pixel_clock_hz: *ClockRange::D3.clocks_hz().end(),
            patience_ns: 30 * SECOND_NS,
            dvi: false,
        }
    }
}

/// Which analogue outputs have 75 Ω on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Loads {
    /// Red, or composite video.
    pub red: bool,
    /// Green, or luminance.
    pub green: bool,
    /// Blue, or chrominance.
    pub blue: bool,
}

/// The form in which video is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Interface {
    /// Digital.
    Tmds,
    /// Analogue colour.
    Rgb,
    /// Analogue, on green alone.
    Monochrome,
    /// Composite video on red (P&D-A §2.5).
    Composite,
    /// Luminance on green and chrominance on blue (P&D-A §2.5).
    Yc,
}

impl Interface {
    /// The loads of a monitor that takes it.
    pub const fn loads(self) -> Loads {
        Loads {
            red: matches!(self, Self::Rgb | Self::Composite),
            green: matches!(self, Self::Rgb | Self::Monochrome | Self::Yc),
            blue: matches!(self, Self::Rgb | Self::Yc),
        }
    }
}

/// How a host knows its monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// By the EDID at this 7-bit address.
    Edid(u8),
    /// By its loads.
    Loads,
    /// Not at all: it sends VGA in case something is there (P&D §13.3.3).
    Assumed,
}

/// The levels of analogue video, from blanking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Level {
    /// Up to white.
    pub white_mv: u32,
    /// Down to the tip of a sync on video.
    pub sync_mv: u32,
}

impl Level {
    /// Under the names that an EDID's `signal_level` has.
    const NAMED: [(&str, Self); 4] = [
        ("0.700/0.300", Self { white_mv: 700, sync_mv: 300 }),
        ("0.714/0.286", Self { white_mv: 714, sync_mv: 286 }),
        ("1.000/0.400", Self { white_mv: 1000, sync_mv: 400 }),
        ("0.700/0.000", Self::VGA),
    ];
    const NTSC: Self = Self::NAMED[1].1;
    const VGA: Self = Self { white_mv: 700, sync_mv: 0 };
}

/// The sense of stereo sync (P&D §4.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Stereo {
    /// The usual one.
    LeftWhenHigh,
    /// Only where the EDID says so.
    RightWhenHigh,
}

/// Why a host cannot drive a monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// A digital host has found an analogue monitor.
    #[error("the monitor is analogue, and the host is digital")]
    NeedsAnalog,
    /// An analogue host has found a digital monitor.
    #[error("the monitor is digital, and the host is analogue")]
    NeedsDigital,
    /// A digital monitor does not ask for TMDS as P&D has it.
    #[error("the monitor is digital, but has no EDID 2.0 at A2h that asks for TMDS")]
    NotPnd,
    /// A digital host has found no EDID.
    #[error("there is no sound EDID at A2h, so the monitor is taken to be analogue")]
    NoEdid,
    /// The host can make none of the listed modes.
    #[error("the EDID lists no mode within the host's pixel clocks")]
    NoMode,
}

/// What the adapter layer is to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Setup {
    /// Where it comes from.
    pub basis: Basis,
    /// The form of the video.
    pub interface: Interface,
    /// Its timing.
    pub mode: Mode,
    /// Its levels, if it is analogue.
    pub level: Option<Level>,
    /// Whether a pixel clock goes beside analogue video (P&D §4.5.4).
    pub pixel_clock: bool,
    /// Whether stereo sync is sent, and how.
    pub stereo: Option<Stereo>,
    /// Whether the monitor is P&D's, and so says with charge power that it is ready (P&D §3.1).
    pub hot_plugs: bool,
    /// Whether the connector carries analogue audio.
    pub audio: bool,
    /// The monitor has analogue audio, whose pins are TMDS on this host (P&D §1.3.3).
    pub audio_lost: bool,
    /// The same for its Y/C video input.
    pub video_input_lost: bool,
}

impl Setup {
    /// Takes the monitor's default interface if the host has it, or else its secondary one; and its preferred
    /// mode if the host can make it, or else the largest and fastest that it can.
    ///
    /// # Errors
    ///
    /// If they have no interface or no mode in common.
    pub fn from_edid(edid: &Edid<'_>, address: u8, options: &HostOptions) -> Result<Self, Mismatch> {
        let base = edid.base();
        let is = |field, names: &[&str]| base.names(field).any(|name| names.contains(&name));
        let (interface, secondary) = match choose_interface(edid, address, options, false) {
            Ok(interface) => (interface, false),
            Err(mismatch) if !edid.is_structure_2() => return Err(mismatch),
            Err(mismatch) => (choose_interface(edid, address, options, true).or(Err(mismatch))?, true),
        };
        let [kind, level, clock] = match secondary {
            false => ["interface", "signal_level", "pixel_clock"],
            true => ["secondary_interface", "secondary_signal_level", "secondary_pixel_clock"],
        };
        let analogue = interface != Interface::Tmds;
        let least_hz = if analogue { 1 } else { *ClockRange::D1.clocks_hz().start() };
        let (listing, mode) = choose_mode(edid, least_hz, options.max_pixel_clock_hz)?;
        let (audio, shares_pins) =
            (options.receptacle == Receptacle::PndA, analogue && options.receptacle == Receptacle::PndAd);
        let has_pnd_plug = is("connector", &["evc", "pnd-d", "microribbon"]);
        Ok(Self {
            basis: Basis::Edid(address),
            interface,
            mode,
            level: Level::NAMED.iter().find(|(name, _)| is(level, &[name])).map(|&(_, level)| level),
            pixel_clock: analogue && (base.flag(clock) || is(kind, &["analog-with-clock"])),
            stereo: stereo(edid, &listing),
            hot_plugs: !analogue || address == EDID_PND && has_pnd_plug,
            audio,
            audio_lost: shares_pins && (is("audio_input", &["analog"]) || is("audio_output", &["analog"])),
            video_input_lost: shares_pins && is("video_input", &["analog"]),
        })
    }

    /// For a monitor without an EDID (P&D §13.3.3; P&D-A §2.5.1, §6.1).
    pub fn from_loads(loads: Loads, receptacle: Receptacle) -> Self {
        let audio = receptacle == Receptacle::PndA;
        let known = [Interface::Rgb, Interface::Monochrome, Interface::Composite, Interface::Yc];
        // Only P&D-A has the configuration for television.
        let found = known.into_iter().take(if audio { 4 } else { 2 }).find(|known| known.loads() == loads);
        let (mode, level) = match found {
            Some(Interface::Monochrome) => (Vga::new(1, 2, 720).map(Vga::mode), Level::VGA),
            Some(Interface::Composite | Interface::Yc) => (Mode::vic(6), Level::NTSC),
            _ => (Mode::dmt(0x04), Level::VGA),
        };
        Self {
            basis: if found.is_some() { Basis::Loads } else { Basis::Assumed },
            interface: found.unwrap_or(Interface::Rgb),
            mode: mode.expect("these modes are in the tables"),
            level: Some(level),
            pixel_clock: false,
            stereo: None,
            hot_plugs: false,
            audio,
            audio_lost: false,
            video_input_lost: false,
        }
    }

    /// The left and right outputs for a mono source in the host (P&D-A §4.5.4). `None` without audio pins.
    pub fn mono_output<T: Copy>(&self, sample: T) -> Option<[T; 2]> {
        self.audio.then_some([sample; 2])
    }

    /// A mono source outside the host, from the left and right inputs. `None` without audio pins.
    pub fn mono_input<T: Copy>(&self, [left, _]: [T; 2]) -> Option<T> {
        self.audio.then_some(left)
    }
}

fn choose_interface(
    edid: &Edid<'_>,
    address: u8,
    options: &HostOptions,
    secondary: bool,
) -> Result<Interface, Mismatch> {
    let base = edid.base();
    let name = |field| base.names(field).next().unwrap_or_default();
    let [kind, encoding] = match (edid.is_structure_2(), secondary) {
        (true, false) => [name("interface"), name("encoding")],
        (true, true) => [name("secondary_interface"), name("secondary_encoding")],
        (false, _) if edid.input() == Input::Analog => ["analog", name("colour")],
        (false, _) => ["tmds", ""],
    };
    let as_pnd_has_it = edid.is_structure_2() && address == EDID_PND;
    match (kind.starts_with("analog"), options.receptacle) {
        (true, Receptacle::PndD) => Err(Mismatch::NeedsAnalog),
        (true, _) if encoding == "monochrome" => Ok(Interface::Monochrome),
        (true, Receptacle::PndA) if encoding.starts_with("yc-") => Ok(Interface::Yc),
        (true, _) => Ok(Interface::Rgb),
        (false, Receptacle::PndA) => Err(Mismatch::NeedsDigital),
        (false, _) if kind == "tmds" && (as_pnd_has_it || options.dvi) => Ok(Interface::Tmds),
        (false, _) => Err(Mismatch::NotPnd),
    }
}

fn choose_mode(edid: &Edid<'_>, least_hz: u64, most_hz: u64) -> Result<(Listing, Mode), Mismatch> {
    let rank = |listing: &Listing| {
        let pixels = u64::from(listing.width) * u64::from(listing.height);
        (listing.preferred, pixels, !listing.interlaced, listing.refresh_hz)
    };
    let mut best: Option<(Listing, Mode)> = None;
    edid.modes(|listing| {
        if let Some(mode) = listing.mode
            && (least_hz..=most_hz).contains(&mode.timing.pixel_clock_hz)
            && listing.ycbcr420 != Ycbcr420::Only
            && listing.width.min(listing.height) > 0
            && best.is_none_or(|(best, _)| rank(listing) > rank(&best))
        {
            best = Some((*listing, mode));
        }
    });
    best.ok_or(Mismatch::NoMode)
}

fn stereo(edid: &Edid<'_>, listing: &Listing) -> Option<Stereo> {
    let mut found = None;
    // The base block comes first, so the timing's own word on the sense prevails.
    edid.records(|record| {
        if record.offset() == 0 || record.offset() == listing.offset {
            match record.names("stereo").next() {
                Some("field-sequential" | "left-when-high") => found = Some(Stereo::LeftWhenHigh),
                Some("right-when-high") => found = Some(Stereo::RightWhenHigh),
                _ if record.flag("stereo") => found = Some(Stereo::LeftWhenHigh),
                _ => {}
            }
        }
    });
    found
}
