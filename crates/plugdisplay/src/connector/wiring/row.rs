//! One row of a wiring list, whichever format it came in.

use crate::connector::{CableType, Connector, End, Pin, Side, copper, named, pin_named};
use crate::document::{Fault, Unit, plain};
use crate::words::{brief, listed};

/// Many times the wires of the largest connector.
const MOST_WIRES: usize = 500;
/// What people write where a pin has no wire.
const NO_PIN: &[&str] =
    &["", "-", "–", "nc", "n/c", "n.c.", "n/a", "none", "open", "unused", "not-applicable", "not-connected"];

/// The host's and the display's connector, and the wires.
pub(super) type Parsed = ([Connector; 2], Vec<Conductor>);

#[derive(Clone, Debug)]
pub(super) struct Conductor {
    pub ends: [End; 2],
    pub line: usize,
    pub make: Make,
}

/// What a wire is made of, as far as that is given.
#[derive(Clone, Debug, Default)]
pub(super) struct Make {
    pub pair: Option<String>,
    pub cable: Option<CableType>,
    pub area_m2: Option<f64>,
    pub length_m: Option<f64>,
    pub measured_ohm: Option<f64>,
}

/// A column or key that tells of a wire's make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Property {
    Pair,
    Type,
    Awg,
    Area,
    /// With the unit of a bare number.
    Length(&'static str),
    Resistance,
    /// For people only.
    Remark,
}

pub(super) const PROPERTIES: &[(&str, Property)] = &[
    ("pair", Property::Pair),
    ("type", Property::Type),
    ("awg", Property::Awg),
    ("gauge", Property::Awg),
    ("mm2", Property::Area),
    ("length", Property::Length("m")),
    ("length_m", Property::Length("m")),
    ("length_cm", Property::Length("cm")),
    ("length_mm", Property::Length("mm")),
    ("length_ft", Property::Length("ft")),
    ("length_in", Property::Length("in")),
    ("resistance", Property::Resistance),
    ("resistance_ohm", Property::Resistance),
    ("signal", Property::Remark),
    ("colour", Property::Remark),
    ("note", Property::Remark),
];

fn cable_type(text: &str) -> Option<CableType> {
    let text = text.to_lowercase();
    let code = text.split(|c: char| !c.is_alphanumeric()).next()?;
    let words = [
        ("coax", CableType::A),
        ("pair", CableType::At),
        ("twisted", CableType::At),
        ("wire", CableType::C),
        ("plain", CableType::C),
    ];
    let by_code = CableType::ALL.iter().copied().find(|cable| cable.code().eq_ignore_ascii_case(code));
    by_code.or_else(|| words.into_iter().find(|(word, _)| text.contains(word)).map(|(_, cable)| cable))
}

impl Make {
    pub fn set(&mut self, property: Property, text: &str) -> Result<(), String> {
        let text = text.trim();
        let refusal = |wanted: &str| format!("`{}` is not {wanted}", brief(text));
        let quantity =
            |unit: Unit, bare: &str| unit.parse(text).or_else(|| unit.parse(&format!("{text} {bare}")));
        let lower = text.to_lowercase();
        match property {
            _ if NO_PIN.contains(&lower.as_str()) => {}
            Property::Remark => {}
            Property::Pair => self.pair = Some(brief(&lower)),
            Property::Type => {
                let codes = listed(CableType::ALL.iter().map(|cable| cable.code()));
                self.cable = Some(cable_type(text).ok_or_else(|| {
                    refusal(&format!("a type of wire\n  help: the types are {codes}, or pair, coax and wire"))
                })?);
            }
            Property::Awg if !lower.contains("mm") => {
                let awg = Unit::number(&lower.replace("awg", "")).filter(|awg| (4.0..=50.0).contains(awg));
                self.area_m2 = Some(copper::area_m2(awg.ok_or_else(|| {
                    refusal("a gauge; write an AWG from 4 to 50, or a cross-section such as 0.14 mm2")
                })?));
            }
            Property::Awg | Property::Area => {
                let mm2 = Unit::number(lower.trim_end_matches("mm2").trim_end_matches("mm²"))
                    .filter(|mm2| (1e-4..=25.0).contains(mm2));
                self.area_m2 =
                    Some(1e-6 * mm2.ok_or_else(|| refusal("a cross-section; write one such as 0.14 mm2"))?);
            }
            Property::Length(bare) => {
                let length_m = quantity(Unit::Metre, bare).filter(|length_m| (0.0..=1e3).contains(length_m));
                self.length_m = Some(
                    length_m
                        .ok_or_else(|| refusal("a length up to 1 km; write one such as 1.8 m or 6 ft"))?,
                );
            }
            Property::Resistance => {
                let ohm = quantity(Unit::Ohm, "Ω").filter(|&ohm| ohm >= 0.0);
                self.measured_ohm =
                    Some(ohm.ok_or_else(|| refusal("a resistance; write one such as 0.4 ohm"))?);
            }
        }
        Ok(())
    }

