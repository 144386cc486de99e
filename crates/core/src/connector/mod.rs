//! The pins of P&D's connectors, and of those that get adapted to them (P&D §1.4, §7.8, §8.7, §10.3;
//! P&D-A §2.3, §2.5, §5.3; IBM XGA Figure 4-2).
//!
//! ```
//! use plugdisplay_core::connector::{CableType, Connector, Signal};
//!
//! let m1 = Connector::named("M1-DA").unwrap();
//! let pin = m1.pins_of(Signal::Plus5v).next().unwrap();
//! assert_eq!((pin.name, pin.signal().cable_type()), ("28", Some(CableType::D)));
//! assert_eq!(m1.mating_order(pin), Some(4));
//! ```
//!
//! VGA, DVI, HDMI and 13W3 are from makers' manuals, not from the texts of their standards.

mod signal;
mod tables;

use core::fmt;

pub use signal::{CableType, Channel, Direction, Signal};

use crate::hotplug::{Plug, Receptacle};

/// One contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pin {
    /// Its number or name, such as `28` or `C1`.
    pub name: &'static str,
    /// What it carries, in words.
    pub label: &'static str,
    /// Its own signal, and then any that share it.
    pub signals: &'static [Signal],
}

impl Pin {
    /// The metal shell, which every connector has besides its pins.
    pub const SHELL: Self = Self { name: "shell", label: "Shell", signals: &[Signal::Shield] };

    /// Its own signal.
    pub const fn signal(&self) -> Signal {
        self.signals[0]
    }
}

macro_rules! connectors {
    ($($connector:ident $table:ident $name:literal $aliases:expr, $title:literal, $source:literal;)+) => {
        /// A connector, with one assignment of its pins.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Connector {
            $(#[doc = $title] $connector,)+
        }

        impl Connector {
            /// Every connector.
            pub const ALL: &[Self] = &[$(Self::$connector),+];

            /// The name that users type.
            pub const fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }

            /// Other names that it goes by.
            pub const fn aliases(self) -> &'static [&'static str] {
                match self {
                    $(Self::$connector => &$aliases,)+
                }
            }

            /// What it is.
            pub const fn title(self) -> &'static str {
                [$($title),+][self as usize]
            }

            /// Where its pins are given.
            pub const fn clause(self) -> &'static str {
                [$($source),+][self as usize]
            }

            /// Its contacts, without the shell.
            pub const fn pins(self) -> &'static [Pin] {
                [$(tables::$table),+][self as usize]
            }
        }
    };
}

connectors! {
    PndAd PND_AD "pnd-ad" ["m1-da"], "P&D-A/D, analogue and digital", "P&D §7.8.2, §7.8.3";
    PndD PND_D "pnd-d" ["m1-d"], "P&D-D, digital", "P&D §7.8.4";
    PndA PND_A "pnd-a" ["evc", "m1-a"], "P&D-A, analogue with audio", "P&D-A §2.3";
    PndAVideo PND_A_VIDEO "pnd-a-video" [], "P&D-A in its video configuration", "P&D-A §2.5";
    Microribbon MICRORIBBON "microribbon" [], "40-pin microribbon of a digital monitor", "P&D Figure 10-3";
    Header HEADER "pnd-a-header" ["header"], "50-pin header inside a P&D-A host", "P&D-A §5.3";
    Xga XGA "xga" [], "IBM's 15-pin, at the host", "IBM XGA Figure 4-2";
    XgaColour XGA_COLOUR "xga-colour" ["xga-color"], "IBM's 15-pin, at a colour display", "IBM XGA Figure 4-2";
    XgaMono XGA_MONO "xga-mono" ["xga-monochrome"], "IBM's 15-pin, at a monochrome display", "IBM XGA Figure 4-2";
    Sgi13w3 SGI_13W3 "13w3" ["13w3-sgi"], "13W3 with DDC, as SGI wires it", "P&D §1.4.2; makers' pinouts";
    Sun13w3 SUN_13W3 "13w3-sun" [], "13W3 without DDC, as Sun wires it", "P&D §1.4.2; makers' pinouts";
    Bnc BNC "bnc" ["rgbhv"], "Five BNC", "P&D §1.4.3";
    Vga VGA "vga" ["de-15", "hd15"], "VGA, 15-pin with DDC", "P&D §1.4.1; makers' pinouts";
    DviI DVI_I "dvi-i" [], "DVI-I, analogue and digital", "makers' pinouts";
    DviD DVI_D "dvi-d" [], "DVI-D, digital", "makers' pinouts";
    Hdmi HDMI "hdmi" [], "HDMI type A", "makers' pinouts";
}

