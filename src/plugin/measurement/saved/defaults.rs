//! How a user wants new instances to start. A state that a host loads replaces all of it.

use super::preferences::{self, Preferences};
use crate::plugin::shared::config::Config;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::parameters::Chosen;
use crate::plugin::shared::readings::set_directly;
use crate::plugin::shared::settings::Settings;
use crate::render::atomic_file;
use nice_plug_core::params::enums::Enum;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 1 << 20;

/// This variable names another file for the defaults. If it is empty, there are none.
const PATH_VARIABLE: &str = "LOUDLINE_DEFAULTS";

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u64,
    spec: String,
    target_lufs: f32,
    measure: String,
    settings: serde_json::Value,
}

pub fn path() -> Option<PathBuf> {
    match std::env::var_os(PATH_VARIABLE) {
        Some(path) => Some(PathBuf::from(path)).filter(|path| !path.as_os_str().is_empty()),
        None => Some(dirs::config_dir()?.join("loudline").join("defaults.json")),
    }
}

/// Returns the settings that suit any project: nothing that belongs to one track, and nothing that writes files.
fn habits(settings: Settings) -> Settings {
    Settings {
        window: settings.window,
        text_size_percent: settings.text_size_percent,
        view: settings.view,
        wide_scale: settings.wide_scale,
        full_scale: settings.full_scale,
        relative: settings.relative,
        lkfs: settings.lkfs,
        display: settings.display,
        own_spec: settings.own_spec,
        ffmpeg_folder: settings.ffmpeg_folder,
        has_bs1771_lamp: settings.has_bs1771_lamp,
        is_set_up: true,
        ..Settings::default()
    }
}

pub fn save(config: &Config, path: &Path) -> Result<(), String> {
    let parameters = &config.parameters;
    let settings =
        Preferences { settings: habits(config.settings()), paused: Some(false), host_has_played: false };
    let saved = Saved {
        version: VERSION,
        spec: parameters.chosen().name().to_owned(),
        target_lufs: parameters.target_lufs.value(),
        measure: Measure::ids().unwrap_or_default()[parameters.measure.value().to_index()].to_owned(),
        settings: serde_json::from_str(&preferences::save(&settings)).unwrap_or_default(),
    };
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder)
            .map_err(|cause| format!("cannot make {}: {cause}", folder.display()))?;
    }
    atomic_file::write(path, &serde_json::to_vec_pretty(&saved).unwrap_or_default())
}

/// A file that is missing or damaged leaves the instance as it is out of the box.
pub fn apply(config: &Config, path: &Path) -> Option<()> {
    let mut bytes = Vec::new();
    std::fs::File::open(Some(path).filter(|path| path.is_file())?)
        .ok()?
        .take(MAX_BYTES)
        .read_to_end(&mut bytes)
        .ok()?;
    let saved: Saved = serde_json::from_slice(&bytes).ok()?;
    let chosen = Chosen::named(&saved.spec)?;
    let measure = Measure::ids()?.iter().position(|&id| id == saved.measure)?;
    let settings = habits(preferences::load(&saved.settings.to_string(), &mut Vec::new()).settings);
    config.parameters.choose_directly(chosen);
    set_directly(&config.parameters.target_lufs, saved.target_lufs);
    set_directly(&config.parameters.measure, Measure::from_index(measure));
    config.change_settings_quietly(|current| *current = Settings { is_from_defaults: true, ..settings });
    Some(())
}
