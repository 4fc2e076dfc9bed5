//! The dialogs, and checking a file.

use super::Bench;
use super::views::{STEMS, eventually};
use crate::plugin::instances::Membership;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::{Settings, Tab};
use crate::plugin::{FileResult, Measure};
use loudline_rig::signal::{self, Audio, tone};
use loudline_rig::wav;
use std::path::Path;

fn on_files() -> Bench {
    let mut bench = Bench::new(2);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.set(|settings| *settings = Settings { tab: Tab::Files, is_set_up: true, ..Settings::default() });
    bench
}

fn check(bench: &mut Bench, folder: &Path, audio: &Audio) {
    std::fs::write(folder.join("bounce.wav"), wav::float_file(audio, 48_000)).unwrap();
    bench.click("Add files…");
    bench.enter("Path", folder.to_str().unwrap());
    bench.click("bounce.wav");
    bench.click("Check");
    finish_checks(bench);
}

fn finish_checks(bench: &mut Bench) {
    while bench.instance.files.run_next(|config| config.wanted()) {}
    bench.draw();
}

#[test]
fn a_bounce_is_judged_and_laid_over_what_was_played() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    bench.play(&tone(&[(-23.0, 30.0)]));
    check(&mut bench, folder.path(), &tone(&[(-23.4, 30.0)]));
    bench.assert_shows(&["bounce.wav", "−23.4", "✕ Fail", "Within 0.5 LU of the 0:30"]);
    check(&mut bench, folder.path(), &tone(&[(-23.0, 10.0), (-40.0, 5.0), (-23.0, 10.0)]));
    bench.assert_shows(&["Differs from what was played at 0:10.1–0:14.9, 0:25.1–"]);
}

#[test]
fn a_file_is_checked_with_the_instances_options_timecode_and_dialogue() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    set_directly(&bench.instance.parameters.ungated, true);
    set_directly(&bench.instance.parameters.dialogue, true);
    bench.set(|settings| {
        settings.timecode_rate = "25".to_owned();
        settings.timecode_start = "00:00:00:00".to_owned();
    });
    check(&mut bench, folder.path(), &tone(&[(-23.0, 5.0), (-200.0, 5.0)]));
    let report = bench.instance.files.chosen().unwrap().report;
    // Ungated, the silent half takes 3 LU off.
    loudline_rig::assert_near(report.figures().integrated_lufs, -26.01, 0.1);
    assert_eq!(report.place(1.2), "00:00:01:05");
    assert!(report.figures().dialogue.is_some());
}

#[test]
fn a_bounce_of_a_selection_is_found_at_its_place() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    let music = signal::programme(3, 48_000, 20.0);
    bench.position_frames = 600_123;
    bench.play(&music);
    check(&mut bench, folder.path(), &music);
    bench.assert_shows(&["Within 0.5 LU", "laid at 0:12.5"]);
}

#[test]
fn a_bad_file_costs_a_message_and_a_check_can_be_stopped() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    bench.play(&tone(&[(-23.0, 4.0)]));
    let path = folder.path().join("bad.wav");
    std::fs::write(&path, b"RIFF\x24\0\0\0WAVEfmt ").unwrap();
    bench.instance.files.request(vec![path.clone()]);
    finish_checks(&mut bench);
    bench.assert_shows(&["bad.wav", "? Not checked: "]);

    std::fs::write(&path, wav::float_file(&tone(&[(-23.0, 4.0)]), 48_000)).unwrap();
    bench.click("Check again");
    assert!(matches!(bench.instance.files.all()[0].result, FileResult::Waiting));
    bench.click("Remove bad.wav");
    assert!(!bench.instance.files.run_next(|config| config.wanted()));
}

#[test]
fn of_a_dropped_folder_the_failing_file_takes_the_readouts_and_the_verdict() {
    let (mut bench, folder) = (Bench::new(2), tempfile::tempdir().unwrap());
    bench.play_from(0.0, &tone(&[(-23.0, 4.0)]));
    for (name, lufs) in [("a.wav", -23.0), ("b.wav", -19.0), ("c.wav", -23.1)] {
        std::fs::write(folder.path().join(name), wav::float_file(&tone(&[(lufs, 4.0)]), 48_000)).unwrap();
    }
    bench.harness.state().take_dropped(vec![folder.path().to_owned()]);
    finish_checks(&mut bench);
    assert_eq!(bench.readout("INTEGRATED"), "−19.0 LUFS");
    bench.assert_shows(&["3 files, 1 failing", "✕ b.wav: Fails EBU R 128", "Deliver ✕"]);
    bench.assert_tells(&["4.0 dB"]);
    assert!(!bench.shows("Passes"));
    bench.click("Show c.wav");
    bench.assert_shows(&["✓ c.wav: Passes"]);
    bench.open("History");
    assert_eq!(bench.readout("INTEGRATED"), "−23.0 LUFS");
}

