use plugdisplay_core::edid::{Edid, Input, Listing, NotEdid, Ycbcr420};
use plugdisplay_core::timing::Mode;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::samples::*;

fn listings(bytes: &[u8]) -> Vec<Listing> {
    let mut all = Vec::new();
    Edid::parse(bytes).unwrap().modes(|listing| all.push(*listing));
    all
}

/// The modes that are not those of the plain sample, as they would be typed.
fn added(bytes: &[u8]) -> Vec<String> {
    let spelt =
        |listing: Listing| listing.mode.map_or(listing.to_string(), |mode| mode.id.spec().to_string());
    listings(bytes).into_iter().filter(|listing| !matches!(listing.offset, 35 | 54)).map(spelt).collect()
}

#[test]
fn identity_modes_and_limits() {
    let bytes = base();
    let edid = Edid::parse(&bytes).unwrap();
    assert_eq!((edid.manufacturer(), edid.product(), edid.name()), (['A', 'B', 'C'], 0x1234, Some("Sample")));
    assert_eq!(
        (edid.version().to_string(), edid.input(), edid.is_hdmi()),
        ("1.3".to_owned(), Input::Digital, false)
    );
    assert_eq!(edid.base().number("year"), Some(2010.0));
    assert_eq!(edid.preferred_mode().unwrap().mode.unwrap().timing, "vic:4".parse::<Mode>().unwrap().timing);
    let mut limits = Vec::new();
    edid.range_limits(|range| {
        limits.push((range.field_rate_hz, range.line_rate_hz, range.max_pixel_clock_hz))
    });
    assert_eq!(limits, [(50..=75, Some(30_000..=80_000), Some(150_000_000))]);
}

#[test]
fn a_standard_timing_is_read_by_the_declared_version() {
    let read =
        |patches: &[(usize, &str)]| added(&patched(base(), &[&[(38, "81 80 5e 0a")], patches].concat()));
    assert_eq!(read(&[]), ["dmt:0x23", "gtf:1000x625@70"]);
    assert_eq!(read(&[(19, "02")])[1], "gtf:1000x1000@70");
    assert_eq!(read(&[(19, "01")])[1], "1000×1000 at 70 Hz");
    assert_eq!(read(&[(19, "04"), (82, "04 11 00 00 f8 18 00 3c")])[1], "cvt:1000x625@70");
    assert_eq!(read(&[(82, "02 00 14 46 f4 01 64 1e")])[1], "gtf:1000x625@70,curve=35/500/100/15");
    assert_eq!(read(&[(82, "02 00 28 46 f4 01 64 1e")])[1], "gtf:1000x625@70", "the curve starts at 80 kHz");
}

#[test]
fn rates_over_255_need_1_4() {
    let most = |revision| {
        let (bytes, mut most) = (patched(base(), &[(19, revision), (76, "0a")]), (0, 0));
        Edid::parse(&bytes)
            .unwrap()
            .range_limits(|range| most = (*range.field_rate_hz.end(), *range.line_rate_hz.unwrap().end()));
        most
    };
    assert_eq!([most("03"), most("04")], [(75, 80_000), (330, 335_000)]);
}

#[test]
fn descriptors_and_vtb_list_their_modes() {
    let read = |descriptor| added(&patched(base(), &[(SPARE + 3, descriptor)]));
    assert_eq!(read("fa 00 d1 c0 01 01 01 01 01 01 01 01 01 01 0a"), ["dmt:0x52"]);
    assert_eq!(read("f8 00 01 1b 24 29"), ["cvt:1920x1080@60", "cvt-rb1:1920x1080@60"]);
    assert_eq!(read("f7 00 0a 80 00 00 00 00 10"), ["dmt:0x01", "dmt:0x4a"]);
    let vtb = summed(hex(&format!("10 01 01 01 01 {TIMING_720P} 1b 24 10 81 80")), 128);
    assert_eq!(added(&extended(&[vtb]))[1..], ["cvt:1920x1080@50", "dmt:0x23"]);
}

#[test]
fn cta_lists_vics_over_any_number_of_blocks() {
    let first = cta("42 90 61  e2 0e 60  e2 0f 06  6c 03 0c 00 10 00 00 3c 20 00 40 01 04", "");
    let bytes = extended(&[first, cta("42 c1 80  c3 01 88 82", "")]);
    assert_eq!(
        added(&bytes),
        [
            "vic:16",
            "vic:97",
            "vic:96",
            "vic:95",
            "vic:98",
            "vic:193",
            "2560×1440 at 50 Hz",
            "2560×1440 at 60 Hz"
        ]
    );
    let marks: Vec<_> = listings(&bytes).iter().map(|listing| (listing.native, listing.ycbcr420)).collect();
    assert_eq!(marks[2..5], [(true, Ycbcr420::No), (false, Ycbcr420::Also), (false, Ycbcr420::Only)]);
    assert_eq!(marks[7], (false, Ycbcr420::Also), "the map runs on into the next block");
}

#[test]
fn hdmi_vics_are_found_after_latencies_and_before_overstated_3d_data() {
    let block = cta("6f 03 0c 00 10 00 00 3c e0 01 02 03 04 00 28 02", "");
    assert_eq!(added(&extended(&[block])), ["vic:94"]);
}

