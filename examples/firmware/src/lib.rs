//! A monitor's end of DDC and hot-plug on five pins: it raises hot-plug when the host gives +5 V, serves its
//! EDID, and obeys DDC/CI. `embedded-hal` has no trait for an I2C target, so the bus is followed by polling.
#![no_std]

use core::convert::Infallible;

use embedded_hal::digital::{InputPin, OutputPin};
use plugdisplay_core::ddc::i2c::Lines;
use plugdisplay_core::ddc::{LineResponder, Responder};
use plugdisplay_core::hotplug::{Incoming, Monitor, MonitorKind, Outputs, ReceiverState};

/// Made by `pnd edid build edid.toml -o edid.bin`.
pub static EDID: &[u8] = include_bytes!("../edid.bin");

/// The pins. `scl` and `sda` are open-drain: set high, they are released, and they read the wire.
pub struct Pins<Line, In, Out> {
    /// DDC's clock, which is held low while a byte is fetched.
    pub scl: Line,
    /// DDC's data.
    pub sda: Line,
    /// High while the host gives +5 V.
    pub plus5v: In,
    /// Hot-plug detect, or P&D's charge power.
    pub hotplug: Out,
    /// Enables the TMDS receiver.
    pub receiver: Out,
}

/// All of the firmware's state.
pub struct Firmware<Line, In, Out> {
    pins: Pins<Line, In, Out>,
    monitor: Monitor,
    bus: LineResponder<'static>,
    /// The inputs at the monitor's last poll.
    polled: Option<(bool, Incoming)>,
}

impl<Line, In, Out> Firmware<Line, In, Out>
where
    Line: InputPin<Error = Infallible> + OutputPin,
    In: InputPin<Error = Infallible>,
    Out: OutputPin<Error = Infallible>,
{
    /// A monitor that has just been switched on.
    pub fn new(pins: Pins<Line, In, Out>) -> Self {
        let bus = LineResponder::new(Responder::new().with_edid(EDID).with_ci());
        Self { pins, monitor: Monitor::new(MonitorKind::PndD), bus, polled: None }
    }

    /// One turn of the main loop. It must come round at least once in each half of SCL's cycle.
    pub fn poll(&mut self, now_ns: u64, video: Incoming) -> Outputs {
        self.follow_bus();
        let Ok(plus5v) = self.pins.plus5v.is_high();
        let changed = self.polled.replace((plus5v, video)) != Some((plus5v, video));
        if changed || self.monitor.poll_at_ns().is_some_and(|due_ns| due_ns <= now_ns) {
            let outputs = self.monitor.poll(now_ns, if plus5v { 5_000 } else { 0 }, video);
            let Ok(()) = self.pins.hotplug.set_state(outputs.charge_power.into());
            let Ok(()) =
                self.pins.receiver.set_state((outputs.receiver_state != ReceiverState::Disabled).into());
        }
        self.monitor.outputs()
    }

    fn follow_bus(&mut self) {
        let (Ok(scl), Ok(sda)) = (self.pins.scl.is_high(), self.pins.sda.is_high());
        let lines = Lines { scl, sda };
        if self.bus.is_due(lines) {
            let Ok(()) = self.pins.scl.set_low();
        }
        if let Some(level) = self.bus.update(lines) {
            let Ok(()) = self.pins.sda.set_state(level.into());
            let Ok(()) = self.pins.scl.set_high();
        }
        if let Some(reply) =
            self.bus.responder.take_request().and_then(|request| self.monitor.command(&request))
        {
            self.bus.responder.set_reply(reply);
        }
    }
}

#[cfg(feature = "standalone")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
