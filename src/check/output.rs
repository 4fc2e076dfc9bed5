//! Report files.

use super::{Error, ErrorKind};
use crate::render::atomic_file::{self, AtomicFile};
use loudline_media::temporary;
use same_file::Handle;
use std::fs::File;
use std::path::Path;

/// A report file that appears whole or not at all, and replaces nothing but text. A device, a pipe
/// or this program's own output is written to as it stands.
pub struct OutputFile(AtomicFile);

impl OutputFile {
    /// Fails at once if the place cannot be written, so call it before measuring.
    pub fn create(path: &Path) -> Result<Self, Error> {
        match own_stream(path) {
            Some(stream) => Ok(Self(AtomicFile::through(path, stream))),
            None => AtomicFile::for_report(path)
                .map(Self)
                .map_err(|cause| Error::new(ErrorKind::Unwritable, cause)),
        }
    }

    /// Adds to what will be written.
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.append(bytes).map_err(|cause| Error::new(ErrorKind::Unwritable, cause))
    }

    /// Puts the file in its place.
    pub fn commit(self) -> Result<(), Error> {
        self.0.commit().map_err(|cause| Error::new(ErrorKind::Unwritable, cause))
    }

    /// Returns true if two paths lead to one file, which need not exist yet.
    pub fn is_same_place(a: &Path, b: &Path) -> bool {
        // Opening a named pipe to compare it would wait for a writer.
        if a.is_file()
            && b.is_file()
            && let Ok(is_same) = same_file::is_same_file(a, b)
        {
            return is_same;
        }
        let [a, b] = [a, b].map(atomic_file::resolved);
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        a == b || (ignores_case && a.to_string_lossy().to_lowercase() == b.to_string_lossy().to_lowercase())
    }
}

/// A handler of Ctrl-C calls this. It ends any ffmpeg, removes Loudline's temporary files, and lets no more be made while `exit`
/// ends the program.
pub fn remove_temporary_files_and(exit: impl FnOnce()) {
    loudline_media::end_all_ffmpegs();
    temporary::remove_all_and(exit);
}

/// Returns our own output or error stream, if it was redirected to `path`. Replacing that file would lose it.
fn own_stream(path: &Path) -> Option<File> {
    if !path.is_file() {
        return None;
    }
    let named = Handle::from_path(path).ok()?;
    let stream =
        [Handle::stdout(), Handle::stderr()].into_iter().flatten().find(|stream| *stream == named)?;
    stream.as_file().try_clone().ok()
}
