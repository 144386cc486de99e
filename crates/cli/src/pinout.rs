//! `pnd pinout`.

use std::path::PathBuf;

use plugdisplay::connector::{self, Connector, Face, Pinout};

use crate::save;
use crate::terminal::{self, Outcome, PASSED};

const EXAMPLES: &str = "\
Examples:
  pnd pinout                  # the connectors
  pnd pinout m1-da
  pnd pinout pnd-ad 28
  pnd pinout dvi-i clock
  pnd pinout vga -o vga.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Such as pnd-ad, pnd-d, pnd-a, xga, vga, dvi-i or hdmi; without one, all are listed
    connector: Option<String>,
    /// Show only this pin, or the pins of a signal
    #[arg(value_name = "PIN|SIGNAL")]
    wanted: Vec<String>,
    /// Draw the face in this .svg file
    #[arg(short, long, value_name = "SVG", requires = "connector")]
    output: Option<PathBuf>,
    /// Draw the cable's plug, not the receptacle
    #[arg(long, requires = "output")]
    plug: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Some(name) = &arguments.connector else {
        if arguments.json {
            terminal::print_json(&serde_json::json!({ "connectors": Connector::ALL }))?;
        } else {
            terminal::print(&connector::list_text())?;
        }
        return Ok(PASSED);
    };
    let connector = connector::find(name)?;
    let pinout = if arguments.wanted.is_empty() {
        Pinout::of(connector)
    } else {
        Pinout::find(connector, &arguments.wanted.join(" "))?
    };
    if let Some(path) = &arguments.output {
        save::svg(path, &pinout.svg(if arguments.plug { Face::Plug } else { Face::Receptacle })?)?;
    }
    if arguments.json {
        terminal::print_json(&pinout)?;
    } else if arguments.output.is_none() {
        terminal::print(&pinout.text(terminal::columns()))?;
    }
    Ok(PASSED)
}
