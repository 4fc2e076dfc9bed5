//! The list of what to fix, and trying a gain.

use super::Bench;
use super::layout::faults;
use crate::assessment::fixes::Weight;
use crate::plugin::Measure;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::MIN_WINDOW;
use crate::render::words::Words;
use egui::Shape;
use egui_kittest::kittest::Queryable;
use loudline_rig::assert_near;
use loudline_rig::signal::{self, Audio, tone};

fn played(audio: &Audio) -> Bench {
    let mut bench = Bench::sized(2, MIN_WINDOW, 1.0);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.set(|settings| settings.is_set_up = true);
    bench.play_from(0.0, audio);
    bench
}

/// Returns a tone at -23 with a burst in L at 5 s that is 0.3 dB over R 128's limit, and one in R at 12 s that is 0.8.
fn with_two_overs() -> Audio {
    let mut audio = tone(&[(-23.0, 20.0)]);
    for (channel, first_frame, dbtp) in [(0, 242_400, -0.7), (1, 578_400, -0.2)] {
        let burst = signal::faded_sine(0.25, signal::amplitude(dbtp), 0.0, 1200);
        audio[channel].splice(first_frame..first_frame + burst.len(), burst);
    }
    audio
}

fn set_gain(bench: &mut Bench, gain_db: f64) {
    bench.harness.get_by_role(egui::Role::Slider).set_value_accesskit(gain_db);
    bench.draw();
    bench.draw();
}

#[test]
fn each_over_has_its_place_channel_level_and_distance_with_the_worst_first() {
    let mut bench = played(&with_two_overs());
    bench.click_starting("To fix");
    assert_eq!(bench.row("True peak R"), ["0.8 dB over"]);
    bench.assert_shows(&["−0.2 dBTP", "−0.7 dBTP"]);
    assert_eq!(bench.row("True peak L"), ["0.3 dB over"]);
    let top =
        |name: &str| bench.texts().into_iter().find(|painted| painted.text == name).unwrap().place.top();
    assert!(top("True peak R") < top("True peak L"));
    assert_eq!(faults(&bench, MIN_WINDOW), [""; 0]);
    bench.click("0:12.0 True peak R");
    bench.click("0:05.0 True peak L");
    assert!(bench.instance.focus.get().selection.unwrap().contains(&50));

    let mut reopened = played(&tone(&[(-23.0, 0.1)]));
    reopened.click("Reset");
    assert!(reopened.instance.load(&bench.instance.save()));
    reopened.draw();
    reopened.click_starting("To fix");
    reopened.assert_shows(&["True peak R", "True peak L"]);
}

#[test]
fn a_master_that_is_over_throughout_still_has_places_and_fills_the_graph() {
    let bench = played(&tone(&[(-0.8, 10.0), (-0.1, 0.5), (-0.8, 9.5), (-6.0, 8.0)]));
    let figures = bench.instance.figures.refresh();
    let overs: Vec<_> = figures
        .fixes
        .all
        .iter()
        .filter(|fix| Words::EDITOR.fix(fix).title.starts_with("True peak"))
        .collect();
    assert!(overs.len() > 3 && (10.0..10.6).contains(&overs[0].place.unwrap().start_s), "{overs:?}");

    let longest = bench.shapes().into_iter().filter_map(|clipped| match clipped.shape {
        Shape::Path(path) if path.points.len() > 50 => Some(path.visual_bounding_rect().height()),
        _ => None,
    });
    // The tone's 6 LU are half of the least that the graph spans, in a plot of some 150 points.
    assert!(longest.fold(0.0, f32::max) > 60.0);
}

#[test]
fn the_passage_that_raises_the_loudness_is_listed_with_how_much() {
    let bench = played(&tone(&[(-23.0, 20.0), (-17.0, 10.0), (-23.0, 20.0)]));
    let figures = bench.instance.figures.refresh();
    let passage = figures.fixes.all.iter().find(|fix| fix.weight == Weight::Raises).unwrap();
    assert_near(passage.place.unwrap().start_s, 20.0, 0.1);
    assert_near(passage.place.unwrap().end_s, 30.0, 0.1);
    // A fifth of the time at 3.98 times the power is 2.0 LU more.
    assert_eq!(
        [Words::EDITOR.fix(passage).level.as_str(), &Words::EDITOR.fix(passage).distance],
        ["−17.0 LUFS", "raises I 2.0 LU"]
    );
}

