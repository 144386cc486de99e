//! The names and scales of a field's values, which `decode` and `encode` share.

use plugdisplay_core::edid::layout::{Field, Kind, standard_size};
use plugdisplay_core::timing::established::{self, Bit};
use plugdisplay_core::timing::{Mode, Timing};

use crate::document::{Table, Value};

/// Any field may be `{ raw = … }`: its bits as a number, or its bytes in hex.
pub(super) const RAW: &str = "raw";

pub(super) fn raw(value: Value) -> Value {
    Table::default().with(RAW, value).into()
}

/// The kinds that measure something, where a value between two steps takes the nearer.
pub(super) fn measure(kind: Kind, bits: f64) -> Option<f64> {
    match kind {
        Kind::Coordinate => Some(bits / 1024.0),
        Kind::Luminance => Some(50.0 * (bits / 32.0).exp2()),
        Kind::BlackLevel => Some((bits / 255.0).powi(2)),
        _ => None,
    }
}

pub(super) fn name(name: &str) -> Value {
    name.parse().map_or_else(|_| name.into(), Value::Number)
}

pub(super) fn member_name(names: &[&str], bit: usize) -> String {
    names
        .get(bit)
        .filter(|name| !name.is_empty())
        .map_or_else(|| format!("bit-{bit}"), |name| (*name).to_owned())
}

pub(super) fn established_bits(kind: Kind) -> Vec<Bit> {
    if matches!(kind, Kind::Established) {
        established::bits_i_and_ii().collect()
    } else {
        established::bits_iii().collect()
    }
}

/// `640x480@72`, by the rate in EDID's name for it, and with `-rb` for reduced blanking.
pub(super) fn established_name(mode: &Mode) -> String {
    let timing = &mode.timing;
    let away = |rate: &u8| (f64::from(*rate) - timing.field_rate_hz()).abs();
    let rate = [56, 60, 67, 70, 72, 75, 85, 87, 88]
        .into_iter()
        .min_by(|a, b| away(a).total_cmp(&away(b)))
        .unwrap_or_default();
    let reduced =
        if mode.id.dmt().is_some_and(|entry| entry.reduced_blanking.is_some()) { "-rb" } else { "" };
    format!(
        "{}x{}{}@{rate}{reduced}",
        timing.width(),
        timing.height(),
        if timing.interlaced() { "i" } else { "" }
    )
}

/// The name of the established timing I or II that has this very timing.
pub(super) fn established(timing: &Timing) -> Option<String> {
    established::bits_i_and_ii()
        .find(|bit| super::compose::alike(&bit.mode.timing, timing))
        .map(|bit| established_name(&bit.mode))
}

/// The field's own bit for an established timing.
pub(super) fn established_mask(field: &Field, bit: &Bit) -> u64 {
    let mut record = [0; 128];
    record[usize::from(bit.byte)] = 1 << bit.bit;
    field.bits.read(&record)
}

pub(super) fn standard_name(code: [u8; 2], revision: u8) -> String {
    standard_size(code, revision)
        .map_or("unused".to_owned(), |(width, height, rate)| format!("{width}x{height}@{rate}"))
}

pub(super) fn ended(text: &str, length: usize) -> Vec<u8> {
    text.bytes().chain([b'\n']).chain(std::iter::repeat(b' ')).take(length).collect()
}
