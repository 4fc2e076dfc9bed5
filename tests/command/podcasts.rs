//! Speech that is uneven, and mono.

use crate::{Folder, holding};
use loudline_rig::assert_reads;
use loudline_rig::signal::{self, Audio, syllables};
use serde_json::Value;

fn uneven(report: &Value) -> Vec<&Value> {
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["kind"] == "uneven_speech")
        .collect()
}

/// A stem says where the speech is, so that no detector is needed.
fn with_stem(turns: &[(f64, f64)], spec: &str) -> Value {
    let speech = signal::stereo(turns.iter().flat_map(|&(lufs, seconds)| syllables(lufs, seconds)).collect());
    holding(&speech).json(&format!("--spec {spec} --dialogue-stem in.wav in.wav"))
}

fn recording(variable: &str, name: &str, lufs: f64) -> Audio {
    let path = std::path::Path::new(&std::env::var_os(variable).unwrap()).join(name);
    let decoded = loudline_meter::check::decode(path).unwrap();
    let audio =
        signal::stereo(signal::resampled(&decoded.channels, decoded.sample_rate_hz, 48_000).remove(0));
    let own_lufs = loudline_rig::reference::Loudness::of(&audio, 48_000).integrated_lufs();
    signal::scaled(&audio, signal::amplitude(lufs - own_lufs))
}

#[test]
fn a_quiet_or_a_loud_voice_is_placed_and_measured_and_withholds_no_pass() {
    let report = with_stem(&[(-16.0, 32.0), (-26.0, 14.0), (-16.0, 20.0)], "apple-podcasts");
    let [finding] = uneven(&report)[..] else { panic!("{report}") };
    assert_reads(&finding["times"][0], &[("start_s", 32.0), ("end_s", 46.0)], 0.3);
    assert!(finding["message"].as_str().unwrap().ends_with("is 10 LU quieter than the rest"));
    assert_eq!([&finding["effect"], &report["verdict"]["result"]], ["warning", "pass"]);

    for (turns, words) in [
        ([(-26.0, 20.0), (-16.0, 20.0)], "10 LU quieter"),
        ([(-26.0, 30.0), (-16.0, 15.0)], "10 LU louder"),
        ([(-19.0, 6.0), (-26.0, 60.0)], "7 LU louder"),
    ] {
        let report = with_stem(&turns, "netflix");
        let [finding] = uneven(&report)[..] else { panic!("{report}") };
        assert!(
            finding["effect"] == "note" && finding["message"].as_str().unwrap().contains(words),
            "{finding}"
        );
    }
    for turns in [[(-16.0, 20.0), (-21.0, 20.0), (-16.0, 20.0)], [(-16.0, 20.0), (-26.0, 3.0), (-16.0, 20.0)]]
    {
        assert_eq!(uneven(&with_stem(&turns, "apple-podcasts")), [&Value::Null; 0]);
    }
}

#[test]
#[ignore = "needs LOUDLINE_CORPUS and LOUDLINE_DIALOGUE"]
fn the_detector_finds_a_real_guest_and_loud_music_and_leaves_even_readings_alone() {
    let host = recording("LOUDLINE_DIALOGUE", "reading.ogg", -20.0);
    let guest = |lufs| recording("LOUDLINE_CORPUS", "real/speech_198-209-0000.ogg", lufs);
    let music = signal::part(&recording("LOUDLINE_DIALOGUE", "strings.ogg", -10.0), 0..8 * 48_000);
    let episode = |middle: Audio, spec: &str| {
        holding(&signal::joined(&[host.clone(), host.clone(), middle, host.clone()]))
            .json(&format!("--spec {spec} in.wav"))
    };
    let start_s = 2.0 * host[0].len() as f64 / 48e3;
    for spec in ["apple-podcasts", "aes77-speech", "acx"] {
        let report = episode(guest(-30.0), spec);
        let [finding] = uneven(&report)[..] else { panic!("{report}") };
        assert_reads(finding, &[("value", 10.0)], 1.0);
        assert_reads(&finding["times"][0], &[("start_s", start_s)], 1.0);
        assert!(uneven(&episode(guest(-22.0), spec)).is_empty());
    }
    assert!(uneven(&episode(guest(-30.0), "ebu-r128")).is_empty());
    assert!(uneven(&episode(music, "apple-podcasts"))[0]["message"].as_str().unwrap().starts_with("music"));
}

#[test]
fn a_mono_episode_that_fails_for_being_mono_is_told_so() {
    let folder = Folder::new();
    let stereo = signal::tone(&[(-16.0, 4.0)]);
    folder.wav("mono.wav", &vec![stereo[0].clone()]).wav("quiet.wav", &signal::scaled(&stereo, 0.7));
    let summary = |arguments: &str| {
        folder.json(&format!("--spec apple-podcasts {arguments}"))["verdict"]["summary"].to_string()
    };
    assert!(summary("mono.wav").contains("from two loudspeakers it would be −16.0 LUFS; give --dual-mono"));
    assert!(summary("--dual-mono mono.wav").contains("Passes") && !summary("quiet.wav").contains("mono"));
}
