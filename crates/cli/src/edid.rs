//! `pnd edid`: show an EDID, build one, or read one.

use std::error::Error;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use plugdisplay::edid::{self, Built, Dump, Form, Monitors};
use plugdisplay::{Severity, output};

use crate::terminal::{self, Outcome, REFUSED};

const EXAMPLES: &str = "Examples:
  pnd edid read HDMI-A-1 -o monitor.bin
  pnd edid show monitor.bin --toml > monitor.toml
  pnd edid build monitor.toml -o new.bin

To check one:        pnd check monitor.bin
To try a mode on it: pnd mode show 720p --edid monitor.bin";

const SHOW_EXAMPLES: &str = "Examples:
  pnd edid show monitor.bin
  xrandr --verbose | pnd edid show -
  pnd edid show Xorg.0.log --monitor 2 --toml > monitor.toml";

const BUILD_EXAMPLES: &str = r#"The file is what `pnd edid show --toml` prints, or as little as
  name = "My monitor"
  modes = ["1280x720@60", "cvt-rb2:5120x1440@60", "640x480@60"]

Examples:
  pnd edid build monitor.toml -o monitor.bin
  pnd edid build monitor.toml -o edid_rom.hex --format readmemh

Exit status: 0 written, 1 written but the EDID has errors, 2 not written."#;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Decode an EDID: who made the monitor, its input, modes and limits, and every field
    Show(Show),
    /// Write an EDID from TOML: edited fields, or just a name and some modes
    Build(Build),
    /// Read the EDID of a monitor on this computer (Linux), or list the ports
    Read(crate::edid_read::Arguments),
}

#[derive(Args)]
#[command(after_help = SHOW_EXAMPLES)]
struct Show {
    /// The bytes, a hex dump, Base64, Intel HEX, source code, a .reg file, a log or a capture of DDC; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Of the monitors in a log, show only this one, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    monitor: Option<u16>,
    /// Print JSON, one object a line
    #[arg(long)]
    json: bool,
    /// Print named fields to edit, from which `pnd edid build` makes the same bytes
    #[arg(long, conflicts_with = "json")]
    toml: bool,
}

#[derive(Args)]
#[command(after_help = BUILD_EXAMPLES)]
struct Build {
    /// The TOML; `-` is standard input
    #[arg(value_name = "FILE.toml")]
    file: PathBuf,
    /// Where to write: .bin, .txt (hex), .c or .h, .mem ($readmemh), .hex (Intel); `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The form to write, whatever the suffix
    #[arg(long, ignore_case = true, value_parser = forms())]
    format: Option<Form>,
}

pub fn forms() -> impl TypedValueParser<Value = Form> {
    let named = |name: String| {
        Form::ALL.iter().copied().find(|form| form.name().eq_ignore_ascii_case(&name)).unwrap_or(Form::Binary)
    };
    PossibleValuesParser::new(Form::ALL.iter().map(|form| form.name())).map(named)
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments.action {
        Action::Show(arguments) => show(&arguments),
        Action::Build(arguments) => build(&arguments),
        Action::Read(arguments) => crate::edid_read::run(&arguments),
    }
}

fn is_piped(path: &Path) -> bool {
    path == Path::new("-")
}

fn dumps(path: &Path) -> Result<Vec<Dump>, plugdisplay::Error> {
    if is_piped(path) { Dump::from_reader("standard input", io::stdin()) } else { Dump::open(path) }
}

/// What `--edid` names.
pub fn monitors(path: &Path) -> Result<Monitors, plugdisplay::Error> {
    if is_piped(path) { dumps(path).map(Monitors::from) } else { Monitors::open(path) }
}

