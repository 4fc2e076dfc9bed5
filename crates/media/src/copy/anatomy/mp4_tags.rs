//! The claims in an MP4's boxes. One that is all claim becomes free space.

use super::walk::Walk;
use crate::FileError;
use crate::container::mp4::boxes::{BoxPlace, embedded};
use crate::copy::claims::{id3, is_claim, xml};
use crate::io::bytes::Endian::Big;

const XMP_UUID: &[u8] = b"\xbe\x7a\xcf\xcb\x97\xa9\x42\xe8\x9c\x71\x99\x94\x91\xe3\xaf\xac";

/// `place` is a box of the movie as a whole, or of a track that changes.
pub fn walk(walk: &mut Walk, place: BoxPlace) -> Result<(), FileError> {
    let body = place.start..place.end;
    match &place.kind {
        b"ludt" => free(walk, place.header_start, place.end),
        b"XMP_" => walk.clean(body, xml::clean).map(drop),
        b"uuid" if walk.source.bytes_at(place.start..place.start + 16)? == XMP_UUID => {
            walk.clean(body, xml::clean).map(drop)
        }
        // A version and a language come before the tag.
        b"ID32" => walk.clean(place.start + 6..place.end, |tag| id3::clean(tag, false)).map(drop),
        b"meta" => items(walk, place),
        _ => Ok(()),
    }
}

fn free(walk: &mut Walk, start: u64, end: u64) -> Result<(), FileError> {
    let to_free_space = |bytes: &mut [u8]| {
        bytes.fill(0);
        bytes[..4].copy_from_slice(b"free");
    };
    walk.clean(start + 4..end, to_free_space).map(drop)
}

/// An item of iTunes's own kind has its name in it. QuickTime's are numbered in a list of names, where each must stay.
fn items(walk: &mut Walk, meta: BoxPlace) -> Result<(), FileError> {
    let mut numbers = Vec::new();
    if let Some(keys) = meta.find(&mut walk.source, "keys")? {
        for (number, key) in
            (1..).zip((BoxPlace { start: keys.start + 8, ..keys }).children(&mut walk.source)?)
        {
            if is_claim(&key.body(&mut walk.source)?) {
                walk.clean(key.start..key.end, |name| name.fill(b'_'))?;
                numbers.push(number);
            }
        }
    }
    let Some(list) = meta.find(&mut walk.source, "ilst")? else { return Ok(()) };
    let mut start = list.start;
    while let header = walk.source.bytes_at(start..list.end.min(start + 8))?
        && let (Ok(size @ 8..), Ok(kind)) = (Big.number(&header, 0, 4), Big.number(&header, 4, 4))
        && start + size <= list.end
    {
        let is_named_so = header.ends_with(b"----")
            && embedded(&walk.source.bytes_at(start + 8..start + size)?, b"name").is_some_and(is_claim);
        if is_named_so || numbers.contains(&kind) {
            free(walk, start, start + size)?;
        }
        start += size;
    }
    Ok(())
}
