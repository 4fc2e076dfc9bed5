//! Saving with the project.

use crate::{assert_measures, entry, stereo_host, timeline_host};
use loudline_rig::host::{Host, Transport, parse_state, state_bytes};
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_agree, assert_reads};
use serde_json::{Value, json};

fn changing_field(state: &[u8], name: &str, change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut state = parse_state(state);
    let mut field = serde_json::from_str(state["fields"][name].as_str().unwrap()).unwrap();
    change(&mut field);
    state["fields"][name] = field.to_string().into();
    state_bytes(&state)
}

#[test]
fn a_measurement_goes_on_after_reopening_in_every_mode() {
    let (audio, mut straight) = (signal::programme(6, 48_000, 30.0), stereo_host());
    straight.play(&audio);
    for mode in ["Transport", "Timeline", "Manual"] {
        let (mut before, mut after) = (stereo_host(), stereo_host());
        before.set("Measure", mode);
        before.play(&signal::part(&audio, 0..700_123));
        let saved_report = before.report();
        let (saved, mut untouched) = (before.plugin.save(), stereo_host());
        untouched.reopen(&saved);
        assert_agree(&untouched.report_after_reopening(700_123.0 / 48e3), &saved_report, 0.01);
        after.reopen(&saved);
        after.player.position_frames = 700_123;
        after.play(&signal::part(&audio, 700_123..audio[0].len()));
        let report = after.report();
        assert_agree(&report, &straight.report(), 0.02);
        assert_eq!((report["duration_s"].as_f64(), &report["warnings"]), (Some(30.0), &json!([])));
    }
}

#[test]
fn playing_from_elsewhere_after_reopening_starts_afresh() {
    let (mut before, mut after) = (stereo_host(), stereo_host());
    before.play_from(60.0, &tone(&[(-10.0, 2.0)]));
    after.reopen(&before.plugin.save());
    after.play_from(0.0, &tone(&[(-23.0, 1.0)]));
    assert_measures(&after.report(), -23.0, 1.0);
}

#[test]
fn saving_what_was_loaded_gives_the_same_bytes() {
    let (mut before, mut after) = (timeline_host(), stereo_host());
    before.configure(
        json!({"window": [1500, 900], "name": "Dialogue <1>", "wide_scale": true, "meters": ["vu"]}),
    );
    before.play_from(-3.33, &signal::programme(7, 48_000, 9.0));
    before.play_from(4000.0, &signal::programme(8, 48_000, 2.0));
    before.set("Pause", "On");
    before.stop();
    let saved = before.plugin.save();
    assert!(after.plugin.load(&saved) && after.plugin.save() == saved);
    assert_eq!(after.plugin.field("settings")["window"], json!([1500, 900]));
}

#[test]
fn an_hour_takes_under_400_kb() {
    let mut host = Host::new(&entry(), 8000, 2);
    let mut bytes = 0;
    // Each save empties the ring, however late the worker is.
    for minutes in [0..20, 20..40, 40..60] {
        minutes.for_each(|minute| host.play(&signal::programme(minute, 8000, 60.0)));
        bytes = host.plugin.save().len();
    }
    assert!(bytes < 400_000, "{bytes} bytes");
    assert_reads(&host.report(), &[("duration_s", 3600.0)], 0.0);
}

/// Tones at -20 for 10 s and at -26 for 10 s, on the timeline from 0:05.
#[test]
fn the_sample_of_version_1_opens_whole() {
    let (mut host, sample) =
        (stereo_host(), serde_json::from_str::<Value>(include_str!("../samples/state-v1.json")).unwrap());
    assert!(host.plugin.load(&state_bytes(&sample)));
    let saved = parse_state(&host.plugin.save());
    sample["params"]
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(id, value)| assert_eq!(&saved["params"][id], value, "{id}"));
    let (old, new): (Value, _) = (
        serde_json::from_str(sample["fields"]["settings"].as_str().unwrap()).unwrap(),
        host.plugin.field("settings"),
    );
    old.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&new[key], value, "{key}"));
    host.reopen(&state_bytes(&sample));
    assert_measures(&host.report_after_reopening(25.0), -22.04, 20.0);
    host.play_from(5.0, &tone(&[(-26.0, 10.0)]));
    assert_measures(&host.report(), -26.0, 20.0);
}

#[test]
fn damaged_history_costs_its_own_part_and_blocks_a_pass() {
    let (mut before, mut after) = (timeline_host(), stereo_host());
    before.play_from(0.0, &tone(&[(-23.0, 3.0)]));
    before.play_from(1000.0, &tone(&[(-23.0, 2.0)]));
    after.reopen(&changing_field(&before.plugin.save(), "measurement", |saved| {
        saved["history"][1]["planes"][6] = "eJwDAAAAAAI=".into()
    }));
    let report = after.report_after_reopening(3.0);
    assert_measures(&report, -23.0, 3.0);
    assert!(
        report["verdict"]["result"] == "not_assessed"
            && report["warnings"][0].as_str().unwrap().contains("damaged")
    );
}

