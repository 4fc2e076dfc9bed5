//! The hosts that are Python packages.

use crate::shell;
use anyhow::Result;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Gives a Python that has NumPy and `packages`, which are installed in an environment of its own if need be.
pub fn with_packages(target: &Path, packages: &[&str]) -> Result<PathBuf> {
    let environment = target.join("python-hosts");
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        shell::run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    }
    if shell::output(Command::new(&python).args(["-c", &format!("import numpy, {}", packages.join(", "))]))
        .is_err()
    {
        shell::run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "numpy"]).args(packages))?;
    }
    Ok(python)
}

/// The reports in a folder. These hosts also try each plugin with a few blocks when they load it, which must leave none.
pub fn reports_of_renders(folder: &Path) -> Result<Vec<Value>> {
    shell::files(folder, ".json")?.iter().map(|path| shell::read_json(path)).collect()
}
