//! Sums each channel's slices into the seconds of the profile.

use super::pairs::partner_of;
use super::slice_buffer::SliceBuffer;
use crate::profile::{CORRELATION_STEPS, ChannelSecond, SLICES_PER_SECOND, SecondSeen};
use fearless_simd::{Level, Simd, SimdBase, SimdInto, dispatch, f32x16};
use loudline_engine::dsp::simd_level;
use loudline_engine::meter::{Layout, MAX_CHANNELS};
use std::f64::consts::TAU;

/// The sums run in this many lanes whatever the processor, so that every machine gets the same bits.
const LANES: usize = 16;

/// Quieter slices are taken for silence, because squares that small are slow to work with on some processors.
const LEAST_PEAK: f32 = 1e-12;

/// No audio is this loud. The engine measures such samples as silence, and so does this.
const MAX_POWER: f64 = 1e10;

/// A slice under -90 dBFS has no correlation.
const LEAST_CORRELATED_POWER: f64 = 1e-9;

/// Treble whose correlation is over this is in phase.
const IN_PHASE: f64 = 0.1;

#[derive(Clone, Copy, Default)]
struct Sums {
    samples: f64,
    squares: f64,
    step_squares: f64,
    difference_squares: f64,
}

#[derive(Clone, Copy)]
pub struct Profiler {
    level: Level,
    rate_hz: f64,
    second: i64,
    frames: usize,
    sums: [Sums; MAX_CHANNELS],
    correlations: [[i8; SLICES_PER_SECOND]; MAX_CHANNELS],
}

fn total(lanes: [f32; LANES]) -> f64 {
    lanes.into_iter().map(f64::from).sum()
}

#[inline(always)]
fn sums_of<S: Simd>(simd: S, samples: &[f32]) -> Sums {
    let [mut sums, mut squares, mut step_squares] = [f32x16::splat(simd, 0.0); 3];
    let (parts, _) = samples[1..].as_chunks::<LANES>();
    for (&part, &before) in parts.iter().zip(samples.as_chunks::<LANES>().0) {
        let (part, before): (f32x16<S>, f32x16<S>) = (part.simd_into(simd), before.simd_into(simd));
        let step = part - before;
        sums += part;
        squares += part * part;
        step_squares += step * step;
    }
    let (mut sums, mut squares): ([f32; LANES], [f32; LANES]) = (sums.into(), squares.into());
    for &sample in samples[1 + parts.len() * LANES..].iter().chain(&samples[..1]) {
        sums[0] += sample;
        squares[0] += sample * sample;
    }
    Sums {
        samples: total(sums),
        squares: total(squares),
        step_squares: total(step_squares.into()),
        difference_squares: 0.0,
    }
}

