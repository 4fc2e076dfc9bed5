//! Temporary files that have a name, and so must be removed if the program is interrupted.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{NamedTempFile, TempPath};

const PREFIX: &str = ".loudline-";
const SUFFIX: &str = ".tmp";

static EXISTING: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// This is held through work that an interrupt must not leave half done. It is taken before [`EXISTING`].
static UNINTERRUPTED: Mutex<()> = Mutex::new(());

fn existing() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    EXISTING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a name on the list for as long as it lives.
struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        existing().remove(&self.0);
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
        let file = make(tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX))?;
        existing.insert(file.path().to_owned());
        Ok(Self { _listed: Registration(file.path().to_owned()), file })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn sync(&self) -> io::Result<()> {
        sync(self.file())
    }

    pub fn rename_to(self, path: &Path) -> io::Result<()> {
        self.file.persist(path)?;
        Ok(())
    }

    /// Parts the file from its name, so that any number can wait without a descriptor each.
    pub fn into_parts(self) -> (File, TemporaryName) {
        let (file, path) = self.file.into_parts();
        (file, TemporaryName { path, _listed: self._listed })
    }
}

pub struct TemporaryName {
    path: TempPath,
    _listed: Registration,
}

impl TemporaryName {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails if there is a file at `path`.
    pub fn rename_to_new(self, path: &Path) -> io::Result<()> {
        let Err(refusal) = self.path.persist_noclobber(path) else { return Ok(()) };
        if refusal.error.kind() == io::ErrorKind::AlreadyExists || path.symlink_metadata().is_ok() {
            return Err(refusal.error);
        }
        // Some volumes, such as exFAT on macOS, have neither hard links nor a rename that spares the target.
        Ok(refusal.path.persist(path)?)
    }
}

/// Returns true for the name of a temporary file, which a run that was killed may have left.
pub fn is_temporary(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
}

/// Makes an interrupt wait until `work` is done.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = UNINTERRUPTED.lock();
    work()
}

/// Waits until the bytes are on the disk, where the volume can say.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_beyond_the_volume(&error) => Ok(()),
        outcome => outcome,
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
    let _waited = UNINTERRUPTED.lock();
    let existing = existing();
    for path in existing.iter() {
        // The program is about to end, so a file that cannot be removed can only be left.
        _ = std::fs::remove_file(path);
    }
    exit();
}
