//! Proof that each way of getting Loudline works.

use super::contents::version;
use super::native::archive;
use crate::build::{self, BUNDLES};
use crate::shell;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::{self, Host};
use loudline_rig::{assert_reads, signal, wav};
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT_CRATE: &str = "loudline-meter";
const INNER_CRATES: [&str; 3] = ["loudline-engine", "loudline-analysis", "loudline-media"];

/// Unpacks into `into`, and gives the one folder that the archive holds.
fn unpack(archive: &Path, into: &Path) -> Result<PathBuf> {
    std::fs::create_dir_all(into)?;
    shell::run(Command::new("tar").arg("-xf").arg(archive).current_dir(into))?;
    shell::files(into, "")?.pop().context("the archive is empty")
}

pub fn test() -> Result<()> {
    let (scratch, tone) = (tempfile::tempdir()?, signal::tone(&[(-23.0, 5.0)]));
    let file = scratch.path().join("tone.wav");
    std::fs::write(&file, wav::float_file(&tone, 48_000))?;
    let expected = [("integrated_lufs", -23.0), ("true_peak_dbtp", -23.0)];
    let measures = |name: &str, folder: &Path| {
        assert_reads(
            &shell::measure(&folder.join(format!("loudline{EXE_SUFFIX}")), &["--dialogue"], &file)?,
            &expected,
            0.01,
        );
        println!("test packages::{name} ... ok");
        anyhow::Ok(())
    };

    let unpacked = unpack(&archive()?, &scratch.path().join("archive"))?;
    let mut host = Host::new(&host::load(&unpacked.join(BUNDLES[0])), 48_000, 2);
    host.play(&tone);
    assert_reads(&host.report(), &expected, 0.01);
    let licences = std::fs::read_to_string(unpacked.join("THIRD-PARTY-LICENSES.txt"))?;
    ensure!(
        [
            "symphonia-core v",
            "nice-plug-core v",
            "Mozilla Public License",
            "Bitstream Vera Fonts",
            "Silero Team"
        ]
        .iter()
        .all(|words| licences.contains(words)),
        "a licence is missing"
    );
    ensure!(
        unpacked.join(BUNDLES[1]).join("Contents").is_dir() && unpacked.join("INSTALL.md").is_file(),
        "the archive is not complete"
    );
    measures("archive", &unpacked)?;

    measures("crates", &install(&packed_crates(scratch.path())?, &scratch.path().join("crates-root"))?)?;
    // With no commit named, Cargo takes the inner crates that it built from an earlier one for up to date.
    let commit = shell::output(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(shell::root()))?;
    let url = format!("file://{}", shell::root().display());
    let from_git = ["--git", &url, "--rev", commit.trim(), ROOT_CRATE].map(str::to_owned);
    measures("git", &install(&from_git, &scratch.path().join("git-root"))?)
}

/// Packs the workspace and unpacks the product's crates. Returns the flags that install from those alone.
fn packed_crates(scratch: &Path) -> Result<Vec<String>> {
    let flags =
        ["package", "--workspace", "--locked", "--no-verify", "--allow-dirty", "--quiet", "--target-dir"];
    shell::run(shell::cargo().args(flags).arg(scratch).args(["--exclude", "loudline-python"]))?;
    let source_of = |name: &str| {
        unpack(&scratch.join(format!("package/{name}-{}.crate", version()?)), &scratch.join(name))
    };
    let mut flags = vec!["--path".to_owned(), source_of(ROOT_CRATE)?.display().to_string()];
    for name in INNER_CRATES {
        // The patch stands in for the registry, to which the crates would be published together.
        flags.push(format!("--config=patch.crates-io.{name}.path={:?}", source_of(name)?));
    }
    Ok(flags)
}

/// Installs the command under `root`, and returns its folder.
fn install(source_flags: &[String], root: &Path) -> Result<PathBuf> {
    let mut install = shell::cargo();
    // With the folder and the features of the release build, no dependency is built again.
    install
        .args(["install", "--locked"])
        .args(source_flags)
        .arg("--root")
        .arg(root)
        .arg("--target-dir")
        .arg(build::target_folder()?);
    for name in INNER_CRATES.into_iter().chain([ROOT_CRATE]) {
        install.arg(format!("--config=profile.release.package.{name}.opt-level=0"));
    }
    let installed = shell::run(&mut install);
    // That library has the same file name as the real one, and must not be bundled in its place.
    shell::run(shell::cargo().args(["clean", "--release", "--package", ROOT_CRATE]))?;
    installed.map(|()| root.join("bin"))
}
