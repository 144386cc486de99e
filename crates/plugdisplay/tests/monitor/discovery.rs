//! Finding the link among other signals, and `--map`.

use plugdisplay::{Link, Options};

use crate::source::*;

fn chosen(seen: &Seen) -> String {
    seen.report.signals.iter().map(|(role, name)| format!("{role}={name}")).collect::<Vec<_>>().join(" ")
}

fn map(mappings: &[&str]) -> impl FnOnce(&mut Options) {
    |options| options.map = mappings.iter().map(|mapping| mapping.parse().unwrap()).collect()
}

fn refusal(dump: Dump, mappings: &[&str]) -> String {
    check_text(dump.text(), map(mappings)).err().expect("a refusal").to_string()
}

#[test]
fn dead_ports_counters_shift_registers_and_inner_copies_are_passed_over() {
    let words = encode(&small());
    let count = Vec::from_iter(0..words.len() as u64);
    let mut dump = Dump::default().clock("tb.clk_x10", PERIOD_PS / 10, 10 * words.len()).clock(
        "tb.clk",
        PERIOD_PS,
        words.len(),
    );
    for lane in 0..3 {
        let shifting =
            words.iter().flat_map(|word| (0..10).map(move |bit| Some(u64::from(word[lane] >> bit))));
        dump = dump.signal(&format!("tb.tmds_out{lane}"), 10, 0, PERIOD_PS / 10, shifting).each(
            &format!("tb.tmds_p{lane}"),
            1,
            &count,
            |_| 0,
        );
        dump = dump.each(&format!("tb.count{lane}"), 10, &count, |n| (n >> (3 * lane)) % 1024);
    }
    let dump = dump.lanes(["tb.dut.tmds_b", "tb.dut.tmds_g", "tb.dut.tmds_r"], PERIOD_PS, &words).lanes(
        ["tb.w0", "tb.w1", "tb.w2"],
        PERIOD_PS,
        &words,
    );
    assert_eq!(
        chosen(&dump.vga(PERIOD_PS, &small()).check().matches_small()),
        "clock=tb.clk d0=tb.w0 d1=tb.w1 d2=tb.w2"
    );
}

#[test]
fn serial_comes_before_parallel_and_plus_before_minus() {
    let words = encode(&small());
    let lanes = serialise(&words);
    let bus = |invert: u64| {
        (0..lanes[0].len())
            .map(|at| {
                Some(
                    ((0..3).map(|lane| u64::from(lanes[lane][at]) << lane).sum::<u64>()
                        | u64::from(at % 10 < 5) << 3)
                        ^ invert,
                )
            })
            .collect::<Vec<_>>()
    };
    for (minus, plus) in [("tb.dut.gpdi_dn", "tb.dut.gpdi_dp"), ("tb.dut.a", "tb.dut.z")] {
        let seen = parallel(&words)
            .signal(minus, 4, 0, PERIOD_PS / 10, bus(15))
            .signal(plus, 4, 0, PERIOD_PS / 10, bus(0))
            .check()
            .matches_small();
        assert_eq!(chosen(&seen), format!("clock={plus}[3] d0={plus}[0] d1={plus}[1] d2={plus}[2]"));
    }
}

#[test]
fn a_30_bit_bus_may_have_blue_at_either_end() {
    let words = encode(&small());
    for shifts in [[0, 10, 20], [20, 10, 0]] {
        let dump = Dump::default().clock("clk", PERIOD_PS, words.len());
        dump.each("symbols", 30, &words, |word| {
            (0..3).map(|lane| u64::from(word[lane]) << shifts[lane]).sum()
        })
        .check()
        .matches_small();
    }
}

#[test]
fn buses_may_be_bit_blasted_or_ascending() {
    let words = encode(&small());
    let bits = (0..30).fold(Dump::default().clock("clk", PERIOD_PS, words.len()), |dump, n| {
        dump.each(&format!("lane{}[{}]", n / 10, n % 10), 1, &words, |word| {
            u64::from(word[n / 10] >> (n % 10) & 1)
        })
    });
    assert_eq!(chosen(&bits.check().matches_small()), "clock=clk d0=lane0 d1=lane1 d2=lane2");
    let reversed: Vec<_> = words.iter().map(|word| word.map(plugdisplay_core::tmds::reversed)).collect();
    for words in [words, reversed] {
        check_text(parallel(&words).text().replace("[9:0]", "[0:9]"), |_| {}).unwrap().matches_small();
    }
}

#[test]
fn nameless_signals_are_told_by_behaviour_with_a_line_to_paste() {
    let pixels = small();
    let words: Vec<_> = encode(&pixels).iter().map(|&[blue, green, red]| [red, green, blue]).collect();
    let tmds = Dump::default().clock("k", PERIOD_PS, words.len()).lanes(["u", "w", "z"], PERIOD_PS, &words);
    assert!(
        tmds.check()
            .matches_small()
            .finding("capture/guessed")
            .help
            .ends_with("--map clock=k --map d0=z --map d1=w --map d2=u")
    );
    let vga = Dump::default()
        .clock("n1", PERIOD_PS, pixels.len())
        .each("n2", 1, &pixels, |pixel| pixel.de.into())
        .port(["n9", "n3", "n4", "n5", "n6"], PERIOD_PS, &pixels);
    assert_eq!(
        chosen(&vga.check().matches_small()),
        "clock=n1 hsync=n9 vsync=n3 de=n2 red=n4 green=n5 blue=n6"
    );
}

