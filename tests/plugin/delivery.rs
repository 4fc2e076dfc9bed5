//! The measures that only some specs need.

use super::*;
use loudline_rig::{assert_reads, signal};

/// Both channels at -23.01 dBFS and 2 kHz make a Leq(m) of 85.
fn trailer(offset_db: f64, seconds: f64) -> signal::Audio {
    signal::stereo(signal::steps(48_000, 2e3, &[(-23.01 + offset_db, seconds)]))
}

#[test]
fn leq_m_follows_replays_and_is_saved() {
    let mut host = timeline_host();
    host.set("More specs", "TASA");
    host.play_from(0.0, &trailer(3.0, 10.05));
    let report = host.report();
    assert_reads(&report, &[("leq_m_db", 88.0)], 0.02);
    assert_eq!((&report["verdict"]["spec"], &report["verdict"]["result"]), (&"tasa".into(), &"fail".into()));

    // Half at twice the power and half at next to none.
    host.play_from(0.0, &trailer(-40.0, 5.025));
    assert_reads(&host.report(), &[("leq_m_db", 84.99)], 0.05);
    let state = host.plugin.save();
    let mut reopened = timeline_host();
    reopened.reopen(&state);
    reopened.play_from(0.0, &trailer(-40.0, 1.0));
    assert_reads(&reopened.report(), &[("leq_m_db", 84.99)], 0.05);
}

#[test]
fn what_was_played_under_another_spec_cannot_pass() {
    let mut host = timeline_host();
    host.set("More specs", "TASA");
    host.play_from(0.0, &trailer(-10.0, 6.0));
    host.stop();
    host.set("More specs", "As Spec");
    host.play_from(2.0, &trailer(10.0, 2.0));
    host.stop();
    host.set("More specs", "TASA");
    host.play_from(0.0, &trailer(-10.0, 1.0));
    let report = host.report();
    assert_eq!((&report["leq_m_db"], &report["verdict"]["result"]), (&Value::Null, &"not_assessed".into()));
}

#[test]
fn an_audiobook_is_judged_in_each_format() {
    for mut host in both_hosts() {
        host.set("More specs", "ACX");
        host.play(&signal::stereo(signal::steps(48_000, 200.0, &[(-62.0, 1.0), (-15.0, 7.0), (-62.0, 2.0)])));
        let report = host.report();
        assert_reads(
            &report,
            &[("rms_dbfs", -19.56), ("noise_floor_dbfs", -65.01), ("tail_room_tone_s", 2.0)],
            0.02,
        );
        assert_eq!(report["verdict"]["result"], "pass");
    }
}

#[test]
fn a_project_from_before_the_later_specs_means_the_one_that_it_names() {
    let mut host = stereo_host();
    let mut state = host::parse_state(&host.plugin.save());
    state["params"].as_object_mut().unwrap().remove("more_specs").unwrap();
    host.set("More specs", "ACX");
    assert!(host.plugin.load(&host::state_bytes(&state)));
    host.configure(serde_json::json!({}));
    host.play(&signal::tone(&[(-23.0, 4.0)]));
    assert_eq!(host.report()["verdict"]["spec"], "ebu-r128");
}
