//! One of Symphonia's decoders, as a codec of ours.

use super::decoder::Codec;
use crate::FileError;
use crate::panics::in_decoder;
use crate::track::Block;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

pub struct Symphonia {
    decoder: Box<dyn AudioDecoder>,
    /// The frames in a packet. Only the ADPCM decoder needs this.
    packet_frames: u64,
}

impl Symphonia {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self, FileError> {
        let decoder = in_decoder(|| {
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default())
        })?;
        let packet_frames = parameters.frames_per_block.unwrap_or(0);
        Ok(Self { decoder: decoder.map_err(FileError::damaged)?, packet_frames })
    }

    pub fn with_header(codec: AudioCodecId, header: &[u8]) -> Result<Self, FileError> {
        Self::new(AudioCodecParameters::new().for_codec(codec).with_extra_data(header.into()))
    }
}

impl Codec for Symphonia {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::from(self.packet_frames), packet);
        let decoder = &mut self.decoder;
        let audio = in_decoder(move || decoder.decode_ref(&packet))?.map_err(FileError::damaged)?;
        if audio.spec().channels().count() != block.len() {
            return Err(FileError::format_changes());
        }
        audio.copy_to_vecs_planar(block);
        Ok(())
    }
}
