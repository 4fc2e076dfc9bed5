//! What a measurement would have been, had a gain been applied to its audio.

use super::{Cell, Measurement, Slices, Timeline};
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES};
use loudline_engine::meter::slice::Peaks;

#[derive(Clone, Debug, PartialEq)]
pub struct Gain {
    pub gain_db: f64,
    /// The passage that it is applied to, or with `None` the whole.
    pub passage: Option<Slices>,
}

impl Gain {
    pub fn db_at(&self, index: i64) -> f64 {
        if self.passage.as_ref().is_none_or(|passage| passage.contains(&index)) { self.gain_db } else { 0.0 }
    }

    /// A window across an end of the passage has no one gain. Those of whole slices stand in there, as at a seam.
    fn is_even(&self, last: i64, slices: usize) -> bool {
        let edges = self.passage.iter().flat_map(|passage| [passage.start, passage.end]);
        !edges.into_iter().any(|edge| last - (slices as i64) < edge && edge <= last)
    }
}

impl Measurement {
    /// Returns `None` once old history has been dropped, since no gain can be applied to that.
    pub fn with_gain(&self, gain: &Gain) -> Option<Self> {
        if self.timeline.retired().is_some() {
            return None;
        }
        let power_ratio = |index: i64| 10_f64.powf(gain.db_at(index) / 10.0) as f32;
        let mut timeline = Timeline::default();
        let extent = self.timeline.extent().unwrap_or_default();
        // The ringing after the last frame can lie in the slice beyond it.
        for (index, cell) in self.timeline.cells(extent.start..extent.end + 1) {
            let ratio = power_ratio(index);
            let window = |power: f32, slices| if gain.is_even(index, slices) { power * ratio } else { 0.0 };
            let [true_peak, sample_peak] =
                [cell.peaks.true_peak, cell.peaks.sample_peak].map(|peak| peak * ratio.sqrt());
            let gained = Cell {
                power: cell.power * ratio,
                max_momentary: window(cell.max_momentary, MOMENTARY_SLICES),
                max_short_term: window(cell.max_short_term, SHORT_TERM_SLICES),
                peaks: Peaks { true_peak, sample_peak },
                ..*cell
            };
            timeline.write(index, gained);
        }
        let mut gained = self.clone();
        gained.timeline = timeline;
        gained.evidence.scale_energies(power_ratio);
        gained.channel_peaks_are_partial = true;
        Some(gained)
    }
}
