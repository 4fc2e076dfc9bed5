//! Loudline's build, demo, test and packaging tasks.

mod build;
mod cross;
mod demo;
mod dialogue;
mod dist;
mod hosts;
mod install;
mod licences;
mod screenshots;
mod shell;
mod signal;
mod systems;
mod wheel;
mod window;
mod x_window;

use anyhow::{Result, bail};
use std::path::PathBuf;

const HELP: &str = "\
cargo xtask <task>

  demo [FILE]       Play a file, or a generated programme, through the plugin
  install           Put the plugins in your plugin folders
  live [FLAGS]      Build and start loudline-live
  bundle loudline-meter --release
                    Build target/bundled/Loudline.clap and Loudline.vst3
  dist [--target x86_64-pc-windows-gnu]
                    Make the archive to hand out, in target/dist
  wheel             Make the Python wheel, in target/dist
  bench [PART]      Compare speed and accuracy with other meters
  screenshots [DIR] Renew the manual's pictures; with DIR, put every view there
  stress clap|vst3 SECONDS [SEED] [LIBRARY]
                    Make every call at random from two threads, with the editor
  test-python       Build the Python package, and test it and the manual's examples
  test-hosts [HOST] Run the plugins in pedalboard, dawdreamer, window, stress, ardour,
                    ardour-window and jack
  test-systems [OS] Test windows under Wine and arm under qemu, and type-check macos and msvc
  test-packages     Check the archive and both ways of cargo install
  fit-dialogue      Fit the speech detector's context network again
  test-dialogue     Evaluate dialogue gating on programmes built from known parts
  test-signal [DIR...]
                    Evaluate the signal checks on real audio, and on faults planted in it

The last six, and bench, use the test audio in the folder that LOUDLINE_CORPUS names.";

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let Some((task, rest)) = words.split_first() else { bail!("{HELP}") };
    // Paths are relative to where the user is, so they are settled before leaving it.
    let path = rest.first().map(std::path::absolute).transpose()?;
    let folders: Vec<PathBuf> = rest.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
    shell::remember_corpus(
        std::env::var_os("LOUDLINE_CORPUS").map(PathBuf::from).map(std::path::absolute).transpose()?,
    );
    std::env::set_current_dir(shell::root())?;
    match task.as_str() {
        "demo" => demo::run(path.as_deref()),
        "install" => install::run(),
        "live" => build::live(rest),
        "bundle" | "bundle-universal" => {
            nice_plug_xtask::main_with_args("cargo xtask", words.iter().cloned())
        }
        "dist" => dist::run(rest).map(|archive| println!("{}", archive.display())),
        "wheel" => wheel::dist(),
        "bench" if rest == ["python"] => wheel::bench(),
        "bench" => shell::run(
            shell::cargo()
                .args(["bench", "--locked", "--bench", "speed", "--"])
                .args(rest)
                .envs(shell::corpus("").map(|folder| ("LOUDLINE_CORPUS", folder))),
        ),
        "screenshots" => screenshots::run(path.as_deref()),
        "test-hosts" => hosts::run(rest),
        "stress" => hosts::stress::run(rest),
        "stress-here" => hosts::stress::run_here(rest),
        "test-systems" => systems::run(rest),
        "test-packages" => dist::test(),
        "test-python" => wheel::test(),
        "test-signal" => signal::run(&folders),
        "fit-dialogue" => dialogue::films::fit(),
        "test-dialogue" => dialogue::run(rest),
        "help" | "--help" | "-h" => {
            println!("{HELP}");
            Ok(())
        }
        _ => bail!("there is no task {task:?}\n\n{HELP}"),
    }
}
