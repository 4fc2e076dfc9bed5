//! MPEG audio, layers 1 to 3. Symphonia's decoder gets mixed blocks wrong, by up to 78 LU.

use super::bits::{self, Bits, MpegCrc};
use super::decoder::{Codec, Opened, deinterleave};
use crate::FileError;
use crate::layout::role::Role;
use crate::panics::in_decoder;
use crate::track::{Block, TrackFormat};
use nanomp3_core::{DecodeError, Decoder, MAX_SAMPLES_PER_FRAME};

/// In kbit/s, for the indices 1 to 14: MPEG-1's layers 1, 2 and 3, then MPEG-2's layer 1, and its others.
const BIT_RATES: [[u16; 14]; 5] = [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

#[derive(Clone, Copy)]
pub struct FrameHeader {
    pub bytes: usize,
    pub frames: usize,
    pub rate_hz: u32,
    pub channels: usize,
    /// Where layer 3's side information ends.
    pub main_data_at: Option<usize>,
}

impl FrameHeader {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0xff, kind @ 0xe0..=0xff, rates, mode] = bytes.first_chunk()? else { return None };
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(kind >> 3 & 3)]?;
        let layer = [None, Some(3), Some(2), Some(1)][usize::from(kind >> 1 & 3)]?;
        let is_mpeg_1 = halvings == 0;
        let table = if is_mpeg_1 { layer - 1 } else { 2 + layer.min(2) };
        let kbit_per_s = usize::from(*BIT_RATES[table].get(usize::from(rates >> 4).checked_sub(1)?)?);
        let rate_hz: u32 = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
        let (frames, slot_bytes) = match layer {
            1 => (384, 4),
            3 if !is_mpeg_1 => (576, 1),
            _ => (1152, 1),
        };
        let slots = frames * 125 * kbit_per_s / slot_bytes / rate_hz as usize + usize::from(rates >> 1 & 1);
        let channels = if mode >> 6 == 3 { 1 } else { 2 };
        let side_bytes = if is_mpeg_1 { [17, 32][channels - 1] } else { [9, 17][channels - 1] };
        let main_data_at = (layer == 3).then_some(4 + side_bytes);
        Some(Self { bytes: slots * slot_bytes, frames, rate_hz, channels, main_data_at })
    }
}

/// Adds steps of 1.5 dB to each granule of layer 3 that is not empty. Returns false if a gain would leave its range.
pub fn step(mut packet: &mut [u8], steps: i32) -> Result<bool, FileError> {
    while packet.iter().any(|&byte| byte != 0) {
        let header = header_of(packet)?;
        let (frame, rest) = packet.split_at_mut(header.bytes);
        let Some(side_bytes) = header.main_data_at.map(|at| at - 4) else { return Ok(false) };
        let has_checksum = frame[1] & 1 == 0;
        let side_start = if has_checksum { 48 } else { 32 };
        let side = side_start..side_start + 8 * side_bytes;
        // The granules end the side information. Each begins with its length, a count of values, and its gain.
        let (granules, granule_bits) = if header.frames == 1152 { (2, 59) } else { (1, 63) };
        for start in (1..=granules * header.channels).map(|number| side.end - number * granule_bits) {
            let mut fields = Bits::new(frame);
            fields.skip(start);
            let [length, _, gain] = [12, 9, 8].map(|count| fields.read(count));
            match u8::try_from(gain as i32 + steps) {
                _ if length == 0 => {}
                Ok(gain) => bits::overwrite(frame, start + 21, 8, gain.into()),
                Err(_) => return Ok(false),
            }
        }
        if has_checksum {
            let mut crc = MpegCrc::new();
            crc.take(frame, 16..32, 16);
            crc.take(frame, side.clone(), side.len());
            frame[4..6].copy_from_slice(&crc.0.to_be_bytes());
        }
        packet = rest;
    }
    Ok(true)
}

struct Mpeg {
    decoder: Box<Decoder>,
    rate_hz: u32,

    interleaved: Vec<f32>,
}

fn header_of(frame: &[u8]) -> Result<FrameHeader, FileError> {
    let header = FrameHeader::parse(frame).filter(|header| header.bytes <= frame.len());
    header.ok_or_else(|| FileError::damaged("an MPEG frame is corrupt"))
}

pub fn open(first: &[u8]) -> Opened {
    let FrameHeader { rate_hz, channels, .. } = header_of(first)?;
    let format = TrackFormat::new(rate_hz.into(), channels as u64)?.named(Role::all_of("stereo"));
    let mpeg = Mpeg { decoder: Box::new(Decoder::new()), rate_hz, interleaved: Vec::new() };
    Ok((Box::new(mpeg), format))
}

impl Codec for Mpeg {
    fn decode(&mut self, mut packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let mut filled = 0;
        while packet.iter().any(|&byte| byte != 0) {
            let header = header_of(packet)?;
            if header.rate_hz != self.rate_hz || header.channels != block.len() {
                return Err(FileError::format_changes());
            }
            self.interleaved.resize(filled + MAX_SAMPLES_PER_FRAME, 0.0);
            let (frame, out) = (&packet[..header.bytes], &mut self.interleaved[filled..]);
            match in_decoder(|| self.decoder.decode(frame, out))?.1 {
                Ok(_) => {}
                // A frame may draw on bytes before it, which a cut or a splice has taken away. Players leave it silent.
                Err(DecodeError::ReservoirUnavailable(_)) => {
                    self.interleaved[filled..].fill(0.0);
                }
                Err(_) => return Err(FileError::damaged("an MPEG frame cannot be decoded")),
            }

            filled += header.frames * header.channels;
            packet = &packet[header.bytes..];
        }
        deinterleave(&self.interleaved[..filled], 1.0, block);
        Ok(())
    }
}
