//! The catalogue of rules. Each is defined beside the code that tests it.

use std::fmt::Write;

use anstyle::Style;

use crate::terminal::{BOLD, DIM, of_severity, wrapped};
use crate::words::{listed, nearest};
use crate::{Error, Rule, check, discover, edid, expect, link, monitor, receive};

/// Every rule, sorted by id.
pub fn all() -> Vec<Rule> {
    let mut rules = [
        check::RULES,
        crate::cable::RULES,
        crate::device::RULES,
        crate::profile::RULES,
        edid::RULES,
        edid::verdicts::RULES,
        discover::RULES,
        discover::bypassed::RULES,
        discover::tmds::RULES,
        expect::RULES,
        crate::hotplug::sequence::RULES,
        link::RULES,
        monitor::RULES,
        monitor::conclusion::RULES,
        monitor::content::RULES,
        monitor::lines::RULES,
        monitor::power::RULES,
        monitor::standard::RULES,
        monitor::stereo::RULES,
        receive::hdmi::RULES,
        receive::hdmi::audio::RULES,
        receive::hdmi::framing::RULES,
        receive::tmds::align::RULES,
        receive::tmds::control::RULES,
        receive::tmds::decode::RULES,
        receive::tmds::lanes::RULES,
        receive::tmds::lock::RULES,
        crate::simulate::RULES,
    ]
    .concat();
    rules.extend(plugdisplay_core::edid::rules());
    rules.extend(crate::connector::wiring::rules());
    rules.extend(crate::ddc::rules());
    rules.extend(crate::bench::rules());
    rules.sort_by_key(|rule| rule.id);
    rules
}

/// The rule with this id, or all rules of a group such as `tmds`.
pub fn find(id: &str) -> Result<Vec<Rule>, Error> {
    let (all, wanted) = (all(), id.trim().trim_end_matches(['/', '*']).to_lowercase());
    let found: Vec<Rule> = all
        .iter()
        .copied()
        .filter(|rule| rule.id == wanted || rule.id.split('/').next() == Some(&wanted))
        .collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let near = nearest(id, all.iter().map(|rule| rule.id));
    let remedy = if near.is_empty() {
        "`pnd rules` lists them".to_owned()
    } else {
        format!("the nearest: {}", listed(&near))
    };
    Err(Error::UnknownRule { id: id.to_owned(), remedy })
}

/// The rules for a terminal `columns` wide, with ANSI styles.
pub fn text(rules: &[Rule], columns: usize) -> String {
    listing(rules, false, columns)
}

/// The same, with what usually brings each about.
pub fn text_with_help(rules: &[Rule], columns: usize) -> String {
    listing(rules, true, columns)
}

fn listing(rules: &[Rule], with_help: bool, columns: usize) -> String {
    let mut text = String::new();
    for Rule { id, severity, clause, summary, help, .. } in rules {
        let style = of_severity(*severity);
        let _ = writeln!(text, "{style}{severity}[{id}]{style:#}  {DIM}{clause}{DIM:#}");
        text += &wrapped("  ", Style::new(), summary, columns);
        if with_help {
            text += &wrapped("  help", BOLD, &format!(": {help}"), columns);
        }
    }
    text
}
