//! Each container finds its tracks, their lengths and their layouts, and accounts for every byte.

mod adm;
mod adts;
mod aiff;
pub mod bext;
mod caf;
pub mod chunks;
mod claims;
mod esds;
pub mod ffmpeg;
mod flac;
mod frames;
pub mod id3;
mod immersive;
mod ixml;
mod kind;
mod listed;
mod matroska;
pub mod mp4;
mod mpeg;
mod ogg;
pub mod pcm_place;
mod raw;
pub mod tags;
pub mod wav;
mod wav_format;
mod xml;

pub use kind::{Kind, open};
pub use wav::can_stream;
