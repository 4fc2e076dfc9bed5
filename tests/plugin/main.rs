//! The built CLAP, in a host.

mod abuse;
mod audio;
mod buffers;
mod call_order;
mod delivery;
mod dialogue;
mod dialogue_stem;
mod files;
mod habits;
mod model;
mod outdated;
mod outdated_in_real_audio;
mod parsers;
mod places;
mod positions;
mod random_mixing;
mod random_passes;
mod readings;
mod regions;
mod renders;
mod seams;
mod signal_checks;
mod speakers;
mod standards;
mod state;
mod timeline;
mod transport;
mod withheld;

use loudline_rig::host::{self, FORMATS, Host, PluginEntry};
use loudline_rig::signal::Audio;
use serde_json::Value;
use std::time::{Duration, Instant};

fn entry() -> PluginEntry {
    host::load(&host::built_beside_this_program())
}

fn stereo_host() -> Host {
    Host::new(&entry(), 48_000, 2)
}

/// A stereo host in each format.
fn both_hosts() -> impl Iterator<Item = Host> {
    FORMATS.into_iter().map(|format| {
        eprintln!("in {format:?}");
        Host::of(format, &host::built_beside_this_program(), 48_000, 2)
    })
}

/// A stereo host in each format, measuring in Timeline mode.
fn both_timeline_hosts() -> impl Iterator<Item = Host> {
    both_hosts().map(|mut host| {
        host.set("Measure", "Timeline");
        host
    })
}

fn result(report: &Value) -> &str {
    report["verdict"]["result"].as_str().unwrap()
}

fn summary(report: &Value) -> &str {
    report["verdict"]["summary"].as_str().unwrap()
}

/// Puts an over of +1 dBTP into the left channel. Its samples are at -1.9 dBFS, under any usual limit.
fn plant_over(audio: &mut Audio, frame: usize) {
    audio[0][frame..frame + 4].copy_from_slice(&[0.8, 0.8, -0.8, -0.8]);
}

fn timeline_host() -> Host {
    let mut host = stereo_host();
    host.set("Measure", "Timeline");
    host
}

#[track_caller]
fn assert_measures(report: &Value, lufs: f64, duration_s: f64) {
    loudline_rig::assert_reads(report, &[("integrated_lufs", lufs), ("duration_s", duration_s)], 0.03);
}

/// Waits for the worker.
#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}
