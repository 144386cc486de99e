//! The 256-byte structure 2.0 of EDID version 3, which a Plug & Display monitor serves (P&D §4.2.3).
//!
//! The layout is reconstructed from drivers and has not been tried on a real monitor.

use super::Record;
use super::base::{SIGNAL_LEVELS, SYNC_INPUTS, coordinate};
use super::descriptor::WHITE_POINT;
use super::detailed::TIMING_2;
use super::field::{
    Field, Kind, bit, bits, byte, bytes, choice, clock, field, flag, identifier, number, rest, set,
};
use super::layout::{Checksum, Group, Layout};
use super::listing::{Lister, Listing, Source};
use crate::timing::{Blanking, Formula, dmt};

pub(super) const LENGTH: usize = 256;

/// There is no header, and 20h is also a space, so two more signs must agree.
pub(super) fn recognised(bytes: &[u8]) -> bool {
    let Some(start) = bytes.first_chunk::<0x40>() else { return false };
    let year = u16::from_le_bytes([start[6], start[7]]);
    let signs = [
        start[5] <= 54 && matches!(year, 0 | 1990..=2200),
        start[0x38..] == [0; 8],
        STRUCTURE_2.checksums[0].holds(bytes),
    ];
    start[0] >> 4 == 2 && signs.into_iter().filter(|&sign| sign).count() >= 2
}

#[rustfmt::skip]
const CONNECTORS: &[&str] = &[
    "none", "bnc", "vga", "13w3", "evc", "pnd-d", "microribbon", "ieee-1394", "fpdi-2", "", "", "", "", "", "",
    "non-standard",
];
const INTERFACES: &[&str] = &["none", "analog", "analog-with-clock", "tmds", "ieee-1394", "lvds", "parallel"];
#[rustfmt::skip]
const ENCODINGS: &[&str] = &[
    "monochrome", "rgb", "cmy", "cmyk", "yc-ntsc", "yc-pal", "yc-secam", "yiq-ntsc", "yiq-pal", "yiq-secam",
    "ycrcb", "yprpb", "xyz", "cie-luv", "cie-lab", "atsc",
];
const GTF: &[&str] = &["no", "crt", "default", "", "", "", "", "", "", "", "", "", "", "", "", "custom"];
const AUDIO: &[&str] = &["none", "analog", "usb", "ieee-1394"];

/// The default interface is in the high nibble, and the secondary one in the low.
pub(super) const fn interface(block: &Record<'_>, secondary: bool) -> u8 {
    let both = if block.bytes.len() > 0x41 { block.bytes[0x41] } else { 0 };
    if secondary { both & 15 } else { both >> 4 }
}

fn analog<const SECONDARY: bool>(block: &Record<'_>) -> bool {
    matches!(interface(block, SECONDARY), 1 | 2)
}

fn digital<const SECONDARY: bool>(block: &Record<'_>) -> bool {
    interface(block, SECONDARY) > 2
}

fn has_secondary(block: &Record<'_>) -> bool {
    interface(block, true) != 0
}

const fn gamma(name: &'static str, at: u16) -> Field {
    field(name, byte(at), Kind::Gamma)
}

