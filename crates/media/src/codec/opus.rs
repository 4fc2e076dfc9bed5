//! Opus (RFC 7845).

use super::decoder::{Codec, Opened, deinterleave};
use crate::FileError;
use crate::io::bytes::Endian;
use crate::layout::channel_map;
use crate::layout::role::Role;
use crate::panics::in_decoder;
use crate::track::{Block, TrackFormat};
use std::ptr::NonNull;
use unsafe_libopus::{
    OpusMSDecoder, opus_multistream_decode_float, opus_multistream_decoder_create,
    opus_multistream_decoder_destroy,
};

const RATE_HZ: u16 = 48_000;
const MAX_PACKET_FRAMES: usize = 5760;

struct Opus {
    decoder: NonNull<OpusMSDecoder>,
    gain: f32,
    interleaved: Vec<f32>,
}

/// Makes an identification header from the body of MP4's `dOps` box, whose fields are big-endian.
pub fn head_from_mp4(body: &[u8]) -> Vec<u8> {
    let mut head = [b"OpusHead", body].concat();
    for field in [10..12, 12..16, 16..18] {
        if let Some(bytes) = head.get_mut(field) {
            bytes.reverse();
        }
    }
    head
}

fn field(head: &[u8], offset: usize, width: usize) -> Result<u64, FileError> {
    Endian::Little.number(head, offset, width)
}

pub fn delay_frames(head: &[u8]) -> u64 {
    field(head, 10, 2).unwrap_or(0)
}

/// The header states its gain in these parts of a decibel.
pub const GAIN_UNITS_PER_DB: f64 = 256.0;

pub fn gain(head: &[u8]) -> f32 {
    10_f32.powf(f32::from(field(head, 16, 2).unwrap_or(0) as i16) / (20.0 * GAIN_UNITS_PER_DB as f32))
}

pub fn open(head: &[u8]) -> Opened {
    let field = |offset, width| field(head, offset, width);
    let mut format = TrackFormat::new(RATE_HZ.into(), field(9, 1)?)?;
    let (channels, family) = (format.channels(), field(18, 1)?);
    let (streams, coupled, mapping) = match family {
        0 => (1, channels as u64 - 1, [0, 1].get(..channels)),
        1 | 2 | 255 => (field(19, 1)?, field(20, 1)?, head.get(21..21 + channels)),
        _ => {
            let refusal =
                "it holds ambisonic Opus, which has no loudspeaker weights; measure a loudspeaker render";
            return Err(FileError::unsupported(refusal.to_owned()));
        }
    };
    let mut mapping =
        mapping.ok_or_else(|| FileError::damaged("the Opus header has no channel map"))?.to_vec();
    if family <= 1 {
        format = format.named(channel_map::from_vorbis(channels));
        mapping = channel_map::vorbis_order(channels).into_iter().map(|n| mapping[n]).collect();
    } else if family == 2 {
        format.roles.fill(Role::Ambisonic);
    }
    let gain = gain(head);
    // SAFETY: `mapping` has an entry for each channel, and the function checks the rest.
    let decoder = unsafe {
        opus_multistream_decoder_create(
            RATE_HZ.into(),
            channels as i32,
            streams as i32,
            coupled as i32,
            mapping.as_ptr(),
            &mut 0,
        )
    };
    let decoder =
        NonNull::new(decoder).ok_or_else(|| FileError::damaged("the Opus header contradicts itself"))?;
    Ok((Box::new(Opus { decoder, gain, interleaved: vec![0.0; MAX_PACKET_FRAMES * channels] }), format))
}

impl Codec for Opus {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let undecodable = || FileError::damaged("an Opus packet cannot be decoded");
        // An empty packet would be concealed with made-up audio.
        let length = i32::try_from(packet.len()).ok().filter(|&length| length > 0).ok_or_else(undecodable)?;
        // SAFETY: the decoder is live, and the buffer holds that many frames of its channels.
        let frames = in_decoder(|| unsafe {
            opus_multistream_decode_float(
                self.decoder.as_ptr(),
                packet.as_ptr(),
                length,
                self.interleaved.as_mut_ptr(),
                MAX_PACKET_FRAMES as i32,
                0,
            )
        })?;
        let samples = usize::try_from(frames).map_err(|_| undecodable())? * block.len();
        deinterleave(&self.interleaved[..samples], self.gain, block);
        Ok(())
    }
}

impl Drop for Opus {
    fn drop(&mut self) {
        // SAFETY: it came from `opus_multistream_decoder_create`, and is not used again.
        unsafe { opus_multistream_decoder_destroy(self.decoder.as_ptr()) }
    }
}
