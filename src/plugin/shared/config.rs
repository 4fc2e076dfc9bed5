//! How the user and the host have set an instance up. The audio thread reads only the parameters.
//!
//! No other lock is taken while one of these is held.

use super::channel_order::Layouts;
use super::controls::Controls;
use super::notices::{Notice, Notices};
use super::parameters::{Chosen, Parameters};
use super::script::Script;
use super::settings::{Fold, Settings, StemChoice};
use crate::assessment::{Criteria, Wanted};
use crate::delivery::{Needs, Spec, spec_file};
use loudline_analysis::findings::StemFault;
use loudline_analysis::text::tenths;
use loudline_analysis::timeline::Slices;
use loudline_analysis::timeline::dialogue::{Gate, Stem};
use loudline_engine::meter::Layout;
use parking_lot::Mutex;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

/// What the host has said.
#[derive(Default)]
pub struct Placement {
    /// The rate is 0 before the first activation.
    pub rate_hz: u32,
    pub layouts: Option<Layouts>,
    pub track_name: String,
    pub track_colour: Option<[u8; 3]>,
}

pub struct Config {
    /// Counts the instances made in this process, from 1.
    pub number: u64,
    pub parameters: Arc<Parameters>,
    pub placement: Mutex<Placement>,
    /// The latest copy of the chosen dialogue stem.
    pub dialogue_stem: Mutex<Option<Arc<Stem>>>,
    settings: Mutex<Settings>,
    /// This is [`Settings::own_spec`], parsed.
    own_spec: Mutex<Option<Spec>>,
    script: Mutex<Script>,
    /// The user has changed something that the host has not been told to save.
    has_unsaved_change: AtomicBool,
    open_editors: AtomicUsize,
    /// Counts the changes of the fold that is measured.
    downmix_choice_number: AtomicU64,
    controls: Arc<Controls>,
    notices: Arc<Notices>,
}

/// An editor counts as open for as long as this lives.
pub struct OpenEditor(Arc<Config>);

impl OpenEditor {
    pub fn of(config: &Arc<Config>) -> Self {
        config.open_editors.fetch_add(1, Relaxed);
        Self(config.clone())
    }
}

impl Drop for OpenEditor {
    /// A downmix that is measured no more would miss the replays that follow.
    fn drop(&mut self) {
        if self.0.open_editors.fetch_sub(1, Relaxed) == 1 && self.0.settings().downmix.is_none() {
            self.0.downmix_choice_number.fetch_add(1, Relaxed);
        }
    }
}

impl Config {
    pub fn new(number: u64, controls: &Arc<Controls>, notices: &Arc<Notices>) -> Self {
        Self {
            number,
            parameters: Arc::new(Parameters::new(controls)),
            placement: Mutex::default(),
            dialogue_stem: Mutex::default(),
            settings: Mutex::default(),
            own_spec: Mutex::default(),
            script: Mutex::default(),
            has_unsaved_change: false.into(),
            open_editors: 0.into(),
            downmix_choice_number: 0.into(),
            controls: controls.clone(),
            notices: notices.clone(),
        }
    }

    pub fn settings(&self) -> Settings {
        self.settings.lock().clone()
    }

