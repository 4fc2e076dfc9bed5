//! Integrated loudness as it stood at each point of a programme.

use super::{Slices, Timeline};
use loudline_engine::meter::gating::Blocks;

/// Follows a timeline a little at a time, so that a long programme never holds up a frame.
#[derive(Default)]
pub struct Trend {
    /// The slice at whose end the value held, and the value in LUFS; in order.
    pub points: Vec<(i64, f32)>,
    blocks: Blocks,
    /// The next slice to take in, and how many points lie before it. Later ones are from the
    /// last sweep, and stay on show until they are reached.
    next: Option<i64>,
    fresh_points: usize,
    swept: (u64, Option<i64>),
}

impl Trend {
    /// Takes in up to `budget` slices, keeping a point for every `step`. Returns true once it is up to date.
    pub fn advance(&mut self, timeline: &Timeline, slices: &Slices, step: i64, budget: usize) -> bool {
        // Retiring history moves the start without changing what came after it.
        let wanted = (timeline.rewrites(), timeline.retired().is_none().then_some(slices.start));
        let next = match self.next {
            Some(next) if self.swept == wanted || next < slices.end - 1 => next,
            _ => {
                self.blocks =
                    timeline.retired().map(|retired| retired.gates.blocks.clone()).unwrap_or_default();
                self.swept = wanted;
                self.fresh_points = 0;
                slices.start
            }
        };
        let (mut fresh, mut reached, mut taken) = (Vec::new(), next, 0);
        for (index, cell) in timeline.cells(next..slices.end).take(budget) {
            self.blocks.add(cell.windows.block.into());
            if index % step == 0 && cell.is_whole() {
                fresh.extend(self.blocks.integrated_lufs().map(|lufs| (index, lufs as f32)));
            }
            reached = index + 1;
            taken += 1;
        }
        let done = taken < budget;
        let stale = self.points[self.fresh_points..].partition_point(|&(index, _)| done || index < reached);
        let count = fresh.len();
        self.points.splice(self.fresh_points..self.fresh_points + stale, fresh);
        self.fresh_points += count;
        if self.fresh_points > 2 * ((slices.end - slices.start) / step + 1) as usize {
            let kept = |&(index, _): &(i64, f32)| index % step == 0 && index >= slices.start;
            self.fresh_points = self.points[..self.fresh_points].iter().filter(|point| kept(point)).count();
            self.points.retain(kept);
        }
        self.next = Some(if done { slices.end.max(next) } else { reached });
        done && self.swept == wanted
    }

    /// Returns the whole trend at once.
    pub fn of(timeline: &Timeline, slices: &Slices, step: i64) -> Self {
        let mut trend = Self::default();
        trend.advance(timeline, slices, step, usize::MAX);
        trend
    }

    /// Returns the value at the end of slice `index`.
    pub fn at(&self, index: i64) -> Option<f64> {
        let after = self.points.partition_point(|&(at, _)| at <= index);
        Some(f64::from(self.points[..after].last()?.1))
    }
}
