//! The page as a whole.

use super::programme::Programme;
use crate::assessment::Assessment;
use crate::delivery::Outcome;
use crate::render::Entry;
use crate::render::columns::Column;
use crate::render::words::{Audience, ShortNames, Words};
use askama::Template;
use loudline_analysis::text;

/// Whether a page has all the inputs that were given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Whole,
    Partial,
}

fn is_of_a_file(entry: &Entry) -> bool {
    match &entry.result {
        Ok(assessment) => assessment.origin.is_some() && entry.heading.source != "-",
        Err(_) => entry.heading.source.contains(std::path::is_separator),
    }
}

pub fn short_names(entries: &[Entry]) -> ShortNames {
    ShortNames::among(entries.iter().filter(|entry| is_of_a_file(entry)).map(|entry| &*entry.heading.source))
}

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    entries: &'a [Entry],
    coverage: Coverage,
    columns: Vec<Column>,
    words: Words<'a>,
}

impl Page<'_> {
    fn title(&self, entry: &Entry) -> String {
        let title = entry.heading.title();
        if is_of_a_file(entry) { self.words.file(&title) } else { title }
    }

    fn typed_title(&self) -> Option<&str> {
        self.entries.first()?.heading.typed_title()
    }

    /// A short list shares its sheet with the first programme.
    fn has_short_list(&self) -> bool {
        (2..=4).contains(&self.entries.len())
    }

    fn fit(&self, programme: &Programme, number: &usize) -> f64 {
        let rows_above = if self.has_short_list() && *number == 0 { 4 + self.entries.len() } else { 0 };
        programme.share_that_fits_a_sheet(rows_above)
    }

    fn worst_outcome(assessment: &Assessment) -> Option<Outcome> {
        assessment.verdicts.iter().map(|verdict| verdict.outcome).min()
    }
}

pub fn page(entries: &[Entry], coverage: Coverage) -> String {
    let names = short_names(entries);
    let words = Words { audience: Audience::Client, short_names: Some(&names), ..Words::COMMAND };
    let columns = entries.iter().find_map(|entry| entry.result.as_ref().ok()).map_or(Vec::new(), Column::of);
    Page { entries, coverage, columns, words }.to_string()
}
