//! Dialogue gating with real speech, from the folder that `LOUDLINE_CORPUS` names.

use crate::{stereo_host, timeline_host};
use loudline_meter::internal::decode;
use loudline_rig::signal::{self, Audio};
use loudline_rig::{assert_reads, reference, wav};
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

const SPEECH_S: std::ops::Range<f64> = 6.0..18.0;

/// Twelve seconds of reading at `lufs`, between six of music 10 LU louder on each side.
fn scene(lufs: f64) -> Audio {
    let corpus = PathBuf::from(std::env::var_os("LOUDLINE_CORPUS").expect("LOUDLINE_CORPUS is not set"));
    let read = |name: &str, from_s: usize, seconds: usize, lufs: f64| {
        let (audio, rate_hz) = decode(&corpus.join(name)).unwrap();
        let audio = signal::resampled(&audio, rate_hz, 48_000);
        let audio = signal::stereo(audio[0][from_s * 48_000..][..seconds * 48_000].to_vec());
        let power = reference::Loudness::of(&audio, 48_000).power(0.0, seconds as f64).unwrap();
        signal::scaled(&audio, signal::amplitude(lufs - reference::lufs(power))).remove(0)
    };
    let (music, pause) = (read("real/music_sugar_plum_fairy.ogg", 40, 5, lufs + 10.0), vec![0.0; 48_000]);
    let speech = read("real/speech_198-209-0000.ogg", 0, 12, lufs);
    signal::stereo([&music[..], &pause, &speech, &pause, &music].concat())
}

fn same_dialogue(report: &Value, gain_db: f64) -> [(&'static str, f64); 3] {
    [("dialogue_lufs", gain_db), ("dialogue_percent", 0.0), ("dialogue_range_lu", 0.0)]
        .map(|(field, shift)| (field, report[field].as_f64().unwrap() + shift))
}

#[test]
#[ignore = "needs LOUDLINE_CORPUS"]
fn netflix_judges_the_speech_and_a_gain_moves_no_decision() {
    let [on_target, loud] = [-27.0, -7.0].map(|lufs| {
        let mut host = stereo_host();
        host.set("Spec", "Netflix");
        host.reactivate();
        host.play(&scene(lufs));
        host.report()
    });
    assert_eq!([&on_target, &loud].map(|report| &report["verdict"]["result"]), ["pass", "fail"]);
    assert_reads(&on_target, &[("dialogue_percent", 50.0)], 10.0);
    assert_reads(&loud, &same_dialogue(&on_target, 20.0), 0.05);
}

#[test]
#[ignore = "needs LOUDLINE_CORPUS"]
fn the_plugin_and_the_command_hear_the_same_dialogue() {
    let (mut host, audio) = (stereo_host(), scene(-24.0));
    host.set("Dialogue", "On");
    host.reactivate();
    host.play(&audio);
    let (report, file) = (host.report(), host.folder.path().join("scene.wav"));
    std::fs::write(&file, wav::float_file(&audio, 48_000)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_loudline"));
    let output = command.args(["--json", "--spec", "atsc-a85-long"]).arg(file).output().unwrap();
    let of_command: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(of_command["verdict"]["result"], "pass");
    assert_reads(&report, &same_dialogue(&of_command, 0.0), 0.01);
}

#[test]
#[ignore = "needs LOUDLINE_CORPUS"]
fn dialogue_follows_a_replay_and_is_saved() {
    let mut host = timeline_host();
    host.set("Dialogue", "On");
    host.reactivate();
    host.play_from(0.0, &scene(-27.0));
    let straight = host.report();
    let [from, to] = [SPEECH_S.start - 0.5, SPEECH_S.end + 0.5].map(|s| (s * 48e3) as usize);
    // The detector remembers what came before, so only two replays from one place are heard alike.
    let [first, replayed] = [-27.0, -33.0].map(|lufs| {
        host.play_from(SPEECH_S.start - 0.5, &signal::part(&scene(lufs), from..to));
        host.report()
    });
    assert_reads(&replayed, &same_dialogue(&first, -6.0)[..1], 0.1);
    let [least, most] = ["min", "max"].map(|end| straight["dialogue_span_lufs"][end].as_f64().unwrap());
    assert!((least..=most).contains(&first["dialogue_lufs"].as_f64().unwrap()), "{first}");

    let mut reopened = stereo_host();
    reopened.reopen(&host.plugin.save());
    assert_reads(&reopened.report_after_reopening(24.0), &same_dialogue(&replayed, 0.0), 0.02);
    reopened.play_from(SPEECH_S.start - 0.5, &signal::tone(&[(-27.0, 13.0)]));
    assert_reads(&reopened.report(), &[("dialogue_percent", 0.0)], 0.0);
}
