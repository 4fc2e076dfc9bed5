//! How a value goes into the page. Every value does, unless the template marks it as safe.

use askama::filters::Escaper;
use loudline_analysis::names::markup_text;
use std::fmt;

/// askama's own escaper would let through characters that turn the text around.
#[derive(Clone, Copy)]
pub struct Markup;

impl Escaper for Markup {
    fn write_escaped_str<W: fmt::Write>(&self, mut page: W, text: &str) -> fmt::Result {
        page.write_str(&markup_text(text).replace('\'', "&#39;"))
    }
}
