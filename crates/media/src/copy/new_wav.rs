//! A decoded programme as a 24-bit Broadcast WAV, or as RF64 beyond 4 GiB.

use super::requantise::Requantiser;
use super::{Change, CopyError, Draft, Watch};
use crate::Programme;
use crate::codec::pcm::Coding;
use crate::container::bext;
use crate::io::bytes::Endian;
use crate::layout::channel_map;
use loudline_engine::meter::Layout;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

const WIDTH: usize = 3;
const PCM_GUID: &[u8] = b"\x01\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";

/// Returns true if the copy will say which channel is which.
pub fn has_mask(layout: &Layout) -> bool {
    channel_map::to_mask(layout.channels()).is_some()
}

pub fn to_wav(
    programme: &mut Programme,
    change: &Change,
    folder: &Path,
    watch: Watch,
) -> Result<Draft, CopyError> {
    let channels = programme.layout.channels().len();
    let (mask, order) =
        channel_map::to_mask(programme.layout.channels()).unwrap_or((0, (0..channels).collect()));
    let data_bytes = change.frames * (channels * WIDTH) as u64;
    let (mut draft, mut file) = begin(programme, mask, data_bytes, folder)?;
    let requantiser =
        Requantiser::new(Coding::Signed(WIDTH, Endian::Little), 8 * WIDTH as u32, channels, change.seed);
    draft.overload = change.apply(programme, &order, requantiser, watch, |bytes| file.write_all(bytes))?;
    file.write_all(&[0][..data_bytes as usize % 2])?;
    Ok(draft)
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
    draft.has_bext_at(bext_start as u64)?;
    Ok((draft, file))
}
