//! From the clues of the two seconds on each side of a window to its log odds of being part of a line.
//!
//! The speech model is late for a voice after music, hears one in a song, and knows nothing of pauses. This small
//! network of our own mends that. `cargo xtask fit-dialogue` makes its weights, and `model/README.md` gives their order.

use super::listener::CLUES;
use super::model::layer::Layer;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use loudline_engine::dsp::simd_level;
use std::collections::VecDeque;
use std::sync::LazyLock;

const WIDTH: usize = 64;
/// Each layer reads a window, and those that lie this far before and after it.
const REACHES: [usize; 5] = [1, 2, 5, 13, 34];

static WEIGHTS: &[u8] = include_bytes!("model/context.f32");
static NETWORK: LazyLock<Network> = LazyLock::new(Network::new);

type Values = [f32; WIDTH];

struct Network {
    first: Layer,
    layers: [Layer; REACHES.len()],
    final_weights: Vec<f32>,
    final_bias: f32,
}

impl Network {
    fn new() -> Self {
        let mut numbers = WEIGHTS.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let mut next = |count: usize| -> Vec<f32> { numbers.by_ref().take(count).collect() };
        let mut layer = |inputs: usize| {
            let weights = next(inputs * WIDTH);
            Layer::new(inputs, next(WIDTH), |input, output| weights[input * WIDTH + output])
        };
        let (first, layers) = (layer(CLUES), REACHES.map(|_| layer(3 * WIDTH)));
        Self { first, layers, final_weights: next(WIDTH), final_bias: next(1)[0] }
    }
}

/// For each layer, the inputs that it still needs. The first is that of the window one reach before its next output.
#[derive(Clone)]
pub struct Context {
    simd: Level,
    waiting: [VecDeque<Values>; REACHES.len()],
}

impl Context {
    pub fn new() -> Self {
        Self { simd: simd_level(), waiting: REACHES.map(|reach| vec![[0.0; WIDTH]; reach].into()) }
    }

    /// Takes a window's clues. Returns the final log odds of the oldest window that had none, once it has them.
    pub fn push(&mut self, clues: &[f32; CLUES]) -> Option<f32> {
        dispatch!(self.simd, simd => {
            let mut values = [0.0; WIDTH];
            NETWORK.first.apply(simd, 0, clues, &mut values);
            self.pass_on(simd, 0, values)
        })
    }

    /// Returns the log odds that the remaining windows would have if the programme ended here.
    pub fn rest(&self) -> Vec<f32> {
        let (mut ending, mut log_odds) = (self.clone(), Vec::new());
        dispatch!(self.simd, simd => {
            for (layer, reach) in REACHES.into_iter().enumerate() {
                for _ in 0..reach {
                    log_odds.extend(ending.pass_on(simd, layer, [0.0; WIDTH]));
                }
            }
        });
        log_odds
    }

    #[inline(always)]
    fn pass_on<S: Simd>(&mut self, simd: S, first_layer: usize, mut values: Values) -> Option<f32> {
        let network = &*NETWORK;
        for ((waiting, layer), reach) in
            self.waiting.iter_mut().zip(&network.layers).zip(REACHES).skip(first_layer)
        {
            waiting.push_back(values);
            let taps = [*waiting.get(2 * reach)?, waiting[reach], waiting.pop_front()?];
            let mut change = [0.0; WIDTH];
            let rectified = taps.map(|tap| tap.map(|value| value.max(0.0)));
            layer.apply(simd, 0, rectified.as_flattened(), &mut change);
            values = std::array::from_fn(|n| taps[1][n] + change[n]);
        }
        let weighted =
            values.iter().zip(&network.final_weights).map(|(value, weight)| value.max(0.0) * weight);
        Some(weighted.sum::<f32>() + network.final_bias)
    }
}