    /// Changes the settings for the user, so the host will be told that the project needs saving.
    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) {
        if self.change_settings_quietly(change) {
            self.note_unsaved_change();
        }
    }

    /// Changes the settings without telling the host, as loading does. Returns true if that is worth saving.
    pub fn change_settings_quietly(&self, change: impl FnOnce(&mut Settings)) -> bool {
        let editors_fold = self.editors_fold();
        let mut settings = self.settings.lock();
        let before = settings.clone();
        change(&mut settings);
        let after = settings.clone();
        if before.downmix.or(editors_fold) != after.downmix.or(editors_fold) {
            self.downmix_choice_number.fetch_add(1, Relaxed);
        }
        drop(settings);
        if before.own_spec != after.own_spec {
            self.read_own_spec(&after.own_spec);
        }
        before.differ_in_substance(&after)
    }

    /// Returns the fold that an open editor has measured while none is chosen.
    fn editors_fold(&self) -> Option<Fold> {
        (self.open_editors.load(Relaxed) > 0).then(|| Fold::usual_for(self.layout()))
    }

    /// Returns the settings with what an open editor has measured besides, so that its pages never open empty.
    pub fn settings_to_measure_by(&self) -> Settings {
        let (editors_fold, settings) = (self.editors_fold(), self.settings());
        Settings {
            spectrum: settings.spectrum || editors_fold.is_some(),
            correlation: settings.correlation || editors_fold.is_some(),
            downmix: settings.downmix.or(editors_fold),
            ..settings
        }
    }

    pub fn downmix_choice_number(&self) -> u64 {
        self.downmix_choice_number.load(Relaxed)
    }

    pub fn note_unsaved_change(&self) {
        self.has_unsaved_change.store(true, Relaxed);
    }

    pub fn has_unsaved_change(&self) -> bool {
        self.has_unsaved_change.load(Relaxed)
    }

    pub fn take_unsaved_change(&self) -> bool {
        self.has_unsaved_change.swap(false, Relaxed)
    }

    fn read_own_spec(&self, text: &str) {
        let spec = spec_file::parse(text, "Own spec");
        let fault = spec.as_ref().err().filter(|_| !text.is_empty());
        self.notices.post(Notice::Spec, fault.map(|cause| format!("The saved spec cannot be read: {cause}")));
        let spec = spec.ok();
        self.controls.own_spec_needs.set(Needs::of(spec.as_slice()));
        *self.own_spec.lock() = spec;
    }

    pub fn script(&self) -> Script {
        self.script.lock().clone()
    }

    pub fn follow_script(&self, script: Script) {
        let specs = script.specs.clone().and_then(Result::ok);
        let remark = specs
            .as_ref()
            .map(|_| "LOUDLINE_SPEC is set, so its spec is used, not the one chosen here".to_owned());
        self.notices.post(Notice::Script, script.error().or(remark));
        self.controls.script_needs.set(Needs::of(&specs.unwrap_or_default()));
        *self.script.lock() = script;
    }

    pub fn name(&self) -> String {
        let own = self.settings.lock().name.trim().to_owned();
        if !own.is_empty() {
            return own;
        }
        let track = self.placement.lock().track_name.clone();
        if track.is_empty() { format!("Loudline {}", self.number) } else { track }
    }

    /// Returns the layout of the audio now arriving.
    pub fn layout(&self) -> Layout {
        self.placement.lock().layouts.map_or(Layout::STEREO, |layouts| self.parameters.layout(&layouts))
    }

    pub fn spec(&self) -> Option<Spec> {
        match self.parameters.chosen() {
            Chosen::BuiltIn(index) => Spec::built_in().get(index).cloned(),
            Chosen::OwnSpec => self.own_spec.lock().clone(),
            Chosen::OwnTarget | Chosen::Nothing => None,
        }
    }

    /// Returns what the user has asked this instance to measure and to judge by.
    pub fn wanted(&self) -> Wanted {
        let settings = self.settings();
        let options = self.parameters.options();
        let mut classic = settings.classic();
        classic.ballistics = options.ballistics;
        Wanted {
            specs: self
                .script()
                .specs
                .map_or_else(|| self.spec().into_iter().collect(), Result::unwrap_or_default),
            is_strict: false,
            options,
            classic,
            spectrum: settings.spectrum,
            dialogue: self.parameters.dialogue.value() || settings.dialogue_stem.is_some(),
            dual_mono: self.parameters.dual_mono.value(),
            frame_rate: settings.timecode().map(|timecode| timecode.rate),
            frame_rate_from_file: false,
        }
    }

    pub fn own_target_lufs(&self) -> f64 {
        tenths(self.parameters.target_lufs.value().into())
    }

    /// Returns how another instance finds this one again, in a project that is opened later too.
    pub fn as_stem(&self) -> StemChoice {
        let name = self.name();
        let mut settings = self.settings.lock();
        if settings.stem_id.is_empty() {
            settings.stem_id = format!("{:016x}", RandomState::new().hash_one(self.number));
            self.note_unsaved_change();
        }
        StemChoice { id: settings.stem_id.clone(), name }
    }

    pub fn has_stem_id(&self, id: &str) -> bool {
        !id.is_empty() && self.settings.lock().stem_id == id
    }

    pub fn criteria(&self, range: Option<Slices>) -> Criteria {
        let criteria = Criteria { range, ..self.wanted().criteria() };
        let Some(StemChoice { name, .. }) = self.settings.lock().dialogue_stem.clone() else {
            return criteria;
        };
        let copy = self.dialogue_stem.lock().clone();
        let stem = copy.unwrap_or_else(|| Stem::at_fault(name, StemFault::NotReadYet).into());
        Criteria { dialogue: Some(Gate::Stem(stem)), ..criteria }
    }

    pub fn wants_speech(&self) -> bool {
        self.parameters.needs(&self.controls).speech
    }
}
