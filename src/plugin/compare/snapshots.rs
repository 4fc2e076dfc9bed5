//! Makes snapshots, and works out their figures and curves beside the present measurement.

use super::beside::{self, Laying, RangeFigures, TracePoint};
use crate::assessment::{Assessment, Wanted};
use crate::check::Report;
use crate::plugin::jobs::checked_files::{CheckedFile, CheckedFiles, FileResult};
use crate::plugin::jobs::context::Context;
use crate::plugin::jobs::focus::Focus;
use crate::plugin::jobs::other_meters::OtherMetersJob;
use crate::plugin::measurement::course::{Course, LapChoice, SharedRange};
use crate::plugin::measurement::saved::SHORTEST_S;
use crate::plugin::measurement::snapshots::{KeptMeasurement, MAX_SNAPSHOTS, Snapshot, Snapshots};
use crate::plugin::measurement::take::{Revision, Take};
use crate::plugin::shared::event::Setup;
use crate::plugin::shared::notices::Notice;
use crate::plugin::shared::settings::Tab;
use crate::render::words::Words;
use loudline_analysis::findings::{Finding, FindingKind};
use loudline_analysis::timeline::Slices;
use parking_lot::Mutex;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct SnapshotRow {
    pub id: u64,
    pub figures: RangeFigures,
    /// The figures are of the present stretch. Otherwise they are of the whole snapshot.
    pub is_same_stretch: bool,
    pub trace: Vec<TracePoint>,
}

#[derive(Default, PartialEq)]
pub struct SnapshotsView {
    /// The present stretch: the selection, the programme, or in a loop the present lap.
    pub slices: Option<Slices>,
    pub present: RangeFigures,
    pub rows: Vec<SnapshotRow>,
}

impl SnapshotsView {
    pub fn row_of(&self, snapshot: &Snapshot) -> Option<&SnapshotRow> {
        self.rows.iter().find(|row| row.id == snapshot.id)
    }
}

/// What a [`SnapshotsView`] is made from.
#[derive(PartialEq)]
struct ViewSources {
    revision: Revision,
    range: Option<Slices>,
    focus: Focus,
    ids: Vec<u64>,
}

pub struct SnapshotsJob {
    context: Context,
    meters: Arc<OtherMetersJob>,
    pub list: Arc<Snapshots>,
    /// A reference file waits here until it has been measured.
    pub references: CheckedFiles,
    sources: Mutex<Option<ViewSources>>,
    latest: Mutex<Arc<SnapshotsView>>,
}

impl SnapshotsJob {
    pub fn new(context: &Context, meters: &Arc<OtherMetersJob>) -> Self {
        Self {
            context: context.clone(),
            meters: meters.clone(),
            list: Arc::default(),
            references: CheckedFiles::new(context),
            sources: Mutex::default(),
            latest: Mutex::default(),
        }
    }

    /// Keeps the present measurement as it stands.
    pub fn keep_present(&self) {
        let config = &self.context.config;
        let takes = self.context.takes.lock();
        let take = &takes.current;
        let readings = self.meters.readings_of(take.generation);
        let spectrum =
            readings.meters.spectrum.as_deref().filter(|_| !readings.missed_audio).unwrap_or_default();
        let assessment = Assessment::of(
            &take.measurement,
            take.format(config),
            &config.criteria(None),
            &take.facts(config),
        );
        let kept = KeptMeasurement::of(take, false, spectrum, caveat(&assessment));
        drop(takes);
        let names: Vec<String> = self.list.all().into_iter().map(|snapshot| snapshot.name).collect();
        let name =
            (names.len() + 1..).map(|number| format!("Version {number}")).find(|name| !names.contains(name));
        if self.add(name.unwrap_or_default(), kept) {
            // The average would otherwise go on to mix this version with the next.
            self.meters.reset_spectrum();
        }
    }

    /// Measures the reference file that was asked for, if any, and keeps it.
    pub fn load_file(&self) {
        self.references.run_next(|config| {
            // The file is only to be compared with, so it needs a spectrum and no verdict.
            let Wanted { options, dual_mono, .. } = config.wanted();
            Wanted { spectrum: true, options, dual_mono, ..Wanted::default() }
        });
        for CheckedFile { number, name, result, .. } in self.references.all() {
            match result {
                FileResult::Waiting | FileResult::Running(_) => continue,
                FileResult::Unreadable(cause) => {
                    self.context.notices.post(Notice::File, Some(format!("{name} was not checked: {cause}")))
                }
                FileResult::Done { report, .. } => {
                    let spectrum = report.assessment.meters.spectrum.as_deref().unwrap_or_default();
                    self.add(
                        name,
                        KeptMeasurement::of(&take_of(&report), true, spectrum, caveat(&report.assessment)),
                    );
                }
            }
            self.references.remove(Some(number));
        }
    }

