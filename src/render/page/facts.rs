//! The parts of the page that say what was measured, and what its figures are.

use crate::assessment::Assessment;
use crate::render::columns::Column;
use crate::render::words::capitalised;
use crate::render::{Checksum, Heading};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{self, level, signed};
use loudline_analysis::time::FileClock;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::timeline::Summary;

fn format(assessment: &Assessment) -> String {
    let format = &assessment.format;
    let mut parts = Vec::from_iter(assessment.encoding.as_ref().map(ToString::to_string));
    parts.extend([format.layout.to_string(), format!("{} kHz", f64::from(format.rate_hz) / 1e3)]);
    parts.join(" · ")
}

fn length(assessment: &Assessment) -> String {
    let (timebase, duration_s) = (&assessment.timebase, assessment.summary.duration_s);
    let whole = assessment.origin.as_ref().map(|_| FileClock::stretch(0.0, duration_s));
    let in_file = assessment
        .file_range
        .or(whole)
        .map(|range| [range.start(), range.end()].map(|time| timebase.label(time)));
    let on_host =
        assessment.host_span.map(|span| [span.start(), span.end()].map(|time| timebase.label(time)));
    let all = if whole.is_some() && assessment.file_range.is_none() { " (the whole file)" } else { "" };
    let span = in_file
        .or(on_host)
        .map_or(String::new(), |[from, to]| format!(" · measured from {from} to {to}{all}"));
    text::time(duration_s) + &span
}

fn start(assessment: &Assessment) -> Option<String> {
    let timebase = &assessment.timebase;
    match (timebase.timecode, assessment.origin.as_ref().and_then(|origin| origin.start)) {
        (Some(timecode), _) => Some(format!("{} · timecode at {}", timecode.label(0.0), timecode.rate)),
        (None, Some(start)) => match start.rate {
            Some(rate) => Some(format!(
                "{} · timecode at {rate}",
                Timecode { rate, start_s: start.since_midnight_s }.label(0.0)
            )),
            None => (start.since_midnight_s > 0.0)
                .then(|| format!("{} after midnight", text::time(start.since_midnight_s))),
        },
        (None, None) => None,
    }
}

/// Returns each fact with its name.
pub fn rows(title: &str, heading: &Heading, assessment: &Assessment) -> Vec<[String; 2]> {
    let mut rows = Vec::from_iter(heading.labels.iter().map(|[name, value]| (name.as_str(), value.clone())));
    rows.extend(assessment.origin.as_ref().map(|_| ("File", title.to_owned())));
    rows.extend([("Format", format(assessment)), ("Length", length(assessment))]);
    rows.extend(start(assessment).map(|start| ("Start", start)));
    for Checksum { file_name, sha256 } in &heading.checksums {
        let is_alone = heading.checksums.len() == 1;
        rows.push(("SHA-256", if is_alone { sha256.clone() } else { format!("{sha256} ({file_name})") }));
    }
    rows.into_iter().map(|(name, value)| [capitalised(name), value]).collect()
}

/// Returns each figure that a copy has, with its title and its two values.
pub fn before_and_after(before: &Summary, after: &Summary) -> Vec<(&'static str, [String; 2])> {
    let column = |title, value: fn(&Summary) -> Option<f64>, show: fn(Option<f64>) -> String| {
        value(after).map(|_| (title, [before, after].map(value).map(show)))
    };
    let columns = [
        column("Dialogue, LUFS", |summary| summary.dialogue.as_ref()?.lufs, level),
        column("RMS, dBFS", |summary| summary.ungated.rms_dbfs, level),
        column("Integrated, LUFS", |summary| summary.integrated_lufs, level),
        column("Range, LU", Summary::range_lu, level),
        column("Max short-term, LUFS", |summary| summary.max_short_term_lufs, level),
        column("True peak, dBTP", |summary| summary.true_peak_dbtp, signed),
    ];
    columns.into_iter().flatten().collect()
}

/// Returns rows of figures, each figure with its name and its unit.
pub fn figures(assessment: &Assessment) -> Vec<Vec<(&'static str, String, &'static str)>> {
    let summary = &assessment.summary;
    let ungated = Column::of(assessment).into_iter().filter(|column| {
        matches!(
            column.quantity,
            Quantity::LeqM | Quantity::Rms | Quantity::NoiseFloor | Quantity::SamplePeak
        )
    });
    let ungated = ungated.map(|column| (column.title, column.cell(assessment), column.unit())).collect();
    let of_ebu_mode = vec![
        match summary.short_sound_lufs {
            Some(lufs) => ("Short sound", level(lufs), "LUFS"),
            None => ("Integrated", level(summary.integrated_lufs), "LUFS"),
        },
        ("Loudness range", level(summary.range_lu()), "LU"),
        ("True peak", signed(summary.true_peak_dbtp), "dBTP"),
        ("Max momentary", level(summary.max_momentary_lufs), "LUFS"),
        ("Max short-term", level(summary.max_short_term_lufs), "LUFS"),
        ("Peak to loudness", level(summary.peak_to_loudness_lu()), "LU"),
    ];
    let of_dialogue = summary.dialogue.as_ref().map_or(Vec::new(), |dialogue| {
        vec![
            ("Dialogue", level(dialogue.lufs), "LUFS"),
            ("Dialogue share", level(dialogue.is_complete().then_some(dialogue.percent)), "%"),
            ("Dialogue range", level(dialogue.range_lu), "LU"),
            ("Loudness to dialogue", signed(summary.loudness_to_dialogue_lu()), "LU"),
        ]
    });
    [ungated, of_ebu_mode, of_dialogue].into_iter().filter(|row| !row.is_empty()).collect()
}
