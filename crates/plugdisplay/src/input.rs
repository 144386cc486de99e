//! Tells what kind of thing a file holds, by its content.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plugdisplay_capture::{Capture, ErrorKind};

use crate::bench::Waveforms;
use crate::cable::Network;
use crate::connector::WireList;
use crate::device::Description;
use crate::document::{Fault, LONGEST_DESCRIPTION_BYTES};
use crate::edid::{Dump, LONGEST_FILE_BYTES};
use crate::{Error, Options, Report, Sink};

/// Voltages are held in memory.
const LONGEST_VOLTAGES_BYTES: u64 = 4 << 30;
/// A wiring list or a device description shows what it is within this.
const OPENING_BYTES: u64 = 8 << 10;

/// Something that can be checked.
#[derive(Debug)]
#[non_exhaustive]
pub enum Input {
    /// A waveform, for [`check`](crate::check).
    Capture(Box<Capture>),
    /// The EDIDs of one monitor or more, for [`Dump::check`].
    Edids(Vec<Dump>),
    /// Voltages, for [`bench::check`](crate::bench::check).
    Waveforms(Waveforms),
    /// A network analyser's sweep, for [`cable::check`](crate::cable::check).
    Network(Network),
    /// A cable's wires, for [`WireList::check`].
    Wiring(WireList),
    /// A host, a monitor or a cable, for [`Description::check`].
    Device(Box<Description>),
}

