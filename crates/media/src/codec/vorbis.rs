//! Vorbis. Symphonia's decoder is the faster, but undoes channel coupling in the wrong order, which
//! stereo survives and 7.1 does not: it reads up to 2 LU low. So surround goes to lewton.

use super::decoder::{Codec, Opened};
use super::symphonia::Symphonia;
use crate::FileError;
use crate::layout::channel_map;
use crate::panics::in_decoder;
use crate::track::{Block, TrackFormat};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;

const IDENTIFICATION_BYTES: usize = 30;

struct Surround {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    order: Vec<usize>,
}

/// Returns the identification header and the setup header.
pub fn first_and_last(headers: &[u8]) -> Result<[&[u8]; 2], FileError> {
    let missing = || FileError::damaged("a Vorbis header is missing");
    let first = headers.windows(7).position(|start| start == b"\x01vorbis").ok_or_else(missing)?;
    let last = headers.windows(7).rposition(|start| start == b"\x05vorbis").ok_or_else(missing)?;
    Ok([headers.get(first..first + IDENTIFICATION_BYTES).ok_or_else(missing)?, &headers[last..]])
}

pub fn open(headers: &[u8]) -> Opened {
    let [first, last] = first_and_last(headers)?;
    let identification = in_decoder(|| read_header_ident(first))?.map_err(FileError::damaged)?;
    let IdentHeader { audio_sample_rate, audio_channels, blocksize_0, blocksize_1, .. } = identification;
    let format = TrackFormat::new(audio_sample_rate.into(), audio_channels.into())?;
    let channels = format.channels();
    let format = format.named(channel_map::from_vorbis(channels));
    if channels <= 2 {
        return Ok((Box::new(Symphonia::with_header(CODEC_ID_VORBIS, &[first, last].concat())?), format));
    }
    let setup = in_decoder(|| read_header_setup(last, audio_channels, (blocksize_0, blocksize_1)))?
        .map_err(FileError::damaged)?;
    let order = channel_map::vorbis_order(channels);
    Ok((Box::new(Surround { identification, setup, overlap: PreviousWindowRight::new(), order }), format))
}

impl Codec for Surround {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let mut decoded: Block = in_decoder(|| {
            read_audio_packet_generic(&self.identification, &self.setup, packet, &mut self.overlap)
        })?
        .map_err(FileError::damaged)?;
        for (channel, &place) in block.iter_mut().zip(&self.order) {
            *channel = decoded.get_mut(place).map(std::mem::take).unwrap_or_default();
        }
        Ok(())
    }
}
