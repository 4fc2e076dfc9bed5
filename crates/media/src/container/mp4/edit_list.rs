//! Which of a track's frames are to be played.

use super::boxes::{BoxPlace, embedded};
use crate::FileError;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::timing::edited::Edit;
use crate::timing::itunes::{self, Gapless};

/// The frames in one unit of each of the two clocks that an edit is given in.
#[derive(Clone, Copy)]
pub struct Clocks {
    pub frames_per_track_unit: f64,
    pub frames_per_movie_unit: f64,
}

/// Reads the edit from the body of `elst`. `track_frames` is the whole track's length.
pub fn read(list: &[u8], clocks: Clocks, track_frames: u64) -> Result<Option<Edit>, FileError> {
    let width = if list.first() == Some(&1) { 8 } else { 4 };
    let entries = list.get(8..).unwrap_or_default().chunks_exact(2 * width + 4);
    // An entry whose start is -1 only delays the track.
    let mut edits = entries.filter(|entry| entry[width] < 0x80);
    let Some(edit) = edits.next() else { return Ok(None) };
    if edits.next().is_some() {
        return Err(FileError::foreign("an MP4 track with several edits"));
    }
    let skip_frames = (Big.number(edit, width, width)? as f64 * clocks.frames_per_track_unit).round() as u64;
    let frames = Big.number(edit, 0, width)? as f64 * clocks.frames_per_movie_unit;
    // The edit's length is rounded to the movie's coarse clock; the track's own is exact.
    let cuts_the_end = frames > 0.0
        && frames + clocks.frames_per_movie_unit <= track_frames.saturating_sub(skip_frames) as f64;
    Ok(Some(Edit { skip_frames, keep_frames: cuts_the_end.then_some(frames.round() as u64) }))
}

pub fn from_itunes(moov: BoxPlace, source: &mut Source) -> Result<Option<Edit>, FileError> {
    let Some(tags) = moov.find(source, "udta/meta/ilst")? else { return Ok(None) };
    for tag in tags.all(source, b"----")? {
        let body = tag.body(source)?;
        if embedded(&body, b"name").is_some_and(|name| name.ends_with(itunes::NAME)) {
            let value = embedded(&body, b"data").and_then(|data| data.get(8..)).unwrap_or_default();
            let edit = |tag: Gapless| Edit { skip_frames: tag.delay_frames, keep_frames: tag.frames };
            return Ok(Gapless::parse(value).map(edit));
        }
    }
    Ok(None)
}

/// Returns how long the empty edits at the head of the list delay the track, on the movie's clock.
pub fn delay_units(list: &[u8]) -> u64 {
    let width = if list.first() == Some(&1) { 8 } else { 4 };
    let entries = list.get(8..).unwrap_or_default().chunks_exact(2 * width + 4);
    let empty = entries.take_while(|entry| entry[width] >= 0x80);
    empty.filter_map(|entry| Big.number(entry, 0, width).ok()).fold(0, u64::saturating_add)
}
