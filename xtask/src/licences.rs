//! The licences of everything that is compiled into an archive or the wheel.

use crate::{build, shell};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const PREAMBLE: &str = "\
Loudline includes the Rust crates below. Each is unmodified, and its source is published on crates.io
under the name and version given. That includes Symphonia, under the Mozilla Public License 2.0.

The speech model is Silero VAD, and the typeface is Inter. Their licences follow the list.
The fonts in dejavu are the DejaVu fonts, under the Bitstream Vera licence.
VST is a trademark of Steinberg Media Technologies GmbH.
";

const MODEL_LICENCE: &str = "crates/analysis/src/timeline/dialogue/model/LICENSE-SILERO";

const FONT_LICENCE: &str = "src/editor/fonts/LICENSE-INTER";

pub const FILE_NAME: &str = "THIRD-PARTY-LICENSES.txt";

/// For Rust's `target`, or else for this machine. A Windows archive holds `loudline-live` too.
pub fn of_archive(target: Option<&str>) -> Result<String> {
    let is_windows = target.map_or(cfg!(windows), |target| target.contains("windows"));
    let features = if is_windows { "--features=live" } else { "--features=default" };
    third_party(&["loudline-meter"], features, target)
}

/// The wheel is built with the features of the archive, so this covers both.
pub fn of_wheel() -> Result<String> {
    third_party(&["loudline-meter", "loudline-python"], "--features=default", None)
}

fn third_party(packages: &[&str], features: &str, target: Option<&str>) -> Result<String> {
    let tree = shell::output(
        shell::cargo()
            .args(["tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", features])
            .args(packages.iter().flat_map(|package| ["--package", package]))
            .args(target.map(|target| format!("--target={target}"))),
    )?;
    let used: BTreeSet<_> =
        tree.lines().skip(1).map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata = build::metadata(&[features])?;
    // Each text is given once, after the crates that carry it.
    let (mut list, mut texts) = (String::new(), BTreeMap::<String, BTreeSet<String>>::new());
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        // A package with no source is one of our own.
        if used.contains(&name) && !package["source"].is_null() {
            let files = licence_files(
                Path::new(field("manifest_path")).parent().context("a manifest has no folder")?,
                3,
            )?;
            ensure!(!field("license").is_empty() || !files.is_empty(), "{name} states no licence");
            list += &format!("{name}: {}  {}\n", field("license"), field("repository"));
            files.into_iter().for_each(|text| _ = texts.entry(text).or_default().insert(name.clone()));
        }
    }
    let sections = texts.into_iter().map(|(text, names)| {
        format!("\n{}\n{}\n\n{text}\n", "=".repeat(79), Vec::from_iter(names).join(", "))
    });
    let model_licence = std::fs::read_to_string(shell::root().join(MODEL_LICENCE))?;
    let font_licence = std::fs::read_to_string(shell::root().join(FONT_LICENCE))?;
    Ok(format!(
        "{PREAMBLE}\n{list}\nSilero VAD\n\n{model_licence}\nInter\n\n{font_licence}{}",
        sections.collect::<String>()
    ))
}

fn licence_files(folder: &Path, depth: usize) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for path in shell::files(folder, "")? {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        if path.is_dir() && depth > 0 {
            texts.extend(licence_files(&path, depth - 1)?);
        } else if path.is_file()
            && !name.ends_with(".RS")
            && ["LICEN", "COPYING", "NOTICE", "UNLICENSE"].iter().any(|start| name.starts_with(start))
        {
            texts.push(String::from_utf8_lossy(&std::fs::read(path)?).trim().replace("\r\n", "\n"));
        }
    }
    Ok(texts)
}
