//! What Tech 3341 and BS.1771 ask of a meter's display.

use super::Bench;
use crate::editor::theme::{AMBER, BLUE, GREEN, WELL};
use crate::editor::widgets::needle;
use crate::editor::widgets::scale::Scale;
use crate::editor::widgets::status::OverloadLight;
use crate::plugin::Bus;
use crate::plugin::parameters::{BallisticsChoice, SpecChoice};
use crate::plugin::readings::set_directly;
use crate::plugin::settings::{COMPACT_WINDOW, Display, MIN_WINDOW, View};
use egui::{Rect, Shape};
use egui_kittest::kittest::Queryable;
use loudline_rig::signal::{self, tone};

const FIGURES: [&str; 7] =
    ["INTEGRATED", "RANGE", "TRUE PEAK", "PLR", "MAX MOMENTARY", "MAX SHORT-TERM", "PSR"];

/// Returns each view at its smallest.
fn every_view() -> [Bench; 3] {
    [(View::Full, MIN_WINDOW), (View::Compact, COMPACT_WINDOW), (View::Large, MIN_WINDOW)].map(
        |(view, window)| {
            let mut bench = Bench::sized(2, window, 1.0);
            bench.set(|settings| settings.view = view);
            bench
        },
    )
}

/// Returns the rectangles of one colour in the momentary bar.
fn momentary_rects(bench: &Bench, colour: egui::Color32) -> Vec<Rect> {
    let x = bench.texts().iter().find(|painted| painted.text == "M").unwrap().place.center().x;
    let rect = |shape| if let Shape::Rect(rect) = shape { Some(rect) } else { None };
    bench
        .shapes()
        .into_iter()
        .filter_map(|clipped| rect(clipped.shape))
        .filter(|rect| rect.fill == colour && rect.rect.x_range().contains(x))
        .map(|rect| rect.rect)
        .collect()
}

#[test]
fn readouts_have_one_decimal_and_a_unit_and_reset_together_with_no_audio_flowing() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 20.0), (-26.0, 20.0)]));
    assert_eq!(
        FIGURES.map(|name| bench.readout(name)),
        ["−22.0 LUFS", "6.0 LU", "−20.0 dBTP", "2.0 LU", "−20.0 LUFS", "−20.0 LUFS", "0.0 LU"]
    );
    bench.assert_shows(&["● Running", "0:40", "−26.0", "▲ 1.0 LU over", "✕ Fails EBU R 128"]);
    bench.click("Reset");
    assert_eq!(
        FIGURES.map(|name| bench.readout(name)),
        ["– LUFS", "– LU", "– dBTP", "– LU", "– LUFS", "– LUFS", "– LU"]
    );
    assert!(!bench.shows("−26.0") && bench.shows("0:00"));
}

#[test]
fn pause_holds_the_measurement_while_the_bars_move_and_reset_works_in_stand_by() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-23.0, 4.0)]));
    bench.click("Pause");
    bench.play(&tone(&[(-11.0, 4.0)]));
    bench.assert_shows(&["○ Stand-by", "0:04", "−11.0", "✓ On target", "✓ Passes"]);
    bench.click("Start");
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.assert_shows(&["● Running", "0:05", "✓ On target"]);
    bench.click("Pause");
    bench.click("Reset");
    assert_eq!(bench.readout("INTEGRATED"), "– LUFS");
}

#[test]
fn both_scales_are_offered_absolute_and_relative_with_the_target_in_one_place() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 1.0)]));
    let target = |bench: &Bench| {
        bench
            .texts()
            .into_iter()
            .find(|painted| painted.colour == GREEN && ["−23", "0"].contains(&painted.text.as_str()))
            .unwrap()
            .place
            .center()
            .y
    };
    let place = target(&bench);
    bench.assert_shows(&["−14", "−41"]);
    bench.click("Settings");
    for (choice, marks, integrated) in [
        ("Relative", ["+9", "−18"], "+3.0 LU"),
        ("EBU +18", ["+18", "−36"], "+3.0 LU"),
        ("Absolute", ["−5", "−59"], "−20.0 LUFS"),
    ] {
        bench.click(choice);
        bench.assert_shows(&marks);
        assert!(
            (target(&bench) - place).abs() < 1.0
                && bench.readout("INTEGRATED") == integrated
                && !bench.shows("EBU Mode off")
        );
    }
}

#[test]
fn the_bar_is_linear_and_adds_no_smoothing() {
    let mut bench = Bench::new(2);
    for (lufs, share) in [(-23.0, 2.0 / 3.0), (-32.0, 1.0 / 3.0), (-38.0, 1.0 / 9.0)] {
        bench.play(&tone(&[(lufs, 0.5)]));
        let drawn = momentary_rects(&bench, BLUE)[0].height() / momentary_rects(&bench, WELL)[0].height();
        assert!((drawn - share).abs() < 0.002, "{drawn} at {lufs}");
    }
}

