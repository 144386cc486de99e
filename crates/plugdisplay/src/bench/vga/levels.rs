//! The level standards of P&D Table 4-2.

use serde::Serialize;

use crate::bench::gauge::{Sheet, at_most};
use crate::edid::Monitors;
use crate::finding::{Finding, Place, rules};
use crate::terminal::BOLD;
use crate::{Role, Severity};

rules! {
    LEVEL = Warning "analog/level", "P&D Table 4-2",
        "White or the sync tip is more than 10 % past its level. The table has no tolerance, so that one is ours.",
        "change the DAC's reference current, or the resistors of a resistor DAC";
    TERMINATION = Warning "analog/termination", "P&D §4.5.2.3",
        "The levels are twice or two thirds of a standard's, as with a missing or a doubled 75 Ω load.",
        "load each colour with 75 Ω once: by the monitor or by the oscilloscope, not by both or neither";
    SYNC_ON_VIDEO = Warning "analog/sync-on-video", "P&D §4.5.2.1, §4.5.3.1",
        "A colour carries syncs although there are separate ones, or red or blue does.",
        "turn off the DAC's sync input, which is often an active-low pin that was left low";
    COMPOSITE_SYNC = Note "analog/composite-sync", "P&D §4.5.3.2",
        "With VESA levels, a sync wire may not carry both syncs. An error under a P&D profile.",
        "send Hsync and Vsync on their own pins";
    NOT_FOR_MONITOR = Warning "analog/not-for-monitor", "P&D §4.5.2.1",
        "The levels or the kind of sync are not those that the monitor's EDID asks for.",
        "send the levels and syncs that `pnd edid show` gives for this monitor";
}

const TOLERANCE: f64 = 0.1;
/// Nearer than this to the blanking level or to the ground counts as at it.
const NEAR_V: f64 = 0.035;

/// A standard for the levels of analogue video (P&D Table 4-2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum LevelStandard {
    /// 1 V to white, with set-up and 0.4 V of sync.
    #[serde(rename = "rs-170")]
    Rs170,
    /// 0.714 V to white, with set-up and 0.286 V of sync.
    #[serde(rename = "rs-343")]
    Rs343,
    /// 0.7 V to white, with 0.3 V of sync.
    #[serde(rename = "euro")]
    Euro,
    /// 0.7 V to white from the ground, with separate syncs.
    #[serde(rename = "vesa")]
    Vesa,
}

impl LevelStandard {
    /// Every standard, under the name that users type.
    pub const NAMED: &[(&str, Self)] =
        &[("rs-170", Self::Rs170), ("rs-343", Self::Rs343), ("euro", Self::Euro), ("vesa", Self::Vesa)];

    /// White, black and the sync tip, from the blanking level.
    pub(crate) const fn volts(self) -> [f64; 3] {
        match self {
            Self::Rs170 => [1.0, 0.075, -0.4],
            Self::Rs343 => [0.714, 0.054, -0.286],
            Self::Euro => [0.7, 0.0, -0.3],
            Self::Vesa => [0.7, 0.0, 0.0],
        }
    }

    pub(crate) const fn title(self) -> &'static str {
        match self {
            Self::Rs170 => "RS-170",
            Self::Rs343 => "RS-343",
            Self::Euro => "Euro",
            Self::Vesa => "VESA",
        }
    }
}

/// The levels of analogue video. All but `blank_v` count from the blanking level.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct VideoLevels {
    /// The nearest standard.
    pub standard: LevelStandard,
    /// The brightest that the picture gets, without overshoot.
    pub white_v: f64,
    /// The set-up, or 0 if the picture shows none.
    pub black_v: f64,
    /// From the ground.
    pub blank_v: f64,
    /// If a colour carries the syncs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sync_tip_v: Option<f64>,
    /// The blanking level lies below the ground, as it does behind a capacitor.
    pub ac_coupled: bool,
    /// The levels as a multiple of the standard's, if the termination is wrong.
    #[serde(skip)]
    pub(super) gain: f64,
}

fn near(value: f64, nominal: f64) -> bool {
    (value / nominal - 1.0).abs() < 0.09
}

/// Reports and removes the colour whose white is twice or two thirds of that of both the others.
pub(super) fn take_misloaded(whites: &mut Vec<(Role, f64)>, sheet: &mut Sheet) {
    for (gain, fault) in [
        (2.0, "twice the others, so its 75 Ω load is missing"),
        (2.0 / 3.0, "two thirds of the others, as with one 75 Ω load too many"),
    ] {
        let is_odd = |&(role, odd_v): &(Role, f64)| {
            whites
                .iter()
                .filter(|&&(other, white_v)| other != role && white_v > 0.6 && near(odd_v, gain * white_v))
                .count()
                == 2
        };
        if let Some(odd) = whites.iter().position(is_odd) {
            sheet.ledger.push(Finding::new(
                &TERMINATION,
                Place::default(),
                format!("{} is {fault}", whites.remove(odd).0),
            ));
        }
    }
}

