//! What a project saves. Each field has a version, and `tests/samples` keeps one of each.
//!
//! Nothing here trusts its input: what cannot be read is dropped and named, and the rest is kept.

pub mod defaults;
mod history;
mod preferences;
mod seams;
mod take;
mod ungated;

use super::takes::{Provenance, SharedTakes};
use crate::plugin::shared::config::Config;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::parameters::{Parameters, set_directly};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use parking_lot::Mutex;
use preferences::Preferences;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const SETTINGS: &str = "settings";
const MEASUREMENT: &str = "measurement";

/// Carries the names of dropped parameters from [`filter_state`] to the instance. It is never saved.
const DROPPED: &str = "dropped";

/// Carries a `reset` that was saved as on past the wrapper, which would make it act.
const RESET_IS_ON: &str = "reset is on";

/// A host's undo history is seldom longer.
const MAX_REMEMBERED: usize = 1024;

pub struct Saver {
    config: Arc<Config>,
    controls: Arc<Controls>,
    takes: Arc<SharedTakes>,
    /// Hashes of the measurements that this instance has saved or loaded.
    remembered: Mutex<VecDeque<u64>>,
}

impl Saver {
    pub fn new(config: &Arc<Config>, controls: &Arc<Controls>, takes: &Arc<SharedTakes>) -> Self {
        Self {
            config: config.clone(),
            controls: controls.clone(),
            takes: takes.clone(),
            remembered: Mutex::default(),
        }
    }

    pub fn settings_text(&self) -> String {
        preferences::save(&Preferences {
            settings: self.config.settings(),
            paused: Some(self.config.parameters.pause.value()),
            host_has_played: self.controls.host_has_played.load(Relaxed),
        })
    }

    /// Speech that the detector has not reached yet is saved as unheard, so the host never waits for it.
    pub fn save(&self) -> BTreeMap<String, String> {
        let mut fields = BTreeMap::from([(SETTINGS.to_owned(), self.settings_text())]);
        let measurement = take::save(self.takes.lock().to_save());
        self.remember(measurement.as_ref());
        fields.extend(measurement.map(|text| (MEASUREMENT.to_owned(), text)));
        fields
    }

    /// Gives what was dropped, in words.
    pub fn load(&self, fields: &BTreeMap<String, String>) -> Vec<String> {
        let parameters = &self.config.parameters;
        let mut dropped: Vec<_> = fields.get(DROPPED).cloned().into_iter().collect();
        let mut seems_a_guess = false;
        if let Some(text) = fields.get(SETTINGS) {
            let loaded = preferences::load(text, &mut dropped);
            if let Some(paused) = loaded.paused {
                set_directly(&parameters.pause, paused);
            }
            self.controls.host_has_played.fetch_or(loaded.host_has_played, Relaxed);
            seems_a_guess = !loaded.host_has_played && parameters.measure.value() != Measure::Manual;
            self.config.change_settings(|settings| *settings = loaded.settings);
        }
        if fields.contains_key(RESET_IS_ON) {
            parameters.load_reset_as_on();
        }
        let measurement = fields.get(MEASUREMENT);
        let take = measurement.map(|text| take::load(text, seems_a_guess, &mut dropped)).unwrap_or_default();
        let provenance = self.remember(measurement);
        self.takes.lock().restore(take, provenance);
        let is_known = |name: &str| [SETTINGS, MEASUREMENT, DROPPED, RESET_IS_ON].contains(&name);
        dropped.extend(
            fields.keys().filter(|name| !is_known(name)).map(|name| format!("the unknown field {name:?}")),
        );
        dropped
    }

    fn remember(&self, measurement: Option<&String>) -> Provenance {
        let mut hasher = DefaultHasher::new();
        measurement.hash(&mut hasher);
        let mut remembered = self.remembered.lock();
        if remembered.contains(&hasher.finish()) {
            return Provenance::Own;
        }
        remembered.push_front(hasher.finish());
        remembered.truncate(MAX_REMEMBERED);
        Provenance::Foreign
    }
}

/// Takes out the values that no parameter can hold. The wrapper would load them unchecked.
pub fn filter_state(state: &mut PluginState) {
    let parameters = Parameters::new(&Arc::new(Controls::default()));
    let known = parameters.param_map();
    let mut dropped = Vec::new();
    state.params.retain(|id, value| {
        // SAFETY: `parameters` outlives the pointers.
        let fits = known
            .iter()
            .find(|(known, ..)| known == id)
            .is_some_and(|&(_, param, _)| unsafe { fits(param, value) });
        dropped.extend((!fits).then(|| format!("the parameter {id:?}")));
        fits
    });
    // A project from before this parameter means the spec that it names.
    state.params.entry("more_specs".to_owned()).or_insert(ParamValue::I32(0));
    if matches!(state.params.get("reset"), Some(ParamValue::Bool(true))) {
        state.params.remove("reset");
        state.fields.insert(RESET_IS_ON.to_owned(), String::new());
    }
    state.fields.remove(DROPPED);
    state.fields.extend((!dropped.is_empty()).then(|| (DROPPED.to_owned(), dropped.join("; "))));
}

/// # Safety
/// `param` must point to a live parameter, which this may change.
unsafe fn fits(param: ParamPtr, value: &ParamValue) -> bool {
    unsafe {
        let range = param.preview_plain(0.0)..=param.preview_plain(1.0);
        match (param, value) {
            (ParamPtr::FloatParam(_), ParamValue::F32(value)) => range.contains(value),
            (ParamPtr::IntParam(_) | ParamPtr::EnumParam(_), &ParamValue::I32(value)) => {
                range.contains(&(value as f32))
            }
            (ParamPtr::EnumParam(choice), ParamValue::String(id)) => (*choice).set_from_id(id),
            (ParamPtr::BoolParam(_), ParamValue::Bool(_)) => true,
            _ => false,
        }
    }
}
