//! The faults that can be injected: what each needs, and how users ask for one.

use std::fmt;
use std::str::FromStr;

use crate::monitor::{content, lines, power, standard, stereo};
use crate::receive::hdmi::{self, audio, framing};
use crate::receive::tmds::{align, control, decode, lanes, lock};
use crate::words::{listed, nearest};
use crate::{Error, Link, Profile, Rule, discover, expect, link, monitor};

const ANY: &[Link] = &[Link::TmdsParallel, Link::TmdsSerial, Link::Vga];
const TMDS: &[Link] = &[Link::TmdsParallel, Link::TmdsSerial];
const SERIAL: &[Link] = &[Link::TmdsSerial];
const VGA: &[Link] = &[Link::Vga];

/// How the generator breaks one rule.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Injection {
    /// The rule's id.
    pub rule: &'static str,
    /// What is sent.
    pub sends: &'static str,
    /// The links that can have it.
    pub links: &'static [Link],
    /// Whether it happens at one place, and not throughout.
    pub placed: bool,
    /// The frames that it takes to show.
    pub least_frames: u32,
    /// The profile under which a check holds it against the link.
    pub profile: Profile,
}

const fn throughout(rule: &Rule, links: &'static [Link], sends: &'static str) -> Injection {
    Injection { rule: rule.id, sends, links, placed: false, least_frames: 1, profile: Profile::Auto }
}

const fn placed(rule: &Rule, links: &'static [Link], sends: &'static str) -> Injection {
    Injection { placed: true, ..throughout(rule, links, sends) }
}

impl Injection {
    const fn frames(self, least_frames: u32) -> Self {
        Self { least_frames, ..self }
    }

    const fn under(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Every fault that can be injected, sorted by rule.
    pub const ALL: &[Self] = &[
        throughout(&audio::CLOCK, TMDS, "a CTS that is 4 % too large"),
        placed(&audio::PARITY, TMDS, "one sample with the wrong parity"),
        throughout(&link::AVI_MODE, TMDS, "the video code of another mode"),
        placed(&hdmi::CHECKSUM, TMDS, "that frame's AVI InfoFrame with a checksum off by one"),
        placed(
            &framing::CONTROL_PERIOD,
            TMDS,
            "a data island's preamble straight after the line's last pixel",
        ),
        placed(&hdmi::ECC, TMDS, "a packet after that line with a flipped check bit"),
        placed(&framing::FRAMING, TMDS, "a line with a preamble but no guard band"),
        placed(&framing::EMPTY_GUARD, TMDS, "a video guard band before that frame's first blank line"),
        throughout(&link::NO_AVI, TMDS, "no AVI InfoFrame").frames(2),
        throughout(&link::UNDECODED, TMDS, "an AVI InfoFrame that announces YCbCr 4:2:0"),
        placed(&framing::PREAMBLE, TMDS, "a video preamble of 7 words"),
        throughout(&power::DPMS, ANY, "two more frames with no syncs and no picture"),
        throughout(&power::NOT_BLANKED, ANY, "no Vsync after the second frame").frames(4),
        throughout(&stereo::DUTY, ANY, "stereo sync that changes in every other field").frames(6),
        throughout(&stereo::EDGE, ANY, "stereo sync that changes in the middle of the picture").frames(3),
        throughout(&stereo::PRESENT, ANY, "sound stereo sync").frames(2),
        placed(&content::GLITCH, ANY, "a Vsync pulse of two pixels after that line"),
        throughout(&content::IN_PICTURE, ANY, "Vsync over the picture's last lines").frames(3),
        placed(&lines::MISSING_HSYNC, ANY, "no Hsync pulse after that line"),
        throughout(&content::MISSING_VSYNC, ANY, "one Vsync pulse too few, after the third frame").frames(4),
        throughout(&standard::CLOCK_OFFSET, ANY, "a clock that is 0.5 % fast"),
        placed(&monitor::CLOCK_STOPPED, ANY, "a pause of 200 clocks after that line").frames(3),
        throughout(&monitor::conclusion::MODE_CHANGE, ANY, "three more frames in another mode").frames(2),
        throughout(&standard::OFF_STANDARD, ANY, "Hsync one pixel late"),
        throughout(&link::PEL_RATE, VGA, "a clock above 90 MHz").under(Profile::Xga),
        throughout(&standard::POLARITY, ANY, "Hsync the other way up"),
        throughout(&standard::RESCALED, VGA, "the same lines, drawn with 5/8 of the pixels"),
        throughout(&standard::TESTBENCH_CLOCK, ANY, "a clock with a period of 2 ns"),
        throughout(&standard::UNKNOWN, ANY, "back porches that make line and frame half as long again"),
        placed(&lines::UNSTABLE, ANY, "a line that is one pixel too long"),
        throughout(&standard::VSYNC_PHASE, ANY, "Vsync's edges at the end of Hsync"),
        throughout(&lock::BIT_ORDER, TMDS, "bit 9 first on every lane"),
        throughout(
            &discover::tmds::CLOCK_LANE,
            SERIAL,
            "the bit clock on the clock lane; the wires are named as pairs",
        ),
        throughout(&link::CLOCK_RANGE, TMDS, "a clock just outside the link's range"),
        throughout(&lock::CLOCK_SKEW, SERIAL, "all data lanes 3 bits after the clock"),
        throughout(&link::CONTROL_SIGNALS, TMDS, "CTL1 high"),
        placed(&decode::DE_HIGH, TMDS, "DE high for 8,100 clocks from that line on").frames(3),
        placed(&decode::DE_LOW, TMDS, "DE low for one clock"),
        placed(&lanes::DE_MISMATCH, TMDS, "a control word on lane 1 in place of a pixel"),
        throughout(&lock::DEAD_LANE, TMDS, "only zeros on lane 1"),
        placed(&lanes::DISPARITY, TMDS, "four black pixels with no balancing on lane 1"),
        placed(&lanes::ENCODING, TMDS, "the other valid word for one byte on lane 1"),
        placed(&link::ERROR_RATE, TMDS, "one bad word, which is `tmds/invalid-symbol` as well"),
        placed(&framing::UNANNOUNCED_GUARD, TMDS, "a guard band with no preamble before that line"),
        placed(&lanes::INVALID_SYMBOL, TMDS, "the word 0x155 on lane 1"),
        throughout(&lock::INVERTED, TMDS, "lane 2 inverted"),
        placed(&align::LOCK_LOST, SERIAL, "one bit too many on lane 1"),
        throughout(
            &discover::tmds::PAIR,
            SERIAL,
            "− wires equal to the + wires; the wires are named as pairs",
        ),
        placed(&control::PLL_SYNC, TMDS, "a pulse on CTL0 after that line").under(Profile::Pnd),
        throughout(&lock::SKEW, TMDS, "lane 2 late by 3 bits, or by a word if parallel"),
        throughout(&lock::SYNC_LANE, TMDS, "lanes 0 and 2 swapped"),
        placed(&control::SYNC_SPACING, TMDS, "CTL1 rising as that line's DE falls").under(Profile::Pnd),
        throughout(&monitor::conclusion::BLACK, ANY, "a black picture"),
        placed(&content::IN_BLANKING, VGA, "a white pixel after that line"),
        placed(&expect::MISMATCH, ANY, "one pixel with its colours inverted"),
        placed(&content::UNKNOWN_VALUE, ANY, "one pixel of x"),
    ];
}

impl fmt::Display for Injection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let links = match self.links {
            ANY => "any",
            TMDS => "TMDS",
            other => other[0].name(),
        };
        write!(
            f,
            "{:<25}{links:<13}{}",
            format!("{}{}", self.rule, if self.placed { "@" } else { "" }),
            self.sends
        )
    }
}

