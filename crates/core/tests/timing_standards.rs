//! The timings against figures that are printed in the standards.

use plugdisplay_core::timing::ibm::{self, Vga};
use plugdisplay_core::timing::{
    Axis, Blanking, ClockRange, Formula, LinkFigures, Mode, Timing, catalogue, cta, dmt, formula_modes,
};

fn timing(spec: &str) -> Timing {
    spec.parse::<Mode>().unwrap().timing
}

#[track_caller]
fn assert_near(value: f64, printed: f64, tolerance: f64) {
    assert!((value - printed).abs() <= tolerance, "{value} is not {printed} ± {tolerance}");
}

/// IBM's A to F: period, blanking, sync, back porch, active video and front porch.
#[track_caller]
fn assert_column(axis: Axis, border: u32, unit: f64, printed: [f64; 6], tolerance: f64) {
    let lit = axis.active + 2 * border;
    let counts = [axis.total(), axis.total() - lit, axis.sync, axis.back - border, lit, axis.front - border];
    for (count, printed) in counts.into_iter().zip(printed) {
        assert_near(f64::from(count) * unit, printed, tolerance);
    }
}

/// For each set: modes 1 to 3 in ms, then the line in µs with a border and without.
#[expect(clippy::approx_constant, reason = "0.318 µs is a front porch, not 1/π")]
const IBM_SETS: [[[f64; 6]; 5]; 3] = [
    [
        [14.268, 2.765, 0.064, 1.684, 11.503, 1.017],
        [14.268, 1.112, 0.064, 0.858, 13.156, 0.191],
        [16.683, 0.922, 0.064, 0.763, 15.762, 0.095],
        [31.778, 5.720, 3.813, 1.589, 26.058, 0.318],
        [31.778, 6.356, 3.813, 1.907, 25.422, 0.636],
    ],
    [
        [11.874, 2.301, 0.053, 1.402, 9.574, 0.846],
        [11.874, 0.926, 0.053, 0.714, 10.949, 0.159],
        [13.884, 0.767, 0.053, 0.635, 13.117, 0.079],
        [26.446, 4.760, 3.174, 1.322, 21.686, 0.264],
        // IBM prints 5.298 for the blanking, whose parts add up to 5.289.
        [26.446, 5.289, 3.174, 1.587, 21.157, 0.529],
    ],
    [
        [11.403, 2.210, 0.051, 1.346, 9.194, 0.813],
        [11.403, 0.889, 0.051, 0.686, 10.514, 0.152],
        [13.333, 0.737, 0.051, 0.610, 12.597, 0.076],
        [25.397, 4.571, 3.048, 1.270, 20.825, 0.254],
        [25.397, 5.079, 3.048, 1.524, 20.317, 0.508],
    ],
];

#[test]
fn ibm_vga_modes_take_the_printed_times_at_every_width() {
    let modes: Vec<_> = catalogue().filter_map(|mode| Some((mode.id.ibm_vga()?, mode.timing))).collect();
    assert_eq!(modes.len(), 3 * 3 * 4);
    for (vga, Timing { h, v, pixel_clock_hz, .. }) in modes {
        let printed = IBM_SETS[usize::from(vga.set() - 1)];
        let pel_us = 1e6 / pixel_clock_hz as f64;
        let line_ms = f64::from(h.total()) * pel_us / 1e3;
        assert_column(v, v.border, line_ms, printed[usize::from(vga.number() - 1)], 0.001);
        // Only at 640 and 720 are the times whole PELs.
        let tolerance_us = if vga.width() <= 720 { 0.001 } else { pel_us };
        assert_column(h, h.border, pel_us, printed[3], tolerance_us);
        assert_column(h, 0, pel_us, printed[4], tolerance_us);
        assert_near(f64::from(h.total()) * pel_us, printed[3][0], 0.001);
    }
}

