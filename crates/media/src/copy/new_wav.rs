//! A decoded programme as a 24-bit Broadcast WAV, or as RF64 beyond 4 GiB.

use super::change::TrackChanges;
use super::proof;
use super::proof::sound::{Allowance, Audio};
use super::requantise::{Interleaved, Requantiser};
use super::{Change, CopyError, Draft, Method, Watch};
use crate::codec::pcm::Coding;
use crate::container::bext;
use crate::io::bytes::Endian;
use crate::layout::channel_map;
use crate::{AudioFile, Block, Programme};
use loudline_engine::meter::Layout;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

const WIDTH: usize = 3;
const BITS: u32 = 24;
const PCM_GUID: &[u8] = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

/// Returns true if the copy will say which channel is which.
pub fn has_mask(layout: &Layout) -> bool {
    channel_map::to_mask(layout.channels()).is_some()
}

/// Returns the mask, and which channel of the programme goes in each place.
pub(super) fn mask_and_order(programme: &Programme) -> (u32, Vec<usize>) {
    let channels = programme.layout.channels();
    channel_map::to_mask(channels).unwrap_or((0, (0..channels.len()).collect()))
}

/// Gives the channels in the order of a WAV, whatever order the format has.
pub(super) fn in_wav_order(programme: &mut Programme) -> impl Audio {
    let ((_, order), mut decoded) = (mask_and_order(programme), Block::new());
    move |block: &mut Block| {
        let has_more = programme.read(&mut decoded)?;
        if has_more {
            *block = order.iter().map(|&channel| std::mem::take(&mut decoded[channel])).collect();
        }
        Ok(has_more)
    }
}

/// The programme is `frames` long.
pub fn to_wav(
    programme: &mut Programme,
    frames: u64,
    change: &Change,
    seed: u64,
    folder: &Path,
    watch: Watch,
) -> Result<Draft, CopyError> {
    let (mask, order) = mask_and_order(programme);
    let data_bytes = frames * (order.len() * WIDTH) as u64;
    let (mut draft, mut file) = begin(programme, mask, data_bytes, folder)?;
    let Some(stored) = Interleaved::new(Coding::Signed(WIDTH, Endian::Little), order.len()) else {
        unreachable!("integers are not companded")
    };
    let (mut changes, mut requantiser) =
        (TrackChanges::of_all(change, order.len()), Requantiser::new(Some(BITS), order.len(), seed));
    let (mut block, mut samples, mut bytes, mut done) = (Block::new(), Vec::new(), Vec::new(), 0);
    while programme.read(&mut block)? {
        bytes.resize(block[0].len() * order.len() * WIDTH, 0);
        changes.for_each(done, block[0].len(), |place, gains| {
            samples.clear();
            samples.extend(block[order[place]].iter().map(|&sample| f64::from(sample)));
            requantiser.apply(place, done, &mut samples, gains);
            stored.write(&samples, place, &mut bytes);
        });
        done += block[0].len() as i64;
        watch(done as u64)?;
        file.write_all(&bytes)?;
    }
    if done as u64 != frames {
        return Err(CopyError::input_changed());
    }
    file.write_all(&[0][..data_bytes as usize % 2])?;
    draft.overload = requantiser.overload;
    draft.methods = vec![Method::Samples];
    Ok(draft)
}

/// Fails unless each channel of the copy is that channel of the programme under the change.
pub fn prove_wav(
    programme: &mut Programme,
    copy: &Path,
    change: &Change,
    watch: Watch,
) -> Result<(), CopyError> {
    let (mut changes, mut done) = (TrackChanges::of_all(change, programme.layout.channels().len()), 0);
    let mut original = in_wav_order(programme);
    let expected = |block: &mut Block| {
        if !original(block)? {
            return Ok(false);
        }
        changes.apply_to(block, done);
        done += block[0].len() as i64;
        Ok(true)
    };
    let copy = AudioFile::open(copy)?.track(0)?;
    let format = copy.format.clone();
    proof::sound::compare(
        expected,
        proof::sound::audio_of(copy)?,
        &format,
        Allowance::Dither { bits: BITS },
        watch,
    )
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body].concat()
}

fn format_chunk(rate_hz: u32, channels: u16, mask: u32) -> Vec<u8> {
    // Some programs read only the plain form, which is enough for mono and stereo.
    let is_plain = matches!(mask, 0x3 | 0x4);
    let frame_bytes = channels * WIDTH as u16;
    let mut body = [if is_plain { 1 } else { 0xfffe }, channels].map(u16::to_le_bytes).concat();
    body.extend([rate_hz, rate_hz * u32::from(frame_bytes)].map(u32::to_le_bytes).concat());
    body.extend([frame_bytes, 8 * WIDTH as u16].map(u16::to_le_bytes).concat());
    if !is_plain {
        body.extend([22, 8 * WIDTH as u16].map(u16::to_le_bytes).concat());
        body.extend([&mask.to_le_bytes(), PCM_GUID].concat());
    }
    chunk(b"fmt ", &body)
}

fn begin(programme: &Programme, mask: u32, data_bytes: u64, folder: &Path) -> io::Result<(Draft, File)> {
    const DS64_CHUNK_BYTES: u64 = 36;
    let channels = programme.layout.channels().len();
    let start_s = programme.origin.start.map_or(0.0, |start| start.since_midnight_s);
    let bext = bext::blank((start_s * f64::from(programme.rate_hz)).round() as u64);
    let chunks = [format_chunk(programme.rate_hz, channels as u16, mask), chunk(b"bext", &bext)].concat();
    let riff_bytes = 4 + chunks.len() as u64 + 8 + data_bytes.next_multiple_of(2);
    let (mut header, stated_bytes) = match u32::try_from(riff_bytes) {
        Ok(size) => ([*b"RIFF", size.to_le_bytes(), *b"WAVE"].concat(), data_bytes as u32),
        Err(_) => {
            let sizes = [riff_bytes + DS64_CHUNK_BYTES, data_bytes, data_bytes / (channels * WIDTH) as u64];
            let ds64 = chunk(b"ds64", &[sizes.map(u64::to_le_bytes).concat(), vec![0; 4]].concat());
            ([&b"RF64\xff\xff\xff\xffWAVE"[..], &ds64].concat(), u32::MAX)
        }
    };
    header.extend(chunks);
    let bext_start = header.len() - bext.len();
    header.extend([*b"data", stated_bytes.to_le_bytes()].concat());

    let (mut draft, mut file) = Draft::new(folder)?;
    file.write_all(&header)?;
    draft.bext_start = Some(bext_start as u64);
    Ok((draft, file))
}
