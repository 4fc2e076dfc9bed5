//! A gain on samples, and back to their depth.

use super::Overload;
use super::change::TrackChanges;
use crate::Block;
use crate::codec::pcm::Coding;
use crate::io::bytes::Endian;
use fearless_simd::{Level, dispatch};

/// Beyond this depth a sample's error is too small to matter.
const MAX_DITHERED_BITS: u32 = 24;
/// [`rounded`] holds no more.
const MAX_BITS: u32 = 48;

/// After this many zeros a channel is digital silence, which stays silent.
const SILENT_RUN: usize = 64;

pub struct Requantiser {
    /// This is `None` for floats.
    bits: Option<u32>,
    /// How far the dither has come in its sequence.
    count: u32,
    dither: Vec<f32>,
    wide: Vec<f64>,
    zeros: Vec<usize>,
    level: Level,
    pub overload: Option<Overload>,
}

/// Returns dither from -1 to 1 step, so that neither the error's mean nor its power follows the signal. Each value
/// is a hash of its number, so that many are made side by side.
#[inline(always)]
fn triangular(number: u32) -> f32 {
    let mixed = (number ^ number >> 16).wrapping_mul(0x7feb_352d);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x846c_a68b);
    let mixed = mixed ^ mixed >> 16;
    ((mixed >> 16) as i32 - (mixed & 0xffff) as i32) as f32 / 65_536.0
}

/// A float of this size has no room for a fraction, so adding it rounds.
const WHOLE: f64 = (3_u64 << 51) as f64;

#[inline(always)]
fn rounded(value: f64) -> f64 {
    value + WHOLE - WHOLE
}

impl Requantiser {
    /// Mono files of one programme need different `seed`s, or their dither would add up in phase.
    pub fn new(bits: Option<u32>, channels: usize, seed: u64) -> Self {
        Self {
            bits: bits.map(|bits| bits.min(MAX_BITS)),
            count: (seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32,
            dither: Vec::new(),
            wide: Vec::new(),
            zeros: vec![SILENT_RUN; channels],
            level: Level::new(),
            overload: None,
        }
    }

    /// Gives a channel's next samples their gains, and puts them on the steps of the depth. One whose gain is 1 is
    /// left as it is.
    pub fn apply(&mut self, channel: usize, first_frame: i64, samples: &mut [f64], gains: &[f64]) {
        dispatch!(self.level, _ => self.apply_in_lanes(channel, first_frame, samples, gains));
    }

    /// Does the same to the changed channels of decoded audio, which has at most 24 bits.
    pub fn apply_to(&mut self, block: &mut Block, first_frame: i64, changes: &mut TrackChanges) {
        let mut wide = std::mem::take(&mut self.wide);
        changes.for_each(first_frame, block[0].len(), |channel, gains| {
            wide.clear();
            wide.extend(block[channel].iter().map(|&sample| f64::from(sample)));
            self.apply(channel, first_frame, &mut wide, gains);
            block[channel].iter_mut().zip(&wide).for_each(|(old, &new)| *old = new as f32);
        });
        self.wide = wide;
    }

    #[inline(always)]
    fn apply_in_lanes(&mut self, channel: usize, first_frame: i64, samples: &mut [f64], gains: &[f64]) {
        samples.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
        let Some(bits) = self.bits else { return };
        if samples.iter().fold(false, |is_over, sample| is_over | (sample.abs() > 1.0)) {
            for (frame, sample) in (first_frame..).zip(&*samples) {
                if sample.abs() > self.overload.map_or(1.0, |overload| overload.amplitude) {
                    self.overload = Some(Overload { amplitude: sample.abs(), frame });
                }
            }
        }
        self.dither.resize(samples.len(), 0.0);
        if bits <= MAX_DITHERED_BITS {
            self.make_dither(channel, samples);
        }
        let full_scale = f64::from(bits - 1).exp2();
        for ((sample, &gain), &dither) in samples.iter_mut().zip(gains).zip(&self.dither) {
            let steps = rounded(*sample * full_scale + f64::from(dither));
            let steps = if steps < full_scale { steps } else { full_scale - 1.0 };
            let steps = if steps > -full_scale { steps } else { -full_scale };
            *sample = if gain == 1.0 { *sample } else { steps * full_scale.recip() };
        }
    }

    #[inline(always)]
    fn make_dither(&mut self, channel: usize, samples: &[f64]) {
        let (first, zeros) = (self.count, &mut self.zeros[channel]);
        self.count = first.wrapping_add(samples.len() as u32);
        for (number, dither) in self.dither.iter_mut().enumerate() {
            *dither = triangular(first.wrapping_add(number as u32));
        }
        // With too few zeros for a run, only those at the end need be counted.
        let has_few =
            zeros.saturating_add(samples.iter().filter(|&&sample| sample == 0.0).count()) < SILENT_RUN;
        let start = if has_few { samples.len().saturating_sub(SILENT_RUN) } else { 0 };
        for (&sample, dither) in samples[start..].iter().zip(&mut self.dither[start..]) {
            *zeros = if sample == 0.0 { zeros.saturating_add(1) } else { 0 };
            *dither = if *zeros < SILENT_RUN { *dither } else { 0.0 };
        }
    }
}

/// Interleaved samples in a coding that a gain does not spoil.
#[derive(Clone, Copy)]
pub struct Interleaved {
    coding: Coding,
    pub width: usize,
    pub channels: usize,
}

/// This is full scale for an integer in the top bits of 64.
const FULL_SCALE: f64 = -(i64::MIN as f64);
const FULL_SCALE_OF_32: f64 = -(i32::MIN as f64);

/// Calls a function with the width of a sample as a constant, which lets its loop do without copying.
macro_rules! at_width {
    ($self:ident.$function:ident($($argument:expr),*)) => {
        match $self.width {
            1 => $self.$function::<1>($($argument),*),
            2 => $self.$function::<2>($($argument),*),
            3 => $self.$function::<3>($($argument),*),
            4 => $self.$function::<4>($($argument),*),
            _ => $self.$function::<8>($($argument),*),
        }
    };
}

impl Interleaved {
    /// Returns `None` for companded samples, and for forms that few programs read.
    pub fn new(coding: Coding, channels: usize) -> Option<Self> {
        let width = coding.width().ok()?;
        matches!(coding, Coding::Unsigned8 | Coding::Signed(..) | Coding::Float(..)).then_some(Self {
            coding,
            width,
            channels,
        })
    }

