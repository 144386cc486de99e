//! A field's bits as a value that people read.

use plugdisplay_core::edid::Record;
use plugdisplay_core::edid::layout::{Field, Kind, leading_text, vic_of};

use super::encode::{Encoded, encode};
use super::values::{
    ended, established_bits, established_mask, established_name, measure, member_name, name, raw,
    standard_name,
};
use crate::document::{Value, table};

/// The value of `field`. It is raw if no plainer value would give the same bits back.
pub(in crate::edid) fn decode(field: &Field, record: &Record<'_>) -> Value {
    let bytes = record.bytes();
    if field.kind.is_run() {
        let run = &bytes[field.bits.range(bytes.len())];
        let same = |value: &Value| match encode(field, value, record.revision()) {
            Ok(Encoded::Run(again)) => {
                run.strip_prefix(&again[..]).is_some_and(|rest| rest.iter().all(|&byte| byte == 0))
            }
            _ => false,
        };
        return Some(decode_run(field.kind, run))
            .filter(same)
            .unwrap_or_else(|| raw(Value::Bytes(run.to_vec())));
    }
    let bits = field.bits.read(bytes);
    let same = |value: &Value| encode(field, value, record.revision()) == Ok(Encoded::Bits(bits));
    let value = match measure(field.kind, bits as f64) {
        // As few decimals as give the same bits back.
        Some(exact) => (0..7)
            .map(|places| Value::Number((exact * 10f64.powi(places)).round() / 10f64.powi(places)))
            .find(same),
        None => decode_bits(field, bits, record.revision()).filter(same),
    };
    value.unwrap_or_else(|| raw(hex(field, bits)))
}

fn hex(field: &Field, bits: u64) -> Value {
    Value::Hex(bits, field.bits.width().div_ceil(4) as usize)
}

fn decode_bits(field: &Field, bits: u64, revision: u8) -> Option<Value> {
    let width = field.bits.width();
    Some(match field.kind {
        Kind::Flag => (bits == 1).into(),
        Kind::Number | Kind::Rate => (field.scaled(bits) as f64 / f64::from(field.per)).into(),
        Kind::Signed => {
            (((bits << (64 - width)) as i64 >> (64 - width)) as f64 / f64::from(field.per)).into()
        }
        Kind::Identifier => hex(field, bits),
        Kind::Gamma if bits == 0xff => "none".into(),
        Kind::Gamma => ((bits + 100) as f64 / 100.0).into(),
        Kind::Choice(names) => name(names.get(bits as usize)?),
        Kind::Set(names) => {
            let held = (0..width as usize).filter(|bit| bits >> bit & 1 == 1);
            Value::List(held.map(|bit| name(&member_name(names, bit))).collect())
        }
        Kind::Letters => {
            String::from_iter([10, 5, 0].map(|shift| char::from(b'@' + (bits >> shift & 31) as u8))).into()
        }
        Kind::Dotted(each) => {
            let parts =
                (0..width / each).rev().map(|part| (bits >> (part * each) & ((1 << each) - 1)).to_string());
            parts.collect::<Vec<_>>().join(".").into()
        }
        Kind::StandardCode => standard_name((bits as u16).to_le_bytes(), revision).into(),
        Kind::Vic => match vic_of(bits as u8) {
            (vic, true) => format!("{vic} native").into(),
            (vic, false) => u32::from(vic).into(),
        },
        Kind::Established | Kind::EstablishedIii => {
            let held = established_bits(field.kind)
                .into_iter()
                .filter(|bit| bits & established_mask(field, bit) != 0);
            held.map(|bit| established_name(&bit.mode)).collect::<Vec<_>>().into()
        }
        _ => return None,
    })
}

fn decode_run(kind: Kind, run: &[u8]) -> Value {
    match kind {
        Kind::Text | Kind::TabbedText => {
            let text = leading_text(run, matches!(kind, Kind::TabbedText));
            if run == ended(text, run.len()) {
                text.into()
            } else {
                table! { "ascii": text, "then": Value::Bytes(run[text.len()..].to_vec()) }.into()
            }
        }
        Kind::CountedText => leading_text(run.get(1..).unwrap_or_default(), false).into(),
        Kind::Ascii => leading_text(run, false).into(),
        Kind::Positions => (0..8 * run.len())
            .filter(|bit| run[bit / 8] >> (bit % 8) & 1 == 1)
            .map(|bit| bit + 1)
            .collect::<Vec<_>>()
            .into(),
        _ => Value::Bytes(run.to_vec()),
    }
}
