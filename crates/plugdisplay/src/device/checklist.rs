//! The section of a report that ticks off a standard's list.

use anstyle::Style;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::figures::range;
use super::{Kind, Unit};
use crate::Severity;
use crate::connector::Connector;
use crate::label::Label;
use crate::terminal::folded;
use crate::terminal::{BOLD, DIM, GOOD, of_severity};
use crate::words::printable;

/// How an item stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Files or figures show that it is met.
    Passed,
    /// They, or the description, show that it is not.
    Failed,
    /// It is claimed, and not shown in full.
    Declared,
    /// It is neither claimed nor shown in full.
    NoEvidence,
}

/// A device against its checklist.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Compliance {
    /// What it is.
    pub device: Kind,
    /// Its connector.
    pub connector: Connector,
    /// What its description calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Where the list stands, such as `P&D §9.1`.
    pub standard: &'static str,
    /// All that is required, and the options that it has.
    pub items: Vec<Item>,
    /// The label that it may carry. There is none if a required item fails, or no video is claimed or shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<Label>,
    /// Whether every required item behind that label has passed.
    pub label_is_earned: bool,
}

/// One line of the checklist.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Item {
    /// A name that never changes, such as `hot_plug`.
    pub id: &'static str,
    /// What is asked.
    pub title: &'static str,
    /// Where.
    pub clause: &'static str,
    /// Whether the device, or the item that this is a part of, cannot pass without it.
    pub required: bool,
    /// How it stands.
    pub status: Status,
    /// What files show in its favour.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<String>,
    /// What speaks against it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<String>,
    /// What would settle it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needs: Option<String>,
    /// What was measured by hand.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<Figure>,
    /// The items that it rests on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Item>,
}

/// A figure that was measured by hand: the worst of its samples. In JSON its numbers' keys end in the unit,
/// as in `value_ohm` and `max_ohm`, and the outcome of a test has only `passed`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// Its key in the description.
    pub key: &'static str,
    /// What it is.
    pub title: &'static str,
    /// Of the three numbers.
    pub unit: Unit,
    /// As measured.
    pub value: f64,
    /// The least that is allowed.
    pub min: Option<f64>,
    /// The most that is allowed.
    pub max: Option<f64>,
    /// Whether it is within those.
    pub passed: bool,
}

impl Figure {
    /// Its limits in words, which the outcome of a test has none of.
    pub(crate) fn limits(&self) -> String {
        range(self.unit, self.min, self.max)
    }

    pub(super) fn fault(&self) -> String {
        match self.unit {
            Unit::Flag => format!("{} is false ({})", self.key, self.title),
            unit => format!("{} is {}, and should be {}", self.key, unit.show(self.value), self.limits()),
        }
    }
}

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("key", self.key)?;
        map.serialize_entry("title", self.title)?;
        for (name, number) in [("value", Some(self.value)), ("min", self.min), ("max", self.max)] {
            if let Some(number) = number.filter(|_| self.unit != Unit::Flag) {
                map.serialize_entry(&format!("{name}{}", self.unit.names().1), &number)?;
            }
        }
        map.serialize_entry("passed", &self.passed)?;
        map.end()
    }
}

impl Item {
    /// Those that no figure shows.
    pub(crate) fn other_faults(&self) -> impl Iterator<Item = &String> {
        self.faults.iter().filter(|fault| self.figures.iter().all(|figure| figure.fault() != **fault))
    }

    fn text(&self, depth: usize, columns: usize) -> String {
        let (word, style) = match self.status {
            Status::Passed => ("passed", GOOD),
            Status::Failed => ("FAILED", of_severity(Severity::Error)),
            Status::Declared => ("declared", of_severity(Severity::Warning)),
            Status::NoEvidence => ("no evidence", DIM),
        };
        let (indent, weight) = ("  ".repeat(depth), if depth == 0 { BOLD } else { Style::new() });
        let title = format!("{indent}{}{}", self.title, if self.required { "" } else { " (optional)" });
        let mut text =
            format!("  {style}{word:13}{style:#}{weight}{title:46}{weight:#}{DIM}{}{DIM:#}\n", self.clause);
        let mut detail = |line: &str, style: Style| {
            for part in folded(&printable(line), columns.saturating_sub(19 + indent.len())) {
                text += &format!("{:17}{indent}{style}{part}{style:#}\n", "");
            }
        };
        let bad = of_severity(Severity::Error);
        self.evidence.iter().for_each(|line| detail(line, Style::new()));
        self.other_faults().for_each(|line| detail(line, bad));
        for figure in &self.figures {
            let limits =
                if figure.unit == Unit::Flag { String::new() } else { format!(" ({})", figure.limits()) };
            detail(
                &format!("{}: {}{limits}", figure.key, figure.unit.show(figure.value)),
                if figure.passed { Style::new() } else { bad },
            );
        }
        // That a table with no figures needs them goes without saying.
        let is_plain = |needs: &&String| depth > 0 && needs.starts_with("the figures");
        self.needs
            .iter()
            .filter(|needs| !is_plain(needs))
            .for_each(|needs| detail(&format!("needs {needs}"), DIM));
        text + &self.parts.iter().map(|part| part.text(depth + 1, columns)).collect::<String>()
    }
}

impl Compliance {
    /// The item or part with this id.
    pub fn item(&self, id: &str) -> Option<&Item> {
        self.items.iter().flat_map(|item| [item].into_iter().chain(&item.parts)).find(|item| item.id == id)
    }

    pub(crate) fn subject(&self) -> String {
        format!("a {} {}, against {}", self.connector, self.device.name(), self.standard)
    }

    pub(crate) fn about_label(&self) -> &'static str {
        let has_failed = self.items.iter().any(|item| item.required && item.status == Status::Failed);
        match self.label {
            Some(_) if self.label_is_earned => "It may carry this label:",
            Some(_) => "If the rest is borne out, it may carry this label:",
            None if has_failed => "It may carry no label while a required item fails.",
            None => "For its label, declare its video under [features].",
        }
    }

    pub(crate) fn text(&self, columns: usize) -> String {
        let name = printable(self.name.as_deref().unwrap_or("Checklist"));
        let items: String = self.items.iter().map(|item| item.text(0, columns)).collect();
        let label = self.label.as_ref().map(Label::text).unwrap_or_default();
        format!("{BOLD}{name}{BOLD:#}   {}\n\n{items}\n{}\n{label}", self.subject(), self.about_label())
    }
}
