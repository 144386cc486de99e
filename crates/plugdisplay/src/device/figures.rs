//! The figures that are measured by hand, with their limits. Values that a table gives only as typical are
//! left out; a nominal value gets a tolerance of 10 %, which is ours.

use super::{Kind, Subject, Unit};
use crate::connector::{CableType, Connector};

#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub key: &'static str,
    pub unit: Unit,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub title: &'static str,
}

/// Each row: the key, the unit, the least and the most or `_`, and what is measured.
macro_rules! limits {
    (@bound _) => { None };
    (@bound $value:tt) => { Some($value) };
    ($($key:ident $unit:ident $min:tt $max:tt $title:literal;)+) => {
        vec![$(Limit {
            key: stringify!($key),
            unit: Unit::$unit,
            min: limits!(@bound $min),
            max: limits!(@bound $max),
            title: $title,
        }),+]
    };
}

/// 1 and 4 kgf (§7.9.3.4).
const LEAST_N: f64 = crate::document::NEWTONS_PER_KGF;
const MOST_N: f64 = 4.0 * LEAST_N;
/// Under gold of 0.25 µm, this is the other plating of §7.4.
pub(super) const PALLADIUM: &str = "palladium_nickel";
pub(super) const DISABLES_RECEIVER: &str = "disables_receiver";
pub(super) const GOLD_ON_PALLADIUM_M: f64 = 0.25e-6;

fn laboratory(id: &str) -> Vec<Limit> {
    match id {
        "contacts" => limits! {
            jackscrews Flag 1.0 _ "4-40 jackscrews hold the plug";
            current_rating Ampere 1.5 _ "current rating of a contact";
        },
        "plating" => limits! {
            gold Metre 0.76e-6 _ "gold on the contacts";
            palladium_nickel Metre 0.76e-6 _ "palladium-nickel, if any; gold may then be 0.25 µm";
            nickel Metre 1.27e-6 _ "nickel under it";
            shell_tin Metre 3.03e-6 _ "tin on the shell";
        },
        "group_a" => limits! {
            dimensions Flag 1.0 _ "A1: within the drawings";
            contact_resistance Ohm _ 15e-3 "A3: contact resistance";
            continuous_in_vibration Flag 1.0 _ "A4: no break of 1 µs in vibration";
            change_after_vibration Ohm _ 10e-3 "A5: its change after vibration";
            continuous_in_shock Flag 1.0 _ "A6: no break of 1 µs in shock";
            change_after_shock Ohm _ 15e-3 "A7: its change after shock";
        },
        "group_b" => limits! {
            contact_resistance Ohm _ 15e-3 "B1: contact resistance";
            change_after_thermal_shock Ohm _ 10e-3 "B2: its change after thermal shock";
            change_after_humidity Ohm _ 10e-3 "B3: its change after humidity";
        },
        "group_c" => limits! {
            withstands Flag 1.0 _ "C1: withstands 500 V";
            withstands_after_thermal_shock Flag 1.0 _ "C2: the same after thermal shock";
            insulation Ohm 1e9 _ "C3: insulation";
            insulation_after_humidity Ohm 1e9 _ "C4: the same after humidity";
        },
        "group_d" => limits! {
            contact_resistance Ohm _ 15e-3 "D1: contact resistance";
            shell_resistance Ohm _ 50e-3 "D2: braid to shell";
            change_after_wear Ohm _ 10e-3 "D4: contacts' change after 250 matings";
            shell_change_after_wear Ohm _ 50e-3 "D5: shell's change after them";
            change_after_gas Ohm _ 10e-3 "D6: contacts' change after gas";
            change_after_gas_mated Ohm _ 10e-3 "D8: the same after more wear and gas";
            shell_resistance_at_end Ohm _ 50e-3 "D9: braid to shell at the end";
        },
        "group_e" => limits! {
            unmating_force Newton LEAST_N MOST_N "E1: unmating force";
            contact_resistance Ohm _ 15e-3 "E2: contact resistance";
            shell_resistance Ohm _ 50e-3 "E3: braid to shell";
            change_after_heat Ohm _ 10e-3 "E4: contacts' change after 250 h at 105 °C";
            shell_change_after_heat Ohm _ 50e-3 "E5: shell's change after that";
            unmating_force_after_heat Newton LEAST_N MOST_N "E6: unmating force after that";
        },
        "group_f" => limits! {
            unmating_force Newton LEAST_N MOST_N "F1: unmating force";
            matings Cycle 500.0 _ "F2: matings";
            unmating_force_after_wear Newton LEAST_N MOST_N "F2: unmating force after them";
        },
        "group_fp_single" => limits! {
            impedance Ohm 55.0 75.0 "FP5: impedance with a 1 ns edge";
            bandwidth Hertz 0.8e9 _ "FP6: bandwidth, or a rise time";
        },
        "group_fp_pair" => limits! {
            crosstalk Percent _ 5.0 "FP4: crosstalk with a 500 ps edge";
            impedance Ohm 94.5 115.5 "FP5: impedance with that edge";
            bandwidth Hertz 2.4e9 _ "FP6: bandwidth, or a rise time";
        },
        "group_fp_coax" => limits! {
            crosstalk Percent _ 5.0 "FP4: crosstalk with a 1 ns edge";
            impedance Ohm 67.5 82.5 "FP5: impedance with that edge";
            bandwidth Hertz 2.4e9 _ "FP6: bandwidth, or a rise time";
        },
        "group_g" => limits! {
            contacts_spared Flag 1.0 _ "G1: no discharge to a contact, up to 8 kV";
            withstands_after_flexing Flag 1.0 _ "G2: withstands 500 V after flexing";
            insulation_after_flexing Ohm 1e9 _ "G2: insulation after flexing";
            continuous_in_flexing Flag 1.0 _ "G2: no break over 1 µs in flexing";
        },
        "shell" => limits! {
            shell_to_shell Ohm _ 50e-3 "plug to receptacle, at 1 A";
            shell_to_bulkhead Ohm _ 50e-3 "receptacle to bulkhead, at 1 A";
            change Ohm _ 50e-3 "the larger change of the two";
        },
        _ => Vec::new(),
    }
}

