//! Rules as data, so that the checker, the report and the manual cannot disagree.

use core::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Off the standard, but usually works.
    Warning,
    /// A monitor may show nothing or garbage, or a "shall" is broken.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One thing that can be wrong with a link, or that is worth saying about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Rule {
    /// A name that never changes, such as `tmds/disparity`.
    pub id: &'static str,
    /// The usual severity. A finding may differ where the summary says so.
    pub severity: Severity,
    /// The standard and clause that it rests on.
    pub clause: &'static str,
    /// What it means when the rule fires.
    pub summary: &'static str,
    /// The usual cause, or what to do next.
    pub help: &'static str,
}

impl Rule {
    /// A rule with these fields.
    #[doc(hidden)]
    pub const fn new(
        id: &'static str,
        severity: Severity,
        clause: &'static str,
        summary: &'static str,
        help: &'static str,
    ) -> Self {
        Self { id, severity, clause, summary, help }
    }
}

/// Which standard a link is held to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Profile {
    /// What today's DVI, HDMI and VGA monitors need.
    #[default]
    Auto,
    /// VESA Plug & Display, version 1.
    Pnd,
    /// VESA P&D-A, version 2.
    PndA,
    /// IBM's VGA and XGA display connector.
    Xga,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Auto, Self::Pnd, Self::PndA, Self::Xga];

    /// The name that users type.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pnd => "pnd",
            Self::PndA => "pnd-a",
            Self::Xga => "xga",
        }
    }

    /// Whether P&D's own clauses apply; P&D-A §6.0 defers to them.
    pub const fn is_pnd(self) -> bool {
        matches!(self, Self::Pnd | Self::PndA)
    }
}
