//! All that works without the host's software: the contacts, the cut-off and the displays.

use std::collections::{HashMap, VecDeque};
use std::mem::replace;

use plugdisplay_core::hotplug::{Cutoff, Incoming, Interface, Loads, PRESENT_MV};

use super::display::{Display, PLUS5V_MV};
use super::frame::{Video, try_frame};
use super::scenario::{Action, HostKind, Make, Order, Plugging, Scenario, Step};
use super::timeline::{Log, Source, mode_words};
use super::trace::{Pin, Probe};
use super::{LIVE_CONTACTS, NO_MATE, NO_PICTURE, NO_STRAP, PAST_LIMITS, UNNOTICED};
use crate::Severity;
use crate::words::si;

pub(super) struct Bench<'a> {
    pub scenario: &'a Scenario,
    pub log: Log,
    probe: &'a mut Probe<'a>,
    steps: &'a [Step],
    displays: Vec<Display<'a>>,
    /// The display that is plugged in, or was last.
    plugging: Option<Plugging>,
    contacts: [bool; 4],
    host_on: bool,
    hung: bool,
    demand_ma: u32,
    /// Changes whenever the host's software loses its state.
    pub boots: u32,
    pub cutoff: Cutoff,
    /// What is sent while the cut-off allows.
    pub video: Option<Video>,
    /// Steps that wait for the software.
    pub orders: VecDeque<Order>,
    /// Whether the host has looked at its display since that was plugged in.
    pub examined: bool,
    /// The cut-off as the timeline has told it so far.
    told: Cutoff,
    told_excess: Option<Video>,
    /// What became of a frame of each video that was shown.
    frames: HashMap<Video, String>,
}

impl<'a> Bench<'a> {
    pub fn new(scenario: &'a Scenario, probe: &'a mut Probe<'a>) -> Self {
        let mut bench = Self {
            scenario,
            log: Log::default(),
            probe,
            steps: &scenario.steps,
            displays: scenario.displays.iter().map(Display::new).collect(),
            plugging: None,
            contacts: [false; 4],
            host_on: true,
            hung: false,
            demand_ma: 0,
            boots: 0,
            cutoff: Cutoff::new(),
            video: None,
            orders: VecDeque::new(),
            examined: false,
            told: Cutoff::new(),
            told_excess: None,
            frames: HashMap::new(),
        };
        bench.probe(Pin::Scl, true);
        bench.probe(Pin::Sda, true);
        // The steps at time 0 say how things start, so nothing runs between them.
        while bench.take_step() {}
        bench.settle();
        bench
    }

    pub fn probe(&mut self, pin: Pin, level: bool) {
        (self.probe)(self.log.now_ns, pin, level);
    }

    pub fn software_runs(&self) -> bool {
        self.host_on && !self.hung
    }

    pub fn is_over(&self) -> bool {
        self.log.now_ns >= self.scenario.duration_ns
    }

