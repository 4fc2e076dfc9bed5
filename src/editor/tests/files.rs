//! The dialogs, and checking a file.

use super::Bench;
use super::views::{STEMS, eventually};
use crate::plugin::instances::Membership;
use crate::plugin::parameters::set_directly;
use crate::plugin::settings::{Settings, Tab};
use crate::plugin::{FileState, Measure};
use loudline_rig::signal::{self, Audio, tone};
use loudline_rig::wav;
use std::path::Path;

fn on_stems() -> Bench {
    let mut bench = Bench::new(2);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.set(|settings| *settings = Settings { tab: Tab::Stems, is_set_up: true, ..Settings::default() });
    bench
}

fn check(bench: &mut Bench, folder: &Path, audio: &Audio) {
    std::fs::write(folder.join("bounce.wav"), wav::float_file(audio, 48_000)).unwrap();
    bench.click("Check a file…");
    bench.enter("Path", folder.to_str().unwrap());
    bench.click("bounce.wav");
    bench.click("Check");
    bench.instance.file_check.run();
    bench.draw();
}

#[test]
fn a_bounce_is_judged_and_laid_over_what_was_played() {
    let (mut bench, folder) = (on_stems(), tempfile::tempdir().unwrap());
    bench.play(&tone(&[(-23.0, 30.0)]));
    check(&mut bench, folder.path(), &tone(&[(-23.4, 30.0)]));
    bench.assert_shows(&["bounce.wav", "−23.4", "✕ Fail", "Within 0.5 LU of the 0:30"]);
    check(&mut bench, folder.path(), &tone(&[(-23.0, 10.0), (-40.0, 5.0), (-23.0, 10.0)]));
    bench.assert_shows(&["Differs from what was played at 0:10.1–0:14.9, 0:25.1–"]);
}

#[test]
fn a_file_is_checked_with_the_instances_options_timecode_and_dialogue() {
    let (mut bench, folder) = (on_stems(), tempfile::tempdir().unwrap());
    set_directly(&bench.instance.parameters.ungated, true);
    set_directly(&bench.instance.parameters.dialogue, true);
    bench.set(|settings| {
        settings.timecode_rate = "25".to_owned();
        settings.timecode_start = "00:00:00:00".to_owned();
    });
    check(&mut bench, folder.path(), &tone(&[(-23.0, 5.0), (-200.0, 5.0)]));
    let report = bench.instance.file_check.report().unwrap();
    // Ungated, the silent half takes 3 LU off.
    loudline_rig::assert_near(report.figures().integrated_lufs, -26.01, 0.1);
    assert_eq!(report.place(1.2), "00:00:01:05");
    assert!(report.figures().dialogue.is_some());
}

#[test]
fn a_bounce_of_a_selection_is_found_at_its_place() {
    let (mut bench, folder) = (on_stems(), tempfile::tempdir().unwrap());
    let music = signal::programme(3, 48_000, 20.0);
    bench.position_frames = 600_123;
    bench.play(&music);
    check(&mut bench, folder.path(), &music);
    bench.assert_shows(&["Within 0.5 LU", "laid at 0:12.5"]);
}

#[test]
fn a_bad_file_costs_a_message_and_a_check_can_be_stopped() {
    let (mut bench, folder) = (on_stems(), tempfile::tempdir().unwrap());
    bench.play(&tone(&[(-23.0, 4.0)]));
    let path = folder.path().join("bad.wav");
    std::fs::write(&path, b"RIFF\x24\0\0\0WAVEfmt ").unwrap();
    bench.instance.file_check.request(Some(path.clone()));
    bench.instance.file_check.run();
    bench.draw();
    bench.assert_shows(&["bad.wav was not checked", "✓ Passes"]);

    std::fs::write(&path, wav::float_file(&tone(&[(-23.0, 4.0)]), 48_000)).unwrap();
    bench.instance.file_check.request(Some(path));
    bench.draw();
    bench.click("Stop");
    bench.instance.file_check.run();
    assert!(matches!(bench.instance.file_check.state(), FileState::None));
}

#[test]
fn a_spec_a_report_folder_and_an_export_are_chosen_in_dialogs() {
    let _turn = STEMS.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let (mut bench, folder) = (Bench::sized(2, [1120, 1100], 1.0), tempfile::tempdir().unwrap());
    std::fs::create_dir(folder.path().join("inner")).unwrap();
    std::fs::write(
        folder.path().join("inner/house.toml"),
        "title = 'House'\ntarget_lufs = -20\ntolerance_lu = 1",
    )
    .unwrap();
    bench.play(&tone(&[(-20.0, 4.0)]));
    bench.click("Settings");
    bench.click("Load a spec…");
    bench.enter("Path", folder.path().to_str().unwrap());
    bench.click("▸ inner");
    bench.click("house.toml");
    bench.click("Load");
    bench.assert_shows(&["✓ Passes House"]);

    bench.click("Choose…");
    bench.enter("Path", folder.path().join("inner").to_str().unwrap());
    bench.click("Up");
    bench.click("Use this folder");
    assert_eq!(Path::new(&bench.instance.config.settings().report_folder), folder.path());

    bench.click("Export");
    bench.enter("Path", folder.path().join("new").to_str().unwrap());
    bench.click("Export here");
    let _member = Membership::new(bench.instance.clone());
    assert!(eventually(|| !bench.instance.notices.all().is_empty()));
    bench.draw();
    bench.assert_shows(&["Show file"]);
    assert_eq!(std::fs::read_dir(folder.path().join("new")).unwrap().count(), 3);
}
