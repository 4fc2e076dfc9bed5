//! What the bundler leaves undone on macOS.

use super::contents::version;
use crate::build::BUNDLES;
use crate::shell;
use anyhow::Result;
use std::path::Path;
use std::process::Command;

const TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

pub fn finish(built: &Path, folder: &Path) -> Result<()> {
    let command = folder.join("loudline");
    let each = TARGETS.map(|target| built.join(target).join("release/loudline"));
    shell::run(Command::new("lipo").args(["-create", "-output"]).arg(&command).args(each))?;
    sign(&command)?;
    for (name, format) in BUNDLES.into_iter().zip(["clap", "vst3"]) {
        // The bundler gives both one identifier of its own, and version 1.0.0.
        let identifier = format!("org.loudline.meter.{format}");
        let version = version()?;
        for (key, value) in [
            ("CFBundleIdentifier", &identifier),
            ("CFBundleVersion", &version),
            ("CFBundleShortVersionString", &version),
        ] {
            let list = folder.join(name).join("Contents/Info.plist");
            shell::run(Command::new("plutil").args(["-replace", key, "-string", value]).arg(list))?;
        }
        sign(&folder.join(name))?;
    }
    Ok(())
}

/// Apple silicon runs no unsigned code, and a signature covers the property list. The bundler does
/// not notice when signing fails.
fn sign(path: &Path) -> Result<()> {
    shell::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))?;
    shell::run(Command::new("codesign").args(["--verify", "--strict"]).arg(path))
}
