//! A connector's face, for those whose geometry a source gives.

use super::{Connector, Pin, Pinout, Signal, colour};
use crate::Error;
use crate::svg::{Drawing, FAINT, INK, PANEL, Type, paint};
use crate::words::listed;

const WIDTH: f64 = 760.0;
const TOP: f64 = 84.0;
const LEGEND_ROW: f64 = 25.0;

/// Which half of a connector is drawn. Each is seen from the front, and is the other's mirror image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Face {
    /// The half on the host or the board.
    #[default]
    Receptacle,
    /// The half on the cable.
    Plug,
}

/// The receptacle from the front, in millimetres about its middle, with y down.
struct Geometry {
    /// In the order of the pins.
    contacts: Vec<(f64, f64)>,
    /// The shell's width at the top and at the bottom, and its height.
    shell: [f64; 3],
    pixels_per_mm: f64,
    source: &'static str,
}

fn geometry(connector: Connector) -> Option<Geometry> {
    let numbers =
        (0..connector.pins().len() as u8).map(|index| (index, connector.pins()[usize::from(index)].name));
    let (contacts, shell, pixels_per_mm, source) = match connector {
        Connector::Vga | Connector::Xga | Connector::XgaColour | Connector::XgaMono => {
            let place = |(index, _): (u8, &str)| {
                let shift_mm = if index / 5 == 1 { 1.145 } else { 0.0 };
                (4.01 + shift_mm - 2.29 * f64::from(index % 5), 1.98 * (f64::from(index / 5) - 1.0))
            };
            (
                numbers.map(place).collect(),
                [16.3, 14.0, 7.9],
                24.0,
                "Contacts as in makers' footprints, 2.29 by 1.98 mm apart",
            )
        }
        Connector::DviI | Connector::DviD => {
            let place = |(index, name): (u8, &str)| match name {
                "C1" => (6.6, -1.5),
                "C2" => (9.6, -1.5),
                "C3" => (6.6, 1.5),
                "C4" => (9.6, 1.5),
                "C5" => (8.1, 0.0),
                _ => (1.905 * f64::from(index % 8) - 9.6, 1.905 * (f64::from(index / 8) - 1.0)),
            };
            (
                numbers.map(place).collect(),
                [24.0, 22.6, 8.0],
                24.0,
                "Contacts in the order of makers' manuals, not to scale",
            )
        }
        Connector::Header => {
            let place = |(index, _): (u8, &str)| {
                (2.0 * f64::from(index % 2) - 1.0, 2.0 * f64::from(index / 2) - 24.0)
            };
            (
                numbers.map(place).collect(),
                [4.8, 4.8, 51.0],
                14.0,
                "Two rows of 25, 2 mm apart (P&D-A §5.1, §5.3)",
            )
        }
        _ => return None,
    };
    Some(Geometry { contacts, shell, pixels_per_mm, source })
}

impl Pinout {
    /// The face as SVG, with these pins in colour. It says which side is seen.
    ///
    /// # Errors
    ///
    /// If no source gives the geometry: a guess could be a mirror image, and someone would solder by it.
    pub fn svg(&self, face: Face) -> Result<String, Error> {
        let connector = self.connector;
        let Geometry { contacts, shell, pixels_per_mm: scale, source } = geometry(connector).ok_or_else(|| {
            Error::connector(format!(
                "no source at hand shows where the pins of {connector} lie and from which side, so it is not drawn\n  \
                 help: go by the numbers moulded into the part; there are drawings of {}",
                listed(Connector::ALL.iter().filter(|&&other| geometry(other).is_some()))
            ))
        })?;
        let seen = match (connector == Connector::Header, face) {
            (true, Face::Receptacle) => "The header, seen from the board's component side",
            (true, Face::Plug) => "The cable's socket, seen from the side that meets the header",
            (false, Face::Receptacle) => {
                "The receptacle (sockets) seen from the front, which is how the plug looks from its solder side"
            }
            (false, Face::Plug) => {
                "The plug (pins) seen from the front, which is how the receptacle looks from its solder side"
            }
        };
        let mut drawing = Drawing::default();
        drawing.text((24.0, 28.0), Type::new(19.0).bold(), connector.title());
        drawing.text((24.0, 54.0), Type::new(13.0), seen);

        let [top, bottom, height] = shell.map(|mm| mm * scale);
        let (middle, inset) = (WIDTH / 2.0, 14.0);
        let corners = [(-top, 0.0), (top, 0.0), (bottom, height), (-bottom, height)].map(|(across, down)| {
            format!(
                "{:.1} {:.1}",
                middle + across / 2.0 - inset * across.signum(),
                TOP + down.clamp(inset, height - inset)
            )
        });
        // A wide stroke with round joins rounds the corners.
        let outline = format!("M{}Z", corners.join("L"));
        drawing.path(&outline, &paint(INK, INK, 2.0 * inset + 5.0));
        drawing.path(&outline, &paint(PANEL, PANEL, 2.0 * inset));

        let (mirror, size) = (if face == Face::Plug { -1.0 } else { 1.0 }, 1.55 * scale + 2.0);
        for (pin, (x_mm, y_mm)) in connector.pins().iter().zip(contacts) {
            let (x, y) = (middle + mirror * x_mm * scale, TOP + height / 2.0 + y_mm * scale);
            self.contact(&mut drawing, pin, (x, y), size);
            if connector == Connector::Header {
                let (style, away) =
                    if x < middle { (Type::new(13.0).right(), -36.0) } else { (Type::new(13.0), 36.0) };
                drawing.text(
                    (x + away, y),
                    style.coloured(if pin.signal().channel().is_some() { INK } else { FAINT }),
                    pin.label,
                );
            }
        }
        let mut y = TOP + height + 36.0;
        if connector != Connector::Header {
            let rows = self.pins.len().div_ceil(3);
            for (index, pin) in self.pins.iter().enumerate() {
                let (x, y) = (40.0 + 240.0 * (index / rows) as f64, y + LEGEND_ROW * (index % rows) as f64);
                drawing.badge((x, y), (30.0, 19.0), colour(pin.signal()), pin.name);
                drawing.text((x + 22.0, y), Type::new(12.5), pin.label);
            }
            y += LEGEND_ROW * rows as f64 + 8.0;
        }
        drawing.text(
            (24.0, y),
            Type::new(11.5).coloured(FAINT),
            &format!("{source}. The outline is a sketch."),
        );
        Ok(drawing.finish((WIDTH, y + 22.0), &format!("{}. {seen}", connector.title())))
    }

    fn contact(&self, drawing: &mut Drawing, pin: &Pin, (x, y): (f64, f64), size: f64) {
        if pin.signal() == Signal::Key {
            drawing.rounded(
                (x - size / 2.0, y - size / 2.0),
                (size, size),
                size / 2.0,
                &paint("none", FAINT, 1.0),
            );
            drawing.text((x, y), Type::new(11.0).centred().coloured(FAINT), pin.name);
        } else {
            let fill = colour(if self.pins.contains(&pin) { pin.signal() } else { Signal::Unused });
            drawing.badge((x, y), (size, size), fill, pin.name);
        }
    }
}