#[test]
fn newer_or_wild_state_keeps_what_can_be_read() {
    let (mut before, mut after) = (timeline_host(), stereo_host());
    before.play(&tone(&[(-23.0, 1.0)]));
    let newer = changing_field(&before.plugin.save(), "measurement", |saved| saved["version"] = 99.into());
    let mut state = parse_state(&changing_field(&newer, "settings", |saved| {
        *saved = json!({"version": 2, "window": [0, 1e9], "lkfs": true, "tab": "radar", "hologram": 1})
    }));
    state["params"]["target"] = json!({"f32": 1e30});
    state["params"]["spec"] = json!({"i32": 999});
    state["params"]["range_window"] = json!({"i32": -5});
    assert!(after.plugin.load(&state_bytes(&state)));
    let (saved, settings) = (parse_state(&after.plugin.save()), after.plugin.field("settings"));
    assert_eq!(
        [&settings["lkfs"], &settings["window"], &settings["tab"]],
        [&json!(true), &json!([1120, 700]), &json!("history")]
    );
    assert_eq!(
        [&saved["params"]["measure"], &saved["params"]["target"]],
        [&json!({"string": "timeline"}), &json!({"f32": -23.0})]
    );
    assert!(saved["fields"]["measurement"].is_null());
    after.player.run(&tone(&[(-23.0, 1.0)]), Transport::Playing);
}

/// A tone at -23 from 0:00 to 0:10 and from 1:10 to 1:15, in Transport mode.
#[test]
fn the_sample_of_version_2_opens_whole() {
    let mut host = stereo_host();
    host.reopen(&state_bytes(&serde_json::from_str(include_str!("../samples/state-v2.json")).unwrap()));
    let report = host.report_after_reopening(75.0);
    assert_measures(&report, -23.0, 15.0);
    assert_eq!(report["gaps"], json!([{"start_s": 10.0, "end_s": 70.0}]));
    assert_eq!(report["host_span"], json!({"start_s": 0.0, "end_s": 75.0}));
    assert!(report["warnings"].to_string().contains("places count from the start of the measurement"));
}

/// On the timeline, a tone at -23 from 0:00 to 0:08, replayed from 0:04 to 0:06 with a loud click on each side of
/// that seam. The block at 0:07 was missed.
#[test]
fn the_sample_of_version_3_opens_whole() {
    let mut host = stereo_host();
    host.reopen(&state_bytes(&serde_json::from_str(include_str!("../samples/state-v3.json")).unwrap()));
    let report = host.report_after_reopening(8.0);
    assert_eq!(report["gaps"], json!([{"start_s": 7.0, "end_s": 7.01}]));
    assert!(crate::summary(&report).contains("where two passes meet, at 0:04.0;"));
    host.play_from(3.0, &tone(&[(-23.0, 5.0)]));
    assert_eq!(crate::result(&host.report()), "pass");
}

/// On the timeline, a tone at -20 from 0:40 to 0:48, replayed at -23 from 0:42 to 0:44, which is a region. A snapshot
/// holds two laps in Transport mode.
#[test]
fn the_sample_of_version_5_opens_whole() {
    let (mut host, sample) =
        (stereo_host(), serde_json::from_str::<Value>(include_str!("../samples/state-v5.json")).unwrap());
    assert!(host.plugin.load(&state_bytes(&sample)));
    let saved = parse_state(&host.plugin.save());
    for field in ["settings", "snapshots"] {
        let [old, new] = [&sample, &saved]
            .map(|state| serde_json::from_str::<Value>(state["fields"][field].as_str().unwrap()).unwrap());
        assert_holds_all_of(&new, &old);
    }
    host.reopen(&state_bytes(&sample));
    let report = host.report_after_reopening(48.0);
    assert!(
        report["warnings"].to_string().contains("a replay shows: 0:40.0–0:42.0, 0:44.0–0:48.0"),
        "{report}"
    );
    assert_measures(&report["regions"][0], -23.0, 2.0);
}

/// A newer version may add keys. It also encodes the history anew, which the figures of a report then check.
fn assert_holds_all_of(new: &Value, old: &Value) {
    match old {
        Value::Object(fields) => {
            for (key, value) in
                fields.iter().filter(|(key, _)| !["version", "planes"].contains(&key.as_str()))
            {
                assert_holds_all_of(&new[key], value);
            }
        }
        Value::Array(items) => (0..items.len()).for_each(|n| assert_holds_all_of(&new[n], &items[n])),
        Value::String(text) if text.starts_with('{') => {
            let [new, old] = [new.as_str().unwrap(), text].map(|text| serde_json::from_str(text).unwrap());
            assert_holds_all_of(&new, &old);
        }
        _ => assert_eq!(new, old),
    }
}

