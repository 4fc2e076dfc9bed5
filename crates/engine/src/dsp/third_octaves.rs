//! K-weighted power in third-octave bands, from overlapping FFTs.

use super::k_weighting::design::sections;
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// From 20 Hz to 20 kHz.
pub const BANDS: usize = 31;

/// At this overlap the squares of Hann windows add up to a constant, so every sample counts alike.
pub const HOPS_PER_WINDOW: usize = 3;

/// The base-ten centres of IEC 61260.
pub fn centre_hz(band: f64) -> f64 {
    10_f64.powf((band + 13.0) / 10.0)
}

/// The bins that a band has a share of.
struct Shares {
    first_bin: usize,
    gains: Vec<f32>,
}

/// One window of a channel.
#[derive(Clone, Copy)]
pub struct Weighted<'a> {
    pub samples: &'a [f32],
    pub weight: f64,
}

pub struct ThirdOctaves {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    bands: Vec<Shares>,
    bins: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
    powers: Vec<f32>,
}

impl ThirdOctaves {
    pub fn new(rate_hz: u32) -> Self {
        // About 3 Hz a bin, to tell the lowest bands apart.
        let length = (rate_hz as usize / 4).next_power_of_two();
        let (rate_hz, fft) = (f64::from(rate_hz), FftPlanner::new().plan_fft_forward(length));
        let window: Vec<_> =
            (0..length).map(|n| (std::f64::consts::PI * n as f64 / length as f64).sin().powi(2)).collect();
        let scale = 1.0 / (length as f64 * window.iter().map(|w| w * w).sum::<f64>());
        let (bin_hz, k_weighting) = (rate_hz / length as f64, sections(rate_hz));
        // The outer bands take everything beyond them, so that the bands add up to the loudness.
        let edge_hz = |band: usize| match band {
            0 => 0.0,
            BANDS => f64::INFINITY,
            _ => centre_hz(band as f64 - 0.5),
        };
        let shares = |band: usize| {
            let [low, high] =
                [edge_hz(band), edge_hz(band + 1)].map(|hz| (hz / bin_hz).min((length / 2) as f64));
            let bins =
                (low.round() as usize).clamp(1, length / 2)..(high.round() as usize + 1).min(length / 2);
            let gain = |bin: usize| {
                let overlap = (high.min(bin as f64 + 0.5) - low.max(bin as f64 - 0.5)).max(0.0);
                let weighting =
                    k_weighting.iter().map(|section| section.power_gain(bin as f64 * bin_hz, rate_hz));
                (scale * overlap * weighting.product::<f64>()) as f32
            };
            Shares { first_bin: bins.start, gains: bins.map(gain).collect() }
        };
        Self {
            bands: (0..BANDS).map(shares).collect(),
            window: window.into_iter().map(|weight| weight as f32).collect(),
            bins: vec![Complex::ZERO; length],
            scratch: vec![Complex::ZERO; fft.get_inplace_scratch_len()],
            powers: vec![0.0; length / 2],
            fft,
        }
    }

    pub fn length(&self) -> usize {
        self.window.len()
    }

    /// Adds the weighted mean squares of two channels to `bands`. They go through one FFT as its real
    /// and imaginary parts, and a bin and its mirror image then hold the sum of their powers.
    pub fn add(&mut self, [real, imaginary]: [Weighted; 2], bands: &mut [f64; BANDS]) {
        let [real_gain, imaginary_gain] = [real, imaginary].map(|channel| channel.weight.sqrt() as f32);
        let pairs = real.samples.iter().zip(imaginary.samples);
        for ((bin, window), (re, im)) in self.bins.iter_mut().zip(&self.window).zip(pairs) {
            *bin = Complex::new(re * real_gain * window, im * imaginary_gain * window);
        }
        self.fft.process_with_scratch(&mut self.bins, &mut self.scratch);
        let mirrored = self.bins[1..].iter().zip(self.bins.iter().rev());
        for (power, (bin, mirror)) in self.powers[1..].iter_mut().zip(mirrored) {
            *power = bin.norm_sqr() + mirror.norm_sqr();
        }
        for (band, shares) in bands.iter_mut().zip(&self.bands) {
            *band += f64::from(dot(&shares.gains, &self.powers[shares.first_bin..][..shares.gains.len()]));
        }
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    // Sums kept apart can run side by side.
    let ((a_runs, a_rest), (b_runs, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_runs.iter().zip(b_runs) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}
