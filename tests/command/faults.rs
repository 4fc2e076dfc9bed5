//! Each kind of fault in the signal, planted in a mix, and what must not be taken for it.

use crate::Folder;
use loudline_rig::signal::{self, Audio};
use loudline_rig::{assert_near, wav};
use serde_json::{Value, json};

const RATE: usize = 48_000;

/// Noise that swells and fades, of which two thirds is common to both sides. It ends in a fade of a second.
pub fn mix(seconds: usize) -> Audio {
    let frames = seconds * RATE;
    let shaped = |seed| {
        let both = signal::noise(1, frames).into_iter().zip(signal::noise(seed, frames));
        let level = |frame: usize| 0.05 + 0.02 * (frame as f32 / 9000.0).sin();
        let samples = both.enumerate().map(|(frame, (common, own))| level(frame) * (common + 0.7 * own));
        signal::faded(samples.collect(), RATE)
    };
    vec![shaped(2_718_281), shaped(3_141_592)]
}

fn findings(folder: &Folder, arguments: &str) -> Vec<Value> {
    folder.json(arguments)["findings"].as_array().unwrap().clone()
}

#[track_caller]
fn only_finding(audio: &Audio) -> Value {
    let mut found = findings(Folder::new().wav("a.wav", audio), "a.wav");
    assert_eq!(found.len(), 1, "{found:?}");
    found.remove(0)
}

#[track_caller]
fn assert_is(finding: &Value, kind: &str, effect: &str, channels: Value) {
    assert_eq!(
        json!([finding["kind"], finding["effect"], finding["channels"]]),
        json!([kind, effect, channels])
    );
}

#[track_caller]
pub fn assert_lies_at(finding: &Value, start_s: f64, end_s: f64) {
    assert_eq!(finding["times"].as_array().unwrap().len(), 1, "{finding}");
    assert_near(finding["times"][0]["start_s"].as_f64(), start_s, 0.1);
    assert_near(finding["times"][0]["end_s"].as_f64(), end_s, 0.1);
}

/// Returns L, R, C, LFE, Ls and Rs. The centre has a course of its own, and the LFE is a tone of 50 Hz.
fn surround() -> Audio {
    let mut audio = mix(12);
    let line = |(frame, sample): (usize, f32)| sample * [0.2, 0.01][frame / (2 * RATE) % 2];
    audio.push(signal::faded(signal::noise(4, 12 * RATE).into_iter().enumerate().map(line).collect(), RATE));
    audio.push(signal::faded(signal::steps(48_000, 50.0, &[(-30.0, 12.0)]), RATE));
    audio.extend(signal::scaled(&mix(12), 0.3));
    audio
}

fn findings_in_surround(audio: &Audio) -> Vec<Value> {
    let chunks =
        [wav::chunk(b"fmt ", &wav::extensible(6, 48_000, 0x3f)), wav::chunk(b"data", &wav::floats(audio))];
    findings(Folder::new().write("a.wav", wav::riff(&chunks)), "a.wav")
}

#[test]
fn a_sound_mix_raises_nothing() {
    assert_eq!(findings(Folder::new().wav("a.wav", &mix(12)), "a.wav"), [] as [Value; 0]);
    assert_eq!(findings_in_surround(&surround()), [] as [Value; 0]);
}

#[test]
fn a_dead_centre_is_a_warning_and_a_silent_lfe_a_note() {
    for (channel, name, effect) in [(2, "C", "warning"), (3, "LFE", "note")] {
        let mut audio = surround();
        audio[channel].fill(0.0);
        let [finding] = &findings_in_surround(&audio)[..] else { panic!("{name}") };
        assert_is(finding, "silent_channel", effect, json!([name]));
    }
}

