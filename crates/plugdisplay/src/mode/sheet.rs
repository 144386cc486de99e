//! One mode in full, as paragraphs of text.

use plugdisplay_core::timing::ibm::{self, Xga2Rates};
use plugdisplay_core::timing::{Axis, ClockRange, LinkFigures, Mode, Scan, Timing, catalogue};

use super::{Entry, Summary, modeline, sign, verilog, vhdl};
use crate::terminal::table;
use crate::terminal::{BOLD, DIM};
use crate::words::{counted, decimal, listed, si};

pub fn of_mode(mode: &Mode) -> String {
    let timing = &mode.timing;
    let paragraphs = [
        Some(headline(&Entry::Mode(*mode).summary())),
        Some(timing_table(timing) + &remarks(mode)),
        border_table(timing),
        Some(polarity(timing)),
        Some(link(timing.pixel_clock_hz)),
        Some(section("X modeline", &modeline(timing))),
        Some(section("Verilog", &verilog(timing))),
        Some(section("VHDL", &vhdl(timing))),
    ];
    paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

pub fn of_xga2(rates: &'static Xga2Rates) -> String {
    let headline = headline(&Entry::Xga2(rates).summary());
    let facts =
        format!("  XGA-2 shows up to {} colours at this size and rate. IBM gives no porches", rates.colours);
    if let Some(mode) = rates.mode() {
        return format!(
            "{headline}\n{facts};\n  those below are DMT's for the same mode.\n\n{}",
            of_mode(&mode)
        );
    }
    let mut text = format!("{headline}\n{facts},\n  and DMT does not have the mode.\n");
    let same_clock = |mode: &Mode| {
        let timing = mode.timing;
        mode.id.ibm_vga().is_some()
            && (timing.width(), timing.height(), timing.pixel_clock_hz)
                == (rates.width, rates.height, rates.pixel_clock_hz)
    };
    text.extend(catalogue().find(same_clock).map(|mode| format!("  {} has these rates.\n", mode.id.spec())));
    text + "\n" + &link(rates.pixel_clock_hz)
}

fn section(title: &str, body: &str) -> String {
    body.lines().fold(format!("{BOLD}{title}{BOLD:#}\n"), |text, line| text + "  " + line + "\n")
}

fn headline(summary: &Summary) -> String {
    let rate = |hz: f64| decimal((hz * 100.0).round() / 100.0);
    let mut picture = format!("{} at {} Hz", summary.size(), rate(summary.field_rate_hz));
    if summary.interlaced() {
        picture += &format!(" ({} frames a second)", rate(summary.frame_rate_hz));
    }
    picture.extend(summary.aspect.iter().map(|aspect| format!(", {aspect}")));
    format!(
        "{BOLD}{}{BOLD:#}   {DIM}{}{DIM:#}\n{picture}; pixel clock {}, line rate {}\n",
        summary.name,
        summary.spec,
        si(summary.pixel_clock_hz() as f64, "Hz"),
        si(summary.line_rate_hz, "Hz"),
    )
}

/// Each part of the line and of the field, as a count and as a time.
fn timing_table(timing: &Timing) -> String {
    let half_line = if timing.scan == Scan::Interlaced { 0.5 } else { 0.0 };
    let rows = |title: &str, axis: &Axis, extra: f64, units: [&str; 2], time_each: f64| {
        let parts = [axis.active, axis.front, axis.sync, axis.back].map(f64::from);
        let counts = [parts[0], parts[1], parts[2], parts[3], f64::from(axis.total()) + extra];
        let row = |title: &str, unit: &str, [active, front, sync, back, total]: [String; 5], polarity| {
            [title.to_owned(), unit.to_owned(), active, front, sync, back, total, polarity]
        };
        [
            row(title, units[0], counts.map(decimal), sign(axis.positive).to_string()),
            row("", units[1], counts.map(|count| format!("{:.3}", count * time_each)), String::new()),
        ]
    };
    let h = rows("horizontal", &timing.h, 0.0, ["pixels", "µs"], 1e6 / timing.pixel_clock_hz as f64);
    let v = rows("vertical", &timing.v, half_line, ["lines", "ms"], 1e3 / timing.line_rate_hz());
    let heading = ["", "", "active", "front", "sync", "back", "total", "polarity"];
    table("  ", "<<>>>>><", heading, &[h, v].concat())
}

/// The same raster as IBM and DMT print it, with the border counted out of the porches.
fn border_table(timing: &Timing) -> Option<String> {
    if timing.h.border == 0 && timing.v.border == 0 {
        return None;
    }
    let lit = |axis: Axis| Axis {
        active: axis.active + 2 * axis.border,
        front: axis.front.saturating_sub(axis.border),
        back: axis.back.saturating_sub(axis.border),
        ..axis
    };
    let (pixels, lines) = (counted(timing.h.border, "pixel"), counted(timing.v.border, "line"));
    let table = timing_table(&Timing { h: lit(timing.h), v: lit(timing.v), ..*timing });
    Some(format!(
        "{BOLD}With the border as active{BOLD:#}   {DIM}{pixels} and {lines} a side{DIM:#}\n{table}"
    ))
}

fn remarks(mode: &Mode) -> String {
    let timing = &mode.timing;
    let mut remarks = Vec::new();
    match timing.scan {
        Scan::Interlaced => remarks.push(
            "The vertical figures are for one field. Its half line goes to each porch in turn.".to_owned(),
        ),
        Scan::InterlacedWholeLines => remarks.push("The vertical figures are for one field.".to_owned()),
        _ => {}
    }
    if let Some(asked) =
        mode.id.formula().filter(|asked| (asked.width, asked.height) != (timing.width(), timing.height()))
    {
        let (size, rounded) =
            (format!("{}×{}", asked.width, asked.height), format!("{}×{}", timing.width(), timing.height()));
        let way_out = if asked.width == timing.width() { "" } else { " cvt-rb2 keeps any width." };
        remarks.push(format!("The formula rounds {size} to {rounded}.{way_out}"));
    }
    if mode.id.dmt().is_some_and(|entry| entry.reduced_blanking.is_some()) {
        remarks.push("Blanking is reduced, for flat panels.".to_owned());
    }
    remarks.extend(mode.id.ibm_vga().map(|vga| {
        match vga.set() {
            1 => "VGA and XGA drive set 1. So does XGA-2, if the monitor's ID bit 2 is a fixed 0 or 1.",
            2 => "XGA-2 drives set 2 if the monitor's ID bit 2 is tied to Vsync.",
            _ => "XGA-2 drives set 3 if the monitor's ID bit 2 is tied to Hsync.",
        }
        .to_owned()
    }));
    remarks.extend(relatives(mode));
    let text: String = remarks.iter().map(|remark| format!("  {remark}\n")).collect();
    if text.is_empty() { text } else { format!("\n{text}") }
}

/// The other names of this timing, and the other timings that its size and rate could mean.
fn relatives(mode: &Mode) -> Vec<String> {
    let shape = |timing: &Timing| (timing.width(), timing.height(), timing.interlaced());
    let alternates = catalogue().filter_map(|other| other.id.cta()?.alternate_mode());
    let (same, near): (Vec<_>, Vec<_>) = (catalogue().chain(alternates))
        .filter(|other| other != mode && shape(&other.timing) == shape(&mode.timing))
        .filter(|other| (other.timing.field_rate_hz() - mode.timing.field_rate_hz()).abs() < 0.9)
        // A modeline leaves out the border, which changes no edge.
        .partition(|other| other.timing.modeline().to_string() == mode.timing.modeline().to_string());
    [("The same timing", same), ("Close to it", near)]
        .into_iter()
        .filter(|(_, modes)| !modes.is_empty())
        .map(|(title, modes)| {
            let specs: Vec<_> = modes.iter().map(|other| other.id.spec().to_string()).collect();
            format!("{title}: {}.", listed(&specs))
        })
        .collect()
}

fn polarity(timing: &Timing) -> String {
    let told = match ibm::lines_for_polarity(timing.h.positive, timing.v.positive) {
        Some(lines) if lines == timing.height() => format!("{lines} lines, which is right"),
        Some(lines) => format!("{lines} lines, not {}: this mode needs a multisync monitor", timing.height()),
        None => "mode 4, some other size, which not all monitors have".to_owned(),
    };
    let (h, v) = (sign(timing.h.positive), sign(timing.v.positive));
    format!(
        "{BOLD}On an IBM monitor{BOLD:#}   {DIM}IBM XGA §4, Figure 4-3{DIM:#}\n  Hsync {h} with Vsync {v} means {told}.\n"
    )
}

fn link(pixel_clock_hz: u64) -> String {
    let figures = LinkFigures::of(pixel_clock_hz);
    let mhz = |hz: &u64| hz / 1_000_000;
    let (slowest_hz, fastest_hz) = (*ClockRange::D1.clocks_hz().start(), *ClockRange::D3.clocks_hz().end());
    let range = match figures.range {
        Some(range) => {
            format!("{range}, {} to {} MHz", mhz(range.clocks_hz().start()), mhz(range.clocks_hz().end()))
        }
        None if pixel_clock_hz < slowest_hz => format!("none: D1 starts at {} MHz", mhz(&slowest_hz)),
        None => format!("none: D3 ends at {} MHz", mhz(&fastest_hz)),
    };
    let [at_24, at_12] = [figures.data_rate_24bpp_bytes_per_s, figures.data_rate_12bpp_bytes_per_s]
        .map(|rate| rough(rate, "B/s"));
    let rows = [
        ("range", range, "§9.4.2"),
        ("data rate", format!("{at_24} at 24 bits a pixel, {at_12} at 12"), "Table 5-2"),
        ("each pair", si(figures.lane_rate_bits_per_s, "bit/s"), "§5.1.4"),
        (
            "bandwidth",
            format!(
                "{}, the third harmonic of {}",
                rough(figures.bandwidth_hz, "Hz"),
                rough(figures.fundamental_hz, "Hz")
            ),
            "Table 5-13",
        ),
        ("rise time", format!("at most {}", rough(figures.rise_time_s, "s")), "Table 5-13"),
    ];
    let body = rows.map(|(name, value, clause)| format!("{name:<12} {value:<50} {DIM}P&D {clause}{DIM:#}"));
    section("On a Plug & Display link", &body.join("\n"))
}

/// A quantity to three significant figures, as P&D prints them.
fn rough(value: f64, unit: &str) -> String {
    si(crate::words::significant(value, 3), unit)
}
