//! Loudline on systems other than this Linux machine's own.

mod wine;

use crate::cross::{ARM, Cross, MAC, MSVC, Tool};
use crate::shell;
use anyhow::{Context, Result, bail};

/// These gate many minutes of audio, with the same kernels as the rest.
const TOO_LONG_TO_EMULATE: [&str; 4] = [
    "programmes_agree_with_the_reference",
    "cases_3_to_5_gating",
    "cases_11_and_14_maxima_of_a_live_meter",
    "tech3342::cases_1_to_4",
];

pub fn run(wanted: &[String]) -> Result<()> {
    let all = ["windows", "arm", "macos", "msvc"].map(str::to_owned);
    for name in if wanted.is_empty() { &all } else { wanted } {
        let outcome = match name.as_str() {
            "windows" => wine::test(),
            "arm" => arm(),
            "macos" => type_check(MAC),
            "msvc" => type_check(MSVC),
            _ => bail!("there is no system {name:?}; the systems are {all:?}"),
        };
        outcome.with_context(|| format!("test systems::{name} failed"))?;
        println!("test systems::{name} ... ok");
    }
    Ok(())
}

/// The engine's tests, which hold the NEON kernels and the scalar ones against the plain reference.
fn arm() -> Result<()> {
    let cross = Cross::new(ARM, &[Tool { program: "qemu-aarch64", package: "qemu-user" }])?;
    let mut test = cross.cargo("test");
    // An early core: it lacks the later instructions, and is quicker to emulate.
    test.env(cross.variable("RUNNER"), "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu");
    test.env(cross.variable("RUSTFLAGS"), "--cfg engine_only");
    test.args(["--package", "loudline-meter", "--package", "loudline-engine"]);
    test.args([
        "--no-default-features",
        "--features",
        "spectrum,loudline-engine/scalar-kernels",
        "--lib",
        "--test",
        "engine",
        "--",
    ]);
    shell::run(test.args(TOO_LONG_TO_EMULATE.into_iter().flat_map(|name| ["--skip", name])))
}

/// Linking would need Apple's or Microsoft's SDK.
fn type_check(target: &'static str) -> Result<()> {
    shell::run(Cross::new(target, &[])?.cargo("check").args(["--lib", "--bin", "loudline"]))
}
