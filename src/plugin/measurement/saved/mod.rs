//! What a project saves. Each field has a version, and `tests/samples` keeps one of each.
//!
//! Nothing here trusts its input: what cannot be read is dropped and named, and the rest is kept.

mod history;
mod preferences;
mod take;

use super::takes::SharedTakes;
use crate::plugin::shared::config::Config;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::parameters::Parameters;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use std::collections::BTreeMap;
use std::sync::Arc;

const SETTINGS: &str = "settings";
const MEASUREMENT: &str = "measurement";

/// Carries the names of dropped parameters from [`filter_state`] to the instance. It is never saved.
const DROPPED: &str = "dropped";

pub fn settings_text(config: &Config, controls: &Controls) -> String {
    preferences::save(&config.settings(), controls)
}

pub fn save(config: &Config, controls: &Controls, takes: &SharedTakes) -> BTreeMap<String, String> {
    let mut fields = BTreeMap::from([(SETTINGS.to_owned(), settings_text(config, controls))]);
    if let Some(text) = take::save(&takes.lock().current) {
        fields.insert(MEASUREMENT.to_owned(), text);
    }
    fields
}

/// Gives what was dropped, in words.
pub fn load(
    fields: &BTreeMap<String, String>,
    config: &Config,
    controls: &Controls,
    takes: &SharedTakes,
) -> Vec<String> {
    let mut dropped: Vec<_> = fields.get(DROPPED).cloned().into_iter().collect();
    if let Some(text) = fields.get(SETTINGS) {
        let loaded = preferences::load(text, controls, &mut dropped);
        config.change_settings(|settings| *settings = loaded);
    }
    let take = fields.get(MEASUREMENT).map(|text| take::load(text, &mut dropped)).unwrap_or_default();
    takes.lock().restore(take);
    let unknown = fields.keys().filter(|name| ![SETTINGS, MEASUREMENT, DROPPED].contains(&name.as_str()));
    dropped.extend(unknown.map(|name| format!("the unknown field {name:?}")));
    dropped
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
