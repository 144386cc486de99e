//! The list of tabled modes.

use plugdisplay_core::timing::{catalogue, ibm};

use super::{Entry, Raster, Summary, sign};
use crate::terminal::table;

/// The tabled modes and XGA-2 rows that have every word of `filter`; all of them if it is empty.
///
/// A word may be any part of the name, the standard, the size and rate (`800x600@72`, `1080p60`) or
/// the aspect ratio. Letter case does not matter.
pub fn list(filter: &str) -> Vec<Entry> {
    let plain = |text: &str| text.to_lowercase().replace('×', "x");
    let filter = plain(filter);
    let entries = catalogue().map(Entry::Mode).chain(ibm::XGA2_RATES.iter().map(Entry::Xga2));
    entries
        .filter(|entry| {
            let names = plain(&searchable(&entry.summary()));
            filter.split_whitespace().all(|word| names.contains(word))
        })
        .collect()
}

fn searchable(summary: &Summary) -> String {
    let Summary { name, spec, clause, height, aspect, field_rate_hz, .. } = summary;
    let (size, scan) = (summary.size(), if summary.interlaced() { 'i' } else { 'p' });
    let aspect = aspect.as_deref().unwrap_or_default();
    // Names round a rate either way: 59.94 Hz is "60", and 72.81 Hz is "72".
    let rates = [field_rate_hz.round(), field_rate_hz.floor(), (field_rate_hz * 100.0).round() / 100.0];
    let sizes = rates.map(|rate| format!("{size}@{rate} {height}{scan}{rate}")).join(" ");
    format!("{name} {spec} {clause} {aspect} {sizes}")
}

/// A line for each entry, under a heading, with ANSI styles.
pub fn list_text(entries: &[Entry]) -> String {
    let row = |entry: &Entry| {
        let summary = entry.summary();
        let (totals, polarities) = match summary.raster {
            Raster::Whole(timing) => (
                format!("{}×{}", timing.h.total(), timing.frame_lines()),
                format!("{} {}", sign(timing.h.positive), sign(timing.v.positive)),
            ),
            Raster::ClockOnly { .. } => Default::default(),
        };
        [
            summary.spec.clone(),
            summary.size(),
            format!("{:.2}", summary.field_rate_hz),
            format!("{:.2}", summary.line_rate_hz / 1e3),
            format!("{:.3}", summary.pixel_clock_hz() as f64 / 1e6),
            totals,
            polarities,
            remarks(entry),
        ]
    };
    let rows: Vec<_> = entries.iter().map(row).collect();
    table("", "<<>>><<<", ["mode", "size", "Hz", "kHz", "MHz", "total", "H V", ""], &rows)
}

/// What tells an entry from its neighbours.
fn remarks(entry: &Entry) -> String {
    match entry {
        Entry::Mode(mode) => {
            let aspect = mode.id.aspect().map(|aspect| aspect.to_string()).unwrap_or_default();
            let reduced = mode.id.dmt().is_some_and(|entry| entry.reduced_blanking.is_some());
            if reduced { aspect + " RB" } else { aspect }
        }
        Entry::Xga2(rates) => {
            rates.mode().map_or("rates only".to_owned(), |mode| format!("as {}", mode.id.spec()))
        }
    }
}
