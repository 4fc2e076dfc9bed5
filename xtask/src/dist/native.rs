//! The archive for the system that this runs on.

use super::{contents, macos};
use crate::build::{self, BUNDLES};
use crate::shell;
use anyhow::{Context, Result};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn archive() -> Result<PathBuf> {
    let is_mac = cfg!(target_os = "macos");
    let built = build::with_bundler(if is_mac { "bundle-universal" } else { "bundle" })?;
    let dist = built.target.join("dist");
    let folder = contents::folder(&dist, &format!("{OS}-{}", if is_mac { "universal" } else { ARCH }), None)?;
    for bundle in BUNDLES {
        shell::copy(&built.bundle(bundle), &folder.join(bundle))?;
    }
    if is_mac {
        macos::finish(&built.target, &folder)?;
    } else {
        shell::copy(&built.command(), &folder.join(format!("loudline{EXE_SUFFIX}")))?;
    }
    if cfg!(windows) {
        shell::run(shell::cargo().args(["build", "--release"]).args(build::live_flags()?))?;
        shell::copy(&built.target.join("release/loudline-live.exe"), &folder.join("loudline-live.exe"))?;
    }
    let name = folder.file_name().context("the folder has no name")?.to_string_lossy();
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    // Windows' own tar writes zip files; one from Git, earlier on the path, does not.
    let tar = std::env::var_os("SystemRoot")
        .filter(|_| cfg!(windows))
        .map_or("tar".into(), |root| Path::new(&root).join("System32/tar.exe"));
    shell::run(Command::new(tar).current_dir(&dist).args(["-a", "-cf", &archive, &*name]))?;
    Ok(dist.join(archive))
}
