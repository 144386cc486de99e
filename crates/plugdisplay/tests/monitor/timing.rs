//! Modes, interlace, changes of mode, power saving, and captures that are short.

use plugdisplay::{Feed, Monitor, Options, Profile, Severity, Verdict};

use crate::source::*;

const FLAT: fn(u32, u32) -> [u8; 3] = |_, _| [0x10; 3];

#[test]
fn a_standard_mode_is_named_and_passes() {
    let seen = parallel_at(39_722, &encode(&VGA.frames(2, FLAT))).check().measures(VGA);
    assert_eq!(
        (seen.video().main.mode.as_deref(), seen.report.verdict, seen.report.findings.len()),
        (Some("DMT 0x04"), Verdict::Pass, 0)
    );
    assert!((seen.video().main.frame_rate_hz.unwrap() - 59.94).abs() < 0.001);
}

#[test]
fn ibm_porches_are_standard_too() {
    let seen = dvi(&Raster { v: [480, 11, 2, 32], ..VGA }.frames(2, FLAT)).check().has_faults(&[]);
    assert_eq!(seen.video().main.mode_spec.as_deref(), Some("ibm:set1-mode3"));
}

#[test]
fn a_formula_mode_is_named() {
    let raster = Raster { h: [800, 48, 32, 80], v: [480, 3, 7, 7], positive: [true, false] };
    let seen = parallel_at(35_088, &encode(&raster.frames(2, FLAT))).check().has_faults(&[]);
    assert_eq!(seen.video().main.mode_spec.as_deref(), Some("cvt-rb1:800x480@60"));
}

#[test]
fn a_mode_that_is_given_replaces_the_nearest() {
    let seen = dvi(&VGA.frames(2, FLAT))
        .check_with(|options| options.mode = "vic:2".parse().ok())
        .has_faults(&["timing/off-standard"]);
    assert!(seen.finding("timing/off-standard").message.contains("a line has 800 pixels, not 858"));
}

#[test]
fn a_testbench_clock_is_matched_by_counts() {
    let pixels = VGA.frames(2, FLAT);
    for period_ps in [2, 2000, 10_000, 20_000, 2_000_000_000_000] {
        for dump in [parallel_at(period_ps, &encode(&pixels)), Dump::default().vga(period_ps, &pixels)] {
            let seen = dump.check().has_faults(&[]).measures(VGA);
            assert_eq!(
                (seen.video().main.mode.as_deref(), seen.video().main.real_clock),
                (Some("DMT 0x04"), false)
            );
        }
    }
    parallel_at(37_036, &encode(&pixels)).check().has_faults(&["timing/off-standard"]);
}

#[test]
fn fields_are_woven_wherever_the_capture_starts() {
    let (pixels, picture) = (SMALL.interlaced(3, noise), plugdisplay::Picture::from_fn(64, 96, noise));
    for (start, frames) in [(0, 3), (20 * LINE, 2), (55 * LINE, 2), (80 * LINE, 2)] {
        for dump in [dvi(&pixels[start..]), vga_with_de(&pixels[start..]), clocked_vga(&pixels[start..])] {
            let seen = dump.check().has_faults(&[]).measures(SMALL).shows(frames, &picture);
            assert!(seen.video().main.timing.interlaced);
        }
    }
}

#[test]
fn a_mode_change_is_no_instability() {
    let wider = Raster { h: [96, 20, 30, 40], v: [36, 2, 3, 5], positive: [true; 2] };
    let taller = Raster { v: [60, 3, 2, 7], ..SMALL };
    for (second, cut) in [(wider, 0), (wider, 30 * LINE + 17), (taller, 0)] {
        let first = SMALL.frames(4, noise);
        let pixels = [&first[..first.len() - cut], &second.frames(6, noise)].concat();
        for dump in [dvi(&pixels), vga_with_de(&pixels), Dump::default().vga(PERIOD_PS, &pixels)] {
            let seen = dump.check().has_faults(&[]).measures(second);
            assert!(seen.finding("timing/mode-change").message.contains("from 64×48 at"));
            assert!(
                seen.frames[0].picture == SMALL.picture(noise)
                    && seen.frames.last().unwrap().picture == second.picture(noise)
            );
        }
    }
}

#[test]
fn each_dpms_state_is_named() {
    for (hsync, vsync, state) in [(false, true, "standby"), (true, false, "suspend"), (false, false, "off")] {
        let saving = |pixel: &Pixel| Pixel {
            hsync: pixel.hsync || !hsync,
            vsync: pixel.vsync || !vsync,
            ..Pixel::default()
        };
        let asleep: Vec<Pixel> = small().iter().map(saving).collect();
        for pixels in [[small(), asleep.clone()].concat(), [small(), asleep, small()].concat()] {
            for dump in [dvi(&pixels), clocked_vga(&pixels), Dump::default().vga(PERIOD_PS, &pixels)] {
                let seen = dump.check().has_faults(&[]).measures(SMALL);
                let states: Vec<_> =
                    seen.report.findings.iter().filter(|finding| finding.rule == "power/dpms").collect();
                assert!(states.len() == 1 && states[0].message.ends_with(state), "{}", seen.report.text(100));
            }
        }
    }
}

