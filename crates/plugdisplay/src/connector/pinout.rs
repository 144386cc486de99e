//! A connector's pins as a table and as JSON.

use plugdisplay_core::hotplug::ibm::MonitorId;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{CableType, Connector, Direction, Pin, Signal, pin_named};
use crate::Error;
use crate::terminal::table;
use crate::terminal::wrapped;
use crate::terminal::{BOLD, DIM};
use crate::words::{brief, guess, listed};

/// Some or all of a connector's pins. It serialises as `pnd pinout --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pinout {
    /// Whose they are.
    pub connector: Connector,
    /// In the connector's order.
    pub pins: Vec<&'static Pin>,
}

/// Every connector for a terminal, with ANSI styles.
pub fn list_text() -> String {
    let row = |connector: &Connector| {
        let count = connector.pins().len().to_string();
        [connector.to_string(), count, connector.title().to_owned(), connector.aliases().join(", ")]
    };
    table(
        "",
        "<><<",
        ["name", "pins", "", "also called"],
        &Connector::ALL.iter().map(row).collect::<Vec<_>>(),
    )
}

/// Letters, digits and signs alone, so that `data 2+` is found in `TMDS Data2 +`.
fn squeezed(text: &str) -> String {
    let text = text.to_lowercase().replace('−', "-");
    text.chars().filter(|c| c.is_alphanumeric() || "+-".contains(*c)).collect()
}

/// The words that a pin can be looked up by.
fn terms(pin: &Pin) -> Vec<&'static str> {
    let short = |signal: Signal| match signal {
        Signal::Hsync => "hsync",
        Signal::Vsync => "vsync",
        Signal::Csync => "csync",
        Signal::HotPlug | Signal::ChargePower => "hpd hotplug hot-plug",
        _ if signal.is_return() => "ground gnd shield",
        _ => "",
    };
    let of_signals = pin.signals.iter().flat_map(|&signal| [signal.title(), short(signal)]);
    of_signals.chain([pin.label]).collect()
}

impl Pinout {
    /// All of its pins.
    pub fn of(connector: Connector) -> Self {
        Self { connector, pins: connector.pins().iter().collect() }
    }

