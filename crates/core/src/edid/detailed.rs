//! Timings that are spelt out: the 18-byte descriptor (E-EDID 1.4 §3.10.2), and what DisplayID's share with it.

use super::Record;
use super::field::{Field, bit, bits, byte, bytes, choice, clock, flag, identifier, number};
use super::layout::Layout;
use super::listing::{Lister, Listing, Source};
use crate::timing::{self, Axis, Mode, Scan, Timing};

/// Slower descriptors are nearly always junk.
pub(super) const SLOWEST_USUAL_CLOCK_HZ: u64 = 10_000_000;

/// One direction of a detailed timing as it is stored, which need not make sense.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub active: u32,
    pub blank: u32,
    pub front: u32,
    pub sync: u32,
    pub border: u32,
    positive: bool,
}

impl Stored {
    pub fn back(&self) -> i64 {
        i64::from(self.blank) - i64::from(2 * self.border + self.front + self.sync)
    }

    /// A sync pulse that runs past the blanking is moved into it, so that the rates stay as stated.
    fn axis(&self) -> Axis {
        let sync = self.sync.min(self.blank);
        let front = (self.front + self.border).min(self.blank - sync);
        let back = self.blank - sync - front;
        Axis { active: self.active, front, sync, back, border: self.border, positive: self.positive }
    }
}

/// A record whose layout starts with the twelve fields that [`Detailed::of`] takes, in that order.
pub(super) struct Detailed {
    pub pixel_clock_hz: u64,
    pub interlaced: bool,
    pub h: Stored,
    pub v: Stored,
}

impl Detailed {
    pub fn of(record: &Record<'_>) -> Self {
        let values: [u64; 12] = record.leading();
        let descriptor = record.is(&TIMING) || record.is(&TIMING_2);
        let stored = |first: usize, polarity: usize, border: usize| {
            let [active, blank, front, sync] = core::array::from_fn(|index| values[first + index] as u32);
            let border = if descriptor { record.byte(border).into() } else { 0 };
            Stored { active, blank, front, sync, border, positive: values[polarity] == 1 }
        };
        Self {
            pixel_clock_hz: values[0],
            interlaced: values[11] == 1,
            h: stored(1, 9, 15),
            v: stored(5, 10, 16),
        }
    }

    /// For vertical figures that are those of a field.
    pub fn timing(&self) -> Timing {
        let scan = if self.interlaced { Scan::Interlaced } else { Scan::Progressive };
        let timing = Timing { pixel_clock_hz: self.pixel_clock_hz, scan, h: self.h.axis(), v: self.v.axis() };
        // Nothing in the descriptor says that VIC 39 has no half lines.
        let totals = |timing: &Timing| (timing.h.total(), timing.v.total(), timing.interlaced());
        match self.interlaced.then(|| timing::Mode::vic(39)).flatten() {
            Some(Mode { timing: known, .. }) if totals(&known) == totals(&timing) => {
                Timing { scan: known.scan, ..timing }
            }
            _ => timing,
        }
    }

    /// For vertical figures that are those of a frame, as in DisplayID.
    pub fn timing_of_frame(&self) -> Timing {
        let mut timing = self.timing();
        if self.interlaced {
            let Axis { active, front, sync, back, .. } = timing.v;
            timing.v =
                Axis { active: active / 2, front: front / 2, sync: sync / 2, back: back / 2, ..timing.v };
            timing.scan = if self.v.blank % 2 == 1 { Scan::Interlaced } else { Scan::InterlacedWholeLines };
        }
        timing
    }
}

