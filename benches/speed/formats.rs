//! Each format and each costly flag against ffmpeg's ebur128 filter, by the clock and by CPU time.

use crate::{RATE_HZ, race, song, timed};
use loudline_rig::wav;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const MINUTES: usize = 5;

/// The time in the user's code and in the system's, of all threads, as the shell's `times` gives it.
fn cpu_time(folder: &Path, line: &str) -> Duration {
    let script = format!("{line} >/dev/null 2>&1 && times");
    let mut shell = Command::new("bash");
    let output =
        shell.current_dir(folder).env("LC_ALL", "C").args(["-c", &script]).stdin(Stdio::null()).output();
    let text = String::from_utf8(output.expect("bash").stdout).unwrap();
    let of_children = text.lines().nth(1).unwrap_or_else(|| panic!("{line} failed"));
    let seconds = |time: &str| {
        let (minutes, seconds) = time.trim_end_matches('s').split_once('m').unwrap();
        60.0 * minutes.parse::<f64>().unwrap() + seconds.parse::<f64>().unwrap()
    };
    Duration::from_secs_f64(of_children.split(' ').map(seconds).sum())
}

pub fn run() {
    if Command::new("ffmpeg").arg("-version").output().is_err() {
        return println!("ffmpeg is not installed");
    }
    let folder = tempfile::tempdir().unwrap();
    let time = |line: &str| cpu_time(folder.path(), line);
    let format = wav::chunk(b"fmt ", &wav::format(1, 2, RATE_HZ, 24));
    let file = wav::riff(&[format, wav::chunk(b"data", &wav::integers(&song(), 3).repeat(MINUTES))]);
    std::fs::write(folder.path().join("a.wav"), file).unwrap();
    let compare = |name: &str, flags: &str, file: &str| {
        let ours = format!("'{}' {flags} {file}", env!("CARGO_BIN_EXE_loudline"));
        let theirs = |peak: &str| {
            format!("ffmpeg -nostats -i {file} -af ebur128=peak={peak}:framelog=verbose -f null -")
        };
        let [cpu, with_peak, plain] =
            race(3, [&mut || time(&ours), &mut || time(&theirs("true")), &mut || time(&theirs("none"))]);
        let by_clock = |line: &str| timed(|| _ = time(line));
        let [ours_by_clock, theirs_by_clock] =
            race(3, [&mut || by_clock(&ours), &mut || by_clock(&theirs("true"))]);
        println!(
            "{name:<14}{cpu:>8.3} s{:>11.1}x{:>11.1}x{ours_by_clock:>10.3} s{:>11.1}x",
            with_peak / cpu,
            plain / cpu,
            theirs_by_clock / ours_by_clock
        );
    };
    println!("{MINUTES} minutes       CPU time   true peak     no peak       clock   true peak");
    compare("WAV", "", "a.wav");
    compare("--meters", "--meters", "a.wav");
    compare("--dialogue", "--dialogue", "a.wav");
    for (name, recipe) in [
        ("FLAC", "a.flac"),
        ("ALAC", "-c:a alac b.m4a"),
        ("MP3", "-b:a 256k a.mp3"),
        ("AAC", "-b:a 256k -aac_coder fast a.m4a"),
        ("Vorbis", "-q:a 6 a.ogg"),
        ("Opus", "-b:a 160k a.opus"),
    ] {
        time(&format!("ffmpeg -i a.wav {recipe}"));
        compare(name, "", recipe.rsplit(' ').next().unwrap());
    }
}
