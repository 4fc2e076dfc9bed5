//! What a project saves. Each field has a version, and `tests/samples` keeps one of each.
//!
//! Nothing here trusts its input: what cannot be read is dropped and named, and the rest is kept.

pub mod defaults;
mod evidence;
mod history;
mod parameters;
mod preferences;
mod profile;
mod route;
mod seams;
mod snapshots;
mod take;

pub use take::SHORTEST_S;

use super::snapshots::Snapshots;
use super::takes::{Provenance, SharedTakes};
use crate::plugin::shared::config::Config;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::readings::set_directly;
use nice_plug_core::plugin::PluginState;
use parking_lot::Mutex;
use preferences::Preferences;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const SETTINGS: &str = "settings";
const MEASUREMENT: &str = "measurement";
const SNAPSHOTS: &str = "snapshots";

/// A host's undo history is seldom longer.
const MAX_REMEMBERED: usize = 1024;

pub struct Saver {
    config: Arc<Config>,
    controls: Arc<Controls>,
    takes: Arc<SharedTakes>,
    snapshots: Arc<Snapshots>,
    /// Hashes of the measurements that this instance has saved or loaded.
    remembered: Mutex<VecDeque<u64>>,
}

impl Saver {
    pub fn new(
        config: &Arc<Config>,
        controls: &Arc<Controls>,
        takes: &Arc<SharedTakes>,
        snapshots: &Arc<Snapshots>,
    ) -> Self {
        Self {
            config: config.clone(),
            controls: controls.clone(),
            takes: takes.clone(),
            snapshots: snapshots.clone(),
            remembered: Mutex::default(),
        }
    }

    pub fn settings_text(&self) -> String {
        let parameters = &self.config.parameters;
        preferences::save(&Preferences {
            settings: self.config.settings(),
            paused: Some(parameters.as_announced().as_ref().unwrap_or(parameters).pause.value()),
            host_has_played: self.controls.host_has_played.load(Relaxed),
        })
    }

    /// Speech that the detector has not reached yet is saved as unheard, so the host never waits for it.
    pub fn measurement_text(&self) -> Option<String> {
        take::save(self.takes.lock().to_save())
    }

    pub fn snapshots_text(&self) -> Option<String> {
        snapshots::save(&self.snapshots.all())
    }

    pub fn save(&self, measurement: Option<String>, snapshots: Option<String>) -> Vec<u8> {
        self.remember(measurement.as_ref());
        let mut fields = BTreeMap::from([(SETTINGS.to_owned(), self.settings_text())]);
        fields.extend(measurement.map(|text| (MEASUREMENT.to_owned(), text)));
        fields.extend(snapshots.map(|text| (SNAPSHOTS.to_owned(), text)));
        let own = &self.config.parameters;
        let params = parameters::save(own.as_announced().as_ref().unwrap_or(own));
        let state = PluginState { version: env!("CARGO_PKG_VERSION").to_owned(), params, fields };
        serde_json::to_vec(&state).expect("maps of text and numbers always make JSON")
    }

    /// Returns what was dropped, in words, or `None` if these bytes are no state at all.
    pub fn load(&self, state: &[u8]) -> Option<Vec<String>> {
        let state: PluginState = serde_json::from_slice(state).ok()?;
        let mut dropped = parameters::load(&self.config.parameters, &state.params);
        dropped.extend(self.load_fields(&state.fields));
        Some(dropped)
    }

    /// Returns what was dropped, in words.
    pub fn load_fields(&self, fields: &BTreeMap<String, String>) -> Vec<String> {
        let parameters = &self.config.parameters;
        let mut dropped = Vec::new();
        let mut seems_provisional = false;
        if let Some(text) = fields.get(SETTINGS) {
            let loaded = preferences::load(text, &mut dropped);
            if let Some(paused) = loaded.paused {
                set_directly(&parameters.pause, paused);
            }
            self.controls.host_has_played.fetch_or(loaded.host_has_played, Relaxed);
            seems_provisional = !loaded.host_has_played && parameters.measure.value() != Measure::Manual;
            self.config.change_settings_quietly(|settings| *settings = loaded.settings);
        }
        let measurement = fields.get(MEASUREMENT);
        let take =
            measurement.map(|text| take::load(text, seems_provisional, &mut dropped)).unwrap_or_default();
        let provenance = self.remember(measurement);
        self.takes.lock().restore(take, provenance);
        let loaded =
            fields.get(SNAPSHOTS).map(|text| snapshots::load(text, &mut dropped)).unwrap_or_default();
        let without_room = self.snapshots.restore(loaded).into_iter();
        dropped.extend(without_room.map(|name| format!("the snapshot {name:?}, for which there is no room")));
        let is_known = |name: &str| [SETTINGS, MEASUREMENT, SNAPSHOTS].contains(&name);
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
