//! Fields to pictures: cuts out the rows, turns YCbCr into RGB, and weaves interlaced fields.

use plugdisplay_core::hdmi::{Avi, Colorimetry, PixelFormat};

use super::field::{Field, Layout};
use crate::picture::{Frame, Picture};
use crate::stream::Sample;

pub(super) const UNKNOWN_COLOUR: [u8; 3] = [255, 0, 255];

#[derive(Default)]
pub(super) struct Display {
    /// The frames shown and not yet taken.
    pub frames: Vec<Frame>,
    /// The whole frames so far.
    pub count: u64,
    pub avi: Option<Avi>,
    pub anything_lit: bool,
    upper_field: Option<Frame>,
    /// The tallest part of a picture, kept until a whole one comes.
    best_part: Option<Frame>,
}

impl Display {
    /// Shows a field. Its picture is built only if `wanted`; a count needs none.
    pub fn show(&mut self, field: &Field, layout: &Layout, wanted: bool) {
        let upper = self.upper_field.take();
        let Some(&first) = layout.starts.first().filter(|_| layout.width > 0) else { return };
        let row =
            |start: &i64| field.segment.samples.iter().skip((*start).max(0) as usize).take(layout.width);
        self.anything_lit =
            self.anything_lit || layout.starts.iter().any(|start| row(start).any(|sample| sample.is_lit()));
        if !layout.whole && self.count > 0 {
            return;
        }
        let picture = if wanted || self.count == 0 {
            self.picture(field, layout)
        } else {
            Picture::from_rows(0, Vec::new())
        };
        let mut frame = Frame {
            index: self.count,
            time_s: field.segment.time_s(first.max(0) as usize),
            whole: false,
            picture,
        };
        if layout.whole && layout.measured.interlaced && !field.is_lower() {
            self.upper_field = Some(frame.clone());
        } else if layout.whole && layout.measured.interlaced {
            if let Some(upper) = upper.filter(|upper| upper.picture.width() == frame.picture.width()) {
                let rows =
                    upper.picture.rows().zip(frame.picture.rows()).flat_map(|(upper, lower)| [upper, lower]);
                let picture = Picture::from_rows(layout.width, rows.flatten().copied().collect());
                frame = Frame { whole: true, picture, ..upper };
            }
        } else {
            frame.whole = layout.whole;
        }
        if frame.whole {
            self.count += 1;
            self.best_part = None;
            self.frames.extend(wanted.then_some(frame));
        } else if self.count == 0
            && self.best_part.as_ref().is_none_or(|best| best.picture.height() < frame.picture.height())
        {
            self.best_part = Some(frame);
        }
    }

    /// Shows the best part of a picture if no whole one came, and says how many lines it has.
    pub fn finish(&mut self) -> Option<u32> {
        let part = self.best_part.take()?;
        let lines = part.picture.height();
        self.frames.push(part);
        Some(lines)
    }

    fn picture(&self, field: &Field, layout: &Layout) -> Picture {
        let mut pixels = Vec::with_capacity(layout.width * layout.starts.len());
        let height = layout.measured.height().unwrap_or(layout.starts.len() as u32);
        let mut whole_row = vec![[0; 3]; layout.width];
        for &start in &layout.starts {
            whole_row.fill([0; 3]);
            let row = &mut whole_row[(-start).clamp(0, layout.width as i64) as usize..];
            let samples = &field.segment.samples[start.max(0) as usize..];
            let flags = Sample::copy_colours(samples, row);
            if let Some(avi) =
                self.avi.filter(|avi| matches!(avi.format, PixelFormat::Ycbcr422 | PixelFormat::Ycbcr444))
            {
                to_rgb(row, &avi, height);
            }
            if flags & Sample::UNKNOWN_COLOUR != 0 {
                let unknown = row
                    .iter_mut()
                    .zip(samples)
                    .filter(|(_, sample)| sample.flags & Sample::UNKNOWN_COLOUR != 0);
                unknown.for_each(|(pixel, _)| *pixel = UNKNOWN_COLOUR);
            }
            pixels.extend_from_slice(&whole_row);
        }
        Picture::from_rows(layout.width, pixels)
    }
}

/// The lanes hold Cr, Y and Cb where RGB has red, green and blue. In 4:2:2, red's lane holds Cb and Cr
/// in turn (HDMI 1.4 §6.5).
fn to_rgb(row: &mut [[u8; 3]], avi: &Avi, height: u32) {
    // CTA-861 §5.1: standard definition is BT.601 unless the source says otherwise.
    let by_size = if height <= 576 { Colorimetry::Bt601 } else { Colorimetry::Bt709 };
    let (red_share, blue_share) = avi.colorimetry.unwrap_or(by_size).luma_weights();
    let (black, luma_span, chroma_span) =
        if avi.ycc_full_range { (0.0, 255.0, 255.0) } else { (16.0, 219.0, 224.0) };
    let times_sent = usize::from(avi.times_sent);
    for pair in row.chunks_mut(2 * times_sent) {
        let shared = (avi.format == PixelFormat::Ycbcr422)
            .then(|| (pair[0][0], pair.get(times_sent).map_or(128, |pixel| pixel[0])));
        for pixel in pair {
            let (cb, cr) = shared.unwrap_or((pixel[2], pixel[0]));
            let luma = (f32::from(pixel[1]) - black) / luma_span;
            let red = luma + 2.0 * (1.0 - red_share) * (f32::from(cr) - 128.0) / chroma_span;
            let blue = luma + 2.0 * (1.0 - blue_share) * (f32::from(cb) - 128.0) / chroma_span;
            let green = (luma - red_share * red - blue_share * blue) / (1.0 - red_share - blue_share);
            *pixel = [red, green, blue].map(|level| (level * 255.0).round() as u8);
        }
    }
}