    /// Returns false, and tells the user why, if it was not kept.
    fn add(&self, name: String, kept: KeptMeasurement) -> bool {
        let mut refusal = None;
        if kept.take.duration_s() < SHORTEST_S {
            refusal = Some(format!("{name} was not kept: it is too short to have a loudness"));
        } else if self.list.add(name.clone(), kept) {
            // The present measurement needs a spectrum too, to be compared with this one's.
            self.context.config.change_settings(|settings| settings.spectrum = true);
            self.context.config.note_unsaved_change();
        } else {
            refusal = Some(format!("{name} was not kept: there is room for {MAX_SNAPSHOTS} snapshots"));
        }
        let is_kept = refusal.is_none();
        self.context.notices.post(Notice::File, refusal);
        is_kept
    }

    pub fn change(&self, id: u64, change: impl FnOnce(&mut Snapshot)) {
        self.list.change(id, change);
        self.context.config.note_unsaved_change();
    }

    pub fn remove(&self, id: u64) {
        self.list.remove(id);
        self.context.config.note_unsaved_change();
    }

    pub fn latest(&self) -> Arc<SnapshotsView> {
        self.latest.lock().clone()
    }

    /// Works out what the graphs and their table show of the snapshots. Returns true if that has changed.
    pub fn refresh(&self) -> bool {
        let mut known_sources = self.sources.lock();
        let (settings, focus, snapshots) =
            (self.context.config.settings(), self.context.focus.get(), self.list.all());
        if !matches!(settings.tab, Tab::History | Tab::Stems) {
            return false;
        }
        let takes = self.context.takes.lock();
        let take = &takes.current;
        let sources = ViewSources {
            revision: take.revision(),
            range: (focus.selection.clone().or(settings.programme().filter(|_| take.is_by_position())))
                .or_else(|| take.route.present_lap(take.played())),
            focus,
            ids: snapshots.iter().map(|snapshot| snapshot.id).collect(),
        };
        if known_sources.as_ref() == Some(&sources) {
            return false;
        }
        let (course, range) = (Course::of(take), SharedRange::of(take, sources.range.clone()));
        let slices = range.as_ref().map(|range| range.slices.clone());
        let present = slices.clone().map(|slices| RangeFigures::of(&take.measurement.timeline, Some(slices)));
        drop(takes);
        let rows =
            snapshots.iter().map(|snapshot| row(snapshot, &course, range.as_ref(), &sources.focus)).collect();
        let view = SnapshotsView { slices, present: present.unwrap_or_default(), rows };
        *known_sources = Some(sources);
        let mut latest = self.latest.lock();
        let has_changed = **latest != view;
        *latest = Arc::new(view);
        has_changed
    }
}

fn row(snapshot: &Snapshot, present: &Course, range: Option<&SharedRange>, focus: &Focus) -> SnapshotRow {
    let KeptMeasurement { take, is_file, .. } = &*snapshot.kept;
    let (timeline, course) = (&take.measurement.timeline, Course::of(take));
    let has_place =
        !is_file && course.has_host_time() && present.has_host_time() && present.played.length_s() > 0.0;
    let same_stretch =
        range.filter(|_| !is_file).and_then(|range| range.find_in(&course, timeline, LapChoice::Latest).ok());
    let laying = if has_place {
        Laying::ByHostTime { own: present, other: &course, choice: LapChoice::Latest }
    } else {
        Laying::Shifted { shift_s: course.played.start_s - present.played.start_s }
    };
    SnapshotRow {
        id: snapshot.id,
        is_same_stretch: same_stretch.is_some(),
        figures: RangeFigures::of(timeline, same_stretch),
        trace: focus
            .window
            .as_ref()
            .map(|window| beside::trace(timeline, laying, window))
            .unwrap_or_default(),
    }
}

fn take_of(report: &Report) -> Take {
    let format = report.assessment.format;
    let setup = Setup {
        layout: format.layout,
        by_position: true,
        include_lfe: format.options.include_lfe,
        ballistics: format.options.ballistics,
    };
    Take {
        measurement: report.measurement.clone(),
        setup: Some(setup),
        rate_hz: format.rate_hz,
        ..Take::default()
    }
}

/// Returns, in words, all that puts the figures in doubt.
fn caveat(assessment: &Assessment) -> String {
    let casts_doubt = |finding: &&Finding| {
        let kind = finding.detail.kind();
        kind == FindingKind::Outdated || (finding.rules_out_pass() && kind != FindingKind::UnknownPeak)
    };
    Words::EDITOR.messages(assessment.findings.iter().filter(casts_doubt)).join("; ")
}