fn show(arguments: &Show) -> Outcome {
    if arguments.toml && arguments.files.len() > 1 {
        return Err("--toml describes one EDID; give one file at a time".into());
    }
    let (mut status, mut first) = (0, true);
    for path in &arguments.files {
        match chosen(path, arguments) {
            Ok(dumps) => dumps.iter().try_for_each(|dump| {
                let gap = if std::mem::take(&mut first) { "" } else { "\n" };
                let name = plugdisplay::printable(&path.to_string_lossy());
                let heading = if arguments.files.len() > 1 || dumps.len() > 1 {
                    format!("{gap}── {name}\n")
                } else {
                    String::new()
                };
                match (arguments.json, arguments.toml) {
                    (true, _) => terminal::print_json(dump),
                    (_, true) => terminal::print(&dump.toml()),
                    _ => terminal::print(&(heading + &dump.text(terminal::columns()))),
                }
            })?,
            Err(error) => {
                terminal::refuse(&*error);
                status = REFUSED;
            }
        }
    }
    Ok(status)
}

fn chosen(path: &Path, arguments: &Show) -> Result<Vec<Dump>, Box<dyn Error>> {
    let mut dumps = dumps(path)?;
    let trouble = match arguments.monitor.map(usize::from) {
        Some(number) if number <= dumps.len() => return Ok(vec![dumps.swap_remove(number - 1)]),
        Some(number) => format!("there is no monitor {number}"),
        None if arguments.toml && dumps.len() > 1 => {
            "--toml describes one EDID, and this has several".to_owned()
        }
        None => return Ok(dumps),
    };
    let choices = dumps
        .iter()
        .zip(1..)
        .map(|(dump, number)| format!("\n    --monitor {number}   {}", dump.identity().title()));
    Err(format!("{}: {trouble}\n  help: choose from{}", path.display(), choices.collect::<String>()).into())
}

fn build(arguments: &Build) -> Outcome {
    let Build { file, output, format } = arguments;
    let form = form_for(output, *format)?;
    let Built { dump, notes, .. } = if is_piped(file) {
        edid::build("standard input", io::stdin())?
    } else {
        let source =
            File::open(file).map_err(|error| format!("{}: cannot be read: {error}", file.display()))?;
        edid::build(&file.display().to_string(), source)?
    };
    write(&dump, form, output, file)?;

    notes.iter().for_each(|note| terminal::remark(&format!("note: {note}")));
    let findings = edid::findings(&dump.edid());
    for finding in findings.iter().filter(|finding| finding.severity > Severity::Note) {
        terminal::remark(&format!("{}[{}]: {}", finding.severity, finding.rule, finding.message));
    }
    say_written(&dump, form, output);
    Ok(terminal::failed_if(findings.iter().any(|finding| finding.severity == Severity::Error)))
}

/// The form that `--format` or else the suffix asks for.
pub fn form_for(output: &Path, format: Option<Form>) -> Result<Form, String> {
    let usual =
        if is_piped(output) && io::stdout().is_terminal() { Some(Form::Hex) } else { Form::of_path(output) };
    format.or(usual).ok_or_else(|| {
        let forms =
            Form::ALL.iter().map(|form| format!("\n    {:<10} .{}", form.name(), form.suffixes().join(" .")));
        format!(
            "{}: the suffix names no form\n  help: give --format, or use one of{}",
            output.display(),
            forms.collect::<String>()
        )
    })
}

/// Writes to `output`, unless that is `input`.
pub fn write(dump: &Dump, form: Form, output: &Path, input: &Path) -> Result<(), Box<dyn Error>> {
    let content = dump.to_form(form);
    if is_piped(output) {
        return Ok(io::stdout().write_all(&content).and_then(|()| io::stdout().flush())?);
    }
    Ok(output::write_file(output, &[input.to_owned()], |out| out.write_all(&content))?)
}

pub fn say_written(dump: &Dump, form: Form, output: &Path) {
    if !is_piped(output) {
        let (version, length) = (dump.edid().version(), dump.edid().bytes().len());
        terminal::remark(&format!(
            "Wrote {} ({}): EDID {version}, {length} bytes.",
            output.display(),
            form.name()
        ));
    }
}
