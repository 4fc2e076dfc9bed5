//! Generated audio. A programme is one `Vec` a channel.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;
use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

pub type Audio = Vec<Vec<f32>>;

pub const SILENT: f64 = f64::NEG_INFINITY;

pub fn amplitude(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}

/// One sine whose peak level steps through `(dBFS, seconds)`.
pub fn steps(rate_hz: u32, frequency_hz: f64, levels: &[(f64, f64)]) -> Vec<f32> {
    let rate = f64::from(rate_hz);
    let frames_in = |seconds: f64| (seconds * rate).round() as usize;
    let frames = frames_in(levels.iter().map(|(_, seconds)| seconds).sum());
    // At a whole number of hertz every second is the same, and sines would be most of the tests' work.
    let period = if frequency_hz.fract() == 0.0 { frames.min(rate_hz as usize) } else { frames };
    let sine: Vec<_> = (0..period).map(|n| (TAU * frequency_hz * n as f64 / rate).sin()).collect();
    let (mut sine, mut samples, mut end_s) = (sine.iter().cycle(), Vec::with_capacity(frames), 0.0);
    for &(dbfs, seconds) in levels {
        end_s += seconds;
        let (peak, length) = (amplitude(dbfs), frames_in(end_s) - samples.len());
        samples.extend(sine.by_ref().take(length).map(|x| (peak * x) as f32));
    }
    samples
}

/// A stereo 997 Hz sine at 48 kHz. Each level in dBFS is also its loudness in LUFS.
pub fn tone(levels: &[(f64, f64)]) -> Audio {
    stereo(steps(48_000, 997.0, levels))
}

pub fn stereo(channel: Vec<f32>) -> Audio {
    vec![channel; 2]
}

/// A sine at a fraction of the sample rate, with its ends faded.
pub fn faded_sine(cycles_per_frame: f64, peak: f64, phase_degrees: f64, frames: usize) -> Vec<f32> {
    let phase = phase_degrees.to_radians();
    let sine = (0..frames).map(|n| (peak * (TAU * cycles_per_frame * n as f64 + phase).sin()) as f32);
    faded(sine.collect(), 480)
}

pub fn faded(mut samples: Vec<f32>, fade_frames: usize) -> Vec<f32> {
    let last = samples.len() - 1;
    for n in 0..fade_frames {
        let gain = (0.5 - 0.5 * (PI * n as f64 / fade_frames as f64).cos()) as f32;
        samples[n] *= gain;
        samples[last - n] *= gain;
    }
    samples
}

/// Uniform, full-scale white noise.
pub fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| random.f32() * 2.0 - 1.0).collect()
}

/// Faded noise with nothing above `top`, a fraction of the sample rate.
pub fn band_limited_noise(seed: u64, frames: usize, top: f64) -> Vec<f32> {
    faded(low_passed(&noise(seed, frames), top), frames / 4)
}

/// Removes everything above `top`, a fraction of the sample rate.
pub fn low_passed(samples: &[f32], top: f64) -> Vec<f32> {
    filtered(samples, |frequency| if frequency <= top { 1.0 } else { 0.0 })
}

/// Of f64 alone: each further type builds all of rustfft again.
type Planner = RealFftPlanner<f64>;

/// Of `samples` with silence after them, up to `length`. Its inverse needs no scaling.
fn spectrum(planner: &mut Planner, samples: &[f32], length: usize) -> Vec<Complex<f64>> {
    let mut time: Vec<_> = samples.iter().map(|&x| f64::from(x) / length as f64).collect();
    time.resize(length, 0.0);
    let forward = planner.plan_fft_forward(length);
    let mut spectrum = forward.make_output_vec();
    forward.process(&mut time, &mut spectrum).expect("the lengths match");
    spectrum
}

/// The first `frames` of the inverse.
fn waveform(
    planner: &mut Planner,
    mut spectrum: Vec<Complex<f64>>,
    length: usize,
    frames: usize,
) -> Vec<f32> {
    let inverse = planner.plan_fft_inverse(length);
    let mut time = inverse.make_output_vec();
    inverse.process(&mut spectrum, &mut time).expect("the spectrum is of a real signal");
    time[..frames].iter().map(|&x| x as f32).collect()
}

/// Applies a gain that depends on the fraction of the sample rate.
pub fn filtered(samples: &[f32], gain: impl Fn(f64) -> f64) -> Vec<f32> {
    let (frames, planner) = (samples.len(), &mut Planner::new());
    let mut spectrum = spectrum(planner, samples, frames);
    for (bin, value) in spectrum.iter_mut().enumerate() {
        *value *= gain(bin as f64 / frames as f64);
    }
    waveform(planner, spectrum, frames, frames)
}

/// Ideal conversion, by way of the spectrum.
pub fn resampled(audio: &Audio, from_hz: u32, to_hz: u32) -> Audio {
    if from_hz == to_hz {
        return audio.clone();
    }
    // Whole seconds hold whole frames at both rates, and a multiple of four keeps the transform quick.
    let seconds = (audio[0].len() / from_hz as usize + 1).next_multiple_of(4);
    let [from, to] = [from_hz, to_hz].map(|hz| seconds * hz as usize);
    let (planner, mut converted) = (&mut Planner::new(), Audio::new());
    for (n, channel) in audio.iter().enumerate() {
        if let Some(twin) = audio[..n].iter().position(|earlier| earlier == channel) {
            converted.push(converted[twin].clone());
            continue;
        }
        let mut spectrum = spectrum(planner, channel, from);
        spectrum.truncate(from.min(to) / 2);
        spectrum.resize(to / 2 + 1, Default::default());
        converted.push(waveform(planner, spectrum, to, channel.len() * to_hz as usize / from_hz as usize));
    }
    converted
}

