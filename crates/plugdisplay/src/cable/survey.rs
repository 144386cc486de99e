//! Measures a network's lines, and holds them to one set of limits.

use std::collections::BTreeMap;

use super::limits::{self, EDGE_S, GRADES};
use super::paths::{FAR, Line, NEAR};
use super::sweep::Sweep;
use super::{
    ATTENUATION, CLOSED_EYE, CONNECTOR, CROSSTALK, Cable, Contacts, Curves, IMPEDANCE, Network, SKEW,
};
use crate::bench::gauge::{Sheet, at_least, at_most, citing};
use crate::statistics::median;
use crate::words::si;

const PROFILE_POINTS: u32 = 20;

pub(super) struct Survey<'a> {
    pub network: &'a Network,
    pub differential: bool,
    pub connector: Option<Contacts>,
    /// An index of [`GRADES`].
    pub grade: usize,
}

impl Survey<'_> {
    pub fn run(&self, lines: &[Line]) -> (Cable, Sheet) {
        let mut sheet = Sheet::default();
        let label = |number: usize| {
            if lines.len() > 1 {
                format!("{} {} ", if self.differential { "pair" } else { "wire" }, number + 1)
            } else {
                String::new()
            }
        };
        let measure = if self.connector.is_some() { Self::contacts } else { Self::line };
        let mut cables: Vec<Cable> = lines
            .iter()
            .enumerate()
            .map(|(number, &line)| measure(self, line, &label(number), &mut sheet))
            .collect();
        // §7.9.2 sets no limit on the crosstalk of single-ended lines.
        if matches!(self.connector, Some(Contacts::Auto | Contacts::Coaxial)) && lines.len() > 1 {
            self.crosstalk(lines, cables[0].delay_s, &mut sheet);
        } else if self.differential && lines.len() > 1 {
            let delays_s = cables.iter().map(|cable| cable.delay_s);
            let skew_s = delays_s.clone().fold(f64::MIN, f64::max) - delays_s.fold(f64::MAX, f64::min);
            sheet.judge(&SKEW, "skew between pairs", skew_s, "s", at_most(GRADES[self.grade].2));
            self.crosstalk(lines, cables[0].delay_s, &mut sheet);
        }
        (cables.swap_remove(0), sheet)
    }

    fn line(&self, line: Line, label: &str, sheet: &mut Sheet) -> Cable {
        let (through, tables) = if self.differential {
            (line.response(self.network, FAR, line), ["P&D Table 8-3", "P&D Table 8-2"])
        } else {
            (line.matched(self.network, 75.0), ["P&D Table 8-5", "P&D Table 8-4"])
        };
        let (mut insertion_loss_db, mut outside) = (BTreeMap::new(), Vec::new());
        let (loss_limits, allowed_ohm) = (
            limits::loss(self.differential.then_some(self.grade)),
            if self.differential { [95.0, 105.0] } else { [71.0, 79.0] },
        );
        for &(mhz, most_db) in &loss_limits {
            let Some(loss_db) = through.loss_db(f64::from(mhz) * 1e6) else {
                outside.push(mhz.to_string());
                continue;
            };
            sheet.judge(
                &citing(ATTENUATION, tables[0]),
                format!("{label}loss at {mhz} MHz"),
                loss_db,
                "dB",
                at_most(most_db),
            );
            insertion_loss_db.insert(mhz, loss_db);
        }
        if !outside.is_empty() {
            sheet
                .withhold(&format!("{label}loss at {} MHz", outside.join(", ")), "it lies outside the sweep");
        }
        let (delay_s, bandwidth_hz) = (through.delay_s(), through.bandwidth_hz());
        bandwidth_hz.iter().for_each(|&hz| sheet.show(format!("{label}−3 dB bandwidth"), hz, "Hz"));
        sheet.show(format!("{label}delay"), delay_s, "s");
        let wire_delay_s =
            |wire: usize| Line(&line.0[wire..=wire]).response(self.network, FAR, line).delay_s();
        let skew_s = (line.0.len() == 2).then(|| wire_delay_s(0) - wire_delay_s(1));
        skew_s.iter().for_each(|skew_s| {
            sheet.judge(
                &SKEW,
                format!("{label}skew in the pair"),
                skew_s.abs(),
                "s",
                at_most(GRADES[self.grade].1),
            )
        });

        let echo = line.response(self.network, NEAR, line).step(None, 0.0);
        let ohm_at = |share: f64| line.ohm(self.network, echo.at(2.0 * delay_s * share));
        // The echo must outlast the edge that the sweep can make, and be back before the transform wraps.
        let resolved = delay_s * through.top_hz() > 2.0 && 2.0 * delay_s < echo.end_s();
        let impedance_ohm =
            median((25..=80).map(|percent| ohm_at(f64::from(percent) / 100.0))).filter(|_| resolved);
        match impedance_ohm {
            Some(ohm) => sheet.judge(
                &citing(IMPEDANCE, tables[1]),
                format!("{label}impedance"),
                ohm,
                "Ω",
                allowed_ohm[0]..=allowed_ohm[1],
            ),
            None => sheet.withhold(
                &format!("{label}impedance"),
                "the sweep is too narrow or too coarse for this length",
            ),
        }
        let impedance_profile_ohm = (0..PROFILE_POINTS)
            .filter(|_| resolved)
            .map(|point| ohm_at((f64::from(point) + 0.5) / f64::from(PROFILE_POINTS)))
            .collect();
        Cable {
            paths: Vec::new(),
            differential: self.differential,
            insertion_loss_db,
            delay_s,
            skew_s,
            impedance_ohm,
            impedance_profile_ohm,
            bandwidth_hz,
            good_to_clock_hz: None,
            curves: Curves {
                loss_db: through.loss_curve(),
                most_loss_db: loss_limits.iter().map(|&(mhz, db)| (f64::from(mhz) * 1e6, db)).collect(),
                allowed_ohm,
            },
        }
    }

    /// The edge that §7.9.2 tests a connector with, from 20 to 80 %; it gives them from 10 to 90 %.
    fn connector_edge_s(&self) -> f64 {
        0.657 * if self.differential { 500e-12 } else { 1e-9 }
    }

    fn contacts(&self, line: Line, label: &str, sheet: &mut Sheet) -> Cable {
        let (mut cable, through) =
            (self.line(line, label, &mut Sheet::default()), line.response(self.network, FAR, line));
        let ([impedance_clause, bandwidth_clause], allowed_ohm, least_hz) = match self.connector {
            Some(Contacts::SingleEnded) => (["P&D §7.9.2.6", "P&D §7.9.2.9"], 55.0..=75.0, 0.8e9),
            _ if self.differential => (["P&D §7.9.2.7", "P&D §7.9.2.10"], 94.5..=115.5, 2.4e9),
            _ => (["P&D §7.9.2.8", "P&D §7.9.2.11"], 67.5..=82.5, 2.4e9),
        };
        cable.curves.most_loss_db = vec![(1e6, 3.0), (least_hz, 3.0)];
        cable.curves.allowed_ohm = [*allowed_ohm.start(), *allowed_ohm.end()];
        // Appendix E reads the −3 dB point from a network analyser's sweep.
        let (rule, limit) = (citing(CONNECTOR, bandwidth_clause), at_least(least_hz));
        match cable.bandwidth_hz {
            Some(hz) => sheet.judge(&rule, format!("{label}−3 dB bandwidth"), hz, "Hz", limit),
            None if through.top_hz() >= least_hz => {
                sheet.judge(&rule, format!("{label}under 3 dB of loss to"), through.top_hz(), "Hz", limit)
            }
            None => sheet.withhold(
                &format!("{label}bandwidth"),
                &format!("the sweep ends below {}", si(least_hz, "Hz")),
            ),
        }
        if through.top_hz() * self.connector_edge_s() < 0.5 {
            sheet.withhold(
                &format!("{label}impedance"),
                "the sweep is too narrow for the edge that a connector is tested with",
            );
            return cable;
        }
        let echo = line.response(self.network, NEAR, line).step(Some(self.connector_edge_s()), 0.0);
        // Before and after the contacts the echo is that of the instrument, so only its furthest excursion is theirs.
        let furthest = (0..=40)
            .map(|step| echo.at(cable.delay_s * f64::from(step) / 20.0))
            .fold(0.0, |a: f64, b| if b.abs() > a.abs() { b } else { a });
        let ohm = line.ohm(self.network, furthest);
        sheet.judge(&citing(CONNECTOR, impedance_clause), format!("{label}impedance"), ohm, "Ω", allowed_ohm);
        cable.impedance_ohm = Some(ohm);
        cable
    }

    fn crosstalk(&self, lines: &[Line], delay_s: f64, sheet: &mut Sheet) {
        if self.network.frequencies_hz().last() < Some(&(0.5 / EDGE_S)) {
            return sheet.withhold("crosstalk", "a 300 ps edge needs a sweep to 1.7 GHz");
        }
        for (end, name, most_percent, delay_s) in
            [(NEAR, "near-end crosstalk", 3.8, 0.0), (FAR, "far-end crosstalk", 1.0, delay_s)]
        {
            let (rule, edge_s, most_percent) = if self.connector.is_some() {
                (&CONNECTOR, self.connector_edge_s(), 5.0)
            } else {
                (&CROSSTALK, EDGE_S, most_percent)
            };
            let couples = lines.iter().flat_map(|victim| {
                lines.iter().filter(move |driven| driven.0 != victim.0).map(move |driven| (victim, driven))
            });
            let steps = couples.flat_map(|(victim, &driven)| {
                victim.response(self.network, end, driven).step(Some(edge_s), delay_s).values
            });
            sheet.judge(
                rule,
                name,
                100.0 * steps.map(f64::abs).fold(0.0, f64::max),
                "%",
                at_most(most_percent),
            );
        }
    }
}

/// The height that is left when every other bit works against the one that is sampled.
pub(super) fn predict_eye(through: &Sweep, bit_s: f64, sheet: &mut Sheet) {
    const SENT_V: f64 = 1.0;
    if through.top_hz() * bit_s < 1.0 {
        return sheet.withhold("the eye", &format!("this mode needs a sweep to {}", si(1.0 / bit_s, "Hz")));
    }
    let delay_s = through.delay_s();
    let step = through.step(Some(EDGE_S), delay_s);
    let pulse = |time_s: f64| step.at(time_s) - step.at(time_s - bit_s);
    let height = |time_s: f64| {
        pulse(time_s)
            - (-4..=40)
                .filter(|&bit| bit != 0)
                .map(|bit| pulse(time_s + f64::from(bit) * bit_s).abs())
                .sum::<f64>()
    };
    let best = (-16..48).map(|phase| height(delay_s + f64::from(phase) / 32.0 * bit_s)).fold(0.0, f64::max);
    sheet.judge(&CLOSED_EYE, "predicted eye height", SENT_V * best, "V", at_least(0.2));
}
