//! A timing in the forms that people paste: into xorg.conf, a Verilog module or a VHDL package.

use plugdisplay_core::timing::{Axis, Scan, Timing};

/// A whole X modeline, named as `cvt` names its own.
pub fn modeline(timing: &Timing) -> String {
    let scan = if timing.interlaced() { "i" } else { "" };
    let (width, height, rate_hz) = (timing.width(), timing.height(), timing.field_rate_hz());
    format!("Modeline \"{width}x{height}{scan}_{rate_hz:.2}\" {}", timing.modeline())
}

/// `localparam` declarations for the body of a Verilog-2001 module.
pub fn verilog(timing: &Timing) -> String {
    let mut text = format!("localparam real PIXEL_CLOCK_MHZ = {};\n", clock_mhz(timing));
    text.extend(field_remark(timing).map(|remark| format!("// {remark}\n")));
    for (letter, axis) in [('H', &timing.h), ('V', &timing.v)] {
        let constants = lengths(axis).map(|(name, length)| format!("{letter}_{name} = {length}"));
        text += &format!("localparam {};\n", constants.join(", "));
    }
    let [h, v] = [timing.h.positive, timing.v.positive].map(u8::from);
    text + &format!("localparam H_SYNC_LEVEL = 1'b{h}, V_SYNC_LEVEL = 1'b{v};  // during the pulse\n")
}

/// `constant` declarations for a VHDL package or architecture that uses `ieee.std_logic_1164`.
pub fn vhdl(timing: &Timing) -> String {
    let mut text = format!("constant PIXEL_CLOCK_MHZ : real := {};\n", clock_mhz(timing));
    text.extend(field_remark(timing).map(|remark| format!("-- {remark}\n")));
    let declarations = |letter, axis: &Axis| {
        let level = format!("constant {letter}_SYNC_LEVEL : std_logic := '{}';", u8::from(axis.positive));
        let lengths = lengths(axis)
            .map(|(name, length)| format!("constant {letter}_{name:<10} : natural := {length};"));
        lengths.into_iter().chain([level])
    };
    for (h, v) in declarations('H', &timing.h).zip(declarations('V', &timing.v)) {
        text += &format!("{h:<44} {v}\n");
    }
    text
}

fn lengths(axis: &Axis) -> [(&'static str, u32); 5] {
    [
        ("ACTIVE", axis.active),
        ("FRONT", axis.front),
        ("SYNC", axis.sync),
        ("BACK", axis.back),
        ("TOTAL", axis.total()),
    ]
}

/// A real, because the fastest clocks overflow both languages' integers. VHDL needs the decimal point.
fn clock_mhz(timing: &Timing) -> String {
    format!("{:?}", timing.pixel_clock_hz as f64 / 1e6)
}

fn field_remark(timing: &Timing) -> Option<&'static str> {
    match timing.scan {
        Scan::Interlaced => Some("Interlaced: V_* is one field, which lasts half a line more than V_TOTAL."),
        Scan::InterlacedWholeLines => Some("Interlaced: V_* is one field."),
        _ => None,
    }
}
