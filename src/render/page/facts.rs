//! The parts of the page that say what was measured, what was done to it, and how.

use super::tables::escape;
use crate::assessment::{Assessment, Correction};
use crate::render::Heading;
use crate::render::words::Words;
use loudline_analysis::text::{self, level, signed};
use loudline_analysis::time::FileClock;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::timeline::Summary;

fn row(name: &str, value: &str) -> String {
    let mut letters = name.chars();
    let name = String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    format!("<tr><th>{}</th><td>{}</td></tr>", escape(&name), escape(value))
}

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

pub fn table(title: &str, heading: &Heading, assessment: &Assessment) -> String {
    let mut rows = String::from_iter(heading.labels.iter().map(|[name, value]| row(name, value)));
    rows.extend(assessment.origin.as_ref().map(|_| row("File", title)));
    rows += &row("Format", &format(assessment));
    rows += &row("Length", &length(assessment));
    rows.extend(start(assessment).map(|start| row("Start", &start)));
    for checksum in &heading.checksums {
        let of_which =
            if heading.checksums.len() > 1 { format!(" ({})", checksum.file_name) } else { String::new() };
        rows += &row("SHA-256", &format!("{}{of_which}", checksum.sha256));
    }
    format!("<table class=\"facts\">{rows}</table>")
}

pub fn before_and_after(heading: &Heading, assessment: &Assessment) -> String {
    let Some(correction @ Correction::Written(copy)) = &heading.correction else { return String::new() };
    let mut html = format!("<h3>Correction</h3><p>{}.</p>", escape(&Words::COMMAND.correction(correction)));
    if copy.is_plain_copy {
        return html;
    }
    type Column = (&'static str, fn(&Summary) -> Option<f64>);
    let columns: [Column; 6] = [
        ("Dialogue, LUFS", |summary| summary.dialogue.as_ref()?.lufs),
        ("RMS, dBFS", |summary| summary.ungated.rms_dbfs),
        ("Integrated, LUFS", |summary| summary.integrated_lufs),
        ("Range, LU", Summary::range_lu),
        ("Max short-term, LUFS", |summary| summary.max_short_term_lufs),
        ("True peak, dBTP", |summary| summary.true_peak_dbtp),
    ];
    let columns = Vec::from_iter(columns.iter().filter(|(_, value)| value(&assessment.summary).is_some()));
    html += &format!(
        "<table><tr><th></th>{}</tr>",
        String::from_iter(columns.iter().map(|(title, _)| format!("<th>{title}</th>")))
    );
    for (name, summary) in [("Before", &*copy.before), ("After", &assessment.summary)] {
        let cell = |(title, value): &&Column| {
            format!(
                "<td>{}</td>",
                if title.ends_with("dBTP") { signed(value(summary)) } else { level(value(summary)) }
            )
        };
        html += &format!("<tr><td>{name}</td>{}</tr>", String::from_iter(columns.iter().map(cell)));
    }
    html + "</table>"
}

pub fn method(assessment: &Assessment) -> String {
    let decoder = assessment
        .other_decoder()
        .map_or(String::new(), |decoder| format!(" The audio was decoded by {}.", escape(decoder)));
    format!(
        "<footer>Measured by Loudline {} to ITU-R BS.1770 and EBU Tech 3341 and 3342.{decoder} \
         Limits are applied to the values as shown, rounded to 0.1.</footer>",
        env!("CARGO_PKG_VERSION")
    )
}
