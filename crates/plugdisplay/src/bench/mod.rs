//! Voltages from an oscilloscope or SPICE, against the electrical limits.
//!
//! The channels are sliced into logic for [`check`](crate::check), which gives the picture, the timing and
//! the faults of the protocol. What is measured on the way is added to its report.

mod beat;
mod channels;
mod eye;
pub(crate) mod gauge;
mod inputs;
mod logic;
mod pairs;
mod pins;
mod tmds;
mod vga;
mod wave;

pub use eye::Eye;
pub use gauge::Gauge;
pub use plugdisplay_capture::analog::Waveforms;
use serde::Serialize;
pub(crate) use vga::clocks::CLOCK_SHAPE;
pub use vga::levels::{LevelStandard, VideoLevels};

use crate::finding::{Finding, Ledger, Place};
use crate::words::{decimal, si};
use crate::{Error, Link, Options, Report, Role, Rule, Sink, edid};
use channels::Channels;
use gauge::Sheet;
use logic::Signal;
use vga::Raster;
use wave::Wave;

/// Far beyond any instrument or simulation, either way.
const POSSIBLE_STEPS_S: std::ops::Range<f64> = 1e-18..1e9;

/// Where on a link the probes are (P&D §6.5).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Point {
    /// At the transmitter's connector.
    S,
    /// At the receiver, after the cable.
    #[default]
    R,
}

impl Point {
    /// Every point, under the name that users type.
    pub const NAMED: &[(&str, Self)] = &[("s", Self::S), ("r", Self::R)];
}

pub(crate) fn rules() -> Vec<Rule> {
    [gauge::RULES, inputs::RULES, pins::RULES, tmds::judge::RULES, vga::clocks::RULES, vga::levels::RULES]
        .concat()
}

/// Finds the link in `waveforms`, measures it, and checks what it carries.
pub fn check(waveforms: Waveforms, options: &Options, sink: &mut dyn Sink) -> Result<Report, Error> {
    let name = waveforms.name.clone();
    let channels = Channels::new(waveforms, options)?;
    let waves = &channels.waves;
    // From a start that is late enough, a step is lost in rounding.
    let runs = |wave: &Wave| POSSIBLE_STEPS_S.contains(&wave.step_s) && wave.time_s(1.0) > wave.start_s;
    if let Some(wave) = waves.iter().find(|wave| !runs(wave)) {
        let why = format!(
            "its samples lie {:e} s apart from {:e} s on; check the unit of its times, or the sample rate",
            wave.step_s, wave.start_s
        );
        return Err(Error::Bench { name, why });
    }
    let mut span_s = (
        waves.iter().map(|wave| wave.start_s).fold(f64::MAX, f64::min),
        waves.iter().map(Wave::end_s).fold(f64::MIN, f64::max),
    );
    let is_supply = |wave: &Wave| {
        [Role::Plus5v, Role::Hotplug]
            .into_iter()
            .any(|role| channels.of(role).is_some_and(|supply| supply.name == wave.name))
    };
    let slice = |wave: &Wave| Signal::sliced(wave, is_supply(wave));
    let sliced = || waves.iter().map(slice).collect::<Vec<_>>();
    let (mut sheet, mut logic_options) =
        (Sheet::default(), Options { map: channels.logic_map(options), ..options.clone() });

    let raster = Raster::find(&channels);
    let sampled = raster.as_ref().and_then(|raster| raster.sample(sliced(), options, &mut sheet));
    let link = if sampled.is_none() { tmds::Lanes::new(pairs::find(waves)) } else { None };
    logic_options.blur_pixels = sampled.as_ref().map_or(0, |sampled| sampled.blur_pixels);
    let (signals, levels) = match (sampled, &link) {
        (Some(sampled), _) => {
            logic_options.map.retain(|given| sampled.map.iter().all(|made| made.role != given.role));
            logic_options.map.extend(sampled.map);
            span_s.1 = sampled.cut_s.unwrap_or(span_s.1);
            (sampled.signals, Some(sampled.levels))
        }
        (None, Some(link)) => {
            span_s = link.span_s();
            link.name_idle(channels.nameless(), &mut sheet);
            (
                waves.iter().filter(|wave| !link.has(&wave.name)).map(slice).chain(link.signals()).collect(),
                None,
            )
        }
        (None, None) => {
            inputs::judge(&channels, &mut sheet);
            (sliced(), None)
        }
    };
    pins::judge(&channels, raster.as_ref(), &mut sheet);

    let measured_something =
        link.is_some() || raster.as_ref().is_some_and(Raster::has_analogue_sync) || !sheet.gauges.is_empty();
    let mut report = match crate::check(
        logic::capture(&name, &signals, span_s.0, span_s.1)?,
        &logic_options,
        sink,
    ) {
        Ok(report) => report.starting_at(span_s.0),
        Err(Error::NoVideo { .. }) if measured_something && options.expect.is_none() => {
            if link.is_some() || raster.is_some() {
                sheet.withhold(
                    "the picture and the timing",
                    "they need three lanes, or a sync and a colour, for four lines",
                );
            }
            if options.edid.is_some() {
                let message = "no mode was measured, so none is held against the EDID";
                sheet.ledger.push(Finding::new(&edid::verdicts::NOT_JUDGED, Place::default(), message));
            }
            Report::new(name, Ledger::default(), options)
        }
        Err(Error::NoVideo { why, .. }) => {
            let (what, help) = (
                why.lines().next().unwrap_or_default(),
                "probe a TMDS pair at 4 samples a bit, a colour with its sync for four lines, or SCL and SDA",
            );
            return Err(Error::NoVideo {
                name,
                why: format!("{what}\n  note: {}\n  help: {help}", overview(waves)),
            });
        }
        Err(error) => return Err(error),
    };
    raster.iter().for_each(|raster| raster.judge_syncs(&channels, &report, options.point, &mut sheet));

    raster.iter().for_each(|raster| raster.name_clock(&mut report));
    report.eye = link.as_ref().map(|link| link.measure(&report, options, &mut sheet)).unwrap_or_default();
    if let Some(video) = &mut report.video {
        video.clocks_per_pixel.take_if(|clocks| (*clocks - 1.0).abs() < 0.01);
        video.link = match video.link {
            Link::TmdsSerial if link.is_some() => Link::TmdsAnalog,
            Link::Vga if levels.is_some() => Link::VgaAnalog,
            other => other,
        };
    }
    report
        .signals
        .extend(Role::ANALOGUE.into_iter().filter_map(|role| Some((role, channels.of(role)?.name.clone()))));
    levels.iter().for_each(|levels| crate::profile::judge_levels(levels, options.profile, &mut sheet.ledger));
    Ok(Report { levels, ..report.with(sheet, options) })
}

/// What was read, for someone who expected more of it.
fn overview(waves: &[Wave]) -> String {
    let describe = |wave: &Wave| {
        format!("{} ({} to {} V)", wave.name, decimal(wave.extremes().low_v), decimal(wave.extremes().high_v))
    };
    let (channels, first) = (waves.iter().take(8).map(describe).collect::<Vec<_>>(), &waves[0]);
    format!(
        "it has {} for {} at {}",
        channels.join(", "),
        si(first.end_s() - first.start_s, "s"),
        si(1.0 / first.step_s, "S/s")
    )
}
