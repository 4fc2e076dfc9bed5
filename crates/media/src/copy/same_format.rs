//! A copy of a WAV or an AIFF in which only the samples differ, and a WAV's stated loudness.

use super::requantise::Requantiser;
use super::{Draft, Watch};
use crate::bext;
use crate::bytes::Endian;
use crate::pcm_place::{PcmPlace, WavPlaces};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

const BLOCK_FRAMES: u64 = 8192;
const CHUNK_HEADER_BYTES: u64 = 8;

/// What of a file's samples to change.
pub struct Change<'a> {
    pub frames: u64,
    /// The channels to change, from 0. The others stay as they are.
    pub channels: &'a [usize],
    pub gain_db: f64,
    pub seed: u64,
}

pub fn in_same_format(
    original: &Path,
    place: &PcmPlace,
    change: &Change,
    folder: &Path,
    watch: Watch,
) -> io::Result<Draft> {
    let (mut input, mut draft) = (File::open(original)?, Draft::new(folder)?);
    let length = input.metadata()?.len();
    let mut bext_start = None;
    let mut added_bytes = 0;
    match &place.wav {
        Some(wav @ WavPlaces { bext: None, .. }) if has_room_for_bext(wav, length) => {
            // The new chunk goes just before the audio's own.
            io::copy(&mut (&input).take(place.start - CHUNK_HEADER_BYTES), &mut draft.file())?;
            let body = bext::blank(0);
            draft
                .file()
                .write_all(&[&b"bext"[..], &size_bytes(body.len() as u32, wav.endian), &body].concat())?;
            bext_start = Some(place.start);
            added_bytes = CHUNK_HEADER_BYTES + body.len() as u64;
        }
        Some(WavPlaces { bext: Some(body), .. })
            if body.end.min(length) >= body.start + bext::VALUES_AT as u64 + 10 =>
        {
            bext_start = Some(body.start);
        }
        _ => {}
    }
    let rest_of_header = place.start - input.stream_position()?;
    io::copy(&mut (&input).take(rest_of_header), &mut draft.file())?;
    copy_samples(&mut input, place, change, &mut draft, watch)?;
    io::copy(&mut input, &mut draft.file())?;
    if let Some(wav) = place.wav.as_ref().filter(|_| added_bytes > 0) {
        grow_stated_size(&mut input, wav, added_bytes, &draft)?;
    }
    if let Some(start) = bext_start {
        draft.has_bext_at(start)?;
    }
    Ok(draft)
}

fn has_room_for_bext(wav: &WavPlaces, length: u64) -> bool {
    wav.ds64.is_some() || length < u64::from(u32::MAX) - 1024
}

fn size_bytes(size: u32, endian: Endian) -> [u8; 4] {
    if endian == Endian::Big { size.to_be_bytes() } else { size.to_le_bytes() }
}

fn grow_stated_size(input: &mut File, wav: &WavPlaces, added_bytes: u64, draft: &Draft) -> io::Result<()> {
    let mut stated = |position: u64, width: usize| {
        let mut bytes = [0; 8];
        input.seek(io::SeekFrom::Start(position))?;
        input.read_exact(&mut bytes[..width])?;
        io::Result::Ok(wav.endian.number(&bytes, 0, width).unwrap_or(0))
    };
    if let Some(ds64) = &wav.ds64 {
        draft.write_at(ds64.start, &stated(ds64.start, 8)?.saturating_add(added_bytes).to_le_bytes())?;
    }
    // A size that was left open stays so.
    let size = (stated(4, 4)? as u32).saturating_add(added_bytes as u32);
    draft.write_at(4, &size_bytes(size, wav.endian))
}

fn copy_samples(
    input: &mut File,
    place: &PcmPlace,
    change: &Change,
    draft: &mut Draft,
    watch: Watch,
) -> io::Result<()> {
    let width = place.coding.width().map_err(|error| io::Error::other(error.to_string()))?;
    let mut requantiser =
        Requantiser::new(place.coding, place.valid_bits, place.channels, change.gain_db, change.seed);
    // With no gain there is nothing to dither.
    let channels = if change.gain_db == 0.0 { &[] } else { change.channels };
    let mut block = Vec::new();
    for first in (0..change.frames).step_by(BLOCK_FRAMES as usize) {
        watch(first)?;
        block.resize(BLOCK_FRAMES.min(change.frames - first) as usize * place.channels * width, 0);
        input.read_exact(&mut block)?;
        for (frame, bytes) in (first..).zip(block.chunks_exact_mut(place.channels * width)) {
            for &channel in channels {
                let bytes = &mut bytes[channel * width..][..width];
                requantiser.write(requantiser.read(bytes), channel, frame, bytes);
            }
        }
        draft.file().write_all(&block)?;
    }
    draft.overload = requantiser.overload;
    Ok(())
}
