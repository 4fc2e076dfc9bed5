//! What a project saves. Each field has a version, and `tests/samples` keeps one of each.
//!
//! Nothing here trusts its input: what cannot be read is dropped and named, and the rest is kept.

mod history;
mod preferences;
mod take;

use crate::plugin::instance::{Instance, Notice};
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

impl Instance {
    pub fn saved_settings(&self) -> String {
        preferences::save(&self.settings(), &self.controls)
    }
}

// SAFETY: the pointers are those of `self.parameters`, which lives as long as `self`.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.parameters.param_map()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.listen(usize::MAX);
        let measurement = take::save(&self.session().take).map(|text| (MEASUREMENT.to_owned(), text));
        measurement.into_iter().chain([(SETTINGS.to_owned(), self.saved_settings())]).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let mut dropped: Vec<_> = fields.get(DROPPED).cloned().into_iter().collect();
        if let Some(text) = fields.get(SETTINGS) {
            let loaded = preferences::load(text, &self.controls, &mut dropped);
            self.change_settings(|settings| *settings = loaded);
        }
        let take = fields.get(MEASUREMENT).map(|text| take::load(text, &mut dropped)).unwrap_or_default();
        self.session().restore(take, &self.controls);
        let unknown = fields.keys().filter(|name| ![SETTINGS, MEASUREMENT, DROPPED].contains(&name.as_str()));
        dropped.extend(unknown.map(|name| format!("the unknown field {name:?}")));
        self.notify(
            Notice::State,
            (!dropped.is_empty()).then(|| format!("Dropped from the saved state: {}", dropped.join("; "))),
        );
        self.open_taps();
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
