//! An EDID for a terminal: first what people look for, then its modes, then every field.

use std::cmp::Reverse;

use plugdisplay_core::edid::{Edid, Input, Listing, RangeLimits, Record, Source, Ycbcr420};
use plugdisplay_core::timing::{Standard, catalogue};

use super::{Dump, Identity, details, findings, source};
use crate::Severity;
use crate::terminal::table;
use crate::terminal::{BOLD, DIM, flow, of_severity};
use crate::words::{counted, decimal, listed, printable, si};

/// `title` in a column of `indent`, and `lines` beside it.
pub(super) fn beside(title: &str, indent: usize, lines: &[String]) -> String {
    let (first, rest) = lines.split_first().map_or(("", lines), |(first, rest)| (first, rest));
    let gap = match indent.checked_sub(title.chars().count()) {
        _ if first.is_empty() => String::new(),
        Some(gap @ 2..) => " ".repeat(gap),
        _ => format!("\n{:indent$}", ""),
    };
    rest.iter().fold(format!("{DIM}{title}{DIM:#}{gap}{first}\n"), |text, line| {
        format!("{text}{:indent$}{line}\n", "")
    })
}

pub(super) fn sheet(dump: &Dump, columns: usize) -> String {
    let edid = dump.edid();
    let mut limits = Vec::new();
    edid.range_limits(|range| limits.push(range_limits(&range)));
    let rows = [
        ("input", vec![input(&edid)]),
        ("native", Vec::from_iter(edid.preferred_mode().map(|mode| native(&mode)))),
        ("screen", Vec::from_iter(screen(&edid))),
        ("limits", limits),
        ("sound", gathered(&edid, "audio-format", sound)),
        (
            "HDR",
            gathered(&edid, "hdr", |hdr| {
                hdr.names("transfer").filter(|&name| name != "sdr").map(str::to_uppercase).collect()
            }),
        ),
    ];
    let mut summary: String = rows
        .iter()
        .filter(|(_, lines)| !lines.is_empty())
        .map(|(title, lines)| {
            let folded = lines
                .iter()
                .flat_map(|line| flow(line.split(' ').map(str::to_owned), " ", columns.saturating_sub(11)));
            beside(&format!("  {title}"), 11, &folded.collect::<Vec<_>>())
        })
        .collect();
    summary.extend(health(&edid).map(|health| beside("  health", 11, &[health])));
    [heading(dump), summary, modes(&edid), details::blocks(&edid, columns)].join("\n")
}

fn heading(dump: &Dump) -> String {
    let (edid, identity) = (dump.edid(), Identity::of(dump));
    let base = edid.base();
    let number = |name| base.number(name).filter(|&number| number > 0.0);
    let serial = edid.serial().map(printable).or_else(|| number("serial_number").map(decimal));
    let date = number("year").map(|year| match number("week") {
        Some(255.0) => format!("model of {year}"),
        Some(week) => format!("made in week {week} of {year}"),
        None => format!("made in {year}"),
    });
    let code = identity.name.is_some().then(|| identity.code());
    let facts: Vec<String> =
        [code, serial.map(|serial| format!("serial {serial}")), date].into_iter().flatten().collect();

    let mut kinds: Vec<String> = Vec::new();
    for block in edid.extensions().take_while(|block| block.offset() < edid.declared_bytes()) {
        let title = block.layout().title.to_owned();
        if !matches!(block.kind(), "block-map" | "repeat" | "unknown") && !kinds.contains(&title) {
            kinds.push(title);
        }
    }
    let with = if kinds.is_empty() { String::new() } else { format!(" with {}", listed(&kinds)) };
    let wrapped = edid.wraps_at().map(|at| format!(", which start over after {at}")).unwrap_or_default();
    let length = edid.bytes().len();
    format!(
        "{BOLD}{}{BOLD:#}   {}\nEDID {}{with}; {length} bytes{wrapped}\n",
        identity.title(),
        facts.join(", "),
        identity.version
    )
}

