//! The host's software: it carries out the tasks of core's host, and the steps that are commands.

use std::mem::{discriminant, replace};

use plugdisplay_core::ddc;
use plugdisplay_core::ddc::ci::{self, BRIGHTNESS, POWER_MODE, Packet, Reply, Request};
use plugdisplay_core::edid::{BLOCK_BYTES, Edid};
use plugdisplay_core::hotplug::ibm::{Adapter, MonitorId};
use plugdisplay_core::hotplug::{Host, Interface, Mismatch, Power, Setup, Status, Task};

use super::bench::Bench;
use super::bus::Controller;
use super::frame::Video;
use super::scenario::{HostKind, Make, Order, POWERS, name_of};
use super::timeline::{Source, mode_words, seconds};
use super::{BAD_EDID, INCOMPATIBLE, LOST_CHANNELS, MODE_REFUSED, NO_REPLY};
use crate::timing::{ClockRange, Mode};
use crate::words::{listed, si};

/// How long an IBM host takes to come to its ID pins. IBM gives no figure.
const IBM_START_NS: u64 = 100_000_000;

pub(super) fn run(bench: &mut Bench<'_>) {
    let mut software = Software::start(bench);
    while !bench.is_over() {
        if software.boot != bench.boots {
            software = Software::start(bench);
        }
        let wake_ns = if bench.software_runs() { software.work(bench) } else { None };
        if !bench.software_runs() && !std::mem::take(&mut bench.orders).is_empty() {
            ignore(bench, "the host's software is not running");
        }
        bench.advance(wake_ns.unwrap_or(u64::MAX));
    }
}

enum Machine {
    Pnd(Box<Host>),
    /// With the time at which it reads the ID pins, until it has.
    Ibm(Adapter, Option<u64>),
}

struct Software {
    boot: u32,
    machine: Machine,
    /// These are what the timeline has told so far.
    status: Status,
    failure: Option<String>,
}

impl Software {
    fn start(bench: &Bench<'_>) -> Self {
        let machine = match bench.scenario.host {
            HostKind::Pnd(options) => Machine::Pnd(Box::new(Host::new(options))),
            HostKind::Ibm(adapter) => Machine::Ibm(adapter, Some(bench.log.now_ns + IBM_START_NS)),
        };
        Self { boot: bench.boots, machine, status: Status::Detecting, failure: None }
    }

    /// Does one thing, and says when there may be another to do.
    fn work(&mut self, bench: &mut Bench<'_>) -> Option<u64> {
        let now_ns = bench.log.now_ns;
        let wake_ns = match &mut self.machine {
            Machine::Ibm(adapter, start_ns) => {
                if start_ns.take_if(|start_ns| *start_ns <= now_ns).is_some() {
                    identify(*adapter, bench);
                }
                *start_ns
            }
            Machine::Pnd(host) => {
                if bench.cutoff.interrupt_pending() {
                    self.failure = None;
                }
                let task = host.poll(now_ns, &mut bench.cutoff);
                let has_edid = match task {
                    Some(Task::ReadEdid(address)) => read_edid(host, address, &mut self.failure, bench),
                    Some(_) => {
                        sense_loads(host, bench);
                        false
                    }
                    None => false,
                };
                let (status, wake_ns) = (host.status(), host.poll_at_ns());
                if discriminant(&replace(&mut self.status, status)) != discriminant(&status) {
                    report(status, bench);
                }
                if has_edid && bench.scenario.command_layer {
                    test_presence(bench);
                }
                if task.is_some() { Some(bench.log.now_ns) } else { wake_ns }
            }
        };
        // Commands wait until the initialisation layer has handed over (P&D §11.1).
        let Some(order) = bench.orders.pop_front_if(|_| wake_ns.is_none()) else { return wake_ns };
        self.obey(order, bench);
        Some(bench.log.now_ns)
    }

    fn obey(&self, order: Order, bench: &mut Bench<'_>) {
        let sending = bench.video.filter(|_| bench.cutoff.tmds_on() || bench.cutoff.dac_on());
        match (order, sending) {
            (Order::Dpms(power), Some(video)) => bench.video = Some(Video { power, ..video }),
            (Order::Mode(mode), Some(video)) => force(mode, video, bench),
            (Order::Dpms(_) | Order::Mode(_), None) => ignore(bench, "the host is sending no video"),
            (Order::PowerMode(power), _) => set_control(POWER_MODE, power as u16, bench),
            (Order::Brightness(value), _) => set_control(BRIGHTNESS, value, bench),
            (Order::Capabilities, _) => match capabilities(bench) {
                Some(text) => _ = bench.log.note(Source::Host, "reply", &text).with("capabilities", text),
                None => ignore(bench, "nothing answers DDC/CI"),
            },
            (Order::Charge(charge), _) => match bench.on_ddc().and_then(|display| display.supply.as_mut()) {
                Some(supply) => supply.command(charge),
                None => ignore(bench, "no charging supply is attached"),
            },
            (Order::MonoAudio, _) => match self.status {
                Status::Driving(setup) => route_mono(&setup, bench),
                _ => ignore(bench, "the host is not driving a display on a P&D connector"),
            },
        }
        bench.settle();
    }
}

