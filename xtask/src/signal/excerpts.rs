//! Random excerpts of real audio, at a random rate, level and word length.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use loudline_rig::signal::{self, Audio};
use loudline_rig::wav;
use serde_json::Value;
use std::process::Command;

pub const SECONDS: usize = 24;

struct Source<'a> {
    path: &'a str,
    length_s: f64,
}

pub struct Excerpts<'a> {
    /// Long files are mostly music, and short ones speech and effects, which are joined.
    long: Vec<Source<'a>>,
    short: Vec<Source<'a>>,
}

/// What a round of faults is planted in.
pub struct Material {
    pub source: String,
    pub rate_hz: u32,
    pub bits: u16,
    pub stereo: Audio,
    /// Another excerpt, for the centre of a surround mix.
    pub other: Vec<f32>,
}

fn decoded(source: &Source, from_s: f64, rate_hz: u32) -> Result<Audio> {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-ss", &from_s.to_string(), "-t", &SECONDS.to_string(), "-i", source.path]);
    let output = ffmpeg.args(["-ac", "2", "-ar", &rate_hz.to_string(), "-f", "f32le", "-"]).output()?;
    ensure!(output.status.success(), "ffmpeg cannot decode {}", source.path);
    let samples = output.stdout.as_chunks::<4>().0;
    Ok((0..2)
        .map(|side| samples.iter().skip(side).step_by(2).copied().map(f32::from_le_bytes).collect())
        .collect())
}

pub fn power(samples: &[f32]) -> f64 {
    f64::from(samples.iter().map(|sample| sample * sample).sum::<f32>()) / samples.len() as f64
}

impl<'a> Excerpts<'a> {
    pub fn of(reports: &'a [Value]) -> Self {
        let source = |report: &'a Value| {
            report["integrated_lufs"].as_f64()?;
            Some(Source { path: report["source"].as_str()?, length_s: report["duration_s"].as_f64()? })
        };
        let sources = reports.iter().filter_map(source).filter(|source| source.length_s >= 2.0);
        let (long, short) = sources.partition(|source| source.length_s > SECONDS as f64 + 10.0);
        Self { long, short }
    }

    fn excerpt(&self, is_long: bool, rate_hz: u32, random: &mut Rng) -> Result<(String, Audio)> {
        let frames = SECONDS * rate_hz as usize;
        let (source, mut audio) = if is_long || self.short.is_empty() {
            let source = random.choice(&self.long).context("there is no file of 34 s or more")?;
            let from_s = (random.f64() * (source.length_s - SECONDS as f64 - 5.0)).floor();
            (format!("{} from {from_s} s", source.path), decoded(source, from_s, rate_hz)?)
        } else {
            let (first, mut audio) = (random.usize(..self.short.len()), vec![Vec::new(); 2]);
            for source in self.short.iter().cycle().skip(first) {
                let part =
                    decoded(source, 0.0, rate_hz)?.into_iter().map(|channel| signal::faded(channel, 400));
                audio = signal::joined(&[audio, part.collect()]);
                if audio[0].len() >= frames {
                    break;
                }
            }
            (format!("{} and those after it", self.short[first].path), audio)
        };
        audio.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
        let peak = audio.iter().flatten().fold(1e-6_f32, |peak, sample| peak.max(sample.abs()));
        let gain = signal::amplitude(-16.0 - 16.0 * random.f64()) / power(&audio[0]).sqrt();
        Ok((source, signal::scaled(&audio, gain.min(0.7 / f64::from(peak)))))
    }

    pub fn draw(&self, random: &mut Rng) -> Result<Material> {
        let (rate_hz, bits) =
            ([44_100, 48_000, 48_000, 96_000][random.usize(..4)], [16, 24][random.usize(..2)]);
        let is_long = random.u8(..4) > 0;
        let (source, stereo) = self.excerpt(is_long, rate_hz, random)?;
        let (_, mut other) = self.excerpt(!is_long, rate_hz, random)?;
        let gain = (power(&stereo[0]) / power(&other[0])).sqrt().min(2.0) * 0.7;
        other = signal::scaled(&other, gain);
        Ok(Material { source, rate_hz, bits, stereo, other: other.remove(0) })
    }
}

impl Material {
    pub fn frame_at(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.rate_hz)) as usize
    }

    /// Adds the dither of its word length.
    pub fn dithered(&self, mut audio: Audio, random: &mut Rng) -> Audio {
        let step = 0.5_f32.powi(i32::from(self.bits) - 1);
        audio.iter_mut().flatten().for_each(|sample| *sample += step * (random.f32() - random.f32()));
        audio
    }

    pub fn file(&self, audio: &Audio) -> Vec<u8> {
        wav::integer_file(audio, self.rate_hz, self.bits)
    }
}
