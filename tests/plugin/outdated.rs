//! A replay that differs up to its edges marks the rest of the timeline.

use crate::{summary, timeline_host};
use loudline_rig::host::Host;
use loudline_rig::signal::{self, Audio};
use serde_json::{Value, json};
use std::ops::Range;

fn replay(host: &mut Host, audio: &Audio, seconds: Range<usize>) {
    host.play_from(seconds.start as f64, &signal::part(audio, seconds.start * 48_000..seconds.end * 48_000));
    host.stop();
}

fn outdated(report: &Value) -> Vec<[f64; 2]> {
    let findings = report["findings"].as_array().unwrap();
    let Some(finding) = findings.iter().find(|finding| finding["kind"] == "outdated") else {
        return Vec::new();
    };
    assert_eq!(finding["effect"], "incomplete");
    let times = finding["times"].as_array().unwrap();
    times.iter().map(|time| ["start_s", "end_s"].map(|end| time[end].as_f64().unwrap())).collect()
}

fn played_song() -> (Host, Audio) {
    let (mut host, song) = (timeline_host(), signal::programme(4, 48_000, 40.0));
    replay(&mut host, &song, 0..40);
    (host, song)
}

fn with_gain_at(audio: &Audio, gain_db: f64, seconds: Range<usize>) -> Audio {
    let mut changed = audio.clone();
    for sample in
        changed.iter_mut().flat_map(|channel| &mut channel[seconds.start * 48_000..seconds.end * 48_000])
    {
        *sample *= signal::amplitude(gain_db) as f32;
    }
    changed
}

#[test]
fn a_moved_fader_marks_the_rest_until_that_is_played() {
    let (mut host, song) = played_song();
    let quieter = signal::scaled(&song, signal::amplitude(-1.7));
    replay(&mut host, &quieter, 15..25);
    assert_eq!(outdated(&host.report()), [[0.0, 15.0], [25.0, 40.0]]);

    let mut reopened = timeline_host();
    reopened.reopen(&host.plugin.save());
    replay(&mut reopened, &quieter, 0..15);
    assert_eq!(outdated(&reopened.report()), [[25.0, 40.0]]);
    reopened.configure(json!({"programme": [0, 250]}));
    assert!(outdated(&reopened.report()).is_empty());
    reopened.configure(json!({"programme": null}));
    replay(&mut reopened, &quieter, 22..40);
    assert!(outdated(&reopened.report()).is_empty());
}

#[test]
fn outdated_figures_get_no_pass() {
    let mut host = timeline_host();
    replay(&mut host, &signal::tone(&[(-23.0, 60.0)]), 0..60);
    replay(&mut host, &signal::tone(&[(-24.0, 60.0)]), 20..23);
    assert_eq!(
        summary(&host.report()),
        "Not assessed for EBU R 128: measured before a change that a replay shows: 0:00.0–0:20.0, 0:23.0–1:00.0; play that again"
    );
}

#[test]
fn a_fader_that_moves_in_a_loop_marks_both_sides() {
    let (mut host, song) = played_song();
    for lap in [with_gain_at(&song, -2.0, 18..40), with_gain_at(&song, -2.0, 0..40)] {
        host.play_from(10.0, &signal::part(&lap, 10 * 48_000..30 * 48_000));
    }
    assert_eq!(outdated(&host.report()), [[0.0, 10.0], [30.0, 40.0]]);
}

#[test]
fn a_scene_that_is_fixed_and_replayed_whole_raises_nothing() {
    let (mut host, song) = played_song();
    replay(&mut host, &with_gain_at(&song, -4.0, 15..25), 14..26);
    assert!(outdated(&host.report()).is_empty());
}

#[test]
fn a_scene_that_is_replayed_in_two_parts_is_marked_only_between_them() {
    let (mut host, song) = played_song();
    let fixed = with_gain_at(&song, -4.0, 10..25);
    replay(&mut host, &fixed, 9..18);
    assert_eq!(outdated(&host.report()), [[18.0, 40.0]]);
    replay(&mut host, &fixed, 17..27);
    assert!(outdated(&host.report()).is_empty());
}

#[test]
fn what_was_never_played_is_not_marked() {
    let (mut host, song) = (timeline_host(), signal::programme(4, 48_000, 40.0));
    replay(&mut host, &song, 0..20);
    replay(&mut host, &song, 30..40);
    replay(&mut host, &signal::scaled(&song, 0.5), 0..10);
    assert_eq!(outdated(&host.report()), [[10.0, 20.0], [30.0, 40.0]]);
}
