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

/// Where `ardour.lua` locates to.
const LOCATED_FRAME: usize = 15 * RATE_HZ;

struct Ardour<'a> {
    home: &'a Path,
    session: PathBuf,
    plugin: &'a str,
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
    Ok(())
}

fn install(built: &Built, home: &Path) -> Result<()> {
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
fn at_home(program: &str, home: &Path) -> Command {
    let mut command = Command::new("timeout");
    command
        .args(["180", program])
        .env("HOME", home)
        .env_remove("XDG_CONFIG_HOME")
        .env_remove("XDG_CACHE_HOME");
    // With its AVX-512 routines, Ardour 7.3 corrupts its heap in one export of five, with no plugin
    // loaded too. This keeps it to SSE.
    command.env("ARDOUR_FPU_FLAGS", "15");
    command
}

impl Ardour<'_> {
    fn test(&self, built: &Built, audio: &Audio) -> Result<()> {
        let command = &built.command();
        let mut create = at_home("ardour7-new_session", self.home);
        shell::output(create.args(["-m", &audio.len().to_string()]).arg(&self.session).arg("session"))?;
        self.step("build")?;
        self.put_on_track(audio)?;

        let (said, reports) = self.step("work")?;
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

        let (_, reopened) = self.step("reopen")?;
        ensure!(reopened.is_empty(), "reopening left {reopened:?}");
        let mut host = Host::new(&host::load(&built.clap()), RATE_HZ as u32, audio.len());
        host.reopen(&self.saved_state()?);
        // An export ends on a whole block, and the report rounds that place.
        let stop_s = bounced["host_span"]["end_s"].as_f64().context("no span")? + 0.01;
        assert_agree(&host.report_after_reopening(stop_s), &of_command, 0.05);
        Ok(())
    }

    /// The plugin's state as the session's file holds it, inside a VST3 preset in Base64.
    fn saved_state(&self) -> Result<Vec<u8>> {
        let xml = std::fs::read_to_string(self.session.join("session.ardour"))?;
        let text = xml.split("<chunk>").nth(1).and_then(|rest| rest.split('<').next()).context("no state")?;
        let preset = BASE64_STANDARD.decode(text.trim())?;
        let start = preset.windows(10).position(|bytes| bytes == br#"{"version""#).context("no JSON")?;
        let state =
            serde_json::Deserializer::from_slice(&preset[start..]).into_iter().next().context("no JSON")?;
        Ok(host::state_bytes(&state?))
    }

    /// Opens the session, takes a step of `ardour.lua` and closes it. Gives what that printed, and
    /// the plugin's reports.
    fn step(&self, name: &str) -> Result<(String, Vec<Value>)> {
        let reports = self.session.join(format!("reports-{name}"));
        std::fs::create_dir(&reports)?;
        let mut lua = at_home("ardour7-lua", self.home);
        lua.args(["xtask/src/hosts/ardour.lua", name]).arg(&self.session);
        let said = shell::output(
            lua.args([self.plugin, &SECONDS.to_string()]).env("LOUDLINE_REPORT_DIR", &reports),
        )?;
        ensure!(said.lines().any(|line| line == "done"), "the step {name} did not finish:\n{said}");
        let reports: Result<_> =
            shell::files(&reports, ".json")?.iter().map(|path| shell::read_json(path)).collect();
        Ok((said, reports?))
    }

    /// Ardour imports only through its editor, so the region is written into the session's file.
    fn put_on_track(&self, audio: &Audio) -> Result<()> {
        let (wav, file) = (self.session.join("programme.wav"), self.session.join("session.ardour"));
        std::fs::write(&wav, wav::float_file(audio, RATE_HZ as u32))?;
        let (mut sources, mut uses) = (String::new(), String::new());
        for channel in 0..audio.len() {
            let (id, path) = (900_001 + channel, wav.display());
            sources += &format!(
                r#"<Source name="{path}" type="audio" flags="" id="{id}" channel="{channel}" origin="{path}" gain="1"/>"#
            );
            uses += &format!(r#" source-{channel}="{id}" master-source-{channel}="{id}""#);
        }
        // Ardour counts 282,240,000 ticks a second.
        let region = format!(
            r#"<Region name="Programme" id="900000" type="audio" start="a0" length="a{}@a0" channels="{}"{uses}/>"#,
            SECONDS * 282_240_000,
            audio.len()
        );
        let xml = std::fs::read_to_string(&file)?
            .replace("<Sources/>", &format!("<Sources>{sources}</Sources>"))
            .replace(r#"combine-ops="0"/>"#, &format!(r#"combine-ops="0">{region}</Playlist>"#));
        Ok(std::fs::write(file, xml)?)
    }
}
