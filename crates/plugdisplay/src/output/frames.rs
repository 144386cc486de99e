//! Compresses and writes frames on a thread of its own, while the next are decoded.

use std::panic;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use super::animation::Animation;
use super::{Files, make_folder, write_file};
use crate::{Error, Frame};

type Thread = JoinHandle<Result<(), Error>>;

#[derive(Debug)]
pub(super) struct Writer {
    /// Until the last frame has been sent. `None` follows it if the check has come to its end.
    running: Option<(SyncSender<Option<Frame>>, Thread)>,
}

fn write_each(frames: Receiver<Option<Frame>>, folder: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    make_folder(folder)?;
    let write = |frame: Frame| {
        write_file(&Files::frame_path(folder, frame.index), inputs, |out| frame.picture.write_png(out))
    };
    frames.into_iter().flatten().try_for_each(write)
}

/// It writes nothing for a check that is given up.
fn write_animation(frames: Receiver<Option<Frame>>, path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let failed = |source| Error::Output { path: path.to_owned(), source };
    let mut animation = Animation::new().map_err(failed)?;
    for frame in frames {
        let Some(frame) = frame else { return write_file(path, inputs, |out| animation.write(out)) };
        animation.add(&frame).map_err(failed)?;
    }
    Ok(())
}

impl Writer {
    pub fn start(path: &Path, is_animated: bool, inputs: Arc<[PathBuf]>) -> Result<Self, Error> {
        // One frame may wait, so that memory stays that of a few.
        let ((sender, frames), target) = (mpsc::sync_channel(1), path.to_owned());
        let write = if is_animated { write_animation } else { write_each };
        let thread = thread::Builder::new()
            .name("frame writer".to_owned())
            .spawn(move || write(frames, &target, &inputs));
        Ok(Self {
            running: Some((
                sender,
                thread.map_err(|source| Error::Output { path: path.to_owned(), source })?,
            )),
        })
    }

    /// An error is that of an earlier frame.
    pub fn write(mut self, frame: Frame) -> Result<Self, Error> {
        if !self.send(Some(frame)) {
            self.join()?;
        }
        Ok(self)
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.send(None);
        self.join()
    }

    /// `false` if the thread has failed.
    fn send(&self, frame: Option<Frame>) -> bool {
        self.running.as_ref().is_some_and(|(sender, _)| sender.send(frame).is_ok())
    }

    fn join(&mut self) -> Result<(), Error> {
        let Some((sender, thread)) = self.running.take() else { return Ok(()) };
        drop(sender);
        thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
    }
}

/// A check that fails later still leaves its frames whole.
impl Drop for Writer {
    fn drop(&mut self) {
        self.join().ok();
    }
}
