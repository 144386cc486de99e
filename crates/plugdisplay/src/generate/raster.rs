//! The raster, a line at a time: colours, DE and syncs, with the faults that lie in them.

use plugdisplay_core::panel::{self, SubPixel};

use super::plan::{Part, Plan};
use crate::monitor::{content, lines, power, standard, stereo};
use crate::receive::tmds::{control, decode};
use crate::timing::Scan;
use crate::{Profile, Rule, expect, link};

/// Blank lines before the first vertical blanking, so that no sync edge opens the signal.
const LEAD_IN_LINES: u32 = 4;
const STUCK_DE_CLOCKS: usize = 8100;

const CTL0: u8 = 1;
const CTL1: u8 = 1 << 1;
pub(super) const CTL3: u8 = 1 << 3;

/// The transmitter's inputs for one clock. Syncs are levels on the wire.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pixel {
    pub rgb: [u8; 3],
    pub de: bool,
    pub hsync: bool,
    pub vsync: bool,
    /// CTL0 in bit 0 to CTL3, which is stereo sync.
    pub ctl: u8,
    pub unknown: bool,
}

/// One line, from its first pixel through its blanking.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    /// −1 for the blanking that leads in.
    pub frame: i64,
    /// The row of the picture that it shows, and the one that the next line shows.
    pub row: Option<u32>,
    pub next_row: Option<u32>,
    pub next_frame: i64,
    /// It is the first line of a vertical blanking.
    pub opens_blanking: bool,
    pub pixels: Vec<Pixel>,
}

/// Calls `send` with each line of `part`.
pub(super) fn scan<E>(
    plan: &Plan,
    part: &Part,
    is_last: bool,
    mut send: impl FnMut(&Line) -> Result<(), E>,
) -> Result<(), E> {
    let scanner = Scanner::new(plan, part);
    let frame_lines = part.timing.frame_lines();
    let asleep_frames = if is_last && plan.faults.has(&power::DPMS) { 2 } else { 0 };
    let last_blanking = scanner.field_starts.last().map_or(0, |start| start + part.timing.v.active);
    let (mut line, mut stuck_clocks) = (Line::default(), 0);
    for frame in -1..i64::from(part.frames) + asleep_frames {
        for number in if frame < 0 { last_blanking.saturating_sub(LEAD_IN_LINES) } else { 0 }..frame_lines {
            scanner.draw(frame, number, &mut line);
            scanner.spoil(&mut line, &mut stuck_clocks);
            send(&line)?;
        }
    }
    Ok(())
}

struct Scanner<'a> {
    plan: &'a Plan,
    part: &'a Part,
    /// The first line of each field.
    field_starts: Vec<u32>,
    /// For each field, in pixels from the frame's start: where the Vsync after it starts, and where stereo
    /// sync changes.
    vsync_starts: Vec<i64>,
    stereo_edges: Vec<i64>,
}

impl<'a> Scanner<'a> {
    fn new(plan: &'a Plan, part: &'a Part) -> Self {
        let (timing, has) = (&part.timing, |rule: &Rule| plan.faults.has(rule));
        let (h, v, line) = (timing.h, timing.v, i64::from(timing.h.total()));
        let field_starts = match timing.scan {
            Scan::Interlaced => vec![0, v.total() + 1],
            Scan::InterlacedWholeLines => vec![0, v.total()],
            _ => vec![0],
        };
        let vsync_start = |&start: &u32| {
            let lines = if has(&content::IN_PICTURE) { v.active - 3 } else { v.active + v.front };
            let half_line = if timing.scan == Scan::Interlaced && start == 0 { line / 2 } else { 0 };
            let phase = if has(&standard::VSYNC_PHASE) { h.sync } else { 0 };
            (i64::from(start + lines) - 1) * line + i64::from(h.active + h.front + phase) + half_line
        };
        let vsync_starts: Vec<i64> = field_starts.iter().map(vsync_start).collect();
        let after_line =
            |start: u32, lines: u32| i64::from(start + lines - 1) * line + i64::from(h.active) + 1;
        let stereo_edge = |(&start, &vsync_start): (&u32, &i64)| match plan.signal.profile {
            _ if has(&stereo::EDGE) => after_line(start, v.active / 2),
            Profile::PndA => vsync_start,
            _ => after_line(start, v.active),
        };
        let stereo_edges = field_starts.iter().zip(&vsync_starts).map(stereo_edge).collect();
        Self { plan, part, field_starts, vsync_starts, stereo_edges }
    }

    fn row(&self, frame: i64, number: u32) -> Option<u32> {
        let fields = self.field_starts.len() as u32;
        let in_field = |(field, start): (u32, &u32)| {
            number
                .checked_sub(*start)
                .filter(|&row| row < self.part.timing.v.active)
                .map(|row| row * fields + field)
        };
        (0..)
            .zip(&self.field_starts)
            .find_map(in_field)
            .filter(|_| (0..i64::from(self.part.frames)).contains(&frame))
    }

    /// Fields since the first picture, counted as stereo sync steps from eye to eye.
    fn stereo_steps(&self, frame: i64, at: i64) -> i64 {
        let fields = frame * self.field_starts.len() as i64
            + self.stereo_edges.iter().filter(|&&edge| edge <= at).count() as i64;
        fields.div_euclid(if self.plan.faults.has(&stereo::DUTY) { 2 } else { 1 })
    }

