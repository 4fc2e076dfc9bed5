//! How ffmpeg is asked to encode one part of a track as it was encoded before.

use super::ac3;
use super::survey::Survey;
use crate::codec::{CodecSetup, opus};
use crate::container::ffmpeg::encoder::Encoder;
use crate::container::ffmpeg::layouts;
use crate::copy::scope::KeptCodec;
use crate::copy::{CopyError, Original};
use crate::io::temporary::Temporary;

/// The bit rate that each of Vorbis's qualities from -1 to 10 aims at, for stereo at 44.1 kHz.
const VORBIS_KBPS: [f64; 12] =
    [45.0, 64.0, 80.0, 96.0, 112.0, 128.0, 160.0, 192.0, 224.0, 256.0, 320.0, 500.0];

pub struct Recipe {
    options: String,
    /// The layouts that may serve, from the likeliest.
    pub layouts: Vec<String>,
    /// The encoder and a decoder together delay the sound by this much.
    pub delay_frames: usize,
    /// This makes up for a gain in the encoder or in the stream's header.
    gain: f32,
    sways: bool,
    /// The encoder takes its bit rate as a wish, so the result must be measured.
    pub is_rate_free: bool,
}

fn vorbis_quality(stereo_kbps: f64) -> f64 {
    let upper = VORBIS_KBPS.partition_point(|&kbps| kbps < stereo_kbps).clamp(1, VORBIS_KBPS.len() - 1);
    let share = (stereo_kbps - VORBIS_KBPS[upper - 1]) / (VORBIS_KBPS[upper] - VORBIS_KBPS[upper - 1]);
    // ffmpeg takes a quality under zero for none.
    (upper as f64 - 2.0 + share).clamp(0.0, 10.0)
}

/// LAME turns its input down at all but its highest bit rates.
pub fn lames_gain(kbps: f64) -> f32 {
    match kbps {
        ..176.0 => 0.95,
        ..208.0 => 0.97,
        ..240.0 => 0.98,
        _ => 1.0,
    }
}

impl Recipe {
    /// `share` is that of the original's bit rate to ask for, and `lufs` the loudness that the copy is to have.
    pub fn of(
        codec: KeptCodec,
        survey: &Survey,
        bits: Option<u32>,
        share: f64,
        lufs: Option<f64>,
    ) -> Result<Self, CopyError> {
        let (channels, is_constant) = (survey.channels, survey.has_constant_bit_rate());
        let (free_kbps, fixed_kbps) =
            ((share * survey.sounding_kbps()).max(8.0), survey.highest_kbps().round());
        let mut recipe = Self {
            options: String::new(),
            layouts: layouts::with_channels(channels).map(str::to_owned).collect(),
            delay_frames: 0,
            gain: 1.0,
            sways: false,
            is_rate_free: false,
        };
        let options = match (codec, &survey.setup, &survey.model[..]) {
            (KeptCodec::Mp3, _, &[_, _, _, mode, ..]) => {
                let most_kbps = if survey.rate_hz < 32_000 { 160.0 } else { 320.0 };
                let kbps = if is_constant { fixed_kbps } else { free_kbps.min(most_kbps).round() };
                recipe = Self {
                    delay_frames: 1105,
                    gain: lames_gain(kbps).recip(),
                    is_rate_free: !is_constant,
                    ..recipe
                };
                format!(
                    "libmp3lame -b:a {kbps}k -abr {} -joint_stereo {}",
                    u8::from(!is_constant),
                    u8::from(mode >> 6 == 1)
                )
            }
            (KeptCodec::Mp2, _, &[_, kind, _, mode, ..]) => {
                recipe.delay_frames = 481;
                // ffmpeg's own encoder writes no checksums.
                let with_checksums = format!(
                    "libtwolame -error_protection 1 -mode {} -copyright {} -original {}",
                    mode >> 6,
                    mode >> 3 & 1,
                    mode >> 2 & 1
                );
                format!("{} -b:a {fixed_kbps}k", if kind & 1 == 0 { &with_checksums } else { "mp2" })
            }
            (KeptCodec::Aac, ..) => {
                recipe = Self { delay_frames: 1024, is_rate_free: true, sways: true, ..recipe };
                format!("aac -b:a {free_kbps:.1}k")
            }
            (KeptCodec::Opus, CodecSetup::Opus { head }, _) => {
                let frames = survey
                    .packets
                    .first()
                    .filter(|_| survey.has_even_packets())
                    .map_or(960, |packet| packet.frames);
                // The encoder looks less far ahead for packets of under 10 ms.
                let delay_frames = if frames < 480 { 120 } else { 312 };
                recipe = Self {
                    delay_frames,
                    gain: opus::gain(head).recip(),
                    is_rate_free: !is_constant,
                    ..recipe
                };
                recipe.layouts.push(format!("{channels}C"));
                let kbps = if is_constant { fixed_kbps } else { free_kbps }.min(256.0 * channels as f64);
                let mode = if is_constant { "off" } else { "on" };
                // ffmpeg's own choice is the surround family too, but without the filter on the LFE.
                let family =
                    head.get(18).filter(|&&family| family != 1).map_or(-1, |&family| i32::from(family));
                format!(
                    "libopus -b:a {kbps:.1}k -vbr {mode} -frame_duration {} -mapping_family {family}",
                    f64::from(frames) / 48.0
                )
            }
            (KeptCodec::Vorbis, ..) => {
                recipe.is_rate_free = true;
                // A second channel costs less than the first, and a rate that is low costs less than a high one.
                let cost = ((channels as f64 + 0.5) / 2.5) * (f64::from(survey.rate_hz) / 44_100.0).min(1.0);
                format!("libvorbis -q:a {:.2}", vorbis_quality(free_kbps / cost))
            }
            (KeptCodec::Ac3, _, frame) => {
                let (layout, service) = ac3::options(frame, lufs)?;
                recipe = Self { delay_frames: 256, sways: true, layouts: vec![layout], ..recipe };
                format!("ac3 -b:a {fixed_kbps}k{service}")
            }
            (KeptCodec::Alac, ..) => {
                format!("alac -sample_fmt {}", if bits == Some(16) { "s16p" } else { "s32p" })
            }
            _ => return Err(CopyError::cannot_keep("a part of it has no audio")),
        };
        recipe.options =
            format!("-c:a {options} -f {}", if codec == KeptCodec::Ac3 { "ac3" } else { "matroska" });
        Ok(recipe)
    }

    /// Returns the gain to give the samples of a frame on their way to the encoder.
    ///
    /// AC-3 and AAC that are encoded again on their own grid snap back to their old coarse values, so the level jumps at certain
    /// gains. A slow sway of 0.05 dB turns each jump into a slope, on which any level can be reached.
    pub fn gain_at(&self, frame: usize) -> f32 {
        const PERIOD_FRAMES: usize = 20_011;
        let rise = (frame % PERIOD_FRAMES) as f32 / PERIOD_FRAMES as f32;
        if self.sways { self.gain * (1.006 - 0.024 * (rise - 0.5).abs()) } else { self.gain }
    }

    pub fn start(
        &self,
        original: &Original,
        survey: &Survey,
        layout: &str,
        output: &Temporary,
    ) -> Result<Encoder, CopyError> {
        Ok(Encoder::start(
            &original.ffmpeg,
            survey.rate_hz,
            layout,
            &self.options,
            output.file().try_clone()?,
        )?)
    }
}
