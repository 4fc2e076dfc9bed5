//! The limiter beside ffmpeg's, on real recordings that need about 3 dB of it to reach a target.

use crate::{RATE_HZ, recording};
use loudline_meter::internal::decode;
use loudline_meter::{Layout, Meter};
use loudline_rig::signal::{self, Audio};
use loudline_rig::{reference, wav};
use std::process::{Command, Stdio};

const CEILING_DBTP: f64 = -1.0;
const LIMITING_DB: f64 = 3.0;

fn lufs(audio: &Audio) -> f64 {
    let mut meter = Meter::new(RATE_HZ, Layout::for_channel_count(audio.len()).unwrap()).unwrap();
    meter.process(audio).unwrap();
    meter.final_readings().integrated_lufs.unwrap()
}

fn true_peak_dbtp(audio: &Audio) -> f64 {
    audio.iter().map(|channel| reference::true_peak_dbtp(channel)).fold(f64::MIN, f64::max)
}

/// Returns what a gain that moves in a straight line through each 10 ms cannot explain, in dB of the output.
fn distortion_db(input: &Audio, output: &Audio) -> f64 {
    let (mut residue, mut power) = (0.0, 0.0);
    for (input, output) in input.iter().zip(output) {
        for (input, output) in input.chunks_exact(480).zip(output.chunks_exact(480)) {
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let [steady, mut rest] = [input, output]
                .map(|samples| Vec::from_iter(samples.iter().map(|&sample| f64::from(sample))));
            let mut ramp = Vec::from_iter((0_u32..).zip(&steady).map(|(n, sample)| sample * f64::from(n)));
            let take_out = |from: &mut [f64], part: &[f64]| {
                let share = dot(from, part) / dot(part, part).max(1e-30);
                from.iter_mut().zip(part).for_each(|(sample, part)| *sample -= share * part);
            };
            power += dot(&rest, &rest);
            take_out(&mut ramp, &steady);
            take_out(&mut rest, &steady);
            take_out(&mut rest, &ramp);
            residue += dot(&rest, &rest);
        }
    }
    10.0 * (residue / power).log10()
}

pub fn run() {
    println!("{:<30}{:<11}{:>14}{:>16}{:>16}", "", "", "Off target, LU", "Overshoot, dB", "Distortion, dB");
    for name in ["speech_198-209-0000.ogg", "song_lets_go_fishin.ogg", "music_sugar_plum_fairy.ogg"] {
        let (folder, recording) = (tempfile::tempdir().unwrap(), recording(&format!("real/{name}")));
        let input = signal::scaled(&recording, signal::amplitude(-6.0));
        let gain_db = CEILING_DBTP + LIMITING_DB - true_peak_dbtp(&input);
        let target_lufs = (lufs(&input) + gain_db).round();
        std::fs::write(folder.path().join("in.wav"), wav::float_file(&input, RATE_HZ)).unwrap();
        let spec =
            format!("target_lufs = {target_lufs}\ntolerance_lu = 0.2\nmax_true_peak_dbtp = {CEILING_DBTP}");
        std::fs::write(folder.path().join("s.toml"), spec).unwrap();
        let ffmpeg = |filter: String| {
            format!("-v error -i in.wav -af {filter} -ar {RATE_HZ} -c:a pcm_f32le -y out/in.wav")
        };
        let alimiter = format!(
            "volume={}dB,alimiter=limit={}:level=0:latency=1",
            target_lufs - lufs(&input),
            signal::amplitude(CEILING_DBTP)
        );
        for (title, program, arguments) in [
            (
                "Loudline",
                env!("CARGO_BIN_EXE_loudline"),
                "--spec s.toml --normalize out --limit=6 in.wav".to_owned(),
            ),
            ("alimiter", "ffmpeg", ffmpeg(alimiter)),
            ("loudnorm", "ffmpeg", ffmpeg(format!("loudnorm=I={target_lufs}:TP={CEILING_DBTP}:LRA=50"))),
        ] {
            let status = Command::new(program)
                .current_dir(&folder)
                .args(arguments.split(' '))
                .stdout(Stdio::null())
                .status();
            assert!(status.is_ok_and(|status| status.success()), "{program} {arguments}");
            let (output, _) = decode(&folder.path().join("out/in.wav")).unwrap();
            let (off_lu, overshoot_db) =
                (lufs(&output) - target_lufs, true_peak_dbtp(&output) - CEILING_DBTP);
            println!(
                "{name:<30}{title:<11}{off_lu:>+14.2}{overshoot_db:>+16.2}{:>16.1}",
                distortion_db(&input, &output)
            );
        }
    }
}
