//! Copies of audio at another gain, written as a stream.

mod draft;
mod new_wav;
mod requantise;
mod same_format;

pub use draft::{Draft, Overload, Watch};
pub use new_wav::{has_mask, to_wav};
pub use same_format::{Change, in_same_format};
