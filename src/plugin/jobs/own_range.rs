//! A loudness range that the user pauses and resets apart from the rest, as Orban's meter allows. It is only shown: the
//! verdict and the reports keep the range of the whole programme.

use crate::plugin::shared::generation::Generation;
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::gating::ShortTerms;
use loudline_engine::meter::grid::{SHORT_TERM_SLICES, SLICES_PER_SECOND};

#[derive(Clone, PartialEq)]
pub struct OwnRange {
    /// A reset of the whole ends it.
    pub generation: Generation,
    earlier: Vec<Slices>,
    /// This is `None` while it is paused.
    running_from: Option<i64>,
}

impl OwnRange {
    pub fn starting_at(first_slice: i64, generation: Generation) -> Self {
        Self { generation, earlier: Vec::new(), running_from: Some(first_slice) }
    }

    pub fn is_paused(&self) -> bool {
        self.running_from.is_none()
    }

    /// `now` is the next slice to be measured.
    pub fn set_paused(&mut self, is_paused: bool, now: i64) {
        self.earlier.extend(self.running_from.map(|from| from..now));
        self.running_from = (!is_paused).then_some(now);
    }

    /// Returns the short-term values that lie wholly in what it has gathered, and how long that is in seconds.
    pub fn short_terms(&self, timeline: &Timeline) -> (ShortTerms, f64) {
        let end = timeline.extent().map_or(0, |extent| extent.end);
        let (mut values, mut slices) = (ShortTerms::default(), 0.0);
        for part in self.earlier.iter().cloned().chain(self.running_from.map(|from| from..end.max(from))) {
            slices += timeline.totals(part.clone()).played_slices();
            for (_, cell) in timeline.cells(part.start + SHORT_TERM_SLICES as i64 - 1..part.end) {
                values.add(cell.windows.short_term.into());
            }
        }
        (values, slices / SLICES_PER_SECOND)
    }
}
