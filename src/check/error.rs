use crate::render::words::Words;
use crate::render::{Entry, Heading, json, title};
use loudline_analysis::findings::Reason;
use loudline_media::FileError;
use std::fmt;

/// Why an input, a spec, an option or an output file cannot be used. It prints as a sentence that
/// names the input and the cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    input: Option<String>,
    part: Option<String>,
    pub(crate) reason: Box<Reason>,
    /// The public API lends this sentence out, so it is kept.
    cause: String,
}

impl Eq for Error {}

/// What kind of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system cannot read the input, or one of an album's tracks could not be measured.
    Unreadable,
    /// The input is empty, or in no known audio format.
    NotAudio,
    /// The input's format is one that only ffmpeg decodes, and ffmpeg was not found.
    NeedsFfmpeg,
    /// ffmpeg or ffprobe was found, but did not start, hung, or stopped early.
    FfmpegFailed,
    /// The input holds something that Loudline cannot measure, such as encrypted audio or too high a rate.
    Unsupported,
    /// The input is corrupt or truncated.
    Damaged,
    /// The spec does not exist, or its file is wrong.
    InvalidSpec,
    /// An option, range, track, channel or layout is wrong, or does not fit the input.
    InvalidRequest,
    /// A report or a copy cannot be written, or would replace a file.
    Unwritable,
    /// The corrected copy has been written before, so nothing was done.
    AlreadyThere,
    /// The function given to [`Check::watch`](super::Check::watch) gave the input up.
    Cancelled,
    /// Loudline itself is at fault.
    Internal,
}

impl ErrorKind {
    fn of(error: &FileError) -> Self {
        match error {
            FileError::Io(_) | FileError::Unlisted(_) => Self::Unreadable,
            FileError::Empty | FileError::NotAudio => Self::NotAudio,
            FileError::Foreign(_) => Self::NeedsFfmpeg,
            FileError::Unsupported(_) | FileError::Limit(_) => Self::Unsupported,
            FileError::Ffmpeg(_) => Self::FfmpegFailed,
            FileError::Damaged(_) | FileError::Undecodable(_) | FileError::Truncated { .. } => Self::Damaged,
            FileError::BadChoice(_) => Self::InvalidRequest,
            FileError::Cancelled => Self::Cancelled,
            FileError::Internal(_) => Self::Internal,
            FileError::InPart { cause, .. } => Self::of(cause),
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, reason: impl Into<Reason>) -> Self {
        let reason = Box::new(reason.into());
        Self { kind, input: None, part: None, cause: Words::COMMAND.reason(&reason), reason }
    }

    pub(crate) fn of_file(cause: FileError) -> Self {
        Self::new(ErrorKind::of(&cause), cause.reason())
    }

    pub(crate) fn about(self, input: String, part: Option<String>) -> Self {
        Self { input: Some(input), part, ..self }
    }

    /// Sets the reason in a longer one.
    pub(crate) fn within(self, extend: impl FnOnce(Reason) -> Reason) -> Self {
        Self { input: self.input, part: self.part, ..Self::new(self.kind, extend(*self.reason)) }
    }

    /// Returns the kind of fault. Match on this, since the words may change in any release.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Returns the input's name, as [`Report::title`](super::Report::title) would, if the error is about an input.
    pub fn title(&self) -> Option<String> {
        Some(title(self.input.as_ref()?, self.part.as_deref()))
    }

    /// Returns what is wrong, without the input's name.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Returns the line that stands for this input in a JSON report.
    pub fn json(&self) -> String {
        json::line(&self.entry(), Words::COMMAND)
    }

    pub(crate) fn entry(&self) -> Entry {
        let heading = Heading {
            part: self.part.clone(),
            is_already_there: self.kind == ErrorKind::AlreadyThere,
            ..Heading::of(self.input.clone().unwrap_or_default())
        };
        Entry { heading, result: Err(*self.reason.clone()), charts: None }
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::new(ErrorKind::InvalidRequest, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.input {
            Some(input) => write!(f, "{}: {}", title(input, self.part.as_deref()), self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}
