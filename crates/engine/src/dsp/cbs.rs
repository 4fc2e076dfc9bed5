//! The CBS loudness indicator (Jones and Torick), with the structure that Orban describes.
//!
//! The published band gains were not to be had. These are octave bands weighted by the 70 phon
//! contour of ISO 226:2003, so the meter is an approximation.

use super::front_end::MAX_PIECE;
use super::k_weighting::NEGLIGIBLE;
use super::k_weighting::design::Section;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use std::f64::consts::{FRAC_PI_2, SQRT_2};

const BANDS: usize = 8;

/// Each band's centre in Hz, and the level in dB SPL that sounds as loud as 70 at 1 kHz.
const CONTOUR: [(f64, f64); BANDS] = [
    (63.0, 92.2),
    (125.0, 82.9),
    (250.0, 75.9),
    (500.0, 71.5),
    (1e3, 70.0),
    (2e3, 70.3),
    (4e3, 68.0),
    (8e3, 81.5),
];

/// The sum follows so slowly that a step for so many frames is enough.
const FRAMES_PER_SUM_STEP: usize = 26;

type Bands = [f32; BANDS];

/// A low-pass that rises faster than it falls. Each is the share of the way that it goes in a step.
#[derive(Clone, Copy)]
struct Ballistics {
    attack: f64,
    release: f64,
}

impl Ballistics {
    fn new(attack_s: f64, release_s: f64, rate_hz: f64) -> Self {
        let share = |s: f64| 1.0 - (-1.0 / (s * rate_hz)).exp();
        Self { attack: share(attack_s), release: share(release_s) }
    }

    #[inline]
    fn step(self, level: f64, input: f64) -> f64 {
        level + (input - level) * if input > level { self.attack } else { self.release }
    }

    /// Where it settles on a rectified sine of peak 1.
    fn on_a_sine(self) -> f64 {
        let drift = |level: f64| {
            (0..256)
                .map(|n| self.step(level, ((f64::from(n) + 0.5) / 256.0 * FRAC_PI_2).sin()) - level)
                .sum::<f64>()
        };
        (1..24).fold(0.5, |level, halvings| level + 0.5_f64.powi(halvings + 1).copysign(drift(level)))
    }
}

pub struct Cbs {
    level: Level,
    /// [`Section::weights`], with a band in each lane.
    filters: [[Bands; 3]; 3],
    gains: Bands,
    band_ballistics: Ballistics,
    /// Entry `n` is for a step of `n + 1` frames.
    sum_ballistics: [Ballistics; FRAMES_PER_SUM_STEP],
    states: Box<[[Bands; 2]]>,
    /// For each frame of the piece, the sum over the channels.
    squares: Box<[Bands; MAX_PIECE]>,
    bands: Bands,
    sum: f64,
}

