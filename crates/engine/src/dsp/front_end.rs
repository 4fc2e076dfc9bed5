//! Gathers audio into short pieces and reduces each to an energy and two peaks a channel.
//!
//! The caller decides where pieces end. If it does so by the frame count alone, no result depends
//! on the sizes of the blocks in which the audio arrived.

use super::extremes;
use super::k_weighting::{self, KWeighting, NEGLIGIBLE};
use super::true_peak::{AFTER, BEFORE, MAX_SPAN, TruePeak};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

/// The most frames in a piece.
pub const MAX_PIECE: usize = MAX_SPAN;

/// Frames by which the true peak trails the input.
pub const PEAK_DELAY: usize = AFTER;

/// Samples beyond +100 dBFS are taken for corruption, like NaN and infinity.
pub const MAX_MAGNITUDE: f32 = 1e5;

/// Samples kept from earlier pieces: what the true peak needs, rounded up to whole vectors.
const HISTORY: usize = (BEFORE + AFTER).next_multiple_of(16);
const CAPACITY: usize = HISTORY + MAX_PIECE.next_multiple_of(16) + 16;

/// The sample as the meters take it: silence in place of what is not a usable number.
#[inline]
pub fn usable(sample: f32) -> f32 {
    if sample.abs() <= MAX_MAGNITUDE { sample } else { 0.0 }
}

/// Also silences what is too small to matter, which could become denormal and slow.
pub fn copy_usable(samples: &[f32], out: &mut [f32]) {
    for (out, &sample) in out.iter_mut().zip(samples) {
        let magnitude = sample.abs();
        *out = if (NEGLIGIBLE..=MAX_MAGNITUDE).contains(&magnitude) { sample } else { 0.0 };
    }
}

/// What a channel has added up to. The caller clears these as it takes them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// The sum of the squared, K-weighted samples.
    pub energy: f64,
    pub sample_peak: f32,
    /// Trails the input by [`PEAK_DELAY`]. It is left alone by what does not top the sample peak.
    pub true_peak: f32,
    /// A true peak up to this is of no interest, and is not looked for. That saves most of the work.
    pub known_peak: f32,
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Lane {
    samples: [f32; CAPACITY],
    filter: k_weighting::State,
    /// The sample peak of the frames that the true peak has yet to reach, or more.
    trailing_peak: f32,
    /// The sample peak of the piece.
    peak: f32,
}

impl Lane {
    const SILENT: Self = Self { samples: [0.0; CAPACITY], filter: [0.0; 4], trailing_peak: 0.0, peak: 0.0 };
}

#[derive(Clone)]
struct Kernels {
    level: Level,
    k_weighting: KWeighting,
    true_peak: TruePeak,
}

#[derive(Clone)]
pub struct FrontEnd {
    kernels: Kernels,
    lanes: Box<[Lane]>,
    pending: usize,
    /// Frames for which the reconstruction would still reach across a cut.
    blind: usize,
}

impl FrontEnd {
    pub fn new(rate_hz: u32, channels: usize) -> Self {
        Self::with_level(super::simd_level(), rate_hz, channels)
    }

    fn with_level(level: Level, rate_hz: u32, channels: usize) -> Self {
        let k_weighting = KWeighting::new(f64::from(rate_hz));
        Self {
            kernels: Kernels { level, k_weighting, true_peak: TruePeak::new() },
            lanes: vec![Lane::SILENT; channels].into(),
            pending: 0,
            blind: 0,
        }
    }

    /// Frames taken in and not yet measured.
    pub fn pending(&self) -> usize {
        self.pending
    }

    /// Whether the latest frames were all zero.
    pub fn is_silent(&self) -> bool {
        let latest = HISTORY + self.pending - PEAK_DELAY..HISTORY + self.pending;
        self.lanes.iter().all(|lane| lane.samples[latest.clone()].iter().all(|&x| x == 0.0))
    }

    /// Forgets all audio, as if only silence had come before.
    pub fn clear(&mut self) {
        self.lanes.fill(Lane::SILENT);
        self.pending = 0;
        self.blind = 0;
    }

