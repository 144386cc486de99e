//! `pnd label`.

use std::path::PathBuf;

use plugdisplay::bench::LevelStandard;
use plugdisplay::label::{AUDIO_CHANNELS, Encoding, Label, Tmds};

use crate::choices::choice;
use crate::save;
use crate::terminal::{self, Outcome};

const EXAMPLES: &str = "\
Examples:
  pnd label A4 D1 1394 USB
  pnd label --analog vesa --tmds 25-65MHz --usb -o label.svg
  pnd label --analog rs-343 --audio-in mono --audio-out stereo --video-in pal --composite --usb
  pnd label A4 D1 USB --with 'D2 USB'

Exit status: 0, or with --with 1 if the two ends give no picture; 2 if a code is not known.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Arguments {
    /// The codes of a label, in any order; the options add to them
    #[arg(value_name = "CODE")]
    codes: Vec<String>,
    /// The levels of analogue video
    #[arg(long, value_name = "LEVELS", value_delimiter = ',', ignore_case = true, value_parser = choice(LevelStandard::NAMED.iter().copied()))]
    analog: Vec<LevelStandard>,
    /// The TMDS clocks: D1, D2, D3, or such as 25-112MHz
    #[arg(long, value_name = "RANGE")]
    tmds: Option<Tmds>,
    /// P&D-A's audio to the host
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = choice(AUDIO_CHANNELS.iter().copied()))]
    audio_in: Option<u8>,
    /// P&D-A's audio from the host
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = choice(AUDIO_CHANNELS.iter().copied()))]
    audio_out: Option<u8>,
    /// P&D-A's video to the host
    #[arg(long, value_name = "ENCODING", value_delimiter = ',', ignore_case = true, value_parser = choice(Encoding::NAMED.iter().copied()))]
    video_in: Vec<Encoding>,
    /// That video is composite, not Y/C
    #[arg(long)]
    composite: bool,
    /// It has IEEE 1394
    #[arg(long, alias = "1394")]
    ieee1394: bool,
    /// It has USB
    #[arg(long)]
    usb: bool,
    /// Say what it can do with an end that has these codes
    #[arg(long, value_name = "CODES", num_args = 1..)]
    with: Vec<String>,
    /// Draw the symbol in this .svg file
    #[arg(short, long, value_name = "SVG")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut label: Label = arguments.codes.join(" ").parse()?;
    label.analog.extend(arguments.analog);
    label.tmds = arguments.tmds.or(label.tmds);
    for (way, channels) in [arguments.audio_in, arguments.audio_out].into_iter().enumerate() {
        channels.into_iter().for_each(|channels| label.audio.get_or_insert_default()[way] = channels);
    }
    label.video_input.extend(arguments.video_in);
    label.composite |= arguments.composite;
    label.ieee1394 |= arguments.ieee1394;
    label.usb |= arguments.usb;
    let label = label.validated()?;
    if label == Label::default() {
        return Err("the label is empty; give its codes, such as `pnd label A4 D1 USB`".into());
    }
    let other: Option<Label> =
        (!arguments.with.is_empty()).then(|| arguments.with.join(" ").parse()).transpose()?;
    let together = other.map(|other| label.with(&other));
    arguments.output.iter().try_for_each(|path| save::svg(path, &label.svg()))?;
    match (&together, arguments.json) {
        (Some(together), true) => terminal::print_json(together)?,
        (Some(together), false) => terminal::print(&together.text())?,
        (None, true) => terminal::print_json(&label)?,
        (None, false) => terminal::print(&label.text())?,
    }
    Ok(terminal::failed_if(together.is_some_and(|together| !together.picture)))
}
