//! A mix of six stems, made from real recordings. One stem is raised in the chorus, and another causes an over.

use crate::reference::{self, Loudness};
use crate::signal::{self, Audio};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const RATE_HZ: u32 = 48_000;
pub const SECONDS: usize = 40;
pub const CHORUS_S: Range<usize> = 20..30;
pub const RAISED_IN_THE_CHORUS: &str = "Strings";
pub const CAUSES_THE_OVER: &str = "Trumpet";

const RATE: usize = RATE_HZ as usize;

/// Each stem's name, the variable that names its recording's folder, the recording, its first second and its LUFS.
const STEMS: [(&str, &str, &str, usize, f64); 6] = [
    ("Band", "LOUDLINE_CORPUS", "real/song_lets_go_fishin.ogg", 30, -22.0),
    ("Voice", "LOUDLINE_CORPUS", "real/speech_198-209-0000.ogg", 0, -25.0),
    ("Strings", "LOUDLINE_DIALOGUE", "strings.ogg", 0, -27.0),
    ("Celesta", "LOUDLINE_CORPUS", "real/music_sugar_plum_fairy.ogg", 10, -29.0),
    ("Trumpet", "LOUDLINE_CORPUS", "real/music_solo_trumpet.ogg", 0, -31.0),
    ("Birds", "LOUDLINE_CORPUS", "real/nature_robin.ogg", 0, -35.0),
];

pub struct Mixdown {
    pub stems: Vec<(&'static str, Audio)>,
    pub over_s: f64,
}

/// Decodes a file to stereo at [`RATE_HZ`], with ffmpeg.
pub fn decoded(path: &Path) -> Audio {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(path).args(["-ac", "2", "-ar", "48000", "-f", "f32le", "-"]);
    let output = ffmpeg.output().expect("ffmpeg cannot be run");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let samples = output.stdout.as_chunks::<4>().0;
    (0..2)
        .map(|side| samples.iter().skip(side).step_by(2).copied().map(f32::from_le_bytes).collect())
        .collect()
}

/// Returns the path of a recording in the folder that `variable` names.
pub fn recording(variable: &str, name: &str) -> PathBuf {
    Path::new(&std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set"))).join(name)
}

pub fn seconds_of(audio: &Audio, seconds: Range<f64>) -> Audio {
    let [start, end] = [seconds.start, seconds.end].map(|s| (s * f64::from(RATE_HZ)).round() as usize);
    signal::part(audio, start..end)
}

/// Returns the reference meter's loudness and true peak of a stretch.
pub fn reference_figures(audio: &Audio, seconds: Range<f64>) -> [f64; 2] {
    let part = seconds_of(audio, seconds);
    let peaks = part.iter().map(|channel| true_peak_dbtp(channel));
    [Loudness::of(&part, RATE_HZ).integrated_lufs(), peaks.fold(f64::MIN, f64::max)]
}

/// The reference's true peak is slow, so it is given only the pieces that come within 1 dB of the highest sample.
fn true_peak_dbtp(samples: &[f32]) -> f64 {
    const PIECE: usize = 2000;
    let least = 0.89 * samples[highest_frame(samples)].abs();
    let mut peak_dbtp = f64::MIN;
    for (number, piece) in samples.chunks(PIECE).enumerate() {
        if piece.iter().any(|sample| sample.abs() >= least) {
            let around = &samples[number.saturating_sub(1) * PIECE..samples.len().min((number + 2) * PIECE)];
            peak_dbtp = peak_dbtp.max(reference::true_peak_dbtp(&signal::faded(around.to_vec(), 40)));
        }
    }
    peak_dbtp
}

fn highest_frame(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].abs().total_cmp(&samples[b].abs())).unwrap()
}

/// Raises `frames` by `gain`, with ramps of `ramp` frames inside them.
fn raise(audio: &mut Audio, frames: Range<usize>, ramp: usize, gain: f32) {
    for channel in audio {
        for frame in frames.clone() {
            let share = ((frame - frames.start).min(frames.end - frame) as f32 / ramp as f32).min(1.0);
            channel[frame] *= 1.0 + (gain - 1.0) * share;
        }
    }
}

impl Mixdown {
    /// Needs ffmpeg, `LOUDLINE_CORPUS` and `LOUDLINE_DIALOGUE`.
    pub fn build() -> Self {
        let mut mixdown = Self { stems: Vec::new(), over_s: 0.0 };
        for (name, variable, file, first_s, lufs) in STEMS {
            let looped = |channel: Vec<f32>| {
                let faded = signal::faded(channel[first_s * RATE..].to_vec(), 480);
                signal::faded(faded.iter().copied().cycle().take(SECONDS * RATE).collect(), 480)
            };
            let audio: Audio = decoded(&recording(variable, file)).into_iter().map(looped).collect();
            let mut audio = signal::scaled(
                &audio,
                signal::amplitude(lufs - Loudness::of(&audio, RATE_HZ).integrated_lufs()),
            );
            if name == RAISED_IN_THE_CHORUS {
                raise(&mut audio, CHORUS_S.start * RATE..CHORUS_S.end * RATE, 4800, 3.0);
            }
            if name == CAUSES_THE_OVER {
                let frame = 11 * RATE + highest_frame(&audio[0][11 * RATE..14 * RATE]);
                let gain = 1.05 / audio[0][frame].abs().max(audio[1][frame].abs());
                raise(&mut audio, frame - 100..frame + 100, 100, gain);
                mixdown.over_s = frame as f64 / f64::from(RATE_HZ);
            }
            mixdown.stems.push((name, audio));
        }
        mixdown
    }

    /// Returns the sum of the stems, with one fader moved by some dB.
    pub fn sum_with(&self, fader: Option<(&str, f64)>) -> Audio {
        let mut sum = vec![vec![0.0; SECONDS * RATE]; 2];
        for (name, audio) in &self.stems {
            let gain_db = fader.filter(|(moved, _)| moved == name).map_or(0.0, |(_, gain_db)| gain_db);
            let gain = signal::amplitude(gain_db) as f32;
            for (total, sample) in sum.iter_mut().flatten().zip(audio.iter().flatten()) {
                *total += gain * sample;
            }
        }
        sum
    }

    /// Returns the stems, and then their sum as the master.
    pub fn tracks(&self) -> Vec<(&'static str, Audio)> {
        self.stems.iter().cloned().chain([("Master", self.sum_with(None))]).collect()
    }
}