    /// Marks the next frame as not following from the last. Reconstructing across such a step
    /// would overshoot by up to 1 dB that the audio never had, so only samples count near it.
    pub fn cut(&mut self) {
        self.blind = self.pending + BEFORE + AFTER;
    }

    /// Adds `frames` to the piece; `fill` writes them, given a channel's number.
    #[inline]
    pub fn take_in(&mut self, frames: usize, mut fill: impl FnMut(usize, &mut [f32])) {
        for (channel, lane) in self.lanes.iter_mut().enumerate() {
            fill(channel, &mut lane.samples[HISTORY + self.pending..][..frames]);
        }
        self.pending += frames;
    }

    /// Adds the piece to `totals` and starts the next. Gives the first frame, counted from the
    /// piece's start, that had an unusable sample.
    pub fn measure(&mut self, totals: &mut [Totals]) -> Option<usize> {
        let frames = std::mem::take(&mut self.pending);
        let unusable = self.kernels.measure(&mut self.lanes, totals, frames, self.blind);
        self.blind = self.blind.saturating_sub(frames);
        unusable
    }

    /// As [`Self::measure`], but the piece stays open. With `then_silence`, the true peak runs on
    /// through the ringing that follows the last frame.
    pub fn preview(&self, totals: &mut [Totals], then_silence: bool) -> Option<usize> {
        let measure_copy = |(lane, totals): (&Lane, &mut Totals)| {
            let (mut copy, totals) = ([*lane], std::slice::from_mut(totals));
            let unusable = self.kernels.measure(&mut copy, totals, self.pending, self.blind);
            if then_silence {
                let energy = totals[0].energy;
                copy[0].samples[HISTORY..].fill(0.0);
                let blind = self.blind.saturating_sub(self.pending);
                self.kernels.measure(&mut copy, totals, BEFORE + AFTER, blind);
                totals[0].energy = energy;
            }
            unusable
        };
        self.lanes.iter().zip(totals).filter_map(measure_copy).min()
    }
}

impl Kernels {
    fn measure(
        &self,
        lanes: &mut [Lane],
        totals: &mut [Totals],
        frames: usize,
        blind: usize,
    ) -> Option<usize> {
        dispatch!(self.level, simd => self.measure_with(simd, lanes, totals, frames, blind))
    }

    #[inline(always)]
    fn measure_with<S: Simd>(
        &self,
        simd: S,
        lanes: &mut [Lane],
        totals: &mut [Totals],
        frames: usize,
        blind: usize,
    ) -> Option<usize> {
        let mut first_unusable = usize::MAX;
        for lane in &mut *lanes {
            let fresh = &mut lane.samples[HISTORY..][..frames];
            lane.peak = extremes::peak(simd, fresh);
            if lane.peak.is_nan() || lane.peak > MAX_MAGNITUDE {
                first_unusable = first_unusable.min(silence_unusable(fresh));
                lane.peak = extremes::peak(simd, fresh);
            }
            if lane.peak < NEGLIGIBLE && lane.peak > 0.0 {
                // Denormal input, such as the end of a reverb's tail, is slow on some processors.
                fresh.fill(0.0);
                lane.peak = 0.0;
            }
        }
        for (lanes, totals) in lanes.chunks_mut(2).zip(totals.chunks_mut(2)) {
            match lanes {
                _ if lanes.iter().all(|lane| lane.peak == 0.0 && lane.filter == [0.0; 4]) => {}
                [left, right] => self.add_energy(simd, [left, right], totals, frames),
                _ => self.add_energy(simd, [&mut lanes[0]], totals, frames),
            }
        }
        for (lane, totals) in lanes.iter_mut().zip(totals) {
            totals.sample_peak = totals.sample_peak.max(lane.peak);
            if frames > blind {
                let window = &lane.samples[HISTORY - BEFORE - AFTER + blind..];
                let nearby = lane.peak.max(lane.trailing_peak);
                // With a known peak, the frames that the true peak is at may be an earlier sum's.
                let known = if totals.known_peak > 0.0 { totals.known_peak } else { totals.sample_peak };
                let floor = totals.true_peak.max(known);
                let peak = if blind == 0 {
                    self.true_peak.raise(simd, window, frames, nearby, floor)
                } else {
                    self.raise_after_cut(window, frames - blind, nearby, floor)
                };
                if peak > floor {
                    totals.true_peak = peak;
                }
            }
            let history: [f32; HISTORY] = lane.samples[frames..][..HISTORY].as_chunks().0[0];
            lane.samples[..HISTORY].copy_from_slice(&history);
            lane.trailing_peak = extremes::peak(simd, &history[HISTORY - 48..]);
        }
        (first_unusable != usize::MAX).then_some(first_unusable)
    }

