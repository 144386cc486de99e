//! The binary export of Saleae's Logic 2, versions 0 and 1: a file of toggle times for each channel.
//! An analogue channel has a file of samples.

mod merge;
mod toggles;
mod voltages;

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::capture::Reader;
use crate::changes::{Selection, Source};
use crate::channels::{self, PICOSECOND_S};
use crate::error::Failure;
use crate::input::{self, Input};
use crate::worker::Worker;
use crate::{Format, Header, SignalId, analog};
use merge::Merge;
use toggles::{OPENING_BYTES, Stop, Toggles};

pub(crate) const MAGIC: &[u8] = b"<SALEAE>";
const DIGITAL: u32 = 0;
const ANALOGUE: u32 = 1;

/// Whether the first bytes are those of a `.logicdata` file.
pub(crate) fn is_logic_1_save(start: &[u8]) -> bool {
    const TITLE: &[u8] = b"Data save2";
    start.first().is_some_and(|&byte| !(b' '..=b'~').contains(&byte))
        && start.windows(TITLE.len()).any(|bytes| bytes == TITLE)
}

pub(crate) fn logic_1_save() -> Failure {
    Failure::unsupported(
        "this is Saleae Logic's own save file; open it there, choose Export data, and save CSV or VCD",
    )
}

pub(crate) fn logic_2_save() -> Failure {
    Failure::unsupported(
        "this is Saleae Logic 2's own save file; open it there, choose File > Export Data, and save CSV or binary",
    )
}

pub(crate) fn is_channel_file(path: &Path) -> bool {
    path.is_file()
        && File::open(path).and_then(|file| input::head(file, MAGIC.len())).is_ok_and(|start| start == MAGIC)
}

/// The channels in a folder, with `digital_2` before `digital_10`. None if it is no folder.
pub(crate) fn channel_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|path| is_channel_file(path)).collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}

pub(crate) struct Channel {
    /// The file's stem, since the file holds no name.
    name: String,
    input: Input,
    version: u32,
    /// `None` if it has no data.
    begin_s: Option<f64>,
    is_analogue: bool,
}

impl Channel {
    pub fn open(mut input: Input, path: Option<&Path>) -> Result<Self, Failure> {
        let broken =
            || Failure::malformed("the header of this Saleae export is cut or corrupt; export it again");
        let opening = input::head(input.read_again()?, OPENING_BYTES)?;
        let Some(fields) = opening.strip_prefix(MAGIC) else {
            return Err(Failure::unsupported(
                "this is no single channel of a Saleae export; check it by itself",
            ));
        };
        let (&[version, kind], _) = fields.as_chunks() else { return Err(broken()) };
        let version = u32::from_le_bytes(version);
        let name = path
            .and_then(Path::file_stem)
            .map_or("channel".into(), |stem| stem.to_string_lossy())
            .into_owned();
        match (version, u32::from_le_bytes(kind)) {
            (0 | 1, DIGITAL) => {}
            (0 | 1, ANALOGUE) => return Ok(Self { name, input, version, begin_s: None, is_analogue: true }),
            (_, kind) => {
                return Err(Failure::unsupported(format!(
                    "Saleae data of version {version} and type {kind} is not read; in Logic 2, choose File > Export Data and save CSV"
                )));
            }
        }
        let begin_s = match Toggles::new(input.read_again()?, version).and_then(|mut toggles| toggles.next())
        {
            Ok(first) if first.is_none_or(|(time_s, _)| time_s.is_finite()) => {
                first.map(|(time_s, _)| time_s)
            }
            Err(Stop::Failed(error)) => return Err(error.into()),
            _ => return Err(broken()),
        };
        Ok(Self { name, input, version, begin_s, is_analogue: false })
    }
}

pub(crate) struct Saleae {
    channels: Vec<Channel>,
    analogue: Vec<Channel>,
    start_s: f64,
}

impl Saleae {
    pub fn open(channels: Vec<Channel>) -> Result<(Header, Box<dyn Reader>), Failure> {
        let (analogue, channels): (Vec<_>, Vec<_>) =
            channels.into_iter().partition(|channel| channel.is_analogue);
        let start_s = channels.iter().filter_map(|channel| channel.begin_s).reduce(f64::min).unwrap_or(0.0);
        let names = channels.iter().map(|channel| &channel.name);
        let header = channels::header(Format::Saleae, names, Some(PICOSECOND_S), start_s)?;
        let header = Header {
            analog_channels: analogue.iter().map(|channel| channel.name.clone()).collect(),
            ..header
        };
        Ok((header, Box::new(Self { channels, analogue, start_s })))
    }
}

fn selected<T>(
    channels: impl IntoIterator<Item = T>,
    selection: &Selection,
) -> impl Iterator<Item = (SignalId, T)> {
    (0..).map(SignalId::from_index).zip(channels).filter(|(signal, _)| selection.width(*signal).is_some())
}

impl Reader for Saleae {
    fn preview(&mut self, selection: Selection) -> Result<Box<dyn Source + '_>, Failure> {
        let mut merge = Merge::new(self.start_s);
        for (signal, channel) in selected(&mut self.channels, &selection) {
            merge.add(&channel.name, signal, channel.input.read_again()?, channel.version)?;
        }
        Ok(Box::new(merge))
    }

    fn stream(self: Box<Self>, selection: Selection) -> Result<Box<dyn Source>, Failure> {
        let mut merge = Merge::new(self.start_s);
        for (signal, channel) in selected(self.channels, &selection) {
            merge.add(&channel.name, signal, channel.input.read_once()?, channel.version)?;
        }
        Ok(Box::new(Worker::run_ahead(merge)?))
    }

    fn voltages(&mut self) -> Result<Vec<analog::Channel>, Failure> {
        let read = |channel: &mut Channel| {
            voltages::read(&channel.name, &analog::read_whole(channel.input.read_again()?)?)
        };
        self.analogue.iter_mut().map(read).collect()
    }
}
