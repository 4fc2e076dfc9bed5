//! Everything of one plugin that is not the audio thread's.
//!
//! A job's lock is taken before that of the takes, and the config's and the notices' last.

use super::audio::measurer::Measurer;
use super::audio::processor::Processor;
use super::audio::recorder::Recorder;
use super::audio::taps::{AudioTap, SpeechTap};
use super::compare::snapshots::SnapshotsJob;
use super::compare::stem_link::StemLink;
use super::compare::stems::StemsJob;
use super::jobs::checked_files::CheckedFiles;
use super::jobs::context::Context;
use super::jobs::errands::Errands;
use super::jobs::figures::FiguresJob;
use super::jobs::focus::SharedFocus;
use super::jobs::other_meters::OtherMetersJob;
use super::jobs::presets::Presets;
use super::jobs::readings::ReadingsJob;
use super::jobs::speech::SpeechJob;
use super::measurement::saved::Saver;
use super::measurement::take::ReportState;
use super::measurement::takes::SharedTakes;
use super::output::export::Export;
use super::output::folder::Folder;
use super::output::render_end::RenderEnd;
use super::output::reports::{Reports, Retry};
use super::shared::channel_order::{Bus, Layouts};
use super::shared::config::Config;
use super::shared::controls::Controls;
use super::shared::event::RING_EVENTS;
use super::shared::notices::{Notice, Notices};
use super::shared::parameters::{Chosen, Parameters};
use super::shared::rings;
use super::shared::script::Script;
use loudline_analysis::timeline::Timeline;
use loudline_engine::meter::Layout;
use loudline_engine::meter::grid::Grid;
use nice_plug_core::params::Param;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

pub struct Instance {
    pub parameters: Arc<Parameters>,
    pub controls: Arc<Controls>,
    pub config: Arc<Config>,
    pub notices: Arc<Notices>,
    pub(super) takes: Arc<SharedTakes>,
    pub focus: Arc<SharedFocus>,
    pub saver: Saver,
    pub speech: Arc<SpeechJob>,
    pub stem_link: Arc<StemLink>,
    pub meters: Arc<OtherMetersJob>,
    pub reports: Reports,
    pub render_end: RenderEnd,
    pub export: Export,
    pub figures: FiguresJob,
    pub stems: StemsJob,
    pub snapshots: SnapshotsJob,
    pub files: Arc<CheckedFiles>,
    pub presets: Presets,
    pub readings: ReadingsJob,
    pub errands: Errands,
}

impl Instance {
    pub fn new() -> (Arc<Self>, Processor) {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let (events_in, events_out) = rtrb::RingBuffer::new(RING_EVENTS);
        let (audio_tap, audio_outlet) = rings::connection();
        let (speech_tap, speech_outlet) = rings::connection();

        let controls = Arc::new(Controls::default());
        let notices = Arc::new(Notices::default());
        let config = Arc::new(Config::new(MADE.fetch_add(1, Relaxed) + 1, &controls, &notices));
        let takes = Arc::new(SharedTakes::new(events_out, &controls, &notices));
        let measurer = Measurer::new(
            config.parameters.clone(),
            controls.clone(),
            Recorder::new(events_in),
            AudioTap::new(audio_tap, controls.clone()),
            SpeechTap::new(speech_tap),
        );
        let folder = Arc::new(Folder::new(&config));
        let context = Context { controls, config, notices, takes, focus: Arc::default() };
        let meters = Arc::new(OtherMetersJob::new(&context, &folder, audio_outlet));
        let speech = Arc::new(SpeechJob::new(&context, speech_outlet));
        let files = Arc::new(CheckedFiles::new(&context));
        let stem_link = StemLink::new(&context);
        let snapshots = SnapshotsJob::new(&context, &meters);
        let instance = Self {
            saver: Saver::new(&context.config, &context.controls, &context.takes, &snapshots.list),
            snapshots,
            reports: Reports::new(&context, &folder, &meters, &speech, &stem_link),
            speech,
            render_end: RenderEnd::default(),
            export: Export::new(&context, &folder),
            figures: FiguresJob::new(&context, &files, &stem_link),
            stems: StemsJob::new(&context),
            stem_link,
            files,
            presets: Presets::new(&context),
            readings: ReadingsJob::new(&context),
            errands: Errands::new(&context),
            meters,
            parameters: context.config.parameters.clone(),
            controls: context.controls,
            config: context.config,
            notices: context.notices,
            takes: context.takes,
            focus: context.focus,
        };
        (Arc::new(instance), Processor::new(measurer))
    }

    pub fn activate(&self, bus: Bus) {
        let refusal = Grid::new(bus.rate_hz).err().or(Layout::for_channel_count(bus.channels).err());
        self.notices.post(Notice::Bus, refusal.map(|error| format!("Not measuring: {error}")));
        let mut placement = self.config.placement.lock();
        placement.rate_hz = bus.rate_hz;
        placement.layouts = Layouts::of(bus);
        drop(placement);
        self.config.follow_script(Script::from_environment());
        self.stem_link.lead();
        self.open_taps();
    }

    /// Notes that the host is ready to render. An empty render sends no block that would say so.
    pub fn begin_render(&self) {
        self.takes.lock().begin_render();
        self.guarded("writing the report", || self.reports.write(Retry::AfterAWhile));
    }

    /// Makes the rings that the settings call for.
    pub fn open_taps(&self) {
        self.speech.open();
        self.meters.open();
    }