const CLOCK: Field = clock("pixel_clock_mhz", bytes(0, 2), 10_000);
const H_ACTIVE: Field = number("h_active", byte(2).under(bits(4, 4, 4)));
const H_BLANK: Field = number("h_blank", byte(3).under(bits(4, 0, 4)));
const H_FRONT: Field = number("h_front", byte(8).under(bits(11, 6, 2)));
const H_SYNC: Field = number("h_sync", byte(9).under(bits(11, 4, 2)));
const V_ACTIVE: Field = number("v_active", byte(5).under(bits(7, 4, 4)));
const V_BLANK: Field = number("v_blank", byte(6).under(bits(7, 0, 4)));
const V_FRONT: Field = number("v_front", bits(10, 4, 4).under(bits(11, 2, 2)));
const V_SYNC: Field = number("v_sync", bits(10, 0, 4).under(bits(11, 0, 2)));
const H_POSITIVE: Field = flag("h_positive", 17, 1);
const V_POSITIVE: Field = flag("v_positive", 17, 2);
const INTERLACED: Field = flag("interlaced", 17, 7).rare();
const H_BORDER: Field = number("h_border", byte(15)).rare();
const V_BORDER: Field = number("v_border", byte(16)).rare();
const WIDTH: Field = number("width_mm", byte(12).under(bits(14, 4, 4)));
const HEIGHT: Field = number("height_mm", byte(13).under(bits(14, 0, 4)));
#[rustfmt::skip]
const STEREO: Field = choice("stereo", bit(17, 0).under(bits(17, 5, 2)), &[
    "none", "none-with-bit-0", "right-when-high", "right-on-even-lines",
    "left-when-high", "left-on-even-lines", "four-way", "side-by-side",
]).rare();

fn sync_type(record: &Record<'_>) -> u8 {
    record.byte(17) >> 3 & 3
}

#[rustfmt::skip]
pub(super) static TIMING: Layout = Layout {
    name: "timing",
    title: "Detailed timing",
    template: &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x18],
    fields: &[
        CLOCK, H_ACTIVE, H_BLANK, H_FRONT, H_SYNC, V_ACTIVE, V_BLANK, V_FRONT, V_SYNC,
        H_POSITIVE.when(|record| sync_type(record) >= 2),
        V_POSITIVE.when(|record| sync_type(record) == 3),
        INTERLACED, H_BORDER, V_BORDER,
        choice("sync_type", bits(17, 3, 2), &[
            "analog-composite", "bipolar-analog-composite", "digital-composite", "separate",
        ]).rare(),
        flag("serration", 17, 2).when(|record| sync_type(record) < 3),
        flag("sync_on_rgb", 17, 1).when(|record| sync_type(record) < 2),
        STEREO, WIDTH, HEIGHT,
    ],
    list: Some(list),
    ..Layout::BLANK
};

/// In structure 2.0 a digital interface has polarities whatever bits 4 and 3 hold.
#[rustfmt::skip]
pub(super) static TIMING_2: Layout = Layout {
    name: "timing",
    title: "Detailed timing",
    fields: &[
        CLOCK, H_ACTIVE, H_BLANK, H_FRONT, H_SYNC, V_ACTIVE, V_BLANK, V_FRONT, V_SYNC,
        H_POSITIVE, V_POSITIVE, INTERLACED, H_BORDER, V_BORDER,
        identifier("sync_bits", bits(17, 3, 2)).rare(),
        STEREO, WIDTH, HEIGHT,
    ],
    list: Some(list),
    ..Layout::BLANK
};

/// Whether a descriptor is one byte over and over, such as the FFh of an erased memory.
pub(super) fn is_filler(record: &Record<'_>) -> bool {
    record.bytes.iter().all(|&byte| byte == record.byte(0))
}

fn list(record: &Record<'_>, lister: &mut Lister<'_>) {
    if is_filler(record) {
        return;
    }
    let detailed = Detailed::of(record);
    let possible =
        [detailed.h, detailed.v].iter().all(|axis| axis.active > 1 && axis.sync > 0 && axis.back() >= 0);
    if detailed.pixel_clock_hz >= SLOWEST_USUAL_CLOCK_HZ || possible && detailed.pixel_clock_hz > 0 {
        let preferred = lister.preferred_offset == Some(record.offset);
        lister.add(Listing {
            preferred,
            ..Listing::of(record, Source::Detailed, Mode::custom(detailed.timing()))
        });
    }
}
