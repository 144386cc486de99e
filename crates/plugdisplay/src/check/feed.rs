//! A monitor for signals that are in memory, and not in a file.

use std::fmt;

use plugdisplay_capture::{Change, SignalId};

use super::session::Session;
use super::{Options, Sink};
use crate::receive::tmds::kernels::unpack;
use crate::receive::tmds::words::{UNKNOWN, Words};
use crate::roles::{Link, Piece, Probe, Role, Roles};
use crate::vector::vectorised;
use crate::{Error, Report};

const NAME: &str = "monitor";
/// Fine enough for times to count as those of a real clock.
const TICKS_A_CLOCK: u64 = 1000;
/// What stays in the processor's cache on its way through the receiver.
const BATCH_CLOCKS: usize = 2048;

/// The next stretch of a link. All its lists are equally long.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Feed<'a> {
    /// The words of lanes 0, 1 and 2, one for each clock. One above 1023 stands for x.
    Words([&'a [u16]; 3]),
    /// The bits of lanes 0, 1 and 2, eight to a byte with the first in the lowest place. Words may start anywhere.
    Bits([&'a [u8]; 3]),
    /// The pins of VGA at each clock.
    Vga {
        /// Red, green and blue.
        colours: [&'a [u8]; 3],
        /// How many bits of each are in use, from 1 to 8.
        colour_bits: [u32; 3],
        /// In either polarity.
        hsync: &'a [bool],
        /// In either polarity.
        vsync: &'a [bool],
        /// High during the picture, if the design has such a signal.
        de: Option<&'a [bool]>,
    },
}

/// The roles of VGA, with their lowest bit in the one signal that stands for them all.
const VGA_PINS: [(Role, u32); 7] = [
    (Role::Red, 0),
    (Role::Green, 8),
    (Role::Blue, 16),
    (Role::Hsync, 24),
    (Role::Vsync, 25),
    (Role::Clock, 26),
    (Role::De, 27),
];

/// What every stretch must have in common with the first: the link, the colours' bits, and DE.
type Shape = (Link, [u32; 3], bool);

impl Feed<'_> {
    fn shape(&self) -> Result<Shape, String> {
        let (shape, lengths) = match *self {
            Self::Words(lanes) => ((Link::TmdsParallel, [8; 3], true), lanes.map(<[_]>::len).to_vec()),
            Self::Bits(lanes) => ((Link::TmdsSerial, [8; 3], true), lanes.map(<[_]>::len).to_vec()),
            Self::Vga { colours, colour_bits, hsync, vsync, de } => {
                for (values, bits) in colours.iter().zip(colour_bits) {
                    let most = values.iter().copied().max().unwrap_or(0);
                    if !(1..=8).contains(&bits) || u32::from(most) >> bits != 0 {
                        return Err(format!(
                            "a colour of {bits} bits reaches {most}; give its width, from 1 to 8 bits"
                        ));
                    }
                }
                let flags = [hsync, vsync].into_iter().chain(de).map(<[_]>::len);
                (
                    (Link::Vga, colour_bits, de.is_some()),
                    colours.iter().map(|values| values.len()).chain(flags).collect(),
                )
            }
        };
        if lengths.iter().any(|length| *length != lengths[0]) {
            return Err(format!(
                "the lists have the lengths {lengths:?}; give equally many values of each signal"
            ));
        }
        Ok(shape)
    }
}

fn roles((link, colour_bits, has_de): Shape) -> Roles {
    let mut roles = Roles::new(link);
    let pins = VGA_PINS
        .into_iter()
        .enumerate()
        .filter(|(_, (role, _))| link == Link::Vga && (has_de || *role != Role::De));
    for (index, (role, low_bit)) in pins {
        let piece = Piece {
            signal: SignalId::from_index(0),
            low_bit,
            width: colour_bits.get(index).copied().unwrap_or(1),
        };
        roles.probes.push((role, Probe(vec![piece])));
    }
    roles
}

/// The monitor of [`check`](crate::check), fed from memory a stretch at a time.
///
/// ```
/// use plugdisplay::{Feed, Monitor, Options};
///
/// // 100 lines, each of blanking with a sync pulse and then 64 pixels of a balanced word.
/// let line = |sync_word| [[0x354; 8].as_slice(), &[sync_word; 8], &[0x354; 8], &[0x1F0; 64]].concat();
/// let (blue, other) = (line(0x0AB), line(0x354));
/// let mut monitor = Monitor::new(25e6, Options::default());
/// for _ in 0..100 {
///     monitor.push(Feed::Words([&blue, &other, &other]), &mut ())?;
/// }
/// let timing = monitor.finish(&mut ())?.video.unwrap().main.timing;
/// assert_eq!((timing.h.active, timing.h.sync), (Some(64), Some(8)));
/// # Ok::<(), plugdisplay::Error>(())
/// ```
pub struct Monitor {
    options: Options,
    clock_hz: f64,
    /// From the first stretch on.
    session: Option<(Shape, Session)>,
    clocks: u64,
    /// Of each serial lane, the bytes that do not yet make four groups.
    spare_bytes: [Vec<u8>; 3],
}

impl Monitor {
    /// `clock_hz` is the rate of words or pixels, which is a tenth of that of bits.
    pub fn new(clock_hz: f64, options: Options) -> Self {
        Self { options, clock_hz, session: None, clocks: 0, spare_bytes: Default::default() }
    }

    /// Takes the next stretch, and gives `sink` the frames that it completes.
    pub fn push(&mut self, feed: Feed, sink: &mut dyn Sink) -> Result<(), Error> {
        let shape = feed.shape().map_err(refusal)?;
        match &self.session {
            Some((first, _)) if *first == shape => {}
            Some(_) => {
                return Err(refusal(
                    "the signals differ from those before; take a new monitor for another link",
                ));
            }
            None if !(1.0..1e12).contains(&self.clock_hz) => {
                return Err(refusal(format!(
                    "{} Hz is no clock; give its rate, such as 25175000",
                    self.clock_hz
                )));
            }
            None => {
                let tick_s = 1.0 / (self.clock_hz * TICKS_A_CLOCK as f64);
                self.session =
                    Some((shape, Session::new(NAME.to_owned(), roles(shape), tick_s, &self.options, sink)?));
            }
        }
        match feed {
            Feed::Words(lanes) => self.push_lanes(
                lanes,
                BATCH_CLOCKS,
                |words, _, groups| groups.extend(words.iter().map(|&word| word.min(UNKNOWN))),
                sink,
            ),
            Feed::Bits(lanes) => self.push_lanes(lanes, BATCH_CLOCKS * 10 / 8, add_bits, sink),
            Feed::Vga { colours, hsync, vsync, de, .. } => {
                let flags = |at: usize| {
                    u8::from(hsync[at])
                        | u8::from(vsync[at]) << 1
                        | u8::from(de.is_some_and(|de| de[at])) << 3
                };
                let pins = |at: usize| {
                    u32::from_le_bytes([colours[0][at], colours[1][at], colours[2][at], flags(at)])
                };
                self.push_pins((0..hsync.len()).map(pins), sink)
            }
        }
    }

    /// `add` turns a lane's next `batch` items into groups, and may keep spare bytes for the next time.
    fn push_lanes<T>(
        &mut self,
        lanes: [&[T]; 3],
        batch: usize,
        add: impl Fn(&[T], &mut Vec<u8>, &mut Vec<u16>),
        sink: &mut dyn Sink,
    ) -> Result<(), Error> {
        let Self { session: Some((_, session)), clocks, spare_bytes, .. } = self else { return Ok(()) };
        for start in (0..lanes[0].len()).step_by(batch) {
            let add = |groups: &mut Words| {
                for ((items, spare), groups) in lanes.iter().zip(&mut *spare_bytes).zip(&mut groups.lanes) {
                    add(&items[start..items.len().min(start + batch)], spare, groups);
                }
                let (first, count) = (*clocks * TICKS_A_CLOCK, groups.lanes[0].len() - groups.times.len());
                vectorised!(
                    groups.times.extend((0..count).map(move |clock| first + clock as u64 * TICKS_A_CLOCK))
                );
                *clocks += count as u64;
            };
            session.receiver.push_groups(add, &mut session.observer);
            session.deliver(sink)?;
        }
        Ok(())
    }

    fn push_pins(&mut self, mut pins: impl Iterator<Item = u32>, sink: &mut dyn Sink) -> Result<(), Error> {
        const CLOCK: u64 = 1 << VGA_PINS[5].1;
        let Some((_, session)) = &mut self.session else { return Ok(()) };
        let change = |time, value| Change { time, value, unknown: 0, signal: SignalId::from_index(0) };
        loop {
            let cycle = |(pins, clock): (u32, u64)| {
                let (time, pins) = (clock * TICKS_A_CLOCK, u64::from(pins));
                [change(time, pins | CLOCK), change(time + TICKS_A_CLOCK / 2, pins)]
            };
            let cycles: Vec<[Change; 2]> =
                pins.by_ref().take(BATCH_CLOCKS).zip(self.clocks..).map(cycle).collect();
            if cycles.is_empty() {
                return Ok(());
            }
            self.clocks += cycles.len() as u64;
            session.receiver.push(cycles.as_flattened(), &mut session.observer);
            session.deliver(sink)?;
        }
    }

    /// Ends the signal, gives `sink` the last frames, and reports.
    pub fn finish(self, sink: &mut dyn Sink) -> Result<Report, Error> {
        const REMEDY: &str = "push at least four lines, with the design out of reset";
        let Some((_, session)) = self.session else {
            return Err(refusal(format!("it was given nothing; {REMEDY}")));
        };
        Ok(session.end(self.clocks * TICKS_A_CLOCK, REMEDY, sink)?.report(None, &self.options))
    }
}

fn add_bits(bytes: &[u8], spare: &mut Vec<u8>, groups: &mut Vec<u16>) {
    let (filling, bytes) = bytes.split_at(bytes.len().min((5 - spare.len()) % 5));
    spare.extend_from_slice(filling);
    if spare.len() == 5 {
        unpack(spare.as_chunks().0, groups);
        spare.clear();
    }
    let (fives, rest) = bytes.as_chunks();
    unpack(fives, groups);
    spare.extend_from_slice(rest);
}

fn refusal(why: impl Into<String>) -> Error {
    Error::NoVideo { name: NAME.to_owned(), why: why.into() }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("clock_hz", &self.clock_hz)
            .field("clocks", &self.clocks)
            .finish_non_exhaustive()
    }
}
