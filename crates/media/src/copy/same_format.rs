//! A copy of a WAV or an AIFF in which only the samples differ, and what the file says of their level.

use super::draft::{copy_bytes, open_input, write_at};
use super::requantise::Requantiser;
use super::{Change, CopyError, Draft, Watch, tags};
use crate::container::bext;
use crate::container::pcm_place::{PcmPlace, WavPlaces};
use crate::io::bytes::Endian;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

const BLOCK_FRAMES: u64 = 8192;
const CHUNK_HEADER_BYTES: u64 = 8;

pub fn in_same_format(
    original: &Path,
    place: &PcmPlace,
    change: &Change,
    folder: &Path,
    watch: Watch,
) -> Result<Draft, CopyError> {
    let ((input, length), (mut draft, mut output)) = (open_input(original)?, Draft::new(folder)?);
    let (mut bext_start, mut added_bytes) = (None, 0);
    copy_bytes(&input, place.start - CHUNK_HEADER_BYTES, &output)?;
    match &place.wav {
        Some(wav @ WavPlaces { bext: None, .. }) if has_room_for_bext(wav, length) => {
            // The new chunk goes just before the audio's own.
            let body = bext::blank(0);
            output.write_all(&[&b"bext"[..], &size_bytes(body.len() as u32, wav.endian), &body].concat())?;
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
    copy_bytes(&input, CHUNK_HEADER_BYTES, &output)?;
    let mut requantiser = Requantiser::new(place.coding, place.valid_bits, place.channels, change.seed);
    let data_bytes = change.frames * (place.channels * requantiser.width) as u64;
    copy_samples(&input, place.channels, change, &mut requantiser, &output, watch)?;
    draft.overload = requantiser.overload;
    copy_bytes(&input, length.saturating_sub(place.start + data_bytes), &output)?;
    let data = place.start + added_bytes..place.start + added_bytes + data_bytes;
    match &place.wav {
        Some(wav) if wav.is_size_open => state_sizes(wav, &data, change.frames, &output)?,
        Some(wav) if added_bytes > 0 => grow_stated_size(&input, wav, added_bytes, &output)?,
        _ => {}
    }
    if !change.is_nothing() {
        tags::chunks::drop_stale(&draft, &data)?;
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

/// Fills in the sizes that the original's writer left open, since many programs read no audio without them.
fn state_sizes(wav: &WavPlaces, data: &std::ops::Range<u64>, frames: u64, output: &File) -> io::Result<()> {
    let (riff_bytes, data_bytes) =
        (output.metadata()?.len() - wav.origin - CHUNK_HEADER_BYTES, data.end - data.start);
    let in_32_bits = |bytes: u64| {
        size_bytes(u32::try_from(bytes).ok().filter(|_| wav.ds64.is_none()).unwrap_or(u32::MAX), wav.endian)
    };
    if let Some(ds64) = wav.ds64.as_ref().filter(|body| body.end - body.start >= 24) {
        write_at(output, ds64.start, &[riff_bytes, data_bytes, frames].map(u64::to_le_bytes).concat())?;
    }
    write_at(output, wav.origin + 4, &in_32_bits(riff_bytes))?;
    write_at(output, data.start - 4, &in_32_bits(data_bytes))
}

fn grow_stated_size(
    mut input: &File,
    wav: &WavPlaces,
    added_bytes: u64,
    output: &File,
) -> Result<(), CopyError> {
    let mut stated = |position: u64, width: usize| {
        let mut bytes = [0; 8];
        input
            .seek(io::SeekFrom::Start(position))
            .and_then(|_| input.read_exact(&mut bytes[..width]))
            .map_err(CopyError::of_input)?;
        Ok::<_, CopyError>(wav.endian.number(&bytes, 0, width).unwrap_or(0))
    };
    if let Some(ds64) = &wav.ds64 {
        write_at(output, ds64.start, &stated(ds64.start, 8)?.saturating_add(added_bytes).to_le_bytes())?;
    }
    // RF64's mark in place of a size stays.
    let size = (stated(wav.origin + 4, 4)? as u32).saturating_add(added_bytes as u32);
    Ok(write_at(output, wav.origin + 4, &size_bytes(size, wav.endian))?)
}

fn copy_samples(
    mut input: &File,
    channels: usize,
    change: &Change,
    requantiser: &mut Requantiser,
    mut output: &File,
    watch: Watch,
) -> Result<(), CopyError> {
    let (width, mut block) = (requantiser.width, Vec::new());
    for first in (0..change.frames).step_by(BLOCK_FRAMES as usize) {
        watch(first)?;
        block.resize(BLOCK_FRAMES.min(change.frames - first) as usize * channels * width, 0);
        input.read_exact(&mut block).map_err(CopyError::of_input)?;
        for (frame, bytes) in (first..).zip(block.chunks_exact_mut(channels * width)) {
            let Some(gain) = change.gain_at(frame) else { continue };
            for &channel in change.channels {
                let bytes = &mut bytes[channel * width..][..width];
                requantiser.write(requantiser.read(bytes), Some(gain), channel, frame, bytes);
            }
        }
        output.write_all(&block)?;
    }
    Ok(())
}