/// Tables 6-1, 6-2, 6-8 and 6-9 are for parts of 25 to 65 MHz.
fn tmds(id: &str) -> Vec<Limit> {
    match id {
        "driver" => limits! {
            current_on Ampere 2e-3 12e-3 "I_OH, into 50 Ω at 3.3 V";
            current_off Ampere _ 0.1e-3 "I_OL, likewise";
            coupling Farad 1e-9 100e-9 "coupling capacitors";
        },
        "transmitter_dc" => limits! {
            swing Volt 0.483 0.567 "V_OD, set by 500 Ω";
            swing_reduced Volt 0.269 0.331 "V_OD, set by 850 Ω";
            high Volt 3.2 3.3 "V_OH";
            short_circuit_current Ampere _ 5e-3 "I_OS";
            tristate_current Ampere _ 11e-6 "I_OZ";
            supply_current_65mhz Ampere _ 62e-3 "I_CCT at 65 MHz";
            supply_current_40mhz Ampere _ 38e-3 "I_CCT at 40 MHz";
            power_down_current Ampere _ 100e-6 "I_PD";
        },
        "transmitter_ac" => limits! {
            rise Second 0.25e-9 0.5e-9 "S_LHT, 20 to 80 %";
            fall Second 0.25e-9 0.5e-9 "S_HLT";
            pair_skew Percent _ 5.0 "T_DPS, of a bit";
            lane_skew Clock _ 1.0 "T_CCS";
            clock_period Second 15e-9 40e-9 "T_CIP";
            clock_high Percent 40.0 60.0 "T_CIH, of the period";
            clock_jitter Second _ 1e-9 "T_IJT";
            setup_falling Second 3e-9 _ "T_SDF";
            hold_falling Second 4e-9 _ "T_HDF";
            setup_rising Second 4e-9 _ "T_SDR";
            hold_rising Second 3e-9 _ "T_HDR";
            sync_from_de Clock 1.0 _ "T_DDF and T_DDR";
            clock_delay Second _ 5.8e-9 "T_TRX";
            de_high Clock _ 8000.0 "T_HDE";
            de_low Clock 10.0 _ "T_LDE";
            pll_sync_start Clock 1.0 3.0 "T_PH1 and T_PH2";
            pll_sync_end Clock 1.0 2.0 "T_LPS";
            disable_delay Second 4e-9 6e-9 "T_LPD";
            enable_delay Second 4e-9 6e-9 "T_HPD";
        },
        "receiver" => limits! {
            termination_voltage Volt 2.4 4.2 "V_TERM";
            termination Ohm 45.0 55.0 "R_TERM";
            sensitivity Volt _ 0.1 "the least V_ID that gives a picture";
            picture_at_mask Flag 1.0 _ "a sound picture from an eye as small as Table 6-7's";
        },
        "receiver_dc" => limits! {
            output_low Volt _ 0.25 "V_OL";
            input Volt 0.25 1.0 "V_ID";
            supply_current_65mhz Ampere _ 90e-3 "I_CCR at 65 MHz";
            supply_current_40mhz Ampere _ 55e-3 "I_CCR at 40 MHz";
            power_down_current Ampere _ 100e-6 "I_PD";
        },
        "receiver_ac" => limits! {
            data_rise_3v3 Second 2.5e-9 4.1e-9 "D_LHT of data, at 3.3 V into 15 pF";
            data_fall_3v3 Second 1.1e-9 2.6e-9 "D_HLT of data, at 3.3 V";
            clock_rise_3v3 Second 1.2e-9 1.9e-9 "D_LHT of the clock, at 3.3 V";
            clock_fall_3v3 Second 0.7e-9 1.2e-9 "D_HLT of the clock, at 3.3 V";
            data_rise_5v Second 1.9e-9 3.0e-9 "D_LHT of data, at 5 V";
            data_fall_5v Second 1.3e-9 2.1e-9 "D_HLT of data, at 5 V";
            clock_rise_5v Second 0.9e-9 1.4e-9 "D_LHT of the clock, at 5 V";
            clock_fall_5v Second 0.6e-9 0.9e-9 "D_HLT of the clock, at 5 V";
            lock_time Second _ 12e-6 "T_LPL";
            unlock_time Second _ 1e-6 "T_UPL";
            clock_period Second 15e-9 40e-9 "R_CIP";
            clock_high Percent 40.0 60.0 "R_CIH, of the period";
        },
        _ => laboratory(id),
    }
}

