//! Will a mode work on that monitor, or on how many of these? And which mode would do better?

use std::collections::{BTreeMap, HashMap};

use plugdisplay_core::edid::{Edid, Input, Listing, Obstacle, Support, Ycbcr420};
use plugdisplay_core::timing::{Mode, Timing, catalogue};
use serde::Serialize;

use super::{Dump, Identity, Monitors, text};
use crate::Severity;

/// Another mode does better only if this much more of all monitors lists it.
const WORTHWHILE_SHARE: f64 = 0.05;

/// What a source sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Signal {
    /// Analogue video.
    Vga,
    /// TMDS with nothing but video.
    Dvi,
    /// TMDS with HDMI's guard bands or data islands.
    Hdmi,
}

/// What an EDID says about a mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It is listed.
    Listed,
    /// It is only within the range limits.
    InRange,
    /// It is neither.
    Unsupported,
}

/// How many monitors have each [`Outcome`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// All of them.
    pub monitors: u64,
    /// Those that list the mode.
    pub listed: u64,
    /// Those that do not, but whose range limits hold it.
    pub in_range: u64,
    /// The others.
    pub unsupported: u64,
}

impl Share {
    fn count(&mut self, outcome: Outcome) {
        self.monitors += 1;
        *match outcome {
            Outcome::Listed => &mut self.listed,
            Outcome::InRange => &mut self.in_range,
            Outcome::Unsupported => &mut self.unsupported,
        } += 1;
    }
}

/// A mode to use instead.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Better {
    /// Its size and rate.
    pub mode: String,
    /// The mode as `pnd mode show` takes it.
    pub mode_spec: String,
    /// How it fares among the monitors of a folder.
    #[serde(flatten)]
    pub share: Option<Share>,
}

impl Better {
    fn new(mode: &Mode, share: Option<Share>) -> Self {
        Self { mode: crate::words::size_and_rate(&mode.timing), mode_spec: mode.id.spec().to_string(), share }
    }
}

/// What one monitor makes of the mode.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// The monitor.
    #[serde(flatten)]
    pub monitor: Identity,
    /// The answer.
    pub outcome: Outcome,
    /// Where the mode is listed, or why it is unsupported.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<String>,
    /// Whether the monitor promises to show any mode within its limits.
    pub continuous: bool,
    /// Whether it takes analogue video if that is sent, or digital if that is.
    pub takes_input: bool,
    /// Whether its EDID has errors, so that a host may not get this far.
    pub broken: bool,
    /// The nearest mode that it lists, unless it lists this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub better: Option<Better>,
}

/// How a mode fares with some monitors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compatibility {
    /// The file or folder of EDIDs.
    pub source: String,
    /// The mode's size and rate.
    pub mode: String,
    /// What is sent, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signal: Option<Signal>,
    /// The count of each outcome.
    #[serde(flatten)]
    pub share: Share,
    /// How many take HDMI.
    pub hdmi_monitors: u64,
    /// For a file, each of its monitors.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub each: Vec<Judgement>,
    /// For a folder, how many files held no EDID.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped_files: Option<u64>,
    /// For a folder, how many monitors each obstacle stops, such as `line-rate`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub obstacles: BTreeMap<&'static str, u64>,
    /// For a folder, the nearest standard mode that clearly more of them list, and no fewer take.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub better: Option<Better>,
}

/// How unlike two modes are to a designer: size counts most, then the rate, then the clock.
fn distance(a: &Timing, b: &Timing) -> f64 {
    let apart = |of: fn(&Timing) -> f64| (of(a).max(1.0) / of(b).max(1.0)).ln().abs();
    apart(|timing| timing.width().into())
        + apart(|timing| timing.height().into())
        + 0.5 * apart(Timing::field_rate_hz)
        + 0.1 * apart(|timing| timing.pixel_clock_hz as f64)
        + f64::from(a.interlaced() != b.interlaced())
}

fn outcome(support: &Support) -> Outcome {
    match support {
        Support::Listed(_) => Outcome::Listed,
        Support::InRange => Outcome::InRange,
        Support::Unsupported(_) => Outcome::Unsupported,
    }
}

fn obstacle_name(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::NoRangeLimits => "no-range-limits",
        Obstacle::FieldRate { .. } => "field-rate",
        Obstacle::LineRate { .. } => "line-rate",
        Obstacle::ClockTooFast { .. } | Obstacle::ClockTooSlow { .. } => "pixel-clock",
        Obstacle::TooWide { .. } | Obstacle::TooLarge { .. } => "size",
        Obstacle::Interlaced => "interlace",
        _ => "encoding",
    }
}

/// Visits the modes that can be sent as RGB.
fn usable_modes(edid: &Edid<'_>, mut visit: impl FnMut(&Listing)) {
    edid.modes(|listing| {
        if listing.ycbcr420 != Ycbcr420::Only {
            visit(listing);
        }
    });
}

