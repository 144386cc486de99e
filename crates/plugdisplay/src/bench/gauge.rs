//! Electrical measurements, each beside its limits.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::finding::{Finding, Ledger, Place, rules};
use crate::terminal::{DIM, of_severity};
use crate::words::{printable, si, significant};
use crate::{Rule, Severity};

rules! {
    NOT_JUDGED = Note "capture/not-judged", "P&D §4.5, §6, §8",
        "The capture is too coarse or too short for a measurement, which therefore has no verdict.",
        "record again with a higher sample rate, a longer time or a wider sweep";
}

/// One measurement.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gauge {
    /// What was measured, such as `d0 swing`.
    pub name: String,
    /// In `unit`.
    pub value: f64,
    /// `V`, `s`, `m`, `Hz`, `bit/s`, `Ω`, `dB` or `%`.
    pub unit: &'static str,
    /// The least that is allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The most that is allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The distance to the nearer limit. It is negative outside them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    /// Where the limits stand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clause: Option<&'static str>,
    /// The rule that it was held to.
    #[serde(skip)]
    pub(crate) rule: Option<&'static str>,
}

impl Gauge {
    pub(crate) fn amount(&self, value: f64) -> String {
        match self.unit {
            "dB" => format!("{:.2} dB", (value * 100.0).round() / 100.0 + 0.0),
            "%" | "Ω" => format!("{value:.1} {}", self.unit),
            "V" if value.abs() < 1.0 => format!("{:.0} mV", (value * 1e3).round() + 0.0),
            "s" if value.abs() < 1e-9 => format!("{:.0} ps", (value * 1e12).round() + 0.0),
            unit => si(significant(value, 4), unit),
        }
    }

    pub(crate) fn limits(&self) -> String {
        match (self.min, self.max) {
            (Some(min), Some(max)) => format!("{} to {}", self.amount(min), self.amount(max)),
            (Some(min), None) => format!("at least {}", self.amount(min)),
            (None, Some(max)) => format!("at most {}", self.amount(max)),
            (None, None) => String::new(),
        }
    }
}

/// `rule`, with the one of its clauses that applies.
pub(crate) fn citing(mut rule: Rule, clause: &'static str) -> Rule {
    rule.clause = clause;
    rule
}

pub(crate) fn at_most(max: f64) -> RangeInclusive<f64> {
    f64::NEG_INFINITY..=max
}

pub(crate) fn at_least(min: f64) -> RangeInclusive<f64> {
    min..=f64::INFINITY
}

/// The measurements so far, and the findings that they gave.
#[derive(Default)]
pub(crate) struct Sheet {
    pub gauges: Vec<Gauge>,
    pub ledger: Ledger,
    withheld: Vec<String>,
}

impl Sheet {
    /// Records a value that has no limit.
    pub fn show(&mut self, name: impl Into<String>, value: f64, unit: &'static str) {
        self.gauges.push(Gauge {
            name: name.into(),
            value,
            unit,
            min: None,
            max: None,
            margin: None,
            clause: None,
            rule: None,
        });
    }

    /// Records a value beside limits that something else holds it to.
    pub fn compare(
        &mut self,
        clause: &'static str,
        name: impl Into<String>,
        value: f64,
        unit: &'static str,
        limits: RangeInclusive<f64>,
    ) {
        let (min, max) = limits.into_inner();
        let (margin, finite) =
            ((value - min).min(max - value), |limit: f64| limit.is_finite().then_some(limit));
        self.gauges.push(Gauge {
            name: name.into(),
            value,
            unit,
            min: finite(min),
            max: finite(max),
            margin: Some(margin),
            clause: Some(clause),
            rule: None,
        });
    }

    /// Records a value, and a finding if it lies outside `limits`.
    pub fn judge(
        &mut self,
        rule: &Rule,
        name: impl Into<String>,
        value: f64,
        unit: &'static str,
        limits: RangeInclusive<f64>,
    ) {
        let is_within = limits.contains(&value);
        self.compare(rule.clause, name, value, unit, limits);
        self.gauges.last_mut().into_iter().for_each(|gauge| gauge.rule = Some(rule.id));
        if let Some(gauge) = self.gauges.last().filter(|_| !is_within) {
            let message =
                format!("{} is {}, and should be {}", gauge.name, gauge.amount(value), gauge.limits());
            self.ledger.tally(rule, 1, "measurement", || (Place::default(), message));
        }
    }

    /// Says that `what` has no verdict, and why.
    pub fn withhold(&mut self, what: &str, why: &str) {
        let message = format!("no verdict on {what}: {why}");
        if !self.withheld.contains(&message) {
            self.ledger.push(Finding::new(&NOT_JUDGED, Place::default(), &message));
            self.withheld.push(message);
        }
    }
}

/// A table for a terminal, with ANSI styles.
pub(crate) fn text(gauges: &[Gauge]) -> String {
    let row = |gauge: &Gauge| {
        let margin = gauge.margin.map(|margin| gauge.amount(margin)).unwrap_or_default();
        [
            printable(&gauge.name),
            gauge.amount(gauge.value),
            gauge.limits(),
            margin,
            gauge.clause.unwrap_or_default().to_owned(),
        ]
    };
    let mut rows = vec![(["", "value", "limit", "margin", "clause"].map(str::to_owned), DIM)];
    rows.extend(gauges.iter().map(|gauge| {
        (
            row(gauge),
            if gauge.margin < Some(0.0) && gauge.margin.is_some() {
                of_severity(Severity::Warning)
            } else {
                anstyle::Style::new()
            },
        )
    }));
    let widths = [0, 1, 2, 3]
        .map(|column| rows.iter().map(|(cells, _)| cells[column].chars().count()).max().unwrap_or(0));
    let line = |([name, value, limit, margin, clause], style): &([String; 5], anstyle::Style)| {
        let [a, b, c, d] = widths;
        format!(
            "  {style}{}{style:#}\n",
            format!("{name:a$}  {value:>b$}  {limit:c$}  {margin:>d$}  {clause}").trim_end()
        )
    };
    if gauges.is_empty() { String::new() } else { rows.iter().map(line).collect() }
}