#[test]
fn ibm_pel_frequencies_are_within_one_percent_of_the_table() {
    let printed_mhz = [[25.25, 28.25, 41.5, 46.5], [30.25, 34.0, 50.0, 56.0], [31.5, 35.5, 52.0, 58.0]];
    for (set, row) in (1..).zip(printed_mhz) {
        for (width, mhz) in [640, 720, 1056, 1188].into_iter().zip(row) {
            for number in 1..=3 {
                let clock_hz = Vga::new(set, number, width).unwrap().mode().timing.pixel_clock_hz;
                assert_near(clock_hz as f64 / 1e6, mhz, mhz / 100.0);
            }
        }
    }
}

#[test]
fn ibm_interlaced_mode_takes_the_printed_times() {
    let timing = timing("ibm:1024x768i");
    assert_column(timing.h, 0, 1.0 / 44.9, [28.15, 5.35, 3.92, 1.25, 22.80, 0.18], 0.01);
    let ms = |lines: f64| lines * 1e3 / timing.line_rate_hz();
    let [active, front, sync, back] =
        [timing.v.active, timing.v.front, timing.v.sync, timing.v.back].map(f64::from);
    assert_near(1e3 / timing.frame_rate_hz(), 23.000, 0.001);
    assert_near(ms(active), 10.81, 0.001);
    assert_near(ms(front + sync + back + 0.5), 0.690, 0.001);
    assert_near(ms(sync), 0.113, 0.001);
    // The half line is in the back porch of odd fields and the front porch of even ones.
    for (lines, printed) in [(back + 0.5, 0.577), (back, 0.563), (front, 0.000), (front + 0.5, 0.014)] {
        assert_near(ms(lines), printed, 0.001);
    }
}

#[test]
fn polarity_tells_an_ibm_monitor_the_lines() {
    let lines = [(true, false), (false, true), (false, false), (true, true)]
        .map(|(h, v)| ibm::lines_for_polarity(h, v));
    assert_eq!(lines, [Some(350), Some(400), Some(480), None]);
}

#[test]
fn xga2_rows_have_porches_exactly_where_dmt_has_their_rates() {
    for (row, rates) in (1..).zip(ibm::XGA2_RATES) {
        let close = |a: f64, b: f64| (a / b - 1.0).abs() < 0.005;
        let in_dmt = dmt::TABLE.iter().map(dmt::Entry::mode).find(|Mode { timing, .. }| {
            (timing.width(), timing.height(), timing.interlaced())
                == (rates.width, rates.height, rates.interlaced)
                && close(timing.line_rate_hz(), rates.line_rate_hz)
                && close(timing.pixel_clock_hz as f64, rates.pixel_clock_hz as f64)
        });
        assert_eq!(rates.mode(), in_dmt, "{rates:?}");
        assert_eq!(rates.row, row);
        assert_eq!(rates.spec().to_string().parse().ok(), in_dmt);
        assert!(rates.pixel_clock_hz <= ibm::XGA2_MAX_PIXEL_CLOCK_HZ);
    }
}

#[test]
fn data_rates_are_those_of_pnd_table_5_2() {
    let printed = [
        (25.0, 37.5, 75.0),
        (28.0, 42.0, 84.0),
        (40.0, 60.0, 120.0),
        (23.59, 35.38, 70.77),
        (120.0, 180.0, 360.0),
        (27.64, 41.46, 82.92),
        (62.2, 93.3, 186.6),
        (65.0, 97.5, 195.0),
        (112.0, 168.0, 336.0),
        (250.0, 375.0, 750.0),
        (384.0, 575.0, 1150.0),
        (77.5, 116.25, 232.5),
    ];
    for (mhz, at_12_bits, at_24_bits) in printed {
        let figures = LinkFigures::of((mhz * 1e6) as u64);
        assert_near(figures.data_rate_12bpp_bytes_per_s / 1e6, at_12_bits, at_12_bits * 0.002);
        assert_near(figures.data_rate_24bpp_bytes_per_s / 1e6, at_24_bits, at_24_bits * 0.002);
    }
}

#[test]
fn bandwidths_and_rise_times_are_those_of_pnd_table_5_13() {
    let printed = [
        (25, 125.0, 0.375, 933.0),
        (40, 200.0, 0.600, 583.0),
        (65, 325.0, 0.975, 360.0),
        (112, 560.0, 1.68, 208.0),
        (160, 800.0, 2.4, 145.0),
    ];
    for (mhz, fundamental_mhz, bandwidth_ghz, rise_ps) in printed {
        let figures = LinkFigures::of(mhz * 1_000_000);
        assert_near(figures.fundamental_hz / 1e6, fundamental_mhz, 1e-9);
        assert_near(figures.bandwidth_hz / 1e9, bandwidth_ghz, 1e-9);
        assert_near(figures.rise_time_s * 1e12, rise_ps, 1.1);
    }
}

