//! The figures that the editor draws. The worker keeps them fresh, so that no frame waits on a
//! day of history.

use super::checked_files::CheckedFiles;
use super::context::Context;
use super::focus::GraphWindow;
use super::own_range::OwnRange;
use super::preview::Preview;
use crate::assessment::charts::{Distribution, column_width};
use crate::assessment::fixes::{Fix, Fixes, Trouble, Weight};
use crate::assessment::{Assessment, Criteria, Facts};
use crate::check::Report;
use crate::delivery::{Outcome, Spec, Verdict};
use crate::plugin::compare::channel_match::Side;
use crate::plugin::compare::overlay::{Curve, Overlay};
use crate::plugin::compare::stem_link::StemLink;
use crate::plugin::measurement::downmix::{Downmix, DownmixFigures};
use crate::plugin::measurement::laps::LapComparison;
use crate::plugin::measurement::pass_undo::PassSwap;
use crate::plugin::measurement::take::{Revision, Take};
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::levels::Levels;
use crate::plugin::shared::settings::{Region, Settings, Tab};
use loudline_analysis::findings::Detail;
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::dialogue::Dialogue;
use loudline_analysis::timeline::{Format, Gain, Slices, Summary, Trend};
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::level::amplitude_db;
use loudline_engine::meter::slice::seconds_at;
use parking_lot::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

const TREND_POINTS: usize = 500;
const TREND_SLICES_AT_A_TIME: usize = 100_000;

/// Asks an open editor to repaint.
pub type Repainter = dyn Fn() + Send + Sync;

#[derive(Clone)]
pub struct Figures {
    pub assessment: Assessment,
    /// All that was played, which can be more than the programme.
    pub extent: Option<Slices>,
    pub played: Stretch,
    pub by_position: bool,
    /// It was measured end to end, and Timeline could not go on from it.
    pub is_off_timeline: bool,
    pub holds_dbtp: [Option<f64>; MAX_CHANNELS],
    pub trend: Vec<(i64, f32)>,
    pub distribution: Distribution,
    /// While there is an own range, the distribution is of that. This has it, and how many seconds it holds.
    pub own_range: Option<(OwnRange, f64)>,
    pub selection: Option<Summary>,
    pub undo_s: Option<f64>,
    pub offered_back_s: Option<f64>,
    pub pass_swap: Option<PassSwap>,
    pub laps: Option<LapComparison>,
    pub playhead: Option<i64>,
    pub is_provisional: bool,
    /// What is being measured has had no sound, and these figures are from before it.
    pub is_waiting_for_sound: bool,
    /// A verdict for each streaming service, while the Streaming tab is open.
    pub services: Vec<Verdict>,
    /// This is worked out while the Downmix tab is open.
    pub downmix: Option<DownmixFigures>,
    /// The checked file over the timeline.
    pub overlay: Option<Overlay>,
    pub fixes: Fixes,
    pub preview: Option<Preview>,
    pub dialogue_curve: Curve,
    pub dialogue_now_lufs: Option<f64>,
    pub revision: Revision,
    /// The latest generation when these figures were made.
    as_of: Generation,
}

/// What [`Figures`] are made from.
#[derive(PartialEq)]
struct FigureSources {
    revision: Revision,
    as_of: Generation,
    undo_s: Option<f64>,
    format: Format,
    criteria: Criteria,
    facts: Facts,
    regions: Vec<Region>,
    wants_services: bool,
    downmix_revision: Option<u64>,
    file_number: Option<u64>,
    what_if: Option<Gain>,
    own_range: Option<OwnRange>,
    /// Only the curve of the dialogue depends on this.
    window: Option<GraphWindow>,
    selection: Option<Slices>,
}

#[derive(Default)]
struct State {
    /// This is `None` while the trend is still catching up.
    inputs: Option<FigureSources>,
    /// This is made only when an editor asks, since its histogram is large.
    trend: Option<Trend>,
}

pub struct FiguresJob {
    context: Context,
    files: Arc<CheckedFiles>,
    stem_link: Arc<StemLink>,
    state: Mutex<State>,
    /// This is kept apart from the state, so that a frame never waits for a refresh.
    latest: Mutex<Option<Arc<Figures>>>,
    watcher: Mutex<Option<Weak<Repainter>>>,
    pub host_is_calling: AtomicBool,
}

impl FiguresJob {
    pub fn new(context: &Context, files: &Arc<CheckedFiles>, stem_link: &Arc<StemLink>) -> Self {
        Self {
            files: files.clone(),
            stem_link: stem_link.clone(),
            context: context.clone(),
            state: Mutex::default(),
            latest: Mutex::default(),
            watcher: Mutex::default(),
            host_is_calling: true.into(),
        }
    }

