//! The specs beyond a target and a tolerance, and several at once.

use super::*;
use loudline_rig::{assert_near, assert_reads};

fn result(report: &Value) -> &str {
    report["verdict"]["result"].as_str().unwrap()
}

/// Twenty seconds at `lufs`, with one pulse at 3 s that peaks at `peak_dbfs` and adds little loudness.
pub fn with_peak(lufs: f64, peak_dbfs: f64) -> Audio {
    let mut audio = signal::tone(&[(lufs, 20.0)]);
    for channel in &mut audio {
        channel[144_000..144_480].fill(0.0);
        for (n, sample) in channel[144_216..144_264].iter_mut().enumerate() {
            *sample = (signal::amplitude(peak_dbfs) * (n as f64 * std::f64::consts::PI / 48.0).sin().powi(2))
                as f32;
        }
    }
    audio
}

#[test]
fn a_minimum_or_a_maximum_stands_for_a_tolerance() {
    for (spec, lufs, expected) in [
        ("ebu-r128-s2", -20.0, "pass"),
        ("ebu-r128-s2", -20.1, "fail"),
        ("ebu-r128-s2", -15.9, "fail"),
        ("aes77-music", -40.0, "pass"),
        ("aes77-music", -15.8, "pass"),
        ("aes77-music", -15.7, "fail"),
        ("france-adverts", -22.9, "fail"),
        ("atmos-music", -18.0, "pass"),
        ("atsc-a85-long", -24.0, "pass"),
        ("hbo-max", -25.0, "pass"),
        ("hbo-max", -27.0, "fail"),
        ("disney-surround", -24.4, "pass"),
        ("disney-surround", -27.0, "fail"),
        ("amazon-studios", -27.0, "not_assessed"),
    ] {
        let report = holding(&signal::tone(&[(lufs, 5.0)])).json(&format!("--spec {spec} in.wav"));
        assert_eq!(result(&report), expected, "{spec} at {lufs}");
        let names_dolby = report["verdict"]["summary"].as_str().unwrap().contains("Dolby");
        assert_eq!(names_dolby, matches!(spec, "disney-surround" | "amazon-studios"));
    }
}

#[test]
fn advice_warns_and_does_not_fail() {
    let master = loudline_rig::wav::integer_file(&with_peak(-23.0, -2.0), 48_000, 24);
    let run = Folder::new().write("in.wav", master).run("--json --spec uk-dpp in.wav");
    let report = run.only();
    assert_eq!((run.code, result(&report)), (0, "pass"));
    let checks = report["verdict"]["checks"].as_array().unwrap();
    let warned: Vec<_> = checks.iter().filter(|check| check["result"] == "warning").collect();
    assert_eq!((warned.len(), &warned[0]["max"]), (1, &Value::from(-3.0)));
}

#[test]
fn a_spec_can_ask_for_a_rate_and_a_width() {
    let folder = holding(&tone());
    for (spec, expected) in [
        ("sample_rate_hz = [44100, 48000]\nchannels = 2", "pass"),
        ("sample_rate_hz = [44100, 96000]", "fail"),
        ("channels = 6", "fail"),
    ] {
        assert_eq!(result(&folder.write("s.toml", spec).json("--spec s.toml in.wav")), expected, "{spec}");
    }
}

#[test]
fn the_format_is_reported_and_is_advice_in_a_built_in_spec_and_a_limit_in_a_house_spec() {
    let folder = Folder::new();
    folder.write("in.wav", loudline_rig::wav::integer_file(&tone(), 48_000, 16));
    let report = folder.json("--spec uk-dpp in.wav");
    let format = &report["format"];
    assert_eq!(
        serde_json::json!([
            format["container"],
            format["codec"],
            format["bit_depth"],
            format["bit_rate_kbps"].as_f64()
        ]),
        serde_json::json!(["wav", "pcm", 16, 1536.0])
    );
    assert!(report["verdict"]["summary"].as_str().unwrap().contains("not the advised 24 bits"));
    for (keys, expected) in [
        ("Codec = \" PCM\"\nbit_depth = [16, 24]", "pass"),
        ("bit_depth = 24", "fail"),
        ("codec = \"mp3\"", "fail"),
        ("min_bit_rate_kbps = 2000", "fail"),
        ("max_duration_s = 4.9", "fail"),
    ] {
        folder.write("s.toml", format!("version = 3\nextends = \"ebu-r128\"\n{keys}"));
        assert_eq!(result(&folder.json("--spec s.toml in.wav")), expected, "{keys}");
    }
}

