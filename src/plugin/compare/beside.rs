//! The figures and the curve of another take, beside this instance's own.

use crate::assessment::charts::column_width;
use crate::plugin::jobs::focus::GraphWindow;
use crate::plugin::measurement::course::{Course, LapChoice, slices_in};
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::level::{Power, amplitude_db};
use loudline_engine::meter::options::Options;

/// Figures that can be compared. They are gated as EBU Mode asks, whatever the instance's own options.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RangeFigures {
    pub duration_s: f64,
    pub integrated_lufs: Option<f64>,
    pub range_lu: Option<f64>,
    pub max_short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
}

impl RangeFigures {
    pub fn of(timeline: &Timeline, range: Option<Slices>) -> Self {
        // A timeline keeps the gates of its whole at hand.
        let range =
            range.filter(|range| timeline.retired().is_some() || Some(range) != timeline.extent().as_ref());
        let summary = timeline.summary(range, &Options::default());
        Self {
            duration_s: summary.duration_s,
            integrated_lufs: summary.integrated_lufs,
            range_lu: summary.range_lu(),
            max_short_term_lufs: summary.max_short_term_lufs,
            true_peak_dbtp: summary.true_peak_dbtp,
        }
    }
}

/// The highest readings of another take in some slices of this instance's graph.
#[derive(Clone, Debug, PartialEq)]
pub struct TracePoint {
    pub slices: Slices,
    pub short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
}

/// How another take is laid on this instance's graph.
#[derive(Clone, Copy)]
pub enum Laying<'a> {
    /// Each moment goes where this instance played it.
    ByHostTime { own: &'a Course, other: &'a Course, choice: LapChoice },
    /// The other's time is this far ahead of the graph's.
    Shifted { shift_s: f64 },
}

pub fn trace(timeline: &Timeline, laying: Laying, window: &GraphWindow) -> Vec<TracePoint> {
    let laying = match laying {
        Laying::ByHostTime { own, other, .. } => {
            own.steady_shift_s(other).map_or(laying, |shift_s| Laying::Shifted { shift_s })
        }
        shifted => shifted,
    };
    let shift_at_s = |at_s: f64| match laying {
        Laying::ByHostTime { own, other, choice } => {
            own.shift_at_s(other, at_s, choice).ok().filter(|_| at_s < own.played.end_s)
        }
        Laying::Shifted { shift_s } => Some(shift_s),
    };
    let width = column_width(&window.slices, window.most_points);
    let mut points = Vec::new();
    for column in window.slices.start.div_euclid(width)..=(window.slices.end - 1).div_euclid(width) {
        let slices = column * width..(column + 1) * width;
        let stretch = Stretch::of(&slices);
        let shift = shift_at_s(stretch.start_s.midpoint(stretch.end_s)).map(slices_in);
        let totals =
            shift.map(|shift| timeline.totals(slices.start + shift..slices.end + shift)).unwrap_or_default();
        points.push(TracePoint {
            slices,
            short_term_lufs: Power::from(totals.short_term.most).lufs(),
            true_peak_dbtp: amplitude_db(totals.maxima.peaks.true_peak),
        });
    }
    points
}
