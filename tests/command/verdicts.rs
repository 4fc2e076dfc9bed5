//! Delivery specs.

use crate::{Folder, assert_warns, tone};
use loudline_rig::assert_reads;
use loudline_rig::signal::{self, Audio, SILENT};
use serde_json::Value;

fn judge(audio: &Audio, spec: &str) -> (Value, i32) {
    let run = Folder::new().wav("a.wav", audio).run(&format!("--json --spec {spec} a.wav"));
    (run.only()["verdict"].clone(), run.code)
}

/// A steady tone with a 1 ms peak at 3.25 s, too short to change its loudness much.
fn with_peak(lufs: f64, dbtp: f64) -> Audio {
    let mut audio = signal::tone(&[(lufs, 20.0)]);
    audio[0][156_000] = 0.0;
    let bump =
        |n: usize| (signal::amplitude(dbtp) * (std::f64::consts::PI * n as f64 / 12.0).sin().powi(2)) as f32;
    (0..40).for_each(|n| audio[0][155_986 + n] = n.checked_sub(14).filter(|&n| n < 12).map_or(0.0, bump));
    audio
}

#[test]
fn each_spec_passes_at_its_limits_and_fails_a_tenth_beyond() {
    let specs = [
        ("ebu-r128", -23.0, 0.2, -1.0),
        ("ebu-r128-live", -23.0, 1.0, -1.0),
        ("ebu-r128-s1", -23.0, 0.2, -1.0),
        ("atsc-a85", -24.0, 2.0, -2.0),
        ("arib-tr-b32", -24.0, 1.0, -1.0),
        ("op-59", -24.0, 1.0, -2.0),
        ("apple-podcasts", -16.0, 1.0, -1.0),
        ("aswg-home", -24.0, 2.0, -1.0),
        ("ASWG-Portable", -18.0, 2.0, -1.0),
    ];
    let listed = Folder::new().run("--list-specs").out;
    for (spec, target, tolerance, dbtp) in specs {
        assert!(listed.contains(&spec.to_lowercase()));
        for (beyond, result, code) in [(0.03, "pass", 0), (0.07, "fail", 1)] {
            let steady = |side: f64| signal::tone(&[(target + side * (tolerance + beyond), 3.5)]);
            for audio in [steady(1.0), steady(-1.0), with_peak(target, dbtp + beyond)] {
                let (verdict, exit) = judge(&audio, spec);
                assert_eq!((verdict["result"].as_str(), exit), (Some(result), code), "{verdict}");
            }
        }
    }
}

