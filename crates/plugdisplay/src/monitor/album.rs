//! Keeps a few rasters, and the clocks around each finding's first place, for a page to show.

use std::collections::VecDeque;

use super::field::{Field, Layout};
use crate::Finding;
use crate::report::evidence::{Evidence, Excerpt, Png, Raster, Region, Spot};
use crate::stream::Sample;

const MOST_MARKED_RASTERS: usize = 3;
const RASTER_BYTES: usize = 300_000;
/// Twice the raster of 4096×2160.
const MOST_RASTER_CLOCKS: usize = 1 << 25;
/// How much is drawn of the time after all syncs have stopped.
const IDLE_ROWS: usize = 64;
const EXCERPT_REACH_CLOCKS: usize = 8;
const GREY: [u8; 4] = [128, 128, 128, 255];

#[derive(Default)]
pub(super) struct Album {
    evidence: Evidence,
    shown_rules: Vec<&'static str>,
    /// For when no finding marks a complete field, and whether it is one.
    unmarked: Option<(Raster, bool)>,
    has_complete: bool,
    /// The TMDS words of the samples from `first_word` on.
    words: VecDeque<[u16; 3]>,
    first_word: u64,
}

impl Album {
    pub fn take_words(&mut self, [blue, green, red]: [&[u16]; 3]) {
        self.words.extend(blue.iter().zip(green).zip(red).map(|((&blue, &green), &red)| [blue, green, red]));
    }

    pub fn forget_before(&mut self, sample: u64) {
        let count = sample.saturating_sub(self.first_word).min(self.words.len() as u64);
        self.words.drain(..count as usize);
        self.first_word += count;
    }

    pub fn observe<'f>(
        &mut self,
        field: &Field,
        layout: &Layout,
        frame: Option<u64>,
        findings: impl Iterator<Item = &'f mut Finding>,
    ) {
        let (segment, length, raster) = (&field.segment, field.lines.length, self.evidence.rasters.len());
        let (mut starts, mut is_marked) = (row_starts(field), false);
        let mut last_row = locate(&starts, segment.changes.last().map_or(0, |&(at, _)| at as i64), length).1;
        let fits = starts.len() * length <= MOST_RASTER_CLOCKS;
        for finding in findings {
            let index = finding.first.sample.and_then(|sample| sample.checked_sub(segment.start));
            let is_new =
                |index: &u64| *index <= segment.len as u64 && !self.shown_rules.contains(&finding.rule);
            let Some(index) = index.filter(is_new) else { continue };
            self.shown_rules.push(finding.rule);
            finding.first.excerpt = Some(self.evidence.excerpts.len());
            self.evidence.excerpts.push(self.excerpt(field, index as usize));
            if fits && raster < MOST_MARKED_RASTERS {
                let (column, row) = locate(&starts, index as i64, length);
                (finding.first.spot, is_marked) = (Some(Spot { raster, column, row }), true);
                last_row = last_row.max(row);
            }
        }
        if !field.is_complete() {
            starts.truncate(last_row as usize + IDLE_ROWS);
        }
        let is_better =
            self.unmarked.as_ref().is_none_or(|(_, is_complete)| field.is_complete() && !is_complete);
        if is_marked {
            self.evidence.rasters.push(draw(field, layout, frame, &starts));
            self.has_complete |= field.is_complete();
        } else if fits && is_better && !self.has_complete {
            self.unmarked = Some((draw(field, layout, frame, &starts), field.is_complete()));
        }
    }

    fn excerpt(&self, field: &Field, index: usize) -> Excerpt {
        let segment = &field.segment;
        let clocks = index.saturating_sub(EXCERPT_REACH_CLOCKS)
            ..segment.samples.len().min(index + EXCERPT_REACH_CLOCKS + 1);
        let word = |at: usize| {
            self.words.get((segment.start + at as u64).checked_sub(self.first_word)? as usize).copied()
        };
        Excerpt {
            samples: segment.samples[clocks.clone()].to_vec(),
            centre: index - clocks.start,
            words: clocks.map(word).collect::<Option<_>>().unwrap_or_default(),
            has_de: !field.lines.runs.is_empty(),
        }
    }

    pub fn finish(mut self) -> Evidence {
        let adds = |(_, is_complete): &(Raster, bool)| {
            self.evidence.rasters.is_empty() || *is_complete && !self.has_complete
        };
        let unmarked = self.unmarked.take().filter(adds);
        self.evidence.rasters.extend(unmarked.map(|(raster, _)| raster));
        self.evidence
    }
}

