//! What users type for a mode, sound or not.

use std::collections::HashSet;

use plugdisplay_core::timing::{
    Blanking, Formula, GtfCurve, Mode, ModeError, ReducedV3, Standard, Timing, catalogue, cta,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[track_caller]
fn mode(text: &str) -> Mode {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn without_border(mut timing: Timing) -> Timing {
    (timing.h.border, timing.v.border) = (0, 0);
    timing
}

#[test]
fn loose_names_choose_the_usual_mode() {
    let choices = [
        ("640x480@60", "dmt:0x04"),
        (" 640 × 480 @ 60 Hz ", "dmt:0x04"),
        ("640X480@59.94", "dmt:0x04"),
        ("640x480", "dmt:0x04"),
        ("VGA", "dmt:0x04"),
        ("640x480@72", "dmt:0x05"),
        ("640x480@67", "est:640x480@67"),
        ("xga@75", "dmt:0x12"),
        ("1024x768i@87", "dmt:0x0f"),
        ("1024x768i@43", "dmt:0x0f"),
        ("1920x1080@60", "dmt:0x52"),
        ("1920x1080_60.00", "dmt:0x52"),
        ("1920x1080@59.94", "vic:16@59.94"),
        ("1920x1080i@60", "vic:5"),
        ("1920x1080p50", "vic:31"),
        ("1920x1200@60", "dmt:0x44"),
        ("1920x1200@59.88", "dmt:0x45"),
        ("720x480@60", "vic:2"),
        ("720x400", "ibm:set1-mode2-720"),
        ("720x400@70", "ibm:set1-mode2-720"),
        ("720p", "vic:4"),
        ("1080P60", "vic:16"),
        ("1080p24", "vic:32"),
        ("1080p23.98", "vic:32@23.976"),
        ("1080i25", "vic:20"),
        ("480i", "vic:6"),
        ("576p", "vic:17"),
        ("4k@30", "vic:95"),
        ("DMT:4", "dmt:0x04"),
        ("dmt:1Bh", "dmt:0x1b"),
        ("vic:16@60", "vic:16"),
        ("vic:2@60", "vic:2@60"),
        ("hdmi-vic:1", "vic:95"),
        ("est:800x600@56", "dmt:0x08"),
        ("IBM:Set1-Mode3-640", "ibm:set1-mode3"),
        ("ibm:xga2-10", "dmt:0x10"),
        ("CVT-RB:1440p", "cvt-rb1:2560x1440@60"),
        ("gtf:800x600i@72.50, margins", "gtf:800x600i@72.5,margins"),
    ];
    for (typed, spec) in choices {
        assert_eq!(mode(typed).id.spec().to_string(), spec, "{typed}");
    }
}

#[test]
fn modes_have_a_name_a_clause_and_a_standard() {
    let names = [
        ("dmt:0x1b", "DMT 0x1B", "DMT 0x1B", Standard::Dmt),
        ("vic:16", "VIC 16", "CTA-861 VIC 16", Standard::Cta),
        ("vic:16@59.94", "VIC 16 at 59.94 Hz", "CTA-861 VIC 16", Standard::Cta),
        ("est:832x624", "established 832×624@75", "E-EDID established timings", Standard::Established),
        ("ibm:set1-mode3", "IBM set 1 mode 3", "IBM XGA §4", Standard::Ibm),
        ("cvt-rb2:1080p", "CVT-RB2 1920×1080@60", "VESA CVT-RB2", Standard::Cvt),
        ("gtf:xga", "GTF 1024×768@60", "VESA GTF", Standard::Gtf),
        (
            "25.175 640 656 752 800 480 490 492 525",
            "modeline 640×480@59.94",
            "the given modeline",
            Standard::Custom,
        ),
    ];
    for (typed, name, clause, standard) in names {
        let id = mode(typed).id;
        assert_eq!(
            (id.to_string(), id.clause().to_string(), id.standard()),
            (name.into(), clause.into(), standard)
        );
    }
}

#[test]
fn every_tabled_mode_comes_back_from_its_spec_and_its_modeline() {
    let mut seen = HashSet::new();
    for tabled in catalogue().chain(cta::TABLE.iter().filter_map(cta::Entry::alternate_mode)) {
        assert!(seen.insert(tabled.id.to_string()), "{} comes twice", tabled.id);
        assert_eq!(mode(&tabled.id.spec().to_string()), tabled);
        assert_eq!(mode(&tabled.timing.modeline().to_string()).timing, without_border(tabled.timing));
    }
    assert_eq!(catalogue().count(), 88 + 154 + 5 + 37);
}

#[test]
fn modelines_are_read_as_tools_print_them_and_shells_pass_them() {
    let numbers = "74.25  1280 1390 1430 1650  720 725 730 750";
    for line in [
        format!("{numbers} +hsync +vsync"),
        format!("Modeline \"1280x720_60.00\" {numbers} +HSync +VSync"),
        format!("modeline 720p {numbers} +vsync +hsync composite"),
        format!("\"cvt: my 720p\" {numbers} \"+hsync\" \"+vsync\" # mine"),
        format!("# 1280x720 60 Hz; pclk: 74.25 MHz\nModeline \"720\" {numbers} +hsync +vsync\n"),
    ] {
        assert_eq!(mode(&line).timing, mode("vic:4").timing, "{line}");
    }
    let interlaced = mode("74.25 1920 2008 2052 2200 1080 1084 1094 1125 Interlace +hsync +vsync");
    assert_eq!(interlaced.timing, mode("vic:5").timing);
    let doubled = mode("12.5875 320 328 376 400 240 245 246 262 doublescan").timing;
    assert_eq!((doubled.height(), doubled.v.sync, doubled.frame_lines()), (480, 2, 524));
    assert!(!doubled.h.positive && !doubled.v.positive);
}

#[test]
fn a_bad_mode_is_told_what_is_accepted() {
    let complaints = [
        ("", "640x480@60"),
        ("640", "640x480@60"),
        ("640x480@-60", "640x480@60"),
        ("foo:640x480", "cvt-rb1"),
        ("1234x567@75", "cvt:1234x567@75"),
        ("1440p", "cvt:2560x1440@60"),
        ("800x600@50", "at 50 Hz, only at 56, 60, 72, 75, 85 or 120 Hz"),
        ("720x576i", "that mode is 576i"),
        ("0x480", "from 1 to 65536"),
        ("cvt:99999999999999999999999x1@60", "from 1 to 65536"),
        ("cvt:640x480@0", "at least 1 Hz"),
        ("cvt:640x480@2000", "outlasts"),
        ("640x480@99999999999999999999999", "outlasts"),
        ("cvt:65536x65536@1700", "262144"),
        ("cvt-rb2:65536x65536@60", "100 GHz"),
        ("gtf:64x48@10", "no room"),
        ("cvt:640x480,early-vsync", "CVT takes `,margins`"),
        ("gtf:640x480,curve=40/600/128", "C/M/K/J"),
        ("cvt-rb3:640x480,hblank=81", "multiple of 8"),
        ("dmt:0", "dmt:0x01 to dmt:0x58"),
        ("dmt:0x104", "dmt:0x01 to dmt:0x58"),
        ("vic:128", "vic:193"),
        ("vic:16@50", "only at 59.94 or 60 Hz"),
        ("est:1920x1080", "est:832x624@75"),
        ("ibm:set4-mode1", "set 1 to 3"),
        ("ibm:set1-mode1-800", "1188"),
        ("ibm:xga2-16", "row 1 to 15"),
        ("ibm:xga2-8", "no porches"),
        ("25.175 640 656 752 800 480 490 492", "nine numbers"),
        ("25.175 640 656 752 800 480 490 492 525 1", "nine numbers"),
        ("25.175 640 16 96 48 480 10 2 33", "positions, not lengths"),
        ("25175000 640 656 752 800 480 490 492 525", "in MHz"),
        ("25.175 640 656 752 99999999999 480 490 492 525", "262144"),
        ("25.175 640 656 752 800 480 490 492 525 hsync", "unknown flag"),
    ];
    for (typed, wanted) in complaints {
        let message = typed.parse::<Mode>().expect_err(typed).to_string();
        assert!(message.contains(wanted), "{typed}: {message}");
    }
}

fn any_count() -> impl Strategy<Value = u32> {
    prop_oneof![8 => 0..4000u32, 1 => 0..70_000u32, 1 => any::<u32>(), 1 => Just(u32::MAX)]
}

fn any_formula() -> impl Strategy<Value = Formula> {
    let h_blank = prop_oneof![(10..=25u32).prop_map(|cells| cells * 8), any_count()];
    let blanking = prop_oneof![
        proptest::sample::select(Blanking::DEFAULTS),
        Just(Blanking::ReducedV2 { video_rate: true }),
        (h_blank, any_count(), any::<bool>()).prop_map(|(h_blank_pixels, v_blank_us, early_vsync)| {
            let mut options = ReducedV3::DEFAULT;
            (options.h_blank_pixels, options.v_blank_us, options.early_vsync) =
                (h_blank_pixels, v_blank_us, early_vsync);
            Blanking::ReducedV3(options)
        }),
        any::<(u8, u16, u8, u8)>().prop_map(|(c_half_percent, m, k, j_half_percent)| {
            Blanking::Gtf { secondary: Some(GtfCurve { c_half_percent, m, k, j_half_percent }) }
        }),
    ];
    let rate = prop_oneof![4 => 0..250_000u32, 1 => 1_800_000..2_200_000u32, 1 => any::<u32>()];
    (blanking, any_count(), any_count(), rate, any::<(bool, bool)>()).prop_map(
        |(blanking, width, height, rate, flags)| {
            let mut formula = Formula::new(blanking, width, height, rate);
            (formula.interlaced, formula.margins) = flags;
            formula
        },
    )
}

/// Any result must be safe to divide by and to print, and must come back from its spec.
fn assert_sound(result: Result<Mode, ModeError>) {
    match result {
        Ok(found) => {
            let timing = found.timing;
            assert!(timing.width() > 0 && timing.height() > 0 && timing.h.sync > 0 && timing.v.sync > 0);
            assert!(timing.field_rate_hz().is_normal());
            assert_eq!(mode(&found.id.spec().to_string()), found);
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1997),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_formula_is_refused_or_sound(formula in any_formula()) {
        assert_sound(formula.mode());
    }

    #[test]
    fn formulas_come_close_to_the_rate(
        blanking in proptest::sample::select(Blanking::DEFAULTS),
        (width, height, rate_hz) in (800..8000u32, 600..5000u32, 50..240u32),
    ) {
        let timing = Formula::new(blanking, width, height, rate_hz * 1000).mode().unwrap().timing;
        prop_assert!((timing.field_rate_hz() / f64::from(rate_hz) - 1.0).abs() < 0.015);
        prop_assert!(timing.width().abs_diff(width) < 8 && timing.height() == height);
    }

    #[test]
    fn any_modeline_is_refused_or_sound(
        clock_mhz in any_count(),
        mut h in proptest::array::uniform4(any_count()),
        mut v in proptest::array::uniform4(any_count()),
        flags in "( interlace)?( doublescan)?( [+-]hsync)?",
    ) {
        h.sort();
        v.sort();
        let edges: Vec<_> = h.iter().chain(&v).map(u32::to_string).collect();
        assert_sound(format!("{clock_mhz}.5 {}{flags}", edges.join(" ")).parse());
    }

    #[test]
    fn any_damaged_spelling_is_refused_or_sound(
        text in proptest::sample::select(&[
            "1920×1080i@59.94Hz", "720p60", "dmt:0x04", "vic:16@59.94", "ibm:set1-mode2-720", "ibm:xga2-1",
            "cvt-rb3:1920x1080@60,hblank=160,vblank=600", "gtf:1280x1024@85,curve=40/3600/128/35",
            "Modeline \"a\" 25.175 640 656 752 800 480 490 492 525 -hsync",
        ][..]),
        place in any::<proptest::sample::Index>(),
        cut in 0..3usize,
        insert in "[0-9]{0,25}|\\PC{0,2}",
    ) {
        let letters: Vec<char> = text.chars().collect();
        let (head, tail) = letters.split_at(place.index(letters.len() + 1));
        let damaged: String = head.iter().copied().chain(insert.chars()).chain(tail.iter().copied().skip(cut)).collect();
        assert_sound(damaged.parse());
    }
}
