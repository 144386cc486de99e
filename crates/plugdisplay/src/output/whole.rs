//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;

use crate::Error;

/// The temporary files that are being written. `None` once they have been discarded.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all outputs that are being written, and lets no other begin. This is for a
/// process that is about to exit on a signal.
pub fn discard_unfinished() {
    for path in unfinished().take().into_iter().flatten() {
        // It may just have been finished.
        fs::remove_file(path).ok();
    }
}

/// Writes `path` by way of a temporary file beside it. It refuses if `path` is one of `inputs`, or data in a
/// folder that is. An input of `-` is the file that standard input was redirected from.
pub fn write_file(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || {
        refuse_input(path, inputs)?;
        // A link's target is what the user means, and a device or a pipe cannot be replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        // Even if it leads to a file, that is somebody's log.
        #[cfg(unix)]
        if path == Path::new("/dev/stdout") {
            return fill(&std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into());
        }
        if fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file()) {
            return fill(&File::options().write(true).open(&target)?);
        }
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // `create_new` gives the permissions of any new file, where a temporary one is private.
        let create = |path: &Path| {
            let mut unfinished = unfinished();
            let listed = unfinished.as_mut().ok_or_else(|| io::Error::other("the run was interrupted"))?;
            File::create_new(path).inspect(|_| listed.push(path.to_owned()))
        };
        fs::metadata(folder)?;
        let temporary = tempfile::Builder::new().prefix(".pnd-").make_in(folder, create)?;
        let own = temporary.path().to_owned();
        let written = fill(temporary.as_file())
            .and_then(|()| temporary.persist(&target).map(drop).map_err(|error| error.error));
        unfinished().iter_mut().for_each(|listed| listed.retain(|path| *path != own));
        written
    };
    attempt().map_err(|source| Error::Output { path: path.to_owned(), source })
}

fn refuse_input(path: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    let Ok(target) = fs::canonicalize(path) else { return Ok(()) };
    // An earlier run's outputs may lie among a folder's data.
    let is_data =
        !["html", "xml", "png", "wav"].iter().any(|suffix| target.extension() == Some(suffix.as_ref()));
    let is_read = |input: PathBuf| input == target || is_data && target.starts_with(input);
    // Opening a pipe to compare it could block.
    let is_standard_input = inputs.iter().any(|input| input == Path::new("-"))
        && target.is_file()
        && Handle::stdin().is_ok_and(|stdin| Handle::from_path(&target).is_ok_and(|own| own == stdin));
    if is_standard_input || inputs.iter().filter_map(|input| fs::canonicalize(input).ok()).any(is_read) {
        return Err(io::Error::other("it is an input of this run; choose another name"));
    }
    Ok(())
}
