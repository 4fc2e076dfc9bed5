use super::{Error, Report};
use crate::render::Entry;
use crate::render::page::html::{self, Coverage};
use loudline_analysis::names::natural_order;

/// A report page of several inputs. It keeps only what it draws.
#[derive(Default)]
pub struct Page(Vec<Entry>);

impl Page {
    /// Adds an input, whether or not it could be measured.
    pub fn add(&mut self, result: &Result<Report, Error>) {
        self.0.push(result.as_ref().map_or_else(Error::entry, Report::entry_with_charts));
    }

    /// Returns the page, which needs no other file.
    pub fn html(&self) -> String {
        self.render(Coverage::Whole)
    }

    /// Returns a page which says that the check was interrupted, and that inputs are missing.
    pub fn partial_html(&self) -> String {
        self.render(Coverage::Partial)
    }

    fn render(&self, coverage: Coverage) -> String {
        let mut entries = self.0.clone();
        put_numbers_in_order(&mut entries);
        html::page(&entries, coverage)
    }
}

/// A shell gives chapter 10 before chapter 2. Names that do not begin alike keep the order that the user chose.
fn put_numbers_in_order(entries: &mut [Entry]) {
    let names = html::short_names(entries);
    let name = |entry: &Entry| names.of_file(&entry.heading.source);
    let before_number =
        |entry: &Entry| Some(name(entry).split_once(|c: char| c.is_ascii_digit())?.0.to_owned());
    for series in
        entries.chunk_by_mut(|a, b| before_number(a).is_some() && before_number(a) == before_number(b))
    {
        series.sort_by_cached_key(|entry| natural_order(&name(entry)));
    }
}
