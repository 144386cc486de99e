//! sigrok sessions (`.sr`), versions 1 and 2: a ZIP archive of an INI text and raw samples. Analogue
//! channels lie in members of their own.

mod edges;
mod metadata;
mod voltages;

use std::io::{self, BufReader, Read};
use std::sync::Arc;

use zip::ZipArchive;
use zip::result::ZipError;

use crate::capture::Reader;
use crate::changes::{BATCH_CHANGES, Selection, Source};
use crate::error::{Failure, quote};
use crate::input::{self, Store, View};
use crate::worker::{Outbox, Worker};
use crate::{Damage, ErrorKind, Format, Header, SignalId, analog, channels, saleae};
use edges::Edges;
use metadata::Metadata;
pub(crate) use metadata::rate_hz;

const MAX_TEXT_BYTES: usize = 1 << 20;
/// Samples unpacked at once, and samples between looks at the size of the batch.
const STEP_SAMPLES: usize = 1 << 16;
const SCAN_SAMPLES: usize = 1 << 11;

type Archive = ZipArchive<BufReader<View>>;

#[derive(Clone)]
pub(crate) struct Session {
    store: Store,
    metadata: Arc<Metadata>,
    /// The members with logic samples, in order.
    members: Arc<[String]>,
    /// Set if a member is missing between others.
    gap: Option<Damage>,
}

impl Session {
    pub fn open(store: Store) -> Result<(Header, Box<dyn Reader>), Failure> {
        let mut archive = archive(&store)?;
        let names: Vec<String> = archive.file_names().flatten().map(|name| name.into_owned()).collect();
        let has = |wanted: &str| names.iter().any(|name| name == wanted);
        if !has("metadata") {
            let other = "this ZIP archive is no sigrok session; unpack it, and name the capture inside";
            return Err(if has("meta.json") {
                saleae::logic_2_save()
            } else {
                Failure::new(ErrorKind::UnknownFormat, other)
            });
        }
        let version = text(&mut archive, "version")?;
        if !matches!(version.trim(), "1" | "2") {
            let version = quote(version.trim().as_bytes());
            return Err(Failure::unsupported(format!(
                "sigrok sessions of version {version} are not read; export it as VCD"
            )));
        }
        let metadata = Metadata::parse(&text(&mut archive, "metadata")?)?;
        let (members, gap) = logic_members(&names, &metadata.logic_member);
        if members.is_empty() && !metadata.channels.is_empty() {
            let first = quote(format!("{}-1", metadata.logic_member).as_bytes());
            return Err(Failure::malformed(format!(
                "the session has no samples in {first}; record it again"
            )));
        }
        let tick_s = metadata.rate_hz.map(|rate_hz| 1.0 / rate_hz as f64);
        let header =
            channels::header(Format::Sigrok, metadata.channels.iter().map(|(_, name)| name), tick_s, 0.0)?;
        let header = Header {
            analog_channels: metadata.analogue.iter().map(|(_, name)| name.clone()).collect(),
            ..header
        };
        Ok((header, Box::new(Self { store, metadata: Arc::new(metadata), members: members.into(), gap })))
    }

    /// A member borrows its archive while it is read, so every pass has a thread to hold both.
    fn pass(self, selection: &Selection) -> Result<Box<dyn Source>, Failure> {
        let bit = |signal: SignalId| (self.metadata.channels[signal.index()].0, signal);
        let edges = Edges::new(self.metadata.sample_bytes, selection.iter().map(|(signal, _)| bit(signal)));
        Ok(Box::new(Worker::spawn(move |outbox| self.read(edges, outbox))?))
    }

