//! The generator's voltages, read with nothing but a split at the commas, and then by the checker.

use plugdisplay::Link;
use plugdisplay::bench::LevelStandard;
use plugdisplay::cable::Model;
use plugdisplay::generate::{Analog, Content, Encoding, FileFormat, Generator, Pattern, Signal};

use super::*;

fn generator(
    mode: &str,
    link: Link,
    format: FileFormat,
    set: impl FnOnce(&mut Analog),
) -> Result<Generator, Error> {
    let mut signal = Signal::new(mode.parse().unwrap(), link);
    signal.content = Content::Pattern(Pattern::NAMED.iter().find(|(name, _)| *name == "bars").unwrap().1);
    signal.analog.lines = Some(6);
    set(&mut signal.analog);
    Generator::new(&signal, format)
}

fn text(generator: Result<Generator, Error>) -> String {
    let mut out = Vec::new();
    generator.unwrap().stream(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn column(csv: &str, index: usize) -> Vec<f64> {
    csv.lines().skip(1).map(|line| line.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

fn range(volts: &[f64]) -> (f64, f64) {
    (volts.iter().copied().fold(f64::MAX, f64::min), volts.iter().copied().fold(f64::MIN, f64::max))
}

#[test]
fn tmds_has_its_swing_and_carries_the_picture() {
    let made = generator("640x480@60", Link::TmdsAnalog, FileFormat::Csv, |analog| {
        (analog.swing_v, analog.sample_rate_hz) = (Some(0.417), Some(1.3e9))
    });
    let (picture, csv) = (made.as_ref().unwrap().picture().clone(), text(made));
    assert_eq!(range(&column(&csv, 1)), (2.883, 3.3));
    let (report, frames) = try_check(csv, &Options::default()).unwrap();
    assert_eq!((faults(&report), report.video.as_ref().unwrap().link), (vec![], Link::TmdsAnalog));
    assert_eq!(frames[0].picture.pixels()[..640], picture.pixels()[..640]);
}

#[test]
fn the_limit_cable_takes_table_8_3s_loss_from_the_clock() {
    let fundamental = |cable: Option<Model>| {
        let csv = text(generator(
            "\"\" 50 640 656 752 800 480 490 492 525",
            Link::TmdsAnalog,
            FileFormat::Csv,
            |analog| (analog.lines, analog.cable) = (Some(1), cable),
        ));
        let parts = column(&csv, 7).into_iter().enumerate().map(|(index, volts)| {
            realfft::num_complex::Complex64::from_polar(volts, index as f64 * std::f64::consts::TAU / 80.0)
        });
        parts.sum::<realfft::num_complex::Complex64>().norm()
    };
    assert!((20.0 * (fundamental(None) / fundamental(Some(Model::Limit))).log10() - 2.3).abs() < 0.02);
}

#[test]
fn video_has_the_levels_of_table_4_2() {
    for (standard, expected) in [
        (LevelStandard::Rs170, (-0.4, 1.0)),
        (LevelStandard::Rs343, (-0.286, 0.714)),
        (LevelStandard::Euro, (-0.3, 0.7)),
        (LevelStandard::Vesa, (0.0, 0.7)),
    ] {
        let csv = text(generator("640x480@60", Link::VgaAnalog, FileFormat::Csv, |analog| {
            analog.levels = Some(standard)
        }));
        assert_eq!(range(&column(&csv, 2)), expected);
        let report = check(csv);
        assert_eq!((faults(&report), report.levels.as_ref().unwrap().standard), (vec![], standard));
    }
}

#[test]
fn television_has_its_burst_and_the_peak_of_full_bars() {
    let made = |mode, encoding| {
        text(generator(mode, Link::VgaAnalog, FileFormat::Csv, |analog| analog.encoding = encoding))
    };
    // Yellow reaches 131 IRE in NTSC and 934 mV in PAL.
    for (mode, peak_v, burst_v) in [("vic:6", 0.934, 0.286), ("vic:21", 0.934, 0.3)] {
        let composite = made(mode, Encoding::Composite);
        assert!((range(&column(&composite, 1)).1 - peak_v).abs() < 0.01);
        assert_eq!(faults(&check(composite)), [""; 0]);
        assert_gauge(&check(made(mode, Encoding::Yc)), "chroma burst", burst_v, 0.008);
    }
}

#[test]
fn noise_has_its_size_and_follows_the_seed() {
    let noisy =
        || text(generator("640x480@60", Link::VgaAnalog, FileFormat::Csv, |analog| analog.noise_v = 0.005));
    let vsync = column(&noisy(), 5);
    assert!(
        ((vsync.iter().map(|volts| (volts - 3.3).powi(2)).sum::<f64>() / vsync.len() as f64).sqrt() - 0.005)
            .abs()
            < 1e-4
    );
    assert!(noisy() == noisy());
    assert_eq!(faults(&check(noisy())), [""; 0]);
}

#[test]
fn what_cannot_be_made_is_refused() {
    let refusal = |link, format, set: fn(&mut Analog)| {
        generator("640x480@60", link, format, set).unwrap_err().to_string()
    };
    assert!(refusal(Link::VgaAnalog, FileFormat::Vcd, |_| ()).contains(".csv"));
    assert!(refusal(Link::Vga, FileFormat::Pwl, |_| ()).contains("vga-analog"));
    assert!(
        refusal(Link::VgaAnalog, FileFormat::Csv, |analog| analog.encoding = Encoding::Yc).contains("vic:6")
    );
    assert!(
        refusal(Link::TmdsAnalog, FileFormat::Csv, |analog| analog.lines = Some(1000)).contains("--lines")
    );
}

#[test]
#[ignore = "needs ngspice"]
fn ngspice_plays_the_sources() {
    let folder = tempfile::tempdir().unwrap();
    let sources = text(generator("640x480@60", Link::VgaAnalog, FileFormat::Pwl, |_| ()));
    std::fs::write(folder.path().join("source.pwl"), sources).unwrap();
    let circuit = "half of green\n.include source.pwl\nR1 green load 75\nR2 load 0 75\n.save v(load) v(hsync)\n.tran 5n 190u 0 5n\n.end\n";
    std::fs::write(folder.path().join("load.cir"), circuit).unwrap();
    let run = std::process::Command::new("ngspice")
        .args(["-b", "-r", "load.raw", "load.cir"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(run.status.success());
    let report = check(std::fs::read(folder.path().join("load.raw")).unwrap());
    assert_gauge(&report, "white", 0.35, 0.002);
    assert_eq!(report.video.unwrap().main.timing.h.total, Some(800));
}

#[test]
fn television_has_its_equalising_and_broad_pulses() {
    // BT.470 Table 1-2: the number of each kind, and their lengths in µs.
    for (mode, lines, count, short_us, broad_us) in
        [("vic:6", 560, 6, 2.3, 27.1), ("vic:21", 660, 5, 2.35, 27.3)]
    {
        let csv = text(generator(mode, Link::VgaAnalog, FileFormat::Csv, |analog| {
            (analog.encoding, analog.lines, analog.sample_rate_hz) = (Encoding::Yc, Some(lines), Some(20e6))
        }));
        let luma = column(&csv, 1);
        let runs = luma.chunk_by(|a, b| (*a < -0.15) == (*b < -0.15)).filter(|run| run[0] < -0.15);
        let kind = |run: &[f64]| {
            [short_us, 4.7, broad_us].iter().position(|us| (run.len() as f64 / 20.0 - us).abs() < 0.2)
        };
        let kinds: Vec<_> = runs.map(kind).collect();
        let groups: Vec<_> = kinds.chunk_by(|a, b| a == b).map(|group| (group[0], group.len())).collect();
        let intervals = groups.windows(3).filter(|three| *three == [0, 2, 0].map(|kind| (Some(kind), count)));
        assert!(intervals.count() >= 2, "{groups:?}");
        let report = check(csv);
        assert_eq!((faults(&report), report.video.as_ref().unwrap().main.timing.interlaced), (vec![], true));
    }
}

#[test]
fn what_cannot_be_filtered_or_held_is_refused() {
    let refusal = |set: &dyn Fn(&mut Signal)| {
        let mut signal = Signal::new("640x480@60".parse().unwrap(), Link::TmdsAnalog);
        set(&mut signal);
        Generator::new(&signal, FileFormat::Csv).unwrap_err().to_string()
    };
    let one_point = plugdisplay::cable::Network::parse("a.s2p", b"# MHz RI\n1 0 0 1 0 1 0 0 0").unwrap();
    assert!(
        refusal(&|signal| signal.analog.cable = one_point.clone().map(Model::Measured))
            .contains("8 frequencies")
    );
    let long = refusal(&|signal| {
        (signal.frames, signal.analog.lines, signal.analog.sample_rate_hz) =
            (Some(200), Some(100_000), Some(1e6))
    });
    assert!(long.contains("30 million bits"), "{long}");
}
