//! The pins of each connector. A pin's first signal is its own; any others share it.

use super::Pin;
use super::Signal::*;

/// `"pin" signals...`, and `= "words"` where the first signal's name does not say enough.
macro_rules! pins {
    ($($name:literal $first:ident $($other:ident)* $(= $label:literal)?,)+) => {
        &[$(Pin { name: $name, label: [$($label,)? $first.title()][0], signals: &[$first $(, $other)*] }),+]
    };
}

/// What all three P&D connectors have on pins 8 to 10, 16 to 20 and 25 to 30, with each one's own between.
macro_rules! pnd_pins {
    ([$($from_1:tt)+] [$($from_11:tt)+] [$($from_21:tt)+] [$($coaxial:tt)*]) => {
        pins! {
            $($from_1)+
            "8" ChargePower, "9" TpaMinus, "10" TpaPlus,
            $($from_11)+
            "16" UsbPlus, "17" UsbMinus,
            "18" ChargeReturn UsbReturn TpaReturn TpbReturn = "Charge power return, 1394 shield",
            "19" Vg, "20" Vp,
            $($from_21)+
            "26" Sda, "27" Scl, "28" Plus5v, "29" TpbPlus, "30" TpbMinus,
            $($coaxial)*
        }
    };
}

/// P&D Tables 7-3 and 7-4.
pub(super) const PND_AD: &[Pin] = pnd_pins! {
    ["1" Data2Plus, "2" Data2Minus, "3" Data2Return, "4" SyncReturn,
     "5" Hsync Csync = "Horizontal or composite sync", "6" Vsync, "7" ClockReturn,]
    ["11" Data1Plus, "12" Data1Minus, "13" Data1Return, "14" ClockPlus, "15" ClockMinus,]
    ["21" Data0Plus, "22" Data0Minus, "23" Data0Return, "24" Stereo,
     "25" DdcReturn Ground = "DDC and stereo sync return",]
    ["C1" Red, "C2" Green, "C3" PixelClock, "C4" Blue,
     "C5" GreenReturn RedReturn BlueReturn PixelClockReturn = "Video and pixel clock return",]
};

/// P&D Table 7-5.
pub(super) const PND_D: &[Pin] = pnd_pins! {
    ["1" Data2Plus, "2" Data2Minus, "3" Data2Return, "4" Unused, "5" Unused, "6" Unused, "7" ClockReturn,]
    ["11" Data1Plus, "12" Data1Minus, "13" Data1Return, "14" ClockPlus, "15" ClockMinus,]
    ["21" Data0Plus, "22" Data0Minus, "23" Data0Return, "24" Unused, "25" DdcReturn,]
    []
};

macro_rules! pnd_a_pins {
    ($($coaxial:tt)+) => {
        pnd_pins! {
            ["1" AudioOutRight, "2" AudioOutLeft, "3" AudioOutReturn, "4" SyncReturn,
             "5" Hsync Csync = "Horizontal or composite sync", "6" Vsync, "7" Unused,]
            ["11" Reserved1, "12" Reserved2, "13" VideoInLuma, "14" VideoInReturn, "15" VideoInChroma,]
            ["21" AudioInLeft, "22" AudioInRight, "23" AudioInReturn, "24" Stereo, "25" DdcReturn Ground,]
            [$($coaxial)+]
        }
    };
}

/// P&D-A §2.3.
pub(super) const PND_A: &[Pin] = pnd_a_pins! {
    "C1" Red Composite, "C2" Green Luma, "C3" PixelClock, "C4" Blue Chroma,
    "C5" GreenReturn RedReturn BlueReturn PixelClockReturn TelevisionReturn = "Video and pixel clock return",
};

/// P&D-A §2.5.
pub(super) const PND_A_VIDEO: &[Pin] = pnd_a_pins! {
    "C1" Composite, "C2" Luma, "C3" PixelClock, "C4" Chroma,
    "C5" TelevisionReturn PixelClockReturn = "Video and pixel clock return",
};

