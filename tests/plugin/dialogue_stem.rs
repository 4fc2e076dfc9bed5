//! One instance as another's dialogue stem. Tones stand in for speech.

use crate::{stereo_host, timeline_host};
use loudline_rig::assert_reads;
use loudline_rig::host::Host;
use loudline_rig::signal::{self, Audio, SILENT};
use serde_json::{Value, json};

/// Twenty seconds: a line at -27 LUFS from `start_s` for eight, and around it a tone at `around_lufs`.
fn scene(start_s: f64, around_lufs: f64) -> Audio {
    let around = |seconds| signal::steps(48_000, 997.0, &[(around_lufs, seconds)]);
    signal::stereo([around(start_s), signal::syllables(-27.0, 8.0), around(12.0 - start_s)].concat())
}

/// The mix and its stem. Every test's instances share a process, so each pair has an `id` of its own.
fn pair(id: &str, host: fn() -> Host) -> [Host; 2] {
    let [mut mix, mut stem] = [host(), host()];
    stem.configure(json!({"name": "DX", "stem_id": id}));
    mix.configure(json!({"dialogue_stem": {"id": id, "name": "DX"}}));
    mix.set("Spec", "Netflix");
    [mix, stem]
}

#[track_caller]
fn assert_passes(report: &Value) {
    assert_eq!(report["verdict"]["result"], "pass", "{report}");
    assert_reads(report, &[("dialogue_lufs", -27.0), ("dialogue_percent", 40.0)], 0.05);
}

#[track_caller]
fn assert_withheld(report: &Value, words: &str) {
    assert_eq!(report["verdict"]["result"], "not_assessed", "{report}");
    assert!(report["verdict"]["summary"].as_str().unwrap().contains(words), "{report}");
}

#[test]
fn the_stem_follows_replays_and_the_choice_is_saved() {
    let [mut mix, mut stem] = pair("replayed", timeline_host);
    for start_s in [2.0, 10.0] {
        stem.play_from(0.0, &scene(start_s, SILENT));
        mix.play_from(0.0, &scene(start_s, -12.0));
        assert_passes(&mix.report());
    }
    let states = [mix, stem].map(|mut host| host.plugin.save());
    let [mut stem, mut mix] = [stereo_host(), stereo_host()];
    mix.reopen(&states[0]);
    assert_withheld(&mix.report_after_reopening(20.0), "the dialogue stem “DX” is not in this project");
    stem.reopen(&states[1]);
    assert_passes(&mix.report_after_reopening(20.0));
}

#[test]
fn what_the_stem_has_not_played_is_named() {
    let [mut mix, mut stem] = pair("unplayed", timeline_host);
    mix.play_from(0.0, &scene(2.0, -12.0));
    assert_withheld(&mix.report(), "the dialogue stem “DX” was not played");
    stem.play_from(0.0, &signal::part(&scene(2.0, SILENT), 0..48_000 * 15));
    mix.play_from(0.0, &scene(2.0, -12.0));
    assert_withheld(&mix.report(), "“DX” was not played at 0:15.0–0:20.0");
}

#[test]
fn a_render_is_gated_by_a_stem_that_began_earlier_and_is_removed_first() {
    let [mut mix, mut stem] = pair("rendered", stereo_host);
    stem.play_from(57.0, &signal::tone(&[(SILENT, 3.0)]));
    stem.play(&scene(2.0, SILENT));
    mix.play_from(60.0, &scene(2.0, -12.0));
    assert_passes(&mix.report());
    drop(stem);
    assert_passes(&mix.report());
}

#[test]
fn a_copy_of_the_stems_track_is_told_apart_by_its_name_or_named() {
    let ([mut mix, mut stem], mut copy) = (pair("copied", timeline_host), timeline_host());
    stem.play_from(0.0, &scene(2.0, SILENT));
    copy.configure(json!({"name": "DX", "stem_id": "copied"}));
    mix.play_from(0.0, &scene(2.0, -12.0));
    assert_withheld(&mix.report(), "has a copy");
    copy.configure(json!({"name": "DX copy"}));
    mix.play_from(0.0, &scene(2.0, -12.0));
    assert_passes(&mix.report());
}

#[test]
fn samples_that_are_no_numbers_in_the_stem_are_named_until_they_are_replayed() {
    let ([mut mix, mut stem], mut broken) = (pair("broken", timeline_host), scene(2.0, SILENT));
    broken[1][48_000 * 4] = f32::INFINITY;
    stem.play_from(0.0, &broken);
    mix.play_from(0.0, &scene(2.0, -12.0));
    assert_withheld(&mix.report(), "“DX” has samples that are NaN, infinite");
    stem.play_from(0.0, &scene(2.0, SILENT));
    assert_passes(&mix.report());
}

#[test]
fn a_stem_whose_slices_lie_between_those_of_the_mix_is_refused_unless_on_the_timeline() {
    let render = |id: &str, host: fn() -> Host, early_s: f64| {
        let [mut mix, mut stem] = pair(id, host);
        stem.play_from(60.0 - early_s, &signal::tone(&[(SILENT, early_s)]));
        stem.play(&scene(2.04, SILENT));
        mix.play_from(60.0, &scene(2.04, -12.0));
        mix.report()
    };
    assert_withheld(&render("between", stereo_host, 0.051), "set both to Timeline");
    for report in [render("by position", timeline_host, 0.051), render("near", stereo_host, 0.109)] {
        assert_eq!(report["verdict"]["result"], "pass", "{report}");
        assert_reads(&report, &[("dialogue_lufs", -27.0)], 0.1);
    }
}

#[test]
fn a_stem_that_was_left_in_transport_follows_its_mix_into_timeline() {
    let [mut mix, mut stem] = pair("left behind", stereo_host);
    mix.set("Measure", "Timeline");
    mix.reactivate();
    for frames in [0..48_000 * 20, 48_000 * 12..48_000 * 16] {
        for (host, around_lufs) in [(&mut stem, SILENT), (&mut mix, -12.0)] {
            host.play_from(
                frames.start as f64 / 48e3,
                &signal::part(&scene(2.0, around_lufs), frames.clone()),
            );
            host.stop();
        }
    }
    assert_passes(&mix.report());
}
