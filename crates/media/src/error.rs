use loudline_analysis::findings::{Piece, Reason, Remedy};
use loudline_engine::meter;
use std::sync::Arc;
use std::{fmt, io};

/// Why a file cannot be measured.
#[derive(Clone, Debug)]
pub enum FileError {
    Io(Arc<io::Error>),
    /// The input is a folder or a list that could not be read, for this reason.
    Unlisted(Reason),
    Empty,
    NotAudio,
    /// The name of a format that Loudline leaves to ffmpeg.
    Foreign(String),
    Unsupported(Reason),
    /// The track, the channels, the layout or the range that was asked for does not fit the file.
    BadChoice(Reason),
    Cancelled,
    /// Our own code panicked, with this message.
    Internal(String),
    Damaged(String),
    /// A decoder of ours refuses the audio, in a container that seems whole. Another decoder may be less strict.
    Undecodable(String),
    /// ffmpeg or ffprobe did not start, hung, or stopped early.
    Ffmpeg(String),
    Truncated {
        promised_frames: u64,
        found_frames: u64,
        rate_hz: u32,
    },
    Limit(meter::Error),
    /// The fault lies in one of the files of a multi-mono programme.
    InPart {
        name: String,
        cause: Box<FileError>,
    },
}

impl FileError {
    pub fn unsupported(reason: impl Into<Reason>) -> Self {
        Self::Unsupported(reason.into())
    }

    pub fn bad_choice(reason: impl Into<Reason>) -> Self {
        Self::BadChoice(reason.into())
    }

    pub(super) fn damaged(cause: impl fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(super) fn into_undecodable(self) -> Self {
        if let Self::Damaged(cause) = self { Self::Undecodable(cause) } else { self }
    }

    pub(super) fn foreign(name: impl fmt::Display) -> Self {
        Self::Foreign(name.to_string())
    }

    pub(super) fn short_of_bytes(promised_bytes: u64, found_bytes: u64) -> Self {
        Self::damaged(format!(
            "it is truncated: its header promises {promised_bytes} bytes, and it holds {found_bytes}"
        ))
    }

    pub(super) fn format_changes() -> Self {
        Self::unsupported(
            "its rate or channels change part of the way through; split it there, and measure each part",
        )
    }
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof {
            Self::damaged("it is truncated")
        } else if Cancelled::is_cause_of(&error) {
            Self::Cancelled
        } else {
            error.downcast::<Self>().unwrap_or_else(|error| Self::Io(Arc::new(error)))
        }
    }
}

impl From<meter::Error> for FileError {
    fn from(error: meter::Error) -> Self {
        Self::Limit(error)
    }
}

impl FileError {
    pub fn reason(&self) -> Reason {
        match self {
            Self::Io(error) => format!("cannot be read: {error}").into(),
            Self::Empty => "the input is empty".into(),
            Self::NotAudio => "not an audio file in a known format".into(),
            Self::Foreign(name) => {
                Reason::from(format!("{name} needs ffmpeg")).cleared_by(Remedy::FindFfmpeg)
            }
            Self::Unlisted(reason) | Self::Unsupported(reason) | Self::BadChoice(reason) => reason.clone(),
            Self::Cancelled => Cancelled.to_string().into(),
            Self::Internal(cause) => {
                format!("Loudline had an internal error ({cause}); please report it").into()
            }
            Self::Ffmpeg(cause) => cause.into(),
            Self::Damaged(cause) | Self::Undecodable(cause) => format!("the file is damaged: {cause}").into(),
            &Self::Truncated { promised_frames, found_frames, rate_hz } => {
                let [promised, found] = [promised_frames, found_frames]
                    .map(|frames| format!("{:.2} s ({frames} frames)", frames as f64 / f64::from(rate_hz)));
                format!("the file is truncated: its header promises {promised}, and it holds {found}").into()
            }
            Self::Limit(error) => error.to_string().into(),
            Self::InPart { name, cause } => Reason::file(name).then(": ").then(cause.reason()),
        }
    }
}

/// This has no remedy, which only the program that the user runs can word.
impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reason().pieces.iter().try_for_each(|(Piece::Text(text) | Piece::File(text))| f.write_str(text))
    }
}

impl std::error::Error for FileError {}

/// The cause inside an `io::Error` with which a caller gives up reading or writing.
#[derive(Debug)]
pub struct Cancelled;

impl Cancelled {
    pub fn is_cause_of(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|cause| cause.is::<Self>())
    }
}

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("it was cancelled")
    }
}

impl std::error::Error for Cancelled {}
