//! Groups of ten bits to words: waits for a lock, keeps it, and finds it again after a slip.

use super::decode::Decoder;
use super::kernels::{is_busy, is_control};
use super::lock::{HISTORY_GROUPS, Lock, is_slipped_control};
use super::{Span, Words, lane_name};
use crate::Profile;
use crate::finding::{Place, rules};
use crate::roles::{Link, Roles};
use crate::stream::Screen;

rules! {
    LOCK_LOST = Error "tmds/lock-lost", "P&D §5.1.5",
        "A serial lane's word boundary moved, so the receiver had to find it again.",
        "the serialiser gains or loses bits: its clock must be exactly 5 or 10 times the pixel clock, from one source";
}

/// Longer than any line, so that the first line of a simulation is kept whole.
const LINE_GROUPS: usize = 1 << 14;
/// The most that is held while waiting for active video: some vertical blanking intervals.
const MAX_WAIT_GROUPS: usize = 1 << 20;
/// Misread control words in a row that show a slip.
const SLIP_WORDS: usize = 6;

/// Counts lines as they arrive, before any alignment is known.
#[derive(Clone, Copy, Default)]
struct Wait {
    scanned: usize,
    first_blank: Option<usize>,
    blank_run: usize,
    data_groups: usize,
    lines: usize,
}

impl Wait {
    /// Scans until `lines` have passed that hold `data_groups` in all, and says whether they have.
    fn scan(&mut self, groups: Span, lines: usize, data_groups: usize) -> bool {
        for index in self.scanned.max(1)..groups.len() {
            if groups.lanes.iter().any(|lane| lane[index] == lane[index - 1] && is_busy(lane[index])) {
                self.blank_run += 1;
                self.first_blank.get_or_insert(index - 1);
            } else if self.first_blank.is_some() {
                self.lines += usize::from(std::mem::take(&mut self.blank_run) > 0);
                self.data_groups += 1;
            }
            self.scanned = index + 1;
            if self.lines >= lines && self.data_groups >= data_groups || self.scanned >= MAX_WAIT_GROUPS {
                return true;
            }
        }
        false
    }
}

pub(super) struct Aligner {
    serial: bool,
    either_bit_order: bool,
    clock_is_lane: bool,
    profile: Profile,
    tick_s: f64,
    groups: Words,
    edge_phase_bits: [f64; 3],
    lock: Option<Lock>,
    /// Present while a lock is sought, for the first time or again.
    wait: Option<Wait>,
    /// Words that no blanking has vouched for yet.
    held: Words,
    /// For each lane, the misread control words in a row. They count on past a slip that a new lock
    /// did not mend, so that it is not reported again.
    slipped: [usize; 3],
    lane_delay_bits: Option<[f64; 3]>,
}

impl Aligner {
    pub fn new(roles: &Roles, tick_s: f64, profile: Profile) -> Self {
        Self {
            serial: roles.link == Link::TmdsSerial,
            either_bit_order: roles.either_bit_order,
            clock_is_lane: roles.clock_is_lane,
            profile,
            tick_s,
            groups: Words::undriven(HISTORY_GROUPS),
            edge_phase_bits: [0.0; 3],
            lock: None,
            wait: Some(Wait::default()),
            held: Words::default(),
            slipped: [0; 3],
            lane_delay_bits: None,
        }
    }

    pub fn lane_delay_bits(&self) -> Option<[f64; 3]> {
        self.lane_delay_bits.filter(|_| self.serial)
    }

    /// Reads the groups that `add` puts after those at hand.
    pub fn push(
        &mut self,
        add: impl FnOnce(&mut Words),
        edge_phase_bits: [f64; 3],
        decoder: &mut Decoder,
        screen: &mut dyn Screen,
    ) {
        add(&mut self.groups);
        self.edge_phase_bits = edge_phase_bits;
        while self.find_lock(false, decoder, screen) && self.read(decoder, screen) {}
    }

    /// Sends on all that is held back, and starts afresh.
    pub fn flush(&mut self, decoder: &mut Decoder, screen: &mut dyn Screen) {
        while self.find_lock(true, decoder, screen) && self.read(decoder, screen) {}
        decoder.push(self.held.span(), screen);
        decoder.flush(screen);
        self.held.truncate(0);
        self.groups = Words::undriven(HISTORY_GROUPS);
        (self.lock, self.wait, self.slipped) = (None, Some(Wait::default()), [0; 3]);
    }

