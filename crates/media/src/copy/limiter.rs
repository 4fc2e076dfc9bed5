//! A true-peak limiter for files. One pass maps the peaks, so the gain can fall ahead of each with no delay.

use crate::{Block, FileError, Programme};
use loudline_engine::dsp::front_end::{FrontEnd, Totals};
use std::collections::VecDeque;
use std::ops::Range;

/// The gain is worked out once for this many frames, and moves in a straight line between.
const CELL_FRAMES: usize = 64;

/// The gain takes twice this long to fall. It is then held for as long again, which bridges the crests of the lowest bass.
const SMOOTHING_S: f64 = 0.01;
const RELEASE_DB_PER_S: f64 = 30.0;

/// A true peak is found up to a cell late, and is made from samples up to a cell away.
const SLACK_CELLS: usize = 3;

/// Less than this much limiting is not counted as any.
const LEAST_COUNTED_DB: f64 = 0.01;
/// Places that lie closer together than this are told as one.
const JOINED_S: f64 = 0.5;

/// The highest true peak of any channel, cell by cell.
pub struct PeakMap {
    peaks: Vec<f32>,
    rate_hz: f64,
}

/// The limiter's gain over time, which is the same for all channels.
pub struct Envelope {
    /// The share that is taken off in each cell.
    cuts: Vec<f32>,
    rate_hz: f64,
}

impl PeakMap {
    /// Peaks outside the `range` of frames are left out.
    pub fn of(programme: &mut Programme, range: &Range<i64>, watch: super::Watch) -> Result<Self, FileError> {
        let channels = programme.layout.channels().len();
        let (mut front_end, mut totals) =
            (FrontEnd::new(programme.rate_hz, channels), vec![Totals::default(); channels]);
        let take_peak = |totals: &mut [Totals]| {
            totals
                .iter_mut()
                .map(std::mem::take)
                .map(|own| own.true_peak.max(own.sample_peak))
                .fold(0.0, f32::max)
        };
        let (mut peaks, mut block) = (Vec::new(), Block::new());
        while programme.read(&mut block)? {
            let mut done = 0;
            while done < block[0].len() {
                let frames = (CELL_FRAMES - front_end.pending()).min(block[0].len() - done);
                front_end.take_in(frames, |channel, out| {
                    out.copy_from_slice(&block[channel][done..done + frames])
                });
                done += frames;
                if front_end.pending() == CELL_FRAMES {
                    front_end.measure(&mut totals);
                    peaks.push(take_peak(&mut totals));
                }
            }
            watch((peaks.len() * CELL_FRAMES) as u64)?;
        }
        front_end.preview(&mut totals, true);
        peaks.push(take_peak(&mut totals));
        for (start, peak) in (0_i64..).step_by(CELL_FRAMES).zip(&mut peaks) {
            if start + CELL_FRAMES as i64 <= range.start
                || start >= range.end.saturating_add(CELL_FRAMES as i64)
            {
                *peak = 0.0;
            }
        }
        Ok(Self { peaks, rate_hz: programme.rate_hz.into() })
    }

    /// Returns the envelope that keeps every peak at or under `ceiling`, or `None` if none is over it.
    pub fn envelope(&self, ceiling: f32) -> Option<Envelope> {
        let cell_s = CELL_FRAMES as f64 / self.rate_hz;
        let half_smoothing = (SMOOTHING_S / 2.0 / cell_s).ceil() as usize;
        let hold = 4 * half_smoothing + SLACK_CELLS;
        let mut cuts = vec![0.0_f32; self.peaks.len()];
        for (cell, &peak) in self.peaks.iter().enumerate().filter(|(_, peak)| **peak > ceiling) {
            for cut in &mut cuts[cell.saturating_sub(hold)..self.peaks.len().min(cell + hold + 1)] {
                *cut = cut.max(1.0 - ceiling / peak);
            }
        }
        cuts.iter().find(|&&cut| cut > 0.0)?;
        let release = 10_f64.powf(RELEASE_DB_PER_S * cell_s / 20.0) as f32;
        for cell in 1..cuts.len() {
            cuts[cell] = cuts[cell].max(1.0 - (1.0 - cuts[cell - 1]) * release);
        }
        // The hold reaches further than the smoothing, so the gain at a peak is never above what that needs.
        smooth(&mut cuts, half_smoothing);
        smooth(&mut cuts, half_smoothing);
        Some(Envelope { cuts, rate_hz: self.rate_hz })
    }
}

/// Takes the moving mean in place, because a copy of an hour's cells costs 11 MB.
fn smooth(values: &mut [f32], reach: usize) {
    let mut near: VecDeque<f32> = values.iter().take(reach).copied().collect();
    for cell in 0..values.len() {
        if cell > reach {
            near.pop_front();
        }
        near.extend(values.get(cell + reach));
        values[cell] = near.iter().sum::<f32>() / near.len() as f32;
    }
}

fn cut_db(cut: f32) -> f64 {
    -20.0 * f64::from(1.0 - cut).log10()
}

impl Envelope {
    /// Multiplies the gains of the frames from `first_frame` on by its own.
    pub(super) fn apply_to(&self, first_frame: i64, gains: &mut [f64]) {
        let Some(mut gains) = gains.get_mut(first_frame.min(0).unsigned_abs() as usize..) else { return };
        let mut frame = first_frame.max(0) as usize;
        while let Some(&from) = self.cuts.get(frame / CELL_FRAMES).filter(|_| !gains.is_empty()) {
            let to = self.cuts.get(frame / CELL_FRAMES + 1).copied().unwrap_or(from);
            let first = frame % CELL_FRAMES;
            let (in_cell, later) = gains.split_at_mut(gains.len().min(CELL_FRAMES - first));
            for (gain, step) in in_cell.iter_mut().zip(first as i32..) {
                *gain *= 1.0 - f64::from(from) - f64::from(to - from) * f64::from(step) / CELL_FRAMES as f64;
            }
            frame += in_cell.len();
            gains = later;
        }
    }

    pub fn most_db(&self) -> f64 {
        cut_db(self.cuts.iter().copied().fold(0.0, f32::max))
    }

    fn cells_at_work_s(&self) -> impl Iterator<Item = Range<f64>> {
        let cell_s = CELL_FRAMES as f64 / self.rate_hz;
        let at_work =
            self.cuts.iter().enumerate().filter(|(_, cut)| **cut > 0.0 && cut_db(**cut) >= LEAST_COUNTED_DB);
        at_work.map(move |(cell, _)| cell as f64 * cell_s..(cell + 1) as f64 * cell_s)
    }

    pub fn time_at_work_s(&self) -> f64 {
        self.cells_at_work_s().map(|cell| cell.end - cell.start).sum()
    }

    pub fn places_s(&self) -> Vec<Range<f64>> {
        let mut places: Vec<Range<f64>> = Vec::new();
        for cell in self.cells_at_work_s() {
            match places.last_mut().filter(|last| cell.start - last.end < JOINED_S) {
                Some(last) => last.end = cell.end,
                None => places.push(cell),
            }
        }
        places
    }
}
