//! Builds of the plugin and the command.

use crate::shell::{self, cargo};
use anyhow::{Context, Result, bail, ensure};
use loudline_rig::signal::Audio;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub const BUNDLES: [&str; 2] = ["Loudline.clap", "Loudline.vst3"];

pub struct Built {
    pub target: PathBuf,
    /// The folder under `target` that the command is in.
    profile: &'static str,
}

impl Built {
    pub fn bundle(&self, name: &str) -> PathBuf {
        self.target.join("bundled").join(name)
    }

    /// The CLAP's library, which on macOS is inside a folder.
    pub fn clap(&self) -> PathBuf {
        let bundle = self.bundle(BUNDLES[0]);
        if cfg!(target_os = "macos") { bundle.join("Contents/MacOS/Loudline") } else { bundle }
    }

    /// A file's audio and its rate, by the command that was built.
    pub fn decode(&self, path: &Path) -> Result<(Audio, u32)> {
        let output = Command::new(self.command()).args(["--internal-decode", "--"]).arg(path).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
        let [rate_hz, channels, samples @ ..] = output.stdout.as_chunks::<4>().0 else {
            bail!("no audio came")
        };
        let channels = u32::from_le_bytes(*channels) as usize;
        let frames = samples.len() / channels;
        let channel =
            |n: usize| samples[n * frames..][..frames].iter().copied().map(f32::from_le_bytes).collect();
        Ok(((0..channels).map(channel).collect(), u32::from_le_bytes(*rate_hz)))
    }

    pub fn command(&self) -> PathBuf {
        self.target.join(self.profile).join(format!("loudline{}", std::env::consts::EXE_SUFFIX))
    }
}

pub fn metadata(flags: &[&str]) -> Result<serde_json::Value> {
    Ok(serde_json::from_str(&shell::output(
        cargo().args(["metadata", "--locked", "--format-version", "1"]).args(flags),
    )?)?)
}

pub fn with_bundler(task: &str) -> Result<Built> {
    nice_plug_xtask::main_with_args(
        "cargo xtask",
        [task, "loudline-meter", "--release", "--locked"].map(str::to_owned),
    )?;
    Ok(Built { target: target_folder()?, profile: "release" })
}

pub fn target_folder() -> Result<PathBuf> {
    Ok(metadata(&["--no-deps"])?["target_directory"].as_str().context("cargo names no target folder")?.into())
}

/// Both bundles, and the command. They are built once a run.
pub fn release() -> Result<&'static Built> {
    static BUILT: OnceLock<Built> = OnceLock::new();
    if let Some(built) = BUILT.get() {
        return Ok(built);
    }
    let built = with_bundler("bundle")?;
    Ok(BUILT.get_or_init(|| built))
}

/// Builds as the tests do, which optimises only the measuring and takes far less time. Returns the command's
/// build, and the path of the plugin's library.
pub fn quick() -> Result<(Built, PathBuf)> {
    shell::run(cargo().args(["build", "--locked", "--package", "loudline-meter"]))?;
    let target = target_folder()?;
    let library = target.join("debug").join(format!("{DLL_PREFIX}loudline_meter{DLL_SUFFIX}"));
    Ok((Built { target, profile: "debug" }, library))
}

/// Cargo's flags for `loudline-live`, once the system is known to have what it needs.
pub fn live_flags() -> Result<[&'static str; 5]> {
    if cfg!(target_os = "linux") {
        let has = |flags: &[&str]| shell::output(Command::new("pkg-config").args(flags)).is_ok();
        let needs = [
            (has(&["--version"]), "pkg-config"),
            (has(&["--exists", "alsa"]), "libasound2-dev"),
            (has(&["--exists", "jack"]), "libjack-jackd2-dev"),
        ];
        let missing: Vec<_> =
            needs.iter().filter(|(is_there, _)| !is_there).map(|&(_, package)| package).collect();
        ensure!(
            missing.is_empty(),
            "loudline-live needs these packages, by their Debian names: {}",
            missing.join(" ")
        );
    }
    Ok(["--locked", "--features", "live", "--bin", "loudline-live"])
}

pub fn live(flags: &[String]) -> Result<()> {
    shell::run(cargo().args(["run", "--release"]).args(live_flags()?).arg("--").args(flags))
}
