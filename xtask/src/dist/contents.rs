//! What every archive holds beside the programs.

use crate::{build, licences, shell};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

pub fn version() -> Result<String> {
    let metadata = build::metadata(&["--no-deps"])?;
    let package = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|package| package["name"] == "loudline-meter");
    Ok(package
        .and_then(|package| package["version"].as_str())
        .context("the package has no version")?
        .to_owned())
}

/// A new folder under `dist` with the licences and the manual in it, for Rust's `target` if not this machine's.
pub fn folder(dist: &Path, system: &str, target: Option<&str>) -> Result<PathBuf> {
    let folder = dist.join(format!("loudline-{}-{system}", version()?));
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    for (from, to) in [
        ("LICENSE-MIT", "LICENSE-MIT"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
        ("docs/install.md", "INSTALL.md"),
        ("docs", "docs"),
    ] {
        shell::copy(Path::new(from), &folder.join(to))?;
    }
    std::fs::write(folder.join(licences::FILE_NAME), licences::of_archive(target)?)?;
    Ok(folder)
}