/// Something like music: chords, a bass line and drums, in passages of changing level.
pub fn programme(seed: u64, rate_hz: u32, seconds: f64) -> Audio {
    const BEAT_S: f64 = 0.47;
    let rate = f64::from(rate_hz);
    let frames = (seconds * rate).round() as usize;
    let over_a_beat = |shape: &dyn Fn(f64) -> f64| -> Vec<f64> {
        (0..=(BEAT_S * rate).ceil() as usize).map(|n| shape(n as f64 / rate)).collect()
    };
    let envelope = over_a_beat(&|t| (t * 300.0).min((BEAT_S - t) * 100.0).min(1.0) * (-3.0 * t).exp());
    let drum = over_a_beat(&|t| (-18.0 * t).exp());
    let mut chords = HashMap::new();
    let mut random = fastrand::Rng::with_seed(seed);
    let mut audio = stereo(vec![0.0; frames]);
    let (mut level, mut semitones) = (0.0, 0);
    for beat in 0..(seconds / BEAT_S).ceil() as usize {
        if beat % 8 == 0 {
            level = amplitude(-24.0 + 11.0 * random.f64());
        }
        if beat % 4 == 0 {
            semitones = [0, 3, 5, 7, 10][random.usize(..5)];
        }
        let (accent, pan) = (level * (0.6 + 0.4 * random.f64()), 0.7 + 0.3 * random.f64());
        let melody = random.usize(..4);
        let chord = chords.entry((semitones, melody)).or_insert_with(|| {
            let root_hz = 110.0 * (f64::from(semitones) / 12.0).exp2();
            let ratios = [0.5, 2.0, 3.0, [4.0, 4.5, 6.0, 8.0][melody]];
            over_a_beat(&|t| ratios.iter().map(|k| (TAU * root_hz * k * t).sin()).sum())
        });
        let start = (beat as f64 * BEAT_S * rate) as usize;
        let mut hiss = 0.0;
        let end = frames.min(((beat + 1) as f64 * BEAT_S * rate) as usize);
        for n in 0..end.saturating_sub(start) {
            hiss += 0.35 * (random.f64() * 2.0 - 1.0 - hiss);
            let sample = accent * envelope[n] * (0.6 * chord[n] + 2.5 * hiss * drum[n]);
            audio[0][start + n] = (sample * pan) as f32;
            audio[1][start + n] = (sample * (1.7 - pan)) as f32;
        }
    }
    audio
}

/// Something like a spoken line: 997 Hz that swells and fades every 0.4 s, with a mean of `lufs` in stereo.
pub fn syllables(lufs: f64, seconds: f64) -> Vec<f32> {
    // The swell multiplies the power by 1 + 0.8 sin, whose mean is 1.
    let swell = |(n, x): (usize, f32)| x * (1.0 + 0.8 * (TAU * n as f64 / 19_200.0).sin()).sqrt() as f32;
    steps(48_000, 997.0, &[(lufs, seconds)]).into_iter().enumerate().map(swell).collect()
}

/// The whole of it, with the tail.
pub fn convolved(samples: &[f32], response: &[f32]) -> Vec<f32> {
    let frames = samples.len() + response.len() - 1;
    let (length, planner) = (frames.next_power_of_two(), &mut Planner::new());
    let [mut product, of_response] = [samples, response].map(|part| spectrum(planner, part, length));
    product.iter_mut().zip(of_response).for_each(|(bin, gain)| *bin *= gain * length as f64);
    waveform(planner, product, length, frames)
}

pub fn scaled(audio: &Audio, gain: f64) -> Audio {
    audio.iter().map(|channel| channel.iter().map(|&x| x * gain as f32).collect()).collect()
}

/// Raises the level and clips at full scale, as a loud master is.
pub fn clipped(audio: &Audio, gain_db: f64) -> Audio {
    let clip = |channel: Vec<f32>| channel.into_iter().map(|x| x.clamp(-1.0, 1.0)).collect();
    scaled(audio, amplitude(gain_db)).into_iter().map(clip).collect()
}

/// A tone that reads -23 LUFS, with the tops of its right channel cut off a tenth lower during `clipped_s`.
pub fn tone_clipped_at(clipped_s: std::ops::Range<f64>, length_s: f64) -> Audio {
    let mut audio = tone(&[(-23.0, length_s)]);
    let ceiling = 0.9 * amplitude(-23.0) as f32;
    for sample in &mut audio[1][(clipped_s.start * 48e3) as usize..(clipped_s.end * 48e3) as usize] {
        *sample = sample.clamp(-ceiling, ceiling);
    }
    audio
}

pub fn part(audio: &Audio, frames: std::ops::Range<usize>) -> Audio {
    audio.iter().map(|channel| channel[frames.clone()].to_vec()).collect()
}

pub fn joined(parts: &[Audio]) -> Audio {
    (0..parts[0].len())
        .map(|channel| parts.iter().flat_map(|part| &part[channel]).copied().collect())
        .collect()
}

/// `samples` in one channel of a silent bus.
pub fn in_channel(samples: &[f32], channel: usize, channels: usize) -> Audio {
    let mut audio = vec![vec![0.0; samples.len()]; channels];
    audio[channel] = samples.to_vec();
    audio
}

pub fn interleaved(audio: &Audio) -> Vec<f32> {
    (0..audio[0].len()).flat_map(|frame| audio.iter().map(move |channel| channel[frame])).collect()
}