#[test]
fn bs1771s_displays_have_their_resolution() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 1.0)]));
    // 18 LU under the target and 3 over it, in steps of 0.5 and of 3.
    for (display, under_target, over_target) in [(Display::Type1, 36, 6), (Display::Type2, 6, 1)] {
        bench.set(|settings| settings.display = display);
        assert_eq!(
            [BLUE, AMBER].map(|colour| momentary_rects(&bench, colour).len()),
            [under_target, over_target]
        );
    }
    let angles =
        needle::angles(Scale { target_lufs: -23.0, wide: false, full: false, relative: false, lkfs: false });
    let share = |lufs| (angles.at(lufs) - angles.from) / (angles.to - angles.from);
    assert!((0..=27).all(|lu| (share(f64::from(lu - 41)) - lu as f32 / 27.0).abs() < 1e-4));
}

#[test]
fn every_view_marks_range_as_unsettled_for_its_first_minute() {
    for mut bench in every_view() {
        bench.play(&tone(&[(-23.0, 59.9)]));
        assert!(bench.shows("unsettled"));
        bench.play(&tone(&[(-23.0, 0.1)]));
        assert!(!bench.shows("unsettled"));
    }
}

#[test]
fn every_view_has_its_figures_with_units_its_state_and_pause_and_reset() {
    for mut bench in every_view() {
        bench.play(&tone(&[(-20.0, 20.0), (-26.0, 20.0)]));
        let figures = |bench: &Bench| ["INTEGRATED", "RANGE", "TRUE PEAK"].map(|name| bench.readout(name));
        assert_eq!(figures(&bench), ["−22.0 LUFS", "6.0 LU", "−20.0 dBTP"]);
        match bench.instance.config.settings().view {
            View::Compact => assert_eq!([bench.row("M"), bench.row("S")], [["−26.0 LUFS"]; 2]),
            View::Large => {
                assert_eq!(["MOMENTARY", "SHORT-TERM"].map(|name| bench.readout(name)), ["−26.0 LUFS"; 2])
            }
            View::Full => bench.assert_shows(&["−26.0"]),
        }
        bench.assert_shows(&["● Running"]);
        bench.click("Pause");
        bench.play(&tone(&[(-10.0, 1.0)]));
        bench.assert_shows(&["○ Stand-by", "−22.0", "−10.0"]);
        bench.set(|settings| settings.relative = true);
        assert_eq!(bench.readout("INTEGRATED"), "+1.0 LU");
        bench.click("Reset");
        assert_eq!(figures(&bench), ["– LU", "– LU", "– dBTP"]);
    }
}

#[test]
fn every_view_says_when_ebu_mode_does_not_hold() {
    type Change = fn(&Bench);
    let changes: [(&str, Change); 7] = [
        ("unit LKFS", |bench| bench.instance.config.change_settings(|settings| settings.lkfs = true)),
        ("target −14.0", |bench| set_directly(&bench.instance.parameters.spec, SpecChoice::Spotify)),
        ("ballistics", |bench| set_directly(&bench.instance.parameters.ballistics, BallisticsChoice::Bs1771)),
        ("ungated", |bench| set_directly(&bench.instance.parameters.ungated, true)),
        ("LFE included", |bench| set_directly(&bench.instance.parameters.include_lfe, true)),
        ("rolling I", |bench| set_directly(&bench.instance.parameters.integration_window_s, 10)),
        ("rolling LRA", |bench| set_directly(&bench.instance.parameters.range_window_s, 10)),
    ];
    for (reason, change) in changes {
        for mut bench in every_view() {
            assert!(bench.shows("● EBU Mode") && !bench.shows("EBU Mode off"));
            change(&bench);
            bench.draw();
            assert!(bench.shows("EBU Mode off") && !bench.shows("● EBU Mode"));
            assert!(bench.tells(reason));
            assert_eq!(bench.shows("LUFS"), reason != "unit LKFS");
        }
    }
}

#[test]
fn the_spec_and_the_target_can_be_chosen() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-16.0, 1.0)]));
    bench.click("Spec");
    bench.click("Apple Podcasts");
    bench.assert_shows(&["✓ Passes Apple Podcasts", "Target −16.0 ± 1.0 LUFS"]);
    bench.click("Settings");
    bench.harness.get_all_by_role(egui::Role::SpinButton).next().unwrap().set_value_accesskit(-18.5);
    bench.draw();
    bench.draw();
    bench.assert_shows(&["Own target", "Target −18.5 LUFS", "▲ 2.5 LU over"]);
}

