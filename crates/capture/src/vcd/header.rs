//! The declarations of a VCD.

use super::TIME_UNITS;
use super::identifiers::{Identifiers, Target};
use super::words::{space_len, word_len};
use crate::declare::{Declarations, power_of_ten};
use crate::error::{Failure, quote};
use crate::input::{MAX_WORD_BYTES, Window};
use crate::text::utf8_or_latin1;
use crate::{Format, Header};

/// How much of a simulator's own output may come before the dump in a pipe.
const MAX_CHATTER_BYTES: u64 = 1 << 20;
const MAX_DECLARATION_BYTES: usize = 64 << 10;
const DEFAULT_TICK_S: f64 = 1e-9;

const OPENING_KEYWORDS: [&str; 6] = ["$date", "$version", "$timescale", "$comment", "$scope", "$var"];
const NOT_LOGIC_TYPES: [&str; 6] = ["real", "realtime", "shortreal", "real_parameter", "string", "event"];
const CONSTANT_TYPES: [&str; 2] = ["parameter", "localparam"];

/// Moves to the first line that opens with a VCD keyword. `false` if there is none.
pub(super) fn skip_chatter(window: &mut Window) -> Result<bool, Failure> {
    let mut at_line_start = true;
    while window.offset() < MAX_CHATTER_BYTES {
        while window.unread().len() <= "$timescale".len() && window.read_more()? {}
        let text = window.unread();
        let Some(&first) = text.first() else { break };
        if at_line_start && first == b'$' {
            let word = &text[..word_len(text)];
            if OPENING_KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes())) {
                return Ok(true);
            }
        }
        at_line_start = matches!(first, b'\n' | b'\r') || (at_line_start && first.is_ascii_whitespace());
        window.consume(1);
    }
    match window.gzip_damage.take() {
        Some(damage) => Err(Failure::malformed(format!("{damage}; copy or compress the file again"))),
        None => Ok(false),
    }
}

/// Reads the header, and says at which offset the values begin.
pub(super) fn read(mut window: Window) -> Result<(Header, Identifiers, u64), Failure> {
    skip_chatter(&mut window)?;
    let mut parser =
        Parser { window, declarations: Declarations::default(), identifiers: Identifiers::default() };
    let mut tick_s = DEFAULT_TICK_S;
    let body_offset = loop {
        let keyword = parser.word()?;
        match &keyword.to_ascii_lowercase()[..] {
            b"$timescale" => tick_s = parser.timescale()?,
            b"$scope" => {
                let kind_and_name = parser.text_until_end()?;
                parser.declarations.enter(kind_and_name.split_once(' ').map_or("", |(_, name)| name))?;
            }
            b"$upscope" => {
                parser.expect_end()?;
                parser.declarations.leave();
            }
            b"$var" => parser.variable()?,
            b"$enddefinitions" => {
                parser.expect_end()?;
                break parser.window.offset();
            }
            // Some generators go straight on to the values.
            b"$dumpvars" | [b'#', b'0'..=b'9', ..] => break parser.window.offset() - keyword.len() as u64,
            b"$end" => {}
            [b'$', ..] => parser.skip_to_end()?,
            _ => return Err(parser.unexpected(&keyword, "a keyword such as `$var`")),
        }
    };
    Ok((parser.declarations.finish(Format::Vcd, tick_s), parser.identifiers, body_offset))
}

struct Parser<'a> {
    window: Window<'a>,
    declarations: Declarations,
    identifiers: Identifiers,
}

