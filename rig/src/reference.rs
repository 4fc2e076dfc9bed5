//! The standards written out directly, in `f64`, with no thought for speed or memory.

use crate::signal::Audio;
use realfft::RealFftPlanner;
use std::f64::consts::PI;

/// Direct-form biquads from the analogue prototypes of BS.1770's tables.
pub fn k_weighted(samples: &[f32], rate_hz: u32) -> Vec<f64> {
    let biquad = |hz: f64, q: f64, [low, band, high]: [f64; 3]| {
        let k = (PI * hz / f64::from(rate_hz)).tan();
        let polynomial = |low: f64, band: f64, high: f64| {
            [high + band * k / q + low * k * k, 2.0 * (low * k * k - high), high - band * k / q + low * k * k]
        };
        let (b, a) = (polynomial(low, band, high), polynomial(1.0, 1.0, 1.0));
        let [mut x1, mut x2, mut y1, mut y2] = [0.0; 4];
        move |x: f64| {
            let y = (b[0] * x + b[1] * x1 + b[2] * x2 - a[1] * y1 - a[2] * y2) / a[0];
            x2 = x1;
            x1 = x;
            y2 = y1;
            y1 = if y.abs() < 1e-100 { 0.0 } else { y };
            y
        }
    };
    let high = 10_f64.powf(3.999843853973347 / 20.0);
    let shelf = biquad(1681.974450955533, 0.7071752369554196, [1.0, high.powf(0.4996667741545416), high]);
    let high_pass = biquad(38.13547087602444, 0.5003270373238773, [0.0, 0.0, 1.0049948987]);
    samples.iter().map(|&x| f64::from(x)).map(shelf).map(high_pass).collect()
}

pub fn lufs(power: f64) -> f64 {
    -0.691 + 10.0 * power.log10()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub struct Loudness {
    rate_hz: f64,
    /// The weighted energy before each frame.
    cumulative: Vec<f64>,
}

impl Loudness {
    /// Every channel has weight 1.
    pub fn of(audio: &Audio, rate_hz: u32) -> Self {
        Self::weighted(audio, rate_hz, &vec![1.0; audio.len()])
    }

    pub fn weighted(audio: &Audio, rate_hz: u32, weights: &[f64]) -> Self {
        let mut cumulative = vec![0.0; audio[0].len() + 1];
        for (channel, weight) in audio.iter().zip(weights) {
            let mut sum = 0.0;
            for (total, y) in cumulative[1..].iter_mut().zip(k_weighted(channel, rate_hz)) {
                sum += weight * y * y;
                *total += sum;
            }
        }
        Self { rate_hz: f64::from(rate_hz), cumulative }
    }

    /// The mean power between two times, if the audio is that long.
    pub fn power(&self, from_s: f64, to_s: f64) -> Option<f64> {
        let [from, to] = [from_s, to_s].map(|s| (s * self.rate_hz + 1e-6).round() as usize);
        Some((self.cumulative.get(to)? - self.cumulative[from]) / (to - from) as f64)
    }

    /// The powers of the whole windows, 100 ms apart.
    pub fn windows(&self, length_s: f64) -> Vec<f64> {
        (0..)
            .map(|n| f64::from(n) / 10.0)
            .map_while(|start_s| self.power(start_s, start_s + length_s))
            .collect()
    }

    pub fn integrated_lufs(&self) -> f64 {
        integrated_lufs(self.windows(0.4))
    }

    pub fn range_lu(&self) -> f64 {
        range_lu(self.windows(3.0), [-70.0, -20.0], [0.10, 0.95])
    }

    /// The loudest window at any sample offset.
    pub fn max_lufs(&self, length_s: f64) -> f64 {
        let frames = (length_s * self.rate_hz).round() as usize;
        let energies = self.cumulative[frames..].iter().zip(&self.cumulative).map(|(end, start)| end - start);
        lufs(energies.fold(0.0, f64::max) / frames as f64)
    }
}

pub fn integrated_lufs(mut blocks: Vec<f64>) -> f64 {
    blocks.retain(|&power| lufs(power) > -70.0);
    let gate_lufs = lufs(mean(&blocks)) - 10.0;
    blocks.retain(|&power| lufs(power) > gate_lufs);
    lufs(mean(&blocks))
}

pub fn range_lu(mut powers: Vec<f64>, [absolute_lufs, relative_lu]: [f64; 2], fractions: [f64; 2]) -> f64 {
    powers.retain(|&power| lufs(power) >= absolute_lufs);
    let gate_lufs = lufs(mean(&powers)) + relative_lu;
    powers.retain(|&power| lufs(power) >= gate_lufs);
    powers.sort_by(f64::total_cmp);
    let [low, high] = fractions.map(|p| lufs(powers[((powers.len() - 1) as f64 * p).round() as usize]));
    high - low
}

/// Ideal reconstruction between silences, at 64 points a sample: within 0.003 dB.
pub fn true_peak_dbtp(samples: &[f32]) -> f64 {
    const POINTS: u32 = 64;
    let length = (samples.len() + 8192).next_power_of_two();
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
    let mut time: Vec<f64> = samples.iter().map(|&x| f64::from(x)).collect();
    time.resize(length, 0.0);
    let mut spectrum = forward.make_output_vec();
    forward.process(&mut time, &mut spectrum).expect("the lengths match");
    let advance = |bin: usize| {
        let angle = 2.0 * PI * bin as f64 / length as f64 / f64::from(POINTS);
        realfft::num_complex::Complex::from_polar(1.0, angle)
    };
    let advances: Vec<_> = (0..spectrum.len()).map(advance).collect();
    let mut peak: f64 = 0.0;
    for _ in 0..POINTS {
        let mut shifted = spectrum.clone();
        shifted[length / 2].im = 0.0;
        inverse.process(&mut shifted, &mut time).expect("the spectrum is of a real signal");
        peak = time.iter().fold(peak, |peak, x| peak.max(x.abs()));
        spectrum.iter_mut().zip(&advances).for_each(|(value, advance)| *value *= advance);
    }
    20.0 * (peak / length as f64).log10()
}
