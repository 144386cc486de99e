//! A host, a monitor or a cable against its standard's checklist (P&D §8, §9; P&D-A §2.3, §3).
//!
//! ```
//! use plugdisplay::Options;
//! use plugdisplay::device::{Description, Status};
//!
//! let toml = "device = 'host'\nconnector = 'pnd-a'\n[features]\nanalog = 'vesa'\n[plus5v]\nvoltage = '4.6 V'";
//! let report = Description::parse("card.toml", toml.as_bytes(), "".as_ref())?.check(&Options::default())?;
//! let checklist = report.compliance.unwrap();
//! assert_eq!(checklist.item("analog").unwrap().status, Status::Declared);
//! assert_eq!(checklist.item("plus5v").unwrap().status, Status::Failed);
//! assert!(checklist.label.is_none());
//! # Ok::<(), plugdisplay::Error>(())
//! ```

mod assess;
mod blame;
mod checklist;
mod description;
mod evidence;
mod figures;
mod requirements;
mod template;

pub use checklist::{Compliance, Figure, Item, Status};
pub use description::Description;
use serde::Serialize;
pub use template::template;

use crate::connector::Connector;
pub use crate::document::Unit;
use crate::finding::rules;

rules! {
    FAILED = Error "device/failed", "P&D §9; P&D-A §2.3",
        "The evidence, or the description itself, shows that an item of the checklist is not met.",
        "mend the device and measure again; `pnd check` on a capture tells all that it shows";
    ONLY_DECLARED = Warning "device/only-declared", "P&D §9; P&D-A §2.3",
        "Items of the checklist are claimed, and not shown. A note if they are all optional.",
        "add the captures or figures that the checklist asks for";
    NO_EVIDENCE = Warning "device/no-evidence", "P&D §9; P&D-A §2.3",
        "Required items of the checklist are neither claimed nor shown.",
        "add the captures or figures that the checklist asks for; `pnd template` shows every key";
    UNUSED = Warning "device/unused-file", "P&D §9",
        "A file that the description names is evidence for no item.",
        "it may be too short, or of the link's other end; `pnd check` on it tells what it holds";
}

/// What is described.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A computer or a graphics card.
    Host,
    /// A display.
    Monitor,
    /// A cable assembly.
    Cable,
}

impl Kind {
    /// Each under the name that users type.
    pub const NAMED: &[(&str, Self)] =
        &[("host", Self::Host), ("monitor", Self::Monitor), ("cable", Self::Cable)];

    fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A kind of device with one of P&D's connectors.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Subject {
    kind: Kind,
    connector: Connector,
}

impl Subject {
    fn new(kind: Kind, connector: Connector) -> Result<Self, String> {
        match (kind, connector) {
            (Kind::Monitor, Connector::PndAd) => {
                Err("a monitor's plug is pnd-d or pnd-a (P&D §12.2); describe each of its inputs by itself"
                    .to_owned())
            }
            (_, Connector::PndAd | Connector::PndD | Connector::PndA) => Ok(Self { kind, connector }),
            _ => Err(format!(
                "there is no checklist for {connector}; the connector must be pnd-ad, pnd-d or pnd-a"
            )),
        }
    }

    fn is_pnd_a(self) -> bool {
        self.connector == Connector::PndA
    }
}
