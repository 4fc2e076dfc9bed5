//! The formats that a copy can be asked for in, and how a spec settles their details.

use super::sound::lames_gain;
use crate::container::ffmpeg::round_trip::require_encoders;
use crate::{Ffmpeg, FileError};
use std::str::FromStr;

const MP3_KBPS: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Codec {
    Wav,
    Flac,
    Mp3,
    Aac,
    Opus,
}

struct Traits {
    name: &'static str,
    extension: &'static str,
    encoder: &'static str,
    /// A lossy codec has a usual bit rate.
    stereo_kbps: Option<u32>,
    /// If there are none, it takes any.
    rates_hz: &'static [u32],
    most_channels: usize,
}

impl Codec {
    const ALL: [Self; 5] = [Self::Wav, Self::Flac, Self::Mp3, Self::Aac, Self::Opus];

    fn traits(self) -> Traits {
        let (name, extension, encoder, stereo_kbps, rates_hz, most_channels): (_, _, _, _, &[u32], _) =
            match self {
                Self::Wav => ("wav", "wav", "pcm_s24le", None, &[], usize::MAX),
                Self::Flac => ("flac", "flac", "flac", None, &[], 8),
                Self::Mp3 => ("mp3", "mp3", "libmp3lame", Some(192), &[44_100, 48_000, 32_000], 2),
                Self::Aac => ("aac", "m4a", "aac", Some(256), &[44_100, 48_000, 32_000], 8),
                Self::Opus => ("opus", "opus", "libopus", Some(128), &[48_000], 8),
            };
        Traits { name, extension, encoder, stereo_kbps, rates_hz, most_channels }
    }
}

/// A format for corrected copies: `wav`, `flac`, `mp3`, `aac` or `opus`, and perhaps a bit rate, as in `mp3:256`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CopyFormat {
    codec: Codec,
    kbps: Option<u32>,
}

impl FromStr for CopyFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, kbps) = text.split_once(':').map_or((text, None), |(name, kbps)| (name, Some(kbps)));
        let name = name.trim().trim_start_matches('.').to_lowercase();
        let codec = Codec::ALL
            .into_iter()
            .find(|codec| [codec.traits().name, codec.traits().extension].contains(&&*name));
        let codec = codec.ok_or("the formats are wav, flac, mp3, aac and opus")?;
        let parse = |kbps: &str| match (codec, kbps.trim().trim_end_matches(['k', 'K']).parse().unwrap_or(0))
        {
            (Codec::Wav | Codec::Flac, _) => Err(format!("{name} is lossless, and takes no bit rate")),
            (Codec::Mp3, kbps) if MP3_KBPS.contains(&kbps) => Ok(kbps),
            (Codec::Mp3, _) => Err(format!(
                "the bit rates of MP3 are {} kb/s",
                MP3_KBPS.map(|kbps| kbps.to_string()).join(", ")
            )),
            (_, kbps @ 16..=2048) => Ok(kbps),
            _ => Err(format!("a bit rate is from 16 to 2048 kb/s, as in {name}:128")),
        };
        Ok(Self { codec, kbps: kbps.map(parse).transpose()? })
    }
}

/// What the specs say of a file's format. An empty list allows anything.
#[derive(Clone, Debug, Default)]
pub struct FormatLimits {
    pub rates_hz: Vec<u32>,
    pub depths: Vec<u32>,
    pub min_kbps: Option<f64>,
    pub max_kbps: Option<f64>,
    pub wants_constant_bit_rate: bool,
}

/// A format with all its details.
#[derive(Clone, Debug)]
pub struct Conversion {
    codec: Codec,
    pub(super) rate_hz: u32,
    /// A lossy codec has none.
    pub(super) bits: Option<u32>,
    kbps: u32,
    is_constant: bool,
}

/// A `CopyFormat` is public, and these methods are not.
pub trait CopyFormatInternals {
    fn extension(self) -> &'static str;
    fn check_encoder(self, ffmpeg: &Ffmpeg) -> Result<(), String>;
    /// The last three are the original's.
    fn conversion(
        self,
        limits: &FormatLimits,
        rate_hz: u32,
        bits: Option<u32>,
        channels: usize,
    ) -> Result<Conversion, FileError>;
}

