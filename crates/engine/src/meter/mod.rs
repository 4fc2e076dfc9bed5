//! Audio in; readings and slices out.

mod channel;
pub mod classic;
pub mod downmix;
mod engine;
mod error;
pub mod gating;
pub mod grid;
pub mod histogram;
pub mod integrator;
pub mod internals;
mod layout;
pub mod level;
mod limits;
pub mod loudness;
pub mod options;
mod readings;
pub mod slice;
pub mod slicer;
#[cfg(feature = "spectrum")]
pub mod spectrum;
pub mod ungated;
pub mod windows;

pub use channel::Channel;
pub use engine::Meter;
pub use error::Error;
pub use layout::Layout;
pub use limits::MAX_CHANNELS;
pub use readings::{ChannelPeaks, Readings};
