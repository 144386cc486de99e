//! What a flat panel shows of the link's frames (P&D §5.4).

use crate::finding::{Finding, Ledger, Place};
use crate::monitor::conclusion::SHORT;
use crate::words::counted;
use crate::{Frame, Panel, Picture};

/// The frames over which a dual-scan panel makes its grey levels, unless the user says otherwise.
pub(crate) const DEFAULT_FRAMES: u32 = 16;

pub(crate) struct PanelView {
    panel: Panel,
    cycle_frames: u32,
    /// The whole pictures so far.
    count: u64,
    /// The first frame of this cycle, and in how many of them each sub-pixel was on.
    first: Option<Frame>,
    on_frames: Vec<[u32; 3]>,
    frames: u32,
}

impl PanelView {
    pub fn new(panel: Panel, cycle_frames: u32) -> Self {
        Self {
            panel,
            cycle_frames: cycle_frames.max(1),
            count: 0,
            first: None,
            on_frames: Vec::new(),
            frames: 0,
        }
    }

    /// The levels by which a picture that is shown may differ from the one that was meant.
    pub fn slack_levels(&self) -> u32 {
        if self.panel.is_dual_scan() { 255_u32.div_ceil(2 * self.cycle_frames) } else { 0 }
    }

    /// Takes a frame of the link, and returns the panel's picture when one is complete.
    pub fn take(&mut self, frame: Frame) -> Option<Frame> {
        let (panel, link) = (self.panel, &frame.picture);
        let inputs =
            |x, y| link.pixel(x, y).map_or(0, |[red, green, blue]| u32::from_be_bytes([0, red, green, blue]));
        if !panel.is_dual_scan() {
            return Some(Frame {
                picture: Picture::from_fn(link.width(), link.height(), |x, y| panel.tft_pixel(inputs(x, y))),
                ..frame
            });
        }
        let (width, half) = (panel.width(link.width()), link.height());
        let same_size =
            |first: &Frame| (first.picture.width(), first.picture.height()) == (link.width(), half);
        if !self.first.as_ref().is_some_and(same_size) {
            (self.first, self.frames) = (Some(frame.clone()), 0);
            self.on_frames = vec![[0; 3]; 2 * width as usize * half as usize];
        }
        for (y, transfer) in (0..half).flat_map(|y| (0..link.width()).map(move |transfer| (y, transfer))) {
            let on = (0..24)
                .filter(|bit| inputs(transfer, y) >> bit & 1 == 1)
                .filter_map(|bit| panel.sub_pixel(transfer, bit));
            for pixel in on.filter(|pixel| pixel.column < width) {
                let row = y + if pixel.lower { half } else { 0 };
                self.on_frames[row as usize * width as usize + pixel.column as usize][pixel.colour] += 1;
            }
        }
        self.frames += 1;
        (self.frames == self.cycle_frames).then(|| self.average())?
    }

    /// The average of the frames at hand, if they are all that there is.
    pub fn finish(&mut self, ledger: &mut Ledger) -> Option<Frame> {
        let frame = (self.count == 0).then(|| self.average())??;
        let message = format!(
            "the picture is the average of {}, not {}, so its grey levels are coarse",
            counted(self.frames, "frame"),
            self.cycle_frames
        );
        let finding = Finding::new(&SHORT, Place::since(frame.time_s), message);
        ledger
            .add(finding.help("simulate for longer, or give the controller's own cycle with --panel-frames"));
        Some(frame)
    }

    fn average(&mut self) -> Option<Frame> {
        let first = self.first.take()?;
        let level = |on: u32| ((on * 255 + self.frames / 2) / self.frames) as u8;
        let picture = Picture::from_rows(
            self.panel.width(first.picture.width()) as usize,
            self.on_frames.iter().map(|on| on.map(level)).collect(),
        );
        let frame = Frame {
            index: self.count,
            whole: first.whole && self.frames == self.cycle_frames,
            picture,
            ..first
        };
        self.count += u64::from(frame.whole);
        Some(frame)
    }
}
