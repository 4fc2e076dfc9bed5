//! FLAC (RFC 9639).

use super::decoder::{Codec, Opened};
use super::symphonia::Symphonia;
use crate::FileError;
use crate::io::bytes::Endian::Big;
use crate::layout::channel_map;
use crate::panics::in_decoder;
use crate::track::{Block, TrackFormat};
use flac_codec::decode::FlacChannelReader;
use loudline_analysis::findings::Findings;
use std::io::Read;
use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi};
use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::core::io::Monitor;

pub const STREAM_INFO_BYTES: usize = 34;
pub const MAX_HEADER_BYTES: usize = 16;

/// Symphonia works in 32 bits, and the difference of two channels needs one more than they do.
const MAX_SYMPHONIA_BITS: u64 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checksums {
    ToCheck,
    /// The container finds the frames by their checksums, so it has checked them already.
    Checked,
}

#[derive(Clone, Copy)]
pub struct StreamInfo {
    pub max_block_frames: u64,
    pub rate_hz: u64,
    pub channels: u64,
    pub bits: u64,
    pub frames: Option<u64>,
}

impl StreamInfo {
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        Big.number(bytes, STREAM_INFO_BYTES - 1, 1)?;
        let packed = Big.number(bytes, 10, 8)?;
        Ok(Self {
            max_block_frames: Big.number(bytes, 2, 2)?,
            rate_hz: packed >> 44,
            channels: (packed >> 41 & 7) + 1,
            bits: (packed >> 36 & 31) + 1,
            frames: Some(packed & 0xf_ffff_ffff).filter(|&frames| frames > 0),
        })
    }
}

#[derive(Clone, Copy)]
pub struct FrameHeader {
    pub first_frame: u64,
    /// The header's own number. Old encoders that vary the block size count frames with it, without saying so.
    pub number: u64,
    pub frames: u64,
    pub fits_stream: bool,
    /// Its size, without the checksum that ends it.
    pub bytes: usize,
}

impl FrameHeader {
    pub fn parse(bytes: &[u8], stream: &StreamInfo) -> Option<Self> {
        let &[0xff, sync @ (0xf8 | 0xf9), codes, shape, lead] = bytes.first_chunk()? else { return None };
        // The number is coded as UTF-8 codes a character.
        let extra_bytes = (lead.leading_ones() as usize).saturating_sub(1);
        let mut number = u64::from(lead) & (0x7f >> lead.leading_ones());
        for byte in bytes.get(5..5 + extra_bytes)? {
            number = number << 6 | u64::from(byte & 0x3f);
        }
        let mut length = 5 + extra_bytes;
        let mut field = |width: usize| {
            length += width;
            Big.number(bytes, length - width, width).ok()
        };
        let frames = match codes >> 4 {
            0 => return None,
            1 => 192,
            code @ 2..=5 => 144 << code,
            6 => field(1)? + 1,
            7 => field(2)? + 1,
            code => 1 << code,
        };
        const RATES_HZ: [u64; 11] =
            [88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
        let rate_hz = match codes & 15 {
            0 => stream.rate_hz,
            12 => field(1)? * 1000,
            13 => field(2)?,
            14 => field(2)? * 10,
            code => *RATES_HZ.get(usize::from(code) - 1)?,
        };
        let channels = if shape >> 4 < 8 { u64::from(shape >> 4) + 1 } else { 2 };
        let bits = [stream.bits, 8, 12, 0, 16, 20, 24, 32][usize::from(shape >> 1 & 7)];
        let mut checksum = Crc8Ccitt::new(0);
        checksum.process_buf_bytes(bytes.get(..=length)?);
        let counts_blocks = sync == 0xf8;
        (checksum.crc() == 0).then_some(Self {
            first_frame: if counts_blocks { number * stream.max_block_frames } else { number },
            number,
            frames,
            bytes: length,
            fits_stream: (rate_hz, channels, bits) == (stream.rate_hz, stream.channels, stream.bits),
        })
    }
}

struct Flac {
    stream: StreamInfo,
    info: Vec<u8>,
    checksums: Checksums,
    decoder: Decoder,
}

enum Decoder {
    Usual(Symphonia),
    /// This crate reads whole streams, so each frame is given to it after this header.
    Wide {
        header: Vec<u8>,
    },
}

pub fn open(metadata: &[u8], checksums: Checksums) -> Opened {
    let stream = StreamInfo::parse(metadata)?;
    let format = TrackFormat::new(stream.rate_hz, stream.channels)?;
    let roles = match channel_map::mask_in_comments(metadata) {
        Some(mask) => channel_map::from_mask(mask, format.channels(), &mut Findings::default()),
        None => channel_map::from_vorbis(format.channels()),
    };
    Ok((Box::new(Flac::new(stream, &metadata[..STREAM_INFO_BYTES], checksums)?), format.named(roles)))
}

impl Flac {
    fn new(stream: StreamInfo, info: &[u8], checksums: Checksums) -> Result<Self, FileError> {
        let mut info = info.to_vec();
        let decoder = if stream.bits <= MAX_SYMPHONIA_BITS {
            Decoder::Usual(Symphonia::with_header(CODEC_ID_FLAC, &info)?)
        } else {
            // With no length stated, any frame may be the last.
            info[13] &= 0xf0;
            info[14..18].fill(0);
            Decoder::Wide { header: [b"fLaC\x80\0\0\x22", &info[..]].concat() }
        };
        Ok(Self { stream, info, checksums, decoder })
    }
}

impl Codec for Flac {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let corrupt = || FileError::damaged("a FLAC frame is corrupt");
        if !FrameHeader::parse(packet, &self.stream).ok_or_else(corrupt)?.fits_stream {
            return Err(FileError::format_changes());
        }
        if self.checksums == Checksums::ToCheck {
            let mut checksum = Crc16Ansi::new(0);
            checksum.process_buf_bytes(packet);
            if checksum.crc() != 0 {
                return Err(corrupt());
            }
        }
        let header = match &mut self.decoder {
            Decoder::Usual(decoder) => return decoder.decode(packet, block),
            Decoder::Wide { header } => header.as_slice(),
        };
        let mut reader =
            in_decoder(|| FlacChannelReader::new(header.chain(packet)))?.map_err(FileError::damaged)?;
        let scale = (1.0 - self.stream.bits as f32).exp2();
        let channels = in_decoder(|| reader.fill_buf())?.map_err(FileError::damaged)?;
        for (out, samples) in block.iter_mut().zip(channels) {
            out.clear();
            out.extend(samples.iter().map(|&sample| sample as f32 * scale));
        }
        Ok(())
    }

    fn frames_in(&self, packet: &[u8]) -> Option<u64> {
        Some(FrameHeader::parse(packet, &self.stream)?.frames)
    }

    fn twin(&self) -> Option<Box<dyn Codec + Send>> {
        Some(Box::new(Self::new(self.stream, &self.info, self.checksums).ok()?))
    }

    fn pads(&self) -> bool {
        false
    }
}
