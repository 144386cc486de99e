//! The electrical limits of TMDS (P&D §6).

use std::collections::BTreeMap;

use super::Lanes;
use crate::bench::Point;
use crate::bench::eye::{Eye, Mask};
use crate::bench::gauge::{Sheet, at_least, at_most, citing};
use crate::bench::pairs::{Kind, Pair, correlation};
use crate::bench::wave::{Levels, Wave, plain_name, stay_s, times_of};
use crate::finding::{Finding, Place, rules};
use crate::statistics::{common_phase, median};
use crate::words::{listed, si};
use crate::{Options, Report, Role, Severity};

rules! {
    MASK = Error "eye/mask", "P&D §6.5",
        "Bits touch the eye mask. If they only pass its outer limits, this is a warning under the profile auto.",
        "look for loss, reflections and a missing 50 Ω termination; at the transmitter's end, give --point s";
    SWING = Warning "eye/swing", "P&D §6.1",
        "Each wire must swing by 100 to 600 mV.",
        "set the driver's current to 12 mA or less, and terminate each wire with 50 Ω";
    TERMINATION = Warning "eye/termination", "P&D Table 6-3",
        "The wires' high level, which is the termination voltage, is outside 2.4 to 4.2 V.",
        "terminate to 3.3 V; a probe with 50 Ω to ground pulls the level down";
    TRANSITION = Warning "eye/transition", "P&D Table 6-8",
        "At point S, edges must take 250 to 500 ps from 20 to 80 %. The table is for clocks up to 65 MHz.",
        "change the driver's slew rate, or the capacitance on its pins";
    DUTY = Warning "eye/duty", "P&D Table 6-5",
        "The clock must be high for 40 to 60 % of its period.",
        "send the clock as the word 0000011111 through a serialiser like the data's";
    JITTER = Warning "eye/jitter", "P&D Table 6-5",
        "The clock jitters by more than 5 % of its period, or data by more than 20 % of a bit.",
        "use an integer PLL with a clean supply; jitter in the data alone comes from loss and reflections";
    DEAD = Warning "eye/dead", "P&D §6.1",
        "A wire of a pair stands still, or a channel beside the lanes does. A note if it may be a spare input.",
        "check the pin's assignment and its probe, and look for an open or a shorted trace";
    PARTS = Note "eye/part-levels", "P&D Tables 6-1, 6-2",
        "The levels are outside those of the standard's own transmitter or receiver, for clocks up to 65 MHz.",
        "other parts may differ; the link's own limits are those of eye/swing and eye/termination";
    PAIR_SKEW = Warning "eye/pair-skew", "P&D Table 6-8",
        "At point S, the wires of a pair must be within 5 % of a bit of each other.",
        "match the lengths of the two traces, and of the probes";
}

/// With fewer samples a bit, straight lines between them misplace the crossings.
const LEAST_SAMPLES_A_BIT: f64 = 4.0;
/// The worst of fewer bits says little about the next ones.
const LEAST_BITS: usize = 1000;

/// Tables 6-1, 6-2 and 6-8 describe parts for clocks up to 65 MHz.
const PARTS_BIT_S: f64 = 0.1 / 65.4e6;

