//! The user's ffmpeg, for what Loudline does not decode. What it gives is held to the same proof as what we read.

mod command;
pub mod conversion;
pub mod encoder;
mod extent;
mod joined;
pub mod layouts;
mod lifetime;
mod log;
mod names;
mod places;
mod probe;
mod process;
pub mod round_trip;
mod running;
mod start;
mod stream;
mod tracks;

pub use command::{Location, Programs};
pub use lifetime::end_all;
pub use tracks::open;