#[test]
fn a_check_gives_value_limit_margin_and_time() {
    let (verdict, _) = judge(&with_peak(-23.0, -0.6), "ebu-r128");
    let check = &verdict["checks"][1];
    assert_reads(check, &[("value", -0.6), ("max", -1.0), ("margin", -0.4)], 0.02);
    assert_eq!(check["times"].to_string(), r#"[{"end_s":3.3,"start_s":3.2}]"#);
    assert_eq!(verdict["summary"], "Fails EBU R 128: true peak is 0.4 dB over the −1.0 dBTP limit at 0:03.2");

    let (verdict, _) = judge(&signal::tone(&[(-24.0, 30.0), (-17.0, 3.0), (-24.0, 30.0)]), "ebu-r128-s1");
    assert_reads(&verdict["checks"][2], &[("value", -17.0), ("margin", -0.8)], 0.02);
    // A window is over once 80.2 % of it is loud.
    assert_reads(&verdict["checks"][2]["times"][0], &[("start_s", 29.41), ("end_s", 33.59)], 0.1);
}

#[test]
fn advice_says_when_the_gain_would_break_the_peak_limit() {
    for (dbtp, breaks) in [(-9.0, false), (-4.0, true)] {
        let (verdict, _) = judge(&with_peak(-29.0, dbtp), "ebu-r128");
        assert_reads(&verdict, &[("gain_to_target_db", 6.0)], 0.05);
        assert_eq!(
            (verdict["gain_breaks_peak_limit"].as_bool(), verdict["advice"].to_string().contains("limiting")),
            (Some(breaks), breaks)
        );
    }
}

#[test]
fn streaming_services_give_a_playback_gain_and_never_fail() {
    let cases = [
        ("spotify", -20.0, -5.0, 4.0),
        ("spotify", -8.0, 0.5, -6.0),
        ("youtube", -20.0, -5.0, 0.0),
        ("youtube", -10.0, -2.0, -4.0),
        ("apple-music", -10.0, -2.0, -6.0),
        ("deezer", -10.0, -2.0, -5.0),
    ];
    for (service, lufs, dbtp, gain_db) in cases {
        let (verdict, code) = judge(&with_peak(lufs, dbtp), service);
        assert_reads(&verdict, &[("playback_gain_db", gain_db)], 0.05);
        assert_eq!(
            (&verdict["result"], code, verdict["checks"][0]["result"] == "warning"),
            (&"normalised".into(), 0, dbtp > -1.0)
        );
    }
}

#[test]
fn what_cannot_be_measured_never_passes() {
    let mut broken = tone();
    broken[1][60_000] = f32::NAN;
    let cases = [
        (signal::tone(&[(SILENT, 5.0)]), "silent"),
        (signal::tone(&[(-23.0, 0.399)]), "too short"),
        (broken, "first at 0:01.2"),
        (vec![Vec::new(); 2], "no audio"),
    ];
    for (audio, words) in cases {
        for spec in ["ebu-r128", "spotify"] {
            let run = Folder::new().wav("a.wav", &audio).run(&format!("--json --spec {spec} a.wav"));
            assert_warns(&run.only(), words);
            assert_eq!((&run.only()["verdict"]["result"], run.code), (&"not_assessed".into(), 1));
        }
    }
    let (verdict, _) = judge(&signal::tone(&[(SILENT, 5.0)]), "ebu-r128");
    assert!(verdict["advice"].is_null() && verdict["gain_to_target_db"].is_null());
}

#[test]
fn with_no_speech_netflix_and_long_form_atsc_judge_the_programme() {
    let (verdict, code) = judge(&signal::tone(&[(-25.0, 5.0)]), "netflix");
    assert_eq!((verdict["target_lufs"].as_f64(), code), (Some(-24.0), 0));
    assert_eq!(judge(&signal::tone(&[(-27.0, 5.0)]), "netflix").0["result"], "fail");
    assert_eq!(judge(&signal::tone(&[(-24.0, 5.0)]), "atsc-a85-long").0["result"], "pass");
}

#[test]
fn a_spec_of_ones_own() {
    let folder = Folder::new();
    folder
        .wav("a.wav", &tone())
        .write("house.toml", "\u{feff}Target_LUFS = -22\r\ntolerance_lu = 1\r\n")
        .write("bad.toml", "target_lufs = -22\ntolerence_lu = 1");
    assert_eq!(folder.json("--spec house.toml a.wav")["verdict"]["summary"], "Passes house");
    folder.run("--spec bad.toml a.wav").assert_refused("bad.toml: line 2: unknown key \"tolerence_lu\"");
    folder.run("--spec ebu a.wav").assert_refused("ebu-r128");
}

#[test]
fn a_target_that_was_not_checked_never_passes() {
    let folder = Folder::new();
    folder
        .write("loose.toml", "target_lufs = -23\nmax_true_peak_dbtp = -1")
        .wav("loud.wav", &signal::tone(&[(-10.0, 5.0)]))
        .wav("peaky.wav", &with_peak(-23.0, 0.0));
    let verdict = &folder.json("--spec loose.toml loud.wav")["verdict"];
    assert_eq!(verdict["result"], "not_assessed");
    assert_reads(verdict, &[("gain_to_target_db", -13.0)], 0.02);
    assert_eq!(folder.json("--spec loose.toml peaky.wav")["verdict"]["result"], "fail");
}
