//! Everything of one plugin that is not the audio thread's.
//!
//! Locks are taken in the order of the fields.

use super::audio::processor::Processor;
use super::audio::recorder::Recorder;
use super::audio::taps::{self, AudioTap, SpeechTap};
use super::audio::transport::Measure;
use super::jobs::figures::{Figures, Showing};
use super::jobs::other_meters::{MeterRack, MeterReadings};
use super::jobs::reports::Reports;
use super::jobs::speech::Speech;
use super::measurement::take::Take;
use super::measurement::takes::Takes;
use super::shared::channel_order::Layouts;
use super::shared::controls::Controls;
use super::shared::event::RING_EVENTS;
use super::shared::parameters::{Parameters, SpecChoice};
use super::shared::settings::Settings;
use crate::delivery::text::tenths;
use crate::delivery::{Spec, spec_file};
use crate::meter::Layout;
use crate::meter::clock::Clock;
use crate::report::{Assessment, Criteria};
use crate::timeline::Format;
use parking_lot::{Mutex, MutexGuard};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Weak};

/// Asks an open editor to repaint.
pub type Watcher = dyn Fn() + Send + Sync;

/// Where a message for the user comes from. Each source has one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notice {
    Bus,
    #[cfg(feature = "live")]
    Input,
    Report,
    Log,
    Dialogue,
    State,
    Spec,
    Export,
    Exported,
}

/// What the host has said.
#[derive(Default)]
pub struct Placement {
    pub bus: Option<(u32, Layouts)>,
    pub track_name: String,
    pub track_colour: Option<[u8; 3]>,
}

pub struct Instance {
    /// Counts the instances made in this process, from 1.
    pub number: u64,
    pub parameters: Arc<Parameters>,
    pub controls: Arc<Controls>,
    pub(super) host_is_calling: AtomicBool,
    pub(super) speech: Mutex<Speech>,
    pub(super) rack: Mutex<MeterRack>,
    pub(super) writing: Mutex<()>,
    pub(super) showing: Mutex<Showing>,
    session: Mutex<Takes>,
    // No lock is taken while one of these is held.
    pub(super) reports: Mutex<Reports>,
    settings: Mutex<Settings>,
    own_spec: Mutex<Option<Spec>>,
    pub placement: Mutex<Placement>,
    pub(super) figures: Mutex<Option<Arc<Figures>>>,
    pub(super) rack_view: Mutex<Arc<MeterReadings>>,
    notices: Mutex<BTreeMap<Notice, String>>,
    watcher: Mutex<Option<Weak<Watcher>>>,
}

impl Instance {
    pub fn new() -> (Arc<Self>, Processor) {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let controls = Arc::new(Controls::default());
        let parameters = Arc::new(Parameters::new(&controls));
        let (events_in, events_out) = rtrb::RingBuffer::new(RING_EVENTS);
        let ((audio_tap, audio_outlet), (speech_tap, speech_outlet)) =
            (taps::connection(), taps::connection());
        let recorder = Recorder::new(events_in, controls.clone());
        let processor = Processor::new(
            parameters.clone(),
            controls.clone(),
            recorder,
            AudioTap::new(audio_tap, controls.clone()),
            SpeechTap::new(speech_tap),
        );
        let instance = Self {
            number: MADE.fetch_add(1, Relaxed) + 1,
            parameters,
            controls,
            host_is_calling: true.into(),
            speech: Speech::new(speech_outlet).into(),
            rack: MeterRack::new(audio_outlet).into(),
            writing: Default::default(),
            showing: Default::default(),
            session: Takes::new(events_out).into(),
            reports: Default::default(),
            settings: Default::default(),
            own_spec: Default::default(),
            placement: Default::default(),
            figures: Default::default(),
            rack_view: Default::default(),
            notices: Default::default(),
            watcher: Default::default(),
        };
        (Arc::new(instance), processor)
    }