impl Input {
    /// Opens a file, or a pipe that has a name.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let is_stream = path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        match File::open(path) {
            Ok(stream) if is_stream => return Self::from_reader(&name, stream),
            Ok(mut file) => {
                let (opening, folder) = (opening(&mut file), path.parent().unwrap_or(Path::new("")));
                if let Some(written) = Self::written(&name, &opening, file, folder) {
                    return written;
                }
            }
            Err(_) => {}
        }
        Self::capture_or_else(&name, Capture::open(path), || File::open(path))
    }

    /// Whether it runs in time, so that it may have pictures and signals to map.
    pub fn is_waveform(&self) -> bool {
        matches!(self, Self::Capture(_) | Self::Waveforms(_))
    }

    /// Checks it as its kind calls for. There is one report, or one for each EDID.
    pub fn check(self, options: &Options, sink: &mut dyn Sink) -> Result<Vec<Report>, Error> {
        Ok(vec![match self {
            Self::Capture(capture) => crate::check(*capture, options, sink)?,
            Self::Waveforms(waveforms) => crate::bench::check(waveforms, options, sink)?,
            Self::Network(network) => crate::cable::check(&network, options)?,
            Self::Wiring(wires) => wires.check(options),
            Self::Device(description) => description.check(options)?,
            Self::Edids(dumps) => return Ok(dumps.iter().map(|dump| dump.check(options)).collect()),
        }])
    }

    /// Reads the `rest` of a file that opens as a wiring list or a description. These are told first, since a
    /// list of pins is a table of numbers too.
    fn written(name: &str, opening: &[u8], rest: impl Read, folder: &Path) -> Option<Result<Self, Error>> {
        let text = plugdisplay_capture::decode_text(opening);
        let is_device = Description::may_start_with(&text);
        if !is_device && !WireList::may_start_with(&text) {
            return None;
        }
        let mut content = opening.to_vec();
        Some(match rest.take(LONGEST_DESCRIPTION_BYTES as u64).read_to_end(&mut content) {
            Err(error) => Err(Fault::unreadable(name, &error).in_description(name)),
            Ok(_) if is_device => Description::parse(name, &content, folder).map(Box::new).map(Self::Device),
            Ok(_) => WireList::parse(name, &content).map(Self::Wiring),
        })
    }

    /// Opens the files of a Saleae export, one of the groups that [`Capture::group`] makes.
    pub fn open_group(paths: &[PathBuf]) -> Result<Self, Error> {
        match paths {
            [] => Err(Error::UnknownInput {
                name: "the list of files".to_owned(),
                why: "it is empty; name one".to_owned(),
            }),
            [only] => Self::open(only),
            _ => Self::of_capture(Capture::open_group(paths)?),
        }
    }

    /// If the analogue channels cannot be read, the logic is still checked, and the report says so.
    fn of_capture(mut capture: Capture) -> Result<Self, Error> {
        match (!capture.header().analog_channels.is_empty()).then(|| capture.voltages()) {
            Some(Ok(waveforms)) => Ok(Self::Waveforms(waveforms)),
            Some(Err(error)) if capture.header().variables.is_empty() => Err(error.into()),
            _ => Ok(Self::Capture(Box::new(capture))),
        }
    }

    /// The voltages of files that hold one channel each and were recorded together, as an oscilloscope saves
    /// them. `None` if they are anything else.
    pub fn join(paths: &[PathBuf]) -> Option<Self> {
        let mut parts: Vec<Waveforms> = Vec::new();
        for path in paths.iter().map(|path| Some(path).filter(|path| path.is_file() && paths.len() > 1)) {
            let Ok(Self::Waveforms(part)) = Self::open(path?) else { return None };
            let [channel] = &part.channels[..] else { return None };
            if parts.first().is_some_and(|first| first.channels[0].times != channel.times) {
                return None;
            }
            parts.push(part);
        }
        (!parts.is_empty()).then(|| Self::Waveforms(Waveforms::joined(parts)))
    }

    /// Reads the `rest` of a file whose `start` may be that of voltages or a sweep.
    fn voltages<R: Read>(
        name: &str,
        start: &[u8],
        rest: impl FnOnce() -> io::Result<R>,
    ) -> Result<Option<Self>, Error> {
        let mut content = start.to_vec();
        let read = rest().and_then(|rest| rest.take(LONGEST_VOLTAGES_BYTES).read_to_end(&mut content));
        let refusal = |why: String| Error::Bench { name: name.to_owned(), why };
        if read.map_err(|error| refusal(format!("cannot read: {error}")))? as u64 == LONGEST_VOLTAGES_BYTES {
            return Err(refusal(
                "it is no dump of logic, and too long for voltages; export less than 4 GB".to_owned(),
            ));
        }
        Ok(match Network::parse(name, &content)? {
            Some(network) => Some(Self::Network(network)),
            None => Waveforms::parse(name, &content)?.map(Self::Waveforms),
        })
    }

    /// Reads from standard input, memory or any other stream. `name` stands for it in messages.
    pub fn from_reader(name: &str, mut reader: impl Read + Send + 'static) -> Result<Self, Error> {
        let opening = opening(&mut reader);
        if let Some(written) = Self::written(name, &opening, &mut reader, Path::new("")) {
            return written;
        }
        let reader = io::Cursor::new(opening).chain(reader);
        let tee = Tee(Arc::new(Mutex::new(Recording { source: Box::new(reader), start: Some(Vec::new()) })));
        let capture = Capture::from_reader(name, tee.clone());
        let start = tee.lock().start.take().unwrap_or_default();
        Self::capture_or_else(name, capture, || Ok(io::Cursor::new(start).chain(tee)))
    }

    /// `from_start` gives the content again, if it turns out to be no waveform.
    fn capture_or_else<R: Read>(
        name: &str,
        capture: Result<Capture, plugdisplay_capture::Error>,
        from_start: impl FnOnce() -> io::Result<R>,
    ) -> Result<Self, Error> {
        let error = match capture {
            Ok(capture) => return Self::of_capture(capture),
            Err(error) => error,
        };
        let (unknown, mut start) = (error.kind() == ErrorKind::UnknownFormat, Vec::new());
        let mut reader = match from_start() {
            Ok(reader)
                if unknown || matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Malformed) =>
            {
                reader
            }
            _ => return Err(error.into()),
        };
        if reader.by_ref().take(LONGEST_FILE_BYTES as u64).read_to_end(&mut start).is_err() {
            return Err(error.into());
        }
        let dumps = if unknown { Dump::find(name, &start) } else { Ok(Vec::new()) };
        if !dumps.as_ref().is_ok_and(|dumps| !dumps.is_empty())
            && Waveforms::may_start_with(&start)
            && let Some(input) = Self::voltages(name, &start, || Ok(reader))?
        {
            return Ok(input);
        }
        match dumps? {
            _ if !unknown => Err(error.into()),
            dumps if dumps.is_empty() => {
                let why = format!(
                    "{}\n  note: it holds no EDID, voltages or Touchstone data either, and is no wiring list or device description",
                    error.detail()
                );
                Err(Error::UnknownInput { name: name.to_owned(), why })
            }
            dumps => Ok(Self::Edids(dumps)),
        }
    }
}

/// The first bytes. If they cannot be read, the next reader meets the error and reports it.
fn opening(reader: &mut impl Read) -> Vec<u8> {
    let mut opening = Vec::new();
    let _ = reader.take(OPENING_BYTES).read_to_end(&mut opening);
    opening
}

struct Recording {
    source: Box<dyn Read + Send>,
    /// What has been read so far, for as long as the kind is open.
    start: Option<Vec<u8>>,
}

/// A stream whose start can be had back from the reader that it was given to.
#[derive(Clone)]
struct Tee(Arc<Mutex<Recording>>);

impl Tee {
    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Tee {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut recording = self.lock();
        let count = recording.source.read(buffer)?;
        if let Some(start) = recording.start.as_mut().filter(|start| start.len() < LONGEST_FILE_BYTES) {
            start.extend(&buffer[..count]);
        }
        Ok(count)
    }
}
