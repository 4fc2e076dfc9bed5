//! What a container is found to hold.

use super::bext::StoredLoudness;
use super::pcm_place::PcmPlace;
use super::track::Track;
use crate::Start;
use loudline_analysis::findings::Findings;

#[derive(Default)]
pub struct Contents {
    pub tracks: Vec<Track>,
    /// The findings about the file as a whole.
    pub findings: Findings,
    pub stored_loudness: Option<StoredLoudness>,
    pub start: Option<Start>,
    /// This is set if a copy can keep everything but the samples.
    pub pcm_place: Option<PcmPlace>,
    /// The program that decodes the tracks, if Loudline does not.
    pub decoder: Option<String>,
}

impl From<Vec<Track>> for Contents {
    fn from(tracks: Vec<Track>) -> Self {
        Self { tracks, ..Self::default() }
    }
}

impl From<Track> for Contents {
    fn from(track: Track) -> Self {
        vec![track].into()
    }
}
