//! WAV, AIFF and CAF.

use super::fields::Form;
use super::setups;
use super::walk::Walk;
use crate::FileError;
use crate::container::bext;
use crate::container::caf::CAF;
use crate::container::chunks::{Chunk, Framing, IFF, RIFF};
use crate::container::wav::{self, WAVE_64};
use crate::copy::claims::chunks;
use crate::copy::scope::KeptCodec;
use crate::copy::sound::Renewal;
use crate::copy::splices::Splice;
use crate::io::bytes::Endian::{self, Big, Little};
use std::ops::Range;

/// Returns where the last chunk ends.
pub fn walk(walk: &mut Walk, start: u64) -> Result<u64, FileError> {
    let mark = walk.source.bytes_at(start..start + 4)?;
    let (framing, first_chunk, filler) = match &mark[..] {
        b"riff" => (WAVE_64, 40, b"junk"),
        b"RIFX" => (IFF, 12, b"JUNK"),
        b"FORM" => (IFF, 12, b"FLLR"),
        b"caff" => (CAF, 8, b"free"),
        _ => (RIFF, 12, b"JUNK"),
    };
    let (all, data) = find_chunks(walk, framing, start + first_chunk)?;
    let place_of = |chunk: &Chunk| chunk.start - framing.header_bytes as u64..chunk.start + chunk.size;
    for chunk in all.iter().filter(|chunk| chunks::may_hold_claims(&chunk.id)) {
        walk.clean(place_of(chunk), |bytes| chunks::clean(bytes, framing.header_bytes, filler))?;
    }
    if mark == b"caff" && walk.scope.resizes() {
        caf_tables(walk, &all)?;
    } else if matches!(&mark[..], b"RIFF" | b"RIFX" | b"RF64" | b"BW64") {
        wav_header(walk, start, framing.endian, &all, data)?;
    }
    Ok(all.last().map_or(start, |last| place_of(last).end))
}

/// Returns the whole chunks, and the audio's with the size that it really has.
fn find_chunks(walk: &mut Walk, framing: Framing, first: u64) -> Result<(Vec<Chunk>, Chunk), FileError> {
    let (mut all, length) = (Vec::new(), walk.length());
    walk.source.go_to(first)?;
    let mut data = loop {
        let chunk =
            framing.peek(&mut walk.source)?.ok_or_else(|| FileError::damaged("it has no chunk of audio"))?;
        if matches!(&chunk.id, b"data" | b"SSND") {
            break chunk;
        }
        all.push(chunk);
        framing.go_past(&mut walk.source, chunk)?;
    };
    // The stated size can be a mark for one that is too large, or that was not known.
    let stated_end = data.start.saturating_add(data.size).min(length);
    data.size = walk.anatomy.sound.last().map_or(stated_end, |sound| sound.end) - data.start;
    all.push(data);
    walk.source.go_to(data.start + data.size)?;
    framing.walk_tail(&mut walk.source, |_, chunk| {
        all.extend(Some(chunk).filter(|chunk| chunk.start.saturating_add(chunk.size) <= length));
        Ok(())
    })?;
    Ok((all, data))
}

fn caf_tables(walk: &mut Walk, all: &[Chunk]) -> Result<(), FileError> {
    const PACKET_TABLE_HEADER_BYTES: u64 = 24;
    for chunk in all {
        let (size_place, body) = (chunk.start - 8..chunk.start, chunk.start..chunk.start + chunk.size);
        let stated_end =
            chunk.start.checked_add(Big.number(&walk.source.bytes_at(size_place.clone())?, 0, 8)?);
        stated_end
            .into_iter()
            .for_each(|end| walk.pointer(size_place.clone(), Form::Unsigned, chunk.start, end));
        match &chunk.id {
            b"kuki" if walk.scope.tracks[0].codec == KeptCodec::Alac => setups::alac(walk, body, 0)?,
            b"pakt" if chunk.size > PACKET_TABLE_HEADER_BYTES => {
                let has_frames =
                    Big.number(&walk.source.bytes_at(all[0].start..all[0].start + 24)?, 20, 4)? == 0;
                packet_table(walk, body.start + PACKET_TABLE_HEADER_BYTES..body.end, has_frames);
            }
            _ => {}
        }
    }
    Ok(())
}

