//! A sample dump, made on the spot, for trying the checker without a simulator.

use std::io::{self, Write};

use plugdisplay_capture::VcdWriter;
use plugdisplay_core::tmds::{self, Encoder};

use crate::generate::Pattern;
use crate::timing::{Axis, Mode};

const HALF_CYCLE_PS: u64 = 19_861;

/// Writes a VCD of a DVI core that shows a test card at 640×480, with two faults that real cores have
/// had: its syncs pass one register too many, and the green encoder never balances its words.
pub fn write_sample(out: impl Write) -> io::Result<()> {
    let timing = Mode::dmt(0x04).map(|mode| mode.timing).ok_or(io::ErrorKind::NotFound)?;
    let mut vcd = VcdWriter::new(out, 1e-12)?;
    vcd.scope(&["tb"])?;
    let (clock, column) = (vcd.variable("clk", 1)?, vcd.variable("x", 10)?);
    let lanes = [vcd.variable("tmds_0", 10)?, vcd.variable("tmds_1", 10)?, vcd.variable("tmds_2", 10)?];
    let sync_level = |axis: Axis, at: u32| {
        u8::from((axis.active + axis.front..axis.total() - axis.back).contains(&at) == axis.positive)
    };
    let (mut encoders, mut late_syncs, mut time) = ([Encoder::new(); 3], 0b11, 0);
    // From the top of one frame through the Vsync of the next.
    for y in (0..2 * timing.v.total()).map(|line| line % timing.v.total()) {
        for x in 0..timing.h.total() {
            let words = if x < timing.h.active && y < timing.v.active {
                let [red, green, blue] = Pattern::Card.pixel(x, y, timing.h.active, timing.v.active);
                [encoders[0].data(blue), Encoder::new().data(green), encoders[2].data(red)]
            } else {
                [encoders[0].control(late_syncs), tmds::CONTROL_WORDS[0], encoders[2].control(0)]
            };
            late_syncs = sync_level(timing.h, x) | sync_level(timing.v, y) << 1;
            vcd.change(time, clock, 1)?;
            vcd.change(time, column, u64::from(x))?;
            lanes
                .into_iter()
                .zip(words)
                .try_for_each(|(lane, word)| vcd.change(time, lane, u64::from(word)))?;
            vcd.change(time + HALF_CYCLE_PS, clock, 0)?;
            time += 2 * HALF_CYCLE_PS;
        }
    }
    vcd.finish(time)?.flush()
}