/// A place in the pictures. Lines and pixels are those of the link's raster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The frame, from 0.
    pub frame: u32,
    /// The row of its picture.
    pub line: u32,
    /// The column.
    pub pixel: u32,
}

/// A request to break a rule, written `RULE` or `RULE@FRAME:LINE:PIXEL`. What is not given of the place
/// is drawn from the seed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub(super) injection: Injection,
    pub(super) place: [Option<u32>; 3],
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (id, numbers) = text.split_once('@').unwrap_or((text, ""));
        let id = id.trim().to_lowercase();
        let Some(&injection) = Injection::ALL.iter().find(|injection| injection.rule == id) else {
            let near = nearest(&id, Injection::ALL.iter().map(|injection| injection.rule));
            let near =
                if near.is_empty() { String::new() } else { format!("the nearest: {}; ", listed(&near)) };
            return Err(Error::generate(format!(
                "`{id}` is no rule that a signal can break; {near}`pnd generate --list-faults` lists them"
            )));
        };
        let numbers: Vec<&str> = numbers.split_terminator(':').map(str::trim).collect();
        if !numbers.is_empty() && !injection.placed {
            return Err(Error::generate(format!(
                "{id} has no place, as it sends {}; leave out the @",
                injection.sends
            )));
        }
        let place = [0, 1, 2].map(|index| numbers.get(index).and_then(|number| number.parse().ok()));
        if place.iter().flatten().count() != numbers.len() {
            return Err(Error::generate(format!(
                "write the place as FRAME, FRAME:LINE or FRAME:LINE:PIXEL, such as {id}@1:240:320"
            )));
        }
        Ok(Self { injection, place })
    }
}

/// A fault as it is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Injected {
    /// The rule, and how it is broken.
    pub injection: Injection,
    /// Where, unless it is broken throughout.
    pub site: Option<Site>,
}

/// The faults of one signal, each with its place if it has one.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults(pub Vec<Injected>);

impl Faults {
    pub fn has(&self, rule: &Rule) -> bool {
        self.0.iter().any(|fault| fault.injection.rule == rule.id)
    }

    pub fn has_group(&self, group: &str) -> bool {
        self.0.iter().any(|fault| fault.injection.rule.starts_with(group))
    }

    fn sites(&self, rule: &Rule) -> impl Iterator<Item = Site> {
        self.0.iter().filter(|fault| fault.injection.rule == rule.id).filter_map(|fault| fault.site)
    }

    pub fn in_frame(&self, rule: &Rule, frame: i64) -> bool {
        self.sites(rule).any(|site| i64::from(site.frame) == frame)
    }

    /// The columns at which `rule` is to be broken in this row.
    pub fn columns(&self, rule: &Rule, frame: i64, row: Option<u32>) -> impl Iterator<Item = usize> {
        self.sites(rule)
            .filter(move |site| i64::from(site.frame) == frame && Some(site.line) == row)
            .map(|site| site.pixel as usize)
    }

    pub fn in_row(&self, rule: &Rule, frame: i64, row: Option<u32>) -> bool {
        self.columns(rule, frame, row).next().is_some()
    }
}
