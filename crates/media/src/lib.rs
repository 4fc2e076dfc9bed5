//! Audio files, decoded as a stream, with a finding for whatever is not measured.
//!
//! A container finds tracks and gives their packets, a codec makes samples of them, and a programme
//! is picked from the tracks' channels. The containers are our own, because those of other crates
//! pass over what they cannot read, and do not say so.
//!
//! This is an inner crate of `loudline-meter`. Only what that crate re-exports is a promise.

mod codec;
mod coded;
mod container;
mod contents;
pub mod copy;
mod decoded;
mod error;
mod file;
mod io;
mod layout;
mod origin;
mod panics;
mod parts;
mod programme;
mod sound;
pub mod threads;
mod timing;
mod track;
mod track_coding;

pub use container::bext::StoredLoudness;
pub use container::ffmpeg::round_trip::{LossyCodec, RoundTrip, check_encoders};
pub use container::ffmpeg::{Programs as Ffmpeg, end_all as end_all_ffmpegs};
pub use error::{Cancelled, FileError};
pub use file::{AudioFile, decode, is_named_like_audio, looks_like_audio, try_reading};
pub use io::source::Gauge;
pub use io::temporary;
pub use layout::role::Role;
pub use origin::{Origin, Start, TrackChannel};
pub use panics::guarded;
pub use parts::MonoFile;
pub use programme::{ChannelList, Choice, Programme, Request};
pub use track::Block;
