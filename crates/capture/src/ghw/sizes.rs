//! Walks the header of a GHW to see that every count in it is backed by bytes.
//!
//! The decoder allocates by those counts, and a failed allocation ends the process. The header is a table
//! of strings, one of types, a list of well-known types, and the hierarchy, where each signal names its
//! type and then one number for every scalar in it.

use std::io::{self, BufRead};
use std::rc::Rc;

use super::{not_read, unreadable};
use crate::error::Failure;

const BOOLEAN: u8 = 22;
const ENUMERATION: u8 = 23;
const INTEGER_32: u8 = 25;
const INTEGER_64: u8 = 26;
const REAL: u8 = 27;
const PHYSICAL_32: u8 = 28;
const PHYSICAL_64: u8 = 29;
const ARRAY: u8 = 31;
const RECORD: u8 = 32;
const SCALAR_SUBTYPE: u8 = 34;
const ARRAY_SUBTYPE: u8 = 35;
const UNBOUNDED_ARRAY_SUBTYPE: u8 = 37;
const RECORD_SUBTYPE: u8 = 38;
const DOWNTO: u8 = 0x80;

const END_OF_HIERARCHY: u8 = 0;
const FOR_GENERATE: u8 = 5;
const END_OF_SCOPE: u8 = 15;
const FIRST_SIGNAL_KIND: u8 = 16;

const MAX_TYPE_DEPTH: usize = 32;

#[derive(Clone)]
enum Shape {
    /// With its kind.
    Scalar(u8),
    Array {
        element: usize,
    },
    Record {
        /// Shared, as every subtype has them too.
        fields: Rc<[usize]>,
    },
}

#[derive(Clone)]
struct Type {
    shape: Shape,
    /// `None` while some array in it has no bounds.
    scalar_count: Option<u64>,
}

pub(super) fn check(input: impl BufRead, file_bytes: u64) -> Result<(), Failure> {
    let mut walk = Walk { input, file_bytes, offset: 0, big_endian: false, types: Vec::new() };
    let start: [u8; 16] = walk.bytes()?;
    walk.big_endian = start[12] == 2;
    walk.strings()?;
    walk.types(start[11] > 0)?;
    walk.section(b"WKT\0")?;
    while walk.byte()? != 0 {
        walk.type_index()?;
    }
    walk.hierarchy()?;
    // The values start at time 0. If time went back from there, the decoder would print a warning.
    let opening: [u8; 20] = walk.bytes()?;
    walk.ensure(opening.starts_with(b"EOH\0SNP\0") && opening[8..] == [0; 12])
}

struct Walk<R> {
    input: R,
    file_bytes: u64,
    offset: u64,
    big_endian: bool,
    types: Vec<Type>,
}

impl<R: BufRead> Walk<R> {
    fn strings(&mut self) -> Result<(), Failure> {
        self.section(b"STR\0")?;
        let count = self.fixed_count()?;
        self.bytes::<4>()?;
        // A string ends with a number in base 32, whose last digit is a control character. One more string
        // is the section's end mark.
        for _ in 0..=count {
            while self.byte()? >= b' ' {}
        }
        Ok(())
    }

    fn types(&mut self, has_units: bool) -> Result<(), Failure> {
        self.section(b"TYP\0")?;
        for _ in 0..self.fixed_count()? {
            let kind = self.byte()?;
            let _name = self.number()?;
            let declared = self.declared_type(kind, has_units)?;
            self.types.push(declared);
        }
        self.byte().map(drop)
    }

    fn declared_type(&mut self, kind: u8, has_units: bool) -> Result<Type, Failure> {
        match kind {
            BOOLEAN | ENUMERATION => self.skip_list(1)?,
            PHYSICAL_64 if has_units => self.skip_list(2)?,
            INTEGER_32 | INTEGER_64 | REAL | PHYSICAL_64 => {}
            SCALAR_SUBTYPE => {
                let base = self.type_index()?;
                self.range_len()?;
                return Ok(self.types[base].clone());
            }
            ARRAY => {
                let element = self.type_index()?;
                if self.number()? != 1 {
                    return Err(not_read("has an array of more than one dimension, which is not read"));
                }
                self.type_index()?;
                return Ok(Type { shape: Shape::Array { element }, scalar_count: None });
            }
            RECORD => {
                let mut fields = Vec::new();
                for _ in 0..self.number()? {
                    let _name = self.number()?;
                    fields.push(self.type_index()?);
                }
                let scalar_count = fields
                    .iter()
                    .map(|&field| self.types[field].scalar_count)
                    .try_fold(0u64, |sum, count| Some(sum.saturating_add(count?)));
                return Ok(Type { shape: Shape::Record { fields: fields.into() }, scalar_count });
            }
            UNBOUNDED_ARRAY_SUBTYPE => return self.type_index().map(|base| self.types[base].clone()),
            ARRAY_SUBTYPE | RECORD_SUBTYPE => {
                let base = self.type_index()?;
                let scalar_count = Some(self.bounds(base, 0)?);
                return Ok(Type { shape: self.types[base].shape.clone(), scalar_count });
            }
            _ => {
                return Err(not_read(&format!(
                    "is damaged near byte {}, or has a type that is not read",
                    self.offset
                )));
            }
        }
        Ok(Type { shape: Shape::Scalar(kind), scalar_count: Some(1) })
    }