fn conductors(connector: Connector) -> Vec<Limit> {
    let types = [
        (CableType::At, "tmds", "type AT, at 20 °C"),
        (CableType::A, "coax", "type A, at 20 °C"),
        (CableType::C, "sync_and_ddc", "type C, at 20 °C"),
        (CableType::D, "power", "type D, at 20 °C"),
    ];
    let used = types
        .into_iter()
        .filter(|(cable, ..)| connector.pins().iter().any(|pin| pin.signal().cable_type() == Some(*cable)));
    let limit = |(cable, key, title): (CableType, _, _)| Limit {
        key,
        unit: Unit::Ohm,
        min: None,
        max: cable.max_resistance_ohm(),
        title,
    };
    used.map(limit).collect()
}

impl Subject {
    /// The figures of the item `id`.
    pub(super) fn limits(self, id: &str) -> Vec<Limit> {
        match (id, self.kind) {
            ("conductors", _) => conductors(self.connector),
            ("connector", _) if self.is_pnd_a() => limits! {
                mates Flag 1.0 _ "it mates with a full P&D-A connector, and has no key";
            },
            ("plus5v", _) if self.is_pnd_a() => limits! {
                voltage Volt 4.75 5.25 "on pin 28";
                lasting_current Ampere 0.3 _ "what it gives for any length of time";
                current_limit Ampere _ 1.5 "what it gives into a short";
            },
            ("plus5v", _) => limits! { voltage Volt 4.75 5.25 "on pin 28"; },
            ("sync", _) => limits! {
                high Volt 2.4 _ "high level";
                low Volt _ 0.5 "low level";
                edge Second _ 10e-9 "rise and fall, 20 to 80 %";
            },
            ("speed", _) => limits! { max_pixel_clock Hertz 150e6 _ "fastest analogue mode"; },
            ("analog", Kind::Monitor) => limits! {
                video_load Ohm 67.5 82.5 "load on each colour";
                sync_load Ohm 1.8e3 2.2e3 "load on each sync, to +5 V";
            },
            ("hot_plug", Kind::Monitor) => {
                let mut limits = limits! {
                    voltage Volt 2.4 20.0 "on pin 8 while +5 V is there";
                    current_limit Ampere _ 50e-3 "what pin 8 gives into a short, unless it charges";
                    disables_receiver Flag 1.0 _ "the TMDS receiver is off without +5 V";
                };
                limits.retain(|limit| limit.key != DISABLES_RECEIVER || !self.is_pnd_a());
                limits
            }
            ("warning", _) => {
                limits! { warns Flag 1.0 _ "it shows or sounds a warning after 60 s of +5 V without video"; }
            }
            ("charge_power", Kind::Monitor) => limits! {
                voltage Volt 18.0 20.0 "when fully on";
                current_limit Ampere _ 1.5 "lasting current";
                surge_current Ampere _ 5.0 "current in a surge";
                surge_time Second _ 2.0 "length of a surge";
                trickle_current Ampere _ 50e-3 "current while trickling";
                time_to_trickle Second _ 10e-3 "from the loss of +5 V to trickling";
                survives_short Flag 1.0 _ "a lasting short does no harm";
            },
            ("charge_power", _) => limits! {
                current Ampere _ 1.5 "lasting current drawn";
                survives_20v Flag 1.0 _ "20 V on pin 8 does no harm";
            },
            ("audio", Kind::Host | Kind::Monitor) => limits! {
                level Volt _ 2.0 "loudest output, rms";
                source Ohm _ 1e3 "impedance of an output";
                load Ohm 10e3 _ "impedance of an input";
            },
            ("video_input", Kind::Host | Kind::Monitor) => limits! { impedance Ohm 67.5 82.5 "of Y and C"; },
            _ => tmds(id),
        }
    }
}

impl Limit {
    /// A figure that has only a most is a size, whatever its sign, unless it is a low level.
    pub fn margin(&self, value: f64) -> f64 {
        let below = self.max.map(|max| {
            max - if self.min.is_none() && !(self.unit == Unit::Volt && self.key.contains("low")) {
                value.abs()
            } else {
                value
            }
        });
        let margin = below.into_iter().chain(self.min.map(|min| value - min)).fold(f64::MAX, f64::min);
        // 0.76 µm as typed and as tabled may differ in the last bit.
        if margin.abs() < 1e-9 * value.abs() { 0.0 } else { margin }
    }
}

/// `45 Ω to 55 Ω`, `at most 5 mA`.
pub(super) fn range(unit: Unit, min: Option<f64>, max: Option<f64>) -> String {
    match (min.map(|min| unit.show(min)), max.map(|max| unit.show(max))) {
        _ if unit == Unit::Flag => String::new(),
        (Some(min), Some(max)) => format!("{min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, max) => format!("at most {}", max.unwrap_or_default()),
    }
}