#[test]
fn channels_out_of_order_get_the_layout_that_mends_them() {
    for (order, layout) in [
        ([0, 2, 1, 4, 5, 3], "L,C,R,Ls,Rs,LFE"),
        ([0, 1, 3, 2, 4, 5], "L,R,LFE,C,Ls,Rs"),
        ([0, 2, 1, 3, 4, 5], "L,C,R,LFE,Ls,Rs"),
        ([2, 0, 1, 3, 4, 5], "C,L,R,LFE,Ls,Rs"),
        ([2, 0, 1, 4, 5, 3], "C,L,R,Ls,Rs,LFE"),
        ([0, 1, 4, 5, 2, 3], "L,R,Ls,Rs,C,LFE"),
    ] {
        let right = surround();
        let found = findings_in_surround(&order.map(|channel| right[channel].clone()).into());
        let finding = found.iter().find(|finding| finding["kind"] == "channel_order").expect(layout);
        let message = finding["message"].as_str().unwrap();
        assert!(message.contains(layout) && message.contains("--layout"), "{message}");
    }
}

#[test]
fn an_lfe_with_full_range_sound_is_named() {
    let mut audio = surround();
    audio[3] = audio[0].clone();
    assert_is(&findings_in_surround(&audio)[0], "lfe_bandwidth", "warning", json!(["LFE"]));
}

#[test]
fn a_dropout_has_its_channel_place_and_length_whether_it_holds_zero_or_a_value() {
    for (frames, value) in [(96, 0.0), (4800, 0.0), (RATE, 0.0), (960, 0.01)] {
        let mut audio = mix(6);
        audio[1][2 * RATE..][..frames].fill(value);
        let finding = only_finding(&audio);
        assert_is(&finding, "dropout", "warning", json!(["R"]));
        assert_lies_at(&finding, 2.0, 2.0 + frames as f64 / 48e3);
    }
}

#[test]
fn silence_counts_inside_the_programme_and_not_at_its_ends() {
    let gap = signal::stereo(vec![0.0; 4 * RATE]);
    let finding = only_finding(&signal::joined(&[gap.clone(), mix(3), gap.clone(), mix(3), gap]));
    assert_eq!(finding["kind"], "silence");
    assert_lies_at(&finding, 7.0, 11.0);
}

#[test]
fn one_short_flat_top_is_clipping_only_at_the_programmes_peak() {
    let mut audio = mix(4);
    for (frame, sample) in audio[0][2 * RATE + 99..][..20].iter_mut().enumerate() {
        *sample += 0.7 * (frame as f32 * std::f32::consts::PI / 20.0).sin();
        *sample = sample.min(0.5);
    }
    assert_is(&only_finding(&audio), "clipping", "warning", json!(["L"]));
    audio[0][RATE] = 0.9;
    assert_eq!(findings(Folder::new().wav("a.wav", &audio), "a.wav"), [] as [Value; 0]);
}

#[test]
fn clipping_in_more_places_than_are_kept_says_that_it_goes_on() {
    let clipped = signal::clipped(&vec![signal::steps(8000, 97.0, &[(0.0, 510.0)])], 6.0);
    let report = Folder::new().write("a.wav", wav::integer_file(&clipped, 8000, 16)).json("a.wav");
    crate::assert_warns(&report, "and later in too many places to list");
}

#[test]
fn dc_has_its_channel_and_level() {
    let mut audio = mix(12);
    audio[0].iter_mut().for_each(|sample| *sample += 0.01);
    let found = findings(Folder::new().wav("a.wav", &audio), "a.wav");
    assert_is(&found[0], "dc_offset", "warning", json!(["L"]));
    assert_near(found[0]["value"].as_f64(), -40.0, 0.2);
}

#[test]
fn an_inverted_passage_is_placed_and_a_short_one_is_let_be() {
    let inverted = |seconds: usize| {
        let mut audio = mix(30);
        audio[1][5 * RATE..][..seconds * RATE].iter_mut().for_each(|sample| *sample = -*sample);
        audio
    };
    let finding = only_finding(&inverted(11));
    assert_is(&finding, "polarity", "warning", json!(["L", "R"]));
    assert_lies_at(&finding, 5.0, 16.0);
    assert_eq!(findings(Folder::new().wav("a.wav", &inverted(5)), "a.wav"), [] as [Value; 0]);
}

