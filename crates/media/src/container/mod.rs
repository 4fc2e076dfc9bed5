//! Each container finds its tracks, their lengths and their layouts, and accounts for every byte.

mod adm;
mod adts;
mod aiff;
pub mod bext;
pub mod caf;
pub mod chunks;
mod claims;
mod esds;
pub mod ffmpeg;
mod flac;
pub mod frames;
pub mod id3;
mod immersive;
mod ixml;
mod kind;
mod listed;
pub mod matroska;
pub mod mp4;
pub mod mpeg;
pub mod ogg;
mod raw;
pub mod tags;
pub mod wav;
mod wav_format;
mod xml;

pub use kind::{AC3, Kind, open};
pub use wav::can_stream;
