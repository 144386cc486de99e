use plugdisplay::bench::Point;

use super::*;

const BIT_S: f64 = 1.0 / 650e6;

fn data(time_s: f64, edge_s: f64) -> f64 {
    ramped(time_s, BIT_S, edge_s, |bit| if noise_bit(bit) { 1.0 } else { -1.0 })
}

fn clock(time_s: f64, high_bits: i64) -> f64 {
    0.5 * ramped(time_s, BIT_S, 500e-12, |bit| if bit.rem_euclid(10) < high_bits { 1.0 } else { -1.0 })
}

fn lane(probes: &[Probe]) -> String {
    csv(probes, 100e-12, 2e-6)
}

#[test]
fn a_trapezoid_has_its_swing_and_edges() {
    let probes: [Probe; 3] = [
        ("a+", &|t| 3.05 + 0.25 * data(t, 600e-12)),
        ("a-", &|t| 3.05 - 0.25 * data(t - 40e-12, 600e-12)),
        ("ck", &|t| clock(t, 5)),
    ];
    let report = check_with(lane(&probes), |options| options.point = Point::S);
    assert_gauge(&report, "a swing", 0.5, 0.002);
    assert_gauge(&report, "a high level", 3.3, 0.002);
    assert_gauge(&report, "a rise", 360e-12, 10e-12);
    assert_gauge(&report, "a skew in the pair", 40e-12, 2e-12);
    assert_gauge(&report, "a eye height", 1.0, 0.002);
    assert_gauge(&report, "clock duty", 50.0, 0.1);
    assert_eq!((faults(&report), report.eye["a"].mask_hits), (vec![], 0));
}

#[test]
fn the_clock_comes_from_the_data_if_there_is_none() {
    // Too fast for the recovered clock to follow, so all of it is jitter.
    let wobble_s = |t: f64| 100e-12 * (t * std::f64::consts::TAU * 47e6).sin();
    let report = check(lane(&[("CH1", &|t| 0.5 * data(t + wobble_s(t), 500e-12))]));
    assert_gauge(&report, "bit rate", 650e6, 0.1e6);
    assert!((report.eye["CH1"].jitter_pp_s - 200e-12).abs() < 25e-12, "{:?}", report.eye["CH1"].jitter_pp_s);
}

#[test]
fn nameless_wires_are_paired_by_behaviour() {
    let report = check(lane(&[
        ("CH1", &|t| 3.1 + 0.2 * data(t, 500e-12)),
        ("CH2", &|t| 3.1 - 0.2 * data(t, 500e-12)),
    ]));
    assert_eq!(report.eye.len(), 1);
    assert_gauge(&report, "CH1 eye height", 0.8, 0.002);
}

#[test]
fn each_limit_is_held() {
    let wobble_s = |t: f64| 200e-12 * (t * std::f64::consts::TAU * 47e6).sin();
    let cases: [(Point, &[Probe], &[&str]); 7] = [
        (Point::R, &[("d", &|t| 0.08 * data(t, 500e-12))], &["eye/mask", "eye/swing"]),
        (Point::R, &[("d", &|t| 0.7 * data(t, 500e-12))], &["eye/mask", "eye/swing"]),
        (
            Point::R,
            &[("d", &|t| 0.5 * data(t + wobble_s(t), 500e-12)), ("ck", &|t| clock(t, 5))],
            &["eye/jitter"],
        ),
        (Point::R, &[("ck", &|t| clock(t, 7))], &["eye/duty"]),
        (
            Point::R,
            &[("dp", &|t| 1.4 + 0.2 * data(t, 500e-12)), ("dn", &|t| 1.4 - 0.2 * data(t, 500e-12))],
            &["eye/termination"],
        ),
        (Point::S, &[("d", &|t| 0.5 * data(t, 1000e-12))], &["eye/transition"]),
        (
            Point::S,
            &[("dp", &|t| 3.1 + 0.2 * data(t, 500e-12)), ("dn", &|t| 3.1 - 0.2 * data(t - 120e-12, 500e-12))],
            &["eye/pair-skew"],
        ),
    ];
    for (point, probes, expected) in cases {
        assert_eq!(faults(&check_with(lane(probes), |options| options.point = point)), expected);
    }
}

