//! Silero VAD: four short spectra of a window, four convolutions over them, and an LSTM cell.

pub mod layer;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use layer::{Layer, sigmoid, tanh};
use loudline_engine::dsp::fft::{self, Complex32, RealFft};
use std::f32::consts::TAU;
use std::sync::LazyLock;

/// The samples that one probability is about.
pub const WINDOW: usize = 512;
/// The model hears each window with this many samples of the one before, and as many of its own end mirrored.
const MARGIN: usize = 64;
const FRAME: usize = 256;
const FRAMES: usize = 4;
const BINS: usize = FRAME / 2 + 1;
const TAPS: usize = 3;
/// Each convolution's inputs, outputs and stride.
const SHAPES: [[usize; 3]; 4] = [[BINS, 128, 1], [128, 64, 2], [64, 64, 2], [64, MEMORY, 1]];
pub const MEMORY: usize = 128;
const GATES: usize = 4 * MEMORY;

/// `README.md`, beside this file, gives the weights' source and order.
static WEIGHTS: &[u8] = include_bytes!("silero-vad-6.2.f32");
static NETWORK: LazyLock<Network> = LazyLock::new(Network::new);

struct Convolution {
    layer: Layer,
    inputs: usize,
    outputs: usize,
    stride: usize,
}

struct Network {
    convolutions: Vec<Convolution>,
    /// This layer leads from the features and the cell's last output to the cell's four gates.
    gates: Layer,
    final_weights: Vec<f32>,
    final_bias: f32,
    hann: [f32; FRAME],
    fft: RealFft,
}

impl Network {
    fn new() -> Self {
        let mut numbers = WEIGHTS.as_chunks().0.iter().copied().map(f32::from_le_bytes);
        let mut next = |count: usize| -> Vec<f32> { numbers.by_ref().take(count).collect() };
        let mut convolutions = Vec::new();
        for [inputs, outputs, stride] in SHAPES {
            let weights = next(outputs * inputs * TAPS);
            let biases = next(outputs);
            // The layer's inputs are three frames, end to end.
            let weight =
                |n: usize, output: usize| weights[(output * inputs + n % inputs) * TAPS + n / inputs];
            convolutions.push(Convolution {
                layer: Layer::new(TAPS * inputs, biases, weight),
                inputs,
                outputs,
                stride,
            });
        }
        let weights = [next(GATES * MEMORY), next(GATES * MEMORY)];
        let mut biases = next(GATES);
        for (bias, other) in biases.iter_mut().zip(next(GATES)) {
            *bias += other;
        }
        Self {
            convolutions,
            gates: Layer::new(2 * MEMORY, biases, |n, gate| weights[n / MEMORY][gate * MEMORY + n % MEMORY]),
            final_weights: next(MEMORY),
            final_bias: next(1)[0],
            hann: std::array::from_fn(|n| 0.5 - 0.5 * (TAU * n as f32 / FRAME as f32).cos()),
            fft: fft::plan(FRAME),
        }
    }
}

impl Convolution {
    /// Returns the number of frames in `output`. Beyond the input's ends lie frames of zeros.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, input: &[f32], frames: usize, output: &mut [f32]) -> usize {
        let centres = (0..frames).step_by(self.stride);
        for (centre, output) in centres.clone().zip(output.chunks_exact_mut(self.outputs)) {
            let (first, end) = (centre.saturating_sub(1), frames.min(centre + 2));
            let first_tap = first + 1 - centre;
            self.layer.apply(
                simd,
                first_tap * self.inputs,
                &input[first * self.inputs..end * self.inputs],
                output,
            );
            for value in output {
                *value = value.max(0.0);
            }
        }
        centres.len()
    }
}

/// What the model's convolutions make of one window.
pub struct Encoded {
    pub features: [f32; MEMORY],
    /// The energy in each bin of the window's spectrum.
    pub spectrum: [f32; BINS],
}

/// The model's LSTM cell, with what it remembers of the windows so far.
pub struct Memory {
    cell: [f32; MEMORY],
    pub output: [f32; MEMORY],
}

impl Memory {
    pub const EMPTY: Self = Self { cell: [0.0; MEMORY], output: [0.0; MEMORY] };

    /// Returns the log odds that the next window holds speech.
    pub fn hear(&mut self, level: Level, encoded: &Encoded) -> f32 {
        dispatch!(level, simd => self.infer(simd, encoded))
    }

    #[inline(always)]
    fn infer<S: Simd>(&mut self, simd: S, encoded: &Encoded) -> f32 {
        let (network, mut gates) = (&*NETWORK, [[0.0; MEMORY]; 4]);
        network.gates.apply(
            simd,
            0,
            [encoded.features, self.output].as_flattened(),
            gates.as_flattened_mut(),
        );
        let [let_in, kept, new, let_out] = &gates;
        for n in 0..MEMORY {
            self.cell[n] = sigmoid(kept[n]) * self.cell[n] + sigmoid(let_in[n]) * tanh(new[n]);
            self.output[n] = sigmoid(let_out[n]) * tanh(self.cell[n]);
        }
        let weighted = self.output.iter().zip(&network.final_weights).map(|(x, w)| x.max(0.0) * w);
        weighted.sum::<f32>() + network.final_bias
    }
}

