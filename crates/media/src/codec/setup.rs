//! Which codec, and what it must know before the first packet.

use super::decoder::Opened;
use super::{aac, adpcm, alac, flac, mpeg, opus, pcm, vorbis};
use crate::FileError;
use crate::track::TrackFormat;
use crate::track_coding::TrackCoding;

#[derive(Clone)]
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
    /// Only a copy meets these two, since ffmpeg decodes them. The second is the PCM of D-10 in MXF.
    Ac3,
    Aes3,
}

impl CodecSetup {
    /// `first` is as for [`open`], which must have accepted the two.
    pub fn coding(&self, first: &[u8]) -> TrackCoding {
        match self {
            Self::Pcm(pcm::Coding::ALaw, _) => TrackCoding::lossy("alaw"),
            Self::Pcm(pcm::Coding::MuLaw, _) => TrackCoding::lossy("mulaw"),
            Self::Pcm(pcm::Coding::Low24, _) => TrackCoding::lossless("pcm", 24),
            Self::Pcm(coding, _) => {
                TrackCoding::lossless("pcm", coding.width().map_or(0, |bytes| 8 * bytes as u64))
            }
            Self::Adpcm(..) => TrackCoding::lossy("adpcm"),
            Self::Flac { metadata, .. } => TrackCoding::lossless(
                "flac",
                flac::StreamInfo::parse(metadata).map_or(0, |stream| stream.bits),
            ),
            Self::Alac { cookie } => TrackCoding::lossless("alac", alac::bit_depth(cookie)),
            Self::Mpeg => TrackCoding::lossy(match first.get(1).map(|kind| kind >> 1 & 3) {
                Some(3) => "mp1",
                Some(2) => "mp2",
                _ => "mp3",
            }),
            Self::Aac { .. } => TrackCoding::lossy("aac"),
            Self::Vorbis { .. } => TrackCoding::lossy("vorbis"),
            Self::Opus { .. } => TrackCoding::lossy("opus"),
            Self::Ac3 => TrackCoding::lossy("ac3"),
            Self::Aes3 => TrackCoding::lossless("pcm", 24),
        }
    }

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
        CodecSetup::Ac3 | CodecSetup::Aes3 => Err(FileError::foreign("this codec")),
    }
}