    /// The session, with all that has been measured in it.
    pub fn session(&self) -> MutexGuard<'_, Takes> {
        let mut session = self.session.lock();
        session.drain(&self.controls, |take| self.queue_report(take));
        session
    }

    /// The session as it stands, unless another thread is at work on it.
    pub fn session_if_free(&self) -> Option<MutexGuard<'_, Takes>> {
        self.session.try_lock()
    }

    pub fn activate(&self, rate_hz: u32, channels: usize) {
        let refusal = Clock::new(rate_hz).err().or(Layout::for_channel_count(channels).err());
        self.notify(Notice::Bus, refusal.map(|error| format!("Not measuring: {error}")));
        self.placement.lock().bus = Layouts::of(channels).map(|layouts| (rate_hz, layouts));
        self.open_taps();
    }

    /// Makes the rings that the settings call for.
    pub fn open_taps(&self) {
        if self.parameters.wants_speech(&self.controls) {
            self.speech.lock().open();
        }
        let wants_audio = self.settings.lock().wants_audio();
        if wants_audio {
            self.rack.lock().open();
        }
        self.controls.wants_audio.store(wants_audio, Relaxed);
    }

    /// Brings everything up to date with the audio so far, and writes the report.
    pub fn finish(&self) {
        if self.report_folder().is_some() {
            self.catch_up();
            self.session().take.report_is_due = true;
            self.write_reports(true);
        }
    }

    pub fn catch_up(&self) {
        self.listen(usize::MAX);
        self.run_rack(usize::MAX);
    }

    pub fn settings(&self) -> Settings {
        self.settings.lock().clone()
    }

    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) {
        let (before, after) = {
            let mut settings = self.settings.lock();
            let before = settings.own_spec.clone();
            change(&mut settings);
            (before, settings.own_spec.clone())
        };
        if before != after {
            let spec = spec_file::parse(&after, "Own spec");
            self.notify(
                Notice::Spec,
                spec.as_ref()
                    .err()
                    .filter(|_| !after.is_empty())
                    .map(|cause| format!("The saved spec cannot be read: {cause}")),
            );
            self.controls
                .own_spec_needs_speech
                .store(spec.as_ref().is_ok_and(|spec| spec.on_dialogue), Relaxed);
            *self.own_spec.lock() = spec.ok();
        }
    }

    pub fn name(&self) -> String {
        let own = self.settings.lock().name.trim().to_owned();
        if own.is_empty() { self.default_name() } else { own }
    }

    pub fn default_name(&self) -> String {
        let track = self.placement.lock().track_name.clone();
        if track.is_empty() { format!("Loudline {}", self.number) } else { track }
    }

    /// The layout of the audio now arriving.
    pub fn layout(&self) -> Layout {
        let bus = self.placement.lock().bus;
        bus.map_or(Layout::STEREO, |(_, layouts)| {
            layouts.pick(self.parameters.channel_order.value(), self.parameters.dual_mono.value())
        })
    }

    pub fn spec(&self) -> Option<Spec> {
        match self.parameters.spec.value() {
            SpecChoice::OwnSpec => self.own_spec.lock().clone(),
            choice => choice.built_in().cloned(),
        }
    }

    pub fn own_target_lufs(&self) -> f64 {
        tenths(self.parameters.target_lufs.value().into())
    }

    pub(super) fn terms(&self, take: &Take) -> (Format, Criteria) {
        let options = self.parameters.options();
        let format = match take.setup {
            Some(setup) => {
                Format { rate_hz: take.rate_hz, layout: setup.layout, options: setup.applied_to(options) }
            }
            None => {
                let rate_hz = self.placement.lock().bus.map_or(0, |(rate_hz, _)| rate_hz);
                Format { rate_hz, layout: self.layout(), options }
            }
        };
        let by_position = take
            .setup
            .map_or(self.parameters.measure.value() == Measure::Timeline, |setup| setup.by_position);
        let range = self.settings.lock().programme().filter(|_| by_position);
        (
            format,
            Criteria {
                spec: self.spec(),
                range,
                dialogue: self.parameters.wants_speech(&self.controls),
                account: take.account(),
            },
        )
    }

    pub(super) fn assess(&self, take: &Take) -> Assessment {
        let (format, criteria) = self.terms(take);
        Assessment::of(&take.measurement, format, &criteria)
    }

    /// `repaint` is called when there is something new to draw, for as long as the result lives.
    pub fn watch(&self, repaint: impl Fn() + Send + Sync + 'static) -> Arc<Watcher> {
        let watcher: Arc<Watcher> = Arc::new(repaint);
        *self.watcher.lock() = Some(Arc::downgrade(&watcher));
        watcher
    }

    pub(super) fn watcher(&self) -> Option<Arc<Watcher>> {
        self.watcher.lock().as_ref()?.upgrade()
    }

    pub fn repaint(&self) {
        self.watcher().into_iter().for_each(|repaint| repaint());
    }

    pub fn notify(&self, source: Notice, message: Option<String>) {
        let mut notices = self.notices.lock();
        match message {
            Some(message) => notices.insert(source, message),
            None => notices.remove(&source),
        };
    }

    pub fn notices(&self) -> BTreeMap<Notice, String> {
        self.notices.lock().clone()
    }
}
