//! The main job: a capture in, a report out.

mod feed;
mod options;
mod pictures;
mod session;
mod sink;

pub use feed::{Feed, Monitor};
pub use options::Options;
use plugdisplay_capture::{Capture, Damage, Header};
pub use sink::{Progress, Sink};

use crate::ddc::verdicts::conclude;
use crate::ddc::watch::{Plan, Watch};
use crate::discover::discover;
use crate::finding::{Finding, Ledger, Place, rules};
use crate::hotplug::{Recorder, sequence};
use crate::roles::{Mapping, Role, Roles};
use crate::stream::Screen;
use crate::{Error, Report, ddc};
use session::Session;

rules! {
    CUT = Warning "capture/cut", "IEEE 1364 §18.2",
        "The file ends abruptly. What it holds up to there is checked.",
        "the simulation was killed or is still running: end it with $finish, and close the trace";
    DAMAGED = Warning "capture/damaged", "IEEE 1364 §18.2",
        "The file is corrupt at some point. What it holds up to there is checked.",
        "write the dump again; two simulations may have written to the same file";
    NO_RATE = Warning "capture/no-rate", "sigrok session format",
        "The file counts samples and does not give their rate, so its times and rates are not the real ones.",
        "record it again with a sample rate, and keep the comments of a CSV";
}

/// Between reports of progress, which cost a call to the system.
const PROGRESS_BATCHES: u64 = 8;

/// Finds the link in `capture`, shows it to the virtual monitor, and reports what that saw.
pub fn check(mut capture: Capture, options: &Options, sink: &mut dyn Sink) -> Result<Report, Error> {
    if let Some(Mapping { role, .. }) =
        options.map.iter().find(|mapping| Role::ANALOGUE.contains(&mapping.role))
    {
        let why = format!("the role {role} is for a voltage, and this capture has only logic; leave it out");
        return Err(Error::Mapping { name: capture.name().to_owned(), why });
    }
    let (start_s, (video, plan, pins)) = (capture.header().start_s, discover(&mut capture, &options.map)?);
    let pins = Recorder::new(pins, video.as_ref().ok(), capture.header().tick_s);
    let report = match video {
        Ok(roles) => check_video(capture, roles, plan, pins, options, sink),
        Err(no_video) => ddc::alone::check(capture, plan, pins, no_video, options),
    };
    report.map(|report| report.starting_at(start_s))
}

fn check_video(
    capture: Capture,
    roles: Roles,
    plan: Plan,
    mut pins: Recorder,
    options: &Options,
    sink: &mut dyn Sink,
) -> Result<Report, Error> {
    let (name, header, mut signals) = (capture.name().to_owned(), capture.header(), roles.signals());
    let (tick_s, has_time_base, remedy) =
        (header.tick_s, !header.tick_is_assumed, crate::discover::remedy_for_silence(header));
    let mut session = Session::new(name.clone(), roles, tick_s, options, sink)?;
    session.observer.ledger().absorb(opening_ledger(header));
    let mut watch = Watch::new(plan, &signals, tick_s);
    signals.extend(watch.signals().chain(pins.signals()));

    let mut changes = capture.stream(&signals)?;
    for number in 1.. {
        let Some(batch) = changes.next_batch()? else { break };
        pins.record(batch);
        watch.sift(batch, |video| session.receiver.push(video, &mut session.observer));
        session.deliver(sink)?;
        if number % PROGRESS_BATCHES == 0 {
            sink.progress(Progress {
                share: changes.share_read(),
                time_s: changes.end_time() as f64 * tick_s,
            })?;
        }
    }
    let end_time = changes.end_time();
    let mut ended = session.end(end_time, remedy, sink)?;
    let seen = &mut ended.seen;
    if let Some(damage) = changes.damage() {
        report_damage(damage, end_time as f64 * tick_s, &mut seen.ledger);
    }
    let has_real_time = has_time_base && seen.modes.iter().all(|(mode, _)| mode.real_clock);
    let bus = conclude(watch.finish(end_time), &name, true, has_real_time);
    let hotplug =
        sequence::judge(&pins, end_time, bus.as_ref().map(|bus| &bus.ddc), options.profile, &mut seen.ledger);
    let mut report = Report { hotplug, ..ended.report(bus, options) };
    pins.pins().name(&mut report.signals);
    Ok(report)
}

/// The findings that the header alone gives.
pub(crate) fn opening_ledger(header: &Header) -> Ledger {
    let mut ledger = Ledger::default();
    if header.tick_is_assumed {
        ledger.push(Finding::new(
            &NO_RATE,
            Place::since(0.0),
            "there is no sample rate, so a sample counts as 1 µs",
        ));
    }
    if !header.analog_channels.is_empty() {
        let message = format!(
            "no verdict on the analogue {}: only the logic was read",
            crate::words::listed(&header.analog_channels)
        );
        let help =
            "export a shorter part, of under 500 million samples, or the analogue channels by themselves";
        ledger.push(Finding::new(&crate::bench::gauge::NOT_JUDGED, Place::default(), message).help(help));
    }
    ledger
}

pub(crate) fn report_damage(damage: &Damage, end_s: f64, ledger: &mut Ledger) {
    ledger.push(Finding::new(
        if damage.cut { &CUT } else { &DAMAGED },
        Place::at(end_s),
        damage.detail.clone(),
    ));
}
