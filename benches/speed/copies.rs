//! Corrected copies against ffmpeg measuring and then applying a gain, by the clock.

use crate::{RATE_HZ, peak_memory_mb, race, song, timed};
use loudline_rig::wav;
use std::process::{Command, Stdio};

pub fn run() {
    if Command::new("ffmpeg").arg("-version").output().is_err() {
        return println!("ffmpeg is not installed");
    }
    let (folder, minute) = (tempfile::tempdir().unwrap(), wav::integers(&song(), 3));
    let command = |program: &str, arguments: &str| {
        _ = std::fs::remove_dir_all(folder.path().join("out"));
        std::fs::create_dir(folder.path().join("out")).unwrap();
        let mut command = Command::new(program);
        command
            .current_dir(&folder)
            .args(arguments.split_whitespace())
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    };
    let time = |mut command: Command| timed(|| assert!(command.status().unwrap().success(), "{command:?}"));
    for minutes in [1, 10, 100] {
        let file = wav::riff(&[
            wav::chunk(b"fmt ", &wav::format(1, 2, RATE_HZ, 24)),
            wav::chunk(b"data", &minute.repeat(minutes)),
        ]);
        std::fs::write(folder.path().join(format!("{minutes}.wav")), file).unwrap();
    }
    time(command("ffmpeg", "-i 1.wav -b:a 256k 1.mp3"));
    time(command("ffmpeg", "-stream_loop 9 -i 1.mp3 -c copy 10.mp3"));
    time(command("ffmpeg", "-stream_loop 99 -i 1.mp3 -c copy 100.mp3"));
    time(command("ffmpeg", "-i 10.wav 10.flac"));
    time(command("ffmpeg", "-i 100.wav -compression_level 0 100.flac"));
    std::fs::write(folder.path().join("s.toml"), "target_lufs = -24\ntolerance_lu = 1").unwrap();
    let ours = |file: &str| {
        command(
            env!("CARGO_BIN_EXE_loudline"),
            &format!("--spec s.toml --keep-format --normalize out {file}"),
        )
    };
    println!("10 minutes         Loudline    ffmpeg     ratio   memory for 10 and 100 minutes");
    let copies = [
        ("MP3 by steps", "mp3", "", "volume=-6dB -b:a 256k"),
        ("WAV", "wav", "", "volume=-6dB -c:a pcm_s24le"),
        (
            "WAV, limited",
            "wav",
            "--target=-12 --true-peak=-1 --limit=9",
            "volume=5dB,alimiter=limit=0.89:level=0 -c:a pcm_s24le",
        ),
        ("FLAC", "flac", "", "volume=-6dB"),
    ];
    for (name, kind, flags, recipe) in copies {
        let mut theirs = || {
            time(command(
                "ffmpeg",
                &format!("-nostats -i 10.{kind} -af ebur128=peak=true:framelog=verbose -f null -"),
            )) + time(command("ffmpeg", &format!("-i 10.{kind} -af {recipe} out/10.{kind}")))
        };
        let [ours_s, theirs_s] = race(2, [&mut || time(ours(&format!("{flags} 10.{kind}"))), &mut theirs]);
        let [short_mb, long_mb] =
            [10, 100].map(|minutes| peak_memory_mb(ours(&format!("{flags} {minutes}.{kind}"))));
        println!(
            "{name:<18}{ours_s:>7.2} s{theirs_s:>8.2} s{:>9.1}x{short_mb:>8.1} MB{long_mb:>8.1} MB",
            theirs_s / ours_s
        );
    }
}
