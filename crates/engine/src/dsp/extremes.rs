//! Largest magnitudes in a run of samples.

use fearless_simd::prelude::*;

/// The largest `|x|`, or NaN if there is one.
#[inline(always)]
pub fn peak<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    // Without their signs, floats order as their bits do, and NaN comes above infinity.
    const MAGNITUDE: u32 = 0x7fff_ffff;
    let lanes = S::f32s::LEN;
    let Some(last) = samples.len().checked_sub(lanes) else {
        let bits = samples.iter().map(|x| x.to_bits() & MAGNITUDE).max();
        return f32::from_bits(bits.unwrap_or(0));
    };
    let mut most: S::u32s = S::f32s::from_slice(simd, &samples[last..]).abs().bitcast();
    for chunk in samples.chunks_exact(lanes) {
        let bits: S::u32s = S::f32s::from_slice(simd, chunk).abs().bitcast();
        most = most.max(bits);
    }
    f32::from_bits(most.reduce_max())
}

/// The lowest and the highest of `samples`, whose number must be a multiple of 16. A NaN may hide others.
#[inline(always)]
pub fn lowest_and_highest<S: Simd>(simd: S, samples: &[f32]) -> [f32; 2] {
    let mut lowest = load(simd, samples, 0);
    let mut highest = lowest;
    for chunk in samples.chunks_exact(S::f32s::LEN) {
        let chunk = S::f32s::from_slice(simd, chunk);
        lowest = lowest.min(chunk);
        highest = highest.max(chunk);
    }
    [lowest.reduce_min(), highest.reduce_max()]
}

/// The largest second difference `|x[n] - 2 x[n+1] + x[n+2]|` of 18 or more finite samples.
#[inline(always)]
pub fn bend<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    let lanes = S::f32s::LEN;
    let last = samples.len() - lanes - 2;
    let mut most = bends(simd, &samples[last..]);
    let mut start = 0;
    while start < last {
        most = most.max(bends(simd, &samples[start..]));
        start += lanes;
    }
    most.reduce_max()
}

#[inline(always)]
fn bends<S: Simd>(simd: S, samples: &[f32]) -> S::f32s {
    let samples = &samples[..S::f32s::LEN + 2];
    let outer = load(simd, samples, 0) + load(simd, samples, 2);
    load(simd, samples, 1).mul_add(-2.0, outer).abs()
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32], start: usize) -> S::f32s {
    S::f32s::from_slice(simd, &samples[start..start + S::f32s::LEN])
}