/// Each leading edge of Hsync, and where one was due. The first may lie before the field.
fn row_starts(Field { segment, lines, .. }: &Field) -> Vec<i64> {
    let length = lines.length as i64;
    let first = lines.leads.first().copied().or(lines.runs.first().map(|run| run.start)).unwrap_or(0) as i64;
    let next = |&start: &i64| {
        let lead = lines.leads.get(lines.leads.partition_point(|&lead| lead as i64 <= start + length / 2));
        let next = lead
            .map(|&lead| lead as i64)
            .filter(|lead| lead - start < length * 3 / 2)
            .unwrap_or(start + length);
        (next < segment.len as i64).then_some(next)
    };
    std::iter::successors(Some(-(-first).rem_euclid(length)), next).collect()
}

fn locate(starts: &[i64], index: i64, length: usize) -> (u32, u32) {
    let row = starts.partition_point(|&start| start <= index).saturating_sub(1);
    ((index - starts[row]).clamp(0, length as i64 - 1) as u32, row as u32)
}

fn draw(field: &Field, layout: &Layout, frame: Option<u64>, starts: &[i64]) -> Raster {
    let (segment, length) = (&field.segment, field.lines.length);
    let (mut is_seen, has_de) = ([false; Region::ALL.len()], !field.lines.runs.is_empty());
    let mut window_rows = layout.starts.iter().peekable();
    let mut colour = |index: i64, end: i64| {
        while window_rows.next_if(|&&start| start + layout.width as i64 <= index).is_some() {}
        let in_window = !has_de && window_rows.peek().is_some_and(|&&start| start <= index);
        let region = match segment.samples.get(index as usize).filter(|_| index < end) {
            Some(sample) if in_window || sample.flags & Sample::DE != 0 => {
                let [red, green, blue] = if sample.flags & Sample::UNKNOWN_COLOUR == 0 {
                    sample.rgb
                } else {
                    super::display::UNKNOWN_COLOUR
                };
                return [red, green, blue, 255];
            }
            Some(&sample) => region(sample, field),
            None => Region::Unseen,
        };
        is_seen[region as usize] = true;
        region.colour()
    };
    let mut pixels = Vec::with_capacity(starts.len() * length);
    for (&start, end) in starts.iter().zip(starts[1..].iter().copied().chain([segment.len as i64])) {
        pixels.extend((start..start + length as i64).map(|index| colour(index, end)));
    }
    let whole = Png::new(&pixels, length, usize::MAX);
    let is_greyed = whole.bytes.len() > RASTER_BYTES;
    let png = if is_greyed {
        pixels.iter_mut().filter(|pixel| pixel[3] == 255).for_each(|pixel| *pixel = GREY);
        Png::new(&pixels, length, RASTER_BYTES)
    } else {
        whole
    };
    let regions = Region::ALL.into_iter().filter(|&region| is_seen[region as usize]).collect();
    let origin = layout.starts.first().map_or((0, 0), |&start| locate(starts, start, length));
    let clock_s = 1.0 / field.syncs.pixel_clock_hz;
    let rows_s = starts
        .iter()
        .map(|&start| segment.time_s(start.max(0) as usize) + start.min(0) as f64 * clock_s)
        .collect();
    Raster { png, frame, origin, rows_s, clock_s, regions, is_greyed }
}

fn region(sample: Sample, field: &Field) -> Region {
    let is_asserted = |flag: u8, positive: Option<bool>| positive == Some(sample.flags & flag != 0);
    match (
        is_asserted(Sample::HSYNC, field.syncs.h.positive),
        is_asserted(Sample::VSYNC, field.syncs.v.positive),
    ) {
        _ if sample.flags & Sample::GUARD_BAND != 0 => Region::GuardBand,
        (true, _) if sample.flags & Sample::ISLAND != 0 => Region::IslandInHsync,
        _ if sample.flags & Sample::ISLAND != 0 => Region::Island,
        (true, true) => Region::BothSyncs,
        (true, false) => Region::Hsync,
        (false, true) => Region::Vsync,
        (false, false) if sample.is_lit() => Region::LitBlanking,
        (false, false) => Region::Blanking,
    }
}
