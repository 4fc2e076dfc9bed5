//! Which loudspeaker each channel of a file is for.

pub mod channel_map;
pub mod core_audio;
pub mod role;
