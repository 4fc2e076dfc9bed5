//! One self-contained page, with no scripts, that can be sent to a client or printed.

mod facts;
pub mod html;
mod markup;
mod programme;
mod svg;

pub use markup::Markup;
