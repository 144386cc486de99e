//! Value change dumps (IEEE 1364, four-state), with VHDL's nine values. Extended VCD is not read.

mod body;
mod header;
mod identifiers;
mod quick;
mod words;

use std::sync::Arc;

use crate::Header;
use crate::capture::Reader;
use crate::changes::{Selection, Source};
use crate::error::Failure;
use crate::input::{self, Bytes, Input, Window};
use crate::worker::Worker;
use body::Body;
use identifiers::Identifiers;

/// The units of `$timescale`, each a thousandth of the one before.
pub(crate) const TIME_UNITS: [&str; 7] = ["s", "ms", "us", "ns", "ps", "fs", "as"];

pub(crate) fn is_vcd(bytes: Bytes<'_>) -> Result<bool, Failure> {
    header::skip_chatter(&mut Window::new(input::text(bytes)?))
}

pub(crate) struct Vcd {
    input: Input,
    identifiers: Arc<Identifiers>,
    /// Where the values begin in the decoded text.
    body_offset: u64,
}

impl Vcd {
    pub fn open(mut input: Input) -> Result<(Header, Box<dyn Reader>), Failure> {
        let (header, identifiers, body_offset) =
            header::read(Window::new(input::text(input.read_again()?)?))?;
        Ok((header, Box::new(Self { input, identifiers: Arc::new(identifiers), body_offset })))
    }
}

impl Reader for Vcd {
    fn preview(&mut self, selection: Selection) -> Result<Box<dyn Source + '_>, Failure> {
        let window = Window::starting_at(input::text(self.input.read_again()?)?, self.body_offset)?;
        Ok(Box::new(Body::new(window, self.identifiers.clone(), selection)))
    }

    fn stream(self: Box<Self>, selection: Selection) -> Result<Box<dyn Source>, Failure> {
        let window = Window::starting_at(input::text(self.input.read_once()?)?, self.body_offset)?;
        Ok(Box::new(Worker::run_ahead(Body::new(window.in_long_steps(), self.identifiers, selection))?))
    }
}