fn input(edid: &Edid<'_>) -> String {
    let base = edid.base();
    let named = |name| base.names(name).find(|&name| !matches!(name, "undefined" | "none"));
    let mut parts = vec![if edid.input() == Input::Analog { "analogue" } else { "digital" }.to_owned()];
    let interface = |name: &str| match name {
        "displayport" => "DisplayPort".to_owned(),
        "pnd-d" => "P&D-D".to_owned(),
        other => other.to_uppercase(),
    };
    parts.extend(named("interface").filter(|name| !name.starts_with("analog")).map(interface));
    parts.extend(named("connector").map(|name| format!("{} connector", interface(name))));
    parts.extend(named("signal_level").map(|levels| format!("{levels} V")));
    let syncs: Vec<String> =
        base.names("sync").filter(|&name| name != "serration").map(|name| name.replace('-', " ")).collect();
    parts.extend(
        (!syncs.is_empty())
            .then(|| format!("sync {}", syncs.into_iter().rev().collect::<Vec<_>>().join(" or "))),
    );
    parts.extend(named("bits_per_colour").map(|bits| format!("{bits} bits a colour")));
    if edid.is_hdmi() {
        parts.push(
            edid.max_tmds_clock_hz()
                .map_or("HDMI".to_owned(), |hz| format!("HDMI up to {}", si(hz as f64, "Hz"))),
        );
    } else if edid.input() == Input::Digital && !edid.is_structure_2() {
        parts.push("no HDMI".to_owned());
    }
    parts.extend(named("secondary_interface").map(|name| format!("and also {name}")));
    parts.join(", ")
}

fn native(listing: &Listing) -> String {
    let clock = listing.mode.map(|mode| format!(", {}", si(mode.timing.pixel_clock_hz as f64, "Hz")));
    format!("{BOLD}{listing}{BOLD:#}{}", clock.unwrap_or_default())
}

fn screen(edid: &Edid<'_>) -> Option<String> {
    let base = edid.base();
    let cm = |side: &str| {
        base.number(&format!("{side}_cm")).or_else(|| Some(base.number(&format!("{side}_mm"))? / 10.0))
    };
    match (cm("width")?, cm("height")?) {
        (0.0, 0.0) => None,
        // From 1.4 on, one size alone is an aspect ratio (E-EDID 1.4 §3.6.2).
        (code, 0.0) if edid.version().minor >= 4 => Some(format!("of shape {:.2}:1", (code + 99.0) / 100.0)),
        (0.0, code) if edid.version().minor >= 4 => Some(format!("of shape 1:{:.2}", (code + 99.0) / 100.0)),
        (width, height) => Some(format!("{width} × {height} cm, {:.1} inches", width.hypot(height) / 2.54)),
    }
}

fn range_limits(limits: &RangeLimits) -> String {
    let mut parts = vec![format!("{} to {} Hz", limits.field_rate_hz.start(), limits.field_rate_hz.end())];
    parts.extend(
        limits.line_rate_hz.as_ref().map(|hz| format!("{} to {} kHz", hz.start() / 1000, hz.end() / 1000)),
    );
    let mhz = |hz: u64| decimal(hz as f64 / 1e6);
    let from = limits.min_pixel_clock_hz.map_or("up".to_owned(), mhz);
    parts.extend(limits.max_pixel_clock_hz.map(|hz| format!("{from} to {} MHz", mhz(hz))));
    parts.extend(limits.max_width.map(|width| format!("up to {width} pixels wide")));
    parts.join(", ")
}

/// One line of all that `describe` says about the records of this kind, or none if that is nothing.
fn gathered(edid: &Edid<'_>, kind: &str, describe: fn(&Record<'_>) -> Vec<String>) -> Vec<String> {
    let mut parts = Vec::new();
    edid.records(|record| {
        if record.kind() == kind {
            parts.extend(describe(record));
        }
    });
    Vec::from_iter((!parts.is_empty()).then(|| parts.join(", ")))
}

