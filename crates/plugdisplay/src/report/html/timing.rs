//! The measured timing beside the standard's, and what HDMI's packets say.

use maud::{Markup, html};
use plugdisplay_core::hdmi::PacketKind;

use super::{DIAGRAM_WIDTH, at, diagram};
use crate::report::infoframe::kind_code;
use crate::report::{Video, text};
use crate::words::{plain, printable, si};
use crate::{MeasuredAxis, Report};

const LABEL_WIDTH: f64 = 96.0;
/// The picture is not to scale, so that the blanking can be.
const PICTURE_WIDTH: f64 = 190.0;
/// A part of a single line still has room for its number.
const LEAST_WIDTH: f64 = 64.0;
const ROW_HEIGHT: f64 = 74.0;

pub(super) fn modes(video: &Video) -> Markup {
    let modes = video.modes(7);
    html! {
        @for mode in &modes {
            @let standard = mode.standard.as_ref();
            p { @if modes.len() > 1 { "From " (si(mode.start_s, "s")) ": " } (plain(&text::summary(mode, video))) }
            (axis("A line, in pixels", &mode.timing.h, standard.map(|timing| timing.h.into()), 1.0 / mode.timing.pixel_clock_hz))
            @let title = if mode.timing.interlaced { "A field, in lines" } else { "A frame, in lines" };
            @if mode.timing.v != MeasuredAxis::default() {
                (axis(title, &mode.timing.v, standard.map(|timing| timing.v.into()), 1.0 / mode.line_rate_hz))
            }
        }
    }
}

fn axis(title: &str, measured: &MeasuredAxis, standard: Option<MeasuredAxis>, unit_s: f64) -> Markup {
    let rows: Vec<(&str, MeasuredAxis)> =
        [("measured", *measured)].into_iter().chain(standard.map(|axis| ("standard", axis))).collect();
    let blanking =
        |axis: &MeasuredAxis| [axis.front, axis.sync, axis.back].map(|count| f64::from(count.unwrap_or(0)));
    let longest = rows.iter().map(|(_, axis)| blanking(axis).iter().sum::<f64>()).fold(1.0, f64::max);
    let scale = (DIAGRAM_WIDTH - LABEL_WIDTH - PICTURE_WIDTH - 3.0 * LEAST_WIDTH - 90.0) / longest;
    let row = |index: usize, (name, axis): &(&str, MeasuredAxis)| {
        let (top, [front, sync, back]) =
            (26.0 + ROW_HEIGHT * index as f64, blanking(axis).map(|count| LEAST_WIDTH + count * scale));
        let mut right = LABEL_WIDTH;
        let parts = [PICTURE_WIDTH, front, sync, back].map(|width| {
            right += width;
            (right - width, width)
        });
        let (idle, pulse) =
            if axis.positive == Some(true) { (top + 60.0, top + 44.0) } else { (top + 44.0, top + 60.0) };
        let differs = |part: usize| {
            index == 0
                && standard
                    .zip(axis.counts()[part])
                    .is_some_and(|(theirs, ours)| theirs.counts()[part] != Some(ours))
        };
        let count = |part: usize| axis.counts()[part].map_or("?".to_owned(), |count| count.to_string());
        html! {
            text.label x="0" y=(top + 23.0) { (name) }
            @for (part, (left, width)) in parts.into_iter().enumerate() {
                rect.part.(["picture", "porch", "sync", "porch"][part]).off[differs(part)] x=(at(left + 1.0)) y=(top) width=(at(width - 2.0)) height="36" rx="4" {}
                text.count.off[differs(part)] x=(at(left + width / 2.0)) y=(top + if index == 0 { 16.0 } else { 23.0 }) { (count(part)) }
                @if index == 0 {
                    text.tick x=(at(left + width / 2.0)) y="16" { (MeasuredAxis::PARTS[part]) }
                    text.tick x=(at(left + width / 2.0)) y=(top + 30.0) { (axis.counts()[part].map(|count| si(f64::from(count) * unit_s, "s")).unwrap_or_default()) }
                }
            }
            text.count.off[differs(4)] x=(DIAGRAM_WIDTH - 42.0) y=(top + 23.0) { "= " (count(4)) }
            @if axis.positive.is_some() {
                @let is_off = index == 0 && standard.is_some_and(|theirs| theirs.positive != axis.positive);
                path.trace.off[is_off] d=(format!("M{LABEL_WIDTH} {idle}H{:.1}V{pulse}H{:.1}V{idle}H{right:.1}", parts[2].0, parts[3].0)) {}
                text.tick x=(DIAGRAM_WIDTH - 42.0) y=(top + 56.0) { @if axis.positive == Some(true) { "positive" } @else { "negative" } }
            }
        }
    };
    html! {
        h3 { (title) }
        (diagram(22.0 + ROW_HEIGHT * rows.len() as f64, title, html! { @for (index, named) in rows.iter().enumerate() { (row(index, named)) } }))
    }
}

pub(super) fn packets(report: &Report) -> Option<Markup> {
    (!report.packets.is_empty()).then(|| html! {
        div.scroll { table {
            tr { th { "Type" } th { "Packet" } th.figure { "Count" } th { "The latest says" } }
            @for (key, count) in &report.packets {
                tr {
                    td { code { (kind_code(*key)) } } td { (PacketKind(*key)) } td.figure { (count) }
                    td { @for frame in report.infoframes.iter().filter(|frame| frame.kind == *key) { (printable(&frame.summary)) } }
                }
            }
        } }
        @if let Some(audio) = &report.audio { p { "Sound: " (text::sound(audio)) } }
    })
}
