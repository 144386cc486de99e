//! The one monitor behind every link: pixel stream in; pictures, timing and their faults out.
//!
//! [`split`] cuts the stream into fields, [`lines`] and [`field`] measure each, [`display`] shows it, and
//! [`history`] compares it with the others. At the end, [`conclusion`] has [`standard`] hold each mode to the standards.

mod album;
pub(crate) mod conclusion;
pub(crate) mod content;
mod display;
mod field;
mod history;
pub(crate) mod identify;
pub(crate) mod lines;
mod measurement;
pub(crate) mod power;
mod segment;
mod size;
mod split;
pub(crate) mod standard;
pub(crate) mod stereo;
mod window;

use plugdisplay_core::hdmi::Avi;

use crate::finding::{Finding, Ledger, Place, rules};
use crate::picture::Frame;
use crate::stream::{Interruption, Sample, Screen};
use album::Album;
pub(crate) use conclusion::Observation;
use display::Display;
use field::{Field, Layout};
use history::History;
use identify::Search;
use lines::{Continuity, Lines};
pub use measurement::{MeasuredAxis, Measurement};
use power::Power;
use segment::{Boundary, Segment};
use size::FieldSize;
use split::Splitter;
use stereo::Stereo;
use window::Windows;

rules! {
    CLOCK_STOPPED = Warning "timing/clock-stopped", "P&D §5.1.6",
        "The pixel clock stops and starts again within one mode.",
        "the clock must run freely, through blanking too: do not gate it";
    RESET = Note "capture/reset", "P&D §6.6, Table 6-8",
        "The design is reset after its picture has started. What it sends in reset is not judged.",
        "a monitor loses its lock, and finds it again some frames later";
}

/// How the monitor is set up.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub search: Search,
    pub has_de: bool,
    pub has_colour: bool,
    /// The stereo flag is CTL3, which has other uses too.
    pub stereo_in_doubt: bool,
    /// Whether anybody looks at the pictures.
    pub wants_frames: bool,
    pub illustrate: bool,
    pub tick_s: f64,
}

/// The screen that all receivers show their stream to.
pub(crate) struct Observer {
    setup: Setup,
    /// That of the set-up, which no receiver can see.
    least_blur: u32,
    splitter: Splitter,
    size: FieldSize,
    continuity: Continuity,
    /// The first field, until the next shows whether its picture is whole.
    first: Option<Field>,
    /// Lines have been seen since the start or the last interruption.
    running: bool,
    last_complete: Option<Measurement>,
    windows: Windows,
    display: Display,
    album: Option<Album>,
    history: History,
    power: Power,
    stereo: Stereo,
    ledger: Ledger,
    vsyncs: u64,
    most_lines_without_vsync: usize,
}

impl Screen for Observer {
    fn show(&mut self, samples: &[Sample]) {
        let mut done = Vec::new();
        self.splitter.push(samples, &mut done);
        done.into_iter().for_each(|segment| self.take(segment));
    }

    fn show_words(&mut self, lanes: [&[u16]; 3]) {
        self.album.iter_mut().for_each(|album| album.take_words(lanes));
    }

    fn mark(&mut self, time_s: f64) {
        self.splitter.mark(time_s);
    }

    fn interrupt(&mut self, why: Interruption, time_s: f64) {
        let was_running = self.end_stream();
        if why == Interruption::Reset {
            self.power.restart();
        }
        let (rule, message) = match why {
            Interruption::Reset => (&RESET, "the design is reset while it runs"),
            Interruption::ClockStopped => (&CLOCK_STOPPED, "the pixel clock stops for a while"),
        };
        if was_running {
            self.ledger.tally(rule, 1, "time", || (Place::at(time_s), message.to_owned()));
        }
    }

    fn describe(&mut self, avi: Avi) {
        self.display.avi = Some(avi);
    }

    fn blur(&mut self, samples: usize) {
        self.setup.search.blur = self.least_blur.max(samples as u32);
    }

    fn position(&self) -> u64 {
        self.splitter.position()
    }

    fn ledger(&mut self) -> &mut Ledger {
        &mut self.ledger
    }
}

