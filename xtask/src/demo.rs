//! A programme through the real plugin.

use crate::build;
use crate::window::Screen;
use anyhow::{Result, ensure};
use loudline_rig::host::{self, Host};
use loudline_rig::signal;
use std::path::Path;

const READINGS: [(&str, &str, &str); 6] = [
    ("Integrated", "integrated_lufs", "LUFS"),
    ("Loudness range", "loudness_range_lu", "LU"),
    ("Max momentary", "max_momentary_lufs", "LUFS"),
    ("Max short-term", "max_short_term_lufs", "LUFS"),
    ("True peak", "true_peak_dbtp", "dBTP"),
    ("Length", "duration_s", "s"),
];

pub fn run(file: Option<&Path>) -> Result<()> {
    let (built, library) = build::quick()?;
    let (audio, rate_hz) =
        file.map_or_else(|| Ok((signal::programme(11, 48_000, 30.0), 48_000)), |file| built.decode(file))?;
    ensure!(
        matches!(audio.len(), 1..=16),
        "the plugin has no bus of {} channels; the loudline command can measure the file",
        audio.len()
    );
    ensure!(!audio[0].is_empty(), "the file holds no audio");
    let mut host = Host::new(&host::load(&library), rate_hz, audio.len());
    host.play(&audio);
    let report = host.report();
    println!(
        "\n{}, {}, through the CLAP plugin",
        file.map_or("A generated programme".into(), Path::to_string_lossy),
        report["layout"].as_str().unwrap_or_default()
    );
    for (name, field, unit) in READINGS {
        println!(
            "  {name:<16}{:>7} {unit}",
            report[field].as_f64().map_or("-".to_owned(), |value| format!("{value:.1}"))
        );
    }
    [&report["verdict"]["summary"], &report["verdict"]["advice"]]
        .into_iter()
        .filter_map(|words| words.as_str())
        .for_each(|words| println!("  {words}"));

    match Screen::connect() {
        Err(_) => println!("There is no display, so the editor is not shown."),
        Ok(mut screen) => {
            println!("Playing it again, silently, in the editor. Close the window to stop early.");
            screen.open(host.plugin.as_clap(), None)?;
            host.player.position_frames = 0;
            screen.play(&mut host, &audio)?;
            screen.close(host.plugin.as_clap());
        }
    }
    Ok(())
}
