//! Dialogue gating against programmes built from known parts. `docs/dialogue.md` has the results.

pub mod films;
mod parts;
mod programme;

use crate::{build, shell};
use anyhow::{Context, Result, ensure};
use loudline_rig::signal::Audio;
use loudline_rig::wav;
use parts::{Parts, RATE_HZ, Voice};
use programme::{Programme, Scene};
use serde_json::Value;
use std::ops::Range;
use std::path::Path;
use tempfile::NamedTempFile;

const LIMIT_WITH_STEM_LU: f64 = 0.3;
const LIMIT_PERCENT: f64 = 5.0;

const FORMATS: [(u32, usize); 6] =
    [(48_000, 2), (48_000, 6), (44_100, 2), (44_100, 6), (96_000, 2), (96_000, 6)];

/// A scene, and the most that the detector may be off in it.
struct Column {
    title: &'static str,
    scene: Scene,
    limit_lu: f64,
    has_songs: bool,
}

const fn plain(title: &'static str, scene: Scene, limit_lu: f64) -> Column {
    Column { title, scene, limit_lu, has_songs: false }
}

const fn cues(title: &'static str, over_lu: f64, pause_s: f64) -> Column {
    Column { title, scene: Scene::Cues { over_lu, pause_s }, limit_lu: 1.0, has_songs: true }
}

const COLUMNS: [Column; 10] = [
    plain("alone", Scene::Alone, 0.5),
    plain("bed", Scene::OverBed { under_lu: 10.0 }, 0.5),
    plain("score", Scene::OverBed { under_lu: 3.0 }, 1.0),
    plain("passages", Scene::Cues { over_lu: 15.0, pause_s: 0.3 }, 0.5),
    cues("cues +8", 8.0, 0.3),
    cues("cues +15", 15.0, 0.3),
    cues("cut +8", 8.0, 0.0),
    cues("cut +15", 15.0, 0.0),
    plain("shout", Scene::Shout, 1.0),
    plain("room", Scene::Reverberant, 1.0),
];

/// By its public subtitles.
const TRAILER_SPEECH_S: [Range<f64>; 4] = [12.0..15.0, 18.5..20.5, 36.5..39.0, 41.5..44.0];

pub fn run(words: &[String]) -> Result<()> {
    let held_out = ["held-out".to_owned()];
    let mut faults = Vec::new();
    for word in if words.is_empty() { &held_out } else { words } {
        println!("\n== {word}");
        if let Some(set) = word.strip_prefix("films-") {
            films::evaluate(set)?;
            continue;
        }
        let parts = match word.as_str() {
            "tuning" => parts::for_tuning()?,
            "held-out" => parts::held_out()?,
            folder => parts::in_folder(Path::new(folder))
                .context("give tuning, held-out, films-tuning, films-held-out or a folder")?,
        };
        faults.extend(evaluate(&parts)?);
        if word == "held-out" {
            faults.extend(trailer()?);
        }
    }
    ensure!(faults.is_empty(), "over the limit: {}", faults.join("; "));
    Ok(())
}

/// Prints a set's results, and gives those that are over the limits.
fn evaluate(parts: &Parts) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    println!("{:<20}{}", "Worst error, LU", COLUMNS.map(|column| format!("{:>9}", column.title)).concat());
    for voice in &parts.voices {
        let (mut detected, mut with_stem) = (String::new(), String::new());
        for column in &COLUMNS {
            let [error_lu, stem_error_lu] = worst_errors_lu(voice, parts, column)?;
            detected += &format!("{error_lu:>+9.2}");
            with_stem += &format!("{stem_error_lu:>+9.2}");
            let case = format!("{}, {}", voice.name, column.title);
            faults
                .extend((stem_error_lu.abs() > LIMIT_WITH_STEM_LU).then(|| format!("{case}, with its stem")));
            faults.extend((error_lu.abs() > column.limit_lu).then_some(case));
        }
        println!("{:<20}{detected}\n{:<20}{with_stem}", voice.name, "  with its stem");
    }
    for (n, (name, music)) in parts.music.iter().chain(&parts.songs).enumerate() {
        let report = measure(file(music, RATE_HZ)?.path(), None)?;
        let percent = report["dialogue_percent"].as_f64().context("the report has no share of dialogue")?;
        println!("{name:<28}{percent:>6.1} % dialogue");
        faults.extend((percent >= LIMIT_PERCENT && n < parts.music.len()).then(|| name.clone()));
    }
    Ok(faults)
}

