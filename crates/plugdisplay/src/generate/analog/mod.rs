//! Voltages in place of logic: a few lines of TMDS or analogue video, for a viewer or for SPICE.

mod render;
mod television;

use std::io::{self, Write};

use super::FileFormat;
use super::plan::Plan;
use super::wires::Step;
use crate::bench::LevelStandard;
use crate::cable::Model;
use crate::{Error, Link};
use render::Renderer;

/// About 2 GB as CSV.
const MOST_SAMPLES: f64 = 3e7;
/// What TMDS is terminated to (P&D §6.1), and what the syncs swing to.
const SUPPLY_V: f32 = 3.3;
/// 10 nF between 100 Ω and 50 Ω (P&D Table 6-4).
const COUPLING_S: f64 = 10e-9 * 150.0;

/// What the pins of analogue video carry (P&D-A §2.5).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Red, green and blue.
    #[default]
    Rgb,
    /// Brightness alone.
    Mono,
    /// NTSC or PAL on one wire.
    Composite,
    /// NTSC or PAL as luma and chroma.
    Yc,
}

impl Encoding {
    /// Every encoding, under the name that users type.
    pub const NAMED: &[(&str, Self)] =
        &[("rgb", Self::Rgb), ("mono", Self::Mono), ("composite", Self::Composite), ("yc", Self::Yc)];
}

/// The electrical side of `tmds-analog` and `vga-analog`. `None` is the default that each field names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Analog {
    /// The lines from the one before the picture: 8. A frame's lines or more start with the blanking before it.
    pub lines: Option<u32>,
    /// 8 samples a bit or a pixel.
    pub sample_rate_hz: Option<f64>,
    /// Of each TMDS wire: 0.5 V.
    pub swing_v: Option<f64>,
    /// From 20 to 80 %: 300 ps or 0.3 of a bit if that is less, or 0.15 of a pixel.
    pub edge_s: Option<f64>,
    /// Through capacitors.
    pub ac_coupled: bool,
    /// VESA, which has separate syncs; for television, that of NTSC or PAL.
    pub levels: Option<LevelStandard>,
    /// What analogue video's pins carry.
    pub encoding: Encoding,
    /// Gaussian, rms, on each wire.
    pub noise_v: f64,
    /// Gaussian, rms, on each edge.
    pub jitter_s: f64,
    /// Between the source and the samples.
    pub cable: Option<Model>,
}

/// An [`Analog`] that fits its signal, with its defaults filled in.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub link: Link,
    pub lines: u32,
    /// The length of a bit or a pixel.
    step_s: f64,
    pub sample_s: f64,
    edge_s: f64,
}

