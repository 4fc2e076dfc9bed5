//! All that the audio thread runs. Only activation allocates; nothing locks, logs or changes a sample.

pub mod beats;
mod edges;
pub mod live_levels;
mod loop_wrap;
pub mod measurer;
mod patience;
mod playhead;
pub mod position;
pub mod processor;
pub mod recorder;
mod render;
mod slicers;
pub mod taps;
pub mod transport;