    #[inline(always)]
    fn add_energy<S: Simd, const CHANNELS: usize>(
        &self,
        simd: S,
        lanes: [&mut Lane; CHANNELS],
        totals: &mut [Totals],
        frames: usize,
    ) {
        let mut states = lanes.each_ref().map(|lane| lane.filter);
        let samples = lanes.each_ref().map(|lane| &lane.samples[HISTORY..]);
        let energies = self.k_weighting.energy(simd, &mut states, samples, frames);
        for (channel, lane) in lanes.into_iter().enumerate() {
            lane.filter = states[channel];
            totals[channel].energy += f64::from(energies[channel]);
        }
    }

    /// The window starts too late in the lane to have the length that the scan reads.
    #[cold]
    fn raise_after_cut(&self, window: &[f32], span: usize, sample_peak: f32, floor: f32) -> f32 {
        let mut padded = [0.0; CAPACITY];
        padded[..window.len()].copy_from_slice(window);
        dispatch!(self.level, simd => self.true_peak.raise(simd, &padded, span, sample_peak, floor))
    }
}

#[cold]
fn silence_unusable(samples: &mut [f32]) -> usize {
    let first = samples.iter().position(|&x| usable(x) != x).unwrap_or(0);
    samples.iter_mut().for_each(|x| *x = usable(*x));
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use loudline_rig::{reference, signal};
    use proptest::prelude::*;

    #[test]
    fn after_a_sound_or_under_denormal_input_the_filters_come_to_rest_at_zero() {
        for level in crate::dsp::simd_levels() {
            let mut front_end = FrontEnd::with_level(level, 48_000, 3);
            for piece in 0..320 {
                front_end.take_in(150, |_, out| out.fill(if piece == 0 { 1.0 } else { 1e-40 }));
                front_end.measure(&mut [Totals::default(); 3]);
                let mut kept =
                    front_end.lanes.iter().flat_map(|lane| lane.filter.iter().chain(&lane.samples));
                assert!(!kept.any(|value| value.is_subnormal()), "{level:?}");
            }
            assert!(front_end.lanes.iter().all(|lane| lane.filter == [0.0; 4]));
        }
    }

    proptest! {
        #![proptest_config(loudline_rig::seeded(24))]

        #[test]
        fn every_instruction_set_agrees_with_the_plain_reference(
            seed: u64,
            piece in 1..=MAX_PIECE,
            top in 0.01..0.4535_f64,
        ) {
            let audio = signal::band_limited_noise(seed, 6000, top);
            let energy: f64 = reference::k_weighted(&audio, 48_000).iter().map(|y| y * y).sum();
            let true_peak_db = reference::true_peak_dbtp(&audio);
            for level in crate::dsp::simd_levels() {
                let mut front_end = FrontEnd::with_level(level, 48_000, 1);
                let mut totals = [Totals::default()];
                for chunk in audio.chunks(piece) {
                    front_end.take_in(chunk.len(), |_, out| out.copy_from_slice(chunk));
                    front_end.measure(&mut totals);
                }
                front_end.preview(&mut totals, true);
                let energy_error_db = 10.0 * (totals[0].energy / energy).log10();
                prop_assert!(energy_error_db.abs() < 1e-4, "{level:?}: {energy_error_db} dB");
                let peak_error_db = 20.0 * f64::from(totals[0].true_peak.max(totals[0].sample_peak)).log10() - true_peak_db;
                prop_assert!(peak_error_db.abs() < 0.02, "{level:?}: {peak_error_db} dB");
            }
        }
    }
}
