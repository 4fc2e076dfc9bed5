//! Runs the Python in `films`, which builds programmes like a film's from the audio in Debian's packages.

use crate::hosts::python::with_packages;
use crate::{build, shell};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

const WEIGHTS: &str = "crates/analysis/src/timeline/dialogue/model/context.f32";

/// Returns the script's command, with the folder that keeps the packages as its first argument.
fn script(name: &str, packages: &[&str]) -> Result<Command> {
    let built = build::release()?;
    let folder = built.target.join("dialogue-material");
    std::fs::create_dir_all(&folder)?;
    let mut command = Command::new(with_packages(&built.target, packages)?);
    command.arg("-B").arg(PathBuf::from("xtask/src/dialogue/films").join(name)).arg(folder);
    command.env("LOUDLINE_CORPUS", shell::corpus("")?);
    Ok(command)
}

/// `set` is `tuning` or `held-out`.
pub fn evaluate(set: &str) -> Result<()> {
    for name in ["evenness.py", "evaluate.py"] {
        shell::run(script(name, &["scipy", "soundfile"])?.arg(build::release()?.command()).arg(set))?;
    }
    Ok(())
}

pub fn fit() -> Result<()> {
    let example =
        ["build", "--locked", "--release", "--package", "loudline-analysis", "--example", "speech_clues"];
    shell::run(shell::cargo().args(example))?;
    let program = build::release()?.target.join("release/examples/speech_clues");
    shell::run(script("fit.py", &["scipy", "soundfile", "jax", "optax"])?.arg(program).arg(WEIGHTS))
}
