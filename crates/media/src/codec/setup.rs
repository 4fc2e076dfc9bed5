//! Which codec, and what it must know before the first packet.

use super::decoder::Opened;
use super::{aac, adpcm, alac, flac, mpeg, opus, pcm, vorbis};
use crate::track::TrackFormat;

pub enum Setup {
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

impl Setup {
    pub fn needs_a_packet(&self) -> bool {
        matches!(self, Self::Mpeg | Self::Aac { .. })
    }
}

/// `first` is the first packet, for the codecs that need one. It is still to be decoded.
pub fn open(setup: &Setup, first: &[u8]) -> Opened {
    match setup {
        Setup::Pcm(coding, format) => pcm::open(*coding, format),
        Setup::Adpcm(blocks, format) => adpcm::open(*blocks, format),
        Setup::Flac { metadata, checksums } => flac::open(metadata, *checksums),
        Setup::Alac { cookie } => alac::open(cookie),
        Setup::Mpeg => mpeg::open(first),
        Setup::Aac { config } => aac::open(config, first),
        Setup::Vorbis { headers } => vorbis::open(headers),
        Setup::Opus { head } => opus::open(head),
    }
}
