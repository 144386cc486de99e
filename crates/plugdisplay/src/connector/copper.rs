//! Round copper wire at 20 °C.

use super::CableType;

/// Of annealed copper (IEC 60028).
const RESISTIVITY_OHM_M: f64 = 1.7241e-8;
/// USB and IEEE 1394 may not work beyond this (P&D §1.2.2).
pub(super) const LONGEST_BUS_M: f64 = 5.0;
/// P&D §1.3.5.
pub(super) const LONGEST_TMDS_M: f64 = 10.0;

/// The cross-section of an American gauge (ASTM B258).
pub(super) fn area_m2(awg: f64) -> f64 {
    let diameter_m = 0.127e-3 * 92f64.powf((36.0 - awg) / 39.0);
    std::f64::consts::FRAC_PI_4 * diameter_m * diameter_m
}

pub(super) fn resistance_ohm(area_m2: f64, length_m: f64) -> f64 {
    RESISTIVITY_OHM_M * length_m / area_m2
}

/// The thinnest usual gauge that keeps within §8 at this length.
pub(super) fn thinnest_awg(cable: CableType, length_m: f64) -> Option<u8> {
    let most_ohm = cable.max_resistance_ohm()?;
    // Type D must also carry 1.5 A (§8.4).
    let finest = if cable == CableType::D { 26 } else { 30 };
    (10..=finest).rev().step_by(2).find(|&awg| resistance_ohm(area_m2(awg.into()), length_m) <= most_ohm)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resistances_are_those_of_the_wire_tables() {
        for (awg, ohm_per_km) in [(18.0, 20.95), (24.0, 84.22), (28.0, 212.9), (30.0, 338.6)] {
            assert!((resistance_ohm(area_m2(awg), 1e3) / ohm_per_km - 1.0).abs() < 1e-3, "{awg}");
        }
    }
}