    pub fn is_float(self) -> bool {
        matches!(self.coding, Coding::Float(..))
    }

    fn is_big_endian(self) -> bool {
        matches!(self.coding, Coding::Signed(_, Endian::Big) | Coding::Float(_, Endian::Big))
    }

    fn sign_flip(self) -> u64 {
        u64::from(self.coding == Coding::Unsigned8) << 63
    }

    pub fn read(self, bytes: &[u8], channel: usize, samples: &mut [f64]) {
        at_width!(self.read_at(bytes, channel, samples));
    }

    pub fn write(self, samples: &[f64], channel: usize, bytes: &mut [u8]) {
        at_width!(self.write_at(samples, channel, bytes));
    }

    fn read_at<const WIDTH: usize>(self, bytes: &[u8], channel: usize, samples: &mut [f64]) {
        let (is_big_endian, is_float, flip) = (self.is_big_endian(), self.is_float(), self.sign_flip());
        for (sample, frame) in
            samples.iter_mut().zip(bytes.as_chunks::<WIDTH>().0.chunks_exact(self.channels))
        {
            let mut padded = [0; 8];
            padded[..WIDTH].copy_from_slice(&frame[channel]);
            let word = if is_big_endian {
                u64::from_be_bytes(padded)
            } else {
                u64::from_le_bytes(padded) << (64 - 8 * WIDTH)
            };
            *sample = match WIDTH {
                4 if is_float => f32::from_bits((word >> 32) as u32).into(),
                8 if is_float => f64::from_bits(word),
                ..=4 => f64::from(((word ^ flip) >> 32) as i32) / FULL_SCALE_OF_32,
                _ => (word ^ flip).cast_signed() as f64 / FULL_SCALE,
            };
        }
    }

    fn write_at<const WIDTH: usize>(self, samples: &[f64], channel: usize, bytes: &mut [u8]) {
        let (is_big_endian, is_float, flip) = (self.is_big_endian(), self.is_float(), self.sign_flip());
        for (&sample, frame) in
            samples.iter().zip(bytes.as_chunks_mut::<WIDTH>().0.chunks_exact_mut(self.channels))
        {
            let word = match WIDTH {
                4 if is_float => u64::from((sample as f32).to_bits()) << 32,
                8 if is_float => sample.to_bits(),
                // The sample is on a step, so the sum has it whole in its low bits.
                ..=4 => (sample * FULL_SCALE_OF_32 + WHOLE).to_bits() << 32 ^ flip,
                _ => ((sample * FULL_SCALE) as i64).cast_unsigned() ^ flip,
            };
            let padded =
                if is_big_endian { word.to_be_bytes() } else { (word >> (64 - 8 * WIDTH)).to_le_bytes() };
            frame[channel].copy_from_slice(&padded[..WIDTH]);
        }
    }
}
