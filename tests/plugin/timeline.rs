//! The timeline mode.

use crate::{assert_measures, stereo_host, timeline_host};
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_reads, reference};
use serde_json::json;

#[test]
fn a_replayed_stretch_replaces_its_old_values() {
    let mut host = timeline_host();
    host.play_from(0.0, &tone(&[(-20.0, 20.0)]));
    host.stop();
    host.play_from(10.0, &tone(&[(-26.0, 10.0)]));
    assert_measures(&host.report(), -22.04, 20.0);
}

#[test]
fn the_channels_keep_their_peaks_until_a_replay_takes_those_away() {
    let mut host = timeline_host();
    host.play_from(0.0, &tone(&[(-20.0, 4.0), (-10.0, 1.0), (-20.0, 1.0)]));
    host.play_from(0.0, &tone(&[(-26.0, 3.0)]));
    assert_reads(&host.report()["channel_peaks"][1], &[("sample_peak_dbfs", -10.0)], 0.01);
    host.play_from(3.5, &tone(&[(-26.0, 2.0)]));
    assert_eq!(host.report()["channel_peaks"], json!(null));
}

#[test]
fn a_peak_that_was_fixed_disappears_from_every_maximum() {
    // The fault rings into the slices beside it. Replays reach those exactly, in part, and with room to spare.
    for (from_s, to_s) in [(9.9, 10.6), (9.93, 10.62), (5.01, 17.77)] {
        let mut host = timeline_host();
        host.play_from(0.0, &tone(&[(-23.0, 10.0), (0.0, 0.5), (-23.0, 19.5)]));
        assert_eq!(host.report()["verdict"]["result"], "fail");
        let [from, to] = [from_s, to_s].map(|s: f64| (s * 48e3).round() as usize);
        host.play_from(from_s, &signal::part(&tone(&[(-23.0, 30.0)]), from..to));
        let report = host.report();
        let fixed = ["integrated_lufs", "max_momentary_lufs", "max_short_term_lufs", "true_peak_dbtp"]
            .map(|field| (field, -23.0));
        assert_reads(&report, &fixed, 0.05);
        assert_eq!(report["verdict"]["result"], "pass");
    }
}

#[test]
fn pieces_in_any_order_from_any_sample_add_up_to_one_pass() {
    let audio = signal::programme(5, 48_000, 60.0);
    let (frames, direct, mut straight) =
        (audio[0].len(), reference::Loudness::of(&audio, 48_000), stereo_host());
    straight.play(&audio);
    let straight = straight.report();
    for seed in 0..60 {
        let (mut random, mut host) = (fastrand::Rng::with_seed(seed), timeline_host());
        let mut edges: Vec<_> = (0..12).map(|_| random.usize(..frames)).chain([0, frames]).collect();
        edges.sort_unstable();
        let most_overlap = [1, 2000, 100_000][seed as usize % 3];
        let mut pieces: Vec<_> = edges
            .windows(2)
            .map(|edge| edge[0].saturating_sub(random.usize(..most_overlap))..edge[1])
            .collect();
        random.shuffle(&mut pieces);
        for piece in pieces {
            host.player.position_frames = piece.start as i64;
            host.player.block_frames = random.usize(16..3000);
            host.play(&signal::part(&audio, piece));
            if random.bool() {
                host.stop();
            }
        }
        let report = host.report();
        assert_reads(
            &report,
            &[
                ("integrated_lufs", direct.integrated_lufs()),
                ("loudness_range_lu", direct.range_lu()),
                ("duration_s", 60.0),
            ],
            0.05,
        );
        let same = ["integrated_lufs", "loudness_range_lu", "true_peak_dbtp", "sample_peak_dbfs"];
        assert_reads(&report, &same.map(|field| (field, straight[field].as_f64().unwrap())), 0.05);
        // Across a seam, windows move by slices and not by ticks.
        for (field, length_s) in [("max_momentary_lufs", 0.4), ("max_short_term_lufs", 3.0)] {
            let on_grid_lufs = reference::lufs(direct.windows(length_s).into_iter().fold(0.0, f64::max));
            let bounds = on_grid_lufs - 0.02..=direct.max_lufs(length_s) + 0.02;
            assert!(
                bounds.contains(&report[field].as_f64().unwrap()),
                "{field} is not in {bounds:?}: {report}"
            );
        }
        assert_eq!(report["gaps"], json!([]));
    }
}

#[test]
fn seams_beside_the_edge_of_a_slice_leave_no_gap() {
    let audio = tone(&[(-23.0, 2.0)]);
    // Where one piece ends and the other begins, in frames from the edge at 1 s.
    for (end, start) in [(20, 20), (-20, -20), (2400, 20), (-20, -2400), (-10, 10), (-1, 0), (0, 1)] {
        for order in [[0, 1], [1, 0]] {
            let mut host = timeline_host();
            for piece in order.map(|n| [0..48_000 + end, 48_000 + start..96_000][n].clone()) {
                host.play_from(5.0, &tone(&[(-23.0, 0.01)]));
                host.player.position_frames = piece.start;
                host.play(&signal::part(&audio, piece.start as usize..piece.end as usize));
            }
            assert_eq!(host.report()["gaps"], json!([{"start_s": 2.0, "end_s": 5.0}]), "{end}, {start}");
        }
    }
}

