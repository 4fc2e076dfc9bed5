//! Which codec, and what it must know before the first packet.

use super::decoder::Opened;
use super::{aac, adpcm, alac, flac, mpeg, opus, pcm, vorbis};
use crate::track::TrackFormat;

pub enum CodecSetup {
    Pcm(pcm::Coding, TrackFormat),
    Adpcm(adpcm::Blocks, TrackFormat),
    /// The metadata begin with the body of STREAMINFO, and any comments lie somewhere after it.
    Flac {
        metadata: Vec<u8>,
        checksums: flac::Checksums,
    },
    Alac {
        cookie: Vec<u8>,
    },
    Mpeg,
    /// An AudioSpecificConfig.
    Aac {
        config: Vec<u8>,
    },
    /// The headers begin with the identification header, and end with the setup header.
    Vorbis {
        headers: Vec<u8>,
    },
    Opus {
        head: Vec<u8>,
    },
}

impl CodecSetup {
    pub fn needs_a_packet(&self) -> bool {
        matches!(self, Self::Mpeg | Self::Aac { .. })
    }
}

/// `first` is the first packet, for the codecs that need one. It is still to be decoded.
pub fn open(setup: &CodecSetup, first: &[u8]) -> Opened {
    match setup {
        CodecSetup::Pcm(coding, format) => pcm::open(*coding, format),
        CodecSetup::Adpcm(blocks, format) => adpcm::open(*blocks, format),
        CodecSetup::Flac { metadata, checksums } => flac::open(metadata, *checksums),
        CodecSetup::Alac { cookie } => alac::open(cookie),
        CodecSetup::Mpeg => mpeg::open(first),
        CodecSetup::Aac { config } => aac::open(config, first),
        CodecSetup::Vorbis { headers } => vorbis::open(headers),
        CodecSetup::Opus { head } => opus::open(head),
    }
}
