//! Tells a file's format by its content. A new format is recognised here and opened in `capture`.

use crate::error::Failure;
use crate::input::{self, Input};
use crate::{ErrorKind, Format, saleae, table, vcd};

const MAGIC_BYTES: usize = 32;

pub(crate) fn format(input: &mut Input) -> Result<Format, Failure> {
    let unknown = |detail: String| Err(Failure::new(ErrorKind::UnknownFormat, detail));
    let packed =
        |tool: &str| unknown(format!("this is compressed with {tool}; unpack it first, or use gzip"));

    let magic = input::head(input.read_again()?, MAGIC_BYTES)?;
    match magic[..] {
        [] => Err(Failure::new(
            ErrorKind::Empty,
            "the file is empty; check that the simulation ran, dumped some signals and closed the file; a port's EDID is empty if nothing is plugged in",
        )),
        // A header block of 329 bytes, or the gzip wrapper with its two lengths.
        [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [0xFE, 0, 0, 0, ..] => Ok(Format::Fst),
        _ if magic.starts_with(b"GHDLwave\n") => Ok(Format::Ghw),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', ..] => packed("bzip2"),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => packed("xz"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => packed("zstd"),
        [b'P', b'K', 3, 4, ..] => Ok(Format::Sigrok),
        _ if magic.starts_with(saleae::MAGIC) => Ok(Format::Saleae),
        _ if saleae::is_logic_1_save(&magic) => Err(saleae::logic_1_save()),
        _ if vcd::is_vcd(input.read_again()?)? => Ok(Format::Vcd),
        _ if table::is_table(input)? => Ok(Format::Csv),
        _ => unknown(
            "this is not a VCD, FST or GHW waveform, nor a sigrok or Saleae capture; have the simulator or \
             the logic analyser write one of those"
                .to_owned(),
        ),
    }
}
