//! `pnd generate`.

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use plugdisplay::bench::LevelStandard;
use plugdisplay::cable::Model;
use plugdisplay::generate::{
    Analog, Content, Encoding, Fault, FileFormat, Generator, Injection, Pattern, Signal,
};
use plugdisplay::timing::Mode;
use plugdisplay::{Input, Link, Panel, Picture, Profile, output};

use crate::choices::{self, choice};
use crate::quantity;
use crate::terminal::{self, Outcome, PASSED};

const EXAMPLES: &str = "\
Examples:
  pnd generate --mode 720p --link tmds-serial --hdmi -o good.fst
  pnd generate --mode 640x480@60 --link tmds-parallel --picture logo.png -o words.mem
  pnd generate --mode 1024x768@60 --link tmds-analog --cable limit --jitter 20p -o far.csv
  pnd generate --mode vic:6 --link vga --fault sync/missing-hsync@1:100 -o - | pnd check -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The timing: 640x480@60, vic:16, cvt:1280x800@60, or an X modeline
    #[arg(long, required_unless_present = "list_faults")]
    mode: Option<Mode>,
    /// The form of the link
    #[arg(long, required_unless_present = "list_faults", ignore_case = true, value_parser = choice(Link::ALL.iter().map(|&link| (link.name(), link))))]
    link: Option<Link>,
    /// The file to write; its suffix picks the format, and `-` is standard output
    #[arg(short, long, value_name = "FILE", required_unless_present = "list_faults")]
    output: Option<PathBuf>,
    /// The format, if the suffix does not say [default for `-`: vcd, or csv for voltages]
    #[arg(long, ignore_case = true, value_parser = choice(FileFormat::SUFFIXES.iter().copied()))]
    format: Option<FileFormat>,
    /// A PNG, JPEG, BMP or PNM picture to send; it is scaled to fit
    #[arg(long, value_name = "FILE", conflicts_with = "pattern")]
    picture: Option<PathBuf>,
    /// A pattern to send; debug0 to debug3 are the control words of P&D Table 5-8
    #[arg(long, value_name = "NAME", default_value = "card", ignore_case = true, value_parser = choice(Pattern::NAMED.iter().copied()))]
    pattern: Pattern,
    /// The number of pictures [default: 2, or as many as the faults need]
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// Add HDMI's preambles and guard bands, and an AVI InfoFrame
    #[arg(long)]
    hdmi: bool,
    /// HDMI with a 1 kHz tone
    #[arg(long)]
    tone: bool,
    /// Add stereo sync, and send fields for the left and the right eye in turn
    #[arg(long)]
    stereo: bool,
    /// The right eye's picture
    #[arg(long, value_name = "FILE")]
    right: Option<PathBuf>,
    /// With pnd-a, stereo sync changes at Vsync and not where blanking starts
    #[arg(long, value_name = "NAME", default_value = "auto", ignore_case = true, value_parser = choices::profile())]
    profile: Profile,
    /// Send a flat panel's mapping (P&D §5.4)
    #[arg(long, ignore_case = true, value_parser = choices::panel())]
    panel: Option<Panel>,
    /// The frames over which a DSTN panel makes its grey levels [default: 16]
    #[arg(long, value_name = "N", requires = "panel")]
    panel_frames: Option<u32>,
    /// Break this rule, at a seeded place or at RULE@FRAME:LINE:PIXEL
    #[arg(long, value_name = "RULE")]
    fault: Vec<Fault>,
    /// Decides the places of faults, and noise and jitter
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// List the rules that can be broken, and how
    #[arg(long, exclusive = true)]
    list_faults: bool,
    #[command(flatten)]
    voltages: Voltages,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "For tmds-analog and vga-analog")]