#[test]
fn a_spec_extends_a_file_beside_it_and_a_circle_is_refused() {
    let folder = holding(&tone());
    folder.write("house/base.toml", "version = 3\ntarget_lufs = -24\ntolerance_lu = 0.5");
    folder.write("house/wide.toml", "version = 3\nextends = \"base.toml\"\ntolerance_lu = 2");
    let results = ["base", "wide"].map(|name| folder.run(&format!("--spec house/{name}.toml in.wav")).code);
    assert_eq!(results, [1, 0]);
    folder.write("house/base.toml", "version = 3\nextends = \"wide.toml\"");
    folder.run("--spec house/wide.toml in.wav").assert_refused("circle");
}

#[test]
fn each_service_does_what_it_is_known_to() {
    let gains = |report: &Value| -> Vec<f64> {
        report["verdicts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|verdict| verdict["playback_gain_db"].as_f64().unwrap())
            .collect()
    };
    let folder = holding(&with_peak(-20.0, -4.0));
    folder.wav("loud.wav", &signal::tone(&[(-10.0, 20.0)]));
    // Spotify, Apple Music, YouTube, Tidal, Amazon Music, Deezer and SoundCloud.
    for (file, expected) in [
        ("in.wav", [3.0, 3.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
        ("loud.wav", [-4.0, -6.0, -4.0, -4.0, -4.0, -5.0, -4.0]),
    ] {
        let found = gains(&folder.json(&format!("--spec streaming {file}")));
        assert_eq!(found.len(), 7);
        found.into_iter().zip(expected).for_each(|(gain, expected)| assert_near(gain, expected, 0.05));
    }
    let table = folder.run("--spec streaming loud.wav").out;
    assert!(table.lines().any(|line| line.split_whitespace().eq(["Deezer", "−5.0", "−15.0"])), "{table}");

    let album = folder.run("--json --album --spec streaming in.wav loud.wav").reports().remove(2);
    let by_album: Vec<_> =
        album["verdicts"].as_array().unwrap().iter().map(|verdict| verdict["by_album"] == true).collect();
    assert_eq!(by_album, [true, true, false, true, false, false, false]);
    assert_near(gains(&album)[3], -4.0, 0.05);

    for (lufs, advised_dbtp) in [(-13.0, -2.0), (-15.0, -1.0)] {
        let report = holding(&with_peak(lufs, -1.5)).json("--spec spotify in.wav");
        assert_eq!(report["verdict"]["checks"][0]["max"], advised_dbtp);
    }
}

#[test]
fn with_several_specs_the_first_is_the_verdict_and_the_worst_is_the_status() {
    let run = holding(&tone()).run("--json --spec ebu-r128 --spec apple-podcasts in.wav");
    let report = run.only();
    assert_eq!(
        (run.code, result(&report), &report["verdicts"][1]["result"]),
        (1, "pass", &Value::from("fail"))
    );
    assert!(report.get("leq_m_db").is_none() && report.get("rms_dbfs").is_none());
}

#[test]
fn leq_m_weighs_by_frequency_and_by_channel() {
    for (hz, channel, expected_db) in [(2e3, 0, 85.0), (1e3, 2, 79.4), (2e3, 4, 82.0), (2e3, 3, 95.0)] {
        let sine = signal::steps(48_000, hz, &[(-20.0, 5.0)]);
        let report = holding(&signal::in_channel(&sine, channel, 6)).json("--spec sawa in.wav");
        assert_reads(&report, &[("leq_m_db", expected_db)], 0.06);
    }
    // It is ungated, so as much silence again takes 3 dB off.
    let half = signal::steps(48_000, 2e3, &[(-20.0, 5.0), (-300.0, 5.0)]);
    let report = holding(&vec![half]).json("--spec tasa --spec sawa in.wav");
    assert_reads(&report, &[("leq_m_db", 81.99)], 0.02);
    assert_eq!(report["verdicts"][1]["result"], "pass");
}

#[test]
fn an_audiobook_needs_real_room_tone() {
    // A sine's RMS is 3.01 dB under its peak.
    let chapter = |levels: &[(f64, f64)]| {
        holding(&vec![signal::steps(48_000, 200.0, levels)]).json("--spec acx in.wav")
    };
    let good = chapter(&[(-62.0, 1.0), (-15.0, 7.0), (-62.0, 2.0)]);
    let expected = [
        ("rms_dbfs", -19.56),
        ("noise_floor_dbfs", -65.01),
        ("head_room_tone_s", 1.0),
        ("tail_room_tone_s", 2.0),
    ];
    assert_reads(&good, &expected, 0.02);
    assert_eq!(result(&good), "pass");

    let padded = chapter(&[(-300.0, 1.05), (-50.0, 1.0), (-15.0, 7.0), (-300.0, 2.0)]);
    assert_reads(&padded, &[("noise_floor_dbfs", -53.01), ("tail_room_tone_s", 0.0)], 0.02);
    assert_eq!(result(&padded), "fail");
    assert_eq!(result(&chapter(&[(-95.0, 1.0), (-15.0, 7.0), (-95.0, 2.0)])), "not_assessed");
}