impl Monitors {
    /// Judges `timing`, and with `signal` also whether the monitors take that kind of video.
    pub fn judge(&self, timing: &Timing, signal: Option<Signal>) -> Compatibility {
        let mut compatibility = Compatibility {
            source: self.source.clone(),
            mode: crate::words::size_and_rate(timing),
            signal,
            share: Share::default(),
            hdmi_monitors: 0,
            each: Vec::new(),
            skipped_files: self.skipped_files,
            obstacles: BTreeMap::new(),
            better: None,
        };
        let is_folder = self.skipped_files.is_some();
        for dump in &self.dumps {
            let support = dump.edid().support(timing);
            compatibility.share.count(outcome(&support));
            compatibility.hdmi_monitors += u64::from(dump.edid().is_hdmi());
            match support {
                _ if !is_folder => compatibility.each.push(judgement(dump, timing, signal, &support)),
                Support::Unsupported(obstacle) => {
                    *compatibility.obstacles.entry(obstacle_name(obstacle)).or_default() += 1
                }
                _ => {}
            }
        }
        if is_folder {
            compatibility.better = self.better(timing, compatibility.share);
        }
        compatibility
    }

    fn better(&self, timing: &Timing, own: Share) -> Option<Better> {
        let least_listed = own.listed + (WORTHWHILE_SHARE * own.monitors as f64).ceil() as u64;
        let listed_enough = self.listing_counts().into_iter().filter(|&(_, listed)| listed >= least_listed);
        let mut candidates: Vec<(Mode, Share)> =
            listed_enough.map(|(mode, _)| (mode, Share::default())).collect();
        // A stable sort, so that of two names for one timing DMT's comes first.
        candidates.sort_by(|a, b| distance(&a.0.timing, timing).total_cmp(&distance(&b.0.timing, timing)));
        let mut listings = Vec::new();
        for dump in self.dumps.iter().filter(|_| own.listed < own.monitors) {
            let (edid, envelope) = (dump.edid(), dump.edid().envelope());
            listings.clear();
            edid.modes(|listing| listings.push(*listing));
            for (mode, share) in &mut candidates {
                share.count(outcome(&envelope.support(&listings, &mode.timing)));
            }
        }
        let (mode, share) = candidates.into_iter().find(|(_, share)| share.unsupported <= own.unsupported)?;
        Some(Better::new(&mode, Some(share)))
    }

    /// Every tabled mode, with the number of monitors that list it.
    fn listing_counts(&self) -> Vec<(Mode, u64)> {
        let mut counts: Vec<(Mode, u64)> = catalogue().map(|mode| (mode, 0)).collect();
        let mut by_size: HashMap<(u32, u32), Vec<usize>> = HashMap::new();
        for (index, (mode, _)) in counts.iter().enumerate() {
            by_size.entry((mode.timing.width(), mode.timing.height())).or_default().push(index);
        }
        let mut last_counted = vec![usize::MAX; counts.len()];
        for (monitor, dump) in self.dumps.iter().enumerate() {
            usable_modes(&dump.edid(), |listing| {
                for &index in by_size.get(&(listing.width, listing.height)).into_iter().flatten() {
                    if last_counted[index] != monitor && listing.matches(&counts[index].0.timing) {
                        (last_counted[index], counts[index].1) = (monitor, counts[index].1 + 1);
                    }
                }
            });
        }
        counts
    }
}

fn judgement(dump: &Dump, timing: &Timing, signal: Option<Signal>, support: &Support) -> Judgement {
    let edid = dump.edid();
    let mut modes = Vec::new();
    usable_modes(&edid, |listing| modes.extend(listing.mode));
    // Of two listings of one timing, the one with a name is the easier to look up.
    modes.sort_by_key(|mode| mode.id.dmt().is_none() && mode.id.cta().is_none());
    let nearest =
        modes.iter().min_by(|a, b| distance(&a.timing, timing).total_cmp(&distance(&b.timing, timing)));
    let mut broken = false;
    edid.check(|flaw| broken |= flaw.severity == Severity::Error);
    Judgement {
        monitor: Identity::of(dump),
        outcome: outcome(support),
        why: match support {
            Support::Listed(listing) => Some(text::place(listing)),
            Support::InRange => None,
            Support::Unsupported(obstacle) => Some(obstacle.to_string()),
        },
        continuous: edid.is_continuous(),
        takes_input: signal.is_none_or(|signal| {
            edid.takes(if signal == Signal::Vga { Input::Analog } else { Input::Digital })
        }),
        broken,
        better: nearest.filter(|_| outcome(support) != Outcome::Listed).map(|mode| Better::new(mode, None)),
    }
}