#[test]
fn hdmi_can_override_the_extension_count() {
    let bytes = patched(extended(&[cta("e2 78 02", ""), cta("41 10", "")]), &[(126, "01")]);
    assert_eq!(
        (Edid::parse(&bytes[..128]).unwrap().declared_bytes(), Edid::parse(&bytes).unwrap().declared_bytes()),
        (256, 384)
    );
    assert_eq!(added(&bytes), ["vic:16"]);
}

#[test]
fn every_type_of_displayid_timing() {
    let modeline = |text: &str| text.parse::<Mode>().unwrap().id.spec().to_string();
    let p1080 = modeline("148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync");
    let twenty = "7f 07 17 01 57 80 2b 00 37 04 2c 00 03 80 04 00";
    for (block, wanted) in [
        (format!("03 00 14 01 3a 00 84 {twenty}"), p1080.clone()),
        (format!("22 00 14 13 44 02 84 {twenty}"), p1080.clone()),
        ("13 00 0e 13 44 02 7f 87 37 84 17 57 01 2b 2c 03 04".into(), p1080),
        (
            "04 00 0b 63 19 00 04 7f 4e 2f ff 02 25 25".into(),
            modeline("65 1024 1048 1176 1344 768 771 777 806 -hsync +vsync"),
        ),
        ("05 00 03 14 ef 3b".into(), "cvt-rb1:1920x1080@60".into()),
        ("06 40 01 10".into(), "vic:16".into()),
        ("23 08 02 52 00".into(), "dmt:0x52".into()),
        ("07 00 0a 00 01 00 00 00 00 00 00 00 00".into(), "dmt:0x09".into()),
        ("08 00 08 08 00 00 00 00 00 00 00".into(), "vic:4".into()),
        ("11 00 07 00 00 ff 09 9f 05 8f".into(), "cvt-rb2:2560x1440@144".into()),
        ("24 00 06 01 ff 09 9f 05 3b".into(), "cvt-rb1:2560x1440@60".into()),
        (
            "2a 10 07 1b ff 09 9f 05 67 25".into(),
            "cvt-rb3:2560x1440@360,hblank=168,vblank=495,early-vsync".into(),
        ),
        ("81 00 02 41 10".into(), "vic:16".into()),
    ] {
        assert_eq!(added(&extended(&[displayid(&block)])), [wanted], "{block}");
    }
}

#[test]
fn structure_2_is_decoded() {
    let bytes = structure_2();
    let edid = Edid::parse(&bytes).unwrap();
    assert_eq!(
        (edid.version().to_string(), edid.name(), edid.serial()),
        ("2.0".to_owned(), Some("Flat"), Some("7"))
    );
    assert_eq!(
        (edid.manufacturer(), edid.input(), edid.takes(Input::Analog)),
        (['A', 'B', 'C'], Input::Digital, true)
    );
    let modes: Vec<_> = listings(&bytes)
        .iter()
        .map(|listing| (listing.to_string(), listing.preferred, listing.block(&edid)))
        .collect();
    assert_eq!(
        modes,
        [("800×600 at 60.32 Hz".to_owned(), false, 0), ("1280×720 at 60 Hz".to_owned(), true, 0)]
    );
    let mut clocks = Vec::new();
    edid.range_limits(|range| {
        clocks.push((range.field_rate_hz, range.min_pixel_clock_hz, range.max_pixel_clock_hz))
    });
    assert_eq!(clocks, [(50..=75, Some(25_000_000), Some(300_000_000))]);
}

#[test]
fn a_broken_edid_is_read_as_far_as_it_goes() {
    assert_eq!(listings(&base()[..80]).len(), 2);
    assert_eq!(added(&extended(&[cta("41 10  43 04 05 06", "")])[..136]), ["vic:16"]);
    assert_eq!(Edid::parse(&patched(base(), &[(1, "12 34")])).unwrap().name(), Some("Sample"));
}

#[test]
fn what_is_no_edid_is_refused() {
    let refusal = |bytes: &[u8]| Edid::parse(bytes).unwrap_err();
    assert_eq!(
        [refusal(&[0, 0xff]), refusal(&[0xff; 128]), refusal(&[b' '; 256])],
        [NotEdid::TooShort, NotEdid::Blank(0xff), NotEdid::NoHeader]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1997), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_give_offsets_that_lie_within_them(
        structure in 0..2,
        tag in prop::sample::select(&[0x02u8, 0x70, 0x10, 0x40, 0xf0]),
        noise in prop::collection::vec(prop_oneof![any::<u8>(), 0..8u8, Just(0xff)], 384),
        length in 64..=384usize,
    ) {
        let mut bytes = noise;
        if structure == 0 {
            bytes[..8].copy_from_slice(&base()[..8]);
            (bytes[126], bytes[128], bytes[256]) = (2, tag, tag);
        } else {
            bytes[..0x40].copy_from_slice(&structure_2()[..0x40]);
        }
        let edid = Edid::parse(&bytes[..length]).unwrap();
        edid.check(|flaw| assert!(flaw.offset <= length && !flaw.message.to_string().is_empty(), "{flaw:?}"));
        edid.modes(|listing| assert!(listing.offset < length && listing.refresh_hz.is_finite()));
        edid.records(|record| assert_eq!(record.bytes(), &bytes[record.offset()..][..record.bytes().len()]));
        assert!(edid.name().is_none_or(|name| !name.contains(char::is_control)));
        edid.support(&"vic:16".parse::<Mode>().unwrap().timing);
    }
}
