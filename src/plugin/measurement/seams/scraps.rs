//! The samples that are kept from the ends of passes.

use std::collections::VecDeque;
use std::ops::Range;

/// The ends of a hundred passes take 115 kB in stereo. The peak beside an older end is estimated.
pub const MAX_SCRAPS: usize = 200;

#[derive(Clone)]
pub struct Scrap {
    pub first_frame: i64,
    /// The channels are all of one length.
    pub channels: Vec<Vec<f32>>,
}

impl Scrap {
    pub fn frames(&self) -> Range<i64> {
        self.first_frame..self.first_frame + self.channels.first().map_or(0, Vec::len) as i64
    }

    /// Returns the part that lies in `wanted`, if any does.
    pub fn part(&self, wanted: Range<i64>) -> Option<Self> {
        let frames = wanted.start.max(self.first_frame)..wanted.end.min(self.frames().end);
        if frames.is_empty() {
            return None;
        }
        let [from, to] = [frames.start, frames.end].map(|frame| (frame - self.first_frame) as usize);
        let channels = self.channels.iter().map(|channel| channel[from..to].to_vec()).collect();
        Some(Self { first_frame: frames.start, channels })
    }
}

/// The samples kept from the ends of passes, from the oldest. They hold only audio that has not been played over
/// since.
#[derive(Clone, Default)]
pub struct Scraps(VecDeque<Scrap>);

impl Scraps {
    pub fn all(&self) -> impl ExactSizeIterator<Item = &Scrap> {
        self.0.iter()
    }

    pub fn keep(&mut self, scrap: Scrap) {
        self.remove(scrap.frames());
        self.0.push_back(scrap);
        while self.0.len() > MAX_SCRAPS {
            self.0.pop_front();
        }
    }

    pub fn remove(&mut self, frames: Range<i64>) {
        let is_touched = |scrap: &Scrap| scrap.first_frame < frames.end && frames.start < scrap.frames().end;
        if frames.is_empty() || !self.0.iter().any(is_touched) {
            return;
        }
        let outside = |scrap: &Scrap| [scrap.part(i64::MIN..frames.start), scrap.part(frames.end..i64::MAX)];
        self.0 = self.0.iter().flat_map(outside).flatten().collect();
    }
}
