//! The VST3 in Debian's Ardour 7, with no display, on a stereo master and on a 5.1 bus.

use crate::build::{BUNDLES, Built};
use crate::shell;
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_rig::host::{self, Host};
use loudline_rig::signal::{self, Audio};
use loudline_rig::{assert_agree, assert_reads, wav};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

const LIBRARIES: &str = "/usr/lib/ardour7";
const RATE_HZ: usize = 48_000;
const SECONDS: usize = 25;

/// Ardour counts 282,240,000 ticks a second.
pub const TICKS_PER_FRAME: usize = 282_240_000 / RATE_HZ;

/// Where `ardour.lua` locates to.
const LOCATED_FRAME: usize = 15 * RATE_HZ;

pub struct Ardour<'a> {
    pub home: &'a Path,
    pub session: PathBuf,
    pub plugin: &'a str,
}

pub fn test(built: &Built) -> Result<()> {
    let home = tempfile::tempdir()?;
    install(built, home.path())?;
    let (programme, _) = built.decode(&shell::corpus(super::PROGRAMME)?)?;
    for (plugin, channels) in [("Loudline", 2), ("Loudline 5.1", 6)] {
        // Each pair has another stretch, so a channel in the wrong place would change the readings.
        let audio: Audio = (0..channels)
            .map(|n| {
                programme[n % 2]
                    .iter()
                    .cycle()
                    .skip(n / 2 * 9 * RATE_HZ)
                    .take(SECONDS * RATE_HZ)
                    .copied()
                    .collect()
            })
            .collect();
        let ardour = Ardour { home: home.path(), session: home.path().join(channels.to_string()), plugin };
        ardour.test(built, &audio).with_context(|| format!("with {plugin}"))?;
    }
    for (plugin, channels, copies) in
        [("Loudline", 6, 3), ("Loudline", 2, 1), ("Loudline Mono", 2, 2), ("Loudline Mono", 1, 1)]
    {
        let ardour =
            Ardour { home: home.path(), session: home.path().join(format!("{channels}-{copies}")), plugin };
        ardour
            .test_copies(channels, copies)
            .with_context(|| format!("with {plugin} on {channels} channels"))?;
    }
    Ok(())
}

pub fn install(built: &Built, home: &Path) -> Result<()> {
    let bundle = home.join(".vst3").join(BUNDLES[1]);
    shell::copy(&built.bundle(BUNDLES[1]), &bundle)?;
    // Ardour trusts a scan only if it is from a later second than the library.
    for library in shell::files(&bundle.join(format!("Contents/{}-linux", std::env::consts::ARCH)), ".so")? {
        std::fs::File::open(library)?.set_modified(SystemTime::now() - Duration::from_secs(60))?;
    }
    let mut scan = at_home(&format!("{LIBRARIES}/ardour-vst3-scanner"), home);
    shell::output(scan.env("LD_LIBRARY_PATH", LIBRARIES).arg("-f").arg(bundle)).map(drop)
}

/// A program that cannot reach the user's own settings, and cannot hang the test.
pub fn at_home(program: &str, home: &Path) -> Command {
    let mut command = Command::new("timeout");
    command
        .args(["600", program])
        .env("HOME", home)
        .env_remove("XDG_CONFIG_HOME")
        .env_remove("XDG_CACHE_HOME");
    // With its AVX-512 routines, Ardour 7.3 corrupts its heap in one export of five, with no plugin
    // loaded too. This keeps it to SSE.
    command.env("ARDOUR_FPU_FLAGS", "15");
    command
}

