//! Whether a monitor will show a mode.

use core::fmt;

use super::{Edid, Input, Listing, RangeLimits, Ycbcr420, hdmi, v2};
use crate::timing::Timing;

/// What an EDID says about a mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Support {
    /// It lists the mode, here.
    Listed(Listing),
    /// It does not list the mode, but its range limits hold it.
    InRange,
    /// Neither, for this reason.
    Unsupported(Obstacle),
}

/// Why a mode that is not listed is not within a monitor's limits either. It displays as a clause.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the value that was found and the monitor's limits")]
pub enum Obstacle {
    /// The EDID has no range limits.
    NoRangeLimits,
    /// The field rate is outside the limits.
    #[non_exhaustive]
    FieldRate { hz: f64, min_hz: u32, max_hz: u32 },
    /// The line rate is outside the limits.
    #[non_exhaustive]
    LineRate { hz: f64, min_hz: u32, max_hz: u32 },
    /// The pixel clock is over the limit.
    #[non_exhaustive]
    ClockTooFast { hz: u64, max_hz: u64 },
    /// The pixel clock is under the limit.
    #[non_exhaustive]
    ClockTooSlow { hz: u64, min_hz: u64 },
    /// The picture is wider than the range limits allow.
    #[non_exhaustive]
    TooWide { max_width: u32 },
    /// The monitor is digital, and lists nothing so wide or nothing so tall.
    #[non_exhaustive]
    TooLarge { max_width: u32, max_height: u32 },
    /// The monitor is digital, and lists no interlaced mode.
    Interlaced,
    /// The mode is listed for YCbCr 4:2:0 alone.
    Only420,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mhz = |hz: u64| (hz / 1000) as f64 / 1000.0;
        match *self {
            Self::NoRangeLimits => f.write_str("the EDID gives no range limits"),
            Self::FieldRate { hz, min_hz, max_hz } => {
                write!(f, "its field rate of {hz:.2} Hz is outside {min_hz} to {max_hz} Hz")
            }
            Self::LineRate { hz, min_hz, max_hz } => {
                write!(
                    f,
                    "its line rate of {:.2} kHz is outside {} to {} kHz",
                    hz / 1e3,
                    min_hz / 1000,
                    max_hz / 1000
                )
            }
            Self::ClockTooFast { hz, max_hz } => {
                write!(f, "its clock of {} MHz is over {} MHz", mhz(hz), mhz(max_hz))
            }
            Self::ClockTooSlow { hz, min_hz } => {
                write!(f, "its clock of {} MHz is under {} MHz", mhz(hz), mhz(min_hz))
            }
            Self::TooWide { max_width } => write!(f, "it is wider than {max_width} pixels"),
            Self::TooLarge { max_width, max_height } => {
                write!(f, "it does not fit in {max_width}×{max_height}")
            }
            Self::Interlaced => f.write_str("it is interlaced, and no listed mode is"),
            Self::Only420 => f.write_str("it is listed for YCbCr 4:2:0 only"),
        }
    }
}

/// How far a clock may be from the listed one. DMT allows 0.5 %; 25 MHz for 25.175 works everywhere.
const RATE_TOLERANCE: f64 = 0.01;
/// How many pixels or lines a total may be out, as when a counter runs one too far.
const TOTAL_TOLERANCE: u32 = 2;

impl Listing {
    /// Whether a monitor would take `timing` for this mode: the size is the same, the totals are within
    /// 2 and the clock is within 1 %. Where only a size and a rate are listed, those decide.
    pub fn matches(&self, timing: &Timing) -> bool {
        let near = |found: f64, listed: f64| (found - listed).abs() <= RATE_TOLERANCE * listed;
        (self.width, self.height, self.interlaced) == (timing.width(), timing.height(), timing.interlaced())
            && match self.mode.map(|mode| mode.timing) {
                Some(listed) => {
                    listed.h.total().abs_diff(timing.h.total()) <= TOTAL_TOLERANCE
                        && listed.v.total().abs_diff(timing.v.total()) <= TOTAL_TOLERANCE
                        && near(timing.pixel_clock_hz as f64, listed.pixel_clock_hz as f64)
                }
                None => near(timing.field_rate_hz(), self.refresh_hz),
            }
    }
}

/// The ranges of rates in an EDID that say which modes it takes.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranges([Option<RangeLimits>; 8]);

impl Ranges {
    pub fn add(&mut self, limits: RangeLimits) {
        // One without line rates only says how far a listed mode may vary its refresh.
        let usable = limits.line_rate_hz.is_some() && !limits.are_empty();
        if let Some(free) = self.0.iter_mut().find(|slot| slot.is_none()).filter(|_| usable) {
            *free = Some(limits);
        }
    }

    pub fn first(&self) -> Option<&RangeLimits> {
        self.0[0].as_ref()
    }

