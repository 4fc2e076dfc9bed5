//! Ogg (RFC 3533), with Vorbis, Opus or FLAC.

pub mod page;
mod stream;

pub use stream::{FLAC_STREAM_INFO_AT, is_audio, open};
