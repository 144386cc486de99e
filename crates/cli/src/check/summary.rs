//! How a check of several files ends.

use plugdisplay::{Report, Severity, Verdict};

use crate::terminal::{PASSED, REFUSED};

const MOST_LISTED: usize = 20;

#[derive(Default)]
pub struct Summary {
    /// Each file's worst verdict, or `None` if it was refused, and what is to be said of it.
    files: Vec<(Option<Verdict>, String)>,
}

impl Summary {
    pub fn add(&mut self, name: &str, reports: Option<&[Report]>) {
        let findings = reports.into_iter().flatten().flat_map(|report| &report.findings);
        let mut rules: Vec<&str> = findings
            .filter(|finding| finding.severity > Severity::Note)
            .map(|finding| finding.rule)
            .collect();
        rules.dedup();
        let verdict = reports.into_iter().flatten().map(|report| report.verdict).max();
        self.files.push((verdict, format!("{name}  {}", rules.join(", "))));
    }

    /// The last file could not be checked, or its outputs not be written.
    pub fn refuse(&mut self) {
        self.files.last_mut().into_iter().for_each(|(verdict, _)| *verdict = None);
    }

    pub fn status(&self) -> u8 {
        let status = |(verdict, _): &(Option<Verdict>, String)| {
            verdict.map_or(REFUSED, |verdict| crate::terminal::failed_if(verdict == Verdict::Fail))
        };
        self.files.iter().map(status).max().unwrap_or(PASSED)
    }

    /// The files that did not pass, the worst first, and then the counts.
    pub fn text(&self) -> String {
        let kinds = [
            (None, "ERROR", "not checked"),
            (Some(Verdict::Fail), "FAIL", "failed"),
            (Some(Verdict::Warn), "WARN", "with warnings"),
            (Some(Verdict::Pass), "", "passed"),
        ];
        let of = |kind: Option<Verdict>| self.files.iter().filter(move |(verdict, _)| *verdict == kind);
        let mut lines: Vec<String> = kinds[..3]
            .iter()
            .flat_map(|&(kind, word, _)| {
                of(kind).map(move |(_, line)| format!("{word:6}{}\n", line.trim_end()))
            })
            .collect();
        if lines.len() > MOST_LISTED {
            let more = lines.split_off(MOST_LISTED).len();
            lines.push(format!("and {more} more\n"));
        }
        let counts = kinds
            .iter()
            .rev()
            .map(|&(kind, _, words)| (of(kind).count(), words))
            .filter(|(count, _)| *count > 0);
        let counts: Vec<String> = counts.map(|(count, words)| format!("{count} {words}")).collect();
        format!("── Summary\n{}{} files: {}\n", lines.concat(), self.files.len(), counts.join(", "))
    }
}
