//! Quantities as people write them: `12 mΩ`, `0,5 ns`, `6 ft`.

use crate::words::{decimal, si};

pub(crate) const NEWTONS_PER_KGF: f64 = 9.806_65;
const PREFIXES: &[(&str, f64)] = &[
    ("", 1.0),
    ("p", 1e-12),
    ("n", 1e-9),
    ("u", 1e-6),
    ("m", 1e-3),
    ("k", 1e3),
    ("K", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("T", 1e12),
];

/// What a figure is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Volts.
    Volt,
    /// Amperes.
    Ampere,
    /// Ohms.
    Ohm,
    /// Seconds.
    Second,
    /// Hertz.
    Hertz,
    /// Farads.
    Farad,
    /// Metres.
    Metre,
    /// Newtons.
    Newton,
    /// Hundredths.
    Percent,
    /// Periods of the pixel clock.
    Clock,
    /// Matings of a connector.
    Cycle,
    /// The outcome of a test: 1 if it held, and 0 if not.
    Flag,
}

impl Unit {
    /// Its symbol, and the end of a JSON key that holds it.
    pub(crate) const fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Volt => ("V", "_v"),
            Self::Ampere => ("A", "_a"),
            Self::Ohm => ("Ω", "_ohm"),
            Self::Second => ("s", "_s"),
            Self::Hertz => ("Hz", "_hz"),
            Self::Farad => ("F", "_f"),
            Self::Metre => ("m", "_m"),
            Self::Newton => ("N", "_n"),
            Self::Percent => ("%", "_percent"),
            Self::Clock => ("clocks", "_clocks"),
            Self::Cycle => ("cycles", "_cycles"),
            Self::Flag => ("", ""),
        }
    }

    /// `value` with the prefix that suits it.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Flag => if value > 0.0 { "yes" } else { "no" }.to_owned(),
            Self::Clock if value == 1.0 => "1 clock".to_owned(),
            Self::Percent | Self::Clock | Self::Cycle => format!("{} {}", decimal(value), self.names().0),
            Self::Newton => format!("{} kgf", decimal(value / NEWTONS_PER_KGF)),
            _ => si(value, self.names().0),
        }
    }

    /// A number and this unit, with any prefix. The number's decimal sign may be a comma.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = text.trim().replace(['µ', 'μ'], "u").replace('\u{2126}', "Ω").replace('−', "-");
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
        let written = &text[number.len()..];
        let scale = match (self, written.to_lowercase().as_str()) {
            (Self::Newton, "kgf") => NEWTONS_PER_KGF,
            // No display knows a millihertz.
            (Self::Hertz, "mhz") => 1e6,
            (Self::Metre, "cm") => 0.01,
            (Self::Metre, "ft") => 0.3048,
            (Self::Metre, "in") => 0.0254,
            (Self::Metre, "uin") => 0.0254e-6,
            (Self::Clock, "" | "clock") | (Self::Cycle, "") => 1.0,
            _ => {
                PREFIXES
                    .iter()
                    .find(|(prefix, _)| {
                        written.strip_prefix(prefix).is_some_and(|rest| self.is_called(rest))
                    })?
                    .1
            }
        };
        Some(Self::number(number)? * scale).filter(|value| value.is_finite())
    }

    fn is_called(self, name: &str) -> bool {
        let name = name.to_lowercase();
        name == self.names().0.to_lowercase() || self == Self::Ohm && ["ohm", "ohms"].contains(&name.as_str())
    }

    /// A number with a decimal point or comma. `1,500` could be either of two, and so is neither.
    pub(crate) fn number(text: &str) -> Option<f64> {
        let text = text.trim();
        if text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole != "0") {
            return None;
        }
        text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::Unit::*;

    #[test]
    fn prefixes_keep_their_case_and_units_need_not() {
        for (unit, text, value) in [
            (Ohm, "12 mΩ", 0.012),
            (Ohm, "12 MOhm", 12e6),
            (Metre, "2m", 2.0),
            (Metre, "0,76 µm", 0.76e-6),
            (Metre, "10 ft", 3.048),
            (Newton, "2 kgf", 19.6133),
            (Hertz, "2.4 Ghz", 2.4e9),
            (Hertz, "150 mhz", 150e6),
            (Second, "3e-1 ns", 3e-10),
            (Percent, "5 %", 5.0),
        ] {
            assert!((unit.parse(text).unwrap() / value - 1.0).abs() < 1e-9, "{text}");
        }
        for (unit, text) in
            [(Volt, "5"), (Volt, "5 A"), (Metre, "1,500 mm"), (Volt, "inf V"), (Ohm, "1e308 GΩ")]
        {
            assert_eq!(unit.parse(text), None, "{text}");
        }
    }
}
