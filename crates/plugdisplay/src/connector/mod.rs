//! Pinouts, the adapters that follow from them, and the check of someone's own cable.
//!
//! ```
//! use plugdisplay::connector::{Adapter, Channel, Connector, WireList};
//! use plugdisplay::{Options, Verdict};
//!
//! let adapter = Adapter::between(Connector::PndAd, Connector::Vga);
//! assert!(adapter.carries.contains(&Channel::Rgb));
//!
//! let without_strap = adapter.csv().replace("28,host:8", "28,");
//! let report = WireList::parse("cable.csv", without_strap.as_bytes())?.check(&Options::default());
//! assert_eq!((report.verdict, report.findings[0].rule), (Verdict::Fail, "wiring/no-strap"));
//! # Ok::<(), plugdisplay::Error>(())
//! ```

mod adapter;
mod copper;
mod face;
mod pinout;
pub(crate) mod wiring;

pub use adapter::{Adapter, End, Loss, Side, Wire};
pub use face::Face;
pub use pinout::{Pinout, list_text};
pub use plugdisplay_core::connector::{CableType, Channel, Connector, Direction, Pin, Signal};
pub use wiring::{Harness, WireList};

use crate::Error;
use crate::svg::FAINT;
use crate::words::{brief, guess, listed};

/// The connector with this name. The error has the nearest names.
pub fn find(name: &str) -> Result<Connector, Error> {
    named(name).map_err(Error::connector)
}

fn names() -> impl Iterator<Item = &'static str> {
    Connector::ALL
        .iter()
        .flat_map(|connector| [connector.name()].into_iter().chain(connector.aliases().iter().copied()))
}

pub(crate) fn named(name: &str) -> Result<Connector, String> {
    Connector::named(name).ok_or_else(|| {
        let (typed, near) = (brief(name), guess(name, names()));
        format!(
            "there is no connector `{typed}`{near}\n  help: the connectors are {}",
            listed(Connector::ALL)
        )
    })
}

/// The pin with this name, as people and spreadsheets write it: `c1`, `pin 6`, `06`, `6.0`.
fn pin_named(connector: Connector, name: &str) -> Result<&'static Pin, String> {
    let lower = name.trim().to_lowercase();
    let bare = lower.trim_start_matches("pin").trim_start_matches([' ', '#', '0']).trim_end_matches(".0");
    let bare = if ["shield", "braid", "chassis"].contains(&bare) { Pin::SHELL.name } else { bare };
    connector.pin(bare).ok_or_else(|| {
        let names = connector.pins().iter().chain([&Pin::SHELL]).map(|pin| pin.name);
        let (numbers, others): (Vec<&str>, Vec<&str>) = names.partition(|name| name.parse::<u8>().is_ok());
        let run = numbers.last().map(|last| format!("1 to {last}"));
        format!(
            "{connector} has no pin `{}`{}\n  help: its pins are {}",
            brief(name),
            guess(bare, others.iter().copied()),
            listed(run.iter().map(String::as_str).chain(others.iter().copied()))
        )
    })
}

/// The colour that drawings give a signal.
fn colour(signal: Signal) -> &'static str {
    match (signal.bundle(), signal.channel()) {
        _ if signal.is_return() => FAINT,
        _ if signal.is_power() => "#d9480f",
        (Some("Red" | "Data2" | "Data5"), _) => "#c92a2a",
        (Some("Green" | "Data1" | "Data4"), _) => "#2b8a3e",
        (Some("Blue" | "Data0" | "Data3"), _) => "#1864ab",
        (_, Some(Channel::Ddc | Channel::HotPlug | Channel::MonitorId | Channel::MonitorSense)) => "#7048e8",
        (_, Some(Channel::Usb | Channel::Ieee1394 | Channel::Cec | Channel::Reserved)) => "#0b7285",
        (_, Some(Channel::AudioIn | Channel::AudioOut)) => "#c2255c",
        (_, Some(_)) => "#a66a00",
        (_, None) => "#b4bcc8",
    }
}
