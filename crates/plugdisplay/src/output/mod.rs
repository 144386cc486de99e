//! The files that a check writes. Each appears whole or not at all, and none replaces an input.

mod animation;
mod frames;
mod whole;

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::report::Audio;
use crate::{Error, Frame, Report, Sink};
use frames::Writer;
pub use whole::{discard_unfinished, write_file};

/// A [`Sink`] that writes frames, sound and the difference image to files.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Files {
    /// Files that must not be written over.
    pub inputs: Arc<[PathBuf]>,
    /// The folder for `frame-0000.png` and those after it, which is made if need be. A name that ends in `.png`
    /// or `.apng` is one animated PNG.
    pub frames: Option<PathBuf>,
    /// The WAV file for HDMI's sound.
    pub audio: Option<PathBuf>,
    /// The PNG file that shows where a frame differs from the expected picture.
    pub difference: Option<PathBuf>,
    frames_written: u64,
    writer: Option<Writer>,
    /// The samples wait here, since a WAV file opens with a rate that is known only at the end.
    spool: Option<BufWriter<File>>,
}

/// What [`Files`] has written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The number of frames.
    pub frames: u64,
    /// Whether frames of an earlier, longer run lie in the folder after them.
    pub older_frames: bool,
    /// Whether there was sound to write.
    pub audio: bool,
    /// Whether there was a difference to show.
    pub difference: bool,
    /// The eye diagrams, which go beside the frames.
    pub eyes: Vec<PathBuf>,
}

impl Files {
    /// The file in `folder` for the frame with this number.
    pub fn frame_path(folder: &Path, index: u64) -> PathBuf {
        folder.join(format!("frame-{index:04}.png"))
    }

    /// Whether [`frames`](Self::frames) names one animated PNG.
    pub fn is_animated(&self) -> bool {
        let is_png =
            |suffix: &std::ffi::OsStr| ["png", "apng"].iter().any(|known| suffix.eq_ignore_ascii_case(known));
        self.frames.as_ref().is_some_and(|path| path.extension().is_some_and(is_png) && !path.is_dir())
    }

    /// Where another picture goes that belongs with the frames: in their folder, or beside the animation.
    pub fn beside_frames(&self, name: &str) -> Option<PathBuf> {
        let path = self.frames.as_ref()?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Some(if self.is_animated() { path.with_file_name(format!("{stem}-{name}")) } else { path.join(name) })
    }

    /// Writes the files that needed the whole `report`.
    pub fn finish(&mut self, report: &Report) -> Result<Written, Error> {
        self.writer.take().map_or(Ok(()), Writer::finish)?;
        let older_frames =
            self.frames.as_ref().is_some_and(|folder| Self::frame_path(folder, self.frames_written).exists());
        let mut written = Written { frames: self.frames_written, older_frames, ..Written::default() };
        if let (Some(path), Some(audio), Some(spool)) = (&self.audio, &report.audio, self.spool.take()) {
            write_file(path, &self.inputs, |out| write_wav(out, audio, spool))?;
            written.audio = true;
        }
        if let (Some(path), Some(picture)) = (&self.difference, &report.difference) {
            write_file(path, &self.inputs, |out| picture.write_png(out))?;
            written.difference = true;
        }
        for (lane, eye) in &report.eye {
            let Some(path) = self.beside_frames(&format!("eye-{lane}.png")) else { break };
            if let Some(folder) = self.frames.as_ref().filter(|_| !self.is_animated()) {
                make_folder(folder)?;
            }
            write_file(&path, &self.inputs, |out| eye.picture.write_png(out))?;
            written.eyes.push(path);
        }
        Ok(written)
    }
}

impl Sink for Files {
    fn wants_frames(&self) -> bool {
        self.frames.is_some()
    }

    fn frame(&mut self, frame: Frame) -> Result<(), Error> {
        let Some(folder) = &self.frames else { return Ok(()) };
        let writer = self
            .writer
            .take()
            .map_or_else(|| Writer::start(folder, self.is_animated(), self.inputs.clone()), Ok)?;
        self.writer = Some(writer.write(frame)?);
        self.frames_written += 1;
        Ok(())
    }

    fn audio(&mut self, samples: &[[i32; 8]]) -> Result<(), Error> {
        let Some(path) = self.audio.as_ref().filter(|_| !samples.is_empty()) else { return Ok(()) };
        let mut spool = || {
            let spool = match &mut self.spool {
                Some(spool) => spool,
                none => none.insert(BufWriter::new(tempfile::tempfile()?)),
            };
            samples.as_flattened().iter().try_for_each(|value| spool.write_all(&value.to_le_bytes()))
        };
        spool().map_err(|source| Error::Output { path: path.clone(), source })
    }
}

fn make_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|source| Error::Output { path: folder.to_owned(), source })
}

fn write_wav(out: &mut BufWriter<&File>, audio: &Audio, spool: BufWriter<File>) -> io::Result<()> {
    let mut spool = BufReader::new(spool.into_inner()?);
    spool.rewind()?;
    let (channels, sample_rate) = (u16::from(audio.channels), audio.sample_rate_hz);
    let spec = hound::WavSpec {
        channels,
        sample_rate,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::new(out, spec).map_err(io::Error::other)?;
    let mut bytes = [[0; 4]; 8];
    for _ in 0..audio.samples {
        spool.read_exact(bytes.as_flattened_mut())?;
        let mut values = bytes.iter().take(usize::from(channels)).map(|bytes| i32::from_le_bytes(*bytes));
        values.try_for_each(|value| wav.write_sample(value)).map_err(io::Error::other)?;
    }
    wav.finalize().map_err(io::Error::other)
}
