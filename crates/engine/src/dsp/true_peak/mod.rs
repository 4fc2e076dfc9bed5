//! True peak (BS.1770 Annex 2): the largest magnitude of the reconstructed waveform.
//!
//! A long filter doubles the rate. Around each point that could lie beside a new peak, a quartic
//! follows the waveform and Newton's method finds its top, so no grid is left to fall between.

pub mod design;

use super::extremes::{self, load};
use design::{Filters, REACH, TAPS};
use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use std::ops::Range;

/// Samples that the scan reads before and after those whose surroundings it examines.
pub const BEFORE: usize = TAPS / 2 + 1;
pub const AFTER: usize = TAPS / 2 + 2;

/// The most samples in one scan.
pub const MAX_SPAN: usize = HALFWAY_POINTS - REACH;

/// The length that a window's buffer must have, whatever the span.
pub const WINDOW_CAPACITY: usize = HALFWAY_POINTS + TAPS;

pub const HALFWAY_POINTS: usize = 160;

/// More than a span holds, even of the narrowest vectors.
const MAX_VECTORS: usize = 64;

/// Vectors whose tops are found together.
const BATCH: usize = 7;

/// The waveform strays from the straight line between two samples by at most this many times the
/// largest second difference under the filters. The tests derive it from the coefficients.
pub const STRAY_PER_BEND: f32 = 0.59;

/// At twice the rate, the point nearest a peak has at least cos(π/4) of its height.
const NEAREST_POINT_SHARE: f32 = 0.70;

/// That point also lies under the peak by at most this many times the largest second difference.
const DROP_PER_BEND: f32 = 0.207;

/// How far from its point a quartic is followed. Beside a lopsided peak the taller of two points
/// can be the farther one, so this is more than half.
const FARTHEST: f32 = 0.6;

/// The least curvature that is divided by, so that a step always climbs.
const FLAT: f32 = 1e-20;