impl Cbs {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        let top_hz = 0.45 * rate_hz;
        let filters = CONTOUR.map(|(hz, _)| Section::band_pass(hz.min(top_hz), SQRT_2, rate_hz));
        let gains = CONTOUR.map(|(hz, spl)| if hz < top_hz { 10_f64.powf((70.0 - spl) / 20.0) } else { 0.0 });
        let band_ballistics = Ballistics::new(0.010, 0.200, rate_hz);
        // Lines the meter up with BS.1770: a stereo 1 kHz sine reads its peak level.
        let at_1_khz: f64 = filters
            .iter()
            .zip(gains)
            .map(|(filter, gain)| gain * filter.power_gain(1e3, rate_hz).sqrt())
            .sum();
        let weights = filters.map(|filter| filter.weights());
        Self {
            level: super::simd_level(),
            filters: [0, 1, 2]
                .map(|row| [0, 1, 2].map(|column| weights.map(|band| band[row][column] as f32))),
            gains: gains.map(|gain| (gain / (SQRT_2 * at_1_khz * band_ballistics.on_a_sine())) as f32),
            band_ballistics,
            sum_ballistics: std::array::from_fn(|n| Ballistics::new(0.120, 0.730, rate_hz / (n + 1) as f64)),
            states: vec![[[0.0; BANDS]; 2]; channels].into(),
            squares: Box::new([[0.0; BANDS]; MAX_PIECE]),
            bands: [0.0; BANDS],
            sum: 0.0,
        }
    }

    /// `piece` gives a channel's samples, at most [`MAX_PIECE`] and as many for each.
    pub fn take_in<'a>(&mut self, piece: impl Fn(usize) -> &'a [f32]) {
        let frames = piece(0).len();
        self.squares[..frames].fill([0.0; BANDS]);
        dispatch!(self.level, simd => {
            for first in (0..self.states.len()).step_by(2) {
                if first + 1 < self.states.len() {
                    self.filter(simd, first, [piece(first), piece(first + 1)]);
                } else {
                    self.filter(simd, first, [piece(first)]);
                }
            }
            self.follow(simd, frames);
        });
        for value in self.states.as_flattened_mut().as_flattened_mut().iter_mut().chain(&mut self.bands) {
            *value = if value.abs() < NEGLIGIBLE { 0.0 } else { *value };
        }
        if self.sum < NEGLIGIBLE.into() {
            self.sum = 0.0;
        }
    }

    /// Adds to the squares. With two channels, each runs while the other waits on its state.
    #[inline(always)]
    fn filter<S: Simd, const CHANNELS: usize>(&mut self, simd: S, first: usize, pieces: [&[f32]; CHANNELS]) {
        let frames = pieces[0].len();
        let pieces = pieces.map(|piece| &piece[..frames]);
        let lanes = |bands: Bands| f32x8::load_array(simd, bands);
        let [to_output, to_first, to_second] = self.filters.map(|row| row.map(lanes));
        let mut states: [_; CHANNELS] = std::array::from_fn(|n| self.states[first + n].map(lanes));
        for (frame, squares) in self.squares[..frames].iter_mut().enumerate() {
            let mut sum = f32x8::load_array_ref(simd, squares);
            for (state, piece) in states.iter_mut().zip(pieces) {
                let terms = [f32x8::splat(simd, piece[frame]), state[0], state[1]];
                let output = dot(to_output, terms);
                *state = [dot(to_first, terms), dot(to_second, terms)];
                sum = output.mul_add(output, sum);
            }
            sum.store_slice(squares);
        }
        for (kept, state) in self.states[first..].iter_mut().zip(states) {
            *kept = state.map(Into::into);
        }
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, frames: usize) {
        let (attack, release) = (self.band_ballistics.attack as f32, self.band_ballistics.release as f32);
        let mut bands = f32x8::load_array(simd, self.bands);
        for run in self.squares[..frames].chunks(FRAMES_PER_SUM_STEP) {
            // One step of release is too small to add to a level in `f32`, so a run's are summed apart.
            let mut change = f32x8::splat(simd, 0.0);
            for squares in run {
                let target = f32x8::load_array_ref(simd, squares).sqrt() - bands;
                // Going up the attack is the larger step, and going down the release is the smaller.
                let rising = change.mul_add(1.0 - attack, target * attack);
                change = rising.max(change.mul_add(1.0 - release, target * release));
            }
            let midway = change.mul_add(0.5, bands);
            bands += change;
            let sum = (midway * f32x8::load_array(simd, self.gains)).reduce_sum();
            self.sum = self.sum_ballistics[run.len() - 1].step(self.sum, sum.into());
        }
        self.bands = bands.into();
    }

    pub fn indication(&self) -> f64 {
        self.sum
    }

    pub fn clear(&mut self) {
        self.states.fill([[0.0; BANDS]; 2]);
        self.bands = [0.0; BANDS];
        self.sum = 0.0;
    }
}

#[inline(always)]
fn dot<S: Simd>(weights: [f32x8<S>; 3], terms: [f32x8<S>; 3]) -> f32x8<S> {
    weights[2].mul_add(terms[2], weights[1].mul_add(terms[1], weights[0] * terms[0]))
}