/// All 256 bytes.
#[rustfmt::skip]
pub static STRUCTURE_2: Layout = Layout {
    name: "structure-2",
    title: "Structure 2.0",
    template: &[0x20],
    fields: &[
        field("version", byte(0), Kind::Dotted(4)),
        field("manufacturer", byte(2).under(bits(1, 0, 7)), Kind::Letters),
        identifier("product", bytes(3, 2)),
        number("week", byte(5)),
        number("year", bytes(6, 2)),
        field("name", bytes(0x08, 32), Kind::TabbedText),
        field("serial", bytes(0x28, 16), Kind::Text),

        choice("connector", bits(0x40, 4, 4), CONNECTORS),
        choice("interface", bits(0x41, 4, 4), INTERFACES),
        choice("signal_level", bits(0x42, 5, 2), SIGNAL_LEVELS).when(analog::<false>),
        flag("blank_setup", 0x42, 4).when(analog::<false>),
        set("sync", bits(0x42, 0, 4), SYNC_INPUTS).when(analog::<false>),
        flag("pixel_clock", 0x43, 7).when(analog::<false>),
        flag("data_enable_high", 0x42, 7).when(digital::<false>),
        number("clock_edge", bit(0x42, 6)).when(digital::<false>),
        number("receivers", bits(0x42, 4, 2)).when(digital::<false>),
        number("speed_exponent", bits(0x42, 0, 4)).when(digital::<false>),
        number("min_speed", byte(0x43)).when(digital::<false>),
        number("max_speed", byte(0x44)).when(digital::<false>),
        identifier("pixel_format", byte(0x45)).when(digital::<false>),
        choice("encoding", bits(0x4a, 4, 4), ENCODINGS),
        field("channel_bits", byte(0x4c).under(byte(0x4b)), Kind::Dotted(4)),
        choice("gtf", bits(0x7d, 4, 4), GTF),

        choice("secondary_connector", bits(0x40, 0, 4), CONNECTORS),
        choice("secondary_interface", bits(0x41, 0, 4), INTERFACES),
        choice("secondary_signal_level", bits(0x46, 5, 2), SIGNAL_LEVELS).when(analog::<true>),
        flag("secondary_blank_setup", 0x46, 4).when(analog::<true>),
        set("secondary_sync", bits(0x46, 0, 4), SYNC_INPUTS).when(analog::<true>),
        flag("secondary_pixel_clock", 0x47, 7).when(analog::<true>),
        flag("secondary_data_enable_high", 0x46, 7).when(digital::<true>),
        number("secondary_clock_edge", bit(0x46, 6)).when(digital::<true>),
        number("secondary_receivers", bits(0x46, 4, 2)).when(digital::<true>),
        number("secondary_speed_exponent", bits(0x46, 0, 4)).when(digital::<true>),
        number("secondary_min_speed", byte(0x47)).when(digital::<true>),
        number("secondary_max_speed", byte(0x48)).when(digital::<true>),
        identifier("secondary_pixel_format", byte(0x49)).when(digital::<true>),
        choice("secondary_encoding", bits(0x4a, 0, 4), ENCODINGS).when(has_secondary),
        field("secondary_channel_bits", byte(0x4e).under(byte(0x4d)), Kind::Dotted(4)).when(has_secondary),
        choice("secondary_gtf", bits(0x7d, 0, 4), GTF).rare(),

        choice("technology", bits(0x4f, 4, 4), &[
            "crt", "lcd", "electroluminescent", "plasma", "field-emission", "led", "reflective",
        ]),
        number("technology_subtype", bits(0x4f, 0, 4)),
        set("traits", bit(0x50, 2).under(bits(0x50, 5, 3)), &[
            "transparent", "conditional-update", "selectable-chromaticity", "colour",
        ]),
        choice("scan", bits(0x50, 3, 2), &["none", "rows", "columns-rightward", "columns-leftward"]),
        choice("use", bits(0x50, 0, 2), &["large-image", "desktop", "eyepiece"]),
        set("power_states", bits(0x51, 4, 4), &["off", "active-off", "suspend", "standby"]),
        choice("stereo", bits(0x51, 1, 3), &["none", "field-sequential", "columns", "lines"]).rare(),
        flag("audio_input_flag", 0x52, 7).rare(),
        choice("audio_input", bits(0x52, 5, 2), AUDIO).rare(),
        flag("audio_output_flag", 0x52, 4).rare(),
        choice("audio_output", bits(0x52, 2, 2), AUDIO).rare(),
        choice("video_input", bits(0x52, 0, 2), AUDIO).rare(),
        set("accessories", bits(0x53, 3, 5), &[
            "adjustable-orientation", "colorimeter", "luminance-probe", "light-pen", "touch-screen",
        ]).rare(),
        number("rise_time", bits(0x54, 0, 4)),
        number("rise_time_decimals", bits(0x54, 4, 4)),
        number("fall_time", bits(0x55, 0, 4)),
        number("fall_time_decimals", bits(0x55, 4, 4)),

        gamma("gamma", 0x56), gamma("red_gamma", 0x57), gamma("green_gamma", 0x58), gamma("blue_gamma", 0x59),
        number("max_luminance_nits", bytes(0x5a, 2)).per(10),
        flag("srgb", 0x5c, 7),
        flag("adjustable_gamma", 0x5c, 6).rare(),
        flag("luminance_offset_sign", 0x5c, 0).rare(),
        number("luminance_offset", byte(0x5d)).rare(),
        coordinate(0x5e, 0), coordinate(0x5e, 1), coordinate(0x5e, 2), coordinate(0x5e, 3),
        coordinate(0x5e, 4), coordinate(0x5e, 5), coordinate(0x5e, 6), coordinate(0x5e, 7),
        number("width_mm", bytes(0x72, 2)),
        number("height_mm", bytes(0x74, 2)),
        number("h_pixels", bytes(0x76, 2)),
        number("v_pixels", bytes(0x78, 2)),
        number("h_pitch_mm", byte(0x7a)).per(100),
        number("v_pitch_mm", byte(0x7b)).per(100),
        flag("first_timing_preferred", 0x7e, 6),
        flag("extension_follows", 0x7e, 7).rare(),
    ],
    groups: &[
        Group::new("white_point", &[&WHITE_POINT], Some(0x68), 5).slots(2, &[]),
        Group::new("luminance", &[&LUMINANCE], Some(0x80), 0)
            .counted("luminance_count", bit(0x7e, 5))
            .sized(byte(0), luminance_bytes)
            .before(255),
        Group::new("range", &[&RANGE], None, 8).counted("range_count", bits(0x7e, 2, 3)).before(255),
        Group::new("detailed_range", &[&DETAILED_RANGE], None, 27)
            .counted("detailed_range_count", bits(0x7e, 0, 2))
            .before(255),
        Group::new("code", &[&CODE], None, 4).counted("code_count", bits(0x7f, 3, 5)).before(255),
        Group::new("timing", &[&TIMING_2], None, 18).counted("timing_count", bits(0x7f, 0, 3)).before(255),
    ],
    checksums: &[Checksum { span: |_| Some(0..LENGTH), ..Checksum::BLOCK }],
    ..Layout::BLANK
};