    /// Whether there is a lock now. If these are the `last` groups, little evidence has to do.
    fn find_lock(&mut self, last: bool, decoder: &mut Decoder, screen: &mut dyn Screen) -> bool {
        let Some(wait) = &mut self.wait else { return true };
        let (lines, data_groups) = if self.lock.is_some() { (3, 0) } else { (32, 2048) };
        if !wait.scan(self.groups.span(), lines, data_groups) && !last && wait.first_blank.is_some() {
            return false;
        }
        if let Some(lock) = &mut self.lock {
            lock.realign(self.groups.span().part(..wait.scanned));
        } else if let Some(first_blank) = wait.first_blank {
            let lock =
                Lock::acquire(self.groups.span().part(first_blank..wait.scanned), self.serial, self.profile);
            self.report(&lock, Place::since(self.groups.times[first_blank] as f64 * self.tick_s), screen);
            decoder.start(lock.lanes.map(|lane| lane.live), lock.guarded_lines);
            self.lock = Some(lock);
        } else {
            self.groups.drop_first(self.groups.len().saturating_sub(LINE_GROUPS));
            wait.scanned = self.groups.len();
            return false;
        }
        self.wait = None;
        true
    }

    fn report(&mut self, lock: &Lock, place: Place, screen: &mut dyn Screen) {
        let delays_bits = lock.delays_bits(self.edge_phase_bits);
        self.lane_delay_bits.get_or_insert(delays_bits);
        let miswired = lock.wiring_findings(place, self.either_bit_order, self.profile);
        for finding in miswired.into_iter().chain(lock.skew_findings(
            place,
            delays_bits,
            self.clock_is_lane,
            self.profile,
        )) {
            screen.ledger().add(finding);
        }
    }

    /// Reads the groups at hand, and says whether a slip stopped it.
    fn read(&mut self, decoder: &mut Decoder, screen: &mut dyn Screen) -> bool {
        let Some(lock) = self.lock else { return false };
        let count = self.groups.len().saturating_sub(lock.reach());
        let start = self.held.len();
        lock.read(self.groups.span(), &mut self.held);
        let slip = if self.serial { self.find_slip(start) } else { None };
        // The misread words are read again, as far as their groups are still here.
        let read = slip.map_or(count, |(_, at)| (at + 1).saturating_sub(start + SLIP_WORDS));
        self.held.truncate(start + read);
        self.groups.drop_first(read);

        let [x, y, z] = lock.lanes.map(|lane| !lane.live);
        let blank = |[a, b, c]: [u16; 3]| (x | is_control(a)) & (y | is_control(b)) & (z | is_control(c));
        // No word that was held back is blank.
        let vouched = Some(self.held.span().part(start..).count_through_last(blank))
            .filter(|&count| count > 0)
            .map_or(0, |count| start + count);
        let vouched = if self.held.len() - vouched > LINE_GROUPS { self.held.len() } else { vouched };
        decoder.push(self.held.span().part(..vouched), screen);
        self.held.drop_first(vouched);

        let Some((lane, _)) = slip else { return false };
        let time = self.groups.times[HISTORY_GROUPS.min(self.groups.len() - 1)];
        if decoder.is_settled() {
            let place =
                Place::in_stream(time as f64 * self.tick_s, screen.position() + self.held.len() as u64);
            let message =
                || format!("the word boundary of {} moved; the line before is garbage", lane_name(lane));
            screen.ledger().tally(&LOCK_LOST, 1, "time", || (place, message()));
        }
        decoder.distrust_until(self.groups.times[lock.reach().min(self.groups.len() - 1)]);
        self.wait = Some(Wait::default());
        true
    }

    /// The lane and the index in `held` at which a run of misread control words gets long enough.
    fn find_slip(&mut self, start: usize) -> Option<(usize, usize)> {
        let (words, is_odd) = (self.held.span().part(start..), |word: u16| is_busy(word) & !is_control(word));
        let calm = words.count_until(|[a, b, c]| is_odd(a) | is_odd(b) | is_odd(c));
        if calm > 0 {
            self.slipped = [0; 3];
        }
        for (index, word) in (start + calm..).zip(words.part(calm..).iter()) {
            for lane in 0..3 {
                self.slipped[lane] =
                    if is_slipped_control(word.lanes[lane]) { self.slipped[lane] + 1 } else { 0 };
            }
            if let Some(lane) = self.slipped.iter().position(|&run| run == SLIP_WORDS) {
                return Some((lane, index));
            }
        }
        None
    }
}
