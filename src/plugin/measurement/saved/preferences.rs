//! The settings as a JSON object, read key by key.

use crate::plugin::shared::settings::Settings;
use serde_json::{Map, Value};

const VERSION: u64 = 1;

#[derive(Default)]
pub struct Preferences {
    pub settings: Settings,
    /// This repeats the Pause parameter. In older projects the two can differ, and this is the true one.
    pub paused: Option<bool>,
    pub host_has_played: bool,
}

fn object(settings: &Settings) -> Map<String, Value> {
    serde_json::to_value(settings).and_then(serde_json::from_value).unwrap_or_default()
}

pub fn save(preferences: &Preferences) -> String {
    let mut object = object(&preferences.settings);
    object.insert("version".into(), VERSION.into());
    object.insert("paused".into(), preferences.paused.into());
    object.insert("host_has_played".into(), preferences.host_has_played.into());
    Value::Object(object).to_string()
}

pub fn load(text: &str, dropped: &mut Vec<String>) -> Preferences {
    let mut loaded = Preferences::default();
    let Ok(saved) = serde_json::from_str::<Map<String, Value>>(text) else {
        dropped.push("the settings, which are damaged".to_owned());
        return loaded;
    };
    for (key, value) in saved {
        match (key.as_str(), &value) {
            // A key keeps its meaning in every version, so those that are known can be read.
            ("version", _) => {}
            ("paused", &Value::Bool(paused)) => loaded.paused = Some(paused),
            ("host_has_played", &Value::Bool(played)) => loaded.host_has_played = played,
            _ => {
                let mut trial = object(&loaded.settings);
                let is_known = trial.insert(key.clone(), value).is_some();
                match serde_json::from_value(Value::Object(trial))
                    .ok()
                    .filter(|changed: &Settings| is_known && changed.is_valid())
                {
                    Some(changed) => loaded.settings = changed,
                    None => dropped.push(format!("the setting {key:?}")),
                }
            }
        }
    }
    loaded
}
