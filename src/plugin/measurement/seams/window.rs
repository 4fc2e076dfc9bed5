//! The samples around one seam, and the peaks that they show.

use super::scraps::Scraps;
use crate::plugin::shared::event::EDGE_FRAMES;
use loudline_engine::dsp::prediction::predict;
use loudline_engine::dsp::true_peak::{AFTER, BEFORE, TruePeak};
use std::ops::Range;

/// The slicer cannot reconstruct the waveform within this many frames of a cut.
pub const REACH: i64 = 36;
const _: () = assert!(REACH as usize > AFTER && REACH as usize + AFTER <= EDGE_FRAMES && BEFORE <= AFTER);

const FRAMES: usize = 2 * EDGE_FRAMES;

type Samples = [f32; FRAMES];

/// What is known of one frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Knowledge {
    Kept,
    /// It lies beyond the end of a render, where a file has silence.
    Silent,
    Unknown,
}

pub struct Window {
    first_frame: i64,
    knowledge: [Knowledge; FRAMES],
    /// Each channel with zeros for the unknown samples, and with those predicted from the known ones.
    with_zeros: Vec<Samples>,
    predicted: Vec<Samples>,
}

impl Window {
    /// `is_silent` says which of the frames that no scrap holds are known to be silence.
    pub fn around(seam_frame: i64, scraps: &Scraps, is_silent: impl Fn(i64) -> bool) -> Self {
        let first_frame = seam_frame - EDGE_FRAMES as i64;
        let of_missing =
            |n: usize| if is_silent(first_frame + n as i64) { Knowledge::Silent } else { Knowledge::Unknown };
        let mut knowledge: [Knowledge; FRAMES] = std::array::from_fn(of_missing);
        let mut with_zeros: Vec<Samples> = Vec::new();
        for scrap in scraps.all().filter_map(|scrap| scrap.part(first_frame..first_frame + FRAMES as i64)) {
            let from = (scrap.first_frame - first_frame) as usize;
            with_zeros.resize(with_zeros.len().max(scrap.channels.len()), [0.0; FRAMES]);
            for (samples, kept) in with_zeros.iter_mut().zip(&scrap.channels) {
                samples[from..][..kept.len()].copy_from_slice(kept);
                knowledge[from..][..kept.len()].fill(Knowledge::Kept);
            }
        }
        let predicted = with_zeros.iter().map(|samples| with_predictions(*samples, &knowledge)).collect();
        Self { first_frame, knowledge, with_zeros, predicted }
    }

    pub fn knowledge_of(&self, frame: i64) -> Knowledge {
        self.knowledge[(frame - self.first_frame) as usize]
    }

    /// Each channel's true peak around `frames`, which must lie within [`REACH`] of the seam.
    ///
    /// Where all the samples are known this is exact. Otherwise zeros would ring as the audio never did, and
    /// a prediction can overshoot as well, so a peak counts only as far as both show it.
    pub fn peaks(&self, frames: Range<i64>) -> impl Iterator<Item = f32> {
        let channels = self.with_zeros.iter().zip(&self.predicted);
        channels.map(move |(zeros, predicted)| self.peak(zeros, &frames).min(self.peak(predicted, &frames)))
    }

    /// Returns the highest true peak around `frames` of the known samples alone.
    pub fn peak_between_zeros(&self, frames: Range<i64>) -> f32 {
        self.with_zeros.iter().map(|samples| self.peak(samples, &frames)).fold(0.0, f32::max)
    }

    fn peak(&self, samples: &Samples, frames: &Range<i64>) -> f32 {
        let [from, to] = [frames.start, frames.end].map(|frame| (frame - self.first_frame) as usize);
        TruePeak::new().around(samples, from..to)
    }
}

/// Predicts each unknown stretch from the kept samples before it, or else from those after it.
fn with_predictions(mut samples: Samples, knowledge: &[Knowledge; FRAMES]) -> Samples {
    let mut stretches: Vec<(Knowledge, Range<usize>)> = Vec::new();
    for same in knowledge.chunk_by(|a, b| a == b) {
        let start = stretches.last().map_or(0, |(_, frames)| frames.end);
        stretches.push((same[0], start..start + same.len()));
    }
    let kept = |number: usize| stretches.get(number).filter(|(known, _)| *known == Knowledge::Kept);
    for (number, (_, unknown)) in
        stretches.iter().enumerate().filter(|(_, (known, _))| *known == Knowledge::Unknown)
    {
        if let Some((_, before)) = number.checked_sub(1).and_then(kept) {
            let known = samples[before.clone()].to_vec();
            predict(&known, &mut samples[unknown.clone()]);
        } else if let Some((_, after)) = kept(number + 1) {
            let backwards: Vec<f32> = samples[after.clone()].iter().rev().copied().collect();
            predict(&backwards, &mut samples[unknown.clone()]);
            samples[unknown.clone()].reverse();
        }
    }
    samples
}
