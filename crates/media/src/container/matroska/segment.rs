//! Finds the segment and its tracks.

use super::blocks::Blocks;
use super::ebml::{self, Header, MAX_HEADER_BYTES, SEGMENT, TRACK_ENTRY, TRACKS};
use super::track_entry::TrackEntry;
use crate::container::tags::MAX_STRAY_BYTES;
use crate::contents::Contents;
use crate::io::source::Source;
use crate::timing::late_start;
use crate::track::{Track, check_track_count};
use crate::{FileError, decoded};

/// Leaves the source at the body of the next element with this id, passing over others.
fn find(source: &mut Source, id: u64) -> Result<Header, FileError> {
    loop {
        let header = Header::parse(source.peek(MAX_HEADER_BYTES)?);
        let header = header.ok_or_else(|| FileError::damaged("it has no list of tracks, or is truncated"))?;
        source.skip(header.bytes)?;
        if header.id == id {
            return Ok(header);
        }
        source.skip(header.size.unwrap_or(0))?;
    }
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    let segment = find(&mut source, SEGMENT)?;
    let (start, length) = (source.position(), source.length().unwrap_or(0));
    let end = segment.size.filter(|&size| size > 0).map(|size| start + size);
    if let Some(end) = end.filter(|&end| end > length + MAX_STRAY_BYTES) {
        return Err(FileError::short_of_bytes(end, length));
    }
    let size = find(&mut source, TRACKS)?.size.unwrap_or(0);
    let list = source.whole(size)?;
    let entries = ebml::children(&list, TRACK_ENTRY).map(TrackEntry).filter(TrackEntry::is_audio);
    let entries: Vec<_> = entries.collect();
    check_track_count(entries.len())?;
    let mut tracks = Vec::new();
    for entry in entries {
        let blocks = Blocks::new(source.twin_at(start)?, entry.number(), end);
        let track = entry.part().map_or_else(Track::unreadable, |part| decoded::track(part, blocks));
        let late_s = Blocks::new(source.twin_at(start)?, entry.number(), end).late_s();
        tracks.push(late_start::delayed(Track { title: entry.name(), ..track }, late_s));
    }
    let frame_rate = ebml::children(&list, TRACK_ENTRY).find_map(|entry| TrackEntry(entry).frame_rate());
    Ok(Contents { frame_rate, ..tracks.into() })
}
