//! What can be said only when the capture has ended.

use super::album::Album;
use super::lines::{self, MISSING_HSYNC};
use super::{CLOCK_STOPPED, Observer, content, history, standard};
use crate::finding::{Finding, Ledger, Place, rules};
use crate::picture::Frame;
use crate::report::ModeReport;
use crate::report::evidence::Evidence;
use crate::words::{counted, si};

rules! {
    MODE_CHANGE = Note "timing/mode-change", "P&D §2.2.1",
        "The timing changes to another mode and stays there. Each mode is judged by itself.",
        "a monitor goes dark for a moment while it locks again";
    SHORT = Warning "capture/short", "P&D §5.1.6; IBM XGA §4",
        "The capture holds no whole frame, so the vertical timing is not judged in full. A note if it holds a whole picture.",
        "simulate from one Vsync to the next: two frames from reset are always enough";
    BLACK = Note "video/black", "P&D §5.1.6; IBM XGA §4",
        "Every pixel of the picture is black.",
        "the timing may be right while the colours are unconnected, blanked the wrong way round, or read from an empty memory";
}

/// The findings of further modes are only counted.
const MAX_LISTED_MODES: usize = 16;

/// What the monitor saw.
pub(crate) struct Observation {
    /// Each mode in order, with its number of fields.
    pub modes: Vec<(ModeReport, u64)>,
    pub frames: u64,
    pub stereo: bool,
    pub last_frames: Vec<Frame>,
    pub evidence: Evidence,
    pub ledger: Ledger,
}

impl Observer {
    /// The error says why the link cannot be checked.
    pub fn finish(mut self, end_s: f64) -> Result<Observation, String> {
        self.end_stream();
        self.size.refusal(true).map_or(Ok(()), Err)?;
        let Self { setup, mut ledger, mut display, album, .. } = self;
        let part_lines = display.finish();
        let excused = self.power.finish(end_s, &mut ledger);
        let spells = self.history.resolve(&excused, &mut ledger);
        let mut of_later_modes = Ledger::default();
        let judge = |(index, spell): (usize, &history::Spell)| {
            let ledger = if index < MAX_LISTED_MODES { &mut ledger } else { &mut of_later_modes };
            (standard::judge(spell, &setup.search, setup.tick_s, ledger), spell.fields)
        };
        let modes: Vec<(ModeReport, u64)> = spells.iter().enumerate().map(judge).collect();
        ledger.absorb(of_later_modes);
        for pair in modes.windows(2).take(MAX_LISTED_MODES) {
            let message = format!("the mode changes from {} to {}", pair[0].0.title(), pair[1].0.title());
            ledger.push(Finding::new(&MODE_CHANGE, Place::at(pair[1].0.start_s), message));
        }
        if modes.len() > 1 || !excused.is_empty() {
            ledger.remove(&CLOCK_STOPPED);
        }
        // Porches mean nothing while a sync lies in the picture.
        if ledger.get(&content::IN_PICTURE).is_some() {
            ledger.remove(&standard::OFF_STANDARD);
            ledger.remove(&lines::UNSTABLE);
        }
        let start = Place::since(modes.first().map_or(0.0, |(mode, _)| mode.start_s));
        // Without Hsync a VGA link has no lines at all, and only Vsync shows that it runs.
        let no_hsync = modes.iter().all(|(mode, _)| mode.timing.h.sync.is_none());
        if no_hsync && (self.vsyncs > 1 || !modes.is_empty()) {
            let count = ledger.get(&MISSING_HSYNC).map_or(1, |finding| finding.count);
            ledger.remove(&MISSING_HSYNC);
            ledger.push(Finding::new(&MISSING_HSYNC, start, "Hsync never pulses").counting(count, "line"));
        }
        if let Some((mode, _)) =
            modes.first().filter(|_| modes.iter().all(|(mode, _)| mode.timing.v.total.is_none()))
        {
            judge_short(
                mode,
                self.vsyncs,
                self.most_lines_without_vsync,
                part_lines,
                display.count,
                &mut ledger,
            );
        }
        let shown = display.count > 0 && setup.has_colour;
        if shown && !display.anything_lit && ledger.get(&content::UNKNOWN_VALUE).is_none() {
            ledger.push(Finding::new(&BLACK, start, "the whole picture is black"));
        }
        let stereo = self.stereo.finish(setup.stereo_in_doubt, &mut ledger);
        let evidence = album.map(Album::finish).unwrap_or_default();
        Ok(Observation {
            modes,
            evidence,
            frames: display.count,
            stereo,
            last_frames: display.frames,
            ledger,
        })
    }
}

/// Says why no frame was measured: Vsync never came, or the capture ended too soon.
fn judge_short(
    mode: &ModeReport,
    vsyncs: u64,
    lines: usize,
    part_lines: Option<u32>,
    frames: u64,
    ledger: &mut Ledger,
) {
    /// More lines than a mode that is not recognised would have.
    const MANY_LINES: usize = 2400;
    let place = Place::since(mode.start_s);
    let due = mode.standard.map_or(MANY_LINES, |timing| timing.v.total() as usize * 11 / 10);
    if ledger.get(&content::MISSING_VSYNC).is_some() {
        return;
    }
    let finding = if vsyncs == 0 && lines > due {
        let message = format!(
            "Vsync never pulses in {lines} lines, which take {}",
            si(lines as f64 / mode.line_rate_hz, "s")
        );
        Finding::new(&content::MISSING_VSYNC, place, message)
    } else if frames > 0 {
        let message =
            "the capture holds a whole picture but not two Vsyncs, so the frame's length is not judged";
        Finding::new(&SHORT, place, message).graded(crate::Severity::Note)
    } else {
        let seen =
            part_lines.map_or("no line".to_owned(), |lines| format!("only {}", counted(lines, "line")));
        Finding::new(
            &SHORT,
            place,
            format!("the capture holds {seen} of a picture, so the vertical timing is not judged"),
        )
    };
    ledger.push(finding);
}
