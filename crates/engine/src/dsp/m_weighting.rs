//! The weighting of Leq(m) (ISO 21727): the curve of ITU-R BS.468, moved to 0 dB at 2 kHz.
//!
//! An FIR follows the analogue curve up to half the sample rate, where a bilinear filter would warp.

use fearless_simd::{Level, dispatch};
use std::f64::consts::PI;

/// The response has died away by more than 100 dB at this distance from its middle.
const HALF_LENGTH_S: f64 = 0.000_66;
const MIN_HALF_TAPS: usize = 32;

/// The most frames that [`MWeighting::energy`] takes at once.
pub const PIECE_FRAMES: usize = 256;

pub struct MWeighting {
    /// From the middle outwards. The other half is the same with the sign changed.
    half: Vec<f32>,
    simd: Level,
}

/// The magnitude of BS.468's network, but for a constant.
fn magnitude(hz: f64) -> f64 {
    let square = hz * hz;
    let real = 1.0 + square * (-1.363_894_795e-7 + square * (2.043_828_334e-15 - square * 4.737_338_981e-24));
    let imaginary = hz * (5.559_488_023e-4 + square * (-2.118_150_888e-11 + square * 1.306_612_257e-19));
    hz / real.hypot(imaginary)
}

impl MWeighting {
    pub fn new(rate_hz: u32) -> Self {
        let rate_hz = f64::from(rate_hz);
        let taps = MIN_HALF_TAPS.max((HALF_LENGTH_S * rate_hz).ceil() as usize);
        let steps = 16 * taps;
        let shares = (0..steps).map(|step| (step as f64 + 0.5) / steps as f64);
        let curve: Vec<_> = shares.map(|share| (share, magnitude(share * rate_hz / 2.0))).collect();
        let mut half = Vec::with_capacity(taps);
        for tap in 0..taps {
            let distance = tap as f64 + 0.5;
            let sum: f64 = curve.iter().map(|(share, gain)| gain * (PI * share * distance).sin()).sum();
            // The outer half fades, since the curve is cut off at half the rate.
            let fade = (PI * (distance / taps as f64 - 0.5).max(0.0)).cos().powi(2);
            half.push((fade * sum / steps as f64 / magnitude(2000.0)) as f32);
        }
        Self { half, simd: super::simd_level() }
    }

    /// How many earlier frames the filter needs.
    pub fn history_frames(&self) -> usize {
        2 * self.half.len() - 1
    }

    /// The sum of the weighted squares of `samples`, which begin with the history.
    pub fn energy(&self, samples: &[f32]) -> f64 {
        dispatch!(self.simd, _ => self.energy_in_lanes(samples))
    }

    #[inline(always)]
    fn energy_in_lanes(&self, samples: &[f32]) -> f64 {
        let frames = samples.len() - self.history_frames();
        let mut energies = [0.0; 8];
        let mut add = |weighted: &[f32]| {
            for part in weighted.chunks(8) {
                energies
                    .iter_mut()
                    .zip(part)
                    .for_each(|(energy, &sample)| *energy += f64::from(sample).powi(2));
            }
        };
        let (large, small) = (frames / 64 * 64, frames / 8 * 8);
        for start in (0..large).step_by(64) {
            add(&self.weighted::<64>(&samples[start..]));
        }
        for start in (large..small).step_by(8) {
            add(&self.weighted::<8>(&samples[start..]));
        }
        for start in small..frames {
            add(&self.weighted::<1>(&samples[start..]));
        }
        energies.iter().sum()
    }

    /// Returns so many frames of output, whose sums stay in registers through all the taps.
    #[inline(always)]
    fn weighted<const FRAMES: usize>(&self, samples: &[f32]) -> [f32; FRAMES] {
        let (mut weighted, middle) = ([0.0; FRAMES], self.half.len());
        for (distance, tap) in self.half.iter().enumerate() {
            let (later, earlier) =
                (&samples[middle + distance..][..FRAMES], &samples[middle - 1 - distance..][..FRAMES]);
            for frame in 0..FRAMES {
                weighted[frame] += tap * (later[frame] - earlier[frame]);
            }
        }
        weighted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// ISO 21727's table, in Hz and dB.
    const CURVE: [(f64, f64); 20] = [
        (31.5, -35.5),
        (63.0, -29.5),
        (100.0, -25.4),
        (200.0, -19.4),
        (400.0, -13.4),
        (800.0, -7.5),
        (1e3, -5.6),
        (2e3, 0.0),
        (3150.0, 3.4),
        (4e3, 4.9),
        (5e3, 6.1),
        (6300.0, 6.6),
        (7100.0, 6.4),
        (8e3, 5.8),
        (9e3, 4.5),
        (10e3, 2.5),
        (12.5e3, -5.6),
        (14e3, -10.9),
        (16e3, -17.3),
        (20e3, -27.8),
    ];

    #[test]
    fn it_follows_the_standards_table_at_every_rate() {
        for rate_hz in [16_000, 32_000, 44_100, 48_000, 96_000, 192_000, 384_000] {
            let filter = MWeighting::new(rate_hz);
            for (hz, expected_db) in CURVE.into_iter().filter(|(hz, _)| *hz < 0.46 * f64::from(rate_hz)) {
                // A sine and a cosine together have a steady power of 1.
                let energy = |phase: f64| {
                    let sample = |n| (2.0 * PI * hz * n as f64 / f64::from(rate_hz) + phase).sin() as f32;
                    filter.energy(&(0..=filter.history_frames()).map(sample).collect::<Vec<_>>())
                };
                let db = 10.0 * (energy(0.0) + energy(PI / 2.0)).log10();
                assert!((db - expected_db).abs() < 0.1, "{db} dB at {hz} Hz of {rate_hz}");
            }
        }
    }
}
