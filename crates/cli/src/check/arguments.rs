//! The options of `pnd check`.

use std::error::Error;
use std::path::{Path, PathBuf};

use plugdisplay::bench::Point;
use plugdisplay::cable::Contacts;
use plugdisplay::timing::Mode;
use plugdisplay::{Mapping, Options, Panel, Picture, Profile, Settings};

use crate::choices;

const EXAMPLES: &str = "\
Examples:
  pnd check sim.fst --html report.html
  pnd check build/*.fst --junit results.xml
  pnd check sim.fst --frames out
  vvp -n sim | pnd check - --expect golden.png
  pnd check sim.vcd --map hsync=tb.hs --map 'red=tb.rgb[5:4]'
  pnd check sim.fst --edid monitor.bin
  pnd check monitor.bin
  pnd check ddc.sr
  pnd check scope.csv --point s --frames out
  pnd check cable.s4p --mode 720p
  pnd check wiring.csv
  pnd check device.toml

Exit status: 0 no errors, 1 errors (with --strict, warnings too), 2 could not check.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A dump, an analyser's or oscilloscope's capture, a SPICE or Touchstone file, an EDID, a wiring list or a
    /// device description; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Give a role to a signal, a slice or `none`; the other roles are still found
    ///
    /// Roles: clock d0 d1 d2, hsync vsync csync de red green blue mono packed stereo, reset, scl sda,
    /// plus5v hotplug tmds_on, audio luma chroma.
    #[arg(long, value_name = "ROLE=SIGNAL")]
    pub map: Vec<Mapping>,
    /// Hold the timing to this mode, not the nearest one: 640x480@60, vic:4, cvt:1280x800@60
    #[arg(long)]
    pub mode: Option<Mode>,
    /// Say whether the mode works on this monitor, or on how many of a folder of EDIDs
    #[arg(long, value_name = "FILE|DIR")]
    pub edid: Option<PathBuf>,
    /// The standard to hold the link to; `auto`, the default, is what today's monitors need
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = choices::profile())]
    pub profile: Option<Profile>,
    /// Show the picture as a flat panel with this mapping would (P&D §5.4)
    #[arg(long, ignore_case = true, value_parser = choices::panel())]
    pub panel: Option<Panel>,
    /// The frames over which a DSTN panel's grey levels are averaged [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub panel_frames: Option<u32>,
    /// Compare every frame with this picture
    #[arg(long, value_name = "PICTURE")]
    pub expect: Option<PathBuf>,
    /// Where to write the difference from it [default: FILE-difference.png, or in the --frames folder]
    #[arg(long, value_name = "PNG")]
    pub difference: Option<PathBuf>,
    /// Make a note of this rule's findings, or of a whole group's, such as `timing`
    #[arg(long, value_name = "RULE")]
    pub allow: Vec<String>,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Write the pictures to this folder, from frame-0000.png on, and any eye diagrams; or to one animated NAME.png
    #[arg(long, value_name = "DIR")]
    pub frames: Option<PathBuf>,
    /// Write HDMI's sound to this file
    #[arg(long, value_name = "WAV")]
    pub audio: Option<PathBuf>,
    /// Write the report as a page that works offline, with the picture, the raster and diagrams
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write JUnit XML, with a case for each rule that was judged
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Take the signal map, mode and allowed rules from this file [default: the pnd.toml nearest to FILE]
    #[arg(long, value_name = "TOML")]
    settings: Option<PathBuf>,
    /// Read no pnd.toml
    #[arg(long, conflicts_with = "settings")]
    no_settings: bool,
    /// Print JSON, one object a line; `pnd schema` describes it
    #[arg(long)]
    pub json: bool,
    /// Where the probes are: s at the source, r at the receiver (P&D §6.5)
    #[arg(long, help_heading = "Bench", default_value = "r", ignore_case = true, value_parser = choices::choice(Point::NAMED.iter().copied()))]
    pub point: Point,
    /// The rate of voltages whose file has no times, such as 2.5G
    #[arg(long, help_heading = "Bench", value_name = "RATE", value_parser = crate::quantity::rate)]
    pub sample_rate: Option<f64>,
    /// The near and the far port of each wire of a cable, such as 1,3,2,4
    #[arg(long, help_heading = "Bench", value_name = "LIST", value_delimiter = ',')]
    pub ports: Vec<usize>,
    /// Hold a Touchstone file to a connector's limits, not a cable's (P&D §7.9.2)
    #[arg(long, help_heading = "Bench", value_name = "CONTACTS", num_args = 0..=1, require_equals = true, default_missing_value = "auto", ignore_case = true, value_parser = choices::choice(Contacts::NAMED.iter().copied()))]
    pub connector: Option<Contacts>,
}

impl Arguments {
    /// Those of the command line.
    pub fn options(&self) -> Result<Options, Box<dyn Error>> {
        let mut options = Options::default();
        (options.map, options.mode) = (self.map.clone(), self.mode);
        (options.profile, options.strict) = (self.profile.unwrap_or_default(), self.strict);
        (options.panel, options.panel_frames) = (self.panel, self.panel_frames);
        (options.point, options.sample_rate_hz) = (self.point, self.sample_rate);
        (options.ports, options.connector) = (self.ports.clone(), self.connector);
        options.illustrate = self.html.is_some();
        options.expect = self.expect.as_deref().map(Picture::open).transpose()?;
        options.edid = self.edid.as_deref().map(crate::edid::monitors).transpose()?;
        for id in &self.allow {
            options.allow.extend(plugdisplay::rules::find(id)?);
        }
        Ok(options)
    }

    /// The `pnd.toml` for a file.
    pub fn settings_for(&self, input: &Path) -> Option<PathBuf> {
        if self.no_settings { None } else { self.settings.clone().or_else(|| Settings::find(input)) }
    }

    /// Whether there are options that only a waveform has a use for.
    pub fn are_for_waveform(&self) -> bool {
        [&self.expect, &self.frames, &self.audio, &self.edid].iter().any(|given| given.is_some())
            || !self.map.is_empty()
    }

    /// The files that no output may replace.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.files.iter().chain(&self.expect).chain(&self.edid).cloned().collect()
    }
}
