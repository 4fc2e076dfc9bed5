//! The tabs, and Undo.

use super::Bench;
use crate::plugin::Measure;
use crate::plugin::instances::Membership;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::Tab;
use loudline_rig::signal::tone;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// The list of instances is the process's, so the tests that join it take turns.
pub static STEMS: Mutex<()> = Mutex::new(());

pub fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        holds()
    })
}

#[test]
fn a_reset_can_be_undone_even_after_a_double_click() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 10.0)]));
    for _ in 0..2 {
        bench.click("Reset");
        bench.play(&tone(&[(-20.0, 0.5)]));
    }
    bench.click("Undo reset");
    bench.play(&tone(&[(-26.0, 10.0)]));
    assert_eq!(bench.readout("INTEGRATED"), "−22.0 LUFS");
    assert!(bench.shows("0:20") && bench.tells("a reset was undone"));
}

#[test]
fn an_automatic_reset_can_be_undone_and_what_plays_then_is_kept_out() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-23.0, 10.0)]));
    bench.processor.interrupt();
    bench.position_frames = 0;
    bench.play(&tone(&[(-10.0, 5.0)]));
    assert_eq!(bench.readout("INTEGRATED"), "−10.0 LUFS");
    bench.click("Undo reset");
    bench.play(&tone(&[(-10.0, 5.0)]));
    bench.assert_shows(&["✓ Passes", "○ Stand-by", "0:10"]);
}

#[test]
fn the_history_gives_values_under_the_cursor_and_for_a_dragged_range() {
    let mut bench = Bench::new(2);
    set_directly(&bench.instance.parameters.measure, Measure::Timeline);
    bench.play(&tone(&[(-20.0, 8.0), (-30.0, 20.0)]));
    bench.harness.hover_at(bench.above("0:15"));
    bench.draw();
    bench.assert_shows(&["\nM −30.0 LUFS\nS −30.0 LUFS\nI −2"]);
    bench.drag("0:10", "0:20");
    bench.assert_shows(&["I −30.0 LUFS   LRA 0.0 LU   peak −30.0 dBTP"]);
    bench.click("Set programme");
    assert_eq!(bench.readout("INTEGRATED"), "−30.0 LUFS");
    bench.click("Programme");
    bench.click("All that was played");
    bench.click("Programme");
    bench.position_frames = 48_000 * 50;
    bench.play(&tone(&[(-30.0, 1.0)]));
    bench.assert_shows(&["not played"]);
}

#[test]
fn the_distribution_names_its_gates_and_percentiles() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-20.0, 20.0), (-30.0, 20.0)]));
    bench.open("Distribution");
    bench.assert_shows(&[
        "Range 10.0 LU, from −30.0 LUFS to −20.0 LUFS. Relative gate −42.6 LUFS.",
        "absolute gate",
        "relative gate",
        "10 %",
        "95 %",
    ]);
}

#[test]
fn a_classic_meter_runs_once_its_tab_is_opened_and_has_its_own_reset() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-18.0, 1.0)]));
    assert!(bench.instance.meters.readings().meters.classic.is_none());
    bench.open("Classic");
    bench.play(&tone(&[(-18.0, 1.0)]));
    bench.click("+0.1 VU");
    bench.assert_shows(&["– VU", "−18.0 dBFS"]);
}

#[test]
fn stems_are_listed_sorted_compared_and_commanded_together() {
    let _turn = STEMS.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut benches, folder) = ([(); 3].map(|()| Bench::new(2)), tempfile::tempdir().unwrap());
    let mut members: Vec<_> = benches.iter().map(|bench| Membership::new(bench.instance.clone())).collect();
    for (bench, (name, lufs)) in
        benches.iter_mut().zip([("Music", -30.0), ("Dialogue", -23.0), ("Effects", -27.5)])
    {
        bench.instance.config.placement.lock().track_name = name.to_owned();
        bench.play(&tone(&[(lufs, 4.0)]));
    }
    let [bench, others @ ..] = &mut benches;
    bench.set(|settings| {
        settings.is_set_up = true;
        settings.tab = Tab::Stems;
        settings.report_folder = folder.path().display().to_string();
    });
    let names = |bench: &Bench| {
        bench
            .texts()
            .into_iter()
            .map(|painted| painted.text)
            .filter(|text| ["Music", "Dialogue", "Effects"].contains(&text.as_str()))
            .collect::<Vec<_>>()
    };
    assert_eq!(names(bench), ["Music", "Dialogue", "Effects"]);
    bench.click("I");
    assert_eq!(names(bench), ["Dialogue", "Effects", "Music"]);
    bench.click("Reference Dialogue");
    bench.assert_shows(&["−4.5", "−7.0", "~0.0"]);
    assert!(!bench.row("Effects").contains(&"✕ Fail".to_owned()));
    bench.click("○ Verdicts");
    assert_eq!(
        [bench.row("Dialogue").pop().unwrap(), bench.row("Effects").pop().unwrap()],
        ["✓ Pass", "✕ Fail"]
    );

    bench.click("Export all");
    bench.click("Export here");
    assert!(eventually(|| !bench.instance.notices.all().is_empty()));
    let files: Vec<_> = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
        .collect();
    assert!(files.len() == 3 && files.iter().all(|text| text.contains("Music") && text.contains("Effects")));

    members.pop();
    bench.click("Pause all");
    bench.click("Reset all");
    assert_eq!(names(bench), ["Dialogue", "Music"]);
    assert_eq!(
        others.each_ref().map(|other| (
            other.instance.parameters.pause.value(),
            other.instance.figures.refresh().assessment.summary.duration_s
        )),
        [(true, 0.0), (false, 4.0)]
    );
}

