//! An adapter for a terminal.

use super::{Adapter, CableType, Signal, Wire};
use crate::Severity;
use crate::terminal::table;
use crate::terminal::wrapped;
use crate::terminal::{BOLD, DIM, GOOD, of_severity};
use crate::words::listed;

impl Adapter {
    /// What `wire` is in the cable, where it carries `signal`.
    pub(super) fn build(&self, signal: Signal, wire: &Wire) -> String {
        let gauge = self.awg(wire).map(|awg| format!(", AWG {awg}")).unwrap_or_default();
        match signal.cable_type() {
            _ if signal.is_return() && signal.bundle().is_some() => "its shield".to_owned(),
            Some(CableType::A) if signal.is_return() => "their shields".to_owned(),
            Some(cable @ (CableType::Usb | CableType::Ieee1394)) => cable.title().to_owned(),
            Some(cable) => format!("{}: {}{gauge}", cable.code(), cable.title()),
            None => "shielded audio lead".to_owned(),
        }
    }

    /// Each reason with all that it loses: `TMDS and USB: vga has no pins for it`.
    pub(super) fn losses(&self) -> Vec<String> {
        let mut reasons: Vec<&str> = self.lost.iter().map(|loss| loss.why.as_str()).collect();
        reasons.sort_unstable();
        reasons.dedup();
        let line = |why: &str| {
            let lost: Vec<&str> =
                self.lost.iter().filter(|loss| loss.why == why).map(|loss| loss.channel.title()).collect();
            let why = if lost.len() > 1 { why.replace("for it", "for them") } else { why.to_owned() };
            format!("{}, since {why}", listed(lost))
        };
        reasons.into_iter().map(line).collect()
    }

    /// The wires and all that is to be said of them, for a terminal `columns` wide, with ANSI styles.
    pub fn text(&self, columns: usize) -> String {
        let mut text = format!("{BOLD}{}{BOLD:#}\n", self.title());
        let line = |label: &str, style, rest: &str| wrapped(label, style, &format!(": {rest}"), columns);
        if let Some(obstacle) = &self.obstacle {
            let label = if self.mates {
                "The plug fits, but there is no picture"
            } else {
                "No passive adapter can work"
            };
            return text + &line(label, of_severity(Severity::Error), obstacle);
        }
        if self.mates {
            let clause = if self.host.receptacle().is_some() { " (P&D §12.2)" } else { "" };
            text += &line(
                "No adapter is needed",
                GOOD,
                &format!("the plug fits{clause}. This is the wiring of a cable between them."),
            );
        } else if self.host.receptacle().is_some() && self.display.receptacle().is_some() {
            text += "P&D has no plug with both kinds of video (§12.2), so this takes a cable:\n";
        }
        let row = |wire: &Wire, name: &str, build: String| {
            let [from, to] = wire.ends.map(|end| end.pin.name);
            let (from, to) =
                if wire.is_strap() { (format!("{from} to {to}"), "") } else { (from.to_owned(), to) };
            [from, to.to_owned(), name.to_owned(), build]
        };
        let runs = self.runs();
        let wires = runs.iter().flat_map(|run| &run.wires);
        let mut rows: Vec<_> =
            wires.map(|&(signal, wire)| row(wire, signal.title(), self.build(signal, wire))).collect();
        rows.extend(self.straps().map(|strap| row(strap, strap.name(), "inside the host's plug".to_owned())));
        text += "\n";
        text += &table("  ", "><<<", [self.host.name(), self.display.name(), "signal", "wire"], &rows);
        text += "\n";
        text += &line("carries", BOLD, &listed(self.carries.iter().map(|channel| channel.title())));
        text.extend(self.losses().iter().map(|loss| line("loses", of_severity(Severity::Warning), loss)));
        text.extend(self.notes().into_iter().map(|remark| line("note", DIM, remark)));
        text
    }
}
