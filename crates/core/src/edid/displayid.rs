//! A DisplayID 1.3 or 2.0 section in an EDID extension, and its data blocks.

use super::displayid_timing::{self as timing, entries};
use super::extension::block;
use super::field::{
    Field, Kind, bits, byte, bytes, clock, field, flag, identifier, number, payload, rest, set,
};
use super::layout::{Checksum, Extent, Group, Layout, Size};
use super::listing::{Lister, Listing, Source};
use super::{Record, cta};
use crate::timing::Mode;

pub(super) const MOST_PAYLOAD_BYTES: u8 = 121;

pub(super) static DISPLAYID: Layout = Layout {
    fields: &[
        field("version", byte(1), Kind::Dotted(4)),
        number("product_type", byte(3)),
        number("more_sections", byte(4)),
    ],
    groups: &[Group {
        size: Size::Headed { header: 3, length: byte(2) },
        extent: Extent::Until(number("section_end", byte(2)).plus(5)),
        ends_at_zeros: true,
        ..Group::new("data", DATA_BLOCKS, Some(5), 0).before(126)
    }],
    checksums: &[
        Checksum {
            name: "wrong_section_checksum",
            span: |block| {
                block
                    .get(2)
                    .filter(|&&length| length <= MOST_PAYLOAD_BYTES)
                    .map(|&length| 1..6 + usize::from(length))
            },
        },
        Checksum::BLOCK,
    ],
    ..block("displayid", "DisplayID", &[0x70, 0x13])
};

#[rustfmt::skip]
static DATA_BLOCKS: &[&Layout] = &[
    &TIMINGS_I, &TIMINGS_VII, &TIMINGS_II, &FORMULAS_III, &CODES_IV, &FORMULAS_V, &TIMINGS_VI, &CODES_VIII,
    &FORMULAS_IX, &FORMULAS_X, &DMT_IDS, &VICS, &RANGE, &DYNAMIC_RANGE, &CTA, &PRODUCT, &PRODUCT_2,
    &PARAMETERS, &PARAMETERS_2, &SERIAL, &TEXT, &TILING, &TILING_2, &INTERFACE,
    &Layout { fields: OPAQUE, ..data_block("colour", "Colour characteristics", &[0x02]) },
    &Layout { fields: OPAQUE, ..data_block("device", "Display device", &[0x0c]) },
    &Layout { fields: OPAQUE, ..data_block("interface-2", "Interface features", &[0x26]) },
    &Layout { fields: OPAQUE, ..data_block("container", "Container ID", &[0x29]) },
    &Layout { fields: OPAQUE, ..data_block("adaptive-sync", "Adaptive sync", &[0x2b]) },
    &Layout { fields: OPAQUE, ..data_block("vendor-2", "Vendor's own", &[0x7e]) },
    &Layout { fields: OPAQUE, ..data_block("vendor", "Vendor's own", &[0x7f]) },
    &UNKNOWN,
];

const REVISION: Field = identifier("revision", byte(1)).rare();
const OPAQUE: &[Field] = &[REVISION, payload(3)];

const fn data_block(name: &'static str, title: &'static str, tag: &'static [u8]) -> Layout {
    Layout { name, title, template: tag, signature: &[0xff], fields: &[REVISION], ..Layout::BLANK }
}

static TIMINGS_I: Layout = Layout {
    groups: &[Group::new("timing", &[&timing::TYPE_I], Some(3), 20)],
    ..data_block("timings-1", "Timings, type I", &[0x03])
};

static TIMINGS_II: Layout = Layout {
    groups: &[Group::new("timing", &[&timing::TYPE_II], Some(3), 11)],
    ..data_block("timings-2", "Timings, type II", &[0x04])
};

static FORMULAS_III: Layout = Layout {
    groups: &[Group::new("formula", &[&timing::TYPE_III], Some(3), 3)],
    ..data_block("formulas-3", "Timings, type III", &[0x05])
};

static CODES_IV: Layout = Layout {
    fields: &timing::code_options(1),
    groups: &[Group { start: Some(3), ..timing::codes(1) }],
    ..data_block("codes-4", "Timings, type IV", &[0x06])
};