#[test]
fn another_instance_is_chosen_as_the_dialogue_stem() {
    use loudline_rig::signal::{stereo, syllables};
    let _turn = STEMS.lock().unwrap_or_else(PoisonError::into_inner);
    let [mut mix, mut stem] = [Bench::new(2), Bench::new(2)];
    let [_member, of_stem] = [&mix, &stem].map(|bench| Membership::new(bench.instance.clone()));
    stem.instance.config.placement.lock().track_name = "DX".to_owned();
    mix.set(|settings| settings.tab = Tab::Stems);
    mix.click("Dialogue stem: none");
    mix.click("Use DX");
    let line = stereo(syllables(-27.0, 4.0));
    mix.play(&line);
    mix.assert_shows(&["Dialogue in – %", "the dialogue stem “DX” was not played"]);
    stem.play(&line);
    stem.instance.config.placement.lock().track_name = "Voices".to_owned();
    mix.draw();
    mix.assert_shows(&["Dialogue in 100.0 %", "by the stem “Voices”"]);
    set_directly(&mix.instance.parameters.spec, crate::plugin::parameters::SpecChoice::Netflix);
    mix.draw();
    assert_eq!(mix.readout("DIALOGUE"), "−27.0 LUFS");
    // Three seconds hold no whole number of syllables, which moves their loudness a little.
    loudline_rig::assert_near(mix.instance.figures.refresh().dialogue_now_lufs, -27.0, 0.3);
    assert!(mix.readout("DIALOGUE NOW").starts_with("−27."));
    let left_of =
        |name: &str| mix.texts().into_iter().find(|painted| painted.text == name).unwrap().place.left();
    assert!(left_of("DIALOGUE") < left_of("RANGE"), "the judged figure is the big one, on the left");
    let curve = mix.instance.figures.refresh().dialogue_curve.concat();
    assert!(
        !curve.is_empty() && curve.iter().skip(20).all(|(_, lufs)| (lufs + 27.0).abs() < 0.5),
        "{curve:?}"
    );
    // The host removes the stem while something else still holds it.
    drop(of_stem);
    mix.play(&line);
    mix.assert_shows(&["“DX” is not in this project"]);
    mix.click("Dialogue stem: DX");
    mix.click("No stem");
    assert!(!mix.shows("by the stem"));
}

#[test]
fn the_worker_asks_for_a_repaint_only_when_something_changes() {
    let _turn = STEMS.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut bench, repaints) = (Bench::new(2), Arc::new(AtomicU32::new(0)));
    bench.draw();
    let (_member, counter) = (Membership::new(bench.instance.clone()), repaints.clone());
    let _watcher = bench.instance.figures.watch(move || _ = counter.fetch_add(1, Relaxed));
    assert!(eventually(|| repaints.load(Relaxed) > 0));
    let idle = repaints.load(Relaxed);
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(repaints.load(Relaxed), idle);
    bench.play(&tone(&[(-23.0, 1.0)]));
    assert!(eventually(|| repaints.load(Relaxed) > idle));
}

#[test]
fn an_instance_that_is_held_up_keeps_no_other_from_being_drained() {
    let _turn = STEMS.lock().unwrap_or_else(PoisonError::into_inner);
    let [busy, mut other] = [(); 2].map(|()| Bench::new(2));
    let _members = [&busy, &other].map(|bench| Membership::new(bench.instance.clone()));
    let _as_in_an_export = busy.instance.takes_for_a_test().lock();
    other.processor.process(&tone(&[(-23.0, 1.0)]), &crate::plugin::Transport::playing_at(0));
    assert!(eventually(|| other
        .instance
        .takes_for_a_test()
        .try_lock()
        .is_some_and(|takes| takes.current.duration_s() == 1.0)));
}

#[test]
fn a_stray_undo_is_undone_by_another() {
    let mut bench = Bench::new(2);
    bench.play(&tone(&[(-10.0, 5.0)]));
    bench.processor.interrupt();
    bench.position_frames = 0;
    bench.play(&tone(&[(-23.0, 30.0)]));
    bench.click("Undo reset");
    assert_eq!(bench.readout("INTEGRATED"), "−10.0 LUFS");
    bench.click("Undo reset");
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.assert_shows(&["✓ Passes EBU R 128 so far (0:00.0–0:31.0 as played)", "● Running"]);

    // What plays between two clicks is in neither measurement.
    bench.click("Undo reset");
    bench.play(&tone(&[(0.0, 2.0)]));
    bench.click("Undo reset");
    bench.play(&tone(&[(-23.0, 1.0)]));
    bench.assert_shows(&["not played: 0:31.0–0:33.0", "0:32"]);
}