    pub fn resistance_ohm(&self) -> Option<f64> {
        self.measured_ohm.or_else(|| Some(copper::resistance_ohm(self.area_m2?, self.length_m?)))
    }
}

/// The pins of a cell: `6`, `6 7 8`, `host:8` or `vga:6`. Without a prefix they are on `side`.
fn ends(connectors: [Connector; 2], mut side: Side, cell: &str) -> Result<Vec<End>, String> {
    if NO_PIN.contains(&plain(cell).as_str()) {
        return Ok(Vec::new());
    }
    let mut pins = cell;
    if let Some((prefix, rest)) = cell.split_once(':') {
        pins = rest;
        side = match plain(prefix).as_str() {
            "host" => Side::Host,
            "display" | "monitor" => Side::Display,
            _ => {
                let meant = named(prefix)?;
                let found = [side, Side::Host, Side::Display]
                    .into_iter()
                    .find(|&side| connectors[side as usize] == meant);
                found.ok_or_else(|| {
                    format!("{meant} is neither end of this cable, which joins {}", listed(connectors))
                })?
            }
        };
    }
    Ok(pins_named(connectors[side as usize], pins)?.into_iter().map(|pin| End { side, pin }).collect())
}

/// `6 7 8`, `6-8`, `1 (red)`, `R shield`, or the name of a signal that has one pin.
fn pins_named(connector: Connector, cell: &str) -> Result<Vec<&'static Pin>, String> {
    let cell =
        cell.split_once('(').map(|(pins, _)| pins).filter(|pins| !pins.trim().is_empty()).unwrap_or(cell);
    let whole = plain(cell);
    let labelled = connector.pins().iter().filter(|pin| {
        [pin.label, pin.signal().title()]
            .map(plain)
            .iter()
            .any(|name| *name == whole || name.strip_suffix("-video") == Some(&whole))
    });
    match (connector.pin(&whole), &labelled.collect::<Vec<_>>()[..]) {
        (Some(pin), _) | (None, &[pin]) => return Ok(vec![pin]),
        _ => {}
    }
    let names = cell.split([' ', ',', ';', '+', '/', '&']).map(str::trim);
    let mut pins = Vec::new();
    for name in names
        .filter(|name| !["", "pin", "pins", "and"].contains(&name.to_lowercase().as_str()))
        .take(MOST_WIRES)
    {
        let run = name
            .split_once(['-', '–'])
            .and_then(|(first, last)| Some(first.parse::<u8>().ok()?..=last.parse().ok()?));
        match run.filter(|run| !run.is_empty()) {
            Some(run) => run
                .into_iter()
                .try_for_each(|number| pin_named(connector, &number.to_string()).map(|pin| pins.push(pin)))?,
            None => pins.push(pin_named(connector, name)?),
        }
    }
    Ok(pins)
}

/// Adds the wires that join all pins of `cells`, which are the host's and the display's unless they say otherwise.
pub(super) fn add(parsed: &mut Parsed, cells: [&str; 2], make: &Make, line: usize) -> Result<(), Fault> {
    let read =
        |side: Side| ends(parsed.0, side, cells[side as usize]).map_err(|why| Fault::new(why).at(line));
    let (near, far) = (read(Side::Host)?, read(Side::Display)?);
    let hub = near.first().or(far.first()).copied();
    let spokes = near.iter().chain(&far).skip(1);
    for (hub, &end) in hub.into_iter().cycle().zip(spokes) {
        // Further pins at the hub's end get a wire of their own to the far end, if there is one.
        let mut ends = [
            far.first()
                .copied()
                .filter(|far| end.side == hub.side && far.side != hub.side && near.contains(&end))
                .unwrap_or(hub),
            end,
        ];
        ends.sort_by_key(|end| end.side);
        parsed.1.push(Conductor { ends, line, make: make.clone() });
    }
    if parsed.1.len() > MOST_WIRES {
        return Err(
            Fault::new(format!("there are over {MOST_WIRES} wires; list one cable in a file")).at(line)
        );
    }
    Ok(())
}

pub(super) fn at_least_one(parsed: Parsed) -> Result<Parsed, Fault> {
    if parsed.1.is_empty() {
        let [host, display] = parsed.0;
        return Err(Fault::new(format!(
            "it lists no wire\n  help: `pnd adapter {host} {display} -o FILE.csv` writes a list to start from"
        )));
    }
    Ok(parsed)
}
