//! How a flat panel's colours lie on the transmitter's 24 inputs, D0 to D23 (P&D §5.4).
//!
//! D0 to D7 travel on lane 0, D8 to D15 on lane 1, and D16 to D23 on lane 2.

/// A mapping of P&D Tables 5-9 to 5-12.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Panel {
    /// Six bits a colour, in the high bits of each lane.
    Tft18,
    /// Eight bits a colour, as DVI has it.
    Tft24,
    /// Dual scan: 8 sub-pixels of each half in a transfer, each on or off.
    Dstn16,
    /// Dual scan: 4 pixels of each half in a transfer.
    Dstn24,
}

/// One sub-pixel of a dual-scan panel, within a transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubPixel {
    /// Whether it is in the lower half of the panel.
    pub lower: bool,
    /// Its column.
    pub column: u32,
    /// 0 for red, 1 for green, 2 for blue.
    pub colour: usize,
}

/// D16 of Table 5-10. The standard draws no waveform for it; we hold it high for each transfer.
const SHIFT_CLOCK: u32 = 1 << 16;

impl Panel {
    /// Every mapping.
    pub const ALL: &[Self] = &[Self::Tft18, Self::Tft24, Self::Dstn16, Self::Dstn24];

    /// The name that users type.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Tft18 => "tft18",
            Self::Tft24 => "tft24",
            Self::Dstn16 => "dstn16",
            Self::Dstn24 => "dstn24",
        }
    }

    /// Whether a line carries a row of the upper half and one of the lower, at one bit a colour.
    pub const fn is_dual_scan(self) -> bool {
        matches!(self, Self::Dstn16 | Self::Dstn24)
    }

    /// The sub-pixels of one row in a transfer.
    const fn sub_pixels(self) -> u32 {
        match self {
            Self::Tft18 | Self::Tft24 => 3,
            Self::Dstn16 => 8,
            Self::Dstn24 => 12,
        }
    }

    /// The transfers in a line of `width` pixels.
    pub const fn transfers(self, width: u32) -> u32 {
        (3 * width).div_ceil(self.sub_pixels())
    }

    /// The pixels in a line of `transfers`.
    pub const fn width(self, transfers: u32) -> u32 {
        transfers * self.sub_pixels() / 3
    }

    /// D0 to D23 for a TFT pixel of eight bits a colour.
    pub const fn tft_inputs(self, [red, green, blue]: [u8; 3]) -> u32 {
        u32::from_be_bytes([0, red, green, blue])
            & if matches!(self, Self::Tft18) { 0xFC_FCFC } else { 0xFF_FFFF }
    }

    /// The colour that a TFT panel shows for D0 to D23, widened to eight bits.
    pub fn tft_pixel(self, inputs: u32) -> [u8; 3] {
        let [_, red, green, blue] = inputs.to_be_bytes();
        let widened = |level: u8| ((u32::from(level >> 2) * 255 + 31) / 63) as u8;
        if self == Self::Tft18 { [red, green, blue].map(widened) } else { [red, green, blue] }
    }

    /// The sub-pixel on input D`bit` in transfer number `transfer` of a dual-scan line, counted from 0.
    ///
    /// Table 5-12 prints LG2 and LB2 at D10 and D11 of the first transfer; LG1 and LB1 are meant.
    pub const fn sub_pixel(self, transfer: u32, bit: u32) -> Option<SubPixel> {
        // The halves take turns in runs of four bits, or of one pixel.
        let run = match self {
            Self::Dstn16 if bit < 16 => 4,
            Self::Dstn24 if bit < 24 => 3,
            _ => return None,
        };
        let index = transfer * self.sub_pixels() + bit / (2 * run) * run + bit % run;
        Some(SubPixel { lower: bit / run % 2 == 1, column: index / 3, colour: (index % 3) as usize })
    }

    /// D0 to D23 for one transfer of a dual-scan line.
    pub fn dstn_inputs(self, transfer: u32, mut is_on: impl FnMut(SubPixel) -> bool) -> u32 {
        let data: u32 = (0..24)
            .filter(|&bit| self.sub_pixel(transfer, bit).is_some_and(&mut is_on))
            .map(|bit| 1 << bit)
            .sum();
        data | if self == Self::Dstn16 { SHIFT_CLOCK } else { 0 }
    }
}

