//! Findings, and the ledger that names each cause once with a count.

use serde::Serialize;

use crate::{Rule, Severity};

/// Where something happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The time to look up in a wave viewer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_s: Option<f64>,
    /// The picture, numbered as in the files that are written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<u64>,
    /// The row of the picture, or of the field if interlaced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// Pixels from the start of that row. Past the picture's width lies the blanking after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pixel: Option<u32>,
    /// The offset in an EDID.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub byte: Option<usize>,
    /// The index in the pixel stream, until the monitor has turned it into the three above.
    #[serde(skip)]
    pub(crate) sample: Option<u64>,
    /// The finding holds from `time_s` on, and is no event to look up.
    #[serde(skip)]
    pub(crate) lasting: bool,
    /// Where a page marks it, and the index of the clocks around it.
    #[serde(skip)]
    pub(crate) spot: Option<crate::report::evidence::Spot>,
    #[serde(skip)]
    pub(crate) excerpt: Option<usize>,
}

impl Place {
    pub(crate) fn at(time_s: f64) -> Self {
        Self { time_s: Some(time_s), ..Self::default() }
    }

    pub(crate) fn at_byte(offset: usize) -> Self {
        Self { byte: Some(offset), ..Self::default() }
    }

    pub(crate) fn since(time_s: f64) -> Self {
        Self { lasting: true, ..Self::at(time_s) }
    }

    pub(crate) fn in_stream(time_s: f64, sample: u64) -> Self {
        Self { sample: Some(sample), ..Self::at(time_s) }
    }
}

/// One fault or remark, however often it occurred.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The id of its [`Rule`].
    pub rule: &'static str,
    /// How much it matters here.
    pub severity: Severity,
    /// The standard and clause.
    pub clause: String,
    /// What was found.
    pub message: String,
    /// The likely cause, or what to do.
    pub help: String,
    /// How often it occurred.
    pub count: u64,
    /// What `count` counts, such as `line`.
    pub unit: &'static str,
    /// Where it first occurred.
    pub first: Place,
}

impl Finding {
    pub(crate) fn new(rule: &Rule, first: Place, message: impl Into<String>) -> Self {
        Self {
            rule: rule.id,
            severity: rule.severity,
            clause: rule.clause.to_owned(),
            message: message.into(),
            help: rule.help.to_owned(),
            count: 1,
            unit: "time",
            first,
        }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(crate) fn citing(self, clause: impl ToString) -> Self {
        Self { clause: clause.to_string(), ..self }
    }

    pub(crate) fn graded(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub(crate) fn counting(self, count: u64, unit: &'static str) -> Self {
        Self { count, unit, ..self }
    }
}

/// The findings so far. Its size follows the number of rules, not of faults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    findings: Vec<Finding>,
}

impl Ledger {
    /// Counts `count` more of `unit` against `rule`. `first` is asked only the first time.
    pub(crate) fn tally(
        &mut self,
        rule: &Rule,
        count: u64,
        unit: &'static str,
        first: impl FnOnce() -> (Place, String),
    ) {
        if let Some(known) = self.get_mut(rule) {
            known.count += count;
        } else {
            let (place, message) = first();
            self.findings.push(Finding::new(rule, place, message).counting(count, unit));
        }
    }

    /// Adds a finding, or its count if the rule has already fired at that severity.
    pub(crate) fn add(&mut self, finding: Finding) {
        let same = |known: &&mut Finding| known.rule == finding.rule && known.severity == finding.severity;
        match self.findings.iter_mut().find(same) {
            Some(known) if finding.first.time_s < known.first.time_s => {
                *known = Finding { count: known.count + finding.count, ..finding }
            }
            Some(known) => known.count += finding.count,
            None => self.findings.push(finding),
        }
    }

    /// Adds a finding that stands apart from others of its rule.
    pub(crate) fn push(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.findings.into_iter().for_each(|finding| self.add(finding));
    }

    pub(crate) fn get(&self, rule: &Rule) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.rule == rule.id)
    }

    pub(crate) fn get_mut(&mut self, rule: &Rule) -> Option<&mut Finding> {
        self.findings.iter_mut().find(|finding| finding.rule == rule.id)
    }

    pub(crate) fn has_error(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }

    /// Lowers every finding to at most `severity`.
    pub(crate) fn soften(&mut self, severity: Severity) {
        self.findings.iter_mut().for_each(|finding| finding.severity = finding.severity.min(severity));
    }

    /// Makes notes of these rules' findings.
    pub(crate) fn allow(&mut self, rules: &[Rule]) {
        let allowed = |finding: &&mut Finding| {
            finding.severity > Severity::Note && rules.iter().any(|rule| rule.id == finding.rule)
        };
        for finding in self.findings.iter_mut().filter(allowed) {
            finding.severity = Severity::Note;
            finding.message += " (allowed)";
        }
    }

    pub(crate) fn same_rules(&self, other: &Self) -> bool {
        self.findings.iter().map(|finding| finding.rule).eq(other.findings.iter().map(|finding| finding.rule))
    }

    pub(crate) fn remove(&mut self, rule: &Rule) {
        self.findings.retain(|finding| finding.rule != rule.id);
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Finding> {
        self.findings.iter_mut()
    }

    /// The worst first, and among equals the earliest.
    pub(crate) fn into_sorted(mut self) -> Vec<Finding> {
        let time_s = |finding: &Finding| finding.first.time_s.unwrap_or(0.0);
        self.findings.sort_by_key(|finding| finding.first.byte);
        self.findings.sort_by(|a, b| b.severity.cmp(&a.severity).then(time_s(a).total_cmp(&time_s(b))));
        self.findings
    }
}

/// Defines rules beside the code that tests them, and lists them as `RULES`.
macro_rules! rules {
    ($($name:ident = $severity:ident $id:literal, $clause:literal, $summary:literal, $help:literal;)+) => {
        $(pub(crate) const $name: $crate::Rule =
            $crate::Rule::new($id, $crate::Severity::$severity, $clause, $summary, $help);)+
        pub(crate) const RULES: &[$crate::Rule] = &[$($name),+];
    };
}
pub(crate) use rules;
