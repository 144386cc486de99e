//! The traffic for a terminal.

use super::lines::rounded;
use super::{CapturedEdid, Ddc, Device, Message, address_name};
use crate::Severity;
use crate::terminal::{BOLD, DIM, of_severity};
use crate::words::{counted, printable, si};

const MAX_ROWS: usize = 24;
/// More like messages in a row than this are shown by their first two and their last.
const MAX_ALIKE: usize = 4;
/// Traffic that goes on for longer is timed in seconds.
const LONGEST_IN_MS_S: f64 = 10.0;

impl Ddc {
    /// `9 messages at 100 kHz`.
    pub(crate) fn summary(&self) -> String {
        let clock = self.clock_hz.map(|hz| format!(" at {}", si(rounded(hz), "Hz"))).unwrap_or_default();
        let stretch =
            self.longest_stretch_s.map(|s| format!("; SCL is held low for up to {}", si(rounded(s), "s")));
        format!("{}{clock}{}", counted(self.message_count, "message"), stretch.unwrap_or_default())
    }

    /// A row for each message, but for those that only lead up to the next.
    pub(crate) fn table(&self) -> String {
        let leads_up = |index: usize| {
            self.messages.get(index + 1).is_some_and(|next| leads_up_to(&self.messages[index], next))
        };
        let shown: Vec<&Message> = (0..self.messages.len())
            .filter(|&index| !leads_up(index))
            .map(|index| &self.messages[index])
            .collect();
        let is_alike = |a: &&Message, b: &&Message| {
            (a.address, a.read, a.answered) == (b.address, b.read, b.answered)
                && (a.device == Some(Device::Edid) || a.meaning == b.meaning)
        };
        let in_seconds = self.messages.last().is_some_and(|last| last.time_s >= LONGEST_IN_MS_S);
        let row = |message| row(message, in_seconds);
        let mut rows = Vec::new();
        for run in shown.chunk_by(is_alike) {
            if rows.len() >= MAX_ROWS {
                let left = counted(
                    self.message_count
                        - self.messages.partition_point(|message| message.time_s < run[0].time_s) as u64,
                    "more message",
                );
                rows.push(format!("  {DIM}… and {left}, which --json lists{DIM:#}\n"));
                break;
            }
            match run {
                [first, second, between @ .., last] if run.len() > MAX_ALIKE => {
                    let gap = format!("{:29}{DIM}… {} more like it{DIM:#}\n", "", between.len());
                    rows.extend([row(first), row(second), gap, row(last)]);
                }
                _ => rows.extend(run.iter().copied().map(row)),
            }
        }
        rows.concat()
    }
}

/// Whether `message` only sets the offset or segment that `next` reads from.
fn leads_up_to(message: &Message, next: &Message) -> bool {
    let is_pointer = !message.read && message.answered && message.data.len() == 1 && next.answered;
    match message.device {
        None | Some(Device::DdcCi) => false,
        Some(Device::Segment) => is_pointer && !message.stop && next.device == Some(Device::Edid),
        Some(_) => is_pointer && next.read && next.address == message.address && !next.data.is_empty(),
    }
}

fn row(message: &Message, in_seconds: bool) -> String {
    let style = if message.answered { anstyle::Style::new() } else { of_severity(Severity::Warning) };
    let (address, device) = (address_name(message.address), message.device.map_or("", Device::title));
    let time = if in_seconds {
        format!("{:.6} s", message.time_s)
    } else {
        format!("{:.3} ms", message.time_s * 1e3)
    };
    format!(
        "  {DIM}{time:>12}{DIM:#}  {address} {device:<9}{style}{}{style:#}\n",
        printable(&message.meaning)
    )
}

impl CapturedEdid {
    pub(crate) fn text(&self) -> String {
        let Self { identity, address, bytes, .. } = self;
        format!(
            "{BOLD}EDID {}{BOLD:#}   {}, {} bytes at {}\n",
            identity.version,
            identity.title(),
            bytes.len(),
            address_name(*address)
        )
    }
}
