//! A report for a terminal. All that comes from the user's file passes through [`printable`].

use anstyle::Style;

use super::{Audio, ModeReport, Report, Verdict, Video};
use crate::finding::Finding;
use crate::monitor::MeasuredAxis;
use crate::roles::{Link, Role};
use crate::terminal::{BOLD, DIM, GOOD, of_severity, wrapped};
use crate::timing::Axis;
use crate::words::{counted, decimal, printable, si};
use crate::{Profile, Severity};

pub(super) fn report(report: &Report, columns: usize) -> String {
    let mut blocks = Vec::from_iter(
        report.settings.as_ref().map(|path| format!("{DIM}With {}{DIM:#}\n", printable(path))),
    );
    if let Some(video) = &report.video {
        let modes = video.modes(usize::MAX);
        let mut heading = wrapped(
            &link(video),
            BOLD,
            &format!("   {}", signals(report, |role| role.is_of_video())),
            columns,
        );
        for mode in modes.iter().take(8) {
            let since =
                if modes.len() > 1 { format!("from {}: ", si(mode.start_s, "s")) } else { String::new() };
            let frames = if modes.len() == 1 {
                format!("; {}", counted(video.frames, "frame"))
            } else {
                String::new()
            };
            blocks.push(format!("{}{since}{}{frames}\n", std::mem::take(&mut heading), summary(mode, video)));
            blocks.push(table(mode));
        }
    } else if report.signals.keys().any(|role| role.is_of_video()) {
        blocks.push(wrapped(
            "Signals",
            BOLD,
            &format!("   {}", signals(report, |role| role.is_of_video())),
            columns,
        ));
    }
    blocks.push(hdmi(report));
    blocks.extend(report.cable.as_ref().map(|cable| cable.text()));
    blocks.extend(report.wiring.as_ref().map(|wiring| wiring.text(columns)));
    blocks.extend(report.compliance.as_ref().map(|compliance| compliance.text(columns)));
    blocks.extend(report.levels.as_ref().map(|levels| levels.text()));
    blocks.push(crate::bench::gauge::text(&report.measurements));
    if !report.hotplug.is_empty() {
        let pins = signals(report, |role| Role::HOTPLUG.contains(role));
        blocks.extend([
            wrapped("Hot-plug", BOLD, &format!("   {pins}"), columns),
            crate::hotplug::text(&report.hotplug),
        ]);
    }
    if let Some(ddc) = &report.ddc {
        let heading = wrapped(
            "DDC",
            BOLD,
            &format!("   {}", signals(report, |role| Role::DDC.contains(role))),
            columns,
        );
        blocks.extend([
            format!("{heading}{}\n", ddc.summary()),
            ddc.table(),
            ddc.edids.iter().map(|edid| edid.text()).collect(),
        ]);
    }
    blocks.extend(
        report.edid.as_ref().map(|edid| format!("{BOLD}EDID {}{BOLD:#}   {}\n", edid.version, edid.title())),
    );
    blocks.extend(report.compatibility.as_ref().map(|compatibility| compatibility.text_beside_findings()));
    blocks.push(report.findings.iter().map(|found| finding(found, columns)).collect());
    blocks.push(verdict(report));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

pub(super) fn link(video: &Video) -> String {
    let kind = if video.hdmi_framing { "HDMI" } else { "DVI" };
    match (video.link, video.colour_bits) {
        (Link::TmdsParallel, _) => format!("{kind}, parallel"),
        (Link::TmdsSerial, _) => format!("{kind}, serial"),
        (Link::TmdsAnalog, _) => format!("{kind}, analogue"),
        (Link::VgaAnalog, _) => "VGA, analogue".to_owned(),
        (Link::Vga, [0, 0, 0]) => "VGA, syncs only".to_owned(),
        (Link::Vga, [red, green, blue]) if red == green && green == blue => format!("VGA, {red}-bit"),
        (Link::Vga, [red, green, blue]) => format!("VGA, {red}-{green}-{blue} bits"),
    }
}

/// Each role of the video, or else of DDC, with its signal. A scope that all of them share is given once.
pub(super) fn signals(report: &Report, wanted: impl Fn(&Role) -> bool) -> String {
    let names: Vec<(&Role, String)> = report
        .signals
        .iter()
        .filter(|(role, _)| wanted(role))
        .map(|(role, name)| (role, printable(name)))
        .collect();
    let first = names.first().map_or("", |(_, name)| name);
    let scopes = first.match_indices('.').map(|(at, _)| &first[..=at]);
    let shared = scopes
        .take_while(|scope| names.iter().all(|(_, name)| name.starts_with(scope)))
        .last()
        .unwrap_or_default();
    let roles: Vec<String> =
        names.iter().map(|(role, name)| format!("{role}={}", &name[shared.len()..])).collect();
    let scope = shared.strip_suffix('.').map(|scope| format!("in {scope}: ")).unwrap_or_default();
    scope + &roles.join(" ")
}

pub(super) fn summary(mode: &ModeReport, video: &Video) -> String {
    let clock = match video.clocks_per_pixel {
        Some(clocks) if clocks > 1.0 => format!(" ({} clocks a pixel)", decimal(clocks)),
        Some(clocks) => format!(" ({} pixels a clock)", decimal(1.0 / clocks)),
        None => String::new(),
    };

    let nearest = match &mode.mode {
        Some(name) if mode.has_standard_counts() => name.clone(),
        Some(name) => format!("nearest to {name}"),
        None => match video
            .panel
            .filter(|panel| panel.is_dual_scan())
            .zip(mode.timing.h.active.zip(mode.timing.v.active))
        {
            Some((panel, (transfers, lines))) => {
                format!("for a {}×{} {} panel", panel.width(transfers), 2 * lines, panel.name())
            }
            None => "no standard mode".to_owned(),
        },
    };
    format!("{BOLD}{}{BOLD:#}, {}{clock}, {nearest}", mode.title(), si(mode.timing.pixel_clock_hz, "Hz"))
}

/// Measured values, each with the standard's in brackets where that differs.
fn table(mode: &ModeReport) -> String {
    let cells = |ours: &MeasuredAxis, standard: Option<Axis>| {
        let theirs = standard.map(MeasuredAxis::from).unwrap_or_default();
        let texts = |axis: &MeasuredAxis| {
            let sign = axis.positive.map(|positive| if positive { "+" } else { "−" }.to_owned());
            axis.counts().map(|count| count.map(|count| count.to_string())).into_iter().chain([sign])
        };
        let cell = |pair| match pair {
            (Some(ours), Some(theirs)) if ours != theirs => {
                (format!("{ours} ({theirs})"), of_severity(Severity::Warning))
            }
            (Some(ours), _) => (ours, Style::new()),
            (None, _) => ("?".to_owned(), DIM),
        };
        texts(ours).zip(texts(&theirs)).map(cell).collect::<Vec<(String, Style)>>()
    };
    let rows = [
        (
            "",
            ["active", "front", "sync", "back", "total", "polarity"]
                .map(|title| (title.to_owned(), DIM))
                .to_vec(),
        ),
        ("horizontal", cells(&mode.timing.h, mode.standard.map(|standard| standard.h))),
        (
            if mode.timing.interlaced { "each field" } else { "vertical" },
            cells(&mode.timing.v, mode.standard.map(|standard| standard.v)),
        ),
    ];
    let width =
        |column: usize| rows.iter().map(|(_, cells)| cells[column].0.chars().count() + 3).max().unwrap_or(0);
    let mut text = String::new();
    for (title, cells) in &rows {
        text += &format!("  {title:<13}");
        for (column, (cell, style)) in cells.iter().enumerate() {
            let padding = if column + 1 < cells.len() { width(column) - cell.chars().count() } else { 0 };
            text += &format!("{style}{cell}{style:#}{:padding$}", "");
        }
        text += "\n";
    }
    text
}

pub(super) fn sound(audio: &Audio) -> String {
    let clock = audio.n.zip(audio.cts).map(|(n, cts)| format!(", N = {n}, CTS = {cts}")).unwrap_or_default();
    let rate = si(f64::from(audio.sample_rate_hz), "Hz");
    format!("{} channels at {rate}, {}{clock}", audio.channels, counted(audio.samples, "sample"))
}

fn hdmi(report: &Report) -> String {
    let mut rows: Vec<(&str, String)> =
        report.infoframes.iter().map(|frame| (frame.name.as_str(), frame.summary.clone())).collect();
    rows.extend(report.audio.iter().map(|audio| ("sound", sound(audio))));
    rows.iter().map(|(name, text)| format!("  {name:<19}{}\n", printable(text))).collect()
}

/// Where and how often. A fault of the whole link has a time in JSON, but no place worth a line here.
pub(super) fn whereabouts(finding: &Finding) -> String {
    let Finding { count, unit, first, .. } = finding;
    let parts =
        [("frame", first.frame), ("line", first.line.map(u64::from)), ("pixel", first.pixel.map(u64::from))];
    let parts: Vec<String> =
        parts.iter().filter_map(|(name, number)| Some(format!("{name} {}", (*number)?))).collect();
    let parts: Vec<String> = parts.into_iter().chain(first.byte.map(|byte| format!("byte {byte}"))).collect();
    let time = first.time_s.filter(|_| !first.lasting).map(|time_s| format!("at {}", si(time_s, "s")));
    let place = match time {
        Some(time) if parts.is_empty() => time,
        Some(time) => format!("{time} ({})", parts.join(", ")),
        None => match first.byte {
            Some(byte) => format!("at byte {byte} ({byte:#04x})"),
            None => return String::new(),
        },
    };
    if *count > 1 { format!("first {place}, {} in all", counted(*count, unit)) } else { place }
}

pub(super) fn finding(finding: &Finding, columns: usize) -> String {
    let label = format!("{}[{}]", finding.severity, finding.rule);
    let (message, clause, whereabouts) =
        (printable(&finding.message), printable(&finding.clause), whereabouts(finding));
    let mut text = wrapped(&label, of_severity(finding.severity), &format!(": {message}"), columns);
    // The clause stands at the right margin, beside the place or else beside the message.
    let beside = |used: usize| columns.checked_sub(used + clause.chars().count()).filter(|&room| room >= 2);
    let last_line = match text.trim_end().rsplit_once('\n') {
        Some((_, last)) => last.chars().count(),
        None => label.len() + 2 + message.chars().count(),
    };
    match beside(last_line).filter(|_| whereabouts.is_empty()) {
        Some(room) => text.insert_str(text.len() - 1, &format!("{:room$}{DIM}{clause}{DIM:#}", "")),
        None => {
            let room = beside(2 + whereabouts.chars().count()).unwrap_or(2);
            text += &format!("  {whereabouts}{:room$}{DIM}{clause}{DIM:#}\n", "");
        }
    }
    // A note's usual cause can be looked up; printed, it would bury the faults.
    let is_usual =
        || crate::rules::all().iter().any(|rule| rule.id == finding.rule && rule.help == finding.help);
    if finding.severity == Severity::Note && is_usual() {
        return text;
    }
    text + &wrapped("  help", BOLD, &format!(": {}", printable(&finding.help)), columns)
}

pub(super) fn verdict(report: &Report) -> String {
    let (word, style) = match report.verdict {
        Verdict::Pass => ("PASS", GOOD),
        Verdict::Warn => ("WARN", of_severity(Severity::Warning)),
        Verdict::Fail => ("FAIL", of_severity(Severity::Error)),
    };
    let count = |severity: Severity| {
        report.findings.iter().filter(|finding| finding.severity == severity).count() as u64
    };
    let counts =
        [Severity::Error, Severity::Warning, Severity::Note].map(|severity| (count(severity), severity));
    let parts: Vec<String> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, severity)| counted(*count, &severity.to_string()))
        .collect();
    let profile = if report.profile == Profile::Auto {
        String::new()
    } else {
        format!(" (profile {})", report.profile.name())
    };
    format!(
        "{style}{word}{style:#}: {}{profile}\n",
        if parts.is_empty() { "no findings".to_owned() } else { parts.join(", ") }
    )
}
