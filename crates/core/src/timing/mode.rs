//! A timing with its name, and the catalogue of all that are tabled.

use core::fmt::{self, Display};

use super::text::{rounded, scan_letter};
use super::{Aspect, Blanking, Formula, Timing, cta, established, ibm};

/// Where a mode is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Standard {
    /// VESA Display Monitor Timing.
    Dmt,
    /// CTA-861.
    Cta,
    /// EDID's established timings, where they are not DMT.
    Established,
    /// IBM XGA §4.
    Ibm,
    /// VESA Coordinated Video Timings, with any blanking.
    Cvt,
    /// VESA Generalized Timing Formula.
    Gtf,
    /// None: the user gave the numbers.
    Custom,
}

/// A timing and its name. [`str::parse`] reads every spelling that `pnd` accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mode {
    /// The name.
    pub id: ModeId,
    /// The numbers.
    pub timing: Timing,
}

impl Mode {
    pub(super) const fn new(kind: Kind, timing: Timing) -> Self {
        Self { id: ModeId(kind), timing }
    }

    /// The CTA-861 format with this Video Identification Code.
    pub fn vic(code: u8) -> Option<Self> {
        cta::by_vic(code).map(cta::Entry::mode)
    }

    /// The DMT mode with this ID.
    pub fn dmt(id: u8) -> Option<Self> {
        super::dmt::by_id(id).map(super::dmt::Entry::mode)
    }

    /// A mode of no standard. Its [`ModeId::spec`] is a modeline, which cannot state a border.
    pub const fn custom(timing: Timing) -> Self {
        Self::new(Kind::Custom(timing), timing)
    }
}

/// The name of a mode. It displays as `DMT 0x04`, `VIC 16` or `CVT-RB2 1920×1080@60`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModeId(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Dmt(&'static super::dmt::Entry),
    Cta(&'static cta::Entry),
    CtaAlternate(&'static cta::Entry),
    Established(&'static established::Entry),
    IbmVga(ibm::Vga),
    IbmInterlaced,
    Formula(Formula),
    Custom(Timing),
}

impl ModeId {
    /// Where the mode is defined.
    pub fn standard(&self) -> Standard {
        match self.0 {
            Kind::Dmt(_) => Standard::Dmt,
            Kind::Cta(_) | Kind::CtaAlternate(_) => Standard::Cta,
            Kind::Established(_) => Standard::Established,
            Kind::IbmVga(_) | Kind::IbmInterlaced => Standard::Ibm,
            Kind::Formula(Formula { blanking: Blanking::Gtf { .. }, .. }) => Standard::Gtf,
            Kind::Formula(_) => Standard::Cvt,
            Kind::Custom(_) => Standard::Custom,
        }
    }

    /// What to type for this very mode: `dmt:0x04`.
    pub fn spec(&self) -> impl Display + use<> {
        let kind = self.0;
        fmt::from_fn(move |f| match kind {
            Kind::Dmt(entry) => write!(f, "dmt:{:#04x}", entry.id),
            Kind::Cta(entry) => write!(f, "vic:{}", entry.vic),
            Kind::CtaAlternate(entry) => write!(f, "vic:{}@{}", entry.vic, alternate_rate(entry)),
            Kind::Established(entry) => write!(f, "est:{}", established_name(entry, 'x')),
            Kind::IbmVga(vga) if vga.width() == ibm::VGA_WIDTHS[0] => {
                write!(f, "ibm:set{}-mode{}", vga.set(), vga.number())
            }
            Kind::IbmVga(vga) => write!(f, "ibm:set{}-mode{}-{}", vga.set(), vga.number(), vga.width()),
            Kind::IbmInterlaced => f.write_str("ibm:1024x768i"),
            Kind::Formula(formula) => formula.write_spec(f),
            Kind::Custom(timing) => write!(f, "{}", timing.modeline()),
        })
    }

    /// What a finding cites: `DMT 0x04`, `CTA-861 VIC 16`, `IBM XGA §4`.
    pub fn clause(&self) -> impl Display + use<> {
        let id = *self;
        fmt::from_fn(move |f| match id.0 {
            Kind::Dmt(_) => write!(f, "{id}"),
            Kind::Cta(entry) | Kind::CtaAlternate(entry) => write!(f, "CTA-861 VIC {}", entry.vic),
            Kind::Established(_) => f.write_str("E-EDID established timings"),
            Kind::IbmVga(_) | Kind::IbmInterlaced => f.write_str("IBM XGA §4"),
            Kind::Formula(formula) => write!(f, "VESA {}", formula.blanking.name()),
            Kind::Custom(_) => f.write_str("the given modeline"),
        })
    }

    /// The mode's entry in DMT, if it is named after one.
    pub fn dmt(&self) -> Option<&'static super::dmt::Entry> {
        if let Kind::Dmt(entry) = self.0 { Some(entry) } else { None }
    }

    /// The mode's entry in CTA-861, if it is named after one, at either clock.
    pub fn cta(&self) -> Option<&'static cta::Entry> {
        if let Kind::Cta(entry) | Kind::CtaAlternate(entry) = self.0 { Some(entry) } else { None }
    }

    /// The mode's set, number and width, if it is one of IBM's VGA modes.
    pub fn ibm_vga(&self) -> Option<ibm::Vga> {
        if let Kind::IbmVga(vga) = self.0 { Some(vga) } else { None }
    }

    /// What was asked of CVT or GTF, if the mode comes from one.
    pub fn formula(&self) -> Option<Formula> {
        if let Kind::Formula(formula) = self.0 { Some(formula) } else { None }
    }

    /// The picture's shape, if the mode's table states it.
    pub fn aspect(&self) -> Option<Aspect> {
        match self.0 {
            Kind::Dmt(entry) => Some(entry.aspect),
            Kind::Cta(entry) | Kind::CtaAlternate(entry) => Some(entry.aspect),
            Kind::Established(entry) => Some(entry.aspect),
            _ => None,
        }
    }
}

