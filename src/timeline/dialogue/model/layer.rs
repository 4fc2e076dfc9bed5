//! The arithmetic of the speech model.

use fearless_simd::prelude::*;

/// So many vectors of outputs stay in registers while the inputs go by.
const VECTORS: usize = 8;
/// No layer has more inputs.
const MAX_INPUTS: usize = 512;

/// Each output is a bias plus a weighted sum of the inputs.
pub struct Layer {
    /// For each input, its weight in every output.
    weights: Vec<f32>,
    biases: Vec<f32>,
}

impl Layer {
    /// `weight` is given an input and an output. The outputs come in multiples of 64.
    pub fn new(inputs: usize, biases: Vec<f32>, weight: impl Fn(usize, usize) -> f32) -> Self {
        let mut weights = Vec::with_capacity(inputs * biases.len());
        for input in 0..inputs {
            weights.extend((0..biases.len()).map(|output| weight(input, output)));
        }
        Self { weights, biases }
    }

    /// `inputs` are those from `first_input` on, and the rest are zero.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, first_input: usize, inputs: &[f32], outputs: &mut [f32]) {
        // Most of what a rectifier gives is zero, and its weights need not be fetched.
        let (mut live, mut count) = ([0_u16; MAX_INPUTS], 0);
        for (n, &input) in inputs.iter().enumerate() {
            live[count] = n as u16;
            count += usize::from(input != 0.0);
        }
        let live = &live[..count];
        if outputs.len() >= VECTORS * S::f32s::LEN {
            self.sum::<S, VECTORS>(simd, first_input, inputs, live, outputs);
        } else {
            self.sum::<S, { VECTORS / 2 }>(simd, first_input, inputs, live, outputs);
        }
    }

    #[inline(always)]
    fn sum<S: Simd, const N: usize>(
        &self,
        simd: S,
        first_input: usize,
        inputs: &[f32],
        live: &[u16],
        outputs: &mut [f32],
    ) {
        let (lanes, width) = (S::f32s::LEN, self.biases.len());
        for first in (0..width).step_by(N * lanes) {
            let mut sums = [S::f32s::splat(simd, 0.0); N];
            for (n, sum) in sums.iter_mut().enumerate() {
                *sum = S::f32s::from_slice(simd, &self.biases[first + n * lanes..][..lanes]);
            }
            for &place in live {
                let input = S::f32s::splat(simd, inputs[usize::from(place)]);
                let row = &self.weights[(first_input + usize::from(place)) * width + first..][..N * lanes];
                for (n, sum) in sums.iter_mut().enumerate() {
                    *sum = S::f32s::from_slice(simd, &row[n * lanes..][..lanes]).mul_add(input, *sum);
                }
            }
            for (n, sum) in sums.iter().enumerate() {
                sum.store_slice(&mut outputs[first + n * lanes..][..lanes]);
            }
        }
    }
}

/// Lambert's continued fraction, which unlike `f32::tanh` runs in vector lanes. It is within 0.00001.
#[inline(always)]
pub fn tanh(x: f32) -> f32 {
    // Here the fraction reaches 1.
    let x = x.clamp(-6.29, 6.29);
    let square = x * x;
    let above = (((square + 990.0) * square + 135_135.0) * square + 4_729_725.0) * square + 34_459_425.0;
    let below =
        (((45.0 * square + 13_860.0) * square + 945_945.0) * square + 16_216_200.0) * square + 34_459_425.0;
    x * above / below
}

#[inline(always)]
pub fn sigmoid(x: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * x)
}
