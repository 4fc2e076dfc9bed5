//! The cases within a kind of finding.

use crate::quantity::Quantity;

/// Where a file has bytes that were not measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StrayPlace {
    AtStart,
    AtEnd,
    AfterLastChunk,
    InNoPacket,
    InNoTrack,
}

/// How more audio follows the audio that was measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    FileAtByte(u64),
    LateTrack,
    ChainedStreams,
}

/// How a file's length differs from what it states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    Frames {
        stated: u64,
        held: u64,
    },
    /// The file may have been cut on purpose by a program that kept the old length.
    CutOrTruncated {
        missing_s: f64,
    },
    ExtraFrames(u64),
    MoreAudio,
    MissingBytes(u64),
    JustShort,
    FirstFrameCut,
    LastFrameCut,
    NoEndFlag,
}

/// Which audio an edit list leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trim {
    LeadIn,
    LoudLeadIn,
    SoundAfterEnd,
}

/// Sound that is not stored as the loudspeakers are to play it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unrendered {
    Ambisonics,
    Objects,
    /// ADM channels that are to be played at another level.
    Gains,
}

/// What else a file offers to measure.
#[derive(Clone, Debug, PartialEq)]
pub enum Alternative {
    /// These channels, counted from 0, are another mix in the same track.
    Mix(Vec<usize>),
    Tracks(Vec<TrackOutline>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrackOutline {
    /// This is `None` if the track cannot be decoded.
    pub channel_count: Option<usize>,
    pub title: Option<String>,
}

/// Why a programme has no integrated loudness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoLoudness {
    NoAudio,
    TooShort,
    Silent,
    UnderGate,
}

/// What follows from dropping the history beyond 24 hours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OldHistory {
    StillCounts,
    HadGaps,
    HoldsRange,
    WasReplayed,
}

/// Why it is not known where a programme lies on its host's time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnknownPlaces {
    /// The host gives its position only in beats, and the tempo changes.
    TempoChanges,
    /// The loops and jumps were too many to keep, or the release that saved them did not keep them.
    JumpsNotKept,
}

/// What lies far from the rest of the speech.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unevenness {
    QuietSpeech,
    LoudSpeech,
    LoudMusic,
}

/// Why the other meters do not cover the whole programme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MetersGap {
    Outrun,
    Resumed,
}

/// Why a programme has no value for a quantity that its spec limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MissingFigure {
    DialogueNotMeasured,
    NoDialogue,
    SilentPauses,
    NoPause,
    NoVoice,
    TooShort,
    NotThroughout(Quantity),
    OfTrack(Quantity),
    /// Only a file has it, and not every file tells it.
    NotStated(Quantity),
}

/// How a value breaks a limit.
#[derive(Clone, Debug, PartialEq)]
pub enum Breach {
    Under {
        min: f64,
        by: f64,
    },
    Over {
        max: f64,
        by: f64,
    },
    /// The value is outside the window around a target. Its distance is from the target, since that is the gain.
    OffTarget {
        target: f64,
        window: [Option<f64>; 2],
        above: f64,
    },
    NotAmong(Vec<u32>),
    /// What was found is no number, as with a codec, or with the bit depth of a lossy one.
    OtherName {
        found: String,
        allowed: Vec<u32>,
        allowed_names: Vec<String>,
    },
}

impl Breach {
    pub fn is_of_a_number(&self) -> bool {
        !matches!(self, Self::OtherName { .. })
    }
}
