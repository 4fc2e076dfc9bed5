//! The arithmetic of the speech model.

use fearless_simd::prelude::*;

/// This many outputs are summed together, in registers, while the inputs go by.
const BLOCK: usize = 64;
/// No layer has more inputs.
const MAX_INPUTS: usize = 512;

/// One input's weight in each output of a block. No vector of it straddles two cache lines.
#[repr(align(64))]
struct Row([f32; BLOCK]);

/// Each output is a bias plus a weighted sum of the inputs.
pub struct Layer {
    /// For each block, a row for each input. The time goes in fetching these, so they lie in the order of use.
    blocks: Vec<Vec<Row>>,
    biases: Vec<f32>,
}

impl Layer {
    /// `weight` is given an input and an output. The outputs come in whole blocks.
    pub fn new(inputs: usize, biases: Vec<f32>, weight: impl Fn(usize, usize) -> f32) -> Self {
        let row = |input: usize, first: usize| Row(std::array::from_fn(|n| weight(input, first + n)));
        let block = |first: usize| (0..inputs).map(|input| row(input, first)).collect();
        Self { blocks: (0..biases.len()).step_by(BLOCK).map(block).collect(), biases }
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
        outputs.copy_from_slice(&self.biases);
        for (rows, sums) in self.blocks.iter().zip(outputs.as_chunks_mut().0) {
            let (rows, live) = (&rows[first_input..][..inputs.len()], &live[..count]);
            if S::f32s::LEN > 8 {
                add::<S, 4>(simd, rows, inputs, live, sums);
            } else {
                add::<S, 8>(simd, rows, inputs, live, sums);
            }
        }
    }
}

/// Adds each `live` input's row, `VECTORS` at a time.
#[inline(always)]
fn add<S: Simd, const VECTORS: usize>(
    simd: S,
    rows: &[Row],
    inputs: &[f32],
    live: &[u16],
    totals: &mut [f32; BLOCK],
) {
    let lanes = S::f32s::LEN;
    for first in (0..BLOCK).step_by(VECTORS * lanes) {
        let mut sums = [S::f32s::splat(simd, 0.0); VECTORS];
        for (n, sum) in sums.iter_mut().enumerate() {
            *sum = S::f32s::from_slice(simd, &totals[first + n * lanes..][..lanes]);
        }
        for &place in live {
            let input = S::f32s::splat(simd, inputs[usize::from(place)]);
            let row = &rows[usize::from(place)].0[first..][..VECTORS * lanes];
            for (n, sum) in sums.iter_mut().enumerate() {
                *sum = S::f32s::from_slice(simd, &row[n * lanes..][..lanes]).mul_add(input, *sum);
            }
        }
        for (n, sum) in sums.iter().enumerate() {
            sum.store_slice(&mut totals[first + n * lanes..][..lanes]);
        }
    }
}

/// Approximates tanh within 0.00001 by Lambert's continued fraction, which unlike `f32::tanh` runs in vector
/// lanes.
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