#[test]
fn the_overload_light_follows_the_spec_or_bs1771_and_holds() {
    for (is_bs1771, dbtp, lights) in
        [(false, -1.1, false), (false, -0.9, true), (true, -2.1, false), (true, -1.9, true)]
    {
        let mut bench = Bench::new(6);
        bench.set(|settings| settings.has_bs1771_lamp = is_bs1771);
        // Its samples are 3 dB lower, it is in the LFE, and it is long over when the editor looks.
        let mut burst = signal::faded_sine(0.25, signal::amplitude(dbtp), 45.0, 1200);
        burst.resize(48_000, 0.0);
        bench.play(&signal::in_channel(&burst, 3, 6));
        bench.harness.run_steps(3);
        assert_eq!(bench.shows("OVER"), lights);
    }
    let mut light = OverloadLight::default();
    assert_eq!(
        [(7, 0.0), (8, 1.0), (8, 1.15), (8, 3.0)].map(|(count, s)| light.remaining_s(count, s).is_some()),
        [false, true, true, false]
    );
}

#[test]
fn an_idle_editor_asks_for_no_repaint() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.harness.get_by_label("Reset").focus();
    bench.draw();
    bench.harness.run();
    assert!(!bench.harness.ctx.has_requested_repaint());
}

#[test]
fn trouble_is_shown() {
    let mut bench = Bench::new(2);
    let folder = tempfile::NamedTempFile::new().unwrap();
    bench.set(|settings| settings.report_folder = folder.path().join("reports").display().to_string());
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.instance.finish();
    bench.draw();
    bench.assert_shows(&["The report is not written yet: cannot make the folder", "−23.0"]);
    bench.click("Close");
    bench.instance.load_fields(&[("measurement".to_owned(), "{\"version\":9}".to_owned())].into());
    bench.draw();
    bench.assert_shows(&["Dropped from the saved state: the measurement, which a newer Loudline saved"]);
    bench.instance.activate(Bus::unnamed(1000, 2));
    bench.draw();
    bench.assert_shows(&["Not measuring: a sample rate of 1000 Hz"]);
}

#[test]
fn a_panic_while_drawing_is_told_and_the_figures_are_kept_without_a_pass() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-23.0, 1.0)]));
    crate::plugin::PANICS_WHILE.set("drawing the editor");
    bench.harness.run_steps(2);
    crate::plugin::PANICS_WHILE.set("");
    bench.assert_shows(&["internal error while drawing the editor"]);
    bench.click("Show the meter again");
    bench.assert_shows(&["Not assessed", "−23.0"]);
}

#[test]
fn the_pause_button_is_the_parameter() {
    let mut bench = Bench::new(2);
    bench.click("Pause");
    assert!(bench.instance.parameters.pause.value());
    set_directly(&bench.instance.parameters.pause, false);
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.assert_shows(&["● Running", "0:01"]);
}

#[test]
fn the_badge_describes_the_figures_on_show() {
    let mut bench = Bench::new(6);
    set_directly(&bench.instance.parameters.include_lfe, true);
    bench.play(&vec![tone(&[(-23.0, 1.0)]).remove(0); 6]);
    bench.processor.interrupt();
    set_directly(&bench.instance.parameters.include_lfe, false);
    bench.draw();
    bench.assert_tells(&["EBU Mode off", "LFE included"]);
    bench.click("Reset");
    assert!(!bench.shows("EBU Mode off"));
}

#[test]
fn a_fault_in_the_audio_is_told_beside_the_verdict_and_listed_with_its_place() {
    let mut bench = Bench::new(2);
    bench.play(&loudline_rig::signal::tone_clipped_at(2.0..3.0, 6.0));
    bench.click_starting("To fix");
    bench.assert_shows(&["with 1 warning", "clipped in R", "Clipping R", "To fix: 1"]);
    bench.click("0:02.0 Clipping R");
}

#[test]
fn the_range_has_a_pause_and_a_reset_of_its_own_which_leave_the_verdict_alone() {
    let mut bench = Bench::new(2);
    bench.open("Distribution");
    bench.play(&tone(&[(-30.0, 20.0)]));
    bench.click("Reset LRA");
    bench.play(&tone(&[(-20.0, 20.0)]));
    assert_eq!(bench.readout("OWN LRA"), "0.0 LU");
    bench.click("Pause LRA");
    bench.play(&tone(&[(-10.0, 20.0)]));
    bench.click("Resume LRA");
    bench.play(&tone(&[(-25.0, 20.0)]));
    assert_eq!([bench.readout("OWN LRA"), bench.readout("TRUE PEAK")], ["5.0 LU", "−10.0 dBTP"]);
    bench.assert_tells(&["EBU Mode off", "own LRA"]);
    loudline_rig::assert_near(bench.instance.figures.refresh().assessment.summary.range_lu(), 20.0, 0.05);
    bench.click("Whole");
    assert_eq!(bench.readout("RANGE"), "20.0 LU");
    bench.click("Pause LRA");
    bench.click("Reset");
    assert!(bench.shows("● EBU Mode") && !bench.shows("OWN LRA"));
}
