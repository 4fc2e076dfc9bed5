//! The pictures of a loud song on its way to being fixed, and of its bounces being checked.

use super::desk::Desk;
use crate::window::Screen;
use anyhow::Result;
use loudline_rig::host::{Host, PluginEntry};
use loudline_rig::signal::{self, Audio};
use loudline_rig::wav;
use serde_json::json;
use std::path::Path;

/// These places are in the window at its first size.
const WHAT_IF_BUTTON: [u32; 2] = [490, 229];
const TO_FIX_BUTTON: [u32; 2] = [930, 229];
const TO_TARGET_BUTTON: [u32; 2] = [617, 628];
const ADD_FILES_BUTTON: [u32; 2] = [330, 261];
const PATH_FIELD: [u32; 2] = [700, 172];
const CHECK_BUTTON: [u32; 2] = [820, 536];
const SPEC_MENU: [u32; 2] = [360, 22];
const EDIT_LIMITS_BUTTON: [u32; 2] = [785, 255];

pub fn shoot(
    screen: &mut Screen,
    entry: &PluginEntry,
    (song, rate_hz): (&Audio, u32),
    folder: &Path,
) -> Result<()> {
    let mut desk = Desk { screen, master: Host::new(entry, rate_hz, 2) };
    desk.master.configure(json!({"name": "Master", "is_set_up": true, "full_scale": true}));
    desk.master.set("Measure", "Timeline");
    desk.master.set("Spec", "Spotify");
    desk.master.play(&signal::scaled(song, signal::amplitude(3.0)));
    desk.master.stop();
    desk.screen.open(desk.master.plugin.as_clap(), Some(1.0))?;
    desk.wait()?;
    for button in [TO_FIX_BUTTON, WHAT_IF_BUTTON, TO_TARGET_BUTTON] {
        desk.point(button, Some("click"))?;
    }
    desk.capture(&folder.join("fixing.png"))?;

    let bounces = tempfile::tempdir()?;
    for (name, gain_db) in [("Mix 1.wav", 3.0), ("Mix 2.wav", 0.5), ("Mix 3.wav", -1.0)] {
        let audio = signal::scaled(song, signal::amplitude(gain_db));
        std::fs::write(bounces.path().join(name), wav::float_file(&audio, rate_hz))?;
    }
    desk.master.set("Spec", "Apple Podcasts");
    desk.master.configure(json!({"tab": "files"}));
    desk.wait()?;
    for place in [ADD_FILES_BUTTON, PATH_FIELD] {
        desk.point(place, Some("click"))?;
    }
    desk.enter(&bounces.path().display().to_string())?;
    desk.point(CHECK_BUTTON, Some("click"))?;
    desk.capture(&folder.join("files.png"))?;

    desk.point(SPEC_MENU, Some("click"))?;
    desk.point(EDIT_LIMITS_BUTTON, Some("click"))?;
    desk.capture(&folder.join("limits.png"))?;
    desk.screen.close(desk.master.plugin.as_clap());
    Ok(())
}