#[test]
fn a_pair_that_is_lopsided_or_the_same_on_both_sides_is_named() {
    let mut audio = mix(12);
    audio[1].iter_mut().for_each(|sample| *sample *= 0.1_f32.sqrt());
    let finding = only_finding(&audio);
    assert_is(&finding, "imbalance", "warning", json!(["L", "R"]));
    assert_near(finding["value"].as_f64(), 10.0, 0.1);
    assert_is(&only_finding(&signal::stereo(audio.remove(0))), "dual_mono", "note", json!(["L", "R"]));
}

#[test]
fn an_end_that_is_cut_off_is_named_unless_a_range_or_an_album_cut_it() {
    let (folder, cut) = (Folder::new(), signal::part(&mix(14), 0..12 * RATE));
    let finding = only_finding(&cut);
    assert_eq!(finding["kind"], "cut_off");
    assert_lies_at(&finding, 12.0, 12.0);
    folder.wav("1.wav", &cut).wav("2.wav", &cut).wav("whole.wav", &mix(14));
    assert_eq!(findings(&folder, "--to 12 whole.wav"), [] as [Value; 0]);
    let album = folder.run("--json --album 1.wav 2.wav").reports();
    assert_eq!(
        [&album[0]["findings"][0]["kind"], &album[1]["findings"][0]["kind"]],
        [&Value::Null, &json!("cut_off")]
    );
}

#[test]
fn a_file_that_was_made_from_a_poorer_one_gets_a_note() {
    let rounded = |channel: Vec<f32>| channel.iter().map(|x| (x * 32_768.0).round() / 32_768.0).collect();
    let padded = only_finding(&mix(4).into_iter().map(rounded).collect());
    assert_is(&padded, "padded_bits", "note", json!([]));
    let walled = |channel: &Vec<f32>| signal::filtered(channel, |share| f64::from(share < 1.0 / 3.0));
    let walled = only_finding(&mix(4).iter().map(walled).collect());
    assert_is(&walled, "band_limited", "note", json!([]));
    assert_near(walled["value"].as_f64(), 16_000.0, 200.0);
}

#[test]
fn a_warning_fails_only_under_strict_or_fail_on_and_a_spec_can_ignore_it_or_move_its_threshold() {
    let (folder, mut audio) = (Folder::new(), mix(6));
    audio[1][2 * RATE..][..480].fill(0.0);
    folder.wav("a.wav", &audio).wav("good.wav", &mix(6));
    for (flags, keys, code, kinds) in [
        ("", "", 0, 1),
        ("--strict", "", 1, 1),
        ("", "fail_on = \"dropout\"", 1, 1),
        ("", "fail_on = [\"clipping\"]", 0, 1),
        ("--strict", "ignore = \"dropout\"", 0, 0),
        ("--strict", "dropout_ms = 20", 0, 0),
    ] {
        folder.write("s.toml", format!("version = 3\nmax_true_peak_dbtp = 0\n{keys}"));
        let run = folder.run(&format!("--json {flags} --spec s.toml a.wav"));
        assert_eq!(
            (run.code, run.only()["warnings"].as_array().unwrap().len()),
            (code, kinds),
            "{flags} {keys}"
        );
        assert_eq!(run.only()["verdict"]["result"], ["pass", "fail"][code as usize]);
    }
    assert_eq!(["a.wav", "--strict a.wav", "--strict good.wav"].map(|line| folder.run(line).code), [0, 1, 0]);
}

#[test]
fn stages_side_by_side_give_the_same_report_as_in_turn() {
    let (folder, mut audio) = (Folder::new(), signal::clipped(&signal::programme(1, 48_000, 21.3), 16.0));
    audio[0][100_000..100_500].fill(0.0);
    folder.wav("a.wav", &audio);
    let [in_turn, side_by_side] = [1, 4].map(|jobs| {
        let report = folder.json(&format!("--jobs {jobs} --spec acx --csv a.csv --from 0.33 a.wav"));
        (report, folder.read("a.csv"))
    });
    assert!(in_turn.0["warnings"].to_string().contains("clipped"));
    assert_eq!(in_turn, side_by_side);
}

