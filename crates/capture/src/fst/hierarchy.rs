//! The declarations of an FST: a run of records, each opened by a tag.

use super::blocks::MAX_HANDLES;
use super::fields::{Flaw, MAX_NUMBER_BYTES, ensure, take_number};
use super::piece::Piece;
use super::unreadable;
use crate::declare::{Declarations, power_of_ten};
use crate::error::Failure;
use crate::text::utf8_or_latin1;
use crate::{Format, Header, SignalId};

// The tags up to `LAST_VARIABLE` are the kinds of variable.
const EVENT: u8 = 0;
const INTEGER: u8 = 1;
const PARAMETER: u8 = 2;
const REALS: [u8; 4] = [3, 4, 20, 29];
const PORT: u8 = 18;
const STRING: u8 = 21;
const LAST_VARIABLE: u8 = 29;
const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;

/// The two kinds that open the attribute with a variable's VHDL class.
const VHDL_ATTRIBUTE: [u8; 2] = [0, 2];
const VHDL_CONSTANT: u64 = 3;
const MAX_NAME_BYTES: usize = 4 << 20;

/// Where the file keeps a signal.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    pub number: usize,
    /// Among the values that a block starts with, which take a byte a bit.
    pub start_offset: u64,
}

enum Record {
    Scope(String),
    ScopeEnd,
    VhdlClass(u64),
    /// `alias` counts handles from 1, and is 0 for a new one.
    Variable {
        kind: u8,
        name: String,
        width: u64,
        alias: u64,
    },
    Other,
}

/// The header, and each signal's handle.
pub(super) fn read(mut records: Piece, tick_exponent: i8) -> Result<(Header, Vec<Handle>), Failure> {
    if !(-21..=2).contains(&tick_exponent) {
        return Err(unreadable(&format!("its timescale is 1e{tick_exponent} s")));
    }
    let mut listing = Listing::default();
    while let Some(record) =
        next(&mut records).map_err(|flaw| flaw.or("its list of signals cannot be decoded"))?
    {
        listing.take(record)?;
    }
    Ok((listing.declarations.finish(Format::Fst, power_of_ten(tick_exponent.into())), listing.handles))
}

fn next(records: &mut Piece) -> Result<Option<Record>, Flaw> {
    if records.at_least(1)?.is_empty() {
        return Ok(None);
    }
    Ok(Some(match byte(records)? {
        SCOPE => {
            let (_kind, name, _component) = (byte(records)?, text(records)?, text(records)?);
            Record::Scope(name)
        }
        SCOPE_END => Record::ScopeEnd,
        ATTRIBUTE => {
            let (kinds, _name, argument) =
                ([byte(records)?, byte(records)?], text(records)?, number(records)?);
            if kinds == VHDL_ATTRIBUTE { Record::VhdlClass(argument >> 10) } else { Record::Other }
        }
        ATTRIBUTE_END => Record::Other,
        kind @ ..=LAST_VARIABLE => {
            let _direction = byte(records)?;
            Record::Variable { kind, name: text(records)?, width: number(records)?, alias: number(records)? }
        }
        _ => return Err(Flaw::Corrupt),
    }))
}

fn byte(records: &mut Piece) -> Result<u8, Flaw> {
    let byte = *records.at_least(1)?.first().ok_or(Flaw::Corrupt)?;
    records.consume(1);
    Ok(byte)
}

fn number(records: &mut Piece) -> Result<u64, Flaw> {
    let mut rest = records.at_least(MAX_NUMBER_BYTES)?;
    let (before, number) = (rest.len(), take_number(&mut rest).ok_or(Flaw::Corrupt)?);
    let taken = before - rest.len();
    records.consume(taken);
    Ok(number)
}

fn text(records: &mut Piece) -> Result<String, Flaw> {
    let mut bytes = Vec::new();
    while let next @ 1.. = byte(records)? {
        ensure(bytes.len() < MAX_NAME_BYTES)?;
        bytes.push(next);
    }
    Ok(utf8_or_latin1(bytes))
}

#[derive(Default)]
struct Listing {
    declarations: Declarations,
    handles: Vec<Handle>,
    /// By handle; `None` for those left out.
    signals: Vec<Option<SignalId>>,
    start_bytes: u64,
    next_is_vhdl_constant: bool,
}

impl Listing {
    fn take(&mut self, record: Record) -> Result<(), Failure> {
        match record {
            Record::Scope(name) => self.declarations.enter(&name)?,
            Record::ScopeEnd => self.declarations.leave(),
            Record::VhdlClass(class) => self.next_is_vhdl_constant = class == VHDL_CONSTANT,
            Record::Variable { kind, name, width, alias } => self.variable(kind, &name, width, alias)?,
            Record::Other => {}
        }
        Ok(())
    }

    fn variable(&mut self, kind: u8, name: &str, width: u64, alias: u64) -> Result<(), Failure> {
        let constant = std::mem::take(&mut self.next_is_vhdl_constant) || kind == PARAMETER;
        let (is_real, width) = (REALS.contains(&kind), u32::try_from(width).unwrap_or(u32::MAX));
        // GHDL 2.0 keeps only the lowest bit of an integer, which would pass for the whole.
        let is_logic = !(is_real || [EVENT, STRING, PORT].contains(&kind) || kind == INTEGER && width == 1);
        if let Some(number) = alias.checked_sub(1) {
            let known = *usize::try_from(number)
                .ok()
                .and_then(|number| self.signals.get(number))
                .ok_or_else(|| unreadable("an alias names no signal"))?;
            if is_logic && known.is_some() {
                self.declarations.variable(name, width, constant, known)?;
            }
            return Ok(());
        }
        if self.signals.len() as u64 == MAX_HANDLES {
            return Err(Failure::unsupported(
                "it has over 16 million signals; dump a smaller part of the design",
            ));
        }
        let signal = if is_logic { self.declarations.variable(name, width, constant, None)? } else { None };
        self.handles
            .extend(signal.map(|_| Handle { number: self.signals.len(), start_offset: self.start_bytes }));
        self.signals.push(signal);
        self.start_bytes += if is_real { 8 } else { u64::from(width) };
        Ok(())
    }
}
