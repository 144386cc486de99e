//! Standard output, standard error and the exit status.

use std::error::Error;
use std::io::{self, Write};

use anstyle::AnsiColor;

/// What a subcommand ends with. An error becomes one message and exit status 2.
pub type Outcome = Result<u8, Box<dyn Error>>;

pub const PASSED: u8 = 0;
pub const FAILED: u8 = 1;
/// The exit status for "could not check".
pub const REFUSED: u8 = 2;

pub fn failed_if(has_failed: bool) -> u8 {
    if has_failed { FAILED } else { PASSED }
}

/// Prints `text`, without its colours unless a terminal is there to show them.
pub fn print(text: &str) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    unless_pipe_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// `pnd rules | head` is no failure.
pub fn unless_pipe_closed(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Prints `value` as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    let mut line = String::new();
    for c in serde_json::to_string(value)?.chars() {
        // JSON allows the C1 controls as they are, and a terminal obeys them.
        if c.is_control() { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    print(&(line + "\n"))
}

/// Says something on standard error, where it does not disturb JSON.
pub fn remark(line: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{}", plugdisplay::printable(line));
}

/// The width to fold text to: the terminal's, within what reads well.
pub fn columns() -> usize {
    terminal_size::terminal_size_of(io::stdout())
        .map_or(100, |(width, _)| usize::from(width.0).clamp(60, 120))
}

/// Says why the work could not be done.
pub fn refuse(error: &dyn Error) -> u8 {
    let style = AnsiColor::Red.on_default().bold();
    // Messages quote users' files, whose control characters must not drive the terminal.
    let lines: Vec<String> = error.to_string().lines().map(plugdisplay::printable).collect();
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}error{style:#}: {}", lines.join("\n"));
    REFUSED
}
