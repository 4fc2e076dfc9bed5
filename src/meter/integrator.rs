//! Integrated loudness and loudness range from slices that arrive in order.

use super::clock::{MOMENTARY_SLICES, SLICES_PER_SECOND};
use super::gating::{Blocks, ShortTerms, Spread};
use super::level::Power;
use super::options::Options;
use std::collections::VecDeque;

pub fn slices_in(seconds: f64) -> usize {
    (seconds * SLICES_PER_SECOND).round() as usize
}

/// The latest values, up to a number fixed at the start.
#[derive(Clone)]
struct Latest {
    values: VecDeque<Power>,
    limit: usize,
}

impl Latest {
    fn new(limit: usize) -> Self {
        Self { values: VecDeque::with_capacity(limit), limit }
    }

    /// Gives back the value that no longer fits.
    fn push(&mut self, value: Power) -> Option<Power> {
        let oldest = if self.values.len() == self.limit { self.values.pop_front() } else { None };
        self.values.push_back(value);
        oldest
    }

    fn mean_of_last(&self, count: usize) -> Option<Power> {
        let first = self.values.len().checked_sub(count)?;
        Some(self.values.range(first..).copied().sum::<Power>() / count as f64)
    }
}

pub struct Integrator {
    ungated: bool,
    range_slices: usize,
    slices: Latest,
    blocks: Blocks,
    short_terms: ShortTerms,
    /// What each rolling window holds, so that it can be taken out again. For ungated
    /// integration that is slices, not blocks.
    rolling_integration: Option<Latest>,
    rolling_range: Option<Latest>,
    sum: Power,
    count: u64,
}

impl Integrator {
    pub fn new(options: &Options) -> Self {
        let range_slices = slices_in(options.range.window_s);
        let block_slices = if options.ungated { 1 } else { MOMENTARY_SLICES };
        let rolling =
            |window_s: Option<f64>, span: usize| window_s.map(|s| Latest::new(slices_in(s) + 1 - span));
        Self {
            ungated: options.ungated,
            range_slices,
            slices: Latest::new(range_slices.max(MOMENTARY_SLICES)),
            blocks: Blocks::default(),
            short_terms: ShortTerms::new(options.range),
            rolling_integration: rolling(options.integration_window_s, block_slices),
            rolling_range: rolling(options.range_window_s, range_slices),
            sum: Power::ZERO,
            count: 0,
        }
    }

    /// Adds a whole slice.
    pub fn push(&mut self, slice: Power) {
        self.slices.push(slice);
        self.sum += slice;
        self.count += 1;
        if self.ungated {
            self.rolling_integration.as_mut().map(|latest| latest.push(slice));
        } else if let Some(block) = self.slices.mean_of_last(MOMENTARY_SLICES) {
            self.blocks.add(block);
            if let Some(oldest) = self.rolling_integration.as_mut().and_then(|latest| latest.push(block)) {
                self.blocks.remove(oldest);
            }
        }
        if let Some(value) = self.slices.mean_of_last(self.range_slices) {
            self.short_terms.add(value);
            if let Some(oldest) = self.rolling_range.as_mut().and_then(|latest| latest.push(value)) {
                self.short_terms.remove(oldest);
            }
        }
    }

    /// Lets no window reach from the slices so far to those that follow.
    pub fn gap(&mut self) {
        self.slices.values.clear();
    }

    pub fn clear(&mut self) {
        self.gap();
        self.blocks.0.clear();
        self.short_terms.histogram.clear();
        for latest in [&mut self.rolling_integration, &mut self.rolling_range].into_iter().flatten() {
            latest.values.clear();
        }
        (self.sum, self.count) = (Power::ZERO, 0);
    }

    /// Only an ungated figure of the whole programme counts the unfinished slice, which has added
    /// `partial` over `share` of its length.
    pub fn integrated_lufs(&self, partial: Power, share: f64) -> Option<f64> {
        match (self.ungated, &self.rolling_integration) {
            (false, _) => self.blocks.integrated_lufs(),
            (true, Some(latest)) => latest.mean_of_last(latest.values.len())?.lufs(),
            (true, None) => ((self.sum + partial) / (self.count as f64 + share)).lufs(),
        }
    }

    pub fn spread(&self) -> Option<Spread> {
        self.short_terms.spread()
    }
}
