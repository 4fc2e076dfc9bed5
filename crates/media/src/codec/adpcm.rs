//! IMA and Microsoft ADPCM.

use super::decoder::{Codec, Opened};
use super::symphonia::Symphonia;
use crate::FileError;
use crate::track::{Block, TrackFormat};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ADPCM_IMA_QT, CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS,
};

#[derive(Clone, Copy)]
pub enum Kind {
    Microsoft,
    ImaWave,
    ImaQuickTime,
}

/// A packet is one block. Each begins with a preamble, which may hold its first frames.
#[derive(Clone, Copy)]
pub struct Blocks {
    kind: Kind,
    pub block_bytes: u64,
    preamble_bytes: u64,
    preamble_frames: u64,
    channels: u64,
}

impl Blocks {
    pub fn new(kind: Kind, block_bytes: u64, format: &TrackFormat) -> Result<Self, FileError> {
        let channels = format.channels() as u64;
        let (preamble_bytes, preamble_frames) = match kind {
            Kind::Microsoft => (7 * channels, 2),
            Kind::ImaWave => (4 * channels, 1),
            Kind::ImaQuickTime => (2 * channels, 0),
        };
        if channels > 2 || block_bytes <= preamble_bytes {
            return Err(FileError::foreign(format!(
                "ADPCM of {channels} channels in blocks of {block_bytes} bytes"
            )));
        }
        Ok(Self { kind, block_bytes, preamble_bytes, preamble_frames, channels })
    }

    pub fn quicktime(format: &TrackFormat) -> Result<Self, FileError> {
        Self::new(Kind::ImaQuickTime, 34 * format.channels() as u64, format)
    }

    /// Returns the frames in one block, which may have been cut short.
    pub fn frames_in(&self, bytes: u64) -> u64 {
        bytes
            .checked_sub(self.preamble_bytes)
            .map_or(0, |rest| self.preamble_frames + 2 * rest / self.channels)
    }
}

struct Adpcm {
    decoder: Symphonia,
    blocks: Blocks,
}

pub fn open(blocks: Blocks, format: &TrackFormat) -> Opened {
    let block_frames = blocks.frames_in(blocks.block_bytes);
    let mut parameters = AudioCodecParameters::new();
    parameters
        .for_codec(match blocks.kind {
            Kind::Microsoft => CODEC_ID_ADPCM_MS,
            Kind::ImaWave => CODEC_ID_ADPCM_IMA_WAV,
            Kind::ImaQuickTime => CODEC_ID_ADPCM_IMA_QT,
        })
        .with_sample_rate(format.rate_hz)
        .with_channels(Channels::Discrete(blocks.channels as u16))
        .with_frames_per_block(block_frames)
        .with_max_frames_per_packet(block_frames);
    Ok((Box::new(Adpcm { decoder: Symphonia::new(&parameters)?, blocks }), format.clone()))
}

impl Codec for Adpcm {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let mut whole = packet.to_vec();
        whole.resize(self.blocks.block_bytes as usize, 0);
        self.decoder.decode(&whole, block)?;
        for channel in block {
            channel.truncate(self.blocks.frames_in(packet.len() as u64) as usize);
        }
        Ok(())
    }
}
