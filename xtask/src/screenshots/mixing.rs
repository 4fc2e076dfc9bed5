//! The pictures of the manual's page on mixing. The job is done in the real editor, with a real pointer.

use super::desk::{Desk, NOWHERE};
use crate::window::Screen;
use anyhow::Result;
use loudline_rig::host::{Host, PluginEntry};
use loudline_rig::mixdown::{CHORUS_S, Mixdown, RAISED_IN_THE_CHORUS, RATE_HZ, seconds_of};
use serde_json::json;
use std::path::Path;

/// These places are in the window at its first size.
const CHORUS_IN_THE_GRAPH: [[u32; 2]; 2] = [[532, 520], [638, 520]];
const SNAPSHOTS_BUTTON: [u32; 2] = [392, 229];
const KEEP_BUTTON: [u32; 2] = [320, 655];

fn new_host(entry: &PluginEntry, name: &str) -> Host {
    let mut host = Host::new(entry, RATE_HZ, 2);
    host.configure(json!({"name": name, "is_set_up": true}));
    host.set("Measure", "Timeline");
    host
}

pub fn played_stems(entry: &PluginEntry, mixdown: &Mixdown) -> Vec<Host> {
    let mut hosts = Vec::new();
    for (name, audio) in &mixdown.stems {
        let mut host = new_host(entry, name);
        host.play(audio);
        hosts.push(host);
    }
    hosts
}

pub fn shoot(screen: &mut Screen, entry: &PluginEntry, folder: &Path) -> Result<()> {
    let mixdown = Mixdown::build();
    let _stems = played_stems(entry, &mixdown);
    let mut mixer = Desk { screen, master: new_host(entry, "Master") };
    mixer.master.set("Spec", "Spotify");
    mixer.master.configure(json!({"tab": "stems", "stems_page": "graph", "is_reference": true}));
    let before = mixdown.sum_with(None);
    mixer.master.play(&before);
    mixer.master.stop();
    mixer.screen.open(mixer.master.plugin.as_clap(), Some(1.0))?;
    mixer.wait()?;
    let [from, to] = CHORUS_IN_THE_GRAPH;
    for (place, action) in [(from, "mousedown"), (to, "mouseup")] {
        mixer.point(place, Some(action))?;
    }
    mixer.capture(&folder.join("stems.png"))?;
    mixer.point(from, Some("click"))?;
    mixer.master.configure(json!({"tab": "history"}));
    mixer.wait()?;
    for button in [SNAPSHOTS_BUTTON, KEEP_BUTTON] {
        mixer.point(button, Some("click"))?;
    }
    // Laps are shown only while the host plays, so the picture is taken at once.
    mixer.point(NOWHERE, None)?;
    let chorus_s = CHORUS_S.start as f64..CHORUS_S.end as f64;
    for mix in [&before, &mixdown.sum_with(Some((RAISED_IN_THE_CHORUS, -6.0)))] {
        mixer.master.play_from(chorus_s.start, &seconds_of(mix, chorus_s.clone()));
    }
    mixer.wait()?;
    mixer.screen.capture(&folder.join("laps.png"))?;
    mixer.screen.close(mixer.master.plugin.as_clap());
    Ok(())
}
