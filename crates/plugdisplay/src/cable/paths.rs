//! Which ports of a network are the two ends of which wire.

use plugdisplay_capture::Network;
use realfft::num_complex::Complex64;

use super::sweep::Sweep;

/// The near and the far port of a wire, counted from 0.
pub(super) type Path = [usize; 2];

/// The paths that were given, counted from 1, or else those that carry most at low frequencies.
pub(super) fn choose(network: &Network, given: &[usize]) -> Result<Vec<Path>, String> {
    if network.frequencies_hz().len() < 8 {
        return Err(
            "a cable cannot be known from fewer than 8 frequencies; sweep 1 to 600 MHz or more".to_owned()
        );
    }
    let ports = network.ports();
    if !given.is_empty() {
        let repeats = (1..given.len()).any(|at| given[..at].contains(&given[at]));
        if repeats || given.len() % 2 == 1 || given.iter().any(|port| !(1..=ports).contains(port)) {
            return Err(format!(
                "--ports takes the near and the far port of each wire, each once, from 1 to {ports}: such as 1,2 or 1,3,2,4"
            ));
        }
        return Ok(given.chunks(2).map(|ends| [ends[0] - 1, ends[1] - 1]).collect());
    }
    let low = network.frequencies_hz().partition_point(|&hz| hz <= 100e6).max(2);
    let carried = |&[near, far]: &Path| {
        (0..low).map(|at| network.s(at, far, near)).map(|[re, im]| re.hypot(im)).sum::<f64>() / low as f64
    };
    let usable = |port: &usize| network.differential.get(*port).is_none_or(|&differential| differential);
    let mut candidates: Vec<Path> = (0..ports)
        .filter(usable)
        .flat_map(|near| (near + 1..ports).filter(usable).map(move |far| [near, far]))
        .collect();
    // Some analysers measure one direction only.
    for path in &mut candidates {
        if carried(&[path[1], path[0]]) > 4.0 * carried(path) {
            path.reverse();
        }
    }
    candidates.sort_by(|a, b| carried(b).total_cmp(&carried(a)));
    let mut paths: Vec<Path> = Vec::new();
    for path in candidates.into_iter().filter(|path| carried(path) > 0.03) {
        if !paths.as_flattened().iter().any(|port| path.contains(port)) {
            paths.push(path);
        }
    }
    paths.sort_unstable();
    if paths.is_empty() {
        return Err("no port passes a signal to another, so this is no cable; measure both ends, or name them with --ports".to_owned());
    }
    Ok(paths)
}

/// A coaxial wire, or a pair with its plus wire first.
#[derive(Clone, Copy)]
pub(super) struct Line<'a>(pub &'a [Path]);

pub(super) const NEAR: usize = 0;
pub(super) const FAR: usize = 1;

impl Line<'_> {
    /// What comes out of this line's `end` when `driven` is driven at its near end, differentially if a pair.
    pub fn response<'n>(self, network: &'n Network, end: usize, driven: Line) -> Sweep<'n> {
        let value = |at: usize| {
            let mut sum = Complex64::default();
            for (to, to_sign) in self.0.iter().zip([1.0, -1.0]) {
                for (from, from_sign) in driven.0.iter().zip([1.0, -1.0]) {
                    let [re, im] = network.s(at, to[end], from[NEAR]);
                    sum += Complex64::new(re, im) * to_sign * from_sign;
                }
            }
            sum / ((self.0.len() * driven.0.len()) as f64).sqrt()
        };
        Sweep {
            frequencies_hz: network.frequencies_hz(),
            values: (0..network.frequencies_hz().len()).map(value).collect(),
        }
    }

    /// What a coaxial wire passes between a source and a load of `ohm`, whatever it was measured with.
    pub fn matched<'n>(self, network: &'n Network, ohm: f64) -> Sweep<'n> {
        let (mut through, mismatch) = (
            self.response(network, FAR, self),
            (ohm - self.reference_ohm(network)) / (ohm + self.reference_ohm(network)),
        );
        for (at, value) in through.values.iter_mut().enumerate() {
            let [near, far] = self.0[0]
                .map(|port| network.s(at, port, port))
                .map(|[re, im]| 1.0 - mismatch * Complex64::new(re, im));
            *value *= (1.0 - mismatch * mismatch) / (near * far - (mismatch * *value).powi(2));
        }
        through
    }

    /// The impedance that reflects this share of a step.
    pub fn ohm(self, network: &Network, reflection: f64) -> f64 {
        let reflection = reflection.clamp(-0.999, 0.999);
        self.reference_ohm(network) * (1.0 + reflection) / (1.0 - reflection)
    }

    pub fn reference_ohm(self, network: &Network) -> f64 {
        self.0.iter().map(|path| network.reference_ohm()[path[NEAR]]).sum()
    }
}
