//! A value that people wrote as a field's bits. What does not fit is refused.

use plugdisplay_core::edid::layout::{Field, Kind, leading_text, standard_size, vic_of};

use super::values::{
    RAW, ended, established_bits, established_mask, established_name, measure, member_name, name,
};
use crate::document::Value;
use crate::edid::forms::unhex;

#[derive(PartialEq)]
pub(super) enum Encoded {
    Bits(u64),
    /// From the field's start. What it lacks of a fixed length is zeros.
    Run(Vec<u8>),
}

pub(super) fn bytes_of(value: &Value) -> Result<Vec<u8>, String> {
    match value {
        Value::Bytes(bytes) => Some(bytes.clone()),
        Value::Text(text) => unhex(&text.split_whitespace().collect::<String>()),
        _ => None,
    }
    .ok_or_else(|| "this must be pairs of hex digits in quotes, such as \"0a 20\"".to_owned())
}

/// The bits for `value`, or a clause that says what the field holds.
pub(super) fn encode(field: &Field, value: &Value, revision: u8) -> Result<Encoded, String> {
    let raw = match value {
        Value::Table(table) if table.entries.len() == 1 => table.get(RAW).map(|entry| &entry.value),
        _ => None,
    };
    if field.kind.is_run() {
        let room = field.bits.width() as usize / 8;
        let run = raw.map_or_else(|| encode_run(field.kind, value, room), bytes_of)?;
        return if room == 0 || run.len() <= room {
            Ok(Encoded::Run(run))
        } else {
            Err(format!("there is room for {room} bytes"))
        };
    }
    let most = (1 << field.bits.width()) - 1;
    match raw {
        Some(raw) => {
            raw.whole(most).ok_or_else(|| format!("raw bits here are a whole number from 0 to {most}"))
        }
        None => encode_bits(field, value, most, revision),
    }
    .map(Encoded::Bits)
}

/// The step that `value` is, counted from `least`.
fn step(value: &Value, least: f64, most_steps: u64, size: f64) -> Result<u64, String> {
    let show = |steps: u64| ((least + steps as f64 * size) * 1e6).round() / 1e6;
    let range = format!("the field holds {} to {}", show(0), show(most_steps));
    let steps = (value.number().ok_or_else(|| format!("this must be a number, without quotes; {range}"))?
        - least)
        / size;
    if !(-1e-6..=most_steps as f64 + 1e-6).contains(&steps) {
        Err(range)
    } else if (steps - steps.round()).abs() > 1e-6 {
        Err(format!(
            "the field has steps of {size}; the nearest are {} and {}",
            show(steps as u64),
            show(steps as u64 + 1)
        ))
    } else {
        Ok(steps.round() as u64)
    }
}

fn one_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names
        .into_iter()
        .filter(|name| !name.is_empty())
        .map(|known| name(known).to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

/// The union of the bits that `find` gives for the members of a list.
fn union(value: &Value, known: &str, find: impl Fn(&str) -> Option<u64>) -> Result<u64, String> {
    let Value::List(members) = value else {
        return Err(format!("this must be a list in square brackets, of {known}"));
    };
    members.iter().try_fold(0, |bits, member| {
        Ok(bits
            | member
                .word()
                .and_then(|word| find(&word))
                .ok_or_else(|| format!("{member} is none of {known}"))?)
    })
}

fn encode_bits(field: &Field, value: &Value, most: u64, revision: u8) -> Result<u64, String> {
    let (word, width, per) = (value.word().unwrap_or_default(), field.bits.width(), f64::from(field.per));
    match field.kind {
        Kind::Flag => if let Value::Flag(flag) = value { Ok(u64::from(*flag)) } else { Err("this must be true or false, without quotes".to_owned()) },
        Kind::Rate => step(value, 0.0, 510, 1.0).map(|rate| if rate > 255 { rate - 255 + 256 } else { rate }),
        Kind::Signed => step(value, -((most / 2 + 1) as f64) / per, most, 1.0 / per).map(|steps| steps ^ (most / 2 + 1)),
        Kind::Gamma if word == "none" => Ok(0xff),
        Kind::Gamma => step(value, 1.0, 0xfe, 0.01).map_err(|why| why + ", or \"none\""),
        Kind::Coordinate | Kind::Luminance | Kind::BlackLevel => {
            let at = |bits: f64| measure(field.kind, bits).unwrap_or_default();
            let wanted = value.number().filter(|&wanted| wanted >= at(0.0) && wanted < at(most as f64 + 0.5));
            let nearest = wanted.and_then(|wanted| (0..=most).find(|&bits| wanted < at(bits as f64 + 0.5)));
            nearest.ok_or_else(|| format!("the field holds {} to {:.3}", at(0.0), at(most as f64)))
        }
        Kind::Choice(names) => {
            let index = names.iter().position(|name| !name.is_empty() && name.eq_ignore_ascii_case(&word));
            index.map(|index| index as u64).ok_or_else(|| format!("this must be one of {}", one_of(names.iter().copied())))
        }
        Kind::Set(names) => union(value, &one_of(names.iter().copied()), |word| {
            (0..width as usize).find(|&bit| member_name(names, bit).eq_ignore_ascii_case(word)).map(|bit| 1 << bit)
        }),
        Kind::Letters => Some(word.as_bytes())
            .filter(|letters| letters.len() == 3 && letters.iter().all(u8::is_ascii_alphabetic))
            .map(|letters| letters.iter().fold(0, |bits, letter| bits << 5 | u64::from(letter & 31)))
            .ok_or_else(|| "this must be three letters, such as \"PND\"".to_owned()),
        Kind::Dotted(each) => {
            // A version of 2.0 is easily typed without its quotes.
            let word = value.number().map_or(word, |number| format!("{number:?}"));
            let parts: Option<Vec<u64>> = word.split('.').map(|part| part.parse().ok().filter(|part| part >> each == 0)).collect();
            let parts = parts.filter(|parts| parts.len() as u32 == width / each);
            let why = || format!("this must be {} numbers from 0 to {} with dots between, in quotes", width / each, (1 << each) - 1);
            Ok(parts.ok_or_else(why)?.into_iter().fold(0, |bits, part| bits << each | part))
        }
        Kind::StandardCode => standard_code(&word, revision).map(|code| u16::from_le_bytes(code).into()).ok_or_else(|| {
            format!(
                "a standard timing is such as \"1280x1024@60\": 264 to 2288 wide in steps of 8, of shape {}, 4:3, 5:4 or 16:9, at 60 to 123 Hz\n  \
                 help: give any other mode as a detailed timing",
                if revision < 3 { "1:1" } else { "16:10" }
            )
        }),
        Kind::Vic => match word.strip_suffix(" native") {
            Some(vic) => vic.parse().ok().filter(|vic| (1..=64).contains(vic)).map(|vic: u64| vic + 128),
            None => word.parse().ok().filter(|&vic| !vic_of(vic).1).map(u64::from),
        }
        .ok_or_else(|| "a VIC is 1 to 127 or 193 to 255, and those up to 64 may be marked, as in \"16 native\"".to_owned()),
        Kind::Established | Kind::EstablishedIii => {
            let known: Vec<_> = established_bits(field.kind).iter().map(|bit| (established_name(&bit.mode), established_mask(field, bit))).collect();
            let names = one_of(known.iter().map(|(name, _)| name.as_str()));
            union(value, &names, |word| known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, mask)| mask))
        }
        _ => step(value, field.scaled(0) as f64 / per, most, f64::from(field.times) / per),
    }
}