#[test]
fn a_coarse_capture_gets_no_verdict_on_the_eye() {
    let report = check(csv(&[("d", &|t| 0.5 * data(t, 900e-12)), ("ck", &|t| clock(t, 5))], 500e-12, 3e-6));
    assert!(report.eye.is_empty());
    assert!(
        report
            .findings
            .iter()
            .any(|finding| finding.rule == "capture/not-judged" && finding.message.contains("2.6 GS/s"))
    );
}

#[test]
fn voltages_without_times_ask_for_the_rate() {
    let volts: String = (0..20_000)
        .map(|index| format!("{:.4}\n", 0.5 * data(f64::from(index) * 100e-12, 500e-12)))
        .collect();
    assert!(try_check(volts.clone(), &Options::default()).unwrap_err().to_string().contains("--sample-rate"));
    assert_gauge(&check_with(volts, |options| options.sample_rate_hz = Some(10e9)), "bit rate", 650e6, 0.1e6);
}

#[test]
fn noise_is_no_lane() {
    let noise =
        csv(&[("CH1", &|t| if noise_bit((t * 1e9).round() as i64) { 1.12 } else { 1.04 })], 1e-9, 2e-6);
    assert!(try_check(noise, &Options::default()).unwrap_err().to_string().contains("CH1 (1.04 to 1.12 V)"));
}

#[test]
fn a_slow_clock_keeps_its_jitter() {
    // Every other period is 3 ns late.
    let late_s = |t: f64| 3e-9 * (t / 40e-9 + 0.25).floor().rem_euclid(2.0);
    let report = check(csv(
        &[("ck", &|t| ramped(t - late_s(t), 20e-9, 1e-9, |half| 0.5 - half.rem_euclid(2) as f64))],
        0.4e-9,
        8e-6,
    ));
    assert_gauge(&report, "clock jitter", 3e-9, 0.3e-9);
    assert_eq!(faults(&report), ["eye/jitter"]);
}

#[test]
fn a_ruined_or_dead_lane_is_not_dropped() {
    let ragged = |t: f64| 0.4 * (t * 1.3e9).sin() * (t * 0.37e9).cos() + 0.1 * (t * 4.1e9).sin();
    assert!(faults(&check(lane(&[("CH1", &ragged), ("ck", &|t| clock(t, 5))]))).contains(&"eye/mask"));
    assert!(
        faults(&check(lane(&[("dp", &|t| 3.1 + 0.2 * data(t, 500e-12)), ("dn", &|_| 3.3)])))
            .contains(&"eye/dead")
    );
    assert!(faults(&check(lane(&[("d", &|t| 1.2 * data(t, 500e-12))]))).contains(&"eye/swing"));
}

#[test]
fn skew_of_more_than_a_bit_is_seen() {
    let wires: [Probe; 3] = [
        ("CH1", &|t| 3.1 + 0.2 * data(t, 500e-12)),
        ("CH2", &|t| 3.1 - 0.2 * data(t - 1.6e-9, 500e-12)),
        ("ck", &|t| clock(t, 5)),
    ];
    assert_gauge(&check(lane(&wires)), "CH1 skew in the pair", 1.6e-9, 10e-12);
}

#[test]
fn one_lane_says_that_it_was_not_held_against_the_edid() {
    let monitor = plugdisplay::edid::build("made", &b"name = 'M'\nmodes = ['640x480@60']"[..]).unwrap().dump;
    let probed = lane(&[("CH1", &|t| 0.5 * data(t, 500e-12))]);
    let report = check_with(probed, |options| options.edid = Some(vec![monitor].into()));
    assert_eq!(faults(&report), ["edid/not-judged"]);
}
