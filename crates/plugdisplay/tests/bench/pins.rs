use std::f64::consts::TAU;

use super::*;

#[test]
fn audio_is_measured_as_rms() {
    for (peak_v, expected) in [(0.707, vec![]), (3.0, vec!["analog/audio"])] {
        let tone = csv(&[("CH1", &|t| 1.0 + peak_v * (TAU * 1e3 * t).sin())], 1e-5, 0.02);
        let report = check_with(tone, |options| options.map = vec!["audio=CH1".parse().unwrap()]);
        assert_gauge(&report, "audio, rms", peak_v / 2f64.sqrt(), 0.002);
        assert_eq!(faults(&report), expected);
    }
}

#[test]
fn supplies_are_sliced_at_2_v_and_measured() {
    let plugged = |supply_v: f64, charge_v: f64| {
        let rise = |t: f64, from_s: f64| ((t - from_s) / 0.01).clamp(0.0, 1.0);
        check(csv(
            &[("plus5v", &|t| supply_v * rise(t, 0.1)), ("hpd", &|t| charge_v * rise(t, 0.2))],
            1e-4,
            0.5,
        ))
    };
    let report = plugged(5.0, 19.0);
    assert_eq!(faults(&report), [""; 0]);
    assert!((report.hotplug[0].time_s - 0.104).abs() < 1e-5);
    assert_eq!(faults(&plugged(4.4, 12.0)), ["power/5v", "power/charge"]);
    assert_eq!(faults(&plugged(5.0, 2.25)), ["power/charge"]);
}

#[test]
fn a_supply_is_judged_under_every_name_that_finds_it() {
    for name in ["5VDC", "vcc5", "hdmi_pwr_5v"] {
        let report = check(csv(&[(name, &|t| 4.4 * (t * 100.0).min(1.0))], 1e-4, 0.1));
        assert_eq!(faults(&report), ["power/5v"], "{name}");
    }
}

#[test]
fn a_luma_input_has_its_limits() {
    let report = check(csv(
        &[("luma", &|t| 2.0 + ramped(t, 5e-6, 1e-7, |step| f64::from(u8::from(noise_bit(step))) * 1.5))],
        5e-8,
        5e-4,
    ));
    assert_gauge(&report, "luma, peak to peak", 1.5, 0.01);
    assert_eq!((report.findings[0].rule, report.findings[0].count), ("analog/video-input", 2));
}

#[test]
fn setup_and_hold_count_from_20_and_80_percent() {
    let inputs = |late_s: f64| {
        let clock = |t: f64| ramped(t, 10e-9, 2e-9, |half| 3.3 * (1 - half.rem_euclid(2)) as f64);
        let data = |t: f64, late_s: f64| {
            ramped(t - late_s, 20e-9, 2e-9, |bit| if noise_bit(bit) { 3.3 } else { 0.0 })
        };
        check(csv(
            &[("CH1", &clock), ("CH2", &|t| data(t, 9e-9)), ("CH3", &|t| data(t, late_s))],
            0.25e-9,
            2e-6,
        ))
    };
    let report = inputs(9e-9);
    assert_gauge(&report, "set-up to the rising edge", 9.8e-9, 0.05e-9);
    assert_gauge(&report, "hold from the rising edge", 7.8e-9, 0.05e-9);
    assert_eq!(faults(&report), [""; 0]);
    assert_eq!(faults(&inputs(16e-9)), ["analog/setup-hold"]);
}
