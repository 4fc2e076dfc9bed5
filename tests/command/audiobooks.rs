//! The room in a chapter's pauses, and the chapters of a book together.

use crate::{Folder, holding};
use loudline_rig::assert_reads;
use loudline_rig::signal::{self, Audio};
use serde_json::Value;

/// Returns lines of 3 s with pauses of these lengths before, between and after them, and no room.
pub fn reading(pauses_s: &[f64]) -> Vec<f32> {
    let mut samples = Vec::new();
    for (number, pause_s) in pauses_s.iter().enumerate() {
        if number > 0 {
            samples.extend(signal::faded(signal::steps(48_000, 200.0, &[(-16.5, 3.0)]), 480));
        }
        samples.resize(samples.len() + (pause_s * 48e3) as usize, 0.0);
    }
    samples
}

pub fn in_a_room(samples: &[f32], rms_dbfs: f64) -> Audio {
    let noise = signal::noise(1, samples.len());
    let rms = (noise.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / noise.len() as f64).sqrt();
    let gain = (signal::amplitude(rms_dbfs) / rms) as f32;
    vec![samples.iter().zip(noise).map(|(sample, noise)| sample + gain * noise).collect()]
}

fn judged(audio: &Audio) -> Value {
    holding(audio).json("--spec acx in.wav")
}

fn summary(report: &Value) -> &str {
    report["verdict"]["summary"].as_str().unwrap()
}

#[test]
fn a_fade_at_either_end_does_not_hide_a_noisy_room() {
    for pauses_s in [&[1.0, 0.7, 0.7, 3.0][..], &[0.0, 3.0]] {
        for fade_s in [0.2, 1.0, 2.5] {
            let noisy = in_a_room(&reading(pauses_s), -52.0).remove(0);
            let report = judged(&vec![signal::faded(noisy, (fade_s * 48e3) as usize)]);
            assert_reads(&report, &[("noise_floor_dbfs", -52.0)], 0.7);
            assert_eq!(report["verdict"]["result"], "fail");
        }
    }
}

#[test]
fn a_lone_short_pause_is_measured_wherever_it_lies_and_has_its_place_and_a_remedy() {
    for lead_s in [0.0, 0.03, 0.06, 0.09] {
        let report = judged(&in_a_room(&reading(&[lead_s, 0.55, 0.0]), -52.0));
        assert_reads(&report, &[("noise_floor_dbfs", -52.0)], 0.3);
        assert!(summary(&report).contains("over the −60.0 dBFS limit at 0:03."), "{}", summary(&report));
        assert!(
            report["verdict"]["advice"].as_str().unwrap().starts_with("Lower the noise by 8."),
            "{report}"
        );
    }
}

#[test]
fn gated_pauses_leave_no_room_tone_and_the_voice_is_not_taken_for_it() {
    let gated = reading(&[1.0, 0.7, 0.7, 2.0]);
    for audio in [in_a_room(&gated, -100.0), in_a_room(&gated, -93.0), vec![gated]] {
        let report = judged(&audio);
        assert!(report["noise_floor_dbfs"].is_null() && report["verdict"]["result"] == "not_assessed");
        assert!(summary(&report).contains("no room tone to measure"), "{}", summary(&report));
    }
}

#[test]
#[ignore = "needs LOUDLINE_DIALOGUE"]
fn the_room_is_found_between_the_words_of_a_real_reading() {
    let path = std::path::Path::new(&std::env::var_os("LOUDLINE_DIALOGUE").unwrap()).join("reading.ogg");
    let decoded = loudline_meter::check::decode(path).unwrap();
    let voice = signal::resampled(&decoded.channels, decoded.sample_rate_hz, 48_000).remove(0);
    // The recording's own room is more than 10 dB under this one.
    let noisy = in_a_room(&voice, -45.0).remove(0);
    for samples in [signal::faded(noisy.clone(), 96_000), noisy] {
        assert_reads(&judged(&vec![samples]), &[("noise_floor_dbfs", -45.0)], 1.5);
    }
}

