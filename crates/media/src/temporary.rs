//! Temporary files that have a name, and so must be removed if the program is interrupted.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

static EXISTING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn existing() -> MutexGuard<'static, Vec<PathBuf>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a name on the list for as long as it lives.
struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        existing().retain(|path| *path != self.0);
    }
}

pub struct Temporary {
    // The fields are dropped in this order, so the file never exists without being on the list.
    file: NamedTempFile,
    _listed: Registration,
}

impl Temporary {
    /// Makes a file with the usual permissions, since it is to take another file's place.
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        Self::listed(|builder| builder.make_in(folder, |path| File::create_new(path)))
    }

    /// Makes a file in the system's folder, for this user alone.
    pub fn private() -> io::Result<Self> {
        Self::listed(|builder| builder.tempfile())
    }

    fn listed(make: impl FnOnce(&tempfile::Builder) -> io::Result<NamedTempFile>) -> io::Result<Self> {
        let mut existing = existing();
        let file = make(tempfile::Builder::new().prefix(".loudline-").suffix(".tmp"))?;
        existing.push(file.path().to_owned());
        Ok(Self { _listed: Registration(file.path().to_owned()), file })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Waits until the bytes are on the disk, where the volume can say.
    pub fn sync(&self) -> io::Result<()> {
        match self.file().sync_all() {
            Err(error) if is_beyond_the_volume(&error) => Ok(()),
            outcome => outcome,
        }
    }

    /// Fails if there is a file at `path`.
    pub fn rename_to_new(self, path: &Path) -> io::Result<()> {
        let Err(refusal) = self.file.persist_noclobber(path) else { return Ok(()) };
        if refusal.error.kind() == io::ErrorKind::AlreadyExists || path.symlink_metadata().is_ok() {
            return Err(refusal.error);
        }
        // Some volumes, such as exFAT on macOS, have neither hard links nor a rename that spares the target.
        refusal.file.persist(path)?;
        Ok(())
    }

    pub fn rename_to(self, path: &Path) -> io::Result<()> {
        self.file.persist(path)?;
        Ok(())
    }
}

/// On macOS a sync asks the drive to empty its cache, which network shares refuse.
fn is_beyond_the_volume(error: &io::Error) -> bool {
    const ENOTTY: i32 = 25;
    const MACOS_ENOTSUP: i32 = 45;
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || (cfg!(target_os = "macos") && matches!(error.raw_os_error(), Some(ENOTTY | MACOS_ENOTSUP)))
}

/// Removes all temporary files, and lets no more be made while `exit` ends the program.
pub fn remove_all_and(exit: impl FnOnce()) {
    let existing = existing();
    for path in existing.iter() {
        // The program is about to end, so a file that cannot be removed can only be left.
        _ = std::fs::remove_file(path);
    }
    exit();
}
