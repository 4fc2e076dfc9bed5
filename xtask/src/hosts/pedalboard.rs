//! The VST3 in pedalboard, a host built on JUCE.

use super::python;
use crate::build::{BUNDLES, Built};
use crate::shell;
use anyhow::{Result, bail};
use loudline_rig::{assert_agree, assert_reads};
use std::process::Command;

pub fn test(built: &Built) -> Result<()> {
    let python = python::with_packages(&built.target, &["pedalboard"])?;
    let programme = shell::corpus(super::PROGRAMME)?;
    let of_command = shell::measure(&built.command(), &[], &programme)?;
    for (plugin, channels) in [
        ("Loudline", 2),
        ("Loudline", 4),
        ("Loudline", 8),
        ("Loudline", 12),
        ("Loudline 5.1", 6),
        ("Loudline 7.1", 8),
        ("Loudline 7.1.4", 12),
    ] {
        let folder = tempfile::tempdir()?;
        let mut render = Command::new(&python);
        render
            .arg("xtask/src/hosts/render.py")
            .arg(built.bundle(BUNDLES[1]))
            .args([plugin, &channels.to_string()])
            .arg(&programme);
        shell::output(render.env("LOUDLINE_REPORT_DIR", folder.path()))?;
        let reports = python::reports_of_renders(folder.path())?;
        let [first, halved] = &reports[..] else { bail!("two renders in {plugin} left {reports:?}") };
        assert_reads(
            first,
            &[("integrated_lufs", -23.0), ("loudness_range_lu", 5.0), ("channels", channels.into())],
            0.05,
        );
        assert_agree(first, &of_command, 0.01);
        assert_reads(halved, &[("integrated_lufs", -29.02)], 0.05);
    }
    let (folder, mut script) = (tempfile::tempdir()?, Command::new(&python));
    script.arg("xtask/src/hosts/script.py").arg(built.bundle(BUNDLES[1]));
    shell::run(script.env("LOUDLINE_REPORT_DIR", folder.path()))
}