fn sound(format: &Record<'_>) -> Vec<String> {
    let channels = counted(format.number("channels").unwrap_or_default() as u64, "channel");
    format.names("coding").map(|coding| format!("{} in {channels}", coding.to_uppercase())).collect()
}

fn health(edid: &Edid<'_>) -> Option<String> {
    let worst = findings(edid).into_iter().next().filter(|finding| finding.severity > Severity::Note)?;
    let style = of_severity(worst.severity);
    Some(format!("{style}{}[{}]{style:#}; `pnd check` has the details", worst.severity, worst.rule))
}

fn source_name(source: Source) -> &'static str {
    match source {
        Source::Established => "established",
        Source::Standard => "standard",
        Source::CvtCode => "CVT code",
        Source::Detailed => "detailed",
        Source::Vic => "VIC",
        Source::HdmiVic => "HDMI VIC",
        Source::VideoFormat => "video format",
        Source::DisplayId => "DisplayID",
        _ => "code",
    }
}

/// How a finding or a sheet says where a mode is listed.
pub(super) fn place(listing: &Listing) -> String {
    format!("{}, byte {}", source_name(listing.source), listing.offset)
}

/// The name that a standard has for the mode, also if it is spelt out.
fn standard_name(listing: &Listing) -> Option<String> {
    let mode = listing.mode?;
    match mode.id.formula() {
        Some(formula) => Some(formula.blanking.name().to_owned()),
        None if mode.id.standard() == Standard::Established => None,
        None if mode.id.standard() != Standard::Custom => Some(mode.id.to_string()),
        None => catalogue()
            .find(|known| source::alike(&known.timing, &mode.timing))
            .map(|known| known.id.to_string()),
    }
}

/// The largest first. A mode that is listed in several ways has one row.
fn modes(edid: &Edid<'_>) -> String {
    let mut listings = Vec::new();
    edid.modes(|listing| listings.push(*listing));
    let clock_hz = |listing: &Listing| listing.mode.map(|mode| mode.timing.pixel_clock_hz);
    let key = |listing: &Listing| {
        let pixels = u64::from(listing.width) * u64::from(listing.height);
        Reverse((
            pixels,
            listing.width,
            !listing.interlaced,
            (listing.refresh_hz * 100.0).round() as u64,
            clock_hz(listing),
        ))
    };
    listings.sort_by_key(key);
    let row = |same: &[Listing]| {
        let each_once = |words: &mut dyn Iterator<Item = String>| {
            words
                .fold(
                    Vec::new(),
                    |seen, word| if seen.contains(&word) { seen } else { [seen, vec![word]].concat() },
                )
                .join(", ")
        };
        let first = &same[0];
        let traits = [
            ("preferred", same.iter().any(|listing| listing.preferred)),
            ("native", same.iter().any(|listing| listing.native)),
            ("4:2:0 only", same.iter().all(|listing| listing.ycbcr420 == Ycbcr420::Only)),
            ("also 4:2:0", same.iter().any(|listing| listing.ycbcr420 == Ycbcr420::Also)),
        ];
        [
            format!("{}×{}{}", first.width, first.height, if first.interlaced { "i" } else { "" }),
            format!("{:.2}", first.refresh_hz),
            clock_hz(first).map(|hz| format!("{:.3}", hz as f64 / 1e6)).unwrap_or_default(),
            each_once(&mut same.iter().filter_map(standard_name)),
            each_once(&mut same.iter().map(|listing| source_name(listing.source).to_owned())),
            each_once(&mut traits.iter().filter(|(_, holds)| *holds).map(|(name, _)| (*name).to_owned())),
        ]
    };
    let rows: Vec<[String; 6]> = listings.chunk_by(|a, b| key(a) == key(b)).map(row).collect();
    let heading = format!("{BOLD}{}{BOLD:#}\n", counted(rows.len() as u64, "mode"));
    if rows.is_empty() {
        heading
    } else {
        heading + &table("  ", "<>><<<", ["size", "Hz", "MHz", "name", "listed as", ""], &rows)
    }
}