static FORMULAS_V: Layout = Layout {
    groups: &[Group::new("formula", &[&timing::TYPE_V], Some(3), 7)],
    ..data_block("formulas-5", "Timings, type V", &[0x11])
};

static TIMINGS_VI: Layout = Layout {
    groups: &[Group::new("timing", &[&timing::TYPE_VI], Some(3), 0).sized(byte(1), |entry, _| {
        if entry.get(2).is_some_and(|flags| flags & 0x40 != 0) { 17 } else { 14 }
    })],
    ..data_block("timings-6", "Timings, type VI", &[0x13])
};

static TIMINGS_VII: Layout = Layout {
    groups: &[Group { start: Some(3), ..entries("timing", &[&timing::TYPE_VII], 1, 20) }],
    ..data_block("timings-7", "Timings, type VII", &[0x22])
};

static CODES_VIII: Layout = Layout {
    fields: CODES_IV.fields,
    groups: CODES_IV.groups,
    ..data_block("codes-8", "Timings, type VIII", &[0x23])
};

static FORMULAS_IX: Layout = Layout {
    groups: &[Group::new("formula", &[&timing::TYPE_IX], Some(3), 6)],
    ..data_block("formulas-9", "Timings, type IX", &[0x24])
};

static FORMULAS_X: Layout = Layout {
    groups: &[Group { start: Some(3), ..entries("formula", &[&timing::TYPE_X], 1, 6) }],
    ..data_block("formulas-10", "Timings, type X", &[0x2a])
};

static DMT_IDS: Layout = Layout {
    fields: &[REVISION, field("dmt_ids", bytes(3, 10), Kind::Positions)],
    list: Some(|record, lister| list_bitmap(record, lister, 10, crate::timing::Mode::dmt)),
    ..data_block("dmt", "DMT modes", &[0x07])
};

static VICS: Layout = Layout {
    fields: &[REVISION, field("vics", bytes(3, 8), Kind::Positions)],
    list: Some(|record, lister| list_bitmap(record, lister, 8, crate::timing::Mode::vic)),
    ..data_block("vics", "CTA-861 formats", &[0x08])
};

fn list_bitmap(record: &Record<'_>, lister: &mut Lister<'_>, length: u8, find: fn(u8) -> Option<Mode>) {
    for index in 0..8 * length {
        let at = 3 + usize::from(index / 8);
        if let Some(mode) = find(index + 1).filter(|_| record.byte(at) >> (index % 8) & 1 == 1) {
            lister
                .add(Listing { offset: record.offset + at, ..Listing::of(record, Source::DisplayId, mode) });
        }
    }
}

pub(super) static RANGE: Layout = Layout {
    fields: &[
        REVISION,
        clock("min_pixel_clock_mhz", bytes(3, 3), 10_000).plus(1),
        clock("max_pixel_clock_mhz", bytes(6, 3), 10_000).plus(1),
        number("min_h_khz", byte(9)),
        number("max_h_khz", byte(10)),
        number("min_h_blank", bytes(11, 2)),
        number("min_v_hz", byte(13)),
        number("max_v_hz", byte(14)),
        number("min_v_blank", bytes(15, 2)),
        set("timings", bits(17, 4, 4), &["discrete", "cvt-reduced", "cvt", "interlaced"]),
    ],
    ..data_block("range", "Range limits", &[0x09])
};

pub(super) static DYNAMIC_RANGE: Layout = Layout {
    fields: &[
        REVISION,
        clock("min_pixel_clock_mhz", bytes(3, 3), 1000).plus(1),
        clock("max_pixel_clock_mhz", bytes(6, 3), 1000).plus(1),
        number("min_v_hz", byte(9)),
        number("max_v_hz", byte(10)).when(|block| block.byte(1) & 7 == 0),
        number("max_v_hz", byte(10).under(bits(11, 0, 2))).when(|block| block.byte(1) & 7 != 0),
        flag("seamless", 11, 7),
    ],
    ..data_block("dynamic-range", "Dynamic range limits", &[0x25])
};

pub(super) static CTA: Layout = Layout {
    groups: &[Group { start: Some(3), ..cta::DATA }],
    ..data_block("cta", "CTA-861 data blocks", &[0x81])
};

