//! `--dialogue-stem`. Tones stand in for speech, which no detector would take them for.

use crate::{Folder, assert_withheld};
use loudline_rig::assert_reads;
use loudline_rig::signal::{self, Audio, SILENT};
use serde_json::json;

const FLAGS: &str = "--spec netflix --dialogue-stem stem.wav";

/// Two lines of 8 s at -27 LUFS, each after `lead_s` of silence, and 5 s more at the end.
fn voice(lead_s: f64) -> Vec<f32> {
    let silence = |seconds| signal::steps(48_000, 997.0, &[(SILENT, seconds)]);
    let line = signal::syllables(-27.0, 8.0);
    [silence(lead_s), line.clone(), silence(lead_s), line, silence(5.0)].concat()
}

/// At 1100 Hz, which K-weighting lifts by 0.2 dB more than 997 Hz.
fn mix(voice: &[f32], music: &[(f64, f64)]) -> Audio {
    let music: Vec<_> = music.iter().map(|&(lufs, seconds)| (lufs - 0.2, seconds)).collect();
    let music = signal::steps(48_000, 1100.0, &music).into_iter().chain(std::iter::repeat(0.0));
    signal::stereo(voice.iter().zip(music).map(|(voice, music)| voice + music).collect())
}

/// Cues 15 LU over the lines, which touch them in the middle of a slice.
fn film() -> Folder {
    let (folder, voice) = (Folder::new(), voice(3.037));
    let cues = [(-12.0, 3.037), (SILENT, 8.0), (-12.0, 3.037), (SILENT, 8.0), (-12.0, 5.0)];
    folder.wav("mix.wav", &mix(&voice, &cues)).wav("stem.wav", &signal::stereo(voice));
    folder
}

#[test]
fn the_stem_gives_the_places_and_the_mix_the_loudness() {
    let folder = film();
    // In stereo as it was mixed, and in mono 20 dB down over room tone.
    let room = signal::noise(1, 2_000_000).into_iter().map(|x| x * 1e-4);
    let quiet = vec![voice(3.037).iter().zip(room).map(|(x, room)| x * 0.1 + room).collect()];
    folder.wav("quiet.wav", &quiet);
    for stem in ["stem.wav", "quiet.wav"] {
        let report = folder.json(&format!("--spec netflix --dialogue-stem {stem} mix.wav"));
        assert_reads(&report, &[("dialogue_lufs", -27.0)], 0.1);
        assert_reads(&report, &[("dialogue_percent", 100.0 * 16.0 / 27.074)], 1.5);
        assert_eq!(report["verdict"]["result"], "pass");
        assert_eq!([&report["dialogue_stem"], &report["dialogue_masked"]], [&json!(stem), &json!([])]);
        assert_eq!(report["dialogue_span_lufs"]["min"], report["dialogue_span_lufs"]["max"]);
    }
    assert_reads(&folder.json("--dialogue-stem stem.wav mix.wav"), &[("dialogue_lufs", -27.0)], 0.1);
}

#[test]
fn dialogue_less_than_4_lu_above_the_rest_is_placed() {
    let (folder, voice) = (Folder::new(), voice(3.0));
    folder.wav("mix.wav", &mix(&voice, &[(-33.0, 12.0), (-29.0, 15.0)]));
    folder.wav("stem.wav", &signal::stereo(voice));
    for range in ["", "--from 12.55"] {
        let report = folder.json(&format!("{FLAGS} {range} mix.wav"));
        let [place] = &report["dialogue_masked"].as_array().unwrap()[..] else { panic!("{report}") };
        assert_reads(place, &[("start_s", 14.0), ("end_s", 22.0)], 0.11);
    }
    // The second line alone: -27 and -29 LUFS together.
    assert_reads(&folder.json(&format!("{FLAGS} --from 12.55 mix.wav")), &[("dialogue_lufs", -24.88)], 0.1);
    let run = folder.run(&format!("{FLAGS} --html page.html mix.wav"));
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    for told in [run.out, page] {
        assert!(told.contains("less than 4 LU above the rest at 0:14.0–0:22.0"), "{told}");
    }
}

#[test]
fn a_stem_that_is_not_this_mixs_is_named_and_nothing_passes_on_it() {
    let (folder, right) = (film(), voice(3.037));
    let late = [&[0.0; 9600][..], &right[..right.len() - 9600]].concat();
    let mut broken = right.clone();
    broken[48_000 * 5..48_000 * 8].fill(f32::NAN);
    for (stem, words) in [
        (
            right[..48_000 * 20].to_vec(),
            "“stem.wav” is of another length than the mix: 0:20.0 against 0:27.0",
        ),
        ([&right[..], &[0.0; 48_000]].concat(), "another length"),
        (late, "not in time"),
        (broken, "“stem.wav” has samples that are NaN"),
        (vec![0.0; right.len()], "is silent"),
    ] {
        folder.wav("stem.wav", &signal::stereo(stem));
        assert_withheld(&folder.json(&format!("{FLAGS} mix.wav")), words);
    }
}

#[test]
fn a_stem_that_cannot_be_read_is_refused_and_none_is_written_over() {
    let folder = film();
    folder
        .run("--dialogue-stem gone.wav mix.wav")
        .assert_refused("the dialogue stem “gone.wav” cannot be measured");
    folder.run(&format!("{FLAGS} --csv stem.wav mix.wav")).assert_refused("which is an input");
}

#[test]
fn a_corrected_copy_is_gated_by_the_same_stem() {
    let (folder, voice) = (Folder::new(), voice(3.0));
    folder.wav("mix.wav", &signal::scaled(&signal::stereo(voice.clone()), 2.0)).wav("stem.wav", &vec![voice]);
    let report = folder.json(&format!("{FLAGS} --normalize out mix.wav"));
    assert_reads(&report["normalize"], &[("gain_db", -6.02)], 0.1);
    assert_eq!(report["verdict"]["result"], "pass");
}

#[test]
fn a_stem_too_short_to_check_against_the_mix_is_said_to_be() {
    let (folder, line) = (film(), signal::stereo(signal::syllables(-27.0, 2.0)));
    assert_eq!(folder.json(&format!("{FLAGS} mix.wav"))["warnings"], json!([]));
    folder.wav("mix.wav", &line).wav("stem.wav", &line);
    let report = folder.json(&format!("{FLAGS} mix.wav"));
    assert!(report["warnings"][0].as_str().unwrap().contains("too little speech to check"), "{report}");
}
