//! Numbers, names and lists as people read them.

use crate::timing::Timing;

/// `text` with its control characters spelt out, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let turns_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || turns_text { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out
}

/// `styled` without its ANSI styles.
pub(crate) fn plain(styled: &str) -> String {
    anstream::adapter::strip_str(styled).to_string()
}

/// Up to three decimals, without trailing zeros.
pub(crate) fn decimal(value: f64) -> String {
    let text = format!("{value:.3}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// `value` to so many significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A quantity with the SI prefix that suits it: `25.175 MHz`, `1.204 ms`.
pub(crate) fn si(value: f64, unit: &str) -> String {
    const PREFIXES: [(f64, &str); 9] = [
        (1e12, "T"),
        (1e9, "G"),
        (1e6, "M"),
        (1e3, "k"),
        (1.0, ""),
        (1e-3, "m"),
        (1e-6, "µ"),
        (1e-9, "n"),
        (1e-12, "p"),
    ];
    let fits = |(scale, _): &(f64, &str)| value.abs() >= scale * 0.999_999_5;
    let (scale, prefix) = PREFIXES.into_iter().find(fits).unwrap_or((1.0, ""));
    format!("{} {prefix}{unit}", decimal(value / scale))
}

/// Two lower-case digits for each byte.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// For serde.
pub(crate) fn as_hex<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&hex(bytes))
}

/// `1 line`, `2 lines`.
pub(crate) fn counted(count: impl Into<u64>, noun: &str) -> String {
    match count.into() {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// `640×480 at 59.94 Hz`.
pub(crate) fn size_and_rate(timing: &Timing) -> String {
    let (scan, rate_hz) =
        (if timing.interlaced() { "i" } else { "" }, (timing.field_rate_hz() * 100.0).round() / 100.0);
    format!("{}×{}{scan} at {} Hz", timing.width(), timing.height(), decimal(rate_hz))
}

/// `word` as this system's shell takes it.
pub(crate) fn shell_word(word: &str) -> String {
    if word.chars().all(|c| c.is_ascii_alphanumeric() || "._=:@-,".contains(c)) {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{}\"", word.replace('"', "\"\""))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// `; did you mean `a` or `b`?`, or nothing if none of `known` is near.
pub(crate) fn guess<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let near = nearest(&brief(typed), known);
    if near.is_empty() { String::new() } else { format!("; did you mean `{}`?", near.join("` or `")) }
}

/// As much of a user's word as a message should quote.
pub(crate) fn brief(typed: &str) -> String {
    typed.trim().chars().take(40).collect()
}

/// The few of `known` that look most like `typed`, best first.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let typed = typed.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let leaf = name.rsplit(['.', '/']).next().unwrap_or_default();
        strsim::jaro_winkler(&typed, &name).max(strsim::jaro_winkler(&typed, leaf))
    };
    let mut scored: Vec<_> = known.into_iter().map(|name| (likeness(name), name)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().filter(|(score, _)| *score > 0.75).map(|(_, name)| name).take(3).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_get_their_prefix() {
        assert_eq!(si(25_175_000.0, "Hz"), "25.175 MHz");
        assert_eq!(si(0.001_204, "s"), "1.204 ms");
        assert_eq!(si(999_999.99, "Hz"), "1 MHz");
        assert_eq!(si(0.0, "s"), "0 s");
    }

    #[test]
    fn escape_sequences_are_spelt_out() {
        assert_eq!(printable("a\x1b[2Jµ"), "a\\u{1b}[2Jµ");
    }
}
