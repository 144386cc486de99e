//! A simulation that is still running, and runs that end badly.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::shell::{passes, shell};

fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pnd"));
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn wait_until(is_so: impl Fn() -> bool) {
    assert!((0..6000).any(|_| is_so() || (sleep(Duration::from_millis(10)), false).1), "it never happens");
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn frames_are_written_while_a_named_pipe_is_open() {
    for link in ["tmds-serial", "tmds-parallel", "vga"] {
        let folder = tempfile::tempdir().unwrap();
        passes(
            folder.path(),
            &format!(
                "pnd generate --mode \"$SMALL\" --link {link} --frames 12 -o whole.vcd && mkfifo live.vcd"
            ),
        );
        let check = start(folder.path(), "check live.vcd --frames out");
        let mut pipe = File::options().write(true).open(folder.path().join("live.vcd")).unwrap();
        pipe.write_all(&fs::read(folder.path().join("whole.vcd")).unwrap()).unwrap();
        wait_until(|| folder.path().join("out/frame-0009.png").exists());
        drop(pipe);
        let output = check.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        assert_eq!(names(&folder.path().join("out")).len(), 12);
    }
}

#[test]
fn an_ended_run_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("long.vcd"), "old").unwrap();
    let generate = start(folder.path(), "generate --mode 1080p --link tmds-serial --frames 20 -o long.vcd");
    wait_until(|| names(folder.path()).len() == 2);
    // A test that runs in the background ignores Ctrl-C's own signal, and passes that on.
    passes(folder.path(), &format!("kill -TERM {}", generate.id()));
    assert_eq!(generate.wait_with_output().unwrap().status.code(), Some(130));
    assert_eq!(
        (names(folder.path()), crate::shell::read(folder.path(), "long.vcd")),
        (vec!["long.vcd".to_owned()], "old".to_owned())
    );
}

#[test]
fn a_full_disk_or_a_closed_pipe_leaves_no_half_of_a_page() {
    let folder = tempfile::tempdir().unwrap();
    passes(folder.path(), "pnd generate --mode \"$SMALL\" --link vga -o sim.vcd");
    // A limit on the size of files fails a write as a full disk does.
    let (status, said) = shell(folder.path(), "trap '' XFSZ; ulimit -f 8; pnd check sim.vcd --html r.html");
    assert!(status == 2 && said.contains("WARN") && said.contains("r.html: cannot write"), "{said}");
    assert_eq!(names(folder.path()), ["sim.vcd"]);

    let mut check = start(folder.path(), "check sim.vcd --html r.html");
    drop(check.stdout.take());
    assert!(
        check.wait().unwrap().success() && crate::shell::read(folder.path(), "r.html").ends_with("</html>")
    );
}
