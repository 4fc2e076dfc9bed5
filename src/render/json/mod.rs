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

use super::Entry;
use crate::render::words::Words;
use programme::Programme;
use serde::Serialize;
use values::{SCHEMA, one_line};

pub use spec::spec_line;

#[derive(Serialize)]
struct Line<'a> {
    schema: u32,
    source: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(flatten)]
    programme: Option<Programme<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    already_there: bool,
}

pub fn line(entry: &Entry, words: Words) -> String {
    let line = Line {
        schema: SCHEMA,
        source: &entry.heading.source,
        part: entry.heading.part.as_deref(),
        programme: entry
            .result
            .as_ref()
            .ok()
            .map(|assessment| Programme::of(assessment, Some(&entry.heading), words)),
        error: entry.result.as_ref().err().map(|reason| words.reason(reason)),
        already_there: entry.heading.is_already_there,
    };
    one_line(&line)
}
