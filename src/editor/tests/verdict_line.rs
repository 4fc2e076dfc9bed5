//! The verdict's line, and the figures that once misled.

use super::Bench;
use crate::editor::theme::{self, RED};
use loudline_rig::signal::tone;

fn has_a_red_panel(bench: &Bench) -> bool {
    bench
        .shapes()
        .iter()
        .any(|clipped| matches!(&clipped.shape, egui::Shape::Rect(rect) if rect.fill == theme::tinted(RED)))
}

#[test]
fn before_the_work_is_chosen_an_over_is_red_and_a_missed_target_is_not() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-14.0, 1.8)]));
    assert!(bench.shows("Fails EBU R 128") && !has_a_red_panel(&bench));
    bench.play(&loudline_rig::signal::in_channel(
        &loudline_rig::signal::faded(tone(&[(3.0, 0.08)]).remove(0), 480),
        0,
        2,
    ));
    bench.play(&tone(&[(-14.0, 1.0)]));
    assert!(has_a_red_panel(&bench));
    bench.assert_shows(&["✕ 4.0 dB over the peak limit at 0:01.8."]);
    bench.click("Show");
    bench.assert_shows(&["Worst first"]);
}

#[test]
fn after_a_stop_the_lowest_psr_is_held() {
    let mut bench = Bench::new(2);
    // A sine's peak in dBTP is its loudness in LUFS, and a burst then raises the ratio.
    bench.play_from(0.0, &tone(&[(-20.0, 4.0), (-6.0, 0.1), (-20.0, 1.0)]));
    assert_eq!(bench.readout("LOWEST PSR"), "0.0 LU");
    bench.click("Reset");
    assert_eq!(bench.readout("LOWEST PSR"), "– LU");
}

#[test]
fn a_second_drag_selects_what_lies_under_it() {
    let mut bench = Bench::new(2);
    bench.play_from(0.0, &tone(&[(-30.0, 10.0), (-20.0, 10.0), (-26.0, 10.0)]));
    for (from, to, stretch) in [("0:20", "0:30", "I −26.0"), ("0:20", "0:10", "I −20.0")] {
        bench.drag(from, to);
        bench.assert_shows(&[stretch]);
    }
}
