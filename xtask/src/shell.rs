//! Running other programs, and finding things.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

static CORPUS: OnceLock<Option<PathBuf>> = OnceLock::new();

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("..")).to_owned()
}

pub fn remember_corpus(folder: Option<PathBuf>) {
    CORPUS.get_or_init(|| folder);
}

pub fn corpus(file: &str) -> Result<PathBuf> {
    Ok(CORPUS
        .get()
        .cloned()
        .flatten()
        .context("this needs LOUDLINE_CORPUS to name the folder of test audio")?
        .join(file))
}

/// Cargo as a user would start it. What `cargo run` set would make build scripts run again.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    let is_ours = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    std::env::vars_os()
        .filter(|(name, _)| name.to_str().is_some_and(is_ours))
        .for_each(|(name, _)| _ = command.env_remove(name));
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let status =
        command.status().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(output.status.success(), "{command:?} failed: {}\n{out}{err}", output.status);
    Ok(out)
}

/// A program that is stopped when this goes.
pub struct Background(pub Child);

impl Background {
    pub fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        Ok(Self(child.with_context(|| format!("cannot start {}", command.get_program().display()))?))
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        // Asking, where there is a way to, lets a server clear up after itself.
        if output(Command::new("kill").arg(self.0.id().to_string())).is_err() {
            // This and the wait fail only if the program has already ended.
            _ = self.0.kill();
        }
        _ = self.0.wait();
    }
}

/// What a build of the command says of a file.
pub fn measure(command: &Path, flags: &[&str], file: &Path) -> Result<Value> {
    Ok(serde_json::from_str(&output(Command::new(command).arg("--json").args(flags).arg(file))?)?)
}

/// The files in a folder that have this ending, by name.
pub fn files(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let mut files: Vec<_> =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    files.retain(|path| path.to_string_lossy().ends_with(ending));
    files.sort();
    Ok(files)
}

pub fn read_json(path: &Path) -> Result<Value> {
    Ok(serde_json::from_slice(&std::fs::read(path)?)?)
}

/// Copies a file, or a folder with all that is in it, to the path `to`.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        std::fs::create_dir_all(to)?;
        return files(from, "")?
            .iter()
            .try_for_each(|path| copy(path, &to.join(path.file_name().unwrap_or_default())));
    }
    to.parent().map(std::fs::create_dir_all).transpose()?;
    std::fs::copy(from, to)
        .map(drop)
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))
}
