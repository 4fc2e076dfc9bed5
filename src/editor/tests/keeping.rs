//! No measurement is lost, and a withheld verdict has its way out.

use super::Bench;
use crate::plugin::Measure;
use loudline_rig::signal::tone;

fn for_broadcast() -> Bench {
    let mut bench = Bench::new(2);
    bench.draw();
    bench.click("Broadcast");
    assert_eq!(bench.instance.parameters.measure.value(), Measure::Timeline);
    bench
}

fn lufs(bench: &Bench) -> Option<f64> {
    bench.instance.figures.refresh().assessment.summary.integrated_lufs.map(f64::round)
}

#[test]
fn the_user_can_vouch_for_what_is_outdated_until_the_next_change() {
    let mut bench = for_broadcast();
    bench.play_from(0.0, &tone(&[(-23.0, 60.0)]));
    bench.play_from(20.0, &tone(&[(-22.0, 3.0)]));
    bench.assert_shows(&["Not assessed"]);
    bench.click("Show");
    bench.click("The rest is unchanged");
    let mut reopened = Bench::new(2);
    assert!(reopened.instance.load(&bench.instance.save()));
    reopened.draw();
    reopened.assert_shows(&["Passes", "said by the user to be unchanged"]);
    reopened.play_from(0.0, &tone(&[(-22.0, 3.0)]));
    reopened.assert_shows(&["Not assessed"]);
}

#[test]
fn an_audition_past_the_end_can_be_taken_back_from_the_verdict() {
    let mut bench = for_broadcast();
    bench.play_from(0.0, &tone(&[(-23.0, 5.0)]));
    bench.play_from(9.0, &tone(&[(-23.0, 2.0)]));
    bench.click("Undo that pass");
    bench.assert_shows(&["Passes"]);
}

#[test]
fn a_long_measurement_that_a_new_start_replaces_is_offered_back() {
    let mut bench = Bench::new(2);
    bench.play_from(0.0, &tone(&[(-23.0, 31.0)]));
    bench.play_from(10.0, &tone(&[(-10.0, 4.0)]));
    bench.play_from(20.0, &tone(&[(-10.0, 4.0)]));
    assert_eq!(bench.instance.figures.refresh().undo_s, Some(4.0));
    bench.click("Bring back the last 0:31");
    assert!(lufs(&bench) == Some(-23.0) && !bench.shows("Bring back"));
}

#[test]
fn the_editor_says_first_what_timeline_cannot_keep() {
    let mut bench = Bench::new(2);
    bench.play_from(1.05, &tone(&[(-23.0, 5.0)]));
    bench.click("Broadcast");
    bench.assert_shows(&["Timeline cannot keep this measurement"]);
    bench.play_from(0.0, &tone(&[(-10.0, 1.0)]));
    bench.click("Undo reset");
    assert_eq!(lufs(&bench), Some(-23.0));
}

#[test]
fn no_state_removes_a_measurement_or_a_snapshot() {
    let state_with = |lufs: f64| {
        let mut bench = Bench::new(2);
        bench.play_from(0.0, &tone(&[(lufs, 4.0)]));
        bench.instance.snapshots.keep_present();
        bench.instance.save()
    };
    let (mut bench, preset) = (Bench::new(2), Bench::new(2).instance.save());
    for state in [state_with(-20.0), preset, state_with(-30.0), state_with(-40.0)] {
        assert!(bench.instance.load(&state));
    }
    assert_eq!(bench.instance.snapshots.list.all().len(), 3);
    for expected in [-20.0, -40.0, -30.0, -20.0] {
        bench.draw();
        assert_eq!(lufs(&bench), Some(expected));
        bench.click("Undo reset");
    }
}

#[test]
fn in_a_loop_a_snapshot_is_compared_with_the_present_lap() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 5.0)]));
    bench.click("Snapshots");
    bench.click("Keep this");
    bench.play_from(0.0, &tone(&[(-22.7, 5.0)]));
    assert_eq!(
        bench.row("Version 1")[..7],
        ["same stretch", "−20.0", "2.7 quieter", "0.0", "0.0", "−20.0", "−2.7"]
    );
}
