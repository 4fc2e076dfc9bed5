//! Each format and each costly flag against ffmpeg's ebur128 filter, by the clock and by CPU time.

use crate::{RATE_HZ, race, song, timed};
use loudline_rig::wav;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const MINUTES: usize = 10;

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
    // A verdict that fails has status 1.
    let ours = |flags: &str, file: &str| {
        format!("{{ '{}' {flags} {file} || [ $? = 1 ]; }}", env!("CARGO_BIN_EXE_loudline"))
    };
    let by_clock = |line: &str| timed(|| _ = time(line));
    let compare = |name: &str, flags: &str, file: &str| {
        let ours = ours(flags, file);
        let theirs =
            format!("ffmpeg -nostats -i {file} -vn -af ebur128=peak=true:framelog=verbose -f null -");
        let [cpu, their_cpu] = race(2, [&mut || time(&ours), &mut || time(&theirs)]);
        let [clock, their_clock] = race(2, [&mut || by_clock(&ours), &mut || by_clock(&theirs)]);
        println!(
            "{name:<14}{cpu:>8.3} s{:>11.1}x{clock:>10.3} s{:>11.1}x",
            their_cpu / cpu,
            their_clock / clock
        );
    };
    println!("{MINUTES} minutes      CPU time      ffmpeg       clock      ffmpeg");
    compare("WAV", "", "a.wav");
    compare("--dialogue", "--dialogue", "a.wav");
    for (name, recipe) in [
        ("FLAC", "a.flac"),
        ("ALAC", "-c:a alac b.m4a"),
        ("PCM in MXF", "-f lavfi -i color=s=64x64:r=25 -shortest -c:a pcm_s24le a.mxf"),
        ("MP3", "-b:a 256k a.mp3"),
        ("AAC", "-b:a 256k -aac_coder fast a.m4a"),
        ("Vorbis", "-q:a 6 a.ogg"),
        ("Opus", "-b:a 160k a.opus"),
    ] {
        time(&format!("ffmpeg -i a.wav {recipe}"));
        compare(name, "", recipe.rsplit(' ').next().unwrap());
    }
    time("ffmpeg -i a.wav -af 'pan=5.1|c0=c0|c1=c1|c2=c0|c4=0.5*c0|c5=0.5*c1' -c:a pcm_s24le 5.1.wav");
    for (flags, file) in [("--meters", "a.wav"), ("--spec acx", "a.wav"), ("--spec tasa", "5.1.wav")] {
        let [with, without] =
            race(5, [&mut || by_clock(&ours(flags, file)), &mut || by_clock(&ours("", file))]);
        println!("{flags:<14}{:>8.1} times as long as {file} with no option", with / without);
    }
}