impl Parser<'_> {
    fn variable(&mut self) -> Result<(), Failure> {
        let kind = utf8_or_latin1(self.word()?).to_ascii_lowercase();
        if kind == "port" {
            return Err(Failure::unsupported(
                "this is an extended VCD, which is not read; dump with $dumpvars instead of $dumpports",
            ));
        }
        let width = utf8_or_latin1(self.word()?);
        let width =
            width.parse().map_err(|_| self.unexpected(width.as_bytes(), "the width of a variable"))?;
        let code = self.word()?;
        let reference = self.text_until_end()?;
        if reference.is_empty() {
            return Err(self.unexpected(b"$end", "the name of a variable"));
        }

        let known = match self.identifiers.get(&code) {
            Some(Target::LeftOut) => return Ok(()),
            Some(Target::Signal(signal)) => Some(signal),
            None => None,
        };
        let signal = if NOT_LOGIC_TYPES.contains(&&*kind) {
            None
        } else {
            self.declarations.variable(&reference, width, CONSTANT_TYPES.contains(&&*kind), known)?
        };
        self.identifiers.insert(&code, signal.or(known).map_or(Target::LeftOut, Target::Signal));
        Ok(())
    }

    fn timescale(&mut self) -> Result<f64, Failure> {
        let text = self.text_until_end()?;
        parse_timescale(&text).ok_or_else(|| self.unexpected(text.as_bytes(), "a timescale such as `1 ns`"))
    }

    /// The words up to `$end`, with one space between them.
    fn text_until_end(&mut self) -> Result<String, Failure> {
        let mut text = Vec::new();
        loop {
            let word = self.word()?;
            if word.eq_ignore_ascii_case(b"$end") {
                text.pop();
                return Ok(utf8_or_latin1(text));
            }
            // Without this, a lost `$end` would swallow the next declaration unnoticed.
            if matches!(&word[..], b"$var" | b"$scope" | b"$upscope")
                || text.len() + word.len() > MAX_DECLARATION_BYTES
            {
                return Err(self.unexpected(&word, "`$end`"));
            }
            text.extend(word);
            text.push(b' ');
        }
    }

    fn skip_to_end(&mut self) -> Result<(), Failure> {
        let start = self.window.offset();
        loop {
            let word = self.word()?;
            if word.eq_ignore_ascii_case(b"$end") {
                return Ok(());
            } else if self.window.offset() - start > MAX_WORD_BYTES as u64 {
                return Err(Failure::malformed(format!(
                    "a comment in the VCD header has run for 4 MB by line {}; end it with `$end`",
                    self.window.line()
                )));
            }
        }
    }

    fn expect_end(&mut self) -> Result<(), Failure> {
        let word = self.word()?;
        if word.eq_ignore_ascii_case(b"$end") { Ok(()) } else { Err(self.unexpected(&word, "`$end`")) }
    }

    fn word(&mut self) -> Result<Vec<u8>, Failure> {
        loop {
            self.window.consume(space_len(self.window.unread()));
            let text = self.window.unread();
            // A control character counts as a word, so that it is reported or skipped like one.
            let len = word_len(text).max(1);
            if len > MAX_WORD_BYTES {
                return Err(self.unexpected(text, "a word of less than 4 MB"));
            }
            if len >= text.len() && self.window.read_more()? {
                continue;
            }
            let Some(word) = self.window.unread().get(..len).map(<[u8]>::to_vec) else {
                return Err(self.ended());
            };
            self.window.consume(len);
            return Ok(word);
        }
    }

    fn ended(&self) -> Failure {
        let what = self.window.gzip_damage.as_ref().map_or("the file ends", |damage| &damage.detail);
        Failure::malformed(format!(
            "{what} at line {}, inside the VCD header; let the simulation run to its end",
            self.window.line()
        ))
    }

    fn unexpected(&self, found: &[u8], expected: &str) -> Failure {
        if self.window.unread().is_empty() {
            return self.ended();
        }
        Failure::malformed(format!(
            "line {} of the VCD header has {} where {expected} belongs; dump it again, to a file that \
             nothing else writes to",
            self.window.line(),
            quote(found)
        ))
    }
}

fn parse_timescale(text: &str) -> Option<f64> {
    let (count, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let thousandths = TIME_UNITS.iter().position(|known| known.eq_ignore_ascii_case(unit))? as i32;
    let count: f64 = count.trim().parse().ok().filter(|&count| (1e-6..1e12).contains(&count))?;
    let decades = count.log10().round() as i32;
    Some(count / power_of_ten(decades) * power_of_ten(decades - 3 * thousandths))
}
