//! The user's ffmpeg, for what Loudline does not decode.

mod command;
mod joined;
mod layouts;
mod log;
mod probe;
mod stream;

pub use command::{Location, Programs};
pub use probe::open;