    fn has_vsync(&self, frame: i64, field: usize) -> bool {
        let faults = &self.plan.faults;
        frame < i64::from(self.part.frames)
            && !((frame, field) == (2, 0) && faults.has(&content::MISSING_VSYNC)
                || frame >= 2 && faults.has(&power::NOT_BLANKED))
    }

    fn draw(&self, frame: i64, number: u32, line: &mut Line) {
        let (timing, signal) = (&self.part.timing, &self.plan.signal);
        let (h, length) = (timing.h, i64::from(timing.h.total()));
        let (next_frame, next_number) =
            if number + 1 == timing.frame_lines() { (frame + 1, 0) } else { (frame, number + 1) };
        (line.frame, line.row, line.next_frame, line.next_row) =
            (frame, self.row(frame, number), next_frame, self.row(next_frame, next_number));
        line.opens_blanking = self.field_starts.iter().any(|start| number == start + timing.v.active);

        let start = i64::from(number) * length;
        let awake = frame < i64::from(self.part.frames);
        let idle_ctl = if self.plan.faults.has(&link::CONTROL_SIGNALS) { CTL1 } else { 0 };
        let blank =
            Pixel { hsync: !h.positive, vsync: !timing.v.positive, ctl: idle_ctl, ..Pixel::default() };
        line.pixels.clear();
        line.pixels.resize(length as usize, blank);
        let pulse = (h.active + h.front) as usize..(h.total() - h.back) as usize;
        line.pixels[pulse].iter_mut().filter(|_| awake).for_each(|pixel| pixel.hsync = h.positive);
        for (_, vsync_start) in
            self.vsync_starts.iter().enumerate().filter(|(field, _)| self.has_vsync(frame, *field))
        {
            let [from, to] = [0, i64::from(timing.v.sync) * length]
                .map(|offset| (vsync_start + offset - start).clamp(0, length) as usize);
            line.pixels[from..to].iter_mut().for_each(|pixel| pixel.vsync = timing.v.positive);
        }
        if signal.stereo {
            let left_eye = |(_, at): &(&mut Pixel, i64)| self.stereo_steps(frame, *at) % 2 == 0;
            line.pixels.iter_mut().zip(start..).filter(left_eye).for_each(|(pixel, _)| pixel.ctl |= CTL3);
        }
        if let Some(row) = line.row {
            let eye = usize::from(signal.stereo && self.stereo_steps(frame, start) % 2 != 0);
            for (pixel, column) in line.pixels.iter_mut().zip(0..h.active) {
                (pixel.rgb, pixel.de) = (self.colour(eye, frame as u32, row, column), true);
            }
        }
    }

    fn colour(&self, eye: usize, frame: u32, row: u32, column: u32) -> [u8; 3] {
        let (picture, signal) = (&self.part.pictures[eye], &self.plan.signal);
        let pixel = |x, y| picture.pixel(x, y).unwrap_or_default();
        let inputs = match signal.panel {
            None => return pixel(column, row),
            Some(panel) if panel.is_dual_scan() => {
                panel.dstn_inputs(column, |SubPixel { lower, column, colour }| {
                    let y = row + if lower { picture.height() / 2 } else { 0 };
                    panel::is_on(
                        pixel(column, y)[colour],
                        frame,
                        3 * column + 7 * y + 5 * colour as u32,
                        signal.panel_frames,
                    )
                })
            }
            Some(panel) => panel.tft_inputs(pixel(column, row)),
        };
        let [_, red, green, blue] = inputs.to_be_bytes();
        [red, green, blue]
    }

    fn spoil(&self, line: &mut Line, stuck_clocks: &mut usize) {
        let (faults, timing) = (&self.plan.faults, &self.part.timing);
        let (frame, row, pixels, blanking) =
            (line.frame, line.row, &mut line.pixels, timing.h.active as usize);
        let here = |rule: &Rule| faults.in_row(rule, frame, row);
        faults
            .columns(&expect::MISMATCH, frame, row)
            .for_each(|x| pixels[x].rgb = pixels[x].rgb.map(|level| !level));
        faults.columns(&content::UNKNOWN_VALUE, frame, row).for_each(|x| pixels[x].unknown = true);
        // At a line's very edge it would only make the line shorter.
        faults.columns(&decode::DE_LOW, frame, row).for_each(|x| pixels[x.clamp(1, blanking - 2)].de = false);
        if here(&content::IN_BLANKING) {
            pixels[blanking + 2].rgb = [255; 3];
        }
        if here(&content::GLITCH) {
            pixels[blanking + 4..blanking + 6].iter_mut().for_each(|pixel| pixel.vsync = !pixel.vsync);
        }
        if here(&lines::MISSING_HSYNC) {
            pixels.iter_mut().for_each(|pixel| pixel.hsync = !timing.h.positive);
        }
        for (rule, signal, offset) in [(&control::PLL_SYNC, CTL0, 2), (&control::SYNC_SPACING, CTL1, 0)] {
            pixels[blanking..]
                .iter_mut()
                .skip(offset)
                .take(4)
                .filter(|_| here(rule))
                .for_each(|pixel| pixel.ctl |= signal);
        }
        if here(&lines::UNSTABLE) {
            pixels.extend(pixels.last().copied());
        }
        if here(&decode::DE_HIGH) {
            *stuck_clocks = STUCK_DE_CLOCKS;
        }
        pixels.iter_mut().take(*stuck_clocks).for_each(|pixel| pixel.de = true);
        *stuck_clocks = stuck_clocks.saturating_sub(pixels.len());
    }
}