fn standard_code(word: &str, revision: u8) -> Option<[u8; 2]> {
    if word == "unused" {
        return Some([1, 1]);
    }
    let (size, rate) = word.split_once('@')?;
    let (width, height) = size.split_once(['x', '×'])?;
    let wanted: (u32, u32, u32) = (width.parse().ok()?, height.parse().ok()?, rate.parse().ok()?);
    let first = u8::try_from((wanted.0 / 8).checked_sub(31)?).ok()?;
    (0..=u8::MAX).map(|second| [first, second]).find(|&code| standard_size(code, revision) == Some(wanted))
}

fn encode_run(kind: Kind, value: &Value, room: usize) -> Result<Vec<u8>, String> {
    let ascii = |value: &Value| {
        let Value::Text(text) = value else { return Err("this must be text, in quotes".to_owned()) };
        let most = if room == 0 { 255 } else { room };
        match text[leading_text(text.as_bytes(), matches!(kind, Kind::TabbedText)).len()..].chars().next() {
            Some(odd) => Err(format!("an EDID holds only printable ASCII, which {odd:?} is not")),
            None if text.len() > most => {
                Err(format!("there is room for {most} characters, and this has {}", text.len()))
            }
            None => Ok(text.clone()),
        }
    };
    match (kind, value) {
        (Kind::Text | Kind::TabbedText, Value::Table(table)) => {
            let (Some(text), Some(then), 2) = (table.get("ascii"), table.get("then"), table.entries.len())
            else {
                return Err("this must be text, or { ascii = \"…\", then = \"hex\" }".to_owned());
            };
            let (text, then) = (ascii(&text.value)?, bytes_of(&then.value)?);
            // An odd ending belongs to the text that it came with; one of another length ends properly.
            Ok(if text.len() + then.len() == room {
                [text.into_bytes(), then].concat()
            } else {
                ended(&text, room)
            })
        }
        (Kind::Text | Kind::TabbedText, _) => Ok(ended(&ascii(value)?, room)),
        (Kind::CountedText, _) => ascii(value).map(|text| [&[text.len() as u8], text.as_bytes()].concat()),
        (Kind::Ascii, _) => ascii(value).map(String::into_bytes),
        (Kind::Positions, _) => {
            let most = 8 * if room == 0 { 30 } else { room as u64 };
            let why = || format!("this must be a list of numbers from 1 to {most}");
            let Value::List(members) = value else { return Err(why()) };
            let mut run = Vec::new();
            for member in members {
                let bit =
                    member.whole(most).and_then(|position| position.checked_sub(1)).ok_or_else(why)? as usize;
                run.resize(run.len().max(bit / 8 + 1), 0);
                run[bit / 8] |= 1 << (bit % 8);
            }
            Ok(run)
        }
        _ => bytes_of(value),
    }
}
