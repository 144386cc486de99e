//! The Verilog examples, run with the very commands of their READMEs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use plugdisplay::Picture;
use plugdisplay::generate::Pattern;

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)
}

fn readme(name: &str) -> String {
    fs::read_to_string(example(name).join("README.md")).unwrap()
}

/// Runs the README's commands that mention `topic`, on a copy in which `file` has `from` replaced.
fn run(name: &str, folder: &Path, topic: &str, [file, from, to]: [&str; 3]) -> String {
    for entry in fs::read_dir(example(name))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.path().extension() == Some("v".as_ref()))
    {
        let source = fs::read_to_string(entry.path()).unwrap();
        fs::write(
            folder.join(entry.file_name()),
            if entry.file_name() == file { source.replace(from, to) } else { source },
        )
        .unwrap();
    }
    let readme = readme(name);
    let commands = readme.split("```").nth(1).unwrap().lines().skip(1).filter(|line| line.contains(topic));
    let script = format!("pnd() {{ \"$PND\" \"$@\"; }}\n{}", commands.collect::<Vec<_>>().join("\n"));
    let output = Command::new("sh")
        .args(["-ec", &script])
        .env("PND", env!("CARGO_BIN_EXE_pnd"))
        .current_dir(folder)
        .output()
        .unwrap();
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}

#[test]
#[ignore = "needs iverilog"]
fn the_cores_pass_and_each_suggested_change_gives_its_finding() {
    let folder = tempfile::tempdir().unwrap();
    for core in [" dvi.", " vga."] {
        let said = run("verilog", folder.path(), core, [""; 3]);
        assert!(
            said.contains("640×480 at 59.94 Hz, 25.175 MHz, DMT 0x04; 2 frames")
                && said.contains("PASS: no findings"),
            "{said}"
        );
    }
    let picture = Picture::open(&folder.path().join("dvi-frames/frame-0000.png")).unwrap();
    assert_eq!(
        [(0, 0), (100, 100), (600, 100), (90, 400)].map(|(x, y)| picture.pixel(x, y).unwrap()),
        [[255; 3], [255, 255, 0], [0; 3], [0x22; 3]]
    );

    let readme = readme("verilog");
    let changes: Vec<Vec<&str>> = readme
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|row| row.split('`').skip(1).step_by(2).collect())
        .collect();
    assert_eq!(changes.len(), 3);
    let try_change = |change: &[&str]| {
        // The VGA core is compared with the DVI core's picture.
        let (own, golden) = (tempfile::tempdir().unwrap(), "dvi-frames/frame-0000.png");
        fs::create_dir(own.path().join("dvi-frames")).unwrap();
        fs::copy(folder.path().join(golden), own.path().join(golden)).unwrap();
        let core = if change[0].starts_with("tmds") { " dvi." } else { " vga." };
        let said = run("verilog", own.path(), core, [change[0], change[1], change[2]]);
        assert!(said.contains(&format!("[{}]", change[3])), "{said}");
    };
    std::thread::scope(|scope| {
        for change in &changes {
            scope.spawn(|| try_change(change));
        }
    });
}

#[test]
#[ignore = "needs iverilog"]
fn a_verilog_receiver_gets_the_generated_picture() {
    let folder = tempfile::tempdir().unwrap();
    let said = run("receiver", folder.path(), "", [""; 3]);
    let received =
        Picture::open(&folder.path().join("received.ppm")).unwrap_or_else(|error| panic!("{error}\n{said}"));
    assert!(received == Pattern::Card.picture(160, 120));
}
