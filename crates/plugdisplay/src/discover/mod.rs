//! Finds the link among a dump's signals. Names and widths suggest; behaviour decides.
//!
//! The start of the dump is read once for this, and looked at ever less often, until a link shows itself:
//! after a few lines for TMDS, after the first Vsync for VGA.

pub(crate) mod bypassed;
mod candidates;
mod colour;
mod group;
mod i2c;
mod lane;
mod line;
mod names;
mod pinned;
pub(crate) mod pins;
mod tap;
pub(crate) mod tmds;
mod trace;
mod vga;

use std::cmp::Reverse;

use plugdisplay_capture::{Capture, Format, Header, SignalId};

use crate::Error;
use crate::ddc::watch::Plan;
use crate::finding::{Finding, Place, rules};
use crate::hotplug::Pins;
use crate::roles::{Mapping, Role, Roles};
use pinned::Pinned;
use tap::Tap;
use trace::{Recorder, Trace};

rules! {
    GUESSED = Note "capture/guessed", "P&D §7.8; IBM XGA §4",
        "The choice of signals is not certain, or some were not found.",
        "name them with `--map ROLE=SIGNAL`";
}

const FIRST_LOOK_CHANGES: u64 = 1 << 14;
/// Where the search gives up: a frame of a design with thousands of busy signals.
const MAX_CHANGES: u64 = 1 << 28;
const ECONOMY_CHANGES: u64 = 1 << 19;
/// The signals that keep their full history however large the dump is.
const FAVOURED_TAPS: usize = 32;

/// A look at the signals so far.
struct Survey<'a> {
    taps: &'a [Tap],
    recorder: &'a Recorder,
    pinned: &'a Pinned,
    /// There will be no other, so weak evidence has to do.
    last: bool,
}

enum Search {
    Nothing,
    /// Something is there, but has not shown enough of itself.
    Promising,
    /// Serial lanes are in blanking, and within some lines will show whether they are the link.
    Imminent,
    /// With a time at which the link was running.
    Found(Roles, u64),
}

impl Survey<'_> {
    fn now(&self) -> u64 {
        self.recorder.now
    }

    fn trace(&self, tap: &Tap) -> Trace {
        self.recorder.trace(&tap.probe)
    }

    fn activity(&self, tap: &Tap) -> usize {
        self.recorder.activity(&tap.probe)
    }

    /// In ticks, if `tap` runs like a clock.
    fn clock_period(&self, tap: &Tap) -> Option<f64> {
        let beat = (tap.width() == 1 && self.activity(tap) >= 32).then(|| self.trace(tap).beat())??;
        (beat.regular_share > 0.9 && beat.pulse_share() > 0.15).then_some(beat.period)
    }

    /// The share of `b`'s recent values that `a` has too.
    fn likeness(&self, a: &Tap, b: &Tap) -> f64 {
        let (a, b) = (self.trace(a), self.trace(b));
        let recent = b.holds().skip(b.points.len().saturating_sub(4096));
        let same = recent.filter(|&(start, length, value)| a.at(start + length / 2) == value).count();
        same as f64 / b.points.len().clamp(1, 4096) as f64
    }

    /// `vga_waits` says that an earlier look found VGA, and gave TMDS until this one to show itself.
    fn decide(&self, vga_waits: &mut bool) -> Option<Roles> {
        let tmds = if self.pinned.names_vga() { Search::Nothing } else { tmds::search(self, false) };
        let vga = || if self.pinned.names_tmds() { Search::Nothing } else { vga::search(self) };
        let search = match tmds {
            Search::Found(..) | Search::Imminent => tmds,
            Search::Nothing => vga(),
            Search::Promising => match vga() {
                Search::Found(..) if !(self.last || std::mem::replace(vga_waits, true)) => Search::Promising,
                Search::Nothing if self.last => tmds::search(self, true),
                other => other,
            },
        };
        let Search::Found(mut roles, running_at) = search else { return None };
        self.connect_reset(&mut roles, running_at);
        roles.remarks.extend(bypassed::judge(self, &roles));
        Some(roles)
    }

    /// A reset that is wrongly chosen would hide the picture, so its name and its behaviour must agree.
    fn connect_reset(&self, roles: &mut Roles, running_at: u64) {
        let released_high = |tap: &Tap| self.trace(tap).at(running_at).map(|level| level == 1);
        let fits = |tap: &&Tap| {
            tap.width() == 1
                && self.activity(tap) <= 8
                && names::reset_is_low(tap).is_some_and(|low| released_high(tap) == Some(low))
        };
        let outermost = || self.taps.iter().filter(fits).min_by_key(|tap| (tap.depth(), tap.order)).cloned();
        if let Some(reset) = self.pinned.or_find(Role::Reset, outermost) {
            reset.connect(Role::Reset, roles);
            roles.active_low.extend((released_high(&reset) == Some(true)).then_some(Role::Reset));
        }
    }
}

