//! Wires to the pixel stream: a receiver for TMDS and one for VGA.

mod clock;
pub(crate) mod hdmi;
pub(crate) mod tmds;
mod vga;
mod wires;

use plugdisplay_capture::Change;

use crate::Profile;
use crate::roles::{Link, Role, Roles};
use crate::stream::{Interruption, Screen};
use wires::{RESET, Step, Wires};

/// What a receiver learnt besides the pixels and its findings.
#[derive(Debug, Default)]
pub(crate) struct Reception {
    pub hdmi: hdmi::Traffic,
    /// Which of CTL0 (bit 0) to CTL3 were high at some time outside HDMI's preambles.
    pub controls_used: u8,
    /// From the clock's edge to bit 0 of each serial lane.
    pub lane_delay_bits: Option<[f64; 3]>,
    /// VGA clock cycles in a pixel, when that is not one.
    pub clocks_per_pixel: Option<f64>,
}

enum Front {
    Tmds(Box<tmds::Receiver>),
    Vga(Box<vga::Receiver>),
}

/// The receiver that a [`Roles`] calls for.
pub(crate) struct Receiver {
    wires: Wires,
    steps: Vec<Step>,
    front: Front,
    has_reset: bool,
    in_reset: bool,
    tick_s: f64,
}

impl Receiver {
    pub fn new(roles: &Roles, tick_s: f64, profile: Profile) -> Self {
        let front = match roles.link {
            Link::Vga | Link::VgaAnalog => Front::Vga(Box::new(vga::Receiver::new(roles, tick_s))),
            Link::TmdsParallel | Link::TmdsSerial | Link::TmdsAnalog => {
                Front::Tmds(Box::new(tmds::Receiver::new(roles, tick_s, profile)))
            }
        };
        Self {
            wires: Wires::new(roles),
            steps: Vec::new(),
            front,
            has_reset: roles.has(Role::Reset),
            in_reset: false,
            tick_s,
        }
    }

    pub fn push(&mut self, changes: &[Change], screen: &mut dyn Screen) {
        let mut steps = std::mem::take(&mut self.steps);
        let taken = self.wires.apply(changes, &mut steps);
        self.take(taken, screen);
        self.steps = steps;
    }

    /// Takes TMDS as groups of ten bits, in place of changes. `add` puts them after those that it is given.
    pub fn push_groups(&mut self, add: impl FnOnce(&mut tmds::words::Words), screen: &mut dyn Screen) {
        if let Front::Tmds(front) = &mut self.front {
            front.push_groups(add, screen);
        }
    }

    /// Passes on the steps outside reset: what a design sends in reset is no fault.
    fn take(&mut self, steps: &[Step], screen: &mut dyn Screen) {
        let is_calm = !self.has_reset || steps.iter().fold(0, |any, step| any | step.value) & RESET == 0;
        let mut rest = steps;
        while let Some(first) = rest.first() {
            let count = if is_calm {
                rest.len()
            } else {
                rest.iter().take_while(|step| (step.value ^ first.value) & RESET == 0).count()
            };
            let run;
            (run, rest) = rest.split_at(count);
            let was_in_reset = std::mem::replace(&mut self.in_reset, run[0].value & RESET != 0);
            match (&mut self.front, self.in_reset) {
                (Front::Tmds(front), false) => front.push(run, screen),
                (Front::Vga(front), false) => front.push(run, screen),
                (_, true) if was_in_reset => {}
                (_, true) => {
                    self.flush(screen);
                    screen.interrupt(Interruption::Reset, run[0].time as f64 * self.tick_s);
                }
            }
        }
    }

    fn flush(&mut self, screen: &mut dyn Screen) {
        match &mut self.front {
            Front::Tmds(front) => front.flush(screen),
            Front::Vga(front) => front.flush(screen),
        }
    }

    /// The audio received since the last call.
    pub fn take_audio(&mut self) -> Vec<hdmi::AudioFrame> {
        match &mut self.front {
            Front::Tmds(front) => front.take_audio(),
            Front::Vga(_) => Vec::new(),
        }
    }

    /// Sends on all that is held back, at the end of the capture.
    pub fn end(&mut self, end_time: u64, screen: &mut dyn Screen) {
        self.take(&self.wires.finish(end_time), screen);
        self.flush(screen);
    }

    pub fn finish(self, screen: &mut dyn Screen) -> Reception {
        match self.front {
            Front::Tmds(front) => front.finish(screen.ledger()),
            Front::Vga(front) => {
                Reception { clocks_per_pixel: front.clocks_per_pixel(), ..Reception::default() }
            }
        }
    }
}
