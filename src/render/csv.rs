//! Loudness over time, a row for every 100 ms.

use crate::assessment::Assessment;
use crate::assessment::history::moments;
use loudline_analysis::names::printable;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::timeline::Timeline;
use std::borrow::Cow;

pub const HEADER: &str = "source,time_s,momentary_lufs,short_term_lufs,integrated_lufs,true_peak_dbtp\n";

pub fn header(has_timecode: bool) -> String {
    HEADER.replace('\n', if has_timecode { ",timecode\n" } else { "\n" })
}

/// Keeps a spreadsheet from running a user's text as a formula.
pub fn as_text(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text }
}

/// Some spreadsheets split at semicolons or tabs, so a field that holds one is quoted too.
fn quoted(field: &str) -> Cow<'_, str> {
    if field.contains([',', ';', '\t', '"', '\r', '\n']) {
        format!("\"{}\"", field.replace('"', "\"\"")).into()
    } else {
        field.into()
    }
}

/// Returns a user's text as a field of a CSV file, which a spreadsheet will not run as a formula.
pub fn text_field(text: &str) -> String {
    quoted(&as_text(text)).into_owned()
}

/// Formats a number with two decimals, or as nothing if it is undefined.
pub fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0))
}

/// Encodes records, which may differ in length.
pub fn encode<R: IntoIterator<Item: AsRef<str>>>(records: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut text = String::new();
    for record in records {
        for (number, field) in record.into_iter().enumerate() {
            if number > 0 {
                text.push(',');
            }
            text += &quoted(field.as_ref());
        }
        text.push('\n');
    }
    text.into_bytes()
}

/// Each row holds the values at its time, and the true peak since the row before.
pub fn rows(
    source: &str,
    timeline: &Timeline,
    assessment: &Assessment,
    timecode: Option<Timecode>,
) -> Vec<u8> {
    let source = as_text(source);
    encode(moments(timeline, assessment).map(|moment| {
        let mut row = vec![
            source.to_string(),
            format!("{:.3}", moment.time_s),
            number(moment.momentary_lufs),
            number(moment.short_term_lufs),
            number(moment.integrated_lufs),
            number(moment.true_peak_dbtp),
        ];
        row.extend(timecode.map(|timecode| timecode.label(moment.time_s)));
        row
    }))
}
