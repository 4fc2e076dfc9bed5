//! What is known of an input besides its measurement. Whoever fed the engine says it.

use super::{Extras, OtherMeters, UnknownPeak};
use crate::delivery::album_track::AlbumTrack;
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::Findings;
use loudline_analysis::time::{FileClock, HostClock, ShownClock, Stretch, Timebase};
use loudline_media::{Origin, StoredLoudness};

#[derive(Clone, Default, PartialEq)]
pub struct Facts {
    pub findings: Findings,
    pub timebase: Timebase,
    pub meters: OtherMeters,
    /// The exact length. The plugin gives none.
    pub frames: Option<u64>,
    /// No more audio will come, as it may in a host. Only then can a sound of under 400 ms be judged.
    pub is_complete: bool,
    /// The part of a host's time that was measured, and what the host skipped inside it.
    pub host_span: Option<Stretch<HostClock>>,
    pub skipped: Vec<Stretch<HostClock>>,
    /// Gaps that the timeline may not show. The findings give their causes.
    pub unheard: Vec<Stretch<ShownClock>>,
    /// The findings already give the cause of any gap inside these.
    pub explained_gaps: Vec<Stretch>,
    pub unknown_peaks: Vec<UnknownPeak>,
    /// Only a file has these.
    pub origin: Option<Origin>,
    pub encoding: Option<Encoding>,
    pub extras: Extras,
    /// The findings about the file that this one is a corrected copy of.
    pub of_original: Findings,
    /// The part of the file that was asked for.
    pub file_range: Option<Stretch<FileClock>>,
    /// The loudness that the file's metadata states for this same audio.
    pub stored_loudness: Option<StoredLoudness>,
    /// The end is that of a range inside a file, or of an album's inner track.
    pub goes_on_after_its_end: bool,
    /// Only an album has these two.
    pub loudest_track_lufs: Option<f64>,
    pub tracks: Vec<AlbumTrack>,
}
