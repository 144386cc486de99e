//! Cables and connectors, from a network analyser's file (P&D §8).

mod limits;
mod model;
mod paths;
mod survey;
mod sweep;

use std::collections::BTreeMap;

pub use model::Model;
pub(crate) use model::filter;
pub use plugdisplay_capture::Network;
use serde::Serialize;

use crate::bench::gauge::Sheet;
use crate::finding::{Finding, Place, rules};
use crate::terminal::BOLD;
use crate::words::{listed, si};
use crate::{Error, Options, Report};
use limits::{GRADES, grade};
use paths::{FAR, Line, NEAR};
use survey::{Survey, predict_eye};

rules! {
    ATTENUATION = Error "cable/attenuation", "P&D Tables 8-3, 8-5",
        "The cable loses more than is allowed.",
        "use a shorter cable or thicker wire; the loss of test fixtures counts unless it was de-embedded";
    IMPEDANCE = Error "cable/impedance", "P&D Tables 8-2, 8-4",
        "A pair is not 100 ± 5 Ω, or a coaxial wire not 75 ± 4 Ω.",
        "the spacing of the conductors or their dielectric is wrong; if the paths shown are not the wires, give --ports";
    OPEN = Error "cable/open", "P&D §8",
        "Some ports of the sweep are joined by no wire.",
        "a wire is broken or not connected; if those ports are spare, name the others with --ports";
    SKEW = Error "cable/skew", "P&D Table 8-2",
        "The wires of a pair, or the pairs, differ too much in delay.",
        "match their lengths, also inside the plugs";
    CROSSTALK = Error "cable/crosstalk", "P&D Table 8-2",
        "Too much of a 300 ps edge on one pair appears on another.",
        "shield each pair, and keep it twisted up to the contacts";
    CONNECTOR = Error "cable/connector", "P&D §7.9.2",
        "A mated connector's impedance, bandwidth or crosstalk is outside the limits for its kind of contacts.",
        "de-embed the fixtures, whose launches count as the connector's; then look at its footprint";
    CLOSED_EYE = Error "cable/eye", "P&D Table 6-7",
        "At the mode's bit rate, the worst pattern leaves less than ±100 mV of a ±500 mV signal at the far end.",
        "use a shorter cable, or a mode with a slower clock";
}

/// The contacts of a mated connector, whose limits differ (P&D §7.9.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contacts {
    /// Pairs or coaxial ones, as the ports suggest.
    Auto,
    /// The quasi-coaxial contacts of analogue video.
    Coaxial,
    /// General-purpose lines, each by itself.
    SingleEnded,
}

impl Contacts {
    /// Every kind, under the name that users type.
    pub const NAMED: &[(&str, Self)] =
        &[("auto", Self::Auto), ("coaxial", Self::Coaxial), ("single-ended", Self::SingleEnded)];
}

/// What was measured of the first pair or coaxial wire. The report's measurements cover all of them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cable {
    /// The near and the far port of each wire, counted from 1.
    pub paths: Vec<[usize; 2]>,
    /// Whether it was judged as TMDS pairs, and not as coaxial wire.
    pub differential: bool,
    /// By MHz, at those of the table's frequencies that the sweep covers.
    pub insertion_loss_db: BTreeMap<u32, f64>,
    /// From end to end.
    pub delay_s: f64,
    /// The plus wire's delay less the minus wire's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skew_s: Option<f64>,
    /// The median from a quarter to four fifths of the length, which leaves out the plugs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impedance_ohm: Option<f64>,
    /// At even steps from the near end to the far one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub impedance_profile_ohm: Vec<f64>,
    /// Where the loss reaches 3 dB, if it does within the sweep.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bandwidth_hz: Option<f64>,
    /// The top of the fastest range of TMDS clocks whose limits all that was measured meets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub good_to_clock_hz: Option<f64>,
    #[serde(skip)]
    pub(crate) curves: Curves,
}