#[derive(Clone, Copy)]
pub struct TruePeak(&'static Filters);

impl TruePeak {
    pub fn new() -> Self {
        Self(design::filters())
    }

    /// The greater of `floor` and the waveform's peak around `window[BEFORE..][..span]`.
    /// `sample_peak` is at least the magnitude of those samples and of their two neighbours.
    #[inline(always)]
    pub fn raise<S: Simd>(self, simd: S, window: &[f32], span: usize, sample_peak: f32, floor: f32) -> f32 {
        let bend = extremes::bend(simd, &window[..BEFORE + span + AFTER]);
        if sample_peak + STRAY_PER_BEND * bend <= floor {
            return floor;
        }
        let window = &window[..WINDOW_CAPACITY];
        let mut halfway = [0.0; HALFWAY_POINTS + 16];
        self.interpolate(simd, window, &mut halfway[..HALFWAY_POINTS], span + REACH);

        let worth_a_look = (floor * NEAREST_POINT_SHARE).max(floor - DROP_PER_BEND * bend);
        let lanes = S::f32s::LEN;
        let (mut starts, mut count) = ([0_u8; MAX_VECTORS], 0);
        let mut start = 0;
        while start < span {
            let tallest = load(simd, window, BEFORE + start).abs().max(load(simd, &halfway, 2 + start).abs());
            // Noise would defeat the prediction of a branch here.
            starts[count % MAX_VECTORS] = start as u8;
            count += usize::from(tallest.simd_gt(worth_a_look).any_true());
            start += lanes;
        }

        let lane_numbers = S::f32s::from_fn(simd, |lane| lane as f32);
        let nothing = S::f32s::splat(simd, 0.0);
        let mut best = S::f32s::splat(simd, floor);
        let mut quartics = [Quartic::<S>([nothing; 5]); BATCH];
        let mut offsets = [nothing; BATCH];
        // Finding a top is one long chain of steps. Taken a step at a time, the chains of a batch overlap.
        for batch in starts[..count].chunks(BATCH) {
            for ((quartic, offset), &start) in quartics.iter_mut().zip(&mut offsets).zip(batch) {
                let start = usize::from(start);
                *quartic = self.quartic(simd, &window[BEFORE - 2 + start..], &halfway[start..]);
                *offset = quartic.first_step();
            }
            for (quartic, offset) in quartics[..batch.len()].iter().zip(&mut offsets) {
                *offset = quartic.step(*offset);
            }
            for ((quartic, &offset), &start) in quartics.iter().zip(&offsets).zip(batch) {
                let is_in_span = lane_numbers.simd_lt((span - usize::from(start)) as f32);
                best = best.max(is_in_span.select(quartic.at(offset), nothing));
            }
        }
        best.reduce_max()
    }

    /// The waveform's peak around `samples[span]`, which needs [`BEFORE`] and [`AFTER`] samples on its sides.
    pub fn around(self, samples: &[f32], span: Range<usize>) -> f32 {
        let needed = &samples[span.start - BEFORE..span.end + AFTER];
        let mut window = [0.0; WINDOW_CAPACITY + MAX_SPAN];
        window[..needed.len()].copy_from_slice(needed);
        dispatch!(super::simd_level(), simd => self.raise(simd, &window, span.len(), f32::MAX, 0.0))
    }

    /// Writes at least `count` points; point `n` lies between samples `n + 31` and `n + 32`.
    #[inline(always)]
    pub fn interpolate<S: Simd>(self, simd: S, window: &[f32], points: &mut [f32], count: usize) {
        const VECTORS: usize = 5;
        let lanes = S::f32s::LEN;
        let group = VECTORS * lanes;
        let mut start = 0;
        while start < count {
            let samples = &window[start..][..group + TAPS - 1];
            let mut sums = [S::f32s::splat(simd, 0.0); VECTORS];
            // Taps a vector apart read the same samples for neighbouring sums, and the filter is
            // symmetric: taking them together saves most of the loads and half the multiplications.
            for phase in 0..lanes / 2 {
                let rising = &samples[phase..][..group + TAPS - lanes];
                let falling = &samples[lanes - 1 - phase..][..group + TAPS - lanes];
                for row in 0..TAPS / lanes {
                    let tap = self.0.halfway[row * lanes + phase];
                    for (vector, sum) in sums.iter_mut().enumerate() {
                        let pair = load(simd, rising, (vector + row) * lanes)
                            + load(simd, falling, (vector + TAPS / lanes - 1 - row) * lanes);
                        *sum = pair.mul_add(tap, *sum);
                    }
                }
            }
            for (sum, out) in sums.iter().zip(points[start..][..group].chunks_exact_mut(lanes)) {
                sum.store_slice(out);
            }
            start += group;
        }
    }

    /// The waveform around each of `samples[2..]` or the halfway point after it, whichever is
    /// taller. At the doubled rate, `between[n]` follows `samples[n]`.
    #[inline(always)]
    fn quartic<S: Simd>(self, simd: S, samples: &[f32], between: &[f32]) -> Quartic<S> {
        let samples = &samples[..S::f32s::LEN + REACH];
        let between = &between[..S::f32s::LEN + REACH];
        let mut run = [S::f32s::splat(simd, 0.0); 2 * REACH + 2];
        for n in 0..REACH + 1 {
            run[2 * n] = load(simd, samples, n);
            run[2 * n + 1] = load(simd, between, n);
        }
        let later_is_taller = run[REACH + 1].abs().simd_gt(run[REACH].abs());
        for n in 0..2 * REACH + 1 {
            run[n] = later_is_taller.select(run[n + 1], run[n]);
        }
        let centre = run[REACH];
        let zero = S::f32s::splat(simd, 0.0);
        let twice_centre = centre + centre;
        let [mut c1, mut c2, mut c3, mut c4] = [zero; 4];
        for k in 0..REACH {
            let (before, after) = (run[REACH - 1 - k], run[REACH + 1 + k]);
            let (odd, even) = (after - before, after + before - twice_centre);
            c1 = odd.mul_add(self.0.odd[0][k], c1);
            c3 = odd.mul_add(self.0.odd[1][k], c3);
            c2 = even.mul_add(self.0.even[0][k], c2);
            c4 = even.mul_add(self.0.even[1][k], c4);
        }
        // Turned so that the centre is positive, the top is a maximum.
        let sign = S::f32s::splat(simd, 1.0).copysign(centre);
        Quartic([centre.abs(), c1 * sign, c2 * sign, c3 * sign, c4 * sign])
    }
}

/// Its coefficients, from the constant up. Two steps of Newton's method find its top. Any t is a
/// point on the waveform, so a poor step can only read low.
#[derive(Clone, Copy)]
struct Quartic<S: Simd>([S::f32s; 5]);

impl<S: Simd> Quartic<S> {
    #[inline(always)]
    fn first_step(&self) -> S::f32s {
        let [_, c1, c2, ..] = self.0;
        (c1 / (c2 * -2.0).max(FLAT)).max(-FARTHEST).min(FARTHEST)
    }

    #[inline(always)]
    fn step(&self, t: S::f32s) -> S::f32s {
        let [_, c1, c2, c3, c4] = self.0;
        let slope = (c4 * 4.0).mul_add(t, c3 * 3.0).mul_add(t, c2 + c2).mul_add(t, c1);
        let downward_curvature = (c4 * -12.0).mul_add(t, c3 * -6.0).mul_add(t, c2 * -2.0);
        (t + slope / downward_curvature.max(FLAT)).max(-FARTHEST).min(FARTHEST)
    }

    #[inline(always)]
    fn at(&self, t: S::f32s) -> S::f32s {
        let [c0, c1, c2, c3, c4] = self.0;
        c4.mul_add(t, c3).mul_add(t, c2).mul_add(t, c1).mul_add(t, c0).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The weight of each sample in the waveform's value `t` points from `point`, where point 0
    /// is the middle sample.
    fn weights(point: i32, t: f64) -> Vec<f64> {
        let filters = design::filters();
        let mut weights = vec![0.0; 2 * TAPS + 1];
        let mut add = |point: i32, gain: f64| {
            let sample = (TAPS as i32 + point.div_euclid(2)) as usize;
            if point % 2 == 0 {
                weights[sample] += gain;
            } else {
                for (weight, tap) in weights[sample + 1 - TAPS / 2..].iter_mut().zip(filters.halfway) {
                    *weight += gain * f64::from(tap);
                }
            }
        };
        add(point, 1.0);
        for k in 0..REACH {
            let odd = f64::from(filters.odd[0][k]) * t + f64::from(filters.odd[1][k]) * t.powi(3);
            let even = f64::from(filters.even[0][k]) * t * t + f64::from(filters.even[1][k]) * t.powi(4);
            add(point + k as i32 + 1, even + odd);
            add(point - k as i32 - 1, even - odd);
            add(point, -2.0 * even);
        }
        weights
    }

    /// Weights that ignore straight lines are a filter on second differences, and the sum of that
    /// filter's magnitudes is the most that they can give.
    fn most_per_bend(weights: impl IntoIterator<Item = f64>) -> f64 {
        let (mut once, mut twice, mut total) = (0.0, 0.0, 0.0);
        for weight in weights {
            once += weight;
            twice += once;
            total += f64::abs(twice);
        }
        assert!(f64::abs(once) < 1e-6 && f64::abs(twice) < 1e-5, "lines must come out exact");
        total
    }

    /// `bound` must be just above the greatest of `most`, wherever a quartic is followed.
    fn assert_is_tight(bound: f32, most: impl Fn(i32, f64) -> f64) {
        let places = (0..2).flat_map(|point| (-36..=36).map(move |step| (point, f64::from(step) / 36.0)));
        let worst = places.map(|(point, share)| most(point, share * f64::from(FARTHEST))).fold(0.0, f64::max);
        assert!(worst <= f64::from(bound), "the bound must be at least {worst}");
        assert!(worst > 0.98 * f64::from(bound), "the bound could be {worst}");
    }

    #[test]
    fn the_bound_for_skipping_holds_for_any_signal() {
        assert_is_tight(STRAY_PER_BEND, |point, t| {
            let position = (f64::from(point) + t) / 2.0;
            let mut weights = weights(point, t);
            let left = (TAPS as f64 + position.floor()) as usize;
            weights[left] -= 1.0 - (position - position.floor());
            weights[left + 1] -= position - position.floor();
            most_per_bend(weights)
        });
    }

    /// At a top the slope is zero, so the point is lower by what the curvature takes on the way.
    #[test]
    fn the_bound_for_passing_over_a_point_holds_for_any_signal() {
        const STEP: f64 = 1e-3;
        assert_is_tight(DROP_PER_BEND, |point, t| {
            let [at_point, before, top, after] = [0.0, t - STEP, t, t + STEP].map(|t| weights(point, t));
            let slope = |n: usize| (after[n] - before[n]) / (2.0 * STEP);
            most_per_bend((0..top.len()).map(|n| top[n] - at_point[n] - t * slope(n)))
        });
    }
}
