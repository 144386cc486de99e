//! Oscilloscope, SPICE and Touchstone files.

use std::path::PathBuf;

use plugdisplay_capture::analog::{Channel, Times, Waveforms};
use plugdisplay_capture::{Capture, Network};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn channels(bytes: impl AsRef<[u8]>) -> Vec<Channel> {
    Waveforms::parse("made.bin", bytes.as_ref()).unwrap().expect("it is recognised").channels
}

#[test]
fn a_raw_file_as_text_reads_the_same_however_it_is_saved() {
    let text = "Title: t\nNo. Points: 2\nVariables:\n\t0\ttime\ttime\n\t1\tv(a)\tvoltage\nValues:\n0 0\n0.5\n1 1e-9\n1.5\n";
    let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in
        [text.into(), format!("\u{feff}{text}").into_bytes(), text.replace('\n', "\r").into_bytes(), wide]
    {
        let [channel] = &channels(saved)[..] else { panic!("one channel") };
        assert_eq!((channel.name.as_str(), &channel.volts[..]), ("a", &[0.5, 1.5][..]));
    }
}

/// Through a pipe.
fn analysers_channels(bytes: Vec<u8>) -> Vec<Channel> {
    Capture::from_reader("made", std::io::Cursor::new(bytes)).unwrap().voltages().unwrap().channels
}

fn span_s(channel: &Channel) -> (f64, f64) {
    match &channel.times {
        Times::Even { start_s, step_s } => (*start_s, start_s + step_s * (channel.volts.len() - 1) as f64),
        Times::Listed(times) => (times[0], times[times.len() - 1]),
        other => panic!("{other:?}"),
    }
}

fn table() -> String {
    (0..12).fold("Time (us),red (mV),hsync\n".to_owned(), |text, row| {
        text + &format!("{}.5,{},3.3\n", row, row * 50)
    })
}

