//! Speed and accuracy beside other meters, measured in one run. `docs/performance.md` has the method.

mod accuracy;
mod command;
mod copies;
mod editor;
mod engine;
mod formats;
mod limiter;
mod many_files;
mod plugin;
mod stems;

use loudline_meter::internal::decode;
use loudline_rig::signal::{self, Audio};
use std::time::{Duration, Instant};

const RATE_HZ: u32 = 48_000;

/// A minute of a recording from the corpus, taken as 48 kHz, or else a generated programme.
fn recording(name: &str) -> Audio {
    let Some(corpus) = std::env::var_os("LOUDLINE_CORPUS") else {
        println!("(LOUDLINE_CORPUS is not set, so a generated programme stands in for {name})");
        return signal::programme(1, RATE_HZ, 60.0);
    };
    let (audio, _) = decode(&std::path::Path::new(&corpus).join(name)).unwrap();
    signal::part(&audio, 0..audio[0].len().min(60 * RATE_HZ as usize))
}

fn song() -> Audio {
    recording("real/song_lets_go_fishin.ogg")
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Each contestant's best time in seconds. They take turns, so that a busy moment hits them alike.
fn race<const N: usize>(rounds: usize, mut contestants: [&mut dyn FnMut() -> Duration; N]) -> [f64; N] {
    (0..rounds)
        .fold([f64::MAX; N], |best, _| std::array::from_fn(|n| best[n].min(contestants[n]().as_secs_f64())))
}

/// Runs a command, and returns the most memory that it held. Only Linux tells.
fn peak_memory_mb(mut command: std::process::Command) -> f64 {
    let mut child = command.spawn().unwrap();
    let status = format!("/proc/{}/status", child.id());
    let peak_kb = || {
        std::fs::read_to_string(&status)
            .ok()?
            .split_once("VmHWM:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    let peak_mb = std::iter::from_fn(peak_kb).last().unwrap_or(f64::NAN) / 1e3;
    child.wait().unwrap();
    peak_mb
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 10] = [
        ("engine", engine::run),
        ("accuracy", accuracy::run),
        ("plugin", plugin::run),
        ("command", command::run),
        ("formats", formats::run),
        ("many-files", many_files::run),
        ("copies", copies::run),
        ("limiter", limiter::run),
        ("editor", editor::run),
        ("stems", stems::run),
    ];
    for (name, run) in
        parts.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        println!("\n== {name}");
        run();
    }
}
