//! From packets to samples.

pub mod aac;
pub mod adpcm;
pub mod alac;
pub mod batch;
pub mod bits;
mod decoder;
pub mod flac;
pub mod mpeg;
pub mod opus;
pub mod pcm;
mod setup;
mod symphonia;
pub mod vorbis;

pub use decoder::Codec;
pub use setup::{CodecSetup, open};
