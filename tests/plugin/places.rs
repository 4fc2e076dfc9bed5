//! Every place is told in the host's time, however the host went about.

use crate::{both_hosts, plant_over, stereo_host, summary};
use loudline_rig::host::{Host, Transport};
use loudline_rig::signal::{self, Audio, tone};
use serde_json::Value;

/// This is no whole number of slices, as few loops are.
const LAP_S: f64 = 10.037;

fn lap_with_overs_at(places_s: &[f64]) -> Audio {
    let mut lap = tone(&[(-23.0, LAP_S)]);
    for place_s in places_s {
        plant_over(&mut lap, (place_s * 48e3) as usize);
    }
    lap
}

fn loop_from_40_s(host: &mut Host, laps: &[&Audio]) {
    for lap in laps {
        host.play_from(40.0, lap);
    }
}

#[track_caller]
fn assert_overs_at(report: &Value, places_s: &[f64]) {
    let checks = report["verdict"]["checks"].as_array().unwrap();
    let times =
        checks.iter().find(|check| check["name"] == "true_peak").unwrap()["times"].as_array().unwrap();
    assert_eq!(times.len(), places_s.len(), "{times:?}");
    for (time, place_s) in times.iter().zip(places_s) {
        let [start_s, end_s] = ["start_s", "end_s"].map(|end| time[end].as_f64().unwrap());
        assert!((start_s - 0.005..=end_s + 0.005).contains(place_s) && end_s - start_s < 0.11, "{times:?}");
    }
}

#[test]
fn the_overs_of_a_loop_are_told_once_where_the_host_has_them() {
    for mut host in both_hosts() {
        let lap = lap_with_overs_at(&[1.25, 8.05]);
        loop_from_40_s(&mut host, &[&lap, &lap, &lap]);
        let report = host.report();
        assert_overs_at(&report, &[41.25, 48.05]);
        assert!(summary(&report).contains("at 0:41.2, 0:48.0"), "{}", summary(&report));
        loudline_rig::assert_reads(&report, &[("duration_s", 3.0 * LAP_S)], 0.01);
    }
}

#[test]
fn an_over_beside_the_wrap_is_told_on_its_own_side() {
    for place_s in [0.02, LAP_S - 0.02] {
        let (mut host, clean) = (stereo_host(), lap_with_overs_at(&[]));
        loop_from_40_s(&mut host, &[&clean, &lap_with_overs_at(&[place_s]), &clean]);
        let report = host.report();
        assert_overs_at(&report, &[40.0 + place_s]);
        loudline_rig::assert_reads(&report, &[("true_peak_at_s", 40.0 + place_s - 0.05)], 0.05);
    }
}

#[test]
fn places_survive_reopening_and_go_on_from_there() {
    let (mut before, mut after) = (stereo_host(), stereo_host());
    loop_from_40_s(&mut before, &[&lap_with_overs_at(&[]), &lap_with_overs_at(&[3.05])]);
    before.stop();
    after.reopen(&before.plugin.save());
    after.play_from(40.0 + LAP_S, &lap_with_overs_at(&[2.05]));
    assert_overs_at(&after.report(), &[43.05, 42.05 + LAP_S]);
}

#[test]
fn a_pause_and_varispeed_move_no_place() {
    let mut host = stereo_host();
    host.play_from(40.0, &tone(&[(-23.0, 2.0)]));
    host.set("Pause", "On");
    host.play(&tone(&[(-23.0, 5.0)]));
    host.set("Pause", "Off");
    host.play(&lap_with_overs_at(&[1.05]));
    assert_overs_at(&host.report(), &[48.05]);

    let mut host = stereo_host();
    host.player.speed_up = 0.125;
    host.play_from(40.0, &lap_with_overs_at(&[8.0]));
    loudline_rig::assert_reads(&host.report(), &[("true_peak_at_s", 49.0)], 0.15);
}

#[test]
fn in_manual_mode_the_time_is_the_hosts_if_it_played_most_of_the_sound() {
    for (gain_in_the_stop, place_s) in [(0.0, 41.05), (1.0, 21.05)] {
        let mut host = stereo_host();
        host.set("Measure", "Manual");
        host.player.run(&signal::scaled(&tone(&[(-20.0, 20.0)]), gain_in_the_stop), Transport::Stopped);
        host.play_from(40.0, &lap_with_overs_at(&[1.05]));
        assert_overs_at(&host.report(), &[place_s]);
    }
}