macro_rules! product_fields {
    ($manufacturer:expr) => {
        &[
            REVISION,
            $manufacturer,
            identifier("product", bytes(6, 2)),
            number("serial_number", bytes(8, 4)),
            number("week", byte(12)),
            number("year", byte(13)).plus(2000),
            field("name", rest(14), Kind::CountedText),
        ]
    };
}

pub(super) static PRODUCT: Layout = Layout {
    fields: product_fields!(field("manufacturer", bytes(3, 3), Kind::Ascii)),
    ..data_block("product", "Product", &[0x00])
};

pub(super) static PRODUCT_2: Layout = Layout {
    fields: product_fields!(field("oui", bytes(3, 3), Kind::Bytes)),
    ..data_block("product-2", "Product", &[0x20])
};

#[rustfmt::skip]
static PARAMETERS: Layout = Layout {
    fields: &[
        REVISION,
        number("width_mm", bytes(3, 2)).per(10),
        number("height_mm", bytes(5, 2)).per(10),
        number("h_pixels", bytes(7, 2)),
        number("v_pixels", bytes(9, 2)),
        set("features", byte(11), &[
            "deinterlacing", "supports-ai", "fixed-pixel-format", "fixed-timing",
            "power-management", "audio-override", "separate-audio", "audio",
        ]),
        field("gamma", byte(12), Kind::Gamma),
        number("aspect_ratio", byte(13)).plus(100).per(100),
        number("native_bits", bits(14, 0, 4)).plus(1),
        number("overall_bits", bits(14, 4, 4)).plus(1),
    ],
    ..data_block("parameters", "Display parameters", &[0x01])
};

static PARAMETERS_2: Layout = Layout {
    fields: &[
        REVISION,
        number("width_mm", bytes(3, 2)).per(10).when(|block| block.byte(1) < 0x80),
        number("width_mm", bytes(3, 2)).when(|block| block.byte(1) >= 0x80),
        number("height_mm", bytes(5, 2)).per(10).when(|block| block.byte(1) < 0x80),
        number("height_mm", bytes(5, 2)).when(|block| block.byte(1) >= 0x80),
        number("h_pixels", bytes(7, 2)),
        number("v_pixels", bytes(9, 2)),
    ],
    ..data_block("parameters-2", "Display parameters", &[0x21])
};

static INTERFACE: Layout = Layout {
    fields: &[
        REVISION,
        number("interface_type", bits(3, 4, 4)),
        number("links", bits(3, 0, 4)),
        field("interface_version", byte(4), Kind::Dotted(4)),
        set("rgb_bits", byte(5), &["6", "8", "10", "12", "14", "16"]),
        set("ycbcr444_bits", byte(6), &["6", "8", "10", "12", "14", "16"]),
        set("ycbcr422_bits", byte(7), &["8", "10", "12", "14", "16"]),
        payload(8),
    ],
    ..data_block("interface", "Display interface", &[0x0f])
};

static SERIAL: Layout = Layout {
    fields: &[REVISION, field("text", rest(3), Kind::Ascii)],
    ..data_block("serial", "Serial number", &[0x0a])
};

static TEXT: Layout = Layout { fields: SERIAL.fields, ..data_block("text", "Text", &[0x0b]) };

static TILING: Layout = Layout {
    fields: &[
        REVISION,
        identifier("capabilities", byte(3)),
        number("h_tiles", bits(4, 4, 4).under(bits(6, 6, 2))).plus(1),
        number("v_tiles", bits(4, 0, 4).under(bits(6, 4, 2))).plus(1),
        number("h_position", bits(5, 4, 4).under(bits(6, 2, 2))),
        number("v_position", bits(5, 0, 4).under(bits(6, 0, 2))),
        number("h_pixels", bytes(7, 2)).plus(1),
        number("v_pixels", bytes(9, 2)).plus(1),
    ],
    ..data_block("tiling", "Tiling", &[0x12])
};

static TILING_2: Layout = Layout { fields: TILING.fields, ..data_block("tiling-2", "Tiling", &[0x28]) };

static UNKNOWN: Layout = Layout {
    signature: &[],
    fields: &[identifier("tag", byte(0)), REVISION, payload(3)],
    ..data_block("unknown", "Unknown data block", &[])
};
