//! One gain on samples, and back to their depth.

use super::Overload;
use crate::codec::pcm::Coding;
use crate::io::bytes::Endian;

/// Beyond this depth a sample's error is too small to matter.
const MAX_DITHERED_BITS: u32 = 24;

/// After this many zeros a channel is digital silence, which stays silent.
const SILENT_RUN: u32 = 64;

pub struct Requantiser {
    coding: Coding,
    valid_bits: u32,
    pub width: usize,
    /// The state of the random generator, which is never 0.
    random: u64,
    zeros: Vec<u32>,
    pub overload: Option<Overload>,
}

impl Requantiser {
    /// Mono files of one programme need different `seed`s, or their dither would add up in phase.
    pub fn new(coding: Coding, valid_bits: u32, channels: usize, seed: u64) -> Self {
        let random = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
        let width = coding.width().unwrap_or(1);
        Self { coding, valid_bits, width, random, zeros: vec![SILENT_RUN; channels], overload: None }
    }

    pub fn read(&self, bytes: &[u8]) -> f64 {
        let (Coding::Signed(_, endian) | Coding::Float(_, endian)) = self.coding else {
            return (f64::from(bytes[0]) - 128.0) / 128.0;
        };
        let word = endian.number(bytes, 0, bytes.len()).unwrap_or(0);
        match self.coding {
            Coding::Float(4, _) => f32::from_bits(word as u32).into(),
            Coding::Float(..) => f64::from_bits(word),
            _ => (word << (64 - 8 * bytes.len())) as i64 as f64 / -(i64::MIN as f64),
        }
    }

    /// Writes `sample` times the gain. With no gain it is not dithered.
    pub fn write(&mut self, sample: f64, gain: Option<f64>, channel: usize, frame: u64, out: &mut [u8]) {
        let (sample, may_dither) = (sample * gain.unwrap_or(1.0), gain.is_some());
        let (word, endian) = match self.coding {
            Coding::Float(4, endian) => ((sample as f32).to_bits().into(), endian),
            Coding::Float(_, endian) => (sample.to_bits(), endian),
            Coding::Signed(width, endian) => (
                (self.step(sample, may_dither, channel, frame) << (8 * width as u32 - self.valid_bits))
                    as u64,
                endian,
            ),
            _ => (
                ((self.step(sample, may_dither, channel, frame) << (8 - self.valid_bits)) + 128) as u64,
                Endian::Little,
            ),
        };
        out.copy_from_slice(&word.to_le_bytes()[..out.len()]);
        if endian == Endian::Big {
            out.reverse();
        }
    }

    fn step(&mut self, sample: f64, may_dither: bool, channel: usize, frame: u64) -> i64 {
        if sample.abs() > self.overload.map_or(1.0, |overload| overload.amplitude) {
            self.overload = Some(Overload { amplitude: sample.abs(), frame });
        }
        self.zeros[channel] = if sample == 0.0 { self.zeros[channel].saturating_add(1) } else { 0 };
        let is_dithered =
            may_dither && self.valid_bits <= MAX_DITHERED_BITS && self.zeros[channel] < SILENT_RUN;
        let dither = if is_dithered { self.triangular() } else { 0.0 };
        let highest = i64::MAX >> (64 - self.valid_bits);
        ((sample * (highest as f64 + 1.0) + dither).round() as i64).clamp(-highest - 1, highest)
    }

    /// Returns dither from -1 to 1 step, so that neither the error's mean nor its power follows the signal.
    fn triangular(&mut self) -> f64 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        let mixed = self.random.wrapping_mul(0x2545_f491_4f6c_dd1d);
        (f64::from((mixed >> 32) as u32) - f64::from(mixed as u32)) / 4_294_967_296.0
    }
}
