//! The command against ffmpeg, by wall time, with the files in the page cache.

use crate::{RATE_HZ, peak_memory_mb, race, song, timed};
use loudline_rig::wav;
use std::process::{Command, Stdio};

pub fn run() {
    let (folder, minute) = (tempfile::tempdir().unwrap(), wav::integers(&song(), 3));
    for (name, minutes) in [("1.wav", 1), ("10.wav", 10), ("10b.wav", 10), ("100.wav", 100)] {
        let file = wav::riff(&[
            wav::chunk(b"fmt ", &wav::format(1, 2, RATE_HZ, 24)),
            wav::chunk(b"data", &minute.repeat(minutes)),
        ]);
        std::fs::write(folder.path().join(name), file).unwrap();
        std::fs::File::open(folder.path().join(name)).and_then(|file| file.sync_all()).unwrap();
    }
    let time = |program: &str, arguments: &str| {
        let mut command = Command::new(program);
        command
            .current_dir(&folder)
            .args(arguments.split(' '))
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        timed(|| assert!(command.status().unwrap_or_else(|error| panic!("{program}: {error}")).success()))
    };
    let ours = |arguments: &str| time(env!("CARGO_BIN_EXE_loudline"), arguments);
    let side_by_side = || {
        std::thread::scope(|scope| {
            ["10.wav", "10b.wav"].into_iter().for_each(|file| _ = scope.spawn(move || ours(file)))
        })
    };
    let mut together = || ours("--jobs 2 10.wav 10b.wav");
    let [one, two, apart] = race(30, [&mut || ours("10.wav"), &mut together, &mut || timed(side_by_side)]);
    let [short, middle, long] =
        race(7, [&mut || ours("1.wav"), &mut || ours("10.wav"), &mut || ours("100.wav")]);
    if Command::new("ffmpeg").arg("-version").output().is_ok() {
        let [ffmpeg] = race(
            3,
            [&mut || time("ffmpeg", "-nostats -i 10.wav -af ebur128=peak=true:framelog=verbose -f null -")],
        );
        println!("10 minutes against ffmpeg    {:.1}x ({one:.3} s against {ffmpeg:.2} s)", ffmpeg / one);
    } else {
        println!("10 minutes take {one:.3} s; ffmpeg is not installed, so there is no ratio");
    }
    println!(
        "Two files on two cores       {:.2}x the throughput; two processes get {:.2}x",
        2.0 * one / two,
        2.0 * one / apart
    );
    println!(
        "Ten times the length         {:.1}x the time from 1 minute, {:.1}x from 10",
        middle / short,
        long / middle
    );
    let mut long = Command::new(env!("CARGO_BIN_EXE_loudline"));
    long.arg(folder.path().join("100.wav")).stdout(Stdio::null());
    println!("Memory for 100 minutes       {:.1} MB", peak_memory_mb(long));
}
