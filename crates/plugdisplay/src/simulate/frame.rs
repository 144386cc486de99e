//! What a host sends, and one real frame of it through the generator and the virtual monitor.

use std::error::Error;
use std::io::{self, BufWriter};
use std::thread;

use plugdisplay_core::hotplug::{Interface, Level, Power, Setup, Stereo};

use super::NO_PICTURE;
use super::timeline::{Event, Log, mode_words, seconds};
use crate::generate::{FileFormat, Generator, Signal};
use crate::timing::{Mode, Standard};
use crate::words::si;
use crate::{Capture, Finding, Link, Options, Place, Report, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Video {
    pub interface: Interface,
    pub mode: Mode,
    pub level: Option<Level>,
    pub pixel_clock: bool,
    pub stereo: Option<Stereo>,
    /// What its syncs ask for.
    pub power: Power,
}

impl From<Setup> for Video {
    fn from(Setup { interface, mode, level, pixel_clock, stereo, .. }: Setup) -> Self {
        Self { interface, mode, level, pixel_clock, stereo, power: Power::On }
    }
}

impl Video {
    pub fn words(&self) -> String {
        let form = match self.interface {
            Interface::Tmds => None,
            Interface::Monochrome => Some("monochrome on green"),
            Interface::Composite => Some("composite on red"),
            Interface::Yc => Some("Y/C on green and blue"),
            _ => Some("RGB"),
        };
        let parts = [
            Some(mode_words(&self.mode)),
            Some(si(self.mode.timing.pixel_clock_hz as f64, "Hz")),
            (self.mode.id.standard() != Standard::Custom).then(|| self.mode.id.to_string()),
            form.map(str::to_owned),
            self.level.map(|level| format!("white at {} mV", level.white_mv)),
            self.pixel_clock.then(|| "with a pixel clock".to_owned()),
            self.stereo.map(|_| "in stereo".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    pub fn detail(&self, event: &mut Event) {
        event
            .with_mode(&self.mode)
            .with("interface", self.interface)
            .with("white_v", self.level.map(|level| f64::from(level.white_mv) / 1e3))
            .with("pixel_clock", self.level.map(|_| self.pixel_clock))
            .with("stereo", self.stereo);
    }

    /// Sends the test card, and has the monitor compare what arrives with it.
    pub fn send_frame(&self) -> Result<Report, Box<dyn Error>> {
        let link = if self.interface == Interface::Tmds { Link::TmdsParallel } else { Link::Vga };
        let mut signal = Signal::new(self.mode, link);
        (signal.frames, signal.stereo) = (Some(1), self.stereo.is_some());
        let flat = Generator::new(&signal, FileFormat::Vcd)?;
        // Both eyes get the same picture, so that one comparison serves.
        signal.right = signal.stereo.then(|| flat.picture().clone());
        let generator = if signal.stereo { Generator::new(&signal, FileFormat::Vcd)? } else { flat };
        let options = Options {
            mode: Some(self.mode),
            expect: Some(generator.picture().clone()),
            ..Options::default()
        };
        let (reader, writer) = io::pipe()?;
        thread::scope(|scope| {
            // It fails only if the monitor has stopped reading, whose error then says why.
            scope.spawn(|| generator.stream(BufWriter::with_capacity(1 << 16, writer)));
            Ok(crate::check(Capture::from_reader("the frame", reader)?, &options, &mut ())?)
        })
    }
}

/// Sends a real frame, notes any fault in it, and says what the display made of it.
pub(super) fn try_frame(video: &Video, log: &mut Log) -> String {
    match video.send_frame() {
        Ok(report) => {
            let intact = report.video.as_ref().is_some_and(|video| video.frames > 0)
                && report.findings.iter().all(|finding| finding.severity < Severity::Error);
            for finding in report.findings.into_iter().filter(|finding| finding.severity > Severity::Note) {
                log.ledger.add(Finding { first: Place::at(seconds(log.now_ns)), ..finding });
            }
            let outcome = if intact { "every pixel as sent" } else { "with faults" };
            format!("shows {}, {outcome}", mode_words(&video.mode))
        }
        Err(error) => {
            let why = error.to_string();
            let message = format!(
                "no frame of {} gets through: {}",
                mode_words(&video.mode),
                why.lines().next().unwrap_or_default()
            );
            log.ledger
                .add(log.finding(&NO_PICTURE, message).help("`pnd check` on the EDID judges its timings"));
            "has syncs, but no frame".to_owned()
        }
    }
}