impl Ardour<'_> {
    pub fn create(&self, channels: usize) -> Result<()> {
        let mut create = at_home("ardour7-new_session", self.home);
        shell::output(create.args(["-m", &channels.to_string()]).arg(&self.session).arg("session")).map(drop)
    }

    fn test(&self, built: &Built, audio: &Audio) -> Result<()> {
        let command = &built.command();
        self.create(audio.len())?;
        self.step("build", &[])?;
        self.put_on_tracks(&[("Programme", audio)])?;

        let (said, reports) = self.step("work", &[SECONDS.to_string()])?;
        let stops: Vec<usize> =
            said.lines().filter_map(|line| line.strip_prefix("stopped at ")?.parse().ok()).collect();
        let (&[_, continued_to, located_to], [.., continued, located, bounced]) = (&stops[..], &reports[..])
        else {
            anyhow::bail!("it stopped at {stops:?} and left {reports:?}");
        };
        for (report, frames) in [(continued, 0..continued_to), (located, LOCATED_FRAME..located_to)] {
            let (played, seconds) = (self.session.join("played.wav"), frames.len() as f64 / RATE_HZ as f64);
            std::fs::write(&played, wav::float_file(&signal::part(audio, frames), RATE_HZ as u32))?;
            let lufs = shell::measure(command, &[], &played)?["integrated_lufs"].as_f64();
            assert_reads(
                report,
                &[("duration_s", seconds), ("integrated_lufs", lufs.unwrap_or(f64::NAN))],
                0.1,
            );
        }
        let bounce =
            shell::files(&self.session.join("export"), ".wav")?.pop().context("nothing was exported")?;
        let of_command = shell::measure(command, &[], &bounce)?;
        assert_reads(&of_command, &[("duration_s", SECONDS as f64), ("channels", audio.len() as f64)], 0.0);
        assert_agree(bounced, &of_command, 0.05);

        let (_, reopened) = self.step("reopen", &[])?;
        ensure!(reopened.is_empty(), "reopening left {reopened:?}");
        let mut host = Host::new(&host::load(&built.clap()), RATE_HZ as u32, audio.len());
        host.reopen(&self.saved_state(if audio.len() > 2 { "Stem" } else { "Master" })?);
        // An export ends on a whole block, and the report rounds that place.
        let stop_s = bounced["host_span"]["end_s"].as_f64().context("no span")? + 0.01;
        assert_agree(&host.report_after_reopening(stop_s), &of_command, 0.05);
        Ok(())
    }

    /// Copies that run side by side get no verdict, and meters in series do.
    fn test_copies(&self, channels: usize, copies: usize) -> Result<()> {
        self.create(channels)?;
        self.step("build_series", &[copies.to_string()])?;
        self.put_on_tracks(&[("Programme", &vec![signal::tone(&[(-23.0, 3.0)]).remove(0); channels])])?;
        let (_, mut reports) = self.step("export", &["3".into()])?;
        reports.retain(|report| report["integrated_lufs"].is_number());
        ensure!(reports.len() == 2 * copies, "the export left {reports:?}");
        for report in reports {
            let is_withheld =
                report["verdict"]["result"] == "not_assessed" && report.to_string().contains("partial_bus");
            ensure!(is_withheld == (copies > 1) && report["channels"] == channels / copies, "{report}");
        }
        Ok(())
    }

    /// The state of the plugin on a route, as the session's file holds it, inside a VST3 preset in Base64.
    pub fn saved_state(&self, route: &str) -> Result<Vec<u8>> {
        let xml = std::fs::read_to_string(self.session.join("session.ardour"))?;
        let is_it = |element: &&str| {
            element.lines().next().is_some_and(|tag| tag.contains(&format!(r#"name="{route}""#)))
        };
        let element = xml.split("<Route ").skip(1).find(is_it).context("no such route")?;
        let text =
            element.split("<chunk>").nth(1).and_then(|rest| rest.split('<').next()).context("no state")?;
        let preset = BASE64_STANDARD.decode(text.trim())?;
        let start = preset.windows(10).position(|bytes| bytes == br#"{"version""#).context("no JSON")?;
        let state =
            serde_json::Deserializer::from_slice(&preset[start..]).into_iter().next().context("no JSON")?;
        Ok(host::state_bytes(&state?))
    }

    /// Opens the session, takes a step of `ardour.lua` and closes it. Gives what that printed, and
    /// the plugin's reports.
    pub fn step(&self, name: &str, arguments: &[String]) -> Result<(String, Vec<Value>)> {
        let reports = self.session.join(format!("reports-{name}"));
        std::fs::create_dir(&reports)?;
        let mut lua = at_home("ardour7-lua", self.home);
        lua.args(["xtask/src/hosts/ardour.lua", name]).arg(&self.session);
        let said = shell::output(lua.arg(self.plugin).args(arguments).env("LOUDLINE_REPORT_DIR", &reports))?;
        ensure!(said.lines().any(|line| line == "done"), "the step {name} did not finish:\n{said}");
        let reports: Result<_> =
            shell::files(&reports, ".json")?.iter().map(|path| shell::read_json(path)).collect();
        Ok((said, reports?))
    }

    /// Ardour imports only through its editor, so the regions are written into the session's file.
    pub fn put_on_tracks(&self, tracks: &[(&str, &Audio)]) -> Result<()> {
        let file = self.session.join("session.ardour");
        let (mut xml, mut sources) = (std::fs::read_to_string(&file)?, String::new());
        for (number, (name, audio)) in tracks.iter().enumerate() {
            let (wav, region_id) = (self.session.join(format!("{name}.wav")), 900_000 + 100 * number);
            std::fs::write(&wav, wav::float_file(audio, RATE_HZ as u32))?;
            let mut uses = String::new();
            for channel in 0..audio.len() {
                let (id, path) = (region_id + 1 + channel, wav.display());
                sources += &format!(
                    r#"<Source name="{path}" type="audio" flags="" id="{id}" channel="{channel}" origin="{path}" gain="1"/>"#
                );
                uses += &format!(r#" source-{channel}="{id}" master-source-{channel}="{id}""#);
            }
            let region = format!(
                r#"<Region name="{name}" id="{region_id}" type="audio" start="a0" length="a{}@a0" channels="{}"{uses}/>"#,
                audio[0].len() * TICKS_PER_FRAME,
                audio.len()
            );
            let is_its_playlist =
                |line: &&str| line.contains("<Playlist ") && line.contains(&format!(r#"name="{name}"#));
            let playlist = xml.lines().find(is_its_playlist).context("the track has no playlist")?.to_owned();
            xml = xml.replace(&playlist, &playlist.replace("/>", &format!(">{region}</Playlist>")));
        }
        Ok(std::fs::write(file, xml.replace("<Sources/>", &format!("<Sources>{sources}</Sources>")))?)
    }
}
