//! The chunks of a WAV or an AIFF. They are mended in place, so nothing in the file moves.

use super::id3;
use crate::container::chunks::{Chunk, IFF, RIFF};
use crate::container::tags;
use crate::container::wav::WAVE_64;
use crate::copy::draft::write_at;
use crate::copy::{CopyError, Draft};
use crate::io::source::Source;
use memchr::memmem;
use std::fs::File;
use std::ops::Range;

/// These hold peak overviews, checksums and gains.
const STALE_CHUNKS: [&[u8; 4]; 7] = [b"levl", b"PEAK", b"MD5 ", b"ovwf", b"LGWV", b"DGDA", b"rgad"];

/// These are iXML's loudness, its copy of the `bext`, the game industry's fields in it, and ADM's loudness.
const STALE_ELEMENTS: [&str; 11] = [
    "LOUDNESS",
    "BWF_LOUDNESS_VALUE",
    "BWF_LOUDNESS_RANGE",
    "BWF_MAX_TRUE_PEAK_LEVEL",
    "BWF_MAX_MOMENTARY_LOUDNESS",
    "BWF_MAX_SHORT_TERM_LOUDNESS",
    "loudness",
    "loudnessRange",
    "maxPeak",
    "rmsPower",
    "loudnessMetadata",
];

/// `data` is where the samples lie in the draft.
pub fn drop_stale(draft: &Draft, data: &Range<u64>) -> Result<(), CopyError> {
    let (output, mut source) = (draft.open()?, Source::file(File::open(draft.path())?)?);
    write_at(&output, 0, &id3::leading(&mut source)?)?;
    tags::skip_all(&mut source)?;
    let (framing, first_chunk, filler) = match source.peek(4)? {
        b"riff" => (WAVE_64, 40, b"junk"),
        b"RIFX" => (IFF, 12, b"JUNK"),
        b"FORM" => (IFF, 12, b"FLLR"),
        _ => (RIFF, 12, b"JUNK"),
    };
    source.skip(first_chunk)?;
    while let Some(mut chunk) = framing.peek(&mut source)? {
        if (chunk.start..=chunk.start.saturating_add(chunk.size)).contains(&data.start) {
            // The audio's stated size can be a mark for one that is too large.
            chunk.size = if chunk.start == data.start { data.end - data.start } else { chunk.size };
        } else if source.length().is_some_and(|length| chunk.start.saturating_add(chunk.size) > length) {
            break;
        } else if STALE_CHUNKS.contains(&&chunk.id) {
            write_at(&output, source.position(), filler)?;
            mend(&source, chunk, &output, |body| body.fill(0))?;
        } else if chunk.id.eq_ignore_ascii_case(b"id3 ") {
            mend(&source, chunk, &output, id3::drop_stale)?;
        } else if matches!(&chunk.id, b"iXML" | b"axml") {
            mend(&source, chunk, &output, |xml| {
                STALE_ELEMENTS.iter().for_each(|name| blank_elements(xml, name))
            })?;
        }
        framing.go_past(&mut source, chunk)?;
    }
    Ok(())
}

fn mend(
    source: &Source,
    chunk: Chunk,
    output: &File,
    change: impl FnOnce(&mut [u8]),
) -> Result<(), CopyError> {
    let mut body = source.twin_at(chunk.start)?.whole(chunk.size)?;
    change(&mut body);
    Ok(write_at(output, chunk.start, &body)?)
}

/// Writes spaces over each element of this name.
fn blank_elements(xml: &mut [u8], name: &str) {
    let (opening, closing) = (format!("<{name}"), format!("</{name}>"));
    for start in Vec::from_iter(memmem::find_iter(xml, &opening)) {
        let rest = &xml[start + opening.len()..];
        let is_whole_name =
            xml[start] == b'<' && rest.first().is_some_and(|next| b"> \t\r\n/".contains(next));
        let Some(tag_end) = memchr::memchr(b'>', rest).filter(|_| is_whole_name) else { continue };
        let length = if rest[..tag_end].ends_with(b"/") {
            Some(tag_end + 1)
        } else {
            memmem::find(rest, closing.as_bytes()).map(|at| at + closing.len())
        };
        if let Some(length) = length {
            xml[start..start + opening.len() + length].fill(b' ');
        }
    }
}