struct Voltages {
    /// The lines to write; a frame's or more start with its blanking [default: 8]
    #[arg(long, value_name = "N")]
    lines: Option<u32>,
    /// Such as 10G [default: 8 samples a bit or a pixel]
    #[arg(long, value_name = "RATE", value_parser = quantity::rate)]
    sample_rate: Option<f64>,
    /// The swing of each TMDS wire (P&D Table 5-1) [default: 500m]
    #[arg(long, value_name = "VOLTS", value_parser = quantity::parse)]
    swing: Option<f64>,
    /// The time from 20 to 80 %, such as 300p
    #[arg(long, value_name = "SECONDS", value_parser = quantity::parse)]
    edge: Option<f64>,
    /// Send it through capacitors (P&D Table 6-4)
    #[arg(long)]
    ac_coupled: bool,
    /// The levels of P&D Table 4-2; all but vesa have the syncs on green [default: vesa]
    #[arg(long, ignore_case = true, value_parser = choice(LevelStandard::NAMED.iter().copied()))]
    levels: Option<LevelStandard>,
    /// What the colours' pins carry (P&D-A §2.5) [default: rgb]
    #[arg(long, ignore_case = true, value_parser = choice(Encoding::NAMED.iter().copied()))]
    encoding: Option<Encoding>,
    /// Gaussian noise on each wire, rms, such as 5m
    #[arg(long, value_name = "VOLTS", value_parser = quantity::parse)]
    noise: Option<f64>,
    /// Gaussian jitter on each edge, rms, such as 20p
    #[arg(long, value_name = "SECONDS", value_parser = quantity::parse)]
    jitter: Option<f64>,
    /// A Touchstone file, or `limit` for the most loss that P&D allows
    #[arg(long, value_name = "FILE")]
    cable: Option<PathBuf>,
}

impl Voltages {
    fn analog(&self) -> Result<Analog, Box<dyn std::error::Error>> {
        let mut analog = Analog::default();
        (analog.lines, analog.sample_rate_hz, analog.levels) = (self.lines, self.sample_rate, self.levels);
        (analog.swing_v, analog.edge_s, analog.ac_coupled) = (self.swing, self.edge, self.ac_coupled);
        (analog.noise_v, analog.jitter_s) = (self.noise.unwrap_or(0.0), self.jitter.unwrap_or(0.0));
        analog.encoding = self.encoding.unwrap_or_default();
        analog.cable = match self.cable.as_deref() {
            None => None,
            Some(path) if path == Path::new("limit") => Some(Model::Limit),
            Some(path) => match Input::open(path)? {
                Input::Network(network) => Some(Model::Measured(network)),
                _ => {
                    return Err(
                        format!("{}: --cable takes a Touchstone file, or `limit`", path.display()).into()
                    );
                }
            },
        };
        Ok(analog)
    }
}

pub fn run(arguments: Arguments) -> Outcome {
    let (Some(mode), Some(link), Some(path)) = (arguments.mode, arguments.link, &arguments.output) else {
        terminal::print(
            &Injection::ALL.iter().map(|injection| format!("{injection}\n")).collect::<String>(),
        )?;
        return Ok(PASSED);
    };
    let piped = path == Path::new("-");
    let is_analog = matches!(link, Link::TmdsAnalog | Link::VgaAnalog);
    if !is_analog && arguments.voltages != Voltages::default() {
        return Err(format!(
            "{} is logic; --lines and the options for voltages need --link tmds-analog or vga-analog",
            link.name()
        )
        .into());
    }
    let for_pipes = if is_analog { FileFormat::Csv } else { FileFormat::Vcd };
    let Some(format) = arguments.format.or(FileFormat::of_path(path)).or(piped.then_some(for_pipes)) else {
        let suffixes: Vec<&str> = FileFormat::SUFFIXES.iter().map(|(suffix, _)| *suffix).collect();
        return Err(format!(
            "{}: the suffix names no format; use .{}, or give --format",
            path.display(),
            suffixes.join(" .")
        )
        .into());
    };
    let mut signal = Signal::new(mode, link);
    signal.content = match &arguments.picture {
        Some(path) => Content::Picture(Picture::open(path)?),
        None => Content::Pattern(arguments.pattern),
    };
    signal.right = arguments.right.as_deref().map(Picture::open).transpose()?;
    (signal.frames, signal.hdmi, signal.tone, signal.stereo) =
        (arguments.frames, arguments.hdmi, arguments.tone, arguments.stereo);
    (signal.profile, signal.panel, signal.faults, signal.seed) =
        (arguments.profile, arguments.panel, arguments.fault, arguments.seed);
    signal.panel_frames = arguments.panel_frames.unwrap_or(signal.panel_frames);

    signal.analog = arguments.voltages.analog()?;

    let generator = Generator::new(&signal, format)?;
    if piped {
        generator.summary().lines().for_each(terminal::remark);
        terminal::unless_pipe_closed(generator.stream(BufWriter::new(io::stdout().lock())))?;
    } else {
        let inputs: Vec<PathBuf> =
            arguments.picture.into_iter().chain(arguments.right).chain(arguments.voltages.cable).collect();
        crate::progress::during("generating", || {
            output::write_file(path, &inputs, |out| generator.write(out))
        })?;
        terminal::print(&format!(
            "{}: {}",
            plugdisplay::printable(&path.to_string_lossy()),
            generator.summary()
        ))?;
    }
    Ok(PASSED)
}
