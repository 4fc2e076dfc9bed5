//! A copy that is not in its place yet. If it is dropped, nothing of it is left.

use super::{Method, proof};
use crate::FileError;
use crate::container::bext;
use crate::container::ffmpeg::encoder::EncoderError;
use crate::io::temporary::{self, Temporary, TemporaryName};
use loudline_analysis::findings::{Piece, Reason, Remedy};
use loudline_analysis::timeline::Summary;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

/// This is called with the number of frames done, or with more than there are, and returns an error to stop the writing.
pub type Watch<'a> = &'a dyn Fn(u64) -> io::Result<()>;

const CANNOT_KEEP: &str = "its format cannot be kept: ";

/// The highest sample that an integer format could not hold.
#[derive(Clone, Copy)]
pub struct Overload {
    pub amplitude: f64,
    pub frame: i64,
}

/// Whether a copy failed for its input or for its output.
#[derive(Debug)]
pub enum CopyError {
    Input(FileError),
    Output(io::Error),
    /// A frame's gain would leave its range, so whole steps cannot serve.
    NoSteps,
}

impl CopyError {
    pub(super) fn input_changed() -> Self {
        Self::Input(FileError::damaged("it changed while it was being copied"))
    }

    pub fn cannot_keep(why: impl std::fmt::Display) -> Self {
        let reason = Reason::from(format!("{CANNOT_KEEP}{why}"));
        Self::Input(FileError::Unsupported(reason.cleared_by(Remedy::CopyAsWav)))
    }

    /// Words a failed proof for a copy that was never to keep its format.
    pub(super) fn in_another_format(self) -> Self {
        let Self::Input(FileError::Unsupported(reason)) = &self else { return self };
        let [Piece::Text(text)] = &reason.pieces[..] else { return self };
        let why = text.trim_start_matches(CANNOT_KEEP);
        Self::Input(FileError::unsupported(format!("it cannot be written in that format: {why}")))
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

impl From<EncoderError> for CopyError {
    fn from(error: EncoderError) -> Self {
        match error {
            EncoderError::Ffmpeg(cause) => Self::Input(cause),
            EncoderError::Disk(error) => Self::Output(error),
        }
    }
}

pub struct Draft {
    name: TemporaryName,
    /// Where the body of the `bext` chunk begins.
    pub(super) bext_start: Option<u64>,
    pub overload: Option<Overload>,
    /// How each change was made.
    pub methods: Vec<Method>,
    /// A copy in another format was made from these WAVs, each from the one before it.
    pub(super) sources: Vec<Draft>,
}

pub(super) fn write_at(mut file: &File, position: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(position))?;
    file.write_all(bytes)
}

impl Draft {
    pub(super) fn new(folder: &Path) -> io::Result<(Self, File)> {
        let (file, name) = Temporary::in_folder(folder)?.into_parts();
        Ok((Self { name, bext_start: None, overload: None, methods: Vec::new(), sources: Vec::new() }, file))
    }

    pub(super) fn made_by(self, methods: Vec<Method>) -> Self {
        Self { methods, ..self }
    }

    fn open(&self) -> io::Result<File> {
        File::options().read(true).write(true).open(self.path())
    }

    /// Returns the WAV that a copy in another format was made from, or else the copy.
    pub fn wav_path(&self) -> &Path {
        self.sources.first().unwrap_or(self).path()
    }

    pub fn has_same_bytes_as(&self, other: &Path) -> bool {
        proof::are_same_bytes([self.path(), other]).is_ok()
    }

    pub fn has_bext(&self) -> bool {
        self.bext_start.is_some()
    }

    pub fn path(&self) -> &Path {
        self.name.path()
    }

    pub fn state_loudness(&self, summary: &Summary) -> io::Result<()> {
        let Some(start) = self.bext_start else { return Ok(()) };
        write_at(&self.open()?, start + bext::VALUES_AT as u64, &bext::loudness_bytes(summary))
    }

    /// Waits until the copy is on the disk, which may only now prove to be full.
    pub fn sync(&self) -> io::Result<()> {
        temporary::sync(&self.open()?)
    }

    pub fn put_at_new(self, path: &Path) -> io::Result<()> {
        self.name.rename_to_new(path)
    }
}
