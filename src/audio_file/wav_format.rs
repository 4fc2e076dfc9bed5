//! A WAV file's `fmt` chunk, and the audio that it describes.

use super::adpcm::{self, Blocks};
use super::bytes::Endian;
use super::pcm::{self, Coding};
use super::source::Source;
use super::{FileError, Header, Opened, channel_map};
use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};

const EXTENSIBLE: u64 = 0xfffe;

pub struct WavFormat {
    pub header: Header,
    samples: Samples,
}

enum Samples {
    Plain(Coding),
    Adpcm(AudioCodecId, Blocks),
}

pub fn parse(chunk: &[u8], endian: Endian) -> Result<WavFormat, FileError> {
    let field = |offset, width| endian.number(chunk, offset, width);
    let (channels, block_bytes, bits) = (field(2, 2)?, field(12, 2)?, field(14, 2)?);
    let mut header = Header::within_limits(field(4, 4)?, channels)?;
    let mut tag = field(0, 2)?;
    if tag == EXTENSIBLE {
        let mask = field(20, 4)?;
        header.layout =
            channel_map::from_mask(mask).filter(|layout| layout.channels().len() == header.channels);
        if header.layout.is_none() && mask != 0 && channels > 1 {
            header.account.note(format!(
                "the channel mask names {} channels, and the file has {channels}",
                mask.count_ones()
            ));
        }
        tag = field(24, 4)? & 0xffff;
        // Some big-endian writers swap only the first half of the sub-format's first field.
        tag = if tag == 0 { field(24, 2)? } else { tag };
    }
    // A sample may sit in a wider container than its bits need.
    let width = if block_bytes.is_multiple_of(channels) {
        bits.div_ceil(8).max(block_bytes / channels)
    } else {
        bits.div_ceil(8)
    } as usize;
    let adpcm = |codec, preamble_bytes: u64, preamble_frames| {
        Samples::Adpcm(
            codec,
            Blocks { block_bytes, preamble_bytes: preamble_bytes * channels, preamble_frames, channels },
        )
    };
    let samples = match tag {
        1 if width == 1 => Samples::Plain(Coding::Unsigned8),
        1 => Samples::Plain(Coding::Signed(width, endian)),
        3 => Samples::Plain(Coding::Float(width, endian)),
        6 => Samples::Plain(Coding::ALaw),
        7 => Samples::Plain(Coding::MuLaw),
        2 if bits == 4 && block_bytes > 7 * channels => adpcm(CODEC_ID_ADPCM_MS, 7, 2),
        0x11 if bits == 4 && block_bytes > 4 * channels => adpcm(CODEC_ID_ADPCM_IMA_WAV, 4, 1),
        2 | 0x11 => {
            return Err(FileError::codec(format!("ADPCM of {bits} bits in blocks of {block_bytes} bytes")));
        }
        0x31 => return Err(FileError::codec("GSM 6.10")),
        0x50 | 0x55 => return Err(FileError::codec("MPEG audio in WAV")),
        0x92 | 0x2000 => return Err(FileError::codec("AC-3 (Dolby Digital)")),
        _ => return Err(FileError::codec(format!("with the WAVE format tag {tag:#06x}"))),
    };
    Ok(WavFormat { header, samples })
}

impl WavFormat {
    pub fn open(self, source: Source, data_bytes: Option<u64>, fact_frames: Option<u64>) -> Opened {
        match self.samples {
            Samples::Plain(coding) => pcm::open(source, self.header, coding, data_bytes),
            Samples::Adpcm(codec, blocks) => {
                adpcm::open(source, self.header, codec, blocks, data_bytes, fact_frames)
            }
        }
    }
}
