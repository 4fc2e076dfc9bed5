//! Which tracks of a file change, and by which method.

use super::change::{Change, TrackChanges};
pub use loudline_analysis::encoding::Method;

/// The codecs that a copy can keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeptCodec {
    Pcm,
    Flac,
    Alac,
    Mp3,
    Mp2,
    Aac,
    Opus,
    Vorbis,
    Ac3,
}

/// What becomes of a track's packets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Kept,
    /// Each is changed where it lies.
    InPlace,
    /// Each gives way to one that plays as long, and has a size of its own.
    Resized,
    /// The new packets divide the time otherwise than the old.
    Reframed,
}

#[derive(Clone)]
pub struct ChangedTrack<'a> {
    /// Its place among the audio tracks.
    pub index: usize,
    pub codec: KeptCodec,
    pub method: Method,
    pub packing: Packing,
    pub changes: TrackChanges<'a>,
}

impl<'a> ChangedTrack<'a> {
    pub fn new(index: usize, codec: KeptCodec, channels: usize, changes: TrackChanges<'a>) -> Self {
        let whole = match &changes.list[..] {
            [(change, own)] if own.len() == channels && change.is_steady() => Some(*change),
            _ => None,
        };
        let (method, packing) = match (codec, whole) {
            (KeptCodec::Pcm, _) => (Method::Samples, Packing::InPlace),
            (KeptCodec::Flac | KeptCodec::Alac, _) => (Method::Samples, Packing::Resized),
            (KeptCodec::Opus, Some(_)) => (Method::Header, Packing::Kept),
            (KeptCodec::Mp3 | KeptCodec::Aac, Some(Change { steps: Some(_), .. })) => {
                (Method::Steps, Packing::InPlace)
            }
            (KeptCodec::Vorbis, _) => (Method::Encoded, Packing::Reframed),
            _ => (Method::Encoded, Packing::Resized),
        };
        Self { index, codec, method, packing, changes }
    }

    pub fn is_repacked(&self) -> bool {
        matches!(self.packing, Packing::Resized | Packing::Reframed)
    }
}

#[derive(Clone, Default)]
pub struct Scope<'a> {
    pub tracks: Vec<ChangedTrack<'a>>,
    /// The claims about the level have become stale.
    pub drops_claims: bool,
}

impl Scope<'_> {
    /// Returns true if bytes of the file may move.
    pub fn resizes(&self) -> bool {
        self.tracks.iter().any(ChangedTrack::is_repacked)
    }

    /// Returns the place in [`Self::tracks`] of the audio track with this index.
    pub fn place_of(&self, index: usize) -> Option<usize> {
        self.tracks.iter().position(|track| track.index == index)
    }
}
