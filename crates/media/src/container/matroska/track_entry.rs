//! What Matroska says of one track.

use super::ebml::{child, float, unsigned};
use crate::FileError;
use crate::codec::flac::Checksums;
use crate::codec::pcm::Coding;
use crate::codec::{CodecSetup, opus};
use crate::container::immersive;
use crate::decoded::EncodedStream;
use crate::io::bytes::Endian::{Big, Little};
use crate::track::TrackFormat;
use loudline_analysis::time::timecode::{FrameRate, FrameRateInternals};

const NUMBER: u64 = 0xd7;
const TYPE: u64 = 0x83;
const NAME: u64 = 0x536e;
const CODEC_ID: u64 = 0x86;
pub const CODEC_PRIVATE: u64 = 0x63a2;
const CODEC_DELAY: u64 = 0x56aa;
const CONTENT_ENCODINGS: u64 = 0x6d80;
const AUDIO: u64 = 0xe1;
const SAMPLING_FREQUENCY: u64 = 0xb5;
const CHANNELS: u64 = 0x9f;
const BIT_DEPTH: u64 = 0x6264;

const DEFAULT_DURATION: u64 = 0x23_e383;
const VIDEO_TYPE: u64 = 1;
const AUDIO_TYPE: u64 = 2;
const FLAC_STREAM_INFO_AT: usize = 8;

pub struct TrackEntry<'a>(pub &'a [u8]);

pub fn frames_in(nanoseconds: u64, rate_hz: u32) -> u64 {
    (nanoseconds as f64 * 1e-9 * f64::from(rate_hz)).round() as u64
}

impl TrackEntry<'_> {
    pub fn is_audio(&self) -> bool {
        child(self.0, TYPE).map(unsigned) == Some(AUDIO_TYPE)
    }

    /// Returns the frame rate, if this is a picture that states one.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        let frame_ns = child(self.0, DEFAULT_DURATION)
            .filter(|_| child(self.0, TYPE).map(unsigned) == Some(VIDEO_TYPE))?;
        FrameRate::nearest(1e9 / unsigned(frame_ns) as f64, false)
    }

    pub fn number(&self) -> u64 {
        child(self.0, NUMBER).map_or(0, unsigned)
    }

    pub fn name(&self) -> Option<String> {
        self.text(NAME).filter(|name| !name.is_empty())
    }

    fn text(&self, id: u64) -> Option<String> {
        Some(String::from_utf8_lossy(child(self.0, id)?).trim_end_matches('\0').to_owned())
    }

    pub fn part(&self) -> Result<EncodedStream, FileError> {
        if child(self.0, CONTENT_ENCODINGS).is_some() {
            return Err(FileError::foreign("a compressed or encrypted Matroska track"));
        }
        let audio = child(self.0, AUDIO).unwrap_or_default();
        let rate_hz = child(audio, SAMPLING_FREQUENCY).map_or(8000.0, float);
        let format = TrackFormat::new(rate_hz.round() as u64, child(audio, CHANNELS).map_or(1, unsigned))?;
        let width = child(audio, BIT_DEPTH).map_or(0, unsigned).div_ceil(8) as usize;
        let private = child(self.0, CODEC_PRIVATE).unwrap_or_default().to_vec();
        let delay_frames = frames_in(child(self.0, CODEC_DELAY).map_or(0, unsigned), format.rate_hz);
        let setup = match self.text(CODEC_ID).unwrap_or_default().as_str() {
            "A_PCM/INT/LIT" | "A_PCM/INT/BIG" if width == 1 => CodecSetup::Pcm(Coding::Unsigned8, format),
            "A_PCM/INT/LIT" => CodecSetup::Pcm(Coding::Signed(width, Little), format),
            "A_PCM/INT/BIG" => CodecSetup::Pcm(Coding::Signed(width, Big), format),
            "A_PCM/FLOAT/IEEE" => CodecSetup::Pcm(Coding::Float(width, Little), format),
            "A_FLAC" => {
                let metadata = private.get(FLAC_STREAM_INFO_AT..).unwrap_or_default().to_vec();
                CodecSetup::Flac { metadata, checksums: Checksums::ToCheck }
            }
            "A_ALAC" => CodecSetup::Alac { cookie: private },
            "A_OPUS" => {
                return Ok(EncodedStream {
                    delay_frames: opus::delay_frames(&private),
                    setup: CodecSetup::Opus { head: private },
                });
            }
            // The delay of Vorbis is its first packet, which the decoder gives nothing for.
            "A_VORBIS" => return Ok(CodecSetup::Vorbis { headers: private }.into()),
            "A_MPEG/L1" | "A_MPEG/L2" | "A_MPEG/L3" => CodecSetup::Mpeg,
            id if id.starts_with("A_AAC") && !private.is_empty() => CodecSetup::Aac { config: private },
            "A_AC4" => return Err(immersive::refusal("AC-4")),
            "A_AC3" => return Err(FileError::foreign("AC-3 (Dolby Digital)")),
            "A_EAC3" => return Err(FileError::foreign("E-AC-3 (Dolby Digital Plus)")),
            id => return Err(FileError::foreign(format!("the codec {}", id.trim_start_matches("A_")))),
        };
        Ok(EncodedStream { setup, delay_frames })
    }
}
