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
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        existing().retain(|path| *path != self.0);
    }
}

pub struct Temporary {
    // Dropped in this order, the file is never there without being on the list.
    file: NamedTempFile,
    _listed: Listed,
}

impl Temporary {
    /// With the usual permissions, as it is to take another file's place.
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        Self::listed(|builder| builder.make_in(folder, |path| File::create_new(path)))
    }

    /// In the system's folder, for this user alone.
    pub fn private() -> io::Result<Self> {
        Self::listed(|builder| builder.tempfile())
    }

    fn listed(make: impl FnOnce(&tempfile::Builder) -> io::Result<NamedTempFile>) -> io::Result<Self> {
        let mut existing = existing();
        let file = make(tempfile::Builder::new().prefix(".loudline-").suffix(".tmp"))?;
        existing.push(file.path().to_owned());
        Ok(Self { _listed: Listed(file.path().to_owned()), file })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Fails if there is a file at `path`.
    pub fn rename_to_new(self, path: &Path) -> io::Result<()> {
        self.file.persist_noclobber(path)?;
        Ok(())
    }

    pub fn rename_to(self, path: &Path) -> io::Result<()> {
        self.file.persist(path)?;
        Ok(())
    }
}

/// Removes them all, and lets no more be made while `exit` ends the program.
pub fn remove_all_and(exit: impl FnOnce()) {
    let existing = existing();
    for path in existing.iter() {
        std::fs::remove_file(path).unwrap_or_default();
    }
    exit();
}