/// Whether a sub-pixel is on in this `frame`, so that it averages to `level` over any `cycle` frames in a
/// row. Neighbours should differ in `phase`, or the whole panel flickers.
pub const fn is_on(level: u8, frame: u32, phase: u32, cycle: u32) -> bool {
    let cycle = if cycle == 0 { 1 } else { cycle as u64 };
    let on_frames = (level as u64 * cycle + 127) / 255;
    (frame as u64 + phase as u64) % cycle * on_frames % cycle < on_frames
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(panel: Panel, transfer: u32) -> String {
        let name = |pixel: SubPixel| {
            format!(
                "{}{}{}",
                if pixel.lower { 'L' } else { 'U' },
                ['R', 'G', 'B'][pixel.colour],
                pixel.column
            )
        };
        (0..24).filter_map(|bit| panel.sub_pixel(transfer, bit)).map(name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn tft_bits_are_those_of_table_5_9() {
        for (colour, first_input) in [(2, 0), (1, 8), (0, 16)] {
            for bit in 0..8 {
                let pixel = core::array::from_fn(|other| u8::from(other == colour) << bit);
                assert_eq!(Panel::Tft24.tft_inputs(pixel), 1 << (first_input + bit));
                assert_eq!(Panel::Tft24.tft_pixel(1 << (first_input + bit)), pixel);
                assert_eq!(Panel::Tft18.tft_inputs(pixel), u32::from(bit >= 2) << (first_input + bit));
            }
        }
        assert_eq!(Panel::Tft18.tft_pixel(0xFC_0703), [255, 4, 0]);
    }

    #[test]
    fn dstn_16_is_table_5_10() {
        assert_eq!(
            column(Panel::Dstn16, 0),
            "UR0 UG0 UB0 UR1 LR0 LG0 LB0 LR1 UG1 UB1 UR2 UG2 LG1 LB1 LR2 LG2"
        );
        assert_eq!(
            column(Panel::Dstn16, 1),
            "UB2 UR3 UG3 UB3 LB2 LR3 LG3 LB3 UR4 UG4 UB4 UR5 LR4 LG4 LB4 LR5"
        );
        assert_eq!(
            column(Panel::Dstn16, 2),
            "UG5 UB5 UR6 UG6 LG5 LB5 LR6 LG6 UB6 UR7 UG7 UB7 LB6 LR7 LG7 LB7"
        );
        assert_eq!(Panel::Dstn16.dstn_inputs(1, |pixel| pixel.lower && pixel.column == 4), 0x1_7000);
    }

    #[test]
    fn dstn_24_is_table_5_12() {
        let first =
            "UR0 UG0 UB0 LR0 LG0 LB0 UR1 UG1 UB1 LR1 LG1 LB1 UR2 UG2 UB2 LR2 LG2 LB2 UR3 UG3 UB3 LR3 LG3 LB3";
        let second =
            "UR4 UG4 UB4 LR4 LG4 LB4 UR5 UG5 UB5 LR5 LG5 LB5 UR6 UG6 UB6 LR6 LG6 LB6 UR7 UG7 UB7 LR7 LG7 LB7";
        assert_eq!([column(Panel::Dstn24, 0), column(Panel::Dstn24, 1)], [first, second]);
    }

    #[test]
    fn any_cycle_of_frames_averages_to_the_level() {
        for (level, cycle, start) in
            (0..=255).flat_map(|level| [(level, 16, 0), (level, 16, 5), (level, 7, 3), (level, 255, 9)])
        {
            let on = (start..start + cycle).filter(|&frame| is_on(level, frame, 11, cycle)).count();
            assert_eq!(on as f64, (f64::from(level) * f64::from(cycle) / 255.0).round());
        }
    }
}
