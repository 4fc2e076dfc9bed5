use super::{Error, Report, short_names};
use crate::render::Entry;
use crate::render::page::html::Coverage;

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
        short_names::page(self.0.clone(), Coverage::Whole)
    }

    /// Returns a page which says that the check was interrupted, and that inputs are missing.
    pub fn partial_html(&self) -> String {
        short_names::page(self.0.clone(), Coverage::Partial)
    }
}