/// Compares names by their letters and digits, with `&` as `n`, so that `P&D-A/D` is `pnd-ad`.
fn is_same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars()
            .map(|c| if c == '&' { 'n' } else { c.to_ascii_lowercase() })
            .filter(|c| c.is_alphanumeric())
    }
    letters(a).eq(letters(b))
}

impl Connector {
    /// The one with this name or alias, in any case and with any punctuation.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|connector| {
            connector.aliases().iter().chain([&connector.name()]).any(|known| is_same_name(known, name))
        })
    }

    /// The pin with this name in any case, or the shell.
    pub fn pin(self, name: &str) -> Option<&'static Pin> {
        self.pins().iter().chain([&Pin::SHELL]).find(|pin| pin.name.eq_ignore_ascii_case(name))
    }

    /// The pins that carry `signal`, alone or not.
    pub fn pins_of(self, signal: Signal) -> impl Iterator<Item = &'static Pin> {
        self.pins().iter().filter(move |pin| pin.signals.contains(&signal))
    }

    /// Whether any pin carries `signal`.
    pub fn has(self, signal: Signal) -> bool {
        self.pins_of(signal).next().is_some()
    }

    /// What it is on a host, if it is of P&D's family.
    pub const fn receptacle(self) -> Option<Receptacle> {
        match self {
            Self::PndAd => Some(Receptacle::PndAd),
            Self::PndD => Some(Receptacle::PndD),
            Self::PndA | Self::PndAVideo => Some(Receptacle::PndA),
            _ => None,
        }
    }

    /// Whether a display's plug of the kind `plug` fits this on a host, with each signal on its pin
    /// (P&D §12.2). P&D has no plug that is both analogue and digital.
    pub fn mates(self, plug: Self) -> bool {
        match (self.receptacle(), plug) {
            (Some(receptacle), Self::PndD) => receptacle.mates(Plug::PndD),
            (Some(receptacle), Self::PndA | Self::PndAVideo) => receptacle.mates(Plug::PndA),
            (Some(_), _) | (_, Self::Microribbon | Self::Header) => false,
            (None, Self::Xga | Self::XgaColour | Self::XgaMono) => matches!(self, Self::Xga | Self::Vga),
            (None, _) => self == plug || (self, plug) == (Self::DviI, Self::DviD),
        }
    }

    /// When `pin` makes contact, from 1 for the shell to 4 (P&D Table 7-2). Only P&D gives an order.
    pub fn mating_order(self, pin: &Pin) -> Option<u8> {
        self.receptacle().map(|_| match pin.name {
            "shell" => 1,
            "C5" => 2,
            "8" | "18" | "28" | "C1" | "C2" | "C3" | "C4" => 4,
            _ => 3,
        })
    }

    /// The electrical limits of `pin`, in words. They are P&D's wherever that has the signal.
    pub fn limits(self, pin: &Pin) -> Option<&'static str> {
        let limits = match (self, pin.signal()) {
            // P&D-A §4.11
            (Self::PndA | Self::PndAVideo, Signal::Plus5v) => "4.75 to 5.25 V; 0.3 to 1.5 A",
            (Self::Xga | Self::XgaColour | Self::XgaMono, Signal::Red | Signal::Green | Signal::Blue) => {
                "0 to 0.7 V"
            }
            (_, signal) => signal.limits(),
        };
        (!limits.is_empty()).then_some(limits)
    }
}

impl fmt::Display for Connector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Connector {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