#[inline(always)]
fn difference_squares<S: Simd>(simd: S, left: &[f32], right: &[f32]) -> f64 {
    let mut squares = f32x16::splat(simd, 0.0);
    let ((left_parts, left_rest), (right_parts, right_rest)) =
        (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    for (&left, &right) in left_parts.iter().zip(right_parts) {
        let (left, right): (f32x16<S>, f32x16<S>) = (left.simd_into(simd), right.simd_into(simd));
        squares += (left - right) * (left - right);
    }
    let mut squares: [f32; LANES] = squares.into();
    for (left, right) in left_rest.iter().zip(right_rest) {
        squares[0] += (left - right) * (left - right);
    }
    total(squares)
}

/// Returns the sum of the products of the two channels' steps.
#[inline(always)]
fn step_products<S: Simd>(simd: S, left: &[f32], right: &[f32]) -> f64 {
    let step = |samples: &[f32], start: usize| {
        let [before, part] =
            [start, start + 1].map(|first| f32x16::from_slice(simd, &samples[first..first + LANES]));
        part - before
    };
    let mut products = f32x16::splat(simd, 0.0);
    for start in (0..left.len().saturating_sub(LANES)).step_by(LANES) {
        products += step(left, start) * step(right, start);
    }
    total(products.into())
}

impl Sums {
    fn power(self, frames: f64) -> f64 {
        (self.squares / frames - (self.samples / frames).powi(2)).max(0.0)
    }

    /// Returns the correlation with the `right` of the pair, about their means.
    fn correlation(self, right: Self, frames: f64) -> f64 {
        let product = (self.squares + right.squares - self.difference_squares) / 2.0 / frames;
        let [own_power, right_power] = [self, right].map(|sums| sums.power(frames));
        if own_power.min(right_power) < LEAST_CORRELATED_POWER {
            return 0.0;
        }
        (product - self.samples * right.samples / (frames * frames)) / (own_power * right_power).sqrt()
    }
}

impl Profiler {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            level: simd_level(),
            rate_hz: rate_hz.into(),
            second: 0,
            frames: 0,
            sums: Default::default(),
            correlations: Default::default(),
        }
    }

    pub fn restart(&mut self) {
        self.frames = 0;
        self.sums = Default::default();
        self.correlations = Default::default();
    }

    /// Adds a slice, given each channel's peak in it. Returns each channel's power and mean in it.
    pub fn add(&mut self, slice: &SliceBuffer, layout: &Layout, peaks: &[f32]) -> [[f32; MAX_CHANNELS]; 2] {
        let frames = slice.held_frames();
        let place = slice.index.rem_euclid(SLICES_PER_SECOND as i64) as usize;
        self.second = slice.index.div_euclid(SLICES_PER_SECOND as i64);
        self.frames += frames;
        let mut of_slice = [None; MAX_CHANNELS];
        for (channel, _) in peaks.iter().enumerate().filter(|&(_, &peak)| peak > LEAST_PEAK) {
            let sums = dispatch!(self.level, simd => sums_of(simd, slice.channel(channel)));
            of_slice[channel] = (sums.squares < MAX_POWER * frames as f64).then_some(sums);
        }
        for channel in 0..peaks.len() {
            let mut sums = of_slice[channel].unwrap_or_default();
            match partner_of(layout, channel).map(|right| (right, of_slice[channel].and(of_slice[right]))) {
                Some((right, Some(of_right))) => {
                    let [left, right] = [channel, right].map(|channel| slice.channel(channel));
                    sums.difference_squares =
                        dispatch!(self.level, simd => difference_squares(simd, left, right));
                    let mut correlation = sums.correlation(of_right, frames as f64).clamp(-1.0, 1.0);
                    if correlation < 0.0 {
                        // An inversion turns the treble over too, and a widener does not.
                        let products = dispatch!(self.level, simd => step_products(simd, left, right));
                        let of_treble = products / (sums.step_squares * of_right.step_squares).sqrt();
                        correlation = if of_treble > IN_PHASE { of_treble } else { correlation };
                    }
                    self.correlations[channel][place] =
                        (correlation as f32 * CORRELATION_STEPS).round() as i8;
                }
                Some((right, None)) => {
                    sums.difference_squares = sums.squares + of_slice[right].unwrap_or_default().squares
                }
                None => {}
            }
            let so_far = &mut self.sums[channel];
            so_far.samples += sums.samples;
            so_far.squares += sums.squares;
            so_far.step_squares += sums.step_squares;
            so_far.difference_squares += sums.difference_squares;
        }
        let each = |figure: fn(Sums, f64) -> f64| {
            of_slice.map(|sums| sums.map_or(0.0, |sums| figure(sums, frames as f64) as f32))
        };
        [each(Sums::power), each(|sums, frames| sums.samples / frames)]
    }

    /// Emits the second as far as it has come.
    pub fn emit(&self, channels: usize, mut emit: impl FnMut(SecondSeen)) {
        let (Ok(second), frames @ 1.0..) = (i32::try_from(self.second), self.frames as f64) else { return };
        for (channel, sums) in self.sums[..channels].iter().enumerate() {
            let seen = ChannelSecond {
                share: (frames / self.rate_hz) as f32,
                mean: (sums.samples / frames) as f32,
                power: sums.power(frames) as f32,
                slope_power: (sums.step_squares / frames * (self.rate_hz / TAU).powi(2)) as f32,
                difference_power: (sums.difference_squares / frames) as f32,
                correlations: self.correlations[channel],
            };
            emit(SecondSeen { second, channel: channel as u8, seen });
        }
    }
}
