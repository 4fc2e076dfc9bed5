//! Four points a sample, so that a rectifier sees the waveform and not where it was sampled.

use super::extremes::{self, load};
use super::true_peak::design::{REACH, windowed_sinc};
use super::true_peak::{AFTER, BEFORE, HALFWAY_POINTS, STRAY_PER_BEND, TruePeak, WINDOW_CAPACITY};
use fearless_simd::prelude::*;

pub const FACTOR: usize = 4;

const HISTORY: usize = BEFORE + AFTER;

/// Its output trails its input by [`AFTER`] samples.
#[derive(Clone)]
pub struct Oversampler {
    long: TruePeak,
    /// Once the rate is doubled the signal fills only half its band, and a short filter does the
    /// rest. These are its taps from the middle out.
    short: [f32; REACH],
    window: [f32; WINDOW_CAPACITY],
    halfway: [f32; HALFWAY_POINTS + 16],
    /// The length of the piece in the window.
    frames: usize,
}

impl Oversampler {
    pub fn new() -> Self {
        let taps: [f64; REACH] = std::array::from_fn(|tap| windowed_sinc(tap as f64 + 0.5, REACH as f64));
        Self {
            long: TruePeak::new(),
            short: taps.map(|tap| (tap / 2.0 / taps.iter().sum::<f64>()) as f32),
            window: [0.0; WINDOW_CAPACITY],
            halfway: [0.0; HALFWAY_POINTS + 16],
            frames: 0,
        }
    }

    /// Takes the next piece, and gives a magnitude that none of its points exceeds.
    #[inline(always)]
    pub fn take_in<S: Simd>(&mut self, simd: S, piece: &[f32]) -> f32 {
        self.window.copy_within(self.frames..self.frames + HISTORY, 0);
        self.window[HISTORY..][..piece.len()].copy_from_slice(piece);
        self.frames = piece.len();
        let bend = extremes::bend(simd, &self.window[..HISTORY + self.frames]);
        extremes::peak(simd, &self.window[BEFORE..=BEFORE + self.frames]) + STRAY_PER_BEND * bend
    }

    /// Needed once a piece, before [`Self::points`].
    #[inline(always)]
    pub fn double<S: Simd>(&mut self, simd: S) {
        self.long.interpolate(simd, &self.window, &mut self.halfway[..HALFWAY_POINTS], self.frames + REACH);
    }

    /// The four points of each of a vector of frames, from frame `start` of the piece.
    #[inline(always)]
    pub fn points<S: Simd>(&self, simd: S, start: usize) -> [S::f32s; FACTOR] {
        let samples = &self.window[BEFORE - 2 + start..][..S::f32s::LEN + REACH];
        let between = &self.halfway[start..][..S::f32s::LEN + REACH];
        let mut doubled = [S::f32s::splat(simd, 0.0); 2 * REACH + 2];
        for n in 0..=REACH {
            doubled[2 * n] = load(simd, samples, n);
            doubled[2 * n + 1] = load(simd, between, n);
        }
        let mut quarters = [S::f32s::splat(simd, 0.0); 2];
        for (quarter, before) in quarters.iter_mut().zip([REACH, REACH + 1]) {
            for (k, &tap) in self.short.iter().enumerate() {
                *quarter = (doubled[before - k] + doubled[before + 1 + k]).mul_add(tap, *quarter);
            }
        }
        [doubled[REACH], quarters[0], doubled[REACH + 1], quarters[1]]
    }
}