    /// The display, if these contacts join it to the host.
    pub fn through(&mut self, make: Make) -> Option<&mut Display<'a>> {
        self.displays.get_mut(self.plugging.filter(|_| self.contacts[make as usize])?.display)
    }

    pub fn on_ddc(&mut self) -> Option<&mut Display<'a>> {
        self.through(Make::Signals).filter(|display| display.has_ddc_power())
    }

    pub fn loads(&mut self) -> Loads {
        self.through(Make::Power).map(|display| display.model.interface.loads()).unwrap_or_default()
    }

    /// Goes on to the next thing that happens, or to `limit_ns` if that comes first.
    pub fn advance(&mut self, limit_ns: u64) {
        let timers = self.displays.iter().filter_map(Display::poll_at_ns);
        let due_ns = timers.chain(self.steps.first().map(|step| step.at_ns)).min().unwrap_or(u64::MAX);
        self.log.now_ns = due_ns.min(limit_ns).min(self.scenario.duration_ns).max(self.log.now_ns);
        if due_ns <= self.log.now_ns {
            self.settle();
            while self.take_step() {
                self.settle();
            }
        }
    }

    pub fn run_until(&mut self, time_ns: u64) {
        while self.log.now_ns < time_ns && !self.is_over() {
            self.advance(time_ns);
        }
    }

    /// Takes the next step if it is due.
    fn take_step(&mut self) -> bool {
        let Some((step, later)) = self.steps.split_first().filter(|(step, _)| step.at_ns <= self.log.now_ns)
        else {
            return false;
        };
        self.steps = later;
        match &step.action {
            Action::Tell { name, message, display } => {
                let display = display.map(|index| &self.scenario.displays[index].name);
                self.log.note(Source::Step, name, message).with("display", display);
            }
            Action::Refuse(why) => _ = self.log.fault(Source::Cable, "refused", &NO_MATE, why.clone()),
            Action::Plug(plugging) => {
                (self.plugging, self.examined, self.told_excess) = (Some(*plugging), false, None);
                if plugging.strap == Some(false) {
                    self.log.find(&NO_STRAP, "the adapter leaves the charge power line open");
                }
            }
            &Action::Contact { make, made, told } => self.move_contact(make, made, told),
            Action::HostPower(on) if *on == self.host_on => {}
            Action::HostPower(on) => self.restart_host(*on),
            Action::HostReset => self.restart_host(self.host_on),
            Action::HostHang => self.hung = true,
            Action::DisplayPower(index, on) => self.displays[*index].switch(*on),
            Action::Load(demand_ma) => self.demand_ma = *demand_ma,
            Action::Order(order) => self.orders.push_back(*order),
        }
        true
    }

    fn restart_host(&mut self, on: bool) {
        (self.host_on, self.hung, self.boots) = (on, false, self.boots + 1);
        self.cutoff.arm();
        if !on {
            self.cutoff = Cutoff::new();
        }
    }

    fn move_contact(&mut self, make: Make, made: bool, told: bool) {
        self.contacts[make as usize] = made;
        if told {
            let event = if made { "contact-make" } else { "contact-break" };
            self.log.note(Source::Cable, event, make.pins()).with("make", make as u8 + 1);
        }
        if make == Make::Signals && self.cutoff.tmds_on() {
            let message = "the TMDS pairs part before charge power does".to_owned();
            self.log.fault(Source::Cable, "live-contacts", &LIVE_CONTACTS, message);
        }
    }

    /// Lets every level follow its cause. Power goes first, since the cut-off is quicker than any picture.
    pub fn settle(&mut self) {
        let is_pnd = matches!(self.scenario.host, HostKind::Pnd(_));
        let plus5v = self.host_on && is_pnd;
        let powered = self.plugging.filter(|_| self.contacts[Make::Power as usize]);
        let is_powered = |index| powered.is_some_and(|plugging| plugging.display == index);
        self.tell_outputs();
        for (index, display) in self.displays.iter_mut().enumerate() {
            display.poll(plus5v && is_powered(index), &mut self.log);
        }
        let charge_power_mv = match powered.filter(|_| is_pnd) {
            Some(Plugging { strap: Some(strap), .. }) => PLUS5V_MV * u32::from(plus5v && strap),
            Some(Plugging { display, .. }) => self.displays[display].charge_power_mv(),
            None => 0,
        };
        if self.host_on {
            self.sense(charge_power_mv);
        }
        for index in 0..self.displays.len() {
            self.show(index, plus5v && is_powered(index));
            let demand_ma = if is_powered(index) && is_pnd { self.demand_ma } else { 0 };
            self.displays[index].poll_supply(plus5v && is_powered(index), demand_ma, &mut self.log);
        }
        for (pin, level) in [
            (Pin::Plus5v, plus5v),
            (Pin::Hotplug, charge_power_mv >= PRESENT_MV),
            (Pin::TmdsOn, self.cutoff.tmds_on()),
            (Pin::DacOn, self.cutoff.dac_on()),
            (Pin::ChargeFull, self.displays.iter().any(Display::is_charging_fully)),
            (Pin::Picture, self.displays.iter().any(|display| display.shown.is_some())),
        ] {
            self.probe(pin, level);
        }
    }

    fn sense(&mut self, charge_power_mv: u32) {
        let was_present = self.cutoff.is_present();
        self.cutoff.sense(charge_power_mv);
        let (is_present, volts) = (self.cutoff.is_present(), f64::from(charge_power_mv) / 1e3);
        if is_present != was_present {
            let event = if is_present { "charge-power-on" } else { "charge-power-off" };
            self.log.note(Source::Host, event, format!("{} on pin 8", si(volts, "V"))).with("level_v", volts);
            self.tell_outputs();
        }
        if is_present && !was_present {
            let message =
                if self.hung { "the software hangs, and does not take it" } else { "a display has come" };
            self.log.note(Source::Host, "interrupt", message);
        }
    }

    fn tell_outputs(&mut self) {
        let (before, now) = (replace(&mut self.told, self.cutoff), self.cutoff);
        let why = match (before.is_present(), now.is_present()) {
            _ if !self.host_on => "the host is off",
            (true, false) => "the hardware cuts it off",
            (false, true) => "it may be another display",
            _ => "the host starts again",
        };
        for (was_on, is_on, on, off) in [
            (before.tmds_on(), now.tmds_on(), "tmds-on", "tmds-off"),
            (before.dac_on(), now.dac_on(), "dac-on", "dac-off"),
        ] {
            match (was_on, is_on, self.video) {
                (false, true, Some(video)) => video.detail(self.log.note(Source::Host, on, video.words())),
                (true, false, _) => _ = self.log.note(Source::Host, off, why),
                _ => {}
            }
        }
    }

    /// The video that reaches a display's input.
    fn arriving(&self, index: usize) -> Option<Video> {
        let (is_on, make) = match self.displays[index].model.interface {
            Interface::Tmds => (self.cutoff.tmds_on(), Make::Signals),
            _ => (self.cutoff.dac_on(), Make::Power),
        };
        let joined =
            self.contacts[make as usize] && self.plugging.is_some_and(|plugging| plugging.display == index);
        self.video.filter(|_| is_on && joined && self.displays[index].monitor.is_some())
    }

    fn show(&mut self, index: usize, plus5v: bool) {
        let (arriving, model) = (self.arriving(index), self.displays[index].model);
        let objection = arriving.and_then(|video| model.objection(video.interface, &video.mode));
        if arriving.is_some() && !replace(&mut self.examined, true) {
            let message = format!("{} gets video that was not chosen for it", model.name);
            self.log.fault(Source::Host, "unnoticed", &UNNOTICED, message);
        }
        if let Some((video, why)) = arriving.zip(objection.as_ref())
            && self.told_excess.replace(video) != Some(video)
        {
            let message = format!("{} cannot take {}: {why}", model.name, mode_words(&video.mode));
            self.log
                .fault(Source::Display, "past-limits", &PAST_LIMITS, message)
                .with("display", &model.name);
        }
        let display = &mut self.displays[index];
        display.signal = match arriving {
            Some(_) if objection.is_some() => Incoming::Unusable,
            Some(video) => video.power.signal(),
            None => Incoming::Absent,
        };
        display.poll(plus5v, &mut self.log);
        let picture = display.monitor.as_ref().is_some_and(|monitor| monitor.outputs().picture);
        let shown = arriving.or(display.shown).filter(|_| picture);
        match (replace(&mut display.shown, shown), shown) {
            (before, Some(video)) if before != shown => {
                let outcome = self.frames.entry(video).or_insert_with(|| try_frame(&video, &mut self.log));
                display
                    .note(&mut self.log, "picture", &format!("{} {outcome}", model.name))
                    .with_mode(&video.mode);
            }
            (Some(_), None) => {
                _ = display.note(&mut self.log, "picture-off", &format!("{} goes dark", model.name))
            }
            _ => {}
        }
    }

    /// A simulation that has shown nothing is no pass.
    pub fn finish(mut self) -> Log {
        let dark = self.through(Make::Power).filter(|display| {
            display.monitor.is_some() && display.shown.is_none() && display.signal == Incoming::Absent
        });
        let dark = dark.map(|display| &display.model.name).filter(|_| self.host_on);
        if self.log.ledger.has_error() || self.log.ledger.get(&PAST_LIMITS).is_some() && dark.is_none() {
            return self.log;
        }
        if let Some(name) = dark {
            let finding = self.log.finding(&NO_PICTURE, format!("{name} has no picture at the end"));
            self.log.ledger.add(match (self.hung, self.cutoff.dac_on()) {
                (true, _) => finding.help("the host's software hangs, and only that turns video on"),
                (_, true) => finding.help("the host sends analogue video, and the display is digital"),
                _ => finding
                    .help("the host may still be looking, which takes up to 31 s; try a longer `duration`"),
            });
        } else if self.frames.is_empty() {
            let finding =
                self.log.finding(&NO_PICTURE, "no display ever had a picture").graded(Severity::Warning);
            self.log.ledger.add(finding.help("leave a display plugged in, with both ends on, for longer"));
        }
        self.log
    }
}
