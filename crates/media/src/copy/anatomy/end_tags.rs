//! The ID3 and APE tags that can lie before or after any file, and between the parts of one.

use super::fields::Form;
use super::walk::Walk;
use crate::FileError;
use crate::container::id3::{HEADER_BYTES, Id3Tag};
use crate::copy::claims::{ape, id3};
use crate::copy::splices::Splice;
use crate::io::bytes::Endian::Big;
use std::ops::Range;

pub fn walk(walk: &mut Walk, place: Range<u64>) -> Result<(), FileError> {
    let (bytes, has_audio_moved) = (walk.source.bytes_at(place.clone())?, walk.scope.resizes());
    let mut end = 0;
    for at in memchr::memmem::find_iter(&bytes, b"ID3") {
        let Some(tag) = Some(at).filter(|&at| at >= end).and_then(|at| Id3Tag::parse(&bytes[at..])) else {
            continue;
        };
        end = at + HEADER_BYTES + tag.stated_bytes;
        let start = place.start + at as u64;
        let cleaned = walk.clean(start..place.start + end as u64, |tag| id3::clean(tag, has_audio_moved))?;
        Id3Tag::parse(&cleaned).iter().for_each(|tag| chapters(walk, tag, start));
    }
    for (old, tag) in ape::without_claims(&bytes).filter(|_| walk.scope.drops_claims) {
        walk.anatomy
            .mends
            .push(Splice::of(place.start + old.start as u64..place.start + old.end as u64, tag));
    }
    Ok(())
}

/// After its name and its times, a chapter may give its start and its end in bytes from the start of the file.
fn chapters(walk: &mut Walk, tag: &Id3Tag, tag_start: u64) {
    for frame in tag.frames().filter(|frame| frame.id == b"CHAP") {
        let offsets_at = memchr::memchr(0, &frame.fields).unwrap_or(0) + 9;
        for at in [offsets_at, offsets_at + 4] {
            let offset =
                Big.number(&frame.fields, at, 4).ok().filter(|&offset| offset > 0 && offset <= walk.length());
            match (offset, frame.fields_at) {
                (Some(offset), Some(fields_at)) => {
                    let start = tag_start + (HEADER_BYTES + fields_at + at) as u64;
                    walk.pointer(start..start + 4, Form::Unsigned, 0, offset);
                }
                (Some(_), None) => {
                    walk.anatomy.immovable = Some("the chapters in its unsynchronised ID3 tag")
                }
                (None, _) => {}
            }
        }
    }
}
