//! The largest field that the monitor holds, and what shows that a link's are larger.

use super::segment::{Boundary, Segment};
use crate::words::counted;

/// The tallest mode, 10240×4320, has 4,950. The tallest that TMDS can carry has about half the clocks.
pub(super) const MAX_FIELD_LINES: u64 = 5000;
pub(super) const MAX_FIELD_SAMPLES: u64 = 1 << 26;
/// So many that are too large, with none that fits before them, end the check.
const SURE_FIELDS: usize = 3;

/// Adds up the lines from one Vsync to the next, through the parts that a long field is cut into.
#[derive(Default)]
pub(super) struct FieldSize {
    /// The samples in lines since the last Vsync, if one has come.
    samples: Option<u64>,
    /// Once a field has fitted, a longer wait for Vsync is a fault or power saving.
    has_fitted: bool,
    /// The lines of each field that was too large, and their length.
    oversize: Vec<(u64, u64)>,
}

impl FieldSize {
    pub fn restart(&mut self) {
        self.samples = None;
    }

    /// Takes the next segment, whose lines are `line_samples` long if it has any.
    pub fn observe(&mut self, segment: &Segment, line_samples: Option<usize>) {
        self.samples = self.samples.filter(|_| line_samples.is_some()).map(|sum| sum + segment.len as u64);
        // Once it is sure it stays so, whatever else the same batch holds.
        if self.has_fitted || self.oversize.len() == SURE_FIELDS {
            return;
        }
        self.has_fitted = segment.begins.parts_pictures() && segment.ends.parts_pictures();
        if !segment.ends.is_vsync() {
            return;
        }
        let field = self.samples.replace(0).zip(line_samples).filter(|_| segment.begins == Boundary::Timeout);
        self.oversize
            .extend(field.map(|(samples, line)| ((samples + line as u64 / 2) / line as u64, line as u64)));
    }

    /// Why the link cannot be checked. Before the `end`, a long field or two may still prove to be pauses.
    pub fn refusal(&self, end: bool) -> Option<String> {
        let (lines, clocks) = *self
            .oversize
            .last()
            .filter(|_| !self.has_fitted && (end || self.oversize.len() == SURE_FIELDS))?;
        Some(format!(
            "from one Vsync to the next there are {} of {}; a field may have {MAX_FIELD_LINES} lines and {} million clocks\n  \
             help: no mode is that large, so check that the line counter wraps, and that the right signal is taken for Vsync",
            counted(lines, "line"),
            counted(clocks, "clock"),
            MAX_FIELD_SAMPLES / 1_000_000
        ))
    }
}
