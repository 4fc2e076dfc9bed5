//! Loops and replays.

use super::Bench;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::Tab;
use crate::plugin::{Measure, ResetOn};
use loudline_rig::signal::{self, tone};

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
    bench.play_from(1.0, &tone(&[(-23.0, 0.1)]));
    // Of 197 gating blocks, 50 have ten times the power, which is 5.2 LU more.
    bench.assert_shows(&["−17.8", "before the change", "on figures partly from before a change"]);

    bench.click("Undo pass");
    assert_eq!([bench.readout("INTEGRATED"), bench.readout("TRUE PEAK")], ["−23.0 LUFS", "−23.0 dBTP"]);
    bench.assert_shows(&["✓ Passes EBU R 128 (0:00.0–0:20.0 as played)."]);
    assert!(!bench.shows("Undo reset"));
    bench.click("Redo pass");
    assert_eq!(bench.readout("INTEGRATED"), "−17.8 LUFS");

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

#[test]
fn each_lap_stands_beside_the_last_in_every_mode() {
    let modes = [
        (Measure::Transport, ResetOn::Restart),
        (Measure::Transport, ResetOn::Jump),
        (Measure::Timeline, ResetOn::Restart),
        (Measure::Manual, ResetOn::Restart),
    ];
    for (measure, reset_on) in modes {
        let mut bench = Bench::new(2);
        set_directly(&bench.instance.parameters.measure, measure);
        set_directly(&bench.instance.parameters.reset_on, reset_on);
        // The first lap is run into from a louder passage, which is no part of the loop.
        bench.position_frames = 35 * 48_000;
        bench.play(&tone(&[(-5.0, 4.0), (-20.0, 6.0), (-14.0, 5.037)]));
        assert!(!bench.shows("This lap"));
        bench.position_frames = 40 * 48_000;
        bench.play(&tone(&[(-22.0, 4.0)]));
        // The last lap went on to a louder passage, which this one has not reached.
        bench.assert_shows(&[
            "−22.0 LUFS, −22.0 dBTP",
            "−20.0 LUFS, −20.0 dBTP",
            "−2.0 LU, −2.0 dB",
            "in 0:40.0–0:4",
        ]);
        bench.play(&tone(&[(-22.0, 1.0), (-16.0, 5.037)]));
        bench.position_frames = 40 * 48_000;
        bench.play(&tone(&[(-22.0, 1.0)]));
        bench.assert_shows(&["−18.0 LUFS, −16.0 dBTP", "−2.0 LU, −2.0 dB", "in 0:40.0–0:50.0"]);
        bench.click("Reset");
        assert!(!bench.shows("This lap"));
    }
}

#[test]
fn the_time_axis_of_a_loop_begins_again_with_each_lap() {
    let mut bench = Bench::new(2);
    for _ in 0..2 {
        bench.position_frames = 40 * 48_000;
        bench.play(&tone(&[(-23.0, 14.037)]));
    }
    let texts = bench.texts().into_iter().map(|painted| painted.text);
    let marks: Vec<String> = texts.filter(|text| text.len() == 4 && text.starts_with("0:")).collect();
    assert_eq!(marks, ["0:28", "0:40", "0:45", "0:50", "0:40", "0:45", "0:50", "0:55"]);
}

#[test]
fn the_downmix_follows_a_replay_a_range_and_an_undo() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-20.0, 2.0)]));
    bench.open("Downmix");
    // With the right side silent, mono halves the left and has it twice, which is 3 LU less.
    let left_alone = |levels: &[(f64, f64)]| signal::in_channel(&tone(levels)[0], 0, 2);
    bench.play_from(2.0, &left_alone(&[(-20.0, 4.0), (-6.0, 1.0), (-20.0, 3.0)]));
    bench.assert_shows(&["−12.0", "only the 0:08 of 0:10"]);
    bench.play_from(0.0, &left_alone(&[(-20.0, 8.0)]));
    bench.assert_shows(&["−26.0", "−3.0", "the whole 0:10"]);
    assert!(!bench.shows("−12.0"));
    bench.set(|settings| settings.tab = Tab::History);
    bench.click("Undo pass");
    bench.open("Downmix");
    bench.assert_shows(&["−12.0"]);
    bench.set(|settings| settings.programme = Some([20, 55]));
    assert!(!bench.shows("−12.0") && bench.shows("−26.0"));
    bench.click("○ Stereo");
    bench.click("○ Mono");
    bench.assert_shows(&["Waiting for audio"]);
}

#[test]
fn a_replay_after_a_stop_is_no_lap() {
    let mut bench = on_timeline();
    bench.play_from(0.0, &tone(&[(-20.0, 6.0)]));
    for is_loop in [false, true] {
        bench.position_frames = 0;
        bench.play(&tone(&[(-22.0, 6.0)]));
        assert_eq!(bench.shows("This lap"), is_loop);
    }
}
