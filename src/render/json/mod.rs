//! The report as one line of JSON. Its fields are a promise: add to them, and never rename or remove one.
//!
//! The structs here are that promise, in the order in which their fields are written.

mod extras;
mod finding;
mod meters;
mod programme;
mod spec;
mod values;
mod verdict;

use crate::assessment::Entry;
use loudline_analysis::names::is_unprintable;
use programme::Programme;
use serde::Serialize;

pub use spec::spec_line;

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Line<'a> {
    schema: u32,
    source: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(flatten)]
    programme: Option<Programme<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a String>,
}

pub fn line(entry: &Entry) -> String {
    let line = Line {
        schema: SCHEMA,
        source: &entry.source,
        part: entry.part.as_deref(),
        programme: entry.result.as_ref().ok().map(Programme::of),
        error: entry.result.as_ref().err(),
    };
    one_line(&line)
}

fn one_line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("structs of text and numbers always make JSON");
    if !json.contains(is_unprintable) {
        return json + "\n";
    }
    // The line may be shown in a terminal. An escape has the same value, and does nothing there.
    let escaped =
        |c: char| if is_unprintable(c) { format!(r"\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escaped).collect::<String>() + "\n"
}