/// Each number has seven bits a byte, and its last byte has the top bit clear.
fn packet_table(walk: &mut Walk, place: Range<u64>, has_frames: bool) {
    let coded = |number: u32| {
        let groups = (0..(u32::BITS - number.leading_zeros()).div_ceil(7).max(1)).rev();
        groups.map(move |group| (number >> (7 * group)) as u8 & 0x7f | if group > 0 { 0x80 } else { 0 })
    };
    walk.table(place, 0, move |renewal: Option<&Renewal>| {
        let packets = renewal.iter().flat_map(|renewal| &renewal.packets);
        packets
            .flat_map(|packet| [packet.bytes, packet.frames].into_iter().take(1 + usize::from(has_frames)))
            .flat_map(coded)
            .collect()
    });
}

/// Adds a `bext` chunk if there is none. Sizes that the writer left open are filled in, since many programs read no
/// audio without them.
fn wav_header(
    walk: &mut Walk,
    start: u64,
    endian: Endian,
    all: &[Chunk],
    data: Chunk,
) -> Result<(), FileError> {
    let in_32_bits = |size: u64| {
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        if endian == Big { size.to_be_bytes() } else { size.to_le_bytes() }.to_vec()
    };
    let find = |id: &[u8; 4]| all.iter().find(|chunk| &chunk.id == id);
    let (ds64, mut added_bytes) = (find(b"ds64").filter(|chunk| chunk.size >= 24), 0);
    match find(b"bext") {
        Some(chunk) if chunk.size >= bext::VALUES_AT as u64 + 10 => {
            walk.anatomy.bext_end = Some(chunk.start + bext::FIXED_BYTES as u64);
            if !walk.scope.drops_claims {
                let mut body =
                    walk.source.bytes_at(chunk.start..chunk.start + bext::VALUES_AT as u64 + 10)?;
                bext::unset_loudness(&mut body);
                walk.overwrite(chunk.start, body);
            }
        }
        None if ds64.is_some() || walk.length() < u64::from(u32::MAX) - 1024 => {
            let (chunk, at) = (
                [b"bext".to_vec(), in_32_bits(bext::FIXED_BYTES as u64), bext::blank(0)].concat(),
                data.start - 8,
            );
            added_bytes = chunk.len() as u64;
            walk.anatomy.mends.push(Splice::of(at..at, chunk));
            walk.anatomy.bext_end = Some(at);
        }
        _ => {}
    }
    let mut stated = |place: Range<u64>, endian: Endian| {
        endian.number(&walk.source.bytes_at(place.clone())?, 0, (place.end - place.start) as usize)
    };
    let mut short_bytes = stated(start + 4..start + 8, endian)?;
    let mut long_bytes = ds64.map_or(Ok(0), |chunk| stated(chunk.start..chunk.start + 8, Little))?;
    if let Some(frame_bytes) = wav::frame_bytes_if_size_is_open(&mut walk.source.twin_at(start)?)? {
        long_bytes = walk.length() - start - 8;
        // RF64 has a mark in place of each short size.
        short_bytes = if ds64.is_some() { u64::MAX } else { long_bytes };
        walk.overwrite(data.start - 4, in_32_bits(if ds64.is_some() { u64::MAX } else { data.size }));
        if let Some(chunk) = ds64 {
            walk.overwrite(
                chunk.start + 8,
                [data.size, data.size / frame_bytes].map(u64::to_le_bytes).concat(),
            );
        }
    }
    walk.overwrite(start + 4, in_32_bits(short_bytes.saturating_add(added_bytes)));
    if let Some(chunk) = ds64 {
        walk.overwrite(chunk.start, long_bytes.saturating_add(added_bytes).to_le_bytes().to_vec());
    }
    Ok(())
}
