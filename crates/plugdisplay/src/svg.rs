//! The little SVG that the drawings share.

use std::fmt::Write;

pub(crate) const INK: &str = "#1d2330";
pub(crate) const FAINT: &str = "#667085";
pub(crate) const PANEL: &str = "#eef1f5";

/// How text stands to its point, and how it looks.
#[derive(Clone, Copy)]
pub(crate) struct Type {
    size: f64,
    anchor: &'static str,
    weight: &'static str,
    colour: &'static str,
}

impl Type {
    pub const fn new(size: f64) -> Self {
        Self { size, anchor: "start", weight: "normal", colour: INK }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub const fn right(self) -> Self {
        Self { anchor: "end", ..self }
    }

    pub const fn bold(self) -> Self {
        Self { weight: "bold", ..self }
    }

    pub const fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Drawing(String);

fn escaped(text: &str) -> String {
    crate::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Drawing {
    /// `y` is the middle of the letters.
    pub fn text(&mut self, (x, y): (f64, f64), Type { size, anchor, weight, colour }: Type, text: &str) {
        let _ = writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{:.1}" font-size="{size}" text-anchor="{anchor}" font-weight="{weight}" fill="{colour}">{}</text>"#,
            y + 0.35 * size,
            escaped(text)
        );
    }

    /// `paint` is the attributes of its fill and stroke.
    pub fn rounded(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), radius: f64, paint: &str) {
        let _ = writeln!(
            self.0,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" {paint}/>"#
        );
    }

    pub fn path(&mut self, outline: &str, paint: &str) {
        let _ = writeln!(
            self.0,
            r#"<path d="{outline}" stroke-linecap="round" stroke-linejoin="round" {paint}/>"#
        );
    }

    /// A filled capsule about `(x, y)` with a name in it.
    pub fn badge(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), colour: &str, name: &str) {
        self.rounded(
            (x - width / 2.0, y - height / 2.0),
            (width, height),
            height / 2.0,
            &paint(colour, "none", 0.0),
        );
        self.text(
            (x, y),
            Type::new((height * 0.5).clamp(11.0, 15.0)).centred().bold().coloured("#fff"),
            name,
        );
    }

    /// The file, on white so that it reads on a dark page too.
    pub fn finish(self, (width, height): (f64, f64), title: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" role=\"img\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            escaped(title),
            self.0
        )
    }
}

pub(crate) fn paint(fill: &str, stroke: &str, width: f64) -> String {
    format!(r#"fill="{fill}" stroke="{stroke}" stroke-width="{width}""#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let mut drawing = Drawing::default();
        drawing.text((0.0, 0.0), Type::new(9.0), "P&D <b>\x07");
        assert!(drawing.finish((9.0, 9.0), "</title>").contains("P&amp;D &lt;b&gt;\\u{7}</text>"));
    }
}
