//! `pnd simulate`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use plugdisplay::Verdict;
use plugdisplay::output::write_file;
use plugdisplay::simulate::Scenario;

use crate::slips;
use crate::terminal::{self, Outcome};

const EXAMPLE: &str = r#"Example:
  pnd simulate plug.toml --html plug.html -o plug.fst

A scenario:
  host = "pnd-ad"      # pnd-d, pnd-a, vga, xga, xga2
  duration = "120 s"

  [[step]]
  at = "0 s"
  do = "plug"          # unplug, host-on, host-off, host-hang, display-on, display-off, ...
  display = "pnd-d"    # pnd-a, ddc-vga, vga-colour, vga-mono, ibm-8514, ...

Exit status: 0 no errors, 1 errors, 2 the scenario could not be played."#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    /// The scenario, in TOML; `-` is standard input
    scenario: PathBuf,
    /// Write the pins to this .vcd, .fst or .sr file
    #[arg(short, long, value_name = "TRACE")]
    output: Option<PathBuf>,
    /// Write the timeline and the findings as a page that works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the timeline and the findings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    slips::refuse(&[(slips::TRACE, &arguments.output), (slips::PAGE, &arguments.html)])?;
    let scenario = if arguments.scenario == Path::new("-") {
        Scenario::from_reader("standard input", io::stdin())?
    } else {
        Scenario::open(&arguments.scenario)?
    };
    let simulation = crate::progress::during("simulating", || {
        arguments.output.as_ref().map_or_else(|| Ok(scenario.run()), |trace| scenario.run_with_trace(trace))
    })?;
    let paged = arguments.html.iter().try_for_each(|path| {
        write_file(path, scenario.files(), |out| out.write_all(simulation.html().as_bytes()))
    });
    if arguments.json {
        terminal::print_json(&simulation)?;
    } else {
        terminal::print(&simulation.text(terminal::columns()))?;
        if let Some(trace) = &arguments.output {
            terminal::remark(&format!("wrote the pins to {}", trace.display()));
        }
    }
    paged?;
    arguments.html.iter().for_each(|path| terminal::remark(&format!("wrote the page to {}", path.display())));
    Ok(terminal::failed_if(simulation.verdict == Verdict::Fail))
}