/// By the detector and by the stem, over the formats and the music. Infinite if no dialogue was found.
fn worst_errors_lu(voice: &Voice, parts: &Parts, column: &Column) -> Result<[f64; 2]> {
    let songs = parts.songs.iter().filter(|_| column.has_songs);
    let music: Vec<&Audio> = songs.clone().chain(songs).chain(&parts.music).map(|(_, audio)| audio).collect();
    // The rates are tried in the plain scenes, and every piece of music in the others.
    let formats = if column.limit_lu < 1.0 { &FORMATS[..] } else { &FORMATS[..2] };
    let has_music = matches!(column.scene, Scene::OverBed { .. } | Scene::Cues { .. });
    let count = formats.len().max(if has_music { music.len() } else { 0 });
    let errors_lu = |n: usize| {
        let music = (music[n % music.len()], 7.3 * n as f64 + 29.0 * f64::from(column.has_songs && n == 1));
        let programme = Programme::new(voice, music, column.scene, formats[n % formats.len()]);
        let (mix, stem) = (file(&programme.audio, programme.rate_hz)?, file(&programme.stem, RATE_HZ)?);
        let expected_lufs = programme.dialogue_lufs();
        ensure!(!expected_lufs.is_nan(), "a programme has no reference loudness");
        let error_lu = |stem| anyhow::Ok(error_lu(&measure(mix.path(), stem)?, expected_lufs));
        Ok([error_lu(None)?, error_lu(Some(stem.path()))?])
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|n| scope.spawn(move || errors_lu(n))).collect();
        let mut worst_lu = [0.0_f64; 2];
        for thread in threads {
            let errors_lu = thread.join().ok().context("a programme could not be built")??;
            for (worst, error) in worst_lu.iter_mut().zip(errors_lu) {
                *worst = if error.abs() > worst.abs() { error } else { *worst };
            }
        }
        Ok(worst_lu)
    })
}

/// A real mix, with speech over a score.
fn trailer() -> Result<Option<String>> {
    let path = parts::of_dialogue("sintel-trailer.m4a")?;
    let expected_lufs = programme::lufs_over(&parts::decoded(&path)?, RATE_HZ, &TRAILER_SPEECH_S);
    let report = measure(&path, None)?;
    let error_lu = error_lu(&report, expected_lufs);
    let [span_lufs, percent] = ["dialogue_span_lufs", "dialogue_span_percent"].map(|field| &report[field]);
    println!(
        "The trailer: {error_lu:+.2} LU from {expected_lufs:.1} LUFS; spans {span_lufs} LUFS and {percent} %"
    );
    Ok((error_lu.abs() > 1.0).then(|| "the trailer".to_owned()))
}

fn error_lu(report: &Value, expected_lufs: f64) -> f64 {
    let lufs = report["dialogue_lufs"].as_f64().filter(|_| report["dialogue_complete"] == true);
    lufs.map_or(f64::INFINITY, |lufs| lufs - expected_lufs)
}

fn file(audio: &Audio, rate_hz: u32) -> Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    std::fs::write(&file, wav::float_file(audio, rate_hz))?;
    Ok(file)
}

fn measure(mix: &Path, stem: Option<&Path>) -> Result<Value> {
    let flag = stem.map_or("--dialogue".to_owned(), |stem| format!("--dialogue-stem={}", stem.display()));
    shell::measure(&build::release()?.command(), &[&flag], mix)
}