/// On the timeline, a tone at -23 from 0:00 to 0:04, with a burst at -6 in the right channel at 0:02.05.
#[test]
fn the_sample_of_version_6_opens_whole() {
    let (mut host, sample) =
        (stereo_host(), serde_json::from_str::<Value>(include_str!("../samples/state-v6.json")).unwrap());
    assert!(host.plugin.load(&state_bytes(&sample)));
    assert_holds_all_of(&parse_state(&host.plugin.save())["fields"], &sample["fields"]);
    host.reopen(&state_bytes(&sample));
    assert_reads(&host.report_after_reopening(4.0), &[("true_peak_at_s", 2.0), ("duration_s", 4.0)], 0.001);
}

/// On the timeline, a tone at -23 for a minute, replayed at -22 from 0:20 to 0:23. The user has vouched for the rest.
#[test]
fn the_sample_of_version_7_opens_whole() {
    let (mut host, sample) =
        (stereo_host(), serde_json::from_str::<Value>(include_str!("../samples/state-v7.json")).unwrap());
    assert!(host.plugin.load(&state_bytes(&sample)));
    assert_holds_all_of(&parse_state(&host.plugin.save())["fields"], &sample["fields"]);
    host.reopen(&state_bytes(&sample));
    let report = host.report_after_reopening(60.0);
    assert_measures(&report, -22.94, 60.0);
    assert!(
        crate::result(&report) == "pass" && report["warnings"].to_string().contains("said by the user"),
        "{report}"
    );
}

#[test]
fn a_transport_measurement_of_an_older_version_gets_its_places_in_the_hosts_time() {
    let (mut before, mut after) = (stereo_host(), stereo_host());
    before.play_from(60.0, &tone(&[(-23.0, 2.05), (-6.0, 0.01), (-23.0, 1.94)]));
    before.stop();
    after.reopen(&changing_field(&before.plugin.save(), "measurement", |saved| {
        saved["version"] = 4.into();
        saved.as_object_mut().unwrap().remove("route").unwrap();
    }));
    assert_reads(&after.report_after_reopening(64.0), &[("true_peak_at_s", 62.0)], 0.0);
}

#[test]
fn a_damaged_snapshot_costs_only_itself() {
    let sample = state_bytes(&serde_json::from_str(include_str!("../samples/state-v5.json")).unwrap());
    let mut host = stereo_host();
    host.reopen(&changing_field(&sample, "snapshots", |saved| {
        let mut damaged = saved["snapshots"][0].clone();
        damaged["id"] = 7.into();
        damaged["measurement"] = damaged["measurement"].as_str().unwrap().replace("eJ", "eK").into();
        saved["snapshots"].as_array_mut().unwrap().insert(0, damaged);
    }));
    let kept = host.plugin.field("snapshots");
    assert!(kept["snapshots"].as_array().unwrap().len() == 1 && kept["snapshots"][0]["id"] != 7);
    assert_measures(&host.report_after_reopening(48.0)["regions"][0], -23.0, 2.0);
}

/// Automation and scripts hold these, so they are as the first release gave them.
#[test]
fn the_parameters_keep_their_numbers() {
    let numbers = [
        ("Measure", "Manual", 938_321_246),
        ("Reset on", "Never", 1_797_136_079),
        ("Pause", "On", 106_440_182),
        ("Spec", "Netflix", 3_536_827),
        ("Target", "-16", 1_266_577_809),
        ("Integration window", "5", 2_081_090_747),
        ("More specs", "No spec", 380_766_894),
    ];
    for mut host in crate::both_hosts() {
        for (name, value, number) in numbers {
            assert_eq!(host.plugin.change(name, value).id, number, "{name}");
        }
    }
}

#[test]
fn a_version_1_project_that_was_paused_by_its_button_opens_paused() {
    let sample = state_bytes(&serde_json::from_str(include_str!("../samples/state-v1.json")).unwrap());
    let mut host = stereo_host();
    host.reopen(&changing_field(&sample, "settings", |saved| saved["paused"] = true.into()));
    host.play_from(5.0, &tone(&[(0.0, 1.0)]));
    host.set("Pause", "Off");
    assert_measures(&host.report_after_reopening(25.0), -22.04, 20.0);
}

/// Run on two systems with one folder, each opens what the other has saved.
#[test]
#[ignore = "needs LOUDLINE_EXCHANGE, a folder"]
fn projects_open_on_another_system() {
    let folder = std::path::PathBuf::from(
        std::env::var_os("LOUDLINE_EXCHANGE").expect("LOUDLINE_EXCHANGE is not set"),
    );
    let mut host = timeline_host();
    host.configure(json!({"name": "Mötley 音"}));
    host.play(&tone(&[(-20.0, 10.0), (-26.0, 10.0)]));
    host.stop();
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(std::env::consts::OS), host.plugin.save()).unwrap();
    for saved in std::fs::read_dir(folder).unwrap() {
        let state = std::fs::read(saved.unwrap().path()).unwrap();
        for mut host in crate::both_hosts() {
            host.reopen(&state);
            let report = host.report_after_reopening(20.0);
            assert_measures(&report, -22.04, 20.0);
            assert_eq!(report["source"], "Mötley 音");
        }
    }
}