#[test]
fn less_than_a_frame_gives_its_lines() {
    let pixels = &VGA.frames(1, blocks)[..20 * 800 + 300];
    for dump in
        [dvi(pixels), vga_with_de(pixels), clocked_vga(pixels), Dump::default().vga(PERIOD_PS, pixels)]
    {
        let seen = dump
            .check()
            .has_faults(&["capture/short"])
            .shows(1, &plugdisplay::Picture::from_fn(640, 20, blocks));
        let h = seen.video().main.timing.h;
        assert_eq!(([h.active, h.front, h.sync, h.back], seen.video().frames), (VGA.h.map(Some), 0));
    }
}

#[test]
fn one_frame_from_reset_is_a_whole_picture() {
    let pixels = VGA.frames(1, blocks);
    for end in [pixels.len(), 491 * 800] {
        for dump in [dvi(&pixels[..end]), clocked_vga(&pixels[..end])] {
            let seen = dump.check().has_faults(&[]).shows(1, &VGA.picture(blocks));
            assert_eq!((seen.finding("capture/short").severity, seen.video().frames), (Severity::Note, 1));
        }
    }
}

#[test]
fn stereo_sync_is_held_to_the_profile() {
    let raster = Raster { v: [40, 10, 2, 8], ..SMALL };
    for (line, sound_under) in [(41, Profile::Pnd), (50, Profile::PndA)] {
        let pixels: Vec<_> = (0..)
            .zip(raster.frames(5, noise))
            .map(|(at, pixel)| Pixel { ctl: ((at + FRAME - line * LINE) / FRAME % 2) as u8 * 8, ..pixel })
            .collect();
        for profile in [Profile::Auto, Profile::Pnd, Profile::PndA] {
            let faults =
                if [Profile::Auto, sound_under].contains(&profile) { &[][..] } else { &["stereo/edge"] };
            for dump in [
                dvi(&pixels),
                vga_with_de(&pixels).each("tb.stereo_sync", 1, &pixels, |pixel| u64::from(pixel.ctl / 8)),
            ] {
                assert!(
                    dump.check_with(|options| options.profile = profile).has_faults(faults).video().stereo
                );
            }
        }
    }
}

#[test]
fn a_field_past_the_limit_is_refused_as_soon_as_that_is_sure() {
    let field = |lines: u32| {
        let words = encode(&Raster { h: [16, 8, 8, 8], v: [lines - 20, 5, 5, 10], ..SMALL }.frames(1, FLAT));
        [0, 1, 2].map(|lane| words.iter().map(|word| word[lane]).collect::<Vec<_>>())
    };
    // The number of the field whose push fails, if one does.
    let outcome = |fields: &[u32]| {
        let mut monitor = Monitor::new(25e6, Options::default());
        for (number, lanes) in fields.iter().map(|&lines| field(lines)).enumerate() {
            let pushed = monitor.push(Feed::Words(lanes.each_ref().map(Vec::as_slice)), &mut ());
            pushed.map_err(|error| (Some(number), error.to_string()))?;
        }
        monitor.finish(&mut ()).map_err(|error| (None, error.to_string()))
    };
    // Around the limit, a field is either measured or refused with its true size.
    for lines in [4950, 5001, 5004, 5012, 5030, 10_004] {
        match outcome(&[lines; 3]) {
            Ok(report) => assert_eq!(
                (report.video.unwrap().main.timing.v.total, report.findings[0].rule),
                (Some(lines), "timing/unknown")
            ),
            Err((_, why)) => assert!(lines > 5000 && why.contains(&format!("are {lines} lines")), "{why}"),
        }
    }
    let (number, why) = outcome(&[8192; 9]).unwrap_err();
    assert!(number <= Some(3) && number.is_some() && why.contains("are 8192 lines of 40 clocks"), "{why}");
    assert!(matches!(outcome(&[12_000; 2]), Err((None, why)) if why.contains("are 12000 lines")));
    // After or before a sound field, it is a pause of Vsync.
    for fields in [[60, 60, 60, 8192, 8192, 8192], [60, 8192, 8192, 60, 60, 60]] {
        assert!(outcome(&fields).unwrap().findings.iter().any(|finding| finding.rule == "power/dpms"));
    }
}
