//! AAC-LC (ISO/IEC 14496-3).
//!
//! Symphonia decodes one or two channels, and does not say when it has passed over HE-AAC's top
//! octave. So each frame is taken apart here, and each element goes to a decoder of its own.

mod channel_stream;
mod config;
mod frame;
mod huffman;
mod parts;
mod programme;
mod stream;
mod tables;

pub use config::{Config, XHE_AAC, assumed_config, is_mono_without_parametric_stereo, plain_config};
pub use parts::Parser;
pub use stream::{is_config, open};