impl Output {
    pub fn new(link: Link, plan: &Plan, format: FileFormat) -> Result<Self, Error> {
        let (analog, timing, is_tmds) =
            (&plan.signal.analog, &plan.parts[0].timing, link == Link::TmdsAnalog);
        let step_s = if is_tmds { 0.1 } else { 1.0 } / timing.pixel_clock_hz as f64;
        let edge_s =
            analog.edge_s.unwrap_or(if is_tmds { 300e-12_f64.min(0.3 * step_s) } else { 0.15 * step_s });
        let output = Self {
            link,
            lines: analog.lines.unwrap_or(8),
            step_s,
            sample_s: analog.sample_rate_hz.map_or(step_s / 8.0, f64::recip),
            edge_s,
        };
        let (samples, is_television) = (
            f64::from(output.lines) / timing.line_rate_hz() / output.sample_s,
            matches!(analog.encoding, Encoding::Composite | Encoding::Yc),
        );
        let conflicts = [
            (!matches!(format, FileFormat::Csv | FileFormat::Pwl), "voltages are written as .csv or .pwl"),
            (
                !plan.signal.faults.is_empty() || plan.signal.stereo && !is_tmds,
                "--fault needs a link of logic, and so does VGA's --stereo",
            ),
            (
                !(16.0..=MOST_SAMPLES).contains(&samples),
                "--lines and --sample-rate must make from 16 to 30 million samples",
            ),
            (
                f64::from(output.lines) / timing.line_rate_hz() / step_s > MOST_SAMPLES,
                "--lines may hold 30 million bits or pixels at most",
            ),
            (
                output.lines > plan.parts[0].frames.saturating_mul(timing.frame_lines()),
                "--lines asks for more than the frames have; raise --frames",
            ),
            (
                !(0.0..=4.0 * step_s).contains(&edge_s) || !(0.0..=step_s).contains(&analog.jitter_s),
                "--edge may be up to four bits or pixels, and --jitter up to one; write them as 300p or 2n",
            ),
            (
                !(0.0..=2.0).contains(&analog.noise_v)
                    || !(0.0..=2.0).contains(&analog.swing_v.unwrap_or(0.5)),
                "--noise and --swing may be up to 2 V; write them as 10m or 0.5",
            ),
            (
                is_tmds && (analog.levels.is_some() || analog.encoding != Encoding::Rgb),
                "--levels and --encoding are for vga-analog",
            ),
            (
                !is_tmds && analog.swing_v.is_some(),
                "--swing is for tmds-analog; analogue video takes --levels",
            ),
            (
                is_television && television::System::of(timing).is_none(),
                "composite and Y/C need NTSC or PAL timing: --mode vic:6 or vic:21",
            ),
            (
                is_television && analog.levels == Some(LevelStandard::Vesa),
                "VESA levels have no sync on video, which composite and Y/C need",
            ),
        ];
        if let Some((_, why)) = conflicts.iter().find(|(is_so, _)| *is_so) {
            return Err(Error::generate(why));
        }
        analog.cable.iter().try_for_each(|cable| cable.transfer(None).map(drop)).map_err(Error::generate)?;
        Ok(output)
    }

    /// `steps` are those of the link's logic form.
    pub fn write(&self, plan: &Plan, steps: &[Step], format: FileFormat, out: impl Write) -> io::Result<()> {
        let analog = &plan.signal.analog;
        let mut renderer = Renderer {
            step_s: self.step_s,
            sample_s: self.sample_s,
            edge_s: self.edge_s,
            jitter_s: analog.jitter_s,
            seed: plan.signal.seed,
        };
        let mut wires = if self.link == Link::TmdsAnalog {
            self.tmds(plan, steps, &mut renderer)
        } else {
            self.video(plan, steps, &mut renderer)
        }?;
        wires.iter_mut().for_each(|(_, volts)| renderer.add_noise(volts, analog.noise_v));
        if format == FileFormat::Pwl {
            render::write_pwl(&wires, self.sample_s, out)
        } else {
            render::write_csv(&wires, self.sample_s, out)
        }
    }

    fn through_cable(&self, analog: &Analog, volts: &mut [f32]) -> io::Result<()> {
        if let Some(cable) = &analog.cable {
            let transfer = cable
                .transfer((self.link == Link::TmdsAnalog).then_some(0.1 / self.step_s))
                .map_err(io::Error::other)?;
            crate::cable::filter(volts, self.sample_s, &transfer);
        }
        Ok(())
    }

    fn tmds(
        &self,
        plan: &Plan,
        steps: &[Step],
        renderer: &mut Renderer,
    ) -> io::Result<Vec<(String, Vec<f32>)>> {
        let analog = &plan.signal.analog;
        let (half_v, mut wires) = (analog.swing_v.unwrap_or(0.5) as f32 / 2.0, Vec::new());
        for (bit, name) in ["d0", "d1", "d2", "clk"].into_iter().enumerate() {
            let mut volts = renderer
                .render(steps.iter().map(|step| if step.value >> bit & 1 == 1 { half_v } else { -half_v }));
            if analog.ac_coupled {
                render::couple(&mut volts, self.sample_s / COUPLING_S);
            }
            self.through_cable(analog, &mut volts)?;
            // A driver only sinks current; behind a capacitor the wire swings about the termination's voltage.
            let middle_v = if analog.ac_coupled { SUPPLY_V } else { SUPPLY_V - half_v };
            wires.extend([("p", 1.0), ("n", -1.0)].map(|(wire, sign)| {
                (format!("{name}_{wire}"), volts.iter().map(|volts| middle_v + sign * volts).collect())
            }));
        }
        Ok(wires)
    }