#[test]
fn a_table_reads_the_same_as_a_spreadsheet_saves_it() {
    let clean = channels(table());
    assert_eq!(
        (clean[0].name.as_str(), clean[0].volts[2], clean[1].name.as_str(), clean[1].volts[2]),
        ("red", 0.1, "hsync", 3.3)
    );
    assert!((span_s(&clean[0]).1 - 11.5e-6).abs() < 1e-15);
    let continental = table().replace(',', ";").replace('.', ",");
    let utf16: Vec<u8> = [0xFEFF]
        .into_iter()
        .chain(table().replace(',', "\t").encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let titled = format!("Bench run 3;;\r\n;;\r\n{}\r\n;;\r\n", continental.replace('\n', "\r\n;;\r\n"));
    let quoted: String = table()
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ",")))
        .collect();
    let rearranged: String = table()
        .lines()
        .filter_map(|line| line.split_once(','))
        .map(|(time, rest)| format!("{rest},note,{time}\n"))
        .collect();
    let early_fault = table().replacen("1.5,50", "1.5,n/a", 1);
    assert!(Waveforms::parse("a.csv", early_fault.as_bytes()).unwrap_err().to_string().contains("line 3 "));
    for form in
        [rearranged.into_bytes(), continental.into_bytes(), utf16, titled.into_bytes(), quoted.into_bytes()]
    {
        assert_eq!(channels(&form), clean, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn volts_alone_have_no_time_and_a_bad_row_has_its_line() {
    assert_eq!(channels("0.5\n0.25\n".repeat(8))[0].times, Times::Unknown);
    let damaged = table().repeat(2).replacen("Time (us),red (mV),hsync\n0.5", "0.5", 1);
    assert!(
        Waveforms::parse("a.csv", damaged.as_bytes()).unwrap_err().to_string().starts_with("a.csv: line 13 ")
    );
}

const RAW_HEADING: &str = "Title: t\nPlotname: Transient\nFlags: real\nNo. Variables: 3\nNo. Points: 3\nVariables:\n\t0\ttime\ttime\n\t1\tv(out)\tvoltage\n\t2\ti(v1)\tcurrent\n";
const POINTS: [[f64; 3]; 3] = [[0.0, 1.0, 9.0], [1e-9, 2.0, 9.0], [5e-9, 3.0, 9.0]];

#[test]
fn the_transient_plot_is_read_as_binary_or_text() {
    let first_plot =
        "Title: t\nFlags: complex\nNo. Points: 1\nVariables:\n\t0\tfrequency\tfrequency\nValues:\n 0\t1,0\n";
    let text: String = POINTS
        .iter()
        .enumerate()
        .map(|(index, [time, volts, amps])| format!(" {index}\t{time}\n\t{volts}\n\t{amps}\n\n"))
        .collect();
    let binary = [
        format!("{RAW_HEADING}Binary:\n").into_bytes(),
        POINTS.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect(),
    ]
    .concat();
    for file in [binary, format!("{first_plot}{RAW_HEADING}Values:\n{text}").into_bytes()] {
        let [out] = &channels(file)[..] else { panic!("one voltage") };
        assert_eq!(
            (out.name.as_str(), &out.volts[..], span_s(out)),
            ("out", &[1.0, 2.0, 3.0][..], (0.0, 5e-9))
        );
    }
}

#[test]
fn a_saleae_channel_has_its_rate_downsampled() {
    let numbers =
        [0.5_f64.to_le_bytes(), 1000_u64.to_le_bytes(), 4_u64.to_le_bytes(), 2_u64.to_le_bytes()].concat();
    let file = [&b"<SALEAE>\0\0\0\0\x01\0\0\0"[..], &numbers, &1.5_f32.to_le_bytes(), &2.5_f32.to_le_bytes()]
        .concat();
    let [channel] = &analysers_channels(file)[..] else { panic!("one channel") };
    assert_eq!(
        (channel.name.as_str(), &channel.volts[..], span_s(channel)),
        ("channel", &[1.5, 2.5][..], (0.5, 0.504))
    );
}

const TWO_PORTS: &str = "! made\n# MHz RI S R 75\n1 0.1 0 0.2 0 0.3 0 0.4 0\n2 0.1 0 0.2 0 0.3 0 0.4 0\n1 2 0.5 40 0.3\n2 2 0.5 40 0.3\n";

#[test]
fn two_ports_come_column_by_column_unless_version_2_says_otherwise() {
    let network = Network::parse("-", TWO_PORTS.as_bytes()).unwrap().unwrap();
    assert_eq!(
        (network.s(1, 1, 0), network.frequencies_hz(), network.reference_ohm()),
        ([0.2, 0.0], &[1e6, 2e6][..], &[75.0; 2][..])
    );
    let version_2 = "[Version] 2.0\n# Hz DB\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference] 50\n 60\n[Network Data]\n5 0 0 0 0 -20 180 0 0\n";
    let network = Network::parse("a.ts", version_2.as_bytes()).unwrap().unwrap();
    assert!((network.s(0, 1, 0)[0] + 0.1).abs() < 1e-12 && network.reference_ohm() == [50.0, 60.0]);
    assert!(
        Network::parse("a.s2p", b"# MHz Z\n")
            .unwrap_err()
            .to_string()
            .contains("line 1: these are Z parameters")
    );
}

proptest! {
    #![proptest_config(Config { cases: 512, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damage_gives_sound_samples_or_an_error(which in 0..3_usize, changes in prop::collection::vec((0..400_usize, any::<u8>()), 1..4), end in 0..500_usize) {
        let mut file = [table(), format!("{RAW_HEADING}Values:\n0 0 1 9\n1 1 2 9\n2 2 3 9\n"), TWO_PORTS.to_owned()][which].clone().into_bytes();
        let length = file.len();
        changes.into_iter().for_each(|(at, byte)| file[at % length] = byte);
        file.truncate(end);
        for channel in Waveforms::parse("a", &file).into_iter().flatten().flat_map(|waveforms| waveforms.channels) {
            prop_assert!(channel.volts.len() >= 2 && channel.volts.iter().all(|volts| volts.is_finite()));
        }
        for network in Network::parse("a.s2p", &file).into_iter().flatten() {
            prop_assert!(network.frequencies_hz().is_sorted() && network.s(0, 0, 0)[0].is_finite());
        }
    }
}

#[test]
#[ignore = "needs PND_SHARED, the folder that holds data/bench"]
fn real_instruments_files_have_the_recorded_rows_times_and_ranges() {
    let folder =
        PathBuf::from(std::env::var_os("PND_SHARED").expect("PND_SHARED is set")).join("data/bench/dialects");
    let read = |name: &str| std::fs::read(folder.join(name)).unwrap();
    let expected: serde_json::Value = serde_json::from_slice(&read("expected.json")).unwrap();
    let scopes: Vec<_> = expected
        .as_object()
        .unwrap()
        .iter()
        .filter(|(name, _)| name.ends_with(".csv") && !name.starts_with("saleae"))
        .collect();
    assert!(!scopes.is_empty());
    let range = |channel: &Channel| {
        channel
            .volts
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &volts| (low.min(volts.into()), high.max(volts.into())))
    };
    for (name, facts) in scopes {
        let channels = channels(read(name));
        assert_eq!(
            (channels.len(), channels[0].volts.len()),
            (facts["channels"].as_u64().unwrap() as usize, facts["rows"].as_u64().unwrap() as usize),
            "{name}"
        );
        for (index, channel) in channels.iter().enumerate() {
            let ((first_s, last_s), (low, high)) = (span_s(channel), range(channel));
            for (ours, theirs) in [
                (first_s, &facts["first_time_s"]),
                (last_s, &facts["last_time_s"]),
                (low, &facts["min"][index]),
                (high, &facts["max"][index]),
            ] {
                assert!(
                    (ours - theirs.as_f64().unwrap()).abs() <= 1e-6 * ours.abs(),
                    "{name}: {ours} for {theirs}"
                );
            }
            assert!(channel.name.starts_with("CH"), "{name}: {}", channel.name);
        }
    }
    let mixed = analysers_channels(read("sigrok_mixed.sr"));
    assert!(
        mixed[0].volts.len() == 100_000
            && (range(&mixed[0]).0 - expected["sigrok_mixed.sr"]["A0_min"].as_f64().unwrap()).abs() < 1e-4
            && mixed[1].is_logic
    );
    let [full, lower, noisy] = ["5", "6", "17"].map(|number| {
        Network::parse("a.ts", &read(&format!("touchstone2_ex_{number}.ts"))).unwrap().unwrap()
    });
    assert_eq!((full.ports(), noisy.ports(), noisy.frequencies_hz().len()), (4, 2, 2));
    assert!((0..16).all(|at| full.s(0, at / 4, at % 4) == lower.s(0, at / 4, at % 4)));
}

#[test]
fn a_part_of_a_file_does_not_pass_for_the_whole() {
    let cut = Network::parse("a.s2p", b"# MHz RI\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0").unwrap_err();
    assert!(cut.to_string().contains("in the middle of point 2"), "{cut}");
    let raw = |values: &str| Waveforms::parse("a.raw", format!("{RAW_HEADING}Values:\n{values}").as_bytes());
    assert!(raw("0 0 1 9\n1 1 2 9\n2 2 x 9\n").unwrap_err().to_string().contains("point 2 is no number"));
    assert_eq!(raw("0 0 1 9\n1 1 2 9\n2 2e").unwrap().unwrap().channels[0].volts, [1.0, 2.0]);
    assert!(Waveforms::parse("a.csv.gz", b"\x1f\x8b\x08\0").unwrap_err().to_string().contains("ends early"));
}
