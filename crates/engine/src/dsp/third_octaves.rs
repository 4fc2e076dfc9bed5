//! K-weighted power in third-octave bands, from overlapping FFTs.

use super::fft::{self, Complex32, RealFft};
use super::k_weighting::design::sections;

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

pub struct ThirdOctaves {
    fft: RealFft,
    window: Vec<f32>,
    bands: Vec<Shares>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
}

impl ThirdOctaves {
    pub fn new(rate_hz: u32) -> Self {
        // About 3 Hz a bin, to tell the lowest bands apart.
        let length = (rate_hz as usize / 4).next_power_of_two();
        let (rate_hz, fft) = (f64::from(rate_hz), fft::plan(length));
        let window: Vec<_> =
            (0..length).map(|n| (std::f64::consts::PI * n as f64 / length as f64).sin().powi(2)).collect();
        // Each bin stands for its mirror image too.
        let scale = 2.0 / (length as f64 * window.iter().map(|w| w * w).sum::<f64>());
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
            windowed: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            powers: vec![0.0; length / 2],
            fft,
        }
    }

    pub fn length(&self) -> usize {
        self.window.len()
    }

    /// Adds one window of a channel to `bands`, as mean squares with that channel's `weight`.
    pub fn add(&mut self, samples: &[f32], weight: f64, bands: &mut [f64; BANDS]) {
        for ((windowed, window), sample) in self.windowed.iter_mut().zip(&self.window).zip(samples) {
            *windowed = sample * window;
        }
        self.fft
            .process_with_scratch(&mut self.windowed, &mut self.bins, &mut self.scratch)
            .expect("the FFT made these buffers itself");
        for (power, bin) in self.powers.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr();
        }
        for (band, shares) in bands.iter_mut().zip(&self.bands) {
            *band += weight
                * f64::from(dot(&shares.gains, &self.powers[shares.first_bin..][..shares.gains.len()]));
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
