//! Which samples of a slice reach a level, as a bit for each.

use super::side::Side;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use loudline_engine::dsp::extremes::lowest_and_highest;
use loudline_engine::dsp::simd_level;
use std::ops::Range;

/// A slice is searched in parts of this many samples, and only where a part reaches the level.
const PART: usize = u128::BITS as usize;

pub struct Marks {
    simd: Level,
    /// The lowest and the highest sample of each part.
    extremes: Vec<[f32; 2]>,
    bits: Vec<u128>,
    parts: usize,
}

#[inline(always)]
fn bits_of<S: Simd>(simd: S, part: &[f32], sign: f32, least: f32) -> u128 {
    let (groups, rest) = part.as_chunks::<16>();
    let mut bits = rest.iter().rfold(0, |bits, &sample| bits << 1 | u128::from(sign * sample >= least));
    for &group in groups.iter().rev() {
        let group: f32x16<S> = group.simd_into(simd);
        bits = bits << 16 | u128::from((group * sign).simd_ge(least).to_bitmask());
    }
    bits
}

/// No top is shorter than three samples, and treble has a thousand such runs in a slice. One at an edge may go on.
#[inline(always)]
fn without_short_runs(bits: u128) -> u128 {
    const EDGES: u128 = 0b11 | 0b11 << (PART - 2);
    let starts = bits & bits >> 1 & bits >> 2;
    starts | starts << 1 | starts << 2 | bits & EDGES
}

impl Marks {
    pub fn new(max_frames: usize) -> Self {
        let parts = max_frames.div_ceil(PART);
        Self { simd: simd_level(), extremes: vec![[0.0; 2]; parts], bits: vec![0; parts], parts: 0 }
    }

    /// Begins with another channel, and returns its lowest and highest sample.
    pub fn survey(&mut self, samples: &[f32]) -> [f32; 2] {
        let (parts, rest) = samples.as_chunks::<PART>();
        let extremes = &mut self.extremes;
        dispatch!(self.simd, simd => for (extremes, part) in extremes.iter_mut().zip(parts) {
            *extremes = lowest_and_highest(simd, part);
        });
        let wider = |[lowest, highest]: [f32; 2], [low, high]: [f32; 2]| [lowest.min(low), highest.max(high)];
        if !rest.is_empty() {
            self.extremes[parts.len()] = rest.iter().map(|&sample| [sample; 2]).fold([0.0; 2], wider);
        }
        self.parts = samples.len().div_ceil(PART);
        self.extremes[..self.parts].iter().copied().fold([0.0; 2], wider)
    }

    /// Marks the samples at or above `least`, on a side of the channel that was surveyed.
    pub fn mark(&mut self, side: Side, least: f32) {
        let parts = self.bits.iter_mut().zip(&self.extremes).zip(side.samples.chunks(PART));
        dispatch!(self.simd, simd => for ((bits, [lowest, highest]), part) in parts {
            let reaches = (side.sign * lowest).max(side.sign * highest) >= least;
            *bits = if reaches { without_short_runs(bits_of(simd, part, side.sign, least)) } else { 0 };
        });
    }

    /// Returns the first frame from `frame` on that is marked, or that is not.
    fn next(&self, frame: usize, is_marked: bool) -> usize {
        let mut before = frame % PART;
        for (part, &bits) in self.bits[..self.parts].iter().enumerate().skip(frame / PART) {
            let wanted = (if is_marked { bits } else { !bits }) >> before << before;
            if wanted != 0 {
                return part * PART + wanted.trailing_zeros() as usize;
            }
            before = 0;
        }
        self.parts * PART
    }

    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut frame = 0;
        std::iter::from_fn(move || {
            let start = self.next(frame, true);
            frame = self.next(start, false);
            (start < frame).then_some(start..frame)
        })
    }
}