    pub fn levels(&self) -> Levels {
        let controls = &self.context.controls;
        controls.levels.read(controls.generation(), self.host_is_calling.load(Relaxed))
    }

    pub fn set_overload_levels(&self, true_peak_dbtp: Option<f64>, sample_peak_dbfs: Option<f64>) {
        self.context.controls.levels.set_overload_levels(true_peak_dbtp, sample_peak_dbfs);
    }

    /// Returns the latest figures. A reset shows at once, and other changes wait for the worker.
    pub fn latest(&self) -> Arc<Figures> {
        let latest = self.latest.lock().clone();
        match latest {
            Some(figures) if figures.as_of == self.context.controls.generation() => figures,
            _ => self.refresh(),
        }
    }

    /// Takes a pass off show after a job has panicked. If this job was the one, no refresh would do that.
    pub fn withhold_pass(&self) {
        if let Some(figures) = &mut *self.latest.lock()
            && let Some(verdict) = Arc::make_mut(figures).assessment.verdicts.first_mut()
            && verdict.outcome > Outcome::NotAssessed
        {
            verdict.outcome = Outcome::NotAssessed;
            verdict.obstacles.add(Detail::InternalError {});
        }
    }

    /// Works the figures out again. Returns the same `Arc` as last time if nothing has changed.
    pub fn refresh(&self) -> Arc<Figures> {
        let mut state = self.state.lock();
        self.stem_link.update();
        let takes = self.context.takes.lock();
        let take = &takes.current;
        let timeline = &take.measurement.timeline;
        let revision = take.revision();
        let (file, focus) = (self.files.chosen(), self.context.focus.get());
        let criteria = take.criteria(&self.context.config);
        let Settings { tab, regions, .. } = self.context.config.settings();
        let downmix = take.chosen_downmix(&self.context.config).filter(|_| tab == Tab::Downmix);
        let inputs = FigureSources {
            regions,
            wants_services: tab == Tab::Streaming,
            downmix_revision: downmix.map(Downmix::revision),
            file_number: file.as_ref().map(|file| file.number),
            revision,
            as_of: takes.generation(),
            undo_s: takes.undo_s(),
            format: take.format(&self.context.config),
            window: focus.window.filter(|_| criteria.dialogue.is_some()),
            criteria,
            facts: take.facts(&self.context.config),
            selection: focus.selection,
            what_if: focus.what_if,
            own_range: focus.own_range.filter(|own| own.generation == revision.generation),
        };
        let latest = self.latest.lock().clone();
        match latest {
            Some(figures) if state.inputs.as_ref() == Some(&inputs) => return figures,
            Some(figures) if figures.revision.generation == revision.generation => {}
            _ => state.trend = None,
        }
        let options = inputs.format.options;
        let assessment = take.assess_by(&self.context.config, &inputs.criteria, &inputs.facts);
        let summary = &assessment.summary;
        let step = column_width(&summary.slices, TREND_POINTS);
        let trend = state.trend.get_or_insert_default();
        let trend_is_done = trend.advance(timeline, &summary.slices, step, TREND_SLICES_AT_A_TIME);
        let is_gated_trend = options.integration_window_s.is_none() && !options.ungated;
        let of_range = timeline.rolled(&inputs.criteria.range, &summary.slices, options.range_window_s);
        let overlay = file.and_then(|file| laid_over(&file.report, take, &assessment));
        let dialogue = summary.dialogue.as_ref();
        let of_own_range = inputs.own_range.as_ref().map(|own| own.short_terms(timeline));
        let mut figures = Figures {
            fixes: fixes(take, &assessment, &inputs, overlay.as_ref()),
            preview: None,
            dialogue_curve: dialogue.map_or_else(Curve::new, |found| dialogue_curve(found, take, &inputs)),
            dialogue_now_lufs: dialogue
                .zip(take.latest_slice)
                .and_then(|(found, now)| found.short_term_lufs(timeline, now)),
            extent: timeline.extent(),
            played: take.played(),
            by_position: take.is_by_position(),
            is_off_timeline: take.has_sound()
                && !take.is_provisional
                && !take.is_by_position()
                && take.shift_onto_timeline().is_none(),
            holds_dbtp: take
                .measurement
                .channel_peaks
                .map(|peaks| Some(amplitude_db(peaks.true_peak)?.min(summary.true_peak_dbtp?))),
            trend: if is_gated_trend { trend.points.clone() } else { Vec::new() },
            distribution: match &of_own_range {
                Some((values, _)) => Distribution::of(values),
                None => Distribution::of(&timeline.short_terms_of(of_range)),
            },
            own_range: inputs.own_range.clone().zip(of_own_range.map(|(_, length_s)| length_s)),
            selection: inputs.selection.clone().map(|range| timeline.summary(Some(range), &options)),
            undo_s: inputs.undo_s,
            offered_back_s: takes.offered_back_s(),
            pass_swap: takes.next_pass_swap(),
            is_provisional: take.is_provisional,
            is_waiting_for_sound: takes.is_waiting_for_sound(),
            as_of: inputs.as_of,
            laps: takes.laps.comparison(),
            playhead: take.latest_slice,
            services: if inputs.wants_services { services(take, &inputs) } else { Vec::new() },
            downmix: downmix.map(|downmix| downmix.figures(inputs.criteria.range.clone())),
            overlay,
            revision,
            assessment,
        };
        if let Some(gain) = inputs.what_if.clone() {
            // The measurement is copied, so that the ring goes on being drained meanwhile.
            let measurement = take.measurement.clone();
            drop(takes);
            figures.preview =
                Preview::of(&measurement, inputs.format, &inputs.criteria, inputs.facts.clone(), gain);
        }
        let figures = Arc::new(figures);
        state.inputs = trend_is_done.then_some(inputs);
        *self.latest.lock() = Some(figures.clone());
        figures
    }