#[test]
fn the_list_is_exported_as_markers_and_the_csv_has_the_editors_timecode() {
    let (mut bench, folder) = (played(&with_two_overs()), tempfile::tempdir().unwrap());
    bench.set(|settings| {
        settings.timecode_rate = "25".to_owned();
        settings.timecode_start = "10:00:00:00".to_owned();
    });
    let export = &bench.instance.export;
    export.write_markers(&bench.instance.figures.refresh(), folder.path());
    export.write(vec![export.part(&bench.instance.reports, export.timecode())], folder.path());
    let text_of = |is_it: fn(&str) -> bool| {
        let mut paths = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
        std::fs::read_to_string(paths.find(|path| is_it(path.to_str().unwrap())).unwrap()).unwrap()
    };
    let reaper = text_of(|name| name.ends_with("REAPER markers.csv"));
    assert!(reaper.starts_with("#,Name,Start,End,Length"), "{reaper}");
    assert!(reaper.contains(",\"True peak R, -0.2 dBTP, 0.8 dB over\",0:12.000,,"), "{reaper}");
    let audacity = text_of(|name| name.ends_with("Audacity labels.txt"));
    assert!(audacity.contains("5.000000\t5.100000\tTrue peak L, -0.7 dBTP, 0.3 dB over\n"), "{audacity}");
    let history = text_of(|name| name.ends_with(".csv") && !name.contains("REAPER"));
    assert!(history.lines().next().unwrap().contains("timecode") && history.contains("10:00:12:00"));
}

#[test]
fn a_gain_is_tried_on_the_whole_or_a_passage_and_is_never_taken_for_a_measurement() {
    let mut bench = played(&tone(&[(-20.0, 28.0)]));
    let kept = |bench: &Bench| {
        let part = bench.instance.export.part(&bench.instance.reports, None);
        let folder = tempfile::tempdir().unwrap();
        bench.instance.export.write(vec![part], folder.path());
        let page = bench.instance.export.latest().unwrap();
        let report: serde_json::Value =
            serde_json::from_slice(&std::fs::read(page.with_extension("json")).unwrap()).unwrap();
        (
            std::fs::read(page.with_extension("csv")).unwrap(),
            report.to_string().contains("\"integrated_lufs\":-23"),
            bench.instance.save(),
        )
    };
    let before = kept(&bench);
    bench.click("What if");
    set_gain(&mut bench, -3.0);
    bench.assert_shows(&[
        "PREVIEW",
        "With −3.0 dB:  I −23.0 LUFS   peak −23.0 dBTP",
        "ould pass",
        "✕ Fails EBU R 128",
    ]);
    assert_eq!(bench.readout("INTEGRATED"), "−20.0 LUFS");
    assert_eq!(faults(&bench, MIN_WINDOW), [""; 0]);
    assert!(kept(&bench) == before);

    bench.drag("0:05", "0:15");
    set_gain(&mut bench, 6.0);
    // 10 s of 28 at 3.98 times the power are 3.15 LU more.
    let preview = bench.instance.figures.refresh().preview.clone().unwrap();
    assert_near(preview.summary.integrated_lufs, -16.83, 0.05);
    assert_near(preview.summary.true_peak_dbtp, -14.0, 0.05);
    bench.open("Distribution");
    assert!(bench.instance.figures.refresh().preview.is_none());
}

#[test]
fn history_draws_true_peak_and_psr_when_asked() {
    let mut bench = played(&tone(&[(-20.0, 14.0), (-26.0, 14.0)]));
    bench.click("○ True peak");
    bench.click("○ PSR");
    bench.harness.hover_at(bench.above("0:10"));
    bench.draw();
    bench.assert_shows(&["−20.0 dBTP", "PSR 0.0 LU"]);
}
