//! Tells 5.1 with a stereo downmix beside it from 7.1, since labels often do not.
//!
//! A downmix holds all five channels, so it is about as loud as they are together, and it moves with
//! the front ones. A pair of surrounds or heights does neither.

use crate::track::Block;
use std::f64::consts::FRAC_1_SQRT_2;

/// A sample of each block is enough, and keeps this cheap.
const FRAMES_LOOKED_AT: usize = 256;
const MIN_SHARE_OF_POWER: f64 = 0.5;
/// Further on, a pair would be a separate mix at the same loudness, and heights can come near half.
const MIN_SHARE_OF_POWER_AFTER_7_1: f64 = 0.75;
const MIN_CORRELATION: f64 = 0.8;
/// Against a label of 7.1, loud surrounds are not enough. They must also hold some of the front.
const MIN_CORRELATION_IF_LOUD: f64 = 0.5;
/// This power is -70 dBFS.
const SILENT_POWER: f64 = 1e-7;

pub struct DownmixWatch {
    /// The first channel of each pair in question.
    pairs: Vec<usize>,
    is_stated_7_1: bool,
    /// The sum of products of each channel with each one up to itself.
    products: Vec<Vec<f64>>,
    frames: usize,
}

impl DownmixWatch {
    pub fn new(pairs: Vec<usize>, is_stated_7_1: bool) -> Self {
        let channels = pairs.last().map_or(0, |last| last + 2);
        Self {
            pairs,
            is_stated_7_1,
            products: (1..=channels).map(|count| vec![0.0; count]).collect(),
            frames: 0,
        }
    }

    pub fn take(&mut self, block: &Block) {
        let frames = block[0].len().min(FRAMES_LOOKED_AT);
        self.frames += frames;
        for (row, channel) in self.products.iter_mut().zip(block) {
            for (sum, other) in row.iter_mut().zip(block) {
                *sum += f64::from(dot(&channel[..frames], &other[..frames]));
            }
        }
    }

    /// Returns the first channel of a pair that behaves as a downmix.
    pub fn found(&self) -> Option<usize> {
        self.pairs.iter().copied().find(|&pair| self.is_downmix(pair))
    }

    fn product(&self, a: usize, b: usize) -> f64 {
        self.products[a.max(b)][a.min(b)] / self.frames as f64
    }

    fn is_downmix(&self, pair: usize) -> bool {
        let power = |channel: usize| self.product(channel, channel);
        if power(pair).min(power(pair + 1)) < SILENT_POWER {
            return false;
        }
        // The 5.1 lies on the other side of the pair.
        let left = if pair == 0 { 2 } else { 0 };
        let centre = left + 2;
        let correlation = |side: usize| {
            let (front, total) = (left + side, pair + side);
            let common = self.product(total, front) + FRAC_1_SQRT_2 * self.product(total, centre);
            let folded =
                power(front) + 2.0 * FRAC_1_SQRT_2 * self.product(front, centre) + power(centre) / 2.0;
            common / (power(total) * folded).sqrt()
        };
        let five: f64 = [0, 1, 2, 4, 5].into_iter().map(|n| power(left + n)).sum();
        // Left and right are often the loudest of 7.1. Heights weigh the same as stereo would alone.
        let level_decides = pair == 6 || (pair > 6 && five > SILENT_POWER);
        let share = if pair > 6 { MIN_SHARE_OF_POWER_AFTER_7_1 } else { MIN_SHARE_OF_POWER };
        let is_as_loud = power(pair) + power(pair + 1) >= share * five;
        let correlates_by = |least: f64| correlation(0) > least && correlation(1) > least;
        if self.is_stated_7_1 {
            // One test tone in every channel makes any pair move with the front.
            let is_one_signal = self.product(0, 4).abs() > 0.99 * (power(0) * power(4)).sqrt();
            return (correlates_by(MIN_CORRELATION) && !is_one_signal)
                || (is_as_loud && correlates_by(MIN_CORRELATION_IF_LOUD));
        }
        correlates_by(MIN_CORRELATION) || (level_decides && is_as_loud)
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    // Sums kept apart can run side by side.
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum()
}