impl Display for ModeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Dmt(entry) => write!(f, "DMT 0x{:02X}", entry.id),
            Kind::Cta(entry) => write!(f, "VIC {}", entry.vic),
            Kind::CtaAlternate(entry) => write!(f, "VIC {} at {} Hz", entry.vic, alternate_rate(entry)),
            Kind::Established(entry) => write!(f, "established {}", established_name(entry, '×')),
            Kind::IbmVga(vga) if vga.width() == ibm::VGA_WIDTHS[0] => {
                write!(f, "IBM set {} mode {}", vga.set(), vga.number())
            }
            Kind::IbmVga(vga) => {
                write!(f, "IBM set {} mode {} at {} PELs", vga.set(), vga.number(), vga.width())
            }
            Kind::IbmInterlaced => f.write_str("IBM 1024×768i"),
            Kind::Formula(formula) => write!(f, "{formula}"),
            Kind::Custom(timing) => {
                let (width, height, scan) =
                    (timing.width(), timing.height(), scan_letter(timing.interlaced()));
                write!(f, "modeline {width}×{height}{scan}@{}", rounded(timing.field_rate_hz(), 2))
            }
        }
    }
}

fn alternate_rate(entry: &cta::Entry) -> impl Display {
    rounded(entry.alternate_timing().field_rate_hz(), 3)
}

fn established_name(entry: &established::Entry, times: char) -> impl Display {
    let raster = &entry.raster;
    fmt::from_fn(move |f| write!(f, "{}{times}{}@{}", raster.h[0], raster.v[0], entry.nominal_rate_hz))
}

/// Every tabled mode once: DMT, CTA-861, the established timings that are not DMT, then IBM's.
///
/// CTA-861's formats come at their tabled clock; [`cta::Entry::alternate_mode`] gives the second.
pub fn catalogue() -> impl Iterator<Item = Mode> + Clone {
    (super::dmt::TABLE.iter().map(super::dmt::Entry::mode))
        .chain(cta::TABLE.iter().map(cta::Entry::mode))
        .chain(established::TABLE.iter().map(established::Entry::mode))
        .chain(ibm::modes())
}
