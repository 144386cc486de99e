//! What a check leaves for CI and for people: JUnit, pages, `pnd.toml`, and the summary of many files.

use std::fs;

use tempfile::TempDir;

use crate::shell::{passes, read, shell};

/// `good.vcd` has only the warning of an unknown mode, and `bad.vcd` an error too.
fn dumps() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let generate = "pnd generate --mode \"$SMALL\" --link tmds-parallel";
    passes(folder.path(), &format!("{generate} -o good.vcd && {generate} --fault tmds/disparity -o bad.vcd"));
    folder
}

/// The content of a rule's case, if it has one.
fn case<'x>(xml: &'x str, rule: &str) -> Option<&'x str> {
    Some(xml.split_once(&format!("name=\"{rule}\">"))?.1.split_once("</testcase>")?.0)
}

#[test]
fn junit_has_a_case_for_what_was_judged_and_fails_at_the_bar() {
    let folder = dumps();
    let junit = |arguments: &str| {
        (
            shell(folder.path(), &format!("pnd check {arguments} --junit r.xml")).0,
            read(folder.path(), "r.xml"),
        )
    };
    let (status, xml) = junit("bad.vcd");
    assert!(
        status == 1
            && xml.contains("failures=\"1\"")
            && case(&xml, "tmds/disparity").unwrap().starts_with("<failure"),
        "{xml}"
    );
    assert!(case(&xml, "timing/unknown").unwrap().starts_with("<system-out>"));
    assert_eq!(
        ["tmds/invalid-symbol", "hdmi/ecc", "video/mismatch", "timing/off-standard"]
            .map(|rule| case(&xml, rule)),
        [Some(""), None, None, None]
    );

    let (status, xml) = junit("bad.vcd --strict --allow tmds");
    assert!(
        status == 1
            && case(&xml, "timing/unknown").unwrap().starts_with("<failure")
            && xml.contains("failures=\"1\"")
    );
    let (status, xml) = junit("good.vcd missing.vcd");
    assert!(
        status == 2
            && case(&xml, "check").unwrap().starts_with("<error")
            && xml.matches("<testsuite ").count() == 2
    );
}

#[test]
fn many_files_come_in_order_and_end_with_a_summary() {
    let folder = dumps();
    let (status, said) = shell(folder.path(), "pnd check bad.vcd good.vcd none.vcd good.vcd 2>/dev/null");
    let headings: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("── ")).collect();
    assert_eq!((status, headings), (2, vec!["bad.vcd", "good.vcd", "none.vcd", "good.vcd", "Summary"]));
    assert!(said.contains("FAIL  bad.vcd  tmds/disparity, timing/unknown\n"), "{said}");
    assert!(said.ends_with("4 files: 2 with warnings, 1 failed, 1 not checked\n"), "{said}");
}

#[test]
fn settings_are_found_above_the_dump_and_yield_to_options() {
    let folder = dumps();
    let design = folder.path().join("design");
    passes(folder.path(), "mkdir -p design/build && cp bad.vcd design/build/");
    let settings = |text: &str| fs::write(design.join("pnd.toml"), text).unwrap();
    let check = |options: &str| shell(folder.path(), &format!("pnd check design/build/bad.vcd {options}"));

    settings("allow = ['tmds/disparity']\n[map]\nd1 = 'd2'\nd2 = 'd1'");
    let (status, said) = check("");
    assert!(
        status == 0 && said.starts_with("With design/pnd.toml") && said.contains("d1=d2 d2=d1"),
        "{said}"
    );
    assert!(check("--map d1=d1 --map d2=d2").1.contains("d1=d1 d2=d2"));
    assert_eq!(
        (check("--no-settings").0, check("--strict").0, shell(folder.path(), "pnd check bad.vcd").0),
        (1, 1, 1)
    );
    assert!(check("--junit design/pnd.toml").1.contains("holds something else"));

    for (text, complaint) in [
        ("\nalow = []", "pnd.toml:2: "),
        ("mode = '641x'", "pnd.toml:1: "),
        ("[map]\nd1 = 'nothing'", "--no-settings"),
    ] {
        settings(text);
        let (status, said) = check("");
        assert!(status == 2 && said.contains(complaint), "{said}");
    }
}

#[test]
fn a_page_shows_the_faulty_word_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    passes(
        folder.path(),
        "pnd generate --mode \"$SMALL\" --link tmds-parallel --fault tmds/invalid-symbol@1:20:30 -o sim.vcd",
    );
    fs::write(folder.path().join("<i>.vcd"), read(folder.path(), "sim.vcd").replace(" clk ", " <i>clk "))
        .unwrap();
    let (status, said) = shell(folder.path(), "pnd check '<i>.vcd' --html r.html");
    let page = read(folder.path(), "r.html");
    assert!(
        status == 1 && page.contains("&lt;i&gt;clk") && !page.contains("<i>clk") && !page.contains("<i>.vcd")
    );
    let word = said.split_once("sends 0x").unwrap().1[..3].to_uppercase();
    let marked = page.split_once("class=\"word here bad\"").unwrap().1;
    assert!(marked.split_once('>').unwrap().1.starts_with(&word) && page.contains("id=\"mark-1\""));
}

#[test]
fn a_page_stays_small_however_many_frames_differ() {
    use plugdisplay::{Feed, Monitor, Options};
    let mut options = Options::default();
    options.illustrate = true;
    let (mut monitor, mut state) = (Monitor::new(25e6, options), 1_u64);
    let (hsync, de): (Vec<bool>, Vec<bool>) =
        (0..300 * 200).map(|at| ((270..280).contains(&(at % 300)), at % 300 < 256 && at < 300 * 180)).unzip();
    let vsync: Vec<bool> = (0..300 * 200).map(|at| at / 300 == 190).collect();
    for _ in 0..40 {
        let noise = |&is_lit: &bool| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            if is_lit { (state >> 56) as u8 } else { 0 }
        };
        let colours: Vec<u8> = de.iter().cycle().take(3 * de.len()).map(noise).collect();
        let colours = [0, 1, 2].map(|colour| &colours[colour * de.len()..][..de.len()]);
        monitor
            .push(
                Feed::Vga { colours, colour_bits: [8; 3], hsync: &hsync, vsync: &vsync, de: Some(&de) },
                &mut (),
            )
            .unwrap();
    }
    let page = monitor.finish(&mut ()).unwrap().html();
    assert!((1_000_000..2_500_000).contains(&page.len()) && page.contains("later frames"), "{}", page.len());
}

#[test]
fn a_raster_ends_soon_after_the_syncs_do() {
    let folder = tempfile::tempdir().unwrap();
    passes(folder.path(), "pnd generate --mode \"$SMALL\" --link vga -o a.vcd");
    let dump = read(folder.path(), "a.vcd");
    let end: u64 = dump.rsplit_once("\n#").unwrap().1.lines().next().unwrap().parse().unwrap();
    // Without its clock, so that the silence is sampled.
    fs::write(folder.path().join("a.vcd"), format!("{dump}#{}\n", 40 * end)).unwrap();
    shell(folder.path(), "pnd check a.vcd --map clock=none --html a.html");
    let page = read(folder.path(), "a.html");
    let heights =
        page.split(" height=\"").skip(1).filter_map(|rest| rest.split_once('"')?.0.parse::<u32>().ok());
    assert!(heights.max().is_some_and(|rows| rows < 200));
}
