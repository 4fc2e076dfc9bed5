//! From values to what people and programs read: sentences, JSON, the page, CSV, markers and the log.

pub mod atomic_file;
pub mod columns;
pub mod csv;
mod entry;
pub mod envelopes;
pub mod json;
pub mod log;
#[cfg(feature = "plugin")]
pub mod markers;
pub mod page;
pub mod words;

pub use entry::{Checksum, Entry, Heading, title};
