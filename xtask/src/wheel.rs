//! The Python package: built as a wheel, installed outside the checkout, and tested there.

use crate::build::{self, BUNDLES};
use crate::hosts::python::with_packages;
use crate::{licences, shell};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Builds the wheel into `folder`. Returns a Python that also has `packages`.
fn build(folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let python = with_packages(&build::target_folder()?, &[&["maturin"], packages].concat())?;
    std::fs::write(Path::new("python").join(licences::FILE_NAME), licences::of_wheel()?)?;
    let mut maturin = Command::new(&python);
    maturin.args(["-m", "maturin", "build", "--release", "--quiet", "--manifest-path", "python/Cargo.toml"]);
    // With the features of the release that is already built, its crates need not be built again.
    maturin.args(["--features", "loudline-meter/default"]).arg("--out").arg(folder);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let scripts = python.parent().map(Path::to_owned);
    shell::run(
        maturin.env("PATH", std::env::join_paths(scripts.into_iter().chain(std::env::split_paths(&path)))?),
    )?;
    Ok(python)
}

/// Makes the wheel to hand out, beside the archive.
pub fn dist() -> Result<()> {
    build(&build::target_folder()?.join("dist"), &[]).map(drop)
}

/// Installs the package in `folder`, and returns a Python that runs there and also has `packages`.
fn install(folder: &Path, packages: &[&str]) -> Result<Command> {
    let (python, site) = (build(folder, packages)?, folder.join("site"));
    let pip = ["-m", "pip", "install", "--quiet", "--no-deps", "--target"];
    shell::run(Command::new(&python).args(pip).arg(&site).args(shell::files(folder, ".whl")?))?;
    for record in shell::files(&site, ".dist-info")? {
        for name in ["LICENSE-MIT", "LICENSE-APACHE", licences::FILE_NAME] {
            ensure!(record.join("licenses").join(name).is_file(), "the wheel has no {name}");
        }
    }
    let mut command = Command::new(python);
    command.arg("-B").current_dir(folder).env("PYTHONPATH", site);
    Ok(command)
}

pub fn test() -> Result<()> {
    let (folder, built) = (tempfile::tempdir()?, build::release()?);
    let mut python = install(folder.path(), &["pytest", "pedalboard"])?;
    python
        .args(["-m", "pytest", "--quiet", "-rs", "-p", "no:cacheprovider"])
        .arg(shell::root().join("python/tests"));
    shell::run(
        python
            .env("LOUDLINE_COMMAND", built.command())
            .env("LOUDLINE_VST3", built.bundle(BUNDLES[1]))
            .env("LOUDLINE_DEFAULTS", ""),
    )
}

pub fn bench() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut python = install(folder.path(), &["pyloudnorm", "soundfile"])?;
    // As a script, it would find the package's source beside it, which has no native half.
    let script = std::fs::read_to_string("python/benchmark.py")?;
    shell::run(python.args(["-c", &script]).arg(shell::corpus("real/song_lets_go_fishin.ogg")?))
}
