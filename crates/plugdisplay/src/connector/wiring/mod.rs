//! Someone's own cable, held against the adapter that its two connectors call for.

mod build;
mod clashes;
mod csv;
mod gaps;
mod nets;
mod row;
mod toml;

use serde::Serialize;

use super::{Adapter, Channel, Connector};
use crate::bench::gauge::Sheet;
use crate::document::{description_text, opening_keys};
use crate::finding::{Finding, Place, rules};
use crate::terminal::BOLD;
use crate::terminal::wrapped;
use crate::words::{counted, listed};
use crate::{Error, Options, Report, Rule};
use nets::Nets;
use row::Conductor;

rules! {
    IMPOSSIBLE = Error "wiring/impossible", "P&D §1.3.3.2, §12.1",
        "The two connectors have no kind of video in common, so no wiring gives a picture.",
        "use a converter; if the host is the other connector, name that one first";
}

pub(crate) fn rules() -> Vec<Rule> {
    [RULES, build::RULES, clashes::RULES, gaps::RULES].concat()
}

/// The wires of a cable or an adapter, as someone listed them.
#[derive(Clone, Debug)]
pub struct WireList {
    name: String,
    host: Connector,
    display: Connector,
    conductors: Vec<Conductor>,
}

/// What a wiring list joins.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Harness {
    /// The host's connector.
    pub host: Connector,
    /// The display's.
    pub display: Connector,
    /// How many wires are listed.
    pub wire_count: u64,
    /// What it has wires for, right or wrong.
    pub carries: Vec<Channel>,
    /// Whether every wire that P&D §8 limits has a resistance, given or worked out.
    pub resistances_known: bool,
}

impl WireList {
    /// Reads CSV or TOML, in any encoding that a spreadsheet saves. `name` stands for it in reports.
    pub fn parse(name: &str, content: &[u8]) -> Result<Self, Error> {
        let read = |text: String| {
            if toml::is_meant(&opening_keys(&text)) { toml::read(&text) } else { csv::read(&text) }
        };
        let ([host, display], conductors) =
            description_text(content).and_then(read).map_err(|fault| fault.in_description(name))?;
        Ok(Self { name: name.to_owned(), host, display, conductors })
    }

    /// Whether a file that begins with `text` is meant as one.
    pub(crate) fn may_start_with(text: &str) -> bool {
        toml::is_meant(&opening_keys(text)) || csv::is_meant(text)
    }

    /// Finds what is missing, crossed, shorted or dangerous, and wires that are too thin or too long.
    pub fn check(&self, options: &Options) -> Report {
        let model = Adapter::between(self.host, self.display);
        let nets = Nets::new(&self.conductors);
        let mut sheet = Sheet::default();
        model
            .obstacle
            .iter()
            .for_each(|why| sheet.ledger.push(Finding::new(&IMPOSSIBLE, Place::default(), why)));
        let explained = clashes::judge(&model, &nets, &mut sheet.ledger);
        let carries = gaps::judge(&model, &nets, &explained, &mut sheet.ledger);
        let resistances_known = build::judge(&model, &self.conductors, &mut sheet);
        let wire_count = self.conductors.len() as u64;
        Report {
            wiring: Some(Harness {
                host: self.host,
                display: self.display,
                wire_count,
                carries,
                resistances_known,
            }),
            ..Report::new(self.name.clone(), Default::default(), options).with(sheet, options)
        }
    }
}

impl Harness {
    pub(crate) fn text(&self, columns: usize) -> String {
        let Self { host, display, .. } = self;
        let mut text = format!(
            "{BOLD}Wiring{BOLD:#}   {host} host to {display} display, {}\n",
            counted(self.wire_count, "wire")
        );
        if !self.carries.is_empty() {
            let channels = listed(self.carries.iter().map(|channel| channel.title()));
            text += &wrapped("It has", anstyle::Style::new(), &format!(" wires for {channels}."), columns);
        }
        if !self.resistances_known {
            text += "Resistance is judged only for wires with a length and a gauge.\n";
        }
        text
    }
}
