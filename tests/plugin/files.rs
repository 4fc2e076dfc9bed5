//! Reports and logs.

use crate::{assert_measures, eventually, stereo_host};
use loudline_rig::signal::tone;
use loudline_rig::{assert_near, assert_reads};
use serde_json::json;

#[test]
fn a_report_appears_when_playback_stops_and_stays_in_its_folder() {
    let mut host = stereo_host();
    host.configure(json!({"name": "../Mix: <final>/2"}));
    host.play(&tone(&[(-23.0, 1.0)]));
    host.stop();
    eventually(|| host.files(".json").len() == 1);
    assert!(host.files(".json")[0].file_name().unwrap().to_string_lossy().starts_with("___Mix_ _final__2 "));
    assert_eq!(host.report()["source"], "../Mix: <final>/2");
}

#[test]
fn a_report_is_replaced_whatever_its_instance_is_called() {
    // Windows-1252's apostrophe, read as Latin-1, is a control character.
    for name in ["Director\u{92}s cut", "a\u{7f}b"] {
        let mut host = stereo_host();
        host.configure(json!({"name": name}));
        host.play(&tone(&[(-23.0, 2.0)]));
        assert_eq!(host.report()["verdict"]["result"], "pass");
        host.play(&tone(&[(-5.0, 2.0)]));
        let reports = host.reports();
        assert_eq!((reports.len(), &reports[0]["verdict"]["result"]), (1, &json!("fail")));
    }
}

/// Runs itself in a process whose every usual place for a file lies in one scratch folder.
#[test]
fn with_no_folder_there_are_no_files() {
    const IS_CHILD: &str = "LOUDLINE_TEST_IS_CHILD";
    if std::env::var_os(IS_CHILD).is_some() {
        let mut host = stereo_host();
        host.configure(json!({"report_folder": ""}));
        host.play(&tone(&[(-23.0, 1.0)]));
        host.stop();
        host.deactivate();
        return assert!(host.files("").is_empty());
    }
    let scratch = tempfile::tempdir().unwrap();
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child
        .args(["--exact", "files::with_no_folder_there_are_no_files"])
        .env(IS_CHILD, "1")
        .current_dir(&scratch);
    for place in ["HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME", "TMPDIR", "TMP"] {
        child.env(place, scratch.path());
    }
    let mut files_left = |report_folder: &str| {
        assert!(child.env("LOUDLINE_REPORT_DIR", report_folder).output().unwrap().status.success());
        std::fs::read_dir(&scratch).unwrap().count()
    };
    // With a folder given, the same look finds it.
    assert_eq!([files_left(""), files_left("reports")], [0, 1]);
}

#[test]
fn a_folder_that_vanishes_loses_no_measurement() {
    let mut host = stereo_host();
    host.play(&tone(&[(-10.0, 1.0)]));
    host.report();
    std::fs::remove_dir_all(host.folder.path()).unwrap();
    for lufs in [-20.0, -30.0] {
        host.play_from(0.0, &tone(&[(lufs, 1.0)]));
        host.reactivate();
    }
    std::fs::create_dir(host.folder.path()).unwrap();
    eventually(|| host.files(".json").len() == 2);
    host.reports().iter().zip([-20.0, -30.0]).for_each(|(report, lufs)| assert_measures(report, lufs, 1.0));
}

#[test]
fn the_other_meters_and_options_reach_the_report() {
    let mut host = stereo_host();
    host.configure(json!({"meters": ["vu", "ppm_type_2"], "vu_line_up_dbfs": -20.0, "spectrum": true, "comparison": true}));
    host.set("Ungated", "On");
    host.play(&tone(&[(-20.0, 2.0), (-90.0, 2.0)]));
    let report = host.report();
    assert_measures(&report, -23.01, 4.0);
    assert_near(report["meters"]["max_vu_db"][1].as_f64(), 0.11, 0.03);
    assert_near(report["meters"]["max_ppm_type_2_dbfs"][0].as_f64(), -20.0, 0.05);
    assert_reads(&report["meters"]["comparison"], &[("arithmetic_mean_lufs", -23.01)], 0.02);
    assert!(
        report["meters"]["spectrum"][17]["average_lufs"].is_number()
            && report["warnings"][0].as_str().unwrap().contains("ungated")
    );
}

#[test]
fn each_start_begins_a_log_that_is_written_as_it_goes() {
    let mut host = stereo_host();
    host.configure(json!({"logging": true, "log_interval_s": 2, "meters": ["vu"]}));
    let text = |host: &loudline_rig::host::Host, number: usize| {
        host.files("log.csv").get(number).map_or(String::new(), |path| std::fs::read_to_string(path).unwrap())
    };
    host.play(&tone(&[(-20.0, 5.0), (-30.0, 1.1)]));
    eventually(|| text(&host, 0).lines().count() == 12);
    let log = text(&host, 0);
    let rows: Vec<Vec<_>> =
        log.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(',').collect()).collect();
    let last = |column: &str| {
        rows[3][rows[0]
            .iter()
            .position(|name| *name == column)
            .unwrap_or_else(|| panic!("no {column} in {log}"))]
        .parse::<f64>()
        .ok()
    };
    let expected = [
        ("momentary_min_lufs", -30.0),
        ("momentary_max_lufs", -20.0),
        ("vu_2_R_max_db", -2.0),
        ("reconstructed_peak_1_L_max_dbtp", -20.0),
        ("cbs_approximation_max_lufs", -20.0),
    ];
    expected.into_iter().for_each(|(column, db)| assert_near(last(column), db, 0.1));
    assert!(
        log.contains("# interval_s,2\n")
            && rows[0][..4] == ["date", "time", "integrated_lufs", "loudness_range_lu"]
            && last("integrated_lufs").is_some()
    );
    host.stop();
    host.play(&tone(&[(-20.0, 2.1)]));
    eventually(|| text(&host, 1).lines().count() == 10);
}

#[test]
fn names_that_windows_forbids_still_get_their_reports() {
    for name in ["CON", "nul.txt", "a:b", "end. ", "*?", "Mötley 音"] {
        let mut host = stereo_host();
        host.configure(json!({"name": name}));
        host.play(&tone(&[(-23.0, 1.0)]));
        assert_eq!(host.report()["source"], name.trim());
    }
}

#[test]
#[cfg(windows)]
fn a_report_that_another_program_holds_is_replaced_once_it_lets_go() {
    use std::os::windows::fs::OpenOptionsExt;
    let mut host = stereo_host();
    host.play(&tone(&[(-23.0, 1.0)]));
    host.report();
    let held = std::fs::File::options().read(true).share_mode(1).open(&host.files(".json")[0]).unwrap();
    host.play(&tone(&[(-23.0, 1.0)]));
    assert_measures(&host.report(), -23.0, 1.0);
    drop(held);
    assert_measures(&host.report(), -23.0, 2.0);
}

#[test]
fn a_report_folder_of_another_system_is_not_made_here() {
    let (mut host, folder) =
        (stereo_host(), if cfg!(windows) { "/Users/nobody/Reports" } else { r"C:\Reports" });
    host.configure(json!({"report_folder": folder}));
    host.play(&tone(&[(-23.0, 1.0)]));
    host.deactivate();
    assert!(!std::path::Path::new(folder).exists());
    // The report has waited.
    host.configure(json!({"report_folder": host.folder.path()}));
    eventually(|| !host.files(".json").is_empty());
    assert_measures(&host.report(), -23.0, 1.0);
}