#[test]
fn three_pieces_that_meet_inside_one_slice_join_up_in_any_order() {
    let audio = tone(&[(-23.0, 2.0)]);
    let pieces = [0..49_000, 49_000..51_400, 51_400..96_000];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let mut host = timeline_host();
        for (played, number) in order.into_iter().enumerate() {
            if (played, number) == (2, 1) {
                assert_eq!(host.report()["gaps"], json!([{"start_s": 1.02, "end_s": 1.07}]));
            }
            host.player.position_frames = pieces[number].start as i64;
            host.play(&signal::part(&audio, pieces[number].clone()));
            host.stop();
        }
        let report = host.report();
        assert_eq!(report["gaps"], json!([]), "{order:?}");
        assert_reads(&report, &[("integrated_lufs", -23.0), ("duration_s", 2.0)], 0.02);
    }
}

#[test]
fn loops_pre_roll_and_rounded_positions_count_each_place_once() {
    let (mut host, audio) = (timeline_host(), tone(&[(-23.0, 6.0)]));
    (0..3).for_each(|_| host.play_from(-2.03, &audio));
    for (number, start) in (0..288_000).step_by(480).enumerate() {
        host.player.position_frames = start as i64 - 97_440 + [0, 1, -1][number % 3];
        host.play(&signal::part(&audio, start..start + 480));
    }
    let report = host.report();
    assert_measures(&report, -23.0, 6.0);
    assert_eq!(report["verdict"]["result"], "pass");
}

#[test]
fn gaps_are_named_and_block_a_pass_until_they_are_played() {
    let mut host = timeline_host();
    host.play_from(10.0, &tone(&[(-23.0, 5.0)]));
    host.play_from(20.05, &tone(&[(-23.0, 5.0)]));
    let report = host.report();
    assert_eq!(report["gaps"], json!([{"start_s": 15.0, "end_s": 20.05}]));
    assert_eq!(report["verdict"]["summary"], "Not assessed for EBU R 128: not played: 0:15.0–0:20.0");
    host.play_from(15.0, &tone(&[(-23.0, 5.05)]));
    assert_eq!(host.report()["verdict"]["result"], "pass");
}

#[test]
fn a_range_that_the_user_sets_is_judged_alone_and_must_be_full() {
    let mut host = timeline_host();
    host.configure(json!({"programme": [50, 200]}));
    host.play_from(0.0, &tone(&[(0.0, 4.0), (-23.0, 14.0)]));
    assert_eq!(host.report()["gaps"], json!([{"start_s": 18.0, "end_s": 20.0}]));
    host.play(&tone(&[(-23.0, 3.0), (0.0, 1.0)]));
    let report = host.report();
    assert_measures(&report, -23.0, 15.0);
    assert_reads(&report, &[("max_short_term_lufs", -23.0), ("true_peak_dbtp", -23.0)], 0.02);
    assert_eq!(report["verdict"]["result"], "pass");
}

#[test]
fn replaying_what_is_older_than_the_24_hours_of_history_is_not_assessed_and_names_no_gap() {
    let mut host = loudline_rig::host::Host::new(&crate::entry(), 8000, 1);
    host.set("Measure", "Timeline");
    host.player.block_frames = 8000;
    let minute = vec![signal::steps(8000, 997.0, &[(-19.99, 60.0)])];
    for number in 0..24 * 60 + 10 {
        host.play(&minute);
        // This empties the ring, which at this speed a worker that is 0.3 s late would find full.
        if number % 20 == 19 {
            host.reactivate();
        }
    }
    assert_eq!(crate::result(&host.report()), "pass");
    host.play_from(0.0, &minute);
    let report = host.report();
    assert!(crate::summary(&report).contains("was played again, and counts twice"), "{report}");
    assert_eq!((crate::result(&report), &report["gaps"]), ("not_assessed", &json!([])));
}

#[test]
fn sixty_four_instances_keep_their_own_measurements() {
    let mut hosts: Vec<_> = (0..64).map(|_| timeline_host()).collect();
    let level = |number: usize| -10.0 - number as f64 / 2.0;
    for _ in 0..3 {
        hosts.iter_mut().enumerate().for_each(|(number, host)| host.play(&tone(&[(level(number), 1.0)])));
        drop(stereo_host());
    }
    hosts
        .iter_mut()
        .enumerate()
        .for_each(|(number, host)| assert_measures(&host.report(), level(number), 3.0));
}

#[test]
fn choosing_timeline_keeps_what_transport_has_measured() {
    for start_s in [0.0, 30.7] {
        let mut host = crate::stereo_host();
        host.play_from(start_s, &loudline_rig::signal::tone(&[(-23.0, 4.0), (-13.0, 2.0), (-23.0, 4.0)]));
        host.stop();
        host.set("Measure", "Timeline");
        host.play_from(start_s + 3.0, &loudline_rig::signal::tone(&[(-23.0, 4.0)]));
        let report = host.report();
        crate::assert_measures(&report, -23.0, 10.0);
        assert_eq!(crate::result(&report), "pass", "{report}");
    }
}
