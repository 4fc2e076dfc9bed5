//! Ogg (RFC 3533), with Vorbis, Opus or FLAC.

mod page;
mod stream;

pub use stream::open;