/// Of clocks that fit, the slowest that is named so; without a name the fastest, since a counter's bits
/// look like clocks too.
fn clock_rank(clock: &Tap, period_ticks: f64, scope: &[String]) -> impl Ord + use<> {
    let named = clock.has_word(names::CLOCK);
    let slowness = (period_ticks.log2() * 16.0).round() as i64 * if named { 1 } else { -1 };
    (
        named,
        slowness,
        *clock.scope == *scope,
        !names::is_negative(clock),
        Reverse((clock.depth(), clock.order)),
    )
}

fn guessed(message: &str, remedy: &str, map_line: &str) -> Finding {
    Finding::new(&GUESSED, Place::since(0.0), message).help(format!("{remedy}: {map_line}"))
}

/// Why a capture shows no video.
pub(crate) struct NoVideo {
    pub why: String,
    /// A signal which shows that there should have been some.
    pub sign: Option<String>,
}

pub(crate) fn is_simulated(header: &Header) -> bool {
    matches!(header.format, Format::Vcd | Format::Fst | Format::Ghw)
}

/// What to try when the link shows no lines.
pub(crate) fn remedy_for_silence(header: &Header) -> &'static str {
    if is_simulated(header) {
        "check that the clock runs and reset is released, and simulate for at least four lines"
    } else {
        "check the probes, their ground and the threshold, and record at least four lines while the source runs"
    }
}

/// The video, the wires that may carry DDC, and the pins of hot-plugging.
pub(crate) fn discover(
    capture: &mut Capture,
    mappings: &[Mapping],
) -> Result<(Result<Roles, NoVideo>, Plan, Pins), Error> {
    let (name, header) = (capture.name().to_owned(), capture.header());
    let (taps, tick_s) = (tap::taps(header), header.tick_s);
    let remedy = remedy_for_silence(header);
    let pinned =
        Pinned::resolve(mappings, &taps).map_err(|why| Error::Mapping { name: name.clone(), why })?;
    let mut likeliest: Vec<&Tap> = taps.iter().filter(|tap| tap.width() <= 40).collect();
    likeliest.sort_by_key(|tap| (!tap.has_word(names::CONNECTOR), tap.depth()));
    let favoured =
        likeliest.iter().take(FAVOURED_TAPS).flat_map(|tap| &tap.probe.0).map(|piece| piece.signal.index());
    let mut recorder = Recorder::new(header.signal_count, favoured);
    let mut signals: Vec<SignalId> =
        taps.iter().flat_map(|tap| &tap.probe.0).map(|piece| piece.signal).collect();
    signals.sort_unstable();
    signals.dedup();

    let mut changes = capture.preview(&signals)?;
    let (mut count, mut next_look, mut next_economy) = (0, FIRST_LOOK_CHANGES, ECONOMY_CHANGES);
    let mut vga_waits = false;
    loop {
        let batch = changes.next_batch()?;
        let latest = batch.and_then(<[_]>::last).map(|change| change.time);
        recorder.record(batch.unwrap_or_default());
        count += batch.map_or(0, <[_]>::len) as u64;
        let last = batch.is_none() || count >= MAX_CHANGES;
        recorder.now = latest.unwrap_or(recorder.now).max(if last { changes.end_time() } else { 0 });
        if count >= next_economy {
            recorder.economise();
            next_economy = count + ECONOMY_CHANGES;
        }
        if count < next_look && !last {
            continue;
        }
        next_look = count + count / 2;
        let survey = Survey { taps: &taps, recorder: &recorder, pinned: &pinned, last };
        if let Some((roles, plan)) = i2c::decide(&survey, &mut vga_waits, tick_s) {
            let absence = || {
                let damage =
                    changes.damage().map(|damage| format!("\n  note: {}", damage.detail)).unwrap_or_default();
                NoVideo {
                    why: candidates::explain(&survey, tick_s, remedy) + &damage,
                    sign: i2c::sign_of_video(&survey),
                }
            };
            return Ok((roles.ok_or_else(absence), plan, pins::pins(&taps, &pinned)));
        }
    }
}
