//! Places where passes meet and the peak cannot be known.

use crate::delivery::{Force, Limit, Spec};
use loudline_analysis::findings::{Detail, Finding};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::tenths;
use loudline_analysis::time::{Stretch, Time, Timebase};
use loudline_analysis::timeline::Summary;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnknownPeak {
    pub at: Time,
    /// The most that the peak can be. There is no such bound where some frames were never heard.
    pub most_dbtp: Option<f64>,
}

impl UnknownPeak {
    /// Returns true if this peak could break a limit that the figures keep.
    fn puts_in_doubt(self, limit: &Limit, summary: &Summary) -> bool {
        let Some(max_db) = limit.max.filter(|_| limit.force != Force::Advice) else { return false };
        let is_over = |level_db: f64| tenths(level_db) > max_db;
        if limit.quantity == Quantity::TruePeak {
            return !summary.true_peak_dbtp.is_some_and(is_over) && self.most_dbtp.is_none_or(is_over);
        }
        limit.quantity.is_a_peak()
            && !summary.sample_peak_dbfs.is_some_and(is_over)
            && self.most_dbtp.is_none()
    }
}

/// Names the places that must be played again before these specs can be passed.
pub fn finding(
    peaks: &[UnknownPeak],
    specs: &[Spec],
    summary: &Summary,
    timebase: &Timebase,
) -> Option<Finding> {
    // All that a streaming service says is advice.
    let limits = || specs.iter().filter(|spec| spec.normalisation.is_none()).flat_map(|spec| &spec.limits);
    let mut places: Vec<Stretch> = Vec::new();
    for peak in peaks.iter().filter(|peak| limits().any(|limit| peak.puts_in_doubt(limit, summary))) {
        let place = Stretch::at(peak.at);
        let is_named = summary.gaps.iter().chain(places.last()).any(|named| named.holds(place));
        if Stretch::of(&summary.slices).holds(place) && !is_named {
            places.push(place);
        }
    }
    (!places.is_empty()).then(|| Detail::UnknownPeak { quantity: Quantity::TruePeak }.at(&places, timebase))
}
