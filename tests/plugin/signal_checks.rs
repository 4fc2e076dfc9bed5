//! Faults in the signal follow replays and ranges, and are saved.

use crate::{both_timeline_hosts, stereo_host, summary, timeline_host};
use loudline_rig::host::state_bytes;
use loudline_rig::signal::{Audio, joined, noise, stereo, tone, tone_clipped_at};
use serde_json::{Value, json};

fn clipping(report: &Value) -> &Value {
    let mut findings = report["findings"].as_array().unwrap().iter();
    findings.find(|finding| finding["kind"] == "clipping").unwrap_or(&Value::Null)
}

#[test]
fn clipping_is_saved_and_reopened_and_a_replay_clears_it() {
    for (mut before, mut after) in both_timeline_hosts().zip(both_timeline_hosts()) {
        before.play_from(10.0, &tone_clipped_at(2.0..4.0, 6.0));
        let report = before.report();
        assert_eq!(clipping(&report)["times"], json!([{"start_s": 12.0, "end_s": 14.0}]));
        assert_eq!(clipping(&report)["channels"], json!(["R"]));
        assert!(summary(&report).ends_with("with 1 warning"));

        after.reopen(&before.plugin.save());
        assert_eq!(clipping(&after.report_after_reopening(16.0)), clipping(&report));
        after.play_from(11.0, &tone(&[(-23.0, 2.0)]));
        assert_eq!(clipping(&after.report())["times"], json!([{"start_s": 13.0, "end_s": 14.0}]));
        after.play_from(12.95, &tone(&[(-23.0, 2.0)]));
        assert_eq!(after.report()["findings"], json!([]));
    }
}

#[test]
fn clipping_outside_the_programmes_range_does_not_count() {
    let mut host = timeline_host();
    host.configure(json!({"programme": [30, 60]}));
    host.play(&tone_clipped_at(2.0..3.0, 6.0));
    assert_eq!(host.report()["findings"], json!([]));
}

#[test]
fn a_stop_inside_a_slice_counts_its_clipping_once() {
    let audio = tone_clipped_at(0.0..2.0, 2.0);
    let (mut straight, mut stopped) = (stereo_host(), stereo_host());
    straight.play(&audio);
    stopped.play(&loudline_rig::signal::part(&audio, 0..50_400));
    stopped.stop();
    stopped.play(&loudline_rig::signal::part(&audio, 50_400..96_000));
    assert_eq!(clipping(&stopped.report()), clipping(&straight.report()));
}

/// On the timeline with ACX chosen, a tone at -23 from 0:00 to 0:06, clipped on the right from 0:02 to 0:03.
#[test]
fn the_sample_of_version_4_opens_whole() {
    let mut host = stereo_host();
    host.reopen(&state_bytes(&serde_json::from_str(include_str!("../samples/state-v4.json")).unwrap()));
    let report = host.report_after_reopening(6.0);
    assert_eq!(clipping(&report)["times"], json!([{"start_s": 2.0, "end_s": 3.0}]));
    loudline_rig::assert_reads(&report, &[("rms_dbfs", -26.04)], 0.03);
}

/// Returns noise, of which most is common to both sides.
fn sound(seconds: usize) -> Audio {
    let side = |seed| {
        let both = noise(1, seconds * 48_000).into_iter().zip(noise(seed, seconds * 48_000));
        both.map(|(common, own)| 0.05 * common + 0.03 * own).collect()
    };
    vec![side(2_718_281), side(3_141_592)]
}

fn faults(report: &Value) -> Vec<&str> {
    let findings = report["findings"].as_array().unwrap().iter();
    let warnings = findings.filter(|finding| finding["effect"] == "warning");
    warnings.map(|finding| finding["kind"].as_str().unwrap()).collect()
}

#[test]
fn each_fault_of_a_stereo_bus_is_found_and_saved_and_a_replay_clears_it() {
    type Plant = fn(usize, f32) -> f32;
    let planted: [(&str, Plant); 5] = [
        ("silent_channel", |_, _| 0.0),
        ("dropout", |frame, sample| if (200_000..200_480).contains(&frame) { 0.0 } else { sample }),
        ("dc_offset", |_, sample| sample + 0.01),
        ("polarity", |_, sample| -sample),
        ("imbalance", |_, sample| 0.3 * sample),
    ];
    for (kind, plant) in planted {
        let (mut before, mut after, mut audio) = (timeline_host(), stereo_host(), sound(12));
        audio[1].iter_mut().enumerate().for_each(|(frame, sample)| *sample = plant(frame, *sample));
        before.play_from(10.0, &audio);
        let report = before.report();
        assert_eq!(faults(&report), [kind]);
        after.reopen(&before.plugin.save());
        let reopened = after.report_after_reopening(22.0);
        assert_eq!(faults(&reopened), [kind]);
        assert_eq!(reopened["findings"][0]["times"], report["findings"][0]["times"]);
        after.play_from(10.0, &sound(12));
        assert_eq!(faults(&after.report()), [""; 0], "{kind}");
    }
}

#[test]
fn a_stop_a_seek_and_a_loop_are_no_dropouts_and_a_stem_may_rest() {
    for mut host in both_timeline_hosts().chain([stereo_host()]) {
        // A host sends a block of silence while its buffers refill.
        let refilled = joined(&[stereo(vec![0.0; 512]), sound(2)]);
        host.play_from(0.0, &sound(2));
        host.stop();
        for start_s in [2.0, 1.0, 1.0, 2.5] {
            host.play_from(start_s, &refilled);
        }
        host.play(&joined(&[stereo(vec![0.0; 5 * 48_000]), sound(2)]));
        let report = host.report();
        assert!(faults(&report).iter().all(|&kind| kind == "outdated"), "{report}");
    }
}
