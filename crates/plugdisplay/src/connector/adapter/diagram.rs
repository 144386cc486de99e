//! An adapter's wiring diagram. Each wire has a row, so that none crosses another.

use super::{Adapter, End, Run, Side, Signal, Wire};
use crate::connector::colour;
use crate::svg::{Drawing, FAINT, PANEL, Type, paint};
use crate::terminal::folded;

const WIDTH: f64 = 940.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 56.0;
const ROW: f64 = 24.0;
const GAP: f64 = 12.0;
/// Where the wires leave the host's box and reach the display's.
const LEFT: f64 = 300.0;
const RIGHT: f64 = WIDTH - LEFT;
/// Where a shield begins and ends.
const SLEEVE: (f64, f64) = (LEFT + 70.0, RIGHT - 70.0);
const TWISTS: u8 = 6;

fn pin(drawing: &mut Drawing, end: End, signal: Signal, y: f64) {
    let width = 22.0 + 6.5 * end.pin.name.len().max(2) as f64;
    let (x, style, inward) = match end.side {
        Side::Host => (LEFT, Type::new(12.5).right(), -1.0),
        Side::Display => (RIGHT, Type::new(12.5), 1.0),
    };
    drawing.badge((x, y), (width, 19.0), colour(signal), end.pin.name);
    drawing.text((x + inward * (width / 2.0 + 8.0), y), style, end.pin.label);
}

/// A wire that changes places with the one at `other_y` an even number of times.
fn twisted(y: f64, other_y: f64) -> String {
    let (start, step) = (SLEEVE.0 + 16.0, (SLEEVE.1 - SLEEVE.0 - 32.0) / f64::from(TWISTS));
    let turn = |turn: u8| {
        let (x, (from, to)) = (
            start + step * f64::from(turn),
            if turn.is_multiple_of(2) { (y, other_y) } else { (other_y, y) },
        );
        format!("C{0:.1} {from} {0:.1} {to} {1:.1} {to}", x + step / 2.0, x + step)
    };
    format!("M{LEFT} {y}H{start}{}H{RIGHT}", (0..TWISTS).map(turn).collect::<String>())
}

impl Adapter {
    /// The wiring diagram as SVG, with what is lost and the remarks below it.
    pub fn svg(&self) -> String {
        let (runs, mut drawing) = (self.runs(), Drawing::default());
        let rows = runs.iter().map(|run| run.wires.len()).sum::<usize>() + 2 * self.straps().count();
        let captions = runs.iter().filter(|run| run.bundle.is_some()).count() as f64 * GAP;
        let height = 56.0 + rows as f64 * ROW + (runs.len() + self.straps().count()) as f64 * GAP + captions;
        drawing.text((MARGIN, 28.0), Type::new(19.0).bold(), &self.title());
        for (x, role, connector) in [(MARGIN, "Host", self.host), (RIGHT, "Display", self.display)] {
            drawing.rounded((x, TOP), (LEFT - MARGIN, height), 10.0, &paint(PANEL, "#c9d0da", 1.0));
            let middle = x + (LEFT - MARGIN) / 2.0;
            drawing.text((middle, TOP + 19.0), Type::new(14.0).centred().bold(), role);
            drawing.text((middle, TOP + 37.0), Type::new(11.5).centred().coloured(FAINT), connector.title());
        }
        let mut y = TOP + 68.0;
        for run in &runs {
            y += if run.bundle.is_some() { GAP } else { 0.0 };
            self.draw_run(&mut drawing, run, y);
            y += run.wires.len() as f64 * ROW + GAP;
        }
        for strap in self.straps() {
            draw_strap(&mut drawing, strap, y);
            y += 2.0 * ROW + GAP;
        }
        y = TOP + height + 24.0;
        let losses = self.losses().into_iter().map(|loss| format!("Loses {loss}."));
        for note in
            self.obstacle.iter().cloned().chain(losses).chain(self.notes().into_iter().map(str::to_owned))
        {
            for line in folded(&note, 140) {
                drawing.text((MARGIN, y), Type::new(12.5), &line);
                y += 17.0;
            }
            y += 4.0;
        }
        drawing.finish((WIDTH, y + 6.0), &self.title())
    }

    fn draw_run(&self, drawing: &mut Drawing, run: &Run<'_>, top: f64) {
        let caption = Type::new(10.5).centred().coloured(FAINT);
        let cores = run.wires.iter().filter(|(signal, _)| !signal.is_return()).count() as f64;
        let sleeve_bottom = top + (cores - 1.0) * ROW + 9.0;
        if run.bundle.is_some() {
            let dashed = paint("none", FAINT, 1.2) + r#" stroke-dasharray="5 3""#;
            drawing.rounded(
                (SLEEVE.0, top - 9.0),
                (SLEEVE.1 - SLEEVE.0, sleeve_bottom - top + 9.0),
                9.0,
                &dashed,
            );
            drawing.text((WIDTH / 2.0, top - 18.0), caption, &self.build(run.wires[0].0, run.wires[0].1));
        }
        for (index, &(signal, wire)) in run.wires.iter().enumerate() {
            let y = top + index as f64 * ROW;
            let outline = match signal.partner() {
                Some(_) => twisted(y, if index == 0 { y + ROW } else { y - ROW }),
                None if run.bundle.is_some() && signal.is_return() => {
                    format!(
                        "M{LEFT} {y}H{}V{sleeve_bottom}M{RIGHT} {y}H{}V{sleeve_bottom}",
                        SLEEVE.0 + 12.0,
                        SLEEVE.1 - 12.0
                    )
                }
                None => format!("M{LEFT} {y}H{RIGHT}"),
            };
            let stroke = paint("none", colour(signal), if signal.is_return() { 1.4 } else { 2.2 });
            // The eye can then follow each wire of a pair through the twists.
            let shade = if signal.partner().is_some() && index > 0 { r#" stroke-opacity="0.5""# } else { "" };
            drawing.path(&outline, &(stroke + shade));
            if run.bundle.is_none() {
                drawing.text((WIDTH / 2.0, y - 8.0), caption, &self.build(signal, wire));
            }
            wire.ends.into_iter().for_each(|end| pin(drawing, end, signal, y));
        }
    }
}

fn draw_strap(drawing: &mut Drawing, strap: &Wire, y: f64) {
    let signal = strap.ends[0].pin.signal();
    drawing.path(&format!("M{LEFT} {y}h40a12 12 0 0 1 0 {ROW}h-40"), &paint("none", colour(signal), 2.2));
    drawing.text((LEFT + 62.0, y + ROW / 2.0), Type::new(12.5).bold().coloured(colour(signal)), strap.name());
    pin(drawing, strap.ends[0], signal, y);
    pin(drawing, strap.ends[1], signal, y + ROW);
}