impl CopyFormatInternals for CopyFormat {
    fn extension(self) -> &'static str {
        self.codec.traits().extension
    }

    fn check_encoder(self, ffmpeg: &Ffmpeg) -> Result<(), String> {
        let Traits { name, encoder, .. } = self.codec.traits();
        require_encoders(ffmpeg, [[name, encoder]])
    }

    fn conversion(
        self,
        limits: &FormatLimits,
        rate_hz: u32,
        bits: Option<u32>,
        channels: usize,
    ) -> Result<Conversion, FileError> {
        let traits = self.codec.traits();
        if channels > traits.most_channels {
            let (name, most) = (traits.name, traits.most_channels);
            return Err(FileError::bad_choice(format!(
                "{name} holds at most {most} channels, and this has {channels}"
            )));
        }
        let allows = |list: &[u32], value: u32| list.is_empty() || list.contains(&value);
        let usual_hz = if rate_hz.is_multiple_of(11_025) { 44_100 } else { 48_000 };
        let rates_hz = || {
            [rate_hz, usual_hz]
                .into_iter()
                .chain(limits.rates_hz.iter().copied())
                .filter(|&hz| allows(traits.rates_hz, hz))
        };
        let rate_hz =
            rates_hz().find(|&hz| allows(&limits.rates_hz, hz)).or(rates_hz().next()).unwrap_or(48_000);
        let depths = if bits.is_some_and(|bits| bits <= 16) { [16, 24] } else { [24, 16] };
        let bits = depths.into_iter().find(|&bits| allows(&limits.depths, bits)).unwrap_or(depths[0]);
        let usual_kbps = f64::from(traits.stereo_kbps.unwrap_or(0)) * channels as f64 / 2.0;
        let kbps = usual_kbps
            .min(limits.max_kbps.unwrap_or(f64::INFINITY))
            .max(limits.min_kbps.unwrap_or(0.0))
            .ceil() as u32;
        let of_mp3 = MP3_KBPS.into_iter().find(|&step| step >= kbps).filter(|_| self.codec == Codec::Mp3);
        Ok(Conversion {
            codec: self.codec,
            rate_hz,
            bits: traits.stereo_kbps.is_none().then_some(bits),
            kbps: self.kbps.or(of_mp3).unwrap_or(kbps),
            is_constant: limits.wants_constant_bit_rate,
        })
    }
}

impl Conversion {
    /// Returns true if a WAV of this rate and depth is in this format already.
    pub fn is_wav_of(&self, rate_hz: u32, bits: Option<u32>) -> bool {
        self.codec == Codec::Wav && self.rate_hz == rate_hz && self.bits == bits
    }

    pub(super) fn is_mp3(&self) -> bool {
        self.codec == Codec::Mp3
    }

    /// ffmpeg can put no picture in the other two.
    pub(super) fn holds_a_cover(&self) -> bool {
        matches!(self.codec, Codec::Flac | Codec::Mp3 | Codec::Aac)
    }

    /// Returns ffmpeg's options for the output.
    pub(super) fn options(&self) -> String {
        let Self { rate_hz, kbps, .. } = self;
        let depth = match self.bits {
            Some(16) => "-af aresample=osf=s16:dither_method=triangular",
            _ => "-af aresample=osf=s32 -bits_per_raw_sample 24",
        };
        // These are the layouts that both encoders can name.
        let layouts = "-af aformat=channel_layouts=mono|stereo|3.0|quad|5.0|5.1|6.1|7.1";
        match self.codec {
            Codec::Wav => {
                format!("{depth} -c:a pcm_s{}le -rf64 auto -write_bext 1 -f wav", self.bits.unwrap_or(24))
            }
            Codec::Flac => format!("{depth} -c:a flac -f flac"),
            Codec::Mp3 => {
                let gain = lames_gain(f64::from(*kbps)).recip();
                format!(
                    "-af volume={gain}:precision=float -c:a libmp3lame -b:a {kbps}k -id3v2_version 3 -f mp3"
                )
            }
            // The length is exact only if the movie counts in samples.
            Codec::Aac => format!(
                "{layouts} -c:a aac -b:a {kbps}k -movie_timescale {rate_hz} -movflags +faststart -f ipod"
            ),
            Codec::Opus => {
                format!(
                    "{layouts} -c:a libopus -b:a {kbps}k -vbr {} -f opus",
                    if self.is_constant { "off" } else { "on" }
                )
            }
        }
    }
}
