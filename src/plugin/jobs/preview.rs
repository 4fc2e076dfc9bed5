//! What the figures and the verdict would be after a gain. A preview has a type of its own, which no report takes.

use crate::assessment::{Assessment, Criteria, Facts};
use crate::delivery::Verdict;
use crate::plugin::compare::overlay::{self, Curve};
use loudline_analysis::timeline::{Format, Gain, Measurement, Summary};
use loudline_engine::meter::grid::SLICES_PER_SECOND;

#[derive(Clone)]
pub struct Preview {
    pub gain: Gain,
    pub summary: Summary,
    pub verdict: Option<Verdict>,
    pub curve: Curve,
}

impl Preview {
    pub fn of(
        measurement: &Measurement,
        format: Format,
        criteria: &Criteria,
        mut facts: Facts,
        gain: Gain,
    ) -> Option<Self> {
        let gained = measurement.with_gain(&gain)?;
        for peak in &mut facts.unknown_peaks {
            // A seam lies between two slices, and the greater of their gains bounds it.
            let index = (peak.at.seconds * SLICES_PER_SECOND).floor() as i64;
            peak.most_dbtp = peak.most_dbtp.map(|dbtp| dbtp + gain.db_at(index - 1).max(gain.db_at(index)));
        }
        let Assessment { summary, mut verdicts, .. } = Assessment::of(&gained, format, criteria, &facts);
        Some(Self { gain, summary, verdict: verdicts.pop(), curve: overlay::curve(&gained.timeline, 0.0) })
    }
}