impl VideoLevels {
    pub(super) fn new(white_v: f64, darkest_v: f64, blank_v: f64, sync_tip_v: Option<f64>) -> Self {
        use LevelStandard::{Euro, Rs170, Rs343, Vesa};

        // A sync tip shows the gain whatever the picture is.
        let gain = match sync_tip_v {
            Some(tip_v) if tip_v < -0.5 => 2.0,
            Some(tip_v)
                if tip_v > -0.23 || tip_v > -0.272 && near(darkest_v, 0.05) && near(white_v, 2.0 / 3.0) =>
            {
                2.0 / 3.0
            }
            None if white_v > 1.25 => 2.0,

            _ => 1.0,
        };
        // A dark grey is no set-up, so the darkest level must be just that of the standard that the others suggest.
        let is_rs170 = sync_tip_v.map_or(white_v / gain > 0.92, |tip_v| tip_v / gain < -0.35);
        let may_be_rs343 = sync_tip_v.is_some() || white_v / gain > 0.707;
        let setup_v = if is_rs170 { Rs170 } else { Rs343 }.volts()[1];
        let black_v = if (is_rs170 || may_be_rs343) && (darkest_v / gain - setup_v).abs() < 0.007 {
            darkest_v
        } else {
            0.0
        };
        let standard = match sync_tip_v.map(|tip_v| tip_v / gain) {
            _ if is_rs170 => Rs170,
            _ if black_v > 0.0 => Rs343,
            Some(tip_v) if tip_v > -0.293 => Rs343,
            None if blank_v.abs() < NEAR_V => Vesa,
            _ => Euro,
        };
        Self { standard, white_v, black_v, blank_v, sync_tip_v, ac_coupled: blank_v < -NEAR_V, gain }
    }

    pub(crate) fn text(&self) -> String {
        let remarks = [
            (self.black_v > 0.0, ", with set-up"),
            (self.sync_tip_v.is_some(), ", sync on video"),
            (self.ac_coupled, ", AC-coupled"),
        ];
        let remarks: String =
            remarks.into_iter().filter(|(is_so, _)| *is_so).map(|(_, remark)| remark).collect();
        format!("{BOLD}{} levels{BOLD:#}{remarks}\n", self.standard.title())
    }

    /// A voltage above the blanking level as a byte.
    pub(super) fn byte(&self, volts: f64) -> u64 {
        let white_v = self.standard.volts()[0] * self.gain;
        (255.0 * (volts - self.black_v) / (white_v - self.black_v)).round().clamp(0.0, 255.0) as u64
    }

    pub(super) fn judge(&self, sheet: &mut Sheet) {
        let [white_v, _, tip_v] = self.standard.volts().map(|volts| volts * self.gain);
        sheet.judge(&LEVEL, "white", self.white_v, "V", at_most(white_v * (1.0 + TOLERANCE)));
        sheet.show("black", self.black_v, "V");
        sheet.show("blank, from the ground", self.blank_v, "V");
        if let Some(measured_v) = self.sync_tip_v {
            sheet.judge(
                &LEVEL,
                "sync tip",
                measured_v,
                "V",
                tip_v * (1.0 + TOLERANCE)..=tip_v * (1.0 - TOLERANCE),
            );
        }
        let (severity, message) = match () {
            () if self.gain > 1.0 => {
                (Severity::Warning, "the levels are twice the standard's, so a 75 Ω load is missing")
            }
            () if self.gain < 1.0 => (
                Severity::Warning,
                "the levels are two thirds of the standard's, so there is one 75 Ω load too many",
            ),
            // A console's grey is just as bright.
            () if self.sync_tip_v.is_none() && near(self.white_v, white_v * 2.0 / 3.0) => (
                Severity::Note,
                "the picture reaches two thirds of white; if it has white, there is one 75 Ω load too many",
            ),
            () => return,
        };
        sheet.ledger.push(Finding::new(&TERMINATION, Place::default(), message).graded(severity));
    }

    /// `has_sync_wire` says that the syncs come separately.
    pub(super) fn compare(&self, monitors: &Monitors, has_sync_wire: bool, sheet: &mut Sheet) {
        use LevelStandard::{Euro, Rs170, Rs343, Vesa};
        let Some(input) = monitors.analogue_input() else { return };
        let (wanted, wants_setup, takes_sync_on_green) =
            ([Euro, Rs343, Rs170, Vesa][usize::from(input >> 5 & 3)], input & 0x10 != 0, input & 2 != 0);
        let faults = [
            (
                (wanted == Rs170) != (self.standard == Rs170),
                format!(
                    "the levels are {}, and the monitor asks for {}",
                    self.standard.title(),
                    wanted.title()
                ),
            ),
            (
                self.black_v > 0.0 && !wants_setup,
                "black has a set-up, and the monitor expects none".to_owned(),
            ),
            (
                !has_sync_wire && (!takes_sync_on_green || wanted == Vesa),
                "the syncs are on green, which the monitor does not take".to_owned(),
            ),
            (
                wanted == Vesa && self.blank_v.abs() >= NEAR_V,
                "blanking is not at the ground, where the monitor's VESA levels need it".to_owned(),
            ),
        ];
        for (_, message) in faults.into_iter().filter(|(is_so, _)| *is_so) {
            sheet.ledger.push(Finding::new(&NOT_FOR_MONITOR, Place::default(), message));
        }
    }
}
