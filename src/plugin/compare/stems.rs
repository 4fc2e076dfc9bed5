//! Every instance's figures and curve over one stretch of the host's time.
//!
//! No two instances' takes are ever locked at once, so two editors that show each other cannot deadlock.

use super::beside::{self, Laying, RangeFigures, TracePoint};
use super::stem_colours::{self, Colour};
use crate::plugin::jobs::context::Context;
use crate::plugin::jobs::focus::GraphWindow;
use crate::plugin::measurement::course::{Course, LapChoice, Mismatch, SharedRange};
use crate::plugin::measurement::take::{Revision, Take};
use crate::plugin::shared::settings::{Settings, StemsPage, Tab};
use loudline_analysis::time::{Stretch, Timebase};
use loudline_analysis::timeline::Slices;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Who chose the stretch that the stems are compared over.
#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    Selection,
    ProgrammeOf(String),
    /// All that the reference of this name has played.
    WholeOf(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct CommonStretch {
    pub scope: Scope,
    /// This is `None` if nothing there has been played.
    pub slices: Option<Slices>,
    pub timebase: Timebase,
}

#[derive(Clone, PartialEq)]
pub struct StemRow {
    /// The instance's number.
    pub number: u64,
    pub name: String,
    pub colour: Colour,
    pub is_drawn: bool,
    pub is_reference: bool,
    pub figures: Result<RangeFigures, Mismatch>,
    /// Some of the stretch was measured before a change to this stem.
    pub is_outdated: bool,
    pub trace: Arc<Vec<TracePoint>>,
}

#[derive(Default, PartialEq)]
pub struct StemsView {
    /// With no range and no reference there is none, and each row has its own whole measurement.
    pub stretch: Option<CommonStretch>,
    pub rows: Vec<StemRow>,
}

type FigureSources = (Revision, Option<Slices>);
type TraceSources = (Revision, Course, GraphWindow);

/// What was last worked out for a stem, and from what.
#[derive(Default)]
struct Kept {
    figures: Option<(FigureSources, RangeFigures)>,
    trace: Option<(TraceSources, Arc<Vec<TracePoint>>)>,
}

pub struct StemsJob {
    pub context: Context,
    kept: Mutex<BTreeMap<u64, Kept>>,
    latest: Mutex<Arc<StemsView>>,
}

impl StemsJob {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), kept: Mutex::default(), latest: Mutex::default() }
    }

    pub fn latest(&self) -> Arc<StemsView> {
        self.latest.lock().clone()
    }

    /// Works out what the editor shows of `stems`, which this instance is among. Returns true if that has changed.
    pub fn refresh(&self, stems: &[&Context]) -> bool {
        let mut kept = self.kept.lock();
        let (settings, focus) = (self.context.config.settings(), self.context.focus.get());
        let is_listed_in_history =
            settings.tab == Tab::History && focus.selection.is_some() && stems.len() > 1;
        let mut view = StemsView::default();
        if settings.tab == Tab::Stems || is_listed_in_history {
            let is_graph = settings.tab == Tab::Stems && settings.stems_page == StemsPage::Graph;
            view = self.view_of(stems, focus.selection, focus.window.filter(|_| is_graph), &mut kept);
        }
        kept.retain(|&number, _| view.rows.iter().any(|row| row.number == number));
        let mut latest = self.latest.lock();
        let has_changed = **latest != view;
        *latest = Arc::new(view);
        has_changed
    }

    fn view_of(
        &self,
        stems: &[&Context],
        selection: Option<Slices>,
        window: Option<GraphWindow>,
        kept: &mut BTreeMap<u64, Kept>,
    ) -> StemsView {
        let settings: Vec<Settings> = stems.iter().map(|stem| stem.config.settings()).collect();
        // A copied track is the reference too, until the user chooses again.
        let reference = settings.iter().position(|settings| settings.is_reference);
        let colours = stem_colours::assign(&Vec::from_iter(stems.iter().map(|stem| &*stem.config)));
        let own_course = Course::of(&self.context.takes.lock().current);
        let mut common = self.common_range(stems, selection, reference);
        if let Some((stretch, Some(range))) = &mut common {
            for stem in stems {
                range.allow_for_lag(&Course::of(&stem.takes.lock().current), LapChoice::Same);
            }
            stretch.slices = Some(range.slices.clone());
        }
        let mut rows = Vec::new();
        for (place, stem) in stems.iter().enumerate() {
            let (number, name) = (stem.config.number, stem.config.name());
            let (takes, kept) = (stem.takes.lock(), kept.entry(number).or_default());
            let take = &takes.current;
            let slices = match &common {
                None => Ok(None),
                Some((_, None)) => Err(Mismatch::NotPlayed),
                Some((_, Some(range))) => {
                    range.find_in(&Course::of(take), &take.measurement.timeline, LapChoice::Same).map(Some)
                }
            };
            let window = window.as_ref().filter(|_| settings[place].is_drawn);
            rows.push(StemRow {
                number,
                name,
                colour: colours[place],
                is_drawn: settings[place].is_drawn,
                is_reference: reference == Some(place),
                is_outdated: slices.as_ref().is_ok_and(|slices| is_outdated(take, slices.as_ref())),
                figures: slices.map(|slices| kept.figures(take, slices)),
                trace: window.map(|window| kept.trace(take, &own_course, window)).unwrap_or_default(),
            });
        }
        StemsView { stretch: common.map(|(stretch, _)| stretch), rows }
    }

    /// The selection comes first, then a programme (this instance's, the reference's, or any), then the reference.
    fn common_range(
        &self,
        stems: &[&Context],
        selection: Option<Slices>,
        reference: Option<usize>,
    ) -> Option<(CommonStretch, Option<SharedRange>)> {
        let reference = reference.map(|place| stems[place]);
        let programme_of = |stem: &Context| {
            stem.config.settings().programme().filter(|_| stem.takes.lock().current.is_by_position())
        };
        let mut candidates = [&self.context].into_iter().chain(reference).chain(stems.iter().copied());
        let (chooser, range, scope) = if selection.is_some() {
            (&self.context, selection, Scope::Selection)
        } else if let Some((stem, range)) = candidates.find_map(|stem| Some((stem, programme_of(stem)?))) {
            (stem, Some(range), Scope::ProgrammeOf(stem.config.name()))
        } else {
            (reference?, None, Scope::WholeOf(reference?.config.name()))
        };
        let timecode = self.context.config.settings().timecode();
        let takes = chooser.takes.lock();
        let timebase = takes.current.timebase(timecode);
        Some((CommonStretch { scope, slices: None, timebase }, SharedRange::of(&takes.current, range)))
    }
}

fn is_outdated(take: &Take, slices: Option<&Slices>) -> bool {
    let places = take.outdated.places(&take.measurement.timeline);
    places.iter().any(|place| slices.is_none_or(|slices| place.meets(Stretch::of(slices))))
}

impl Kept {
    fn figures(&mut self, take: &Take, slices: Option<Slices>) -> RangeFigures {
        let sources = (take.revision(), slices);
        self.figures.take_if(|(old, _)| *old != sources);
        let work_out = || (sources.clone(), RangeFigures::of(&take.measurement.timeline, sources.1.clone()));
        self.figures.get_or_insert_with(work_out).1
    }

    fn trace(&mut self, take: &Take, own: &Course, window: &GraphWindow) -> Arc<Vec<TracePoint>> {
        let sources = (take.revision(), own.clone(), window.clone());
        self.trace.take_if(|(old, _)| *old != sources);
        let (_, trace) = self.trace.get_or_insert_with(|| {
            let laying = Laying::ByHostTime { own, other: &Course::of(take), choice: LapChoice::Same };
            (sources, beside::trace(&take.measurement.timeline, laying, window).into())
        });
        trace.clone()
    }
}
