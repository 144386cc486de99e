//! The DDC bus: what a capture shows of it, and reading a monitor's EDID through it.
//!
//! [`check`](crate::check) finds the bus by itself, and describes it in [`Report::ddc`](crate::Report::ddc).
//! [`Ports`] reads the monitors of this computer. The protocol itself, for firmware too, is
//! [`plugdisplay_core::ddc`].

pub(crate) mod alone;
mod answers;
mod commands;
pub(crate) mod edges;
mod lines;
mod listen;
mod memory;
mod ports;
mod registers;
mod text;
mod traffic;
pub(crate) mod verdicts;
pub(crate) mod watch;

pub use plugdisplay_core::ddc::{Device, Shortfall};
pub use ports::{Fetched, Port, Ports};
use serde::Serialize;

use crate::edid::{Dump, Identity};
use crate::{Capture, Error, Options, Rule};

pub(crate) fn rules() -> Vec<Rule> {
    [
        alone::RULES,
        answers::RULES,
        commands::RULES,
        lines::RULES,
        listen::RULES,
        memory::RULES,
        traffic::RULES,
        verdicts::RULES,
    ]
    .concat()
}

/// The EDIDs that are read in a capture, in order. There is at least one.
///
/// # Errors
///
/// If the capture cannot be checked, or holds no whole block of an EDID.
pub(crate) fn edids(capture: Capture) -> Result<Vec<Dump>, Error> {
    let report = crate::check(capture, &Options::default(), &mut ())?;
    let edids = report.ddc.map(|ddc| ddc.edids).unwrap_or_default();
    if edids.is_empty() {
        let why = "no EDID is read in this capture\n  help: `pnd check` shows what is on its bus".to_owned();
        return Err(Error::Edid { name: report.file, line: None, why });
    }
    edids.into_iter().map(|edid| Dump::new(&report.file, edid.bytes)).collect()
}

/// The traffic on a DDC bus.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ddc {
    /// The usual rate of SCL within a byte, if the capture has a time base.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock_hz: Option<f64>,
    /// The longest that SCL was held low within a message, if that is more than four periods. A monitor
    /// that stretches the clock and a host that pauses look the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest_stretch_s: Option<f64>,
    /// How many messages there were.
    pub message_count: u64,
    /// One for each START with an address: the first 100,000, or as many as hold 8 MB.
    pub messages: Vec<Message>,
    /// Each different EDID of which a whole block was read.
    pub edids: Vec<CapturedEdid>,
}

impl Ddc {
    pub(crate) fn times_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let messages = self.messages.iter_mut().map(|message| &mut message.time_s);
        messages.chain(self.edids.iter_mut().map(|edid| &mut edid.time_s))
    }
}

/// An address and the bytes after it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Message {
    /// When it starts.
    pub time_s: f64,
    /// In 7 bits.
    pub address: u8,
    /// Whether the data goes to the host.
    pub read: bool,
    /// Up to 64 kB; hex in JSON.
    #[serde(serialize_with = "crate::words::as_hex")]
    pub data: Vec<u8>,
    /// Whether the address was acknowledged.
    pub answered: bool,
    /// Whether a STOP ends it.
    pub stop: bool,
    /// What a display has at that address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<Device>,
    /// What it does, in words.
    pub meaning: String,
}

/// An EDID, put together from the reads of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CapturedEdid {
    /// When its reading starts.
    pub time_s: f64,
    /// In 7 bits.
    pub address: u8,
    /// Its blocks up to the first that was not read whole; `hex` in JSON.
    #[serde(rename = "hex", serialize_with = "crate::words::as_hex")]
    pub bytes: Vec<u8>,
    /// Whether those are all that it declares.
    pub complete: bool,
    /// Whose it is.
    #[serde(flatten)]
    pub identity: Identity,
}

/// An address as the display standards write it, in 8 bits: `A0h`.
pub(crate) fn address_name(address: u8) -> String {
    format!("{:02X}h", address << 1)
}

/// `00 1F`, and an ellipsis after the first few.
fn some_bytes(bytes: &[u8]) -> String {
    const SHOWN: usize = 8;
    let shown = bytes.iter().take(SHOWN).map(|byte| format!("{byte:02X}"));
    shown
        .chain((bytes.len() > SHOWN).then(|| format!("… ({} bytes)", bytes.len())))
        .collect::<Vec<_>>()
        .join(" ")
}