    /// Brings the speech detector, the dialogue stem and the other meters up to date with the audio so far.
    pub fn catch_up(&self) {
        self.speech.catch_up();
        self.stem_link.update();
        self.meters.catch_up();
    }

    /// Works out what the editor shows beside this instance's own figures. Returns true if that has changed.
    pub fn refresh_comparisons(&self, all: &[Arc<Self>]) -> bool {
        let stems: Vec<&Context> = all.iter().map(|instance| &instance.stems.context).collect();
        self.stems.refresh(&stems) | self.snapshots.refresh()
    }

    /// Writes the report, if this instance has measured anything.
    pub fn finish(&self) {
        self.guarded("writing the report", || {
            let mut takes = self.takes.lock();
            if takes.current.is_heard_here {
                takes.current.report = ReportState::Due;
            }
            drop(takes);
            self.reports.write(Retry::AtOnce);
            self.meters.unwritten_log_rows.wait();
        });
    }

    /// Sets one of this instance's parameters for the user. It acts at once, whether or not audio flows.
    pub fn edit<P: Param>(&self, param: &P, value: P::Plain) {
        if self.parameters.edit(param, value) {
            // A host that sends no audio may not collect the edit for a long time.
            self.config.note_unsaved_change();
        }
    }

    pub fn choose_spec(&self, chosen: Chosen) {
        let (first, later) = chosen.values();
        if let Some(first) = first {
            self.edit(&self.parameters.spec, first);
        }
        self.edit(&self.parameters.more_specs, later);
        self.config.change_settings(|settings| {
            settings.is_set_up = true;
            settings.is_from_defaults = false;
        });
    }

    pub fn reset(&self) {
        self.controls.reset();
    }

    /// Swaps to the measurement from before the last reset, and pauses if that one was paused.
    pub fn undo_reset(&self) {
        let is_paused = self.takes.lock().undo(self.parameters.pause.value());
        self.edit(&self.parameters.pause, is_paused);
    }

    /// Goes back to the long measurement that a new start has replaced.
    pub fn bring_back(&self) {
        self.takes.lock().put_offer_first();
        self.undo_reset();
    }

    /// Takes the user's word that what a replay has marked as outdated is unchanged.
    pub fn vouch_for_the_rest(&self) {
        let take = &mut self.takes.lock().current;
        take.outdated.vouch(&take.measurement.timeline);
        take.report = ReportState::Due;
        self.config.note_unsaved_change();
    }

    /// Undoes the latest pass, or does it again.
    pub fn swap_pass(&self) {
        self.takes.lock().swap_pass();
    }

    /// Returns `None` while the timeline is busy, so that a frame never waits.
    pub fn read_timeline<T>(&self, read: impl FnOnce(&Timeline) -> T) -> Option<T> {
        self.takes.try_lock().map(|takes| read(&takes.current.measurement.timeline))
    }

    #[cfg(test)]
    pub fn takes_for_a_test(&self) -> &SharedTakes {
        &self.takes
    }

    /// If the measurement cannot be saved, the parameters and the settings still are.
    pub fn save(&self) -> Vec<u8> {
        let measurement = self.guarded("saving the measurement", || self.saver.measurement_text());
        let snapshots = self.survived("saving the snapshots", || self.saver.snapshots_text());
        self.saver.save(measurement, snapshots.flatten())
    }

    /// Returns false, and changes nothing, if these bytes are no state at all.
    pub fn load(&self, state: &[u8]) -> bool {
        self.saver.load(state).map(|dropped| self.finish_loading(&dropped)).is_some()
    }

    /// Loads the settings, the measurement or both, and no parameters.
    pub fn load_fields(&self, fields: &BTreeMap<String, String>) {
        self.finish_loading(&self.saver.load_fields(fields));
    }

    fn finish_loading(&self, dropped: &[String]) {
        let message = format!("Dropped from the saved state: {}", dropped.join("; "));
        self.notices.post(Notice::State, (!dropped.is_empty()).then_some(message));
        self.open_taps();
    }

    /// Runs a job. If it panics, the user is told and the measurement cannot pass.
    pub fn guarded<T: Default>(&self, doing: &str, job: impl FnOnce() -> T) -> T {
        self.survived(doing, job).unwrap_or_else(|| {
            self.takes.mark_faulty();
            self.figures.withhold_pass();
            T::default()
        })
    }

    /// Runs a job that cannot spoil the measurement. If it panics, the user is told.
    pub fn survived<T>(&self, doing: &str, job: impl FnOnce() -> T) -> Option<T> {
        let outcome = caught(doing, job);
        if outcome.is_none() {
            self.notices.post_fault(doing);
        }
        outcome
    }

    /// Runs a job as [`Self::guarded`] does, but takes no lock. Returns false if the job panicked.
    pub fn guarded_on_audio_thread(&self, doing: &str, job: impl FnOnce()) -> bool {
        let has_worked = caught(doing, job).is_some();
        if !has_worked {
            self.controls.has_audio_fault.store(true, Relaxed);
        }
        has_worked
    }
}

#[cfg(test)]
thread_local! {
    /// A test names the job that is to panic on its thread.
    pub static PANICS_WHILE: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") };
}

fn caught<T>(_doing: &str, job: impl FnOnce() -> T) -> Option<T> {
    let run = || {
        #[cfg(test)]
        assert_ne!(PANICS_WHILE.get(), _doing, "on purpose");
        job()
    };
    catch_unwind(AssertUnwindSafe(run)).ok()
}
