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

    shell::run(
        shell::cargo()
            .args([
                "package",
                "--package",
                "loudline-meter",
                "--locked",
                "--no-verify",
                "--allow-dirty",
                "--target-dir",
            ])
            .arg(scratch.path()),
    )?;
    let source = unpack(
        &scratch.path().join(format!("package/loudline-meter-{}.crate", version()?)),
        &scratch.path().join("crate"),
    )?;
    let url = format!("file://{}", shell::root().display());
    for (name, from) in [("crate", ["--path", &*source.to_string_lossy()]), ("git", ["--git", &url])] {
        // With the folder and the features of the release build, no dependency is built again.
        let (root, target) = (scratch.path().join(format!("{name}-root")), build::target_folder()?);
        let mut install = shell::cargo();
        install
            .args(["install", "--locked"])
            .args(from)
            .args((name == "git").then_some("loudline-meter"))
            .arg("--root")
            .arg(&root)
            .args(["--config", "profile.release.package.loudline-meter.opt-level=0", "--target-dir"])
            .arg(target);
        let installed = shell::run(&mut install);
        // That library has the same file name as the real one, and must not be bundled in its place.
        shell::run(shell::cargo().args(["clean", "--release", "--package", "loudline-meter"]))?;
        installed?;
        measures(name, &root.join("bin"))?;
    }
    Ok(())
}