pub struct Encoder {
    network: &'static Network,
    /// The end of the last window.
    before: [f32; MARGIN],
    scratch: Vec<Complex32>,
}

impl Encoder {
    pub fn new() -> Self {
        let network = &*NETWORK;
        Self { network, before: [0.0; MARGIN], scratch: network.fft.make_scratch_vec() }
    }

    pub fn encode(&mut self, level: Level, window: &[f32; WINDOW]) -> Encoded {
        dispatch!(level, simd => self.infer(simd, window))
    }

    #[inline(always)]
    fn infer<S: Simd>(&mut self, simd: S, window: &[f32; WINDOW]) -> Encoded {
        let mut buffers = [[0.0; FRAMES * BINS]; 2];
        let [mut input, mut output] = buffers.each_mut();
        self.transform(window, input.as_chunks_mut().0);
        let mut spectrum = [0.0; BINS];
        for frame in input.as_chunks::<BINS>().0 {
            for (energy, magnitude) in spectrum.iter_mut().zip(frame) {
                *energy += magnitude * magnitude;
            }
        }
        let mut frames = FRAMES;
        for convolution in &self.network.convolutions {
            frames = convolution.apply(simd, input, frames, output);
            std::mem::swap(&mut input, &mut output);
        }
        Encoded { features: std::array::from_fn(|n| input[n]), spectrum }
    }

    /// The model's first layer is a Fourier transform, for which an FFT is much the quicker.
    #[inline(always)]
    fn transform(&mut self, window: &[f32; WINDOW], spectra: &mut [[f32; BINS]]) {
        let mut heard = [0.0; WINDOW + 2 * MARGIN];
        heard[..MARGIN].copy_from_slice(&self.before);
        heard[MARGIN..][..WINDOW].copy_from_slice(window);
        for n in 0..MARGIN {
            heard[MARGIN + WINDOW + n] = window[WINDOW - 2 - n];
        }
        self.before.copy_from_slice(&window[WINDOW - MARGIN..]);

        for (frame, spectrum) in spectra.iter_mut().enumerate() {
            let samples = &heard[frame * FRAME / 2..][..FRAME];
            let mut windowed: [f32; FRAME] = std::array::from_fn(|n| samples[n] * self.network.hann[n]);
            let mut bins = [Complex32::ZERO; BINS];
            self.network
                .fft
                .process_with_scratch(&mut windowed, &mut bins, &mut self.scratch)
                .expect("the buffers have the FFT's lengths");
            for (magnitude, bin) in spectrum.iter_mut().zip(bins) {
                *magnitude = bin.norm_sqr().sqrt();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A buzz through a resonance that moves, in syllables, over a little noise.
    fn babble() -> Vec<i16> {
        let mut random = fastrand::Rng::with_seed(1);
        let sample = |n: usize| {
            let s = n as f32 / 16e3;
            let (pitch_hz, resonance_hz) = (130.0, 700.0 + 400.0 * (TAU * 2.7 * s).sin());
            let phase = TAU * pitch_hz * s + 12.0 * (TAU * 1.5 * s).sin();
            let harmonic =
                |k: f32| (k * phase).sin() / (1.0 + ((k * pitch_hz - resonance_hz) / 150.0).powi(2));
            let voice: f32 = (1..25_u8).map(|k| harmonic(k.into())).sum();
            (1500.0 * voice * (TAU * 4.0 * s).sin().max(0.0) + 40.0 * (random.f32() - 0.5)) as i16
        };
        (0..60 * WINDOW).map(sample).collect()
    }

    #[test]
    fn it_agrees_with_another_implementation_in_every_instruction_set() {
        let (audio, peer) = (babble(), rustvani_vad::SileroVad::new().unwrap());
        let windows = audio.as_chunks::<WINDOW>().0;
        let of_peer =
            |window: &[i16; WINDOW]| peer.infer(window.map(i16::to_le_bytes).as_flattened()).unwrap();
        let expected: Vec<f32> = windows.iter().map(of_peer).collect();
        assert!(expected.iter().any(|&p| p > 0.5) && expected.iter().any(|&p| p < 0.5), "{expected:?}");
        for level in loudline_engine::dsp::simd_levels() {
            let (mut encoder, mut memory) = (Encoder::new(), Memory::EMPTY);
            for (window, expected) in windows.iter().zip(&expected) {
                let encoded = encoder.encode(level, &window.map(|x| f32::from(x) / 32_768.0));
                let probability = sigmoid(memory.hear(level, &encoded));
                assert!((probability - expected).abs() < 1e-3, "{probability} for {expected} in {level:?}");
            }
        }
    }
}
