//! Signs that a lossless file was made from a poorer one: 16 bits padded out, or a wall in its spectrum.
//!
//! This allocates and runs FFTs, so it is for files only.

use crate::encoding::Encoding;
use crate::findings::{Detail, Finding};
use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};
use std::f32::consts::TAU;
use std::sync::Arc;

/// A window is about this long.
const WINDOW_S: f64 = 0.02;

/// The first windows are this many of their lengths apart. The step doubles each time that so many have been taken.
const FIRST_STEP: usize = 4;
const WINDOWS_PER_STEP: usize = 100;

/// Fewer windows than this say nothing of a programme.
const FEWEST_WINDOWS: usize = 12;

/// A wall falls by this much within its width, and nothing beyond it comes back.
const WALL_DB: f64 = 18.0;
const WALL_WIDTH_HZ: f64 = 700.0;
const LOWEST_WALL_HZ: f64 = 3000.0;

/// A converter's own filter begins above this share of the rate.
const CONVERTER_SHARE: f64 = 0.43;

pub struct Provenance {
    rate_hz: f64,
    fits_16_bits: bool,
    fft: Arc<dyn RealToComplex<f32>>,
    taper: Vec<f32>,
    /// The window that is being gathered, as the sum of the channels, and how many frames lie before it.
    window: Vec<f32>,
    frames_to_skip: usize,
    bins: Vec<Complex<f32>>,
    powers: Vec<f64>,
    windows: usize,
}

impl Provenance {
    pub fn new(rate_hz: u32) -> Self {
        let length = ((WINDOW_S * f64::from(rate_hz)) as usize).next_power_of_two();
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        // Blackman and Harris's window keeps the bass from leaking over a wall.
        let taper = |n: usize| {
            let angle = TAU * n as f32 / length as f32;
            0.35875 - 0.48829 * angle.cos() + 0.14128 * (2.0 * angle).cos() - 0.01168 * (3.0 * angle).cos()
        };
        Self {
            rate_hz: rate_hz.into(),
            fits_16_bits: true,
            taper: (0..length).map(taper).collect(),
            window: Vec::with_capacity(length),
            frames_to_skip: 0,
            bins: fft.make_output_vec(),
            powers: vec![0.0; length / 2 + 1],
            windows: 0,
            fft,
        }
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, block: &[C]) {
        self.fits_16_bits = self.fits_16_bits && block.iter().all(|channel| fit_16_bits(channel.as_ref()));
        let (frames, mut done) = (block[0].as_ref().len(), 0);
        while done < frames {
            let skipped = self.frames_to_skip.min(frames - done);
            self.frames_to_skip -= skipped;
            done += skipped;
            let (held, count) =
                (self.window.len(), (self.taper.len() - self.window.len()).min(frames - done));
            self.window.resize(held + count, 0.0);
            for (number, channel) in block.iter().enumerate() {
                // Unequal weights keep an inverted pair from cancelling.
                let weight = 1.0 + (number % 2) as f32;
                for (sum, sample) in self.window[held..].iter_mut().zip(&channel.as_ref()[done..]) {
                    *sum += weight * sample;
                }
            }
            done += count;
            if self.window.len() == self.taper.len() {
                self.analyse_window();
            }
        }
    }

    fn analyse_window(&mut self) {
        let power: f32 = self.window.iter().map(|sample| sample * sample).sum();
        if (1e-7..1e10).contains(&power) {
            self.window.iter_mut().zip(&self.taper).for_each(|(sample, taper)| *sample *= taper);
            self.fft.process(&mut self.window, &mut self.bins).expect("the lengths are the plan's");
            for (total, bin) in self.powers.iter_mut().zip(&self.bins) {
                *total += f64::from(bin.norm_sqr());
            }
            self.windows += 1;
        }
        self.window.clear();
        self.frames_to_skip =
            ((FIRST_STEP << (self.windows / WINDOWS_PER_STEP).min(8)) - 1) * self.taper.len();
    }

    /// Returns the frequency of the highest wall in the spectrum.
    fn wall_hz(&self) -> Option<f64> {
        let bin_hz = self.rate_hz / self.taper.len() as f64;
        let width = (WALL_WIDTH_HZ / bin_hz) as usize;
        let level_db = |bins: &[f64]| 10.0 * (bins.iter().sum::<f64>() / bins.len() as f64 + 1e-30).log10();
        let first = ((LOWEST_WALL_HZ / bin_hz) as usize).max(2 * width);
        for bin in (first..self.powers.len().saturating_sub(2 * width)).rev() {
            // Dither that is shaped rises again far above a wall, so only what lies just beyond it is compared.
            let beyond = &self.powers[bin + width..self.powers.len().min(bin + 4 * width)];
            let beyond_db = beyond.chunks(width / 2).map(level_db).fold(f64::MIN, f64::max);
            // Sound must fill the band below, as a few tones do not.
            let below_db = self.powers[bin / 2..bin].rchunks_exact(4).map(level_db).fold(f64::MAX, f64::min);
            if below_db > beyond_db + WALL_DB {
                let is_inside = |bin: &usize| level_db(&self.powers[*bin..bin + 1]) > below_db - 6.0;
                return Some(
                    (bin.saturating_sub(width)..bin + width).rfind(is_inside).unwrap_or(bin) as f64 * bin_hz,
                );
            }
        }
        None
    }

    pub fn findings(&self, encoding: &Encoding, highest_wall_hz: f64) -> Vec<Finding> {
        let mut findings = Vec::new();
        if let Some(stored_bits @ 17..) = encoding.bit_depth.filter(|_| self.fits_16_bits && self.windows > 0)
        {
            findings.push(Detail::PaddedBits { stored_bits }.into());
        }
        // At a high rate, a wall where that of a lower rate would be shows that the file was converted up.
        let highest_hz = if self.rate_hz > 64_000.0 { 0.26 * self.rate_hz } else { highest_wall_hz * 1.01 };
        let is_low = |&hz: &f64| {
            hz <= highest_hz.min(CONVERTER_SHARE * self.rate_hz) && self.windows >= FEWEST_WINDOWS
        };
        findings.extend(self.wall_hz().filter(is_low).map(|wall_hz| Detail::BandLimited { wall_hz }.into()));
        findings
    }
}

fn fit_16_bits(samples: &[f32]) -> bool {
    // Adding this number rounds to a step of 16 bits. With no early exit, the compiler runs it in vector lanes.
    const ROUNDER: f32 = 384.0;
    samples.iter().fold(true, |all, &sample| all & ((sample + ROUNDER) - ROUNDER == sample))
}
