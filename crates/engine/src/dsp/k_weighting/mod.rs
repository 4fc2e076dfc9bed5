//! K-weighting (BS.1770 Annex 1), twelve samples a step.
//!
//! A recursive filter run sample by sample waits on its own feedback. Here one matrix takes twelve
//! inputs and the four state values to twelve outputs and the next state, which fills a vector
//! of sixteen for any channel count.

pub mod design;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

/// Samples a step. A buffer must be readable up to a multiple of this.
pub const STEP: usize = 12;

/// State below this (-240 dBFS) is flushed before it can become denormal.
pub const NEGLIGIBLE: f32 = 1e-12;

pub type State = [f32; 4];

/// Column `i` is the response to input `i`; the last four answer to the state.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Matrix([[f32; 16]; 16]);

#[derive(Clone)]
pub struct KWeighting {
    /// Entry `n` advances by `n + 1` samples, so a run can end anywhere.
    steps: Box<[Matrix; STEP]>,
}

impl KWeighting {
    pub fn new(rate_hz: f64) -> Self {
        let [shelf, high_pass] = design::sections(rate_hz);
        let column = |samples: usize, source: usize| {
            let unit = |index: usize| f64::from(u8::from(index == source));
            let mut state = [[unit(12), unit(13)], [unit(14), unit(15)]];
            let mut column = [0.0; 16];
            for (index, output) in column[..samples].iter_mut().enumerate() {
                let shelved = shelf.step(&mut state[0], unit(index));
                *output = high_pass.step(&mut state[1], shelved) as f32;
            }
            for (output, value) in column[STEP..].iter_mut().zip(state.as_flattened()) {
                *output = *value as f32;
            }
            column
        };
        let steps = std::array::from_fn(|n| Matrix(std::array::from_fn(|i| column(n + 1, i))));
        Self { steps: Box::new(steps) }
    }

    /// Filters the first `count` samples of each channel and gives the sums of the squared output.
    /// The rest of `padded` must be finite and has no effect. Channels taken together share the
    /// matrix, and each runs while another waits on its state.
    #[inline(always)]
    pub fn energy<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        states: &mut [State; CHANNELS],
        padded: [&[f32]; CHANNELS],
        count: usize,
    ) -> [f32; CHANNELS] {
        let zero = f32x16::splat(simd, 0.0);
        let mut results = [zero; CHANNELS];
        let mut squares = [zero; CHANNELS];
        for (result, state) in results.iter_mut().zip(&*states) {
            *result = f32x16::block_splat(f32x4::load_array(simd, *state));
        }
        let mut start = 0;
        while start < count {
            let matrix = &self.steps[(count - start).min(STEP) - 1];
            let mut blocks = [&[0.0; STEP]; CHANNELS];
            for (block, samples) in blocks.iter_mut().zip(padded) {
                *block = &samples[start..start + STEP].as_chunks().0[0];
            }
            results = matrix.apply(simd, blocks, results);
            for (square, result) in squares.iter_mut().zip(results) {
                *square = result.mul_add(result, *square);
            }
            start += STEP;
        }
        let outputs = f32x16::from_fn(simd, |lane| f32::from(u8::from(lane < STEP)));
        let mut energies = [0.0; CHANNELS];
        for channel in 0..CHANNELS {
            for (kept, &value) in states[channel].iter_mut().zip(&results[channel].as_slice()[STEP..]) {
                *kept = if value.abs() < NEGLIGIBLE { 0.0 } else { value };
            }
            energies[channel] = (squares[channel] * outputs).reduce_sum();
        }
        energies
    }
}

impl Matrix {
    #[inline(always)]
    fn apply<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        blocks: [&[f32; STEP]; CHANNELS],
        previous: [f32x16<S>; CHANNELS],
    ) -> [f32x16<S>; CHANNELS] {
        // The state is added last, which keeps the chain from step to step short. The loops are
        // small and plain, or the compiler would not unroll them and the sums would live in memory.
        let mut sums = [f32x16::splat(simd, 0.0); CHANNELS];
        for (i, column) in self.0[..STEP].iter().enumerate() {
            let column = f32x16::load_array_ref(simd, column);
            for channel in 0..CHANNELS {
                sums[channel] = column.mul_add(blocks[channel][i], sums[channel]);
            }
        }
        let column = |i: usize| f32x16::load_array_ref(simd, &self.0[STEP + i]);
        let [a, b, c, d] = [column(0), column(1), column(2), column(3)];
        for (sum, state) in sums.iter_mut().zip(previous) {
            let first = b.mul_add(state[STEP + 1], a.mul_add(state[STEP], *sum));
            *sum = first + d.mul_add(state[STEP + 3], c * state[STEP + 2]);
        }
        sums
    }
}
