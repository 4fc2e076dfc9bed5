//! One self-contained page, with no scripts, that can be sent to a client or printed.

pub mod facts;
pub mod html;
pub mod svg;
pub mod tables;