fn luminance_bytes(table: &[u8], _: u8) -> usize {
    let header = table.first().map_or(0, |&header| usize::from(header));
    1 + (header & 31) * if header < 0x80 { 1 } else { 3 }
}

static LUMINANCE: Layout = Layout {
    name: "luminance",
    title: "Luminance table",
    fields: &[
        flag("per_channel", 0, 7),
        number("entries", bits(0, 0, 5)),
        field("values", rest(1), Kind::Bytes),
    ],
    ..Layout::BLANK
};

pub(super) static RANGE: Layout = Layout {
    name: "range",
    title: "Frequency range",
    fields: &[
        number("min_v_hz", bits(4, 6, 2).under(byte(0))),
        number("max_v_hz", bits(4, 4, 2).under(byte(1))),
        number("min_h_khz", bits(4, 2, 2).under(byte(2))),
        number("max_h_khz", bits(4, 0, 2).under(byte(3))),
        clock("min_pixel_clock_mhz", byte(5).under(bits(7, 4, 4)), 1_000_000),
        clock("max_pixel_clock_mhz", byte(6).under(bits(7, 0, 4)), 1_000_000),
    ],
    ..Layout::BLANK
};

pub(super) static DETAILED_RANGE: Layout = Layout {
    name: "detailed-range",
    title: "Detailed range limits",
    fields: &[
        number("h_active", byte(21).under(bits(23, 4, 4))),
        number("v_active", byte(22).under(bits(23, 0, 4))),
        flag("interlaced", 26, 7),
        clock("min_pixel_clock_mhz", bytes(0, 2), 10_000),
        clock("max_pixel_clock_mhz", bytes(9, 2), 10_000),
        number("min_h_blank", byte(2).under(bits(4, 4, 4))),
        number("max_h_blank", byte(11).under(bits(13, 4, 4))),
        number("min_v_blank", byte(3).under(bits(4, 0, 4))),
        number("max_v_blank", byte(12).under(bits(13, 0, 4))),
        number("min_h_front", byte(5).under(bits(8, 6, 2))),
        number("max_h_front", byte(14).under(bits(17, 6, 2))),
        number("min_h_sync", byte(6).under(bits(8, 4, 2))),
        number("max_h_sync", byte(15).under(bits(17, 4, 2))),
        number("min_v_front", bits(7, 4, 4).under(bits(8, 2, 2))),
        number("max_v_front", bits(16, 4, 4).under(bits(17, 2, 2))),
        number("min_v_sync", bits(7, 0, 4).under(bits(8, 0, 2))),
        number("max_v_sync", bits(16, 0, 4).under(bits(17, 0, 2))),
        flag("h_positive", 26, 1),
        flag("v_positive", 26, 2),
        number("h_border", byte(24)).rare(),
        number("v_border", byte(25)).rare(),
        number("width_mm", byte(18).under(bits(20, 4, 4))),
        number("height_mm", byte(19).under(bits(20, 0, 4))),
    ],
    ..Layout::BLANK
};

