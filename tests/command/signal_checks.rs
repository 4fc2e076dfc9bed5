//! Faults in the signal, and the findings in the JSON.

use crate::Folder;
use loudline_rig::assert_near;
use loudline_rig::signal::{self, tone_clipped_at};
use serde_json::{Value, json};

fn report(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.pipe(arguments.split(' '), &[]).out).unwrap()
}

#[test]
fn clipping_is_a_warning_with_its_channel_and_place_and_changes_no_exit_status() {
    let folder = Folder::new();
    folder.wav("a.wav", &tone_clipped_at(2.0..3.0, 6.0));
    let run = folder.pipe(["--spec", "ebu-r128", "--html", "a.html", "a.wav"], &[]);
    assert_eq!(run.code, 0);
    for shown in [run.out, String::from_utf8(folder.read("a.html")).unwrap()] {
        assert!(
            shown.contains("Passes EBU R 128, with 1 warning") && shown.contains("clipped in R at 0:02.0–"),
            "{shown}"
        );
    }
    let report = report(&folder, "--json a.wav");
    let finding = &report["findings"][0];
    assert_eq!(
        [&finding["kind"], &finding["effect"], &finding["channels"], &finding["times"], &finding["unit"]],
        [
            &json!("clipping"),
            &json!("warning"),
            &json!(["R"]),
            &json!([{"start_s": 2.0, "end_s": 3.0}]),
            &json!("ms")
        ]
    );
    // A sine lies beyond 0.9 of its height for acos(0.9) / 90 degrees of the time, which is 7 of each 24 samples.
    assert_near(finding["value"].as_f64(), 287.1, 10.0);
    assert_eq!(report["warnings"], json!([finding["message"]]));
}

#[test]
fn clipping_counts_only_inside_the_range_and_is_placed_in_the_files_time() {
    let folder = Folder::new();
    folder.wav("a.wav", &tone_clipped_at(2.0..3.0, 6.0));
    assert_eq!(report(&folder, "--json --from 3 a.wav")["warnings"], json!([]));
    assert_eq!(
        report(&folder, "--json --from 1.5 a.wav")["findings"][0]["times"],
        json!([{"start_s": 2.0, "end_s": 3.0}])
    );
}

#[test]
fn a_broken_limit_is_a_finding_with_its_value() {
    let folder = Folder::new();
    folder.wav("a.wav", &vec![signal::tone(&[(-17.0, 5.0)]).remove(0)]);
    let findings = &report(&folder, "--json --spec ebu-r128 a.wav")["findings"];
    assert_eq!(
        [&findings[0]["kind"], &findings[0]["effect"], &findings[0]["unit"]],
        ["limit_broken", "fails", "LUFS"]
    );
    assert_near(findings[0]["value"].as_f64(), -20.01, 0.02);
    assert!(findings[1].is_null());
}
