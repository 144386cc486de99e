//! An adapter as JSON, as a wiring list in CSV, and as WireViz YAML.

use std::fmt::Write;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Adapter, CableType, End, Run, Side, Wire};
use crate::words::decimal;

/// A cell that a spreadsheet shows as it is. `+5 VDC` would be taken for a formula.
fn cell(text: &str) -> String {
    let text = if text.starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.to_owned() };
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// WireViz tells the number 5 from the text "5".
fn yaml(text: &str) -> String {
    if text.parse::<u8>().is_ok() { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}

fn yaml_list<'a>(items: impl Iterator<Item = &'a str>) -> String {
    format!("[{}]", items.map(yaml).collect::<Vec<_>>().join(", "))
}

/// WireViz hands its text to Graphviz as HTML, unescaped.
fn html(text: &str) -> String {
    text.replace('&', "&amp;")
}

impl Adapter {
    /// The wiring list that [`WireList`](crate::connector::WireList) reads.
    pub fn csv(&self) -> String {
        let sized = if self.length_m.is_some() { ",awg,length_m" } else { "" };
        let mut csv = format!("{},{},signal,type,pair{sized}\n", self.host, self.display);
        for wire in &self.wires {
            let [from, to] = wire.ends.map(|end| end.pin.name);
            let mut cells = vec![
                from.to_owned(),
                if wire.is_strap() { format!("host:{to}") } else { to.to_owned() },
                cell(wire.name()),
                wire.cable_type().map_or("", CableType::code).to_owned(),
                wire.pair().unwrap_or_default().to_owned(),
            ];
            if let Some(length_m) = self.length_m {
                cells.push(self.awg(wire).map(|awg| awg.to_string()).unwrap_or_default());
                cells.push(if wire.is_strap() { String::new() } else { decimal(length_m) });
            }
            csv += &(cells.join(",") + "\n");
        }
        csv
    }

    /// A harness for WireViz, with a cable for each pair and coaxial wire.
    pub fn wireviz(&self) -> String {
        let mut out = format!("metadata:\n  title: {}\n\nconnectors:\n", yaml(&self.title()));
        for (name, connector) in [("Host", self.host), ("Display", self.display)] {
            let _ = writeln!(
                out,
                "  {name}:\n    type: {}\n    pins: {}\n    pinlabels: {}\n    hide_disconnected_pins: true",
                yaml(&html(connector.title())),
                yaml_list(connector.pins().iter().map(|pin| pin.name)),
                yaml_list(connector.pins().iter().map(|pin| pin.label)),
            );
            let loops: Vec<String> =
                self.straps().map(|strap| yaml_list(strap.ends.iter().map(|end| end.pin.name))).collect();
            if name == "Host" && !loops.is_empty() {
                let _ = writeln!(out, "    loops: [{}]", loops.join(", "));
            }
        }
        let (mut cables, mut connections) = (String::new(), String::new());
        for run in self.runs() {
            self.wireviz_run(&run, &mut cables, &mut connections);
        }
        format!("{out}\ncables:\n{cables}\nconnections:\n{connections}")
    }

    fn wireviz_run(&self, Run { bundle, wires }: &Run<'_>, cables: &mut String, connections: &mut String) {
        let name = yaml(&bundle.map_or("Wires".to_owned(), |bundle| bundle.replace(' ', "_")));
        let (shields, cores): (Vec<_>, Vec<_>) =
            wires.iter().copied().partition(|(signal, _)| bundle.is_some() && signal.is_return());
        let kind = bundle.and(cores[0].0.cable_type()).map_or("wires", CableType::title);
        let _ = writeln!(
            cables,
            "  {name}:\n    type: {}\n    wirecount: {}\n    wirelabels: {}\n    shield: {}",
            yaml(kind),
            cores.len(),
            yaml_list(cores.iter().map(|(signal, _)| signal.title())),
            !shields.is_empty()
        );
        cables.extend(
            cores
                .iter()
                .filter_map(|(_, wire)| self.awg(wire))
                .min()
                .map(|awg| format!("    gauge: {awg} AWG\n")),
        );
        cables.extend(self.length_m.map(|length_m| format!("    length: {}\n", decimal(length_m))));
        let pins =
            |end: usize| yaml_list(cores.iter().chain(&shields).map(|(_, wire)| wire.ends[end].pin.name));
        let numbers: Vec<String> = (1..=cores.len())
            .map(|number| number.to_string())
            .chain(shields.iter().map(|_| "s".to_owned()))
            .collect();
        let _ = writeln!(
            connections,
            "  - - Host: {}\n    - {name}: [{}]\n    - Display: {}",
            pins(0),
            numbers.join(", "),
            pins(1)
        );
    }
}

#[derive(serde::Serialize)]
struct Detail {
    signal: &'static str,
    sides: [Side; 2],
    pins: [&'static str; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    cable_type: Option<CableType>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pair: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    awg: Option<u8>,
}

impl Serialize for Adapter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let named = |end: End| format!("{}:{}", self.connector(end.side), end.pin.name);
        let detail = |wire: &Wire| Detail {
            signal: wire.name(),
            sides: wire.ends.map(|end| end.side),
            pins: wire.ends.map(|end| end.pin.name),
            cable_type: wire.cable_type(),
            pair: wire.pair(),
            awg: self.awg(wire),
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("host", &self.host)?;
        map.serialize_entry("display", &self.display)?;
        self.length_m.iter().try_for_each(|length_m| map.serialize_entry("length_m", length_m))?;
        map.serialize_entry("mates", &self.mates)?;
        map.serialize_entry("possible", &self.obstacle.is_none())?;
        self.obstacle.iter().try_for_each(|obstacle| map.serialize_entry("obstacle", obstacle))?;
        map.serialize_entry(
            "wires",
            &self.wires.iter().map(|wire| wire.ends.map(named)).collect::<Vec<_>>(),
        )?;
        map.serialize_entry("details", &self.wires.iter().map(detail).collect::<Vec<_>>())?;
        map.serialize_entry("carries", &self.carries)?;
        map.serialize_entry("lost", &self.lost)?;
        map.serialize_entry("notes", &self.notes())?;
        map.end()
    }
}
