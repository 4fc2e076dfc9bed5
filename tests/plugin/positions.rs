//! Hosts whose positions cannot be taken as they come.

use crate::{both_hosts, both_timeline_hosts, plant_over, result, stereo_host, summary, timeline_host};
use loudline_rig::host::Beats;
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_reads, reference};
use serde_json::json;

#[test]
fn positions_that_are_rounded_to_ticks_are_unbroken_play() {
    let song = signal::programme(4, 48_000, 10.0);
    let audio = signal::scaled(
        &song,
        signal::amplitude(-23.0 - reference::Loudness::of(&song, 48_000).integrated_lufs()),
    );
    for (ticks_per_beat, tempo_bpm, block_frames) in
        [(960, 120, 512), (480, 120, 512), (480, 67, 64), (96, 120, 512), (96, 93, 64), (24, 120, 256)]
    {
        for mode in ["Timeline", "Transport"] {
            for mut host in both_hosts() {
                host.set("Measure", mode);
                host.player.tick_frames = 48e3 * 60.0 / f64::from(tempo_bpm * ticks_per_beat);
                host.player.block_frames = block_frames;
                host.play(&signal::part(&audio, 0..200_123));
                host.stop();
                host.play(&signal::part(&audio, 200_123..480_000));
                let report = host.report();
                assert_reads(&report, &[("integrated_lufs", -23.0), ("duration_s", 10.0)], 0.01);
                assert_eq!((result(&report), &report["warnings"]), ("pass", &json!([])));
            }
        }
    }
}

#[test]
fn a_block_that_holds_the_wrap_of_a_loop_is_split_there() {
    let clean = tone(&[(-23.0, 8.0)]);
    let (mut over_at_start, mut over_past_end) = (clean.clone(), clean.clone());
    plant_over(&mut over_at_start, 96_100);
    plant_over(&mut over_past_end, 192_100);
    // The longest blocks run past the end by more than can be held back.
    for block_frames in [512, 7000, 60_000] {
        for (audio, over_s) in [(&over_at_start, 2.0), (&over_past_end, 4.0)] {
            for mut host in both_timeline_hosts() {
                host.play(if over_s == 4.0 { audio } else { &clean });
                host.stop();
                host.player.loop_s = Some(2.0..4.0);
                host.player.wraps_unsplit = true;
                host.player.block_frames = block_frames;
                let laps = [144_000..192_000, 96_000..192_000, 96_000..150_000];
                host.play_from(3.0, &signal::joined(&laps.map(|frames| signal::part(audio, frames))));
                let report = host.report();
                assert_reads(&report, &[("true_peak_at_s", over_s), ("duration_s", 8.0)], 0.0);
                assert_eq!(report["verdict"]["checks"][1]["times"].as_array().unwrap().len(), 1, "{report}");
            }
        }
    }
}

#[test]
fn a_host_that_states_a_loop_and_plays_through_its_end_is_followed() {
    let mut audio = tone(&[(-23.0, 6.0)]);
    plant_over(&mut audio, 192_100);
    for is_offline in [false, true] {
        for mut host in both_timeline_hosts() {
            host.set_offline(is_offline);
            host.player.loop_s = Some(2.0..4.0);
            host.player.block_frames = 700;
            host.play(&audio);
            let report = host.report();
            assert_reads(&report, &[("true_peak_at_s", 4.0), ("duration_s", 6.0)], 0.0);
            assert_eq!(report["gaps"], json!([]));
        }
    }
}

/// Plays from a beat, with a tempo for each two seconds.
fn play_in_beats(host: &mut loudline_rig::host::Host, mut position: f64, tempos_bpm: &[f64]) {
    for &tempo_bpm in tempos_bpm {
        host.player.beats = Some(Beats { position, tempo_bpm });
        host.play(&tone(&[(-23.0, 2.0)]));
        position += tempo_bpm / 30.0;
    }
}

#[test]
fn a_position_in_beats_is_followed_through_changes_of_tempo() {
    for mode in ["Transport", "Timeline"] {
        let mut host = stereo_host();
        host.set("Measure", mode);
        play_in_beats(&mut host, 0.0, &[120.0, 60.0, 180.0]);
        host.stop();
        play_in_beats(&mut host, 12.0, &[90.0]);
        let report = host.report();
        assert_eq!((result(&report), &report["host_span"]), ("pass", &json!({"start_s": 0.0, "end_s": 8.0})));
    }
}

#[test]
fn a_replay_in_beats_is_filed_while_the_tempo_is_steady_and_otherwise_its_place_is_unknown() {
    let mut host = timeline_host();
    play_in_beats(&mut host, 0.0, &[120.0, 120.0]);
    play_in_beats(&mut host, 4.0, &[120.0]);
    assert_eq!(result(&host.report()), "pass");
    assert_reads(&host.report(), &[("duration_s", 4.0)], 0.0);

    let (mut host, mut reopened) = (timeline_host(), timeline_host());
    play_in_beats(&mut host, 0.0, &[120.0, 60.0]);
    play_in_beats(&mut host, 0.0, &[120.0, 60.0]);
    assert_eq!(result(&host.report()), "pass");
    reopened.reopen(&host.plugin.save());
    for host in [&mut host, &mut reopened] {
        play_in_beats(host, 4.0, &[60.0]);
        assert!(summary(&host.report()).contains("places are unknown"));
    }
}
