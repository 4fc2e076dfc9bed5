//! The input, parameters and settings from one run to the next.

use crate::editor::standalone::InputChoice;
use crate::plugin::readings::set_directly;
use crate::plugin::{Instance, Notice};
use crate::render::atomic_file;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    version: u32,
    input: InputChoice,
    /// Each parameter's value, as the text that a host would show.
    parameters: BTreeMap<String, String>,
    settings: String,
}

fn path() -> Option<PathBuf> {
    let chosen = ["XDG_CONFIG_HOME", "APPDATA"].into_iter().find_map(std::env::var_os).map(PathBuf::from);
    Some(chosen.or_else(|| Some(std::env::home_dir()?.join(".config")))?.join("loudline").join("live.json"))
}

pub fn recall(instance: &Instance) -> InputChoice {
    path()
        .and_then(|path| std::fs::read_to_string(path).ok())
        .map_or_else(InputChoice::default, |text| apply(&text, instance))
}

fn apply(text: &str, instance: &Instance) -> InputChoice {
    let Ok(saved) = serde_json::from_str::<Saved>(text) else {
        instance
            .notices
            .post(Notice::State, Some("The remembered settings are damaged, and were dropped.".to_owned()));
        return InputChoice::default();
    };
    for (id, param) in instance.parameters.by_id() {
        // SAFETY: the instance keeps its parameters alive.
        unsafe {
            saved
                .parameters
                .get(id)
                .and_then(|text| param.string_to_normalized_value(text))
                .map(|value| param._internal_set_normalized_value(value))
        };
    }
    instance.load_fields(&BTreeMap::from([("settings".to_owned(), saved.settings)]));
    set_directly(&instance.parameters.pause, false);
    Some(saved.input).filter(InputChoice::is_valid).unwrap_or_default()
}

/// Writes only if something differs from `last`.
pub fn remember(instance: &Instance, input: &InputChoice, last: &mut String) {
    // SAFETY: as above.
    let text = |param: nice_plug_core::params::internals::ParamPtr| unsafe {
        param.normalized_value_to_string(param.unmodulated_normalized_value(), false)
    };
    let parameters =
        instance.parameters.by_id().into_iter().map(|(id, param)| (id.to_owned(), text(param))).collect();
    let saved = Saved {
        version: VERSION,
        input: input.clone(),
        parameters,
        settings: instance.saver.settings_text(),
    };
    let text = serde_json::to_string_pretty(&saved).unwrap_or_default();
    if let Some(path) = path().filter(|_| std::mem::replace(last, text.clone()) != text) {
        // If the folder cannot be made, writing says why.
        path.parent().map(std::fs::create_dir_all);
        if let Err(cause) = atomic_file::write(&path, text.as_bytes()) {
            instance.notices.post(Notice::State, Some(format!("The settings are not remembered: {cause}")));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plugin::parameters::SpecChoice;

    #[test]
    fn the_sample_of_version_1_opens() {
        let (instance, _) = Instance::new();
        let input = apply(include_str!("../../tests/samples/live-v1.json"), &instance);
        assert_eq!(input, InputChoice { device: "jack".to_owned(), first_channel: 3, channels: 6 });
        assert_eq!(
            (instance.parameters.spec.value(), instance.config.own_target_lufs()),
            (SpecChoice::OwnTarget, -16.0)
        );
        assert!(instance.config.settings().wide_scale && instance.notices.all().is_empty());
    }
}