#[test]
fn the_pins_are_not_mixed_with_an_earlier_stage() {
    let pixels = small();
    let late = [vec![Pixel { hsync: true, vsync: true, ..Pixel::default() }; 2], pixels.clone()].concat();
    let dump = vga_with_de(&pixels).port(
        ["tb.VGA_HS", "tb.VGA_VS", "tb.VGA_R", "tb.VGA_G", "tb.VGA_B"],
        PERIOD_PS,
        &late,
    );
    assert_eq!(
        chosen(&dump.check().matches_small()),
        "clock=tb.clk hsync=tb.VGA_HS vsync=tb.VGA_VS red=tb.VGA_R green=tb.VGA_G blue=tb.VGA_B"
    );
}

#[test]
fn colour_bits_with_names_of_their_own_are_joined() {
    let pixels = SMALL.frames(3, blocks);
    let dump = || {
        (0..6).fold(Dump::default().syncs(&pixels), |dump, n| {
            dump.each(&format!("tb.{}{}", ["r", "g", "b"][n / 2], n % 2), 1, &pixels, |pixel| {
                u64::from(pixel.rgb[n / 2] >> (6 + n % 2) & 1)
            })
        })
    };
    assert!(
        chosen(&dump().check().shows(3, &SMALL.picture(blocks)))
            .ends_with("red={tb.r1,tb.r0} green={tb.g1,tb.g0} blue={tb.b1,tb.b0}")
    );
    dump().check_with(map(&["red={r1, r0}"])).shows(3, &SMALL.picture(blocks));
}

#[test]
fn tiny_tapeouts_bus_is_known_under_any_name() {
    let pixels = SMALL.frames(4, |x, y| noise(x, y).map(|level| (level >> 6) * 85));
    let bus = |pixel: &Pixel| {
        let colours =
            |bit: u8| (0..3).map(|colour| u64::from(pixel.rgb[colour] >> bit & 1) << colour).sum::<u64>();
        u64::from(pixel.hsync) << 7 | colours(6) << 4 | u64::from(pixel.vsync) << 3 | colours(7)
    };
    for name in ["tb.uo_out", "tb.pins"] {
        let seen = Dump::default()
            .each(name, 8, &pixels, bus)
            .check()
            .has_faults(&[])
            .shows(4, &SMALL.picture(|x, y| noise(x, y).map(|level| (level >> 6) * 85)));
        assert_eq!(chosen(&seen), format!("packed={name}"));
    }
}

fn on_a_header(pixels: &[Pixel]) -> Dump {
    Dump::default().each("tb.gpio", 12, pixels, |pixel| {
        u64::from(pixel.rgb[2]) << 4 | u64::from(pixel.vsync) << 1 | u64::from(pixel.hsync)
    })
}

#[test]
fn an_unknown_bus_gets_its_candidates_and_can_be_mapped() {
    let message = refusal(on_a_header(&small()), &[]);
    assert!(
        message.replace('"', "'").contains("--map 'hsync=tb.gpio[0]' --map 'vsync=tb.gpio[1]'"),
        "{message}"
    );
    let seen =
        on_a_header(&small()).check_with(map(&["hsync=tb.gpio[0]", "vsync=GPIO[1]", "mono=gpio[11:4]"]));
    seen.has_faults(&[]).shows(4, &SMALL.picture(|x, y| [noise(x, y)[2]; 3]));
}

#[test]
fn one_mapped_role_picks_the_link() {
    let both = || dvi(&small()).vga(PERIOD_PS, &small());
    assert_eq!(both().check_with(map(&["hsync=hsync"])).matches_small().video().link, Link::Vga);
    assert_eq!(chosen(&both().check_with(map(&["d1=d2"]))), "clock=tb.clk d0=tb.d0 d1=tb.d2 d2=tb.d1");
    assert!(
        !chosen(&vga_with_de(&small()).check_with(map(&["de=none", "clock=none"])).matches_small())
            .contains("de=")
    );
}

#[test]
fn a_wrong_mapping_says_how_to_mend_it() {
    for (mapping, expected) in [
        ("d0=tb.dO", "made.vcd: --map d0=tb.dO: the dump has no signal tb.dO; the nearest: tb.d0"),
        ("clock=d0", "tb.d0 has 10 bits and clock takes 1 bit"),
        ("d0=d0[12:3]", "tb.d0 has the bits [9:0]"),
    ] {
        let message = refusal(dvi(&small()), &[mapping]);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_dump_without_video_is_refused() {
    let count = Vec::from_iter(0..40_000_u64);
    let timers = Dump::default()
        .clock("clk", PERIOD_PS, count.len())
        .each("pwm", 1, &count, |n| u64::from(n % 200 < 20));
    let timers = timers
        .each("tick", 1, &count, |n| u64::from(n % 10_000 < 400))
        .each("address", 10, &count, |n| n % 1024)
        .each("bus", 8, &count, |n| n % 256);
    assert!(refusal(timers, &[]).starts_with("made.vcd: no video in 1.6 ms of 5 signals"));
    assert!(
        refusal(clocked_vga(&[Pixel::default(); 5000]), &[]).contains("standing still: tb.hsync, tb.vsync")
    );
    assert!(refusal(parallel(&[[0x354; 3]; 5000]), &[]).starts_with("made.vcd: no "));
}
