//! Pictures of the real editor and of a report, with real music. Needs an X display, xdotool and Chromium.

mod desk;
mod fixing;
mod mixing;

use crate::window::Screen;
use crate::{build, shell};
use anyhow::{Context, Result};
use loudline_rig::host::{self, Host, PluginEntry};
use loudline_rig::mixdown::Mixdown;
use loudline_rig::signal::{self, Audio};
use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;

const MUSIC: &str = "real/music_sugar_plum_fairy.ogg";
const SONG: &str = "real/song_lets_go_fishin.ogg";

const VIEWS: [(&str, &str, &str); 11] = [
    ("streaming", "meters", "bar"),
    ("downmix", "meters", "bar"),
    ("history", "meters", "bar"),
    ("distribution", "meters", "type1"),
    ("spectrum", "meters", "type2"),
    ("stems", "meters", "bar"),
    ("files", "meters", "bar"),
    ("classic", "meters", "bar"),
    ("classic", "channels", "needle"),
    ("classic", "comparison", "bar"),
    ("settings", "meters", "bar"),
];

struct Studio {
    screen: Screen,
    entry: PluginEntry,
    music: Audio,
    rate_hz: u32,
}

pub fn run(survey: Option<&Path>) -> Result<()> {
    let built = build::release()?;
    let (music, rate_hz) = built.decode(&shell::corpus(MUSIC)?)?;
    let screen = Screen::connect().context("this needs a display; try xvfb-run")?;
    let mut studio = Studio {
        screen,
        entry: host::load(&built.clap()),
        music: signal::scaled(&music, signal::amplitude(-3.7)),
        rate_hz,
    };
    let folder = survey.unwrap_or(Path::new("docs/images"));
    std::fs::create_dir_all(folder)?;
    if survey.is_none() {
        for (tab, name) in [("history", "editor.png"), ("classic", "classic.png")] {
            studio.shoot(2, 92, 1.0, json!({"tab": tab}), &folder.join(name))?;
        }
        studio.shoot(2, 92, 1.0, json!({"view": "compact"}), &folder.join("compact.png"))?;
        mixing::shoot(&mut studio.screen, &studio.entry, folder)?;
        let (song, rate_hz) = built.decode(&shell::corpus(SONG)?)?;
        fixing::shoot(&mut studio.screen, &studio.entry, (&song, rate_hz), folder)?;
        return report(&built.command(), folder);
    }
    let _stems = mixing::played_stems(&studio.entry, &Mixdown::build());
    for (window, scale) in [([980, 620], 1.0), ([1900, 1100], 1.0), ([1120, 700], 1.5)] {
        for view in ["compact", "large"] {
            let path = folder.join(format!("{}x{scale}-{view}.png", window[0]));
            studio.shoot(2, 40, scale, json!({"window": window, "view": view}), &path)?;
        }
        for (channels, seconds) in [(2, 70), (12, 70), (1, 0)] {
            for (number, (tab, page, display)) in VIEWS.into_iter().enumerate() {
                let path = folder.join(format!("{}x{scale}-{channels}ch-{seconds}s-{number}.png", window[0]));
                studio.shoot(
                    channels,
                    seconds,
                    scale,
                    json!({"window": window, "tab": tab, "classic_page": page, "display": display}),
                    &path,
                )?;
            }
        }
    }
    report(&built.command(), folder)
}

impl Studio {
    fn part(&self, seconds: std::ops::Range<usize>, channels: usize) -> Audio {
        let part = signal::part(
            &self.music,
            seconds.start * self.rate_hz as usize..seconds.end * self.rate_hz as usize,
        );
        (0..channels)
            .flat_map(|n| {
                signal::scaled(&vec![part[n % 2].clone()], signal::amplitude(-3.0 * (n / 2) as f64))
            })
            .collect()
    }

    fn shoot(
        &mut self,
        channels: usize,
        seconds: usize,
        scale: f64,
        settings: Value,
        path: &Path,
    ) -> Result<()> {
        let mut host = Host::new(&self.entry, self.rate_hz, channels);
        host.set("Measure", "Timeline");
        host.play(&self.part(0..seconds.saturating_sub(1), channels));
        host.stop();
        host.configure(json!({"name": "Master", "is_set_up": true}));
        if seconds > 0 {
            host.configure(json!({"meters": host::METERS, "spectrum": true, "comparison": true}));
            host.configure(json!({"downmix": "mono", "correlation": true}));
        }
        host.configure(settings.clone());
        self.screen.open(host.plugin.as_clap(), Some(scale))?;
        // The other meters have a short queue, so their lead-in is played a second at a time.
        let lead_in = if settings["tab"] == "classic" || settings["tab"] == "spectrum" { 11 } else { 4 };
        host.player.position_frames = (seconds.saturating_sub(lead_in) * self.rate_hz as usize) as i64;
        for second in seconds.saturating_sub(lead_in)..seconds {
            host.play(&self.part(second..second + 1, channels));
            std::thread::sleep(std::time::Duration::from_millis(30));
        }
        let start = std::time::Instant::now();
        while start.elapsed().as_millis() < 700 {
            self.screen.turn(host.plugin.as_clap())?;
        }
        self.screen.capture(path)?;
        self.screen.close(host.plugin.as_clap());
        Ok(())
    }
}

/// Each page's picture and its height, its recording and the name that this is given, and the flags.
const PAGES: [(&str, u32, &str, &str, &str); 4] = [
    ("report.png", 1004, SONG, "song.ogg", "--spec ebu-r128"),
    ("podcast.png", 546, READING, "episode.ogg", "--spec apple-podcasts"),
    ("audiobook.png", 616, READING, "chapter.ogg", "--spec acx"),
    (
        "correction.png",
        708,
        READING,
        "episode.ogg",
        "--spec apple-podcasts --dual-mono --normalize out --keep-format --limit=6 --checksum --label client=Acme",
    ),
];

const READING: &str = "real/speech_198-209-0000.ogg";

fn report(command: &Path, folder: &Path) -> Result<()> {
    PAGES.into_iter().try_for_each(|page| report_page(command, folder, page))
}

fn report_page(
    command: &Path,
    folder: &Path,
    (picture, height, recording, name, flags): (&str, u32, &str, &str, &str),
) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let page = scratch.path().join("report.html");
    shell::copy(&shell::corpus(recording)?, &scratch.path().join(name))?;
    // A recording may fail its spec, which is an exit status of 1.
    Command::new(command)
        .current_dir(scratch.path())
        .args(flags.split(' '))
        .args(["--html", "report.html", name])
        .output()?;
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--hide-scrollbars",
        // The bottom of the window is not always painted, so it is made taller and cut.
        &format!("--window-size=1000,{}", height + 200),
    ]);
    // Chromium will not start as root with its sandbox.
    chromium.args((shell::output(Command::new("id").arg("-u"))?.trim() == "0").then_some("--no-sandbox"));
    chromium
        .arg(format!("--user-data-dir={}", scratch.path().join("profile").display()))
        .arg(format!("--screenshot={}", std::path::absolute(folder.join(picture))?.display()));
    shell::output(chromium.arg(page))?;
    shell::run(
        Command::new("mogrify")
            .args(["-crop", &format!("1000x{height}+0+0"), "+repage"])
            .arg(folder.join(picture)),
    )
}
