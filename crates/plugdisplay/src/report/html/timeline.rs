//! What happened in which order, as lanes and as a list.

use maud::{Markup, html};

use super::{DIAGRAM_WIDTH, at, diagram};
use crate::ddc::{Device, address_name};
use crate::hotplug::EventKind;
use crate::simulate::{Simulation, Source};
use crate::words::{counted, printable, si};
use crate::{Finding, Report, Severity};

const MOST_MOMENTS: usize = 400;
/// A longer list is folded away.
const OPEN_MOMENTS: usize = 40;
const LABEL_WIDTH: f64 = 110.0;
const LANE_HEIGHT: f64 = 30.0;
const TIME_LABELS: usize = 8;

struct Moment {
    time_s: f64,
    /// Where it is drawn, if it is, and the level that it sets there if it is no single event.
    lane: Option<(String, Option<bool>)>,
    who: String,
    what: String,
    severity: Option<Severity>,
}

fn of_findings(findings: &[Finding]) -> impl Iterator<Item = Moment> {
    findings.iter().filter(|finding| !finding.first.lasting).filter_map(|finding| {
        let (lane, what) = (Some(("findings".to_owned(), None)), finding.message.clone());
        Some(Moment {
            time_s: finding.first.time_s?,
            lane,
            who: finding.rule.to_owned(),
            what,
            severity: Some(finding.severity),
        })
    })
}

pub(super) fn of_capture(report: &Report) -> Option<Markup> {
    let pins = report.hotplug.iter().map(|event| {
        let (lane, level) = match event.event {
            EventKind::Plus5vOn | EventKind::Plus5vOff => ("+5 V", Some(event.event == EventKind::Plus5vOn)),
            EventKind::HotplugOn | EventKind::HotplugOff => {
                ("hot-plug", Some(event.event == EventKind::HotplugOn))
            }
            EventKind::VideoOn | EventKind::VideoOff => ("video", Some(event.event == EventKind::VideoOn)),
            EventKind::EdidRead => ("EDID", None),
        };
        Moment {
            time_s: event.time_s,
            lane: Some((lane.to_owned(), level)),
            who: lane.to_owned(),
            what: event.event.words().to_owned(),
            severity: None,
        }
    });
    let messages = report.ddc.iter().flat_map(|ddc| &ddc.messages).map(|message| {
        let who = format!("{} {}", address_name(message.address), message.device.map_or("", Device::title));
        let lane = if message.device.is_some() { who.clone() } else { "other addresses".to_owned() };
        let severity = (!message.answered).then_some(Severity::Note);
        Moment {
            time_s: message.time_s,
            lane: Some((lane, None)),
            who,
            what: message.meaning.clone(),
            severity,
        }
    });
    let moments: Vec<Moment> = pins.chain(messages).collect();
    (!moments.is_empty()).then(|| show(moments.into_iter().chain(of_findings(&report.findings)).collect()))
}

pub(super) fn of_simulation(simulation: &Simulation) -> Markup {
    const LEVELS: [(&str, &str); 6] = [
        ("plus5v", "+5 V"),
        ("charge-power", "charge power"),
        ("tmds", "TMDS"),
        ("dac", "DACs"),
        ("receiver", "receiver"),
        ("picture", "picture"),
    ];
    let events = simulation.timeline.iter().map(|event| {
        let stem = event.event.trim_end_matches("-on").trim_end_matches("-off");
        let lane = match LEVELS.iter().find(|(known, _)| *known == stem) {
            _ if event.source == Source::Step => Some(("steps", None)),
            Some((_, lane)) => Some((*lane, Some(!event.event.ends_with("-off")))),
            None => event.event.starts_with("edid").then_some(("EDID", None)),
        };
        let who = format!("{:?} {}", event.source, event.event).to_lowercase();
        Moment {
            time_s: event.time_s,
            lane: lane.map(|(lane, level)| (lane.to_owned(), level)),
            who,
            what: event.message.clone(),
            severity: None,
        }
    });
    show(events.chain(of_findings(&simulation.findings)).collect())
}

fn show(mut moments: Vec<Moment>) -> Markup {
    moments.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let left_out = moments.len().saturating_sub(MOST_MOMENTS);
    moments.truncate(MOST_MOMENTS);
    html! {
        (lanes(&moments))
        p.aside { "Events are evenly spaced in their order, so time is not to scale." }
        details open[moments.len() <= OPEN_MOMENTS] {
            summary { (counted(moments.len() as u64, "event")) @if left_out > 0 { "; " code { "--json" } " has " (left_out) " more" } }
            div.scroll { table { @for moment in &moments {
                tr.(moment.severity.map(|severity| severity.to_string()).unwrap_or_default()) {
                    td.figure { (format!("{:.6} s", moment.time_s)) } td.whole.who { (moment.who) } td { (printable(&moment.what)) }
                }
            } } }
        }
    }
}

fn lanes(moments: &[Moment]) -> Markup {
    let (mut names, mut times_s): (Vec<&str>, Vec<f64>) = (Vec::new(), Vec::new());
    for (moment, (name, _)) in moments.iter().filter_map(|moment| Some((moment, moment.lane.as_ref()?))) {
        names.extend((!names.contains(&name.as_str())).then_some(name.as_str()));
        times_s.push(moment.time_s);
    }
    names.sort_by_key(|name| *name == "findings");
    times_s.dedup();
    let pitch = (DIAGRAM_WIDTH - LABEL_WIDTH - 20.0) / times_s.len().max(1) as f64;
    let x = |time_s: f64| {
        at(LABEL_WIDTH + pitch * (times_s.partition_point(|&known| known < time_s) as f64 + 0.5))
    };
    let bottom = LANE_HEIGHT * names.len() as f64 + 4.0;
    let lane = |index: usize, name: &str| {
        let own = || {
            moments.iter().filter_map(|moment| {
                moment.lane.as_ref().filter(|lane| lane.0 == name).map(|lane| (moment, lane.1))
            })
        };
        let (high, low) = (LANE_HEIGHT * index as f64 + 8.0, LANE_HEIGHT * index as f64 + 24.0);
        let edges: String = own()
            .filter_map(|(moment, level)| {
                Some(format!("H{}V{}", x(moment.time_s), if level? { high } else { low }))
            })
            .collect();
        html! {
            text.label x="0" y=(low - 3.0) { (name) }
            path.(if edges.is_empty() { "grid" } else { "trace" }) d=(format!("M{LABEL_WIDTH} {}{edges}H{DIAGRAM_WIDTH}", if edges.is_empty() { low - 8.0 } else { low })) {}
            @for (moment, _) in own().filter(|(_, level)| level.is_none()) {
                circle.dot.(moment.severity.map(|severity| severity.to_string()).unwrap_or_default()) cx=(x(moment.time_s)) cy=(low - 8.0) r=(at((pitch / 2.0).clamp(2.0, 5.5))) {
                    title { (si(moment.time_s, "s")) ": " (printable(&moment.what)) }
                }
            }
        }
    };
    let content = html! {
        @for &time_s in times_s.iter().step_by(times_s.len().div_ceil(TIME_LABELS).max(1)) {
            path.grid d=(format!("M{} 0V{bottom}", x(time_s))) {}
            text.tick x=(x(time_s).min(DIAGRAM_WIDTH - 32.0)) y=(bottom + 16.0) { (si(time_s, "s")) }
        }
        @for (index, name) in names.iter().enumerate() { (lane(index, name)) }
    };
    diagram(bottom + 24.0, "The order of events", content)
}
