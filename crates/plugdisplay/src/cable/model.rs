//! Sends a waveform through a cable.

use std::f64::consts::{LN_10, TAU};

use plugdisplay_capture::Network;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::limits;
use super::paths::{self, FAR, Line};

/// A cable for a generated signal. Its delay is left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// The most loss that P&D allows for the link and its clock (Table 8-3 or 8-5), with the phase of skin effect.
    Limit,
    /// The first pair or coaxial wire of a measurement.
    Measured(Network),
}

type Transfer<'a> = Box<dyn Fn(f64) -> Complex64 + 'a>;

impl Model {
    /// `tmds_clock_hz` is `None` for analogue video. The error says why a measurement is no cable.
    pub(crate) fn transfer(&self, tmds_clock_hz: Option<f64>) -> Result<Transfer<'_>, String> {
        let Self::Measured(network) = self else { return Ok(limit(tmds_clock_hz)) };
        let paths = paths::choose(network, &[]).map_err(|why| format!("{}: {why}", network.name))?;
        let line = Line(&paths[..super::wires_a_line(network, &paths)]);
        let through = line.response(network, FAR, line);
        let delay_s = through.delay_s();
        // Past its top the sweep is continued by an edge that dies away, since a cliff would ring.
        Ok(Box::new(move |hz| {
            let known_hz = hz.min(through.top_hz());
            through.undelayed(known_hz, delay_s)
                * (-(4.0 * (hz / through.top_hz() - 1.0)).max(0.0).powi(2)).exp()
        }))
    }
}

fn limit(tmds_clock_hz: Option<f64>) -> Transfer<'static> {
    let table = limits::loss(tmds_clock_hz.map(limits::grade));
    // Loss grows about as the root of the frequency, so it is interpolated and continued in that.
    let points: Vec<(f64, f64)> = [(0.0, 0.0)]
        .into_iter()
        .chain(table.into_iter().map(|(mhz, db)| ((f64::from(mhz) * 1e6).sqrt(), db)))
        .collect();
    Box::new(move |hz| {
        let above = points.partition_point(|point| point.0 <= hz.sqrt()).min(points.len() - 1);
        let ((low, low_db), (high, high_db)) = (points[above - 1], points[above]);
        let nepers = (low_db + (high_db - low_db) * (hz.sqrt() - low) / (high - low)) * LN_10 / 20.0;
        Complex64::from_polar((-nepers).exp(), -nepers % TAU)
    })
}

/// Filters evenly spaced samples, which are taken to have been at their mean before.
pub(crate) fn filter(volts: &mut [f32], step_s: f64, transfer: &dyn Fn(f64) -> Complex64) {
    let (length, mut planner) = ((volts.len() + 4096).next_power_of_two(), RealFftPlanner::<f32>::new());
    let (mean, last) = (
        (volts.iter().map(|&volts| f64::from(volts)).sum::<f64>() / volts.len() as f64) as f32,
        volts[volts.len() - 1],
    );
    let mut padded = volts.to_vec();
    padded.resize(volts.len() + 1024, last);
    padded.resize(length - 1024, mean);
    padded.resize(length, volts[0]);
    let forward = planner.plan_fft_forward(length);
    let mut spectrum = forward.make_output_vec();
    let forwarded = forward.process(&mut padded, &mut spectrum);
    for (bin, value) in spectrum.iter_mut().enumerate() {
        let gain = transfer(bin as f64 / (length as f64 * step_s)) / length as f64;
        *value *= realfft::num_complex::Complex32::new(gain.re as f32, gain.im as f32);
    }
    (spectrum[0].im, spectrum[length / 2].im) = (0.0, 0.0);
    let returned = planner.plan_fft_inverse(length).process(&mut spectrum, &mut padded);
    debug_assert!(forwarded.is_ok() && returned.is_ok());
    volts.copy_from_slice(&padded[..volts.len()]);
}