fn ignore(bench: &mut Bench<'_>, why: &str) {
    bench.log.fault(Source::Host, "no-reply", &NO_REPLY, format!("the command is lost: {why}"));
}

/// Says whether there was a sound one. Of equal failures in a row, only the first is told.
fn read_edid(host: &mut Host, address: u8, told: &mut Option<String>, bench: &mut Bench<'_>) -> bool {
    let (mut buffer, mut controller) = (vec![0; ddc::MAX_EDID_BYTES], Controller::new(bench));
    let (reading, name) =
        (ddc::read_edid(&mut controller, address, &mut buffer), crate::ddc::address_name(address));
    if controller.has_stopped() {
        return false;
    }
    let outcome = match reading {
        Ok(reading) => match reading.shortfall {
            None => Edid::parse(reading.bytes).map_err(|error| Some(error.to_string())),
            Some(shortfall) if let Some(base) = sound_base(reading.bytes) => {
                bench.log.find(&BAD_EDID, format!("only the base block at {name} is used: {shortfall}"));
                Ok(base)
            }
            Some(shortfall) => Err(Some(shortfall.to_string())),
        },
        Err(_) => Err(None),
    };
    let log = &mut bench.log;
    match &outcome {
        Ok(edid) => {
            let title = edid.name().map(|name| format!(" \"{name}\"")).unwrap_or_default();
            let message = format!("{} bytes at {name}: EDID {}{title}", edid.bytes().len(), edid.version());
            log.note(Source::Host, "edid-read", message)
                .with("address", address)
                .with("bytes", edid.bytes().len());
        }
        Err(flaw) => {
            let mut message =
                flaw.as_ref().map_or(format!("{name} does not answer"), |flaw| format!("at {name}, {flaw}"));
            if told.replace(message.clone()).as_ref() != Some(&message) {
                if flaw.is_some() {
                    log.find(&BAD_EDID, &message);
                }
                if let HostKind::Pnd(options) = bench.scenario.host
                    && address == ddc::EDID_PND
                    && options.patience_ns > 0
                {
                    message += &format!("; it is tried for up to {}", si(seconds(options.patience_ns), "s"));
                }
                let rule = flaw.as_ref().map(|_| BAD_EDID.id);
                log.note(Source::Host, "edid-failed", message).with("address", address).with("rule", rule);
            }
        }
    }
    host.edid_read(log.now_ns, outcome.as_ref().ok(), &mut bench.cutoff);
    outcome.is_ok()
}

/// A host can do without the extensions of EDID 1.x, and many dumps lack them.
fn sound_base(bytes: &[u8]) -> Option<Edid<'_>> {
    let base = bytes.get(..BLOCK_BYTES).filter(|base| plugdisplay_core::edid::checksum(base) == 0)?;
    Edid::parse(base).ok().filter(|edid| !edid.is_structure_2())
}

fn sense_loads(host: &mut Host, bench: &mut Bench<'_>) {
    let loads = bench.loads();
    let lines = [(loads.red, "red"), (loads.green, "green"), (loads.blue, "blue")];
    let loaded: Vec<String> =
        lines.iter().filter(|(load, _)| *load).map(|(_, name)| name.to_string()).collect();
    let message = if loaded.is_empty() {
        "no load, so VGA is assumed".to_owned()
    } else {
        format!("75 Ω on {}", listed(&loaded))
    };
    bench.log.note(Source::Host, "load-sensed", message).with("loads", loaded);
    host.loads_sensed(loads, &mut bench.cutoff);
}

fn report(status: Status, bench: &mut Bench<'_>) {
    let log = &mut bench.log;
    match status {
        Status::Waiting if bench.cutoff.is_present() => {
            log.note(Source::Host, "waiting", "charge power came anew, so the software starts again");
        }
        Status::Waiting => _ = log.note(Source::Host, "waiting", "the software waits for charge power"),
        Status::Incompatible(mismatch) => {
            let help = match mismatch {
                Mismatch::NotPnd => "with `dvi = true` the host takes a digital EDID at A0h, as today's do",
                Mismatch::NoMode => {
                    "raise the host's `max_pixel_clock`; `pnd edid show` gives each mode's clock"
                }
                Mismatch::NeedsAnalog | Mismatch::NeedsDigital => "a pnd-ad host drives either kind",
                _ => INCOMPATIBLE.help,
            };
            log.ledger.add(log.finding(&INCOMPATIBLE, mismatch.to_string()).help(help));
            log.note(Source::Host, "incompatible", mismatch.to_string()).with("rule", INCOMPATIBLE.id);
        }
        Status::Driving(setup) => {
            let channels =
                [(setup.audio_lost, "analogue audio"), (setup.video_input_lost, "Y/C video input")];
            let lost: Vec<String> =
                channels.iter().filter(|(lost, _)| *lost).map(|(_, name)| name.to_string()).collect();
            if !lost.is_empty() {
                let message = format!("this connector cannot carry the display's {}", listed(&lost));
                log.fault(Source::Host, "lost-channels", &LOST_CHANNELS, message);
            }
            (bench.video, bench.examined) = (Some(setup.into()), bench.through(Make::Power).is_some());
        }
        _ => {}
    }
    bench.settle();
}

