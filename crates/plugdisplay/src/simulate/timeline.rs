//! What happened and when, as data and as text.

use std::collections::BTreeMap;
use std::fmt::Write;

use anstyle::Style;
use serde::Serialize;
use serde_json::Value;

use super::Simulation;
use crate::finding::{Finding, Ledger, Place};
use crate::terminal::{BOLD, DIM, GOOD, of_severity};
use crate::timing::Mode;
use crate::words::{decimal, printable, si};
use crate::{Rule, Severity};

/// Where an event happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// It is a step of the scenario.
    Step,
    /// In the host.
    Host,
    /// At the contacts.
    Cable,
    /// In a display.
    Display,
    /// In a display's charging supply.
    Supply,
}

/// One line of a timeline. Its JSON has further keys, such as the `address` of an `edid-read`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// From the start.
    pub time_s: f64,
    /// Where it happens.
    pub source: Source,
    /// A name that never changes, such as `tmds-on`.
    pub event: &'static str,
    /// The same for people.
    pub message: String,
    #[serde(flatten)]
    details: BTreeMap<&'static str, Value>,
}

impl Event {
    pub(super) fn with(&mut self, key: &'static str, value: impl Serialize) -> &mut Self {
        let value = serde_json::to_value(value).ok().filter(|value| !value.is_null());
        self.details.extend(value.map(|value| (key, value)));
        self
    }

    pub(super) fn with_mode(&mut self, mode: &Mode) -> &mut Self {
        self.with("mode_spec", mode.id.spec().to_string())
            .with("width", mode.timing.width())
            .with("height", mode.timing.height())
            .with("pixel_clock_hz", mode.timing.pixel_clock_hz)
    }
}

/// The virtual clock, and all that is noted against it.
#[derive(Default)]
pub(super) struct Log {
    pub now_ns: u64,
    pub events: Vec<Event>,
    pub ledger: Ledger,
}

impl Log {
    pub fn note(&mut self, source: Source, event: &'static str, message: impl Into<String>) -> &mut Event {
        let (time_s, message) = (seconds(self.now_ns), message.into());
        self.events.push_mut(Event { time_s, source, event, message, details: BTreeMap::new() })
    }

    pub fn finding(&self, rule: &Rule, message: impl Into<String>) -> Finding {
        Finding::new(rule, Place::at(seconds(self.now_ns)), message)
    }

    pub fn find(&mut self, rule: &Rule, message: impl Into<String>) {
        self.ledger.add(self.finding(rule, message));
    }

    /// An event that is a finding too.
    pub fn fault(&mut self, source: Source, event: &'static str, rule: &Rule, message: String) -> &mut Event {
        self.find(rule, &message);
        self.note(source, event, message).with("rule", rule.id)
    }
}

pub(super) fn seconds(time_ns: u64) -> f64 {
    time_ns as f64 / 1e9
}

/// `640×480 at 59.94 Hz`.
pub(super) fn mode_words(mode: &Mode) -> String {
    crate::words::size_and_rate(&mode.timing)
}

/// Each step opens a paragraph, and a time is given only when it changes.
pub(super) fn text(simulation: &Simulation, columns: usize) -> String {
    let Simulation { file, host, duration_s, timeline, findings, .. } = simulation;
    let clock = |time_s: f64| format!("{time_s:.6} s");
    let time_width = timeline.last().map_or(0, |last| clock(last.time_s).len());
    let name_width = timeline.iter().map(|event| event.event.len()).max().unwrap_or(0);
    let margin = time_width + name_width + 13;
    let duration =
        if *duration_s < 1.0 { si(*duration_s, "s") } else { format!("{} s", decimal(*duration_s)) };
    let mut text = format!("{BOLD}{}{BOLD:#}   host {host}, {duration}\n", printable(file));
    let mut last: Option<&Event> = None;
    for event in timeline {
        let opens = last.is_none_or(|last| {
            event.source == Source::Step && (last.source, last.time_s) != (event.source, event.time_s)
        });
        let is_new = opens || last.is_some_and(|last| last.time_s != event.time_s);
        let time = if is_new { clock(event.time_s) } else { String::new() };
        let finding =
            findings.iter().find(|finding| event.details.get("rule").is_some_and(|id| id == finding.rule));
        let style = match (event.source, event.event) {
            _ if let Some(finding) = finding => of_severity(finding.severity),
            (Source::Step, _) => BOLD,
            (_, "picture") => GOOD,
            (_, "tmds-on" | "tmds-off" | "dac-on" | "dac-off") => of_severity(Severity::Note),
            _ => Style::new(),
        };
        let source = format!("{:?}", event.source).to_lowercase();
        let message =
            crate::terminal::folded(&printable(&event.message), columns.saturating_sub(margin).max(24))
                .join(&format!("\n{:margin$}", ""));
        let row = format!(
            "{time:>time_width$}  {DIM}{source:7}{DIM:#}  {style}{:name_width$}{style:#}  {message}",
            event.event
        );
        let _ = writeln!(text, "{}{row}", if opens { "\n" } else { "" });
        last = Some(event);
    }
    text
}
