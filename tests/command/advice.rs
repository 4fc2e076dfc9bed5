//! What Loudline advises must succeed when it is followed.

use super::delivery::with_peak;
use super::*;
use loudline_rig::{assert_near, assert_reads};
use proptest::prelude::*;

const RECORDINGS: [&str; 3] =
    ["speech_198-209-0000.ogg", "song_lets_go_fishin.ogg", "music_solo_trumpet.ogg"];
const FORMATS: [&str; 8] = [
    "a.wav",
    "-sample_fmt s16 a.flac",
    "-b:a 64k a.mp3",
    "-q:a 4 b.mp3",
    "-b:a 96k a.m4a",
    "-b:a 64k a.opus",
    "a.ogg",
    "-ar 48000 a.ac3",
];

fn between<'a>(text: &'a str, before: &str, after: char) -> Option<&'a str> {
    text.split_once(before)?.1.split(after).next()
}

/// Asks for a copy, and again with the `--limit` that a refusal advises. Returns true if it advised one.
#[track_caller]
fn follow_the_advice(folder: &Folder, arguments: &str) -> bool {
    _ = std::fs::remove_dir_all(folder.path("out"));
    let ask = |limit: &str| folder.run(&format!("--json --normalize out {limit} {arguments}"));
    let first = ask("");
    let advised = between(&first.out, "--limit=", ' ');
    let last = advised.map(|db| ask(&format!("--limit={db}")));
    let report = last.as_ref().unwrap_or(&first).only();
    if advised.is_none() && report["normalize"]["summary"].to_string().contains("LU under the target") {
        // No limiter would do, and the refusal says by how much.
        return false;
    }
    assert!(
        report["verdict"]["result"] == "pass" && report["normalize"]["written"] == true,
        "{arguments}: {report}"
    );
    let taken_db = report["normalize"]["limiter"]["max_reduction_db"].as_f64().unwrap_or(0.0);
    assert!(taken_db <= advised.map_or(0.0, |db| db.parse::<f64>().unwrap() + 0.06), "{arguments}: {report}");
    advised.is_some()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1, max_shrink_iters: 0, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    #[ignore = "needs ffmpeg and LOUDLINE_CORPUS"]
    fn the_limiting_that_is_advised_gives_a_copy_that_passes(start_s in 0.0..1.0_f64, over_db in 1.0..3.0_f64) {
        let real = Path::new(&std::env::var_os("LOUDLINE_CORPUS").unwrap()).join("real");
        let mut followed = 0;
        for recording in RECORDINGS {
            let folder = Folder::new();
            folder.write("r.ogg", std::fs::read(real.join(recording)).unwrap());
            folder.tool(&format!("ffmpeg -v error -ss {start_s} -i r.ogg -t 5 -ar 44100 -af volume=-6dB in.wav"));
            for format in FORMATS {
                let name = folder.ffmpeg(format);
                let target_lufs = -2.0 + over_db - folder.json(name)["peak_to_loudness_lu"].as_f64().unwrap();
                let arguments = format!("--target {target_lufs:.1} --true-peak -2 --keep-format {name}");
                followed += usize::from(follow_the_advice(&folder, &arguments));
            }
        }
        prop_assert!(followed >= RECORDINGS.len() * FORMATS.len() / 2, "{followed}");
    }
}

#[test]
fn the_limiter_stays_out_where_a_plain_gain_will_do() {
    let folder = holding(&with_peak(-30.0, -7.0));
    let report = folder.json("--spec atsc-a85 --normalize out --limit 6 in.wav");
    assert!(report["verdict"]["result"] == "pass" && report["normalize"]["limiter"].is_null(), "{report}");
    // The peak has 5 dB of room, of which 0.1 is left.
    let advice = folder.json("--spec atsc-a85 in.wav")["verdict"]["advice"].to_string();
    assert!(advice.contains("A gain of +4.9 dB") && advice.contains("with no limiter"), "{advice}");
}

#[test]
fn the_limiter_takes_only_what_the_tolerance_needs() {
    let report = holding(&with_peak(-30.0, -3.0)).json("--spec atsc-a85 --normalize out --limit=12 in.wav");
    assert_reads(&report, &[("integrated_lufs", -25.8), ("true_peak_dbtp", -2.1)], 0.04);
    assert_near(report["normalize"]["limiter"]["max_reduction_db"].as_f64(), -3.0 + 4.2 + 2.1, 0.1);
}

#[test]
fn a_loudness_that_no_limiter_reaches_is_named_with_its_distance() {
    // A sine at −6 dBTP is at −6 LUFS, however hard it is driven.
    let folder = holding(&tone());
    let run = folder.run("--target -3 --true-peak -6 --normalize out --limit=40 in.wav");
    assert!(run.code == 1 && !folder.path("out").exists());
    assert!(run.out.contains("of limiting, integrated loudness is 3.1 LU under the target"), "{}", run.out);
    assert!(run.out.contains("bring the loudest parts down") && !run.out.contains("--limit"));
}

#[test]
fn a_mix_that_is_far_too_loud_is_told_so_even_if_it_has_no_dialogue_to_go_by() {
    let folder = holding(&with_peak(-9.0, -0.1));
    let advice = folder.json("--spec aes77-speech in.wav")["verdict"]["advice"].clone();
    assert_eq!(advice, "It is about 9 LU too loud. Turn it down by that, and measure again.");
}
