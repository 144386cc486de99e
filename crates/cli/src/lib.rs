//! `pnd`: arguments and terminal output. The work is done by the `plugdisplay` library.

mod adapter;
mod check;
mod choices;
mod demo;
mod edid;
mod edid_read;
mod generate;
mod label;
mod manual;
mod mode;
mod pinout;
mod progress;
mod quantity;
mod rules;
mod save;
mod simulate;
mod slips;
mod template;
mod terminal;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  pnd demo
  pnd check sim.fst --html report.html";

/// What a shell gives for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Find out why a monitor says "no signal"
#[derive(Parser)]
#[command(name = "pnd", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show what a monitor would make of a dump or a capture: picture, timing and faults
    Check(Box<check::Arguments>),
    /// Make a test signal, sound or with chosen faults
    Generate(Box<generate::Arguments>),
    /// Play a hot-plug scenario between a host and monitors, in virtual time
    Simulate(simulate::Arguments),
    /// Read a monitor's EDID, decode it, or build one
    Edid(edid::Arguments),
    /// Look up a display mode: its timing, modeline and HDL constants
    Mode(mode::Arguments),
    /// Show a connector's pins, or look one up
    Pinout(pinout::Arguments),
    /// Work out the wiring between two connectors
    Adapter(adapter::Arguments),
    /// Make or explain P&D's four-quadrant symbol
    Label(label::Arguments),
    /// Write a device description to fill in, for a compliance check
    Template(template::Arguments),
    /// List the rules, or explain one
    Rules(rules::Arguments),
    /// Check a built-in sample, to see what a report looks like
    Demo(demo::Arguments),
    /// Print the JSON Schema of `pnd check --json`
    #[command(after_help = "Example:\n  pnd schema > check.schema.json")]
    Schema,
    /// Print completions for a shell
    Completions(manual::Completions),
    /// Print the manual page, or write one for each command
    Man(manual::Man),
}

/// Runs a command line, whose first word is the program's name, and gives the exit status.
///
/// From then on Ctrl-C ends the process, with no output left half written. This is public only for the Python
/// module, which brings the command.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(help_or_error) => {
            help_or_error.print().ok();
            return if help_or_error.use_stderr() { terminal::REFUSED } else { terminal::PASSED };
        }
    };
    // This fails where a signal is meant to be ignored, as under nohup.
    ctrlc::try_set_handler(|| {
        plugdisplay::output::discard_unfinished();
        std::process::exit(INTERRUPTED);
    })
    .ok();
    let outcome: terminal::Outcome = match arguments.command {
        Command::Check(arguments) => check::run(*arguments),
        Command::Generate(arguments) => generate::run(*arguments),
        Command::Simulate(arguments) => simulate::run(arguments),
        Command::Edid(arguments) => edid::run(arguments),
        Command::Mode(arguments) => mode::run(arguments),
        Command::Pinout(arguments) => pinout::run(arguments),
        Command::Adapter(arguments) => adapter::run(arguments),
        Command::Label(arguments) => label::run(arguments),
        Command::Template(arguments) => template::run(arguments),
        Command::Rules(arguments) => rules::run(arguments),
        Command::Demo(arguments) => demo::run(arguments),
        Command::Schema => {
            terminal::print(plugdisplay::report::SCHEMA).map(|()| terminal::PASSED).map_err(Into::into)
        }
        Command::Completions(arguments) => manual::completions(arguments),
        Command::Man(arguments) => manual::man(arguments),
    };
    outcome.unwrap_or_else(|error| terminal::refuse(&*error))
}
