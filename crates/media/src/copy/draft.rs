//! A copy that is not in its place yet. If it is dropped, nothing of it is left.

use crate::FileError;
use crate::container::bext;
use crate::io::temporary::{self, Temporary, TemporaryName};
use loudline_analysis::findings::{Reason, Remedy};
use loudline_analysis::timeline::Summary;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// This is called with the number of frames written, and returns an error to stop the writing.
pub type Watch<'a> = &'a dyn Fn(u64) -> io::Result<()>;

/// The highest sample that an integer format could not hold.
#[derive(Clone, Copy)]
pub struct Overload {
    pub amplitude: f64,
    pub frame: u64,
}

/// Whether a copy failed for its input or for its output.
pub enum CopyError {
    Input(FileError),
    Output(io::Error),
}

impl CopyError {
    pub(super) fn of_input(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof {
            Self::input_changed()
        } else {
            Self::Input(error.into())
        }
    }

    pub(super) fn input_changed() -> Self {
        Self::Input(FileError::damaged("it changed while it was being copied"))
    }

    pub fn cannot_keep(why: impl std::fmt::Display) -> Self {
        let reason = Reason::from(format!("its format cannot be kept: {why}"));
        Self::Input(FileError::Unsupported(reason.cleared_by(Remedy::CopyAsWav)))
    }
}

impl From<FileError> for CopyError {
    fn from(error: FileError) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for CopyError {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub struct Draft {
    name: TemporaryName,
    /// Where the body of the `bext` chunk begins.
    bext_start: Option<u64>,
    pub overload: Option<Overload>,
    /// It has been through a lossy encoder.
    pub is_another_generation: bool,
}

pub(super) fn write_at(mut file: &File, position: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(position))?;
    file.write_all(bytes)
}

pub(super) fn copy_bytes(mut input: &File, mut count: u64, mut output: &File) -> Result<(), CopyError> {
    const AT_A_TIME: u64 = 1 << 20;
    let mut bytes = Vec::new();
    while count > 0 {
        bytes.resize(count.min(AT_A_TIME) as usize, 0);
        input.read_exact(&mut bytes).map_err(CopyError::of_input)?;
        output.write_all(&bytes)?;
        count -= bytes.len() as u64;
    }
    Ok(())
}

/// Opens an input, and gives its length.
pub(super) fn open_input(path: &Path) -> Result<(File, u64), CopyError> {
    let input = File::open(path).map_err(CopyError::of_input)?;
    let length = input.metadata().map_err(CopyError::of_input)?.len();
    Ok((input, length))
}

pub fn byte_for_byte(original: &Path, folder: &Path) -> Result<Draft, CopyError> {
    let ((input, length), (draft, output)) = (open_input(original)?, Draft::new(folder)?);
    copy_bytes(&input, length, &output)?;
    Ok(draft)
}

impl Draft {
    pub(super) fn new(folder: &Path) -> io::Result<(Self, File)> {
        let (file, name) = Temporary::in_folder(folder)?.into_parts();
        Ok((Self { name, bext_start: None, overload: None, is_another_generation: false }, file))
    }

    pub(super) fn open(&self) -> io::Result<File> {
        File::options().read(true).write(true).open(self.path())
    }

    /// Notes where the `bext` chunk lies, and clears its loudness until the copy has been measured.
    pub(super) fn has_bext_at(&mut self, start: u64) -> io::Result<()> {
        self.bext_start = Some(start);
        self.state_loudness(&Summary::default())
    }

    pub fn has_bext(&self) -> bool {
        self.bext_start.is_some()
    }

    pub fn path(&self) -> &Path {
        self.name.path()
    }

    pub fn state_loudness(&self, summary: &Summary) -> io::Result<()> {
        let Some(start) = self.bext_start else { return Ok(()) };
        let file = self.open()?;
        write_at(&file, start + bext::VERSION_AT as u64, &2_u16.to_le_bytes())?;
        write_at(&file, start + bext::VALUES_AT as u64, &bext::loudness_bytes(summary))
    }

    /// Waits until the copy is on the disk, which may only now prove to be full.
    pub fn sync(&self) -> io::Result<()> {
        temporary::sync(&self.open()?)
    }

    pub fn put_at_new(self, path: &Path) -> io::Result<()> {
        self.name.rename_to_new(path)
    }
}
