//! The ten ways in which DisplayID names a mode.

use super::Record;
use super::detailed::Detailed;
use super::field::{Field, bits, byte, bytes, choice, clock, flag, number};
use super::layout::{Group, Layout};
use super::listing::{Lister, Listing, Source, Ycbcr420};
use crate::timing::{self, Blanking, Formula, Mode, ReducedV3, cta};

/// Entries of `size` 20 or 6, to which the revision byte at `revision` may add up to 7 bytes.
pub(super) const fn entries(
    name: &'static str,
    layouts: &'static [&'static Layout],
    revision: u16,
    size: usize,
) -> Group {
    const fn extra(revision: u8) -> usize {
        (revision >> 4 & 7) as usize
    }
    let size: fn(&[u8], u8) -> usize =
        if size == 20 { |_, revision| 20 + extra(revision) } else { |_, revision| 6 + extra(revision) };
    Group::new(name, layouts, Some(revision as usize + 1), 0).sized(byte(revision), size)
}

/// The revision byte of types IV and VIII.
pub(super) const fn code_options(at: u16) -> [Field; 4] {
    [
        number("revision", bits(at, 0, 3)).rare(),
        choice("code_type", bits(at, 6, 2), &["dmt", "vic", "hdmi-vic"]),
        flag("two_byte_codes", at, 3).rare(),
        flag("ycbcr420", at, 5).rare(),
    ]
}

pub(super) const fn codes(revision: u16) -> Group {
    Group::new("codes", CODES, Some(revision as usize + 1), 0)
        .sized(byte(revision), |_, options| 1 + usize::from(options >> 3 & 1))
}

static CODES: &[&Layout] = &[&CODE];

pub(super) static CODE: Layout = Layout {
    name: "code",
    title: "Timing code",
    fields: &[number("", byte(0))],
    list: Some(|record, lister| {
        if let Some(mode) = coded_mode(record) {
            lister.add(Listing::of(record, Source::DisplayId, mode));
        }
    }),
    ..Layout::BLANK
};

pub(super) fn coded_mode(record: &Record<'_>) -> Option<Mode> {
    match (record.options >> 6, record.byte(0), record.byte(1)) {
        (0, id, 0) => timing::Mode::dmt(id),
        (1, vic, 0) => timing::Mode::vic(vic),
        (2, code, 0) => cta::by_hdmi_vic(code).map(cta::Entry::mode),
        _ => None,
    }
}

const ASPECTS: &[&str] = &["1:1", "5:4", "4:3", "15:9", "16:9", "16:10", "64:27", "256:135", "undefined"];

const fn stereo(at: u16) -> Field {
    choice("stereo", bits(at, 5, 2), &["never", "always", "on-request"]).rare()
}

macro_rules! twenty_bytes {
    ($step_hz:literal, $($bit_7:expr),+) => {
        Layout {
            name: "timing",
            title: "Timing",
            template: &[0, 0, 0, 8],
            fields: &[
                clock("pixel_clock_mhz", bytes(0, 3), $step_hz).plus(1),
                number("h_active", bytes(4, 2)).plus(1),
                number("h_blank", bytes(6, 2)).plus(1),
                number("h_front", bits(8, 0, 15)).plus(1),
                number("h_sync", bytes(10, 2)).plus(1),
                number("v_active", bytes(12, 2)).plus(1),
                number("v_blank", bytes(14, 2)).plus(1),
                number("v_front", bits(16, 0, 15)).plus(1),
                number("v_sync", bytes(18, 2)).plus(1),
                flag("h_positive", 9, 7),
                flag("v_positive", 17, 7),
                flag("interlaced", 3, 4).rare(),
                $($bit_7),+,
                choice("aspect", bits(3, 0, 4), ASPECTS),
                stereo(3),
            ],
            list: Some(list_detailed),
            ..Layout::BLANK
        }
    };
}

pub(super) static TYPE_I: Layout = twenty_bytes!(10_000, flag("preferred", 3, 7));