fn identify(adapter: Adapter, bench: &mut Bench<'_>) {
    let wired = bench.through(Make::Signals).map_or(MonitorId::NONE, |display| display.model.id);
    let id = MonitorId::sense(|hsync, vsync| wired.levels(hsync, vsync));
    let set = adapter.timing_set(id);
    let kind = match id {
        MonitorId::NONE => " (none)",
        MonitorId::MONOCHROME => " (monochrome)",
        MonitorId::COLOUR => " (colour)",
        MonitorId::IBM_8514 => " (8514)",
        _ => "",
    };
    let message = format!("the ID pins read {id}{kind}: timing set {set}");
    bench.log.note(Source::Host, "id-read", message).with("id", id.to_string()).with("timing_set", set);
    let (interface, mode) = (id.interface(), adapter.best_mode(id));
    bench.video =
        Some(Video { interface, mode, level: None, pixel_clock: false, stereo: None, power: Power::On });
    bench.examined = bench.through(Make::Signals).is_some();
    bench.cutoff.enable_dac();
    bench.settle();
}

fn force(mode: Mode, video: Video, bench: &mut Bench<'_>) {
    let clock_hz = mode.timing.pixel_clock_hz;
    let possible = match bench.scenario.host {
        HostKind::Ibm(adapter) => adapter.can_drive(&mode.timing),
        HostKind::Pnd(options) => {
            let least_hz =
                if video.interface == Interface::Tmds { *ClockRange::D1.clocks_hz().start() } else { 0 };
            (least_hz..=options.max_pixel_clock_hz).contains(&clock_hz)
        }
    };
    if possible {
        let video = *bench.video.insert(Video { mode, ..video });
        video.detail(bench.log.note(Source::Host, "mode-set", video.words()));
    } else {
        let message = format!("the host cannot make {}, {}", mode_words(&mode), si(clock_hz as f64, "Hz"));
        bench.log.fault(Source::Host, "mode-refused", &MODE_REFUSED, message);
    }
}

fn route_mono(setup: &Setup, bench: &mut Bench<'_>) {
    let Some(([left, right], input)) = setup.mono_output("mono").zip(setup.mono_input(["left", "right"]))
    else {
        let message = "this connector has no audio pins".to_owned();
        bench.log.fault(Source::Host, "lost-channels", &LOST_CHANNELS, message);
        return;
    };
    let message = format!("the outputs carry {left} and {right}; a mono input is taken from the {input}");
    bench.log.note(Source::Host, "audio", message).with("outputs", [left, right]).with("input", input);
}

/// Sends a command over DDC/CI, waits its time, and reads its reply if it has one.
fn ask(request: Request, bench: &mut Bench<'_>) -> Option<Packet> {
    let mut controller = Controller::new(bench);
    ci::send(&mut controller, &request.to_packet()).ok()?;
    controller.bench.run_until(controller.bench.log.now_ns + u64::from(request.wait_ms()) * 1_000_000);
    match request {
        Request::Set { .. } => (!controller.has_stopped()).then_some(Packet::NULL),
        _ => ci::receive(&mut controller).ok()?.ok(),
    }
}

/// Reads a control, and tells its value.
fn get_control(code: u8, bench: &mut Bench<'_>) -> Option<()> {
    let Reply::Value { value, maximum, .. } = Reply::parse(&ask(Request::Get { code }, bench)?)? else {
        return None;
    };
    let message = match Power::ALL.iter().copied().find(|&power| code == POWER_MODE && power as u16 == value)
    {
        Some(power) => format!("DDC/CI gives the power mode as {}", name_of(POWERS, power)),
        None => format!("DDC/CI gives {} as {value} of {maximum}", ci::control_name(code)?),
    };
    bench.log.note(Source::Host, "reply", message).with("code", code).with("value", value);
    Some(())
}

fn set_control(code: u8, value: u16, bench: &mut Bench<'_>) {
    if ask(Request::Set { code, value }, bench).and_then(|_| get_control(code, bench)).is_none() {
        ignore(bench, "nothing answers DDC/CI");
    }
}

/// A display that is off does not answer, and that is no fault (P&D §11.1.2).
fn test_presence(bench: &mut Bench<'_>) {
    if get_control(POWER_MODE, bench).is_none() {
        bench.log.note(Source::Host, "no-reply", "the command layer gets no answer over DDC/CI");
    }
}

fn capabilities(bench: &mut Bench<'_>) -> Option<String> {
    let mut whole = Vec::new();
    loop {
        match Reply::parse(&ask(Request::Capabilities { offset: whole.len().try_into().ok()? }, bench)?)? {
            Reply::Capabilities { text: [], .. } => return Some(whole.escape_ascii().to_string()),
            Reply::Capabilities { text, .. } => whole.extend_from_slice(text),
            _ => return None,
        }
    }
}