/// P&D Figure 10-3, which leaves out 9, 10, 29 and 30.
pub(super) const MICRORIBBON: &[Pin] = pins! {
    "1" ClockPlus, "2" ClockMinus, "3" Data0Minus, "4" Data0Plus, "5" Data1Minus, "6" Data1Plus,
    "7" Data2Minus, "8" Data2Plus, "9" Unused, "10" Unused, "11" DdcReturn, "12" Scl, "13" Plus5vReturn,
    "14" UsbReturn, "15" Plus5v, "16" Vp, "17" TpbPlus, "18" TpbMinus, "19" TpaMinus, "20" TpaPlus,
    "21" ClockReturn, "22" ChargePower, "23" Data0Return, "24" ChargePower, "25" Data1Return,
    "26" ChargeReturn, "27" Data2Return, "28" ChargeReturn, "29" Unused, "30" Unused, "31" Sda,
    "32" Plus5vReturn, "33" UsbPlus, "34" UsbMinus, "35" Plus5v, "36" Vp, "37" TpbReturn, "38" Vg,
    "39" TpaReturn, "40" Vg,
};

/// The list of P&D-A §5.3. Its drawing leaves out the breaks, and has 47 and 48 the other way round.
pub(super) const HEADER: &[Pin] = pins! {
    "1" Shield = "Ground (cable shield)", "2" AudioInLeft, "3" AudioInReturn, "4" AudioInRight,
    "5" Shield = "Analogue ground", "6" AudioOutLeft, "7" AudioOutReturn, "8" AudioOutRight, "9" Key,
    "10" Shield = "Ground (cable shield)",
    "11" Unused = "Break", "12" Unused = "Break", "13" Unused = "Break", "14" Unused = "Break",
    "15" Shield = "Ground", "16" VideoInChroma, "17" VideoInReturn, "18" VideoInLuma, "19" Key,
    "20" Shield = "Ground",
    "21" Unused = "Break", "22" Unused = "Break", "23" Unused = "Break", "24" Unused = "Break",
    "25" Key, "26" Shield = "Ground", "27" Scl, "28" DdcReturn, "29" Sda, "30" Shield = "Ground",
    "31" UsbReturn, "32" UsbPlus, "33" UsbMinus, "34" Shield = "Ground",
    "35" Unused = "Break", "36" Unused = "Break", "37" Unused = "Break", "38" Unused = "Break",
    "39" Reserved1, "40" Reserved2, "41" Shield = "Ground", "42" Vg, "43" TpaPlus, "44" TpaMinus,
    "45" Vp, "46" Vp, "47" TpbPlus, "48" TpbMinus, "49" Key, "50" Vg,
};

/// IBM XGA Figure 4-2, at the host.
pub(super) const XGA: &[Pin] = pins! {
    "1" Red, "2" Green, "3" Blue, "4" Id2, "5" Ground, "6" RedReturn, "7" GreenReturn, "8" BlueReturn,
    "9" Key, "10" SyncReturn = "Ground", "11" Id0, "12" Id1, "13" Hsync, "14" Vsync, "15" Id3,
};

/// The same, at a colour display.
pub(super) const XGA_COLOUR: &[Pin] = pins! {
    "1" Red, "2" Green, "3" Blue, "4" Id2 = "Monitor ID 2 (grounded in an 8514)",
    "5" Ground = "Self test (the host grounds it)", "6" RedReturn, "7" GreenReturn, "8" BlueReturn, "9" Key,
    "10" SyncReturn = "Ground", "11" Id0 = "Monitor ID 0 (grounded)", "12" Id1, "13" Hsync, "14" Vsync, "15" Id3,
};

/// The same, at a monochrome display.
pub(super) const XGA_MONO: &[Pin] = pins! {
    "1" Unused, "2" Green = "Monochrome video (green)", "3" Unused, "4" Id2,
    "5" Ground = "Self test (the host grounds it)", "6" Unused, "7" GreenReturn = "Monochrome return", "8" Unused,
    "9" Key, "10" SyncReturn = "Ground", "11" Id0, "12" Id1 = "Monitor ID 1 (grounded)", "13" Hsync, "14" Vsync,
    "15" Id3,
};

