//! `pnd rules`.

use plugdisplay::rules;

use crate::terminal::{self, Outcome, PASSED};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pnd rules tmds/disparity\n  pnd rules hdmi")]
pub struct Arguments {
    /// A rule or a group of rules, to show with its usual cause
    rule: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let chosen = arguments.rule.as_deref().map_or_else(|| Ok(rules::all()), rules::find)?;
    if arguments.json {
        terminal::print_json(&serde_json::json!({ "rules": chosen }))?;
    } else {
        let text = if arguments.rule.is_some() { rules::text_with_help } else { rules::text };
        terminal::print(&text(&chosen, terminal::columns()))?;
    }
    Ok(PASSED)
}
