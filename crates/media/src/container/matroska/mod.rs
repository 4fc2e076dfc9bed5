//! Matroska and WebM (RFC 9559).

pub mod blocks;
pub mod ebml;
mod segment;
pub mod track_entry;

pub use segment::open;
