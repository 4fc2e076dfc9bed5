//! One place where a pass begins or ends, and what the true peak can be there.

use super::window::{Knowledge, REACH, Window};
use loudline_analysis::timeline::Cell;
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::slice::Slice;
use std::ops::Range;

/// Audio whose sample peak is within 0.05 dB of the old one, and whose power is within 1 %, is taken to be
/// the same. The power has a wider margin at the start of a pass, where the weighting filter is settling.
const SAME_PEAK: f32 = 1.0058;
const SAME_POWER: f32 = 1.01;
const SAME_POWER_WHILE_SETTLING: f32 = 1.1;

/// Audio that is cut off rings up to this many times its own peak, and reaches up to this share of that
/// peak across the cut. A test holds the two against signals of many kinds.
const RINGING_AT_A_CUT: f32 = 1.3;
const REACH_ACROSS_A_CUT: f32 = 0.65;

/// A true peak that belongs to a cell.
#[derive(Clone, Copy)]
pub struct CellPeak {
    pub index: i64,
    pub true_peak: f32,
}

#[derive(Clone, Default)]
pub struct Seam {
    /// The programme starts or ends here as a file does, unless more is played beyond it.
    pub has_silence_before: bool,
    pub has_silence_after: bool,
    /// No pass has measured across this place with the audio that now lies on both of its sides.
    pub is_changed: bool,
    /// The true peak of the older audio beyond the seam, whose samples may not have been kept.
    pub older_peak: f32,
    /// The true peak of the audio that the newer pass replaced beside the seam.
    pub replaced_peak: f32,
    /// The peaks that the samples show, and those that earlier passes measured in the same audio.
    pub found_peaks: Vec<CellPeak>,
    pub kept_peaks: Vec<CellPeak>,
    /// Whether the samples on both sides are known.
    pub is_exact: bool,
    /// The most that the true peak can be here, if it cannot be known.
    pub most_true_peak: Option<f32>,
}

/// How a slice compares with the cell that it is played over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    Changed,
    /// One of the two covers too little of the other to compare them.
    Unknown,
}

impl Likeness {
    pub fn of(old: &Cell, slice: &Slice, is_settling: bool) -> Self {
        let same_power = if is_settling { SAME_POWER_WHILE_SETTLING } else { SAME_POWER };
        let new = Cell::from(slice);
        let is_near = |a: f32, b: f32, ratio: f32| a.max(b) <= a.min(b) * ratio;
        if !old.is_whole() {
            Self::Unknown
        } else if !new.is_whole() {
            let is_louder = new.peaks.sample_peak > old.peaks.sample_peak * SAME_PEAK;
            if is_louder { Self::Changed } else { Self::Unknown }
        } else if is_near(old.peaks.sample_peak, new.peaks.sample_peak, SAME_PEAK)
            && is_near(old.power, new.power, same_power)
        {
            Self::Same
        } else {
            Self::Changed
        }
    }
}

/// Returns the most that the true peak can be where two signals meet, given the true peak of the older one and
/// that of the newer one when it is cut off.
pub fn most_true_peak(older_peak: f32, newer_peak: f32) -> f32 {
    let on_older_side = RINGING_AT_A_CUT * older_peak + REACH_ACROSS_A_CUT * newer_peak;
    on_older_side.max(newer_peak + REACH_ACROSS_A_CUT * older_peak)
}

/// Returns the frames whose true peak is a seam's to find.
pub fn zone(seam_frame: i64) -> Range<i64> {
    seam_frame - REACH..seam_frame + REACH
}

impl Seam {
    pub fn peak_in(&self, index: i64) -> f32 {
        let in_cell = self.found_peaks.iter().chain(&self.kept_peaks).filter(|peak| peak.index == index);
        in_cell.map(|peak| peak.true_peak).fold(0.0, f32::max)
    }

    /// Finds the peaks afresh, and returns each channel's. `was_heard` says which frames some pass holds.
    pub fn examine(
        &mut self,
        frame: i64,
        window: &Window,
        grid: Grid,
        was_heard: impl Fn(i64) -> bool,
    ) -> Vec<f32> {
        let kept: Vec<i64> = zone(frame).filter(|&at| window.knowledge_of(at) == Knowledge::Kept).collect();
        let (Some(&first_kept), Some(&last_kept)) = (kept.first(), kept.last()) else { return Vec::new() };
        // What rings into the silence beyond a render belongs to the render's own first or last cell.
        let cell_of = |at: i64| grid.slice_at(at.clamp(first_kept, last_kept));
        let known: Vec<i64> =
            zone(frame).filter(|&at| window.knowledge_of(at) != Knowledge::Unknown).collect();
        let mut channel_peaks = Vec::new();
        self.found_peaks.clear();
        for frames in known.chunk_by(|&a, &b| a + 1 == b && cell_of(a) == cell_of(b)) {
            let peaks: Vec<f32> = window.peaks(frames[0]..frames[0] + frames.len() as i64).collect();
            channel_peaks.resize(peaks.len(), 0.0_f32);
            for (highest, &peak) in channel_peaks.iter_mut().zip(&peaks) {
                *highest = highest.max(peak);
            }
            let true_peak = peaks.into_iter().fold(0.0, f32::max);
            self.found_peaks.push(CellPeak { index: cell_of(frames[0]), true_peak });
        }
        let highest = channel_peaks.iter().copied().fold(0.0, f32::max);
        self.is_exact = !zone(frame).any(|at| window.knowledge_of(at) == Knowledge::Unknown && was_heard(at));
        self.is_changed |= highest > self.replaced_peak.max(self.older_peak) * SAME_PEAK;
        self.most_true_peak = (self.is_changed && !self.is_exact)
            .then(|| most_true_peak(self.older_peak, window.peak_between_zeros(zone(frame))));
        channel_peaks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use loudline_rig::{reference, signal};

    #[test]
    fn no_meeting_of_two_signals_tops_the_bound() {
        const FRAMES: usize = 400;
        let mut random = fastrand::Rng::with_seed(1770);
        let peak = |samples: &[f32]| signal::amplitude(reference::true_peak_dbtp(samples)) as f32;
        for _ in 0..150 {
            let [older, newer] = [(); 2].map(|()| {
                let mut samples = match random.u8(..3) {
                    0 => signal::faded(
                        signal::steps(48_000, 21_600.0 * random.f64(), &[(0.0, 0.1)])[..FRAMES].to_vec(),
                        100,
                    ),
                    1 => signal::faded(signal::band_limited_noise(random.u64(..), FRAMES, 0.45), 100),
                    _ => vec![0.0; FRAMES],
                };
                if random.bool() {
                    samples[random.usize(195..202)..][..4].copy_from_slice(&[1.0, 1.0, -1.0, -1.0]);
                }
                signal::scaled(&vec![samples], random.f64()).remove(0)
            });
            let (before, after) = (&older[..FRAMES / 2], &newer[FRAMES / 2..]);
            assert!(peak(&[before, after].concat()) <= 1.001 * most_true_peak(peak(&older), peak(after)));
        }
    }
}
