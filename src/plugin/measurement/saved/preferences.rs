//! The settings as a JSON object, read key by key.

use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::settings::Settings;
use serde_json::{Map, Value};
use std::sync::atomic::Ordering::Relaxed;

const VERSION: u64 = 1;

fn object(settings: &Settings) -> Map<String, Value> {
    serde_json::to_value(settings).and_then(serde_json::from_value).unwrap_or_default()
}

pub fn save(settings: &Settings, controls: &Controls) -> String {
    let mut object = object(settings);
    object.insert("version".into(), VERSION.into());
    object.insert("paused".into(), controls.is_paused().into());
    object.insert("host_has_played".into(), controls.host_has_played.load(Relaxed).into());
    Value::Object(object).to_string()
}

pub fn load(text: &str, controls: &Controls, dropped: &mut Vec<String>) -> Settings {
    let mut settings = Settings::default();
    let Ok(saved) = serde_json::from_str::<Map<String, Value>>(text) else {
        dropped.push("the settings, which are damaged".to_owned());
        return settings;
    };
    for (key, value) in saved {
        match (key.as_str(), &value) {
            // A key keeps its meaning in every version, so those that are known can be read.
            ("version", _) => {}
            ("paused", &Value::Bool(paused)) => controls.set_paused(paused),
            ("host_has_played", &Value::Bool(played)) => {
                _ = controls.host_has_played.fetch_or(played, Relaxed)
            }
            _ => {
                let mut trial = object(&settings);
                let is_known = trial.insert(key.clone(), value).is_some();
                match serde_json::from_value(Value::Object(trial))
                    .ok()
                    .filter(|changed: &Settings| is_known && changed.is_valid())
                {
                    Some(changed) => settings = changed,
                    None => dropped.push(format!("the setting {key:?}")),
                }
            }
        }
    }
    settings
}
