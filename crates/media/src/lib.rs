//! Audio files, decoded as a stream, with a finding for whatever is not measured.
//!
//! A container finds tracks and gives their packets, a codec makes samples of them, and a programme
//! is picked from the tracks' channels. The containers are our own, because those of other crates
//! pass over what they cannot read, and do not say so.
//!
//! This is an inner crate of `loudline-meter`. Only what that crate re-exports is a promise.

mod bext;
mod bytes;
mod channel_map;
mod codec;
mod container;
mod contents;
pub mod copy;
mod core_audio;
mod decoded;
mod edited;
mod error;
mod file;
mod late_start;
mod origin;
mod panics;
mod parts;
mod pcm_place;
mod programme;
mod role;
mod sound;
mod source;
pub mod temporary;
mod timestamps;
mod track;
mod track_coding;

pub use bext::StoredLoudness;
pub use container::ffmpeg::round_trip::{LossyCodec, RoundTrip, check_encoders};
pub use container::ffmpeg::{Programs as Ffmpeg, end_all as end_all_ffmpegs};
pub use error::{Cancelled, FileError};
pub use file::{AudioFile, decode, is_named_like_audio, looks_like_audio, try_reading};
pub use origin::{Origin, Start};
pub use panics::guarded;
pub use parts::MonoFile;
pub use pcm_place::PcmPlace;
pub use programme::{ChannelList, Choice, Programme, Request};
pub use role::Role;
pub use source::Gauge;
pub use track::Block;
