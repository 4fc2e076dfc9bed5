//! Matroska and WebM (RFC 9559).

mod blocks;
mod ebml;
mod segment;
mod track_entry;

pub use segment::open;