impl Lanes<'_> {
    /// Measures the pairs that `report` has as the link, or all of them if it has none.
    pub fn measure(&self, report: &Report, options: &Options, sheet: &mut Sheet) -> BTreeMap<String, Eye> {
        let samples_a_bit =
            self.beat.bit_s / self.pairs.iter().map(|pair| pair.difference.step_s).fold(0.0, f64::max);
        sheet.show("bit rate", 1.0 / self.beat.bit_s, "bit/s");
        let enough = samples_a_bit >= LEAST_SAMPLES_A_BIT && self.beat.starts_s.len() > LEAST_BITS;
        if samples_a_bit < LEAST_SAMPLES_A_BIT {
            let needed = si((LEAST_SAMPLES_A_BIT / self.beat.bit_s / 1e8).ceil() * 1e8, "S/s");
            sheet.withhold(
                "the eye, jitter, edges and skew",
                &format!("there are {samples_a_bit:.1} samples a bit; record at {needed} or more"),
            );
        } else if !enough {
            sheet.withhold(
                "the eye, jitter, edges and skew",
                &format!("there are fewer than {LEAST_BITS} bits"),
            );
        }
        let mut eyes = BTreeMap::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            let role =
                report.signals.iter().find(|(_, name)| **name == pair.difference.name).map(|(role, _)| *role);
            let given = options
                .map
                .iter()
                .find(|given| plain_name(&given.signal).eq_ignore_ascii_case(&pair.difference.name));
            let (role, is_clock) = (role.or(given.map(|given| given.role)), Some(index) == self.clock);
            let Some(label) = role
                .or(is_clock.then_some(Role::Clock))
                .map(|role| role.to_string())
                .or(report.video.is_none().then(|| pair.difference.name.clone()))
            else {
                continue;
            };
            self.levels(pair, &label, options.point, sheet);
            if enough {
                self.edges(pair, &label, options.point, sheet);
                match pair.kind {
                    Kind::Clock { .. } => self.clock(pair, &label, sheet),
                    Kind::Data { .. } | Kind::Ragged => {
                        drop(eyes.insert(label.clone(), self.eye(pair, &label, options, sheet)))
                    }
                }
            }
        }
        if let Some(delays) = report.video.as_ref().and_then(|video| video.lane_delay_bits).filter(|_| enough)
        {
            let spread =
                delays.into_iter().fold(f64::MIN, f64::max) - delays.into_iter().fold(f64::MAX, f64::min);
            sheet.compare(
                "P&D Table 6-5",
                "skew between pairs",
                spread * self.beat.bit_s,
                "s",
                at_most(self.beat.bit_s),
            );
        }
        eyes
    }

    /// The levels late in runs of three bits or more, where loss and ringing have died down.
    fn settled(&self, pair: &Pair) -> Levels {
        let level = |high: bool| {
            let runs = pair
                .edges
                .windows(2)
                .filter(|run| run[0].rising == high && run[1].time_s - run[0].time_s > 2.5 * self.beat.bit_s);
            median(runs.map(|run| pair.difference.at(run[1].time_s - self.beat.bit_s)))
        };
        Levels {
            low_v: level(false).unwrap_or(pair.levels.low_v),
            high_v: level(true).unwrap_or(pair.levels.high_v),
        }
    }

    fn levels(&self, pair: &Pair, label: &str, point: Point, sheet: &mut Sheet) {
        let swing_v = (self.settled(pair).swing_v() * 500.0).round() / 1e3;
        sheet.judge(&SWING, format!("{label} swing"), swing_v, "V", 0.1..=0.6);
        // A wire about 0 V is AC-coupled, and does not show the termination.
        let high_v = Some(pair.wires[0].levels())
            .filter(|wire| wire.low_v > 0.1)
            .map(|wire| (wire.high_v * 1e3).round() / 1e3);
        high_v.iter().for_each(|&high_v| {
            sheet.judge(&TERMINATION, format!("{label} high level"), high_v, "V", 2.4..=4.2)
        });
        match point {
            _ if self.beat.bit_s < PARTS_BIT_S => {}
            Point::R => {
                sheet.judge(&citing(PARTS, "P&D Table 6-2"), format!("{label} VID"), swing_v, "V", 0.25..=1.0)
            }
            Point::S => {
                let rule = citing(PARTS, "P&D Table 6-1");
                sheet.judge(&rule, format!("{label} VOD"), swing_v, "V", 0.269..=0.567);
                high_v
                    .iter()
                    .for_each(|&high_v| sheet.judge(&rule, format!("{label} VOH"), high_v, "V", 3.2..=3.3));
            }
        }
        if let Some(wire) =
            pair.wires.iter().find(|wire| wire.levels().swing_v() < 0.2 * pair.levels.swing_v())
        {
            sheet.ledger.push(Finding::new(
                &DEAD,
                Place::default(),
                format!("{} hardly moves, but its partner does", wire.name),
            ));
        }
    }

    /// Names the `others` that stand still, if the link lacks a lane.
    pub fn name_idle<'w>(&self, others: impl Iterator<Item = &'w Wave>, sheet: &mut Sheet) {
        let idle: Vec<String> = others
            .filter(|wave| !wave.is_logic && !self.has(&wave.name) && wave.levels().swing_v() < 0.1)
            .map(|wave| wave.name.clone())
            .collect();
        if self.pairs.len() < 4 && !idle.is_empty() {
            let finding =
                Finding::new(&DEAD, Place::default(), format!("there is no signal on {}", listed(&idle)));
            sheet.ledger.push(finding.graded(if self.pairs.len() == 3 {
                Severity::Warning
            } else {
                Severity::Note
            }));
        }
    }

    fn edges(&self, pair: &Pair, label: &str, point: Point, sheet: &mut Sheet) {
        let (wave, levels) = (&pair.difference, self.settled(pair));
        for (rising, name) in [(true, "rise"), (false, "fall")] {
            let Some(time_s) = wave.transition_s(&pair.edges, rising, levels, 0.2) else { continue };
            match () {
                () if point != Point::S || self.beat.bit_s < PARTS_BIT_S => {
                    sheet.show(format!("{label} {name}"), time_s, "s")
                }
                () if wave.step_s > 125e-12 * 1.001 => {
                    sheet.withhold("rise and fall", "a 250 ps edge needs 8 GS/s")
                }
                () => sheet.judge(&TRANSITION, format!("{label} {name}"), time_s, "s", 250e-12..=500e-12),
            }
        }
        if let [plus, minus] = pair.wires[..] {
            let phase = |wire: &Wave| {
                common_phase(
                    wire.edges_of(wire.levels()).iter().filter_map(|edge| self.beat.bits(edge.time_s)),
                )
                .map_or(0.0, |(phase, _)| phase)
            };
            // The crossings give the part of a bit, and the data the whole bits.
            let apart = phase(minus) - phase(plus);
            let lags_s =
                [0.0, -1.0, 1.0, -2.0, 2.0].map(|bits| (apart - apart.round() + bits) * self.beat.bit_s);
            let likeness = lags_s.map(|lag_s| correlation(plus, minus, lag_s));
            let best = (1..lags_s.len())
                .fold(0, |best, at| if likeness[at] < likeness[best] - 0.05 { at } else { best });
            let (name, skew_s) = (format!("{label} skew in the pair"), lags_s[best].abs());
            // At R the cable has added its own (Table 8-2).
            if point == Point::S {
                sheet.judge(&PAIR_SKEW, name, skew_s, "s", at_most(0.05 * self.beat.bit_s))
            } else {
                sheet.show(name, skew_s, "s")
            }
        }
    }

    fn clock(&self, pair: &Pair, label: &str, sheet: &mut Sheet) {
        let period_s = 10.0 * self.beat.bit_s;
        sheet.judge(
            &DUTY,
            format!("{label} duty"),
            100.0 * stay_s(&pair.edges, true).unwrap_or(0.0) / period_s,
            "%",
            40.0..=60.0,
        );
        let periods: Vec<f64> = times_of(&pair.edges, true)
            .into_iter()
            .filter_map(|time_s| Some(self.beat.bits(time_s)? / 10.0))
            .collect();
        let phase = common_phase(periods.iter().copied()).map_or(0.0, |(phase, _)| phase);
        sheet.judge(
            &JITTER,
            format!("{label} jitter"),
            spread(&periods, phase) * period_s,
            "s",
            at_most(0.05 * period_s),
        );
    }

    fn eye(&self, pair: &Pair, label: &str, options: &Options, sheet: &mut Sheet) -> Eye {
        let (wave, starts_s, bit_s) = (&pair.difference, self.bit_starts_s(pair), self.beat.bit_s);
        let (places, phase) = self.crossings(pair);
        let jitter_pp_s = spread(&places, phase) * bit_s;
        let middles = starts_s.iter().map(|start_s| wave.at(start_s + 0.5 * bit_s));
        let nearest = |sign: f64| {
            middles
                .clone()
                .map(|volts| volts * sign)
                .filter(|&volts| volts > 0.0)
                .reduce(f64::min)
                .unwrap_or(0.0)
        };
        let height_v = nearest(1.0) + nearest(-1.0);
        sheet.judge(&JITTER, format!("{label} jitter"), jitter_pp_s, "s", at_most(0.2 * bit_s));

        let mask = Mask::new(options.point, 0.1 / bit_s, self.settled(pair));
        let hits = mask.hits(wave, &self.beat, &starts_s);
        let outer = if options.profile.is_pnd() { Severity::Error } else { Severity::Warning };
        let table = if options.point == Point::S { "P&D Table 6-6" } else { "P&D Table 6-7" };
        sheet.compare(table, format!("{label} eye height"), height_v, "V", at_least(mask.height_v()));
        let too_large = "lower the driver's current, or look for overshoot from a missing termination";
        for ((count, first_s), severity, fault, help) in [
            (hits.inner, Severity::Error, "closes on", MASK.help),
            (hits.outer, outer, "swings past", too_large),
        ] {
            let Some(first_s) = first_s else { continue };
            let message = format!(
                "{label} {fault} the mask at point {:?}, whose shape is our reading of the table",
                options.point
            );
            let finding = Finding::new(&MASK, Place::at(first_s), message).graded(severity).citing(table);
            sheet.ledger.add(finding.help(help).counting(count, "bit"));
        }
        let picture = mask.picture(wave, &self.beat, &starts_s);
        Eye {
            height_v,
            jitter_pp_s,
            mask_hits: hits.either,
            bits: starts_s.len() as u64,
            point: options.point,
            picture,
        }
    }
}

/// From the earliest to the latest of `places`, each taken from its own whole number plus `phase`.
fn spread(places: &[f64], phase: f64) -> f64 {
    let errors = places.iter().map(|place| place - phase - (place - phase).round());
    errors.clone().fold(0.0, f64::max) - errors.fold(0.0, f64::min)
}
