//! What each codec needs before its first packet, in whichever container that lies.

use super::fields::Form;
use super::walk::Walk;
use crate::FileError;
use crate::codec::flac::STREAM_INFO_BYTES;
use crate::codec::opus::GAIN_UNITS_PER_DB;
use crate::codec::{CodecSetup, alac, vorbis};
use crate::copy::claims::comments::{self, BLOCK_HEADER_BYTES, IS_LAST_BLOCK};
use crate::copy::sound::Renewal;
use crate::io::bytes::Endian::{self, Big};
use std::ops::Range;

pub const OPUS_GAIN_AT: usize = 16;

fn new_setup(renewal: Option<&Renewal>, part: usize) -> Option<&CodecSetup> {
    renewal?.parts.get(part)?.setup.as_ref()
}

/// `old` is an Opus header from its gain on, after which comes its map of channels.
pub fn opus_tail(old: &[u8], endian: Endian, renewal: Option<&Renewal>, part: usize) -> Vec<u8> {
    let (Some(added_db), Ok(gain)) =
        (renewal.map(|renewal| renewal.header_gain_db), endian.number(old, 0, 2))
    else {
        return Vec::new();
    };
    let gain = (f64::from(gain as i16) + added_db * GAIN_UNITS_PER_DB).round() as i16;
    let gain = if endian == Big { gain.to_be_bytes() } else { gain.to_le_bytes() };
    match new_setup(renewal, part) {
        Some(CodecSetup::Opus { head }) => [&gain, &head[OPUS_GAIN_AT + 2..]].concat(),
        _ => [&gain, &old[2..]].concat(),
    }
}

/// `place` runs from the gain to the header's end.
pub fn opus(walk: &mut Walk, place: Range<u64>, track: usize, endian: Endian) -> Result<(), FileError> {
    let old = walk.source.bytes_at(place.clone())?;
    walk.table(place, track, move |renewal| opus_tail(&old, endian, renewal, 0));
    Ok(())
}

/// Returns the encoder's identification header and its setup header, or two empty ones.
pub fn vorbis_headers(renewal: Option<&Renewal>, part: usize) -> [&[u8]; 2] {
    match new_setup(renewal, part) {
        Some(CodecSetup::Vorbis { headers }) => vorbis::first_and_last(headers).unwrap_or_default(),
        _ => [&[], &[]],
    }
}

/// `place` has the three headers, after their sizes.
pub fn vorbis(walk: &mut Walk, place: Range<u64>, track: usize) -> Result<(), FileError> {
    let headers = walk.source.bytes_at(place.clone())?;
    let [first, last] = vorbis::first_and_last(&headers)?;
    let first_start = place.start + headers.element_offset(&first[0]).unwrap_or(0) as u64;
    let comments = first_start + first.len() as u64..place.end - last.len() as u64;
    walk.table(first_start..comments.start, track, |renewal| vorbis_headers(renewal, 0)[0].to_vec());
    walk.table(comments.end..place.end, track, |renewal| vorbis_headers(renewal, 0)[1].to_vec());
    let padded = |packet: &mut [u8]| {
        let mut cleaned = comments::cleaned(packet);
        cleaned.resize(packet.len(), 0);
        packet.copy_from_slice(&cleaned);
    };
    walk.clean(comments, padded).map(drop)
}

/// The encoder's tuning and the size of its largest packet are renewed.
pub fn alac(walk: &mut Walk, place: Range<u64>, track: usize) -> Result<(), FileError> {
    const TUNING: Range<usize> = 6..12;
    let start = place.end - alac::unwrapped(&walk.source.bytes_at(place.clone())?).len() as u64;
    walk.table(start + TUNING.start as u64..start + TUNING.end as u64 + 4, track, |renewal| {
        let (Some(CodecSetup::Alac { cookie }), Some(renewal)) = (new_setup(renewal, 0), renewal) else {
            return Vec::new();
        };
        let most_bytes = renewal.packets.iter().map(|packet| packet.bytes).max().unwrap_or(0);
        [&alac::unwrapped(cookie)[TUNING], &most_bytes.to_be_bytes()].concat()
    });
    Ok(())
}

/// FLAC's description of a stream has the sizes of its least and its largest frame, and the MD5 of its samples.
pub fn stream_info(old: &[u8], renewal: Option<&Renewal>, part: usize) -> Vec<u8> {
    let part = renewal.and_then(|renewal| renewal.parts.get(part));
    let sizes = Renewal::sizes(renewal, part.map_or(0..0, |part| part.packets.clone()));
    let [least, most] = [sizes.clone().min(), sizes.max()].map(|bytes| bytes.unwrap_or(0).to_be_bytes());
    let Some(old) = old.first_chunk::<STREAM_INFO_BYTES>() else { return old.to_vec() };
    [&old[..4], &least[1..], &most[1..], &old[10..18], &part.map_or([0; 16], |part| part.md5)].concat()
}

/// A FLAC file's seek table counts from its `first_frame`.
pub fn flac_blocks(
    walk: &mut Walk,
    place: Range<u64>,
    track: usize,
    part: usize,
    first_frame: Option<u64>,
) -> Result<(), FileError> {
    const STREAM_INFO: u8 = 0;
    const SEEK_TABLE: u8 = 3;
    const SEEK_POINT_BYTES: usize = 18;
    let mut start = place.start;
    while let header @ &[flags, _, _, _] =
        &walk.source.bytes_at(start..place.end.min(start + BLOCK_HEADER_BYTES as u64))?[..]
    {
        let body_start = start + BLOCK_HEADER_BYTES as u64;
        let end = place.end.min(body_start + Big.number(header, 1, 3)?);
        let body = walk.clean(start..end, comments::clean_block)?.split_off(BLOCK_HEADER_BYTES);
        match (flags & !IS_LAST_BLOCK, first_frame) {
            (STREAM_INFO, _) => {
                walk.table(body_start..end, track, move |renewal| stream_info(&body, renewal, part))
            }
            (SEEK_TABLE, Some(first_frame)) => {
                // A point that is not in use has a sample number of all ones.
                for (at, point) in
                    (body_start + 8..).step_by(SEEK_POINT_BYTES).zip(body.as_chunks::<SEEK_POINT_BYTES>().0)
                {
                    if point[..8] != [0xff; 8] {
                        walk.pointer(
                            at..at + 8,
                            Form::Unsigned,
                            first_frame,
                            first_frame.saturating_add(Big.number(point, 8, 8)?),
                        );
                    }
                }
            }
            _ => {}
        }
        start = if flags & IS_LAST_BLOCK == 0 { end } else { place.end };
    }
    Ok(())
}
