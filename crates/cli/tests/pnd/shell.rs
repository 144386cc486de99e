//! Command lines as they are typed, for which the tests need a POSIX shell.

use std::fs;
use std::path::Path;
use std::process::Command;

/// A small mode that no standard has, so it brings `timing/unknown`.
pub const SMALL: &str = "25 64 72 88 112 48 51 53 60";

/// Runs a line of shell in which `pnd` is this build's, and gives its status and all that it printed.
pub fn shell(folder: &Path, line: &str) -> (i32, String) {
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("pnd() {{ \"$PND\" \"$@\"; }}\n{line}")])
        .env("PND", env!("CARGO_BIN_EXE_pnd"));
    let output = command.env("SMALL", SMALL).current_dir(folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
    )
}

#[track_caller]
pub fn passes(folder: &Path, line: &str) -> String {
    let (status, said) = shell(folder, line);
    assert_eq!(status, 0, "{line}\n{said}");
    said
}

pub fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}