    /// Reads the bounds that a subtype gives to `base` and its parts, and counts its scalars.
    fn bounds(&mut self, base: usize, depth: usize) -> Result<u64, Failure> {
        self.ensure(depth < MAX_TYPE_DEPTH)?;
        let (len, parts) = match self.types[base].shape.clone() {
            Shape::Scalar(_) => return Err(self.damaged()),
            Shape::Array { element } => (self.range_len()?, Rc::from([element])),
            Shape::Record { fields } => (1, fields),
        };
        // The decoder would drop the sign and read that many elements.
        let len = u64::try_from(len)
            .map_err(|_| not_read("has an array with crossed bounds, which is not read"))?;
        let mut sum = 0u64;
        for &part in parts.iter() {
            sum = sum.saturating_add(
                self.types[part].scalar_count.map_or_else(|| self.bounds(part, depth + 1), Ok)?,
            );
        }
        // Elements of no size cost the decoder memory too.
        self.ensure(len <= self.file_bytes)?;
        Ok(len.saturating_mul(sum))
    }

    /// Negative for a range such as `0 downto 5`.
    fn range_len(&mut self) -> Result<i64, Failure> {
        let kind = self.byte()?;
        let (left, right) = (self.scalar(kind & !DOWNTO)?, self.scalar(kind & !DOWNTO)?);
        let (low, high) = if kind & DOWNTO == 0 { (left, right) } else { (right, left) };
        Ok(high.saturating_sub(low).saturating_add(1))
    }

    fn scalar(&mut self, kind: u8) -> Result<i64, Failure> {
        match kind {
            BOOLEAN | ENUMERATION => self.byte().map(i64::from),
            INTEGER_32 | INTEGER_64 | PHYSICAL_32 | PHYSICAL_64 => self.signed_number(),
            REAL => self.bytes::<8>().map(|_| 0),
            _ => Err(self.damaged()),
        }
    }

    fn hierarchy(&mut self) -> Result<(), Failure> {
        self.section(b"HIE\0")?;
        let _scope_and_signal_counts = self.bytes::<8>()?;
        let _scalar_count = self.fixed_count()?;
        loop {
            let kind = match self.byte()? {
                END_OF_HIERARCHY => return Ok(()),
                END_OF_SCOPE => continue,
                kind => kind,
            };
            let _name = self.number()?;
            if kind == FOR_GENERATE {
                let index = self.type_index()?;
                let Shape::Scalar(kind) = self.types[index].shape else { return Err(self.damaged()) };
                self.scalar(kind)?;
            } else if kind >= FIRST_SIGNAL_KIND {
                let index = self.type_index()?;
                for _ in 0..self.types[index].scalar_count.ok_or_else(|| self.damaged())? {
                    self.number()?;
                }
            }
        }
    }

    fn section(&mut self, mark: &[u8; 4]) -> Result<(), Failure> {
        let found: [u8; 8] = self.bytes()?;
        self.ensure(found.starts_with(mark))
    }

    fn type_index(&mut self) -> Result<usize, Failure> {
        let index = self.number()?.wrapping_sub(1);
        self.ensure(index < self.types.len() as u64).map(|()| index as usize)
    }

    /// A count, then that many groups of numbers.
    fn skip_list(&mut self, numbers_each: u64) -> Result<(), Failure> {
        (0..self.number()?.saturating_mul(numbers_each)).try_for_each(|_| self.number().map(drop))
    }

    /// A count in four bytes, of things that take at least a byte each.
    fn fixed_count(&mut self) -> Result<u32, Failure> {
        let bytes = self.bytes()?;
        let count = if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) };
        self.ensure(u64::from(count) <= self.file_bytes).map(|()| count)
    }

    /// Seven bits a byte, the least significant first, while the top bit is set.
    fn number(&mut self) -> Result<u64, Failure> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(self.damaged())
    }

    fn signed_number(&mut self) -> Result<i64, Failure> {
        let start = self.offset;
        let number = self.number()? as i64;
        let unused_bits = 64u64.saturating_sub(7 * (self.offset - start));
        Ok(number << unused_bits >> unused_bits)
    }

    fn byte(&mut self) -> Result<u8, Failure> {
        self.bytes().map(|[byte]| byte)
    }

    fn bytes<const COUNT: usize>(&mut self) -> Result<[u8; COUNT], Failure> {
        let mut bytes = [0; COUNT];
        self.offset += COUNT as u64;
        match self.input.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(unreadable("it ends inside its header"))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn ensure(&self, holds: bool) -> Result<(), Failure> {
        if holds { Ok(()) } else { Err(self.damaged()) }
    }

    fn damaged(&self) -> Failure {
        unreadable(&format!("its header makes no sense near byte {}", self.offset))
    }
}
