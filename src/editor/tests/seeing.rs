//! The other views, timecode, and the downmix.

use super::Bench;
use super::layout::faults;
use super::views::STEMS;
use crate::plugin::Measure;
use crate::plugin::instances::Membership;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::{COMPACT_WINDOW, MIN_WINDOW, Settings, Tab, View};
use egui::{Color32, Shape};
use loudline_rig::signal::{self, tone};
use std::sync::atomic::Ordering::Relaxed;

#[test]
fn the_compact_and_the_large_view_are_a_click_away_and_fit() {
    let mut bench = Bench::new(2);
    bench.click("Large");
    bench.assert_shows(&["SHORT-TERM"]);
    bench.click("Compact");
    bench.set(|settings| settings.set_window([260.0, 320.0]));
    assert_eq!(bench.instance.config.settings().window_of_view(), COMPACT_WINDOW);
    bench.click("Full");
    assert_eq!(bench.instance.config.settings().window_of_view(), Settings::default().window);

    for (view, window) in
        [(View::Compact, COMPACT_WINDOW), (View::Full, COMPACT_WINDOW), (View::Large, MIN_WINDOW)]
    {
        for scale in [1.0, 2.0] {
            let mut bench = Bench::sized(2, window, scale);
            bench.set(|settings| {
                settings.view = view;
                settings.name = "A stem with a very long name".repeat(5);
            });
            bench.play(&tone(&[(-10.0, 4.0)]));
            bench.assert_shows(&["−10.0", "Fails EBU R 128"]);
            assert_eq!(faults(&bench, window), [""; 0], "{view:?}");
        }
    }
}

#[test]
fn every_service_has_its_gain_and_its_peak_advice() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-1.5, 4.0)]));
    bench.open("Streaming");
    bench.assert_shows(&[
        "Spotify",
        "−12.5",
        "Apple Music",
        "−14.5",
        "Deezer",
        "−13.5",
        "▲ 0.5 dB over",
        "✓ 0.5 dB to spare",
    ]);
}

#[test]
fn places_are_told_and_typed_in_timecode_and_an_over_is_shown_by_a_click() {
    let mut bench = Bench::new(2);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.play(&tone(&[(-18.0, 10.0), (-23.0, 30.05), (-0.5, 0.01), (-23.0, 20.0)]));
    bench.click("Settings");
    bench.click("Frame rate");
    bench.click("25");
    bench.enter("Session start", "09:59:50:00");
    bench.open("History");
    bench.click("Programme");
    bench.enter("From", "10:00:00:99");
    bench.assert_shows(&["there is no frame"]);
    bench.enter("From", "10:00:00:00");
    bench.enter("To", "10:00:40:00");
    assert_eq!(bench.instance.config.settings().programme, Some([100, 500]));
    bench.assert_shows(&["limit at 10:00:30:00", "10:00:20:00"]);
    bench.click_starting("To fix");
    bench.click("10:00:30:00 True peak L");
    bench.assert_shows(&["10:00:29:20–10:00:30:07"]);
    assert!(!bench.shows("10:00:20:00"));
}

#[test]
fn in_transport_mode_timecode_is_the_hosts_through_a_loop() {
    let mut bench = Bench::new(2);
    bench.set(|settings| settings.timecode_rate = "24".to_owned());
    bench.position_frames = 60 * 48_000;
    bench.play(&tone(&[(-23.0, 5.05), (-0.5, 0.01), (-23.0, 2.0)]));
    bench.assert_shows(&["limit at 00:01:05:00"]);
    bench.position_frames = 60 * 48_000;
    bench.play(&tone(&[(-23.0, 1.05), (-0.5, 0.01), (-23.0, 2.0)]));
    bench.assert_tells(&["limit at 00:01:01:00, 00:01:05:00"]);
}

#[test]
fn the_downmix_and_the_spectrum_cover_what_was_played_while_the_editor_was_open() {
    let mut bench = Bench::new(2);
    bench.draw();
    // The right is the left at half its level and upside down, so their mean is a quarter of the left.
    let left = signal::faded(signal::steps(48_000, 997.0, &[(-20.0, 4.0)]), 480);
    bench.play(&vec![left.clone(), left.iter().map(|sample| -0.5 * sample).collect()]);
    bench.open("Downmix");
    bench.assert_shows(&["Correlation −1.00", "−32.0", "−10.0", "−12.0", "the whole 0:04"]);
    bench.open("Spectrum");
    bench.assert_shows(&["average, K-weighted"]);
    bench.set(|settings| *settings = Default::default());
    let Bench { instance, harness, .. } = bench;
    drop(harness);
    instance.open_taps();
    assert!(!instance.controls.wants_audio.load(Relaxed));

    let mut surround = Bench::new(6);
    surround.open("Downmix");
    surround.play(&signal::in_channel(&left, 4, 6));
    // A surround loses its weight of 1.5 dB, and 3 dB in the downmix.
    surround.assert_shows(&["−26.0", "−4.5", "−3.0"]);
}

#[test]
fn the_spectrum_starts_with_its_tab_and_the_distribution_fits_its_data() {
    let mut bench = Bench::new(2);
    bench.open("Spectrum");
    bench.play(&tone(&[(-8.0, 10.0), (-12.0, 10.0)]));
    bench.assert_shows(&["average, K-weighted"]);
    bench.open("Distribution");
    let place = |words: &str| bench.texts().into_iter().rfind(|painted| painted.text == words).unwrap().place;
    assert!(place("95 %").left() - place("10 %").right() > 280.0);
}

#[test]
fn stems_are_drawn_together_and_set_together() {
    let _turn = STEMS.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let [mut bench, mut other] = [(); 2].map(|()| Bench::new(2));
    let _members = [&bench, &other].map(|bench| Membership::new(bench.instance.clone()));
    bench.set(|settings| {
        *settings = Settings { tab: Tab::Stems, name: "A".into(), is_set_up: true, ..Settings::default() }
    });
    other.set(|settings| {
        settings.name = "B".into();
        settings.colour = Some([1, 2, 3]);
    });
    bench.play(&tone(&[(-20.0, 20.0)]));
    other.position_frames = 10 * 48_000;
    other.play(&tone(&[(-26.0, 10.0)]));
    bench.click("Graph");
    let is_of_b = |path: &egui::epaint::PathShape| {
        path.stroke.color == egui::epaint::ColorMode::Solid(Color32::from_rgb(1, 2, 3))
    };
    let first_point = bench.shapes().into_iter().find_map(|clipped| match clipped.shape {
        Shape::Path(path) if is_of_b(&path) => path.points.first().copied(),
        _ => None,
    });
    let mark = |time: &str| {
        bench.texts().into_iter().rfind(|painted| painted.text == time).unwrap().place.center().x
    };
    // The first short-term value comes 3 s after the stem's start.
    loudline_rig::assert_near(
        f64::from((first_point.unwrap().x - mark("0:10")) / (mark("0:15") - mark("0:10"))),
        0.6,
        0.04,
    );

    bench.click("Table");
    bench.click("Mode of all");
    bench.click("Timeline");
    bench.click("Spec of all");
    bench.click("No spec");
    other.draw();
    bench.draw();
    assert_eq!(
        (other.instance.parameters.measure.value(), other.instance.config.spec()),
        (Measure::Timeline, None)
    );
    assert!(!bench.shows("Fail"));
}
