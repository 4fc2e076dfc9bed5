//! What a measurement is judged by.

use super::UnknownPeak;
use crate::delivery::Spec;
use crate::delivery::album_track::AlbumTrack;
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::Findings;
use loudline_analysis::time::{HostClock, ShownClock, Stretch, Timebase};
use loudline_analysis::timeline::Slices;
use loudline_analysis::timeline::dialogue::Gate;
use loudline_media::{Start, StoredLoudness};

/// What to make of a measurement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criteria {
    pub specs: Vec<Spec>,
    /// Warnings and broken advice fail.
    pub is_strict: bool,
    /// The programme, if it is not simply all that was played.
    pub range: Option<Slices>,
    pub dialogue: Option<Gate>,
    pub findings: Findings,
    /// Each is a name and a value that the user gave.
    pub labels: Vec<[String; 2]>,
    /// The part of a host's time that was measured, and what the host skipped inside it.
    pub host_span: Option<Stretch<HostClock>>,
    pub skipped: Vec<Stretch<HostClock>>,
    /// Gaps that the timeline may not show. The findings give their causes.
    pub unheard: Vec<Stretch<ShownClock>>,
    /// The findings already give the cause of any gap inside these.
    pub explained_gaps: Vec<Stretch>,
    pub unknown_peaks: Vec<UnknownPeak>,
    pub timebase: Timebase,
    /// The loudness that the file's metadata states for this same audio.
    pub stored_loudness: Option<StoredLoudness>,
    /// Only a file has these two.
    pub start: Option<Start>,
    pub encoding: Option<Encoding>,
    /// No more audio will come, as it may in a host. Only then can a sound of under 400 ms be judged.
    pub is_complete: bool,
    /// The end is that of a range inside a file, or of an album's inner track.
    pub goes_on_after_its_end: bool,
    /// These two are set only for an album.
    pub loudest_track_lufs: Option<f64>,
    pub tracks: Vec<AlbumTrack>,
}