#[test]
fn clock_ranges_end_where_pnd_says() {
    use ClockRange::{D1, D2, D3};
    let ranges = [24_999, 25_000, 65_000, 65_001, 112_000, 112_001, 160_000, 160_001]
        .map(|khz| ClockRange::of(khz * 1000));
    assert_eq!(ranges, [None, Some(D1), Some(D1), Some(D2), Some(D2), Some(D3), Some(D3), None]);
}

#[test]
fn formulas_give_their_well_known_results() {
    let results = [
        ("cvt:1920x1080@60", 173_000, 2576, 1120),
        ("cvt-rb1:1920x1080@60", 138_500, 2080, 1111),
        ("cvt-rb2:1920x1080@60", 133_320, 2000, 1111),
        ("cvt-rb3:1920x1080@60", 133_320, 2000, 1111),
        ("gtf:1024x768@60", 64_109, 1344, 795),
    ];
    for (spec, khz, pixels, lines) in results {
        let timing = timing(spec);
        assert_eq!(
            (timing.pixel_clock_hz, timing.h.total(), timing.v.total()),
            (khz * 1000, pixels, lines),
            "{spec}"
        );
    }
}

#[test]
fn cvt_gives_every_dmt_mode_that_has_a_cvt_code() {
    let coded: Vec<_> = dmt::TABLE.iter().filter(|entry| entry.cvt_code.is_some()).collect();
    assert_eq!(coded.len(), 28);
    for entry in coded {
        let timing = entry.mode().timing;
        let blanking = if entry.reduced_blanking.is_some() { Blanking::ReducedV1 } else { Blanking::Cvt };
        let rate_millihertz = timing.field_rate_hz().round() as u32 * 1000;
        let computed = Formula::new(blanking, timing.width(), timing.height(), rate_millihertz).mode();
        assert_eq!(computed.map(|mode| mode.timing), Ok(timing), "{entry:?}");
    }
    assert_eq!(timing("cvt-rb2:4096x2160@60"), timing("dmt:0x57"));
    assert_eq!(timing("cvt-rb2:4096x2160@60,1000/1001"), timing("dmt:0x58"));
}

#[test]
fn only_the_formulas_that_exist_are_offered() {
    let names = |width, height, rate_hz| -> Vec<_> {
        formula_modes(width, height, rate_hz, false)
            .map(|mode| mode.id.formula().unwrap().blanking.name())
            .collect()
    };
    assert_eq!(names(1920, 1080, 60), ["CVT", "CVT-RB1", "CVT-RB2", "CVT-RB3", "GTF"]);
    assert_eq!(names(64, 48, 60), ["CVT-RB1", "CVT-RB2", "CVT-RB3"]);
    assert!(names(1920, 1080, u32::MAX).is_empty());
}

#[test]
fn edid_codes_lead_back_to_their_entries() {
    for entry in dmt::TABLE {
        assert_eq!(dmt::by_id(entry.id), Some(entry));
        assert_eq!(entry.standard_code.and_then(dmt::by_standard_code), entry.standard_code.and(Some(entry)));
    }
    assert_eq!([1, 2, 3, 4].map(|code| cta::by_hdmi_vic(code).unwrap().vic), [95, 94, 93, 98]);
}

#[test]
fn cta_formats_have_a_second_clock_at_multiples_of_six_hertz() {
    let second_hz = |vic| cta::by_vic(vic).unwrap().alternate_mode().map(|mode| mode.timing.pixel_clock_hz);
    assert_eq!(second_hz(1), Some(25_200_000));
    assert_eq!(second_hz(2), Some(27_027_000));
    assert_eq!(second_hz(4), Some(74_175_824));
    assert_eq!(second_hz(16), Some(148_351_648));
    assert_eq!(second_hz(31), None);
}