pub(super) const SGI_13W3: &[Pin] = pins! {
    "A1" Red, "A2" Green, "A3" Blue, "A1-shield" RedReturn, "A2-shield" GreenReturn, "A3-shield" BlueReturn,
    "1" Scl, "2" Sda, "3" Csync, "4" Hsync, "5" Vsync, "6" Plus5v, "7" DdcReturn, "8" Ground, "9" Ground,
    "10" SyncReturn,
};

pub(super) const SUN_13W3: &[Pin] = pins! {
    "A1" Red, "A2" Green, "A3" Blue, "A1-shield" RedReturn, "A2-shield" GreenReturn, "A3-shield" BlueReturn,
    "1" Unused = "Unused (once Hsync return)", "2" Unused = "Unused (once Vsync)", "3" Sense2, "4" SenseReturn,
    "5" Csync, "6" Unused = "Unused (once Hsync)", "7" Unused = "Unused (once Vsync return)", "8" Sense1,
    "9" Sense0, "10" SyncReturn,
};

pub(super) const BNC: &[Pin] = pins! {
    "R" Red, "R-shield" RedReturn, "G" Green, "G-shield" GreenReturn, "B" Blue, "B-shield" BlueReturn,
    "H" Hsync Csync = "Horizontal or composite sync", "H-shield" SyncReturn, "V" Vsync, "V-shield" SyncReturn,
};

pub(super) const VGA: &[Pin] = pins! {
    "1" Red, "2" Green, "3" Blue, "4" Id2 = "Monitor ID 2 (obsolete)",
    "5" DdcReturn Ground = "Ground, DDC return", "6" RedReturn, "7" GreenReturn, "8" BlueReturn, "9" Plus5v,
    "10" SyncReturn, "11" Id0 = "Monitor ID 0 (obsolete)", "12" Sda,
    "13" Hsync Csync = "Horizontal or composite sync", "14" Vsync, "15" Scl,
};

macro_rules! dvi_pins {
    ([$($pin_8:tt)+] [$($pin_15:tt)+] [$($coaxial:tt)*]) => {
        pins! {
            "1" Data2Minus, "2" Data2Plus, "3" Data2Return = "TMDS Data2 and Data4 return", "4" Data4Minus,
            "5" Data4Plus, "6" Scl, "7" Sda, $($pin_8)+
            "9" Data1Minus, "10" Data1Plus, "11" Data1Return = "TMDS Data1 and Data3 return", "12" Data3Minus,
            "13" Data3Plus, "14" Plus5v, $($pin_15)+ "16" HotPlug,
            "17" Data0Minus, "18" Data0Plus, "19" Data0Return = "TMDS Data0 and Data5 return", "20" Data5Minus,
            "21" Data5Plus, "22" ClockReturn, "23" ClockPlus, "24" ClockMinus,
            $($coaxial)*
        }
    };
}

pub(super) const DVI_I: &[Pin] = dvi_pins! {
    ["8" Vsync,]
    ["15" DdcReturn Plus5vReturn SyncReturn Ground = "DDC, +5 V and sync return",]
    ["C1" Red, "C2" Green, "C3" Blue, "C4" Hsync, "C5" GreenReturn RedReturn BlueReturn = "Video return",]
};

pub(super) const DVI_D: &[Pin] = dvi_pins! {
    ["8" Unused,] ["15" DdcReturn Plus5vReturn = "DDC and +5 V return",] []
};

pub(super) const HDMI: &[Pin] = pins! {
    "1" Data2Plus, "2" Data2Return, "3" Data2Minus, "4" Data1Plus, "5" Data1Return, "6" Data1Minus,
    "7" Data0Plus, "8" Data0Return, "9" Data0Minus, "10" ClockPlus, "11" ClockReturn, "12" ClockMinus,
    "13" Cec, "14" Utility, "15" Scl, "16" Sda, "17" DdcReturn Plus5vReturn = "DDC, CEC and +5 V return",
    "18" Plus5v, "19" HotPlug,
};