    /// What the first range has against `timing`, unless any range holds it.
    pub fn obstacle(&self, timing: &Timing) -> Option<Obstacle> {
        let mut first = None;
        for limits in self.0.iter().map_while(Option::as_ref) {
            first.get_or_insert(limits.broken_by(timing)?);
        }
        first.or(Some(Obstacle::NoRangeLimits))
    }
}

/// All that decides whether a monitor takes a mode that it does not list, gathered once to judge many.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Envelope {
    ranges: Ranges,
    /// The first nine fields of each detailed range of structure 2.0.
    sized_ranges: [Option<[u64; 9]>; 3],
    max_tmds_hz: u64,
    digital: bool,
    interlaced: bool,
    max_width: u32,
    max_height: u32,
}

/// What the first match among some listings comes to. One for 4:2:0 alone yields to any other.
fn note_match(found: &mut Option<Support>, listing: &Listing, timing: &Timing) {
    if !matches!(found, Some(Support::Listed(_))) && listing.matches(timing) {
        let only_420 = listing.ycbcr420 == Ycbcr420::Only;
        *found =
            Some(if only_420 { Support::Unsupported(Obstacle::Only420) } else { Support::Listed(*listing) });
    }
}

impl Envelope {
    /// The same as [`Edid::support`], given all that [`Edid::modes`] visits.
    pub fn support(&self, listings: &[Listing], timing: &Timing) -> Support {
        let mut found = None;
        listings.iter().for_each(|listing| note_match(&mut found, listing, timing));
        found.unwrap_or_else(|| self.obstacle(timing).map_or(Support::InRange, Support::Unsupported))
    }

    fn obstacle(&self, timing: &Timing) -> Option<Obstacle> {
        let Self { max_width, max_height, max_tmds_hz: max_hz, .. } = *self;
        if self.sized_ranges.iter().flatten().any(|range| holds(range, timing)) {
            None
        } else if self.digital
            && max_width > 0
            && (timing.width() > max_width || timing.height() > max_height)
        {
            // A tube follows any raster at the right rates, but a panel's scaler seldom shrinks.
            Some(Obstacle::TooLarge { max_width, max_height })
        } else if let Some(obstacle) = self.ranges.obstacle(timing) {
            Some(obstacle)
        } else if max_hz > 0 && timing.pixel_clock_hz > max_hz {
            Some(Obstacle::ClockTooFast { hz: timing.pixel_clock_hz, max_hz })
        } else {
            (self.digital && timing.interlaced() && !self.interlaced).then_some(Obstacle::Interlaced)
        }
    }
}

fn holds(range: &[u64; 9], timing: &Timing) -> bool {
    let [width, lines, interlaced, min_hz, max_hz, min_h_blank, max_h_blank, min_v_blank, max_v_blank] =
        *range;
    let Timing { h, v, .. } = timing;
    [width, lines, interlaced] == [h.active.into(), v.active.into(), timing.interlaced().into()]
        && (min_hz..=max_hz).contains(&timing.pixel_clock_hz)
        && (min_h_blank..=max_h_blank).contains(&(h.total() - h.active).into())
        && (min_v_blank..=max_v_blank).contains(&(v.total() - v.active).into())
}

impl Edid<'_> {
    /// Whether the monitor lists `timing`, or has limits that hold it.
    pub fn support(&self, timing: &Timing) -> Support {
        let mut found = None;
        self.modes(|listing| note_match(&mut found, listing, timing));
        found.unwrap_or_else(|| self.envelope().support(&[], timing))
    }

    /// The monitor's limits.
    #[doc(hidden)]
    pub fn envelope(&self) -> Envelope {
        let mut envelope = Envelope {
            ranges: Ranges::default(),
            sized_ranges: [None; 3],
            max_tmds_hz: 0,
            digital: self.input() == Input::Digital,
            interlaced: false,
            max_width: 0,
            max_height: 0,
        };
        self.sections(|record| {
            if let Some(limits) = RangeLimits::of(record) {
                envelope.ranges.add(limits);
            } else if record.is(&v2::DETAILED_RANGE) {
                envelope.sized_ranges.rotate_right(1);
                envelope.sized_ranges[0] = Some(record.leading());
            }
            envelope.max_tmds_hz = envelope.max_tmds_hz.max(hdmi::max_tmds_hz(record));
        });
        self.modes(|listing| {
            envelope.interlaced |= listing.interlaced;
            envelope.max_width = envelope.max_width.max(listing.width);
            envelope.max_height = envelope.max_height.max(listing.height);
        });
        envelope
    }

    /// Whether the monitor promises to show any mode within its range limits, and not only those it lists.
    pub fn is_continuous(&self) -> bool {
        let base = self.base();
        if self.is_structure_2() { base.get("gtf") != 0 } else { base.byte(24) & 1 == 1 }
    }
}
