//! The tags of an MP4 or a MOV. ffmpeg drops those that it does not know, so the original's boxes replace its own.

use super::is_stale;
use crate::FileError;
use crate::container::mp4::boxes::BoxPlace;
use crate::copy::draft::write_at;
use crate::copy::{CopyError, Draft};
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use memchr::memmem;
use std::fs::File;

/// Returns the place of the `moov` box, and its body.
fn movie(mut source: Source) -> Result<(u64, Vec<u8>), FileError> {
    let (mut position, length) = (0, source.length().unwrap_or(0));
    while let Some(place) = BoxPlace::at(&mut source, position, length)? {
        if &place.kind == b"moov" {
            return Ok((place.header_start, place.body(&mut source)?));
        }
        position = place.end;
    }
    Err(FileError::damaged("it has no moov box"))
}

fn boxes(mut body: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let size = Big.number(body, 0, 4).ok().filter(|&size| size >= 8)?;
        let (first, rest) = body.split_at_checked(size as usize)?;
        body = rest;
        Some(first)
    })
}

fn holds_tags(whole_box: &&[u8]) -> bool {
    matches!(&whole_box[4..8], b"udta" | b"meta")
}

/// iTunes's own kind of tag becomes free space. QuickTime's are numbered in a list of names, so only the name goes.
fn drop_stale(tags: &mut [u8]) {
    for kind in [b"----", b"mdta"] {
        for at in Vec::from_iter(memmem::find_iter(tags, kind).filter(|&at| at >= 4)) {
            let size = Big.number(tags, at - 4, 4).unwrap_or(0) as usize;
            let Some(item) = tags.get_mut(at - 4..at - 4 + size).filter(|item| item.len() > 8) else {
                continue;
            };
            if kind == b"mdta" && size < 256 && is_stale(item) {
                item[8..].fill(b'_');
            } else if kind == b"----"
                && boxes(&item[8..]).any(|part| &part[4..8] == b"name" && is_stale(part))
            {
                item[4..8].copy_from_slice(b"free");
                item[8..].fill(0);
            }
        }
    }
}

/// The draft must end with its `moov`, so that no sample moves when that grows.
pub fn transplant(original: Source, draft: &Draft) -> Result<(), CopyError> {
    let (_, of_original) = movie(original)?;
    let (start, of_draft) = movie(Source::file(File::open(draft.path())?)?)?;
    let mut tags = Vec::from_iter(boxes(&of_original).filter(holds_tags)).concat();
    drop_stale(&mut tags);
    let body =
        [Vec::from_iter(boxes(&of_draft).filter(|whole_box| !holds_tags(whole_box))).concat(), tags].concat();
    let output = draft.open()?;
    output.set_len(start)?;
    Ok(write_at(&output, start, &[&(body.len() as u32 + 8).to_be_bytes()[..], b"moov", &body].concat())?)
}