pub(super) static TYPE_VII: Layout = twenty_bytes!(
    1000,
    flag("preferred", 3, 7).when(|entry| entry.options & 7 < 2),
    flag("ycbcr420", 3, 7).when(|entry| entry.options & 7 >= 2)
);

pub(super) static TYPE_II: Layout = Layout {
    name: "timing",
    title: "Timing",
    fields: &[
        clock("pixel_clock_mhz", bytes(0, 3), 10_000).plus(1),
        number("h_active", bits(4, 0, 9)).plus(1).times(8),
        number("h_blank", bits(5, 1, 7)).plus(1).times(8),
        number("h_front", bits(6, 4, 4)).plus(1).times(8),
        number("h_sync", bits(6, 0, 4)).plus(1).times(8),
        number("v_active", bits(7, 0, 12)).plus(1),
        number("v_blank", byte(9)).plus(1),
        number("v_front", bits(10, 4, 4)).plus(1),
        number("v_sync", bits(10, 0, 4)).plus(1),
        flag("h_positive", 3, 3),
        flag("v_positive", 3, 2),
        flag("interlaced", 3, 4).rare(),
        flag("preferred", 3, 7),
        stereo(3),
    ],
    list: Some(list_detailed),
    ..Layout::BLANK
};

pub(super) static TYPE_VI: Layout = Layout {
    name: "timing",
    title: "Timing",
    fields: &[
        clock("pixel_clock_mhz", bits(0, 0, 22), 1000).plus(1),
        number("h_active", bits(3, 0, 14)).plus(1),
        number("h_blank", byte(7).under(bits(9, 0, 4))).plus(1),
        number("h_front", byte(8).under(bits(9, 4, 4))).plus(1),
        number("h_sync", byte(10)).plus(1),
        number("v_active", bits(5, 0, 14)).plus(1),
        number("v_blank", byte(11)).plus(1),
        number("v_front", byte(12)).plus(1),
        number("v_sync", bits(13, 0, 4)).plus(1),
        flag("h_positive", 4, 7),
        flag("v_positive", 6, 7),
        flag("interlaced", 13, 7).rare(),
        flag("preferred", 2, 7),
        flag("has_size", 2, 6).rare(),
        stereo(13),
    ],
    list: Some(list_detailed),
    ..Layout::BLANK
};

pub(super) fn is_detailed(record: &Record<'_>) -> bool {
    [&TYPE_I, &TYPE_II, &TYPE_VI, &TYPE_VII].into_iter().any(|layout| record.is(layout))
}

fn add(record: &Record<'_>, lister: &mut Lister<'_>, listing: Listing) {
    let ycbcr420 = if record.flag("ycbcr420") { Ycbcr420::Also } else { Ycbcr420::No };
    lister.add(Listing { preferred: record.flag("preferred"), ycbcr420, ..listing });
}

fn list_detailed(record: &Record<'_>, lister: &mut Lister<'_>) {
    let mode = Mode::custom(Detailed::of(record).timing_of_frame());
    add(record, lister, Listing::of(record, Source::DisplayId, mode));
}

pub(super) static TYPE_III: Layout = Layout {
    name: "formula",
    title: "Formula",
    fields: &[
        number("h_active", byte(1)).plus(1).times(8),
        choice("aspect", bits(0, 0, 4), ASPECTS),
        number("rate_hz", bits(2, 0, 7)).plus(1),
        choice("formula", bits(0, 4, 3), &["cvt", "cvt-rb1"]),
        flag("interlaced", 2, 7).rare(),
        flag("preferred", 0, 7),
    ],
    list: Some(|record, lister| {
        const RATIOS: [(u32, u32); 8] =
            [(1, 1), (5, 4), (4, 3), (15, 9), (16, 9), (16, 10), (64, 27), (256, 135)];
        let [width, aspect, rate_hz, formula, interlaced] = record.leading().map(|value| value as u32);
        let Some((across, down)) = RATIOS.get(aspect as usize) else { return };
        let blanking = if formula == 1 { Blanking::ReducedV1 } else { Blanking::Cvt };
        let mut formula = Formula::new(blanking, width, width * down / across, 1000 * rate_hz);
        formula.interlaced = interlaced == 1;
        add(record, lister, Listing::computed(record, Source::DisplayId, formula));
    }),
    ..Layout::BLANK
};

