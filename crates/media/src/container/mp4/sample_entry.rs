//! A track's codec and layout: the `stsd` box.

use super::boxes::embedded;
use super::channel_layout;
use crate::FileError;
use crate::codec::flac::Checksums;
use crate::codec::pcm::Coding;
use crate::codec::{CodecSetup, aac, opus};
use crate::container::{esds, immersive};
use crate::io::bytes::Endian::{Big, Little};
use crate::io::bytes::code;
use crate::layout::core_audio;
use crate::layout::role::Role;
use crate::track::TrackFormat;

const IS_FLOAT: u64 = 1;
const IS_BIG_ENDIAN: u64 = 2;
const CHILDREN_FROM: usize = 44;

/// The body of `stsd`, from which the offsets count.
pub struct SampleEntry<'a>(pub &'a [u8]);

impl SampleEntry<'_> {
    fn field(&self, offset: usize, width: usize) -> Result<u64, FileError> {
        Big.number(self.0, offset, width)
    }

    fn child(&self, kind: &[u8; 4]) -> Option<&[u8]> {
        embedded(self.0.get(CHILDREN_FROM..)?, kind)
    }

    /// `units_per_second` is the track's clock, which counts frames.
    pub fn setup(&self, units_per_second: u64) -> Result<CodecSetup, FileError> {
        if self.field(4, 4)? > 1 {
            return Err(FileError::foreign("an MP4 track with several formats"));
        }
        let needed = |kind: &[u8; 4], skipped_bytes: usize| {
            let body = self.child(kind).and_then(|body| body.get(skipped_bytes..));
            body.ok_or_else(|| FileError::damaged("the description of its audio is corrupt"))
        };
        self.field(32, 2)?;
        Ok(match &self.0[12..16] {
            b"mp4a" => match esds::setup(needed(b"esds", 4)?)? {
                CodecSetup::Aac { config } if config.is_empty() => CodecSetup::Aac {
                    config: aac::assumed_config(self.field(40, 2)?, self.field(32, 2)?).unwrap_or_default(),
                },
                setup => setup,
            },
            b"alac" => CodecSetup::Alac { cookie: needed(b"alac", 4)?.to_vec() },
            b"fLaC" => {
                CodecSetup::Flac { metadata: needed(b"dfLa", 8)?.to_vec(), checksums: Checksums::ToCheck }
            }
            b"Opus" => CodecSetup::Opus { head: opus::head_from_mp4(needed(b"dOps", 0)?) },
            b".mp3" | b".mp2" | b"ms\0\x55" => CodecSetup::Mpeg,
            b"ac-3" => return Err(FileError::foreign("AC-3 (Dolby Digital)")),
            b"ec-3" => return Err(FileError::foreign("E-AC-3 (Dolby Digital Plus)")),
            b"enca" | b"drms" => return Err(FileError::unsupported("its audio is encrypted")),
            other => match immersive::named_by_code(other) {
                Some(name) => return Err(immersive::refusal(name)),
                None => self.pcm(units_per_second)?,
            },
        })
    }

    fn pcm(&self, units_per_second: u64) -> Result<CodecSetup, FileError> {
        let byte = |kind: &[u8; 4], offset: usize| self.child(kind)?.get(offset).copied();
        let endian = |is_little: bool| if is_little { Little } else { Big };
        let stated = endian(byte(b"enda", 1).or(byte(b"pcmC", 4)) == Some(1));
        let is_version_2 = self.field(24, 2)? == 2;
        let bits = if is_version_2 {
            self.field(64, 4)?
        } else {
            byte(b"pcmC", 5).map_or(self.field(34, 2)?, u64::from)
        };
        let width = bits.div_ceil(8) as usize;
        let coding = match &self.0[12..16] {
            b"twos" => Coding::Signed(width, Big),
            b"sowt" => Coding::Signed(width, Little),
            b"in24" => Coding::Signed(3, stated),
            b"in32" => Coding::Signed(4, stated),
            b"fl32" => Coding::Float(4, stated),
            b"fl64" => Coding::Float(8, stated),
            b"ipcm" => Coding::Signed(width, stated),
            b"fpcm" => Coding::Float(width, stated),
            b"lpcm" if is_version_2 => {
                let (flags, width) =
                    (self.field(68, 4)?, (self.field(72, 4)? / self.field(56, 4)?.max(1)) as usize);
                let endian = endian(flags & IS_BIG_ENDIAN == 0);
                if flags & IS_FLOAT == 0 {
                    Coding::Signed(width, endian)
                } else {
                    Coding::Float(width, endian)
                }
            }
            b"raw " if width == 1 => Coding::Unsigned8,
            b"alaw" => Coding::ALaw,
            b"ulaw" => Coding::MuLaw,
            other => return Err(FileError::foreign(format!("the codec {}", code(other)))),
        };
        let format = if is_version_2 {
            TrackFormat::new(f64::from_bits(self.field(48, 8)?).round() as u64, self.field(56, 4)?)?
        } else {
            // The older entry's own rate stops at 65,535 Hz.
            let is_clock_a_rate = units_per_second > 65_535 || self.field(40, 2)? == 0;
            TrackFormat::new(
                if is_clock_a_rate { units_per_second } else { self.field(40, 2)? },
                self.field(32, 2)?,
            )?
        };
        Ok(CodecSetup::Pcm(coding, format))
    }

    pub fn roles(&self, channels: usize) -> Vec<Role> {
        if self.child(b"SA3D").is_some() {
            return vec![Role::Ambisonic; channels];
        }
        if let Some(body) = self.child(b"chnl") {
            return channel_layout::roles(body, channels);
        }
        core_audio::roles(self.child(b"chan").and_then(|body| body.get(4..)).unwrap_or_default(), channels)
    }
}
