//! What a container is found to hold.

use super::track::Track;
use crate::container::bext::StoredLoudness;
use crate::layout::role::Role;
use crate::{FileError, Start};
use loudline_analysis::findings::{Detail, Findings};
use loudline_analysis::time::timecode::FrameRate;

#[derive(Default)]
pub struct Contents {
    /// The container's name in reports. It is empty for MPEG audio that has none.
    pub container: String,
    pub tracks: Vec<Track>,
    /// The findings about the file as a whole.
    pub findings: Findings,
    pub stored_loudness: Option<StoredLoudness>,
    pub start: Option<Start>,
    /// The rate of its picture, or the one that its metadata gives for timecode.
    pub frame_rate: Option<FrameRate>,
    pub is_loop: bool,
    /// The bits of each sample that a WAV or an AIFF says that it uses. They can be fewer than its bytes hold.
    pub valid_bits: Option<u64>,
    /// The program that decodes the tracks, if Loudline does not.
    pub decoder: Option<String>,
}

impl Contents {
    /// Corrects what ffmpeg found by what our own reader knows of the same container.
    pub fn correct_by(&mut self, own: Self) {
        self.findings.include(&own.findings.obstacles());
        self.start = own.start.or(self.start);
        self.frame_rate = own.frame_rate.or(self.frame_rate);
        let have_the_same_tracks = own.tracks.len() == self.tracks.len();
        for (index, own) in own.tracks.into_iter().enumerate() {
            match (own.reader, self.tracks.get_mut(index).filter(|_| have_the_same_tracks)) {
                (Err(cause @ FileError::Unsupported(_)), Some(track)) => track.reader = Err(cause),
                (Err(cause @ FileError::Unsupported(_)), None) => {
                    self.findings.add(Detail::UnreadableTrack { track: index, cause: cause.reason() })
                }
                (_, Some(track)) if own.pcm_roles.iter().any(|&role| role != Role::Unnamed) => {
                    track.format = track.format.clone().named(own.pcm_roles)
                }
                _ => {}
            }
        }
    }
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
