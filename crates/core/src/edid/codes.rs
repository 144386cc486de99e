//! Modes that are named by a code of a few bytes: standard timings, CVT codes and VICs.

use super::Record;
use super::field::{Kind, bits, byte, bytes, choice, field, number, set};
use super::layout::Layout;
use super::listing::{Lister, Listing, Source, Ycbcr420};
use crate::timing::{self, Blanking, Formula, dmt};

pub(super) static STANDARD_CODES: &[&Layout] = &[&STANDARD_CODE];
pub(super) static CVT_CODES: &[&Layout] = &[&CVT_CODE];

pub(super) static STANDARD_CODE: Layout = Layout {
    name: "standard",
    title: "Standard timing",
    fields: &[field("", bytes(0, 2), Kind::StandardCode)],
    list: Some(list_standard),
    ..Layout::BLANK
};

/// The width, height and rate of a standard timing in EDID 1.`revision`, unless it is unused (§3.9).
pub fn standard_size(code: [u8; 2], revision: u8) -> Option<(u32, u32, u32)> {
    let width = 8 * (u32::from(code[0]) + 31);
    let first = if revision < 3 { (1, 1) } else { (16, 10) };
    let (across, down) = [first, (4, 3), (5, 4), (16, 9)][usize::from(code[1] >> 6)];
    (code[0] > 1).then_some((width, width * down / across, 60 + u32::from(code[1] & 0x3f)))
}

fn list_standard(record: &Record<'_>, lister: &mut Lister<'_>) {
    let code = [record.byte(0), record.byte(1)];
    let Some((width, height, rate_hz)) = standard_size(code, record.revision) else { return };
    let formula = |blanking| Formula::new(blanking, width, height, 1000 * rate_hz);
    let computed = |blanking| Listing::computed(record, Source::Standard, formula(blanking));
    let listing = if let Some(entry) = dmt::by_standard_code(code) {
        Listing::of(record, Source::Standard, entry.mode())
    } else if record.revision < 2 {
        Listing::named(record, Source::Standard, width, height, rate_hz.into())
    } else if lister.cvt {
        computed(Blanking::Cvt)
    } else {
        let usual = computed(Blanking::Gtf { secondary: None });
        let line_rate_hz = usual.mode.map_or(0.0, |mode| mode.timing.line_rate_hz());
        match lister.secondary_gtf {
            Some((start_hz, curve)) if line_rate_hz >= start_hz => {
                computed(Blanking::Gtf { secondary: Some(curve) })
            }
            _ => usual,
        }
    };
    lister.add(listing);
}

static CVT_CODE: Layout = Layout {
    name: "cvt",
    title: "CVT code",
    fields: &[
        number("lines", byte(0).under(bits(1, 4, 4))).plus(1).times(2),
        choice("aspect", bits(1, 2, 2), &["4:3", "16:9", "16:10", "15:9"]),
        set("rates_hz", bits(2, 0, 5), &["60-reduced", "85", "75", "60", "50"]),
        choice("preferred_hz", bits(2, 5, 2), &["50", "60", "75", "85"]),
    ],
    list: Some(list_cvt),
    ..Layout::BLANK
};

fn list_cvt(record: &Record<'_>, lister: &mut Lister<'_>) {
    let [lines, aspect, rates] = record.leading().map(|value| value as u32);
    let (across, down) = [(4, 3), (16, 9), (16, 10), (15, 9)][aspect as usize];
    let width = lines * across / down / 8 * 8;
    for (bit, rate_hz) in [(4, 50), (3, 60), (2, 75), (1, 85), (0, 60)] {
        if rates >> bit & 1 == 1 {
            let blanking = if bit == 0 { Blanking::ReducedV1 } else { Blanking::Cvt };
            let formula = Formula::new(blanking, width, lines, 1000 * rate_hz);
            lister.add(Listing::computed(record, Source::CvtCode, formula));
        }
    }
}

/// The VIC of a short video descriptor, and whether it is marked native (CTA-861 §7.5.1).
pub const fn vic_of(descriptor: u8) -> (u8, bool) {
    if matches!(descriptor, 129..=192) { (descriptor - 128, true) } else { (descriptor, false) }
}

pub(super) static VIC: Layout = Layout {
    name: "vic",
    title: "Short video descriptor",
    fields: &[field("", byte(0), Kind::Vic)],
    list: Some(|record, lister| {
        let ycbcr420 = lister.next_vic_in_420();
        list_vic(record, lister, ycbcr420);
    }),
    ..Layout::BLANK
};

pub(super) static VIC_420: Layout = Layout {
    name: "vic",
    title: "Short video descriptor",
    fields: &[field("", byte(0), Kind::Vic)],
    list: Some(|record, lister| list_vic(record, lister, Ycbcr420::Only)),
    ..Layout::BLANK
};

fn list_vic(record: &Record<'_>, lister: &mut Lister<'_>, ycbcr420: Ycbcr420) {
    let (vic, native) = vic_of(record.byte(0));
    if let Some(mode) = timing::Mode::vic(vic) {
        lister.add(Listing { native, ycbcr420, ..Listing::of(record, Source::Vic, mode) });
    }
}