pub(super) static TYPE_V: Layout = Layout {
    name: "formula",
    title: "Formula",
    fields: &[
        number("h_active", bytes(2, 2)).plus(1),
        number("v_active", bytes(4, 2)).plus(1),
        number("rate_hz", byte(6)).plus(1),
        flag("video_rate_too", 0, 4),
        flag("preferred", 0, 7),
        stereo(0),
    ],
    list: Some(|record, lister| list_formula(record, lister, Blanking::ReducedV2 { video_rate: false })),
    ..Layout::BLANK
};

pub(super) static TYPE_IX: Layout = Layout {
    name: "formula",
    title: "Formula",
    fields: &[
        number("h_active", bytes(1, 2)).plus(1),
        number("v_active", bytes(3, 2)).plus(1),
        number("rate_hz", byte(5)).plus(1),
        choice("formula", bits(0, 0, 3), &["cvt", "cvt-rb1", "cvt-rb2"]),
        flag("video_rate_too", 0, 4),
        stereo(0),
    ],
    list: Some(list_chosen_formula),
    ..Layout::BLANK
};

fn is_rb3(entry: &Record<'_>) -> bool {
    entry.byte(0) & 7 == 3
}

pub(super) static TYPE_X: Layout = Layout {
    name: "formula",
    title: "Formula",
    fields: &[
        number("h_active", bytes(1, 2)).plus(1),
        number("v_active", bytes(3, 2)).plus(1),
        number("rate_hz", byte(5)).plus(1).when(|entry| entry.options & 0x70 == 0),
        number("rate_hz", bits(5, 0, 10)).plus(1).when(|entry| entry.options & 0x70 != 0),
        choice("formula", bits(0, 0, 3), &["cvt", "cvt-rb1", "cvt-rb2", "cvt-rb3"]),
        flag("video_rate_too", 0, 4).when(|entry| !is_rb3(entry)),
        flag("h_blank_160", 0, 4).when(is_rb3),
        flag("early_vsync", 0, 3).when(is_rb3),
        number("h_blank_steps", bits(6, 2, 3)),
        number("v_blank_steps", bits(6, 5, 3)),
        flag("short_v_blank", 7, 0),
        flag("ycbcr420", 0, 7),
        stereo(0),
    ],
    list: Some(list_chosen_formula),
    ..Layout::BLANK
};

fn list_chosen_formula(record: &Record<'_>, lister: &mut Lister<'_>) {
    let blanking = match record.get("formula") {
        0 => Blanking::Cvt,
        1 => Blanking::ReducedV1,
        2 => Blanking::ReducedV2 { video_rate: false },
        3 if record.is(&TYPE_X) => {
            let [h_steps, v_steps] = ["h_blank_steps", "v_blank_steps"].map(|name| record.get(name) as u32);
            let h_blank_pixels = match (record.flag("h_blank_160"), h_steps) {
                (false, steps) => 80 + 8 * steps,
                (true, steps @ ..=5) => 160 + 8 * steps,
                (true, steps) => 160 - 8 * (steps - 5),
            };
            let v_blank_us =
                if record.flag("short_v_blank") { 300 + 20 * v_steps } else { 460 + 35 * v_steps };
            Blanking::ReducedV3(ReducedV3 {
                h_blank_pixels,
                v_blank_us,
                early_vsync: record.flag("early_vsync"),
            })
        }
        _ => return,
    };
    list_formula(record, lister, blanking);
}

/// The same mode at 1000/1001 of the rate is not listed apart: it lies within the tolerance of a match.
fn list_formula(record: &Record<'_>, lister: &mut Lister<'_>, blanking: Blanking) {
    let [width, height, rate_hz] = ["h_active", "v_active", "rate_hz"].map(|name| record.get(name) as u32);
    let formula = Formula::new(blanking, width, height, 1000 * rate_hz);
    add(record, lister, Listing::computed(record, Source::DisplayId, formula));
}