    fn read(self, mut edges: Edges, outbox: &mut Outbox) -> Result<Option<Damage>, Failure> {
        let (mut archive, sample_bytes) = (archive(&self.store)?, self.metadata.sample_bytes);
        let mut buffer = vec![0; STEP_SAMPLES * sample_bytes];
        // A sample may straddle reads, and members too.
        let mut held = 0;
        for name in self.members.iter() {
            let corrupt =
                || Damage::corrupt(format!("the samples in {} are corrupt", quote(name.as_bytes())));
            let Some(mut member) = unless_corrupt(archive.by_name(name))? else { return Ok(Some(corrupt())) };
            loop {
                match unless_corrupt(member.read(&mut buffer[held..]).map_err(ZipError::Io))? {
                    Some(0) => break,
                    Some(count) => held += count,
                    None => return Ok(Some(corrupt())),
                }
                let whole = held - held % sample_bytes;
                for samples in buffer[..whole].chunks(SCAN_SAMPLES * sample_bytes) {
                    edges.scan(samples, &mut outbox.batch.changes);
                    outbox.batch.end_time = edges.count;
                    let is_full = outbox.batch.changes.len() >= BATCH_CHANGES;
                    if is_full && outbox.send().is_err() || outbox.interest.strong_count() == 0 {
                        return Ok(None);
                    }
                }
                buffer.copy_within(whole..held, 0);
                held -= whole;
            }
        }
        Ok(self.gap.or_else(|| (held > 0).then(|| Damage::cut("the last sample is not whole"))))
    }
}

impl Reader for Session {
    fn preview(&mut self, selection: Selection) -> Result<Box<dyn Source + '_>, Failure> {
        self.clone().pass(&selection)
    }

    fn stream(self: Box<Self>, selection: Selection) -> Result<Box<dyn Source>, Failure> {
        self.pass(&selection)
    }

    fn voltages(&mut self) -> Result<Vec<analog::Channel>, Failure> {
        voltages::read(&mut archive(&self.store)?, &self.metadata.analogue, self.metadata.rate_hz)
    }
}

/// Version 1 has the one member `stem`; version 2 counts from `stem-1`.
fn logic_members(names: &[String], stem: &str) -> (Vec<String>, Option<Damage>) {
    if names.iter().any(|name| name == stem) {
        return (vec![stem.to_owned()], None);
    }
    let number = |name: &str| name.strip_prefix(stem)?.strip_prefix('-')?.parse::<usize>().ok();
    let mut numbered: Vec<_> = names.iter().filter_map(|name| Some((number(name)?, name))).collect();
    numbered.sort_unstable();
    let in_order = numbered.iter().zip(1..).take_while(|((number, _), expected)| number == expected);
    let members: Vec<String> = in_order.map(|((_, name), _)| (*name).clone()).collect();
    let missing = quote(format!("{stem}-{}", members.len() + 1).as_bytes());
    let gap = (members.len() < numbered.len())
        .then(|| Damage::corrupt(format!("the samples in {missing} are missing")));
    (members, gap)
}

fn archive(store: &Store) -> Result<Archive, Failure> {
    let cut =
        "this ZIP archive is cut or corrupt, so its sigrok session cannot be read; copy or save it again";
    unless_corrupt(ZipArchive::new(BufReader::new(store.view())))?.ok_or_else(|| Failure::malformed(cut))
}

fn text(archive: &mut Archive, name: &str) -> Result<String, Failure> {
    let bytes = archive.by_name(name).and_then(|member| Ok(input::head(member, MAX_TEXT_BYTES)?));
    let lost =
        || Failure::malformed(format!("the session's `{name}` is missing or corrupt; copy or save it again"));
    Ok(String::from_utf8_lossy(&unless_corrupt(bytes)?.ok_or_else(lost)?).into_owned())
}

/// `None` if the archive is at fault, and an error if the system is.
fn unless_corrupt<T>(result: Result<T, ZipError>) -> io::Result<Option<T>> {
    match result {
        // A corrupt offset makes the system refuse the seek.
        Err(ZipError::Io(error))
            if error.raw_os_error().is_some() && error.kind() != io::ErrorKind::InvalidInput =>
        {
            Err(error)
        }
        other => Ok(other.ok()),
    }
}
