//! The figures that the editor draws. The worker keeps them fresh, so that no frame waits on a
//! day of history.

use crate::meter::MAX_CHANNELS;
use crate::meter::level::amplitude_db;
use crate::plugin::audio::live_levels::Levels;
use crate::plugin::instance::Instance;
use crate::plugin::shared::controls::Generation;
use crate::report::charts::{Distribution, column_width};
use crate::report::{Assessment, Criteria};
use crate::timeline::{Format, Slices, Summary, Trend};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const TREND_POINTS: usize = 500;
const TREND_SLICES_AT_A_TIME: usize = 100_000;

pub struct Figures {
    pub assessment: Assessment,
    /// All that was played, which can be more than the programme.
    pub extent: Option<Slices>,
    pub by_position: bool,
    pub holds_dbtp: [Option<f64>; MAX_CHANNELS],
    pub trend: Vec<(i64, f32)>,
    pub distribution: Distribution,
    pub selection: Option<Summary>,
    pub undo_s: Option<f64>,
    pub playhead: Option<i64>,
    /// Changes whenever the cells do.
    pub revision: (Generation, u64),
}

/// The measurement's revision, how it is judged, and the range selected.
type Inputs = ((Generation, u64), Format, Criteria, Option<Slices>);

/// What [`Figures`] was last made from.
#[derive(Default)]
pub struct Showing {
    inputs: Option<Inputs>,
    trend: Trend,
    selection: Option<Slices>,
}

impl Instance {
    pub fn levels(&self) -> Levels {
        self.controls.levels.read(self.controls.generation(), self.host_is_calling.load(Relaxed))
    }

    pub fn figures(&self) -> Arc<Figures> {
        let shown = self.figures.lock().clone();
        shown.filter(|shown| shown.revision.0 == self.controls.generation()).unwrap_or_else(|| self.refresh())
    }

    /// Asks for a range's own figures.
    pub fn select(&self, range: Option<Slices>) {
        self.showing.lock().selection = range;
    }

    /// Gives the same `Arc` as last time if nothing has changed.
    pub fn refresh(&self) -> Arc<Figures> {
        let (mut showing, session) = (self.showing.lock(), self.session());
        let (take, selection) = (&session.take, showing.selection.clone());
        let (timeline, (format, criteria)) = (&take.measurement.timeline, self.terms(take));
        let revision = (session.generation(), timeline.revision());
        let inputs = (revision, format, criteria.clone(), selection.clone());
        if let Some(shown) = self.figures.lock().clone().filter(|_| showing.inputs.as_ref() == Some(&inputs))
        {
            return shown;
        }
        if self.figures.lock().as_ref().is_none_or(|shown| shown.revision.0 != revision.0) {
            showing.trend = Trend::default();
        }
        let assessment = Assessment::of(&take.measurement, format, &criteria);
        let summary = &assessment.summary;
        let trend_is_done = showing.trend.advance(
            timeline,
            &summary.slices,
            column_width(&summary.slices, TREND_POINTS),
            TREND_SLICES_AT_A_TIME,
        );
        showing.inputs = trend_is_done.then_some(inputs);
        let is_gated_trend = format.options.integration_window_s.is_none() && !format.options.ungated;
        let shown = Arc::new(Figures {
            extent: timeline.extent(),
            by_position: take.setup.is_some_and(|setup| setup.by_position),
            holds_dbtp: take
                .measurement
                .channel_peaks
                .map(|peaks| Some(amplitude_db(peaks.true_peak)?.min(summary.true_peak_dbtp?))),
            trend: if is_gated_trend { showing.trend.points.clone() } else { Vec::new() },
            distribution: Distribution::of(&timeline.short_terms_of(timeline.rolled(
                &criteria.range,
                &summary.slices,
                format.options.range_window_s,
            ))),
            selection: selection.map(|range| timeline.summary(Some(range), &format.options, false)),
            undo_s: session.undo_s(),
            playhead: take.latest_slice,
            revision,
            assessment,
        });
        *self.figures.lock() = Some(shown.clone());
        shown
    }
}
