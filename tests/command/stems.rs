//! `--stem`: whether the stems add up to the mix.

use crate::Folder;
use crate::faults::assert_lies_at;
use crate::places::bwf;
use loudline_rig::assert_near;
use loudline_rig::signal::{self, Audio, SILENT};
use serde_json::{Value, json};

const HOUR_FRAMES: u64 = 3600 * 48_000;

fn music() -> Audio {
    signal::tone(&[(-23.0, 5.0)])
}

/// Returns a tone at 400 Hz that sounds from 2 s to 4 s, 10 dB under the music.
fn effect() -> Audio {
    signal::stereo(signal::steps(48_000, 400.0, &[(SILENT, 2.0), (-33.0, 2.0), (SILENT, 1.0)]))
}

fn sum() -> Audio {
    let added = |(a, b): (&Vec<f32>, Vec<f32>)| a.iter().zip(b).map(|(a, b)| a + b).collect();
    music().iter().zip(effect()).map(added).collect()
}

fn session() -> Folder {
    let folder = Folder::new();
    folder.wav("mix.wav", &sum()).wav("mx.wav", &music()).wav("fx.wav", &effect());
    folder
}

fn stem_sum(folder: &Folder, arguments: &str) -> Value {
    let report = folder.json(arguments);
    let mut findings = report["findings"].as_array().unwrap().iter();
    findings.find(|finding| finding["kind"] == "stem_sum").cloned().unwrap_or_default()
}

#[test]
fn stems_that_add_up_raise_nothing_and_each_has_its_loudness() {
    let folder = session();
    folder.write("mix16.wav", loudline_rig::wav::integer_file(&sum(), 48_000, 16));
    for mix in ["mix.wav", "mix16.wav"] {
        assert_eq!(stem_sum(&folder, &format!("--stem mx.wav --stem fx.wav {mix}")), Value::Null);
    }
    let stems = &folder.json("--stem mx.wav --stem fx.wav mix.wav")["stems"];
    assert_eq!([&stems[0]["source"], &stems[1]["source"]], ["mx.wav", "fx.wav"]);
    assert_near(stems[0]["integrated_lufs"].as_f64(), -23.0, 0.02);
    assert!(folder.run("--stem mx.wav mix.wav").out.contains("Stem mx.wav: −23.0 LUFS"));
}

#[test]
fn a_stem_that_is_missing_late_or_at_another_level_leaves_a_residue_where_it_sounds() {
    let folder = session();
    let late = signal::joined(&[signal::stereo(vec![0.0; 48]), effect()]);
    folder.wav("late.wav", &late).wav("low.wav", &signal::scaled(&effect(), signal::amplitude(-1.0)));
    // The effect has 0.2 of the mix's 5.2 parts of energy. A millisecond is 0.4 of its cycle.
    let of_effect_db = 10.0 * (0.2_f64 / 5.2).log10();
    for (others, share) in [
        ("", 1.0),
        ("--stem late.wav", 2.0 * (0.4 * std::f64::consts::PI).sin()),
        ("--stem low.wav", 1.0 - signal::amplitude(-1.0)),
    ] {
        let finding = stem_sum(&folder, &format!("--stem mx.wav {others} mix.wav"));
        assert_eq!(finding["effect"], "warning", "{others}");
        assert_near(finding["value"].as_f64(), of_effect_db + 20.0 * f64::log10(share), 0.05);
        assert_near(finding["times"][0]["start_s"].as_f64(), 2.0, 0.1);
    }
    assert_lies_at(&stem_sum(&folder, "--from 1 --stem mx.wav mix.wav"), 2.0, 4.0);
}

#[test]
fn one_gain_on_the_whole_mix_is_a_note() {
    let folder = session();
    folder.wav("mix.wav", &signal::scaled(&sum(), signal::amplitude(-2.5)));
    let finding = stem_sum(&folder, "--stem mx.wav --stem fx.wav mix.wav");
    assert_eq!([&finding["effect"], &finding["value"]], [&json!("note"), &json!(-2.5)]);
}

#[test]
fn stems_are_lined_up_by_their_start_times_and_may_be_multi_mono() {
    let folder = Folder::new();
    let early = signal::joined(&[signal::stereo(vec![0.0; 1234]), music()]);
    let short = signal::part(&effect(), 96_000..192_000);
    folder.write("mix.wav", bwf(&sum(), HOUR_FRAMES)).write("mx.wav", bwf(&early, HOUR_FRAMES - 1234));
    folder.write("fx.wav", bwf(&short, HOUR_FRAMES + 96_000));
    assert_eq!(stem_sum(&folder, "--stem mx.wav --stem fx.wav mix.wav"), Value::Null);

    folder.wav("mx.L.wav", &vec![music().remove(0)]).wav("mx.R.wav", &vec![music().remove(1)]);
    let arguments = "--multi-mono --stem mx.L.wav --stem mx.R.wav --stem fx.wav mix.wav";
    assert_eq!(stem_sum(&folder, arguments), Value::Null);
    assert_near(folder.json(arguments)["stems"][0]["integrated_lufs"].as_f64(), -23.0, 0.02);
}

#[test]
fn a_stem_that_cannot_be_used_is_named_and_none_is_written_over() {
    let folder = session();
    folder.write("slow.wav", loudline_rig::wav::float_file(&music(), 44_100));
    folder.run("--stem gone.wav mix.wav").assert_refused("gone.wav");
    folder.run("--stem slow.wav mix.wav").assert_refused("is at 44100 Hz");
    folder.run("--stem mx.wav --csv mx.wav mix.wav").assert_refused("which is an input");
}

#[test]
fn the_reports_say_when_stems_add_up_and_warn_where_that_is_not_shown() {
    let folder = session();
    let run = folder.run("--html p.html --summary s.csv --junit j.xml --stem mx.wav --stem fx.wav mix.wav");
    for text in [run.out.into_bytes(), folder.read("p.html"), folder.read("s.csv"), folder.read("j.xml")] {
        assert!(String::from_utf8(text).unwrap().contains("stems add up to the mix"));
    }
    assert_eq!(folder.json("--stem mx.wav --stem fx.wav mix.wav")["stems_add_up"], true);
    let mut broken = effect();
    broken[0][100] = f32::NAN;
    folder.wav("long.wav", &signal::joined(&[effect(), effect()])).wav("broken.wav", &broken);
    folder.wav("faint.wav", &signal::scaled(&sum(), signal::amplitude(-50.0)));
    for stems in ["mx.wav --stem long.wav", "mx.wav --stem broken.wav", "faint.wav"] {
        let arguments = format!("--stem {stems} mix.wav");
        assert_eq!(stem_sum(&folder, &arguments)["effect"], "warning", "{stems}");
        assert_eq!(folder.json(&arguments)["stems_add_up"], false);
    }
}