    /// The pin with this name, or else those with a signal that has these words in its name.
    pub fn find(connector: Connector, wanted: &str) -> Result<Self, Error> {
        let no_pin = match pin_named(connector, wanted) {
            Ok(pin) => return Ok(Self { connector, pins: vec![pin] }),
            Err(why) => why,
        };
        let (mut found, words) = (Self::of(connector), squeezed(wanted));
        let digits = words.trim_start_matches(['a', 'c']);
        if words != "1394" && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::connector(no_pin));
        }
        // A match starts at a word, or `id` would find `video`.
        let is_in = |term: &&str| {
            let starts = term.match_indices(' ').map(|(at, _)| at).chain([0]);
            starts
                .map(|at| squeezed(&term[at..]))
                .any(|rest| rest.starts_with(&words) || rest.trim_start_matches('+').starts_with(&words))
        };
        found.pins.retain(|pin| !words.is_empty() && terms(pin).iter().any(is_in));
        if found.pins.is_empty() {
            let mut known: Vec<&str> = connector
                .pins()
                .iter()
                .flat_map(terms)
                .flat_map(|term| term.split([' ', ',', '(', ')']))
                .collect();
            known.sort_unstable();
            known.dedup();
            return Err(Error::connector(format!(
                "{connector} has no pin or signal `{}`{}\n  help: `pnd pinout {connector}` lists them",
                brief(wanted),
                guess(wanted, known)
            )));
        }
        Ok(found)
    }

    /// The table for a terminal `columns` wide, with ANSI styles. The whole of it comes with notes.
    pub fn text(&self, columns: usize) -> String {
        let connector = self.connector;
        let row = |pin: &&Pin| {
            let direction = match pin.signal().direction() {
                Direction::ToDisplay => "to display",
                Direction::ToHost => "to host",
                Direction::Both => "both ways",
                Direction::Return => "ground",
                _ => "",
            };
            let mates = connector
                .mating_order(pin)
                .map_or("", |order| ["1st", "2nd", "3rd", "4th"][usize::from(order - 1)]);
            let cable = pin.signal().cable_type().map_or("", CableType::code);
            [pin.name, pin.label, direction, mates, cable, connector.limits(pin).unwrap_or_default()]
                .map(str::to_owned)
        };
        let mates = if connector.receptacle().is_some() { "mates" } else { "" };
        let rows: Vec<_> = self.pins.iter().map(row).collect();
        let mut text =
            format!("{BOLD}{}{BOLD:#}   {DIM}{}{DIM:#}\n\n", connector.title(), connector.clause());
        text += &table("  ", "><<<<<", ["pin", "signal", "direction", mates, "wire", "limits"], &rows);
        let used = CableType::ALL
            .iter()
            .filter(|&&cable| self.pins.iter().any(|pin| pin.signal().cable_type() == Some(cable)));
        let legend: Vec<String> = used
            .filter_map(|cable| {
                Some(format!(
                    "{}: {}, with at most {} Ω",
                    cable.code(),
                    cable.title(),
                    cable.max_resistance_ohm()?
                ))
            })
            .collect();
        let mut notes: Vec<String> = Vec::from_iter((!legend.is_empty()).then(|| {
            format!("Wire types, with their resistance from end to end (P&D §8). {}.", legend.join(". "))
        }));
        if self.pins.len() == connector.pins().len() {
            notes.extend(self.notes());
        }
        text += if notes.is_empty() { "" } else { "\n" };
        text + &notes
            .iter()
            .map(|note| wrapped("note", DIM, &format!(": {note}"), columns))
            .collect::<String>()
    }

    fn notes(&self) -> Vec<String> {
        use Connector::*;
        let notes: &[&str] = match self.connector {
            PndAd | PndD => &[
                "The shell mates first (P&D Table 7-2). Pin 28 takes type D wire, as §8.4 says against Table 8-6.",
                "Pin 8 may carry 20 V: never join it to the hot-plug input of DVI or HDMI.",
            ],
            PndA | PndAVideo => &[
                "The shell mates first. The order is P&D's; P&D-A §2.3 recesses only pins 8 and 28, and 18 if the maker likes.",
                "The loads choose the video (§2.5.1): on C1, C2 and C4 for RGB, C1 for composite, C2 for monochrome, C2 and C4 for Y/C.",
            ],
            Microribbon => {
                &["Figure 10-3 names no signal for pins 9, 10, 29 and 30, and gives 13 and 32 no wire."]
            }
            Header => &[
                "This is the list of §5.3. The drawing beside it leaves out the breaks, and has pair B the other way round.",
            ],
            Xga | XgaColour | XgaMono => {
                let ids = [
                    (MonitorId::NONE, "no display"),
                    (MonitorId::MONOCHROME, "monochrome"),
                    (MonitorId::COLOUR, "colour"),
                    (MonitorId::IBM_8514, "an 8514 or a multisync"),
                ];
                return vec![
                    format!(
                        "The monitor ID, from bit 3 to 0 with 0 for grounded, is {}. These are the common wiring; IBM's text gives no codes.",
                        listed(ids.map(|(id, what)| format!("{id} for {what}")))
                    ),
                    "On XGA-2, ID 2 tied to Vsync asks for timing set 2, and tied to Hsync for set 3."
                        .to_owned(),
                ];
            }
            Sgi13w3 | Sun13w3 => &[
                "Makers wire pins 1 to 10 differently, and some change them between models. Compare with the manual.",
            ],
            Bnc => &["There is no DDC, so a monitor on it is not P&D-compliant (P&D §1.4.3)."],
            Vga => &["Monitors from before DDC may ground pins 9, 12 or 15, or have no pin 9."],
            _ => &["Wire types and limits are those that P&D gives the same signals."],
        };
        notes.iter().map(|&note| note.to_owned()).collect()
    }
}

#[derive(serde::Serialize)]
struct Detail {
    pin: &'static str,
    signal: &'static str,
    direction: Direction,
    #[serde(skip_serializing_if = "Option::is_none")]
    mating_order: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cable_type: Option<CableType>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_resistance_ohm: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limits: Option<&'static str>,
}

struct Labels<'a>(&'a [&'static Pin]);

impl Serialize for Labels<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|pin| (pin.name, pin.label)))
    }
}

impl Serialize for Pinout {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let detail = |pin: &&Pin| Detail {
            pin: pin.name,
            signal: pin.label,
            direction: pin.signal().direction(),
            mating_order: self.connector.mating_order(pin),
            cable_type: pin.signal().cable_type(),
            max_resistance_ohm: pin.signal().cable_type().and_then(CableType::max_resistance_ohm),
            limits: self.connector.limits(pin),
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("connector", &self.connector)?;
        map.serialize_entry("title", self.connector.title())?;
        map.serialize_entry("clause", self.connector.clause())?;
        map.serialize_entry("pins", &Labels(&self.pins))?;
        map.serialize_entry("details", &self.pins.iter().map(detail).collect::<Vec<_>>())?;
        map.serialize_entry("notes", &self.notes())?;
        map.end()
    }
}
