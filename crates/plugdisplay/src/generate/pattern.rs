//! Test patterns.

use crate::Picture;

/// A picture that can be drawn at any size, or one of P&D's debug patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Bars and a ramp on a grid, with a white frame and a circle to show the edges and the aspect.
    Card,
    /// Eight colour bars at full level.
    Bars,
    /// Grey, red, green and blue, each from black to full.
    Ramps,
    /// White lines 32 pixels apart, and along every edge.
    Grid,
    /// Black and white pixels in turn.
    Checker,
    /// DE stays low and every lane repeats one control word, for a scope to trigger on (P&D Table 5-8).
    /// The number is C1 × 2 + C0.
    Debug(u8),
}

impl Pattern {
    /// Every pattern, with the name that users type.
    pub const NAMED: &[(&str, Self)] = &[
        ("card", Self::Card),
        ("bars", Self::Bars),
        ("ramps", Self::Ramps),
        ("grid", Self::Grid),
        ("checker", Self::Checker),
        ("debug0", Self::Debug(0)),
        ("debug1", Self::Debug(1)),
        ("debug2", Self::Debug(2)),
        ("debug3", Self::Debug(3)),
    ];

    /// The pattern, drawn at this size.
    pub fn picture(self, width: u32, height: u32) -> Picture {
        Picture::from_fn(width, height, |x, y| self.pixel(x, y, width, height))
    }

    pub(crate) fn pixel(self, x: u32, y: u32, width: u32, height: u32) -> [u8; 3] {
        let on_edge = x == 0 || y == 0 || x + 1 == width || y + 1 == height;
        let bar = |level: u8| [2, 4, 1].map(|bit| if (x * 8 / width) & bit == 0 { level } else { 0 });
        let ramp = (x * 256 / width) as u8;
        let white_if = |lit: bool| [255 * u8::from(lit); 3];
        match self {
            Self::Bars => bar(255),
            Self::Ramps => [1, 2, 3].map(|band| if [0, band].contains(&(y * 4 / height)) { ramp } else { 0 }),
            Self::Grid => white_if(on_edge || x.is_multiple_of(32) || y.is_multiple_of(32)),
            Self::Checker => white_if((x + y).is_multiple_of(2)),
            Self::Debug(_) => [0; 3],
            Self::Card => {
                let from_middle = |at: u32, size: u32| f64::from(at) - f64::from(size - 1) / 2.0;
                let radius = f64::hypot(from_middle(x, width), from_middle(y, height));
                match y * 6 / height {
                    _ if on_edge || (radius - f64::from(height) * 0.45).abs() < 1.0 => [255; 3],
                    1 | 2 => bar(224),
                    3 => [ramp; 3],
                    _ if x.is_multiple_of(40) || y.is_multiple_of(40) => [144; 3],
                    _ => [24, 32, 56],
                }
            }
        }
    }
}
