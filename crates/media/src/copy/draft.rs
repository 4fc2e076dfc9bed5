//! A copy that is not in its place yet. If it is dropped, nothing of it is left.

use crate::bext;
use crate::temporary::Temporary;
use loudline_analysis::timeline::Summary;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

/// This is called with the number of frames written, and returns an error to stop the writing.
pub type Watch<'a> = &'a dyn Fn(u64) -> io::Result<()>;

/// The highest sample that an integer format could not hold.
#[derive(Clone, Copy)]
pub struct Overload {
    pub amplitude: f64,
    pub frame: u64,
}

pub struct Draft {
    temporary: Temporary,
    /// Where the body of the `bext` chunk begins.
    bext_start: Option<u64>,
    pub overload: Option<Overload>,
}

impl Draft {
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self { temporary: Temporary::in_folder(folder)?, bext_start: None, overload: None })
    }

    pub(super) fn file(&self) -> &std::fs::File {
        self.temporary.file()
    }

    pub(super) fn write_at(&self, position: u64, bytes: &[u8]) -> io::Result<()> {
        self.file().seek(SeekFrom::Start(position))?;
        self.file().write_all(bytes)
    }

    /// Notes where the `bext` chunk lies, and clears its loudness until the copy has been measured.
    pub(super) fn has_bext_at(&mut self, start: u64) -> io::Result<()> {
        self.bext_start = Some(start);
        self.state_loudness(&Summary::default())
    }

    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    pub fn state_loudness(&self, summary: &Summary) -> io::Result<()> {
        let Some(start) = self.bext_start else { return Ok(()) };
        self.write_at(start + bext::VERSION_AT as u64, &2_u16.to_le_bytes())?;
        self.write_at(start + bext::VALUES_AT as u64, &bext::loudness_bytes(summary))
    }

    /// Waits until the copy is on the disk, which may only now prove to be full.
    pub fn sync(&self) -> io::Result<()> {
        self.temporary.sync()
    }

    pub fn put_at_new(self, path: &Path) -> io::Result<()> {
        self.temporary.rename_to_new(path)
    }
}
