//! Loudness over time.

use super::Assessment;
use loudline_analysis::time::ProgrammeClock;
use loudline_analysis::timeline::{Timeline, Trend};
use loudline_engine::meter::level::{Power, amplitude_db};
use loudline_engine::meter::slice::seconds_at;

/// The readings at the end of one 100 ms.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The time from the start of the input.
    pub time_s: f64,
    /// The loudness of the last 400 ms.
    pub momentary_lufs: Option<f64>,
    /// The loudness of the last 3 s.
    pub short_term_lufs: Option<f64>,
    /// The loudness of the programme so far.
    pub integrated_lufs: Option<f64>,
    /// The true peak of this 100 ms.
    pub true_peak_dbtp: Option<f64>,
}

pub fn moments<'a>(
    timeline: &'a Timeline,
    assessment: &Assessment,
) -> impl Iterator<Item = Moment> + use<'a> {
    let (slices, timebase) = (assessment.summary.slices.clone(), assessment.timebase.clone());
    let trend = Trend::of(timeline, &slices, 1);
    timeline.cells(slices).filter(|(_, cell)| cell.is_played()).map(move |(index, cell)| Moment {
        time_s: timebase
            .show_end(ProgrammeClock::stretch(
                seconds_at(index, 0),
                seconds_at(index, cell.cover.outline().to),
            ))
            .seconds,
        momentary_lufs: Power::from(cell.windows.block).lufs(),
        short_term_lufs: Power::from(cell.windows.short_term).lufs(),
        integrated_lufs: trend.at(index),
        true_peak_dbtp: amplitude_db(cell.peaks.true_peak),
    })
}