/// What a page plots.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curves {
    /// By frequency in Hz, as is the limit.
    pub loss_db: Vec<(f64, f64)>,
    pub most_loss_db: Vec<(f64, f64)>,
    pub allowed_ohm: [f64; 2],
}

/// Holds a cable to the limits for clocks up to 65 MHz, or to those for 112 MHz if the options' mode is faster.
pub fn check(network: &Network, options: &Options) -> Result<Report, Error> {
    let refusal = |why: String| Error::Bench { name: network.name.clone(), why };
    let paths = paths::choose(network, &options.ports).map_err(refusal)?;
    let is_single = matches!(options.connector, Some(Contacts::Coaxial | Contacts::SingleEnded));
    let wires_a_line = if is_single { 1 } else { wires_a_line(network, &paths) };
    let lines: Vec<Line> = paths.chunks(wires_a_line).map(Line).collect();
    let differential = wires_a_line == 2
        || !is_single && (!network.differential.is_empty() || lines[0].reference_ohm(network) > 90.0);
    let clock_hz = options.mode.map(|mode| mode.timing.pixel_clock_hz as f64);

    let [slow, fast] =
        [0, 1].map(|grade| Survey { network, differential, connector: options.connector, grade }.run(&lines));
    let covered = differential
        && options.connector.is_none()
        && [50, 600].iter().all(|mhz| slow.0.insertion_loss_db.contains_key(mhz));
    let good_to_clock_hz = [(&fast.1, GRADES[1].0), (&slow.1, GRADES[0].0)]
        .into_iter()
        .find(|(sheet, _)| covered && !sheet.ledger.has_error())
        .map(|(_, hz)| hz);
    let (cable, mut sheet) = if clock_hz.map(grade) == Some(1) { fast } else { slow };
    if let Some(clock_hz) = clock_hz.filter(|_| differential) {
        predict_eye(&lines[0].response(network, FAR, lines[0]), 0.1 / clock_hz, &mut sheet);
    }
    let unused: Vec<usize> = (0..network.ports())
        .filter(|port| !paths.as_flattened().contains(port))
        .map(|port| port + 1)
        .collect();
    let is_open = unused.len() >= 2 && options.ports.is_empty() && network.differential.is_empty();
    if is_open {
        // What is left of a pair would only fail as a coaxial wire.
        sheet = Sheet::default();
        sheet.ledger.push(Finding::new(
            &OPEN,
            Place::default(),
            format!("no signal passes between ports {}", listed(&unused)),
        ));
    }
    let good_to_clock_hz = good_to_clock_hz.filter(|_| !is_open);
    let paths = paths.iter().map(|path| path.map(|port| port + 1)).collect();
    let cable = Some(Cable { paths, good_to_clock_hz, ..cable });
    Ok(Report {
        cable,
        ..Report::new(network.name.clone(), Default::default(), options).with(sheet, options)
    })
}

fn wires_a_line(network: &Network, paths: &[paths::Path]) -> usize {
    if network.differential.is_empty()
        && paths.len().is_multiple_of(2)
        && network.reference_ohm()[paths[0][NEAR]] < 70.0
    {
        2
    } else {
        1
    }
}

impl Cable {
    pub(crate) fn heading(&self) -> String {
        let paths: Vec<String> = self.paths.iter().map(|[near, far]| format!("{near}→{far}")).collect();
        let kind = if self.differential { "TMDS pairs" } else { "Single wires" };
        let mut text = format!("{BOLD}{kind}{BOLD:#}   ports {}\n", paths.join(", "));
        text.extend(
            self.good_to_clock_hz
                .map(|hz| format!("What was measured is good for clocks up to {}.\n", si(hz, "Hz"))),
        );
        text
    }

    pub(crate) fn text(&self) -> String {
        let mut text = self.heading();
        if !self.impedance_profile_ohm.is_empty() {
            let ohms: Vec<String> =
                self.impedance_profile_ohm.iter().step_by(2).map(|ohm| format!("{ohm:.0}")).collect();
            text += &format!("From end to end: {} Ω\n", ohms.join(" "));
        }
        text
    }
}