    /// `repaint` is called when there is something new to draw, for as long as the result lives.
    pub fn watch(&self, repaint: impl Fn() + Send + Sync + 'static) -> Arc<Repainter> {
        let watcher: Arc<Repainter> = Arc::new(repaint);
        *self.watcher.lock() = Some(Arc::downgrade(&watcher));
        watcher
    }

    pub fn is_watched(&self) -> bool {
        self.watcher.lock().as_ref().is_some_and(|watcher| watcher.strong_count() > 0)
    }

    pub fn repaint(&self) {
        let watcher = self.watcher.lock().as_ref().and_then(Weak::upgrade);
        if let Some(repaint) = watcher {
            repaint();
        }
    }
}

fn services(take: &Take, inputs: &FigureSources) -> Vec<Verdict> {
    let criteria =
        Criteria { specs: Spec::streaming().cloned().collect(), dialogue: None, ..inputs.criteria.clone() };
    Assessment::of(&take.measurement, inputs.format, &criteria, &inputs.facts).verdicts
}

fn fixes(take: &Take, assessment: &Assessment, inputs: &FigureSources, overlay: Option<&Overlay>) -> Fixes {
    let mut fixes = Fixes::of(assessment, &take.measurement, inputs.criteria.range.clone());
    for &place in overlay.iter().flat_map(|overlay| &overlay.differences) {
        fixes.all.push(Fix::new(Weight::Warns, Trouble::FileDiffers, Some(place)));
    }
    fixes.sort();
    fixes
}

fn dialogue_curve(dialogue: &Dialogue, take: &Take, inputs: &FigureSources) -> Curve {
    let Some(GraphWindow { slices, most_points }) = &inputs.window else { return Curve::new() };
    let (timeline, step) = (&take.measurement.timeline, column_width(slices, *most_points));
    let mut curve = vec![Vec::new()];
    for last in (slices.start.div_euclid(step)..=slices.end.div_euclid(step)).map(|n| n * step) {
        match (
            dialogue.short_term_lufs(timeline, last).filter(|_| timeline.cell(last).is_played()),
            curve.last_mut(),
        ) {
            (Some(lufs), Some(line)) => line.push((seconds_at(last + 1, 0), lufs)),
            (None, Some(line)) if !line.is_empty() => curve.push(Vec::new()),
            _ => {}
        }
    }
    curve
}

fn laid_over(file: &Report, take: &Take, played: &Assessment) -> Option<Overlay> {
    let programme = &played.summary.slices;
    let stated = file.assessment.origin.as_ref()?.start.map(|start| start.since_midnight_s);
    let session_start_s = played.timebase.timecode.map_or(0.0, |timecode| timecode.start_s);
    let starts_s = [
        Some(0.0),
        stated.map(|seconds| seconds - session_start_s),
        played.host_span.map(|span| span.start_s),
        Some(Stretch::of(programme).start_s),
    ];
    let starts_s: Vec<f64> = starts_s.into_iter().flatten().collect();
    take.is_by_position().then(|| {
        let file = Side { measurement: &file.measurement, layout: file.assessment.format.layout };
        Overlay::of(
            file,
            Side { measurement: &take.measurement, layout: played.format.layout },
            programme,
            &starts_s,
        )
    })?
}
