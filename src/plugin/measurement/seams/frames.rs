//! A set of frames.

use std::ops::Range;

/// A set of frames. Its ranges are in order, and no two touch.
#[derive(Clone, Default)]
pub struct FrameSet(Vec<Range<i64>>);

impl FrameSet {
    pub fn ranges(&self) -> &[Range<i64>] {
        &self.0
    }

    pub fn add(&mut self, frames: Range<i64>) {
        if frames.is_empty() {
            return;
        }
        let first = self.0.partition_point(|known| known.end < frames.start);
        let count = self.0[first..].partition_point(|known| known.start <= frames.end);
        let hull = |a: Range<i64>, b: Range<i64>| a.start.min(b.start)..a.end.max(b.end);
        let joined = self.0.drain(first..first + count).fold(frames, hull);
        self.0.insert(first, joined);
    }

    pub fn holds(&self, frames: Range<i64>) -> bool {
        let first = self.0.partition_point(|known| known.end <= frames.start);
        self.0.get(first).is_some_and(|known| known.start <= frames.start && frames.end <= known.end)
    }

    /// Returns what lies between the ranges.
    pub fn holes(&self) -> impl Iterator<Item = Range<i64>> {
        self.0.windows(2).map(|pair| pair[0].end..pair[1].start)
    }
}
