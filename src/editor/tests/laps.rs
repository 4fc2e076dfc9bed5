//! Loops and replays.

use super::Bench;
use crate::plugin::Measure;
use crate::plugin::parameters::set_directly;
use loudline_rig::signal::tone;

fn on_timeline() -> Bench {
    let bench = Bench::new(2);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench
}

#[test]
fn a_stray_pass_is_undone_with_all_its_laps_and_can_be_redone() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-23.0, 20.0)]));
    assert!(!bench.shows("Undo pass"));
    bench.position_frames = 5 * 48_000;
    bench.play(&tone(&[(-13.0, 5.0)]));
    bench.play_from(5.0, &tone(&[(-13.0, 5.0)]));
    bench.play_from(15.0, &tone(&[(-23.0, 0.1)]));
    // A quarter of the time at ten times the power is 5.1 LU more.
    bench.assert_shows(&["−17.9", "before the change", "the mix has changed since"]);

    bench.click("Undo pass");
    assert_eq!([bench.readout("INTEGRATED"), bench.readout("TRUE PEAK")], ["−23.0 LUFS", "−23.0 dBTP"]);
    bench.assert_shows(&["✓ Passes EBU R 128 (0:00.0–0:20.0 as played)."]);
    assert!(!bench.shows("Undo reset"));
    bench.click("Redo pass");
    assert_eq!(bench.readout("INTEGRATED"), "−17.9 LUFS");

    bench.click("Undo pass");
    bench.play_from(20.0, &tone(&[(-23.0, 10.0)]));
    bench.assert_shows(&["✓ Passes EBU R 128 (0:00.0–0:30.0 as played).", "Undo pass"]);
}

#[test]
fn a_pass_that_went_straight_on_after_a_stop_is_undone_alone() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-23.0, 10.05)]));
    bench.play_from(10.05, &tone(&[(-3.0, 5.0)]));
    bench.click("Undo pass");
    assert_eq!([bench.readout("INTEGRATED"), bench.readout("TRUE PEAK")], ["−23.0 LUFS", "−23.0 dBTP"]);
    bench.click("Reset");
    assert!(!bench.shows("Redo pass"));
}
