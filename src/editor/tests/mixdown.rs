//! A mixer's questions about six real stems and their sum, each answered as the reference meter answers it.

use super::stems::Project;
use crate::plugin::Measure;
use crate::plugin::settings::{StemsPage, Tab};
use loudline_rig::assert_near;
use loudline_rig::mixdown::{CAUSES_THE_OVER, Mixdown, RAISED_IN_THE_CHORUS, reference_figures, seconds_of};
use loudline_rig::signal::Audio;
use std::ops::Range;

/// The editor rounds to 0.1, and the two meters may differ by 0.03 more.
const TOLERANCE: f64 = 0.08;

fn number(text: &str) -> f64 {
    text.replace('−', "-").trim_start_matches('+').parse().unwrap_or_else(|_| panic!("{text:?} is no number"))
}

/// Returns the numbers in a text such as "−14.2 LUFS, +0.8 dBTP".
fn numbers(text: &str) -> Vec<f64> {
    text.split(", ").map(|part| number(part.split(' ').next().unwrap())).collect()
}

fn played(mixdown: &Mixdown, measure: Measure) -> (Project, Vec<(&'static str, Audio)>) {
    let tracks = mixdown.tracks();
    let mut project = Project::new(&Vec::from_iter(mixdown.stems.iter().map(|(name, _)| *name)), measure);
    project.play_from(0.0, &Vec::from_iter(tracks.iter().map(|(_, audio)| audio.clone())));
    project.stop();
    (project, tracks)
}

/// Checks the list beside the graph, and returns its names from the top.
fn checked_list(project: &Project, tracks: &[(&str, Audio)]) -> Vec<String> {
    let slices = project.master.instance.focus.get().selection.unwrap();
    let seconds = slices.start as f64 / 10.0..slices.end as f64 / 10.0;
    let [master_lufs, _] = reference_figures(&tracks[6].1, seconds.clone());
    for (name, audio) in tracks {
        let ([lufs, dbtp], shown) = (reference_figures(audio, seconds.clone()), project.master.row(name));
        assert_near(number(&shown[0]), lufs, TOLERANCE);
        assert_near(number(&shown[1]), dbtp, TOLERANCE);
        if *name != "Master" {
            assert_near(number(&shown[2]), lufs - master_lufs, TOLERANCE);
        }
    }
    let texts = project.master.texts().into_iter().map(|painted| painted.text);
    texts.filter(|text| tracks.iter().any(|(name, _)| name == text) && text != "Master").collect()
}

#[test]
#[ignore = "needs ffmpeg, LOUDLINE_CORPUS and LOUDLINE_DIALOGUE"]
fn the_stem_that_makes_the_chorus_loud_and_the_one_behind_the_over_are_named() {
    let mixdown = Mixdown::build();
    for measure in [Measure::Transport, Measure::Timeline] {
        let (mut project, tracks) = played(&mixdown, measure);
        project.master.click("Reference Master");
        project.master.set(|settings| settings.stems_page = StemsPage::Graph);
        project.master.drag("0:20", "0:30");
        assert_eq!(checked_list(&project, &tracks)[0], RAISED_IN_THE_CHORUS);

        project.master.set(|settings| settings.tab = Tab::History);
        project.master.click_starting("To fix");
        project
            .master
            .click_starting(&format!("0:{:04.1} True peak", (mixdown.over_s * 10.0).floor() / 10.0));
        assert_eq!(checked_list(&project, &tracks)[0], CAUSES_THE_OVER);
    }
}

#[test]
#[ignore = "needs ffmpeg, LOUDLINE_CORPUS and LOUDLINE_DIALOGUE"]
fn a_fader_that_moves_in_a_loop_shows_in_the_laps_the_marks_and_a_snapshot() {
    const LAP_S: Range<f64> = 20.513..29.487;
    let mixdown = Mixdown::build();
    let [before, after] = [None, Some((RAISED_IN_THE_CHORUS, -6.0))].map(|fader| mixdown.sum_with(fader));
    let [of_before, of_after] = [&before, &after].map(|mix| reference_figures(mix, LAP_S));
    for measure in [Measure::Transport, Measure::Timeline] {
        let (mut project, _) = played(&mixdown, measure);
        let master = &mut project.master;
        master.set(|settings| settings.tab = Tab::History);
        master.click("Snapshots");
        master.click("Keep this");
        for mix in [&before, &after] {
            master.position_frames = (LAP_S.start * 48e3).round() as i64;
            master.play(&seconds_of(mix, LAP_S));
        }
        let laps = master.row("This lap");
        master.processor.interrupt();
        master.draw();
        assert!(!master.shows("This lap"));
        let expected = [of_after, of_before, [0, 1].map(|n| of_after[n] - of_before[n])];
        for (shown, expected) in laps.iter().step_by(2).zip(expected) {
            // The laps' gating blocks begin up to 0.1 s later than the reference's.
            assert_near(numbers(shown)[0], expected[0], TOLERANCE + 0.05);
            assert_near(numbers(shown)[1], expected[1], TOLERANCE);
        }
        if measure == Measure::Transport {
            continue;
        }
        master.assert_tells(&["a replay shows: 0:00.0–0:20.5, 0:29.4–0:40.0"]);
        master.play_from(0.0, &after);
        assert!(!master.shows("before a change"));
        let [then, now] = [&before, &after].map(|mix| reference_figures(mix, 0.0..40.0));
        let mut row = master.row("Version 1");
        row[2] = row[2].strip_suffix(" quieter").unwrap().to_owned();
        for (column, expected) in [(1, then[0]), (2, then[0] - now[0]), (7, then[1]), (8, now[1] - then[1])] {
            assert_near(number(&row[column]), expected, TOLERANCE);
        }
    }
}
