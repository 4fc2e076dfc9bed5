//! Everything of one plugin that is not the audio thread's.
//!
//! A job's lock is taken before that of the takes, and the config's and the notices' last.

use super::audio::measurer::Measurer;
use super::audio::processor::Processor;
use super::audio::recorder::Recorder;
use super::audio::taps::{AudioTap, SpeechTap};
use super::jobs::context::Context;
use super::jobs::desk::Desk;
use super::jobs::export::Export;
use super::jobs::figures::FiguresJob;
use super::jobs::file_check::FileCheck;
use super::jobs::folder::Folder;
use super::jobs::other_meters::OtherMetersJob;
use super::jobs::reports::{Reports, Retry};
use super::jobs::speech::Speech;
use super::jobs::stem_link::StemLink;
use super::measurement::saved::Saver;
use super::measurement::take::ReportState;
use super::measurement::takes::SharedTakes;
use super::shared::channel_order::{Bus, Layouts};
use super::shared::config::Config;
use super::shared::controls::Controls;
use super::shared::event::RING_EVENTS;
use super::shared::notices::{Notice, Notices};
use super::shared::parameters::Parameters;
use super::shared::rings;
use crate::meter::Layout;
use crate::meter::clock::Clock;
use nice_plug::prelude::{ParamPtr, Params};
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
    pub takes: Arc<SharedTakes>,
    pub saver: Saver,
    pub speech: Arc<Speech>,
    pub stem_link: Arc<StemLink>,
    pub meters: Arc<OtherMetersJob>,
    pub reports: Reports,
    pub export: Export,
    pub figures: FiguresJob,
    pub file_check: Arc<FileCheck>,
    pub desk: Desk,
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
        let takes = Arc::new(SharedTakes::new(events_out, &controls));
        let measurer = Measurer::new(
            config.parameters.clone(),
            controls.clone(),
            Recorder::new(events_in),
            AudioTap::new(audio_tap, controls.clone()),
            SpeechTap::new(speech_tap),
        );
        let folder = Arc::new(Folder::new(&config));
        let context = Context { controls, config, notices, takes };
        let meters = Arc::new(OtherMetersJob::new(&context, &folder, audio_outlet));
        let speech = Arc::new(Speech::new(&context, speech_outlet));
        let file_check = Arc::new(FileCheck::new(&context));
        let stem_link = StemLink::new(&context);
        let instance = Self {
            saver: Saver::new(&context.config, &context.controls, &context.takes),
            reports: Reports::new(&context, &folder, &meters, &speech, &stem_link),
            speech,
            export: Export::new(&context, &folder),
            figures: FiguresJob::new(&context, &file_check, &stem_link),
            stem_link,
            file_check,
            desk: Desk::new(&context),
            meters,
            parameters: context.config.parameters.clone(),
            controls: context.controls,
            config: context.config,
            notices: context.notices,
            takes: context.takes,
        };
        (Arc::new(instance), Processor::new(measurer))
    }

    pub fn activate(&self, bus: Bus) {
        let refusal = Clock::new(bus.rate_hz).err().or(Layout::for_channel_count(bus.channels).err());
        self.notices.post(Notice::Bus, refusal.map(|error| format!("Not measuring: {error}")));
        let mut placement = self.config.placement.lock();
        placement.rate_hz = bus.rate_hz;
        placement.layouts = Layouts::of(bus);
        drop(placement);
        self.open_taps();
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

    /// Runs a job. If it panics, the user is told and the measurement cannot pass.
    pub fn guarded<T: Default>(&self, doing: &str, job: impl FnOnce() -> T) -> T {
        catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| {
            self.notices.post(Notice::Fault, Some(format!("Loudline had an internal error while {doing}.")));
            self.takes.mark_faulty();
            self.figures.withhold_pass();
            self.figures.repaint();
            T::default()
        })
    }
}

// SAFETY: the pointers are those of `self.parameters`, which lives as long as `self`.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.parameters.param_map()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.saver.save()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let dropped = self.saver.load(fields);
        let message = format!("Dropped from the saved state: {}", dropped.join("; "));
        self.notices.post(Notice::State, (!dropped.is_empty()).then_some(message));
        self.open_taps();
    }
}
