//! Dialogue verdicts, from slices whose odds of speech are given.

use super::{Assessment, Criteria, Facts};
use crate::delivery::{Outcome, Spec};
use crate::render::words::Words;
use loudline_analysis::timeline::dialogue::Gate;
use loudline_analysis::timeline::{Format, Measurement, Speech};
use loudline_engine::meter::Layout;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Cover, Peaks, Slice};
use loudline_rig::assert_near;

const SURE: f32 = 10.0;
const MUSIC: f32 = -10.0;

/// A part is a number of slices, their loudness, and the log odds that they are speech.
fn assessed(spec: &str, parts: &[(usize, f64, f32)]) -> Assessment {
    let mut measurement = Measurement::default();
    let slices =
        parts.iter().flat_map(|&(count, lufs, log_odds)| std::iter::repeat_n((lufs, log_odds), count));
    for (index, (lufs, log_odds)) in (0..).zip(slices) {
        let (power, peaks) = (Power::from_lufs(lufs).0 as f32, Peaks { true_peak: 0.5, sample_peak: 0.5 });
        measurement.timeline.put(&Slice { index, cover: Cover::ALL, power, peaks, ..Slice::default() });
        measurement.timeline.mark_speech(index, Speech::at_log_odds(log_odds));
    }
    let specs = Spec::built_in().iter().filter(|known| known.name == spec).cloned().collect();
    let format = Format { rate_hz: 48_000, layout: Layout::STEREO, options: Options::default() };
    let criteria = Criteria { specs, dialogue: Some(Gate::Detector), ..Criteria::default() };
    Assessment::of(&measurement, format, &criteria, &Facts::default())
}

#[test]
fn the_louder_a_stretch_is_the_more_evidence_it_needs() {
    // With ten slices in a hundred 10 LU up, the mean power is 1.9 times as great. Those cost 1 of log odds.
    for (lufs, log_odds, expected_lufs, percent) in
        [(-27.0, 0.25, -27.0, 100.0), (-17.0, 0.25, -27.0, 90.0), (-17.0, 6.0, -24.21, 100.0)]
    {
        let dialogue =
            assessed("netflix", &[(90, -27.0, SURE), (10, lufs, log_odds)]).summary.dialogue.unwrap();
        assert_near(dialogue.lufs, expected_lufs, 0.01);
        assert_eq!(dialogue.percent, percent);
    }
}

#[test]
fn a_cut_inside_a_lines_last_slice_is_left_out_and_a_loud_last_word_is_not() {
    // One slice in a hundred 15 LU up makes the mean power 1.306 times as great.
    for (after_lufs, expected_lufs) in [(-12.0, -27.0), (-60.0, -25.84)] {
        let parts = [(99, -27.0, SURE), (1, -12.0, SURE), (20, after_lufs, MUSIC)];
        assert_near(assessed("netflix", &parts).summary.dialogue.unwrap().lufs, expected_lufs, 0.01);
    }
}

#[test]
fn a_limit_inside_the_span_is_neither_passed_nor_failed() {
    // The doubtful slices could add 2.79 LU, and 100 s of speech have 0.2 + 0.8 / √100 LU more on each side.
    // The 18 slices of the pauses between the lines could take off 10 log(918 / 900) = 0.086 LU.
    // Netflix allows -29 to -25.
    for (lufs, outcome) in [
        (-28.5, Outcome::Pass),
        (-27.0, Outcome::NotAssessed),
        (-29.5, Outcome::NotAssessed),
        (-32.5, Outcome::Fail),
        (-24.0, Outcome::Fail),
    ] {
        let assessment =
            assessed("netflix", &[(90, lufs, SURE), (10, lufs + 10.0, 2.5), (2, -60.0, MUSIC)].repeat(10));
        let span = assessment.summary.dialogue.as_ref().unwrap().span_lufs.unwrap();
        assert_near(Some(span.least), lufs - 0.366, 0.01);
        assert_near(Some(span.most), lufs + 3.07, 0.01);
        let verdict = assessment.verdict().unwrap();
        assert_eq!(verdict.outcome, outcome, "at {lufs}");
        assert_eq!(
            Words::COMMAND.verdict(verdict).contains("use the dialogue stem"),
            outcome == Outcome::NotAssessed
        );
        assert!(verdict.obstacles_to_a_gain().is_empty());
    }
}

#[test]
fn a_share_that_may_be_either_side_of_15_percent_is_not_assessed() {
    // The span reaches 6 % of the share beyond the doubtful slices, and in 15 minutes up to one point more.
    for (sure, doubtful, outcome) in
        [(17, 5, Outcome::Pass), (12, 5, Outcome::NotAssessed), (8, 5, Outcome::Fail)]
    {
        for log_odds in [0.5, -0.5] {
            let parts =
                [(sure, -27.0, SURE), (doubtful, -27.0, log_odds), (100 - sure - doubtful, -40.0, MUSIC)]
                    .repeat(90);
            let assessment = assessed("netflix", &parts);
            let verdict = assessment.verdict().unwrap();
            assert_eq!(verdict.outcome, outcome, "{}", Words::COMMAND.verdict(verdict));
            assert_eq!(
                Words::COMMAND.verdict(verdict).contains("10.4 to 18.9 %"),
                outcome == Outcome::NotAssessed
            );
            assert_eq!(verdict.gain_db.is_none(), outcome == Outcome::NotAssessed);
        }
    }
}

#[test]
fn doubt_about_dialogue_spares_a_verdict_that_does_not_turn_on_it() {
    // HBO takes -26 to -22 on the dialogue or on the programme.
    let with_music_at =
        |lufs: f64| assessed("hbo-max", &[(90, -27.0, SURE), (10, -17.0, 2.5), (300, lufs, MUSIC)]);
    assert_eq!(with_music_at(-24.0).verdict().unwrap().outcome, Outcome::Pass);
    assert_eq!(with_music_at(-16.0).verdict().unwrap().outcome, Outcome::NotAssessed);
}

#[test]
fn a_voice_over_a_sound_that_never_rests_leaves_the_share_in_doubt() {
    for (rest_lufs, outcome) in [(-40.0, Outcome::Pass), (-29.0, Outcome::NotAssessed)] {
        let assessment = assessed("netflix", &[(20, -27.0, SURE), (5, rest_lufs, MUSIC)].repeat(40));
        assert_eq!(assessment.verdict().unwrap().outcome, outcome);
    }
}