#[test]
fn a_bounce_with_no_time_stamp_is_found_between_two_slices() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    bench.set(|settings| {
        settings.timecode_rate = "23.976".to_owned();
        settings.timecode_start = "00:59:10:00".to_owned();
    });
    // At 23.976 fps, 50 s of timecode are 50.05 s. The host was started before that.
    let music = signal::programme(3, 48_000, 20.0);
    bench.play_from(48.0, &signal::joined(&[vec![vec![0.0; 98_400]; 2], music.clone()]));
    check(&mut bench, folder.path(), &music);
    bench.assert_shows(&["✓ Within 0.5 LU", "laid at 01:00:00:00"]);
}

#[test]
fn a_bounce_with_two_channels_swapped_does_not_match() {
    let (mut bench, folder) = (Bench::new(6), tempfile::tempdir().unwrap());
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.open("Files");
    let mut mix: Audio =
        [-30.0, -30.0, -22.0, -40.0, -36.0, -36.0].map(|level| tone(&[(level, 12.0)]).remove(0)).into();
    bench.play_from(0.0, &mix);
    check(&mut bench, folder.path(), &mix);
    bench.assert_shows(&["✓ Within 0.5 LU"]);
    mix.swap(1, 2);
    check(&mut bench, folder.path(), &mix);
    bench.assert_shows(&["it differs in R, C"]);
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

    bench.set(|settings| settings.report_folder = folder.path().join("gone/too").display().to_string());
    bench.instance.export.edit_labels(|labels| labels[0][1] = "Pilot".to_owned());
    bench.click("Export");
    bench.draw();
    bench.assert_shows(&["inner"]);
    assert!(!bench.shows("os error"));
    bench.enter("Path", folder.path().join("new").to_str().unwrap());
    bench.click("Export here");
    let _member = Membership::new(bench.instance.clone());
    assert!(eventually(|| !bench.instance.notices.all().is_empty()));
    bench.draw();
    bench.assert_shows(&["Show file"]);
    let files = std::fs::read_dir(folder.path().join("new")).unwrap();
    let is_named = |file: std::io::Result<std::fs::DirEntry>| {
        file.unwrap().file_name().to_string_lossy().starts_with("Pilot")
    };
    assert_eq!(Vec::from_iter(files.map(is_named)), [true; 3]);
}

#[test]
fn a_files_name_is_whole_in_either_unit_and_a_remedy_is_never_a_flag() {
    let (mut bench, folder) = (on_files(), tempfile::tempdir().unwrap());
    bench.set(|settings| settings.lkfs = true);
    let path = folder.path().join("mix -14 LUFS.wav");
    std::fs::write(&path, wav::float_file(&tone(&[(-23.0, 5.0)])[..1].to_vec(), 48_000)).unwrap();
    bench.instance.files.request(vec![path]);
    finish_checks(&mut bench);
    bench.assert_tells(&["mix -14 LUFS.wav: Fails", "it would be −23.0 LKFS; tick “Mono as dual mono”"]);
}

#[test]
fn a_bounce_is_gated_by_the_projects_dialogue_stem_or_by_a_stem_file() {
    let scene = |around_lufs| {
        let around = |seconds| signal::steps(48_000, 997.0, &[(around_lufs, seconds)]);
        signal::stereo([around(2.0), signal::syllables(-27.0, 8.0), around(10.0)].concat())
    };
    let (mut bench, mut stem, folder) = (on_files(), on_files(), tempfile::tempdir().unwrap());
    bench.instance.choose_spec(crate::plugin::parameters::Chosen::named("netflix").unwrap());
    bench.set(|settings| settings.dialogue_stem = Some(stem.instance.config.as_stem()));
    stem.play_from(60.0, &scene(signal::SILENT));
    bench.play_from(60.0, &scene(-12.0));
    check(&mut bench, folder.path(), &scene(-12.0));
    bench.assert_shows(&["bounce.wav: Passes Netflix", "by the stem"]);
    check(&mut bench, folder.path(), &scene(-15.0));
    assert!(!bench.shows("by the stem"), "the stem is of another mix");

    std::fs::write(folder.path().join("dx.wav"), wav::float_file(&scene(signal::SILENT), 48_000)).unwrap();
    bench.click("Dialogue stem…");
    bench.enter("Path", folder.path().to_str().unwrap());
    bench.click("dx.wav");
    bench.click("Use");
    finish_checks(&mut bench);
    bench.assert_shows(&["bounce.wav: Passes Netflix", "by the stem “dx.wav”"]);
}

#[test]
fn a_stereo_instance_has_the_tick_that_a_mono_files_remedy_names() {
    let mut bench = Bench::new(2);
    bench.open("Settings");
    bench.assert_shows(&["Mono as dual mono"]);
    assert!(!bench.shows("Channel order"));
}
