//! `pnd edid read`.

use std::path::PathBuf;

use plugdisplay::ddc::{Fetched, Ports};
use plugdisplay::edid::Form;

use crate::edid::{form_for, forms, say_written, write};
use crate::terminal::{self, Outcome, PASSED};

const EXAMPLES: &str = "\
A connector gives the copy that the kernel holds. An I2C device asks the monitor itself, and
needs the i2c-dev module. Nothing is ever written to a monitor's memory.

Examples:
  pnd edid read
  pnd edid read HDMI-A-1
  pnd edid read /dev/i2c-3 -o monitor.bin
  pnd edid read DP-1 -o - | pnd check -

Exit status: 0 read, 1 read in part or with a bad checksum, 2 not read.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A DRM connector (HDMI-A-1) or an I2C device (i2c-3); without one, they are listed
    device: Option<String>,
    /// On an I2C device, read only here [default: A0, then A2]
    #[arg(long, value_name = "A0|A2|A6", requires = "device", value_parser = address)]
    address: Option<u8>,
    /// Save the EDID, and do not show it; the suffixes are those of `pnd edid build`
    #[arg(short, long, value_name = "FILE", requires = "device")]
    output: Option<PathBuf>,
    /// The form to write, whatever the suffix
    #[arg(long, ignore_case = true, requires = "output", value_parser = forms())]
    format: Option<Form>,
    /// Print JSON, one object a line
    #[arg(long, conflicts_with = "output")]
    json: bool,
}

fn address(text: &str) -> Result<u8, &'static str> {
    match u8::from_str_radix(text.to_lowercase().trim_start_matches("0x").trim_end_matches('h'), 16) {
        Ok(doubled @ (0xa0 | 0xa2 | 0xa6)) => Ok(doubled >> 1),
        Ok(address @ (0x50 | 0x51 | 0x53)) => Ok(address),
        _ => Err("an EDID lies at A0, A2 (P&D) or A6 (FPDI-2), which are 0x50, 0x51 and 0x53 in 7 bits"),
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let ports = Ports::default();
    let Some(device) = &arguments.device else {
        match arguments.json {
            true => ports.list().iter().try_for_each(terminal::print_json)?,
            false => terminal::print(&ports.text()?)?,
        }
        return Ok(PASSED);
    };
    let target = arguments
        .output
        .as_deref()
        .map(|output| form_for(output, arguments.format).map(|form| (output, form)))
        .transpose()?;
    let Fetched { dump, path, shortfall, .. } = ports.read(device, arguments.address)?;
    match target {
        Some((output, form)) => {
            write(&dump, form, output, &path)?;
            say_written(&dump, form, output);
        }
        None if arguments.json => terminal::print_json(&dump)?,
        None => terminal::print(&dump.text(terminal::columns()))?,
    }
    if let Some(shortfall) = shortfall {
        terminal::remark(&format!("warning: {device}: {shortfall}"));
    }
    Ok(terminal::failed_if(shortfall.is_some()))
}
