//! The manual's commands, and what the argument parser makes.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use plugdisplay::Capture;

use crate::ROOT;
use crate::shell::{passes, read, shell};

/// The lines of `pnd` in shell blocks, and after a prompt in others.
fn commands(page: &str) -> Vec<&str> {
    let blocks = page.split("```").skip(1).step_by(2);
    let lines = blocks.flat_map(|block| {
        block.lines().filter_map(|line| line.strip_prefix("$ ").or(block.starts_with("sh").then_some(line)))
    });
    lines
        .filter(|line| line.starts_with("pnd "))
        .map(|line| line.split(" #").next().unwrap().trim())
        .collect()
}

/// Two wires of a dump as Saleae's binary export.
fn export(dump: &Path, folder: &Path) {
    fs::create_dir(folder).unwrap();
    for (number, name) in ["scl", "sda"].into_iter().enumerate() {
        let capture = Capture::open(dump).unwrap();
        let (tick_s, signal) = (
            capture.header().tick_s,
            capture.header().variables.iter().find(|wire| wire.name == name).unwrap().signal,
        );
        let (mut changes, mut toggles) = (capture.stream(&[signal]).unwrap(), vec![(0.0, 1)]);
        while let Some(batch) = changes.next_batch().unwrap() {
            toggles.extend(batch.iter().map(|change| (change.time as f64 * tick_s, change.value)));
        }
        toggles.dedup_by_key(|(_, level)| *level);
        let numbers = [0, 1_f64.to_bits(), toggles.len() as u64 - 1]
            .into_iter()
            .chain(toggles[1..].iter().map(|(time_s, _)| time_s.to_bits()));
        let content: Vec<u8> = b"<SALEAE>\0\0\0\0\0\0\0\0\x01\0\0\0"
            .iter()
            .copied()
            .chain(numbers.flat_map(u64::to_le_bytes))
            .collect();
        fs::write(folder.join(format!("digital_{number}.bin")), content).unwrap();
    }
}

/// The files that the manual takes its reader to have.
fn furnish(folder: &Path) {
    fs::write(folder.join("monitor.toml"), "name = 'Panel'\nmodes = ['720p', '640x480@60']").unwrap();
    fs::write(
        folder.join("plug.toml"),
        "host = 'pnd-d'\nduration = '1 s'\nstep = [{ at = '0.1 s', do = 'plug', display = 'pnd-d' }]",
    )
    .unwrap();
    let through = |mhz: u32| {
        format!(
            "{mhz} 0 0 0.9 -{mhz} 0 0 0 0\n0.9 -{mhz} 0 0 0 0 0 0\n0 0 0 0 0 0 0.9 -{mhz}\n0 0 0 0 0.9 -{mhz} 0 0\n"
        )
    };
    fs::write(
        folder.join("cable.s4p"),
        format!("# MHz S MA R 50\n{}", (1..100).map(|step| through(step * 10)).collect::<String>()),
    )
    .unwrap();
    passes(
        folder,
        &format!(
            "set -e; cp -r '{ROOT}/examples' .; mkdir build EDID
            pnd generate --mode \"$SMALL\" --link tmds-parallel -o sim.fst; cp sim.fst build/a.fst; cp sim.fst build/b.fst
            pnd check sim.fst --frames golden.png; cp golden.png logo.png
            pnd edid build monitor.toml -o monitor.bin; cp monitor.bin EDID/
            pnd generate --mode \"$SMALL\" --link vga-analog --levels euro -o scope.csv
            for n in 1 2 3; do cut -d, -f1,$((n + 1)) scope.csv > CH$n.csv; done
            pnd simulate plug.toml -o ddc.sr; pnd simulate plug.toml -o plug.vcd
            sed 's/ plus5v / D0 /; s/ hotplug / D1 /; s/ tmds_on / D2 /' plug.vcd > plug.sr"
        ),
    );
    export(&folder.join("plug.vcd"), &folder.join("export"));
}

#[test]
fn every_command_of_the_manual_runs() {
    let folder = tempfile::tempdir().unwrap();
    furnish(folder.path());
    let mut pages: Vec<_> =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.sort();
    pages.retain(|page| page.extension().is_some_and(|suffix| suffix == "md"));
    let mut done = BTreeSet::new();
    for page in [Path::new(ROOT).join("README.md")].into_iter().chain(pages) {
        // `edid read` needs a monitor.
        for command in commands(&fs::read_to_string(&page).unwrap())
            .into_iter()
            .filter(|command| !command.contains("edid read"))
        {
            if done.insert(command.to_owned()) {
                let (status, said) = shell(folder.path(), command);
                assert!(status < 2 && !said.contains("error: "), "{}: {command}\n{said}", page.display());
            }
        }
    }
    assert!(done.len() > 30);
}

#[test]
fn every_command_has_a_page_and_an_example_in_its_help() {
    let folder = tempfile::tempdir().unwrap();
    passes(folder.path(), "pnd man -o .");
    let pages: Vec<String> = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    assert!(pages.len() > 15 && read(folder.path(), "pnd-check.1").contains("\\-\\-junit"));
    for command in pages.iter().map(|page| page.trim_end_matches(".1").replace('-', " ")) {
        let help = passes(folder.path(), &format!("{command} --help"));
        assert!(
            help.split_once("Example").is_some_and(|(_, examples)| examples.contains(&command)),
            "{help}"
        );
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(passes(Path::new("."), &format!("pnd completions {shell}")).contains("junit"));
    }
}
