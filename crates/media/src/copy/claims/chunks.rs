//! The chunks of a WAV, an AIFF or a CAF, in their own file or as FLAC keeps them.

use super::{id3, is_claim, xml};
use crate::container::bext;

/// These hold peak overviews, checksums, gains and a report on the quality.
const CLAIMS: [&[u8]; 10] =
    [b"levl", b"PEAK", b"peak", b"MD5 ", b"ovwf", b"ovvw", b"LGWV", b"DGDA", b"rgad", b"qlty"];
const WITH_XML: [&[u8]; 4] = [b"iXML", b"axml", b"_PMX", b"uuid"];

pub fn may_hold_claims(id: &[u8]) -> bool {
    CLAIMS.contains(&id)
        || WITH_XML.contains(&id)
        || matches!(id, b"id3 " | b"ID3 " | b"info" | b"bext" | b"APPL")
}

/// A chunk that is all claim becomes a `filler`.
pub fn clean(chunk: &mut [u8], header_bytes: usize, filler: &[u8; 4]) {
    let Some((header, body)) = chunk.split_at_mut_checked(header_bytes) else { return };
    match &header[..4] {
        b"id3 " | b"ID3 " => id3::clean(body, false),
        b"bext" => _ = bext::unset_loudness(body),
        b"info" => clean_strings(body),
        b"APPL" if body.starts_with(b"XMP ") => xml::clean(body),
        id if WITH_XML.contains(&id) => xml::clean(body),
        id if CLAIMS.contains(&id) => {
            header[..4].copy_from_slice(filler);
            body.fill(0);
        }
        _ => {}
    }
}

/// CAF has a count, and then that many names and values, each ending in a zero.
fn clean_strings(body: &mut [u8]) {
    let Some((count, strings)) = body.split_first_chunk_mut::<4>() else { return };
    let texts = Vec::from_iter(
        strings.split_inclusive(|&byte| byte == 0).take(2 * u32::from_be_bytes(*count) as usize),
    );
    let kept = Vec::from_iter(texts.chunks(2).filter(|pair| !is_claim(pair[0])).map(<[&[u8]]>::concat));
    if kept.len() < texts.len().div_ceil(2) {
        *count = (kept.len() as u32).to_be_bytes();
        let mut bytes = kept.concat();
        bytes.resize(strings.len(), 0);
        strings.copy_from_slice(&bytes);
    }
}