    fn video(
        &self,
        plan: &Plan,
        steps: &[Step],
        renderer: &mut Renderer,
    ) -> io::Result<Vec<(String, Vec<f32>)>> {
        let (analog, timing) = (&plan.signal.analog, &plan.parts[0].timing);
        let system = television::System::of(timing)
            .filter(|_| matches!(analog.encoding, Encoding::Composite | Encoding::Yc));
        let standard = analog.levels.or(system.map(|system| system.levels)).unwrap_or(LevelStandard::Vesa);
        let [white_v, black_v, tip_v] = standard.volts().map(|volts| volts as f32);
        let flag = |step: &Step, bit: u32| step.value >> (24 + bit) & 1 == 1;
        let in_hsync = |index: usize| steps.get(index).is_some_and(|step| flag(step, 0) == timing.h.positive);
        let in_vsync = |index: usize| flag(&steps[index], 1) == timing.v.positive;
        let first_vsync = (1..steps.len()).find(|&index| in_vsync(index) && !in_vsync(index - 1));
        let equalised = |index: usize| system?.vertical_sync(timing, index as i64 - first_vsync? as i64);
        // In the vertical sync the pulse is broad, and lets go just before each line, so that lines keep their edge.
        let in_sync = |index: usize| match equalised(index) {
            Some(is_on) => is_on,
            None if in_vsync(index) => !in_hsync(index + timing.h.sync as usize),
            None => in_hsync(index),
        };
        let weighted = |weights: [f32; 3]| {
            steps.iter().map(move |step| {
                weights
                    .iter()
                    .zip(&step.value.to_be_bytes()[1..])
                    .map(|(weight, &byte)| weight * f32::from(byte) / 255.0)
                    .sum::<f32>()
            })
        };
        let mut colour = |weights: [f32; 3], tip_v: f32| {
            let level = |(index, share): (usize, f32)| {
                if flag(&steps[index], 2) {
                    black_v + share * (white_v - black_v)
                } else if in_sync(index) {
                    tip_v
                } else {
                    0.0
                }
            };
            renderer.render(weighted(weights).enumerate().map(level))
        };
        let mut wires = match analog.encoding {
            Encoding::Rgb => vec![
                ("red", colour([1.0, 0.0, 0.0], 0.0)),
                ("green", colour([0.0, 1.0, 0.0], tip_v)),
                ("blue", colour([0.0, 0.0, 1.0], 0.0)),
            ],
            Encoding::Mono => vec![("mono", colour(television::LUMA, tip_v))],
            Encoding::Composite => vec![("composite", colour(television::LUMA, tip_v))],
            Encoding::Yc => vec![("luma", colour(television::LUMA, tip_v))],
        };
        if let Some(system) = system {
            let [u, v] = television::DIFFERENCES
                .map(|weights| renderer.render(weighted(weights).map(|share| share * (white_v - black_v))));
            let first_sync_s = (0..steps.len()).position(in_hsync).unwrap_or(0) as f64 * self.step_s;
            let has_burst = |time_s: f64| {
                let index = (time_s / self.step_s) as usize;
                index < steps.len() && !in_vsync(index) && equalised(index).is_none()
            };
            let chroma = system.chroma([&u, &v], self.sample_s, first_sync_s, -tip_v, has_burst);
            match analog.encoding {
                Encoding::Yc => wires.push(("chroma", chroma)),
                _ => wires[0].1.iter_mut().zip(chroma).for_each(|(volts, chroma)| *volts += chroma),
            }
        }
        for (_, volts) in &mut wires {
            self.through_cable(analog, volts)?;
            if analog.ac_coupled {
                // A video capacitor is so large that it only takes away the mean.
                render::couple(volts, 0.0);
            }
        }
        if standard == LevelStandard::Vesa {
            wires.extend([("hsync", 0), ("vsync", 1)].map(|(name, bit)| {
                (name, renderer.render(steps.iter().map(|step| if flag(step, bit) { SUPPLY_V } else { 0.0 })))
            }));
        }
        Ok(wires.into_iter().map(|(name, volts)| (name.to_owned(), volts)).collect())
    }
}
