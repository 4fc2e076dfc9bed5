//! One half of a slice's wave, and how finely its samples are quantised.

use fearless_simd::dispatch;
use loudline_engine::dsp::simd_level;

/// Triangular dither and rounding spread a flat top over three steps of 16 bits.
const DITHER_SPREAD: f32 = 3.1 / 32_768.0;

/// The spread that counts as flat is kept between these shares of the top's level.
pub const FLATNESS: [f32; 2] = [3e-4, 1e-2];

/// The upper or the lower half of the wave, turned so that its top is positive.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub samples: &'a [f32],
    pub sign: f32,
    pub top: f32,
}

impl Side<'_> {
    pub fn at(&self, frame: usize) -> f32 {
        self.sign * self.samples[frame]
    }

    /// Returns the spread that still counts as flat, in audio that may have been dithered.
    pub fn dither_spread(&self) -> f32 {
        DITHER_SPREAD.clamp(FLATNESS[0] * self.top, FLATNESS[1] * self.top)
    }

    /// Returns the size of each step from a sample to the next, for the pairs that are `wanted`.
    fn steps(&self, wanted: impl Fn([f32; 2]) -> bool) -> impl Iterator<Item = f32> {
        let pairs = self.samples.windows(2).map(|pair| [self.sign * pair[0], self.sign * pair[1]]);
        pairs.filter(move |&pair| wanted(pair)).map(|[first, second]| (second - first).abs())
    }

    /// Returns the least step other than zero, among those that begin above `level`.
    #[inline(always)]
    fn least_step(&self, level: f32) -> Option<f32> {
        // Positive floats are in the order of their bits, and the compiler runs a minimum of integers in vector lanes.
        let mut least_bits = i32::MAX;
        for (first, second) in self.samples.iter().zip(self.samples.get(1..)?) {
            let step = (second - first).abs();
            let counts = (step > 0.0) & (self.sign * first > level);
            least_bits = least_bits.min(if counts { step.to_bits() as i32 } else { i32::MAX });
        }
        (least_bits != i32::MAX).then(|| f32::from_bits(least_bits as u32))
    }

    /// Returns the step between the values that samples take near the top, or 0 if they can take any.
    pub fn quantum(&self) -> f32 {
        self.exact_quantum().unwrap_or(0.0).max(self.quantum_under_noise().unwrap_or(0.0))
    }

    /// Returns the least step, if the other small steps are multiples of it.
    fn exact_quantum(&self) -> Option<f32> {
        let least = dispatch!(simd_level(), _ => self.least_step(0.5 * self.top))?;
        let steps = self.steps(|[first, _]| first > 0.5 * self.top).filter(|&step| step > 0.0);
        // A step this fine hardly matters.
        if least <= FLATNESS[0] / 3.0 * self.top {
            return Some(least);
        }
        let is_multiple = |ratio: f32| (ratio - ratio.round()).abs() < 0.05;
        steps.map(|step| step / least).filter(|&ratio| ratio <= 16.0).all(is_multiple).then_some(least)
    }

    /// Audio of a short word length that was turned down and dithered has tiny steps and large ones, and none between.
    fn quantum_under_noise(&self) -> Option<f32> {
        let ceiling = self.top - self.dither_spread();
        let noise = 4.0 * DITHER_SPREAD;
        let mut large = self.steps(|_| true).filter(|&step| step > noise);
        let least = large.try_fold(f32::MAX, |least, step| (step > 3.0 * noise).then(|| least.min(step)))?;
        let under_the_top = self.steps(|pair| pair.iter().all(|sample| sample.abs() < ceiling));
        (least < f32::MAX && under_the_top.filter(|&step| step <= noise).count() >= 3).then_some(least)
    }
}