static CODE: Layout = Layout {
    name: "code",
    title: "Timing code",
    fields: &[
        number("h_active", byte(0)).plus(16).times(16),
        number("aspect_ratio", byte(2)).per(100),
        number("rate_hz", byte(3)),
        flag("interlaced", 1, 6).rare(),
        flag("portrait", 1, 4).rare(),
        flag("reduced_blanking", 1, 7).rare(),
        flag("h_positive", 1, 3),
        flag("v_positive", 1, 2),
        flag("stereo", 1, 5).rare(),
        flag("both_clock_edges", 1, 1).rare(),
    ],
    list: Some(list_code),
    ..Layout::BLANK
};

fn list_code(code: &Record<'_>, lister: &mut Lister<'_>) {
    let [width, ratio, rate_hz, interlaced, _, reduced] = code.leading().map(|value| value as u32);
    if code.byte(0) == 0 || ratio == 0 || rate_hz == 0 {
        return;
    }
    // The ratio is rounded to hundredths, so the usual ones are taken for what they stand for.
    let (across, down) = match ratio {
        133 => (4, 3),
        178 => (16, 9),
        132 => (1152, 870),
        _ => (ratio, 100),
    };
    let (height, interlaced) = (width * down / across, interlaced == 1);
    let tabled =
        dmt::TABLE.iter().filter(|entry| entry.reduced_blanking.is_none()).map(dmt::Entry::mode).find(
            |mode| {
                let timing = mode.timing;
                (timing.width(), timing.height(), timing.interlaced()) == (width, height, interlaced)
                    && (timing.field_rate_hz() - f64::from(rate_hz)).abs() < 1.0
            },
        );
    let mut formula = Formula::new(Blanking::Gtf { secondary: None }, width, height, 1000 * rate_hz);
    formula.interlaced = interlaced;
    lister.add(match tabled {
        // This reduced blanking is older than CVT's, and its formula is not known.
        _ if reduced == 1 => {
            Listing { interlaced, ..Listing::named(code, Source::TimingCode, width, height, rate_hz.into()) }
        }
        Some(mode) => Listing::of(code, Source::TimingCode, mode),
        None => Listing::computed(code, Source::TimingCode, formula),
    });
}
