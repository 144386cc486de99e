//! How a mode fares with some monitors, for a terminal.

use super::{Better, Compatibility, Judgement, Outcome, Share, Signal};
use crate::Severity;
use crate::terminal::{BOLD, DIM, GOOD, of_severity};
use crate::words::{counted, printable};

impl Better {
    /// `1280×720 at 60 Hz (vic:4)`.
    pub(super) fn words(&self) -> String {
        format!("{} ({})", self.mode, crate::words::shell_word(&self.mode_spec))
    }
}

impl Compatibility {
    /// The answer for a terminal, with ANSI styles.
    pub fn text(&self) -> String {
        if self.each.is_empty() { self.shares() } else { self.each.iter().map(Judgement::text).collect() }
    }

    /// The part of [`Self::text`] that [`Self::findings`] do not already say.
    pub(crate) fn text_beside_findings(&self) -> String {
        let listed = self.each.iter().filter(|each| each.outcome == Outcome::Listed);
        if self.each.is_empty() { self.shares() } else { listed.map(Judgement::text).collect() }
    }

    fn shares(&self) -> String {
        let Share { monitors, listed, in_range, unsupported } = self.share;
        let percent = |count: u64| format!("{:.1} %", 100.0 * count as f64 / monitors.max(1) as f64);
        let mut obstacles: Vec<_> = self.obstacles.iter().collect();
        obstacles.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let obstacles: Vec<String> = obstacles
            .iter()
            .take(3)
            .map(|(name, count)| format!("{} {}", name.replace('-', " "), percent(**count)))
            .collect();
        let mut rows = vec![
            ("list it", listed, String::new()),
            ("have it in range", in_range, String::new()),
            ("do not take it", unsupported, obstacles.join(", ")),
        ];
        rows.extend(
            (self.signal == Some(Signal::Hdmi))
                .then(|| ("take HDMI", self.hdmi_monitors, "the others need plain DVI".to_owned())),
        );

        let skipped = self
            .skipped_files
            .filter(|&count| count > 0)
            .map(|count| format!("; {} had no EDID", counted(count, "file")));
        let source = printable(&self.source) + &skipped.unwrap_or_default();
        let mut text = format!("{BOLD}On {}{BOLD:#}   {DIM}{source}{DIM:#}\n", counted(monitors, "monitor"));
        for (title, count, detail) in rows {
            let detail = if detail.is_empty() { detail } else { format!("   {DIM}{detail}{DIM:#}") };
            text += &format!("  {:>7}  {title}{detail}\n", percent(count));
        }
        text + &match self.better.as_ref().and_then(|better| Some((better, better.share?))) {
            Some((better, share)) => format!(
                "  The nearest that does better is {}:\n  {} list it, and {} have it in range.\n",
                better.words(),
                percent(share.listed),
                percent(share.in_range)
            ),
            None => "  No standard mode does clearly better.\n".to_owned(),
        }
    }
}

impl Judgement {
    fn text(&self) -> String {
        let why = self.why.as_deref().unwrap_or_default();
        let (style, answer, detail) = match self.outcome {
            Outcome::Listed => (GOOD, "listed", format!(" ({why})")),
            Outcome::InRange => {
                (of_severity(Severity::Warning), "not listed", ", but within its range limits".to_owned())
            }
            Outcome::Unsupported => (of_severity(Severity::Error), "unsupported", format!(": {why}")),
        };
        let mut text =
            format!("{BOLD}On {}{BOLD:#}   {style}{answer}{style:#}{detail}\n", self.monitor.title());
        text.extend(
            self.better
                .as_ref()
                .map(|better| format!("  The nearest that it lists is {}.\n", better.words())),
        );
        text.extend(self.broken.then_some("  Its EDID has errors, which `pnd check` names.\n"));
        text
    }
}