impl Observer {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            least_blur: setup.search.blur,
            splitter: Splitter::new(0),
            size: FieldSize::default(),
            continuity: Continuity::default(),
            first: None,
            running: false,
            last_complete: None,
            windows: Windows::default(),
            display: Display::default(),
            album: setup.illustrate.then(Album::default),
            history: History::new(setup.has_de),
            power: Power::default(),
            stereo: Stereo::default(),
            ledger: Ledger::default(),
            vsyncs: 0,
            most_lines_without_vsync: 0,
        }
    }

    /// The frames shown since the last call, or why the link cannot be checked.
    pub fn take_frames(&mut self) -> Result<Vec<Frame>, String> {
        self.size.refusal(false).map_or_else(|| Ok(std::mem::take(&mut self.display.frames)), Err)
    }

    fn take(&mut self, segment: Segment) {
        if let Some(album) = &mut self.album {
            album.forget_before(self.first.as_ref().map_or(segment.start, |first| first.segment.start));
        }
        self.vsyncs += u64::from(segment.ends.is_vsync());
        let lines = Lines::scan(&segment, self.setup.search.blur as usize, &mut self.continuity)
            .filter(|lines| lines.length > 1);
        self.size.observe(&segment, lines.as_ref().map(|lines| lines.length));
        let Some(lines) = lines else {
            self.power.observe(&segment);
            return self.splitter.reuse(segment);
        };
        self.most_lines_without_vsync = self.most_lines_without_vsync.max(lines.leads.len());
        let mut field = Field::new(segment, lines);
        self.power.learn(&field);
        self.power.observe(&field.segment);
        let starts_the_stream = !std::mem::replace(&mut self.running, true);
        if starts_the_stream && field.segment.ends != Boundary::Open {
            self.first = Some(field);
            return;
        }
        let complete = field.is_complete().then_some(field.syncs).or(self.last_complete);
        self.prepare(&mut field, complete);
        if let Some(mut first) = self.first.take() {
            if field.is_complete() {
                first.distrust_beginning();
            }
            self.prepare(&mut first, complete);
            let next = field.layout(None, &mut self.windows, &self.setup.search).measured;
            self.present(first, Some(next).filter(|_| field.is_complete()));
        }
        self.present(field, self.last_complete);
    }

    fn prepare(&mut self, field: &mut Field, neighbour: Option<Measurement>) {
        field.prepare(neighbour.as_ref(), self.setup.has_de, &mut self.windows, &self.setup.search);
    }

    /// Shows and judges a field. `neighbour` is a complete field next to it.
    fn present(&mut self, mut field: Field, neighbour: Option<Measurement>) {
        let Setup { search, has_de, wants_frames, .. } = self.setup;
        let neighbour = neighbour.filter(|other| other.h.total == field.syncs.h.total);
        let layout = field.layout(neighbour.and_then(|other| other.v.active), &mut self.windows, &search);
        let mut faults = std::mem::take(&mut field.lines.faults);
        content::judge(&field, &layout, has_de, search.analogue, &mut faults);
        self.stereo.observe(
            &field,
            &layout,
            field.syncs.v.total.or(neighbour.and_then(|other| other.v.total)),
            search.profile,
        );
        let frame = layout.whole.then_some(self.display.count);
        let mut findings: Vec<&mut Finding> =
            faults.iter_mut().chain(self.ledger.iter_mut()).chain(self.stereo.faults().iter_mut()).collect();
        if let Some(album) = &mut self.album {
            album.observe(&field, &layout, frame, findings.iter_mut().map(|finding| &mut **finding));
        }
        findings.into_iter().for_each(|finding| locate(&mut finding.first, &field, &layout, frame));
        self.display.show(&field, &layout, wants_frames);
        self.history.record(&field, &layout, faults);
        if field.is_complete() {
            self.last_complete = Some(layout.measured);
        }
        self.splitter.reuse(field.segment);
    }

    /// Takes the samples that are left, and says whether there were any lines since the last such end.
    fn end_stream(&mut self) -> bool {
        let mut done = Vec::new();
        let position = self.position();
        std::mem::replace(&mut self.splitter, Splitter::new(position)).finish(&mut done);
        done.into_iter().for_each(|segment| self.take(segment));
        if let Some(mut first) = self.first.take() {
            self.prepare(&mut first, self.last_complete);
            self.present(first, self.last_complete);
        }
        self.continuity = Continuity::default();
        self.size.restart();
        std::mem::take(&mut self.running)
    }
}

/// Turns a place in the stream into frame, line and pixel, if it lies in this field.
fn locate(place: &mut Place, field: &Field, layout: &Layout, frame: Option<u64>) {
    let segment = &field.segment;
    let Some(sample) = place.sample.take_if(|sample| *sample <= segment.start + segment.len as u64) else {
        return;
    };
    let Some(index) = sample.checked_sub(segment.start).map(|index| index as i64) else { return };
    place.frame = frame;
    let row = layout.starts.partition_point(|&start| start <= index).checked_sub(1);
    if let Some(row) = row.filter(|&row| index - layout.starts[row] < field.lines.length as i64) {
        (place.line, place.pixel) = (Some(row as u32), Some((index - layout.starts[row]) as u32));
    }
}
