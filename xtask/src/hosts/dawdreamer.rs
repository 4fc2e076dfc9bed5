//! The VST3 in DawDreamer, a host built on JUCE that has a transport.

use super::python;
use crate::build::{BUNDLES, Built};
use crate::shell;
use anyhow::{Result, bail, ensure};
use loudline_rig::{assert_agree, assert_reads, signal};
use std::process::Command;

pub fn test(built: &Built) -> Result<()> {
    let python = python::with_packages(&built.target, &["dawdreamer"])?;
    let programme = shell::corpus(super::PROGRAMME)?;
    let (audio, rate_hz) = built.decode(&programme)?;
    let folder = tempfile::tempdir()?;
    let samples = folder.path().join("stereo.f32");
    std::fs::write(
        &samples,
        signal::interleaved(&audio).into_iter().flat_map(f32::to_le_bytes).collect::<Vec<_>>(),
    )?;
    let mut render = Command::new(&python);
    render
        .arg("xtask/src/hosts/dawdreamer_render.py")
        .arg(built.bundle(BUNDLES[1]))
        .arg(&samples)
        .arg(rate_hz.to_string());
    shell::output(render.env("LOUDLINE_REPORT_DIR", folder.path()))?;
    let reports = python::reports_of_renders(folder.path())?;
    let [first, halved] = &reports[..] else { bail!("two renders left {reports:?}") };
    assert_agree(first, &shell::measure(&built.command(), &[], &programme)?, 0.01);
    assert_reads(first, &[("integrated_lufs", -23.0), ("loudness_range_lu", 5.0)], 0.05);
    assert_reads(halved, &[("integrated_lufs", -29.02)], 0.05);
    ensure!(first["verdict"]["result"] == "pass" && halved["verdict"]["result"] == "fail", "{reports:?}");
    Ok(())
}
