//! The check of a capture that has no video.

use std::collections::BTreeMap;

use plugdisplay_capture::Capture;

use super::verdicts::{Kind, Outcome, conclude, swap_remedy};
use super::watch::{Plan, Watch};
use crate::check::{opening_ledger, report_damage};
use crate::discover::NoVideo;
use crate::edid::Compatibility;
use crate::finding::{Finding, Place, rules};
use crate::hotplug::{Recorder, sequence};
use crate::roles::map_line;
use crate::{Error, Options, Report, Role, Severity};

rules! {
    VIDEO_MISSING = Error "capture/no-video", "P&D §3.1",
        "DDC runs, but the signals that are named for video carry none. A warning in a logic analyser's capture.",
        "check that the clock runs and reset is released, and simulate on past the EDID's reading";
}

pub(crate) fn check(
    capture: Capture,
    plan: Plan,
    mut pins: Recorder,
    no_video: NoVideo,
    options: &Options,
) -> Result<Report, Error> {
    let (name, header) = (capture.name().to_owned(), capture.header());
    let refusal = |why: String| Error::NoVideo { name: name.clone(), why };
    let maps_video = options.map.iter().any(|mapping| mapping.role.is_of_video() && mapping.signal != "none");
    if maps_video || options.expect.is_some() || options.edid.is_some() {
        return Err(refusal(no_video.why));
    }
    let (tick_s, has_time_base, mut ledger) =
        (header.tick_s, !header.tick_is_assumed, opening_ledger(header));
    let is_simulated = crate::discover::is_simulated(header);
    let hint = "\n  note: no two channels behave as I2C either; name those of a stuck bus with --map scl=… --map sda=…";
    let no_bus = || refusal(no_video.why.clone() + if is_simulated { "" } else { hint });
    if plan.wires.is_empty() && pins.pins().pins.is_empty() {
        return Err(no_bus());
    }
    // Whoever names the bus asks for the bus.
    let sign_of_video = no_video.sign.as_ref().filter(|_| !plan.is_mapped());
    let is_wanted = plan.is_mapped() || plan.is_alone && sign_of_video.is_none();

    let mut watch = Watch::new(plan, &[], tick_s);
    let mut changes = capture.stream(&watch.signals().chain(pins.signals()).collect::<Vec<_>>())?;
    while let Some(batch) = changes.next_batch()? {
        pins.record(batch);
        watch.sift(batch, |_| ());
    }
    let bus = conclude(watch.finish(changes.end_time()), &name, false, has_time_base);
    let hotplug = sequence::judge(
        &pins,
        changes.end_time(),
        bus.as_ref().map(|bus| &bus.ddc),
        options.profile,
        &mut ledger,
    );
    let mut signals = BTreeMap::new();
    pins.pins().name(&mut signals);
    // Pins that move are worth a report even if DDC says nothing.
    let pins_move =
        signals.len() > 1 && sign_of_video.is_none() && hotplug.iter().any(|event| event.time_s > 0.0);
    if pins_move && bus.as_ref().is_none_or(|bus| bus.ddc.message_count == 0) {
        changes
            .damage()
            .into_iter()
            .for_each(|damage| report_damage(damage, changes.end_time() as f64 * tick_s, &mut ledger));
        return Ok(Report { signals, hotplug, ..Report::new(name, ledger, options) });
    }
    let mut bus = bus.ok_or_else(no_bus)?;
    let is_silent = bus.ddc.message_count == 0 || bus.is_swapped;
    if !is_wanted && (is_silent || bus.kind == Kind::Other) {
        let note = format!("\n  note: there is I2C for no monitor; to list it: {}", map_line(roles(&bus)));
        return Err(refusal(no_video.why.clone() + if is_silent { "" } else { &note }));
    }
    if is_silent && !bus.ledger.has_error() {
        let damage = changes.damage().map(|damage| format!("\n  note: {damage}")).unwrap_or_default();
        return Err(refusal(silence(&bus, is_simulated) + &damage));
    }

    if let Some(damage) = changes.damage() {
        report_damage(damage, changes.end_time() as f64 * tick_s, &mut ledger);
    }
    if let Some(signal) = sign_of_video {
        let finding =
            Finding::new(&VIDEO_MISSING, Place::since(0.0), format!("there is {signal}, but no video"));
        let finding =
            finding.help(format!("{}; to check DDC alone: {}", VIDEO_MISSING.help, map_line(roles(&bus))));
        ledger.push(if is_simulated { finding } else { finding.graded(Severity::Warning) });
    }
    let compatibility =
        options.mode.zip(bus.monitors()).map(|(mode, monitors)| monitors.judge(&mode.timing, None));
    bus.keep(compatibility.iter().flat_map(Compatibility::findings).collect());
    let ddc = Some(bus.deliver(&mut signals, &mut ledger));
    Ok(Report { signals, ddc, hotplug, compatibility, ..Report::new(name, ledger, options) })
}

fn roles(bus: &Outcome) -> [(Role, &str); 2] {
    bus.signals.each_ref().map(|(role, path)| (*role, path.as_str()))
}

fn silence(bus: &Outcome, is_simulated: bool) -> String {
    let [(_, scl), (_, sda)] = roles(bus);
    let help = match bus.is_swapped {
        true => swap_remedy(scl, sda),
        false if is_simulated => {
            "there is nothing to check until a host reads the EDID or sends video".to_owned()
        }
        false => "record while the monitor is plugged in, at 1 MHz or more".to_owned(),
    };
    format!("no video, and no I2C message on {scl} and {sda}\n  help: {help}")
}