/// Adds triangular dither, and rounds to 16 bits. With `shaping`, the error is pushed up into the treble.
fn dithered(audio: &Audio, shaping: f32) -> Audio {
    let mut random = fastrand::Rng::with_seed(1);
    let mut errors = [0.0; 2];
    let mut round = |sample: &f32| {
        let wanted = sample * 32_768.0 - shaping * (2.0 * errors[0] - errors[1]);
        let steps = (wanted + random.f32() - random.f32()).round();
        errors = [steps - wanted, errors[0]];
        steps / 32_768.0
    };
    audio.iter().map(|channel| channel.iter().map(&mut round).collect()).collect()
}

#[test]
fn a_dropout_and_dead_air_are_found_under_plain_and_shaped_dither() {
    let in_16_bits = |audio: &Audio| {
        let mut found = findings(Folder::new().write("a.wav", wav::integer_file(audio, 48_000, 16)), "a.wav");
        assert_eq!(found.len(), 1, "{found:?}");
        found.remove(0)
    };
    for shaping in [0.0, 1.0] {
        let mut audio = signal::scaled(&mix(6), 2.0);
        audio[1][2 * RATE..][..2400].fill(0.0);
        let finding = in_16_bits(&dithered(&audio, shaping));
        assert_is(&finding, "dropout", "warning", json!(["R"]));
        assert_lies_at(&finding, 2.0, 2.05);
        let [before, after] = [4, 5].map(|end_s| signal::part(&mix(5), RATE..end_s * RATE));
        let dead = signal::joined(&[before, signal::stereo(vec![0.0; 5 * RATE]), after]);
        let finding = in_16_bits(&dithered(&dead, shaping));
        assert_eq!(finding["kind"], "silence");
        assert_lies_at(&finding, 3.0, 8.0);
    }
}

#[test]
fn a_thump_wandering_bass_and_wide_bass_are_no_faults() {
    let added: [fn(f32, usize) -> f32; 3] = [
        |time_s, _| 0.5 * (-time_s / 0.3).exp() * (time_s / 0.01).min(1.0),
        |time_s, _| 0.05 * (time_s * 1.3).sin() * (1.0 - time_s / 12.0),
        |time_s, channel| [0.2, -0.2][channel] * (time_s * 500.0).sin() * (12.0 - time_s).min(1.0),
    ];
    for add in added {
        let mut audio = mix(12);
        for (channel, samples) in audio.iter_mut().enumerate() {
            samples
                .iter_mut()
                .enumerate()
                .for_each(|(frame, sample)| *sample += add(frame as f32 / 48e3, channel));
        }
        assert_eq!(findings(Folder::new().wav("a.wav", &audio), "a.wav"), [] as [Value; 0]);
    }
}

#[test]
fn line_up_tone_in_the_lfe_is_no_full_range_sound() {
    let tone = vec![signal::faded(signal::steps(48_000, 1000.0, &[(-20.0, 6.0)]), 48); 6];
    let found = findings_in_surround(&signal::joined(&[tone, surround()]));
    assert_eq!(Vec::from_iter(found.iter().map(|finding| &finding["kind"])), ["line_up_tone"]);
}

#[test]
fn a_loop_with_loop_points_is_not_cut_off() {
    let audio = signal::part(&mix(14), 0..12 * RATE);
    for (loops, warnings) in [(0, 1), (1, 0)] {
        let mut sampler = [0; 60];
        sampler[28] = loops;
        let format = wav::chunk(b"fmt ", &wav::format(3, 2, 48_000, 32));
        let file =
            wav::riff(&[format, wav::chunk(b"data", &wav::floats(&audio)), wav::chunk(b"smpl", &sampler)]);
        assert_eq!(findings(Folder::new().write("a.wav", file), "a.wav").len(), warnings);
    }
}

#[test]
fn a_tempo_in_the_file_does_not_hide_a_cut_ending() {
    let audio = wav::chunk(b"data", &wav::floats(&signal::part(&mix(14), 0..12 * RATE)));
    let format = wav::chunk(b"fmt ", &wav::format(3, 2, 48_000, 32));
    let file = wav::riff(&[format, wav::chunk(b"acid", &[0; 24]), audio]);
    assert_eq!(findings(Folder::new().write("a.wav", file), "a.wav")[0]["kind"], "cut_off");
}
