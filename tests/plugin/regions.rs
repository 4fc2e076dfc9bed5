//! Named regions, each judged by itself.

use crate::{assert_measures, plant_over, result, stereo_host, summary, timeline_host};
use loudline_rig::host::Host;
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_reads, reference};
use serde_json::{Value, json};

fn name_regions(host: &mut Host, regions: &[(&str, f64, f64)]) {
    let region = |&(name, start_s, end_s): &(&str, f64, f64)| json!({"name": name, "start_ms": (start_s * 1e3).round() as i64, "end_ms": (end_s * 1e3).round() as i64});
    host.configure(json!({"regions": regions.iter().map(region).collect::<Value>()}));
}

#[test]
fn each_song_of_a_render_has_its_own_figures_and_verdict() {
    for mut host in [stereo_host(), timeline_host()] {
        let second_song = signal::programme(9, 48_000, 12.0);
        let audio = signal::joined(&[
            tone(&[(-23.0, 8.0), (-200.0, 2.0)]),
            second_song.clone(),
            tone(&[(-200.0, 1.0), (-23.0, 5.33)]),
        ]);
        name_regions(
            &mut host,
            &[("One", 60.0, 68.0), ("Two", 70.0, 82.0), ("Three", 83.0, 88.33), ("Four", 86.0, 95.0)],
        );
        host.set_offline(true);
        host.play_from(60.0, &audio);
        let report = host.report();
        let [one, two, three, four] = &report["regions"].as_array().unwrap()[..] else { panic!("{report}") };
        assert_eq!([one, two, three, four].map(result), ["pass", "fail", "pass", "not_assessed"]);
        assert_measures(one, -23.0, 8.0);
        let direct = reference::Loudness::of(&second_song, 48_000);
        let expected =
            [("integrated_lufs", direct.integrated_lufs()), ("loudness_range_lu", direct.range_lu())];
        assert_reads(two, &expected, 0.05);
        assert_eq!(
            [&two["name"], &two["start_s"], &two["end_s"]],
            [&json!("Two"), &json!(70.0), &json!(82.0)]
        );
        assert_eq!(four["gaps"], json!([{"start_s": 88.33, "end_s": 95.0}]));
        assert_measures(&report, reference::Loudness::of(&audio, 48_000).integrated_lufs(), 28.33);
    }
}

#[test]
fn a_region_that_was_looped_is_judged_by_its_latest_whole_lap() {
    let mut host = stereo_host();
    name_regions(&mut host, &[("Chorus", 42.0, 48.0), ("Verse", 10.0, 20.0)]);
    let mut second = tone(&[(-23.0, 10.037)]);
    plant_over(&mut second, 48_000 * 5 + 2000);
    for lap in [tone(&[(-10.0, 10.037)]), second, tone(&[(-30.0, 4.0)])] {
        host.play_from(40.0, &lap);
    }
    let report = host.report();
    assert_reads(&report["regions"][0], &[("integrated_lufs", -23.0), ("true_peak_at_s", 45.0)], 0.1);
    assert!(summary(&report["regions"][1]).contains("not played: 0:10.0–0:20.0"), "{report}");
}

#[test]
fn a_stop_and_a_slip_inside_a_region_cost_it_nothing_and_a_skip_costs_the_pass() {
    for (skip_s, expected) in [(0.02, "pass"), (1.0, "not_assessed")] {
        let mut host = stereo_host();
        host.set("Reset on", "Never");
        name_regions(&mut host, &[("Song", 1.0, 9.0)]);
        host.play_from(0.0, &tone(&[(-23.0, 5.0)]));
        host.stop();
        host.play_from(5.0 + skip_s, &tone(&[(-23.0, 5.0)]));
        assert_eq!(result(&host.report()["regions"][0]), expected);
    }
}
