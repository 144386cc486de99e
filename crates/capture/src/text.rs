//! Text as editors and shells save it, for every reader of a small text file.

use std::io::Read;

use crate::input;

/// `bytes` as text with `\n` at the end of each line, and no byte-order mark.
///
/// They may be UTF-8 or UTF-16. What is neither is taken for Latin-1, which keeps the ASCII
/// of every legacy code page as it is.
pub fn decode_text(bytes: &[u8]) -> String {
    let mut utf8 = Vec::with_capacity(bytes.len());
    // Reading from memory cannot fail.
    let _ = input::text(Box::new(bytes)).and_then(|mut text| text.read_to_end(&mut utf8));
    let text = utf8_or_latin1(utf8);
    // DOS ends a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\x1a') {
        text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

pub(crate) fn utf8_or_latin1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

/// A finite number, with a decimal point or comma.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let number: f64 = cell.parse().or_else(|_| cell.replace(',', ".").replace('−', "-").parse()).ok()?;
    number.is_finite().then_some(number)
}

#[cfg(test)]
mod tests {
    use super::decode_text;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            "\u{feff}a é\r\nb".encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let (little, big) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
        for bytes in ["\u{feff}a é\nb".as_bytes(), b"a \xe9\rb\x1a", &little, &big, &little[2..]] {
            assert_eq!(decode_text(bytes), "a é\nb", "{bytes:x?}");
        }
    }
}
