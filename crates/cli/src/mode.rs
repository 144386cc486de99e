//! `pnd mode`: look up a display mode, or list them.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use plugdisplay::Severity;
use plugdisplay::edid::Compatibility;
use plugdisplay::mode::{self, Entry};
use plugdisplay::timing::Mode;
use serde::Serialize;

use crate::terminal::{self, Outcome, PASSED};

const EXAMPLES: &str = "Examples:
  pnd mode show 640x480@60
  pnd mode show cvt-rb2:2560x1440@75
  pnd mode list 1280x720";

const SHOW_EXAMPLES: &str = r#"Examples:
  pnd mode show 640x480@60               a size and a rate; also 1920x1080i@60, 1080p59.94, 720p
  pnd mode show dmt:0x04                 a VESA DMT mode
  pnd mode show vic:16                   a CTA-861 format; vic:16@59.94 for its second clock
  pnd mode show ibm:set1-mode2-720       IBM's VGA; also ibm:1024x768i, ibm:xga2-8
  pnd mode show cvt:1920x1080@60         a formula; also cvt-rb1, cvt-rb2, cvt-rb3, gtf
  pnd mode show cvt-rb3:3840x2160@144,hblank=160,early-vsync
  pnd mode show '25.175 640 656 752 800 480 490 492 525 -hsync -vsync'"#;

const LIST_EXAMPLES: &str = "Examples:
  pnd mode list
  pnd mode list 1024x768
  pnd mode list 1080p
  pnd mode list ibm set2";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Show a mode's timing, modeline, Verilog and VHDL constants, and what it asks of the link
    #[command(after_help = SHOW_EXAMPLES)]
    Show {
        /// A size and rate, a standard's name for a mode, a formula, or an X modeline in quotes
        mode: String,
        /// Also say whether it works on this monitor, or on how many of a folder of EDIDs; exit 1 if not
        #[arg(long, value_name = "FILE|DIR")]
        edid: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the modes of DMT, CTA-861, EDID's established timings and IBM's VGA and XGA
    #[command(after_help = LIST_EXAMPLES)]
    List {
        /// List only modes that have these words in their name, standard, size or aspect ratio
        filter: Vec<String>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.action {
        Action::Show { mode, edid, json } => show(&mode, edid.as_deref(), json),
        Action::List { filter, json } => list(&filter.join(" "), json),
    }
}

fn show(typed: &str, edid: Option<&Path>, json: bool) -> Outcome {
    #[derive(Serialize)]
    struct Json<'a> {
        #[serde(flatten)]
        entry: Entry,
        #[serde(skip_serializing_if = "Option::is_none")]
        compatibility: Option<&'a Compatibility>,
    }

    let entry: Entry = typed.parse().map_err(|error| format!("`{typed}`: {error}"))?;
    let compatibility = match edid {
        Some(path) => {
            let mode: Mode = typed.parse().map_err(|error| format!("`{typed}`: {error}"))?;
            Some(crate::edid::monitors(path)?.judge(&mode.timing, None))
        }
        None => None,
    };
    if json {
        terminal::print_json(&Json { entry, compatibility: compatibility.as_ref() })?;
    } else {
        // The answer comes last, where a terminal leaves it in view.
        terminal::print(
            &compatibility.iter().fold(entry.text(), |text, answer| text + "\n" + &answer.text()),
        )?;
    }
    let mut findings = compatibility.iter().flat_map(Compatibility::findings);
    Ok(terminal::failed_if(findings.any(|finding| finding.severity == Severity::Error)))
}

fn list(filter: &str, json: bool) -> Outcome {
    #[derive(Serialize)]
    struct Json {
        modes: Vec<Entry>,
    }

    let modes = mode::list(filter);
    if modes.is_empty() {
        return Err(format!(
            "no tabled mode matches `{filter}`\n  \
             help: filter by a standard (dmt, cta, established, ibm), a size (800x600, 1080p) or an aspect ratio (16:9)\n  \
             help: CVT and GTF modes are not listed but computed: pnd mode show cvt:2560x1440@60"
        )
        .into());
    }
    if json { terminal::print_json(&Json { modes }) } else { terminal::print(&mode::list_text(&modes)) }?;
    Ok(PASSED)
}