#[test]
fn the_table_and_the_page_show_the_judged_figures_and_an_album_names_its_chapters() {
    let (folder, lines) = (Folder::new(), reading(&[1.0, 0.7, 2.0]));
    folder.wav("book/1.wav", &in_a_room(&lines, -70.0)).wav("book/2.wav", &in_a_room(&lines, -52.0));
    let run = folder.run("--spec acx --album --html page.html book");
    let rows: Vec<Vec<&str>> = run.out.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0][..3], ["RMS", "Noise", "Peak"]);
    let noise_of =
        |name: &str| rows.iter().find(|row| row.last().is_some_and(|last| last.ends_with(name))).unwrap()[1];
    assert_eq!([noise_of("1.wav"), noise_of("2.wav")], ["−70.0", "−52.0"]);
    assert!(run.out.contains("2.wav: noise floor is 8.0 dB over"), "{}", run.out);
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(
        page.contains("<th>Noise<br>dBFS</th>")
            && page.contains("<td>−52.0</td>")
            && page.contains(": 2.wav: noise")
    );

    let kinds = |folder: &Folder| {
        folder.run("--json --spec acx --album book").reports().pop().unwrap()["findings"].to_string()
    };
    assert!(!kinds(&folder).contains("mixed_widths") && !kinds(&folder).contains("uneven_chapters"));
    let quiet = signal::scaled(&in_a_room(&lines, -70.0), signal::amplitude(-4.0));
    folder.wav("book/3.wav", &signal::stereo(quiet[0].clone()));
    let findings = kinds(&folder);
    assert!(
        findings.contains("1.wav is mono and") && findings.contains("3.wav is 4.0 dB quieter than"),
        "{findings}"
    );
}

#[test]
fn a_gate_is_blamed_only_for_silent_pauses_and_the_cause_is_told_beside_a_broken_limit() {
    let too_quiet = |audio: Audio| judged(&signal::scaled(&audio, 0.1));
    let (gated, unbroken) =
        (too_quiet(vec![reading(&[1.0, 0.7, 2.0])]), too_quiet(in_a_room(&reading(&[0.0; 4]), -50.0)));
    assert!(summary(&gated).starts_with("Fails") && summary(&gated).contains("turn the gate off"), "{gated}");
    assert!(
        summary(&unbroken).contains("no pause is long") && !summary(&unbroken).contains("gate"),
        "{unbroken}"
    );
}

#[test]
fn dc_and_breaths_are_no_part_of_the_room() {
    let mut lines = reading(&[0.0, 0.6, 0.6, 0.25, 0.6, 0.6, 0.25, 0.6, 0.25, 0.0]);
    let breath = signal::scaled(&vec![signal::noise(2, 28_800)], 0.004).remove(0);
    for start_s in [3.0, 6.6, 13.45, 17.05, 23.9] {
        lines[(start_s * 48e3) as usize..]
            .iter_mut()
            .zip(&breath)
            .for_each(|(sample, breath)| *sample += breath);
    }
    lines.iter_mut().for_each(|sample| *sample += 0.02);
    assert_reads(&judged(&in_a_room(&lines, -70.0)), &[("noise_floor_dbfs", -70.0)], 0.5);
}

#[test]
fn the_noisier_of_two_rooms_decides_however_often_they_come() {
    let [quiet, noisy] = [-72.0, -63.0].map(|dbfs| in_a_room(&reading(&[1.2; 6]), dbfs));
    for rooms in [vec![0, 1], vec![0, 1, 0], vec![0, 1, 0, 1, 0], vec![1, 0, 1]] {
        let audio =
            signal::joined(&Vec::from_iter(rooms.into_iter().map(|room| [&quiet, &noisy][room].clone())));
        assert_reads(&judged(&audio), &[("noise_floor_dbfs", -63.0)], 0.3);
    }
}

#[test]
fn hum_is_named_with_its_level_and_a_notch_and_a_bass_note_is_not() {
    for (hz, named) in
        [(50.03, Some("50 Hz")), (59.96, Some("60 Hz")), (120.0, Some("60 Hz")), (61.74, None), (55.0, None)]
    {
        let lines = reading(&[1.0, 0.7, 0.7, 2.0]);
        let hum = signal::steps(48_000, hz, &[(-47.0, 13.4)]);
        let report = judged(&in_a_room(&Vec::from_iter(lines.iter().zip(hum).map(|(a, b)| a + b)), -65.0));
        let finding = report["findings"].as_array().unwrap().iter().find(|finding| finding["kind"] == "hum");
        assert_eq!(finding.is_some(), named.is_some(), "{hz}");
        let (Some(finding), Some(named)) = (finding, named) else { continue };
        // A sine's RMS lies 3 dB under its peak.
        assert_reads(finding, &[("value", -50.0)], 0.3);
        assert!(finding["message"].as_str().unwrap().contains(named));
        assert!(
            report["verdict"]["advice"].as_str().unwrap().contains(&format!("notches at {named}")),
            "{report}"
        );
    }
}
